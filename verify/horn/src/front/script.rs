//! A sequence of commands, taken one at a time so that a caller can answer over a pipe.

use graybox_core::Budget;
use graybox_logic::sexpr::{Kind, Sexpr};

use super::declare::FORMS;
use super::options::{Limits, Options, time_for};
use super::probe::Probe;
use super::scope::Scope;
use super::{Fault, InputError, Signature, invalid, items_of};
use crate::System;

/// Commands of the standard that need what only an SMT solver has.
const UNAVAILABLE: [&str; 6] = [
    "get-value",
    "get-assignment",
    "get-assertions",
    "get-unsat-core",
    "get-unsat-assumptions",
    "eval",
];

/// The commands of this file, as they must be written.
const OWN_FORMS: [&str; 18] = [
    "(check-sat)",
    "(check-sat-assuming (LITERAL ...))",
    "(check-synth)",
    "(query PREDICATE)",
    "(get-model)",
    "(get-proof)",
    "(get-info :KEYWORD)",
    "(get-option :KEYWORD)",
    "(echo STRING)",
    "(push [NUMBER])",
    "(pop [NUMBER])",
    "(reset)",
    "(reset-assertions)",
    "(exit)",
    "(set-logic NAME)",
    "(set-info :KEYWORD [VALUE])",
    "(set-option :KEYWORD VALUE)",
    "(set-feature :KEYWORD VALUE)",
];

/// The convention in which a question was put, and in which its answer is expected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// `check-sat`: `sat` means safe.
    #[default]
    Horn,
    /// `query`: `unsat` means safe.
    Rules,
    /// `check-synth`: the model is the answer.
    Sygus,
}

/// The clauses in force when an answer was asked for.
#[derive(Clone, Debug)]
pub struct Question {
    /// How it was asked.
    pub dialect: Dialect,
    /// The clauses.
    pub system: System,
    /// Why `system` is not the whole problem, such as a use of reals. The answer is then unknown.
    pub obstacle: Option<String>,
    /// Why an assertion is missing from `system`. A derivation holds regardless, but a model does not.
    pub omission: Option<String>,
    /// Whether the script asked for the certificate.
    pub wants_certificate: bool,
    /// Whether it asked for the model, should there be one.
    pub wants_model: bool,
    /// Those that the script has set.
    pub limits: Limits,
    pub(crate) signatures: Vec<Signature>,
}

/// What a command asks of the caller.
#[derive(Clone, Debug)]
pub enum Request {
    /// Nothing: a setting was taken in.
    Nothing,
    /// Nothing, but the problem has changed, so earlier answers are stale.
    Changed,
    /// An answer.
    Solve(Question),
    /// The model of the last answer.
    Model,
    /// The derivation of the last answer.
    Proof,
    /// The values of these terms under the last model, each after its term.
    Values(Vec<Probe>),
    /// The value of one term, alone.
    Value(Probe),
    /// `get-info` with this keyword.
    Info(String),
    /// This text on a line.
    Echo(String),
    /// A word to the user, since the command has no effect.
    Warn(String),
    /// The end of the script.
    Exit,
}

/// The state between commands.
#[derive(Default)]
pub struct Script {
    scope: Scope,
    dialect: Dialect,
    options: Options,
    has_unasked_clauses: bool,
}

impl Script {
    /// A script that follows Z3 where that departs from the standard, and that goes on after an error.
    /// A formula that is not Horn is no error in it, but makes the answer unknown.
    pub fn following_z3() -> Self {
        let mut script = Self::default();
        script.scope.follows_z3 = true;
        script
    }

    /// Notes that a command which may have been an assertion was not taken in.
    pub fn omit(&mut self, error: &InputError) {
        let reason = format!("an assertion is missing ({error})");
        self.scope.omission.get_or_insert(reason);
    }

    /// Takes in one command. One that fails has no effect, but that no model counts while an assertion is missing.
    pub fn run(&mut self, command: &Sexpr, budget: &Budget) -> Result<Request, InputError> {
        let before = self.scope.system.clauses.len();
        let level = self.scope.level();
        let request = self
            .dispatch(command, budget)
            .or_else(|fault| self.note(fault).map(|()| Request::Changed))
            .inspect_err(|error| {
                self.scope.return_to(&level, false);
                if command.call().is_some_and(|(name, _)| is_assertion(name)) {
                    self.omit(error);
                }
            })?;
        self.has_unasked_clauses |= self.scope.system.clauses.len() > before;
        self.has_unasked_clauses &= !matches!(request, Request::Solve(_));
        Ok(request)
    }

    /// The question that the commands so far imply, for a script that ends without asking one.
    pub fn question(&self) -> Question {
        self.ask(self.dialect)
    }

    /// Whether a clause was added after the last question.
    pub fn has_unasked_clauses(&self) -> bool {
        self.has_unasked_clauses
    }

    /// Whether `:print-success` is on: a command with no other reply then expects `success`.
    pub fn prints_success(&self) -> bool {
        self.options.prints_success
    }

    fn ask(&self, dialect: Dialect) -> Question {
        let Self { scope, options, .. } = self;
        let mut obstacle = scope.obstacle.clone();
        if scope.follows_z3
            && dialect == Dialect::Horn
            && scope.sources.iter().any(|source| source.is_rule)
        {
            obstacle.get_or_insert("rules are for `query`, not for `check-sat`".to_owned());
        }
        Question {
            dialect,
            system: scope.system.clone(),
            obstacle,
            omission: scope.omission.clone(),
            wants_certificate: options.prints_certificate
                || (options.prints_answer && dialect == Dialect::Rules),
            wants_model: options.dumps_models && dialect == Dialect::Horn,
            limits: options.limits,
            signatures: scope.signatures.clone(),
        }
    }

    /// The question with what `add` asserts, which is then taken back.
    fn ask_with(
        &mut self,
        dialect: Dialect,
        add: impl FnOnce(&mut Scope) -> Result<(), Fault>,
    ) -> Result<Question, Fault> {
        let level = self.scope.level();
        add(&mut self.scope)
            .or_else(|fault| self.note(fault))
            .map_err(Fault::Invalid)?;
        let question = self.ask(dialect);
        self.scope.return_to(&level, false);
        Ok(question)
    }

    fn note(&mut self, fault: Fault) -> Result<(), InputError> {
        match fault {
            Fault::NotHorn(error) if self.scope.follows_z3 => {
                self.scope.obstacle.get_or_insert(error.to_string())
            }
            Fault::Invalid(error) | Fault::NotHorn(error) => return Err(error),
            Fault::Unsupported(reason) => self.scope.obstacle.get_or_insert(reason),
        };
        Ok(())
    }

    /// A `query` asks what the rules derive. Any other way to derive false would pass for that.
    fn refuse_background(&self) -> Result<(), Fault> {
        let Scope {
            system, sources, ..
        } = &self.scope;
        let has_rules = sources.iter().any(|source| source.is_rule);
        for (clause, source) in system.clauses.iter().zip(sources) {
            let message = match (source.is_rule, &clause.head) {
                (true, None) => "the head of a rule must be a predicate",
                (false, None) => {
                    "an `assert` cannot be combined with `query`: state it in the rules"
                }
                (false, Some(_)) if has_rules => {
                    "an `assert` cannot stand beside rules: write it as a `rule`"
                }
                (_, Some(_)) => continue,
            };
            return Err(Fault::Invalid(InputError {
                at: source.at,
                message: message.to_owned(),
            }));
        }
        Ok(())
    }

    /// A term whose value is asked for. One that is beyond us is no obstacle to later answers.
    fn probe(&self, text: &Sexpr, budget: &Budget) -> Result<Probe, Fault> {
        Probe::of(text, &self.scope, budget).or_else(|fault| match fault {
            Fault::Invalid(error) | Fault::NotHorn(error) => Err(Fault::Invalid(error)),
            Fault::Unsupported(reason) => invalid(text, reason),
        })
    }

    fn dispatch(&mut self, command: &Sexpr, budget: &Budget) -> Result<Request, Fault> {
        let Some((name, args)) = command.call() else {
            return invalid(command, "expected a command in parentheses");
        };
        match name {
            "declare-rel" | "rule" => self.dialect = Dialect::Rules,
            "synth-inv" | "synth-fun" => self.dialect = Dialect::Sygus,
            _ => {}
        }
        let ignored =
            |what: &str| Request::Warn(format!("line {}: {what} has no effect", command.at.line));
        Ok(match (name, args, args.first().and_then(keyword)) {
            ("check-sat", [], _) => Request::Solve(self.ask(Dialect::Horn)),
            ("check-sat-using", [tactic, ..], _) => {
                let mut question = self.ask(Dialect::Horn);
                question.limits.time = time_for(tactic)?
                    .into_iter()
                    .chain(question.limits.time)
                    .min();
                Request::Solve(question)
            }
            ("check-synth", [], _) => Request::Solve(self.ask(Dialect::Sygus)),
            ("check-sat-assuming", [literals], _) => {
                Request::Solve(self.ask_with(Dialect::Horn, |scope| {
                    items_of(literals)?
                        .iter()
                        .try_for_each(|literal| scope.assert(literal, budget))
                })?)
            }
            ("query", [goal, options @ ..], None)
                if options
                    .chunks(2)
                    .all(|o| o.len() == 2 && keyword(&o[0]).is_some()) =>
            {
                let wants_certificate = options.chunks(2).any(|option| {
                    matches!(
                        keyword(&option[0]),
                        Some("print-certificate" | "print-answer")
                    ) && option[1].word() == Some("true")
                });
                self.refuse_background()?;
                let question = self.ask_with(Dialect::Rules, |scope| scope.deny(goal, budget))?;
                Request::Solve(Question {
                    wants_certificate: wants_certificate || question.wants_certificate,
                    ..question
                })
            }
            ("get-model", [], _) => Request::Model,
            ("get-proof", [], _) => Request::Proof,
            ("get-value", [terms], _) if self.scope.follows_z3 => {
                let probes = items_of(terms)?.iter().map(|term| self.probe(term, budget));
                Request::Values(probes.collect::<Result<_, _>>()?)
            }
            ("eval", [term, ..], _) if self.scope.follows_z3 => {
                Request::Value(self.probe(term, budget)?)
            }
            ("get-info", [_], Some(key)) => Request::Info(key.to_owned()),
            ("get-option", [_], Some(key)) => Request::Echo(self.options.get(key)),
            (
                "echo",
                [
                    Sexpr {
                        kind: Kind::Text(text),
                        ..
                    },
                ],
                _,
            ) => Request::Echo(text.clone()),
            ("exit", [], _) => Request::Exit,
            ("set-logic", [logic], _) if logic.symbol().is_some() => Request::Nothing,
            ("set-info", [_] | [_, _], Some(_)) => Request::Nothing,
            ("set-option", [_, value], Some(key)) => match self.options.set(key, value)? {
                true => Request::Nothing,
                false => ignored(&format!("`:{key}`")),
            },
            ("set-feature", [_, _], Some(key)) => ignored(&format!("`:{key}`")),
            ("set-options", [_], _) => ignored("`set-options`"),
            _ if self.restack(name, args, command)?
                || self.scope.extend(name, args, command, budget)? =>
            {
                Request::Changed
            }
            _ if UNAVAILABLE.contains(&name) => {
                return invalid(
                    command,
                    format!("`{name}` is not available for Horn clauses"),
                );
            }
            _ => {
                let is_its = |form: &&&str| form[1..].split([' ', ')']).next() == Some(name);
                return match OWN_FORMS.iter().chain(&FORMS).find(is_its) {
                    Some(form) => invalid(command, format!("expected `{form}`")),
                    None if self.scope.follows_z3 => {
                        if is_assertion(name) {
                            let message = format!("unknown command `{name}`");
                            self.omit(&InputError {
                                at: command.at,
                                message,
                            });
                        }
                        Ok(Request::Echo("unsupported".to_owned()))
                    }
                    None => invalid(command, format!("unknown command `{name}`")),
                };
            }
        })
    }

    /// Runs a command on the stack of assertions. False if it is none.
    fn restack(&mut self, name: &str, args: &[Sexpr], command: &Sexpr) -> Result<bool, Fault> {
        let count = match args {
            [] => Some(1),
            [count] => count
                .integer()
                .and_then(|count| usize::try_from(count).ok()),
            _ => None,
        };
        let is_global = self.options.global_declarations;
        match (name, count) {
            ("push", Some(count)) => self.scope.push(count),
            ("pop", Some(count)) => self.scope.pop(count, command, is_global)?,
            ("reset-assertions", _) if args.is_empty() => self.scope.reset_assertions(is_global),
            ("reset", _) if args.is_empty() => {
                let follows_z3 = self.scope.follows_z3;
                *self = Self {
                    options: std::mem::take(&mut self.options),
                    ..Self::default()
                };
                self.scope.follows_z3 = follows_z3;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Whether a command of this name adds to what a model must satisfy, here or in Z3.
fn is_assertion(name: &str) -> bool {
    name.starts_with("assert")
        || name.ends_with("constraint")
        || ["rule", "include"].contains(&name)
}

fn keyword(text: &Sexpr) -> Option<&str> {
    if let Kind::Keyword(name) = &text.kind {
        Some(name)
    } else {
        None
    }
}
