//! Bound propagation: where all but one column of a row are bounded, so is that one.

use graybox_sat::{Lit, Sat};

use super::tableau::{Place, RowId};
use super::{Arithmetic, Column, Farkas, Number, Side};
use crate::tuning::LONGEST_PROPAGATING_ROW;

impl Arithmetic {
    /// Assigns the atoms that rows with new bounds imply. `implied` gets the conflict that each one's negation
    /// would cause.
    pub(crate) fn propagate(&mut self, sat: &mut Sat, mut implied: impl FnMut(&Farkas)) {
        let mut rows: Vec<RowId> = Vec::new();
        for change in &self.changes[self.propagated..] {
            let variable = self.tableau.variable(change.column);
            match variable.place {
                Place::Basic(row) => rows.push(row),
                Place::Nonbasic | Place::Dormant => rows.extend(&variable.rows),
            }
        }
        self.propagated = self.changes.len();
        self.tableau.steps += rows.len() as u64;
        rows.retain(|&row| self.tableau.row(row).entries.0.len() <= LONGEST_PROPAGATING_ROW);
        rows.sort_unstable();
        rows.dedup();
        let mut sum = Vec::new();
        let mut farkas = std::mem::take(&mut self.farkas);
        for id in rows {
            let row = self.tableau.row(id);
            sum.clear();
            sum.extend(
                row.entries
                    .0
                    .iter()
                    .cloned()
                    .chain([(row.basic, -&row.denominator)]),
            );
            self.tableau.steps += 3 * sum.len() as u64;
            for _ in 0..2 {
                self.propagate_sum(&sum, &mut farkas, sat, &mut implied);
                sum.iter_mut().for_each(|entry| entry.1 = -&entry.1);
            }
        }
        self.farkas = farkas;
    }

    /// Propagates `sum <= 0`.
    fn propagate_sum(
        &self,
        sum: &[(Column, Number)],
        farkas: &mut Farkas,
        sat: &mut Sat,
        implied: &mut impl FnMut(&Farkas),
    ) {
        let least = |(column, coefficient): &(Column, Number)| {
            self.bounds[*column as usize].get(Side::below(coefficient))
        };
        let mut unbounded = (0..sum.len()).filter(|&at| least(&sum[at]).is_none());
        let candidates = match (unbounded.next(), unbounded.next()) {
            (None, _) => 0..sum.len(),
            (Some(only), None) => only..only + 1,
            (Some(_), Some(_)) => return,
        };
        let share = |entry: &(Column, Number)| {
            least(entry).map_or(Number::ZERO, |bound| &entry.1 * &bound.value)
        };
        let total = sum
            .iter()
            .fold(Number::ZERO, |total, entry| &total + &share(entry));
        for at in candidates {
            let (column, coefficient) = &sum[at];
            let limit = (&share(&sum[at]) - &total).quotient(coefficient);
            let Some(lit) =
                self.strongest_atom(*column, Side::below(coefficient).opposite(), &limit)
            else {
                continue;
            };
            if sat.value(lit).is_none() {
                let others = sum.iter().filter(|entry| entry.0 != *column);
                farkas.clear();
                farkas
                    .extend(others.filter_map(|entry| Some((least(entry)?.reason, entry.1.abs()))));
                sat.imply_by_all(lit, farkas.iter().map(|part| part.0));
                farkas.push((!lit, coefficient.abs()));
                implied(farkas);
            }
        }
    }

    /// The strongest literal of the column that a bound at `value` implies.
    fn strongest_atom(&self, column: Column, side: Side, value: &Number) -> Option<Lit> {
        let atoms = &self.bounds[column as usize].atoms;
        let (below, above) = atoms.split_at(atoms.partition_point(|atom| atom.0 < *value));
        match side {
            Side::Upper => above.first().map(|atom| atom.1.is(true)),
            Side::Lower => below.last().map(|atom| atom.1.is(false)),
        }
    }
}
