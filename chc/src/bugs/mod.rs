//! The engines that look for derivations of false: bounded unrolling, and unrolling with accelerated loops.

mod leap;
mod unrolling;
mod walk;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use self::leap::Leap;
use self::unrolling::Unrolling;
use self::walk::Walk;
use crate::race::{Stop, Work};
use crate::simplify::tidy;
use crate::teacher::Teacher;
use crate::{Clause, Derivation, System, Term};

/// The work of each walk in the first round of acceleration.
const FIRST_WALK: Work = 6_000;
/// Only the first leaps take part in unrolling, whose cost grows quickly with their number.
const LEAPS_UNROLLED: usize = 24;

fn tidy_clauses(system: &System, teacher: &Teacher) -> Vec<Clause> {
    system.clauses.iter().map(|clause| tidy(clause, teacher.budget())).collect()
}

/// Tries ever deeper derivations. It gives up once no deeper one can exist.
pub(crate) fn unroll(system: &System, teacher: &mut Teacher) -> Result<Derivation, Stop> {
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

/// Finds derivations that go round loops any number of times, as long as the strides repeat.
///
/// Two searches feed each other. Concrete walks discover leaps, and take each as far as it goes. Unrolling
/// leaves the start and the counts of the leaps to the teacher, and names new states to walk from.
pub(crate) fn accelerate(system: &System, seed: u64, teacher: &mut Teacher) -> Result<Derivation, Stop> {
    let clauses = tidy_clauses(system, teacher);
    if !clauses.iter().any(|clause| walk::looping_predicate(clause).is_some()) {
        return Err(Stop::GaveUp);
    }
    let (mut leaps, mut rng) = (Vec::new(), SmallRng::seed_from_u64(seed));
    for round in 0..u16::MAX.into() {
        // The teacher's context holds one thing at a time, so the walks wait for the unrolling to end.
        let mut starts = Vec::new();
        let unrolled = teacher.scoped(|teacher| {
            let mut unrolling =
                Unrolling::new(system, &clauses, &leaps[..leaps.len().min(LEAPS_UNROLLED)], true);
            let limit = teacher.lane.spent() + (FIRST_WALK << round.min(20));
            for depth in 0..system.predicates.len() + 2 * round {
                if let Some(derivation) = unrolling.deepen(teacher)? {
                    return Ok(Some(derivation));
                }
                if depth == 0 || rng.random_ratio(2, depth as u32 + 1) {
                    starts.extend(unrolling.reach(
                        |predicate| uncharted(&leaps, predicate),
                        round,
                        &mut rng,
                        teacher,
                    )?);
                }
                if teacher.lane.spent() > limit {
                    break;
                }
            }
            Ok(None)
        });
        match unrolled {
            Ok(Some(derivation)) => return Ok(derivation),
            Err(stop) if stop == Stop::Cancelled || starts.is_empty() => return Err(stop),
            _ => {}
        }
        let work = (FIRST_WALK << round.min(20)) * 2;
        for (index, start) in starts.into_iter().enumerate() {
            let walk = Walk::new(&clauses, &mut leaps, start, &mut rng);
            if let Some(derivation) = walk.run(work >> index.min(4), teacher)? {
                return Ok(derivation);
            }
        }
    }
    Err(Stop::GaveUp)
}

/// The states of `predicate` from which no known leap starts.
fn uncharted(leaps: &[Leap], predicate: usize) -> Term {
    let own = leaps.iter().take(LEAPS_UNROLLED).filter(|leap| leap.predicate == predicate);
    !Term::or(own.map(|leap| leap.guard.clone()))
}
