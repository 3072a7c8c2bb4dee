//! Seeded random formulas.

use graybox_core::Int;
use graybox_logic::{Sort, Term};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Small coefficients under Boolean structure, with `ite`, `div` and `mod`.
    Mixed,
    /// Coefficients around the limits of a machine word, and far beyond.
    Huge,
    /// Thin slabs with no bound on any variable.
    Unbounded,
    /// Equations and remainders.
    Parity,
    Arrays,
    Products,
}

pub struct Generator {
    pub rng: StdRng,
    kind: Kind,
    integers: usize,
}

impl Generator {
    pub fn new(kind: Kind, seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        Self {
            integers: rng.random_range(2..if kind == Kind::Products { 4 } else { 7 }),
            rng,
            kind,
        }
    }

    fn array_sorts() -> [Sort; 5] {
        let plain = Sort::array(Sort::Int, Sort::Int);
        let pairs = [
            (Sort::Int, Sort::Bool),
            (Sort::Bool, Sort::Int),
            (Sort::Int, plain),
            (plain, Sort::Int),
        ];
        let [a, b, c, d] = pairs.map(|(index, element)| Sort::array(index, element));
        [plain, a, b, c, d]
    }

    /// The sort of each variable, by index.
    pub fn sorts(&self) -> Vec<Sort> {
        let arrays = Self::array_sorts()
            .into_iter()
            .flat_map(|sort| [sort; 2])
            .filter(|_| self.kind == Kind::Arrays);
        [Sort::Bool; 3]
            .into_iter()
            .chain(vec![Sort::Int; self.integers])
            .chain(arrays)
            .collect()
    }

    fn variable(&mut self, sort: Sort) -> Term {
        let all: Vec<_> = Term::vars(0, &self.sorts())
            .into_iter()
            .filter(|var| var.sort() == sort)
            .collect();
        all[self.rng.random_range(0..all.len())].clone()
    }

    fn number(&mut self) -> Term {
        let small = Int::from(self.rng.random_range(-3..=3));
        Term::int(match self.kind {
            Kind::Huge if self.rng.random() => {
                (Int::from(self.rng.random_range(-2..=2))
                    << [31, 62, 63, 64, 256][self.rng.random_range(0..5)])
                    + small
            }
            Kind::Unbounded | Kind::Parity => self.rng.random_range(-12..=12).into(),
            _ => small,
        })
    }

    fn array_sort(&mut self) -> Sort {
        Self::array_sorts()[self.rng.random_range(0..9_usize).saturating_sub(4)]
    }

    fn term(&mut self, sort: Sort, depth: u32) -> Term {
        let Some(below) = depth.checked_sub(1) else {
            return self.variable(sort);
        };
        let holders: Vec<_> = Self::array_sorts()
            .into_iter()
            .filter(|array| array.as_array().unwrap().element == sort)
            .collect();
        if self.kind == Kind::Arrays && !holders.is_empty() && self.rng.random_bool(0.4) {
            let holder = holders[self
                .rng
                .random_range(0..2 * holders.len())
                .saturating_sub(holders.len())];
            return self
                .term(holder, below)
                .select(self.term(holder.as_array().unwrap().index, below / 2));
        }
        match (sort, self.rng.random_range(0..10)) {
            (_, 0) => Term::ite(
                self.formula(below),
                self.term(sort, below),
                self.term(sort, below),
            ),
            (Sort::Bool, _) => self.formula(below),
            (Sort::Int, 1 | 2) if self.kind != Kind::Arrays => {
                let is_variable = self.kind == Kind::Products && self.rng.random();
                let divisor = if is_variable {
                    self.variable(sort).abs() + Term::int(1)
                } else {
                    self.number()
                };
                let divisor = if divisor == Term::int(0) {
                    Term::int(2)
                } else {
                    divisor
                };
                if self.rng.random() {
                    self.sum(below).modulo(divisor)
                } else {
                    self.sum(below).quotient(divisor)
                }
            }
            (Sort::Int, 3..=6) if self.kind == Kind::Products => {
                self.term(sort, below) * self.variable(sort)
            }
            (Sort::Int, 3) => self.number(),
            (Sort::Array(array), 1) => Term::const_array(array.index, self.term(array.element, 0)),
            (Sort::Array(array), 2..=7) => self.term(sort, below).store(
                self.term(array.index, below / 2),
                self.term(array.element, below),
            ),
            _ => self.variable(sort),
        }
    }

    fn sum(&mut self, depth: u32) -> Term {
        let parts: Vec<_> = (0..self.rng.random_range(1..=3))
            .map(|_| self.number() * self.term(Sort::Int, depth))
            .collect();
        Term::sum(parts) + self.number()
    }

    fn atom(&mut self, depth: u32) -> Term {
        match (self.kind, self.rng.random_range(0..6)) {
            (Kind::Unbounded, 0..=4) => {
                let sum = self.sum(0) + self.sum(0);
                Term::and([
                    sum.clone().ge(Term::int(0)),
                    sum.le(Term::int(self.rng.random_range(0..9))),
                ])
            }
            (Kind::Parity, 0 | 1) => self.sum(0).equals(self.sum(0)),
            (Kind::Parity, 2..=4) => {
                let [modulus, rest] =
                    [2..9, 0..2].map(|range| Term::int(self.rng.random_range(range)));
                self.sum(0).modulo(modulus).equals(rest)
            }
            (Kind::Arrays, 0 | 1) => {
                let sort = self.array_sort();
                self.term(sort, depth + 1).equals(self.term(sort, depth))
            }
            (Kind::Arrays, 2..=4) => self
                .term(Sort::Int, depth + 1)
                .equals(self.term(Sort::Int, depth)),
            (Kind::Arrays, _) => self.term(Sort::Bool, depth),
            (Kind::Mixed, 0) => self.variable(Sort::Bool),
            (_, 1 | 2) => self.sum(depth).equals(self.term(Sort::Int, depth)),
            _ => self.sum(depth).le(self.term(Sort::Int, depth)),
        }
    }

    pub fn formula(&mut self, depth: u32) -> Term {
        let is_flat = matches!(self.kind, Kind::Unbounded | Kind::Parity);
        match self.rng.random_range(0..if is_flat { 20 } else { 8 }) {
            0 | 1 if depth > 0 => Term::or([self.formula(depth - 1), self.formula(depth - 1)]),
            2 if depth > 0 => Term::and([self.formula(depth - 1), self.formula(depth - 1)]),
            3 if depth > 0 => self.formula(depth - 1).equals(self.formula(depth - 1)),
            4 | 5 => !self.atom(depth.min(1)),
            _ => self.atom(depth.min(1)),
        }
    }
}
