//! A derivation is right if each step follows from earlier ones by a clause, and the last is false.
//!
//! That must be so whatever a division by zero yields. An argument that is computed from one shows just one of its
//! possible values, so later steps must do without knowing it.

use rustc_hash::FxHashMap;

use super::queries::Queries;
use super::relation::Relation;
use super::{CheckError, run};
use graybox_logic::{Clause, Step, System, Term, Value};

/// The predicates of the premises, and that of the head.
type Outline = (Vec<usize>, Option<usize>);

pub(super) fn check(system: &System, steps: &[Step], queries: &Queries) -> Result<(), CheckError> {
    if steps
        .iter()
        .position(|step| step.predicate.is_none())
        .is_none_or(|at| at + 1 != steps.len())
    {
        return Err(CheckError::Rejected(
            "the derivation does not end at its first false step".to_owned(),
        ));
    }
    if !steps.iter().all(|step| fits_its_predicate(step, system)) {
        return Err(CheckError::Rejected(
            "a step does not fit its predicate".to_owned(),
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
        queries.check_budget()?;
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
                .map(|clause| Relation::of(clause, true, queries));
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
                (None, _) => any_fires(&prepared[&outline], &shown, queries)?,
                (Some(run), [start]) if start.predicate == step.predicate => {
                    run::holds(&prepared[&outline], &start.args, run, &step.args, queries)?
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
                certain_results(candidates, &inputs, &shown, queries)?.ok_or_else(|| {
                    CheckError::Undecided(format!(
                        "step {index} does not follow for every unspecified value"
                    ))
                })?,
            );
        }
    }
    Ok(())
}

fn fits_its_predicate(step: &Step, system: &System) -> bool {
    let Some(index) = step.predicate else {
        return step.args.is_empty();
    };
    let sorts = step.args.iter().map(Value::sort);
    system
        .predicates
        .get(index)
        .is_some_and(|predicate| sorts.eq(predicate.sorts.iter().copied()))
}

fn any_fires(
    relations: &[Relation],
    args: &[Value],
    queries: &Queries,
) -> Result<bool, CheckError> {
    for relation in relations {
        if relation.fires(args, queries)? {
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
    queries: &Queries,
) -> Result<Option<Vec<Option<Value>>>, CheckError> {
    for clause in clauses {
        if let Some(results) =
            Relation::of(clause, false, queries)?.results_at(inputs, shown, queries)?
        {
            return Ok(Some(results));
        }
    }
    Ok(None)
}
