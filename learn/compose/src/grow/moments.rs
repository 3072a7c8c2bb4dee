//! Scoring an edit without training it.
//!
//! An edit changes the value of one node, and so the outcome by the node's adjoint times that change. Whatever
//! training the present weights could make up for does not count: the Jacobian is projected out. What is left is a
//! least-squares problem in one or two unknowns.
//!
//! Most edits change a node with the value `v` by a combination of `1`, `x`, `v` and `v*x`, for some term `x`, on some
//! of the rows. So the [`Moments`] of those four on a set of rows score all of them at once, and prefix sums give the
//! moments on each side of every threshold.

use std::iter::zip;

use graybox_core::vectorised;

use crate::train::linear::{Symmetric, dot};
use crate::train::{Fitted, Trainer};
use crate::tuning::growth::{INDEPENDENT, RIDGE};

/// A change of a node's value: the coefficients of `1`, `x`, `v` and `v*x`.
pub(super) type Change = [f64; 4];

pub(super) const NOTHING: Change = [0.0; 4];
pub(super) const ONE: Change = [1.0, 0.0, 0.0, 0.0];
pub(super) const TERM: Change = [0.0, 1.0, 0.0, 0.0];
pub(super) const VALUE: Change = [0.0, 0.0, 1.0, 0.0];
pub(super) const VALUE_TIMES_TERM: Change = [0.0, 0.0, 0.0, 1.0];
/// The change that makes the value zero.
pub(super) const ERASE: Change = [0.0, 0.0, -1.0, 0.0];

/// The change that puts `factor * x + offset` in the value's place.
pub(super) fn replacement(factor: f64, offset: f64) -> Change {
    [offset, factor, -1.0, 0.0]
}

/// The change that adds `x - at`.
pub(super) fn excess(at: f64) -> Change {
    [-at, 1.0, 0.0, 0.0]
}

/// The change that adds `v * (x - at)`.
pub(super) fn scaled_excess(at: f64) -> Change {
    [0.0, 0.0, -at, 1.0]
}

/// A formula's residuals, and what its weights can do about them, to first order.
pub(super) struct Linearisation {
    /// What each row is multiplied by: its robust weight, in units of the scale.
    pub(super) row_weights: Vec<f64>,
    /// The weighted residuals that training cannot remove.
    pub(super) residuals: Vec<f64>,
    /// Their sum of squares.
    pub(super) error: f64,
    /// Row by row: an orthonormal basis of the Jacobian, then the residual.
    basis: Vec<f64>,
    rank: usize,
}

impl Linearisation {
    /// The trainer has just run both passes of `fitted`.
    pub(super) fn new(trainer: &mut Trainer<'_>, fitted: &Fitted, scale: f64) -> Self {
        let width = trainer.sample.width;
        trainer.spend(fitted.graph.free_weight_count().pow(2) + 8);
        let weight_of = |&residual: &f64| trainer.objective.row_weight(residual, scale) / scale;
        let row_weights: Vec<f64> = trainer.residuals.iter().map(weight_of).collect();
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for derivatives in trainer.pass.jacobian.chunks_exact(width) {
            let mut column = weighted(derivatives, &row_weights);
            let whole = dot(&column, &column);
            project_out(&mut column, &columns);
            let rest = dot(&column, &column);
            if rest.is_finite() && rest > INDEPENDENT * whole {
                let factor = rest.sqrt().recip();
                column.iter_mut().for_each(|entry| *entry *= factor);
                columns.push(column);
            }
        }
        let mut residuals = weighted(&trainer.residuals, &row_weights);
        project_out(&mut residuals, &columns);
        let rank = columns.len();
        let mut basis = Vec::with_capacity(width * (rank + 1));
        for row in 0..width {
            basis.extend(columns.iter().chain([&residuals]).map(|column| column[row]));
        }
        Self {
            row_weights,
            error: dot(&residuals, &residuals) + f64::MIN_POSITIVE,
            residuals,
            basis,
            rank,
        }
    }

    pub(super) fn rank(&self) -> usize {
        self.rank
    }

    /// The moments of no row.
    pub(super) fn empty(&self) -> Moments {
        Moments {
            against_basis: vec![NOTHING; self.rank + 1],
            products: [NOTHING; 4],
        }
    }

    /// Adds some rows to `moments`.
    #[inline(always)]
    pub(super) fn accumulate(
        &self,
        moments: &mut Moments,
        rows: &[u32],
        site: Site<'_>,
        term: &[f64],
    ) {
        for &row in rows {
            let row = row as usize;
            let adjoint = site.adjoints[row];
            let scaled = adjoint * site.values[row];
            let effects = [adjoint, adjoint * term[row], scaled, scaled * term[row]];
            let basis = &self.basis[row * (self.rank + 1)..][..=self.rank];
            for (sums, &entry) in zip(&mut moments.against_basis, basis) {
                add_multiple(sums, entry, &effects);
            }
            for (sums, effect) in zip(&mut moments.products, effects) {
                add_multiple(sums, effect, &effects);
            }
        }
    }

    /// The error that is left if each group gets its own multiple of one of the four changes, and those multiples.
    pub(super) fn fit_groups(&self, groups: &[Moments], change: usize) -> Option<(f64, Vec<f64>)> {
        let curvature = Symmetric::from_fn(groups.len(), |a, b| {
            let pairs = zip(
                &groups[a].against_basis[..self.rank],
                &groups[b].against_basis,
            );
            let shared: f64 = pairs.map(|(a, b)| a[change] * b[change]).sum();
            let own = if a == b {
                groups[a].products[change][change]
            } else {
                0.0
            };
            own * (1.0 + RIDGE) - shared
        });
        let pulls: Vec<f64> = groups
            .iter()
            .map(|group| group.against_basis[self.rank][change])
            .collect();
        let multiples = curvature.factor(0.0)?.solve(&pulls);
        let gain: f64 = zip(&multiples, pulls)
            .map(|(multiple, pull)| multiple * pull)
            .sum();
        Some((self.error - gain, multiples))
    }

    /// The least-squares problem of the changes on the rows of `moments`.
    #[inline(always)]
    pub(super) fn problem(&self, moments: &Moments) -> Problem {
        let mut curvature = moments.products;
        for (at, line) in curvature.iter_mut().enumerate() {
            line[at] *= 1.0 + RIDGE;
        }
        for sums in &moments.against_basis[..self.rank] {
            for (line, sum) in zip(&mut curvature, sums) {
                add_multiple(line, -sum, sums);
            }
        }
        Problem {
            curvature,
            pull: moments.against_basis[self.rank],
            error: self.error,
        }
    }
}

/// A node that may be edited: its values, and its adjoints times the rows' weights.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) values: &'a [f64],
    pub(super) adjoints: &'a [f64],
}

/// Sums over some rows of the effects that the four changes have on the outcome.
#[derive(Clone)]
pub(super) struct Moments {
    /// Times each vector of the basis, and last times the residual.
    against_basis: Vec<Change>,
    /// Times each other.
    products: [Change; 4],
}

impl Moments {
    /// Becomes the moments of the rows of `whole` that are not in `part`.
    #[inline(always)]
    pub(super) fn set_to_rest(&mut self, whole: &Self, part: &Self) {
        self.against_basis.copy_from_slice(&whole.against_basis);
        self.products = whole.products;
        self.add(part, -1.0);
    }

    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self, sign: f64) {
        for (sums, others) in zip(&mut self.against_basis, &other.against_basis) {
            add_multiple(sums, sign, others);
        }
        for (sums, others) in zip(&mut self.products, &other.products) {
            add_multiple(sums, sign, others);
        }
    }

    /// The constant that, added on these rows alone, would fit best if no weight moved.
    pub(super) fn mean_residual(&self) -> f64 {
        self.against_basis[self.against_basis.len() - 1][0]
            / (self.products[0][0] + f64::MIN_POSITIVE)
    }
}

/// The error as a quadratic function of a [`Change`].
pub(super) struct Problem {
    curvature: [Change; 4],
    pull: Change,
    error: f64,
}

/// The best multiple of a change, and the error that is left.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub(super) error: f64,
    pub(super) multiple: f64,
}

impl Problem {
    #[inline(always)]
    fn form(&self, a: Change, b: Change) -> f64 {
        let mut image = NOTHING;
        for (line, coefficient) in zip(&self.curvature, a) {
            add_multiple(&mut image, coefficient, line);
        }
        inner(image, b)
    }

    #[inline(always)]
    pub(super) fn error_after(&self, change: Change) -> f64 {
        self.error - 2.0 * inner(self.pull, change) + self.form(change, change)
    }

    /// The `given` change, and then the best multiple of the `free` one.
    #[inline(always)]
    pub(super) fn solve(&self, given: Change, free: Change) -> Solution {
        let pull = inner(self.pull, free) - self.form(free, given);
        let curvature = self.form(free, free);
        let multiple = if curvature > 0.0 {
            pull / curvature
        } else {
            0.0
        };
        Solution {
            error: self.error_after(given) - multiple * pull,
            multiple,
        }
    }

    /// The error after the best combination of some changes.
    #[inline(always)]
    pub(super) fn error_after_best<const N: usize>(&self, mut free: [Change; N]) -> f64 {
        let mut error = self.error;
        for at in 0..N {
            let direction = free[at];
            let curvature = self.form(direction, direction);
            if curvature > 0.0 {
                error -= inner(self.pull, direction).powi(2) / curvature;
                for later in &mut free[at + 1..] {
                    add_multiple(later, -self.form(direction, *later) / curvature, &direction);
                }
            }
        }
        error
    }
}

#[inline(always)]
fn inner(a: Change, b: Change) -> f64 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

#[inline(always)]
fn add_multiple(sums: &mut Change, factor: f64, change: &Change) {
    for lane in 0..4 {
        sums[lane] += factor * change[lane];
    }
}

pub(super) fn weighted(values: &[f64], weights: &[f64]) -> Vec<f64> {
    zip(values, weights)
        .map(|(value, weight)| value * weight)
        .collect()
}

/// One step of Gram and Schmidt's method.
fn project_out(column: &mut [f64], basis: &[Vec<f64>]) {
    vectorised(
        #[inline(always)]
        || {
            for vector in basis {
                let share = dot(vector, column);
                zip(&mut *column, vector).for_each(|(entry, along)| *entry -= share * along);
            }
        },
    );
}
