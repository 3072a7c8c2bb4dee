//! The tuned constants.

/// Among this many columns of dates and times, each two give a duration; among more, only neighbours do.
pub(crate) const PAIRED_MOMENTS: usize = 6;
/// Rows that decide on which side of a column its blanks are put.
pub(crate) const FILL_ROWS: usize = 4000;
/// What a wrong row costs in units of size, where the tolerance is ours to choose. A test costs about 25.
pub(crate) const MISTAKE: f64 = 6.0;
/// A formula with more tests than this is not worth shortening test by test.
pub(crate) const SIMPLIFIED_TESTS: usize = 60;
/// With up to this many classes left, the condition of each is learned anew before one is chosen.
pub(crate) const RELEARNED_CLASSES: usize = 4;
/// With up to this many, the choice looks at what it leaves for the others, at a cost that grows with their square.
pub(crate) const FORESEEN_CLASSES: usize = 8;
/// And with up to this many rows.
pub(crate) const FORESEEN_ROWS: usize = 50_000;

/// One row in this many is held out.
pub(crate) const HELD_OUT: usize = 4;
/// With fewer rows, the share that is right among those held out says nothing.
pub(crate) const FEWEST_HELD_OUT: usize = 5;
/// With this many, it is known to a percent; more would only take time.
pub(crate) const MOST_HELD_OUT: usize = 5000;

/// A rule of fewer tests is small enough, whatever they do.
pub(crate) const PATCHED_TESTS: usize = 3;
/// A test that decides no more rows than this, or than one in a hundred, is a patch.
pub(crate) const PATCH_ROWS: usize = 2;
/// A list of this many names or more memorises if each has only a few rows.
pub(crate) const LISTED_NAMES: usize = 6;
/// That few.
pub(crate) const ROWS_A_NAME: usize = 4;

/// A rule of this many bits is two or three tests, or a short sum.
pub(crate) const PLAIN_BITS: f64 = 80.0;
/// A list of cases is given up once it has a word for so many bits of its rival. A word takes about nine, and the list
/// may yet shrink.
pub(crate) const RIVAL_WORD: f64 = 5.0;
/// The share of the usual effort that a search gets where there is an answer already.
pub(crate) const SECOND_OPINION: f64 = 0.15;
/// Numbers with few values are classes, unless a formula takes less than this share of their list's bits.
pub(crate) const AS_NUMBERS: f64 = 0.7;
/// A long rule that takes more than this share of the outcomes' bits is a memory of them.
pub(crate) const MEMORY: f64 = 0.5;
/// A formula that is off by at most so many units of the last digit has probably been rounded in some other way.
pub(crate) const NEARLY_RIGHT: i64 = 10;
/// How many of the rows that it is farthest from are named.
pub(crate) const FARTHEST_SHOWN: usize = 3;

/// From this many rows on, checking a rule is much quicker than learning it from all of them.
pub(crate) const LARGE_TABLE: usize = 20_000;
/// The rows of the first sample.
pub(crate) const SAMPLED_ROWS: usize = 2500;
/// How many wrong rows are added to a sample.
pub(crate) const ADDED_ROWS: usize = 1000;
/// After so many samples, all rows are taken.
pub(crate) const SAMPLES: usize = 6;
/// Beside a condition of this many bits, the search for a composed one gets its whole effort.
pub(crate) const LONG_RIVAL: f64 = 400.0;
/// With fewer rows for each column, some pair of columns fits any classes, and most of any numbers.
pub(crate) const ROWS_A_COLUMN: usize = 3;
