//! The columns that a rule over a table can speak of.

use crate::calendar::DateStyle;
use crate::expr::Arguments;
use crate::{Column, Decimal, Notation, OutcomeNotation, Param, Points, Predicate, Sort};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Integers.
    Int,
    /// Decimal numbers.
    Real,
    /// Truth values.
    Bool,
    /// Categories.
    Text,
    /// Dates, with or without times, as [keys](crate::calendar).
    Date(DateStyle),
    /// Times of day, as [keys](crate::calendar).
    Clock,
}

/// One input column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// The user's name for it: any text.
    pub name: String,
    /// What it holds.
    pub kind: Kind,
    /// It keeps its place among the arguments, but no rule mentions it.
    pub ignored: bool,
    /// Some of its numbers, truth values, dates or times are blank, so exported code must take a blank.
    pub has_blanks: bool,
    /// How its table wrote it. A rule that a person typed has none, and leaves that to each table.
    pub notation: Option<Notation>,
    /// How long its numbers were in the data. Exports size their arithmetic by this.
    pub digits: Option<Digits>,
    /// Which column of its table it was, from 0. A spreadsheet formula reads it there.
    pub position: Option<usize>,
}

/// The most digits that any number of a column has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits {
    /// Before the point.
    pub whole: u32,
    /// After the point.
    pub places: u32,
}

impl Digits {
    fn of(column: &Column) -> Option<Self> {
        let (largest, places) = match column {
            Column::Small { mantissas, scale } => {
                let largest = mantissas.iter().map(|digits| digits.unsigned_abs()).max()?;
                (Decimal::new(largest.into(), *scale), *scale)
            }
            Column::Big(numbers) => (
                numbers.iter().map(Decimal::abs).max()?,
                numbers.iter().map(Decimal::scale).max()?,
            ),
            Column::Bool(_) | Column::Text { .. } | Column::Ignored => return None,
        };
        let whole = largest.scaled(0).to_string().len() as u32;
        Some(Self { whole, places })
    }
}

/// The outcome that a rule gives, and the inputs that it may use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    /// The name of the outcome.
    pub name: String,
    /// How its table wrote the outcome, if that is on record.
    pub outcome: Option<OutcomeNotation>,
    /// In the table's order.
    pub inputs: Vec<Input>,
}

impl Kind {
    /// The sort of its values.
    pub fn sort(self) -> Sort {
        match self {
            Self::Int => Sort::Int,
            Self::Real => Sort::Real,
            Self::Bool => Sort::Bool,
            Self::Text => Sort::Text,
            Self::Date(_) | Self::Clock => Sort::Date,
        }
    }

    /// Whether it tells the time of day.
    pub fn has_time(self) -> bool {
        matches!(
            self,
            Self::Clock | Self::Date(DateStyle { timed: true, .. })
        )
    }
}

impl Input {
    /// The parameter that takes its values.
    pub fn param(&self) -> Param {
        Param {
            name: self.name.clone(),
            sort: self.kind.sort(),
            ignored: self.ignored,
        }
    }
}

impl From<&Predicate> for Schema {
    /// With no blanks, and dates like `2024-01-31`.
    fn from(predicate: &Predicate) -> Self {
        let input = |param: &Param| {
            let kind = match param.sort {
                Sort::Int => Kind::Int,
                Sort::Real => Kind::Real,
                Sort::Bool => Kind::Bool,
                Sort::Text => Kind::Text,
                Sort::Date => Kind::Date(DateStyle::ISO),
            };
            Input {
                name: param.name.clone(),
                kind,
                ignored: param.ignored,
                has_blanks: false,
                notation: None,
                digits: None,
                position: None,
            }
        };
        let inputs = predicate.params.iter().map(input).collect();
        Self {
            name: predicate.name.clone(),
            outcome: None,
            inputs,
        }
    }
}

impl Schema {
    /// Forgets the categories that were seen in the inputs for which `forgets` holds.
    pub fn forget_categories(&mut self, forgets: impl Fn(usize) -> bool) {
        for (position, input) in self.inputs.iter_mut().enumerate() {
            if let Some(notation) = input.notation.as_mut().filter(|_| forgets(position)) {
                notation.categories = Default::default();
            }
        }
    }

    /// Notes the [`Digits`] of each input's numbers in the data.
    pub fn measure(&mut self, inputs: &Points) {
        for (input, column) in self.inputs.iter_mut().zip(inputs.columns()) {
            if matches!(input.kind, Kind::Int | Kind::Real) {
                input.digits = Digits::of(column);
            }
        }
    }

    /// The predicate over the inputs alone.
    pub fn head(&self) -> Predicate {
        Predicate {
            name: self.name.clone(),
            params: self.inputs.iter().map(Input::param).collect(),
        }
    }

    /// What the arguments of formulas over its inputs stand for.
    pub fn arguments(&self) -> Arguments<'_> {
        Arguments::new(&self.inputs, Vec::new())
    }
}
