//! All small terms over a hole's arguments and the program's constants, cheapest first.
//!
//! They are built bottom-up, and of those that agree on some random points only the first is kept (observational
//! equivalence: Udupa and others, 2013; Albarghouthi, Gulwani and Kincaid, 2013).

use std::hash::BuildHasher;

use graybox_core::{Predicate, Sort};
use rand::Rng;
use rand::rngs::StdRng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::definition::{Function, Term};
use crate::syntax::wrap;
use crate::tuning::{MAX_TERM_COST, TERM_CONSTANTS};

const POINTS: usize = 20;
/// The radii of the points, in turn.
const RADII: [i64; 5] = [3, 12, 60, 500, 100_000];
/// The value of a term that divides by zero. It is not among OCaml's integers.
const UNDEFINED: i64 = i64::MIN;
/// Of two equal terms the earlier is kept, so `2 * x` comes before `x + x`.
const FUNCTIONS: [Function; 7] = [
    Function::Mul,
    Function::Sub,
    Function::Add,
    Function::Div,
    Function::Mod,
    Function::Min,
    Function::Max,
];

type Values = [i64; POINTS];

pub(super) struct Bank {
    /// The terms of each cost.
    levels: Vec<Vec<(Term, Values)>>,
    seen: FxHashSet<u64>,
}

/// A level that is being built.
struct Level<'a> {
    terms: Vec<(Term, Values)>,
    seen: &'a mut FxHashSet<u64>,
    room: usize,
}

impl Level<'_> {
    fn add(&mut self, values: Values, term: impl FnOnce() -> Term) {
        let is_defined = values.iter().filter(|&&value| value == UNDEFINED).count() < POINTS / 2;
        if self.terms.len() < self.room
            && is_defined
            && self.seen.insert(FxBuildHasher.hash_one(values))
        {
            self.terms.push((term(), values));
        }
    }

    fn combine(
        &mut self,
        function: Function,
        (left, a): &(Term, Values),
        (right, b): &(Term, Values),
    ) {
        let at = |point: usize| match (a[point], b[point]) {
            (UNDEFINED, _) | (_, UNDEFINED) => UNDEFINED,
            (a, b) => function.at(a, b).unwrap_or(UNDEFINED),
        };
        self.add(std::array::from_fn(at), || match (function, right) {
            (Function::Mul, Term::Constant(_)) => {
                Term::binary(function, right.clone(), left.clone())
            }
            _ => Term::binary(function, left.clone(), right.clone()),
        });
    }
}

impl Bank {
    pub(super) fn new(predicate: &Predicate, constants: &[i64], random: &mut StdRng) -> Self {
        let mut seen = FxHashSet::default();
        let mut leaves = Level {
            terms: Vec::new(),
            seen: &mut seen,
            room: usize::MAX,
        };
        for (arg, param) in predicate.params.iter().enumerate() {
            let draw = |point: usize| match (param.sort, RADII[point % RADII.len()]) {
                (Sort::Bool, _) => random.random_range(0..=1),
                (_, radius) => random.random_range(-radius / 2..=radius),
            };
            leaves.add(std::array::from_fn(draw), || Term::Arg(arg));
        }
        for &constant in [0, 1, 2]
            .iter()
            .chain(constants.iter().take(TERM_CONSTANTS))
        {
            leaves.add([constant; POINTS], || Term::Constant(constant));
        }
        Self {
            levels: vec![Vec::new(), leaves.terms],
            seen,
        }
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.levels.iter().flatten().map(|(term, _)| term)
    }

    /// Adds levels as long as it has fewer terms than `count`. The last may go a few times beyond that.
    pub(super) fn grow(&mut self, count: usize) {
        while self.terms().count() < count && self.levels.len() <= MAX_TERM_COST {
            let cost = self.levels.len();
            let levels = &self.levels;
            let mut level = Level {
                terms: Vec::new(),
                seen: &mut self.seen,
                room: 8 * count,
            };
            for function in FUNCTIONS
                .into_iter()
                .filter(|function| function.cost() < cost)
            {
                let rest = cost - function.cost();
                let commutes = !matches!(function, Function::Sub | Function::Div | Function::Mod);
                for own in (1..rest)
                    .rev()
                    .take_while(|own| !commutes || 2 * own >= rest)
                {
                    for left in &levels[own] {
                        let rights =
                            levels[rest - own]
                                .iter()
                                .take(if level.terms.len() < level.room {
                                    usize::MAX
                                } else {
                                    0
                                });
                        let is_constant = |term: &Term| matches!(term, Term::Constant(_));
                        rights
                            .filter(|right| !(is_constant(&left.0) && is_constant(&right.0)))
                            .for_each(|right| level.combine(function, left, right));
                    }
                }
            }
            // A sum or a difference of two constants is written as one.
            for (left, right) in levels[1]
                .iter()
                .filter(|_| cost == 3)
                .flat_map(|a| levels[1].iter().map(move |b| (a, b)))
            {
                if let (Term::Constant(a), Term::Constant(b)) = (&left.0, &right.0) {
                    [a + b, (a - b).abs()]
                        .into_iter()
                        .for_each(|value| level.add([value; POINTS], || Term::Constant(value)));
                }
            }
            let mapped = |values: &Values, change: fn(i64) -> i64| {
                values.map(|v| if v == UNDEFINED { v } else { wrap(change(v)) })
            };
            for (term, values) in &levels[cost - 1] {
                level.add(mapped(values, |value| -value), || match term {
                    Term::Constant(value) => Term::Constant(-value),
                    _ => Term::Negated(term.clone().into()),
                });
            }
            for (term, values) in &levels[cost - 2] {
                level.add(mapped(values, i64::abs), || Term::Abs(term.clone().into()));
            }
            let terms = level.terms;
            self.levels.push(terms);
        }
    }
}
