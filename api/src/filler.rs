//! Completing programs with holes.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use graybox_oracle::{Options, Outcome, Range, SourceError, Verdict};

use crate::solver::{CANCELLED, Settings};
use crate::{Cancel, Error, SmtSolver};

/// Fills the holes of OCaml sketches: functions whose names start with `oracle`. The defaults need no tuning.
///
/// ```
/// # use graybox_api as graybox;
/// use graybox::{Filler, Status};
///
/// let filling = Filler::new().fill("let main x = assert ((if oracle x then x else -x) >= 0)")?;
/// assert_eq!(filling.status(), Status::Proved);
/// assert!(filling.definitions().is_some_and(|text| text.starts_with("let oracle")));
/// # Ok::<(), graybox::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Filler {
    settings: Settings,
    ranges: Vec<RangeInclusive<i64>>,
    spec: Option<String>,
}

impl Filler {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects the random streams. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// The most cores to use. The default, 0, is all.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.settings.jobs = jobs;
        self
    }

    /// Ends each run after this long, with a tested program if there is one. By default there is no limit.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = Some(timeout);
        self
    }

    /// Lets `cancel` end the runs, as a timeout does.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.settings.cancel = cancel.clone();
        self
    }

    /// What answers the SMT queries of the proof.
    pub fn smt_solver(mut self, smt_solver: SmtSolver) -> Self {
        self.settings.smt_solver = smt_solver;
        self
    }

    /// The integers to test. Give it once for all that `main` takes, or once for each. By default they are small ones,
    /// and those around the program's constants.
    pub fn range(mut self, range: RangeInclusive<i64>) -> Self {
        self.ranges.push(range);
        self
    }

    /// The text of a NeuGuS `.spec` file, which gives the ranges unless [`Self::range`] does.
    pub fn spec(mut self, text: impl Into<String>) -> Self {
        self.spec = Some(text.into());
        self
    }

    /// The smallest definitions found under which no assertion of `sketch` fails.
    ///
    /// # Errors
    /// [`Error::Read`] for a sketch or a spec that cannot be used; [`Error::Invalid`] for ranges that are empty, pass
    /// 63 bits or do not fit `main`, and for an [`SmtSolver::Program`] that cannot be run.
    pub fn fill(&self, sketch: &str) -> Result<Filling, Error> {
        self.fill_with_progress(sketch, |_| {})
    }

    /// [`Self::fill`], showing `progress` each candidate's definitions before they are tested.
    ///
    /// # Errors
    /// As [`Self::fill`].
    pub fn fill_with_progress(
        &self,
        sketch: &str,
        progress: impl FnMut(&str) + Send,
    ) -> Result<Filling, Error> {
        let sketch = sketch.trim_start_matches('\u{feff}');
        let unreadable = |text: &str, prefix: &str, SourceError { span, message }| Error::Read {
            line: u32::try_from(
                text.bytes()
                    .take(span.start)
                    .filter(|&byte| byte == b'\n')
                    .count()
                    + 1,
            )
            .ok(),
            cause: format!("{prefix}{message}"),
            help: None,
            remedies: Vec::new(),
        };
        self.run(sketch, progress)?
            .map_err(|refusal| match refusal {
                graybox_oracle::Error::Sketch(error) => unreadable(sketch, "", error),
                graybox_oracle::Error::Spec(error) => unreadable(
                    self.spec.as_deref().unwrap_or_default(),
                    "in the spec, ",
                    error,
                ),
                graybox_oracle::Error::Ranges { given, integers } => Error::invalid(format_args!(
                    "{given} ranges are given, but `main` takes {integers} integer(s)"
                )),
            })
    }

    /// The outer error is in the settings. The inner one keeps the place at fault, for the command line to underline.
    pub(crate) fn run(
        &self,
        sketch: &str,
        mut progress: impl FnMut(&str) + Send,
    ) -> Result<Result<Filling, graybox_oracle::Error>, Error> {
        let range = |range: &RangeInclusive<i64>| Range::new(*range.start(), *range.end());
        let options = Options {
            seed: self.settings.seed,
            jobs: self.settings.jobs,
            ranges: self
                .ranges
                .iter()
                .map(range)
                .collect::<Result<_, _>>()
                .map_err(Error::invalid)?,
            spec: self.spec.clone(),
        };
        let budget = self.settings.budget();
        let smt_solver = self.settings.smt_solver(&budget)?;
        let outcome = graybox_oracle::fill(sketch, &options, &smt_solver, &budget, &mut progress);
        Ok(outcome.map(|outcome| Filling {
            outcome,
            was_cancelled: budget.is_cancelled(),
        }))
    }
}

/// What is known of a sketch. It displays as in JSON: `proved`, `tested`, `impossible` or `unknown`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// No run of the completed program fails, for any input. Termination is only tested.
    Proved,
    /// The completed program passed its tests.
    Tested,
    /// No choice of answers passes.
    Impossible,
    /// Nothing was shown.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Tested => "tested",
            Self::Impossible => "impossible",
            Self::Unknown => "unknown",
        })
    }
}

/// The result of [`Filler::fill`]. It displays as `graybox fill` prints it: the program, or why there can be none.
#[derive(Clone, Debug)]
pub struct Filling {
    pub(crate) outcome: Outcome,
    was_cancelled: bool,
}

impl Filling {
    /// That of a run that ended before it had its sketch.
    #[cfg(feature = "commands")]
    pub(crate) fn stopped() -> Self {
        let verdict = Verdict::Unknown(graybox_oracle::Unknown::Stopped);
        Self {
            outcome: Outcome {
                verdict,
                warnings: Vec::new(),
                stats: Default::default(),
            },
            was_cancelled: false,
        }
    }

    /// How far it got.
    pub fn status(&self) -> Status {
        match self.outcome.verdict {
            Verdict::Proved(..) => Status::Proved,
            Verdict::Tested(..) => Status::Tested,
            Verdict::Impossible(..) => Status::Impossible,
            Verdict::Unknown(..) => Status::Unknown,
        }
    }

    /// If proved or tested: a line of OCaml for each hole.
    pub fn definitions(&self) -> Option<&str> {
        self.outcome
            .completion()
            .map(|completion| completion.definitions.as_str())
    }

    /// If proved or tested: the definitions, then the sketch as it was written.
    pub fn program(&self) -> Option<&str> {
        self.outcome
            .completion()
            .map(|completion| completion.program.as_str())
    }

    /// Unless proved: why not.
    pub fn reason(&self) -> Option<String> {
        if self.was_cancelled && self.status() == Status::Unknown {
            return Some(CANCELLED.into());
        }
        self.outcome.reason()
    }

    /// Lines that say what the status means here: which inputs were tested, and how integers were taken in the proof.
    pub fn notes(&self) -> Vec<String> {
        self.outcome.notes()
    }

    /// The outside SMT solver whose `unsat` the status rests on, if one was believed. With [`SmtSolver::Builtin`]
    /// there never is.
    pub fn outside_solver(&self) -> Option<&str> {
        self.outcome.outside_solver()
    }

    /// What looks like a mistake in the sketch.
    pub fn warnings(&self) -> Vec<String> {
        self.outcome
            .warnings
            .iter()
            .map(|warning| format!("the sketch {warning}"))
            .collect()
    }

    /// The report of `graybox fill --format json`, on one line.
    pub fn to_json(&self) -> String {
        self.outcome.json().to_string()
    }
}

impl fmt::Display for Filling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.outcome.text())
    }
}
