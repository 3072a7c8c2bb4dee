//! Every tuned number of the default search. Sizes and prices are in units of [`Size`]: a test on one column takes
//! about 24, and a line in two columns about 36.

use graybox_core::Size;

pub(crate) struct Tuning {
    // Prices
    /// Of a wrong row while a formula takes shape: a test must mend four or so to earn its place.
    pub(crate) lenient_price: f64,
    /// Of a wrong row in a finished formula: more than any cube that mends it.
    pub(crate) strict_price: f64,
    /// Of all rows together in a first draft. Fresh from the network each boundary is a little off, and only a test
    /// that mends more than that, about one row in 200, is structure.
    pub(crate) draft_price: f64,
    /// Turns scale their drafts' prices by these in rotation, for variety.
    pub(crate) price_factors: [f64; 6],
    /// Of a soft example of weight 1: about one comparison.
    pub(crate) soft_price: f64,
    /// Of a bit that names the mistakes under an automatic tolerance. A test on one column has size 24 and takes about
    /// ten bits to pick from its rivals. Less than their ratio gave rules as accurate on unseen rows, and shorter.
    pub(crate) bit_price: f64,
    /// Of a fitted ratio between columns under an automatic tolerance, beside its size: it is free to follow the noise,
    /// and a slanted line would otherwise cut the corner that two plain tests describe.
    pub(crate) slope_price: f64,
    /// Under an automatic tolerance, a class with less than this share of the rows is rare. A mistake on the other
    /// class then costs less, so that the rule does not give the rare one up.
    pub(crate) rare_share: f64,
    /// What ranks exact formulas beside their size, in full from `dense_rows` on.
    pub(crate) suspicion: Suspicion,
    pub(crate) dense_rows: f64,

    // Work and stopping
    /// The rows that the first turn with a network may visit while it refines. Each pass adds as much again, so a
    /// turn with the wrong kind of input costs little.
    pub(crate) work: f64,
    /// The passes after which a turn's work and networks grow no more: without and with an automatic tolerance, under
    /// which more of either mostly fits noise.
    pub(crate) growing_passes: [usize; 2],
    /// The size at which a turn stops adding tests: at first, and more with each pass.
    pub(crate) size_limit: (Size, Size),
    /// How far a turn may grow past the best formula, in the hope of shrinking again.
    pub(crate) overshoot: Size,
    /// A cover whose score at the lenient price is this many times the limit is not worth patching.
    pub(crate) hopeless: f64,
    /// The most passes, for quick and for full effort.
    pub(crate) passes: [usize; 2],
    /// A test that decides fewer rows may be a patch on a wrong formula.
    pub(crate) firm_support: u32,
    /// The turns without a gain that the search waits for each test that may be a patch.
    pub(crate) turns_per_patch: usize,
    /// And for each curve or steep line among other tests: a curve may stand in for two lines, and lines for a curve.
    pub(crate) turns_per_curve: usize,
    /// A line or a curve with a larger coefficient is steep. A steep curve is doubtful twice over.
    pub(crate) steep: i64,
    /// And for a formula that makes or may make mistakes, unless it is within its tolerance and no larger than a test
    /// on one column.
    pub(crate) turns_with_mistakes: usize,
    pub(crate) plain_size: Size,
    /// The most that it waits, for quick and for full effort.
    pub(crate) patience: [usize; 2],
    /// A gain lowers the rank by at least this much, and by this share of it.
    pub(crate) gain: (f64, f64),
    /// The tests of this many solutions are offered to later turns.
    pub(crate) elite: usize,

    // Networks
    /// (first width, second width, steps) for each pass from the first with a network; the last repeats.
    pub(crate) networks: [(usize, usize, u32); 5],
    /// Networks that read products take these first widths in rotation. A wider one pieces a curve together from many.
    pub(crate) curved_widths: [usize; 3],
    /// Adam's rate. Inputs are standardised, so one rate serves all data.
    pub(crate) rate: f32,
    /// The rows of one step: two tiles of the kernels.
    pub(crate) batch: usize,
    /// (from this many inputs, the L1 penalty on them): the more there are, the fewer a boundary is likely to use.
    pub(crate) sparsity: [(usize, f32); 2],
    /// More inputs are not whitened, which would smear a sparse boundary over all of them. Among more, a weight
    /// whose effect is fainter than `faint_effect` of the strongest is noise.
    pub(crate) dense_inputs: usize,
    pub(crate) faint_effect: f64,
    /// The most products, and the most flags, categories and classes of remainders, that a network reads.
    pub(crate) derived_inputs: usize,
    /// Each unit is read twice: loosely, for the small ratio that it probably stands for, and closely. These are
    /// the sines of the angles allowed.
    pub(crate) readings: [f64; 2],
    /// A unit with less than this share of the highest priority does nothing.
    pub(crate) idle_priority: f32,
    /// A unit's constant comes from this many of the rows that the network is least sure of.
    pub(crate) border_rows: usize,

    // Other proposers
    /// A category's most frequent values get a test each.
    pub(crate) single_values: usize,
    /// About how many cuts along single columns a turn starts from.
    pub(crate) column_cuts: usize,
    /// Equations and congruences are sought among at most this many terms, since their work is cubic.
    pub(crate) law_terms: usize,
    /// The largest modulus of a fitted congruence.
    pub(crate) fitted_modulus: i64,
    /// (rows, columns that are paired) in the first look for remainders, which every run pays for, and in later ones.
    pub(crate) remainder_reach: [(usize, usize); 2],
    /// The most sums of two columns, and the most values of them over all rows.
    pub(crate) short_sums: (usize, usize),
    /// Trees with more splits are not worth shrinking as covers.
    pub(crate) shrunk_splits: usize,

    // The refiner
    /// With more terms to choose from, a boundary is refitted on its own and the `new_terms` most promising others.
    pub(crate) all_terms: usize,
    pub(crate) new_terms: usize,
    /// Terms are exchanged only in comparisons and tables up to these sizes, since that takes many refits.
    pub(crate) exchange: (usize, usize),
    /// A new cube is built from this many of the latest directions.
    pub(crate) seed_directions: usize,
    /// Removals are tried in the order of their damage: this many with refitting alone, and this many with new tests.
    pub(crate) removals: (usize, usize),

    // Large problems
    /// Problems with up to this many examples are taken whole.
    pub(crate) whole: usize,
    /// The examples in the first sample of a larger one.
    pub(crate) first_sample: usize,
    /// The mistakes added at a time, and the most rows of the rarer class added to the first sample.
    pub(crate) added_rows: (usize, usize),
    /// The most samples, and the most of them that get a search from the start.
    pub(crate) samples: (usize, usize),
    /// Weights that add up to more than this, and to more than the rows, are amounts rather than counts of evidence.
    pub(crate) counted_weight: f64,
}

pub(crate) struct Suspicion {
    /// For each test: of two formulas of about one size, that with fewer tests is the likelier rule.
    pub(crate) test: f64,
    pub(crate) steep_line: f64,
    /// For a test that decides one row. One with `firm_support` gets half.
    pub(crate) exception: f64,
    /// Off for each curve after the first, since the size of a curve includes the surprise that there are any.
    pub(crate) further_curve: f64,
}

pub(crate) const TUNING: Tuning = Tuning {
    lenient_price: 8.0,
    strict_price: 4096.0,
    draft_price: 8000.0,
    price_factors: [1.0, 1.0, 0.5, 2.0, 1.0, 4.0],
    soft_price: 32.0,
    bit_price: 1.45,
    slope_price: 6.0,
    rare_share: 0.1,
    suspicion: Suspicion {
        test: 14.0,
        steep_line: 12.0,
        exception: 30.0,
        further_curve: 16.0,
    },
    dense_rows: 2000.0,

    work: 5e6,
    growing_passes: [8, 1],
    size_limit: (400, 150),
    overshoot: 96,
    hopeless: 1.5,
    passes: [7, 20],
    firm_support: 10,
    turns_per_patch: 5,
    turns_per_curve: 2,
    steep: 9,
    turns_with_mistakes: 6,
    plain_size: 30,
    patience: [2, 16],
    gain: (8.0, 0.02),
    elite: 4,

    networks: [
        (12, 8, 640),
        (12, 8, 800),
        (16, 8, 1000),
        (24, 8, 1200),
        (32, 8, 1600),
    ],
    curved_widths: [8, 4, 8],
    rate: 0.1,
    batch: 128,
    sparsity: [(25, 1e-3), (9, 1e-4)],
    dense_inputs: 24,
    faint_effect: 0.15,
    derived_inputs: 48,
    readings: [0.05, 0.012],
    idle_priority: 0.02,
    border_rows: 384,

    single_values: 24,
    column_cuts: 256,
    law_terms: 40,
    fitted_modulus: 1000,
    remainder_reach: [(768, 3), (6000, 10)],
    short_sums: (2000, 1 << 20),
    shrunk_splits: 200,

    all_terms: 16,
    new_terms: 3,
    exchange: (5, 2000),
    seed_directions: 48,
    removals: (6, 3),

    whole: 12000,
    first_sample: 6000,
    added_rows: (1_500, 500),
    samples: (24, 4),
    counted_weight: 1000.0,
};
