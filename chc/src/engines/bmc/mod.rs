//! Bounded model checking (Biere, Cimatti, Clarke and Zhu), of trees as well as chains.

mod unrolling;

pub(super) use self::unrolling::Unrolling;
use crate::portfolio::Stop;
use crate::simplify::tidy;
use crate::teacher::Teacher;
use crate::{Clause, Derivation, System};

pub(super) fn tidy_clauses(system: &System, teacher: &Teacher) -> Vec<Clause> {
    system.clauses.iter().map(|clause| tidy(clause, teacher.budget())).collect()
}

/// Tries ever deeper derivations. It gives up once no deeper one can exist.
pub(crate) fn bmc(system: &System, teacher: &mut Teacher) -> Result<Derivation, Stop> {
    let clauses = tidy_clauses(system, teacher);
    teacher.scoped(|teacher| {
        let mut unrolling = Unrolling::new(system, &clauses, &[], false);
        loop {
            if let Some(derivation) = unrolling.deepen(teacher)? {
                return Ok(derivation);
            }
        }
    })
}
