//! The language of rules: one expression graph for numbers, conditions, classes and dates.
//!
//! A [`Program`] is a list of named steps and a result. An expression may use any earlier step, which is how a
//! sub-term is shared. Numbers are exact fractions, so only [`Expr::Round`] rounds.
//!
//! A blank cell has no value, and neither has a quotient by zero. Whatever computes with no value has none. A test on
//! no value is false, whichever way it points, and only [`Expr::IsBlank`] can tell.

mod block;
mod build;
mod convert;
mod dates;
mod eval;
mod fractions;
mod types;
mod values;
mod walk;

pub use convert::Arguments;
pub use types::{Type, TypeError, Typing};

use crate::{Decimal, Relation};

/// Named steps, and the result that is computed from them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Program {
    /// Each may use those before it.
    pub steps: Vec<Step>,
    /// The outcome.
    pub result: Expr,
}

/// A value with a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// Any text but the name of an input or of another step.
    pub name: String,
    /// What it stands for.
    pub value: Expr,
}

/// A value that is written out.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// `0.43`.
    Number(Decimal),
    /// `true` or `false`.
    Truth(bool),
    /// A category or a class.
    Text(String),
    /// A date, a time of day or both, as a [key](crate::calendar).
    Moment(i64),
}

/// An expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expr {
    /// A value that is written out.
    Constant(Constant),
    /// An input column, by position.
    Input(usize),
    /// An earlier step, by position.
    Step(usize),

    /// Two or more summands. `a - b` is the sum of `a` and the negative of `b`.
    Sum(Vec<Expr>),
    /// `-a`.
    Negative(Box<Expr>),
    /// Two or more factors.
    Product(Vec<Expr>),
    /// The exact quotient.
    Quotient {
        /// What is divided.
        dividend: Box<Expr>,
        /// Where it is zero, the quotient has no value.
        divisor: Box<Expr>,
    },
    /// `value mod modulus`, which is never negative.
    Remainder {
        /// What is divided.
        value: Box<Expr>,
        /// Positive.
        modulus: Decimal,
    },
    /// The least of two or more numbers or dates.
    Min(Vec<Expr>),
    /// The greatest of two or more numbers or dates.
    Max(Vec<Expr>),
    /// The magnitude.
    Abs(Box<Expr>),
    /// A neighbouring multiple of `step`.
    Round {
        /// What is rounded.
        value: Box<Expr>,
        /// Positive, such as 0.01, 0.25 or 50.
        step: Decimal,
        /// Which neighbour is taken.
        mode: RoundingMode,
    },
    /// How many of the conditions hold.
    Count(Vec<Expr>),
    /// Marginal rates, as of an income tax: the sum of each rate times the part of `amount` in its bracket.
    Brackets {
        /// What is charged. What lies below the first bracket is free.
        amount: Box<Expr>,
        /// Ascending. Each ends where the next starts.
        brackets: Vec<Bracket>,
    },

    /// One of two values of the same type.
    If {
        /// Which.
        condition: Box<Expr>,
        /// The value where the condition holds.
        then: Box<Expr>,
        /// The value elsewhere.
        otherwise: Box<Expr>,
    },
    /// A value that is looked up by one or two keys.
    Lookup(Box<Lookup>),

    /// A test on two numbers, or on two dates or times.
    Compare {
        /// The left side.
        left: Box<Expr>,
        /// How the sides compare.
        relation: Relation,
        /// The right side.
        right: Box<Expr>,
    },
    /// Whether a value is, or is not, one of some constants.
    Member {
        /// A category or a number.
        value: Box<Expr>,
        /// Distinct, and not empty.
        set: Vec<Constant>,
        /// Whether the test holds on `set` or off it.
        inside: bool,
    },
    /// Whether a text holds one of some patterns, letter for letter.
    Matches {
        /// The text.
        text: Box<Expr>,
        /// Where the pattern must stand.
        place: Place,
        /// Not empty.
        patterns: Vec<String>,
    },
    /// Whether there is no value.
    IsBlank(Box<Expr>),
    /// The condition fails.
    Not(Box<Expr>),
    /// All of two or more conditions hold.
    All(Vec<Expr>),
    /// Some of two or more conditions holds.
    Any(Vec<Expr>),

    /// A function of dates and times.
    Calendar(CalendarFunction, Vec<Expr>),
}

/// Which multiple of a step a number becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RoundingMode {
    /// Toward minus infinity.
    Down,
    /// Toward plus infinity.
    Up,
    /// Toward zero.
    TowardZero,
    /// The nearest; a half goes toward plus infinity.
    HalfUp,
    /// The nearest; a half goes away from zero, as in spreadsheets.
    HalfAway,
    /// The nearest; a half goes to the even multiple, as in Python and .NET.
    HalfEven,
}

/// One bracket of [`Expr::Brackets`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bracket {
    /// Where it starts.
    pub from: Decimal,
    /// What each unit in it costs.
    pub rate: Decimal,
}

/// A table of values of one type. Where a key falls in no row or column, there is no value; in a table of
/// truths, which always have one, it is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lookup {
    /// What chooses the row.
    pub rows: Axis,
    /// What chooses the column, if there are several.
    pub columns: Option<Axis>,
    /// Row by row.
    pub cells: Vec<Expr>,
}

/// What chooses a row or a column of a [`Lookup`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Axis {
    /// The value that is looked up.
    pub key: Expr,
    /// The first that takes the key is chosen.
    pub cases: Vec<Case>,
}

/// The keys that one row or column of a [`Lookup`] takes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Case {
    /// These categories, truth values or numbers.
    OneOf(Vec<Constant>),
    /// A band: the keys less than this.
    Below(Constant),
    /// A band: the keys up to and including this.
    UpTo(Constant),
    /// Any key that has a value. It stands last.
    Otherwise,
}

/// Where in a text a pattern must stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// `starts with`.
    Start,
    /// `ends with`.
    End,
    /// `contains`.
    Anywhere,
}

/// A function of dates and times. Those that measure take the later moment first, and are negative if it is earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CalendarFunction {
    /// The year of a date.
    Year,
    /// Its quarter, from 1 to 4.
    Quarter,
    /// Its month, as one of [`MONTHS`](crate::calendar::MONTHS).
    Month,
    /// Its month, from 1 to 12.
    MonthNumber,
    /// Its day of the month.
    Day,
    /// Its day of the week, as one of [`WEEKDAYS`](crate::calendar::WEEKDAYS).
    Weekday,
    /// The hour of a time, from 0 to 23.
    Hour,
    /// The time of day of a moment.
    Time,
    /// The date of a moment.
    Date,
    /// Whole years between two dates, as an age is counted.
    Years,
    /// Whole months between two dates. A month is full once the day of the month is reached again.
    Months,
    /// Calendar days between two dates.
    Days,
    /// The days from Monday to Friday after the earlier date, up to and including the later.
    BusinessDays,
    /// Minutes between two moments, whose seconds are dropped first.
    Minutes,
    /// Seconds between two moments.
    Seconds,
    /// A date, and a whole number of days to add to it.
    AddDays,
    /// A date, and a whole number of months to add to it. A day that the month lacks becomes its last.
    AddMonths,
    /// A date, and how many days from Monday to Friday to go on from it. With none, it stays.
    AddBusinessDays,
    /// The last day of a date's month.
    EndOfMonth,
}

impl Case {
    /// Its members, or the end of its band.
    pub fn constants(&self) -> &[Constant] {
        match self {
            Self::OneOf(set) => set,
            Self::Below(limit) | Self::UpTo(limit) => std::slice::from_ref(limit),
            Self::Otherwise => &[],
        }
    }

    /// The same, to be changed.
    pub fn constants_mut(&mut self) -> &mut [Constant] {
        match self {
            Self::OneOf(set) => set,
            Self::Below(limit) | Self::UpTo(limit) => std::slice::from_mut(limit),
            Self::Otherwise => &mut [],
        }
    }

    /// The condition that it takes `key`, whatever the cases before it take.
    pub fn test(&self, key: &Expr) -> Expr {
        let below = |relation, limit: &Constant| {
            Expr::compare(key.clone(), relation, Expr::Constant(limit.clone()))
        };
        match self {
            Self::OneOf(set) => Expr::Member {
                value: key.clone().into(),
                set: set.clone(),
                inside: true,
            },
            Self::Below(limit) => below(Relation::Lt, limit),
            Self::UpTo(limit) => below(Relation::Le, limit),
            Self::Otherwise => Expr::IsBlank(key.clone().into()).negated(),
        }
    }
}

impl Lookup {
    /// What chooses the row, and then what chooses the column.
    pub fn axes(&self) -> impl Iterator<Item = &Axis> {
        [&self.rows].into_iter().chain(&self.columns)
    }

    /// How many cells a row has.
    pub fn width(&self) -> usize {
        self.columns.as_ref().map_or(1, |axis| axis.cases.len())
    }
}

impl From<Expr> for Program {
    fn from(result: Expr) -> Self {
        let steps = Vec::new();
        Self { steps, result }
    }
}
