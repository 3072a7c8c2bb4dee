//! The tests that invariants are built from: the clauses' own, the network's, and those fitted to the data.

mod atoms;
mod facets;
mod lattice;
mod network;
mod row;

use rustc_hash::FxHashSet;

use crate::tuning::qualifiers::{MAX_SUBTERMS, MAX_TESTS};
use crate::{Op, Sort, Term};
pub(crate) use facets::facet_directions;
use graybox_logic::Linear;
pub(crate) use lattice::{Lattice, Law};
pub(crate) use network::{Example, Network};
pub(crate) use row::{Columns, Row, negated, primitive, value_at};

/// Where a test comes from; the earlier, the likelier it is to mark a change of behaviour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// A Boolean argument, or a condition of a rule that uses the predicate.
    Guard,
    /// A guard with the initial values put in, which tells on which side a run starts.
    Start,
    /// A condition of a query.
    Goal,
    /// A neighbouring predicate's test, carried along a rule.
    Carried,
    /// Something that a rule ensures of its head.
    Entry,
    /// A boundary that the network drew.
    Net,
}

/// What is worth testing of one predicate's arguments.
#[derive(Clone, Default)]
pub(crate) struct Qualifiers {
    /// Inequalities, Boolean arguments and equations on remainders; none is the negation of another.
    pub(crate) tests: Vec<(Term, Origin)>,
    /// Formulas that would make the queries impossible.
    pub(crate) goals: Vec<Term>,
    seen: FxHashSet<Term>,
}

impl Qualifiers {
    /// Adds the atoms of a formula. An equation counts as two inequalities.
    pub(crate) fn add(&mut self, formula: &Term, origin: Origin) {
        let is_connective = |term: &Term| term.sort() == Sort::Bool;
        let mut atoms = Vec::new();
        formula.fold_within(
            is_connective,
            |term, _: Vec<()>| match Linear::of_comparison(term) {
                Some(_) if term.subterms().len() > MAX_SUBTERMS => {}
                Some(form) if *term.op() == Op::Le => atoms.push(boundary(form)),
                Some(form) if form.terms.iter().any(|(leaf, _)| *leaf.op() == Op::Mod) => {
                    atoms.push(form.is_zero())
                }
                Some(form) => atoms.extend([boundary(form.negated()), boundary(form)]),
                None if term.as_var().is_some() && term.sort() == Sort::Bool => {
                    atoms.push(term.clone())
                }
                None => {}
            },
        );
        for atom in atoms {
            let has_room = origin == Origin::Net || self.of(origin).count() < MAX_TESTS;
            if atom.as_bool().is_none() && has_room && self.seen.insert(atom.clone()) {
                self.tests.push((atom, origin));
            }
        }
    }

    pub(crate) fn of(&self, origin: Origin) -> impl Iterator<Item = &Term> {
        self.tests
            .iter()
            .filter(move |(_, own)| *own == origin)
            .map(|(test, _)| test)
    }
}

/// `form <= 0` or its negation, whichever starts with a positive coefficient, without a lone `div`.
fn boundary(form: Linear) -> Term {
    let form = form.tightened();
    if let Some((quotient, coefficient)) = form.terms.iter().find(|(leaf, _)| *leaf.op() == Op::Div)
        && let Some(divisor) = quotient.args()[1]
            .as_int()
            .filter(|divisor| divisor.signum().is_one())
    {
        if (-coefficient).is_one() {
            return boundary(form.negated().offset(1));
        } else if coefficient.is_one() {
            // a div d + rest <= 0 exactly if a + d * rest < d.
            let rest = form.plus(&Linear::of(quotient), &-coefficient);
            return boundary(
                Linear::of(&quotient.args()[0])
                    .plus(&rest, divisor)
                    .offset(1 - divisor),
            );
        }
    }
    match form.terms.first() {
        Some((_, first)) if !first.signum().is_one() => form.negated().offset(1).at_most_zero(),
        _ => form.at_most_zero(),
    }
}
