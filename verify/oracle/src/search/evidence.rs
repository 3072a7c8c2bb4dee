//! What runs have shown about the holes, and the examples that it makes for the learner.

use graybox_core::{Constraint, Examples, Literal, Sort, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inputs::Input;
use crate::tuning::{ADVICE_WEIGHT, MAX_ADVICE};
use crate::{Fault, Sketch};

/// A call of a hole, as an index into [`Evidence::points`], and its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Answer {
    pub(super) point: u32,
    pub(super) value: bool,
}

pub(super) struct Point {
    pub(super) hole: usize,
    pub(super) args: Box<[i64]>,
    /// The answer that the failing runs leave.
    pub(super) forced: Option<bool>,
}

/// A run that raised an exception, so one of its answers is wrong.
pub(super) struct Failure {
    pub(super) witness: usize,
    pub(super) answers: Vec<Answer>,
    pub(super) fault: Fault,
    pub(super) wrapped: bool,
}

/// The start of a run that did not return. That one of its answers is wrong is only presumed.
pub(super) struct Runaway {
    pub(super) witness: usize,
    pub(super) answers: Vec<Answer>,
}

/// The passing runs of an input that make the fewest calls.
#[derive(Clone, Debug)]
pub(super) struct Pass {
    pub(super) calls: usize,
    pub(super) steps: u64,
    /// The answers that they agree on.
    pub(super) advice: Vec<Answer>,
    /// The answers that all passing runs so far agree on, the longer ones too.
    pub(super) unanimous: Vec<Answer>,
}

/// What passing runs count for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trust {
    /// They give soft examples.
    Advice,
    /// What they all agree on is hard. No failure ever forces a loop to end, so without this presumption the
    /// learner would see little but the calls at which it must go on.
    Unanimity,
}

/// An input whose runs have been explored.
pub(super) struct Witness {
    pub(super) input: Input,
    pub(super) pass: Option<Pass>,
    /// Whether it has refuted a candidate.
    pub(super) refutes: bool,
}

#[derive(Default)]
pub(super) struct Evidence {
    pub(super) points: Vec<Point>,
    /// For each hole, the points by their arguments.
    index: Vec<FxHashMap<Box<[i64]>, u32>>,
    pub(super) witnesses: Vec<Witness>,
    witness_index: FxHashMap<Vec<i64>, usize>,
    pub(super) failures: Vec<Failure>,
    known_failures: FxHashSet<(usize, Vec<Answer>)>,
    pub(super) runaways: Vec<Runaway>,
}

impl Evidence {
    pub(super) fn new(holes: usize) -> Self {
        Self {
            index: vec![FxHashMap::default(); holes],
            ..Self::default()
        }
    }

    pub(super) fn point(&mut self, hole: usize, args: &[i64]) -> u32 {
        self.index[hole].get(args).copied().unwrap_or_else(|| {
            self.index[hole].insert(args.into(), self.points.len() as u32);
            self.points.push(Point {
                hole,
                args: args.into(),
                forced: None,
            });
            self.points.len() as u32 - 1
        })
    }

    pub(super) fn witness(&mut self, input: &Input) -> usize {
        *self
            .witness_index
            .entry(input.values.clone())
            .or_insert_with(|| {
                self.witnesses.push(Witness {
                    input: input.clone(),
                    pass: None,
                    refutes: false,
                });
                self.witnesses.len() - 1
            })
    }

    pub(super) fn has_passed(&self, input: &Input) -> bool {
        self.witness_index
            .get(&input.values)
            .is_some_and(|&witness| self.witnesses[witness].pass.is_some())
    }

    pub(super) fn forced(&self, answer: &Answer) -> Option<bool> {
        self.points[answer.point as usize].forced
    }

    pub(super) fn add_failure(&mut self, failure: Failure) {
        if self
            .known_failures
            .insert((failure.witness, failure.answers.clone()))
        {
            self.failures.push(failure);
        }
    }

    pub(super) fn forget_failures_from(&mut self, first: usize) {
        for failure in self.failures.drain(first..) {
            self.known_failures
                .remove(&(failure.witness, failure.answers));
        }
    }

    pub(super) fn add_pass(&mut self, witness: usize, answers: &[Answer], steps: u64) {
        let fresh = || Pass {
            calls: answers.len(),
            steps,
            advice: answers.to_vec(),
            unanimous: answers.to_vec(),
        };
        let pass = self.witnesses[witness].pass.get_or_insert_with(fresh);
        keep_shared(&mut pass.unanimous, answers);
        if answers.len() == pass.calls {
            keep_shared(&mut pass.advice, answers);
        } else if answers.len() < pass.calls {
            *pass = Pass {
                unanimous: std::mem::take(&mut pass.unanimous),
                ..fresh()
            };
        }
    }

    /// For each point, the answer that is taken as settled.
    fn settled(&self, trust: Trust) -> Vec<Option<bool>> {
        let mut settled: Vec<_> = self.points.iter().map(|point| point.forced).collect();
        let passes = self
            .witnesses
            .iter()
            .filter_map(|witness| witness.pass.as_ref());
        for Pass { unanimous, .. } in passes.filter(|_| trust == Trust::Unanimity) {
            if unanimous
                .iter()
                .all(|answer| settled[answer.point as usize] != Some(!answer.value))
            {
                unanimous
                    .iter()
                    .for_each(|answer| settled[answer.point as usize] = Some(answer.value));
            }
        }
        settled
    }

    /// The answers of passing runs that nothing forces, each once. Runs against a forced answer are left out.
    pub(super) fn advice(&self) -> Vec<Answer> {
        let is_viable = |pass: &&Pass| {
            pass.advice
                .iter()
                .all(|answer| self.forced(answer) != Some(!answer.value))
        };
        let passes = self
            .witnesses
            .iter()
            .filter_map(|witness| witness.pass.as_ref())
            .filter(is_viable);
        let mut seen = FxHashSet::default();
        let answers = passes.flat_map(|pass| &pass.advice).copied();
        answers
            .filter(|answer| self.forced(answer).is_none() && seen.insert(*answer))
            .collect()
    }

    /// How many calls of a runaway it takes to be presumed wrong. Ruling out the whole of it would only push
    /// a loop's exit further away.
    fn horizon(&self, runaway: &Runaway, patience: usize) -> usize {
        let witness = &self.witnesses[runaway.witness];
        let needed = witness.pass.as_ref().map_or(0, |pass| pass.calls);
        (2 * needed + 4 * witness.input.magnitude().min(1 << 20) as usize + 32) * patience
    }

    /// Hard examples from failing runs and runaways, and soft ones from passing runs.
    pub(super) fn examples(&self, sketch: &Sketch, patience: usize, trust: Trust) -> Examples {
        let settled = self.settled(trust);
        let known = |answer: &Answer| settled[answer.point as usize];
        let mut examples = Examples::default();
        for hole in sketch.holes() {
            examples.add_predicate(hole.predicate.clone());
        }
        let mut seen = FxHashSet::default();
        let mut add = |answers: Vec<Answer>, weight: Option<f32>| {
            let literals = answers
                .iter()
                .map(|answer| self.literal(*answer, &mut examples));
            if let Some(literals) = literals
                .collect::<Option<Vec<_>>>()
                .filter(|_| seen.insert(answers))
            {
                examples.add(Constraint {
                    literals: &literals,
                    weight,
                    line: 0,
                });
            }
        };
        for (point, value) in (0..).zip(&settled) {
            value
                .iter()
                .copied()
                .for_each(|value| add(vec![Answer { point, value }], None));
        }
        let starts = self
            .runaways
            .iter()
            .map(|run| &run.answers[..self.horizon(run, patience).min(run.answers.len())]);
        for wrong in self
            .failures
            .iter()
            .map(|failure| &failure.answers[..])
            .chain(starts)
        {
            if wrong
                .iter()
                .all(|answer| known(answer) != Some(!answer.value))
            {
                let open = wrong.iter().filter(|answer| known(answer).is_none());
                add(
                    open.map(|answer| Answer {
                        value: !answer.value,
                        ..*answer
                    })
                    .collect(),
                    None,
                );
            }
        }
        let mut advice = self.advice();
        advice.retain(|answer| known(answer).is_none());
        let weight = ADVICE_WEIGHT / advice.len().clamp(8, MAX_ADVICE) as f32;
        let stride = advice.len().div_ceil(MAX_ADVICE).max(1);
        advice
            .into_iter()
            .step_by(stride)
            .for_each(|answer| add(vec![answer], Some(weight)));
        examples
    }

    fn literal(&self, answer: Answer, examples: &mut Examples) -> Option<Literal> {
        let Point { hole, args, .. } = &self.points[answer.point as usize];
        let params = examples.predicates()[*hole].params.iter();
        let value = |(sort, &arg): (Sort, &i64)| {
            if sort == Sort::Bool {
                Value::Bool(arg != 0)
            } else {
                arg.into()
            }
        };
        let values: Vec<_> = params
            .map(|param| param.sort)
            .zip(args)
            .map(value)
            .collect();
        Some(examples.atom(*hole, &values).ok()?.is(answer.value))
    }
}

/// Keeps in `shared` the answers that are also among `answers`.
pub(super) fn keep_shared(shared: &mut Vec<Answer>, answers: &[Answer]) {
    if !answers.starts_with(shared) {
        let answers: FxHashSet<_> = answers.iter().collect();
        shared.retain(|answer| answers.contains(answer));
    }
}
