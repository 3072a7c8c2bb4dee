//! A sequence of commands, taken one at a time so that a caller can answer over a pipe.

use graybox_core::Budget;
use graybox_formats::sexpr::{Kind, Sexpr};

use super::declare::FORMS;
use super::scope::Scope;
use super::{Fault, InputError, invalid, items_of};
use crate::System;

/// Commands of the standard that need what only an SMT solver has.
const UNAVAILABLE: [&str; 7] = [
    "get-value",
    "get-assignment",
    "get-assertions",
    "get-unsat-core",
    "get-unsat-assumptions",
    "get-option",
    "eval",
];

/// The commands of this file, as they must be written.
const OWN_FORMS: [&str; 17] = [
    "(check-sat)",
    "(check-sat-assuming (LITERAL ...))",
    "(check-synth)",
    "(query PREDICATE)",
    "(get-model)",
    "(get-proof)",
    "(get-info :KEYWORD)",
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
    /// Why `system` is not the whole problem, such as a use of arrays. The answer is then unknown.
    pub obstacle: Option<String>,
    /// Whether a query asked for its certificate.
    pub wants_certificate: bool,
    pub(super) parameters: Vec<Vec<String>>,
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
    has_unasked_clauses: bool,
}

impl Script {
    /// Takes in one command.
    pub fn run(&mut self, command: &Sexpr, budget: &Budget) -> Result<Request, InputError> {
        let before = self.scope.system.clauses.len();
        let request =
            self.dispatch(command, budget).or_else(|fault| self.note(fault).map(|()| Request::Changed))?;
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
        let Scope { system, obstacle, parameters, .. } = &self.scope;
        let (system, obstacle, parameters) = (system.clone(), obstacle.clone(), parameters.clone());
        Question { dialect, system, obstacle, wants_certificate: false, parameters }
    }

    /// The question with what `add` asserts, which is then taken back.
    fn ask_with(
        &mut self,
        dialect: Dialect,
        add: impl FnOnce(&mut Scope) -> Result<(), Fault>,
    ) -> Result<Question, Fault> {
        let (clauses, obstacle) = (self.scope.system.clauses.len(), self.scope.obstacle.clone());
        add(&mut self.scope).or_else(|fault| self.note(fault)).map_err(Fault::Invalid)?;
        let question = self.ask(dialect);
        self.scope.system.clauses.truncate(clauses);
        self.scope.obstacle = obstacle;
        Ok(question)
    }

    fn note(&mut self, fault: Fault) -> Result<(), InputError> {
        match fault {
            Fault::Invalid(error) => return Err(error),
            Fault::Unsupported(reason) => self.scope.obstacle.get_or_insert(reason),
        };
        Ok(())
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
        let ignored = |what: &str| Request::Warn(format!("line {}: {what} has no effect", command.at.line));
        Ok(match (name, args, args.first().and_then(keyword)) {
            ("check-sat", [], _) | ("check-sat-using", [_, ..], _) => Request::Solve(self.ask(Dialect::Horn)),
            ("check-synth", [], _) => Request::Solve(self.ask(Dialect::Sygus)),
            ("check-sat-assuming", [literals], _) => {
                Request::Solve(self.ask_with(Dialect::Horn, |scope| {
                    items_of(literals)?.iter().try_for_each(|literal| scope.assert(literal, budget))
                })?)
            }
            ("query", [goal, options @ ..], None)
                if options.chunks(2).all(|o| o.len() == 2 && keyword(&o[0]).is_some()) =>
            {
                let wants_certificate = options.chunks(2).any(|option| {
                    matches!(keyword(&option[0]), Some("print-certificate" | "print-answer"))
                        && option[1].word() == Some("true")
                });
                let question = self.ask_with(Dialect::Rules, |scope| scope.deny(goal, budget))?;
                Request::Solve(Question { wants_certificate, ..question })
            }
            ("get-model", [], _) => Request::Model,
            ("get-proof", [], _) => Request::Proof,
            ("get-info", [_], Some(key)) => Request::Info(key.to_owned()),
            ("echo", [Sexpr { kind: Kind::Text(text), .. }], _) => Request::Echo(text.clone()),
            ("exit", [], _) => Request::Exit,
            ("set-logic", [logic], _) if logic.symbol().is_some() => Request::Nothing,
            ("set-info", [_] | [_, _], Some(_)) => Request::Nothing,
            ("set-option", [_, value], Some(key @ ("print-success" | "global-declarations"))) => {
                let Some(word @ ("true" | "false")) = value.word() else {
                    return invalid(value, "expected `true` or `false`");
                };
                *(if key == "print-success" {
                    &mut self.prints_success
                } else {
                    &mut self.scope.global_declarations
                }) = word == "true";
                Request::Nothing
            }
            // Certificates are always made.
            ("set-option", [_, _], Some("produce-models" | "produce-proofs")) => Request::Nothing,
            ("set-option" | "set-feature", [_, _], Some(key)) => ignored(&format!("`:{key}`")),
            ("set-options", [_], _) => ignored("`set-options`"),
            _ if self.restack(name, args, command)? || self.scope.extend(name, args, command, budget)? => {
                Request::Changed
            }
            _ if UNAVAILABLE.contains(&name) => {
                return invalid(command, format!("`{name}` is not available for Horn clauses"));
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
            [count] => count.integer().and_then(|count| usize::try_from(count).ok()),
            _ => None,
        };
        match (name, count) {
            ("push", Some(count)) => self.scope.push(count),
            ("pop", Some(count)) => self.scope.pop(count, command)?,
            ("reset-assertions", _) if args.is_empty() => self.scope.reset_assertions(),
            ("reset", _) if args.is_empty() => *self = Self::default(),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn keyword(text: &Sexpr) -> Option<&str> {
    if let Kind::Keyword(name) = &text.kind { Some(name) } else { None }
}
