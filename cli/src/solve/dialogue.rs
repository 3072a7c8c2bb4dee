//! Replies to each command of a script in turn.

use std::time::Instant;

use graybox_chc::{Dialect, InputError, Options, Question, Request, Script, Solver, SolverError, Verdict};
use graybox_formats::sexpr::Sexpr;

use super::commands::{Commands, Next};
use super::{Args, Format, report, watchdog};
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::output;

/// The answer to the problem as it now stands.
struct Answer {
    question: Question,
    verdict: Verdict,
    /// Whether its certificate has been printed.
    shown: bool,
}

pub(super) struct Dialogue<'a> {
    args: &'a Args,
    context: &'a Context,
    /// A missing solver is an error only once there is something to ask it.
    solver: Result<Solver, SolverError>,
    script: Script,
    answer: Option<Answer>,
    /// `None` until the first answer. One unknown leaves the run unanswered.
    status: Option<Status>,
    /// What will go to `--output`, which is written whole or not at all.
    held_back: Option<String>,
}

impl<'a> Dialogue<'a> {
    /// Starts the SMT solver, which loads while the problem is read.
    pub(super) fn new(args: &'a Args, context: &'a Context) -> Self {
        let solver = Solver::find(args.solver.as_deref(), &context.budget);
        let held_back =
            args.run.output.as_ref().filter(|path| path.as_os_str() != "-").map(|_| String::new());
        Self { args, context, solver, script: Script::default(), answer: None, status: None, held_back }
    }

    pub(super) fn hold(mut self, commands: &Commands) -> Result<Status, Failure> {
        let mut is_empty = true;
        loop {
            match commands.next(&self.context.budget)? {
                Next::Command(command) if self.reply(&command, commands)? => is_empty = false,
                Next::End if is_empty => {
                    return Err(Failure::new(format_args!("{}: no commands", commands.name())));
                }
                Next::Command(_) | Next::End if self.status.is_some() => {
                    if self.script.has_unasked_clauses() {
                        self.context.warn("what is asserted after the last question is not checked");
                    }
                    break;
                }
                Next::Stopped if self.answer.is_some() => break,
                Next::Command(_) | Next::End => break self.solve(self.script.question())?,
                Next::Stopped => {
                    let mut question = self.script.question();
                    question.obstacle = Some("the time ran out while reading the problem".to_owned());
                    break self.solve(question)?;
                }
            }
        }
        let status = self.status.unwrap_or(Status::Unanswered);
        self.held_back.as_ref().map_or(Ok(status), |text| self.context.finish(status, text))
    }

    /// False if the script ends here.
    fn reply(&mut self, command: &Sexpr, commands: &Commands) -> Result<bool, Failure> {
        let request =
            self.script.run(command, &self.context.budget).map_err(|error| commands.blame(&error))?;
        if self.script.prints_success()
            && matches!(request, Request::Nothing | Request::Changed | Request::Warn(_))
        {
            self.chat("success")?;
        }
        match request {
            Request::Nothing => {}
            Request::Changed => self.answer = None,
            Request::Solve(question) => self.solve(question)?,
            Request::Model | Request::Proof => {
                if self.status.is_none() {
                    self.solve(self.script.question())?;
                }
                let Some(answer) = &self.answer else {
                    let message = "the problem has changed since the last answer".to_owned();
                    return Err(commands.blame(&InputError { at: command.at, message }));
                };
                match (&answer.verdict, request) {
                    (Verdict::Safe(_), Request::Model) | (Verdict::Unsafe(_), Request::Proof) => {
                        self.show()?
                    }
                    _ => self.context.note(format_args!(
                        "line {}: this answer has nothing for {command}",
                        command.at.line
                    )),
                }
            }
            Request::Info(key) => self.chat(&self.info(&key))?,
            Request::Echo(text) => self.chat(&text)?,
            Request::Warn(text) => self.context.warn(text),
            Request::Exit => return Ok(false),
        }
        Ok(true)
    }

    fn solve(&mut self, question: Question) -> Result<(), Failure> {
        let mut verdict = match &question.obstacle {
            Some(reason) => Verdict::Unknown(reason.clone()),
            None => self.search(&question)?,
        };
        if let Verdict::Unknown(reason) = &mut verdict {
            if self.context.budget.is_cancelled() {
                *reason = "interrupted".to_owned();
            }
            self.context.note(format_args!("unknown: {reason}"));
            self.status = Some(Status::Unanswered);
        }
        self.status.get_or_insert(Status::Answered);
        let is_wanted = match verdict {
            Verdict::Safe(_) => self.args.model || question.dialect == Dialect::Sygus,
            _ => self.args.derivation,
        } || question.wants_certificate;
        let is_json = self.args.format == Format::Json;
        self.print(&if is_json {
            report::json(&question, &verdict)
        } else {
            report::verdict(&question, &verdict).to_owned()
        })?;
        self.answer = Some(Answer { question, verdict, shown: is_json });
        if is_wanted { self.show() } else { Ok(()) }
    }

    fn search(&self, question: &Question) -> Result<Verdict, Failure> {
        let Context { seed, jobs, ref budget, .. } = *self.context;
        let options = Options {
            solver: self.args.solver.clone(),
            seed,
            jobs,
            without: self.args.without.clone(),
            work: None,
        };
        let (started, spinner) = (Instant::now(), self.context.spinner("solving"));
        let outcome =
            watchdog::solve(&question.system, &options, self.solver.as_ref().map_err(Failure::new)?, budget);
        drop(spinner);
        self.context.detail(format_args!(
            "{} predicates, {} clauses; engine: {}; {:.3} s",
            question.system.predicates.len(),
            question.system.clauses.len(),
            outcome.engine.unwrap_or("none"),
            started.elapsed().as_secs_f64()
        ));
        Ok(outcome.verdict)
    }

    /// Prints the certificate, once.
    fn show(&mut self) -> Result<(), Failure> {
        let Some(answer) = self.answer.as_mut().filter(|answer| !answer.shown) else { return Ok(()) };
        answer.shown = true;
        let text = report::certificate(&answer.question, &answer.verdict);
        self.print(&text)
    }

    fn info(&self, key: &str) -> String {
        match (key, self.answer.as_ref().map(|answer| &answer.verdict)) {
            ("name" | "authors", _) => format!("(:{key} \"graybox\")"),
            ("version", _) => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
            ("error-behavior", _) => "(:error-behavior immediate-exit)".to_owned(),
            ("reason-unknown", Some(Verdict::Unknown(why))) => {
                format!("(:reason-unknown \"{}\")", why.replace('"', "\"\""))
            }
            _ => "unsupported".to_owned(),
        }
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
        self.solver.iter().for_each(Solver::shut_down);
    }
}
