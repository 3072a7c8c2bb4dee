//! A sparse tableau over the integers.
//!
//! A row says `denominator * basic = sum of coefficient * nonbasic`. Nonbasic columns only ever take the values
//! of bounds, which are integers, so a row can keep its value as an integer total and no fraction is needed.
//!
//! A session gathers the slacks of many queries. The row of a slack that has had no bound for a while is dropped
//! when a pivot would touch it, and is derived again from its definition when it gets one.

use std::cmp::Ordering;

use super::{Column, Form, Number};
use crate::tuning::IDLE_QUERIES;

pub(super) type RowId = u32;

#[derive(Default)]
pub(super) struct Row {
    pub(super) basic: Column,
    /// Positive, and with no divisor in common with all of the entries.
    pub(super) denominator: Number,
    pub(super) entries: Form,
    /// The value of the entries.
    pub(super) total: Number,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Nonbasic,
    Basic(RowId),
    /// A slack without a row.
    Dormant,
}

pub(super) struct Variable {
    pub(super) place: Place,
    /// While it is nonbasic: its value, and the rows that have it.
    pub(super) value: Number,
    pub(super) rows: Vec<RowId>,
    /// A slack's form over leaves. Empty for a leaf.
    pub(super) definition: Form,
    /// The latest query in which a slack had a bound; [`u64::MAX`] while it has one, and for a leaf.
    pub(super) needed_in: u64,
    is_suspect: bool,
}

#[derive(Default)]
pub(super) struct Tableau {
    pub(super) variables: Vec<Variable>,
    /// A row without entries is free.
    pub(super) rows: Vec<Row>,
    free_rows: Vec<RowId>,
    /// Columns whose value or bounds have changed since they were last found within their bounds.
    suspects: Vec<Column>,
    pub(super) query: u64,
    pub(super) steps: u64,
    spare: Form,
}

fn forget(rows: &mut Vec<RowId>, row: RowId) {
    if let Some(at) = rows.iter().rposition(|&other| other == row) {
        rows.swap_remove(at);
    }
}

impl Row {
    /// Replaces `coefficient * source.basic`, which has been taken out of the entries and the total, by `source`.
    fn substitute(
        &mut self,
        coefficient: &Number,
        source: &Row,
        spare: &mut Form,
        changed: impl FnMut(Column, bool),
    ) {
        let common = coefficient.gcd(&source.denominator);
        let scale = source.denominator.quotient(&common);
        let factor = coefficient.quotient(&common);
        if !scale.is_one() {
            self.entries
                .0
                .iter_mut()
                .for_each(|entry| entry.1 = &entry.1 * &scale);
            self.total = &self.total * &scale;
            self.denominator = &self.denominator * &scale;
        }
        self.entries.add(&factor, &source.entries, spare, changed);
        self.total = &self.total + &(&factor * &source.total);
    }

    fn normalise(&mut self) {
        let common = self.entries.content(self.denominator.clone());
        if !common.is_one() {
            self.entries.divide(&common);
            self.total = self.total.quotient(&common);
            self.denominator = self.denominator.quotient(&common);
        }
    }

    /// The steps that one pass over it takes.
    fn steps(&self) -> u64 {
        let words =
            self.denominator
                .bits()
                .max(self.entries.0.first().map_or(0, |entry| entry.1.bits())) as u64
                / 32;
        (2 + self.entries.0.len() as u64) * (1 + 8 * words + words * words / 4)
    }
}

impl Tableau {
    /// A new leaf if `definition` is empty, else a slack.
    pub(super) fn add_column(&mut self, definition: Form) -> Column {
        let (place, needed_in) = if definition.0.is_empty() {
            (Place::Nonbasic, u64::MAX)
        } else {
            (Place::Dormant, 0)
        };
        let value = Number::ZERO;
        let rows = Vec::new();
        self.variables.push(Variable {
            place,
            value,
            rows,
            definition,
            needed_in,
            is_suspect: false,
        });
        self.variables.len() as Column - 1
    }

    pub(super) fn variable(&self, column: Column) -> &Variable {
        &self.variables[column as usize]
    }

    pub(super) fn row(&self, row: RowId) -> &Row {
        &self.rows[row as usize]
    }

    /// The value of a column that is not dormant: a numerator and a positive denominator.
    pub(super) fn fraction(&self, column: Column) -> (&Number, &Number) {
        match self.variable(column).place {
            Place::Basic(row) => (&self.row(row).total, &self.row(row).denominator),
            Place::Nonbasic | Place::Dormant => (&self.variable(column).value, &Number::ONE),
        }
    }

    /// The value, rounded down. That of a dormant slack is computed from its rounded leaves.
    pub(super) fn floor(&self, column: Column) -> Number {
        if self.variable(column).place == Place::Dormant {
            return self
                .variable(column)
                .definition
                .evaluate(|leaf| self.floor(leaf));
        }
        let (numerator, denominator) = self.fraction(column);
        numerator.quotient(denominator)
    }

    /// How the value of a column that is not dormant compares with `bound`.
    pub(super) fn compare(&self, column: Column, bound: &Number) -> Ordering {
        let (numerator, denominator) = self.fraction(column);
        if denominator.is_one() {
            numerator.cmp(bound)
        } else {
            numerator.cmp(&(bound * denominator))
        }
    }

    pub(super) fn suspect(&mut self, column: Column) {
        if !std::mem::replace(&mut self.variables[column as usize].is_suspect, true) {
            self.suspects.push(column);
        }
    }

    /// Keeps the suspects for which `is_violated` holds, and returns them.
    pub(super) fn violations(&mut self, is_violated: impl Fn(&Self, Column) -> bool) -> &[Column] {
        let mut suspects = std::mem::take(&mut self.suspects);
        self.steps += suspects.len() as u64;
        suspects.retain(|&column| {
            let stays = is_violated(self, column);
            self.variables[column as usize].is_suspect = stays;
            stays
        });
        self.suspects = suspects;
        &self.suspects
    }

    /// Gives a dormant slack its row.
    pub(super) fn wake(&mut self, slack: Column) {
        let id = self.free_rows.pop().unwrap_or_else(|| {
            self.rows.push(Row::default());
            self.rows.len() as RowId - 1
        });
        let mut row = std::mem::take(&mut self.rows[id as usize]);
        row.basic = slack;
        row.denominator = Number::ONE;
        row.total = Number::ZERO;
        let definition = &self.variables[slack as usize].definition.0;
        for (leaf, coefficient) in definition {
            if self.variable(*leaf).place == Place::Nonbasic {
                row.total = &row.total + &(coefficient * &self.variable(*leaf).value);
                row.entries.0.push((*leaf, coefficient.clone()));
            }
        }
        for (leaf, coefficient) in definition {
            if let Place::Basic(source) = self.variables[*leaf as usize].place {
                let source = &self.rows[source as usize];
                row.substitute(
                    &(coefficient * &row.denominator),
                    source,
                    &mut self.spare,
                    |_, _| {},
                );
                self.steps += row.steps();
            }
        }
        row.normalise();
        self.steps += 2 * row.steps();
        row.entries
            .columns()
            .for_each(|column| self.variables[column as usize].rows.push(id));
        self.variables[slack as usize].place = Place::Basic(id);
        self.rows[id as usize] = row;
    }

    /// Drops the row if its slack is idle.
    fn retire_if_idle(&mut self, id: RowId) -> bool {
        let row = &mut self.rows[id as usize];
        let slack = &mut self.variables[row.basic as usize];
        let is_idle = slack.needed_in.saturating_add(IDLE_QUERIES) <= self.query;
        if is_idle {
            slack.place = Place::Dormant;
            self.steps += row.steps();
            row.entries
                .0
                .drain(..)
                .for_each(|(column, _)| forget(&mut self.variables[column as usize].rows, id));
            self.free_rows.push(id);
        }
        is_idle
    }

    /// Changes the value of a nonbasic column.
    pub(super) fn update(&mut self, column: Column, value: Number) {
        let variable = &mut self.variables[column as usize];
        let change = &value - &variable.value;
        variable.value = value;
        let mut rows = std::mem::take(&mut variable.rows);
        self.steps += 1 + 2 * rows.len() as u64;
        rows.retain(|&id| !self.retire_if_idle(id));
        for &id in &rows {
            let row = &mut self.rows[id as usize];
            let coefficient = row
                .entries
                .coefficient(column)
                .expect("the row has the column");
            row.total = &row.total + &(coefficient * &change);
            let basic = row.basic;
            self.suspect(basic);
        }
        self.variables[column as usize].rows = rows;
    }

    /// Makes the row's basic column nonbasic at `value`, and `entering` basic in its place.
    pub(super) fn pivot(&mut self, id: RowId, entering: Column, value: Number) {
        let mut pivot = std::mem::take(&mut self.rows[id as usize]);
        let leaving = std::mem::replace(&mut pivot.basic, entering);
        let old_value = std::mem::take(&mut self.variables[entering as usize].value);
        let take_out = |row: &mut Row| {
            let (_, coefficient) = row
                .entries
                .0
                .remove(row.entries.position(entering).expect("the row has it"));
            row.total = &row.total - &(&coefficient * &old_value);
            coefficient
        };
        // From `d * leaving = a * entering + rest` to `-a * entering = rest - d * leaving`.
        let coefficient = take_out(&mut pivot);
        pivot.total = &pivot.total - &(&pivot.denominator * &value);
        let at = pivot.entries.0.partition_point(|entry| entry.0 < leaving);
        pivot.entries.0.insert(at, (leaving, -&pivot.denominator));
        pivot.denominator = coefficient.abs();
        if coefficient.is_positive() {
            pivot
                .entries
                .0
                .iter_mut()
                .for_each(|entry| entry.1 = -&entry.1);
            pivot.total = -&pivot.total;
        }
        self.steps += 2 * pivot.steps();
        let left = &mut self.variables[leaving as usize];
        left.place = Place::Nonbasic;
        left.value = value;
        left.rows.push(id);

        let mut others = std::mem::take(&mut self.variables[entering as usize].rows);
        for other in others.drain(..).filter(|&other| other != id) {
            if self.retire_if_idle(other) {
                continue;
            }
            let row = &mut self.rows[other as usize];
            let coefficient = take_out(row);
            row.substitute(
                &coefficient,
                &pivot,
                &mut self.spare,
                |column, has_entered| {
                    let rows = &mut self.variables[column as usize].rows;
                    if has_entered {
                        rows.push(other)
                    } else {
                        forget(rows, other)
                    }
                },
            );
            row.normalise();
            self.steps += row.steps() + pivot.steps();
            let basic = row.basic;
            self.suspect(basic);
        }
        let entered = &mut self.variables[entering as usize];
        entered.place = Place::Basic(id);
        entered.rows = others;
        self.rows[id as usize] = pivot;
        self.suspect(entering);
    }
}
