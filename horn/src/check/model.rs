//! A model is right if no clause can be violated under it.

use super::circuit::Circuit;
use super::prover::Prover;
use crate::{Application, Model, Sort, System, Term};

pub(super) fn check(system: &System, model: &Model, prover: &mut Prover) -> Result<(), String> {
    if model.formulas.len() != system.predicates.len() {
        return Err("the model does not define each predicate once".to_owned());
    }
    for (index, (predicate, formula)) in system.predicates.iter().zip(&model.formulas).enumerate() {
        let is_stray =
            |part: &&Term| part.as_var().is_some_and(|at| predicate.sorts.get(at) != Some(&part.sort()));
        if formula.sort() != Sort::Bool || formula.subterms().iter().any(is_stray) {
            return Err(format!("the model of `{}` is no formula over its arguments", predicate.name));
        }
        let names: Vec<_> = (0..predicate.sorts.len()).map(|at| format!("x{at}")).collect();
        let binders: String =
            names.iter().zip(&predicate.sorts).map(|(name, sort)| format!("({name} {sort})")).collect();
        // The body goes through the printer that the user's copy does, so a fault there cannot hide.
        prover.define(&format!("(define-fun p{index} ({binders}) Bool {})", formula.to_smt(&names)));
    }
    let is = |value| move |atom: &Application| model.formulas[atom.predicate].as_bool() == Some(value);
    for (index, clause) in system.clauses.iter().enumerate() {
        if clause.body.iter().any(is(false)) || clause.head.iter().any(is(true)) {
            continue;
        }
        let premises: Vec<_> = clause.body.iter().map(text_of).collect();
        let head = clause.head.as_ref().map_or("false".to_owned(), text_of);
        let violation =
            format!("(and {} {} (not {head}))", premises.join(" "), Circuit::of(&clause.constraint));
        if prover.satisfy_text(&violation, &clause.vars)?.is_some() {
            return Err(format!("clause {} is false under the model", index + 1));
        }
    }
    Ok(())
}

fn text_of(atom: &Application) -> String {
    let args: String = atom.args.iter().map(|arg| format!(" {}", Circuit::of(arg))).collect();
    if args.is_empty() { format!("p{}", atom.predicate) } else { format!("(p{}{args})", atom.predicate) }
}
