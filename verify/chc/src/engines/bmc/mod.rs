//! Bounded model checking (Biere, Cimatti, Clarke and Zhu), of trees as well as chains.

mod chain;
mod unrolling;

pub(super) use self::unrolling::Unrolling;
use crate::scalar::Derivation;
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tidy::tidied;
use crate::{Clause, System};

pub(super) fn tidy_clauses(system: &System, teacher: &Teacher) -> Vec<Clause> {
    system
        .clauses
        .iter()
        .map(|clause| tidied(clause, teacher.budget()))
        .collect()
}

/// Tries ever deeper derivations. It gives up once no deeper one can exist.
pub(crate) fn bmc(system: &System, teacher: &mut Teacher) -> Result<Derivation, Stop> {
    let clauses = tidy_clauses(system, teacher);
    if clauses.iter().all(|clause| clause.body.len() <= 1) {
        return chain::search(system, &clauses, teacher);
    }
    teacher.scoped(|teacher| {
        let mut unrolling = Unrolling::new(system, &clauses, &[], false);
        let mut depth = 0;
        loop {
            if let Some(derivation) = unrolling.deepen(teacher)? {
                return Ok(derivation);
            }
            depth += 1;
            teacher.task.report_depth(depth);
        }
    })
}
