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

use graybox_check::check;
use graybox_core::Budget;
use graybox_logic::{Derivation, Verdict};

use self::abstraction::Abstraction;
use self::encode::tells_arrays_apart;
use self::regions::Regions;
use self::unfolding::{Finding, Unfolding};
use self::views::Precision;
use super::definitions::substituted;
use super::problem::{Answer, Problem};
use crate::portfolio::{self, Proposal, Search};
use crate::scheduler::Work;
use crate::tuning::arrays::{BRIEF_UNFOLDING, FIRST_WORK, GROWTH, UNFOLDING_SHARE};
use crate::{Clause, Options, Part, StopReason, System};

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
    problem: &'a Problem<'a>,
    search: &'a Search<'a>,
    tracked: Vec<usize>,
    /// `None` once it can find nothing more.
    unfolding: Option<Unfolding<'a>>,
}

/// What came of one abstraction.
enum Attempt {
    /// The search is over.
    Ended(Result<Answer, StopReason>),
    /// More regions are tracked now.
    Refined,
    TooCoarse,
    Undecided,
}

pub(super) fn search(problem: &Problem<'_>, search: &Search<'_>) -> Result<Answer, StopReason> {
    let Search {
        options,
        solver,
        budget,
        ..
    } = *search;
    let clauses = relevant(&problem.system)
        .map(|clause| substituted(clause, budget))
        .collect();
    let system = &System {
        predicates: problem.system.predicates.clone(),
        clauses,
    };
    let regions = &Regions::of(system);
    let unfolding = options
        .uses(Part::Bmc)
        .then(|| Unfolding::new(system, regions, &[], solver));
    let mut refinement = Refinement {
        system,
        regions,
        problem,
        search,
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
                &views::choose(system, regions, &refinement.tracked, precision, budget),
            );
            if too_coarse.contains(&abstraction.system) {
                precisions.remove(at);
                continue;
            } else if undecided.contains(&abstraction.system) {
                at += 1;
                continue;
            }
            let pause = match refinement.attempt(&abstraction, work) {
                Attempt::Ended(result) => return result,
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
            if let Some(result) = refinement.unfold(pause) {
                return result;
            }
        }
        if budget.is_spent() || (precisions.is_empty() && refinement.unfolding.is_none()) {
            break;
        } else if let Some(result) = refinement.unfold(work / UNFOLDING_SHARE) {
            return result;
        }
    }
    Err(if budget.is_spent() {
        StopReason::OutOfTime
    } else if options.work.is_some() && !precisions.is_empty() {
        StopReason::OutOfWork
    } else {
        StopReason::ArraysTooCoarse
    })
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
    fn attempt(&mut self, abstraction: &Abstraction, work: Work) -> Attempt {
        log::debug!(
            "a view of {} array regions gets work {work}",
            self.tracked.len()
        );
        let options = &Options {
            work: Some(work),
            ..self.search.options.clone()
        };
        let limited = Search {
            options,
            ..*self.search
        };
        let keep = |proposal: Proposal, _: &Budget| Some(proposal);
        let Ok(Proposal { engine, verdict }) = portfolio::run(&abstraction.system, &limited, &keep)
        else {
            return Attempt::Undecided;
        };
        match verdict {
            Verdict::Safe(model) => {
                Attempt::Ended(self.certify(engine, Verdict::Safe(abstraction.model(&model))))
            }
            Verdict::Unsafe(derivation) => self.replay(engine, abstraction, &derivation, work),
        }
    }

    fn certify(&self, engine: &'static str, verdict: Verdict) -> Result<Answer, StopReason> {
        self.problem.certify(
            Proposal { engine, verdict },
            self.search,
            self.search.budget,
        )
    }

    /// Looks for a real derivation like the abstract one, or else tracks the regions that may stand in its way.
    fn replay(
        &mut self,
        engine: &'static str,
        abstraction: &Abstraction,
        derivation: &Derivation,
        work: Work,
    ) -> Attempt {
        let Search { solver, budget, .. } = *self.search;
        let mut suspects = self.regions.all();
        suspects.retain(|region| !self.tracked.contains(region));
        let unfolding = Unfolding::new(self.system, self.regions, &suspects, solver);
        let finding = abstraction
            .sketch(derivation)
            .map(|sketch| unfolding.follow(&sketch, work, budget));
        let to_blame = match finding {
            Some(Finding::Bug(real)) => {
                // That no array changes during a run is a guess, so it is no fault if the checker disagrees.
                let is_guess = real.steps.iter().any(|step| step.run.is_some());
                let verdict = Verdict::Unsafe(real);
                if !is_guess || check(self.system, verdict.clone(), solver, budget).is_ok() {
                    return Attempt::Ended(self.certify(engine, verdict));
                }
                suspects
            }
            Some(Finding::Refuted(regions)) => regions,
            Some(Finding::Undecided) | None => suspects,
        };
        if to_blame.is_empty() {
            return Attempt::TooCoarse;
        }
        self.tracked.extend(to_blame);
        Attempt::Refined
    }

    /// The end of the search, if unfolding the queries further finds a bug.
    fn unfold(&mut self, work: Work) -> Option<Result<Answer, StopReason>> {
        match self.unfolding.as_mut()?.deepen(work, self.search.budget) {
            Finding::Bug(bug) => return Some(self.certify(Part::Bmc.name(), Verdict::Unsafe(bug))),
            Finding::Refuted(_) => self.unfolding = None,
            Finding::Undecided => {}
        }
        None
    }
}
