//! A bit-vector as an integer term that is wrapped round only when it must be.

use graybox_core::Int;

use super::Interval;
use crate::{Bits, Signedness, Term, power_of_two};

/// A term that may have wrapped round in so many ways is told apart by cases, and any other by `mod`.
const MOST_CASES: usize = 4;

/// An integer term that equals a bit-vector modulo `2^width`, and lies within `bounds`.
#[derive(Clone)]
pub(super) struct Word {
    pub(super) term: Term,
    pub(super) bounds: Interval,
    pub(super) width: u32,
}

impl Word {
    pub(super) fn new(term: Term, bounds: Interval, width: u32) -> Self {
        let bounds = term.as_int().cloned().map_or(bounds, Interval::point);
        Self {
            term,
            bounds,
            width,
        }
    }

    pub(super) fn constant(value: Int, width: u32) -> Self {
        Self::new(Term::int(value.clone()), Interval::point(value), width)
    }

    /// Any integer term, modulo `2^width`.
    pub(super) fn of_integer(term: Term, signedness: Signedness, width: u32) -> Self {
        let least = Term::int(signedness.least(width));
        let wrapped = (term - least.clone()).modulo(Term::int(power_of_two(width))) + least;
        Self::new(wrapped, Interval::of_word(signedness, width), width)
    }

    /// The same word, with the very integer that its bits spell as the term.
    pub(super) fn exactly(&self, signedness: Signedness) -> Self {
        let modulus = power_of_two(self.width);
        let range = Interval::of_word(signedness, self.width);
        // How many times the modulus may have to be taken away.
        let wraps = self
            .bounds
            .plus(&Interval::point(-&range.low))
            .quotient(&modulus);
        let unwrapped = |count: &Int| self.term.clone() + Term::int(-count * &modulus);
        if wraps.low == wraps.high {
            let bounds = self.bounds.plus(&Interval::point(-&wraps.low * &modulus));
            return Self::new(unwrapped(&wraps.low), bounds, self.width);
        }
        if &wraps.high - &wraps.low >= MOST_CASES.into() {
            return Self::of_integer(self.term.clone(), signedness, self.width);
        }
        let mut term = unwrapped(&wraps.high);
        let mut count = wraps.high;
        while count > wraps.low {
            count -= Int::ONE;
            let fits = self
                .term
                .clone()
                .le(Term::int(&range.high + &count * &modulus));
            term = Term::ite(fits, unwrapped(&count), term);
        }
        Self::new(term, range, self.width)
    }

    /// The same term, as a word of another width.
    pub(super) fn with_width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    pub(super) fn as_constant(&self) -> Option<Bits> {
        Some(Bits::wrapping(self.term.as_int()?, self.width))
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::new(
            self.term.clone() + other.term.clone(),
            self.bounds.plus(&other.bounds),
            self.width,
        )
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self::new(
            self.term.clone() * other.term.clone(),
            self.bounds.times(&other.bounds),
            self.width,
        )
    }

    pub(super) fn scaled(&self, factor: Int) -> Self {
        self.times(&Self::constant(factor, self.width))
    }

    /// The term without its lowest `count` bits.
    pub(super) fn shifted_right(&self, count: u32) -> Self {
        let divisor = power_of_two(count);
        let bounds = self.bounds.quotient(&divisor);
        if bounds.low == bounds.high {
            return Self::constant(bounds.low, self.width);
        }
        Self::new(
            self.term.clone().quotient(Term::int(divisor)),
            bounds,
            self.width,
        )
    }

    /// The number that `count` bits spell, from bit `lowest` up. They must lie within the width.
    pub(super) fn field(&self, lowest: u32, count: u32) -> Self {
        let field = self.shifted_right(lowest).with_width(count);
        field.exactly(Signedness::Unsigned).with_width(self.width)
    }

    pub(super) fn ite(condition: Term, yes: &Self, no: &Self) -> Self {
        match condition.as_bool() {
            Some(true) => yes.clone(),
            Some(false) => no.clone(),
            None => {
                let term = Term::ite(condition, yes.term.clone(), no.term.clone());
                Self::new(term, yes.bounds.hull(&no.bounds), yes.width)
            }
        }
    }

    /// Whether the term is below zero.
    pub(super) fn is_negative(&self) -> Term {
        if self.bounds.low >= Int::ZERO || self.bounds.high < Int::ZERO {
            return Term::bool(self.bounds.high < Int::ZERO);
        }
        self.term.clone().lt(Term::int(0))
    }
}
