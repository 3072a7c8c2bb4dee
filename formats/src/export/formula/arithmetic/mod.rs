//! Exact arithmetic on printed decimals and their quotients.

mod rounding;

use graybox_core::{Decimal, Int, Relation};

use super::{Numbers, Op, Syntax, symbol};
use crate::export::spelling::{Code, Level, Pattern};
use crate::export::term::Extreme;
use crate::export::tuning::LONGEST_FORMULA;

/// A printed decimal.
#[derive(Clone)]
pub(super) struct Amount {
    pub(super) code: Code,
    /// Its value, if it is written out.
    pub(super) literal: Option<Decimal>,
    /// It is a multiple of ten to the minus this.
    pub(super) places: i32,
    /// A bound on it over the data.
    pub(super) magnitude: f64,
    /// It is made of integers, with which floats make no errors.
    pub(super) is_whole: bool,
    /// As a float, it may not be the one nearest to its value.
    pub(super) is_noisy: bool,
    /// A database may give it a type of 32 bits.
    pub(super) is_narrow: bool,
}

/// A number, as the quotient of two decimals.
#[derive(Clone)]
pub(super) struct Ratio {
    pub(super) top: Amount,
    /// Never zero.
    pub(super) bottom: Amount,
    /// The bottom is known to be positive.
    pub(super) is_upright: bool,
}

impl Amount {
    fn is_one(&self) -> bool {
        self.literal.as_ref().is_some_and(Decimal::is_one)
    }

    fn places(&self) -> u32 {
        self.places.max(0).unsigned_abs()
    }

    /// Its digits on the data, down to its last place.
    fn digits(&self) -> u32 {
        ((self.magnitude.max(1.0).log10().floor() + 1.0) as u32).saturating_add(self.places())
    }

    /// Other code with the same places and magnitude.
    pub(super) fn with(&self, code: Code) -> Self {
        Self {
            code,
            literal: None,
            ..*self
        }
    }

    /// What is known of an amount that is one of several.
    fn either(amounts: &[Self], code: Code) -> Self {
        let mut either = amounts[0].with(code);
        for amount in amounts {
            either.places = either.places.max(amount.places);
            either.magnitude = either.magnitude.max(amount.magnitude);
            either.is_whole &= amount.is_whole;
            either.is_noisy |= amount.is_noisy;
            either.is_narrow &= amount.is_narrow;
        }
        either
    }
}

/// `1 / number`, if that is a finite decimal.
fn reciprocal(number: &Decimal) -> Option<Decimal> {
    let unit = Int::from(10).pow(number.scale() as usize) * number.mantissa().signum();
    let candidate = Decimal::from_ratio(unit, number.abs().mantissa().clone());
    (&candidate * number).is_one().then_some(candidate)
}

fn power_of_ten(exponent: u32) -> Decimal {
    Int::from(10).pow(exponent as usize).into()
}

/// Writes operations, and keeps count of the digits that they need.
pub(super) struct Arithmetic<'a> {
    pub(super) syntax: &'a dyn Syntax,
    /// How many more decimals than its data has a column may get.
    pub(super) spare_places: u32,
    /// The most digits of any computed amount on the data; 0 if nothing is computed.
    pub(super) most_digits: u32,
    pub(super) most_places: u32,
    /// The most digits of a quotient that a lossy database computes in floats; 0 if there is none.
    pub(super) quotient_digits: u32,
    /// Some float was rounded to its places.
    pub(super) has_settled: bool,
    pub(super) is_too_long: bool,
}

impl<'a> Arithmetic<'a> {
    pub(super) fn new(syntax: &'a dyn Syntax, spare_places: u32) -> Self {
        Self {
            syntax,
            spare_places,
            most_digits: 0,
            most_places: 0,
            quotient_digits: 0,
            has_settled: false,
            is_too_long: false,
        }
    }

    pub(super) fn numbers(&self) -> Numbers {
        self.syntax.numbers()
    }

    fn has_floats(&self) -> bool {
        self.numbers() == Numbers::Floats
    }

    fn is_lossy(&self) -> bool {
        matches!(self.numbers(), Numbers::Decimals { is_lossy: true, .. })
    }

    /// Cuts off code that grows too long, and notes that.
    pub(super) fn limited(&mut self, code: Code) -> Code {
        self.is_too_long |= code.text.len() > LONGEST_FORMULA;
        if self.is_too_long {
            Code::atom("")
        } else {
            code
        }
    }

    pub(super) fn op(&mut self, op: Op, operands: &[&Code]) -> Code {
        self.limited(self.syntax.pattern(op).fill(operands))
    }

    fn count(&mut self, amount: &Amount) {
        self.most_digits = self.most_digits.max(amount.digits());
        if !(self.has_floats() && amount.is_whole) {
            self.most_places = self.most_places.max(amount.places());
        }
    }

    pub(super) fn literal(&self, number: Decimal) -> Amount {
        let digits = number.mantissa().to_string();
        let zeros = digits.len() - digits.trim_end_matches('0').len();
        // A database's decimal keeps its places when it is multiplied by 100.
        let zeros = if self.has_floats() { zeros as i32 } else { 0 };
        Amount {
            code: Code::number(number.to_string()),
            places: number.scale() as i32 - zeros,
            magnitude: number.abs().to_f64(),
            is_whole: number.scale() == 0,
            is_noisy: false,
            is_narrow: true,
            literal: Some(number),
        }
    }

    pub(super) fn ratio(&self, top: Amount) -> Ratio {
        Ratio {
            top,
            bottom: self.literal(1.into()),
            is_upright: true,
        }
    }

    pub(super) fn constant(&self, number: Decimal) -> Ratio {
        self.ratio(self.literal(number))
    }

    /// An integer that a built-in function gives.
    pub(super) fn integer(&self, code: Code, magnitude: f64) -> Ratio {
        self.ratio(Amount {
            magnitude,
            ..self.literal(1.into()).with(code)
        })
    }

    /// With the type of the columns' decimals.
    fn wide(&mut self, amount: &Amount) -> Amount {
        if !amount.is_narrow {
            return amount.clone();
        }
        Amount {
            is_narrow: false,
            ..amount.with(self.op(Op::Widen(amount.places()), &[&amount.code]))
        }
    }

    /// `result` says what is known of it, but for its code.
    fn infix(
        &mut self,
        pattern: Pattern,
        left: &Amount,
        right: &Amount,
        mut result: Amount,
    ) -> Amount {
        const NARROW_DIGITS: u32 = 9;

        result.is_noisy = !result.is_whole;
        let mut left = left.clone();
        if result.is_narrow && result.digits() > NARROW_DIGITS {
            left = self.wide(&left);
            result.is_narrow = false;
        }
        self.count(&result);
        result.with(self.limited(pattern.fill(&[&left.code, &right.code])))
    }

    fn plus(&mut self, left: &Amount, right: &Amount, is_subtracted: bool) -> Amount {
        if let (Some(left), Some(right)) = (&left.literal, &right.literal) {
            return self.literal(if is_subtracted {
                left - right
            } else {
                left + right
            });
        }
        let mut result = Amount::either(&[left.clone(), right.clone()], Code::atom(""));
        result.magnitude = left.magnitude + right.magnitude;
        self.infix(
            Pattern::sum(if is_subtracted { "-" } else { "+" }),
            left,
            right,
            result,
        )
    }

    pub(super) fn times(&mut self, left: &Amount, right: &Amount) -> Amount {
        if let (Some(left), Some(right)) = (&left.literal, &right.literal) {
            return self.literal(left * right);
        } else if left.is_one() {
            return right.clone();
        } else if right.is_one() {
            return left.clone();
        }
        let mut result = Amount::either(&[left.clone(), right.clone()], Code::atom(""));
        result.places = left.places.saturating_add(right.places);
        result.magnitude = left.magnitude * right.magnitude;
        self.infix(Pattern::product("*"), left, right, result)
    }

    fn minus(&mut self, amount: &Amount) -> Amount {
        match &amount.literal {
            Some(number) => self.literal(-number),
            None => amount.with(Pattern::new(Level::Sum, "-*0").fill(&[&amount.code])),
        }
    }

    /// The float that is nearest to its value.
    fn settled(&mut self, amount: &Amount) -> Amount {
        if !amount.is_noisy || !self.has_floats() {
            return amount.clone();
        }
        self.has_settled = true;
        Amount {
            is_noisy: false,
            ..amount.with(self.op(Op::Settle(amount.places()), &[&amount.code]))
        }
    }

    /// An operation that gives an integer, and depends on the last place of its operand.
    fn decide(&mut self, op: Op, amount: &Amount) -> Amount {
        let operand = self.settled(amount);
        let operand = self.wide(&operand);
        Amount {
            places: 0,
            magnitude: if matches!(op, Op::Sign) {
                1.0
            } else {
                amount.magnitude + 1.0
            },
            is_whole: true,
            is_noisy: false,
            ..operand.with(self.op(op, &[&operand.code]))
        }
    }

    fn magnitude(&mut self, amount: &Amount) -> Amount {
        match &amount.literal {
            Some(number) => self.literal(number.abs()),
            None => amount.with(self.op(Op::Abs, &[&amount.code])),
        }
    }

    fn sign(&mut self, amount: &Amount) -> Amount {
        match &amount.literal {
            Some(number) => self.literal(number.mantissa().signum().into()),
            None => {
                let sign = self.decide(Op::Sign, amount);
                // A lossy database gives a sign eight bits.
                Amount {
                    is_narrow: false,
                    ..if self.is_lossy() {
                        sign.with(self.op(Op::Widen(0), &[&sign.code]))
                    } else {
                        sign
                    }
                }
            }
        }
    }

    /// With a positive bottom.
    fn upright(&mut self, ratio: &Ratio) -> Ratio {
        if ratio.is_upright {
            return ratio.clone();
        }
        let sign = self.sign(&ratio.bottom);
        Ratio {
            top: self.times(&ratio.top, &sign),
            bottom: self.magnitude(&ratio.bottom),
            is_upright: true,
        }
    }

    /// The tops of two ratios over one bottom, and that bottom.
    fn aligned(&mut self, left: &Ratio, right: &Ratio) -> [Amount; 3] {
        if left.bottom.code == right.bottom.code {
            return [left.top.clone(), right.top.clone(), left.bottom.clone()];
        }
        [
            self.times(&left.top, &right.bottom),
            self.times(&right.top, &left.bottom),
            self.times(&left.bottom, &right.bottom),
        ]
    }

    pub(super) fn sum(&mut self, left: &Ratio, right: &Ratio, is_subtracted: bool) -> Ratio {
        let [first, second, bottom] = self.aligned(left, right);
        Ratio {
            top: self.plus(&first, &second, is_subtracted),
            bottom,
            is_upright: left.is_upright && right.is_upright,
        }
    }

    pub(super) fn product(&mut self, left: &Ratio, right: &Ratio) -> Ratio {
        Ratio {
            top: self.times(&left.top, &right.top),
            bottom: self.times(&left.bottom, &right.bottom),
            is_upright: left.is_upright && right.is_upright,
        }
    }

    pub(super) fn quotient(&mut self, dividend: &Ratio, divisor: &Ratio) -> Ratio {
        let literal = divisor
            .top
            .literal
            .as_ref()
            .filter(|number| !number.is_zero());
        // Floats divide integers well, and a product would make them noisy.
        let stays_whole = self.has_floats() && dividend.top.is_whole && divisor.top.is_whole;
        let inverse = match literal.and_then(reciprocal).filter(|_| !stays_whole) {
            Some(factor) => {
                let factor = self.literal(factor);
                let top = self.times(&divisor.bottom, &factor);
                self.ratio(top)
            }
            None => Ratio {
                top: divisor.bottom.clone(),
                bottom: divisor.top.clone(),
                is_upright: literal.is_some_and(|number| !number.is_negative()),
            },
        };
        self.product(dividend, &inverse)
    }

    pub(super) fn negative(&mut self, ratio: &Ratio) -> Ratio {
        Ratio {
            top: self.minus(&ratio.top),
            ..ratio.clone()
        }
    }

    pub(super) fn abs(&mut self, ratio: &Ratio) -> Ratio {
        Ratio {
            top: self.magnitude(&ratio.top),
            bottom: if ratio.is_upright {
                ratio.bottom.clone()
            } else {
                self.magnitude(&ratio.bottom)
            },
            is_upright: true,
        }
    }

    /// Gives amounts among which one is chosen the same places, where the choice would otherwise drop some.
    fn levelled(&mut self, mut amounts: Vec<Amount>) -> Vec<Amount> {
        let places = amounts.iter().map(Amount::places).max().unwrap_or(0);
        if self.is_lossy() && amounts.iter().any(|amount| !amount.is_narrow) {
            for amount in amounts
                .iter_mut()
                .filter(|amount| amount.literal.is_none() && amount.places() < places)
            {
                amount.code = self.op(Op::Widen(places), &[&amount.code]);
            }
        }
        amounts
    }

    pub(super) fn extreme(&mut self, extreme: Extreme, left: &Ratio, right: &Ratio) -> Ratio {
        let left = self.upright(left);
        let right = self.upright(right);
        let [first, second, bottom] = self.aligned(&left, &right);
        let tops = self.levelled(vec![first, second]);
        let code = self.op(Op::Extreme(extreme), &[&tops[0].code, &tops[1].code]);
        Ratio {
            top: Amount::either(&tops, code),
            bottom,
            is_upright: true,
        }
    }

    /// The value of the first condition that holds, or else the last value.
    pub(super) fn choice(&mut self, conditions: &[Code], values: &[Ratio]) -> Ratio {
        let tops = values.iter().map(|value| value.top.clone());
        let bottoms = values.iter().map(|value| value.bottom.clone());
        let is_common = values
            .iter()
            .all(|value| value.bottom.code == values[0].bottom.code);
        Ratio {
            top: self.choose(conditions, tops.collect()),
            bottom: if is_common {
                values[0].bottom.clone()
            } else {
                self.choose(conditions, bottoms.collect())
            },
            is_upright: values.iter().all(|value| value.is_upright),
        }
    }

    fn choose(&mut self, conditions: &[Code], amounts: Vec<Amount>) -> Amount {
        let amounts = self.levelled(amounts);
        let codes = Vec::from_iter(amounts.iter().map(|amount| amount.code.clone()));
        Amount::either(&amounts, self.cases(conditions, &codes, false))
    }

    /// There is one more value than conditions.
    pub(super) fn cases(
        &mut self,
        conditions: &[Code],
        values: &[Code],
        is_outermost: bool,
    ) -> Code {
        let cases = Vec::from_iter(conditions.iter().cloned().zip(values.iter().cloned()));
        self.limited(
            self.syntax
                .cases(&cases, &values[cases.len()], is_outermost),
        )
    }

    /// The values, each as a single number.
    pub(super) fn outcomes(&mut self, values: &[Ratio]) -> Vec<Code> {
        let amounts = Vec::from_iter(values.iter().map(|value| self.divided(value)));
        if self.is_lossy() && values.iter().any(|value| !value.bottom.is_one()) {
            let shorten = |amount: &Amount| self.op(Op::Shorten, &[&amount.code]);
            return amounts.iter().map(shorten).collect();
        }
        let amounts = self.levelled(amounts);
        amounts.into_iter().map(|amount| amount.code).collect()
    }

    pub(super) fn compare(&mut self, relation: Relation, left: &Ratio, right: &Ratio) -> Code {
        let [left, right] = [left, right].map(|side| match relation {
            Relation::Eq | Relation::Ne => side.clone(),
            Relation::Lt | Relation::Le | Relation::Ge | Relation::Gt => self.upright(side),
        });
        let sides = [
            self.times(&left.top, &right.bottom),
            self.times(&right.top, &left.bottom),
        ];
        let [left, right] = sides.map(|side| self.settled(&side).code);
        self.limited(Pattern::test(symbol(relation)).fill(&[&left, &right]))
    }
}
