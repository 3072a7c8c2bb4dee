//! Runs of the sketch, counted and within the budget.

use graybox_core::Budget;

use super::inputs::Input;
use crate::machine::{End, Machine, Oracles, Run};
use crate::{Sketch, Unknown};

/// The most steps of any run.
pub(super) const MAX_STEPS: u64 = 6_000_000;
/// The most steps of a run that is made on the off chance.
pub(super) const BRIEF_STEPS: u64 = 100_000;
/// What a run costs besides its steps.
const OVERHEAD: u64 = 20;
/// The work between two looks at the clock.
const PACE: u64 = 20_000;

/// The end of the budget unwinds the search as [`Unknown::Stopped`].
pub(super) type Searched<T> = Result<T, Unknown>;

pub(super) struct Runner<'a> {
    machine: Machine<'a>,
    budget: &'a Budget,
    next_look: u64,
    pub(super) runs: u64,
    /// In steps, over all runs.
    pub(super) work: u64,
}

/// Whether a run shows that its answers are wrong.
pub(super) fn is_failure(run: &Run, input: &Input) -> bool {
    matches!(run.end, End::Failed(_)) && !(run.wrapped && input.forgives_overflow())
}

impl<'a> Runner<'a> {
    pub(super) fn new(sketch: &'a Sketch, budget: &'a Budget) -> Self {
        Self { machine: Machine::new(&sketch.code), budget, next_look: 0, runs: 0, work: 0 }
    }

    pub(super) fn check_budget(&self) -> Searched<()> {
        if self.budget.is_spent() { Err(Unknown::Stopped) } else { Ok(()) }
    }

    pub(super) fn run(&mut self, input: &[i64], oracles: &mut Oracles, limit: u64) -> Searched<Run> {
        if self.work >= self.next_look {
            self.check_budget()?;
            self.next_look = self.work + PACE;
        }
        let run = self.machine.run(input, oracles, limit.min(MAX_STEPS));
        self.runs += 1;
        self.work += run.steps + OVERHEAD;
        Ok(run)
    }

    /// The values of the top-level definitions, unless they call a hole.
    pub(super) fn top_level_scalars(&mut self) -> Vec<i64> {
        self.machine.top_level_scalars(MAX_STEPS)
    }
}
