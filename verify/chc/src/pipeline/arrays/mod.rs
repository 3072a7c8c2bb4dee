//! Systems with arrays, by abstraction and refinement.
//!
//! 1. The arrays of the tracked regions, at first none, are replaced by a few of their cells, and the others dropped.
//! 2. The engines solve that system. A model of it is one of the original.
//! 3. A derivation of it is replayed with the real arrays. If that fails, the core names the regions to track. If
//!    those are tracked already, the next abstraction sees more of them.
//!
//! In between, the queries are unfolded exactly, which finds the bugs that no abstraction leads to.

mod abstraction;
mod accesses;
mod encode;
mod express;
mod regions;
mod unfolding;
mod views;

use graybox_core::Budget;

use self::abstraction::Abstraction;
use self::encode::tells_arrays_apart;
use self::regions::Regions;
use self::unfolding::{Finding, Unfolding};
use self::views::Precision;
use super::definitions::substituted;
use crate::tuning::arrays::{BRIEF_UNFOLDING, FIRST_WORK, GROWTH, UNFOLDING_SHARE};
use crate::{
    Clause, Derivation, Options, Outcome, Part, Solver, System, Value, Verdict, check, solve,
};

/// Cheap ones first. Each is dropped once it admits a derivation that is not real.
const PRECISIONS: [Precision; 6] = [
    Precision {
        reach: 1,
        compares: false,
        quantifies: false,
    },
    Precision {
        reach: 0,
        compares: true,
        quantifies: false,
    },
    Precision {
        reach: 0,
        compares: false,
        quantifies: true,
    },
    Precision {
        reach: 1,
        compares: false,
        quantifies: true,
    },
    Precision {
        reach: 1,
        compares: true,
        quantifies: false,
    },
    Precision {
        reach: 3,
        compares: true,
        quantifies: false,
    },
];

struct Refinement<'a> {
    system: &'a System,
    regions: &'a Regions,
    options: &'a Options,
    solver: &'a Solver,
    budget: &'a Budget,
    tracked: Vec<usize>,
    /// `None` once it can find nothing more.
    unfolding: Option<Unfolding<'a>>,
}

/// What came of one abstraction.
enum Attempt {
    Answered(Outcome<Value>),
    /// More regions are tracked now.
    Refined,
    TooCoarse,
    Undecided,
}

/// The certificate is not yet checked against `system`.
pub(super) fn search(
    system: &System,
    options: &Options,
    solver: &Solver,
    budget: &Budget,
) -> Option<Outcome<Value>> {
    let clauses = relevant(system)
        .map(|clause| substituted(clause, budget))
        .collect();
    let system = &System {
        predicates: system.predicates.clone(),
        clauses,
    };
    let regions = &Regions::of(system);
    let unfolding = options
        .uses(Part::Bmc)
        .then(|| Unfolding::new(system, regions, &[], solver));
    let mut search = Refinement {
        system,
        regions,
        options,
        solver,
        budget,
        tracked: Vec::new(),
        unfolding,
    };
    let mut precisions = PRECISIONS.to_vec();
    let mut too_coarse = Vec::new();
    if system.clauses.iter().any(tells_arrays_apart) {
        precisions[1..].sort_by_key(|precision| !precision.compares);
    }
    let rounds = std::iter::successors(Some(FIRST_WORK), |work| work.checked_mul(GROWTH));
    for work in rounds.take_while(|&work| {
        options
            .work
            .is_none_or(|limit| work < limit.max(FIRST_WORK + 1))
    }) {
        let mut at = 0;
        let mut undecided = Vec::new();
        while let Some(&precision) = precisions.get(at).filter(|_| !budget.is_spent()) {
            let abstraction = Abstraction::new(
                system,
                &views::choose(system, regions, &search.tracked, precision, budget),
            );
            if too_coarse.contains(&abstraction.system) {
                precisions.remove(at);
                continue;
            } else if undecided.contains(&abstraction.system) {
                at += 1;
                continue;
            }
            let pause = match search.attempt(&abstraction, work) {
                Attempt::Answered(outcome) => return Some(outcome),
                Attempt::Refined => continue,
                Attempt::TooCoarse => {
                    too_coarse.push(abstraction.system);
                    precisions.remove(at);
                    BRIEF_UNFOLDING
                }
                Attempt::Undecided => {
                    undecided.push(abstraction.system);
                    at += 1;
                    work / UNFOLDING_SHARE
                }
            };
            if let Some(bug) = search.unfold(pause) {
                return Some(bug);
            }
        }
        if budget.is_spent() || (precisions.is_empty() && search.unfolding.is_none()) {
            break;
        } else if let Some(bug) = search.unfold(work / UNFOLDING_SHARE) {
            return Some(bug);
        }
    }
    None
}

/// The clauses from which a query can be reached. The engines make the predicates of the others true.
fn relevant(system: &System) -> impl Iterator<Item = &Clause> {
    let mut premises = vec![Vec::new(); system.predicates.len()];
    let mut pending = Vec::new();
    for clause in &system.clauses {
        let list = clause
            .head
            .as_ref()
            .map_or(&mut pending, |head| &mut premises[head.predicate]);
        list.extend(clause.body.iter().map(|atom| atom.predicate));
    }
    let mut is_relevant = vec![false; system.predicates.len()];
    while let Some(predicate) = pending.pop() {
        is_relevant[predicate] = true;
        pending.append(&mut premises[predicate]);
    }
    system.clauses.iter().filter(move |clause| {
        clause
            .head
            .as_ref()
            .is_none_or(|head| is_relevant[head.predicate])
    })
}

impl Refinement<'_> {
    fn attempt(&mut self, abstraction: &Abstraction, work: u64) -> Attempt {
        let options = Options {
            work: Some(work),
            ..self.options.clone()
        };
        let outcome = solve(&abstraction.system, &options, self.solver, self.budget);
        let verdict = match &outcome.verdict {
            Verdict::Unknown(_) => return Attempt::Undecided,
            Verdict::Safe(model) => Verdict::Safe(abstraction.model(model)),
            Verdict::Unsafe(derivation) => match self.replay(abstraction, derivation, work) {
                Ok(real) => Verdict::Unsafe(real),
                Err(regions) if regions.is_empty() => return Attempt::TooCoarse,
                Err(regions) => {
                    self.tracked.extend(regions);
                    return Attempt::Refined;
                }
            },
        };
        Attempt::Answered(super::retold(outcome, verdict))
    }

    /// A real derivation like the abstract one, or else the untracked regions that may stand in its way.
    fn replay(
        &self,
        abstraction: &Abstraction,
        derivation: &Derivation,
        work: u64,
    ) -> Result<Derivation<Value>, Vec<usize>> {
        let mut suspects = self.regions.all();
        suspects.retain(|region| !self.tracked.contains(region));
        let unfolding = Unfolding::new(self.system, self.regions, &suspects, self.solver);
        let is_confirmed = |real: &Derivation<Value>| {
            real.steps.iter().all(|step| step.run.is_none())
                || check(
                    self.system,
                    &Verdict::Unsafe(real.clone()),
                    self.solver,
                    self.budget,
                )
                .is_ok()
        };
        match abstraction
            .sketch(derivation)
            .map(|sketch| unfolding.follow(&sketch, work, self.budget))
        {
            Some(Finding::Bug(real)) if is_confirmed(&real) => Ok(real),
            Some(Finding::Refuted(regions)) => Err(regions),
            Some(Finding::Bug(_) | Finding::Undecided) | None => Err(suspects),
        }
    }

    fn unfold(&mut self, work: u64) -> Option<Outcome<Value>> {
        match self.unfolding.as_mut()?.deepen(work, self.budget) {
            Finding::Bug(bug) => {
                return Some(Outcome {
                    verdict: Verdict::Unsafe(bug),
                    engine: Some(Part::Bmc.name()),
                    rejected: Vec::new(),
                });
            }
            Finding::Refuted(_) => self.unfolding = None,
            Finding::Undecided => {}
        }
        None
    }
}
