//! What rows are placed by along one side of a panel, or split by into panels.

use graybox_core::expr::Expr;
use graybox_core::{Column, Kind, Outcomes, Points};

use super::Source;
use super::axis::{Axis, coordinate};
use super::marks::scatter;
use super::panel::{BLANK_PLACE, Side};
use super::space::{Space, column};
use super::tuning::{MOST_GROUPS, ROWS_A_GROUP};
use crate::print::text::value;

/// A named value of each row.
pub(super) struct Quantity {
    pub(super) name: String,
    pub(super) kind: Kind,
    column: Column,
    is_blank: Vec<bool>,
}

impl Quantity {
    pub(super) fn of_outcomes(name: String, kind: Kind, outcomes: &Outcomes) -> Self {
        let (column, is_blank) = column(outcomes);
        Self {
            name,
            kind,
            column,
            is_blank,
        }
    }

    pub(super) fn of_argument(space: &Space<'_>, points: &Points, arg: usize) -> Self {
        Self {
            name: space.name(arg),
            kind: space.kind(arg),
            column: points.columns()[arg].clone(),
            is_blank: points.blanks(arg).to_vec(),
        }
    }

    pub(super) fn of_expr(source: &Source<'_>, space: &Space<'_>, expr: &Expr) -> Self {
        let rows = Vec::from_iter(0..source.inputs.len() as u32);
        let program = source.rule.program.giving(expr);
        let outcomes = program.outcomes(&source.rule.schema.inputs, source.inputs, &rows);
        Self::of_outcomes(space.text(expr), space.type_of(expr).into(), &outcomes)
    }

    /// What stands in for an axis that there is no column for.
    pub(super) fn nothing(rows: usize) -> Self {
        Self::of_outcomes(
            String::new(),
            Kind::Bool,
            &Outcomes::Truths(vec![false; rows]),
        )
    }

    pub(super) fn is_category(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Bool)
    }

    /// Its coordinate in a row; none for a blank.
    pub(super) fn at(&self, row: u32) -> Option<f64> {
        let is_known = self.is_blank.get(row as usize) != Some(&true);
        is_known.then(|| coordinate(&self.column, self.kind, row as usize))
    }

    /// Its coordinates in those of `rows` that have one.
    pub(super) fn known(&self, rows: &[u32]) -> impl Iterator<Item = f64> + Clone {
        rows.iter().filter_map(|&row| self.at(row))
    }

    /// The span of `rows`.
    pub(super) fn axis(&self, rows: &[u32]) -> Axis {
        Axis::around(
            self.known(rows),
            if self.is_category() { 0.49 } else { 0.0 },
        )
    }

    /// Where a row stands along the horizontal `side` 0, or the vertical 1. The rows of one category are spread out, or
    /// they would hide each other.
    pub(super) fn place(&self, axis: Axis, side: usize, row: u32) -> f64 {
        let spread = if self.is_category() { 0.7 } else { 0.0 };
        let offset = spread * (scatter(row, side + 1) - 0.5);
        self.at(row)
            .map_or(BLANK_PLACE, |at| axis.place(at + offset))
    }

    pub(super) fn side(&self, axis: Axis) -> Side {
        if self.name.is_empty() {
            return Side::default();
        }
        Side {
            title: self.name.clone(),
            ticks: axis.ticks(&self.column, self.kind),
        }
    }

    /// `name: value`
    fn described(&self, row: u32) -> String {
        let value = match self.at(row) {
            Some(_) => value(self.kind, &self.column.value(row as usize)),
            None => "blank".into(),
        };
        format!("{}: {value}", self.name)
    }
}

/// Rows that agree in some quantities.
pub(super) struct Group {
    /// What they have in common.
    pub(super) title: String,
    /// Not empty.
    pub(super) rows: Vec<u32>,
}

/// `rows`, split by their values of `keys`. `None` if that gives too many groups to draw.
pub(super) fn groups(keys: &[Quantity], rows: &[u32]) -> Option<Vec<Group>> {
    let mut groups: Vec<Group> = Vec::new();
    let most = (rows.len() / ROWS_A_GROUP).clamp(1, MOST_GROUPS);
    for &row in rows {
        let agrees = |group: &Group| keys.iter().all(|key| key.at(group.rows[0]) == key.at(row));
        match groups.iter().position(agrees) {
            Some(at) => groups[at].rows.push(row),
            None if groups.len() == most => return None,
            None => groups.push(Group {
                title: Vec::from_iter(keys.iter().map(|key| key.described(row))).join("; "),
                rows: vec![row],
            }),
        }
    }
    groups.sort_by(|a, b| a.title.cmp(&b.title));
    Some(groups)
}
