//! Literals, conversions and arithmetic.

use graybox_core::expr::RoundingMode;
use graybox_core::{Decimal, Int};

use super::{Value, Writer, arithmetic, widest};
use crate::export::code::Numeric::{Exact, Float, Whole};
use crate::export::code::growth::Growth;
use crate::export::code::{Numeric, Op, Repr};
use crate::export::routine::Routine;
use crate::export::spelling::Code;
use crate::export::term::Term;
use crate::export::tuning::FLOAT_DIGITS;

impl Writer<'_> {
    /// A constant stays a bare literal until its neighbours tell its type, which [`Self::convert`] then gives it.
    pub(super) fn constant(&self, number: &Decimal) -> Value {
        let numeric = if number.scale() == 0 { Whole } else { Float };
        Value {
            literal: Some(number.clone()),
            is_narrow: numeric == Whole,
            growth: Growth::constant(number.abs().to_f64()),
            digits: number.abs().mantissa().to_string().len() as u32,
            ..Value::new(Code::number(number.to_string()), Repr::Number(numeric))
        }
    }

    pub(super) fn number(&mut self, number: &Decimal, numeric: Numeric) -> Value {
        let mut value = self.constant(number);
        let is_whole = number.scale() == 0;
        let significant = number
            .abs()
            .mantissa()
            .to_string()
            .trim_end_matches('0')
            .len();
        let is_long = significant > FLOAT_DIGITS as usize;
        let is_integer =
            is_whole && (numeric == Whole || numeric == Exact && self.fits(&value.growth));
        if is_integer {
            self.demands.growth = self.demands.growth.max(&value.growth);
            if numeric == Exact {
                value.code = self.op(Op::WholeToExact { is_literal: true }, &[&value.code]);
            }
        } else if let Some(pattern) = self
            .syntax
            .long_fraction(number)
            .filter(|_| is_long && numeric == Exact)
        {
            value.code = self.fill(pattern, &[]);
        } else {
            self.demands.rounds_a_constant |= is_long;
            value.code = Code::number(format!("{number}{}", if is_whole { ".0" } else { "" }));
            if numeric == Exact {
                value.code = self.op(Op::FloatToExact, &[&value.code]);
            }
        }
        value.is_fraction = !is_integer;
        value.repr = Repr::Number(numeric);
        value
    }

    fn fits(&self, growth: &Growth) -> bool {
        let bits = self.syntax.integer_bits();
        bits.is_none_or(|bits| growth.safe_digits(bits).is_some())
    }

    pub(super) fn convert(&mut self, mut value: Value, to: Numeric) -> Value {
        if let Some(number) = &value.literal {
            return self.number(number, to);
        }
        let op = match (value.numeric(), to) {
            (None, _) | (Some(Whole), Whole) | (Some(Float), Float) | (Some(Exact), Exact) => {
                return value;
            }
            (Some(Whole), Float) => Op::WholeToFloat,
            (Some(Whole), Exact) => Op::WholeToExact { is_literal: false },
            (Some(Float), Exact) => Op::FloatToExact,
            (Some(Float), Whole) => {
                let exact = self.convert(value, Exact);
                return self.convert(exact, Whole);
            }
            (Some(Exact), Float) => Op::ExactToFloat,
            (Some(Exact), Whole) => Op::ExactToWhole,
        };
        let growth = value.growth.clone();
        self.widen(&mut value, &growth);
        if to == Whole {
            self.demands.growth = self.demands.growth.max(&growth);
        }
        Value {
            code: self.op(op, &[&value.code]),
            repr: Repr::Number(to),
            is_narrow: false,
            is_fraction: to == Exact,
            ..value
        }
    }

    /// Gives numbers one type.
    pub(super) fn unified(&mut self, values: Vec<Value>) -> Vec<Value> {
        match widest(&values) {
            Some(numeric) => {
                Vec::from_iter(values.into_iter().map(|value| self.convert(value, numeric)))
            }
            None => values,
        }
    }

    /// Makes room in a narrow integer for a result of this size.
    fn widen(&mut self, value: &mut Value, growth: &Growth) {
        if value.is_narrow && value.numeric() == Some(Whole) && growth.safe_digits(32).is_none() {
            value.code = self.op(Op::Widen, &[&value.code]);
            value.is_narrow = false;
        }
    }

    /// An operation on two numbers of one type.
    pub(super) fn binary(
        &mut self,
        op: Op,
        mut left: Value,
        right: &Value,
        growth: Growth,
    ) -> Value {
        if right.is_narrow {
            let peak = growth.max(&left.growth).max(&right.growth);
            self.widen(&mut left, &peak);
        }
        let digits = if matches!(op, Op::Multiply(_) | Op::Divide { .. }) {
            left.digits.saturating_add(right.digits)
        } else {
            left.digits.max(right.digits)
        };
        let is_choice = matches!(op, Op::Extreme(..));
        if left.numeric() == Some(Exact) {
            self.demands.fraction_digits = self.demands.fraction_digits.max(digits);
        } else if matches!(op, Op::Add(_) | Op::Subtract(_) | Op::Multiply(_)) {
            self.demands.growth = self.demands.growth.max(&growth);
        }
        Value {
            code: self.op(op, &[&left.code, &right.code]),
            repr: left.repr,
            literal: None,
            is_narrow: left.is_narrow && right.is_narrow,
            is_fraction: !is_choice && (left.is_fraction || right.is_fraction),
            growth,
            digits,
        }
    }

    pub(super) fn fold(
        &mut self,
        values: Vec<Value>,
        numeric: Numeric,
        op: impl Fn(Numeric) -> Op,
        grow: fn(&Growth, &Growth) -> Growth,
    ) -> Value {
        let mut total: Option<Value> = None;
        for value in values {
            let value = self.convert(value, numeric);
            total = Some(match total {
                None => value,
                Some(total) => {
                    let growth = grow(&total.growth, &value.growth);
                    self.binary(op(numeric), total, &value, growth)
                }
            });
        }
        total.expect("a well-typed operation has operands")
    }

    pub(super) fn unary(&mut self, op: fn(Numeric) -> Op, part: &Term) -> Value {
        let value = self.value(part);
        let numeric = value.numeric().unwrap_or(Whole);
        let value = self.convert(value, numeric);
        Value {
            code: self.op(op(numeric), &[&value.code]),
            literal: None,
            ..value
        }
    }

    pub(super) fn sum(&mut self, parts: &[Term]) -> Value {
        let (signs, later): (Vec<bool>, Vec<Term>) =
            parts[1..].iter().map(Term::split_sign).unzip();
        let mut summands = self.values([&parts[0]].into_iter().chain(&later));
        let numeric = arithmetic(&summands);
        let mut total = self.convert(summands.remove(0), numeric);
        for (is_subtracted, summand) in signs.into_iter().zip(summands) {
            let op = if is_subtracted {
                Op::Subtract(numeric)
            } else {
                Op::Add(numeric)
            };
            let summand = self.convert(summand, numeric);
            let growth = total.growth.plus(&summand.growth);
            total = self.binary(op, total, &summand, growth);
        }
        total
    }

    pub(super) fn quotient(&mut self, dividend: Value, divisor: Value) -> Value {
        let dividend = self.convert(dividend, Exact);
        let divisor = self.convert(divisor, Exact);
        let is_plain = !dividend.is_fraction && !divisor.is_fraction;
        let growth = dividend.growth.clone();
        Value {
            is_fraction: true,
            ..self.binary(Op::Divide { is_plain }, dividend, &divisor, growth)
        }
    }

    pub(super) fn remainder(&mut self, value: Value, modulus: &Decimal, op: Op) -> Value {
        let modulus = self.constant(modulus);
        let growth = modulus.growth.clone();
        if widest([&value, &modulus]) != Some(Whole) {
            return self.call(Routine::Remainder, vec![value, modulus]);
        }
        self.demands.growth = self.demands.growth.max(&growth.plus(&growth));
        let value = self.convert(value, Whole);
        self.binary(op, value, &modulus, growth)
    }

    pub(super) fn round(&mut self, value: &Term, step: &Decimal, mode: RoundingMode) -> Value {
        // Each operand is written once: writing it again at each level would take exponential time.
        let (value, divisor) = match value {
            Term::Quotient(pair) if pair[1].as_number().is_some() => {
                (&pair[0], pair[1].as_number())
            }
            other => (other, None),
        };
        let mut value = self.value(value);
        let unit = divisor.map_or(step.clone(), |divisor| divisor * step);
        let is_integral = value.numeric() == Some(Whole)
            && step.scale() == 0
            && divisor.is_none_or(|divisor| divisor.scale() == 0 && !divisor.is_negative());
        if is_integral && let Some(count) = self.round_integer(&value, &unit, mode) {
            return self.times(step, count);
        }
        if let Some(divisor) = divisor {
            value = self.quotient(value, self.constant(divisor));
        }
        if mode == RoundingMode::Down && step.is_one() {
            let value = self.convert(value, Exact);
            return Value {
                code: self.op(Op::Floor, &[&value.code]),
                literal: None,
                is_fraction: false,
                ..value
            };
        }
        self.call(Routine::Round(mode), vec![value, self.constant(step)])
    }

    /// `value / unit`, rounded in integers, for the modes that have a short form there.
    fn round_integer(
        &mut self,
        value: &Value,
        unit: &Decimal,
        mode: RoundingMode,
    ) -> Option<Value> {
        let mut value = self.convert(value.clone(), Whole);
        let mut unit = unit.clone();
        let negate = |writer: &mut Self, value: Value| Value {
            code: writer.op(Op::Negate(Whole), &[&value.code]),
            literal: None,
            ..value
        };
        match mode {
            RoundingMode::Down => {}
            RoundingMode::Up => value = negate(self, value),
            RoundingMode::HalfUp => {
                if unit.mantissa() % 2u8 != 0 {
                    value = self.times(&2.into(), value);
                    unit = &unit + &unit;
                }
                let half = self.number(&(unit.mantissa() / Int::from(2)).into(), Whole);
                let growth = value.growth.plus(&half.growth);
                value = self.binary(Op::Add(Whole), value, &half, growth);
            }
            RoundingMode::TowardZero | RoundingMode::HalfAway | RoundingMode::HalfEven => {
                return None;
            }
        }
        let divisor = self.number(&unit, Whole);
        let growth = value.growth.times(&Growth::constant(1.0 / unit.to_f64()));
        let growth = growth.plus(&Growth::constant(1.0));
        let count = self.binary(Op::FloorDivide, value, &divisor, growth);
        Some(if mode == RoundingMode::Up {
            negate(self, count)
        } else {
            count
        })
    }

    fn times(&mut self, factor: &Decimal, value: Value) -> Value {
        if factor.is_one() {
            return value;
        }
        self.fold(
            vec![self.constant(factor), value],
            Whole,
            Op::Multiply,
            Growth::times,
        )
    }
}
