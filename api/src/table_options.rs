//! What a caller may say about a table.

use graybox_formats as formats;

/// What a rule gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutcomeKind {
    /// Yes or no.
    Truth,
    /// One of several classes.
    Classes,
    /// A quantity.
    Number,
    /// A date, a time of day or both.
    Date,
}

/// The order of day, month and year in a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// `24-01-31`
    Ymd,
    /// `31/01/2024`
    Dmy,
    /// `1/31/2024`
    Mdy,
}

/// How to read a [`Table`](crate::Table). Whatever is unset is detected. A column is given by its name, or by its
/// number from 1. Each method is the command line's flag of the same name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TableOptions {
    pub(crate) inner: formats::TableOptions,
    pub(crate) encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) own_words: bool,
    pub(crate) jobs: Option<usize>,
}

impl TableOptions {
    /// Everything detected.
    pub fn new() -> Self {
        Self::default()
    }

    /// The column of outcomes; by default the last.
    pub fn label(mut self, column: impl Into<String>) -> Self {
        self.inner.label = Some(column.into());
        self
    }

    /// A class that counts as yes, all others being no. Repeat it to join classes.
    pub fn positive(mut self, class: impl Into<String>) -> Self {
        self.inner.positive.push(class.into());
        self
    }

    /// What the outcomes are. By default, numbers with more than five values are a quantity.
    pub fn outcome(mut self, kind: OutcomeKind) -> Self {
        self.inner.outcome = Some(match kind {
            OutcomeKind::Truth => formats::OutcomeKind::Truth,
            OutcomeKind::Classes => formats::OutcomeKind::Classes,
            OutcomeKind::Number => formats::OutcomeKind::Number,
            OutcomeKind::Date => formats::OutcomeKind::Date,
        });
        self
    }

    /// By how much a rule's number may differ from the table's and still count as right, as with `--within`. Its sign
    /// does not matter. By default, or if it is not finite, the two must be equal.
    pub fn within(mut self, distance: f64) -> Self {
        self.inner.within = distance.abs().to_string().parse().ok();
        self
    }

    /// The column that says how much each row counts under a tolerance. It is no input.
    pub fn weight(mut self, column: impl Into<String>) -> Self {
        self.inner.weight = Some(column.into());
        self
    }

    /// Whether rows with a blank number, date or time are left out, as with `--missing drop`. By default they stay.
    pub fn drop_missing(mut self, drops: bool) -> Self {
        self.inner.missing = if drops {
            formats::Missing::Drop
        } else {
            formats::Missing::Keep
        };
        self
    }

    /// Keeps a column out of the rule. It may be repeated.
    pub fn ignore(mut self, column: impl Into<String>) -> Self {
        self.inner.ignore.push(column.into());
        self
    }

    /// Uses a column that looks like an identifier. It may be repeated.
    pub fn keep(mut self, column: impl Into<String>) -> Self {
        self.inner.keep.push(column.into());
        self
    }

    /// Reads a column as categories, whatever it looks like. It may be repeated.
    pub fn text(mut self, column: impl Into<String>) -> Self {
        self.inner.text.push(column.into());
        self
    }

    /// What separates cells: an ASCII punctuation mark, a tab, or a space for any run of spaces and tabs. Any other
    /// byte leaves it to be detected.
    pub fn separator(mut self, separator: u8) -> Self {
        let is_usable = matches!(separator, b' ' | b'\t')
            || (separator.is_ascii_punctuation() && separator != b'"');
        self.inner.separator = is_usable.then_some(separator);
        self
    }

    /// Whether a row names the columns.
    pub fn header(mut self, has_header: bool) -> Self {
        self.inner.header = Some(has_header);
        self
    }

    /// Whether the decimal mark is a comma, or else a point.
    pub fn decimal_comma(mut self, is_comma: bool) -> Self {
        self.inner.decimal = Some(if is_comma {
            formats::DecimalMark::Comma
        } else {
            formats::DecimalMark::Point
        });
        self
    }

    /// The order of dates that do not open with a year of four digits.
    pub fn dates(mut self, order: DateOrder) -> Self {
        self.inner.dates = Some(match order {
            DateOrder::Ymd => formats::DateOrder::Ymd,
            DateOrder::Dmy => formats::DateOrder::Dmy,
            DateOrder::Mdy => formats::DateOrder::Mdy,
        });
        self
    }

    /// The encoding, by its web label, such as `shift_jis`.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Whether a rule writes its predictions in the words of the table that it was learned from, such as `yes` and
    /// `no` or `15%`. By default they are `true`, `false` and bare numbers.
    pub fn own_words(mut self, uses_them: bool) -> Self {
        self.own_words = uses_them;
        self
    }

    /// How many threads read a large table for a rule; 0 for one a core. By default none is started. A
    /// [`Learner`](crate::Learner) has its own setting.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = Some(jobs);
        self
    }

    /// The sheet of a workbook; by default the first that has cells.
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.sheet = Some(name.into());
        self
    }
}
