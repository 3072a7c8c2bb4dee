//! Writes down a proof as the search goes, if one is wanted.

use crate::Term;
use crate::arithmetic::Farkas;
use graybox_check::proof::{Axiom, Literal, Proof, Step};
use graybox_sat::{Lit, Var};

#[derive(Default)]
pub(super) struct Recorder(Option<Proof>);

fn literal(lit: Lit) -> Literal {
    Literal {
        atom: lit.var().index(),
        is_positive: lit.is_positive(),
    }
}

impl Recorder {
    pub(super) fn on() -> Self {
        Self(Some(Proof {
            atoms: vec![Term::bool(true)],
            steps: Vec::new(),
        }))
    }

    pub(super) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn into_proof(self) -> Proof {
        self.0.unwrap_or_default()
    }

    /// Says which formula the newest variable stands for. One that only marks a goal needs none.
    pub(super) fn name(&mut self, var: Var, formula: Term) {
        if let Some(proof) = &mut self.0 {
            proof.atoms.resize(var.index(), Term::bool(true));
            proof.atoms.push(formula);
        }
    }

    /// A clause that follows by unit propagation.
    pub(super) fn implied(&mut self, clause: &[Lit]) {
        self.add(|| Step::Implied(clause.iter().copied().map(literal).collect()));
    }

    pub(super) fn farkas(&mut self, farkas: &Farkas) {
        self.add(|| {
            Step::Farkas(
                farkas
                    .iter()
                    .map(|(lit, factor)| (literal(*lit), factor.to_int()))
                    .collect(),
            )
        });
    }

    pub(super) fn axiom(&mut self, axiom: &Axiom) {
        self.add(|| Step::Axiom(axiom.clone()));
    }

    fn add(&mut self, step: impl FnOnce() -> Step) {
        if let Some(proof) = &mut self.0 {
            proof.steps.push(step());
        }
    }
}
