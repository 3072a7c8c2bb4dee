//! A cycle of constant strides, gone through any number of times in one step.
//!
//! Each round starts one lap further along a straight line. A guard that is convex along that line holds in
//! every round if it holds in the first and in the last.

use graybox_core::Int;

use crate::tuning::acceleration::ENDLESS_BITS;
use crate::{Application, Clause, Op, Sort, Term, div_mod};
use graybox_logic::Linear;

/// A way from a predicate to itself that adds constants to the arguments.
pub(super) struct Stretch {
    /// A conjunction of comparisons and Boolean literals over the arguments, under which it can be gone.
    pub(super) guard: Term,
    /// One for each use of a clause.
    pub(super) strides: Vec<Vec<Int>>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Shortcut {
    pub(super) predicate: usize,
    pub(crate) cycle: Vec<Vec<Int>>,
    /// The sum of the cycle.
    pub(super) lap: Vec<Int>,
    /// Where one round can start.
    pub(super) guard: Term,
    /// The shortcut as a clause over the arguments and then the number of rounds.
    pub(crate) clause: Clause,
}

/// `args + times * by`. A Bool stays.
pub(super) fn moved(args: &[Term], by: &[Int], times: &Term) -> Vec<Term> {
    let shift = |(arg, by): (&Term, &Int)| {
        if by.is_zero() {
            arg.clone()
        } else {
            arg.clone() + Term::int(by.clone()) * times.clone()
        }
    };
    args.iter().zip(by).map(shift).collect()
}

pub(super) fn add(point: &mut [Int], stride: &[Int]) {
    point
        .iter_mut()
        .zip(stride)
        .for_each(|(value, by)| *value += by);
}

impl Shortcut {
    /// The shortcut that repeats `stretches`, if their guards are convex along its line.
    pub(super) fn new(predicate: usize, sorts: &[Sort], stretches: Vec<Stretch>) -> Option<Self> {
        let args = Term::vars(0, sorts);
        let one = Term::int(1);
        let mut lap = vec![Int::ZERO; sorts.len()];
        let mut guards = Vec::new();
        let mut cycle = Vec::new();
        for Stretch { guard, strides } in stretches {
            guards.push(guard.substitute(&moved(&args, &lap, &one)));
            strides.iter().for_each(|stride| add(&mut lap, stride));
            cycle.extend(strides);
        }
        let literals = Term::and(guards).normalised().conjuncts();

        let rounds = Term::var(sorts.len(), Sort::Int);
        let last = moved(&args, &lap, &(rounds.clone() - one.clone()));
        let mut conditions = vec![one.le(rounds.clone())];
        let mut pinned = Vec::new();
        for literal in &literals {
            conditions.push(literal.clone());
            if let Some(form) = Linear::of_comparison(literal) {
                if moves(&form, &lap, &mut pinned)? {
                    conditions.push(literal.substitute(&last));
                }
            } else if literal.variables().iter().any(|&var| !lap[var].is_zero()) {
                return None;
            }
        }
        conditions.extend(
            pinned
                .into_iter()
                .map(|quotient| quotient.substitute(&last).equals(quotient)),
        );
        let clause = Clause {
            vars: [sorts, &[Sort::Int]].concat(),
            constraint: Term::and(Term::and(conditions).normalised().conjuncts()),
            head: Some(Application {
                predicate,
                args: moved(&args, &lap, &rounds),
            }),
            body: vec![Application { predicate, args }],
        };
        Some(Self {
            predicate,
            cycle,
            lap,
            guard: Term::and(literals),
            clause,
        })
    }

    /// The most rounds that it can make from `point`; `None` if there is no end to them. Adds its evaluations
    /// to `count`.
    pub(super) fn most_rounds(&self, point: &[Int], count: &mut u64) -> Option<Int> {
        let mut allows = |rounds: &Int| {
            *count += 1;
            self.clause
                .constraint
                .holds(&[point, std::slice::from_ref(rounds)].concat())
                == Some(true)
        };
        if !allows(&Int::ONE) {
            return Some(Int::ZERO);
        } else if allows(&(Int::ONE << ENDLESS_BITS)) {
            return None;
        }
        let bits = (1..=ENDLESS_BITS).find(|&bits| !allows(&(Int::ONE << bits)))?;
        let mut most = Int::ONE << (bits - 1);
        for bit in (0..bits - 1).rev() {
            let more = &most + (Int::ONE << bit);
            if allows(&more) {
                most = more;
            }
        }
        Some(most)
    }

    /// This many rounds, as part of a longer cycle.
    pub(super) fn stretch(&self, rounds: usize) -> Stretch {
        let count = |var, _: &Term| (var == self.lap.len()).then(|| Term::int(rounds));
        let strides = self
            .cycle
            .iter()
            .cycle()
            .take(rounds * self.cycle.len())
            .cloned()
            .collect();
        Stretch {
            guard: self.clause.constraint.replace(count),
            strides,
        }
    }
}

/// Whether `form` changes from round to round. It is monotone as long as the quotients in `pinned` stay the same.
fn moves(form: &Linear, lap: &[Int], pinned: &mut Vec<Term>) -> Option<bool> {
    let is_moving = |leaf: &&Term| leaf.variables().iter().any(|&var| !lap[var].is_zero());
    let moving: Vec<_> = form
        .terms
        .iter()
        .map(|(leaf, _)| leaf)
        .filter(is_moving)
        .collect();
    match moving[..] {
        [leaf] if *leaf.op() == Op::Div && leaf.args()[1].as_int().is_some() => {
            slope(&Linear::of(&leaf.args()[0]), lap, pinned)
        }
        _ => slope(form, lap, pinned),
    }
    .map(|slope| !slope.is_zero())
}

/// What each round adds to `form`, as long as the quotients in `pinned` stay the same.
fn slope(form: &Linear, lap: &[Int], pinned: &mut Vec<Term>) -> Option<Int> {
    let mut total = Int::ZERO;
    for (leaf, coefficient) in &form.terms {
        total += coefficient
            * match (leaf.op(), leaf.args()) {
                (Op::Var(var), _) => lap[*var].clone(),
                _ if leaf.variables().iter().all(|&var| lap[var].is_zero()) => Int::ZERO,
                (Op::Div | Op::Mod, [dividend, divisor]) => {
                    let inner = slope(&Linear::of(dividend), lap, pinned)?;
                    let (quotient, remainder) = match div_mod(&inner, divisor.as_int()?)? {
                        (quotient, remainder) if remainder.is_zero() => (quotient, remainder),
                        _ => {
                            pinned.push(dividend.clone().quotient(divisor.clone()));
                            (Int::ZERO, inner)
                        }
                    };
                    if *leaf.op() == Op::Div {
                        quotient
                    } else {
                        remainder
                    }
                }
                _ => return None,
            };
    }
    Some(total)
}
