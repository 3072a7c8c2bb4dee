//! The tuned constants.

/// Rows searched at first. A piece that holds on one row in 200 still has a dozen.
pub(crate) const SAMPLE: usize = 3000;
/// How often the sample may grow by rows that the function got wrong.
pub(crate) const ROUNDS: usize = 8;
/// How many it gains each time.
pub(crate) const MISTAKES_ADDED: usize = 400;
/// Where more of the rows than this are off, the outcome is a measurement and not a rule with errors.
pub(crate) const MOST_NOISE: f64 = 0.3;

/// A tariff of six bands in six zones still fits.
pub(crate) const MOST_PIECES: usize = 40;
/// The size of the least condition, which each further piece needs.
pub(crate) const CONDITION: u32 = 25;
/// Subsets fitted before the best piece so far is taken.
pub(crate) const BATCH: usize = 12;
/// Batches in a row that may find nothing. With half of the subsets inside one piece, one would do.
pub(crate) const PATIENCE: usize = 4;
/// Linear fits are cheap, and among more columns fewer subsets lie in one piece. They get two batches a column, up to this.
pub(crate) const MOST_PATIENCE: usize = 20;
/// The work of all fits for linear pieces, as the total of rows times terms offered times terms chosen. Only wide tables
/// use it up, in about a tenth of a second.
pub(crate) const FITTING_WORK: usize = 100_000_000;
/// Concentration steps from one subset. They converge in a few or not at all.
pub(crate) const CONCENTRATIONS: usize = 4;
/// Rows beyond one for each coefficient that a piece must get right, so that it is no coincidence.
pub(crate) const SPARE_ROWS: usize = 2;
/// The same under a tolerance, where a few rows that agree are more often a coincidence.
pub(crate) const NOISY_SPARE_ROWS: usize = 6;
/// Outcomes left over that may each become a constant piece, as base cases do.
pub(crate) const MOST_EXCEPTIONS: usize = 4;

/// The greatest total of the magnitudes of a short sum's coefficients. Fits find longer sums.
pub(crate) const LONGEST_SUM: usize = 4;
/// The most short sums of one length: the pairs of 70 columns, or the triples of 19.
pub(crate) const MOST_SUMS: usize = 5000;
/// The values that are computed to screen the sums of one length, which take about a millisecond.
pub(crate) const SCREENING_WORK: usize = 150_000;
/// But no fewer rows than these, among which a piece that covers a fifth still stands out.
pub(crate) const SCREENED_ROWS: usize = 96;
/// The short sums that one look hands on.
pub(crate) const SHORT_PIECES: usize = 16;

/// A subset is concentrated among this many times its rows.
pub(crate) const NEIGHBOURHOOD: usize = 4;
/// The most coordinates by which rows count as neighbours.
pub(crate) const NEAR_COORDINATES: usize = 8;
/// Subsets are sized for at most this many terms. Among more, a piece is taken to be sparse.
pub(crate) const MOST_UNKNOWNS: usize = 24;
/// Terms of a linear piece: the total of a year's weeks still fits.
pub(crate) const MOST_LINEAR_TERMS: usize = 56;
/// Terms chosen from a dictionary with products or stairs.
pub(crate) const MOST_TERMS: usize = 14;
/// Products of two are formed among this many columns, those that correlate best with the outcome.
pub(crate) const PRODUCT_COLUMNS: usize = 16;
/// Products of three, as volumes are, among this many.
pub(crate) const VOLUME_COLUMNS: usize = 7;
/// Stairs are tried on this many columns, the first that a straight fit chooses.
pub(crate) const STAIR_COLUMNS: usize = 3;
/// The strongest periods whose stairs are tried: the true one competes with its harmonics and its neighbours.
pub(crate) const PERIODS: usize = 4;
/// The most places at which the steps of one period may begin.
pub(crate) const SHIFTS: i64 = 120;
/// A rounding with fewer steps over the data is a threshold in disguise, and would extrapolate badly.
pub(crate) const FEWEST_STEPS: f64 = 3.0;
/// The most frequent values of a category that get a term each.
pub(crate) const CATEGORY_VALUES: usize = 16;
/// A coefficient may lie this many standard errors from its estimate. If 0 does, the term explains only noise.
pub(crate) const STANDARD_ERRORS: f64 = 4.0;
/// A longer coefficient is an interpolation, not a rate.
pub(crate) const MOST_DIGITS: usize = 8;

/// Rounding to a unit leaves errors with a root mean square of 0.29 units; a small subset may show more.
pub(crate) const ROUNDING_NOISE: f64 = 0.4;
/// A row within this many units of a fit may be a rounding of it: half a unit, and the fit's own error.
pub(crate) const INLIER_DISTANCE: f64 = 0.8;
/// The share of those rows that the rounded piece may miss, since other pieces pass by.
pub(crate) const ROUNDED_MISSES: f64 = 0.1;
/// Under a rounding, coefficients are shortened within these standard errors: closely, and loosely.
pub(crate) const ROUNDED_MARGINS: [f64; 2] = [1.5, STANDARD_ERRORS];
/// A rounded piece explains less than an exact one does, so it needs this many rows.
pub(crate) const ROUNDED_ROWS: usize = 16;
/// The odd parts of the divisors tried under a rounding; decimals supply the twos and fives. 73 divides 365.
pub(crate) const DIVISORS: [i64; 12] = [1, 3, 7, 9, 11, 13, 17, 19, 21, 27, 31, 73];

/// Rows of each piece from which the union of two is fitted.
pub(crate) const UNITED_ROWS: usize = 100;
/// Pieces for which a condition is learned at one level, the largest first.
pub(crate) const PEELED: usize = 4;
/// Conditions are learned among at most this many linear pieces for each column and for the constant.
pub(crate) const PEELED_PER_COLUMN: usize = 2;
/// The Boolean learner's work on linear pieces, as the total of rows times tests times trainings. It takes some
/// 0.2 s, which is enough for the place of the greatest among eight columns.
pub(crate) const LEARNING_WORK: u64 = 200_000;
/// Levels of joining in all, which bounds the backtracking.
pub(crate) const JOINING_STEPS: usize = 400;
/// Under a tolerance, a piece that exceeds more than this share of the outcomes is no lower bound.
pub(crate) const MOST_STRAYS: f64 = 0.05;
/// Less than this share of the pieces may lie on both sides of a test on one column, as prices that two zones share do.
pub(crate) const MOST_STRADDLING: f64 = 0.2;
/// The rows of each piece on which a sum is tried first as a test.
pub(crate) const SPLIT_SCREEN: usize = 8;
/// The bits by which a split must beat chance: one in a thousand.
pub(crate) const SPLIT_EVIDENCE: f64 = 10.0;
/// The most terms of a `max` of `min`s. The median of seven has 35.
pub(crate) const MOST_LATTICE_TERMS: usize = 128;
/// With fewer rows for each term, they merely list the rows.
pub(crate) const ROWS_PER_LATTICE_TERM: usize = 4;
/// Rows of the final sum's fit.
pub(crate) const ADDITIVE_ROWS: usize = 1000;
/// Terms of that sum, some of which drop out again.
pub(crate) const ADDITIVE_TERMS: usize = 32;
/// Pieces whose differences are tried as kinks.
pub(crate) const KINKED_PIECES: usize = 14;

/// The size of each `if`, and of each operand of a `min`, a `max`, an `abs` or a rounding.
pub(crate) const OPERAND: u32 = 3;
/// That of each factor of a product.
pub(crate) const FACTOR: u32 = 2;
/// That of a sum's constant, beside its digits. Those count half, since they mostly reflect the data's origin.
pub(crate) const OFFSET: u32 = 2;
