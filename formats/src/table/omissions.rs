//! The rows that are left out, and why.

use super::Remark;
use crate::error::lines;
use crate::sheet::retain;
use crate::{Fault, Grid};

/// Rows are marked first, for one cause each, and taken away together.
pub(super) struct Omissions {
    /// How many rows the table had.
    all: usize,
    /// For each row that is still in the grid, whether it stays; empty if all do.
    keep: Vec<bool>,
    causes: Vec<Cause>,
}

struct Cause {
    why: String,
    lines: Vec<u32>,
}

impl Omissions {
    pub(super) fn new(grid: &Grid) -> Self {
        Self {
            all: grid.lines.len(),
            keep: Vec::new(),
            causes: Vec::new(),
        }
    }

    /// Marks the rows for which `marks` holds. `why` follows "left out for".
    pub(super) fn mark(&mut self, grid: &Grid, why: &str, marks: impl IntoIterator<Item = bool>) {
        let mut lines = Vec::new();
        for (row, _) in marks
            .into_iter()
            .enumerate()
            .filter(|(_, is_marked)| *is_marked)
        {
            self.keep.resize(grid.lines.len(), true);
            if self.keep[row] {
                self.keep[row] = false;
                lines.push(grid.lines[row]);
            }
        }
        if let Some(cause) = self.causes.iter_mut().find(|cause| cause.why == why) {
            cause.lines.extend(lines);
            cause.lines.sort_unstable();
        } else if !lines.is_empty() {
            let why = why.into();
            self.causes.push(Cause { why, lines });
        }
    }

    /// Takes the marked rows out of a list that has an item for each row of the grid.
    pub(super) fn thin<T>(&self, items: &mut Vec<T>) {
        if !self.keep.is_empty() {
            retain(items, &self.keep);
        }
    }

    /// Takes the marked rows out of the grid.
    pub(super) fn apply(&mut self, grid: &mut Grid) {
        if !self.keep.is_empty() {
            grid.retain(&std::mem::take(&mut self.keep));
        }
    }

    /// A warning for each cause, or an error if no row is left.
    pub(super) fn remarks(&self, grid: &Grid) -> Result<Vec<Remark>, Fault> {
        let describe = |cause: &Cause| {
            let count = cause.lines.len();
            format!(
                "{count} of {} rows left out for {}: {}",
                self.all,
                cause.why,
                lines(&cause.lines)
            )
        };
        // The latest causes are the user's own choice.
        let mut warnings = self.causes.iter().rev().map(describe);
        if !grid.lines.is_empty() {
            return Ok(warnings.map(Remark::Warning).collect());
        }
        Err(Fault::new(match warnings.next() {
            Some(warning) => format!("no examples: no row is left; {warning}"),
            None => "no examples: there is no data row".into(),
        }))
    }
}
