//! What a run reports. Inputs are written as OCaml calls, such as `main 3 (-1)`.

use graybox_check::{Checked, Refutation};

use crate::Range;

/// The result of [`fill`](crate::fill).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// What was found.
    pub verdict: Verdict,
    /// What looks like a mistake in the sketch.
    pub warnings: Vec<Warning>,
    /// The work done.
    pub stats: Stats,
}

/// What looks like a mistake in a sketch. The message goes after the sketch's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Warning {
    #[error("has no hole, so it is only checked")]
    NoHole,
    #[error("asserts nothing, and the result of `main` is ignored")]
    NoAssertion,
}

/// What is known of a sketch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No run of the completed program fails, with these integers. Termination is only tested.
    Proved(Completion, Integers, Checked),
    /// The completed program passed its tests.
    Tested(Completion, Unproved),
    /// No choice of answers passes all of these inputs, and none of them can be left out.
    Impossible(Vec<Blocked>, Refutation),
    /// Nothing was shown.
    Unknown(Unknown),
}

/// A sketch with its holes filled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// A line of OCaml for each hole.
    pub definitions: String,
    /// The definitions, then the sketch as it was written.
    pub program: String,
    /// The inputs that it passed.
    pub coverage: Coverage,
}

/// The inputs of a passed test.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// A range for each input, within which every combination was run. `None` if there is no such box.
    pub complete: Option<Vec<Range>>,
    /// For each input, the range of its values in the runs that returned. Empty if `main` takes data.
    pub extent: Vec<Range>,
    /// The runs that returned.
    pub passed: usize,
    /// The runs that show nothing: they took too long through no fault of the oracles or, on inputs beyond
    /// the complete ranges that nobody asked for, failed after an overflow.
    pub set_aside: Sample,
    /// The inputs on which it does not return, and no answers were found that pass.
    pub endless: Sample,
}

/// Some of the inputs of a test.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sample {
    /// How many there are.
    pub count: usize,
    /// The smallest few.
    pub first: Vec<String>,
    /// As [`Coverage::extent`].
    pub extent: Vec<Range>,
}

/// Why a tested program is not proved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Unproved {
    #[error(
        "it does not return on {0}, where every choice of answers that was tried fails or runs for ever"
    )]
    Endless(Sample),
    #[error("the program has no Horn clauses: {0}")]
    Untranslatable(&'static str),
    #[error("the Horn solver did not decide it ({0})")]
    Undecided(String),
    #[error("`{0}` fails, outside the given ranges")]
    FailsOutside(String),
    #[error("`{0}` fails after an overflow")]
    Overflows(String),
    #[error("with unbounded integers some run fails, but none that can be run here")]
    NotReproduced,
    #[error("the time ran out first")]
    Stopped,
}

/// An input of an impossible sketch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocked {
    /// The call of `main`.
    pub input: String,
    /// How many failing runs of it the argument rests on; none if that is about the answers of integer holes.
    pub runs: usize,
    /// The first few: the calls of holes with their answers, such as `oracle 0 = true`, and what the run does.
    pub examples: Vec<(Vec<String>, String)>,
    /// Whether arithmetic wrapped round in any of those runs.
    pub wrapped: bool,
}

/// Why a search ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Unknown {
    #[error("the time ran out")]
    Stopped,
    #[error("no small formulas were found that pass; the last ones failed on `{0}`")]
    NoFormula(String),
    #[error("no formulas were found under which `{0}` passes and returns")]
    NoReturn(String),
    #[error("no run returned, whatever the oracles answered")]
    NothingReturns,
}

/// The work done. Unless the budget cut in, it does not depend on the number of threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// Candidates that were tested.
    pub rounds: usize,
    /// Networks trained.
    pub trainings: usize,
    /// Calls of the Horn solver.
    pub proofs: usize,
    /// Runs of the sketch.
    pub runs: u64,
}

/// The integers that a proof is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integers {
    /// Mathematical ones.
    Unbounded,
    /// Mathematical ones, but the inputs lie between `min_int` and `max_int`.
    BoundedInputs,
    /// OCaml's, which wrap round.
    Wrapping,
}
