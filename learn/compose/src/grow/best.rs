//! What a scan keeps: for each kind of edit, the rows on which it does best.

use super::moments::{ERASE, NOTHING, ONE, Problem, Solution, VALUE, replacement};
use crate::cut::Cut;
use crate::graph::{Extreme, NodeId, Test};

/// The rows on one side of a gap between the values of a key.
#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    pub(super) gap: [f64; 2],
    pub(super) is_above: bool,
}

impl Side {
    pub(super) fn test(self, key: NodeId) -> Test {
        Test::Threshold {
            key,
            cut: Cut::between(self.gap[0], self.gap[1]),
            holds_above: self.is_above,
        }
    }

    /// Where a kink in the gap is taken to lie: at the last value that it leaves alone.
    pub(super) fn kink(self) -> f64 {
        self.gap[usize::from(!self.is_above)]
    }

    /// The bound that changes the values on this side.
    pub(super) fn clamp(self) -> Extreme {
        if self.is_above {
            Extreme::Min
        } else {
            Extreme::Max
        }
    }
}

/// The set of rows on which one kind of edit does best.
#[derive(Clone, Copy)]
pub(super) struct Best<R> {
    pub(super) solution: Solution,
    pub(super) rows: Option<R>,
}

impl<R: Copy> Best<R> {
    pub(super) const NONE: Self = Self {
        solution: Solution {
            error: f64::INFINITY,
            multiple: 0.0,
        },
        rows: None,
    };

    #[inline(always)]
    pub(super) fn offer(&mut self, solution: Solution, rows: R) {
        if solution.error < self.solution.error {
            self.solution = solution;
            self.rows = Some(rows);
        }
    }

    #[inline(always)]
    pub(super) fn offer_error(&mut self, error: f64, rows: R) {
        let multiple = 0.0;
        self.offer(Solution { error, multiple }, rows);
    }
}

/// The edits that take a test, each on its best rows.
pub(super) struct Conditionals<R> {
    pub(super) step: Best<R>,
    pub(super) scaled_step: Best<R>,
    pub(super) constant: Best<R>,
    pub(super) zero: Best<R>,
    pub(super) one: Best<R>,
    pub(super) term: Best<R>,
    pub(super) split: Best<R>,
}

impl<R: Copy> Conditionals<R> {
    pub(super) const NONE: Self = Self {
        step: Best::NONE,
        scaled_step: Best::NONE,
        constant: Best::NONE,
        zero: Best::NONE,
        one: Best::NONE,
        term: Best::NONE,
        split: Best::NONE,
    };

    #[inline(always)]
    pub(super) fn offer(&mut self, problem: &Problem, rows: R) {
        self.step.offer(problem.solve(NOTHING, ONE), rows);
        self.scaled_step.offer(problem.solve(NOTHING, VALUE), rows);
        self.constant.offer(problem.solve(ERASE, ONE), rows);
        self.zero.offer_error(problem.error_after(ERASE), rows);
        self.one
            .offer_error(problem.error_after(replacement(0.0, 1.0)), rows);
        self.term
            .offer_error(problem.error_after(replacement(1.0, 0.0)), rows);
        self.split
            .offer_error(problem.error_after_best([ONE, VALUE]), rows);
    }
}
