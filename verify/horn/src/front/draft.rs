//! Terms that may still hold predicates and quantifiers, each standing in as a Boolean variable.

use std::sync::Arc;

use dashu_int::ops::BitTest;
use graybox_core::Budget;
use graybox_logic::MOST_BITS;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::flat::Flat;
use crate::types::Type;
use crate::{Application, Op, Sort, Term};

/// Nested definitions can double a term at each level, and products the degree.
const MOST_TERMS: usize = 4_000_000;

const MOST_DEGREE: usize = 100;

/// What the variable of the same index stands for. It mentions earlier slots only.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// A leaf of a parameter or of a quantified variable. No two binders share one.
    Bound(Sort),
    /// This leaf of a variable from `declare-var`.
    Declared(String, usize, Sort),
    /// Any value; the same one for the same key.
    Arbitrary(Vec<Term>, Sort),
    Atom(Application),
    Quantified {
        universal: bool,
        body: Term,
    },
    /// An equation between ambiguous leaves. It may be assumed, but not denied.
    Assumable(Term),
}

/// The body of a `define-fun`. Its first slots are the leaves of its parameters.
pub(super) struct Template {
    pub(super) parameters: Vec<Type>,
    pub(super) slots: Arc<[Slot]>,
    pub(super) body: Flat,
}

/// The terms of one command.
pub(super) struct Draft<'a> {
    pub(super) slots: Vec<Slot>,
    pub(super) budget: &'a Budget,
    known_slots: FxHashMap<Slot, Term>,
    terms: FxHashSet<Term>,
}

fn too_large<T>() -> Result<T, Fault> {
    Err(Fault::Unsupported(
        "a term grows too large when it is expanded".to_owned(),
    ))
}

impl<'a> Draft<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            slots: Vec::new(),
            budget,
            known_slots: FxHashMap::default(),
            terms: FxHashSet::default(),
        }
    }

    /// The variable that stands for `slot`.
    pub(super) fn add(&mut self, slot: Slot) -> Term {
        if let Some(known) = self.known_slots.get(&slot) {
            return known.clone();
        }
        let sort = match slot {
            Slot::Bound(sort) | Slot::Declared(_, _, sort) | Slot::Arbitrary(_, sort) => sort,
            Slot::Atom(_) | Slot::Quantified { .. } | Slot::Assumable(_) => Sort::Bool,
        };
        let variable = Term::var(self.slots.len(), sort);
        if !matches!(slot, Slot::Bound(_)) {
            self.known_slots.insert(slot.clone(), variable.clone());
        }
        self.slots.push(slot);
        variable
    }

    /// A new variable. Its binder must assume that it is in normal form.
    pub(super) fn bound(&mut self, sort: &Type) -> Flat {
        Flat::new(
            sort,
            sort.leaves()
                .iter()
                .map(|&leaf| self.add(Slot::Bound(leaf))),
        )
    }

    /// The variable that `declare-var` gave this name.
    pub(super) fn declared(&mut self, name: &str, sort: &Type) -> Flat {
        let leaves = sort.leaves().iter().enumerate();
        Flat::new(
            sort,
            leaves.map(|(at, &leaf)| self.add(Slot::Declared(name.to_owned(), at, leaf))),
        )
    }

    /// A value that the standard leaves open, the same for the same `key`.
    ///
    /// A model must allow for any value, and a derivation may count on none. Variables give the first. A choice
    /// between them by a division by zero, on which no derivation may rest either, gives the second.
    pub(super) fn unspecified(&mut self, sort: &Type, key: &[Term]) -> Flat {
        let mut arbitrary = |side: bool| {
            let key = |at: usize| [key, &[Term::int(at), Term::bool(side)]].concat();
            let leaves = sort.leaves().iter().enumerate();
            Flat::new(
                sort,
                leaves.map(|(at, &leaf)| self.add(Slot::Arbitrary(key(at), leaf))),
            )
        };
        let unknowable = Term::int(0).quotient(Term::int(0)).le(Term::int(0));
        Flat::ite(&unknowable, &arbitrary(true), &arbitrary(false)).normalised()
    }

    /// Counts a new term against the limits.
    pub(super) fn admit(&mut self, term: &Term) -> Result<(), Fault> {
        if !self.terms.insert(term.clone()) {
            return Ok(());
        }
        let constant = term.as_int().or_else(|| term.args().first()?.as_int());
        let is_unfolded =
            matches!((term.op(), term.args()), (Op::Mul, [_, last]) if last.as_int().is_some());
        if self.terms.len() > MOST_TERMS
            || is_unfolded
            || constant.is_some_and(|value| value.bit_len() > MOST_BITS)
        {
            too_large()
        } else if term.degree() > MOST_DEGREE {
            Err(Fault::Unsupported(format!(
                "a term has a degree above {MOST_DEGREE}"
            )))
        } else if self.terms.len().is_multiple_of(256) {
            self.check_budget()
        } else {
            Ok(())
        }
    }

    pub(super) fn check_budget(&self) -> Result<(), Fault> {
        match self.budget.is_spent() {
            true => Err(Fault::Unsupported(
                "the time ran out while reading the problem".to_owned(),
            )),
            false => Ok(()),
        }
    }

    /// The template's body at the leaves of its arguments, with new variables for its quantifiers.
    pub(super) fn instantiate(
        &mut self,
        template: &Template,
        mut images: Vec<Term>,
    ) -> Result<Flat, Fault> {
        for slot in &template.slots[images.len()..] {
            let copy = match slot {
                Slot::Bound(_) | Slot::Declared(..) => slot.clone(),
                Slot::Arbitrary(key, sort) => {
                    Slot::Arbitrary(self.substitute_all(key, &images)?, *sort)
                }
                Slot::Atom(Application { predicate, args }) => Slot::Atom(Application {
                    predicate: *predicate,
                    args: self.substitute_all(args, &images)?,
                }),
                Slot::Quantified { universal, body } => Slot::Quantified {
                    universal: *universal,
                    body: self.substitute(body, &images)?,
                },
                Slot::Assumable(equation) => Slot::Assumable(self.substitute(equation, &images)?),
            };
            images.push(self.add(copy));
        }
        if self.slots.len() > MOST_TERMS {
            return too_large();
        }
        Ok(Flat::new(
            &template.body.sort(),
            self.substitute_all(template.body.leaves(), &images)?,
        ))
    }

    fn substitute_all(&mut self, terms: &[Term], images: &[Term]) -> Result<Vec<Term>, Fault> {
        terms
            .iter()
            .map(|term| self.substitute(term, images))
            .collect()
    }

    fn substitute(&mut self, term: &Term, images: &[Term]) -> Result<Term, Fault> {
        let mut copies = FxHashMap::<&Term, Term>::default();
        for part in term.subterms() {
            let copy = match part.as_var() {
                Some(index) => images[index].clone(),
                None => part.with_args(part.args().iter().map(|arg| copies[arg].clone()).collect()),
            };
            self.admit(&copy)?;
            copies.insert(part, copy);
        }
        Ok(copies[term].clone())
    }
}
