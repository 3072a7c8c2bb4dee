//! A short search from scratch, for when the first has ended on a patched formula.
//!
//! Restarts share their best tests, and so their mistakes. Once a patched conjunctive form leads, a smaller
//! disjunctive one is seldom reached, and the other way round. Likewise, a curve that follows parts of two true
//! ones crowds out both.

use super::{Run, Schedule};
use crate::record::Record;
use crate::solution::Solution;
use crate::{Effort, Progress};

const ROUNDS: usize = 4;
/// With fewer rows for each test, even the true formula has tests that look like patches.
const ROWS_PER_TEST: usize = 64;

/// What the first search may have got wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// Straight boundaries in the other normal form may do better.
    Form,
    /// Fewer curves may do the work of its curves and steep lines.
    Curves,
}

impl Schedule<'_> {
    /// Whether it has sought any.
    pub(super) fn seek_second_opinions(&mut self, run: &mut Run) -> bool {
        let mut has_sought = false;
        for doubt in [Doubt::Form, Doubt::Curves] {
            if self.has_doubt(doubt) {
                self.search_again(doubt, run);
                has_sought = true;
            }
        }
        has_sought
    }

    fn has_doubt(&self, doubt: Doubt) -> bool {
        let is_suspect = |best: &Solution| match doubt {
            // Smaller formulas are seldom stuck in the wrong form.
            Doubt::Form => best.tests() >= 5,
            Doubt::Curves => self.has_products && best.tests() >= 3 && best.looks_curved(),
        };
        let is_patched = |best: &Solution| {
            is_suspect(best)
                && self.problem.len() > ROWS_PER_TEST * best.tests()
                && !self.is_convincing(best, ROUNDS)
        };
        self.options.effort == Effort::Full
            && self.problem.allowed == 0
            && self.problem.clauses.is_empty()
            && self.has_numbers()
            && self.record.best.as_ref().is_some_and(is_patched)
    }

    /// Searches with a blank record, and keeps the better of the two records.
    fn search_again(&mut self, doubt: Doubt, run: &mut Run) {
        let Some(rival) = self.record.best.clone() else { return };
        let first = std::mem::replace(&mut self.record, Record::new(&self.problem));
        self.doubt = Some(doubt);
        if doubt == Doubt::Form {
            self.forms = rival.covers.iter().map(|cover| !cover.negated).collect();
        }
        let is_better = |best: &&Solution| best.score(0.0) < rival.score(0.0);
        for round in 0..ROUNDS {
            if self.budget.is_spent() || self.is_settled(round) {
                break;
            }
            self.restart(round, run);
            let best = self.record.best.as_ref().filter(is_better).unwrap_or(&rival);
            (run.progress)(Progress { stats: run.stats, best: Some((best.tests(), best.size)) });
        }
        self.forms.clear();
        self.doubt = None;
        if self.record.best.as_ref().filter(is_better).is_none() {
            self.record = first;
        }
    }
}
