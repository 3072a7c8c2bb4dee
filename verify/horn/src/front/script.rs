//! A sequence of commands, taken one at a time so that a caller can answer over a pipe.

use std::time::Duration;

use graybox_core::Budget;
use graybox_logic::sexpr::{Kind, Sexpr};

use super::declare::FORMS;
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
    /// Whether a query asked for its certificate.
    pub wants_certificate: bool,
    /// The limit that `(set-option :timeout ...)` puts on the answer.
    pub timeout: Option<Duration>,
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
    prints_success: bool,
    timeout: Option<Duration>,
    has_unasked_clauses: bool,
    admits_non_horn: bool,
}

impl Script {
    /// A script in which, as in Z3, a formula that is not Horn is no error. It makes the answer unknown.
    pub fn admitting_non_horn() -> Self {
        Self {
            admits_non_horn: true,
            ..Self::default()
        }
    }

    /// Takes in one command. One that fails has no effect.
    pub fn run(&mut self, command: &Sexpr, budget: &Budget) -> Result<Request, InputError> {
        let before = self.scope.system.clauses.len();
        let level = self.scope.level();
        let request = self
            .dispatch(command, budget)
            .or_else(|fault| self.note(fault).map(|()| Request::Changed))
            .inspect_err(|_| self.scope.return_to(&level, false))?;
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
        self.prints_success
    }

    fn ask(&self, dialect: Dialect) -> Question {
        let Scope {
            system,
            obstacle,
            signatures,
            ..
        } = &self.scope;
        let system = system.clone();
        let obstacle = obstacle.clone();
        let signatures = signatures.clone();
        Question {
            dialect,
            system,
            obstacle,
            wants_certificate: false,
            timeout: self.timeout,
            signatures,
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
            Fault::NotHorn(error) if self.admits_non_horn => {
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

    /// `None` for an option that has no effect.
    fn set_option(&mut self, key: &str, value: &Sexpr) -> Option<Result<(), Fault>> {
        let switch = match key {
            "print-success" => &mut self.prints_success,
            "global-declarations" | "global-decls" => &mut self.scope.global_declarations,
            // Certificates are always made.
            "produce-models" | "produce-proofs" => return Some(Ok(())),
            "timeout" => {
                let Some(millis) = value
                    .integer()
                    .and_then(|millis| u64::try_from(millis).ok())
                else {
                    return Some(invalid(value, "expected a number of milliseconds"));
                };
                self.timeout = (millis > 0).then(|| Duration::from_millis(millis));
                return Some(Ok(()));
            }
            _ => return None,
        };
        let Some(word @ ("true" | "false")) = value.word() else {
            return Some(invalid(value, "expected `true` or `false`"));
        };
        *switch = word == "true";
        Some(Ok(()))
    }

    fn get_option(&self, key: &str) -> String {
        match key {
            "print-success" => self.prints_success.to_string(),
            "global-declarations" | "global-decls" => self.scope.global_declarations.to_string(),
            "produce-models" | "produce-proofs" => true.to_string(),
            "timeout" => self
                .timeout
                .map_or(0, |timeout| timeout.as_millis())
                .to_string(),
            _ => "unsupported".to_owned(),
        }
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
            ("check-sat", [], _) | ("check-sat-using", [_, ..], _) => {
                Request::Solve(self.ask(Dialect::Horn))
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
                    wants_certificate,
                    ..question
                })
            }
            ("get-model", [], _) => Request::Model,
            ("get-proof", [], _) => Request::Proof,
            ("get-info", [_], Some(key)) => Request::Info(key.to_owned()),
            ("get-option", [_], Some(key)) => Request::Echo(self.get_option(key)),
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
            ("set-option", [_, value], Some(key)) => match self.set_option(key, value) {
                Some(result) => result.map(|()| Request::Nothing)?,
                None => ignored(&format!("`:{key}`")),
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
        match (name, count) {
            ("push", Some(count)) => self.scope.push(count),
            ("pop", Some(count)) => self.scope.pop(count, command)?,
            ("reset-assertions", _) if args.is_empty() => self.scope.reset_assertions(),
            ("reset", _) if args.is_empty() => {
                // As in Z3, the options stay.
                let global_declarations = self.scope.global_declarations;
                self.scope = Default::default();
                self.dialect = Default::default();
                self.has_unasked_clauses = Default::default();
                self.scope.global_declarations = global_declarations;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn keyword(text: &Sexpr) -> Option<&str> {
    if let Kind::Keyword(name) = &text.kind {
        Some(name)
    } else {
        None
    }
}
