//! Drops the guards that always hold. A transition system often repeats, for the old state, the relations that every
//! step establishes for the new one. Such guards keep arguments alive that nothing else depends on.

use super::restore::Undo;
use super::{Traced, Workbench};
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::simplify::WIDE;
use crate::{Clause, Term};

impl Workbench {
    /// Looks at the guards of wide loops, and keeps their largest inductive subset as Houdini does.
    pub(super) fn drop_invariant_guards(&mut self, teacher: &mut Teacher) -> Result<(), Stop> {
        let mut candidates = vec![Vec::new(); self.predicates.len()];
        for Traced { clause, .. } in &self.clauses {
            if let Some((predicate, arity)) =
                wide_loop(clause).filter(|&(predicate, _)| candidates[predicate].is_empty())
            {
                let is_local = |guard: &Term| {
                    guard.is_linear() && guard.variables().iter().all(|&var| var < arity)
                };
                candidates[predicate]
                    .extend(clause.constraint.conjuncts().into_iter().filter(is_local));
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for Traced { clause, .. } in &self.clauses {
                changed |= weaken(clause, &mut candidates, teacher)?;
            }
        }
        for Traced { clause, .. } in &mut self.clauses {
            if let Some(proved) = clause
                .body
                .first()
                .map(|atom| &candidates[atom.predicate])
                .filter(|own| !own.is_empty())
            {
                clause.constraint = Term::and(
                    clause
                        .constraint
                        .conjuncts()
                        .into_iter()
                        .filter(|guard| !proved.contains(guard)),
                );
            }
        }
        for (predicate, proved) in candidates
            .into_iter()
            .enumerate()
            .filter(|(_, proved)| !proved.is_empty())
        {
            let args = Term::vars(0, &self.predicates[predicate].sorts);
            self.undos.push(Undo::Narrowed {
                predicate,
                args,
                fact: Term::and(proved),
            });
        }
        Ok(())
    }
}

/// The predicate that a clause leads from and to, and its arity, if that is large.
fn wide_loop(clause: &Clause) -> Option<(usize, usize)> {
    let ([premise], Some(head)) = (&clause.body[..], &clause.head) else {
        return None;
    };
    (premise.predicate == head.predicate && head.args.len() >= WIDE)
        .then_some((head.predicate, head.args.len()))
}

/// Drops the candidates of the head that the clause does not preserve. Returns whether there were any.
fn weaken(
    clause: &Clause,
    candidates: &mut [Vec<Term>],
    teacher: &mut Teacher,
) -> Result<bool, Stop> {
    let Some(head) = clause
        .head
        .as_ref()
        .filter(|head| !candidates[head.predicate].is_empty())
    else {
        return Ok(false);
    };
    let assumed = clause
        .body
        .iter()
        .map(|atom| Term::and(candidates[atom.predicate].clone()).substitute(&atom.args));
    let premises = Term::and(assumed.chain([clause.constraint.clone()]));
    let own = &mut candidates[head.predicate];
    let before = own.len();
    teacher.scoped(|teacher| {
        teacher.assert(&premises);
        while teacher.is_sat(&[!Term::and(own.clone()).substitute(&head.args)])? {
            let values = teacher.values(&Term::vars(0, &clause.vars));
            let count = own.len();
            let state: Vec<_> = head
                .args
                .iter()
                .map_while(|arg| arg.value(&values))
                .collect();
            own.retain(|candidate| candidate.holds(&state) == Some(true));
            if own.len() == count {
                return Err(Stop::GaveUp);
            }
        }
        Ok(own.len() < before)
    })
}
