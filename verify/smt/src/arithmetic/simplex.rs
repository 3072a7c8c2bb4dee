//! The search for rational values within all bounds.

use super::tableau::{Place, Row, Tableau};
use super::{Arithmetic, Bound, Bounds, Column, Number, Side};
use crate::tuning::PIVOTS_BEFORE_BLAND;

/// The bound that the column's value breaks, if any.
pub(super) fn broken<'a>(
    tableau: &Tableau,
    bounds: &'a [Bounds],
    column: Column,
) -> Option<(Side, &'a Bound)> {
    [Side::Lower, Side::Upper].into_iter().find_map(|side| {
        let bound = bounds[column as usize].get(side)?;
        (tableau.compare(column, &bound.value) == side.beyond()).then_some((side, bound))
    })
}

impl Arithmetic {
    /// Whether the bounds have a rational solution. `None` if `may_go_on`, which is given the steps so far,
    /// broke the search off.
    pub(crate) fn is_feasible(&mut self, mut may_go_on: impl FnMut(u64) -> bool) -> Option<bool> {
        self.place_columns();
        let mut pivots = 0;
        loop {
            let bounds = &self.bounds;
            let violations = self
                .tableau
                .violations(|tableau, column| broken(tableau, bounds, column).is_some());
            let Some(&leaving) = violations.iter().min() else {
                return Some(true);
            };
            let (Place::Basic(id), Some((side, bound))) = (
                self.tableau.variable(leaving).place,
                broken(&self.tableau, bounds, leaving),
            ) else {
                unreachable!("only a basic column breaks a bound")
            };
            let row = self.tableau.row(id);
            let Some(entering) = self.entering(row, side, pivots >= PIVOTS_BEFORE_BLAND) else {
                let blockers = row.entries.0.iter().map(|(column, coefficient)| {
                    let bound = bounds[*column as usize]
                        .get(obstacle(side, coefficient))
                        .expect("it is at a bound");
                    (bound.reason, coefficient.abs())
                });
                self.farkas.clear();
                self.farkas
                    .extend(blockers.chain([(bound.reason, row.denominator.clone())]));
                return Some(false);
            };
            self.tableau.pivot(id, entering, bound.value.clone());
            pivots += 1;
            if !may_go_on(self.tableau.steps) {
                return None;
            }
        }
    }

    /// Moves nonbasic columns into their new bounds, and gives rows to slacks that now need them.
    fn place_columns(&mut self) {
        while let Some(column) = self.displaced.pop() {
            match self.tableau.variable(column).place {
                Place::Nonbasic => {
                    if let Some((_, bound)) = broken(&self.tableau, &self.bounds, column) {
                        self.tableau.update(column, bound.value.clone());
                    }
                }
                Place::Dormant if !self.bounds[column as usize].is_free() => {
                    self.tableau.wake(column);
                    self.tableau.suspect(column);
                }
                Place::Dormant | Place::Basic(_) => {}
            }
        }
    }

    /// A column that can move the row's basic one back across its bound on `side`.
    fn entering(&self, row: &Row, side: Side, is_bland: bool) -> Option<Column> {
        let mut candidates = row.entries.0.iter().filter(|(column, coefficient)| {
            let bound = self.bounds[*column as usize].get(obstacle(side, coefficient));
            bound.is_none_or(|bound| bound.value != self.tableau.variable(*column).value)
        });
        // A unit coefficient keeps values whole, a column without bounds never leaves again, and a short
        // column touches few rows.
        let cost = |(column, coefficient): &&(Column, Number)| {
            let is_bounded = !self.bounds[*column as usize].is_free();
            (
                !coefficient.is_unit(),
                is_bounded,
                self.tableau.variable(*column).rows.len(),
            )
        };
        if is_bland {
            candidates.next()
        } else {
            candidates.min_by_key(cost)
        }
        .map(|entry| entry.0)
    }
}

/// The side of an entry's column that can keep it from mending a broken bound on `side` of the basic column.
fn obstacle(side: Side, coefficient: &Number) -> Side {
    if coefficient.is_positive() {
        side.opposite()
    } else {
        side
    }
}
