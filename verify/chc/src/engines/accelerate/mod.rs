//! Loop acceleration, in the manner of accelerated bounded model checking (Frohn and Giesl).

mod shortcut;
mod walk;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

pub(super) use self::shortcut::Shortcut;
use self::walk::{End, Walk};
use super::bmc::{Unrolling, tidy_clauses};
use crate::scalar::Derivation;
use crate::scheduler::{Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::acceleration::{FIRST_WORK, SHORTCUTS_UNROLLED};
use crate::{System, Term};

/// Finds derivations that go round loops any number of times, as long as the strides repeat.
///
/// Two searches feed each other. Concrete walks discover shortcuts, and take each as far as it goes. Unrolling
/// leaves the start and the counts of the shortcuts to the teacher, and names new states to walk from.
pub(crate) fn accelerate(
    system: &System,
    seed: u64,
    teacher: &mut Teacher,
) -> Result<Derivation, Stop> {
    let clauses = tidy_clauses(system, teacher);
    if !clauses
        .iter()
        .any(|clause| walk::looping_predicate(clause).is_some())
    {
        return Err(Stop::GaveUp);
    }
    let mut shortcuts = Vec::new();
    let mut rng = SmallRng::seed_from_u64(seed);
    // One walk that was cut short goes on from round to round: a loop without constant strides needs the length.
    let mut longest = None;
    for round in 0..u16::MAX.into() {
        let known = &shortcuts[..shortcuts.len().min(SHORTCUTS_UNROLLED)];
        let mut starts = Vec::new();
        // The teacher's context holds one thing at a time, so the walks wait for the unrolling to end.
        let unrolled = teacher.scoped(|teacher| {
            let mut unrolling = Unrolling::new(system, &clauses, known, true);
            let limit = teacher.task.spent() + doubled(round);
            for depth in 0..system.predicates.len() + 2 * round {
                if let Some(derivation) = unrolling.deepen(teacher)? {
                    return Ok(Some(derivation));
                }
                if rng.random_ratio(2, depth.max(2) as u32) {
                    let wanted = |predicate| uncharted(known, predicate);
                    starts.extend(unrolling.reach(wanted, round, &mut rng, teacher)?);
                }
                if teacher.task.spent() > limit {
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
        let resumed = longest.take().map(|steps| (steps, 4 * doubled(round)));
        for (steps, work) in resumed
            .into_iter()
            .chain(starts.into_iter().map(|steps| (steps, doubled(round / 2))))
        {
            match Walk::new(&clauses, &mut shortcuts, steps, &mut rng).run(work, teacher)? {
                End::Failure(derivation) => return Ok(derivation),
                End::Pause(steps) => longest = longest.or(Some(steps)),
                End::Stuck => {}
            }
        }
    }
    Err(Stop::GaveUp)
}

fn doubled(times: usize) -> Work {
    FIRST_WORK << times.min(20)
}

/// The states of `predicate` from which none of `shortcuts` starts.
fn uncharted(shortcuts: &[Shortcut], predicate: usize) -> Term {
    !Term::or(
        shortcuts
            .iter()
            .filter(|shortcut| shortcut.predicate == predicate)
            .map(|shortcut| shortcut.guard.clone()),
    )
}
