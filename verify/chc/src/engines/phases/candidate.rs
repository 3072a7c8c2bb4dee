//! The candidate invariant of one predicate: some claims, and a cell for each phase that has been seen.

use std::collections::BTreeMap;

use rand::rngs::SmallRng;

use super::Plan;
use super::cell::Cell;
use super::template::{Key, Template};
use crate::Term;
use crate::knowledge::Knowledge;
use crate::normalised::Point;
use crate::sample::Code;
use crate::scheduler::{Stop, Task, Work};
use crate::tuning::phases::UNSAMPLED_FACTOR;

pub(super) struct Candidate {
    template: Template,
    cells: Vec<Cell>,
    /// Counts the weakenings. The first cells have time 1.
    pub(super) time: u64,
    /// The time of the last [`Self::sample`].
    sampled: u64,
    lemma: Code,
    work: Work,
}

impl Candidate {
    /// The strongest candidate that is likely to hold of all that the samples stand for.
    pub(super) fn fit(
        knowledge: &Knowledge<'_>,
        predicate: usize,
        plan: &Plan,
        task: &mut Task,
    ) -> Result<Self, Stop> {
        let mut work = 0;
        let mut template = Template::new(knowledge, predicate, plan, &mut work);
        let points = knowledge.reached.points(predicate);
        template
            .claims
            .retain(|(_, code)| points.clone().all(|point| code.holds(point) == Some(true)));
        let mut phases = BTreeMap::<Key, Vec<_>>::new();
        for point in points {
            if let (Some(key), Some(values)) = (template.key(point), template.columns.values(point))
            {
                phases.entry(key).or_default().push((point, values));
            }
        }
        let mut cells = Vec::new();
        for (key, samples) in phases {
            let mut work = (samples.len() * template.guards.len() / 10) as Work;
            cells.push(Cell::fit(key, &samples, &template, plan, &mut work));
            task.spend(work)?;
        }
        cells.iter_mut().for_each(|cell| cell.changed = 1);
        Ok(Self {
            template,
            cells,
            time: 1,
            sampled: 0,
            lemma: Code::of(&knowledge.lemmas.formulas[predicate]),
            work,
        })
    }

    /// Weakens the candidate until it holds at `point`. Returns whether it had to.
    pub(super) fn absorb(&mut self, point: &Point, plan: &Plan) -> Result<bool, Stop> {
        let (key, values) = self
            .template
            .key(point)
            .zip(self.template.columns.values(point))
            .ok_or(Stop::GaveUp)?;
        let now = self.time + 1;
        let claims = self.template.claims.len();
        self.template
            .claims
            .retain(|(_, code)| code.holds(point) == Some(true));
        if self.template.claims.len() < claims {
            self.cells.iter_mut().for_each(|cell| cell.changed = now);
            self.time = now;
        }
        let at = self
            .cells
            .iter()
            .position(|cell| cell.key == key)
            .unwrap_or(self.cells.len());
        let is_new = at == self.cells.len();
        if is_new && at >= UNSAMPLED_FACTOR * plan.phases {
            return Err(Stop::GaveUp);
        } else if is_new {
            self.cells.push(Cell::fit(
                key,
                &[(point, values.clone())],
                &self.template,
                plan,
                &mut self.work,
            ));
        }
        self.work += self.cells[at].work();
        if self.cells[at].absorb(point, &values) || is_new {
            self.cells[at].changed = now;
            self.time = now;
        }
        Ok(self.time == now)
    }

    /// Widens the bounds that keep moving. Returns the work done since the last call.
    pub(super) fn settle(&mut self, plan: &Plan, is_run: bool) -> Work {
        self.cells
            .iter_mut()
            .for_each(|cell| cell.settle(plan.patience, is_run));
        std::mem::take(&mut self.work)
    }

    /// Random points that satisfy the lemmas, from the cells that have weakened since the last call.
    pub(super) fn sample(&mut self, rng: &mut SmallRng) -> Vec<Point> {
        let template = &self.template;
        let since = std::mem::replace(&mut self.sampled, self.time);
        let mut points = Vec::new();
        for cell in self.cells.iter().filter(|cell| cell.changed > since) {
            let conditions = template
                .claims
                .iter()
                .map(|(_, code)| code)
                .chain([&self.lemma]);
            let accepts = |point: &Point| {
                template.key(point) == Some(cell.key)
                    && conditions
                        .clone()
                        .all(|code| code.holds(point) == Some(true))
            };
            points.extend(cell.sample(template, rng, accepts));
            self.work += 60 * cell.work();
        }
        points
    }

    /// The part of the candidate that has weakened after `time`; for 0, all of it.
    pub(super) fn since(&mut self, time: u64) -> Term {
        let cells = self.cells.iter_mut().filter(|cell| cell.changed > time);
        let phases = Term::or(cells.map(|cell| cell.formula(&self.template, &mut self.work)));
        Term::and(
            self.template
                .claims
                .iter()
                .map(|(claim, _)| claim.clone())
                .chain([phases]),
        )
    }
}
