//! Testing a candidate on all inputs.

use super::Search;
use super::blame::Blame;
use super::candidate::Candidate;
use super::inputs::{Input, Tier};
use super::runner::{Searched, is_failure};
use crate::layout::Domain;
use crate::machine::{End, Run};
use crate::syntax::{MAX_INT, MIN_INT};
use crate::tuning::{
    BRIEF_STEPS, DEFAULT_WORK, MAX_STEPS, PATIENT_RUNS, REQUESTED_WORK, WORK_AFTER_FAILURE,
};
use crate::{Coverage, Integers, Range, Sample, Sketch, Unknown};

/// The inputs of a [`Sample`] that are named.
const NAMED_INPUTS: usize = 3;

pub(super) struct Sweep {
    pub(super) coverage: Coverage,
    /// Those that a proof should be about.
    pub(super) integers: Integers,
    /// Small inputs come first.
    pub(super) refutations: Vec<(Input, Run)>,
}

/// The state of one sweep.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) coverage: Coverage,
    /// The most steps and the largest stack of a run that returned.
    pub(super) longest: u64,
    pub(super) deepest: usize,
    pub(super) cut_short: usize,
    /// Whether a run that called a hole has returned.
    has_asked: bool,
    /// Whether an extreme input has passed after an overflow, and whether one has failed.
    survives_overflow: bool,
    fails_on_overflow: bool,
}

fn widen(extent: &mut Vec<Range>, input: &Input) {
    if extent.is_empty() {
        extent.extend(input.values.iter().map(|&value| Range {
            low: value,
            high: value,
        }));
    }
    for (range, &value) in extent.iter_mut().zip(&input.values) {
        *range = Range {
            low: range.low.min(value),
            high: range.high.max(value),
        };
    }
}

impl Sample {
    fn add(&mut self, input: &Input, sketch: &Sketch) {
        self.count += 1;
        widen(&mut self.extent, input);
        if self.first.len() < NAMED_INPUTS {
            self.first.push(sketch.main_call(&input.values));
        }
    }
}

impl Tally {
    fn pass(&mut self, input: &Input, run: &Run) {
        self.longest = self.longest.max(run.steps);
        self.deepest = self.deepest.max(run.stack_words);
        widen(&mut self.coverage.extent, input);
        self.coverage.passed += 1;
        self.has_asked |= run.asked;
        self.survives_overflow |= run.wrapped && input.tier == Tier::Extreme;
    }

    fn limit(&self, input: &Input) -> u64 {
        match (input.is_far(), self.cut_short >= PATIENT_RUNS) {
            (true, true) => BRIEF_STEPS / 100,
            (true, false) => BRIEF_STEPS,
            (false, true) => 3 * self.longest + 1000,
            (false, false) => MAX_STEPS,
        }
    }

    /// Counts a run that has neither passed nor refuted the candidate.
    fn leave_out(&mut self, input: &Input, run: &Run, blame: Blame, sketch: &Sketch) {
        let has_failed = matches!(run.end, End::Failed(_));
        self.cut_short += usize::from(!has_failed);
        self.fails_on_overflow |= has_failed;
        if blame == Blame::Input {
            self.coverage.endless.add(input, sketch);
        } else if !input.is_far() || (has_failed && input.tier == Tier::Extreme) {
            self.coverage.set_aside.add(input, sketch);
        }
    }
}

impl Search<'_, '_> {
    pub(super) fn sweep(&mut self, candidate: &Candidate) -> Searched<Sweep> {
        let mut answers = candidate.answers();
        let mut tally = Tally::default();
        let mut refutations = Vec::new();
        let inputs = std::rc::Rc::clone(&self.job.inputs);
        let found = self.job.found.clone();
        let allowance = if inputs.are_requested {
            REQUESTED_WORK
        } else {
            DEFAULT_WORK
        };
        tally.coverage.complete.clone_from(&inputs.dense);
        let tiers = inputs
            .all
            .chunk_by(|a, b| a.tier == b.tier)
            .map(|tier| (tier, allowance));
        'tiers: for (tier, allowance) in tiers.chain([(&found[..], u64::MAX / 2)]) {
            let mut deadline = self.job.runner.work
                + if refutations.is_empty() {
                    allowance
                } else {
                    WORK_AFTER_FAILURE
                };
            for input in tier {
                if self.job.runner.work > deadline {
                    if input.tier == Tier::Dense {
                        tally.coverage.complete = inputs
                            .dense
                            .as_deref()
                            .and_then(|dense| smaller_than(input, dense));
                    }
                    break;
                }
                let limit = tally.limit(input);
                let mut run = self
                    .job
                    .runner
                    .run_defined(&input.values, &mut answers, limit)?;
                let mut blame = self.blame(input, &run, &tally, candidate, &mut answers)?;
                if blame == Blame::Oracles && run.end == End::Runaway && limit < MAX_STEPS {
                    run = self
                        .job
                        .runner
                        .run_defined(&input.values, &mut answers, MAX_STEPS)?;
                    blame = self.blame(input, &run, &tally, candidate, &mut answers)?;
                }
                if run.end == End::Returned {
                    tally.pass(input, &run);
                } else if blame != Blame::Oracles {
                    tally.leave_out(input, &run, blame, self.job.sketch);
                } else {
                    refutations.push((input.clone(), run));
                    deadline = deadline.min(self.job.runner.work + WORK_AFTER_FAILURE);
                    if !matches!(run.end, End::Failed(_)) {
                        break 'tiers;
                    }
                }
            }
        }
        self.summed_up(tally, refutations)
    }

    fn summed_up(&self, tally: Tally, refutations: Vec<(Input, Run)>) -> Searched<Sweep> {
        let mut coverage = tally.coverage;
        match coverage.endless.first.first() {
            _ if !refutations.is_empty() => {}
            Some(first) if !tally.has_asked => return Err(Unknown::NoReturn(first.clone())),
            _ if coverage.passed == 0 => return Err(Unknown::NothingReturns),
            _ => {}
        }
        if self.job.inputs.has_data() {
            coverage.extent = Default::default();
            coverage.set_aside.extent = Default::default();
            coverage.endless.extent = Default::default();
        }
        coverage
            .complete
            .take_if(|_| self.job.inputs.has_data() || coverage.endless.count > 0);
        let integers = match self.job.vocabulary.names_extremes {
            true if tally.survives_overflow && !tally.fails_on_overflow => Integers::Wrapping,
            true => Integers::BoundedInputs,
            false => Integers::Unbounded,
        };
        Ok(Sweep {
            coverage,
            integers,
            refutations,
        })
    }

    /// Inputs at the ends of the stretch on which a candidate fails, along each axis through `input`. They pin a
    /// far constant down in one round, where counterexamples alone would creep towards it.
    pub(super) fn edges(&mut self, input: &Input, candidate: &Candidate) -> Searched<Vec<Input>> {
        let mut answers = candidate.answers();
        let mut edges = Vec::new();
        let inputs = &self.job.inputs;
        let reach = (input.magnitude().min(1 << 54) as i64 + 16) * 64;
        let axes = self
            .job
            .sketch
            .inputs()
            .into_iter()
            .enumerate()
            .filter(|(_, domain)| *domain == Domain::Int);
        let stays_inside = inputs.admits(&input.values);
        for (axis, direction) in axes.flat_map(|(axis, _)| [(axis, -1), (axis, 1)]) {
            let at = |distance: i64| {
                let mut values = input.values.clone();
                values[axis] = (values[axis] + direction * distance).clamp(MIN_INT, MAX_INT);
                Some(inputs.found(&values)).filter(|moved| {
                    moved != input
                        && moved.tier != Tier::Extreme
                        && (!stays_inside || inputs.admits(&moved.values))
                })
            };
            let mut failing = 0;
            let mut beyond = None;
            while beyond.map_or(failing < reach, |beyond| beyond - failing > 1) {
                let distance =
                    beyond.map_or(2 * failing + 1, |beyond| i64::midpoint(failing, beyond));
                let fails = at(distance).map(|moved| {
                    let run = self
                        .job
                        .runner
                        .run_defined(&moved.values, &mut answers, BRIEF_STEPS);
                    run.map(|run| is_failure(&run, &moved))
                });
                if fails.transpose()? == Some(true) {
                    failing = distance
                } else {
                    beyond = Some(distance)
                }
            }
            edges.extend(
                [failing]
                    .into_iter()
                    .chain(beyond)
                    .filter(|&distance| distance > 0)
                    .filter_map(at),
            );
        }
        Ok(edges)
    }
}

/// The part of `dense` that comes before `input`, if any.
fn smaller_than(input: &Input, dense: &[Range]) -> Option<Vec<Range>> {
    let radius = input.magnitude() as i64 - 1;
    dense
        .iter()
        .map(|range| Range::new(range.low.max(-radius), range.high.min(radius)).ok())
        .collect()
}
