//! The clause database, and unit propagation by two watched literals.

use crate::tuning::{FIRST_REDUCTION, KEPT_GLUE, REDUCTION_STEP};
use crate::{Lit, Reason, Sat};

/// The position of a clause in the arena.
pub(crate) type ClauseId = u32;
/// A binary clause lives in its two watches alone.
const BINARY: ClauseId = ClauseId::MAX;
/// The words before a clause's literals: its length, and its glue, which is 0 unless it was learned.
const HEADER: usize = 2;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseId,
}

#[derive(Default)]
pub(crate) struct Clauses {
    arena: Vec<Lit>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The learned clauses that a reduction may remove.
    removable: usize,
    reductions: usize,
}

impl Clauses {
    pub(crate) fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub(crate) fn get(&self, clause: ClauseId) -> &[Lit] {
        let at = clause as usize;
        &self.arena[at + HEADER..][..self.arena[at].index()]
    }

    /// Watches the first two literals. Returns the clause as a reason for the first.
    pub(crate) fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        let clause = if lits.len() == 2 {
            BINARY
        } else {
            self.arena.len() as ClauseId
        };
        self.watches[lits[0].index()].push(Watch {
            blocker: lits[1],
            clause,
        });
        self.watches[lits[1].index()].push(Watch {
            blocker: lits[0],
            clause,
        });
        if clause == BINARY {
            return Reason::Binary(lits[1]);
        }
        self.removable += usize::from(glue > Some(KEPT_GLUE));
        self.arena
            .extend([Lit(lits.len() as u32), Lit(glue.unwrap_or(0))]);
        self.arena.extend_from_slice(lits);
        Reason::Clause(clause)
    }
}

impl Sat {
    /// Assigns what the clauses imply. False on a conflict.
    pub fn propagate(&mut self) -> bool {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.clauses.watches[(!lit).index()]);
            self.steps += 1 + watches.len() as u64;
            let is_consistent = self.visit(!lit, &mut watches);
            self.clauses.watches[(!lit).index()] = watches;
            if !is_consistent {
                return false;
            }
        }
        true
    }

    /// Visits the clauses that watch a literal which has become false.
    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>) -> bool {
        let mut kept = 0;
        for at in 0..watches.len() {
            let Watch {
                mut blocker,
                clause,
            } = watches[at];
            if clause != BINARY && self.value(blocker) != Some(true) {
                let Clauses {
                    arena,
                    watches: others,
                    ..
                } = &mut self.clauses;
                let length = arena[clause as usize].index();
                let lits = &mut arena[clause as usize + HEADER..][..length];
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                blocker = lits[0];
                if self.values[blocker.index()] != Some(true)
                    && let Some(free) =
                        (2..length).find(|&at| self.values[lits[at].index()] != Some(false))
                {
                    lits.swap(1, free);
                    others[lits[1].index()].push(Watch { blocker, clause });
                    continue;
                }
            }
            watches[kept] = Watch { blocker, clause };
            kept += 1;
            match self.value(blocker) {
                Some(true) => {}
                None if clause == BINARY => self.assign(blocker, Reason::Binary(falsified)),
                None => self.assign(blocker, Reason::Clause(clause)),
                Some(false) => {
                    let pair = [blocker, falsified];
                    self.conflict.clear();
                    self.conflict.extend(if clause == BINARY {
                        &pair
                    } else {
                        self.clauses.get(clause)
                    });
                    watches.drain(kept..=at);
                    return false;
                }
            }
        }
        watches.truncate(kept);
        true
    }

    /// Whether so many clauses have been learned that [`Self::reduce`] is due.
    pub fn wants_reduction(&self) -> bool {
        self.clauses.removable > FIRST_REDUCTION + self.clauses.reductions * REDUCTION_STEP
    }

    /// Drops satisfied clauses, and the half of the learned ones with the most glue. Only at level 0, where
    /// no reason is ever read.
    pub fn reduce(&mut self) {
        let arena = std::mem::take(&mut self.clauses.arena);
        self.steps += (arena.len() + self.clauses.watches.len()) as u64;
        let mut clauses = Vec::new();
        let mut rest = &arena[..];
        while let [length, glue, after @ ..] = rest {
            let (lits, next) = after.split_at(length.index());
            if lits.iter().all(|&lit| self.value(lit) != Some(true)) {
                clauses.push((glue.0, lits));
            }
            rest = next;
        }
        // Among equals, the newer stay.
        clauses.reverse();
        clauses.sort_by_key(|&(glue, _)| glue);
        let permanent = clauses.partition_point(|&(glue, _)| glue <= KEPT_GLUE);
        clauses.truncate(permanent.midpoint(clauses.len()));
        self.clauses
            .watches
            .iter_mut()
            .for_each(|watches| watches.retain(|watch| watch.clause == BINARY));
        self.clauses.removable = 0;
        self.clauses.reductions += 1;
        for (glue, lits) in clauses {
            self.clauses.add(lits, Some(glue));
        }
    }
}
