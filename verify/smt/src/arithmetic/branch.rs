//! From rational values to integers: rounding, branching, and cuts from proofs (Dillig, Dillig and Aiken).
//!
//! Only rows with a denominator can make a leaf fractional. Their equations, with the fixed columns as constants,
//! are solved over the integers. If they have no solution, a coordinate that they determine is fractional, and
//! a split on it refutes both sides at once: that ends parity problems, on which branching alone runs for ever.
//! Otherwise the free coordinates are rounded, which ends most unbounded problems. Failing that, narrow slabs are
//! held constant too: what they determine is bounded, so splitting on it ends (Bromberger). Last come the other
//! bounds that the point lies on, one by one, so that a split cuts off a whole face.

use std::collections::BTreeSet;

use super::lattice::Lattice;
use super::simplex::broken;
use super::tableau::{Place, Row};
use super::{Arithmetic, Column, Form, Number, Side};
use crate::tuning::{CUT_EXTRA_BITS, NARROW_SLAB_BITS, PLAIN_BRANCH_PERIOD};

/// A form over leaves whose value lies strictly between `floor` and `floor + 1`.
pub(crate) struct Split {
    pub(crate) form: Form,
    pub(crate) floor: Number,
}

fn is_fractional(row: &Row) -> bool {
    !row.total.is_multiple_of(&row.denominator)
}

impl Arithmetic {
    fn leaf_rows(&self) -> impl Iterator<Item = &Row> {
        let is_leaf = |row: &&Row| self.tableau.variable(row.basic).definition.0.is_empty();
        self.tableau
            .rows
            .iter()
            .filter(|row| !row.denominator.is_one() && !row.entries.0.is_empty())
            .filter(is_leaf)
    }

    /// Whether every leaf has an integer value.
    pub(crate) fn is_integral(&mut self) -> bool {
        self.tableau.steps += self.tableau.rows.len() as u64 / 4;
        !self.leaf_rows().any(is_fractional)
    }

    /// Moves the relevant leaves to integers within all bounds, or else names a split. `turn` counts the calls.
    pub(crate) fn round_or_split(&mut self, is_relevant: &[bool], turn: u64) -> Option<Split> {
        let rows: Vec<_> = self
            .leaf_rows()
            .filter(|row| is_relevant[row.basic as usize])
            .collect();
        let fractional: Vec<_> = rows
            .iter()
            .filter(|row| is_fractional(row))
            .map(|row| row.basic)
            .collect();
        let leaf =
            *fractional.get((turn / PLAIN_BRANCH_PERIOD) as usize % fractional.len().max(1))?;
        let plain = Split {
            form: Form::unit(leaf),
            floor: self.value(leaf),
        };

        let moving = |row: &Row| {
            Form(
                row.entries
                    .0
                    .iter()
                    .filter(|entry| !self.bounds[entry.0 as usize].is_fixed())
                    .cloned()
                    .collect(),
            )
        };
        let equation =
            |row: &&Row| Form::sum([moving(row).0, vec![(row.basic, -&row.denominator)]].concat());
        let equations: Vec<_> = rows.iter().map(equation).collect();
        let mut columns: BTreeSet<_> = equations.iter().flat_map(Form::columns).collect();
        let slab_rows = self.tableau.rows.iter().filter(|row| {
            !row.entries.0.is_empty()
                && self.slab_width(row.basic).is_some()
                && row
                    .entries
                    .columns()
                    .any(|column| columns.contains(&column))
        });
        let mut slabs: Vec<_> = slab_rows
            .map(|row| (self.slab_width(row.basic), moving(row)))
            .collect();
        columns.extend(slabs.iter().flat_map(|slab| slab.1.columns()));
        let columns = Vec::from_iter(columns);
        let nonbasic = columns
            .iter()
            .filter(|&&column| self.tableau.variable(column).place == Place::Nonbasic);
        slabs.extend(
            nonbasic
                .map(|&column| (self.slab_width(column), Form::unit(column)))
                .filter(|slab| slab.0.is_some()),
        );
        slabs.sort_by(|a, b| a.0.cmp(&b.0));
        let slabs: Vec<_> = slabs.into_iter().map(|slab| slab.1).collect();
        let faces = columns.iter().filter(|&&column| {
            self.is_at_bound(column) && !turn.is_multiple_of(PLAIN_BRANCH_PERIOD)
        });
        let faces: Vec<_> = faces.map(|&column| Form::unit(column)).collect();

        let mut lattice = Lattice::over(&columns);
        let mut cut = None;
        for (stage, forms) in [equations, slabs, faces]
            .iter()
            .enumerate()
            .filter(|stage| !stage.1.is_empty())
        {
            cut = forms
                .iter()
                .find_map(|form| self.split_on(&lattice.fix(form)?));
            self.tableau.steps += std::mem::take(&mut lattice.steps);
            if cut.is_some() {
                // Equations that have no solution are refuted at once, however long the cut.
                cut = cut.filter(|cut| stage == 0 || self.is_short(cut));
                break;
            } else if self.round(&lattice) {
                return None;
            }
        }
        Some(cut.unwrap_or(plain))
    }

    fn is_short(&self, cut: &Split) -> bool {
        cut.form
            .0
            .iter()
            .all(|entry| entry.1.bits() <= self.input_bits + CUT_EXTRA_BITS)
    }

    /// The distance between a column's bounds, if that is small beside the input's coefficients, as a remainder's is.
    fn slab_width(&self, column: Column) -> Option<Number> {
        let [Some(lower), Some(upper)] = &self.bounds[column as usize].asserted else {
            return None;
        };
        Some(&upper.value - &lower.value)
            .filter(|width| width.bits() <= self.input_bits.max(NARROW_SLAB_BITS))
    }

    fn is_at_bound(&self, column: Column) -> bool {
        let bounds = [Side::Lower, Side::Upper].map(|side| self.bounds[column as usize].get(side));
        bounds
            .into_iter()
            .flatten()
            .any(|bound| self.tableau.compare(column, &bound.value).is_eq())
    }

    /// The value of a form over columns: a numerator and a positive denominator.
    fn fraction_of(&self, form: &Form) -> (Number, Number) {
        form.0.iter().fold(
            (Number::ZERO, Number::ONE),
            |(total, below), (column, coefficient)| {
                let (numerator, denominator) = self.tableau.fraction(*column);
                let scale = denominator.quotient(&below.gcd(denominator));
                let below = &below * &scale;
                (
                    &(&total * &scale)
                        + &(&(coefficient * numerator) * &below.quotient(denominator)),
                    below,
                )
            },
        )
    }

    /// The split on a form over columns, if its value is fractional.
    fn split_on(&self, form: &Form) -> Option<Split> {
        let (numerator, denominator) = self.fraction_of(form);
        if numerator.is_multiple_of(&denominator) {
            return None;
        }
        let over_leaves = form.0.iter().flat_map(|(column, factor)| {
            self.definition(*column)
                .map(move |(leaf, coefficient)| (leaf, coefficient * factor))
        });
        Some(Split {
            form: Form::sum(over_leaves.collect()),
            floor: numerator.quotient(&denominator),
        })
    }

    /// Moves to the point whose free coordinates are the nearest integers, if that breaks no bound.
    fn round(&mut self, lattice: &Lattice) -> bool {
        let coordinates: Vec<_> = lattice
            .free
            .iter()
            .map(|axis| self.fraction_of(&axis.coordinate))
            .collect();
        let scale = coordinates.iter().fold(Number::ONE, |scale, (_, below)| {
            &scale * &below.quotient(&scale.gcd(below))
        });
        // The move, times `scale`. That of a nonbasic column is whole, as it goes from an integer to an integer.
        let mut parts = Vec::new();
        for (axis, (numerator, denominator)) in lattice.free.iter().zip(&coordinates) {
            let gap = &(&numerator.nearest_quotient(denominator) * denominator) - numerator;
            parts.extend(axis.direction.times(&(&gap * &scale.quotient(denominator))));
        }
        self.tableau.steps += 6 * parts.len() as u64;
        let mut moves = Form::sum(parts).0;
        moves.retain(|entry| self.tableau.variable(entry.0).place == Place::Nonbasic);
        let shift = |this: &mut Self, by: &Number| {
            for (column, amount) in &moves {
                this.tableau.update(
                    *column,
                    &this.tableau.variable(*column).value + &amount.quotient(by),
                );
                this.tableau.suspect(*column);
            }
        };
        shift(self, &scale);
        let bounds = &self.bounds;
        let is_within = self
            .tableau
            .violations(|tableau, column| broken(tableau, bounds, column).is_some())
            .is_empty();
        if !is_within {
            shift(self, &-&scale);
        }
        is_within
    }
}
