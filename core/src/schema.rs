//! What a rule over a table can speak of: the input columns, and the quantities derived from them.

use crate::calendar::{self, DateStyle, MONTHS, WEEKDAYS};
use crate::{Column, Decimal, Notation, OutcomeNotation, Param, Points, Predicate, Sort, Value};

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
    /// Dates, with or without times, as [keys](calendar).
    Date(DateStyle),
    /// Times of day, as [keys](calendar).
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

/// What a duration is counted in. Finer parts of both ends are dropped first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Unit {
    Days,
    Minutes,
    Seconds,
}

/// What can be asked of one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aspect {
    /// Whether it is blank.
    Blank,
    /// Its day of the week, as one of [`WEEKDAYS`].
    Weekday,
    /// Its month, as one of [`MONTHS`].
    Month,
    /// Its day of the month.
    Day,
    /// Its hour, from 0 to 23.
    Hour,
    /// Its time of day, as a key.
    Time,
}

/// A quantity derived from inputs, which are named by position. It is blank where one of them is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Derived {
    /// An aspect of one input.
    Of(Aspect, usize),
    /// The first date or time less the second.
    Duration(Unit, [usize; 2]),
}

/// The arguments of a rule: first the inputs, then the derived quantities.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    /// The name of the outcome.
    pub name: String,
    /// How its table wrote the outcome, if that is on record.
    pub outcome: Option<OutcomeNotation>,
    /// In the table's order.
    pub inputs: Vec<Input>,
    /// Without repeats.
    pub derived: Vec<Derived>,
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

impl Unit {
    /// Each unit, with its name.
    pub const ALL: [(Self, &str); 3] = [
        (Self::Days, "days"),
        (Self::Minutes, "minutes"),
        (Self::Seconds, "seconds"),
    ];

    /// Its name, in the plural.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Its length.
    pub fn seconds(self) -> i64 {
        match self {
            Self::Days => 86_400,
            Self::Minutes => 60,
            Self::Seconds => 1,
        }
    }
}

impl Aspect {
    /// Each aspect, with its name.
    pub const ALL: [(Self, &str); 6] = [
        (Self::Blank, "blank"),
        (Self::Weekday, "weekday"),
        (Self::Month, "month"),
        (Self::Day, "day"),
        (Self::Hour, "hour"),
        (Self::Time, "time"),
    ];

    /// Its name in rules.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

impl Derived {
    /// The inputs that it is computed from.
    pub fn inputs(&self) -> &[usize] {
        match self {
            Self::Of(_, input) => std::slice::from_ref(input),
            Self::Duration(_, ends) => ends,
        }
    }

    /// What it holds.
    pub fn kind(self) -> Kind {
        match self {
            Self::Of(Aspect::Blank, _) => Kind::Bool,
            Self::Of(Aspect::Weekday | Aspect::Month, _) => Kind::Text,
            Self::Of(Aspect::Time, _) => Kind::Clock,
            Self::Of(Aspect::Day | Aspect::Hour, _) | Self::Duration(..) => Kind::Int,
        }
    }

    fn value(self, inputs: &Points, row: usize) -> Value {
        let key = |input: usize| match &inputs.columns()[input] {
            Column::Small { mantissas, .. } => mantissas[row],
            _ => 0,
        };
        let name = |names: &[&str], at: i64| {
            Value::Text(names[at.rem_euclid(names.len() as i64) as usize].into())
        };
        match self {
            Self::Of(Aspect::Blank, input) => inputs.is_blank(input, row).into(),
            Self::Of(Aspect::Weekday, input) => name(&WEEKDAYS, calendar::day_number(key(input))),
            Self::Of(Aspect::Month, input) => {
                name(&MONTHS, calendar::split(key(input)).0 / 100 % 100 - 1)
            }
            Self::Of(Aspect::Day, input) => (calendar::split(key(input)).0 % 100).into(),
            Self::Of(Aspect::Hour, input) => (calendar::split(key(input)).1 / 10_000).into(),
            Self::Of(Aspect::Time, input) => calendar::split(key(input)).1.into(),
            Self::Duration(unit, ends) => {
                let [later, earlier] =
                    ends.map(|end| calendar::second_number(key(end)) / unit.seconds());
                (later - earlier).into()
            }
        }
    }
}

impl From<&Predicate> for Schema {
    /// With no blanks, nothing derived, and dates like `2024-01-31`.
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
            derived: Vec::new(),
        }
    }
}

impl Schema {
    /// Notes the [`Digits`] of each input's numbers in the data.
    pub fn measure(&mut self, inputs: &Points) {
        for (input, column) in self.inputs.iter_mut().zip(inputs.columns()) {
            if matches!(input.kind, Kind::Int | Kind::Real) {
                input.digits = Digits::of(column);
            }
        }
    }

    /// How many arguments there are.
    pub fn arity(&self) -> usize {
        self.inputs.len() + self.derived.len()
    }

    /// What an argument stands for, unless it is an input.
    pub fn derivation(&self, arg: usize) -> Option<Derived> {
        self.derived
            .get(arg.checked_sub(self.inputs.len())?)
            .copied()
    }

    /// The argument that stands for `derived`, if there is one.
    pub fn find(&self, derived: Derived) -> Option<usize> {
        Some(self.inputs.len() + self.derived.iter().position(|known| *known == derived)?)
    }

    /// The argument that stands for `derived`, which is added if it is new.
    pub fn add(&mut self, derived: Derived) -> usize {
        self.find(derived).unwrap_or_else(|| {
            self.derived.push(derived);
            self.arity() - 1
        })
    }

    /// What an argument holds.
    pub fn kind(&self, arg: usize) -> Kind {
        self.derivation(arg)
            .map_or_else(|| self.inputs[arg].kind, Derived::kind)
    }

    /// The inputs that an argument is computed from.
    pub fn sources(&self, arg: usize) -> Vec<usize> {
        self.derivation(arg)
            .map_or_else(|| vec![arg], |derived| derived.inputs().to_vec())
    }

    /// The inputs that have blanks and pass them on to one of `args`, ascending.
    pub fn blank_sources(&self, args: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let can_be_blank = |&arg: &usize| self.kind(arg) != Kind::Bool;
        let mut inputs: Vec<usize> = args
            .into_iter()
            .filter(can_be_blank)
            .flat_map(|arg| self.sources(arg))
            .collect();
        inputs.retain(|&input| self.inputs[input].has_blanks);
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// The predicate over the inputs alone.
    pub fn head(&self) -> Predicate {
        Predicate {
            name: self.name.clone(),
            params: self.inputs.iter().map(Input::param).collect(),
        }
    }

    /// The predicate over all arguments. The derived ones have no names.
    pub fn predicate(&self) -> Predicate {
        let mut predicate = self.head();
        predicate.params.extend(
            self.derived
                .iter()
                .map(|derived| Param::new("", derived.kind().sort())),
        );
        predicate
    }

    /// A column for each argument, from one for each input. Those that are not `wanted` are left empty.
    pub fn extend(&self, inputs: &Points, wanted: impl Fn(usize) -> bool) -> Points {
        let column = |arg: usize| match self.derivation(arg) {
            _ if !wanted(arg) => (Column::Ignored, Vec::new()),
            None => (inputs.columns()[arg].clone(), inputs.blanks(arg).to_vec()),
            Some(derived) => {
                let mut column = Column::new(&Param::new("", derived.kind().sort()));
                (0..inputs.len()).for_each(|row| column.push(&derived.value(inputs, row)));
                let is_whole = |&input: &usize| inputs.blanks(input).is_empty();
                if derived.kind() == Kind::Bool || derived.inputs().iter().all(is_whole) {
                    return (column, Vec::new());
                }
                let is_blank = |row| {
                    derived
                        .inputs()
                        .iter()
                        .any(|&input| inputs.is_blank(input, row))
                };
                (column, (0..inputs.len()).map(is_blank).collect())
            }
        };
        Points::from_columns(inputs.len(), (0..self.arity()).map(column))
    }
}
