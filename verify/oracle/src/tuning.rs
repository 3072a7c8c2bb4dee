//! The constants that were chosen by trial. Work is counted in the machine's steps, of a few nanoseconds each.

use std::ops::Range;

use graybox_smt::Work;

/// How far a survey goes.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) runs: usize,
    /// The steps of one run, and of all.
    pub(crate) steps: u64,
    pub(crate) work: u64,
    /// The most choices in a run.
    pub(crate) depth: usize,
    /// Whether it goes on after a run has passed.
    pub(crate) is_thorough: bool,
}

// Runs

/// The most steps of any run, and of one that is made on the off chance.
pub(crate) const MAX_STEPS: u64 = 6_000_000;
pub(crate) const BRIEF_STEPS: u64 = 100_000;

// Inputs

/// The default radius within which every combination is run, by the number of integer inputs.
pub(crate) const DENSE_RADIUS: [i64; 9] = [0, 400, 50, 16, 6, 3, 2, 1, 1];
/// The most combinations that are all run. Larger ranges are sampled.
pub(crate) const MAX_DENSE: u128 = 1 << 18;
/// Data with more integers is only sampled: most of a box would be the same few short values.
pub(crate) const MAX_DENSE_WITH_DATA: usize = 4;
/// The radii of the integers in sampled data. Small ones make elements repeat.
pub(crate) const DATA_RADII: [i64; 3] = [1, 3, 10];
/// How far default samples reach, and how many there are of each kind.
pub(crate) const SAMPLE_RADIUS: i64 = 400;
pub(crate) const SAMPLES: usize = 2000;

// Testing

/// The steps for each tier of the default inputs, and for each of the user's ranges.
pub(crate) const DEFAULT_WORK: u64 = 25_000_000;
pub(crate) const REQUESTED_WORK: u64 = 400_000_000;
/// Once a run has failed, the steps spent on finding failures of other kinds.
pub(crate) const WORK_AFTER_FAILURE: u64 = 1_000_000;
/// After so many runs were cut short, a run may only take a few times as long as the longest that returned.
pub(crate) const PATIENT_RUNS: usize = 2;
/// The look for answers that pass an input on which a candidate overflows.
pub(crate) const BRIEF_SURVEY: Reach = Reach {
    runs: 64,
    steps: 2000,
    work: 20_000,
    depth: 16,
    is_thorough: false,
};
/// The look for answers that pass an input on which a candidate does not return.
pub(crate) const ENDLESS_SURVEY: Reach = Reach {
    runs: 1 << 13,
    steps: BRIEF_STEPS,
    work: 4_000_000,
    depth: usize::MAX,
    is_thorough: false,
};
/// That look must cover as many choices as the input's size, the program's largest constant and this.
pub(crate) const ENDLESS_MARGIN: usize = 6;
/// A larger constant is not taken for a number of turns.
pub(crate) const CONSTANT_REACH: i64 = 128;

// Boolean holes

/// The inputs that reach a hole and are explored before the first candidate, and the steps for finding them.
pub(crate) const SEED_INPUTS: usize = 40;
pub(crate) const SEED_WORK: u64 = 4_000_000;
/// The rounds of a search, and those in a row that fall at an input that no run has passed.
pub(crate) const MAX_ROUNDS: usize = 120;
pub(crate) const MAX_FUTILE_ROUNDS: usize = 4;
/// The rounds spent on making an answer smaller, and on making it hold where the user may not care.
pub(crate) const SHRINK_ROUNDS: usize = 8;
pub(crate) const EXTENSION_ROUNDS: usize = 12;
/// An answer with more tests for one hole is worth a thorough training.
pub(crate) const PLAIN_TESTS: usize = 4;
/// The refuting inputs that are studied in a round.
pub(crate) const STUDIED: usize = 12;
/// One training in so many starts without presuming that the answers which all passing runs share are right.
pub(crate) const DOUBTING_PERIOD: usize = 4;
/// The most calls of the learner.
pub(crate) const MAX_TRAININGS: usize = 40;

// Exploring the answers of one input

/// The most calls that are recorded of a run that does not return.
pub(crate) const MAX_RUNAWAY_CALLS: usize = 4096;
/// The most steps for one tree.
pub(crate) const TREE_WORK: u64 = 20_000_000;
/// The runs that go on after a passing one is found near a candidate's, in case there are others.
pub(crate) const RUNS_AFTER_PASS: usize = 12;
/// The runs spent on showing that one input of several is to blame alone.
pub(crate) const UNAIDED_RUNS: usize = 512;
/// The runs spent on the smallest input that no run has passed yet.
pub(crate) const EXHAUSTIVE_RUNS: usize = 1 << 15;

// Combinations of single tests

/// The most constants that are taken from a program, and the most factors and moduli among them.
pub(crate) const MAX_CONSTANTS: usize = 24;
pub(crate) const MAX_FACTORS: usize = 4;
/// A hole with more integer arguments gets only sums of one and two.
pub(crate) const RICH_ARITY: usize = 5;
/// The most forced and advised answers that are looked at. Runs decide in the end.
pub(crate) const JUDGED_FORCED: usize = 2000;
pub(crate) const JUDGED_ADVICE: usize = 100;
/// The most formulas on one hole's shortlist.
pub(crate) const MAX_ENTRIES: usize = 1500;
/// The program's constants whose sums and differences may be bounds.
pub(crate) const PAIRED_CONSTANTS: usize = 6;
/// What it costs to go against all the advice for one answer, in units of size.
pub(crate) const DISAGREEMENT: usize = 40;
/// The steps for one search, for each of the first few holes, and the most that one combination counts for
/// until the learner takes over.
pub(crate) const GUESS_WORK: u64 = 4_000_000;
pub(crate) const MAX_CHARGE: u64 = GUESS_WORK / 16;
/// The steps that a passing run is taken to have where none is known, until the learner takes over.
pub(crate) const UNKNOWN_PASS_STEPS: u64 = 2000;

// Examples for the learner

/// The inputs explored for a network's sake, which needs points all over, not just small ones.
pub(crate) const SPREAD_INPUTS: usize = 200;
pub(crate) const SPREAD_WORK: u64 = 10_000_000;
/// The highest degree of the learner's products, where the program has such.
pub(crate) const MAX_DEGREE: u32 = 4;
/// Of a run that does not return, only the first calls are presumed to hold a wrong answer. Where that contradicts
/// the other examples, their number grows by this factor, up to a multiple that takes in all recorded calls.
pub(crate) const HORIZON_GROWTH: usize = 4;
pub(crate) const MAX_PATIENCE: usize = 256;
/// A formula with more tests is a table of the inputs, not a condition.
pub(crate) const MAX_TESTS: usize = 32;
/// The weight of all soft examples together; one is worth about one comparison.
pub(crate) const ADVICE_WEIGHT: f32 = 4.0;
pub(crate) const MAX_ADVICE: usize = 2000;

// Integer holes

/// The sets of terms that get a search for the Boolean holes, and the first few, which may call the learner.
pub(crate) const MAX_ATTEMPTS: usize = 48;
pub(crate) const TRAINED_ATTEMPTS: usize = 6;
/// The smallest inputs that screen terms from the start, those whose demands are solved together, and the others
/// from all over whose demands only fill the table.
pub(crate) const FIRST_WITNESSES: usize = 16;
pub(crate) const JOINT_WITNESSES: usize = 40;
pub(crate) const SPREAD_WITNESSES: usize = 160;
/// Those of the last that screen terms and are solved together too.
pub(crate) const FAR_WITNESSES: usize = 8;
/// A dearer term for determined values must compete with the learner's.
pub(crate) const PLAIN_COST: usize = 9;
/// The look for answers of the Boolean holes under which terms pass a witness.
pub(crate) const SCREEN_REACH: Reach = Reach {
    runs: 128,
    steps: 0,
    work: 50_000,
    depth: 48,
    is_thorough: true,
};
pub(crate) const TINY_INPUT: u64 = 3;
/// The terms for each hole and the steps for trying them: before anything is solved, and after.
pub(crate) const SHALLOW_TERMS: usize = 300;
pub(crate) const SHALLOW_WORK: u64 = 1_500_000;
pub(crate) const DEEP_TERMS: usize = 6000;
pub(crate) const DEEP_WORK: u64 = 10_000_000;
/// The cost of the largest terms that are enumerated, and the program's constants in them.
pub(crate) const MAX_TERM_COST: usize = 9;
pub(crate) const TERM_CONSTANTS: usize = 8;
/// The evaluator's work for one input's demands, and for a table; and the SMT solver's for a table.
pub(crate) const DEMAND_WORK: usize = 30_000;
pub(crate) const TABLE_WORK: usize = 1_000_000;
pub(crate) const TABLE_SOLVER_WORK: u64 = 300_000;
/// Recursion that depends on answers is followed for twice the input's size plus the start of this, up to its end.
pub(crate) const DEMAND_GUARDS: Range<usize> = 8..48;
/// An input with more calls whose answers are open says too little about each.
pub(crate) const MAX_OPEN_CALLS: usize = 100;
pub(crate) const MAX_CONGRUENCES: usize = 1000;
/// The most terms of a polynomial whose coefficients are solved for.
pub(crate) const MAX_MONOMIALS: usize = 21;
/// The SMT solver's work for one check: of one input, and of several together.
pub(crate) const TABLE_EFFORT: Work = 20_000;
pub(crate) const JOINT_EFFORT: Work = 100_000;

// Proofs

/// The evaluator's work for a whole program, and for one attempt to unroll.
pub(crate) const TRANSLATION_WORK: usize = 2_000_000;
pub(crate) const UNROLLING_WORK: usize = 250_000;
/// A recursion that has assumed so many more things about the inputs is taken to depend on them.
pub(crate) const UNROLLING_GUARDS: usize = 40;
/// With more shapes of arguments, or of one function's results, data is taken to grow without bound.
pub(crate) const MAX_SPECIALISATIONS: usize = 48;
pub(crate) const MAX_EXITS: usize = 8;
/// The Horn solver's work for one proof, in its units of about a microsecond.
pub(crate) const PROOF_WORK: u64 = 700_000;
