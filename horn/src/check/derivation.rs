//! A derivation is right if each step follows from earlier ones by a clause, and the last is false.

use graybox_core::Int;
use rustc_hash::FxHashMap;

use super::prover::Prover;
use super::relation::Relation;
use super::run;
use crate::{Clause, Derivation, Sort, Step, System};

/// The predicates of the premises, and that of the head.
type Outline = (Vec<usize>, Option<usize>);

pub(super) fn check(system: &System, derivation: &Derivation, prover: &mut Prover) -> Result<(), String> {
    let steps = &derivation.steps;
    if steps.iter().position(|step| step.predicate.is_none()).is_none_or(|at| at + 1 != steps.len()) {
        return Err("the derivation does not end at its first step that derives false".to_owned());
    }
    let mut clauses = FxHashMap::<Outline, Vec<&Clause>>::default();
    for clause in &system.clauses {
        let premises = clause.body.iter().map(|atom| atom.predicate).collect();
        clauses.entry((premises, clause.head.as_ref().map(|head| head.predicate))).or_default().push(clause);
    }
    let mut prepared = FxHashMap::<Outline, Vec<Relation>>::default();
    for (index, step) in steps.iter().enumerate() {
        prover.check_budget()?;
        let Some(sorts) = sorts_of(step, system).filter(|_| step.from.iter().all(|&earlier| earlier < index))
        else {
            return Err(format!("step {index} is ill-formed"));
        };
        let premises: Vec<_> = step.from.iter().map(|&earlier| &steps[earlier]).collect();
        let outline = (premises.iter().filter_map(|premise| premise.predicate).collect(), step.predicate);
        if !prepared.contains_key(&outline) {
            let relations =
                clauses.get(&outline).into_iter().flatten().map(|clause| Relation::of(clause, prover));
            prepared.insert(outline.clone(), relations.collect::<Result<_, _>>()?);
        }
        let follows = match (&step.run, &premises[..]) {
            (None, _) => {
                let args: Vec<_> =
                    premises.iter().chain([&step]).flat_map(|fact| &fact.args).cloned().collect();
                any_fires(&prepared[&outline], &args, prover)?
            }
            (Some(run), [start]) if start.predicate == step.predicate => {
                run::holds(&prepared[&outline], sorts, &start.args, run, &step.args, prover)?
            }
            _ => false,
        };
        if !follows {
            return Err(format!("no clause yields step {index}"));
        }
    }
    Ok(())
}

/// The sorts of the step's predicate, if its arguments fit them.
fn sorts_of<'a>(step: &Step, system: &'a System) -> Option<&'a [Sort]> {
    let sorts = match step.predicate {
        Some(predicate) => &system.predicates.get(predicate)?.sorts[..],
        None => &[],
    };
    let fits = |(value, sort): (&Int, &Sort)| *sort == Sort::Int || value.is_zero() || value.is_one();
    (step.args.len() == sorts.len() && step.args.iter().zip(sorts).all(fits)).then_some(sorts)
}

fn any_fires(relations: &[Relation], args: &[Int], prover: &mut Prover) -> Result<bool, String> {
    for relation in relations {
        if relation.fires(args, prover)? {
            return Ok(true);
        }
    }
    Ok(false)
}
