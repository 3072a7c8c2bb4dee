//! Asking the learner, where no combination of single tests will do.

use graybox_core::{Comparison, Formula, Qualifier, Relation, Term};
use graybox_learn::{Effort, Error, Options, learn};
use rand::Rng;

use super::evidence::Trust;
use super::explore::Order;
use super::inputs::Tier;
use super::runner::Searched;
use super::{Answers, Search};
use crate::tuning::{
    BRIEF_SURVEY, DOUBTING_PERIOD, HORIZON_GROWTH, MAX_PATIENCE, MAX_TESTS, SPREAD_INPUTS,
    SPREAD_WORK,
};

impl Search<'_, '_> {
    pub(super) fn spread(&mut self) -> Searched<()> {
        let inputs = std::rc::Rc::clone(&self.job.inputs);
        let near = inputs
            .all
            .iter()
            .take_while(|input| matches!(input.tier, Tier::Dense | Tier::Sampled))
            .count();
        let count = if near == 0 { inputs.all.len() } else { near };
        let mut picks: Vec<usize> = (0..SPREAD_INPUTS)
            .map(|_| self.job.random.random_range(0..count))
            .collect();
        picks.sort_unstable();
        picks.dedup();
        let deadline = self.job.runner.work + SPREAD_WORK;
        for pick in picks {
            if self.job.runner.work < deadline && !self.is_blocked {
                self.explore(&inputs.all[pick], Order::Shortest(64))?;
            }
        }
        Ok(())
    }

    /// Explores many inputs near `max_int` and `min_int`, once. Between so few values that pass and fail, a few
    /// refutations would leave room for hundreds of tests.
    pub(super) fn spread_over_extremes(&mut self) -> Searched<()> {
        if self
            .evidence
            .witnesses
            .iter()
            .any(|witness| witness.input.tier == Tier::Extreme)
        {
            return Ok(());
        }
        let inputs = std::rc::Rc::clone(&self.job.inputs);
        let extremes: Vec<_> = inputs
            .all
            .iter()
            .filter(|input| input.tier == Tier::Extreme)
            .collect();
        for input in extremes
            .iter()
            .step_by(extremes.len().div_ceil(SPREAD_INPUTS).max(1))
        {
            if !self.is_blocked
                && self
                    .job
                    .runner
                    .survey(input, &Answers::default(), BRIEF_SURVEY)?
                    .shared
                    .is_some()
            {
                self.explore(input, Order::Shortest(BRIEF_SURVEY.runs))?;
            }
        }
        Ok(())
    }

    /// Formulas that fit the failures so far, from the cheapest kind of training that finds any.
    pub(super) fn propose(&mut self) -> Searched<Option<Vec<Formula>>> {
        // A presumption that keeps giving wrong formulas may be wrong itself, so now and then it goes last.
        let trusts = if (self.trainings + 1).is_multiple_of(DOUBTING_PERIOD) {
            [Trust::Advice, Trust::Unanimity]
        } else {
            [Trust::Unanimity, Trust::Advice]
        };
        for effort in [Effort::Quick, Effort::Full] {
            for trust in trusts {
                if let Some(formulas) = self.train(effort, trust)? {
                    return Ok(Some(formulas));
                }
            }
        }
        Ok(None)
    }

    /// Formulas that fit every hard example.
    pub(super) fn train(&mut self, effort: Effort, trust: Trust) -> Searched<Option<Vec<Formula>>> {
        while self.trainings < self.max_trainings {
            self.job.runner.check_budget()?;
            let examples = self
                .evidence
                .examples(self.job.sketch, self.patience, trust);
            let seed = self.job.options.seed.wrapping_add(self.trainings as u64);
            let options = Options {
                seed,
                jobs: self.job.options.jobs,
                hints: self.hints(),
                degree: Some(self.job.vocabulary.degree),
                effort,
                ..Options::default()
            };
            self.trainings += 1;
            match learn(&examples, &options, self.job.budget, &mut |_| {}) {
                // The failures alone have a model, so some runaway was given up on too early.
                Err(Error::Conflict { .. })
                    if trust == Trust::Advice && self.patience < MAX_PATIENCE =>
                {
                    self.patience *= HORIZON_GROWTH
                }
                Err(_) => break,
                Ok(outcome) => {
                    self.job.stats.trainings += outcome.stats.restarts as usize;
                    let is_small = |all: &Vec<Formula>| {
                        all.iter().all(|one| one.qualifiers().len() <= MAX_TESTS)
                    };
                    let formulas = outcome
                        .answer
                        .map(|answer| answer.formulas)
                        .filter(is_small);
                    return Ok(formulas.map(|all| {
                        all.iter()
                            .map(|one| self.job.vocabulary.tidy(one))
                            .collect()
                    }));
                }
            }
        }
        Ok(None)
    }

    /// Each argument against zero and the program's constants, and each two against each other.
    fn hints(&self) -> Vec<(usize, Qualifier)> {
        let mut hints = Vec::new();
        for (hole, found) in self
            .job
            .sketch
            .holes()
            .iter()
            .enumerate()
            .filter(|(_, hole)| !hole.is_numeric)
        {
            for sum in self.job.vocabulary.sums(&found.predicate) {
                let is_plain = sum
                    .iter()
                    .all(|(term, c)| matches!(term, Term::Arg(_)) && (c * c).is_one());
                let (relations, own): (&[Relation], &[i64]) = match &sum[..] {
                    [(Term::Residue { sum, .. }, _)] if sum.len() == 1 => (&[Relation::Eq], &[]),
                    [_] if is_plain => (
                        &[Relation::Lt, Relation::Le, Relation::Eq],
                        &self.job.vocabulary.constants,
                    ),
                    [_, _] if is_plain => (&[Relation::Lt, Relation::Le, Relation::Eq], &[]),
                    _ => continue,
                };
                for bound in [0].iter().chain(own) {
                    let test = |&relation| Comparison {
                        sum: sum.clone(),
                        relation,
                        bound: (*bound).into(),
                    };
                    hints.extend(
                        relations
                            .iter()
                            .map(|relation| (hole, Qualifier::Compare(test(relation)))),
                    );
                }
            }
        }
        hints
    }
}
