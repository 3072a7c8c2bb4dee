//! The loop for Boolean holes: explore, propose, test, shrink, prove, and feed back whatever refutes.

mod blame;
mod candidate;
mod combinations;
mod conflict;
mod evidence;
mod explore;
mod guess;
mod inputs;
mod job;
mod replay;
mod runner;
mod shortlist;
mod survey;
mod sweep;
mod train;
mod vocabulary;

use std::rc::Rc;

use graybox_core::Formula;
use graybox_learn::Effort;
use rustc_hash::{FxHashMap, FxHashSet};

use self::candidate::{Candidate, total_size};
pub(crate) use self::combinations::Combinations;
use self::evidence::{Evidence, Trust};
use self::explore::Order;
pub(crate) use self::inputs::{Input, Tier};
pub(crate) use self::job::Job;
pub(crate) use self::replay::{FailingRun, refute};
pub(crate) use self::runner::{Searched, is_failure};
pub(crate) use self::survey::Answers;
use self::sweep::Sweep;
use crate::machine::{End, Run};
use crate::program::Program;
use crate::proof::{Proof, prove};
pub(crate) use crate::tuning::Reach;
use crate::tuning::{
    EXTENSION_ROUNDS, MAX_FUTILE_ROUNDS, MAX_ROUNDS, MAX_STEPS, PLAIN_TESTS, SEED_INPUTS,
    SEED_WORK, SHRINK_ROUNDS, STUDIED,
};
use crate::{Completion, Coverage, Integers, Unknown, Unproved, Verdict};

struct Search<'a, 'j> {
    job: &'a mut Job<'j>,
    evidence: Evidence,
    /// For each point, its answer in the run being traced.
    given: Vec<Option<bool>>,
    /// Whether every run of some input has failed.
    is_blocked: bool,
    /// The last input whose runs were all tried.
    exhausted: Option<Input>,
    /// For the inputs that have been looked into, whether every run fails or goes on for ever.
    endless: FxHashMap<Vec<i64>, bool>,
    /// Hashes of the combinations that the fast path has tried.
    guessed: FxHashSet<u64>,
    /// Multiplies the number of calls of a run without end among which one answer is presumed wrong.
    patience: usize,
    /// Why the last candidate was refuted.
    obstacle: Unknown,
    /// The inputs to blame for that, or for a conflict.
    culprits: Vec<Input>,
    rounds_left: usize,
    /// The calls of the learner so far, and the most.
    trainings: usize,
    max_trainings: usize,
    /// The rounds in a row in which trained formulas fell at an input that no run has ever passed.
    futile_rounds: usize,
    /// The verdict should nothing better turn up.
    fallback: Option<Verdict>,
}

/// A candidate that has passed its tests.
struct Passed {
    candidate: Candidate,
    coverage: Coverage,
    /// Those that its proof should be about.
    integers: Integers,
}

/// The verdict where integer holes have the terms of the job's runner, and the inputs that stood in the way of a
/// better one. The learner is called at most `max_trainings` times.
pub(crate) fn run(job: &mut Job, max_trainings: usize) -> (Verdict, Vec<Input>) {
    let mut search = Search {
        evidence: Evidence::new(job.sketch.holes().len()),
        job,
        given: Vec::new(),
        is_blocked: false,
        exhausted: None,
        endless: FxHashMap::default(),
        guessed: FxHashSet::default(),
        patience: 1,
        obstacle: Unknown::NothingReturns,
        culprits: Vec::new(),
        rounds_left: MAX_ROUNDS,
        trainings: 0,
        max_trainings,
        futile_rounds: 0,
        fallback: None,
    };
    let verdict = match search.schedule() {
        Ok(verdict @ (Verdict::Proved(..) | Verdict::Tested(..))) => verdict,
        other => search
            .fallback
            .unwrap_or(other.unwrap_or_else(Verdict::Unknown)),
    };
    (verdict, search.culprits)
}

impl Search<'_, '_> {
    fn schedule(&mut self) -> Searched<Verdict> {
        self.seed()?;
        while self.rounds_left > 0 && self.futile_rounds < MAX_FUTILE_ROUNDS {
            let mut proposal = if self.is_blocked {
                None
            } else {
                self.guess(None)?
            };
            if proposal.is_none() {
                if self.trainings == 0 && self.max_trainings > 0 {
                    self.spread()?;
                }
                self.exhaust()?;
                if let Some(verdict) = self.conflict()? {
                    return Ok(verdict);
                }
                proposal = self.propose()?;
            }
            let Some(formulas) = proposal else { break };
            let Some(mut best) = self.test(formulas, true)? else {
                continue;
            };
            let proof = self.shrink_and_prove(&mut best);
            if let Some(verdict) = self.conclude(&best, proof)? {
                return Ok(self
                    .retrained(&best.candidate.formulas, &verdict)
                    .ok()
                    .flatten()
                    .unwrap_or(verdict));
            }
        }
        self.job.runner.check_budget()?;
        Ok(self
            .conflict()?
            .unwrap_or_else(|| Verdict::Unknown(self.obstacle.clone())))
    }

    /// Explores the smallest inputs that reach a hole, or that fail without.
    fn seed(&mut self) -> Searched<()> {
        let inputs = Rc::clone(&self.job.inputs);
        let deadline = self.job.runner.work + SEED_WORK;
        for input in inputs
            .all
            .iter()
            .filter(|input| input.tier != Tier::Extreme)
        {
            if self.is_blocked
                || self.evidence.witnesses.len() >= SEED_INPUTS
                || self.job.runner.work > deadline
            {
                break;
            }
            let run = self.job.runner.run_to_hole(&input.values)?;
            if run.asked || is_failure(&run, input) {
                self.obstacle = Unknown::NoFormula(self.job.sketch.main_call(&input.values));
                self.explore(input, Order::Shortest(100))?;
            }
        }
        Ok(())
    }

    /// One round. The inputs that refute the formulas become evidence; with `widens`, so do new ones near them.
    fn test(&mut self, formulas: Vec<Formula>, widens: bool) -> Searched<Option<Passed>> {
        self.job.stats.rounds += 1;
        self.rounds_left = self.rounds_left.saturating_sub(1);
        let Ok(candidate) = Candidate::new(self.job, formulas) else {
            return Ok(None);
        };
        (self.job.progress)(&candidate.definitions);
        let Sweep {
            coverage,
            integers,
            refutations,
        } = self.sweep(&candidate)?;
        let passed = Passed {
            candidate,
            coverage,
            integers,
        };
        let Some((first, _)) = refutations.first() else {
            return Ok(Some(passed));
        };
        if refutations
            .iter()
            .all(|(input, run)| input.tier == Tier::Extreme && run.wrapped)
        {
            self.fall_back_on(
                &passed,
                Unproved::Overflows(self.job.sketch.main_call(&first.values)),
            );
        }
        self.learn_from(&refutations, &passed.candidate, widens)
            .map(|()| None)
    }

    /// Keeps a candidate that fails only where the user may not care, and tries a little longer for a better one.
    fn fall_back_on(&mut self, passed: &Passed, reason: Unproved) {
        if self.fallback.is_none() {
            self.fallback = Some(Verdict::Tested(self.completion(passed), reason));
            self.rounds_left = EXTENSION_ROUNDS;
        }
    }

    fn learn_from(
        &mut self,
        refutations: &[(Input, Run)],
        candidate: &Candidate,
        widens: bool,
    ) -> Searched<()> {
        let Some((first, first_run)) = refutations.first() else {
            return Ok(());
        };
        if first.tier == Tier::Extreme {
            self.spread_over_extremes()?;
        }
        let call = self.job.sketch.main_call(&first.values);
        let witness = self.evidence.witness(first);
        let has_failed = matches!(first_run.end, End::Failed(_));
        let has_run_away = !has_failed
            || self
                .evidence
                .runaways
                .iter()
                .any(|run| run.witness == witness);
        self.obstacle = if has_run_away {
            Unknown::NoReturn(call)
        } else {
            Unknown::NoFormula(call)
        };
        let known = &self.evidence.witnesses[witness];
        let is_futile = self.trainings > 0 && known.refutes && known.pass.is_none();
        self.futile_rounds = if is_futile { self.futile_rounds + 1 } else { 0 };
        // Far inputs make for unwieldy examples, so they wait until the near ones pass.
        let alike = &refutations[..refutations
            .iter()
            .take_while(|(input, _)| input.tier == first.tier)
            .count()];
        let (smallest, rest) = alike.split_at(alike.len().min(STUDIED / 3));
        let spread = rest
            .iter()
            .rev()
            .step_by(rest.len().div_ceil(STUDIED - STUDIED / 3).max(1));
        self.culprits.clear();
        for (input, run) in smallest.iter().chain(spread) {
            self.culprits.push(input.clone());
            if !self.is_blocked {
                self.study(input, run, candidate)?;
            }
        }
        if widens
            && has_failed
            && !matches!(first.tier, Tier::Dense | Tier::Extreme)
            && !self.is_blocked
        {
            for edge in self.edges(first, candidate)? {
                self.explore(&edge, Order::Shortest(32))?;
                self.job.add_input(edge);
            }
        }
        Ok(())
    }

    /// Replaces `best` by smaller formulas that pass, as long as any turn up.
    fn shrink(&mut self, best: &mut Passed) -> Searched<()> {
        let left_out =
            |passed: &Passed| passed.coverage.set_aside.count + passed.coverage.endless.count;
        for _ in 0..SHRINK_ROUNDS {
            let Some(formulas) = self.guess(Some(&best.candidate.formulas))? else {
                break;
            };
            // Formulas that make runs too slow to count have not passed as much.
            match self.test(formulas, false) {
                Ok(Some(other)) if left_out(&other) <= left_out(best) => *best = other,
                Err(Unknown::Stopped) => return Err(Unknown::Stopped),
                _ => {}
            }
        }
        Ok(())
    }

    fn shrink_and_prove(&mut self, best: &mut Passed) -> Proof {
        if self.shrink(best).is_err() {
            return Proof::Open(Unproved::Stopped);
        }
        self.job.stats.proofs += 1;
        let Job {
            sketch,
            options,
            solver,
            budget,
            ..
        } = *self.job;
        let Ok(mut program) = Program::parse(&sketch.completed(&best.candidate.definitions)) else {
            return Proof::Open(Unproved::Untranslatable(
                "the completed program is too large",
            ));
        };
        // A definition may be more polymorphic than its hole was.
        program
            .interface
            .inputs
            .clone_from(&sketch.program.interface.inputs);
        prove(&program, best.integers, options, solver, budget)
    }

    /// A verdict as good as `verdict` on smaller formulas, from a thorough training. This comes after the proof,
    /// so that a timeout costs size and not status.
    fn retrained(&mut self, formulas: &[Formula], verdict: &Verdict) -> Searched<Option<Verdict>> {
        if formulas
            .iter()
            .all(|formula| formula.qualifiers().len() <= PLAIN_TESTS)
        {
            return Ok(None);
        }
        let smaller = self
            .train(Effort::Full, Trust::Unanimity)?
            .filter(|other| total_size(other) < total_size(formulas));
        let Some(mut other) = smaller
            .map(|other| self.test(other, false))
            .transpose()?
            .flatten()
        else {
            return Ok(None);
        };
        let proof = self.shrink_and_prove(&mut other);
        let is_as_good = |other: &Verdict| {
            matches!(other, Verdict::Proved(..)) || !matches!(verdict, Verdict::Proved(..))
        };
        Ok(self.conclude(&other, proof)?.filter(is_as_good))
    }

    fn completion(
        &self,
        Passed {
            candidate,
            coverage,
            ..
        }: &Passed,
    ) -> Completion {
        let program = self.job.sketch.completed(&candidate.definitions);
        Completion {
            program,
            definitions: candidate.definitions.clone(),
            coverage: coverage.clone(),
        }
    }

    /// The verdict on a tested candidate, or `None` where the solver's counterexample refutes it.
    fn conclude(&mut self, passed: &Passed, proof: Proof) -> Searched<Option<Verdict>> {
        let reason = match proof {
            Proof::Refuted(suspects) if self.is_refuted(passed, &suspects)? => return Ok(None),
            _ if passed.coverage.endless.count > 0 => {
                Unproved::Endless(passed.coverage.endless.clone())
            }
            Proof::Safe(integers, checked) => {
                return Ok(Some(Verdict::Proved(
                    self.completion(passed),
                    integers,
                    checked,
                )));
            }
            Proof::Refuted(_) => Unproved::NotReproduced,
            Proof::Open(_) if self.job.budget.is_spent() => Unproved::Stopped,
            Proof::Open(reason) => reason,
        };
        Ok(Some(Verdict::Tested(self.completion(passed), reason)))
    }

    /// Whether a run on one of the solver's `suspects` does fail. If so it becomes evidence.
    fn is_refuted(&mut self, passed: &Passed, suspects: &[Vec<i64>]) -> Searched<bool> {
        for values in suspects {
            let input = self.job.inputs.found(values);
            let run = self.job.runner.run_defined(
                &input.values,
                &mut passed.candidate.answers(),
                MAX_STEPS,
            )?;
            if !self.is_wrong(&input, &run)? {
                continue;
            }
            let call = self.job.sketch.main_call(&input.values);
            if !self.job.inputs.admits(&input.values) {
                self.fall_back_on(passed, Unproved::FailsOutside(call));
            } else if run.wrapped && input.tier == Tier::Extreme {
                self.fall_back_on(passed, Unproved::Overflows(call));
            }
            self.job.add_input(input.clone());
            return self
                .learn_from(&[(input, run)], &passed.candidate, true)
                .map(|()| true);
        }
        Ok(false)
    }
}
