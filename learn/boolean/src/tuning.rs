//! The tuned numbers of the default search. Sizes and prices are in units of [`Size`]: a test on one column takes
//! about 24, and a line in two columns about 36.

use graybox_core::Size;

// Prices

/// Of a wrong row while a formula takes shape: a test must mend four or so to earn its place.
pub(crate) const LENIENT_PRICE: f64 = 8.0;
/// Of a wrong row in a finished formula: more than any cube that mends it.
pub(crate) const STRICT_PRICE: f64 = 4096.0;
/// Of all rows together in a first draft. Fresh from the network each boundary is a little off, and only a test that
/// mends more than that, about one row in 200, is structure.
pub(crate) const DRAFT_PRICE: f64 = 8000.0;
/// Turns scale their drafts' prices by these in rotation, for variety.
pub(crate) const PRICE_FACTORS: [f64; 6] = [1.0, 1.0, 0.5, 2.0, 1.0, 4.0];
/// The least price of a wrong row when a cube is added: a cube of two tests may be added for one row.
pub(crate) const NEW_CUBE_PRICE: f64 = 64.0;
/// Of a wrong row that a tree will have to mend: about the size of the tests that single out one point.
pub(crate) const EXCEPTION_PRICE: f64 = 100.0;
/// Of a soft example of weight 1: about one comparison.
pub(crate) const SOFT_PRICE: f64 = 32.0;
/// Of a bit that names the mistakes under an automatic tolerance. A test on one column has size 24 and takes about
/// ten bits to pick from its rivals. A price below their ratio gives shorter rules, as accurate on unseen rows.
pub(crate) const BIT_PRICE: f64 = 1.45;
/// Of a fitted ratio between columns under an automatic tolerance, beside its size: it is free to follow the noise,
/// and a slanted line would otherwise cut the corner that two plain tests describe.
pub(crate) const SLOPE_PRICE: f64 = 6.0;
/// Under an automatic tolerance, a class with less than this share of the rows is rare. A mistake on the other class
/// then costs less, so that the rule does not give the rare one up.
pub(crate) const RARE_SHARE: f64 = 0.1;

// The shape penalty, which ranks exact formulas beside their size

/// It applies in full from this many rows on, since few rows do not show the shape of a boundary.
pub(crate) const DENSE_ROWS: f64 = 2000.0;
/// For each test: of two formulas of about one size, that with fewer tests is the likelier rule.
pub(crate) const TEST_PENALTY: f64 = 14.0;
/// More for a test that decides one row. One with [`FIRM_SUPPORT`] gets half.
pub(crate) const EXCEPTION_PENALTY: f64 = 30.0;

// Work

/// The rows that the first turn with a network may visit while it refines. Each pass adds as much again, so a turn
/// with the wrong kind of input costs little.
pub(crate) const WORK: u64 = 5_000_000;
/// The passes after which a turn's work and networks grow no more.
pub(crate) const GROWING_PASSES: usize = 8;
/// The same under an automatic tolerance, where more of either mostly fits noise.
pub(crate) const GROWING_PASSES_WITH_NOISE: usize = 1;
/// The size at which the first turns stop adding tests.
pub(crate) const FIRST_SIZE_LIMIT: Size = 400;
/// How much that limit grows with each pass.
pub(crate) const SIZE_LIMIT_GROWTH: Size = 150;
/// How far a turn may grow past the best formula, in the hope of shrinking again.
pub(crate) const OVERSHOOT: Size = 96;
/// A cover whose score at the lenient price is this many times the limit is not worth patching.
pub(crate) const GIVE_UP_FACTOR: f64 = 1.5;

// Stopping

/// When a search ends at the latest.
pub(crate) struct Limits {
    pub(crate) passes: usize,
    /// The most turns without a gain.
    pub(crate) patience: usize,
}

/// For loops that call the learner again and again.
pub(crate) const QUICK_EFFORT: Limits = Limits {
    passes: 7,
    patience: 2,
};
/// By default.
pub(crate) const FULL_EFFORT: Limits = Limits {
    passes: 20,
    patience: 16,
};
/// A test that decides fewer rows may be a patch on a wrong formula.
pub(crate) const FIRM_SUPPORT: u32 = 10;
/// The turns without a gain that the search waits for each test that may be a patch.
pub(crate) const TURNS_PER_PATCH: usize = 5;
/// And for each curve or steep line among other tests: a curve may stand in for two lines, and lines for a curve.
pub(crate) const TURNS_PER_CURVE: usize = 2;
/// A line or a curve with a larger coefficient is steep. A steep curve counts twice.
pub(crate) const STEEP: i64 = 9;
/// The turns that it waits for a formula that makes or may make mistakes, unless that is within its tolerance and has
/// no more than [`PLAIN_SIZE`].
pub(crate) const TURNS_WITH_MISTAKES: usize = 6;
/// That of a test on one column.
pub(crate) const PLAIN_SIZE: Size = 30;
/// A gain lowers the best rank by at least this much.
pub(crate) const LEAST_GAIN: f64 = 8.0;
/// And by this share of it.
pub(crate) const LEAST_GAIN_SHARE: f64 = 0.02;
/// While only trees fit, a cover with less than this share of the leader's rank is a gain too.
pub(crate) const NEARER_MISS: f64 = 0.9;
/// The tests of this many solutions are offered to later turns.
pub(crate) const ELITE: usize = 4;

// Networks

/// The size of a training.
pub(crate) struct NetworkSize {
    pub(crate) first_width: usize,
    pub(crate) steps: u32,
}

/// For each pass from the first with a network; the last repeats. Most problems need only the small ones.
pub(crate) const NETWORKS: [NetworkSize; 5] = [
    NetworkSize {
        first_width: 12,
        steps: 640,
    },
    NetworkSize {
        first_width: 12,
        steps: 800,
    },
    NetworkSize {
        first_width: 16,
        steps: 1000,
    },
    NetworkSize {
        first_width: 24,
        steps: 1200,
    },
    NetworkSize {
        first_width: 32,
        steps: 1600,
    },
];
/// The second hidden layer only has to combine a few boundaries.
pub(crate) const SECOND_WIDTH: usize = 8;
/// The first width of a network that reads products. A wider one pieces a curve together from many.
pub(crate) const CURVED_WIDTH: usize = 8;
/// Adam's rate. Inputs are standardised, so one rate serves all data.
pub(crate) const RATE: f32 = 0.1;
/// What scales the rate in each stage of a training. The last take smaller steps, so that the weights come to rest.
pub(crate) const STAGE_RATES: [f32; 8] = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.5, 0.2];
/// The rows of one step: two tiles of the kernels.
pub(crate) const BATCH: usize = 128;
/// With more inputs a network is wide. Its inputs are not whitened, which would smear a sparse boundary over them all.
pub(crate) const DENSE_INPUTS: usize = 24;
/// Among so many inputs, a weight with less than this share of the strongest effect is noise.
pub(crate) const FAINT_EFFECT: f64 = 0.15;

/// The L1 penalty on the first layer: the more inputs there are, the fewer a boundary is likely to use.
pub(crate) fn first_layer_penalty(inputs: usize) -> f32 {
    match inputs {
        ..=8 => 0.0,
        9..=DENSE_INPUTS => 1e-4,
        _ => 1e-3,
    }
}

/// The L1 penalty on the weights out of the first layer, which silences the units that are not needed.
pub(crate) const SECOND_LAYER_PENALTY: f32 = 1e-4;
/// The most products, and the most flags, categories and classes of remainders, that a network reads.
pub(crate) const DERIVED_INPUTS: usize = 48;
/// Each unit is read twice: loosely, for the small ratio that it probably stands for, and closely. These are the
/// sines of the angles allowed.
pub(crate) const READINGS: [f64; 2] = [0.05, 0.012];
/// A unit with less than this share of the highest priority does nothing.
pub(crate) const IDLE_PRIORITY: f32 = 0.02;
/// A unit's constant comes from this many of the rows that the network is least sure of.
pub(crate) const BORDER_ROWS: usize = 384;

// Other proposers

/// A category's most frequent values get a test each: this many.
pub(crate) const SINGLE_VALUES: usize = 24;
/// About how many cuts along single columns a turn starts from.
pub(crate) const COLUMN_CUTS: usize = 256;
/// Equations and congruences are sought among at most this many terms, since their work is cubic.
pub(crate) const EQUATION_TERMS: usize = 40;
/// An equation is fitted to at most this many rows.
pub(crate) const FITTED_ROWS: usize = 4096;
/// The largest modulus of a fitted congruence.
pub(crate) const FITTED_MODULUS: i64 = 1000;
/// The odds against a congruence holding by chance must have this many bits.
pub(crate) const SURPRISE_BITS: usize = 12;
/// Congruences are also fitted to this many small parts of a class, one of which may be free of stray rows.
pub(crate) const CLASS_PARTS: usize = 8;

/// How much is looked at to find telling remainders.
#[derive(Clone, Copy)]
pub(crate) struct RemainderScan {
    pub(crate) rows: usize,
    /// Sums and differences are formed among this many columns.
    pub(crate) paired_columns: usize,
}

/// Every run pays for the first scan, so it is small.
pub(crate) const FIRST_SCAN: RemainderScan = RemainderScan {
    rows: 768,
    paired_columns: 3,
};
/// Those after a first formula has failed to convince.
pub(crate) const LATER_SCAN: RemainderScan = RemainderScan {
    rows: 6000,
    paired_columns: 10,
};
/// The remainders that a scan proposes.
pub(crate) const KEPT_REMAINDERS: usize = 3;
/// Among so few rows no remainder is telling, and parity is the likeliest.
pub(crate) const FEW_ROWS: usize = 64;
/// The most sums of two columns.
pub(crate) const SHORT_SUMS: usize = 2000;
/// The most values of those sums over all rows, which are all kept in memory.
pub(crate) const SHORT_SUM_VALUES: usize = 1 << 20;
/// This many of the sums, those that split the labels best, get cuts. The rest wait for the refiner to ask.
pub(crate) const CUT_SUMS: usize = 16;
/// The cuts along each of them.
pub(crate) const SUM_QUANTILES: usize = 7;
/// Trees with more splits are not worth shrinking as covers.
pub(crate) const SHRUNK_SPLITS: usize = 200;

// The refiner

/// The most rounds of refitting every test of a cover.
pub(crate) const REFIT_PASSES: usize = 8;
/// With more terms to choose from, a boundary is refitted on its own and [`NEW_TERMS`] others.
pub(crate) const ALL_TERMS: usize = 16;
/// Those that are most promising.
pub(crate) const NEW_TERMS: usize = 3;
/// The terms that move a sum least are tried for removal: this many.
pub(crate) const NARROWED_TERMS: usize = 8;
/// Terms are exchanged only in comparisons of up to this many, since that takes many refits.
pub(crate) const EXCHANGE_TERMS: usize = 5;
/// And only in tables of up to this many rows.
pub(crate) const EXCHANGE_ROWS: usize = 2000;
/// The most exchanges in a row.
pub(crate) const EXCHANGE_STEPS: usize = 3;
/// A new cube is built from this many of the latest directions.
pub(crate) const SEED_DIRECTIONS: usize = 48;
/// How many of the cubes that admit wrong rows get a further test, the worst first.
pub(crate) const CUBES_TRIED: usize = 2;
/// Removals are tried in the order of their damage: this many with refitting alone.
pub(crate) const REFITTED_REMOVALS: usize = 6;
/// And this many with new tests.
pub(crate) const REGROWN_REMOVALS: usize = 3;
/// Among more cubes the pairs to merge are too many to try, and among more tests the ones to keep.
pub(crate) const MERGE_CHOICES: usize = 6;

// Large problems

/// Problems with up to this many examples are taken whole.
pub(crate) const WHOLE: usize = 12_000;
/// The examples in the first sample of a larger one.
pub(crate) const FIRST_SAMPLE: usize = 6000;
/// The first sample is topped up to this many rows of the rarer class.
pub(crate) const RARE_ROWS: usize = 500;
/// The mistakes that join a sample at a time.
pub(crate) const ADDED_MISTAKES: usize = 1500;
/// The most samples.
pub(crate) const SAMPLES: usize = 24;
/// The most of them that get a search from the start.
pub(crate) const FRESH_SEARCHES: usize = 4;
/// Weights that add up to more than this, and to more than the rows, are amounts rather than counts of evidence.
pub(crate) const COUNTED_WEIGHT: f64 = 1000.0;
