//! Proofs that a formula has no model, and their checker.
//!
//! The checker calls nothing of the solver. It turns the original formula into clauses by its own code, in
//! `meaning`, and accepts a step only if it follows by one of the rules below. A branch or a cut needs no rule:
//! it is a split on a new atom `p <= k`, whose negation over the integers is `p >= k + 1`.

mod axiom;
mod clauses;
mod meaning;
mod polynomial;

use graybox_logic::{Budget, Int};
use rustc_hash::FxHashSet;

pub use self::axiom::Axiom;
use self::clauses::Lit;
use self::meaning::Meaning;
use self::polynomial::Polynomial;
use graybox_logic::{Sort, Term};

/// An atom of a proof, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    /// A position in [`Proof::atoms`].
    pub atom: usize,
    /// False for the negation.
    pub is_positive: bool,
}

/// One inference. Each adds a clause or a formula to those that are known.
#[derive(Clone, Debug)]
pub enum Step {
    /// A clause whose negation unit propagation refutes.
    Implied(Vec<Literal>),
    /// Inequalities that cannot all hold: their sum with these positive factors is false between constants.
    Farkas(Vec<(Literal, Int)>),
    /// An instance of an axiom.
    Axiom(Axiom),
}

/// Steps after which unit propagation refutes a formula.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// Any formulas.
    pub atoms: Vec<Term>,
    /// The inferences, in order.
    pub steps: Vec<Step>,
}

/// Why a proof was not accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProofError {
    /// The step at this position does not follow.
    #[error("step {0} of a proof does not follow")]
    Invalid(usize),
    /// Every step follows, but they refute nothing.
    #[error("a proof ends without a contradiction")]
    Unfinished,
    /// The budget ended first.
    #[error("the time ran out while checking a proof")]
    OutOfTime,
}

impl Proof {
    /// Checks that `formula` has no model.
    pub fn check(&self, formula: &Term, budget: &Budget) -> Result<(), ProofError> {
        let mut meaning = Meaning::new();
        let given = meaning.assert_as_clauses(formula);
        for (position, step) in self.steps.iter().enumerate() {
            if meaning.clauses.is_refuted() {
                break;
            } else if budget.is_spent() {
                return Err(ProofError::OutOfTime);
            }
            self.apply(step, &given, &mut meaning)
                .ok_or(ProofError::Invalid(position))?;
        }
        if meaning.clauses.is_refuted() {
            Ok(())
        } else {
            Err(ProofError::Unfinished)
        }
    }

    fn apply(&self, step: &Step, given: &FxHashSet<Vec<Lit>>, meaning: &mut Meaning) -> Option<()> {
        let literal = |literal: &Literal, meaning: &mut Meaning| {
            let atom = meaning.literal(
                self.atoms
                    .get(literal.atom)
                    .filter(|atom| atom.sort() == Sort::Bool)?,
            );
            Some(if literal.is_positive { atom } else { -atom })
        };
        match step {
            Step::Implied(clause) => {
                let mut clause = clause
                    .iter()
                    .map(|part| literal(part, meaning))
                    .collect::<Option<Vec<_>>>()?;
                clause.sort_unstable();
                if given.contains(&clause) {
                    return Some(());
                }
                meaning
                    .clauses
                    .implies(&clause)
                    .then(|| meaning.clauses.add(clause))
            }
            Step::Farkas(parts) => {
                let mut sum = Polynomial::default();
                let mut clause = Vec::new();
                for (part, factor) in parts {
                    let part = literal(part, meaning).filter(|_| *factor > Int::ZERO)?;
                    sum.add(&meaning.at_most_zero(part)?, factor);
                    clause.push(-part);
                }
                (sum.as_constant()? > Int::ZERO).then(|| meaning.clauses.add(clause))
            }
            Step::Axiom(axiom) => {
                if let Axiom::Extensionality { left, right, index } = axiom {
                    // The index is chosen to suit these two arrays, so nothing else may have a say in it.
                    meaning.learn(left);
                    meaning.learn(right);
                    index.as_var().filter(|_| !meaning.knows(index))?;
                }
                axiom.formula().map(|formula| meaning.assert(&formula))
            }
        }
    }
}
