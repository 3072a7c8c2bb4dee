//! The arguments of the Boolean search's formulas: a table's inputs, and quantities that are derived from them.
//!
//! A test on a blank is false, and so is its opposite: `x > 3` and `x <= 3` both fail. So [`Formula::negated`] does
//! not negate a formula over blanks.

use crate::calendar::{self, MONTHS, WEEKDAYS};
use crate::expr::{Arguments, CalendarFunction, Expr};
use crate::{Column, Formula, Kind, Param, Points, Predicate, Qualifier, Schema, Value};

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

/// The arguments of formulas: first the inputs, then the derived quantities.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Features {
    /// The inputs.
    pub schema: Schema,
    /// Without repeats.
    pub derived: Vec<Derived>,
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
    /// The expression that it is.
    pub fn to_expr(self) -> Expr {
        let function = match self {
            Self::Of(Aspect::Blank, input) => return Expr::IsBlank(Expr::Input(input).into()),
            Self::Of(Aspect::Weekday, _) => CalendarFunction::Weekday,
            Self::Of(Aspect::Month, _) => CalendarFunction::Month,
            Self::Of(Aspect::Day, _) => CalendarFunction::Day,
            Self::Of(Aspect::Hour, _) => CalendarFunction::Hour,
            Self::Of(Aspect::Time, _) => CalendarFunction::Time,
            Self::Duration(Unit::Days, _) => CalendarFunction::Days,
            Self::Duration(Unit::Minutes, _) => CalendarFunction::Minutes,
            Self::Duration(Unit::Seconds, _) => CalendarFunction::Seconds,
        };
        let arguments = self.inputs().iter().map(|&input| Expr::Input(input));
        Expr::Calendar(function, arguments.collect())
    }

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

impl From<Schema> for Features {
    /// With nothing derived.
    fn from(schema: Schema) -> Self {
        let derived = Vec::new();
        Self { schema, derived }
    }
}

impl Features {
    /// How many arguments there are.
    pub fn arity(&self) -> usize {
        self.schema.inputs.len() + self.derived.len()
    }

    /// What an argument stands for, unless it is an input.
    pub fn derivation(&self, arg: usize) -> Option<Derived> {
        self.derived
            .get(arg.checked_sub(self.schema.inputs.len())?)
            .copied()
    }

    /// The argument that stands for `derived`, if there is one.
    pub fn find(&self, derived: Derived) -> Option<usize> {
        Some(self.schema.inputs.len() + self.derived.iter().position(|known| *known == derived)?)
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
            .map_or_else(|| self.schema.inputs[arg].kind, Derived::kind)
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
        inputs.retain(|&input| self.schema.inputs[input].has_blanks);
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// The predicate over all arguments. The derived ones have no names.
    pub fn predicate(&self) -> Predicate {
        let mut predicate = self.schema.head();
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

    /// The expressions that the arguments stand for.
    pub fn arguments(&self) -> Arguments<'_> {
        let derived = self.derived.iter().map(|derived| derived.to_expr());
        Arguments::new(&self.schema.inputs, derived.collect())
    }

    /// The test that an input is blank, or that it is not.
    pub fn blank_test(&mut self, input: usize, value: bool) -> Formula {
        Qualifier::Flag {
            arg: self.add(Derived::Of(Aspect::Blank, input)),
            value,
        }
        .into()
    }

    /// The input that `formula` says is blank (`value`) or is not, if it is that one test.
    pub fn tested_blank(&self, formula: &Formula, value: bool) -> Option<usize> {
        let Formula::Atom(Qualifier::Flag {
            arg,
            value: claimed,
        }) = formula
        else {
            return None;
        };
        match self.derivation(*arg) {
            Some(Derived::Of(Aspect::Blank, input)) if *claimed == value => Some(input),
            _ => None,
        }
    }

    /// The same formula without the tests for blanks that a comparison beside them implies.
    pub fn unguarded(&self, formula: &Formula) -> Formula {
        match formula {
            Formula::Atom(_) => formula.clone(),
            Formula::Or(parts) => Formula::any(parts.iter().map(|part| self.unguarded(part))),
            Formula::And(parts) => {
                let tests = parts.iter().filter_map(|part| match part {
                    Formula::Atom(test) => Some(test.args()),
                    _ => None,
                });
                let implied = self.blank_sources(tests.flatten());
                let is_needed = |part: &&Formula| {
                    self.tested_blank(part, false)
                        .is_none_or(|i| !implied.contains(&i))
                };
                Formula::all(
                    parts
                        .iter()
                        .filter(is_needed)
                        .map(|part| self.unguarded(part)),
                )
            }
        }
    }
}
