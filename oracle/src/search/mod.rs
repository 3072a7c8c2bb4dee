//! The loop: explore, propose, test, shrink, prove, and feed back whatever refutes.

mod candidate;
mod conflict;
mod evidence;
mod explore;
mod guess;
mod inputs;
mod rough;
mod runner;
mod shortlist;
mod sweep;
mod train;
mod vocabulary;

use std::rc::Rc;

use graybox_chc::Solver;
use graybox_core::{Budget, Formula};
use graybox_learn::Effort;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rustc_hash::FxHashSet;

use self::candidate::{Candidate, total_size};
use self::evidence::{Evidence, Trust};
use self::explore::Order;
use self::inputs::{Input, Inputs, Tier};
use self::runner::{BRIEF_STEPS, MAX_STEPS, Runner, Searched, is_failure};
use self::sweep::Tested;
use self::vocabulary::Vocabulary;
use crate::machine::{End, Run};
use crate::program::Program;
use crate::proof::{Proof, prove};
use crate::{Completion, Coverage, Options, Outcome, Sketch, Stats, Unknown, Unproved, Verdict};

/// The inputs that reach a hole and are explored before the first candidate, and the steps for finding them.
const SEED_INPUTS: usize = 40;
const SEED_WORK: u64 = 4_000_000;
const MAX_ROUNDS: usize = 120;
const MAX_FUTILE_ROUNDS: usize = 4;
/// The rounds spent on making an answer smaller, and on making it hold outside the user's ranges.
const SHRINK_ROUNDS: usize = 8;
const EXTENSION_ROUNDS: usize = 12;
/// An answer with more tests for one hole is worth a thorough training.
const PLAIN_TESTS: usize = 4;
/// The refuting inputs that are studied in a round.
const STUDIED: usize = 12;

struct Search<'a> {
    sketch: &'a Sketch,
    options: &'a Options,
    budget: &'a Budget,
    progress: &'a mut dyn FnMut(&str),
    runner: Runner<'a>,
    random: StdRng,
    vocabulary: Vocabulary,
    inputs: Rc<Inputs>,
    /// Further inputs: from proofs, and from the edges of failures.
    found: Vec<Input>,
    evidence: Evidence,
    /// For each point, its answer in the run being traced.
    given: Vec<Option<bool>>,
    /// Whether every run of some input has failed.
    is_blocked: bool,
    /// The last input whose runs were all tried.
    exhausted: Option<Input>,
    /// Hashes of the combinations that the fast path has tried.
    guessed: FxHashSet<u64>,
    /// Stretches the horizons of runaways.
    patience: usize,
    /// Why the last candidate was refuted.
    obstacle: Unknown,
    last_round: usize,
    /// The rounds in a row in which trained formulas fell at an input that no run has ever passed.
    futile_rounds: usize,
    /// The verdict should nothing better turn up.
    fallback: Option<Verdict>,
    stats: Stats,
}

/// A candidate that has passed its tests.
type Passed = (Candidate, Coverage);

pub(crate) fn run(
    sketch: &Sketch,
    options: &Options,
    solver: Option<&Solver>,
    budget: &Budget,
    progress: &mut dyn FnMut(&str),
) -> Outcome {
    let (mut runner, mut random) = (Runner::new(sketch, budget), StdRng::seed_from_u64(options.seed));
    let vocabulary = Vocabulary::new(sketch, runner.top_level_scalars());
    let inputs = Inputs::new(&sketch.inputs(), options.ranges.as_deref(), &vocabulary.constants, &mut random);
    let mut search = Search {
        sketch,
        options,
        budget,
        progress,
        runner,
        random,
        vocabulary,
        inputs: Rc::new(inputs),
        found: Vec::new(),
        evidence: Evidence::new(sketch.holes().len()),
        given: Vec::new(),
        is_blocked: false,
        exhausted: None,
        guessed: FxHashSet::default(),
        patience: 1,
        obstacle: Unknown::NothingReturns,
        last_round: MAX_ROUNDS,
        futile_rounds: 0,
        fallback: None,
        stats: Stats::default(),
    };
    let verdict = match search.schedule(solver) {
        Ok(verdict @ (Verdict::Proved(_) | Verdict::Tested(..))) => verdict,
        other => search.fallback.unwrap_or(other.unwrap_or_else(Verdict::Unknown)),
    };
    Outcome { verdict, stats: Stats { runs: search.runner.runs, ..search.stats } }
}

impl Search<'_> {
    fn schedule(&mut self, solver: Option<&Solver>) -> Searched<Verdict> {
        self.seed()?;
        while self.stats.rounds < self.last_round && self.futile_rounds < MAX_FUTILE_ROUNDS {
            let mut proposal = if self.is_blocked { None } else { self.guess(None)? };
            if proposal.is_none() {
                if self.stats.trainings == 0 {
                    self.spread()?;
                }
                self.exhaust()?;
                if let Some(blocked) = self.conflict()? {
                    return Ok(Verdict::Impossible(blocked));
                }
                proposal = self.propose()?;
            }
            let Some(formulas) = proposal else { break };
            let Some(mut best) = self.test(formulas, true)? else { continue };
            let proof = self.shrink_and_prove(&mut best, solver);
            let formulas = best.0.formulas.clone();
            if let Some(verdict) = self.conclude(best, proof)? {
                return Ok(self.retrained(&formulas, &verdict, solver).ok().flatten().unwrap_or(verdict));
            }
        }
        self.runner.check_budget()?;
        Ok(self.conflict()?.map_or_else(|| Verdict::Unknown(self.obstacle.clone()), Verdict::Impossible))
    }

    /// Explores the smallest inputs that reach a hole, or that fail without.
    fn seed(&mut self) -> Searched<()> {
        let (inputs, deadline) = (Rc::clone(&self.inputs), self.runner.work + SEED_WORK);
        for input in &inputs.all {
            if self.is_blocked || self.evidence.witnesses.len() >= SEED_INPUTS || self.runner.work > deadline
            {
                break;
            }
            let run = self.runner.run(&input.values, &mut |_, _| None, BRIEF_STEPS)?;
            if run.asked || is_failure(&run, input) {
                self.obstacle = Unknown::NoFormula(self.sketch.main_call(&input.values));
                self.explore(input, Order::Shortest(100))?;
            }
        }
        Ok(())
    }

    /// One round. The inputs that refute the formulas become evidence; with `widens`, so do new ones near them.
    fn test(&mut self, formulas: Vec<Formula>, widens: bool) -> Searched<Option<Passed>> {
        self.stats.rounds += 1;
        let Ok(candidate) = Candidate::new(self.sketch, formulas) else { return Ok(None) };
        (self.progress)(&candidate.definitions);
        match self.sweep(&candidate)? {
            Tested::Passed(coverage) => Ok(Some((candidate, coverage))),
            Tested::Refuted(refutations) => self.learn_from(&refutations, &candidate, widens).map(|()| None),
        }
    }

    fn learn_from(
        &mut self,
        refutations: &[(Input, Run)],
        candidate: &Candidate,
        widens: bool,
    ) -> Searched<()> {
        let Some((first, first_run)) = refutations.first() else { return Ok(()) };
        let (call, witness) = (self.sketch.main_call(&first.values), self.evidence.witness(first));
        let has_failed = matches!(first_run.end, End::Failed(_));
        let has_run_away = !has_failed || self.evidence.runaways.iter().any(|run| run.witness == witness);
        self.obstacle = if has_run_away { Unknown::NoReturn(call) } else { Unknown::NoFormula(call) };
        let known = &self.evidence.witnesses[witness];
        let is_futile = self.stats.trainings > 0 && known.refutes && known.pass.is_none();
        self.futile_rounds = if is_futile { self.futile_rounds + 1 } else { 0 };
        // Far inputs make for unwieldy examples, so they wait until the near ones pass.
        let alike =
            &refutations[..refutations.iter().take_while(|(input, _)| input.tier == first.tier).count()];
        let (smallest, rest) = alike.split_at(alike.len().min(STUDIED / 3));
        let spread = rest.iter().rev().step_by(rest.len().div_ceil(STUDIED - STUDIED / 3).max(1));
        for (input, run) in smallest.iter().chain(spread) {
            if !self.is_blocked {
                self.study(input, run, candidate)?;
            }
        }
        if widens && has_failed && first.tier != Tier::Dense && !self.is_blocked {
            for edge in self.edges(first, candidate)? {
                self.explore(&edge, Order::Shortest(32))?;
                self.add_input(edge);
            }
        }
        Ok(())
    }

    fn add_input(&mut self, input: Input) {
        if !self.found.iter().chain(&self.inputs.all).any(|known| known.values == input.values) {
            self.found.push(input);
        }
    }

    /// Replaces `best` by smaller formulas that pass, as long as any turn up.
    fn shrink(&mut self, best: &mut Passed) -> Searched<()> {
        for _ in 0..SHRINK_ROUNDS {
            let Some(formulas) = self.guess(Some(&best.0.formulas))? else { break };
            // Formulas that make runs too slow to count have not passed as much.
            match self.test(formulas, false) {
                Ok(Some(other)) if other.1.set_aside <= best.1.set_aside => *best = other,
                Err(Unknown::Stopped) => return Err(Unknown::Stopped),
                _ => {}
            }
        }
        Ok(())
    }

    fn shrink_and_prove(&mut self, best: &mut Passed, solver: Option<&Solver>) -> Proof {
        let shrunk = self.shrink(best);
        let Some(solver) = solver else { return Proof::Open(Unproved::NoSolver) };
        if shrunk.is_err() {
            return Proof::Open(Unproved::Stopped);
        }
        self.stats.proofs += 1;
        match Program::parse(&self.sketch.completed(&best.0.definitions)) {
            Ok(program) => prove(&program, self.options, solver, self.budget),
            Err(_) => Proof::Open(Unproved::Untranslatable("the completed program is too large")),
        }
    }

    /// A verdict as good as `verdict` on smaller formulas, from a thorough training. This comes after the proof,
    /// so that a timeout costs size and not status.
    fn retrained(
        &mut self,
        formulas: &[Formula],
        verdict: &Verdict,
        solver: Option<&Solver>,
    ) -> Searched<Option<Verdict>> {
        if formulas.iter().all(|formula| formula.qualifiers().len() <= PLAIN_TESTS) {
            return Ok(None);
        }
        let smaller = self
            .train(Effort::Full, Trust::Unanimity)?
            .filter(|other| total_size(other) < total_size(formulas));
        let Some(mut other) = smaller.map(|other| self.test(other, false)).transpose()?.flatten() else {
            return Ok(None);
        };
        let proof = self.shrink_and_prove(&mut other, solver);
        let is_as_good =
            |other: &Verdict| matches!(other, Verdict::Proved(_)) || !matches!(verdict, Verdict::Proved(_));
        Ok(self.conclude(other, proof)?.filter(is_as_good))
    }

    /// The verdict on a tested candidate, or `None` where the solver's counterexample refutes it.
    fn conclude(&mut self, (candidate, coverage): Passed, proof: Proof) -> Searched<Option<Verdict>> {
        let definitions = candidate.definitions.clone();
        let completion = Completion { program: self.sketch.completed(&definitions), definitions, coverage };
        let suspects = match proof {
            Proof::Safe => return Ok(Some(Verdict::Proved(completion))),
            Proof::Open(_) if self.budget.is_spent() => {
                return Ok(Some(Verdict::Tested(completion, Unproved::Stopped)));
            }
            Proof::Open(reason) => return Ok(Some(Verdict::Tested(completion, reason))),
            Proof::Refuted(suspects) => suspects,
        };
        for values in suspects {
            let input = self.inputs.found(values);
            let run = self.runner.run(&input.values, &mut candidate.oracles(), MAX_STEPS)?;
            if !is_failure(&run, &input) {
                continue;
            }
            if !self.inputs.admits(&input.values) && self.fallback.is_none() {
                let reason = Unproved::FailsOutside(self.sketch.main_call(&input.values));
                self.fallback = Some(Verdict::Tested(completion, reason));
                self.last_round = self.stats.rounds + EXTENSION_ROUNDS;
            }
            self.add_input(input.clone());
            return self.learn_from(&[(input, run)], &candidate, true).map(|()| None);
        }
        Ok(Some(Verdict::Tested(completion, Unproved::NotReproduced)))
    }
}
