//! Look-up tables and brackets, one aligned line to a row.

use graybox_core::expr::{Bracket, Case, Expr, Lookup};

use super::line::{Level, Line};
use super::{INDENT, constant, list};

/// One long list of categories must not push all other rows to the right.
const WIDEST_ALIGNED: usize = 40;

/// A printed table.
pub(super) struct Grid {
    /// Such as `table(zone, kg)`.
    title: String,
    /// The cells of each row, all equally many.
    rows: Vec<Vec<String>>,
}

impl Grid {
    pub(super) fn on_one_line(&self) -> String {
        let row = |cells: &Vec<String>| cells.join(" | ").trim_start().to_owned();
        let rows = Vec::from_iter(self.rows.iter().map(row));
        format!("{} {{ {} }}", self.title, rows.join("; "))
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let mut widths = vec![0; self.rows.first().map_or(0, Vec::len)];
        for (column, cell) in self.rows.iter().flat_map(|row| row.iter().enumerate()) {
            let length = cell.chars().count();
            if length <= WIDEST_ALIGNED {
                widths[column] = widths[column].max(length);
            }
        }
        let mut lines = vec![format!("{} {{", self.title)];
        for row in &self.rows {
            let padded = row.iter().zip(&widths);
            let padded = Vec::from_iter(padded.map(|(cell, &width)| format!("{cell:width$}")));
            lines.push(format!("{INDENT}{}", padded.join(" | ").trim_end()));
        }
        lines.push("}".into());
        lines
    }
}

impl Line<'_> {
    pub(super) fn lookup(&self, lookup: &Lookup) -> Grid {
        let keys = Vec::from_iter(lookup.axes().map(|axis| self.text(&axis.key)));
        let mut rows = Vec::new();
        if let Some(columns) = &lookup.columns {
            let corner = [String::new()].into_iter();
            rows.push(corner.chain(columns.cases.iter().map(label)).collect());
        }
        let cells = lookup.cells.chunks(lookup.width());
        for (case, cells) in lookup.rows.cases.iter().zip(cells) {
            let cells = self.each(cells, Level::Choice);
            rows.push([label(case)].into_iter().chain(cells).collect());
        }
        let title = format!("table({})", keys.join(", "));
        Grid { title, rows }
    }

    pub(super) fn brackets(&self, amount: &Expr, brackets: &[Bracket]) -> Grid {
        let row =
            |Bracket { from, rate }: &Bracket| vec![format!("above {from}"), rate.to_string()];
        Grid {
            title: format!("brackets({})", self.text(amount)),
            rows: brackets.iter().map(row).collect(),
        }
    }
}

fn label(case: &Case) -> String {
    match case {
        Case::OneOf(set) => list(set),
        Case::Below(limit) => format!("< {}", constant(limit)),
        Case::UpTo(limit) => format!("<= {}", constant(limit)),
        Case::Otherwise => "else".into(),
    }
}
