//! Where a quotient is at last divided: to be rounded, or returned.

use graybox_core::expr::RoundingMode;
use graybox_core::{Decimal, Int};

use super::{Amount, Arithmetic, Ratio, power_of_ten};
use crate::export::formula::Op;

impl Arithmetic<'_> {
    /// The quotient itself. Floats divide integers, so that it is the float nearest to its value.
    pub(in crate::export::formula) fn divided(&mut self, ratio: &Ratio) -> Amount {
        if ratio.bottom.is_one() {
            return self.settled(&ratio.top);
        }
        let mut halves = [ratio.top.clone(), ratio.bottom.clone()];
        if self.has_floats() && halves.iter().any(|half| !half.is_whole) {
            let scale = self.literal(power_of_ten(ratio.top.places().max(ratio.bottom.places())));
            halves = halves.map(|half| {
                let scaled = self.times(&half, &scale);
                self.settled(&scaled)
            });
        }
        let [top, bottom] = halves;
        let is_literal = bottom
            .literal
            .as_ref()
            .is_some_and(|number| !number.is_zero());
        let divisor = self.op(Op::Divisor { is_literal }, &[&bottom.code]);
        self.count(&top);
        Amount {
            magnitude: top.magnitude / if is_literal { bottom.magnitude } else { 1.0 },
            is_noisy: false,
            is_narrow: false,
            ..top.with(self.op(Op::Divide, &[&top.code, &divisor]))
        }
    }

    /// The integer at or below a ratio, or the one at or above it.
    fn cut(&mut self, ratio: &Ratio, is_up: bool) -> Amount {
        if ratio.bottom.is_one() || !self.is_lossy() {
            let value = self.divided(ratio);
            return self.decide(if is_up { Op::Ceil } else { Op::Floor }, &value);
        }
        // A double is near enough to a quotient that is known to be whole.
        let top = if is_up {
            self.minus(&ratio.top)
        } else {
            ratio.top.clone()
        };
        let top = self.wide(&top);
        let halves = self.levelled(vec![top, ratio.bottom.clone()]);
        let is_literal = ratio.bottom.literal.is_some();
        let divisor = self.op(Op::Divisor { is_literal }, &[&halves[1].code]);
        let rest = Amount::either(&halves, self.op(Op::Modulo, &[&halves[0].code, &divisor]));
        let multiple = Ratio {
            top: self.plus(&ratio.top, &rest, !is_up),
            ..ratio.clone()
        };
        let quotient = self.divided(&multiple);
        let count = Amount {
            places: 0,
            is_whole: true,
            ..quotient.with(self.op(Op::Widen(0), &[&quotient.code]))
        };
        self.quotient_digits = self.quotient_digits.max(count.digits());
        count
    }

    /// `ratio + 1 / parts`.
    fn shifted(&mut self, ratio: &Ratio, parts: i64, is_subtracted: bool) -> Ratio {
        let shift = if ratio.bottom.is_one() {
            self.constant(Decimal::from_ratio(Int::ONE, parts.into()))
        } else {
            Ratio {
                bottom: self.literal(parts.into()),
                ..self.constant(1.into())
            }
        };
        self.sum(ratio, &shift, is_subtracted)
    }

    pub(in crate::export::formula) fn round(
        &mut self,
        value: &Ratio,
        step: &Decimal,
        mode: RoundingMode,
    ) -> Ratio {
        let step = self.constant(step.clone());
        let steps = self.quotient(value, &step);
        let count = self.round_to_integer(&steps, mode);
        let top = self.times(&step.top, &count);
        self.ratio(top)
    }

    fn round_to_integer(&mut self, value: &Ratio, mode: RoundingMode) -> Amount {
        match mode {
            RoundingMode::Down => self.cut(value, false),
            RoundingMode::Up => self.cut(value, true),
            RoundingMode::HalfUp => {
                let shifted = self.shifted(value, 2, false);
                self.cut(&shifted, false)
            }
            RoundingMode::HalfAway if value.bottom.is_one() || !self.is_lossy() => {
                let value = self.divided(value);
                self.decide(Op::Nearest, &value)
            }
            RoundingMode::HalfAway => self.mirrored(value, RoundingMode::HalfUp),
            RoundingMode::TowardZero => self.mirrored(value, RoundingMode::Down),
            // ceil(x/2 - 1/4) + floor(x/2 + 1/4): the two steps fall on opposite sides of each half.
            RoundingMode::HalfEven => {
                let half = self.quotient(value, &self.constant(2.into()));
                let lower = self.shifted(&half, 4, true);
                let upper = self.shifted(&half, 4, false);
                let parts = [self.cut(&lower, true), self.cut(&upper, false)];
                self.plus(&parts[0], &parts[1], false)
            }
        }
    }

    /// Rounds the magnitude, and keeps the sign.
    fn mirrored(&mut self, value: &Ratio, mode: RoundingMode) -> Amount {
        let signed = self.upright(value).top;
        let sign = self.sign(&signed);
        let magnitude = self.abs(value);
        let rounded = self.round_to_integer(&magnitude, mode);
        self.times(&sign, &rounded)
    }

    /// `op` is the kind of remainder that is needed.
    pub(in crate::export::formula) fn remainder(
        &mut self,
        value: &Ratio,
        modulus: &Decimal,
        op: Op,
    ) -> Ratio {
        let divisor = self.literal(modulus.clone());
        let is_exact = !self.has_floats() || value.top.is_whole && divisor.is_whole;
        if !value.bottom.is_one() || !is_exact {
            let multiple = self.round(value, modulus, RoundingMode::Down);
            return self.sum(value, &multiple, true);
        }
        self.count(&value.top);
        let operands = self.levelled(vec![value.top.clone(), divisor]);
        let code = self.op(op, &[&operands[0].code, &operands[1].code]);
        self.ratio(Amount {
            magnitude: operands[1].magnitude,
            ..Amount::either(&operands, code)
        })
    }
}
