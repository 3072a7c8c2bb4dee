//! Testing a candidate on all inputs, and deciding whose fault it is when a run does not return.

use super::Search;
use super::candidate::Candidate;
use super::explore::Order;
use super::inputs::{Input, Tier};
use super::runner::{BRIEF_STEPS, MAX_STEPS, Searched, is_failure};
use crate::machine::{End, MAX_DEPTH, Oracles, Run};
use crate::{Coverage, Range, Unknown};

/// The steps for each tier of the default inputs, and for each of the user's ranges.
const DEFAULT_WORK: u64 = 25_000_000;
const REQUESTED_WORK: u64 = 400_000_000;
/// Once a run has failed, the steps spent on finding failures of other kinds.
const WORK_AFTER_FAILURE: u64 = 1_000_000;
/// After so many runs were set aside, a run may only take a few times as long as the longest that returned.
const PATIENT_RUNS: usize = 2;

pub(super) enum Tested {
    Passed(Coverage),
    /// Small inputs come first.
    Refuted(Vec<(Input, Run)>),
}

/// The state of one sweep.
#[derive(Default)]
struct Tally {
    coverage: Coverage,
    /// The most steps and the greatest depth of a run that returned.
    longest: u64,
    deepest: usize,
    cut_short: usize,
}

impl Tally {
    fn pass(&mut self, input: &Input, run: &Run) {
        (self.longest, self.deepest) = (self.longest.max(run.steps), self.deepest.max(run.depth));
        let extent = &mut self.coverage.extent;
        if extent.is_empty() {
            extent.extend(input.values.iter().map(|&value| Range { low: value, high: value }));
        }
        for (range, &value) in extent.iter_mut().zip(&input.values) {
            *range = Range { low: range.low.min(value), high: range.high.max(value) };
        }
        self.coverage.passed += 1;
    }

    fn limit(&self, input: &Input) -> u64 {
        match input.tier {
            Tier::Probe if self.cut_short >= PATIENT_RUNS => BRIEF_STEPS / 100,
            Tier::Probe => BRIEF_STEPS,
            _ if self.cut_short >= PATIENT_RUNS => 3 * self.longest + 1000,
            _ => MAX_STEPS,
        }
    }
}

/// Whether a run has come near a limit.
fn is_heavy(steps: u64, depth: usize) -> bool {
    steps > MAX_STEPS / 16 || depth > MAX_DEPTH / 16
}

impl Search<'_> {
    pub(super) fn sweep(&mut self, candidate: &Candidate) -> Searched<Tested> {
        let mut oracles = candidate.oracles();
        let (mut tally, mut refutations) = (Tally::default(), Vec::new());
        let inputs = std::rc::Rc::clone(&self.inputs);
        let found = self.found.clone();
        let allowance = if inputs.ranges.is_some() { REQUESTED_WORK } else { DEFAULT_WORK };
        tally.coverage.complete.clone_from(&inputs.dense);
        let tiers = inputs.all.chunk_by(|a, b| a.tier == b.tier).map(|tier| (tier, allowance));
        'tiers: for (tier, allowance) in tiers.chain([(&found[..], u64::MAX / 2)]) {
            let mut deadline =
                self.runner.work + if refutations.is_empty() { allowance } else { WORK_AFTER_FAILURE };
            for input in tier {
                if self.runner.work > deadline {
                    if input.tier == Tier::Dense {
                        tally.coverage.complete =
                            inputs.dense.as_deref().and_then(|dense| smaller_than(input, dense));
                    }
                    break;
                }
                let limit = tally.limit(input);
                let mut run = self.runner.run(&input.values, &mut oracles, limit)?;
                if run.end == End::Runaway
                    && limit < MAX_STEPS
                    && !self.is_merely_long(input, &tally, &mut oracles)?
                {
                    run = self.runner.run(&input.values, &mut oracles, MAX_STEPS)?;
                }
                if run.end == End::Returned {
                    tally.pass(input, &run);
                } else if is_failure(&run, input) {
                    deadline = deadline.min(self.runner.work + WORK_AFTER_FAILURE);
                    refutations.push((input.clone(), run));
                } else if self.is_oracles_fault(input, &run, &tally, candidate, &mut oracles)? {
                    refutations.push((input.clone(), run));
                    break 'tiers;
                } else {
                    tally.cut_short += usize::from(!matches!(run.end, End::Failed(_)));
                    if input.tier != Tier::Probe {
                        tally.coverage.set_aside += 1;
                        tally
                            .coverage
                            .first_set_aside
                            .get_or_insert_with(|| self.sketch.main_call(&input.values));
                    }
                }
            }
        }
        match refutations.is_empty() {
            true if tally.coverage.passed == 0 => Err(Unknown::NothingReturns),
            true => Ok(Tested::Passed(tally.coverage)),
            false => Ok(Tested::Refuted(refutations)),
        }
    }

    /// Whether a run that was cut short counts against the candidate.
    fn is_oracles_fault(
        &mut self,
        input: &Input,
        run: &Run,
        tally: &Tally,
        candidate: &Candidate,
        oracles: &mut Oracles,
    ) -> Searched<bool> {
        match run.end {
            End::Runaway => Ok(!self.is_merely_long(input, tally, oracles)?),
            // The oracles led into slow code. That is their fault if other answers pass without it.
            End::Stalled { avoidable: true }
                if input.tier != Tier::Probe && tally.cut_short < 8 * PATIENT_RUNS =>
            {
                if self.is_merely_long(input, tally, oracles)? {
                    return Ok(false);
                }
                self.explore(input, Order::Near(candidate, 0))?;
                let witness = self.evidence.witness(input);
                Ok(self.evidence.witnesses[witness].pass.is_some())
            }
            _ => Ok(false),
        }
    }

    /// Whether a correct program might well need more than the limits on this input: because the input is
    /// huge, or because runs have been growing towards the limits. A runaway starts abruptly instead, next to
    /// an input that returns at once.
    fn is_merely_long(&mut self, input: &Input, tally: &Tally, oracles: &mut Oracles) -> Searched<bool> {
        let is_huge = input.magnitude() > MAX_STEPS / 32;
        if is_huge || input.tier == Tier::Probe {
            return Ok(true);
        }
        if !is_heavy(tally.longest, tally.deepest) && input.magnitude() < MAX_DEPTH as u64 / 16 {
            return Ok(false);
        }
        for at in (0..input.values.len()).filter(|&at| input.values[at] != 0) {
            let mut nearer = input.values.clone();
            nearer[at] -= nearer[at].signum();
            let run = self.runner.run(&nearer, oracles, MAX_STEPS / 16)?;
            if run.end != End::Returned || !run.asked || is_heavy(run.steps, run.depth) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Inputs at the ends of the stretch on which a candidate fails, along each axis through `input`. They pin a
    /// far constant down in one round, where counterexamples alone would creep towards it.
    pub(super) fn edges(&mut self, input: &Input, candidate: &Candidate) -> Searched<Vec<Input>> {
        let (mut oracles, mut edges) = (candidate.oracles(), Vec::new());
        let reach = (input.magnitude().min(1 << 54) as i64 + 16) * 64;
        let axes =
            self.sketch.inputs().into_iter().enumerate().filter(|(_, sort)| *sort == graybox_core::Sort::Int);
        let stays_inside = self.inputs.admits(&input.values);
        for (axis, direction) in axes.flat_map(|(axis, _)| [(axis, -1), (axis, 1)]) {
            let inputs = &self.inputs;
            let at = |distance: i64| {
                let mut values = input.values.clone();
                values[axis] = (values[axis] + direction * distance).clamp(i64::MIN >> 1, i64::MAX >> 1);
                Some(inputs.found(values)).filter(|moved| !stays_inside || inputs.admits(&moved.values))
            };
            let (mut failing, mut beyond) = (0, None);
            while beyond.map_or(failing < reach, |beyond| beyond - failing > 1) {
                let distance = beyond.map_or(2 * failing + 1, |beyond| i64::midpoint(failing, beyond));
                match at(distance) {
                    Some(moved)
                        if is_failure(
                            &self.runner.run(&moved.values, &mut oracles, BRIEF_STEPS)?,
                            &moved,
                        ) =>
                    {
                        failing = distance;
                    }
                    _ => beyond = Some(distance),
                }
            }
            edges.extend([failing].into_iter().chain(beyond).filter(|&distance| distance > 0).filter_map(at));
        }
        Ok(edges)
    }
}

/// The part of `dense` that comes before `input`, if any.
fn smaller_than(input: &Input, dense: &[Range]) -> Option<Vec<Range>> {
    let radius = input.magnitude() as i64 - 1;
    dense.iter().map(|range| Range::new(range.low.max(-radius), range.high.min(radius)).ok()).collect()
}
