//! The refiner, which all proposers share: from rough qualifiers to a small formula for each predicate.
//!
//! A [`Cover`] is a disjunction of cubes, or the negation of one. `boolsynth` drafts its structure. A local search
//! then moves each boundary onto the points that it decides (`refit`), adds tests where errors remain (`grow`), joins
//! lines into curves (`merge`), and takes out what the rest can make up for (`shrink`).

mod descent;
mod grow;
mod merge;
mod refit;
mod shrink;
mod slot;
mod synthesis;
mod work;

use graybox_boolsynth::Bits;

use self::synthesis::Synthesis;
use crate::order::lowest;
use crate::problem::Target;
use crate::qualifiers::{Cover, Pool};
use crate::solution::Solution;
use crate::turn::{Start, Turn};

/// A solution from the `proposed` pools. `truths`, if there are any, suggest values for the open rows.
pub(crate) fn refine(turn: &Turn, proposed: &[Pool], truths: &[Bits]) -> Solution {
    let problem = turn.problem;
    let mut pools = turn.record.known.clone();
    for (pool, more) in pools.iter_mut().zip(proposed) {
        pool.join(more);
    }
    // Each predicate in turn, with the later ones near `start`.
    let from = |start: &[Bits]| {
        let mut truths = problem.repaired(start, turn.budget);
        let mut pools = pools.clone();
        let mut covers = Vec::new();
        for (predicate, (space, pool)) in problem.spaces.iter().zip(&mut pools).enumerate() {
            let mut target = Target::new(problem, predicate, &truths);
            // Those that come later need their share of the tolerance.
            let rows_left: usize = problem.spaces[predicate..]
                .iter()
                .map(|space| space.rows())
                .sum();
            target.goal.allowed =
                (target.goal.allowed * space.rows() as f64 / rows_left.max(1) as f64).ceil();
            let mut synthesis = Synthesis::new(turn, predicate, target, pool);
            let cover = if turn.start == Start::OneTest {
                synthesis.simplest()
            } else {
                synthesis.build(&truths[predicate])
            };
            truths[predicate] = cover.truth(space.rows());
            covers.push(cover);
        }
        (covers, pools)
    };
    let are_linked = pools.len() > 1 && !problem.clauses.is_empty();
    if turn.start == Start::OneTest && are_linked {
        let solutions =
            [false, true].map(|value| Solution::new(problem, from(&problem.constant(value)).0));
        return lowest(solutions, |solution| solution.rank).expect("there are two");
    }
    let (covers, pools) = if truths.is_empty() {
        from(&turn.record.guess(problem))
    } else {
        from(truths)
    };
    // The early predicates had to suit proposed values of the later ones. Now all are formulas.
    if are_linked {
        revise(turn, covers, &pools)
    } else {
        Solution::new(problem, covers)
    }
}

/// Mends and shrinks each cover in turn, with the others as they are.
pub(crate) fn revise(turn: &Turn, mut covers: Vec<Cover>, pools: &[Pool]) -> Solution {
    let spaces = &turn.problem.spaces;
    let mut truths: Vec<Bits> = covers
        .iter()
        .zip(spaces)
        .map(|(cover, space)| cover.truth(space.rows()))
        .collect();
    for (predicate, cover) in covers.iter_mut().enumerate() {
        let mut pool = pools[predicate].clone();
        let target = Target::new(turn.problem, predicate, &truths);
        pool.extend(cover.tests());
        *cover = Synthesis::new(turn, predicate, target, &mut pool).revise(std::mem::take(cover));
        truths[predicate] = cover.truth(spaces[predicate].rows());
    }
    Solution::new(turn.problem, covers)
}
