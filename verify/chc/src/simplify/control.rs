//! Finds the arguments that look like control: they only ever get constants, or copies of one another.

use graybox_logic::Linear;

use super::Workbench;
use crate::{Clause, Op, Sort, Term};

/// For each variable of a clause, the others that it may be set equal to. `None` if it takes part in arithmetic.
fn equated(clause: &Clause) -> Vec<Option<Vec<usize>>> {
    let mut partners = vec![Some(Vec::new()); clause.vars.len()];
    let mut is_pinned = vec![false; clause.vars.len()];
    for atom in clause.constraint.subterms() {
        let Some(form) = Linear::of_comparison(atom) else {
            continue;
        };
        let vars: Vec<_> = form
            .terms
            .iter()
            .filter_map(|(leaf, _)| leaf.as_var())
            .collect();
        match vars[..] {
            [var] if form.terms.len() == 1 => is_pinned[var] |= *atom.op() == Op::Eq,
            [a, b] if *atom == Term::var(a, Sort::Int).equals(Term::var(b, Sort::Int)) => {
                for (var, other) in [(a, b), (b, a)] {
                    partners[var].iter_mut().for_each(|own| own.push(other));
                }
            }
            _ => vars.into_iter().for_each(|var| partners[var] = None),
        }
    }
    for (own, (is_pinned, sort)) in partners
        .iter_mut()
        .zip(is_pinned.into_iter().zip(&clause.vars))
    {
        own.take_if(|own| own.is_empty() && !is_pinned && *sort == Sort::Int);
    }
    partners
}

/// Whether a term is built from constants and from variables that `is_control` accepts, by choices alone.
fn is_choice(term: &Term, is_control: &impl Fn(usize) -> bool) -> bool {
    let is_number_choice = |term: &Term| term.sort() == Sort::Int && *term.op() == Op::Ite;
    let enters = |term: &Term| {
        is_number_choice(term)
            || term
                .args()
                .first()
                .is_some_and(|arg| arg.sort() == Sort::Bool)
    };
    term.fold_within(enters, |term, args: Vec<bool>| match term.op() {
        Op::Var(var) => is_control(*var),
        Op::Int(_) | Op::Bool(_) => true,
        Op::Ite => args[1] && args[2],
        _ => enters(term) && !args.contains(&false),
    })
}

impl Workbench {
    /// For each predicate, which arguments may take few values.
    pub(super) fn control_candidates(&self) -> Vec<Vec<bool>> {
        let mut control: Vec<_> = self
            .predicates
            .iter()
            .map(|predicate| vec![false; predicate.sorts.len()])
            .collect();
        for head in self
            .clauses
            .iter()
            .filter_map(|traced| traced.clause.head.as_ref())
        {
            control[head.predicate].fill(true);
        }
        self.withdraw_dependants(&mut control);
        control
    }

    /// Takes the arguments that get their values from any other kind out of `control`.
    pub(super) fn withdraw_dependants(&self, control: &mut [Vec<bool>]) {
        let mut partners = vec![None; self.clauses.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (traced, partners) in self.clauses.iter().zip(&mut partners) {
                let clause = &traced.clause;
                let Some(head) = clause
                    .head
                    .as_ref()
                    .filter(|head| control[head.predicate].contains(&true))
                else {
                    continue;
                };
                let inputs: Vec<_> = clause
                    .body
                    .iter()
                    .flat_map(|atom| control[atom.predicate].clone())
                    .collect();
                let partners = &*partners.get_or_insert_with(|| equated(clause));
                let is_control = |var: usize| match (inputs.get(var), &partners[var]) {
                    (Some(&is_control), _) => is_control,
                    (None, own) => own.as_ref().is_some_and(|own| {
                        own.iter().all(|&other| inputs.get(other) == Some(&true))
                    }),
                };
                for (arg, own) in head.args.iter().zip(&mut control[head.predicate]) {
                    if *own && !is_choice(arg, &is_control) {
                        *own = false;
                        changed = true;
                    }
                }
            }
        }
    }
}
