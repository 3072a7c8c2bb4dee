//! The tuned constants. Work is counted in arithmetic operations, of which a core does about three in a nanosecond.

/// The relative error of floating point that a few operations can build up.
pub(crate) const FLOAT_ERROR: f64 = 1e-11;
/// A value that is within this many steps of a tie is taken to be one.
pub(crate) const TIE: f64 = 1e-7;
/// Nobody reads a formula with more nodes.
pub(crate) const MOST_NODES: usize = 160;
/// The cost of a training step grows with the square of this.
pub(crate) const MOST_WEIGHTS: usize = 96;

/// The size of a formula's parts. A number or the name of a column is one word.
pub(crate) mod words {
    /// A 0 or a 1 that nothing was fitted for.
    pub(crate) const NEUTRAL: f64 = 0.4;
    /// A number in a table, which needs no operator.
    pub(crate) const CELL: f64 = 0.75;
    /// A threshold.
    pub(crate) const CUT: f64 = 0.75;
    /// `if`, `min`, `max` or the frame of brackets.
    pub(crate) const CONSTRUCT: f64 = 0.25;
    /// Each further use of a part.
    pub(crate) const REUSE: f64 = 1.1;
    /// A rounding inside a formula. It can imitate a table, and should not be cheaper than a small one.
    pub(crate) const ROUNDING: f64 = 1.5;
    /// Dividing by a term, which can imitate a bend.
    pub(crate) const DIVISOR: f64 = 0.5;
    /// Brackets or bands of a number that has weights of its own, which can imitate almost anything.
    pub(crate) const WEIGHTED_KEY: f64 = 1.0;
    /// Brackets of a product, of a ratio or of other brackets. Brackets are for amounts.
    pub(crate) const ODD_BRACKETS: f64 = 1.5;
    /// The name of a category's level, which the data dictates.
    pub(crate) const LEVEL: f64 = 0.15;
    /// A pattern or a single number that is tested for. There are more to choose from than levels.
    pub(crate) const PATTERN: f64 = 0.6;
    /// Taking a part of a date or of a text.
    pub(crate) const PART: f64 = 0.4;
    /// The span between two moments, which is more natural than two columns are.
    pub(crate) const SPAN: f64 = 1.5;
    /// Adding up a score, which a reader must do before the test makes sense.
    pub(crate) const SCORE: f64 = 1.2;
    /// Saying what a blank counts as.
    pub(crate) const FILLING: f64 = 1.5;
    /// One more case of a list.
    pub(crate) const CASE: f64 = 0.5;
    /// The second axis of a table.
    pub(crate) const SECOND_AXIS: f64 = 1.0;
}

/// What makes one form of a formula harder to read than another, in words.
pub(crate) mod style {
    /// A number by its significant digits. People choose up to four, so each further one is a sign of rescaling.
    pub(crate) const DIGITS: [f64; 6] = [0.0, 0.0, 0.15, 0.4, 0.75, 1.3];
    /// Each digit beyond those.
    pub(crate) const FURTHER_DIGIT: f64 = 0.7;
    /// Each zero after the point, beyond the first.
    pub(crate) const LEADING_ZERO: f64 = 0.15;
    /// Dividing by a number, where one could multiply.
    pub(crate) const DIVISION: f64 = 0.3;
    /// A negative number, or a sum that only subtracts.
    pub(crate) const MINUS: f64 = 0.5;
    /// A constant that could be part of the table beside it.
    pub(crate) const BESIDE_A_TABLE: f64 = 0.4;
    /// The same for each of its cells beyond two, which a reader must all work out.
    pub(crate) const BESIDE_A_CELL: f64 = 0.3;
    /// A second table or constant in a product that has no 1, or in a sum that has no 0.
    pub(crate) const SECOND_SCALE: f64 = 0.5;
    /// A cell below zero, which is natural where others are above.
    pub(crate) const NEGATIVE_CELL: f64 = 0.15;
    /// A choice whose neutral value is for the rare case.
    pub(crate) const RARE_DEFAULT: f64 = 0.2;
    /// An offset that could be part of the starts of brackets.
    pub(crate) const SHIFTED_BRACKETS: f64 = 1.5;
    /// Rounding to a step that is no power of ten.
    pub(crate) const ODD_STEP: f64 = 0.7;
    /// The same, where it is a factor that has been moved inside, as in `ceil(0.05*minutes, step 3)`.
    pub(crate) const SCALED_STEP: f64 = 1.3;
    /// A bound or a threshold in other units than its column's.
    pub(crate) const RESCALED: f64 = 0.4;
    /// A table with two axes, which a reader must search in both directions.
    pub(crate) const SECOND_AXIS: f64 = 1.0;
    /// A cell that repeats its neighbour, where a test would have said so once.
    pub(crate) const REPEATED_CELL: f64 = 0.2;
    /// A number this close to a short one, relatively, may become that one when the weights are trained again,
    pub(crate) const NEARLY_SHORT: f64 = 3e-5;
    /// so it costs only this much more.
    pub(crate) const NOT_QUITE_SHORT: f64 = 0.3;
    /// The steps of one walk over forms, for each node.
    pub(crate) const STEPS_A_NODE: usize = 70;
    /// The most steps of a walk.
    pub(crate) const MOST_STEPS: usize = 2500;
    /// A walk takes a form that is this many words worse with a chance of 1/e.
    pub(crate) const TEMPERATURE: f64 = 0.7;
    /// It goes back to its best form from one that is this much worse,
    pub(crate) const DETOUR: f64 = 4.0;
    /// and after this many steps.
    pub(crate) const EXCURSION: usize = 120;
    /// The share of its steps that simplify; the others follow a law of algebra.
    pub(crate) const SIMPLIFYING: f64 = 0.4;
    /// The work of one step, for each node.
    pub(crate) const STEP_WORK: u64 = 3000;
}

/// What is derived from the columns.
pub(crate) mod features {
    /// A number with at most this many values can be looked up, as a zone or a month can.
    pub(crate) const FEW_VALUES: usize = 12;
    /// With fewer rows for each level, a category is a list of names.
    pub(crate) const ROWS_A_LEVEL: usize = 3;
    /// A pattern in fewer rows is a coincidence.
    pub(crate) const ROWS_A_PATTERN: usize = 2;
    /// The letters at the start or the end of a code that may carry a meaning.
    pub(crate) const LONGEST_PATTERN: usize = 4;
    /// How many of a column's commonest words are tested for.
    pub(crate) const WORDS: usize = 48;
    /// Among more moments than this, only neighbours give a span.
    pub(crate) const PAIRED_MOMENTS: usize = 4;
    /// Quantities that differ by a greater factor are not added.
    pub(crate) const COMPARABLE: f64 = 30.0;
}

/// Levenberg and Marquardt's method.
pub(crate) mod training {
    /// The most steps of one fit.
    pub(crate) const STEPS: usize = 12;
    /// A fit ends once a step gains less loss than this,
    pub(crate) const LEAST_GAIN: f64 = 1e-3;
    /// and also less than this share of the loss, so that a nearly exact fit goes on.
    pub(crate) const LEAST_GAIN_SHARE: f64 = 0.05;
    /// All later steps together are taken to gain at most this many times what the last one did.
    pub(crate) const HOPE: f64 = 6.0;
    /// Just enough damping for weights that are not determined.
    pub(crate) const LEAST_DAMPING: f64 = 1e-9;
    /// The damping after an undamped step has failed.
    pub(crate) const FIRST_DAMPING: f64 = 1e-3;
    /// Its factor after each further failure.
    pub(crate) const DAMPING_RISE: f64 = 30.0;
    /// Its divisor after a success.
    pub(crate) const DAMPING_FALL: f64 = 30.0;
    /// The most tries of one step.
    pub(crate) const DAMPING_TRIES: usize = 3;
    /// Updates of the scale after each step. More would let it collapse onto a few rows too early.
    pub(crate) const SCALE_STEPS: usize = 3;
    /// Updates after the last step, so that scores can be compared.
    pub(crate) const LAST_SCALE_STEPS: usize = 10;
    /// The weight of a row inside the dead zone.
    pub(crate) const IDLE_ROW_WEIGHT: f64 = 0.02;
    /// More than the loss of errors that fill the dead zone evenly, at a scale of its width.
    pub(crate) const UNIFORM_LOSS: f64 = 0.5;
    /// Errors are capped here, so that their squares stay finite.
    pub(crate) const GREATEST_ERROR: f64 = 1e30;
    /// The damping at which standard errors are computed. It bounds those of weights that are not determined.
    pub(crate) const SINGULAR: f64 = 1e-14;
    /// The relative precision that a fit in floating point reaches.
    pub(crate) const PRECISION: f64 = 1e-12;
    /// A row whose loss changes by less does not care on which side of a cut it lies.
    pub(crate) const INDIFFERENT: f64 = 1e-6;
    /// The work for each row of a pass, besides that of the nodes.
    pub(crate) const OVERHEAD: usize = 24;
    /// The work for each row of a sort.
    pub(crate) const SORTING: usize = 60;
}

/// Choosing edits.
pub(crate) mod growth {
    /// About how many nodes are tried in one generation.
    pub(crate) const SITES: usize = 14;
    /// The most columns that one generation looks at.
    pub(crate) const COLUMNS: usize = 16;
    /// How many random sums, products and ratios of two terms it looks at.
    pub(crate) const COMBINATIONS: usize = 6;
    /// A formula with fewer nodes than this looks at so many more, since it has few other terms.
    pub(crate) const FIRST_COMBINATIONS: usize = 20;
    /// A column is this much likelier to be part of one than a node is, and twice that if the formula uses it.
    pub(crate) const COLUMN_PREFERENCE: f64 = 3.0;
    /// The share of the formula's nodes that are tried as divisors.
    pub(crate) const RECIPROCALS: f64 = 0.2;
    /// About how many columns are tried at a node other than the root.
    pub(crate) const SITE_COLUMNS: usize = 4;
    /// Likewise, categories.
    pub(crate) const SITE_CATEGORIES: usize = 5;
    /// Likewise, other nodes.
    pub(crate) const SITE_PARTS: usize = 3;
    /// Likewise, the share of the combinations.
    pub(crate) const SITE_COMBINATIONS: f64 = 0.3;
    /// The share of a node's terms that are tried as its bound, which takes a sort.
    pub(crate) const CLAMPING_TERMS: f64 = 0.4;
    /// The chance that a long sum or product gets one more pair of brackets.
    pub(crate) const REGROUPING: f64 = 0.6;
    /// A scan looks at about this many evenly spaced gaps. The cut is put in its exact place later.
    pub(crate) const GAPS: usize = 20;
    /// Near the ends, where rare cases lie, the spacing is the distance from the end divided by this.
    pub(crate) const NEAR_ENDS: usize = 2;
    /// A category with more levels is only tested.
    pub(crate) const LOOKED_UP_LEVELS: usize = 64;
    /// Where the scale of a generation lies between the fitted one (0) and twice the root mean square (1).
    pub(crate) const SCALE_WIDTHS: [f64; 5] = [0.0, 0.0, 0.5, 1.0, 1.0];
    /// A derivative with less than this share outside the span of the others adds nothing to it.
    pub(crate) const INDEPENDENT: f64 = 1e-12;
    /// The share of a change that is taken to lie outside that span at least, against cancellation.
    pub(crate) const RIDGE: f64 = 1e-6;
    /// An edit that leaves a greater share of the error is not proposed.
    pub(crate) const WORST_SHARE: f64 = 0.999;
    /// No estimate is trusted to leave less than this share.
    pub(crate) const LEAST_SHARE: f64 = 2e-3;
    /// Estimates understate what training gains, so they are charged only this share of the price.
    pub(crate) const PRICE_SHARE: f64 = 0.5;
    /// Pruning takes most of a copy away again.
    pub(crate) const COPY_SHARE: f64 = 0.4;
    /// The noise that varies the choice among near ties.
    pub(crate) const JITTER: f64 = 0.01;
    /// So much noise that the estimates do not count.
    pub(crate) const BLIND_JITTER: f64 = 1e6;
    /// How many edits are trained.
    pub(crate) const TRAINED: usize = 24;
    /// At most this many of one kind,
    pub(crate) const KIND_QUOTA: usize = 3;
    /// and this many at one node of a large formula.
    pub(crate) const SITE_QUOTA: usize = 6;
    /// A child may score this much worse than its parent, since pruning may yet make up for it.
    pub(crate) const LEEWAY: f64 = 0.1;
    /// The work of a scan for each row and each vector of the basis.
    pub(crate) const SCAN_WORK: usize = 8;
    /// Random pairs of a law and a node that are tried until one fits.
    pub(crate) const REWRITE_TRIES: usize = 40;
    /// The chance that the constant of a law is a unit, and not one of the formula's.
    pub(crate) const UNIT_CONSTANT: f64 = 0.15;
    /// Those units.
    pub(crate) const UNITS: [f64; 8] = [-1.0, -1.0, 2.0, 0.5, 10.0, 0.1, 100.0, 0.01];
    /// The chance that a constant is pulled out with the opposite sign.
    pub(crate) const OTHER_SIGN: f64 = 0.2;
}

/// Finding a rounding inside a formula.
pub(crate) mod rounding {
    /// The steps that people round to, plainest first.
    pub(crate) const STEPS: [f64; 26] = [
        1.0, 0.01, 0.1, 10.0, 100.0, 1000.0, 0.001, 0.0001, 0.5, 0.05, 0.25, 5.0, 50.0, 500.0,
        60.0, 30.0, 15.0, 2.0, 3.0, 4.0, 6.0, 7.0, 12.0, 20.0, 25.0, 250.0,
    ];
    /// Each whole divisor and each whole percentage up to this is tried too.
    pub(crate) const GREATEST_FACTOR: u32 = 200;
    /// A smaller step, as a share of the one that would explain all of the error, is lost in the rest.
    pub(crate) const LEAST_STEP: f64 = 0.2;
    /// A greater one would leave more error than there is.
    pub(crate) const GREATEST_STEP: f64 = 2.0;
    /// The share of the error so far that another step must get below.
    pub(crate) const CLEARLY_BETTER: f64 = 0.97;
    /// How many steps take the work of one scan.
    pub(crate) const TRIES_A_SCAN: usize = 6;
}

/// Making formulas smaller.
pub(crate) mod pruning {
    /// A simplification must save this many words.
    pub(crate) const LEAST_SAVING: f64 = 0.05;
    /// A rise of the loss by less than this is none.
    pub(crate) const HARMLESS: f64 = 0.003;
    /// How many of the closest pairs of groups in a table are tried as one.
    pub(crate) const MERGES: usize = 3;
    /// A constant or a slope this close to 1 may be 1.
    pub(crate) const NEAR_ONE: f64 = 0.3;
    /// Weights that differ by less than this share may be the same.
    pub(crate) const CLOSE: f64 = 0.05;
    /// A term may stand in for a node if it leaves less than this share of its variance.
    pub(crate) const UNEXPLAINED: f64 = 0.05;
    /// How many such terms are tried.
    pub(crate) const SUBSTITUTES: usize = 2;
    /// The work of building a formula, for each node and each weight.
    pub(crate) const BUILD_WORK: u64 = 600;
    /// The work of pruning grows with the fourth power of a formula's size, so a bloated one is left as it is after this much.
    pub(crate) const MOST_WORK: u64 = 300_000_000;
}

/// One descent.
pub(crate) mod descent {
    /// How many formulas are grown side by side.
    pub(crate) const BEAM: usize = 3;
    /// The most children that are pruned in search of those.
    pub(crate) const SETTLED: usize = 4;
    /// How many rotations of each are trained.
    pub(crate) const ROTATIONS: usize = 6;
    /// Generations without progress that end it.
    pub(crate) const PATIENCE: usize = 2;
    /// A gain in score that counts as progress.
    pub(crate) const PROGRESS: f64 = 0.02;
    /// Formulas whose losses are closer are taken to be the same function.
    pub(crate) const SAME_LOSS: f64 = 2e-3;
    /// A loss that leaves nothing to gain.
    pub(crate) const EXACT: f64 = 1e-3;
    /// The work after which it ends anyway, so that the others of its round need not wait long.
    pub(crate) const MOST_WORK: u64 = 1_500_000_000;
}

/// The sample of one descent.
pub(crate) mod rows {
    /// At most one row in this many is one that the last formula missed.
    pub(crate) const MISSED: usize = 5;
    /// Missed rows are repeated until there are about this many,
    pub(crate) const FEW_MISSED: usize = 12;
    /// but at most this often.
    pub(crate) const REPEATS: usize = 4;
    /// At most one row in this many is taken for its extreme value or its level.
    pub(crate) const COVERING: usize = 3;
    /// One row in this many is at each end of a quantity.
    pub(crate) const TAIL: usize = 50;
    /// How many of those are taken.
    pub(crate) const AT_AN_END: usize = 5;
    /// How many rows of each level are taken.
    pub(crate) const OF_A_LEVEL: usize = 3;
    /// An outcome with a greater share of the rows is thinned out to about this.
    pub(crate) const COMMON_OUTCOME: f64 = 0.15;
}

/// One restart.
pub(crate) mod restart {
    /// The degrees of freedom that it draws from.
    pub(crate) const FREEDOMS: [f64; 5] = [1.0, 2.0, 4.0, 4.0, 12.0];
    /// Likewise, how far errors are relative to the outcome.
    pub(crate) const RELATIVITIES: [f64; 3] = [0.0, 0.5, 1.0];
    /// Likewise, the price of a word.
    pub(crate) const PRICES: [f64; 3] = [0.015, 0.03, 0.06];
    /// Where a formula is only tables, the degrees of freedom,
    pub(crate) const TABULAR_FREEDOM: f64 = 8.0;
    /// the price,
    pub(crate) const TABULAR_PRICE: f64 = 0.006;
    /// the rows,
    pub(crate) const TABULAR_ROWS: usize = 600;
    /// and the most words.
    pub(crate) const TABULAR_WORDS: f64 = 70.0;
    /// The least loss over all rows that a word must save.
    pub(crate) const NATS_A_WORD: f64 = 3.5;
    /// The rows that it trains on,
    pub(crate) const ROWS: usize = 256;
    /// or this many for each weight of the formula that it starts from.
    pub(crate) const ROWS_A_WEIGHT: usize = 14;
    /// The first descents end at one to two times this many words,
    pub(crate) const WORDS: f64 = 18.0;
    /// and each later one at so many more.
    pub(crate) const LATER_WORDS: f64 = 0.5;
    /// A descent from a formula may always add this many.
    pub(crate) const MORE_WORDS: f64 = 12.0;
    /// After this much work it starts no further descent, since the others of its round wait for it.
    pub(crate) const MOST_WORK: u64 = 2_000_000_000;
    /// The most changes of one kick.
    pub(crate) const KICKS: usize = 3;
    /// A smaller share of missed rows is put into the sample on purpose.
    pub(crate) const FEW_MISSES: f64 = 0.3;
    /// A slice needs this many rows.
    pub(crate) const SLICE_ROWS: usize = 60;
    /// Random slices that are tried until one has them.
    pub(crate) const SLICE_TRIES: usize = 5;
    /// The chance that a slice is a level of a category.
    pub(crate) const SLICE_BY_CATEGORY: f64 = 0.8;
    /// A category with at most this many levels may get a formula for each.
    pub(crate) const SEPARATE_LEVELS: usize = 8;
    /// The most weights that the constants of a slice's formula become.
    pub(crate) const LIFTED_WEIGHTS: usize = 64;
    /// A formula that is right on this share of the rows is worth keeping as one case.
    pub(crate) const REST_HITS: f64 = 0.1;
    /// Fewer rows than this do not determine a formula of their own.
    pub(crate) const REST_ROWS: usize = 10;
    /// Another case must leave at most this share of the missed rows.
    pub(crate) const REST_LEFT: f64 = 0.9;
    /// The most cases that one restart adds.
    pub(crate) const CASES: usize = 4;
    /// The most tests that choose a case at first.
    pub(crate) const JOINING_TESTS: usize = 3;
    /// The degrees of freedom under which the results of all restarts are compared.
    pub(crate) const JUDGED_FREEDOM: f64 = 2.0;
    /// Likewise, the price.
    pub(crate) const JUDGED_PRICE: f64 = 0.02;
    /// What missing all rows adds to a rank.
    pub(crate) const MISS_PENALTY: f64 = 3.0;
    /// What missing more rows than are tolerated adds.
    pub(crate) const INEXACT_PENALTY: f64 = 1.0;
}

/// The whole search for numbers.
pub(crate) mod search {
    /// The most rows that a search starts with,
    pub(crate) const KNOWN_ROWS: usize = 2500;
    /// how many of the others it adds if its rule gets them wrong,
    pub(crate) const ADDED_ROWS: usize = 400;
    /// and how often it runs.
    pub(crate) const WIDENINGS: usize = 5;
    /// Numbers with at most this many values are also tried as classes,
    pub(crate) const FEW_OUTCOMES: usize = 10;
    /// if each has this many rows on average,
    pub(crate) const ROWS_AN_OUTCOME: usize = 5;
    /// and no formula is as short as this.
    pub(crate) const PLAIN_BITS: f64 = 90.0;
    /// That search gets this share of the effort,
    pub(crate) const LIST_EFFORT: f64 = 0.1;
    /// and a word for so many bits of the formula.
    pub(crate) const BITS_A_WORD: f64 = 7.0;
    /// The scale goes no lower than this share of the outcomes' resolution.
    pub(crate) const LEAST_SCALE: f64 = 0.1;
    /// Rounding leaves errors up to half the resolution. Up to this much, better weights could still mend them.
    pub(crate) const TIGHT: f64 = 0.62;
    /// The greatest share of wrong rows where the tolerance is ours to choose.
    pub(crate) const MOST_NOISE: f64 = 0.3;
    /// Outcomes with at most this many values may be the cells of tables,
    pub(crate) const TABULAR_VALUES: usize = 120;
    /// and those that span at most this many steps may be points.
    pub(crate) const MOST_POINTS: f64 = 400.0;
    /// The errors of rounding alone have a scale below this share of the resolution.
    pub(crate) const EXACT_SCALE: f64 = 0.3;
    /// The share of the distinct outcomes that may lie off their lattice.
    pub(crate) const STRAYS: f64 = 0.02;
    /// Fewer distinct outcomes lie on a coarse lattice by chance.
    pub(crate) const VALUES_ON_A_LATTICE: usize = 12;
    /// The steps of lattices, in units of the last digit, coarsest first.
    pub(crate) const LATTICE_STEPS: [i64; 8] = [1000, 500, 100, 50, 25, 20, 10, 5];
    /// The restarts of the first round, which is all that a plain rule needs.
    pub(crate) const FIRST_ROUND: usize = 2;
    /// Those of each later round. It is fixed, so that the result does not depend on the number of threads.
    pub(crate) const ROUND: usize = 4;
    /// How many formulas later restarts may start from.
    pub(crate) const ELITE: usize = 5;
    /// Those whose losses are closer count as one.
    pub(crate) const SAME_LOSS: f64 = 0.01;
    /// A gain in rank that counts as progress.
    pub(crate) const PROGRESS: f64 = 0.03;
    /// The odds of each kind of start.
    pub(crate) const FROM_SCRATCH: f64 = 2.0;
    pub(crate) const FROM_A_SLICE: f64 = 1.5;
    pub(crate) const BY_LEVELS: f64 = 1.5;
    pub(crate) const FROM_A_KICK: f64 = 4.0;
    pub(crate) const FROM_A_TANGLE: f64 = 1.5;
    pub(crate) const FROM_THE_SAME: f64 = 1.5;
    pub(crate) const FOR_THE_REST: f64 = 1.5;
    /// A formula that misses a smaller share is read off, since short weights may mend those rows.
    pub(crate) const NEARLY_EXACT: f64 = 0.02;
    /// An answer of this many words is not worth shortening.
    pub(crate) const PLAIN_WORDS: f64 = 8.0;
    /// The work spent on shortening an answer, for each further word,
    pub(crate) const WORK_A_WORD: f64 = 7e7;
    /// and for each word of clutter: what its digits and its form cost beyond those of a person's rule.
    pub(crate) const WORK_A_CLUTTERED_WORD: f64 = 1e9;
    /// Written out, a person's rule takes up to this many times its words.
    pub(crate) const USUAL_WRITING: f64 = 1.35;
    /// And at least this many.
    pub(crate) const LEAST_WRITING: f64 = 1.1;
    /// The work without progress after which the search gives up,
    pub(crate) const PATIENCE: u64 = 16_000_000_000;
    /// or this much where it misses so few rows that they look like slips,
    pub(crate) const SLIPS_PATIENCE: u64 = 9_000_000_000;
    /// or this much where the outcomes look like measurements:
    pub(crate) const MEASURED_PATIENCE: u64 = 4_000_000_000;
    /// the best formula misses at least this share of the rows,
    pub(crate) const MEASURED_MISSES: f64 = 0.8;
    /// and its typical error is at least this share of the typical outcome.
    pub(crate) const MEASURED_SCALE: f64 = 0.003;
    /// The work after which it settles for its answer,
    pub(crate) const MOST_WORK_WITH_AN_ANSWER: u64 = 12_000_000_000;
    /// and that after which it gives up anyway.
    pub(crate) const MOST_WORK: u64 = 36_000_000_000;
}

/// Reading a formula off.
pub(crate) mod reading {
    /// The rows that it starts with,
    pub(crate) const ROWS: usize = 200;
    /// or this many for each weight.
    pub(crate) const ROWS_A_WEIGHT: usize = 16;
    /// How many wrong rows are added at a time,
    pub(crate) const ADDED_ROWS: usize = 32;
    /// how often for one form,
    pub(crate) const ROUNDS: usize = 6;
    /// and up to what total.
    pub(crate) const MOST_ROWS: usize = 1200;
    /// A row that is off by more than this many resolutions,
    pub(crate) const EXCEPTION: f64 = 1.5;
    /// and this many scales, is left out.
    pub(crate) const EXCEPTION_SCALES: f64 = 5.0;
    /// An error below this share of the resolution comes from training, not from rounding.
    pub(crate) const ALMOST_EXACT: f64 = 1e-3;
    /// The degrees of freedom.
    pub(crate) const FREEDOM: f64 = 2.0;
    /// The loss over all rows that a word must save: far less than one wrong row.
    pub(crate) const PRICE: f64 = 0.05;
    /// The loss over all rows that a short weight may add. The weights that are still free will mend that much.
    pub(crate) const SLACK: f64 = 0.03;
    /// In a formula that only comes close, the loss for each row that a word must save,
    pub(crate) const APPROXIMATE_PRICE: f64 = 0.05;
    /// and the loss that a short weight may add.
    pub(crate) const APPROXIMATE_SLACK: f64 = 0.01;
    /// Degrees of freedom at which the loss is least squares.
    pub(crate) const NORMAL_FREEDOM: f64 = 100.0;
    /// The standard errors by which a true value may differ from its estimate.
    pub(crate) const DEVIATIONS: f64 = 4.0;
    /// A mode with a greater loss is wrong.
    pub(crate) const HOPELESS_MODE: f64 = 0.2;
    /// A mode whose loss is within this of the best one's is tried too.
    pub(crate) const RIVAL_MODE: f64 = 0.005;
    /// Short values are looked for within a weight's error, and this share of it.
    pub(crate) const RELATIVE_REACH: f64 = 1e-9;
    /// A weight whose error is so many times its value is not determined.
    pub(crate) const UNDETERMINED: f64 = 2.0;
    /// Such a weight is set before those whose short values have less evidence than about this.
    pub(crate) const GAUGE_EVIDENCE: f64 = 0.3;
    /// The most digits of a weight.
    pub(crate) const MOST_DIGITS: usize = 11;
    /// Those of a weight that no row depends on.
    pub(crate) const UNSEEN_DIGITS: usize = 3;
    /// The most digits of a number that is divided by.
    pub(crate) const DIVISOR_DIGITS: usize = 5;
    /// The denominators of fractions: thirds, months, days of the week, weeks, and days of the year.
    pub(crate) const DIVISORS: [f64; 8] = [3.0, 12.0, 9.0, 7.0, 60.0, 52.0, 360.0, 365.0];
    /// What choosing one of those costs, in digits.
    pub(crate) const FRACTION_DIGITS: usize = 2;
    /// What a wrong row costs, in words,
    pub(crate) const MISTAKE: f64 = 3.0;
    /// and what being wrong on more rows than are tolerated costs.
    pub(crate) const INEXACT: f64 = 50.0;
    /// Other forms are only tried if less than this share of the rows has gone wrong in snapping.
    pub(crate) const WORTH_POLISHING: f64 = 0.02;
    /// A formula of this many words, digits included, has no better form.
    pub(crate) const PLAIN_WORDS: f64 = 3.0;
    /// How many trained variants without a gain are tried for each further word,
    pub(crate) const VARIANTS_A_WORD: f64 = 1.5;
    /// within this much work.
    pub(crate) const MOST_WORK: u64 = 1_200_000_000;
    /// A variant that is at most this many words longer is worth a walk over its forms.
    pub(crate) const DETOUR: f64 = 1.5;
    /// The least number that is divided by. Nobody writes `x / 0.004`.
    pub(crate) const LEAST_DIVISOR: f64 = 0.5;
}

/// The search for classes.
pub(crate) mod decisions {
    /// How many restarts there are.
    pub(crate) const RESTARTS: usize = 2;
    /// The most pairs of quantities that one looks at.
    pub(crate) const PAIRS: usize = 120;
    /// The rows that it starts with where all must be right,
    pub(crate) const ROWS: usize = 300;
    /// or this many for each class.
    pub(crate) const ROWS_A_CLASS: usize = 20;
    /// How many wrong rows are added at a time.
    pub(crate) const ADDED_ROWS: usize = 40;
    /// The rows that it looks at where some may be wrong.
    pub(crate) const NOISY_ROWS: usize = 1000;
    /// What a wrong row costs, in words, while it may be noise. That is about what pointing it out takes.
    pub(crate) const NOISY_MISTAKE: f64 = 0.7;
    /// What it costs in turn where it is not tolerated: first enough for a test, and then for a case.
    pub(crate) const DEAR_MISTAKES: [f64; 2] = [2.5, 10.0];
    /// A list that is wrong on a greater share while that is cheap has missed the rule, and could only memorise the rest.
    pub(crate) const HOPELESS: f64 = 0.08;
    /// A longer list is a memory of the rows.
    pub(crate) const MOST_WORDS: f64 = 90.0;
    /// How many of the best moves are tidied before one is chosen.
    pub(crate) const TIDIED: usize = 2;
    /// The most tests that one move adds.
    pub(crate) const CONJUNCTS: usize = 4;
    /// The greatest weight of a row that loses, against one that gains, in a test that others will follow.
    pub(crate) const MIDDLE_TEST: f64 = 0.3;
    /// A condition of this many words cannot be bettered by a limit or a score.
    pub(crate) const PLAIN_CONDITION: f64 = 4.0;
    /// For how many slots those are tried in one step.
    pub(crate) const NEEDY_SLOTS: usize = 2;
    /// The most cells of a table of limits.
    pub(crate) const LIMITS: usize = 24;
    /// With more pairs of a term and a category than this, only plain quantities get limits.
    pub(crate) const LIMIT_SCANS: usize = 60;
    /// The most summands of a score.
    pub(crate) const SUMMANDS: usize = 9;
    /// The loss over all rows that each must save.
    pub(crate) const SUMMAND_GAIN: f64 = 3.0;
    /// At this loss, a unit has told the rows apart.
    pub(crate) const SEPARATED: f64 = 3.0;
    /// The most steps of its training,
    pub(crate) const NEWTON_STEPS: usize = 10;
    /// which ends once one gains less than this share of the loss.
    pub(crate) const SETTLED: f64 = 0.01;
    /// The decay that keeps its weights finite.
    pub(crate) const DECAY: f64 = 1e-3;
    /// The price of a word in a point's test, in standard deviations of its gain by chance.
    pub(crate) const POINT_PRICE: f64 = 0.3;
    /// The least weight of a score is tried as each whole number up to this.
    pub(crate) const LEAST_WEIGHT: u32 = 5;
    /// The most digits of a weight.
    pub(crate) const WEIGHT_DIGITS: usize = 3;
    /// The most changes of one kick.
    pub(crate) const KICKS: usize = 3;
    /// A list of this many words is not worth shortening.
    pub(crate) const PLAIN_WORDS: f64 = 4.0;
    /// How many kicks in a row may gain nothing, for each further word,
    pub(crate) const KICKS_A_WORD: f64 = 0.7;
    /// and at most.
    pub(crate) const MOST_KICKS: f64 = 16.0;
    /// The work after which a restart kicks no more.
    pub(crate) const MOST_WORK: f64 = 3e9;
    /// The work of looking at one row in a scan,
    pub(crate) const ROW_WORK: usize = 5;
    /// (each operation of a list also costs as much as this many rows)
    pub(crate) const OVERHEAD_ROWS: usize = 60;
    /// in a sort,
    pub(crate) const SORT_WORK: usize = 60;
    /// and, in scans, of training a slot's scores on it.
    pub(crate) const SCORE_WORK: usize = 2000;
}

/// Dates as outcomes.
pub(crate) mod dates {
    /// How many routes from an input to the outcome are searched.
    pub(crate) const ROUTES: usize = 3;
    /// A route must reach this share of the outcomes.
    pub(crate) const REACHED: f64 = 0.7;
    /// What a row that it does not reach costs, in bits.
    pub(crate) const LOST_BITS: f64 = 30.0;
    /// What each of its moves costs for each row, so that the plainer of two equal routes goes first.
    pub(crate) const MOVE_BITS: f64 = 0.01;
    /// No move by a fixed number goes further than this many days.
    pub(crate) const SLACK_DAYS: i64 = 100;
    /// Where several numbers reach an outcome, more different ones than this are a sign of the wrong route.
    pub(crate) const MOST_CHOICES: usize = 24;
}

/// Weighing rules, in bits.
pub(crate) mod length {
    /// The least that a wrong row costs. A rule's size is generous, so mistakes must not come cheap where they are many.
    pub(crate) const LEAST_MISTAKE: f64 = 6.0;
    /// Among noisy classes, a composed list must take less than this share of a plainer rule's bits.
    pub(crate) const CLEARLY_SHORTER: f64 = 0.8;
    /// An exact rule of up to this size is not given up for one with mistakes.
    pub(crate) const SMALL_RULE: f64 = 120.0;
    /// The share of a rule's size that tells it from other rules. The rest is for its reader's sake.
    pub(crate) const CHOICE_SHARE: f64 = 0.4;
    /// A rule that saves so many bits arises by chance about once in a hundred tables.
    pub(crate) const CHANCE_MARGIN: f64 = 7.0;
}
