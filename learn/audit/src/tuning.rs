//! The audit's limits and thresholds.

/// The screen tries every pair of columns for each column, so its time grows with the cube of their number.
pub const MOST_COLUMNS: usize = 200;
/// The search sees so many rows: enough for a branch that decides one row in a hundred.
pub(crate) const SAMPLE_ROWS: usize = 1000;
/// A relation is first tried on so many of them.
pub(crate) const TRIAL_ROWS: usize = 64;
/// On fewer rows than this, anything holds.
pub(crate) const FEWEST_ROWS: usize = 5;

/// A formula that breaks on a larger share of the rows is not what computed the column.
pub(crate) const MOST_BROKEN: f64 = 0.1;
/// The same on the trial rows, where chance may bring more of the broken ones together.
pub(crate) const MOST_BROKEN_IN_TRIAL: f64 = 0.2;
/// The same for a test, which measurements often come close to.
pub(crate) const MOST_BROKEN_TESTS: f64 = 0.05;
/// The same for a look-up, which has a free value for each key.
pub(crate) const MOST_BROKEN_LOOKUPS: f64 = 0.02;
/// A relation must mend all but this share of the rows that a trivial guess gets wrong.
pub(crate) const MOST_UNMENDED: f64 = 0.25;
/// A rounded formula that just misses more of the rows than this, and at least so many, only comes close to a measurement.
pub(crate) const MOST_NEAR_MISSES: f64 = 0.02;
pub(crate) const FEWEST_NEAR_MISSES: usize = 3;
/// Shares of broken rows that differ by less are as good as each other.
pub(crate) const SAME_SHARE: f64 = 0.02;
/// The bits that a relation must save, since it is the best of thousands.
pub(crate) const CHANCE_BITS: f64 = 12.0;

/// This share of a column's cells sets its precision. The others may be slips.
pub(crate) const USUAL_CELLS: f64 = 0.97;
/// Decimals of so many digits were cut off by a program, at a fixed number of digits.
pub(crate) const LONG_DIGITS: usize = 8;
/// From so many digits on, the last ones are the error of floating point.
pub(crate) const FLOAT_DIGITS: usize = 14;
/// A relation may be off by more than rounding only where its column varies by this many times as much.
pub(crate) const SPREAD_OVER_SLACK: f64 = 30.0;

/// A shape is first tried on so many pairs of rows, of which half must agree on its factor.
pub(crate) const PROBES: usize = 4;
/// They agree if they differ by this share, which rounded inputs may cause.
pub(crate) const PROBE_SLACK: f64 = 0.002;
/// Shapes of three operands take them from so many columns around their own.
pub(crate) const NEIGHBOURS: usize = 24;
/// They are tried only for numbers of so many units, since smaller ones agree by chance.
pub(crate) const FINE_UNITS: f64 = 20.0;
/// The most proposals of one shape that are weighed for one column.
pub(crate) const MOST_PROPOSALS: usize = 24;
/// An elimination fails if one of its rows is broken, so it is repeated on other rows.
pub(crate) const ELIMINATIONS: usize = 64;
/// The rows that it takes beyond one for each column.
pub(crate) const SPARE_ROWS: usize = 8;
/// The most decimals of a weight in a sum.
pub(crate) const WEIGHT_PLACES: i32 = 4;

/// The most values of a column that bands or a comparison give.
pub(crate) const MOST_CLASSES: usize = 12;
/// A wrong row is a near miss if no more than this share of the rows lies between it and a threshold.
pub(crate) const NEAR_SHARE: f64 = 0.08;
/// The most keys of a look-up.
pub(crate) const MOST_KEYS: usize = 250;
/// The rows that it needs for each key, on average.
pub(crate) const ROWS_A_KEY: usize = 4;

/// One relation more outweighs any gain in naturalness.
pub(crate) const RELATION_WORTH: f64 = 100.0;
/// The moves of the annealing for each pair of related columns, and in all.
pub(crate) const MOVES_A_PAIR: usize = 200;
pub(crate) const MOST_MOVES: usize = 100_000;
/// It starts hot enough to give up a relation, and ends too cold to give up anything.
pub(crate) const FIRST_TEMPERATURE: f64 = 30.0;
pub(crate) const LAST_TEMPERATURE: f64 = 0.05;

/// A column is likely to be computed if a tree explains this share of its variance on rows that it has not seen.
pub(crate) const LIKELY_NUMBERS: f64 = 0.5;
/// The same for classes, which a tree can fit exactly.
pub(crate) const LIKELY_CLASSES: f64 = 0.7;
/// The tree cuts each column into so many bins.
pub(crate) const BINS: usize = 32;
/// The fewest rows in one of its leaves.
pub(crate) const LEAF_ROWS: usize = 2;
/// A composed rule needs so many rows to be told from chance.
pub(crate) const COMPOSED_ROWS: usize = 30;
/// Its search gets so many inputs, and this effort. After so many searches in vain, the others are left out.
pub(crate) const COMPOSED_INPUTS: usize = 8;
pub(crate) const COMPOSED_EFFORT: f64 = 0.15;
pub(crate) const VAIN_SEARCHES: usize = 3;
/// A list of cases that is longer is no formula that a person wrote.
pub(crate) const COMPOSED_WORDS: f64 = 40.0;
/// A composed rule and its mistakes may take this share of the column's bits.
pub(crate) const COMPOSED_LENGTH: f64 = 0.5;
/// The same for classes with mistakes, where a good classifier of measurements would otherwise pass.
pub(crate) const NOISY_CLASSES_LENGTH: f64 = 0.2;

/// Each threshold costs a run of the rule, so only the first so many get their gaps.
pub(crate) const MOST_GAPS: usize = 64;
