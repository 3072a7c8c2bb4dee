//! The search for a formula that gives numbers: rounds of restarts, which learn from the best formulas so far.

use graybox_core::Budget;
use graybox_core::expr::Expr;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::options::Part;
use crate::parallel::map_in_order;
use crate::read_off::{approximated, read_off};
use crate::restart::{Judged, Restart, Start};
use crate::task::Task;
use crate::tuning::search;

/// What a formula that has been read off is worth, as its exact check tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It is within the tolerance, and shorter than any before.
    Best,
    Other,
}

struct Attempt {
    judged: Judged,
    formula: Option<Expr>,
    work: u64,
}

pub(crate) struct Search<'a> {
    task: &'a Task<'a>,
    budget: &'a Budget,
    /// The best formulas so far, the best first.
    elite: Vec<Judged>,
    restarts: usize,
    work: u64,
    /// The work that had been done at the last real gain.
    work_at_gain: u64,
    /// The words of the answer so far.
    answer: Option<f64>,
    /// The rank of the best formula that has been read off.
    best_read: f64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(task: &'a Task<'a>, budget: &'a Budget) -> Self {
        Self {
            task,
            budget,
            elite: Vec::new(),
            restarts: 0,
            work: 0,
            work_at_gain: 0,
            answer: None,
            best_read: f64::INFINITY,
        }
    }

    /// Hands each formula that is read off to `check`. Where none was right on most rows, it returns a short
    /// formula that comes close.
    pub(crate) fn run(mut self, check: &mut dyn FnMut(Expr) -> Verdict) -> Option<Expr> {
        while !self.is_over() {
            let count = if self.restarts == 0 {
                search::FIRST_ROUND
            } else {
                search::ROUND
            };
            let attempts = map_in_order(count, |at| self.attempt(self.restarts + at));
            self.restarts += count;
            for attempt in attempts {
                self.record(attempt, check);
            }
        }
        let is_close = |judged: &Judged| {
            judged.misses.len() as f64 <= search::MOST_NOISE * self.task.len() as f64
        };
        let is_sharp =
            |judged: &Judged| judged.fitted.scale <= self.task.resolution() * search::EXACT_SCALE;
        let nearest = self.elite.first().filter(|_| self.answer.is_none())?;
        if is_close(nearest) && is_sharp(nearest) {
            return None;
        }
        let graph = approximated(
            self.task,
            nearest,
            &mut self.task.options.rng(self.restarts),
        );
        Some(graph.express(self.task.features))
    }

    fn is_over(&self) -> bool {
        let Some(best) = self.elite.first() else {
            return self.restarts > 0 || self.budget.is_spent();
        };
        let patience = match self.answer {
            Some(words) => (search::WORK_A_WORD * (words - search::PLAIN_WORDS)) as u64,
            None if self.looks_measured(best) => search::MEASURED_PATIENCE,
            None => search::PATIENCE,
        };
        let effort = self.task.options.effort;
        let is_idle = (self.work - self.work_at_gain) as f64 >= effort * patience as f64;
        let is_worn = self.work as f64 >= effort * search::MOST_WORK as f64;
        is_idle || is_worn || self.budget.is_spent() || !self.task.options.uses(Part::Restarts)
    }

    /// Whether the best formula is right on hardly any row, and not even close.
    fn looks_measured(&self, best: &Judged) -> bool {
        let has_hits =
            (best.misses.len() as f64) < search::MEASURED_MISSES * self.task.len() as f64;
        !has_hits && best.fitted.scale > search::MEASURED_SCALE * self.task.typical
    }

    fn start(&self, rng: &mut SmallRng) -> Start<'_> {
        let Some(best) = self.elite.first() else {
            return Start::Scratch;
        };
        let parent = if rng.random() {
            best
        } else {
            self.elite.choose(rng).unwrap_or(best)
        };
        let share = parent.misses.len() as f64 / self.task.len() as f64;
        let has_rest = share > 0.0 && share < 1.0 - crate::tuning::restart::REST_HITS;
        let starts = [
            (Start::Scratch, search::FROM_SCRATCH),
            (Start::Slice, search::FROM_A_SLICE),
            (Start::Kick(parent), search::FROM_A_KICK),
            (
                Start::Mend(parent),
                if share > 0.0 {
                    search::FROM_THE_SAME
                } else {
                    0.0
                },
            ),
            (
                Start::Rest(parent),
                if has_rest { search::FOR_THE_REST } else { 0.0 },
            ),
        ];
        starts
            .choose_weighted(rng, |start| start.1)
            .map_or(Start::Scratch, |start| start.0)
    }

    fn attempt(&self, number: usize) -> Attempt {
        let mut rng = self.task.options.rng(number);
        let start = self.start(&mut rng);
        let mut restart = Restart::new(self.task, self.budget, number, rng);
        let judged = restart.run(start);
        let mut attempt = Attempt {
            judged,
            formula: None,
            work: restart.work,
        };
        if self.is_worth_reading(&attempt.judged) {
            let (reading, work) =
                read_off(self.task, &attempt.judged, self.budget, &mut restart.rng);
            attempt.formula = Some(reading.graph.express(self.task.features));
            attempt.work += work;
        }
        attempt
    }

    fn is_worth_reading(&self, judged: &Judged) -> bool {
        let share = judged.misses.len() as f64 / self.task.len() as f64;
        let is_close = share
            <= self
                .task
                .options
                .tolerated_share()
                .max(search::NEARLY_EXACT);
        let is_promising = match self.answer {
            // Rounding at the root is a gain in rank but none in reading, so the words count here.
            Some(words) if judged.misses.is_empty() => judged.fitted.size < words,
            None if judged.misses.is_empty() => true,
            _ => judged.rank < self.best_read - search::PROGRESS,
        };
        is_close && is_promising && judged.rank.is_finite()
    }

    fn record(&mut self, attempt: Attempt, check: &mut dyn FnMut(Expr) -> Verdict) {
        let Attempt {
            judged,
            formula,
            work,
        } = attempt;
        self.work += work;
        log::debug!(
            "a formula of {:.0} words misses {} rows",
            judged.fitted.size,
            judged.misses.len()
        );
        if !judged.rank.is_finite() {
            return;
        }
        let is_gain = self
            .elite
            .first()
            .is_none_or(|best| judged.rank < best.rank - search::PROGRESS);
        if is_gain && self.answer.is_none() {
            self.work_at_gain = self.work;
        }
        if let Some(formula) = formula {
            self.best_read = self.best_read.min(judged.rank);
            if check(formula) == Verdict::Best {
                if self
                    .answer
                    .is_none_or(|words| judged.fitted.size < words - 1.0)
                    || is_gain
                {
                    self.work_at_gain = self.work;
                }
                self.answer = Some(judged.fitted.size);
            }
        }
        let is_twin =
            |other: &Judged| (other.fitted.loss - judged.fitted.loss).abs() < search::SAME_LOSS;
        match self.elite.iter_mut().find(|other| is_twin(other)) {
            Some(twin) if twin.rank <= judged.rank => {}
            Some(twin) => *twin = judged,
            None => self.elite.push(judged),
        }
        self.elite.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        self.elite.truncate(search::ELITE);
    }
}
