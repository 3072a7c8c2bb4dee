//! Terms that may still hold predicates and quantifiers, each standing in as a Boolean variable.

use std::sync::Arc;

use dashu_int::ops::BitTest;
use graybox_core::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use crate::{Application, Sort, Term};

/// Nested definitions can double a term at each level, and products the length of a constant.
const MOST_TERMS: usize = 4_000_000;
const MOST_BITS: usize = 1 << 20;

/// What the variable of the same index stands for. It mentions earlier slots only.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// A parameter or a quantified variable. No two binders share one.
    Bound(Sort),
    /// A variable from `declare-var`.
    Declared(String, Sort),
    Atom(Application),
    Quantified {
        universal: bool,
        body: Term,
    },
}

/// The body of a `define-fun`. Its first slots are its parameters.
pub(super) struct Template {
    pub(super) parameters: Vec<Sort>,
    pub(super) slots: Arc<[Slot]>,
    pub(super) body: Term,
}

/// The terms of one command. Equal terms are one node, so that expanding definitions copies nothing twice.
pub(super) struct Draft<'a> {
    pub(super) slots: Vec<Slot>,
    pub(super) budget: &'a Budget,
    known_slots: FxHashMap<Slot, Term>,
    terms: FxHashSet<Term>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { slots: Vec::new(), budget, known_slots: FxHashMap::default(), terms: FxHashSet::default() }
    }

    /// The variable that stands for `slot`.
    pub(super) fn add(&mut self, slot: Slot) -> Term {
        if let Some(known) = self.known_slots.get(&slot) {
            return known.clone();
        }
        let sort = if let Slot::Bound(sort) | Slot::Declared(_, sort) = slot { sort } else { Sort::Bool };
        let variable = Term::var(self.slots.len(), sort);
        if !matches!(slot, Slot::Bound(_)) {
            self.known_slots.insert(slot.clone(), variable.clone());
        }
        self.slots.push(slot);
        variable
    }

    /// The one node that equals `term`.
    pub(super) fn share(&mut self, term: Term) -> Result<Term, Fault> {
        if let Some(known) = self.terms.get(&term) {
            return Ok(known.clone());
        }
        let constant = term.as_int().or_else(|| term.args().first()?.as_int());
        if self.terms.len() >= MOST_TERMS || constant.is_some_and(|value| value.bit_len() > MOST_BITS) {
            return Err(Fault::Unsupported("a term grows too large when it is expanded".to_owned()));
        }
        if self.terms.len().is_multiple_of(256) {
            self.check_budget()?;
        }
        self.terms.insert(term.clone());
        Ok(term)
    }

    pub(super) fn check_budget(&self) -> Result<(), Fault> {
        match self.budget.is_spent() {
            true => Err(Fault::Unsupported("the time ran out while reading the problem".to_owned())),
            false => Ok(()),
        }
    }

    /// The template's body at these arguments, with new variables for its quantifiers.
    pub(super) fn instantiate(&mut self, template: &Template, mut images: Vec<Term>) -> Result<Term, Fault> {
        for slot in &template.slots[images.len()..] {
            let copy = match slot {
                Slot::Bound(_) | Slot::Declared(..) => slot.clone(),
                Slot::Atom(Application { predicate, args }) => {
                    let args =
                        args.iter().map(|arg| self.substitute(arg, &images)).collect::<Result<_, _>>()?;
                    Slot::Atom(Application { predicate: *predicate, args })
                }
                Slot::Quantified { universal, body } => {
                    Slot::Quantified { universal: *universal, body: self.substitute(body, &images)? }
                }
            };
            images.push(self.add(copy));
        }
        if self.slots.len() > MOST_TERMS {
            return Err(Fault::Unsupported("a term grows too large when it is expanded".to_owned()));
        }
        self.substitute(&template.body, &images)
    }

    fn substitute(&mut self, term: &Term, images: &[Term]) -> Result<Term, Fault> {
        let mut copies = FxHashMap::<&Term, Term>::default();
        for part in term.subterms() {
            let copy = match part.as_var() {
                Some(index) => images[index].clone(),
                None => {
                    self.share(part.with_args(part.args().iter().map(|arg| copies[arg].clone()).collect()))?
                }
            };
            copies.insert(part, copy);
        }
        Ok(copies[term].clone())
    }
}
