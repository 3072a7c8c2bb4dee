//! A few runs that refute most wrong terms before they get a search.

use crate::search::{Answers, Input, Job, Reach, Searched};
use crate::tuning::{BRIEF_STEPS, SCREEN_REACH, TINY_INPUT};

#[derive(Default)]
pub(super) struct Screen {
    /// Each input, with the steps that right terms can be expected to need on it.
    witnesses: Vec<(Input, u64)>,
}

impl Screen {
    pub(super) fn add(&mut self, input: Input, job: &mut Job) -> Searched<()> {
        if self.witnesses.iter().all(|(known, _)| *known != input) {
            let run = job
                .runner
                .run(&input.values, &mut |_, _| None, BRIEF_STEPS)?;
            let size = input.magnitude().min(1 << 20);
            let usual = if run.asked && run.steps > BRIEF_STEPS {
                0
            } else {
                run.steps
            };
            self.witnesses.push((
                input,
                8 * usual + 2000 + 100 * (size + job.vocabulary.reach() as u64) + 30 * size * size,
            ));
        }
        Ok(())
    }

    /// Whether some answers of the Boolean holes may pass every witness with the runner's terms. What all passing
    /// runs of one witness answer is held against the next.
    pub(super) fn passes(&mut self, job: &mut Job) -> Searched<bool> {
        let mut forced = Answers::default();
        for (at, (input, steps)) in self.witnesses.iter().enumerate() {
            let depth = (2 * input.magnitude().min(1 << 20) as usize + job.vocabulary.reach() + 8)
                .min(SCREEN_REACH.depth);
            let survey = job.runner.survey(
                input,
                &forced,
                Reach {
                    steps: *steps,
                    depth,
                    ..SCREEN_REACH
                },
            )?;
            // A tiny input is taken to need no more choices than that.
            let is_settled =
                survey.is_whole && (!survey.is_truncated || input.magnitude() <= TINY_INPUT);
            match survey.shared {
                _ if !is_settled || survey.is_excused => {}
                Some(shared) => forced.extend(shared),
                None => {
                    // It is likely to refute the next terms too.
                    self.witnesses[..=at].rotate_right(1);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
