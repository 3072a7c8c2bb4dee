//! Runs the clauses on concrete values, from the facts forward and from the queries backward.

mod code;
mod machine;
mod store;
mod transition;

use rand::rngs::SmallRng;
use rustc_hash::FxHashMap;

use crate::Term;
use crate::normalised::{Rules, exactly};
use crate::scalar::Derivation;
use crate::scheduler::{Stop, Task, Work};
use crate::teacher::Teacher;
use crate::tuning::sampling::{Batch, PREMISES_OFFERED, RUNS, USES_KEPT};
pub(crate) use code::Code;
pub(crate) use machine::{Machine, Walker};
pub(crate) use store::Samples;

impl Samples {
    /// Adds the states of random runs at several scales, within about `work`. Further premises are taken from
    /// `facts`, or else from these samples. Returns a derivation if a run reaches false.
    pub(crate) fn explore(
        &mut self,
        machine: &Machine,
        facts: Option<&Samples>,
        work: Work,
        rng: &mut SmallRng,
        task: &mut Task,
    ) -> Result<Option<Derivation>, Stop> {
        for Batch { scale, steps, runs } in RUNS {
            let limit = task.spent() + work / RUNS.len() as Work;
            let mut barren = 0;
            for _ in 0..runs * (1 + work as usize / 10_000) {
                let known = self.len();
                let mut walker = Walker::new(machine, scale, rng);
                let start = self.seed_for(known + barren);
                let refutation = self.run(&mut walker, start, steps, facts, work);
                task.spend(walker.work())?;
                barren = if self.len() == known { barren + 1 } else { 0 };
                if refutation.is_some() {
                    return Ok(refutation);
                } else if barren > 6 || task.spent() > limit {
                    break;
                }
            }
        }
        Ok(None)
    }

    fn run(
        &mut self,
        walker: &mut Walker<'_>,
        mut current: Option<usize>,
        steps: usize,
        facts: Option<&Samples>,
        work: Work,
    ) -> Option<Derivation> {
        let mut uses = FxHashMap::<usize, usize>::default();
        for _ in 0..steps {
            let state = current.map(|id| self.fact(id));
            let Some(fired) = walker.advance(state, facts.unwrap_or(self)) else {
                break;
            };
            let premises: Vec<_> = fired
                .premises
                .iter()
                .filter_map(|premise| premise.or(current))
                .collect();
            let Some(predicate) = fired.predicate else {
                return Some(self.refutation(&premises));
            };
            let count = uses.entry(fired.transition).or_default();
            *count += 1;
            // The states on both sides of a change of behaviour lie next to a guard.
            if let (1, Some(previous)) = (*count, current) {
                self.keep(previous);
            }
            let is_kept = *count <= USES_KEPT * (1 + work as usize / 5_000).min(4)
                || premises.len() > 1
                || is_landmark(*count);
            let id = self.record(predicate, fired.point, premises);
            current = Some(if is_kept { self.keep(id) } else { id });
            if walker.work() > work {
                break;
            }
        }
        if let Some(last) = current {
            self.keep(last);
        }
        None
    }

    /// Asks the teacher for a fact of each predicate that no run has reached; later runs start from those too.
    /// Returns whether there is a new one.
    pub(crate) fn seed(&mut self, rules: &Rules, teacher: &mut Teacher) -> Result<bool, Stop> {
        let known = self.len();
        for rule in &rules.rules {
            let Some(head) = rule
                .head
                .as_ref()
                .filter(|head| self.points(head.predicate).len() == 0)
            else {
                continue;
            };
            let offers = rule.body.iter().map(|occurrence| {
                let spread = self.spread(occurrence.predicate, PREMISES_OFFERED);
                occurrence.of(&Term::or(
                    spread.map(|point| exactly(point, &rules.sorts[occurrence.predicate])),
                ))
            });
            let formula = Term::and(offers.chain([rule.constraint.clone()]));
            let Some(values) = teacher.find(&formula, &rule.vars)? else {
                continue;
            };
            let premises = rule
                .body
                .iter()
                .map(|occurrence| self.find(occurrence.predicate, &occurrence.point(&values)?));
            if let (Some(premises), Some(point)) = (premises.collect(), head.point(&values)) {
                self.add_seed(head.predicate, point, premises);
            }
        }
        Ok(self.len() > known)
    }
}

/// A few counts in each octave, odd and even ones, so that thinning suggests no false congruence.
fn is_landmark(count: usize) -> bool {
    count.is_power_of_two()
        || (count - 1).is_power_of_two()
        || (count.is_multiple_of(3) && (count / 3).is_power_of_two())
}
