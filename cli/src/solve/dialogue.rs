//! Replies to each command of a script in turn.

use std::sync::Arc;
use std::time::Instant;

use graybox_api::commands::solve::{
    Answer, Event, InputError, Probe, Protocol, Question, Request, Session, StopReason,
};
use graybox_api::{SmtSolver, Solver, Verdict};

use super::args::{Args, Format};
use super::commands::{Commands, Next};
use super::replies::{Z3_VERSION, error_reply, string};
use super::watchdog;
use crate::console::{self, Level};
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::output;

pub(super) struct Dialogue<'a> {
    args: &'a Args,
    context: &'a Context,
    session: Arc<Session>,
    /// The answer to the problem as it now stands.
    answer: Option<Answer>,
    /// Whether its certificate was printed unasked, so that the next request for it is met already.
    is_shown: bool,
    /// `None` until the first answer. One unknown leaves the run unanswered.
    status: Option<Status>,
    /// The other solvers' exit code tells only whether this is so.
    has_replied_error: bool,
    /// What will go to `--output`, which is written whole or not at all.
    held_back: Option<String>,
}

impl<'a> Dialogue<'a> {
    pub(super) fn new(args: &'a Args, context: &'a Context) -> Self {
        let smt_solver = args
            .solver
            .clone()
            .map_or(SmtSolver::BuiltinThenPath, SmtSolver::Program);
        let solver = Solver::new()
            .seed(context.seed)
            .jobs(context.jobs)
            .smt_solver(smt_solver)
            .cancel_with(&context.cancel());
        let held_back = args
            .run
            .output
            .as_ref()
            .filter(|path| path.as_os_str() != "-")
            .map(|_| String::new());
        Self {
            args,
            context,
            session: Arc::new(Session::new(&solver).without(args.without.clone())),
            answer: None,
            is_shown: false,
            status: None,
            has_replied_error: false,
            held_back,
        }
    }

    pub(super) fn hold(mut self, mut commands: Commands) -> Result<Status, Failure> {
        let protocol = self.args.protocol;
        loop {
            match commands.next(&self.context.budget) {
                Next::End => break,
                Next::Event(Event::Error(error)) => self.reply_error(&error)?,
                Next::Fatal(error) if protocol != Protocol::Own => {
                    break self.reply_error(&error)?;
                }
                Next::Fatal(error) => {
                    return Err(self.fail(error.at.line, &error.message, &commands));
                }
                Next::Stopped if protocol.is_interpreter() => break self.print("timeout\n")?,
                Next::Stopped if self.answer.is_some() => break,
                Next::Stopped => break self.announce(self.session.give_up_reading())?,
                Next::Event(Event::Request(request, line)) => {
                    let is_question = matches!(request, Request::Solve(_));
                    self.reply(request, line, &commands)?;
                    if is_question && self.has_timed_out() {
                        break;
                    }
                }
            }
        }
        let status = match protocol {
            Protocol::Own => self.status.unwrap_or(Status::Unanswered),
            _ if self.has_replied_error => Status::Unanswered,
            _ => Status::Answered,
        };
        self.held_back
            .as_ref()
            .map_or(Ok(status), |text| self.context.finish(status, text))
    }

    /// Whether the limit on the whole run has cost the answer. Z3 and HoIce then say `timeout`, and end.
    fn has_timed_out(&self) -> bool {
        let is_unknown = self.verdict() == Some(Verdict::Unknown);
        is_unknown && self.args.protocol.is_interpreter() && self.context.budget.is_spent()
    }

    fn reply(&mut self, request: Request, line: usize, commands: &Commands) -> Result<(), Failure> {
        let is_own = self.args.protocol == Protocol::Own;
        match (&request, self.verdict()) {
            (Request::Nothing | Request::Exit, _) => {}
            (Request::Changed, _) => self.answer = None,
            (Request::Solve(question), _) => self.solve(question.clone())?,
            (Request::Model, Some(Verdict::Safe)) | (Request::Proof, Some(Verdict::Unsafe)) => {
                self.show()?
            }
            (Request::Model | Request::Proof, None) if is_own => {
                return Err(self.fail(
                    line,
                    "the problem has changed since the last answer",
                    commands,
                ));
            }
            (Request::Model | Request::Proof, _) => {
                let (what, is_flagged) = match request {
                    Request::Model => ("model", self.args.model),
                    _ => ("proof", self.args.derivation),
                };
                let message = format!("line {line}: {what} is not available");
                if !is_own || (self.has_client(commands) && !is_flagged) {
                    self.has_replied_error = true;
                    self.print(&error_reply(&message))?;
                }
                self.context.note(message);
            }
            (Request::Value(probe), _) => match self.value_of(probe) {
                Ok(value) => self.chat(&value)?,
                Err(message) => self.refuse(line, &message)?,
            },
            (Request::Values(probes), _) => {
                let pair =
                    |probe: &Probe| Ok(format!("({} {})", probe.text, self.value_of(probe)?));
                match probes.iter().map(pair).collect::<Result<Vec<_>, String>>() {
                    Ok(pairs) => self.chat(&format!("({})", pairs.join("\n ")))?,
                    Err(message) => self.refuse(line, &message)?,
                }
            }
            (Request::Info(key), _) => self.chat(&self.info(key))?,
            (Request::Echo(text), _) => self.chat(text)?,
            (Request::Warn(text), _) => self.context.warn(text),
        }
        Ok(())
    }

    /// The value of a term under the model, or why there is none.
    fn value_of(&self, probe: &Probe) -> Result<String, String> {
        let answer = self
            .answer
            .as_ref()
            .filter(|_| self.verdict() == Some(Verdict::Safe));
        let value = answer.ok_or("model is not available")?.value_of(probe);
        value.ok_or_else(|| format!("the value of `{}` is not available", probe.text))
    }

    fn refuse(&mut self, line: usize, message: &str) -> Result<(), Failure> {
        self.has_replied_error = true;
        self.print(&error_reply(&format!("line {line}: {message}")))
    }

    /// Whether a client on a pipe may be waiting for the reply to each command.
    fn has_client(&self, commands: &Commands) -> bool {
        commands.is_stream && self.args.format == Format::Text && self.held_back.is_none()
    }

    fn reply_error(&mut self, InputError { at, message }: &InputError) -> Result<(), Failure> {
        self.has_replied_error = true;
        self.print(&error_reply(&format!(
            "line {} column {}: {message}",
            at.line, at.column
        )))
    }

    /// The failure that ends `graybox solve`. A client hears of it too.
    fn fail(&mut self, line: usize, cause: &str, commands: &Commands) -> Failure {
        if self.has_client(commands) {
            let _ = self.print(&error_reply(&format!("line {line}: {cause}")));
        }
        commands.blame(line, cause)
    }

    fn verdict(&self) -> Option<Verdict> {
        self.answer.as_ref().map(|answer| answer.solution.verdict())
    }

    fn solve(&mut self, mut question: Question) -> Result<(), Failure> {
        question.limits = question.limits.or(self.args.limits);
        let started = Instant::now();
        let spinner = self.context.spinner("solving");
        let answer = watchdog::solve(&self.session, question, &self.context.budget, spinner);
        let answer = answer.map_err(Failure::new)?;
        for fault in answer.faults() {
            self.context.detail(fault);
        }
        let seconds = started.elapsed().as_secs_f64();
        self.context
            .detail(format_args!("{}; {seconds:.3} s", answer.statistics()));
        self.announce(answer)
    }

    /// Prints the verdict, and the certificate if the flags or the question ask for it.
    fn announce(&mut self, answer: Answer) -> Result<(), Failure> {
        if let Some(reason) = answer.solution.reason() {
            self.context.note(format_args!("unknown: {reason}"));
            self.status = Some(Status::Unanswered);
        }
        self.status.get_or_insert(Status::Answered);
        let is_flagged = match answer.solution.verdict() {
            Verdict::Safe => self.args.model,
            _ => self.args.derivation,
        };
        let is_wanted = is_flagged || answer.wants_certificate();
        let mut line = match self.args.format {
            Format::Json => answer.solution.to_json() + "\n",
            Format::Text => answer.verdict_line().to_owned(),
        };
        if let Some(caveat) = answer.caveat() {
            match (self.args.protocol, self.args.format) {
                (Protocol::Own, Format::Text) => line += &format!("; {caveat}\n"),
                (Protocol::Own, Format::Json) => {}
                // The clients of the other solvers expect the verdict alone.
                _ => console::say(Level::Warning, caveat),
            }
        }
        self.answer = Some(answer);
        self.is_shown = false;
        self.print(if self.has_timed_out() {
            "timeout\n"
        } else {
            &line
        })?;
        if is_wanted {
            self.show()?;
            // Z3 prints it again.
            self.is_shown = self.args.protocol == Protocol::Own;
        }
        Ok(())
    }

    /// Prints the certificate. JSON holds it already.
    fn show(&mut self) -> Result<(), Failure> {
        let was_shown = std::mem::take(&mut self.is_shown);
        match &self.answer {
            Some(answer) if self.args.format == Format::Text && !was_shown => {
                self.print(&self.args.protocol.certificate(answer))
            }
            _ => Ok(()),
        }
    }

    fn info(&self, key: &str) -> String {
        let protocol = self.args.protocol;
        // Z3's clients look for its own words.
        let reason =
            self.answer
                .as_ref()
                .and_then(|answer| match (protocol, answer.stop_reason()) {
                    (Protocol::Z3, Some(StopReason::OutOfTime)) => Some("timeout"),
                    (Protocol::Z3, Some(StopReason::OutOfWork)) => {
                        Some("max. resource limit exceeded")
                    }
                    (Protocol::Z3, Some(StopReason::OutOfMemory)) => Some("max. memory exceeded"),
                    _ => answer.solution.reason(),
                });
        let value = match (key, reason) {
            ("name" | "authors", _) => string("graybox"),
            ("version", _) => string(if protocol == Protocol::Z3 {
                Z3_VERSION
            } else {
                env!("CARGO_PKG_VERSION")
            }),
            ("error-behavior", _) if protocol.is_interpreter() => "continued-execution".to_owned(),
            ("error-behavior", _) => "immediate-exit".to_owned(),
            ("reason-unknown", Some(why)) => string(why),
            ("reason-unknown", _) if protocol.is_interpreter() => string(""),
            ("all-statistics", _) if protocol.is_interpreter() => {
                return format!(
                    "(:time {:.2})",
                    self.context.started.elapsed().as_secs_f64()
                );
            }
            _ => return "unsupported".to_owned(),
        };
        format!("(:{key} {value})")
    }

    /// A reply that is no answer. It has no place among JSON objects.
    fn chat(&mut self, line: &str) -> Result<(), Failure> {
        match self.args.format {
            Format::Text => return self.print(&format!("{line}\n")),
            Format::Json => self.context.note(line),
        }
        Ok(())
    }

    fn print(&mut self, text: &str) -> Result<(), Failure> {
        match &mut self.held_back {
            Some(held_back) => held_back.push_str(text),
            None => output::to_stdout(text)?,
        }
        Ok(())
    }
}

impl Drop for Dialogue<'_> {
    fn drop(&mut self) {
        self.session.shut_down();
    }
}
