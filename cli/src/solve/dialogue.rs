//! Replies to each command of a script in turn.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use graybox_chc::{
    Dialect, InputError, Options, Question, Report, Request, Script, Solver, SolverError, Value,
    Verdict,
};

use super::commands::{Commands, Next};
use super::manner::{Manner, Z3_VERSION, error_reply, string};
use super::{Args, Format, watchdog};
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::output;

/// The answer to the problem as it now stands.
struct Answer {
    question: Question,
    verdict: Verdict<Value>,
    report: Report,
    /// Whether its certificate was printed unasked, so that the next request for it is met already.
    is_shown: bool,
}

pub(super) struct Dialogue<'a> {
    args: &'a Args,
    context: &'a Context,
    /// It is looked for only once there is something to ask it.
    solver: OnceCell<Result<Solver, SolverError>>,
    answer: Option<Answer>,
    /// `None` until the first answer. One unknown leaves the run unanswered.
    status: Option<Status>,
    /// The other solvers' exit code tells only whether this is so.
    has_replied_error: bool,
    /// What will go to `--output`, which is written whole or not at all.
    held_back: Option<String>,
}

impl<'a> Dialogue<'a> {
    pub(super) fn new(args: &'a Args, context: &'a Context) -> Self {
        let solver = OnceCell::new();
        let held_back = args
            .run
            .output
            .as_ref()
            .filter(|path| path.as_os_str() != "-")
            .map(|_| String::new());
        Self {
            args,
            context,
            solver,
            answer: None,
            status: None,
            has_replied_error: false,
            held_back,
        }
    }

    pub(super) fn hold(mut self, mut commands: Commands) -> Result<Status, Failure> {
        let manner = self.args.manner;
        loop {
            match commands.next(&self.context.budget) {
                Next::End => break,
                Next::Error(error) => self.reply_error(&error)?,
                Next::Fatal(error) if manner != Manner::Own => break self.reply_error(&error)?,
                Next::Fatal(error) => {
                    return Err(self.fail(error.at.line, &error.message, &commands));
                }
                Next::Stopped if manner.is_interpreter() => break self.print("timeout\n")?,
                Next::Stopped if self.answer.is_some() => break,
                Next::Stopped => {
                    let mut question = Script::default().question();
                    question.obstacle =
                        Some("the time ran out while reading the problem".to_owned());
                    break self.solve(question)?;
                }
                Next::Request(request, line) => {
                    let is_question = matches!(request, Request::Solve(_));
                    self.reply(request, line, &commands)?;
                    if is_question && self.has_timed_out() {
                        break;
                    }
                }
            }
        }
        let status = match manner {
            Manner::Own => self.status.unwrap_or(Status::Unanswered),
            _ if self.has_replied_error => Status::Unanswered,
            _ => Status::Answered,
        };
        self.held_back
            .as_ref()
            .map_or(Ok(status), |text| self.context.finish(status, text))
    }

    /// Whether the limit on the whole run has cost the answer. Z3 and HoIce then say `timeout`, and end.
    fn has_timed_out(&self) -> bool {
        let is_unknown = self
            .answer
            .as_ref()
            .is_some_and(|answer| matches!(answer.report, Report::Unknown(_)));
        is_unknown && self.args.manner.is_interpreter() && self.context.budget.is_spent()
    }

    fn reply(&mut self, request: Request, line: usize, commands: &Commands) -> Result<(), Failure> {
        let is_own = self.args.manner == Manner::Own;
        match (&request, self.answer.as_ref().map(|answer| &answer.report)) {
            (Request::Nothing | Request::Exit, _) => {}
            (Request::Changed, _) => self.answer = None,
            (Request::Solve(question), _) => self.solve(question.clone())?,
            (Request::Model, Some(Report::Safe(_))) | (Request::Proof, Some(Report::Unsafe(_))) => {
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
            (Request::Info(key), _) => self.chat(&self.info(key))?,
            (Request::Echo(text), _) => self.chat(text)?,
            (Request::Warn(text), _) => self.context.warn(text),
        }
        Ok(())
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

    fn solve(&mut self, question: Question) -> Result<(), Failure> {
        let verdict = match &question.obstacle {
            Some(reason) => Verdict::Unknown(reason.clone()),
            None if self.context.budget.is_spent() => {
                Verdict::Unknown("the time ran out".to_owned())
            }
            None => self.search(&question)?,
        };
        let mut report = question.report(&verdict);
        if let Report::Unknown(reason) = &mut report {
            if self.context.budget.is_cancelled() {
                *reason = "interrupted".to_owned();
            }
            self.context.note(format_args!("unknown: {reason}"));
            self.status = Some(Status::Unanswered);
        }
        self.status.get_or_insert(Status::Answered);
        let is_wanted = match report {
            Report::Safe(_) => self.args.model || question.dialect == Dialect::Sygus,
            _ => self.args.derivation,
        } || question.wants_certificate;
        let is_json = self.args.format == Format::Json;
        let line = if is_json {
            report.to_json() + "\n"
        } else {
            report.verdict_line(question.dialect).to_owned()
        };
        self.answer = Some(Answer {
            question,
            verdict,
            report,
            is_shown: false,
        });
        self.print(if self.has_timed_out() {
            "timeout\n"
        } else {
            &line
        })?;
        if is_wanted {
            self.show()?;
            // Z3 prints it again.
            self.answer
                .iter_mut()
                .for_each(|answer| answer.is_shown = self.args.manner == Manner::Own);
        }
        Ok(())
    }

    fn search(&self, question: &Question) -> Result<Verdict<Value>, Failure> {
        let Context {
            seed,
            jobs,
            ref budget,
            ..
        } = *self.context;
        let budget = budget.limited_to(
            question
                .timeout
                .or(self.args.question_timeout)
                .unwrap_or(Duration::MAX),
        );
        let options = Options {
            solver: self.args.solver.clone(),
            seed,
            jobs,
            without: self.args.without.clone(),
            ..Options::default()
        };
        let solver = self
            .solver
            .get_or_init(|| Solver::find(options.solver.as_deref(), &self.context.budget));
        let (started, spinner) = (Instant::now(), self.context.spinner("solving"));
        let outcome = watchdog::solve(
            &question.system,
            &options,
            solver.as_ref().map_err(Failure::new)?,
            &budget,
            spinner,
        );
        outcome
            .rejected
            .iter()
            .for_each(|rejection| self.context.detail(rejection));
        self.context.detail(format_args!(
            "{} predicates, {} clauses; engine: {}; {:.3} s",
            question.system.predicates.len(),
            question.system.clauses.len(),
            outcome.engine.unwrap_or("none"),
            started.elapsed().as_secs_f64()
        ));
        Ok(outcome.verdict)
    }

    /// Prints the certificate. JSON holds it already.
    fn show(&mut self) -> Result<(), Failure> {
        let Some(answer) = self
            .answer
            .as_mut()
            .filter(|_| self.args.format == Format::Text)
        else {
            return Ok(());
        };
        if std::mem::take(&mut answer.is_shown) {
            return Ok(());
        }
        let text = self
            .args
            .manner
            .certificate(&answer.question, &answer.verdict, &answer.report);
        self.print(&text)
    }

    fn info(&self, key: &str) -> String {
        let manner = self.args.manner;
        let value = match (key, self.answer.as_ref().map(|answer| &answer.report)) {
            ("name" | "authors", _) => string("graybox"),
            ("version", _) => string(if manner == Manner::Z3 {
                Z3_VERSION
            } else {
                env!("CARGO_PKG_VERSION")
            }),
            ("error-behavior", _) if manner.is_interpreter() => "continued-execution".to_owned(),
            ("error-behavior", _) => "immediate-exit".to_owned(),
            ("reason-unknown", Some(Report::Unknown(why))) => string(why),
            ("reason-unknown", _) if manner.is_interpreter() => string(""),
            ("all-statistics", _) if manner.is_interpreter() => {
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
        self.solver
            .get()
            .into_iter()
            .flatten()
            .for_each(Solver::shut_down);
    }
}
