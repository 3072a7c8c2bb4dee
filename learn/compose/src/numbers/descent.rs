//! One descent: a beam of formulas that grow, are trained and are pruned, generation by generation.

use graybox_core::Budget;
use rand::rngs::SmallRng;

use crate::graph::reshape;
use crate::grow;
use crate::grow::Repertoire;
use crate::numbers::prune::prune;
use crate::numbers::task::Task;
use crate::options::Part;
use crate::train::{Fitted, Schedule, Trainer};
use crate::tuning::{descent, growth, search};

pub(crate) struct Descent<'a> {
    pub(crate) task: &'a Task<'a>,
    pub(crate) trainer: Trainer<'a>,
    pub(crate) repertoire: Repertoire,
    pub(crate) budget: &'a Budget,
    pub(crate) rng: &'a mut SmallRng,
}

impl Descent<'_> {
    /// The best formula met on the way from `start`. A wrong skeleton only collects patches, so the descent ends at
    /// a size of `most_words`.
    pub(crate) fn run(&mut self, start: Fitted, most_words: f64) -> Fitted {
        let mut best = self.settled(start);
        let mut beam = vec![best.clone()];
        let mut seen = Vec::new();
        let mut stalled = 0;
        let last_work = self.trainer.work + descent::MOST_WORK;
        while stalled < descent::PATIENCE
            && best.size <= most_words
            && self.trainer.work < last_work
        {
            if self.budget.is_spent()
                || (self.fits(&best) && (stalled > 0 || best.loss < descent::EXACT))
            {
                break;
            }
            beam = self.next_generation(&beam, &mut seen);
            stalled += 1;
            for candidate in &beam {
                if candidate.score < best.score - descent::PROGRESS {
                    stalled = 0;
                }
                if candidate.score < best.score {
                    best = candidate.clone();
                }
            }
            if beam.is_empty() {
                beam.push(best.clone());
            }
        }
        best
    }

    /// Whether rounding could make it right on all rows of the sample.
    pub(crate) fn fits(&mut self, fitted: &Fitted) -> bool {
        let margin = search::TIGHT * self.task.resolution();
        self.trainer.misses(&fitted.graph, margin).is_empty()
    }

    /// Trained to the end, with its cuts in place, and pruned.
    fn settled(&mut self, fitted: Fitted) -> Fitted {
        let fitted = self
            .trainer
            .fit(fitted.graph, Schedule::from_scale(fitted.scale));
        if !fitted.score.is_finite() {
            return fitted;
        }
        let fitted = self.trainer.move_cuts(fitted);
        if self.task.options.uses(Part::Pruning) {
            prune(&mut self.trainer, fitted, self.rng)
        } else {
            fitted
        }
    }

    /// `seen` has the loss and the size of each formula that has had its turn.
    fn next_generation(&mut self, beam: &[Fitted], seen: &mut Vec<[f64; 2]>) -> Vec<Fitted> {
        let mut children = Vec::new();
        for parent in beam {
            children.extend(grow::children(
                &mut self.trainer,
                parent,
                self.task,
                self.repertoire,
                self.rng,
            ));
            if self.task.options.uses(Part::Rotations) && self.repertoire.computes() {
                for rotated in reshape::rotations(&parent.graph, descent::ROTATIONS, self.rng) {
                    let fitted = self.trainer.refit(rotated, parent.score + growth::LEEWAY);
                    children
                        .extend((fitted.score < parent.score + growth::LEEWAY).then_some(fitted));
                }
            }
        }
        children.sort_by(|a, b| a.score.total_cmp(&b.score));

        let is_twin = |a: f64, b: f64| (a - b).abs() < descent::SAME_LOSS;
        let mut is_new = |fitted: &Fitted| {
            let is_seen = seen
                .iter()
                .any(|&[loss, size]| is_twin(loss, fitted.loss) && size == fitted.size);
            seen.push([fitted.loss, fitted.size]);
            !is_seen
        };
        let mut next: Vec<Fitted> = Vec::new();
        let width = if self.repertoire.computes() {
            descent::BEAM
        } else {
            1
        };
        let mut tries = 0;
        for child in children {
            if next.iter().any(|other| is_twin(other.loss, child.loss)) || !is_new(&child) {
                continue;
            }
            let size = child.size;
            let settled = self.settled(child);
            if settled.size == size || is_new(&settled) {
                next.push(settled);
            }
            tries += 1;
            let is_done = next
                .first()
                .is_some_and(|first| first.loss < descent::EXACT);
            if is_done || next.len() == width || tries == descent::SETTLED {
                break;
            }
        }
        next
    }
}
