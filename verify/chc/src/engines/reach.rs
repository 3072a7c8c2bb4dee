//! Reachable summaries: regions in which every state is derivable, and the ground derivations behind them.

use std::sync::Arc;

use graybox_core::Int;
use graybox_smt::project;
use rustc_hash::FxHashMap;

use crate::Term;
use crate::normalised::{Transfer, Transfers, exactly, projection_work};
use crate::sample::Samples;
use crate::scalar::{Derivation, Step};
use crate::scheduler::Stop;
use crate::teacher::Teacher;

/// Why the states of a region are derivable.
enum Reason {
    /// This clause derives them from one earlier region for each premise.
    Clause(usize, Vec<usize>),
    /// The region is one point, the fact with this number in these runs.
    Sample(Arc<Samples>, usize),
}

pub(super) struct Reach<'a> {
    system: &'a Transfers,
    regions: Vec<(Term, Reason)>,
    of_predicate: Vec<Vec<usize>>,
}

/// A derivation in the making, and the step that it has for each fact.
#[derive(Default)]
struct Proof {
    steps: Vec<Step>,
    known: FxHashMap<(usize, Vec<Int>), usize>,
}

impl<'a> Reach<'a> {
    pub(super) fn new(system: &'a Transfers) -> Self {
        Self {
            system,
            regions: Vec::new(),
            of_predicate: vec![Vec::new(); system.sorts.len()],
        }
    }

    /// The regions of a predicate, oldest first.
    pub(super) fn regions(&self, predicate: usize) -> &[usize] {
        &self.of_predicate[predicate]
    }

    /// A region as a formula over its predicate's arguments.
    pub(super) fn formula(&self, region: usize) -> &Term {
        &self.regions[region].0
    }

    /// The latest region of `predicate` that holds `state`.
    pub(super) fn holder(&self, predicate: usize, state: &[Int]) -> Option<usize> {
        self.regions(predicate)
            .iter()
            .copied()
            .rfind(|&region| self.formula(region).holds(state) == Some(true))
    }

    fn add(&mut self, predicate: usize, formula: Term, reason: Reason) -> usize {
        self.of_predicate[predicate].push(self.regions.len());
        self.regions.push((formula, reason));
        self.regions.len() - 1
    }

    /// Adds a sampled fact as a region of its own.
    pub(super) fn add_sample(&mut self, samples: &Arc<Samples>, fact: usize) -> usize {
        let (predicate, point) = samples.fact(fact);
        self.add(
            predicate,
            exactly(point, &self.system.sorts[predicate]),
            Reason::Sample(samples.clone(), fact),
        )
    }

    /// Adds the region around one use of a clause, at `values`, whose premises lie in the regions `premises`.
    pub(super) fn extend(
        &mut self,
        index: usize,
        premises: Vec<usize>,
        values: &[Int],
        teacher: &mut Teacher,
    ) -> Result<usize, Stop> {
        let clause = &self.system.clauses[index];
        let state = clause.results_at(values).ok_or(Stop::GaveUp)?;
        let mut formulas = self.conditions(clause, &premises);
        formulas.extend((0..state.len()).map(|argument| clause.link(argument)));
        teacher.task.spend(projection_work(&formulas))?;
        let region = project(
            &formulas,
            values.len()..values.len() + state.len(),
            &[values, &state].concat(),
        );
        let formula = region.map_or_else(
            || exactly(&state, &self.system.sorts[clause.head]),
            Term::and,
        );
        Ok(self.add(clause.head, formula, Reason::Clause(index, premises)))
    }

    /// The clause's guard, and that its first premises lie in these regions.
    pub(super) fn conditions(&self, clause: &Transfer, premises: &[usize]) -> Vec<Term> {
        let inside = clause
            .body
            .iter()
            .zip(premises)
            .map(|(premise, &region)| premise.of(self.formula(region)));
        inside.chain([clause.guard.clone()]).collect()
    }

    /// The derivation behind a region of the goal.
    pub(super) fn derivation(
        &self,
        region: usize,
        teacher: &mut Teacher,
    ) -> Result<Derivation, Stop> {
        let mut proof = Proof::default();
        self.derive(self.system.goal(), region, Vec::new(), &mut proof, teacher)?;
        Ok(Derivation { steps: proof.steps })
    }

    /// The index of a step that derives the state `args` of `region`.
    fn derive(
        &self,
        predicate: usize,
        region: usize,
        args: Vec<Int>,
        proof: &mut Proof,
        teacher: &mut Teacher,
    ) -> Result<usize, Stop> {
        let fact = (predicate, args);
        if let Some(&step) = proof.known.get(&fact) {
            return Ok(step);
        }
        match &self.regions[region].1 {
            Reason::Sample(samples, id) => {
                let first = proof.steps.len();
                let mut steps = samples.refutation(&[*id]).steps;
                steps.pop();
                steps
                    .iter_mut()
                    .flat_map(|step| &mut step.from)
                    .for_each(|place| *place += first);
                proof.steps.append(&mut steps);
            }
            Reason::Clause(index, premises) => {
                let clause = &self.system.clauses[*index];
                let fixed = |(result, value): (&Term, &Int)| {
                    result.clone().equals(Term::constant(value, result.sort()))
                };
                let demands = clause.results.iter().zip(&fact.1).map(fixed);
                let formula =
                    Term::and(self.conditions(clause, premises).into_iter().chain(demands));
                let values = teacher.find(&formula, &clause.vars)?.ok_or(Stop::GaveUp)?;
                let mut from = Vec::new();
                for (premise, &region) in clause.body.iter().zip(premises) {
                    let state = values[premise.vars.clone()].to_vec();
                    from.push(self.derive(premise.predicate, region, state, proof, teacher)?);
                }
                let predicate =
                    Some(predicate).filter(|&predicate| predicate != self.system.goal());
                proof.steps.push(Step {
                    predicate,
                    args: fact.1.clone(),
                    from,
                    run: None,
                });
            }
        }
        proof.known.insert(fact, proof.steps.len() - 1);
        Ok(proof.steps.len() - 1)
    }
}
