//! The proof that a repeated step holds in every round, without walking it.
//!
//! For each stride we must show: in every round there are a clause and choices that make the stride. The
//! solver names a round that is not yet covered; we answer with choices that are an affine function of the
//! round, which cover it and usually all others. The proof is done when no round is left.

use graybox_logic::Int;

use super::CheckError;
use super::queries::Queries;
use super::relation::Relation;
use graybox_logic::moved;
use graybox_logic::{Run, Sort, Term, Value};

/// How many affine pieces a stride's choices may have before we give up.
const MOST_PIECES: usize = 64;

/// Whether `run` leads from `start` to `end`, with each stride made by one of `relations`.
pub(super) fn holds(
    relations: &[Relation],
    start: &[Value],
    run: &Run,
    end: &[Value],
    queries: &Queries,
) -> Result<bool, CheckError> {
    let fits = |stride: &Vec<Int>| {
        stride.len() == start.len()
            && stride
                .iter()
                .zip(start)
                .all(|(by, value)| value.as_int().is_some() || by.is_zero())
    };
    if run.repeat < Int::ONE || run.cycle.is_empty() || !run.cycle.iter().all(fits) {
        return Ok(false);
    }
    let lap: Vec<Int> = (0..start.len())
        .map(|at| run.cycle.iter().map(|stride| &stride[at]).sum())
        .collect();
    if moved(
        start,
        &lap.iter().map(|by| by * &run.repeat).collect::<Vec<_>>(),
    ) != end
    {
        return Ok(false);
    }
    let mut before = start.to_vec();
    for stride in &run.cycle {
        let after = moved(&before, stride);
        let line = |from: &[Value]| Line {
            base: from.to_vec(),
            slope: lap.clone(),
        };
        let stride = Stride {
            ends: [line(&before), line(&after)],
            last: &run.repeat - 1,
        };
        if !stride.is_always_made(relations, queries)? {
            return Ok(false);
        }
        before = after;
    }
    Ok(true)
}

/// Values that are `base + round * slope`. Only integers move.
struct Line {
    base: Vec<Value>,
    slope: Vec<Int>,
}

impl Line {
    fn at(&self, round: &Term) -> impl Iterator<Item = Term> {
        self.base
            .iter()
            .zip(&self.slope)
            .map(move |(base, by)| along(base.to_term(), Term::int(by.clone()), round))
    }
}

fn along(base: Term, slope: Term, round: &Term) -> Term {
    match base.sort() {
        Sort::Int => base + slope * round.clone(),
        Sort::Bool | Sort::BitVec(_) | Sort::Array(_) => base,
    }
}

fn integers(values: &[Value]) -> Vec<Int> {
    values.iter().filter_map(Value::as_int).cloned().collect()
}

/// One stride of the cycle, in rounds 0 to `last`.
struct Stride {
    ends: [Line; 2],
    last: Int,
}

impl Stride {
    fn made_by(
        &self,
        relation: &Relation,
        round: &Term,
        choices: impl Iterator<Item = Term>,
    ) -> Term {
        let images: Vec<_> = self
            .ends
            .iter()
            .flat_map(|end| end.at(round))
            .chain(choices)
            .collect();
        relation.formula.substitute(&images)
    }

    fn is_always_made(
        &self,
        relations: &[Relation],
        queries: &Queries,
    ) -> Result<bool, CheckError> {
        let round = Term::var(0, Sort::Int);
        let mut uncovered = vec![
            Term::int(0).le(round.clone()),
            round.clone().le(Term::int(self.last.clone())),
        ];
        for relation in relations
            .iter()
            .filter(|relation| relation.choices.is_empty())
        {
            uncovered.push(!self.made_by(relation, &round, std::iter::empty()));
        }
        for _ in 0..MOST_PIECES {
            let Some(gap) = queries.satisfy(&Term::and(uncovered.clone()), &[Sort::Int])? else {
                return Ok(true);
            };
            let gap = integers(&gap);
            let before = uncovered.len();
            for relation in relations
                .iter()
                .filter(|relation| !relation.choices.is_empty())
            {
                if let Some(choices) = self.choices_around(relation, &gap[0], queries)? {
                    uncovered.push(!self.made_by(relation, &round, choices.at(&round)));
                }
            }
            if uncovered.len() == before {
                return Ok(false);
            }
        }
        Err(CheckError::Undecided(
            "a repeated step could not be proved for every round".to_owned(),
        ))
    }

    /// Choices that work in round `gap`, and in rounds as far from it as can be had.
    fn choices_around(
        &self,
        relation: &Relation,
        gap: &Int,
        queries: &Queries,
    ) -> Result<Option<Line>, CheckError> {
        let sorts = &relation.choices;
        let count = relation.choices.len();
        let unknowns = [sorts.clone(), vec![Sort::Int; count]].concat();
        let works_in = |round: &Int| {
            let round = Term::int(round.clone());
            let choice = |at| {
                along(
                    Term::var(at, sorts[at]),
                    Term::var(count + at, Sort::Int),
                    &round,
                )
            };
            self.made_by(relation, &round, (0..count).map(choice))
        };
        let first = &Int::ZERO;
        let last = &self.last;
        let previous = &(gap - 1);
        let next = &(gap + 1);
        for rounds in [
            &[first, last][..],
            &[last],
            &[first],
            &[next],
            &[previous],
            &[],
        ] {
            let wanted = Term::and(rounds.iter().chain([&gap]).map(|round| works_in(round)));
            if let Some(mut base) = queries.propose(&wanted, &unknowns)? {
                return Ok(Some(Line {
                    slope: integers(&base.split_off(count)),
                    base,
                }));
            }
        }
        Ok(None)
    }
}
