//! Conditions from the Boolean learner, each of which sets one piece apart from all the others.

use graybox_core::{Examples, Formula, Predicate};
use graybox_learn::{Effort, Options, Tolerance, Use};

use super::demand::{Demand, PieceSet};
use crate::tuning::{LEARNING_WORK, PEELED, PEELED_PER_COLUMN};
use crate::{Search, Vocabulary};

pub(super) struct Peeler<'a> {
    search: Search<'a>,
    /// The learner's, without weights.
    options: Options,
    /// In the units of [`LEARNING_WORK`].
    work_left: u64,
}

impl<'a> Peeler<'a> {
    pub(super) fn new(search: Search<'a>, may_err: bool) -> Self {
        let mut options = search.options.conditions.clone();
        options.weights = Vec::new();
        options.tolerance = if may_err {
            Tolerance::Auto
        } else {
            Tolerance::Share(0.0)
        };
        let mut work_left = u64::MAX;
        if search.vocabulary == Vocabulary::Linear {
            options.effort = Effort::Quick;
            options.polynomials = Use::Never;
            work_left = LEARNING_WORK;
        }
        Self {
            search,
            options,
            work_left,
        }
    }

    /// The smallest condition learned for one of the first `ranked` pieces, and that piece.
    pub(super) fn condition(
        &mut self,
        demands: &[Demand],
        ranked: &[usize],
    ) -> Option<(Formula, usize)> {
        // So many pieces over so few columns imitate a curve.
        let most = PEELED_PER_COLUMN * (self.search.data.args.len() + 1);
        if self.search.vocabulary == Vocabulary::Linear && ranked.len() > most {
            return None;
        }
        // Of two pieces, the rarer is the exception that the condition names.
        let tried = match ranked {
            [_, _] => &ranked[1..],
            _ => &ranked[..ranked.len().min(PEELED)],
        };
        let needed = PieceSet::from_iter(ranked.iter().copied());
        let mut found = Vec::new();
        for &piece in tried {
            if let Some(condition) = self.learn(demands, needed, piece) {
                let is_one_test = condition.qualifiers().len() == 1;
                found.push((condition, piece));
                if is_one_test {
                    break;
                }
            }
        }
        found.into_iter().min_by_key(|(formula, _)| formula.size())
    }

    /// A condition that holds where only `piece` fits, and fails where it does not fit. `None` if only a formula that
    /// memorises the rows tells them apart.
    fn learn(&mut self, demands: &[Demand], needed: PieceSet, piece: usize) -> Option<Formula> {
        if self.work_left == 0 {
            return None;
        }
        let data = self.search.data;
        let mut examples = Examples::default();
        examples.add_predicate(Predicate {
            name: String::new(),
            params: data.samples.params.clone(),
        });
        let mut options = self.options.clone();
        let weights = &self.search.options.conditions.weights;
        for demand in demands {
            let fits = demand.fitting().contains(piece);
            if fits && demand.owner(needed).is_none() {
                continue;
            }
            let point = data.point(demand.row);
            examples.add_point(0, &point, fits, 0).ok()?;
            let origin = data.origins[demand.row] as usize;
            options.weights.extend(weights.get(origin));
        }
        let outcome = graybox_learn::learn(&examples, &options, self.search.budget, &mut |_| {});
        let outcome = outcome.ok()?;
        let answer = outcome.answer.filter(|answer| !answer.memorises);
        let condition = answer.and_then(|mut answer| answer.formulas.pop());
        // A failure takes longer than any success.
        let tests = (condition.as_ref()).map_or(LEARNING_WORK, |it| it.qualifiers().len() as u64);
        let trainings = u64::from(outcome.stats.restarts.max(1));
        let work = demands.len() as u64 * tests * trainings;
        self.work_left = self.work_left.saturating_sub(work);
        condition
    }
}
