//! Regions in which every state is derivable, and the ground derivations behind them.

use graybox_core::Int;
use rustc_hash::FxHashMap;

use crate::normalised::{Occurrence, Rules, exactly};
use crate::portfolio::Stop;
use crate::teacher::Teacher;
use crate::{Derivation, Step, Term};

/// A region that a rule derives from one earlier region for each premise.
struct Region {
    formula: Term,
    rule: usize,
    premises: Vec<usize>,
}

pub(super) struct Reach {
    regions: Vec<Region>,
    of_predicate: Vec<Vec<usize>>,
}

/// A derivation in the making, and the step that it has for each fact.
#[derive(Default)]
struct Proof {
    steps: Vec<Step>,
    known: FxHashMap<(Option<usize>, Vec<Int>), usize>,
}

impl Reach {
    pub(super) fn new(predicates: usize) -> Self {
        Self { regions: Vec::new(), of_predicate: vec![Vec::new(); predicates] }
    }

    pub(super) fn formula(&self, predicate: usize) -> Term {
        Term::or(self.of_predicate[predicate].iter().map(|&at| self.regions[at].formula.clone()))
    }

    /// Adds the region around a use of a rule whose premises are derivable. For a query, returns the derivation.
    pub(super) fn extend(
        &mut self,
        rules: &Rules,
        index: usize,
        values: &[Int],
        teacher: &mut Teacher,
    ) -> Result<Option<Derivation>, Stop> {
        let rule = &rules.rules[index];
        let holder = |slot: &Occurrence| {
            let holds =
                |&at: &usize| self.regions[at].formula.holds(&values[slot.vars.clone()]) == Some(true);
            self.of_predicate[slot.predicate].iter().copied().find(holds).ok_or(Stop::GaveUp)
        };
        let mut region = Region {
            formula: Term::bool(true),
            rule: index,
            premises: rule.body.iter().map(holder).collect::<Result<_, _>>()?,
        };
        let Some(head) = &rule.head else {
            let mut proof = Proof::default();
            self.derive(rules, &region, Vec::new(), &mut proof, teacher)?;
            return Ok(Some(Derivation { steps: proof.steps }));
        };
        region.formula =
            Term::and(head.project(&self.step(rules, &region), values, &rules.sorts[head.predicate]));
        self.of_predicate[head.predicate].push(self.regions.len());
        self.regions.push(region);
        Ok(None)
    }

    /// The region's rule, with its premises in their regions.
    fn step(&self, rules: &Rules, region: &Region) -> Term {
        let rule = &rules.rules[region.rule];
        let premises =
            rule.body.iter().zip(&region.premises).map(|(slot, &at)| slot.of(&self.regions[at].formula));
        Term::and(premises.chain([rule.constraint.clone()]))
    }

    /// The index of a step that derives the state `args` of `region`.
    fn derive(
        &self,
        rules: &Rules,
        region: &Region,
        args: Vec<Int>,
        proof: &mut Proof,
        teacher: &mut Teacher,
    ) -> Result<usize, Stop> {
        let rule = &rules.rules[region.rule];
        let fact = (rule.head.as_ref().map(|head| head.predicate), args);
        if let Some(&step) = proof.known.get(&fact) {
            return Ok(step);
        }
        let formula = Term::and([self.step(rules, region), exactly(&fact.1, &rule.vars[..fact.1.len()])]);
        let values = teacher.find(&formula, &rule.vars)?.ok_or(Stop::GaveUp)?;
        let mut from = Vec::new();
        for (slot, &at) in rule.body.iter().zip(&region.premises) {
            from.push(self.derive(
                rules,
                &self.regions[at],
                values[slot.vars.clone()].to_vec(),
                proof,
                teacher,
            )?);
        }
        proof.steps.push(Step { predicate: fact.0, args: fact.1.clone(), from, run: None });
        proof.known.insert(fact, proof.steps.len() - 1);
        Ok(proof.steps.len() - 1)
    }
}
