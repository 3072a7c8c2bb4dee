//! Weakens the candidates, by the teacher's counterexamples and the runs from those, until they are inductive.

use std::collections::BTreeSet;

use rand::Rng;
use rand::rngs::SmallRng;

use super::Plan;
use super::candidate::Candidate;
use crate::knowledge::Knowledge;
use crate::normalised::{Point, Rule};
use crate::sample::Walker;
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::phases::{IDLE_STEPS, RUN_SCALE, RUN_STEPS};
use crate::{Model, Term};

/// Formulas that satisfy every rule but perhaps the queries. They include the known lemmas.
pub(super) struct Invariant {
    pub(super) model: Model,
    pub(super) is_safe: bool,
}

struct Weakening<'a> {
    knowledge: &'a Knowledge<'a>,
    plan: &'a Plan,
    rng: SmallRng,
    candidates: Vec<Candidate>,
    is_safe: bool,
    /// The predicates that have weakened since their bounds were last settled.
    weakened: BTreeSet<usize>,
    /// Those that have not been sampled since they last weakened.
    unexplored: BTreeSet<usize>,
    /// For each predicate, how many times in a row sampling it has taught nothing.
    failures: Vec<u32>,
}

/// Gives up as soon as a query is within reach, unless the plan keeps lemmas.
pub(super) fn fixpoint(
    knowledge: &Knowledge<'_>,
    plan: &Plan,
    teacher: &mut Teacher,
) -> Result<Invariant, Stop> {
    let fit = |predicate| Candidate::fit(knowledge, predicate, plan, &mut teacher.task);
    let candidates = (0..knowledge.rules.sorts.len())
        .map(fit)
        .collect::<Result<_, _>>()?;
    let weakened = BTreeSet::new();
    let unexplored = (0..knowledge.rules.sorts.len()).collect();
    let rng = knowledge.rng.clone();
    let failures = vec![0; knowledge.rules.sorts.len()];
    let mut weakening = Weakening {
        knowledge,
        plan,
        rng,
        candidates,
        is_safe: true,
        weakened,
        unexplored,
        failures,
    };
    weakening.weaken_by_sampling(teacher)?;
    // Queries come first: if the samples alone defeat the plan, that is found at once.
    let mut rules: Vec<_> = knowledge
        .rules
        .rules
        .iter()
        .map(|rule| (rule, None))
        .collect();
    rules.sort_by_key(|(rule, _)| rule.head.is_some());
    let mut is_stale = true;
    while std::mem::take(&mut is_stale) {
        for (rule, checked) in &mut rules {
            // The times of the premises when the rule was last made to hold.
            let times: Vec<_> = rule
                .body
                .iter()
                .map(|occurrence| weakening.candidates[occurrence.predicate].time)
                .collect();
            if checked.as_ref() != Some(&times) && (weakening.is_safe || rule.head.is_some()) {
                let since = if let Some([time]) = checked.as_deref() {
                    *time
                } else {
                    0
                };
                teacher.scoped(|teacher| weakening.enforce(rule, since, teacher))?;
                *checked = Some(times);
                is_stale = true;
            }
        }
    }
    let model = knowledge.with_lemmas(
        weakening
            .candidates
            .iter_mut()
            .map(|candidate| candidate.since(0)),
    );
    Ok(Invariant {
        model,
        is_safe: weakening.is_safe,
    })
}

impl Weakening<'_> {
    /// Weakens the head until the rule holds of the premises as they are now, as far as they changed after `since`.
    fn enforce(&mut self, rule: &Rule, since: u64, teacher: &mut Teacher) -> Result<(), Stop> {
        let premises =
            Term::and(rule.body.iter().map(|occurrence| {
                occurrence.of(&self.candidates[occurrence.predicate].since(since))
            }));
        if premises.as_bool() == Some(false) {
            return Ok(());
        }
        teacher.assert(&Term::and([
            premises,
            rule.premises_under(&self.knowledge.lemmas),
        ]));
        let Some(head) = &rule.head else {
            return if teacher.is_sat(&[])? {
                self.reach_query()
            } else {
                Ok(())
            };
        };
        let mut excluded = 0;
        loop {
            let candidate = &mut self.candidates[head.predicate];
            teacher.assert(&!head.of(&candidate.since(excluded)));
            excluded = candidate.time;
            if !teacher.is_sat(&[])? {
                return Ok(());
            }
            let values = teacher.values(&Term::vars(0, &rule.vars));
            let point = head.point(&values).ok_or(Stop::GaveUp)?;
            // Evaluation and the teacher can differ, as on a division by zero.
            if !self.candidates[head.predicate].absorb(&point, self.plan)? {
                return Err(Stop::GaveUp);
            }
            self.weakened.insert(head.predicate);
            self.follow(head.predicate, point, RUN_STEPS, teacher)?;
            self.settle(true, teacher)?;
            self.weaken_by_sampling(teacher)?;
        }
    }

    /// Weakens the candidates for as long as random points of theirs lead out of them.
    fn weaken_by_sampling(&mut self, teacher: &mut Teacher) -> Result<(), Stop> {
        while let Some(predicate) = self.unexplored.pop_first() {
            // Where steps need several premises that fit together, sampling seldom pays.
            if !self
                .rng
                .random_ratio(1, 1 << self.failures[predicate].saturating_sub(1).min(4))
            {
                continue;
            }
            for point in self.candidates[predicate].sample(&mut self.rng) {
                self.follow(predicate, point, 1, teacher)?;
            }
            self.failures[predicate] = if self.weakened.is_empty() {
                self.failures[predicate] + 1
            } else {
                0
            };
            teacher
                .task
                .spend(self.candidates[predicate].settle(self.plan, false))?;
            self.settle(false, teacher)?;
        }
        Ok(())
    }

    fn settle(&mut self, is_run: bool, teacher: &mut Teacher) -> Result<(), Stop> {
        for predicate in std::mem::take(&mut self.weakened) {
            self.unexplored.insert(predicate);
            teacher
                .task
                .spend(self.candidates[predicate].settle(self.plan, is_run))?;
        }
        Ok(())
    }

    /// Whatever follows from a point of the candidates must be in them too, and needs no teacher.
    fn follow(
        &mut self,
        mut predicate: usize,
        mut point: Point,
        steps: usize,
        teacher: &mut Teacher,
    ) -> Result<(), Stop> {
        let mut walker = Walker::new(&self.knowledge.machine, RUN_SCALE, &mut self.rng);
        let mut idle = 0;
        for _ in 0..steps {
            let Some(fired) = walker.advance(Some((predicate, &point)), &self.knowledge.reached)
            else {
                break;
            };
            let Some(next) = fired.predicate else {
                return self.reach_query();
            };
            predicate = next;
            point = fired.point;
            idle += 1;
            if self.candidates[predicate].absorb(&point, self.plan)? {
                self.weakened.insert(predicate);
                idle = 0;
            } else if idle == IDLE_STEPS {
                break;
            }
        }
        teacher.task.spend(walker.work())
    }

    fn reach_query(&mut self) -> Result<(), Stop> {
        self.is_safe = false;
        if self.plan.keeps_lemmas {
            Ok(())
        } else {
            Err(Stop::GaveUp)
        }
    }
}
