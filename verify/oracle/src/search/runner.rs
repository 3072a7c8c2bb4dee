//! Runs of the sketch, counted and within the budget.

use graybox_core::Budget;

use super::inputs::Input;
use crate::definition::Term;
use crate::machine::{End, Fault, Machine, Run};
use crate::tuning::{BRIEF_STEPS, MAX_STEPS};
use crate::{Sketch, Unknown};

/// What a run costs besides its steps.
const OVERHEAD: u64 = 20;
/// The work between two looks at the clock.
const PACE: u64 = 20_000;

/// The end of the budget unwinds the search as [`Unknown::Stopped`].
pub(crate) type Searched<T> = Result<T, Unknown>;

/// Answers the calls of holes. `None` stops the run.
pub(super) type Oracles<'a, T = bool> = dyn FnMut(usize, &[i64]) -> Option<T> + 'a;

pub(crate) struct Runner<'a> {
    machine: Machine<'a>,
    pub(super) budget: &'a Budget,
    next_look: u64,
    /// For each hole that returns an integer, the term that it has for now.
    pub(crate) terms: Vec<Option<Term>>,
    pub(crate) runs: u64,
    /// In steps, over all runs.
    pub(crate) work: u64,
}

/// Whether a run shows that its answers are wrong.
pub(crate) fn is_failure(run: &Run, input: &Input) -> bool {
    matches!(run.end, End::Failed(_)) && !(run.wrapped && input.forgives_overflow())
}

impl<'a> Runner<'a> {
    pub(super) fn new(sketch: &'a Sketch, budget: &'a Budget) -> Self {
        let terms = sketch
            .holes()
            .iter()
            .map(|hole| hole.is_numeric.then_some(Term::ZERO))
            .collect();
        Self {
            machine: Machine::new(&sketch.code),
            budget,
            next_look: 0,
            terms,
            runs: 0,
            work: 0,
        }
    }

    pub(crate) fn check_budget(&self) -> Searched<()> {
        if self.budget.is_spent() {
            Err(Unknown::Stopped)
        } else {
            Ok(())
        }
    }

    /// A run in which `oracles` answers for the Boolean holes, and the others have their terms.
    pub(crate) fn run(
        &mut self,
        input: &[i64],
        oracles: &mut Oracles,
        limit: u64,
    ) -> Searched<Run> {
        let terms = std::mem::take(&mut self.terms);
        let mut is_stopped = false;
        let answers = &mut |hole: usize, args: &[i64]| match &terms[hole] {
            Some(term) => term.at(args),
            None => {
                let answer = oracles(hole, args);
                is_stopped = answer.is_none();
                answer.map(i64::from)
            }
        };
        let run = self.run_defined(input, answers, limit);
        self.terms = terms;
        run.map(|run| {
            if is_stopped {
                Run {
                    end: End::Stopped,
                    ..run
                }
            } else {
                run
            }
        })
    }

    /// A brief run that stops at its first call of any hole.
    pub(crate) fn run_to_hole(&mut self, input: &[i64]) -> Searched<Run> {
        let run = self.run_defined(input, &mut |_, _| None, BRIEF_STEPS)?;
        Ok(if run.asked {
            Run {
                end: End::Stopped,
                ..run
            }
        } else {
            run
        })
    }

    /// A run in which all holes have definitions. One that gives no answer has divided by zero.
    pub(super) fn run_defined(
        &mut self,
        input: &[i64],
        answers: &mut Oracles<i64>,
        limit: u64,
    ) -> Searched<Run> {
        if self.work >= self.next_look {
            self.check_budget()?;
            self.next_look = self.work + PACE;
        }
        let run = self.machine.run(input, answers, limit.min(MAX_STEPS));
        self.runs += 1;
        self.work += run.steps + OVERHEAD;
        Ok(if run.end == End::Stopped {
            Run {
                end: End::Failed(Fault::DivisionByZero),
                ..run
            }
        } else {
            run
        })
    }

    /// The values of the top-level definitions, unless they call a hole.
    pub(super) fn top_level_scalars(&mut self) -> Vec<i64> {
        self.machine.top_level_scalars(MAX_STEPS)
    }
}
