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
/// Concentration steps from one subset. They converge in a few or not at all.
pub(crate) const CONCENTRATIONS: usize = 4;
/// Rows beyond one for each coefficient that a piece must get right, so that it is no coincidence.
pub(crate) const SPARE_ROWS: usize = 2;
/// Outcomes left over that may each become a constant piece, as base cases do.
pub(crate) const MOST_EXCEPTIONS: usize = 4;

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
/// The F statistic below which a term of an inexact fit explains only noise: four standard errors.
pub(crate) const SIGNIFICANCE: f64 = 16.0;
/// A longer coefficient is an interpolation, not a rate.
pub(crate) const MOST_DIGITS: usize = 8;

/// Rounding to a unit leaves errors with a root mean square of 0.29 units; a small subset may show more.
pub(crate) const ROUNDING_NOISE: f64 = 0.4;
/// A rounded piece explains less than an exact one does, so it needs this many rows.
pub(crate) const ROUNDED_ROWS: usize = 16;
/// The odd parts of the divisors tried under a rounding; decimals supply the twos and fives. 73 divides 365.
pub(crate) const DIVISORS: [i64; 12] = [1, 3, 7, 9, 11, 13, 17, 19, 21, 27, 31, 73];

/// Rows of each piece from which the union of two is fitted.
pub(crate) const UNITED_ROWS: usize = 100;
/// Pieces for which a condition is learned at one level, the largest first.
pub(crate) const PEELED: usize = 4;
/// Levels of joining in all, which bounds the backtracking.
pub(crate) const ASSEMBLY_STEPS: usize = 400;
/// Rows of the final sum's fit.
pub(crate) const ADDITIVE_ROWS: usize = 1000;
/// Terms of that sum, some of which drop out again.
pub(crate) const ADDITIVE_TERMS: usize = 32;
/// Pieces whose differences are tried as kinks.
pub(crate) const KINKED_PIECES: usize = 14;
