//! Scripts that ask many questions, and the answers to them.

use std::io::{self, BufReader, Read};

use graybox_chc::{Dialect, Outcome, Report, Script};
pub use graybox_chc::{
    Fault, InputError, Limits, Part, Probe, Progress, Question, Request, StopReason,
};
use graybox_core::Budget;
use graybox_formats::sexpr::{Reader, SyntaxError};

pub use super::protocol::{Protocol, Trace};
pub use crate::solver::Session;
use crate::{Error, Solution};

/// The answer to one question.
pub struct Answer {
    /// The verdict and its certificate.
    pub solution: Solution,
    pub(super) question: Question,
    pub(super) outcome: Outcome,
}

impl Session {
    /// Switches off sources of qualifiers or engines.
    pub fn without(mut self, parts: Vec<Part>) -> Self {
        self.without = parts;
        self
    }

    /// Decides a question within `budget`. Another thread may watch `progress`.
    pub fn answer(
        &self,
        question: Question,
        progress: &Progress,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        let outcome = self.decide(&question, progress, budget)?;
        Ok(self.conclude(question, outcome))
    }

    /// The answer to a question whose search did not return.
    pub fn give_up(&self, question: Question, reason: StopReason) -> Answer {
        self.conclude(question, Outcome::stopped(reason))
    }

    /// The answer to a script that was not read as far as its first question.
    pub fn give_up_reading(&self) -> Answer {
        self.give_up(Script::default().question(), StopReason::OutOfTimeReading)
    }

    /// Kills any outside SMT solver, for a caller that exits while a search still runs.
    pub fn shut_down(&self) {
        if let Some(Ok(smt_solver)) = self.smt_solver.get() {
            smt_solver.shut_down();
        }
    }

    fn conclude(&self, question: Question, outcome: Outcome) -> Answer {
        let mut solution = self.solution(&question, &outcome);
        if let Report::Unknown(reason) = &mut solution.report
            && self.budget.is_cancelled()
        {
            *reason = "interrupted".to_owned();
        }
        Answer {
            solution,
            question,
            outcome,
        }
    }
}

impl Answer {
    /// The verdict as the question's dialect words it, with its line break.
    pub fn verdict_line(&self) -> &'static str {
        self.solution.report.verdict_line(self.solution.dialect)
    }

    /// Whether the question itself asks for the certificate.
    pub fn wants_certificate(&self) -> bool {
        let is_safe = matches!(self.solution.report, Report::Safe(_));
        self.question.wants_certificate
            || (is_safe && (self.question.wants_model || self.question.dialect == Dialect::Sygus))
    }

    /// Why the search ended without an answer, if it did.
    pub fn stop_reason(&self) -> Option<&StopReason> {
        self.outcome.answer.as_ref().err()
    }

    /// The value of a term under the model, in SMT-LIB. `None` if there is no model, or it leaves the value open.
    pub fn value_of(&self, probe: &Probe) -> Option<String> {
        self.question
            .value_of(probe, self.outcome.answer.as_ref().ok()?)
    }

    /// The sentence that must go with a verdict that rests on an outside solver.
    pub fn caveat(&self) -> Option<String> {
        self.solution.report.caveat()
    }

    /// What went wrong on the way: wrong certificates, panics and missing threads.
    pub fn faults(&self) -> Vec<String> {
        self.outcome
            .faults
            .iter()
            .map(ToString::to_string)
            .collect()
    }

    /// The size of the problem, and the engine that answered.
    pub fn statistics(&self) -> String {
        format!(
            "{} predicates, {} clauses; engine: {}",
            self.question.system.predicates.len(),
            self.question.system.clauses.len(),
            self.outcome.engine.unwrap_or("none"),
        )
    }
}

/// What a command of a script comes to.
pub enum Event {
    /// With the line of its command.
    Request(Request, usize),
    /// It failed, and the script goes on.
    Error(InputError),
}

/// The error of a script that cannot be opened.
pub fn unreadable(error: &io::Error) -> InputError {
    SyntaxError::unreadable(error).into()
}

/// Passes on the requests of a script as they arrive, and the question that it implies if it asks none in time.
pub fn interpret(
    source: impl Read,
    protocol: Protocol,
    budget: &Budget,
    notify: impl Fn(Event),
) -> Result<(), InputError> {
    let mut script = if protocol.is_interpreter() {
        Script::following_z3()
    } else {
        Script::default()
    };
    let mut reader = Reader::new(BufReader::new(source));
    let is_batch = matches!(protocol, Protocol::Eldarica(_));
    let mut has_asked = protocol.is_interpreter();
    let mut last_line = None;
    let send = |request, line| notify(Event::Request(request, line));
    while let Some(command) = reader.next() {
        let command = command
            .map_err(InputError::from)
            .inspect_err(|error| script.omit(error));
        let outcome = command.and_then(|command| {
            Ok((
                script.run(&command, budget)?,
                *last_line.insert(command.at.line),
            ))
        });
        let (request, line) = match outcome {
            Err(error) if protocol.is_interpreter() => {
                notify(Event::Error(error));
                reader.resume();
                continue;
            }
            other => other?,
        };
        match request {
            Request::Solve(_) if is_batch => {
                send(request, line);
                return Ok(());
            }
            Request::Exit if is_batch => break,
            _ if is_batch => continue,
            Request::Solve(_) => has_asked = true,
            Request::Model | Request::Proof if !has_asked => {
                has_asked = true;
                send(Request::Solve(script.question()), line);
            }
            Request::Nothing | Request::Changed | Request::Warn(_) | Request::Exit
                if script.prints_success() =>
            {
                send(Request::Echo("success".to_owned()), line);
            }
            _ => {}
        }
        if matches!(request, Request::Exit) {
            break;
        }
        send(request, line);
    }
    match last_line {
        None if protocol.is_interpreter() => {}
        None => return Err(InputError::empty()),
        Some(line) if !has_asked => send(Request::Solve(script.question()), line),
        Some(line) if script.has_unasked_clauses() => {
            send(
                Request::Warn("what is asserted after the last question is not checked".to_owned()),
                line,
            );
        }
        Some(_) => {}
    }
    Ok(())
}
