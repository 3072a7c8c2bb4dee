//! Replies to each command of a script in turn.

use std::time::Instant;

use graybox_chc::{Dialect, Options, Question, Request, Script, Solver, SolverError, Verdict};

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
        Self { args, context, solver, answer: None, status: None, held_back }
    }

    pub(super) fn hold(mut self, mut commands: Commands) -> Result<Status, Failure> {
        loop {
            match commands.next(&self.context.budget)? {
                Next::Request(Request::Exit, _) => break,
                Next::Request(request, line) => self.reply(request, line, &commands)?,
                Next::Stopped if self.answer.is_some() => break,
                Next::Stopped => {
                    let mut question = Script::default().question();
                    question.obstacle = Some("the time ran out while reading the problem".to_owned());
                    break self.solve(question)?;
                }
            }
        }
        let status = self.status.unwrap_or(Status::Unanswered);
        self.held_back.as_ref().map_or(Ok(status), |text| self.context.finish(status, text))
    }

    fn reply(&mut self, request: Request, line: usize, commands: &Commands) -> Result<(), Failure> {
        match (request, self.answer.as_ref().map(|answer| &answer.verdict)) {
            (Request::Nothing | Request::Exit, _) => {}
            (Request::Changed, _) => self.answer = None,
            (Request::Solve(question), _) => self.solve(question)?,
            (Request::Model, Some(Verdict::Safe(_))) | (Request::Proof, Some(Verdict::Unsafe(_))) => {
                self.show()?
            }
            (Request::Model | Request::Proof, None) => {
                return Err(commands.blame(line, "the problem has changed since the last answer"));
            }
            (Request::Model, _) => self.context.note(format_args!("line {line}: this answer has no model")),
            (Request::Proof, _) => {
                self.context.note(format_args!("line {line}: this answer has no derivation"))
            }
            (Request::Info(key), _) => self.chat(&self.info(&key))?,
            (Request::Echo(text), _) => self.chat(&text)?,
            (Request::Warn(text), _) => self.context.warn(text),
        }
        Ok(())
    }

    fn solve(&mut self, question: Question) -> Result<(), Failure> {
        let mut verdict = match &question.obstacle {
            Some(reason) => Verdict::Unknown(reason.clone()),
            None if self.context.budget.is_spent() => Verdict::Unknown("the time ran out".to_owned()),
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
