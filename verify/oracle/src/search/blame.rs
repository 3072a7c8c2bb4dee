//! Whose fault it is when a run does not pass.

use super::Search;
use super::candidate::Candidate;
use super::explore::Order;
use super::inputs::{Input, Tier};
use super::runner::{Oracles, Searched, is_failure};
use super::survey::Answers;
use super::sweep::Tally;
use crate::machine::{End, MAX_STACK_WORDS, Run};
use crate::tuning::{BRIEF_SURVEY, ENDLESS_MARGIN, ENDLESS_SURVEY, MAX_STEPS, PATIENT_RUNS, Reach};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blame {
    Oracles,
    /// Whatever the oracles answer, the run fails or goes on for ever.
    Input,
    /// The run passed, was merely long, or failed after an overflow that nobody asked for.
    Nobody,
}

/// Whether a run has come near a limit.
fn is_heavy(steps: u64, stack_words: usize) -> bool {
    steps > MAX_STEPS / 16 || stack_words > MAX_STACK_WORDS / 16
}

impl Search<'_, '_> {
    pub(super) fn blame(
        &mut self,
        input: &Input,
        run: &Run,
        tally: &Tally,
        candidate: &Candidate,
        answers: &mut Oracles<i64>,
    ) -> Searched<Blame> {
        let is_fault = match run.end {
            End::Failed(_) => self.is_wrong(input, run)?,
            End::Runaway if self.is_merely_long(input, tally, answers)? => false,
            End::Runaway => {
                // Of many such inputs, ever fewer are looked into.
                let count = tally.coverage.endless.count;
                let is_skipped =
                    count > 0 && !count.is_multiple_of(count.next_power_of_two().div_ceil(8));
                return Ok(if is_skipped || self.is_endless(input)? {
                    Blame::Input
                } else {
                    Blame::Oracles
                });
            }
            // The oracles led into slow code. That is their fault if other answers pass without it.
            End::Stalled { avoidable: true }
                if tally.cut_short < 8 * PATIENT_RUNS
                    && !self.is_merely_long(input, tally, answers)? =>
            {
                self.explore(input, Order::Near(candidate, 0))?;
                let witness = self.evidence.witness(input);
                self.evidence.witnesses[witness].pass.is_some()
            }
            _ => false,
        };
        Ok(if is_fault {
            Blame::Oracles
        } else {
            Blame::Nobody
        })
    }

    /// Whether a run has failed in a way that counts against its answers.
    pub(super) fn is_wrong(&mut self, input: &Input, run: &Run) -> Searched<bool> {
        if !is_failure(run, input) || input.tier != Tier::Extreme || !run.wrapped {
            return Ok(is_failure(run, input));
        }
        Ok(self
            .job
            .runner
            .survey(input, &Answers::default(), BRIEF_SURVEY)?
            .shared
            .is_some())
    }

    /// Whether some input is known on which every run fails or goes on for ever.
    pub(super) fn has_endless_input(&self) -> bool {
        self.endless.values().any(|&is_endless| is_endless)
    }

    /// Whether every run of `input` seems to fail or go on for ever, as a countdown to 0 from below does: none
    /// passes, even with far more choices than the input and the program's constants suggest. Once one input is
    /// like that, it is enough for the next that no passing run turns up. Another term might pass, so a sketch with
    /// integer holes has no such inputs; nor are they looked for outside the user's ranges.
    pub(super) fn is_endless(&mut self, input: &Input) -> Searched<bool> {
        if self.job.runner.terms.iter().any(Option::is_some)
            || self.evidence.has_passed(input)
            || !self.job.inputs.admits(&input.values)
        {
            return Ok(false);
        } else if let Some(&known) = self.endless.get(&input.values) {
            return Ok(known);
        }
        let size = input.magnitude() as usize;
        let is_first = !self.has_endless_input();
        let wanted = size + self.job.vocabulary.reach() + ENDLESS_MARGIN;
        let reach = if is_first {
            ENDLESS_SURVEY
        } else {
            Reach {
                depth: 2 * wanted,
                work: ENDLESS_SURVEY.work / 8,
                ..ENDLESS_SURVEY
            }
        };
        let survey = self.job.runner.survey(input, &Answers::default(), reach)?;
        let is_endless =
            survey.shared.is_none() && (survey.depth >= wanted || survey.is_whole || !is_first);
        self.endless.insert(input.values.clone(), is_endless);
        Ok(is_endless)
    }

    /// Whether a correct program might well need more than the limits on this input: because the input is
    /// huge, or because runs have been growing towards the limits. A runaway starts abruptly instead, next to
    /// an input that returns at once.
    fn is_merely_long(
        &mut self,
        input: &Input,
        tally: &Tally,
        answers: &mut Oracles<i64>,
    ) -> Searched<bool> {
        if input.magnitude() > MAX_STEPS / 64 || input.is_far() {
            return Ok(true);
        }
        if !is_heavy(tally.longest, tally.deepest) && input.magnitude() < MAX_STEPS / 1024 {
            return Ok(false);
        }
        for at in (0..input.values.len()).filter(|&at| input.values[at] != 0) {
            let mut nearer = input.values.clone();
            nearer[at] -= nearer[at].signum();
            let run = self
                .job
                .runner
                .run_defined(&nearer, answers, MAX_STEPS / 16)?;
            if run.end != End::Returned || !run.asked || is_heavy(run.steps, run.stack_words) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
