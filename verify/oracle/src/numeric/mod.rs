//! Holes that return an integer. Their terms are proposed here, and the search for Boolean holes, which also tests
//! and proves, says which inputs refute them.
//!
//! A run does not fix such a hole's answer, so the proposals come from, in turn:
//!
//! 1. the smallest terms (`bank`), which a few runs refute in microseconds (`screen`);
//! 2. the values that the assertions determine (`demands`, `table`), fitted by sums of those terms (`fitting`) or
//!    by the learner of numeric outcomes (`learned`);
//! 3. polynomials whose coefficients the SMT solver chooses to meet all demands (`templates`);
//! 4. larger terms, blindly, and last the learner on values that are merely possible.

mod bank;
mod demands;
mod fitting;
mod learned;
mod screen;
mod table;
mod templates;

use std::rc::Rc;

use graybox_check::Refutation;
use rand::Rng;
use rustc_hash::FxHashSet;

use self::bank::Bank;
use self::screen::Screen;
use self::table::Table;
use self::templates::Joint;
use crate::definition::Term;
use crate::machine::End;
use crate::search::{self, Combinations, FailingRun, Input, Job, Searched, Tier, is_failure};
use crate::tuning::{
    DEEP_TERMS, DEEP_WORK, FAR_WITNESSES, FIRST_WITNESSES, JOINT_WITNESSES, MAX_ATTEMPTS,
    MAX_TRAININGS, PLAIN_COST, SEED_WORK, SHALLOW_TERMS, SHALLOW_WORK, SPREAD_WITNESSES,
    TRAINED_ATTEMPTS,
};
use crate::{Blocked, Unknown, Verdict};

/// What it costs to consider a combination.
const OVERHEAD: u64 = 80;

struct Numeric<'a, 'j> {
    job: &'a mut Job<'j>,
    /// The indices of the integer holes. The lists below have an entry for each.
    holes: Vec<usize>,
    banks: Vec<Bank>,
    screen: Screen,
    /// The inputs whose demands count: small ones that reach a hole, and those that have refuted terms.
    witnesses: Vec<Input>,
    table: Table<'j>,
    /// The texts of the terms that have had their search.
    attempted: FxHashSet<Vec<String>>,
    /// Whether the smallest terms are used up.
    is_deep: bool,
}

enum Proposal {
    /// They are in the job's runner.
    Terms,
    Impossible(Vec<Input>, Refutation),
    Nothing,
}

pub(crate) fn run(job: &mut Job) -> Verdict {
    let sketch = job.sketch;
    let holes: Vec<_> = (0..sketch.holes().len())
        .filter(|&hole| sketch.holes()[hole].is_numeric)
        .collect();
    let bank = |&hole: &usize| {
        Bank::new(
            &sketch.holes()[hole].predicate,
            &job.vocabulary.constants,
            &mut job.random,
        )
    };
    let banks = holes.iter().map(bank).collect();
    let table = Table::new(job);
    let (screen, witnesses, attempted) = Default::default();
    let mut numeric = Numeric {
        job,
        holes,
        banks,
        screen,
        witnesses,
        table,
        attempted,
        is_deep: false,
    };
    numeric.schedule().unwrap_or_else(Verdict::Unknown)
}

impl Numeric<'_, '_> {
    fn schedule(&mut self) -> Searched<Verdict> {
        let spread = self.seed()?;
        let first = self
            .witnesses
            .first()
            .map(|input| self.job.sketch.main_call(&input.values));
        let mut obstacle = first.map_or(Unknown::NothingReturns, Unknown::NoFormula);
        for attempt in 0..MAX_ATTEMPTS {
            match self.propose(&spread)? {
                Proposal::Terms => {}
                Proposal::Impossible(inputs, refutation) => {
                    let demanded = Verdict::Impossible(
                        inputs.iter().map(|input| self.blocked(input)).collect(),
                        refutation,
                    );
                    return Ok(self.unasked_failure(&inputs)?.unwrap_or(demanded));
                }
                Proposal::Nothing => break,
            }
            // Wrong terms can keep the learner busy for long, so most get only the fast path.
            let (verdict, culprits) = search::run(
                self.job,
                if attempt < TRAINED_ATTEMPTS {
                    MAX_TRAININGS / 8
                } else {
                    0
                },
            );
            match verdict {
                Verdict::Impossible(blocked, _) => {
                    obstacle = Unknown::NoFormula(blocked[0].input.clone())
                }
                Verdict::Unknown(reason) if reason != Unknown::Stopped => obstacle = reason,
                _ => return Ok(verdict),
            }
            if let Some(verdict) = self.unasked_failure(&culprits)? {
                return Ok(verdict);
            }
            culprits
                .into_iter()
                .try_for_each(|input| self.add_witness(input))?;
        }
        Ok(Verdict::Unknown(obstacle))
    }

    /// Takes the smallest inputs that reach a hole as witnesses, and returns others from all over.
    fn seed(&mut self) -> Searched<Vec<Input>> {
        let inputs = Rc::clone(&self.job.inputs);
        let deadline = self.job.runner.work + SEED_WORK;
        let mut reaching = Vec::new();
        for input in inputs
            .all
            .iter()
            .take_while(|input| input.tier != Tier::Probe)
        {
            let run = self.job.runner.run_to_hole(&input.values)?;
            reaching.extend((run.asked || is_failure(&run, input)).then_some(input));
            if self.job.runner.work > deadline
                || (input.tier == Tier::Outer && reaching.len() > SPREAD_WITNESSES)
            {
                break;
            }
        }
        let (small, rest) = reaching.split_at(reaching.len().min(JOINT_WITNESSES));
        let mut picks: Vec<_> = (0..SPREAD_WITNESSES.min(rest.len()))
            .map(|_| self.job.random.random_range(0..rest.len()))
            .collect();
        picks.sort_unstable();
        picks.dedup();
        small
            .iter()
            .take(FIRST_WITNESSES)
            .try_for_each(|&input| self.screen.add(input.clone(), self.job))?;
        self.witnesses.extend(small.iter().copied().cloned());
        // On small inputs alone, a large constant can stand in for any term.
        for &pick in picks.iter().rev().step_by(SPREAD_WITNESSES / FAR_WITNESSES) {
            self.add_witness(rest[pick].clone())?;
        }
        let probes = inputs.all.iter().filter(|input| input.tier == Tier::Probe);
        self.witnesses
            .extend(probes.step_by(4).take(2 * FAR_WITNESSES).cloned());
        Ok(picks.into_iter().map(|pick| rest[pick].clone()).collect())
    }

    fn add_witness(&mut self, input: Input) -> Searched<()> {
        if !self.witnesses.contains(&input) {
            self.witnesses.push(input.clone());
        }
        self.screen.add(input, self.job)
    }

    /// The verdict on an input that fails before it calls any hole, if `inputs` is just such a one.
    fn unasked_failure(&mut self, inputs: &[Input]) -> Searched<Option<Verdict>> {
        let [input] = inputs else { return Ok(None) };
        let run = self.job.runner.run_to_hole(&input.values)?;
        let (End::Failed(fault), true) = (run.end, is_failure(&run, input)) else {
            return Ok(None);
        };
        let examples = vec![(Vec::new(), self.job.sketch.describe(fault))];
        let blocked = Blocked {
            runs: 1,
            examples,
            wrapped: run.wrapped,
            ..self.blocked(input)
        };
        let answers = Vec::new();
        let refutation = search::refute(&[FailingRun { input, answers }], &mut self.job.runner)?;
        Ok(refutation.map(|refutation| Verdict::Impossible(vec![blocked], refutation)))
    }

    fn blocked(&self, input: &Input) -> Blocked {
        Blocked {
            input: self.job.sketch.main_call(&input.values),
            runs: 0,
            examples: Vec::new(),
            wrapped: false,
        }
    }

    fn propose(&mut self, spread: &[Input]) -> Searched<Proposal> {
        if !self.is_deep {
            self.banks
                .iter_mut()
                .for_each(|bank| bank.grow(SHALLOW_TERMS));
            if self.choose(
                self.banks
                    .iter()
                    .map(|bank| bank.terms().cloned().collect())
                    .collect(),
                SHALLOW_WORK,
            )? {
                return Ok(Proposal::Terms);
            }
            self.is_deep = true;
        }
        self.witnesses
            .iter()
            .chain(spread)
            .for_each(|input| self.table.study(input));
        self.banks.iter_mut().for_each(|bank| bank.grow(DEEP_TERMS));
        let rows: Vec<_> = self
            .holes
            .iter()
            .map(|&hole| self.table.rows(hole))
            .collect();
        let mut lists: Vec<_> = self
            .banks
            .iter()
            .zip(&rows)
            .map(|(bank, rows)| fitting::terms(bank, rows))
            .collect();
        for ((list, rows), &hole) in lists.iter_mut().zip(&rows).zip(&self.holes) {
            if list.first().is_none_or(|term| term.cost() > PLAIN_COST) {
                list.extend(learned::terms(self.job, hole, rows));
                list.sort_by_key(Term::cost);
            }
        }
        let is_determined = rows.iter().any(|rows| !rows.is_empty());
        if is_determined && self.choose(lists.clone(), DEEP_WORK)? {
            return Ok(Proposal::Terms);
        }
        let mut joint = Joint::new(self.job, &self.witnesses);
        if let Some(core) = joint.conflict() {
            let inputs: Vec<_> = core
                .into_iter()
                .map(|at| self.witnesses[at].clone())
                .collect();
            if let Some(refutation) = demands::refute(self.job, &inputs) {
                return Ok(Proposal::Impossible(inputs, refutation));
            }
        }
        for degree in 1..=3 {
            let terms = joint.polynomials(&self.holes, degree);
            if terms
                .map(|terms| self.is_promising(terms.iter()))
                .transpose()?
                == Some(true)
            {
                return Ok(Proposal::Terms);
            }
        }
        if self.choose(
            self.banks
                .iter()
                .map(|bank| bank.terms().cloned().collect())
                .collect(),
            2 * DEEP_WORK,
        )? {
            return Ok(Proposal::Terms);
        }
        // Where the assertions leave a choice, any values that meet them may be learned from.
        for (list, &hole) in lists.iter_mut().zip(&self.holes) {
            list.splice(
                0..0,
                learned::terms(self.job, hole, &self.table.possible_rows(hole)),
            );
        }
        Ok(if self.choose(lists, SHALLOW_WORK)? {
            Proposal::Terms
        } else {
            Proposal::Nothing
        })
    }

    /// Looks for a promising choice of a term from each list, those early in the lists and cheap first.
    fn choose(&mut self, lists: Vec<Vec<Term>>, work: u64) -> Searched<bool> {
        let ascending = |list: &Vec<Term>| {
            let mut costs: Vec<_> = list.iter().map(|term| term.cost() as u32).collect();
            (1..costs.len()).for_each(|at| costs[at] = costs[at].max(costs[at - 1]));
            costs
        };
        let deadline = self.job.runner.work + work;
        for indices in Combinations::new(lists.iter().map(ascending).collect()) {
            self.job.runner.work += OVERHEAD * lists.len() as u64;
            if self.job.runner.work > deadline {
                break;
            } else if self
                .is_promising(lists.iter().zip(indices).map(|(list, index)| &list[index]))?
            {
                return Ok(true);
            }
        }
        self.job.runner.check_budget().map(|()| false)
    }

    /// Gives the runner these terms. Returns whether they pass the screen and have not had their search yet.
    fn is_promising<'t>(
        &mut self,
        terms: impl Iterator<Item = &'t Term> + Clone,
    ) -> Searched<bool> {
        self.holes
            .iter()
            .zip(terms.clone())
            .for_each(|(&hole, term)| self.job.runner.terms[hole] = Some(term.clone()));
        let holes = self.job.sketch.holes();
        let texts = self
            .holes
            .iter()
            .zip(terms)
            .map(|(&hole, term)| term.text(&holes[hole].predicate));
        Ok(self.screen.passes(self.job)? && self.attempted.insert(texts.collect()))
    }
}
