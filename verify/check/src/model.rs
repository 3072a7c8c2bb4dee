//! A model is right if no clause can be violated under it.
//!
//! The quantifiers of a head become new variables. Those of a premise are instantiated on demand, with the terms
//! that index arrays; any instances are sound.

use rustc_hash::FxHashSet;

use super::CheckError;
use super::queries::Queries;
use graybox_logic::{Application, Clause, Model, Op, Sort, System, Term, Value};

/// The most instances of one premise that are tried.
const MOST_INSTANCES: usize = 4096;

pub(super) fn check(system: &System, model: &Model, queries: &Queries) -> Result<(), CheckError> {
    if model.formulas.len() != system.predicates.len() {
        return Err(CheckError::Rejected(
            "the model does not define each predicate once".to_owned(),
        ));
    }
    let mut quantifiers = Vec::new();
    for (predicate, formula) in system.predicates.iter().zip(&model.formulas) {
        let sort_of = |at| predicate.sorts.get(at).copied().unwrap_or(Sort::Int);
        let is_stray = |part: &&Term| part.as_var().is_some_and(|at| sort_of(at) != part.sort());
        if formula.sort() != Sort::Bool || formula.subterms().iter().any(is_stray) {
            let name = &predicate.name;
            return Err(CheckError::Rejected(format!(
                "the model of `{name}` is no formula over its arguments"
            )));
        }
        let count = formula.variables().last().map_or(0, |last| last + 1);
        quantifiers.push(count.saturating_sub(predicate.sorts.len()));
    }
    for (index, clause) in system.clauses.iter().enumerate() {
        if can_be_violated(clause, model, &quantifiers, queries)? {
            let message = format!("clause {} is false under the model", index + 1);
            // More instances might have proved it.
            let is_exact = clause
                .body
                .iter()
                .all(|atom| quantifiers[atom.predicate] == 0);
            return Err(if is_exact {
                CheckError::Rejected(message)
            } else {
                CheckError::Undecided(message)
            });
        }
    }
    Ok(())
}

fn can_be_violated(
    clause: &Clause,
    model: &Model,
    quantifiers: &[usize],
    queries: &Queries,
) -> Result<bool, CheckError> {
    let at = |atom: &Application, bound: &[Term]| {
        model.formulas[atom.predicate].substitute(&[&atom.args, bound].concat())
    };
    let added = vec![
        Sort::Int;
        clause
            .head
            .as_ref()
            .map_or(0, |head| quantifiers[head.predicate])
    ];
    let witnesses = Term::vars(clause.vars.len(), &added);
    let sorts = [&clause.vars[..], &added].concat();
    let mut parts = vec![clause.constraint.clone()];
    parts.extend(clause.head.iter().map(|head| !at(head, &witnesses)));
    // At an instance that is the same for all, the parts without quantifiers are there from the start.
    let first = witnesses.first().cloned().unwrap_or_else(|| Term::int(0));
    parts.extend(
        clause
            .body
            .iter()
            .map(|atom| at(atom, &vec![first.clone(); quantifiers[atom.predicate]])),
    );

    let mut instances = Vec::new();
    for atom in clause
        .body
        .iter()
        .filter(|atom| quantifiers[atom.predicate] > 0)
    {
        let indices = indices_in(parts.iter().chain(clause.terms()), &witnesses);
        let mut tuples = vec![Vec::new()];
        for _ in 0..quantifiers[atom.predicate] {
            let longer = |tuple: &Vec<Term>| {
                indices
                    .iter()
                    .map(|index| [&tuple[..], std::slice::from_ref(index)].concat())
                    .collect::<Vec<_>>()
            };
            tuples = tuples
                .iter()
                .flat_map(longer)
                .take(MOST_INSTANCES)
                .collect();
        }
        instances.extend(tuples.iter().map(|tuple| at(atom, tuple)));
    }
    while let Some(values) = queries.satisfy(&Term::and(parts.iter().cloned()), &sorts)? {
        let holds = |instance: &Term| {
            instance.evaluate(|at, _| values.get(at).cloned()) == Some(Value::Bool(true))
        };
        let before = parts.len();
        parts.extend(instances.extract_if(.., |instance| !holds(instance)));
        if parts.len() == before {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `first`, then the other integer terms at which `terms` read or write.
fn indices_in<'a>(terms: impl Iterator<Item = &'a Term>, first: &'a [Term]) -> Vec<Term> {
    let accesses = terms
        .flat_map(Term::subterms)
        .filter(|part| matches!(part.op(), Op::Select | Op::Store));
    let indices = accesses
        .map(|access| &access.args()[1])
        .filter(|index| index.sort() == Sort::Int);
    let mut seen = FxHashSet::default();
    first
        .iter()
        .chain(indices)
        .filter(|index| seen.insert(*index))
        .cloned()
        .collect()
}
