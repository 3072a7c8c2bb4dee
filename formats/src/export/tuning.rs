//! The constants of the exports.

use graybox_core::Digits;

/// A line of code wider than this is broken.
pub(super) const WIDTH: usize = 100;

/// The significant digits that a double keeps of any decimal.
pub(super) const FLOAT_DIGITS: u32 = 15;

/// The digits of a column of decimals that no table has shown. Prices, rates and weights fit.
pub(super) const USUAL_DIGITS: Digits = Digits {
    whole: 4,
    places: 4,
};

/// The most bytes of one SQL expression or spreadsheet formula. Steps that are written out in place can double its
/// length each.
pub(super) const LONGEST_FORMULA: usize = 1_000_000;

/// The digits of a sum or a product of doubles that can be trusted. One less than [`FLOAT_DIGITS`] leaves room for the
/// errors of some forty operations.
pub(super) const SAFE_FLOAT_DIGITS: u32 = 14;

/// With doubles, how many more decimals than the data had a column may get, and how many more digits an amount. Digits
/// are scarce there, and a new row is more often far larger than much finer.
pub(super) const FLOAT_SPARE_PLACES: u32 = 2;
pub(super) const FLOAT_SPARE_DIGITS: u32 = 3;

/// The same with a database's decimals, which have digits enough for both.
pub(super) const DECIMAL_SPARE_PLACES: u32 = 6;
pub(super) const DECIMAL_SPARE_DIGITS: u32 = 10;

/// A choice of more cases than this is one `IFS`, since a spreadsheet allows only 64 levels of nesting.
pub(super) const MOST_NESTED_IFS: usize = 6;
