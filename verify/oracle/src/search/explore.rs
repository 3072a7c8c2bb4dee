//! Exploring the tree of answers of one input.
//!
//! Whatever the oracles are, their run ends in a leaf that did not fail or passes through a node that was not
//! expanded. So an answer that all of those share is forced, and later runs do not question it.

use std::collections::VecDeque;

use super::Search;
use super::candidate::Candidate;
use super::evidence::{Answer, Failure, Runaway, keep_shared};
use super::inputs::Input;
use super::runner::{Oracles, Searched, is_failure};
use crate::machine::{End, Run};
use crate::tuning::{BRIEF_STEPS, MAX_RUNAWAY_CALLS, MAX_STEPS, RUNS_AFTER_PASS, TREE_WORK};

/// How to go through a tree.
#[derive(Clone, Copy)]
pub(super) enum Order<'a> {
    /// Short runs first, for this many runs.
    Shortest(usize),
    /// Likewise, but taking no forced answer for granted, so that what is found rests on this input alone.
    Unaided(usize),
    /// First the runs that differ least from a candidate's, whose own run took this many steps.
    Near(&'a Candidate, u64),
}

/// The distinct calls of a run, in order.
struct Trace {
    run: Run,
    answers: Vec<Answer>,
    /// Those that were not forced.
    choices: Vec<Answer>,
    /// The call at which it was stopped.
    next: Option<u32>,
}

impl Search<'_, '_> {
    /// Runs `input`. `choose` gets the number of choices so far and a call, and answers it or stops the run.
    fn trace(
        &mut self,
        input: &Input,
        uses_forced: bool,
        limit: u64,
        mut choose: impl FnMut(usize, usize, &[i64]) -> Option<bool>,
    ) -> Searched<Trace> {
        let mut answers = Vec::new();
        let mut choices = Vec::new();
        let mut next = None;
        let evidence = &mut self.evidence;
        let given = &mut self.given;
        let oracles: &mut Oracles = &mut |hole, args| {
            let point = evidence.point(hole, args);
            given.resize(evidence.points.len(), None);
            if let Some(value) = given[point as usize] {
                return Some(value);
            }
            let forced = evidence.points[point as usize]
                .forced
                .filter(|_| uses_forced);
            let Some(value) = forced.or_else(|| choose(choices.len(), hole, args)) else {
                next = Some(point);
                return None;
            };
            given[point as usize] = Some(value);
            answers.push(Answer { point, value });
            choices.extend(forced.is_none().then_some(Answer { point, value }));
            Some(value)
        };
        let run = self.job.runner.run(&input.values, oracles, limit)?;
        answers
            .iter()
            .for_each(|answer| self.given[answer.point as usize] = None);
        // Recording a call costs about as much as this many steps.
        self.job.runner.work += 10 * answers.len() as u64;
        Ok(Trace {
            run,
            answers,
            choices,
            next,
        })
    }

    /// Records a run as evidence. Returns whether it failed.
    fn record(
        &mut self,
        witness: usize,
        input: &Input,
        Trace { run, answers, .. }: &Trace,
    ) -> bool {
        match run.end {
            End::Failed(fault) if is_failure(run, input) => {
                self.evidence.add_failure(Failure {
                    witness,
                    answers: answers.clone(),
                    fault,
                    wrapped: run.wrapped,
                });
                return true;
            }
            End::Returned => self.evidence.add_pass(witness, answers, run.steps),
            _ => {}
        }
        false
    }

    /// Records the run by which `input` refutes a candidate, and looks for a passing one near it.
    pub(super) fn study(
        &mut self,
        input: &Input,
        run: &Run,
        candidate: &Candidate,
    ) -> Searched<()> {
        let witness = self.evidence.witness(input);
        self.evidence.witnesses[witness].refutes = true;
        let mut oracles = candidate.oracles();
        let returns = matches!(run.end, End::Failed(_));
        let choose = |count, hole, args: &[i64]| {
            oracles(hole, args).filter(|_| returns || count < MAX_RUNAWAY_CALLS)
        };
        let trace = self.trace(input, false, MAX_STEPS, choose)?;
        if !self.record(witness, input, &trace) {
            self.evidence.runaways.push(Runaway {
                witness,
                answers: trace.answers,
            });
        }
        self.explore(
            input,
            Order::Near(candidate, if returns { run.steps } else { 0 }),
        )?;
        self.explore(input, Order::Shortest(24))
    }

    pub(super) fn explore(&mut self, input: &Input, order: Order) -> Searched<()> {
        let witness = self.evidence.witness(input);
        let uses_forced = !matches!(order, Order::Unaided(_));
        let (mut guide, mut runs_left, limit, work) = match order {
            Order::Shortest(runs) | Order::Unaided(runs) => {
                (None, runs, BRIEF_STEPS, (2000 * runs as u64).min(TREE_WORK))
            }
            Order::Near(candidate, steps) => (
                Some(candidate.oracles()),
                1000,
                BRIEF_STEPS + 4 * steps,
                1_000_000,
            ),
        };
        let lookahead = (4 * input.magnitude().min(500) + 32) as usize;
        let deadline = self.job.runner.work + work;
        let mut queue = VecDeque::from([Vec::<Answer>::new()]);
        let mut shared = None;
        let mut survives = |answers: &[Answer]| {
            keep_shared(shared.get_or_insert_with(|| answers.to_vec()), answers)
        };
        while runs_left > 0 && self.job.runner.work < deadline {
            let Some(prefix) = queue.pop_front() else {
                break;
            };
            runs_left -= 1;
            let trace = self.trace(input, uses_forced, limit, |count, hole, args| match prefix
                .get(count)
            {
                Some(answer) => Some(answer.value),
                None => guide
                    .as_mut()
                    .filter(|_| count < prefix.len() + lookahead)?(
                    hole, args
                ),
            })?;
            let choices = &trace.choices;
            for at in prefix.len()..choices.len() {
                if queue.len() >= runs_left {
                    // This node stands for the run's own end, too.
                    survives(&choices[..at]);
                    break;
                }
                queue.push_back(
                    [
                        &choices[..at],
                        &[Answer {
                            value: !choices[at].value,
                            ..choices[at]
                        }],
                    ]
                    .concat(),
                );
            }
            if let (Some(point), None) = (trace.next, &guide) {
                queue.extend(
                    [true, false].map(|value| [&choices[..], &[Answer { point, value }]].concat()),
                );
            } else if !self.record(witness, input, &trace) {
                survives(choices);
            }
            if trace.run.end == End::Returned && guide.is_some() {
                runs_left = runs_left.min(RUNS_AFTER_PASS);
            }
        }
        queue.iter().for_each(|prefix| survives(prefix));
        match shared {
            None => self.is_blocked = true,
            Some(shared) if uses_forced => {
                shared.iter().for_each(|answer| {
                    self.evidence.points[answer.point as usize].forced = Some(answer.value)
                });
            }
            Some(_) => {}
        }
        Ok(())
    }
}
