//! Property-directed reachability: blocks whole regions of states that lead to false, one depth at a time,
//! until the blocked regions are closed under the rules.

mod frames;
mod generalise;
mod reach;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::knowledge::Knowledge;
use crate::normalised::{Occurrence, Rule};
use crate::portfolio::Stop;
use crate::teacher::Teacher;
use crate::{Term, Verdict};
use frames::Frames;
use reach::Reach;

/// A conjunction of literals over a predicate's arguments.
type Cube = Vec<Term>;

/// A region that must be shown to have no derivation of height `level` or less, or else to have one.
#[derive(Clone)]
struct Obligation {
    /// `None` stands for false.
    predicate: Option<usize>,
    cube: Cube,
    level: usize,
}

enum Finding {
    /// No rule leads into the region from the frames below it.
    Blocked,
    /// A state of the region is derivable.
    Reached,
    /// That depends on a premise's region.
    Needs(Obligation),
    Refuted(crate::Derivation),
}

struct Search<'a> {
    knowledge: &'a Knowledge<'a>,
    frames: Frames,
    reach: Reach,
}

pub(crate) fn pdr(knowledge: &Knowledge<'_>, teacher: &mut Teacher) -> Result<Verdict, Stop> {
    let count = knowledge.rules.sorts.len();
    let mut search = Search { knowledge, frames: Frames::new(count), reach: Reach::new(count) };
    for height in 1.. {
        // The lowest level first, and there the latest obligation.
        let mut obligations = vec![Obligation { predicate: None, cube: Vec::new(), level: height }];
        let mut queue = BinaryHeap::from([(Reverse(height), 0)]);
        while let Some(&(Reverse(level), at)) = queue.peek() {
            let obligation = Obligation { level, ..obligations[at].clone() };
            match search.examine(&obligation, teacher)? {
                Finding::Refuted(derivation) => return Ok(Verdict::Unsafe(derivation)),
                Finding::Reached => drop(queue.pop()),
                Finding::Needs(premise) => {
                    queue.push((Reverse(premise.level), obligations.len()));
                    obligations.push(premise);
                }
                Finding::Blocked => {
                    queue.pop();
                    let Some(predicate) = obligation.predicate else { continue };
                    let cube = generalise::generalise(
                        knowledge,
                        &search.frames,
                        predicate,
                        level,
                        obligation.cube,
                        teacher,
                    )?;
                    search.frames.block(predicate, cube, level);
                    if level + 1 < height {
                        queue.push((Reverse(level + 1), at));
                    }
                }
            }
        }
        if let Some(model) = search.frames.propagate(knowledge, height, teacher)? {
            return Ok(Verdict::Safe(model));
        }
    }
    Err(Stop::GaveUp)
}

impl Search<'_> {
    fn examine(&mut self, obligation: &Obligation, teacher: &mut Teacher) -> Result<Finding, Stop> {
        let Obligation { predicate, cube, level } = obligation;
        let (rules, region) = (&self.knowledge.rules, Term::and(cube.iter().cloned()));
        let leads_here = |rule: &Rule| rule.head.as_ref().map(|head| head.predicate) == *predicate;
        let mut candidates: Vec<_> =
            rules.rules.iter().enumerate().filter(|(_, rule)| leads_here(rule)).collect();
        candidates.sort_by_key(|(_, rule)| rule.body.len());
        let mut needed = None;
        for (index, rule) in candidates {
            // As many premises as possible from what is known to be derivable, and the rest from the frames.
            for known in (0..=rule.body.len()).rev().take(if needed.is_some() { 1 } else { usize::MAX }) {
                let premise = |(at, slot): (usize, &Occurrence)| match at < known {
                    true => slot.of(&self.reach.formula(slot.predicate)),
                    false => slot.of(&self.frames.at(self.knowledge, slot.predicate, level - 1)),
                };
                let mut premises: Vec<_> = rule.body.iter().enumerate().map(premise).collect();
                let step = Term::and([rule.constraint.clone(), region.clone()]);
                let query = Term::and(premises.iter().cloned().chain([step.clone()]));
                let Some(values) = teacher.find(&query, &rule.vars)? else { continue };
                let Some(slot) = rule.body.get(known) else {
                    return self
                        .reach
                        .extend(rules, index, &values, teacher)
                        .map(|end| end.map_or(Finding::Reached, Finding::Refuted));
                };
                premises[known] = step;
                teacher.lane.spend(20 * rule.vars.len() as u64)?;
                let cube = slot.project(&Term::and(premises), &values, &rules.sorts[slot.predicate]);
                needed = Some(Obligation { predicate: Some(slot.predicate), cube, level: level - 1 });
                break;
            }
        }
        Ok(needed.map_or(Finding::Blocked, Finding::Needs))
    }
}
