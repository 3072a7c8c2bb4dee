//! One query whose answer is checked, so that a bug in a solver can cost an answer but not give a wrong one.

use graybox_logic::{Assignment, Budget, Lowering, Term, Value};

use crate::proof::{Proof, ProofError};

/// A solver, as the checker sees it. It is not trusted.
pub trait Prover {
    /// What it can show about whether `formula` has a model.
    fn examine(&self, formula: &Term, budget: &Budget) -> Evidence;
}

/// What a [`Prover`] offers.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// Values that satisfy the formula.
    Model(Assignment),
    /// A proof that there are none.
    Proof(Proof),
    /// The program of this name says that there are none, and gives no proof.
    OutsideClaim(String),
    /// Nothing.
    None,
}

/// That a formula has no model. Only [`decide`] makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    outside_solver: Option<String>,
}

impl Refutation {
    /// The program whose word was taken in place of a proof, if there is one. Whoever shows the result must name it.
    pub fn outside_solver(&self) -> Option<&str> {
        self.outside_solver.as_deref()
    }
}

/// The answer of [`decide`].
#[derive(Clone, Debug)]
pub enum Decision {
    /// Under these values the formula is true, or depends on a division by zero.
    Sat(Assignment),
    /// It has no model.
    Unsat(Refutation),
    /// Neither was shown.
    Unknown,
    /// The evidence is false, for this reason.
    Rejected(String),
}

/// Decides a formula by examining the evidence of `prover`.
pub fn decide(formula: &Term, prover: &dyn Prover, budget: &Budget) -> Decision {
    if formula.has_bits() {
        return decide_as_integers(formula, prover, budget);
    }
    match prover.examine(formula, budget) {
        Evidence::Model(model) if model.evaluate(formula) == Some(Value::Bool(false)) => {
            Decision::Rejected("a model breaks its formula".to_owned())
        }
        Evidence::Model(model) => Decision::Sat(model),
        Evidence::Proof(proof) => match proof.check(formula, budget) {
            Ok(()) => Decision::Unsat(Refutation {
                outside_solver: None,
            }),
            Err(ProofError::OutOfTime) => Decision::Unknown,
            Err(error) => Decision::Rejected(error.to_string()),
        },
        Evidence::OutsideClaim(solver) => Decision::Unsat(Refutation {
            outside_solver: Some(solver),
        }),
        Evidence::None => Decision::Unknown,
    }
}

/// Decides a formula with bit-vectors by its lowered form, so that no prover needs to know them.
fn decide_as_integers(formula: &Term, prover: &dyn Prover, budget: &Budget) -> Decision {
    let mut lowering = Lowering::suited_to([formula]);
    let lowered = lowering.term(formula);
    let with_facts = Term::and(lowering.facts().iter().cloned().chain([lowered]));
    match decide(&with_facts, prover, budget) {
        Decision::Unsat(_) if !Lowering::is_faithful(formula) => Decision::Unknown,
        Decision::Sat(integers) => {
            let mut model = Assignment::default();
            for variable in formula
                .subterms()
                .into_iter()
                .filter(|term| term.as_var().is_some())
            {
                let value = integers.value(&lowering.term(variable));
                model
                    .0
                    .insert(variable.clone(), lowering.value(&value, variable.sort()));
            }
            // Lowered arrays may differ only at indices that no word spells.
            match model.evaluate(formula) {
                Some(Value::Bool(false)) => Decision::Unknown,
                _ => Decision::Sat(model),
            }
        }
        other => other,
    }
}

/// The sentence, on one line, that goes with an answer for which the word of `solver` was taken.
pub fn caveat(solver: &str) -> String {
    let name = solver.replace(char::is_control, " ");
    format!("this answer rests on the outside solver `{name}`, whose `unsat` was not checked")
}
