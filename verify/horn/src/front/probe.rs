//! The terms of `get-value` and `eval`, whose predicates get their meaning from a model later.

use std::sync::Arc;

use graybox_core::Budget;
use graybox_logic::Model;
use graybox_logic::sexpr::Sexpr;

use super::Fault;
use super::draft::Slot;
use super::elaborate::Elaborator;
use super::scope::Scope;
use crate::types::Type;
use crate::{Application, Term, Value};

/// A term whose value is asked for.
#[derive(Clone, Debug)]
pub struct Probe {
    /// As it was written.
    pub text: String,
    pub(crate) sort: Type,
    leaves: Vec<Term>,
    /// What each variable of the leaves stands for, if that is a predicate.
    atoms: Arc<[Option<Application>]>,
}

impl Probe {
    pub(super) fn of(text: &Sexpr, scope: &Scope, budget: &Budget) -> Result<Self, Fault> {
        let mut elaborator = Elaborator::new(scope, budget);
        let term = elaborator.any_term(text)?;
        let atom = |slot: Slot| match slot {
            Slot::Atom(atom) => Some(atom),
            Slot::Bound(_)
            | Slot::Declared(..)
            | Slot::Arbitrary(..)
            | Slot::Quantified { .. }
            | Slot::Assumable(_) => None,
        };
        Ok(Self {
            text: text.to_string(),
            sort: term.sort(),
            leaves: term.leaves().to_vec(),
            atoms: elaborator.draft.slots.into_iter().map(atom).collect(),
        })
    }

    /// The values of its leaves. `None` if they depend on a quantifier or on an unspecified value.
    pub(crate) fn evaluate(&self, model: &Model) -> Option<Vec<Value>> {
        let value = |term: &Term, known: &[Option<Value>]| {
            term.evaluate(|index, _| known.get(index)?.clone())
        };
        let mut known = Vec::new();
        for atom in self.atoms.iter() {
            let holds = atom.as_ref().and_then(|atom| {
                let args: Vec<_> = atom.args.iter().map(|arg| value(arg, &known)).collect();
                value(model.formulas.get(atom.predicate)?, &args)
            });
            known.push(holds);
        }
        self.leaves.iter().map(|leaf| value(leaf, &known)).collect()
    }
}
