//! How the table that a rule was learned from wrote its columns. A new table is read by this, not guessed at again.

use std::sync::Arc;

use crate::calendar::DateOrder;

/// What separates a number's fraction from its whole part. The other of the two may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How one column was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notation {
    /// What its numbers count, such as `kg` or `$`; usually empty. The value of `15%` is 15.
    pub unit: String,
    /// Some numbers but 0 were written without that unit.
    pub has_bare_numbers: bool,
    /// Its decimal mark, if any cell showed one or a thousands separator.
    pub decimal: Option<DecimalMark>,
    /// Semicolons separated the cells. A file that differs in this comes from elsewhere, and may use another mark.
    pub semicolons: bool,
    /// Some numbers ended in the noise of floating point, and were read without it.
    pub has_noise: bool,
    /// Its years had two digits.
    pub short_years: bool,
    /// Times that state a zone are converted to this one, in minutes east of UTC. Without it, they count as written.
    pub zone: Option<i32>,
    /// The categories that were seen, sorted; none if they were too many to keep.
    pub categories: Arc<[String]>,
}

/// How the outcomes were written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OutcomeNotation {
    /// The name of their column, which the rule's name may only hint at.
    pub column: String,
    /// For yes and no, the classes that were yes.
    pub yes: Vec<String>,
    /// And the first few that were no.
    pub no: Vec<String>,
    /// For dates.
    pub order: Option<DateOrder>,
    /// For numbers and dates.
    pub notation: Notation,
}

impl DecimalMark {
    /// Each mark.
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    /// How it is written.
    pub fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// The mark that groups thousands where this one marks decimals.
    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

impl Notation {
    /// The unit of percentages.
    pub const PERCENT: &str = "%";
    /// The unit of durations such as `27:30:00`, whose values are seconds.
    pub const ELAPSED: &str = "h:mm:ss";
}
