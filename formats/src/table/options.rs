//! What a user may say about a table.

use super::{DateOrder, DecimalMark};

/// What becomes of a row with a blank number, date or time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Missing {
    /// It stays, and a comparison with the blank is false.
    #[default]
    Keep,
    /// It is left out.
    Drop,
}

/// What the outcomes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutcomeKind {
    /// Yes or no.
    Truth,
    /// Classes, even if they are written as numbers.
    Classes,
    /// Quantities.
    Number,
    /// Dates, with or without their times.
    Date,
}

/// How to read a table. Whatever is unset is detected. A column is given by its name or its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TableOptions {
    /// The column of outcomes; by default the last.
    pub label: Option<String>,
    /// The outcomes that count as positive.
    pub positive: Vec<String>,
    /// What the outcomes are.
    pub outcome: Option<OutcomeKind>,
    /// By how much a rule's number may differ from the table's and still be right.
    pub within: Option<graybox_core::Decimal>,
    /// The column that says how much each row counts.
    pub weight: Option<String>,
    /// What becomes of rows with blanks.
    pub missing: Missing,
    /// Columns that no formula may use.
    pub ignore: Vec<String>,
    /// Columns to use even though they look like identifiers.
    pub keep: Vec<String>,
    /// Columns to read as categories even though they look like numbers.
    pub text: Vec<String>,
    /// Whether times of day are categories too.
    pub clocks_are_text: bool,
    /// An ASCII character; a space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    /// Whether a row names the columns.
    pub header: Option<bool>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// The order of dates that do not open with a year of four digits.
    pub dates: Option<DateOrder>,
}
