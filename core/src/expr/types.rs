//! The type of each expression, and what makes a program well formed.

use std::fmt;

use super::{Axis, Bracket, CalendarFunction, Case, Constant, Expr, Lookup, Program};
use crate::calendar::{DateStyle, FIRST_TIMED, TIME_DIGITS};
use crate::{Decimal, Input, Kind};

/// The highest [`Degree`] of a step or a result. Steps that square each other would outgrow any memory.
const MOST_FACTORS: usize = 500;

/// What an expression gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A number that is whole in every row.
    Integer,
    /// Any number.
    Number,
    /// `true` or `false`. Only an input of this type can lack a value, and as a condition it then fails.
    Truth,
    /// A category or a class.
    Text,
    /// A date without a time.
    Date,
    /// A date with its time.
    Timestamp,
    /// A time of day.
    Clock,
}

/// Why a program has no meaning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TypeError(String);

/// The types of the inputs and of the steps that an expression may use.
#[derive(Clone, Debug)]
pub struct Typing<'a> {
    inputs: &'a [Input],
    steps: Vec<Type>,
    degrees: Vec<Degree>,
}

impl Type {
    /// Whether it is [`Self::Integer`] or [`Self::Number`].
    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Number)
    }

    /// Whether it is a date, a time or both.
    pub fn is_moment(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp | Self::Clock)
    }

    /// Whether it is a date, with or without a time.
    pub fn has_date(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp)
    }

    /// The type that takes the values of both.
    fn join(self, other: Self) -> Result<Self, TypeError> {
        if self == other {
            Ok(self)
        } else if self.is_number() && other.is_number() {
            Ok(Self::Number)
        } else {
            Err(TypeError(format!("{self} does not go with {other}")))
        }
    }

    fn expect(self, is_right: bool, wanted: &str) -> Result<Self, TypeError> {
        if is_right {
            Ok(self)
        } else {
            Err(TypeError(format!("expected {wanted}, found {self}")))
        }
    }

    fn ordered(self) -> Result<Self, TypeError> {
        let is_ordered = self.is_number() || self.is_moment();
        self.expect(is_ordered, "a number, a date or a time")
    }

    fn of_number(number: &Decimal) -> Self {
        if number.scale() == 0 {
            Self::Integer
        } else {
            Self::Number
        }
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Int => Self::Integer,
            Kind::Real => Self::Number,
            Kind::Bool => Self::Truth,
            Kind::Text => Self::Text,
            Kind::Date(_) if kind.has_time() => Self::Timestamp,
            Kind::Date(_) => Self::Date,
            Kind::Clock => Self::Clock,
        }
    }
}

impl From<Type> for Kind {
    /// With dates like `2024-01-31`.
    fn from(of: Type) -> Self {
        match of {
            Type::Integer => Self::Int,
            Type::Number => Self::Real,
            Type::Truth => Self::Bool,
            Type::Text => Self::Text,
            Type::Clock => Self::Clock,
            Type::Date | Type::Timestamp => Self::Date(DateStyle {
                timed: of == Type::Timestamp,
                ..DateStyle::ISO
            }),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Integer | Self::Number => "a number",
            Self::Truth => "a truth value",
            Self::Text => "text",
            Self::Date => "a date",
            Self::Timestamp => "a date with a time",
            Self::Clock => "a time of day",
        })
    }
}

impl Constant {
    /// Its type.
    pub fn type_of(&self) -> Type {
        match self {
            Self::Number(number) => Type::of_number(number),
            Self::Truth(_) => Type::Truth,
            Self::Text(_) => Type::Text,
            Self::Moment(..TIME_DIGITS) => Type::Clock,
            Self::Moment(FIRST_TIMED..) => Type::Timestamp,
            Self::Moment(_) => Type::Date,
        }
    }
}

impl Program {
    /// The type of its result, if the program is well formed over `inputs`.
    pub fn check(&self, inputs: &[Input]) -> Result<Type, TypeError> {
        let mut typing = Typing::of(inputs, self)?;
        typing.add_step(&self.result)
    }
}

impl<'a> Typing<'a> {
    /// For expressions without steps.
    pub fn new(inputs: &'a [Input]) -> Self {
        Self {
            inputs,
            steps: Vec::new(),
            degrees: Vec::new(),
        }
    }

    /// For the expressions of a program.
    pub fn of(inputs: &'a [Input], program: &Program) -> Result<Self, TypeError> {
        let mut typing = Self::new(inputs);
        for step in &program.steps {
            typing.add_step(&step.value)?;
        }
        Ok(typing)
    }

    /// Checks the next step, and lets later expressions use it.
    pub fn add_step(&mut self, value: &Expr) -> Result<Type, TypeError> {
        let found = self.type_of(value)?;
        let degree = Degree::of(value, &self.degrees);
        self.steps.push(found);
        self.degrees.push(degree);
        let is_modest = degree.numerator.max(degree.denominator) <= MOST_FACTORS;
        require(is_modest, "too many numbers are multiplied together")?;
        Ok(found)
    }

    /// The type of an expression, if it is well formed.
    pub fn type_of(&self, expr: &Expr) -> Result<Type, TypeError> {
        match expr {
            Expr::Constant(constant) => Ok(constant.type_of()),
            Expr::Input(position) => match self.inputs.get(*position) {
                Some(input) => Ok(input.kind.into()),
                None => Err(TypeError("there is no such input".into())),
            },
            Expr::Step(position) => match self.steps.get(*position) {
                Some(found) => Ok(*found),
                None => Err(TypeError("a step may only use earlier steps".into())),
            },
            Expr::Sum(parts) | Expr::Product(parts) => {
                let common = self.common(parts)?;
                common.expect(common.is_number(), "a number")
            }
            Expr::Negative(part) | Expr::Abs(part) => self.number(part),
            Expr::Quotient { dividend, divisor } => {
                self.number(dividend)?;
                self.number(divisor)?;
                Ok(Type::Number)
            }
            Expr::Remainder { value, modulus } => {
                require(is_positive(modulus), "a modulus must be positive")?;
                self.number(value)?.join(Type::of_number(modulus))
            }
            Expr::Min(parts) | Expr::Max(parts) => self.common(parts)?.ordered(),
            Expr::Round { value, step, .. } => {
                require(is_positive(step), "a step of rounding must be positive")?;
                self.number(value)?;
                Ok(Type::of_number(step))
            }
            Expr::Count(conditions) => self.conditions(conditions).and(Ok(Type::Integer)),
            Expr::Brackets { amount, brackets } => self.brackets(amount, brackets),
            Expr::If {
                condition,
                then,
                otherwise,
            } => {
                self.conditions([condition.as_ref()])?;
                self.type_of(then)?.join(self.type_of(otherwise)?)
            }
            Expr::Lookup(lookup) => self.lookup(lookup),
            Expr::Compare { left, right, .. } => {
                self.type_of(left)?.join(self.type_of(right)?)?.ordered()?;
                Ok(Type::Truth)
            }
            Expr::Member { value, set, .. } => {
                members(self.type_of(value)?, set).and(Ok(Type::Truth))
            }
            Expr::Matches { text, patterns, .. } => {
                require(!patterns.is_empty(), "there is no pattern")?;
                let found = self.type_of(text)?;
                found.expect(found == Type::Text, "text")?;
                Ok(Type::Truth)
            }
            Expr::IsBlank(part) => self.type_of(part).and(Ok(Type::Truth)),
            Expr::Not(part) => self.conditions([part.as_ref()]),
            Expr::All(parts) | Expr::Any(parts) => self.conditions(parts),
            Expr::Calendar(function, arguments) => self.calendar(*function, arguments),
        }
    }

    fn number(&self, expr: &Expr) -> Result<Type, TypeError> {
        let found = self.type_of(expr)?;
        found.expect(found.is_number(), "a number")
    }

    fn conditions<'e>(&self, parts: impl IntoIterator<Item = &'e Expr>) -> Result<Type, TypeError> {
        for part in parts {
            let found = self.type_of(part)?;
            found.expect(found == Type::Truth, "a condition")?;
        }
        Ok(Type::Truth)
    }

    fn common(&self, parts: &[Expr]) -> Result<Type, TypeError> {
        let Some((first, rest)) = parts.split_first() else {
            return Err(TypeError("there is no operand".into()));
        };
        let mut common = self.type_of(first)?;
        for part in rest {
            common = common.join(self.type_of(part)?)?;
        }
        Ok(common)
    }

    fn brackets(&self, amount: &Expr, brackets: &[Bracket]) -> Result<Type, TypeError> {
        require(!brackets.is_empty(), "there is no bracket")?;
        let ascend = brackets.is_sorted_by(|lower, upper| lower.from < upper.from);
        require(ascend, "each bracket must start above the one before it")?;
        let mut common = self.number(amount)?;
        for bracket in brackets {
            common = common.join(Type::of_number(&bracket.from))?;
            common = common.join(Type::of_number(&bracket.rate))?;
        }
        Ok(common)
    }

    fn lookup(&self, lookup: &Lookup) -> Result<Type, TypeError> {
        for axis in lookup.axes() {
            self.axis(axis)?;
        }
        let is_full = lookup.cells.len() == lookup.rows.cases.len() * lookup.width();
        require(is_full, "a table needs a cell for each row and column")?;
        self.common(&lookup.cells)
    }

    fn axis(&self, axis: &Axis) -> Result<(), TypeError> {
        let key = self.type_of(&axis.key)?;
        for (position, case) in axis.cases.iter().enumerate() {
            match case {
                Case::OneOf(set) => members(key, set)?,
                Case::Below(limit) | Case::UpTo(limit) => {
                    key.join(limit.type_of())?.ordered()?;
                }
                Case::Otherwise => {
                    require(position + 1 == axis.cases.len(), "`else` must stand last")?;
                }
            }
        }
        Ok(())
    }

    fn calendar(&self, function: CalendarFunction, arguments: &[Expr]) -> Result<Type, TypeError> {
        use CalendarFunction::*;

        let types = arguments.iter().map(|argument| self.type_of(argument));
        let types = types.collect::<Result<Vec<_>, _>>()?;
        let dated = |found: Type| found.expect(found.has_date(), "a date");
        let moment = |found: Type| found.expect(found.is_moment(), "a date or a time");
        let day = |found: Type| found.expect(found == Type::Date, "a date without a time");
        match (function, types.as_slice()) {
            (Year | Quarter | MonthNumber | Day, &[date]) => dated(date).and(Ok(Type::Integer)),
            (Month | Weekday, &[date]) => dated(date).and(Ok(Type::Text)),
            (Date | EndOfMonth, &[date]) => dated(date).and(Ok(Type::Date)),
            (Hour, &[time]) => moment(time).and(Ok(Type::Integer)),
            (Time, &[time]) => moment(time).and(Ok(Type::Clock)),
            (Minutes | Seconds, &[Type::Clock, Type::Clock]) => Ok(Type::Integer),
            (Years | Months | Days | BusinessDays | Minutes | Seconds, &[later, earlier]) => {
                dated(later).and(dated(earlier)).and(Ok(Type::Integer))
            }
            (AddDays | AddMonths | AddBusinessDays, &[date, count]) => {
                let is_whole = count == Type::Integer;
                require(is_whole, "only a whole number can be added to a date")?;
                day(date)
            }
            _ => Err(TypeError("the number of arguments is wrong".into())),
        }
    }
}

fn require(holds: bool, complaint: &str) -> Result<(), TypeError> {
    if holds {
        Ok(())
    } else {
        Err(TypeError(complaint.into()))
    }
}

fn is_positive(number: &Decimal) -> bool {
    !number.is_negative() && !number.is_zero()
}

fn members(value: Type, set: &[Constant]) -> Result<(), TypeError> {
    require(!set.is_empty(), "the set is empty")?;
    for member in set {
        value.join(member.type_of())?;
    }
    Ok(())
}

/// At most how many cells and constants are multiplied in a fraction's two halves, which bounds their digits.
#[derive(Clone, Copy, Debug)]
struct Degree {
    numerator: usize,
    denominator: usize,
}

impl Degree {
    const DECIMAL: Self = Self {
        numerator: 1,
        denominator: 0,
    };

    fn of(expr: &Expr, steps: &[Self]) -> Self {
        let parts = expr.parts().into_iter().map(|part| Self::of(part, steps));
        let degree = match expr {
            Expr::Step(position) => Some(steps[*position]),
            Expr::Product(_) => parts.reduce(Self::times),
            Expr::Quotient { .. } => parts.reduce(|left, right| left.times(right.inverse())),
            Expr::Brackets { .. } => parts.chain([Self::DECIMAL]).reduce(Self::times),
            Expr::Round { .. } => parts.reduce(Self::plus).map(|value| Self {
                numerator: value.numerator.max(value.denominator),
                denominator: 0,
            }),
            Expr::If { .. } | Expr::Lookup(_) | Expr::Count(_) | Expr::All(_) | Expr::Any(_) => {
                parts.reduce(Self::either)
            }
            _ => parts.reduce(Self::plus),
        };
        degree.unwrap_or(Self::DECIMAL)
    }

    fn inverse(self) -> Self {
        Self {
            numerator: self.denominator,
            denominator: self.numerator,
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            numerator: self.numerator.saturating_add(other.numerator),
            denominator: self.denominator.saturating_add(other.denominator),
        }
    }

    fn plus(self, other: Self) -> Self {
        let left = self.numerator.saturating_add(other.denominator);
        let right = other.numerator.saturating_add(self.denominator);
        Self {
            numerator: left.max(right),
            denominator: self.denominator.saturating_add(other.denominator),
        }
    }

    fn either(self, other: Self) -> Self {
        Self {
            numerator: self.numerator.max(other.numerator),
            denominator: self.denominator.max(other.denominator),
        }
    }
}
