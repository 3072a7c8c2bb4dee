//! For one hole, the formulas of at most one test that agree with every forced answer, best first.

use graybox_core::{Comparison, Formula, Qualifier, Relation, Size, Sort, Term};

use super::Search;
use super::evidence::Answer;
use super::runner::Searched;
use crate::definition::{Rough, RoughSum};
use crate::syntax::{MAX_INT, MIN_INT};
use crate::tuning::{DISAGREEMENT, JUDGED_ADVICE, JUDGED_FORCED, MAX_ENTRIES, PAIRED_CONSTANTS};

pub(super) struct Entry {
    pub(super) formula: Formula,
    pub(super) rough: Rough,
    pub(super) size: Size,
    /// Its size, and a penalty for the advice that it goes against.
    pub(super) cost: Size,
}

impl Entry {
    pub(super) fn new(formula: Formula, penalty: Size) -> Self {
        let size = formula.size();
        Self {
            rough: Rough::new(&formula),
            size,
            cost: size + penalty,
            formula,
        }
    }
}

/// Arguments, or the values of a sum, where the answer is false and where it is true.
type Sides<T> = [Vec<T>; 2];

fn thinned<T>(sides: Sides<T>, most: usize) -> Sides<T> {
    sides.map(|side| {
        let stride = side.len().div_ceil(most).max(1);
        side.into_iter().rev().step_by(stride).collect()
    })
}

/// The penalty of a test that agrees with all that is forced.
fn judge<T>(forced: &Sides<T>, advice: &Sides<T>, holds: impl Fn(&T) -> bool) -> Option<Size> {
    if !forced[1].iter().all(&holds) || forced[0].iter().any(&holds) {
        return None;
    }
    let penalty = |value: bool| {
        let side = &advice[usize::from(value)];
        DISAGREEMENT * side.iter().filter(|point| holds(point) != value).count() / side.len().max(1)
    };
    Some((penalty(false) + penalty(true)) as Size)
}

impl Search<'_, '_> {
    pub(super) fn shortlist(&self, hole: usize, advice: &[Answer]) -> Searched<Vec<Entry>> {
        if self.job.sketch.holes()[hole].is_numeric {
            return Ok(vec![Entry::new(Formula::constant(false), 0)]);
        }
        let mut forced = Sides::<&[i64]>::default();
        let mut advised = Sides::<&[i64]>::default();
        for point in self
            .evidence
            .points
            .iter()
            .filter(|point| point.hole == hole)
        {
            point
                .forced
                .into_iter()
                .for_each(|value| forced[usize::from(value)].push(&point.args));
        }
        for answer in advice {
            let point = &self.evidence.points[answer.point as usize];
            advised[usize::from(answer.value)]
                .extend((point.hole == hole).then_some(&point.args[..]));
        }
        let forced = thinned(forced, JUDGED_FORCED);
        let advised = thinned(advised, JUDGED_ADVICE);
        let predicate = &self.job.sketch.holes()[hole].predicate;
        let flags =
            (0..predicate.params.len()).filter(|&arg| predicate.params[arg].sort == Sort::Bool);
        let flags =
            flags.flat_map(|arg| [true, false].map(|value| Qualifier::Flag { arg, value }.into()));
        let mut entries = Vec::new();
        for formula in [true, false]
            .map(Formula::constant)
            .into_iter()
            .chain(flags)
        {
            let rough = Rough::new(&formula);
            entries.extend(
                judge(&forced, &advised, |args| rough.holds(args))
                    .map(|penalty| Entry::new(formula, penalty)),
            );
        }
        for sum in self.job.vocabulary.sums(predicate) {
            self.job.runner.check_budget()?;
            let rough = RoughSum::new(&sum);
            let values = |sides: &Sides<&[i64]>| {
                sides
                    .each_ref()
                    .map(|side| side.iter().map(|args| rough.at(args)).collect())
            };
            let forced: Sides<i64> = values(&forced);
            let advised: Sides<i64> = values(&advised);
            for (relation, bound) in self.comparisons(&sum[0].0, &forced, &advised) {
                if let Some(penalty) = judge(&forced, &advised, |value| {
                    relation.accepts(value.cmp(&bound))
                }) {
                    let test = Qualifier::Compare(Comparison {
                        sum: sum.clone(),
                        relation,
                        bound: bound.into(),
                    });
                    // Of two that tie, an inequality also stops a loop that starts beyond its end.
                    let is_equation = matches!(relation, Relation::Eq | Relation::Ne);
                    entries.push(Entry::new(
                        self.job.vocabulary.tidy(&test.into()),
                        penalty + Size::from(is_equation),
                    ));
                }
            }
        }
        entries.sort_by_cached_key(|entry| match &entry.formula {
            Formula::Atom(Qualifier::Compare(test)) => (
                entry.cost,
                Some(self.job.vocabulary.oddness(test.bound.mantissa())),
            ),
            _ => (entry.cost, None),
        });
        entries.truncate(MAX_ENTRIES);
        Ok(entries)
    }

    /// The relations and bounds to try on a sum that starts with `first` and takes the given values.
    fn comparisons(
        &self,
        first: &Term,
        forced: &Sides<i64>,
        advised: &Sides<i64>,
    ) -> Vec<(Relation, i64)> {
        let own = self
            .job
            .vocabulary
            .constants
            .iter()
            .flat_map(|&constant| [constant, -constant]);
        let extremes = forced
            .iter()
            .chain(advised)
            .flat_map(|side| [side.iter().min(), side.iter().max()]);
        let mut bounds: Vec<i64> = (-2..=2)
            .chain(own)
            .chain(extremes.flatten().copied())
            .collect();
        // Where runs say nothing of one answer, its bound may still be a step away from one of the constants.
        if matches!(first, Term::Arg(_))
            && (0..2).any(|side| forced[side].is_empty() && advised[side].is_empty())
        {
            let few = || self.job.vocabulary.constants.iter().take(PAIRED_CONSTANTS);
            bounds.extend(few().flat_map(|a| {
                few()
                    .filter(move |b| a > *b)
                    .flat_map(move |b| [a + b, a - b])
            }));
        }
        match first {
            Term::Residue { modulus, .. } => {
                bounds.retain(|&bound| bound >= 0 && *modulus > bound.into())
            }
            _ if self.job.vocabulary.names_extremes => {
                bounds.retain(|bound| (MIN_INT..=MAX_INT).contains(bound));
                bounds.extend([MIN_INT, MAX_INT]);
            }
            _ => bounds.retain(|bound| bound.unsigned_abs() < 1 << 61),
        }
        let by_magnitude = |mut bounds: Vec<i64>| {
            bounds.sort_unstable_by_key(|&bound| (bound.abs(), bound < 0));
            bounds.dedup();
            bounds.into_iter()
        };
        let cuts = by_magnitude(
            bounds
                .iter()
                .flat_map(|&bound| [bound, bound - 1])
                .collect(),
        );
        let cuts = cuts.flat_map(|cut| [(Relation::Gt, cut), (Relation::Le, cut)]);
        cuts.chain(
            by_magnitude(bounds).flat_map(|bound| [(Relation::Eq, bound), (Relation::Ne, bound)]),
        )
        .collect()
    }
}
