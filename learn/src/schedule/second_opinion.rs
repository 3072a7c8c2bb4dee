//! A short search from scratch, for when the first has ended on a patched formula.
//!
//! Restarts share their best tests, and so their mistakes. Once a patched conjunctive form leads, a smaller
//! disjunctive one is seldom reached, and the other way round.

use super::{Run, Schedule};
use crate::record::Record;
use crate::solution::Solution;
use crate::{Effort, Progress, Use};

const ROUNDS: usize = 4;
/// Smaller formulas are seldom stuck in the wrong form.
const LEAST_TESTS: usize = 5;
/// With fewer rows for each test, even the true formula has tests that look like patches.
const ROWS_PER_TEST: usize = 64;

impl Schedule<'_> {
    pub(super) fn is_in_doubt(&self) -> bool {
        let is_patched = |best: &Solution| {
            best.tests() >= LEAST_TESTS
                && self.problem.len() > ROWS_PER_TEST * best.tests()
                && !self.is_convincing(best, ROUNDS)
        };
        self.options.effort == Effort::Full
            && self.problem.allowed == 0
            && self.problem.clauses.is_empty()
            && self.has_numbers()
            && self.record.best.as_ref().is_some_and(is_patched)
    }

    /// Searches in the other form with a blank record, and keeps the better of the two records.
    pub(super) fn seek_second_opinion(&mut self, run: &mut Run) {
        let Some(rival) = self.record.best.clone() else { return };
        let first = std::mem::replace(&mut self.record, Record::new(&self.problem));
        let had_products = self.has_products;
        // Curves have had their turn, and would crowd out straight boundaries again.
        self.has_products &= self.options.polynomials == Use::Always;
        self.forms = rival.covers.iter().map(|cover| !cover.negated).collect();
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
        self.has_products = had_products;
        if self.record.best.as_ref().filter(is_better).is_none() {
            self.record = first;
        }
    }
}
