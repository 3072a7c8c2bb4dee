//! The plain twin of the evaluator: one row at a time, in unbounded fractions, straight from the definitions.

use std::cmp::Ordering;

use graybox_core::expr::{Axis, Case, Constant, Expr, Program, RoundingMode};
use graybox_core::{Decimal, Int, Points, Value};

/// The denominator is positive.
#[derive(Clone, Debug)]
pub struct Ratio {
    pub numerator: Int,
    pub denominator: Int,
}

#[derive(Clone, Debug)]
pub enum Plain {
    Number(Ratio),
    Truth(bool),
    Text(String),
}

impl Ratio {
    fn whole(value: impl Into<Int>) -> Self {
        Self::new(value.into(), Int::ONE)
    }

    fn new(numerator: Int, denominator: Int) -> Self {
        let sign = denominator.signum();
        Self {
            numerator: numerator * &sign,
            denominator: denominator * sign,
        }
    }

    fn of(number: &Decimal) -> Self {
        Self::new(
            number.mantissa().clone(),
            Int::from(10).pow(number.scale() as usize),
        )
    }

    fn plus(&self, other: &Self) -> Self {
        let numerator = &self.numerator * &other.denominator + &other.numerator * &self.denominator;
        Self::new(numerator, &self.denominator * &other.denominator)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.times(&Self::whole(-1)))
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(
            &self.numerator * &other.numerator,
            &self.denominator * &other.denominator,
        )
    }

    fn over(&self, other: &Self) -> Self {
        Self::new(
            &self.numerator * &other.denominator,
            &self.denominator * &other.numerator,
        )
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).numerator.cmp(&Int::ZERO)
    }

    fn floor(&self) -> Int {
        let toward_zero = &self.numerator / &self.denominator;
        let is_above = &toward_zero * &self.denominator > self.numerator;
        toward_zero - i32::from(is_above)
    }

    fn rounded(&self, mode: RoundingMode) -> Int {
        let mirrored = |mode| -Self::whole(0).minus(self).rounded(mode);
        let is_negative = self.numerator < Int::ZERO;
        match mode {
            RoundingMode::Down => self.floor(),
            RoundingMode::Up => mirrored(RoundingMode::Down),
            RoundingMode::TowardZero => &self.numerator / &self.denominator,
            RoundingMode::HalfAway if is_negative => mirrored(RoundingMode::HalfUp),
            RoundingMode::HalfUp | RoundingMode::HalfAway => {
                self.plus(&Self::new(Int::ONE, 2.into())).floor()
            }
            RoundingMode::HalfEven => {
                let up = self.rounded(RoundingMode::HalfUp);
                if &up % 2 == 0 {
                    up
                } else {
                    mirrored(RoundingMode::HalfUp)
                }
            }
        }
    }
}

impl Plain {
    fn of(constant: &Constant) -> Self {
        match constant {
            Constant::Number(number) => Self::Number(Ratio::of(number)),
            Constant::Moment(key) => Self::Number(Ratio::whole(*key)),
            Constant::Truth(truth) => Self::Truth(*truth),
            Constant::Text(text) => Self::Text(text.clone()),
        }
    }

    fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(ours), Self::Number(theirs)) => ours.compare(theirs),
            (Self::Truth(ours), Self::Truth(theirs)) => ours.cmp(theirs),
            (Self::Text(ours), Self::Text(theirs)) => ours.cmp(theirs),
            _ => panic!("{self:?} is compared with {other:?}"),
        }
    }

    fn is_among(&self, set: &[Constant]) -> bool {
        set.iter()
            .any(|member| self.compare(&Self::of(member)).is_eq())
    }
}

pub struct Row<'a> {
    pub program: &'a Program,
    pub points: &'a Points,
    pub row: usize,
    /// Whether an expression is a condition.
    pub is_truth: &'a dyn Fn(&Expr) -> bool,
}

impl Row<'_> {
    pub fn value(&self, expr: &Expr) -> Option<Plain> {
        let value = self.value_if_any(expr);
        value.or_else(|| (self.is_truth)(expr).then_some(Plain::Truth(false)))
    }

    fn holds(&self, condition: &Expr) -> bool {
        matches!(self.value(condition), Some(Plain::Truth(true)))
    }

    fn number(&self, expr: &Expr) -> Option<Ratio> {
        match self.value(expr)? {
            Plain::Number(number) => Some(number),
            other => panic!("{other:?} is no number"),
        }
    }

    fn numbers(&self, parts: &[Expr]) -> Option<std::vec::IntoIter<Ratio>> {
        let numbers: Option<Vec<_>> = parts.iter().map(|part| self.number(part)).collect();
        numbers.map(Vec::into_iter)
    }

    fn case(&self, axis: &Axis) -> Option<usize> {
        let key = self.value(&axis.key)?;
        axis.cases.iter().position(|case| match case {
            Case::OneOf(set) => key.is_among(set),
            Case::Below(limit) => key.compare(&Plain::of(limit)).is_lt(),
            Case::UpTo(limit) => key.compare(&Plain::of(limit)).is_le(),
            Case::Otherwise => true,
        })
    }

    fn value_if_any(&self, expr: &Expr) -> Option<Plain> {
        let truth = match expr {
            Expr::Constant(constant) => return Some(Plain::of(constant)),
            Expr::Input(input) if self.points.is_blank(*input, self.row) => return None,
            Expr::Input(input) => {
                return Some(match self.points.columns()[*input].value(self.row) {
                    Value::Number(number) => Plain::Number(Ratio::of(&number)),
                    Value::Bool(truth) => Plain::Truth(truth),
                    Value::Text(text) => Plain::Text(text),
                });
            }
            Expr::Step(step) => return self.value(&self.program.steps[*step].value),
            Expr::If {
                condition,
                then,
                otherwise,
            } => {
                return self.value(if self.holds(condition) {
                    then
                } else {
                    otherwise
                });
            }
            Expr::Lookup(lookup) => {
                let column = lookup
                    .columns
                    .as_ref()
                    .map_or(Some(0), |axis| self.case(axis))?;
                return self
                    .value(&lookup.cells[self.case(&lookup.rows)? * lookup.width() + column]);
            }
            Expr::Calendar(function, arguments) => {
                let mut keys = self
                    .numbers(arguments)?
                    .map(|key| i64::try_from(key.floor()).ok());
                let value = function.apply(keys.next()??, keys.next().unwrap_or(Some(0))?)?;
                return Some(match function.names() {
                    Some(names) => Plain::Text(names[value as usize].into()),
                    None => Plain::Number(Ratio::whole(value)),
                });
            }
            Expr::Compare {
                left,
                relation,
                right,
            } => relation.accepts(self.value(left)?.compare(&self.value(right)?)),
            Expr::Member { value, set, inside } => self.value(value)?.is_among(set) == *inside,
            Expr::Matches {
                text,
                place,
                patterns,
            } => match self.value(text)? {
                Plain::Text(text) => patterns.iter().any(|pattern| place.holds(&text, pattern)),
                other => panic!("{other:?} is no text"),
            },
            Expr::IsBlank(part) => self.value(part).is_none(),
            Expr::Not(part) => !self.holds(part),
            Expr::All(parts) => parts.iter().all(|part| self.holds(part)),
            Expr::Any(parts) => parts.iter().any(|part| self.holds(part)),
            _ => return self.arithmetic(expr).map(Plain::Number),
        };
        Some(Plain::Truth(truth))
    }

    fn arithmetic(&self, expr: &Expr) -> Option<Ratio> {
        let zero = Ratio::whole(0);
        let multiple = |value: &Ratio, step: &Decimal, mode| {
            Ratio::whole(value.over(&Ratio::of(step)).rounded(mode)).times(&Ratio::of(step))
        };
        match expr {
            Expr::Sum(parts) => self.numbers(parts)?.reduce(|a, b| a.plus(&b)),
            Expr::Product(parts) => self.numbers(parts)?.reduce(|a, b| a.times(&b)),
            Expr::Min(parts) => self.numbers(parts)?.min_by(Ratio::compare),
            Expr::Max(parts) => self.numbers(parts)?.max_by(Ratio::compare),
            Expr::Negative(part) => Some(zero.minus(&self.number(part)?)),
            Expr::Abs(part) => {
                let value = self.number(part)?;
                Some(value.times(&Ratio::whole(value.numerator.signum())))
            }
            Expr::Quotient { dividend, divisor } => {
                let divisor = self
                    .number(divisor)
                    .filter(|one| !one.numerator.is_zero())?;
                Some(self.number(dividend)?.over(&divisor))
            }
            Expr::Remainder { value, modulus } => {
                let value = self.number(value)?;
                Some(value.minus(&multiple(&value, modulus, RoundingMode::Down)))
            }
            Expr::Round { value, step, mode } => Some(multiple(&self.number(value)?, step, *mode)),
            Expr::Count(parts) => Some(Ratio::whole(
                parts.iter().filter(|part| self.holds(part)).count(),
            )),
            Expr::Brackets { amount, brackets } => {
                let mut rest = self.number(amount)?;
                let mut total = zero;
                for bracket in brackets.iter().rev() {
                    let from = Ratio::of(&bracket.from);
                    if rest.compare(&from).is_gt() {
                        total = total.plus(&rest.minus(&from).times(&Ratio::of(&bracket.rate)));
                        rest = from;
                    }
                }
                Some(total)
            }
            other => panic!("{other:?} is no arithmetic"),
        }
    }
}
