//! A clause as a relation between the arguments of its premises and of its head.

use graybox_core::Int;

use super::circuit::Circuit;
use super::prover::Prover;
use crate::{Clause, Op, Sort, Term};

/// The clause can fire at some arguments if `formula` holds for some choices.
///
/// That is so whatever terms stand in for the clause's variables. Following its equations merely leaves few
/// choices, and usually none.
pub(super) struct Relation {
    /// Over the arguments of the premises and the head in a row, and then the choices.
    pub(super) formula: Term,
    pub(super) choices: Vec<Sort>,
    circuit: Circuit,
}

impl Relation {
    pub(super) fn of(clause: &Clause, prover: &Prover) -> Result<Self, String> {
        let args: Vec<_> = clause.applications().flat_map(|atom| &atom.args).collect();
        let count = args.len();
        let links =
            args.iter().enumerate().map(|(at, arg)| Term::var(at, arg.sort()).equals(arg.shifted(count)));
        let whole = Term::and(links.chain([clause.constraint.shifted(count)]));

        let mut definitions: Vec<_> = whole.conjuncts().iter().flat_map(definitions_in).collect();
        let mut images: Vec<_> =
            args.iter().enumerate().map(|(at, arg)| Some(Term::var(at, arg.sort()))).collect();
        images.resize(count + clause.vars.len(), None);
        let mut choices = Vec::new();
        loop {
            prover.check_budget()?;
            let before = definitions.len();
            definitions.retain(|(index, value, needs)| {
                if images[*index].is_none() && needs.iter().all(|&need| images[need].is_some()) {
                    images[*index] = Some(value.replace(|at, _| images[at].clone()));
                }
                images[*index].is_none()
            });
            if definitions.len() < before {
                continue;
            }
            // Stuck, so a variable becomes a choice: if possible, one that nothing defines.
            let mut open = (count..images.len()).filter(|&index| images[index].is_none());
            let undefined =
                open.clone().find(|index| definitions.iter().all(|definition| definition.0 != *index));
            let Some(index) = undefined.or_else(|| open.next()) else { break };
            images[index] = Some(Term::var(count + choices.len(), clause.vars[index - count]));
            choices.push(clause.vars[index - count]);
        }
        let formula = whole.replace(|at, _| images[at].clone());
        Ok(Self { circuit: Circuit::of(&formula), formula, choices })
    }

    /// Whether the clause fires at `args`. The solver may propose choices, but evaluation decides.
    pub(super) fn fires(&self, args: &[Int], prover: &mut Prover) -> Result<bool, String> {
        if let Some(holds) = self.circuit.holds(args) {
            return Ok(holds);
        }
        let rest = self.formula.replace(|at, var| match args.get(at) {
            Some(value) => Some(Term::constant(value, var.sort())),
            None => Some(Term::var(at - args.len(), var.sort())),
        });
        let choices = prover.satisfy(&rest, &self.choices)?;
        Ok(choices.is_some_and(|choices| self.circuit.holds(&[args, &choices].concat()) == Some(true)))
    }
}

/// Each way to read `fact` as "this variable has this value", with the variables of that value.
fn definitions_in(fact: &Term) -> Vec<(usize, Term, Vec<usize>)> {
    let readings = match (fact.op(), fact.args()) {
        (Op::Eq, [left, right]) => vec![(left, right.clone()), (right, left.clone())],
        (Op::Not, [inner]) => vec![(inner, Term::bool(false))],
        _ => vec![(fact, Term::bool(true))],
    };
    let definition = |(var, value): (&Term, Term)| Some((var.as_var()?, value.clone(), value.variables()));
    readings.into_iter().filter_map(definition).collect()
}
