//! The proof that a repeated step holds in every round, without walking it.
//!
//! For each stride we must show: in every round there are a clause and choices that make the stride. The
//! solver names a round that is not yet covered; we answer with choices that are an affine function of the
//! round, which cover it and usually all others. The proof is done when no round is left.

use graybox_core::Int;

use super::prover::Prover;
use super::relation::Relation;
use crate::{Run, Sort, Term};

/// How many affine pieces a stride's choices may have before we give up.
const MOST_PIECES: usize = 64;

/// Whether `run` leads from `start` to `end`, with each stride made by one of `relations`.
pub(super) fn holds(
    relations: &[Relation],
    sorts: &[Sort],
    start: &[Int],
    run: &Run,
    end: &[Int],
    prover: &mut Prover,
) -> Result<bool, String> {
    let fits = |stride: &Vec<Int>| {
        stride.len() == sorts.len()
            && stride.iter().zip(sorts).all(|(by, sort)| *sort == Sort::Int || by.is_zero())
    };
    if run.repeat < Int::ONE || run.cycle.is_empty() || !run.cycle.iter().all(fits) {
        return Ok(false);
    }
    let lap: Vec<Int> = (0..sorts.len()).map(|at| run.cycle.iter().map(|stride| &stride[at]).sum()).collect();
    if (0..sorts.len()).any(|at| &start[at] + &lap[at] * &run.repeat != end[at]) {
        return Ok(false);
    }
    let mut before = start.to_vec();
    for stride in &run.cycle {
        let after: Vec<_> = before.iter().zip(stride).map(|(value, by)| value + by).collect();
        let line = |from: &[Int]| Line { base: from.to_vec(), slope: lap.clone(), sorts: sorts.to_vec() };
        let stride = Stride { ends: [line(&before), line(&after)], last: &run.repeat - 1 };
        if !stride.is_always_made(relations, prover)? {
            return Ok(false);
        }
        before = after;
    }
    Ok(true)
}

/// Values that are `base + round * slope`. A Bool keeps its base.
struct Line {
    base: Vec<Int>,
    slope: Vec<Int>,
    sorts: Vec<Sort>,
}

impl Line {
    fn at(&self, round: &Term) -> impl Iterator<Item = Term> {
        (0..self.sorts.len()).map(move |at| {
            let base = Term::constant(&self.base[at], self.sorts[at]);
            along(base, Term::int(self.slope[at].clone()), round)
        })
    }
}

fn along(base: Term, slope: Term, round: &Term) -> Term {
    if base.sort() == Sort::Bool { base } else { base + slope * round.clone() }
}

/// One stride of the cycle, in rounds 0 to `last`.
struct Stride {
    ends: [Line; 2],
    last: Int,
}

impl Stride {
    fn made_by(&self, relation: &Relation, round: &Term, choices: impl Iterator<Item = Term>) -> Term {
        let images: Vec<_> = self.ends.iter().flat_map(|end| end.at(round)).chain(choices).collect();
        relation.formula.substitute(&images)
    }

    fn is_always_made(&self, relations: &[Relation], prover: &mut Prover) -> Result<bool, String> {
        let round = Term::var(0, Sort::Int);
        let mut uncovered =
            vec![Term::int(0).le(round.clone()), round.clone().le(Term::int(self.last.clone()))];
        for relation in relations.iter().filter(|relation| relation.choices.is_empty()) {
            uncovered.push(!self.made_by(relation, &round, std::iter::empty()));
        }
        for _ in 0..MOST_PIECES {
            let Some(gap) = prover.satisfy(&Term::and(uncovered.clone()), &[Sort::Int])? else {
                return Ok(true);
            };
            let before = uncovered.len();
            for relation in relations.iter().filter(|relation| !relation.choices.is_empty()) {
                if let Some(choices) = self.choices_around(relation, &gap[0], prover)? {
                    uncovered.push(!self.made_by(relation, &round, choices.at(&round)));
                }
            }
            if uncovered.len() == before {
                return Ok(false);
            }
        }
        Err("a repeated step could not be proved for every round".to_owned())
    }

    /// Choices that work in round `gap`, and in rounds as far from it as can be had.
    fn choices_around(
        &self,
        relation: &Relation,
        gap: &Int,
        prover: &mut Prover,
    ) -> Result<Option<Line>, String> {
        let (sorts, count) = (&relation.choices, relation.choices.len());
        let unknowns = [sorts.clone(), vec![Sort::Int; count]].concat();
        let works_in = |round: &Int| {
            let round = Term::int(round.clone());
            let choice = |at| along(Term::var(at, sorts[at]), Term::var(count + at, Sort::Int), &round);
            self.made_by(relation, &round, (0..count).map(choice))
        };
        let (first, last) = (&Int::ZERO, &self.last);
        let (previous, next) = (&(gap - 1), &(gap + 1));
        for rounds in [&[first, last][..], &[last], &[first], &[next], &[previous], &[]] {
            let wanted = Term::and(rounds.iter().chain([&gap]).map(|round| works_in(round)));
            if let Some(mut base) = prover.satisfy(&wanted, &unknowns)? {
                return Ok(Some(Line { slope: base.split_off(count), base, sorts: sorts.clone() }));
            }
        }
        Ok(None)
    }
}
