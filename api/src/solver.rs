//! Deciding Horn clauses.

use std::fmt;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use graybox_chc::{
    Dialect, InputError, Options, Outcome, Part, Progress, Question, Report, StopReason,
};
use graybox_core::Budget;
use graybox_formats::sexpr::Reader;

use crate::{Cancel, Error};

/// The reason for a run that [`Cancel`] ended.
pub(crate) const CANCELLED: &str = "cancelled";

/// Z3 counts about so many units of its `rlimit` in the time of one unit of our work.
const RESOURCES_PER_WORK: u64 = 2;

/// The settings that solving and filling share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) seed: u64,
    pub(crate) jobs: usize,
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Cancel,
    pub(crate) smt_solver: SmtSolver,
}

impl Settings {
    /// Starts the clock.
    pub(crate) fn budget(&self) -> Budget {
        self.cancel
            .0
            .limited_to(self.timeout.unwrap_or(Duration::MAX))
    }

    pub(crate) fn smt_solver(&self, budget: &Budget) -> Result<graybox_chc::Solver, Error> {
        let path = match &self.smt_solver {
            SmtSolver::Builtin => return Ok(graybox_chc::Solver::builtin()),
            SmtSolver::BuiltinThenPath => None,
            SmtSolver::Program(path) => Some(path.as_path()),
        };
        graybox_chc::Solver::find(path, budget).map_err(Error::invalid)
    }
}

/// What answers the SMT queries of a search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SmtSolver {
    /// Our own. No process is started, and the environment is not read.
    #[default]
    Builtin,
    /// Our own, and for products that defeat it `z3` or `cvc5` from the `PATH`, as on the command line.
    BuiltinThenPath,
    /// Z3 or cvc5, at this path.
    Program(PathBuf),
}

/// Decides systems of constrained Horn clauses. The defaults need no tuning.
///
/// ```
/// # use graybox_api as graybox;
/// use graybox::{Solver, Verdict};
///
/// let solution = Solver::new().solve(
///     "(declare-fun even (Int) Bool)
///      (assert (even 0))
///      (assert (forall ((x Int)) (=> (even x) (even (+ x 2)))))
///      (assert (not (even 7)))",
/// )?;
/// assert_eq!(solution.verdict(), Verdict::Safe);
/// assert!(solution.model().is_some_and(|model| model.starts_with("(define-fun even")));
/// # Ok::<(), graybox::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver(Settings);

impl Solver {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects the random streams. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self(Settings { seed, ..self.0 })
    }

    /// The most cores to use. The default, 0, is all.
    pub fn jobs(self, jobs: usize) -> Self {
        Self(Settings { jobs, ..self.0 })
    }

    /// Ends each run after this long, as [`Verdict::Unknown`]. By default there is no limit, and a run may never end.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(Settings {
            timeout: Some(timeout),
            ..self.0
        })
    }

    /// Lets `cancel` end the runs, as [`Verdict::Unknown`].
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self(Settings {
            cancel: cancel.clone(),
            ..self.0
        })
    }

    /// What answers the SMT queries.
    pub fn smt_solver(self, smt_solver: SmtSolver) -> Self {
        Self(Settings {
            smt_solver,
            ..self.0
        })
    }

    /// Answers the first question in `text`: SMT-LIB HORN, Z3's rules and queries, or a SyGuS invariant problem.
    ///
    /// # Errors
    /// [`Error::Read`] for text that is empty, malformed, ill-sorted or not Horn; [`Error::Invalid`] for an
    /// [`SmtSolver::Program`] that cannot be run.
    pub fn solve(&self, text: &str) -> Result<Solution, Error> {
        let text = text.trim_start_matches('\u{feff}');
        let session = Session::new(self);
        if Reader::new(text.as_bytes()).next().is_none() {
            return Err(unreadable(InputError::empty()));
        }
        let question = graybox_chc::read(text, &session.budget).map_err(unreadable)?;
        let outcome = session.decide(&question, &Progress::default(), &session.budget)?;
        Ok(session.solution(&question, &outcome))
    }
}

/// One run of a [`Solver`], over any number of questions. Every client solves through it.
pub struct Session {
    settings: Settings,
    /// For all questions together.
    pub(crate) budget: Budget,
    pub(crate) without: Vec<Part>,
    /// It is looked for only once there is something to ask it.
    pub(crate) smt_solver: OnceLock<Result<graybox_chc::Solver, Error>>,
}

impl Session {
    /// Starts the clock.
    pub fn new(solver: &Solver) -> Self {
        Self {
            settings: solver.0.clone(),
            budget: solver.0.budget(),
            without: Vec::new(),
            smt_solver: OnceLock::new(),
        }
    }

    /// `budget` is the session's, or one that ends sooner.
    pub(crate) fn decide(
        &self,
        question: &Question,
        progress: &Progress,
        budget: &Budget,
    ) -> Result<Outcome, Error> {
        let budget = budget.limited_to(question.limits.time.unwrap_or(Duration::MAX));
        if let Some(reason) = &question.obstacle {
            return Ok(Outcome::stopped(StopReason::Unsupported(reason.clone())));
        }
        if budget.is_spent() {
            return Ok(Outcome::stopped(StopReason::OutOfTime));
        }
        let options = Options {
            seed: self.settings.seed,
            jobs: self.settings.jobs,
            without: self.without.clone(),
            progress: progress.clone(),
            work: question
                .limits
                .resources
                .map(|resources| resources / RESOURCES_PER_WORK),
        };
        let smt_solver = self
            .smt_solver
            .get_or_init(|| self.settings.smt_solver(&self.budget));
        let smt_solver = smt_solver.as_ref().map_err(Error::clone)?;
        Ok(graybox_chc::solve(
            &question.system,
            &options,
            smt_solver,
            &budget,
        ))
    }

    pub(crate) fn solution(&self, question: &Question, outcome: &Outcome) -> Solution {
        let mut report = outcome.report(question);
        if let Report::Unknown(reason) = &mut report
            && self.budget.is_cancelled()
        {
            *reason = CANCELLED.into();
        }
        Solution {
            report,
            dialect: question.dialect,
        }
    }
}

fn unreadable(InputError { at, message }: InputError) -> Error {
    Error::Read {
        line: u32::try_from(at.line).ok(),
        cause: message,
        help: None,
        remedies: Vec::new(),
    }
}

/// Whether Horn clauses have a model. It displays as in JSON: `safe`, `unsafe` or `unknown`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// They have one, so no query can be reached.
    Safe,
    /// They derive false.
    Unsafe,
    /// Neither was shown.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Safe => "safe",
            Self::Unsafe => "unsafe",
            Self::Unknown => "unknown",
        })
    }
}

/// A verdict with its certificate, which has been checked against the clauses as they were given. It displays as
/// `graybox solve --model --derivation` prints it.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) report: Report,
    pub(crate) dialect: Dialect,
}

impl Solution {
    /// The answer, whatever the dialect of the question calls it.
    pub fn verdict(&self) -> Verdict {
        match self.report {
            Report::Safe(_) => Verdict::Safe,
            Report::Unsafe(_) => Verdict::Unsafe,
            Report::Unknown(_) => Verdict::Unknown,
        }
    }

    /// If safe: one `define-fun` for each predicate, a line each.
    pub fn model(&self) -> Option<String> {
        if let Report::Safe(model) = &self.report {
            Some(model.join("\n"))
        } else {
            None
        }
    }

    /// If unsafe: the steps that derive false, as an S-expression.
    pub fn derivation(&self) -> Option<String> {
        (self.verdict() == Verdict::Unsafe).then(|| self.report.certificate(self.dialect))
    }

    /// If unknown: why.
    pub fn reason(&self) -> Option<&str> {
        if let Report::Unknown(reason) = &self.report {
            Some(reason)
        } else {
            None
        }
    }

    /// The outside SMT solver whose `unsat` was believed in checking the certificate, if one was. With
    /// [`SmtSolver::Builtin`] there never is.
    pub fn outside_solver(&self) -> Option<&str> {
        self.report.outside_solver()
    }

    /// The report of `graybox solve --format json`, on one line.
    pub fn to_json(&self) -> String {
        self.report.to_json()
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report.verdict_line(self.dialect))?;
        if let Some(caveat) = self.report.caveat() {
            writeln!(f, "; {caveat}")?;
        }
        f.write_str(&self.report.certificate(self.dialect))
    }
}
