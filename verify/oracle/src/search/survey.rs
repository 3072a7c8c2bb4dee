//! Whether any answers pass one input: a breadth-first walk over its runs that leaves no evidence.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::inputs::Input;
use super::runner::{Runner, Searched, is_failure};
use crate::machine::End;
use crate::tuning::Reach;

/// Answers of Boolean holes, by the hole's index followed by the arguments.
pub(crate) type Answers = FxHashMap<Vec<i64>, bool>;

#[derive(Default)]
pub(crate) struct Survey {
    /// The choices that all passing runs share. `None` if none passed.
    pub(crate) shared: Option<Answers>,
    /// Whether all runs within the depth were made.
    pub(crate) is_whole: bool,
    /// Every run with fewer choices was made.
    pub(crate) depth: usize,
    /// Whether some run was stopped for its number of choices.
    pub(crate) is_truncated: bool,
    /// Whether some run did not pass through no fault of its answers.
    pub(crate) is_excused: bool,
}

impl Runner<'_> {
    /// Goes through the runs of `input` that agree with `given`.
    pub(crate) fn survey(
        &mut self,
        input: &Input,
        given: &Answers,
        reach: Reach,
    ) -> Searched<Survey> {
        let mut survey = Survey::default();
        let deadline = self.work + reach.work;
        let mut queue = VecDeque::from([Vec::new()]);
        let mut chosen = Answers::default();
        let mut key = Vec::new();
        for _ in 0..reach.runs {
            let Some(choices) = queue.pop_front() else {
                break;
            };
            survey.depth = choices.len();
            chosen.clear();
            let oracles = &mut |hole: usize, args: &[i64]| {
                key.clear();
                key.extend([hole as i64].iter().chain(args));
                given.get(&key).or(chosen.get(&key)).copied().or_else(|| {
                    let value = *choices.get(chosen.len())?;
                    chosen.insert(key.clone(), value);
                    Some(value)
                })
            };
            let run = self.run(&input.values, oracles, reach.steps)?;
            // Recording a call costs about as much as this many steps.
            self.work += 10 * chosen.len() as u64;
            match (run.end, &mut survey.shared) {
                (End::Returned, Some(shared)) => {
                    shared.retain(|call, value| chosen.get(call) == Some(value))
                }
                (End::Returned, None) => survey.shared = Some(chosen.clone()),
                (End::Stopped, _) if choices.len() < reach.depth => {
                    queue.extend([true, false].map(|value| [&choices[..], &[value]].concat()));
                }
                (End::Stopped, _) => survey.is_truncated = true,
                (End::Failed(_), _) => survey.is_excused |= !is_failure(&run, input),
                (End::Stalled { avoidable: false }, _) => survey.is_excused = true,
                _ => {}
            }
            if self.work > deadline || (survey.shared.is_some() && !reach.is_thorough) {
                break;
            }
        }
        Ok(Survey {
            is_whole: queue.is_empty(),
            ..survey
        })
    }
}
