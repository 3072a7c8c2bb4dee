//! Removes the variables that a clause's equations define, of any sort.

use graybox_core::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tuning::arrays::SUBSTITUTION_ROUNDS;
use crate::{Clause, Op, Term};

/// A clause that fires at exactly the same arguments, with each defined variable replaced by its value.
pub(super) fn substituted(clause: &Clause, budget: &Budget) -> Clause {
    let mut clause = clause.clone();
    for _ in (0..SUBSTITUTION_ROUNDS).take_while(|_| !budget.is_spent()) {
        let mut images = FxHashMap::default();
        let mut mentioned = FxHashSet::default();
        let inputs: FxHashSet<_> = clause
            .body
            .iter()
            .flat_map(|atom| &atom.args)
            .filter_map(Term::as_var)
            .collect();
        for fact in clause.constraint.conjuncts() {
            let mut readings = readings(&fact);
            readings.sort_by_key(|(var, _)| inputs.contains(var));
            // Only the best reading will do: it is free in a later round, if not in this one.
            let Some((var, value)) = readings.into_iter().next() else {
                continue;
            };
            let needs = value.variables();
            if !mentioned.contains(&var)
                && needs
                    .iter()
                    .chain([&var])
                    .all(|var| !images.contains_key(var))
            {
                mentioned.extend(needs);
                images.insert(var, value);
            }
        }
        if images.is_empty() {
            break;
        }
        clause = clause.map(|term| term.replace(|var, _| images.get(&var).cloned()));
    }
    clause.compacted()
}

/// Each way to read `fact` as "this variable has this value".
fn readings(fact: &Term) -> Vec<(usize, Term)> {
    let pairs = match (fact.op(), fact.args()) {
        (Op::Eq, [left, right]) => vec![(left, right.clone()), (right, left.clone())],
        (Op::Not, [inner]) => vec![(inner, Term::bool(false))],
        _ => vec![(fact, Term::bool(true))],
    };
    let definition = |(var, value): (&Term, Term)| {
        var.as_var()
            .filter(|var| !value.variables().contains(var))
            .map(|var| (var, value))
    };
    pairs.into_iter().filter_map(definition).collect()
}
