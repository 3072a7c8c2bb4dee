//! The search for a formula that gives numbers: rounds of restarts, which learn from the best formulas so far.

mod descent;
mod join;
pub(crate) mod prune;
pub(crate) mod restart;
pub(crate) mod rows;
pub(crate) mod task;

use graybox_core::Budget;
use graybox_core::expr::Expr;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::numbers::restart::{Judged, Restart, Start};
use crate::numbers::task::Task;
use crate::options::Part;
use crate::parallel::map_in_order;
use crate::read_off::{Reading, approximated, read_off};
use crate::tuning::search;

/// What a search ends with.
pub(crate) enum Ending {
    /// A formula that is within the tolerance.
    Answer(Expr),
    /// No formula was right on most rows, but this short one comes close.
    Approximation(Expr),
    /// A formula was right on most rows, but not on enough.
    Nothing,
}

struct Attempt {
    judged: Judged,
    reading: Option<Reading>,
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
    /// The best formula so far that has passed the exact check.
    answer: Option<Reading>,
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

    /// `passes` checks a formula exactly, and tells whether it is within the tolerance.
    pub(crate) fn run(mut self, passes: &dyn Fn(Expr) -> bool) -> Ending {
        while !self.is_over() {
            let count = if self.restarts == 0 {
                search::FIRST_ROUND
            } else {
                search::ROUND
            };
            let attempts = map_in_order(count, |at| self.attempt(self.restarts + at));
            self.restarts += count;
            self.work += attempts.iter().map(|attempt| attempt.work).sum::<u64>();
            for attempt in attempts {
                self.record(attempt, passes);
            }
        }
        let features = self.task.features;
        if let Some(answer) = &self.answer {
            return Ending::Answer(answer.graph.express(features));
        }
        let Some(nearest) = self.elite.first() else {
            return Ending::Nothing;
        };
        let is_close = self.missed_share(nearest) <= search::MOST_NOISE;
        if is_close && nearest.fitted.scale <= self.task.resolution() * search::EXACT_SCALE {
            return Ending::Nothing;
        }
        let mut rng = self.task.options.rng(self.restarts);
        Ending::Approximation(approximated(self.task, nearest, &mut rng).express(features))
    }

    fn missed_share(&self, judged: &Judged) -> f64 {
        judged.misses.len() as f64 / self.task.len() as f64
    }

    /// The words that the answer's digits and its form cost beyond those of a person's rule. They are the sign of a
    /// tangle that only imitates the rule.
    fn clutter(&self, answer: &Reading) -> f64 {
        let words = answer.graph.size(self.task.features);
        (answer.written - search::USUAL_WRITING * words).max(0.0)
    }

    fn is_over(&self) -> bool {
        let Some(best) = self.elite.first() else {
            return self.restarts > 0 || self.budget.is_spent();
        };
        let patience = match &self.answer {
            Some(answer) => {
                let shortening = search::WORK_A_WORD * (answer.written - search::PLAIN_WORDS);
                let untangling = search::WORK_A_CLUTTERED_WORD * self.clutter(answer);
                (shortening + untangling) as u64
            }
            None if self.looks_measured(best) => search::MEASURED_PATIENCE,
            None if self.missed_share(best) <= search::NEARLY_EXACT => search::SLIPS_PATIENCE,
            None => search::PATIENCE,
        };
        let effort = self.task.options.effort;
        let is_idle = (self.work - self.work_at_gain) as f64 >= effort * patience as f64;
        let most = if self.answer.is_some() {
            search::MOST_WORK_WITH_AN_ANSWER
        } else {
            search::MOST_WORK
        };
        let is_worn = self.work as f64 >= effort * most as f64;
        is_idle || is_worn || self.budget.is_spent() || !self.task.options.uses(Part::Restarts)
    }

    /// Whether the best formula is right on hardly any row, and not even close.
    fn looks_measured(&self, best: &Judged) -> bool {
        let has_hits = self.missed_share(best) < search::MEASURED_MISSES;
        !has_hits && best.fitted.scale > search::MEASURED_SCALE * self.task.typical
    }

    fn start(&self, number: usize, rng: &mut SmallRng) -> Start<'_> {
        let Some(best) = self.elite.first() else {
            return Start::Scratch;
        };
        let parent = if rng.random() {
            best
        } else {
            self.elite.choose(rng).unwrap_or(best)
        };
        let share = self.missed_share(parent);
        let has_rest = share > 0.0 && share < 1.0 - crate::tuning::restart::REST_HITS;
        let is_tangled = self
            .answer
            .as_ref()
            .is_some_and(|answer| self.clutter(answer) > 1.0);
        // Where the first round has failed, dividing the table is the likeliest help.
        if number == search::FIRST_ROUND && (self.answer.is_none() || is_tangled) {
            return Start::Levels(best);
        }
        let starts = [
            (Start::Levels(parent), search::BY_LEVELS),
            (Start::Scratch, search::FROM_SCRATCH),
            (Start::Slice, search::FROM_A_SLICE),
            (
                Start::Kick(parent),
                if is_tangled {
                    search::FROM_A_TANGLE
                } else {
                    search::FROM_A_KICK
                },
            ),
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
        let start = self.start(number, &mut rng);
        let mut restart = Restart::new(self.task, self.budget, number, rng);
        let judged = restart.run(start);
        let mut attempt = Attempt {
            judged,
            reading: None,
            work: restart.work,
        };
        if self.is_worth_reading(&attempt.judged) {
            let (reading, work) =
                read_off(self.task, &attempt.judged, self.budget, &mut restart.rng);
            attempt.reading = Some(reading);
            attempt.work += work;
        }
        attempt
    }

    fn is_worth_reading(&self, judged: &Judged) -> bool {
        let share = self.missed_share(judged);
        let is_close = share
            <= self
                .task
                .options
                .tolerated_share()
                .max(search::NEARLY_EXACT);
        let is_promising = match &self.answer {
            // Rounding at the root is a gain in rank but none in reading, so the words count here.
            Some(answer) if judged.misses.is_empty() => {
                search::LEAST_WRITING * judged.fitted.size < answer.cost - 1.0
            }
            None if judged.misses.is_empty() => true,
            _ => judged.rank < self.best_read - search::PROGRESS,
        };
        is_close && is_promising && judged.rank.is_finite()
    }

    fn record(&mut self, attempt: Attempt, passes: &dyn Fn(Expr) -> bool) {
        let Attempt {
            judged, reading, ..
        } = attempt;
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
        if let Some(reading) = reading {
            self.best_read = self.best_read.min(judged.rank);
            let gain = self
                .answer
                .as_ref()
                .map_or(f64::INFINITY, |answer| answer.cost - reading.cost);
            if gain > 0.0 && passes(reading.graph.express(self.task.features)) {
                if gain > 1.0 {
                    self.work_at_gain = self.work;
                }
                self.answer = Some(reading);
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
