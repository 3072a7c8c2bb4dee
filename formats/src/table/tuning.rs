//! The numbers by which tables are read.

/// Text is read in blocks of about this size: small enough for a core's cache, and long enough to be worth a thread.
pub(super) const BLOCK_BYTES: usize = 1 << 19;
/// So many blocks for each thread are under way at once, so that a slow one does not hold up the others.
pub(super) const BLOCKS_PER_THREAD: usize = 4;
/// The rows from which the header and the width are told.
pub(super) const SAMPLE_ROWS: usize = 200;
/// So many cells of those tell whether a column holds values or words.
pub(super) const TYPED_CELLS: usize = 20;
/// Beside its names, a header may have a row of groups and one of units.
pub(super) const EXTRA_HEADINGS: usize = 2;

/// A column with no more distinct values than this may be a list of codes, as in `2, 3, 4, 5more`.
pub(super) const FEW: usize = 12;
/// Fewer rows than this can all differ by chance.
pub(super) const ENOUGH_ROWS: usize = 8;
/// So many numbers with exactly three digits after their comma, beside others with no comma, are no chance.
pub(super) const ENOUGH_GROUPS: usize = 5;
/// Fewer dates than this, in another order than a rule has on record, may be slips.
pub(super) const ENOUGH_DATES: usize = 3;
/// A rule remembers the categories of a column up to this many. Beyond, new ones are to be expected.
pub(super) const KEPT_CATEGORIES: usize = 1000;
/// And up to this length in all, since longer texts are prose.
pub(super) const KEPT_CATEGORY_BYTES: usize = 1 << 15;

/// Up to this many distinct numbers are grades or codes; more are a quantity.
pub(super) const GRADES: usize = 5;
/// Up to this many may yet be codes, if no function gives them.
pub(super) const CODES: usize = 30;
/// A list with more cases than this is no rule that anyone reads.
pub(super) const MOST_CASES: usize = 100;

/// A number that is the sum of this many above it is a total, if nothing in its row says otherwise.
pub(super) const SOME_SUMMANDS: usize = 5;
/// With this many, the row may also hold averages, or be nothing but sums.
pub(super) const MANY_SUMMANDS: usize = 10;

/// The most bad cells, or new categories, that one message names.
pub(super) const LISTED: usize = 30;
/// Classes that are written as numbers are also kept as numbers, in a table of at most so many rows.
pub(crate) const NUMBERED_ROWS: usize = 200_000;
