//! A derivation is right if each step follows from earlier ones by a clause, and the last is false.
//!
//! That must be so whatever a division by zero yields. An argument that is computed from one shows just one of its
//! possible values, so later steps must do without knowing it.

use rustc_hash::FxHashMap;

use super::prover::Prover;
use super::relation::Relation;
use super::{CheckError, run};
use crate::{Clause, Step, System, Term, Value};

/// The predicates of the premises, and that of the head.
type Outline = (Vec<usize>, Option<usize>);

pub(super) fn check(
    system: &System,
    steps: &[Step<Value>],
    prover: &Prover,
) -> Result<(), CheckError> {
    if steps
        .iter()
        .position(|step| step.predicate.is_none())
        .is_none_or(|at| at + 1 != steps.len())
    {
        return Err(CheckError::Rejected(
            "the derivation does not end at its first false step".to_owned(),
        ));
    }
    let mut clauses = FxHashMap::<Outline, Vec<&Clause>>::default();
    for clause in &system.clauses {
        let premises = clause.body.iter().map(|atom| atom.predicate).collect();
        clauses
            .entry((premises, clause.head.as_ref().map(|head| head.predicate)))
            .or_default()
            .push(clause);
    }
    let mut prepared = FxHashMap::<Outline, Vec<Relation>>::default();
    // For each step, the arguments that are the same whatever a division by zero yields.
    let mut certain = Vec::<Vec<Option<Value>>>::new();
    for (index, step) in steps.iter().enumerate() {
        prover.check_budget()?;
        if step.from.iter().any(|&earlier| earlier >= index) {
            return Err(CheckError::Rejected(format!(
                "step {index} uses a later step"
            )));
        }
        let premises: Vec<_> = step.from.iter().map(|&earlier| &steps[earlier]).collect();
        let outline = (
            premises
                .iter()
                .filter_map(|premise| premise.predicate)
                .collect(),
            step.predicate,
        );
        let candidates = clauses.get(&outline).map_or(&[][..], Vec::as_slice);
        if !prepared.contains_key(&outline) {
            let relations = candidates
                .iter()
                .map(|clause| Relation::of(clause, true, prover));
            prepared.insert(outline.clone(), relations.collect::<Result<_, _>>()?);
        }
        let inputs: Vec<_> = step
            .from
            .iter()
            .flat_map(|&earlier| &certain[earlier])
            .cloned()
            .collect();
        let is_certain = inputs.iter().all(Option::is_some);
        let shown: Vec<_> = premises
            .iter()
            .chain([&step])
            .flat_map(|fact| &fact.args)
            .cloned()
            .collect();
        let follows = is_certain
            && match (&step.run, &premises[..]) {
                (None, _) => any_fires(&prepared[&outline], &shown, prover)?,
                (Some(run), [start]) if start.predicate == step.predicate => {
                    run::holds(&prepared[&outline], &start.args, run, &step.args, prover)?
                }
                (Some(_), _) => false,
            };
        if follows {
            certain.push(step.args.iter().cloned().map(Some).collect());
        } else if is_certain
            && candidates
                .iter()
                .flat_map(|clause| clause.terms())
                .all(Term::is_linear)
        {
            return Err(CheckError::Rejected(format!(
                "no clause yields step {index}"
            )));
        } else {
            let candidates = if step.run.is_some() { &[] } else { candidates };
            certain.push(
                certain_results(candidates, &inputs, &shown, prover)?.ok_or_else(|| {
                    CheckError::Undecided(format!(
                        "step {index} does not follow for every unspecified value"
                    ))
                })?,
            );
        }
    }
    Ok(())
}

fn any_fires(relations: &[Relation], args: &[Value], prover: &Prover) -> Result<bool, CheckError> {
    for relation in relations {
        if relation.fires(args, prover)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What is certain of the head of a clause that fires at `inputs` in any case, and can fire as `shown`.
fn certain_results(
    clauses: &[&Clause],
    inputs: &[Option<Value>],
    shown: &[Value],
    prover: &Prover,
) -> Result<Option<Vec<Option<Value>>>, CheckError> {
    for clause in clauses {
        if let Some(results) =
            Relation::of(clause, false, prover)?.results_at(inputs, shown, prover)?
        {
            return Ok(Some(results));
        }
    }
    Ok(None)
}
