//! One message for all the bad cells of a table.

use super::reading::{Misfit, Reading};
use super::tuning::LISTED;
use crate::error::quoted;
use crate::{Fault, GridColumn, Remedy};

/// The cells of one column, with what messages need to point at them.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) name: &'a str,
    pub(super) cells: &'a GridColumn,
    /// One for each cell.
    pub(super) lines: &'a [u32],
}

impl Source<'_> {
    /// "`cell` in column `name`", and then the complaint.
    pub(super) fn fault(&self, row: usize, complaint: &str) -> Fault {
        let cell = quoted(&self.cells.cell(row).spelling());
        let cause = format!("{cell} in column {} {complaint}", quoted(self.name));
        Fault::at(self.lines[row], cause)
    }

    /// The fault of a formula whose value was not stored.
    pub(super) fn uncalculated(&self, row: usize) -> Fault {
        self.fault(row, "has no stored value").help(UNCALCULATED)
    }

    /// The faults of the cells that `reading` has refused. `remedies` are for those that have none of their own.
    pub(super) fn misfits(
        &self,
        reading: &Reading,
        rows: &[(usize, Misfit)],
        remedies: &[Remedy],
    ) -> Misfits {
        let fault = |&(row, misfit): &(usize, Misfit)| {
            let fault = self.fault(row, &reading.complaint(misfit));
            match misfit {
                Misfit::Formula => fault.help(UNCALCULATED),
                Misfit::Unit => {
                    fault.help("write the column in one unit: that of the rule, if there is one")
                }
                _ => fault.advising(remedies.to_vec()),
            }
        };
        Misfits {
            listed: rows.iter().take(LISTED).map(fault).collect(),
            count: rows.len(),
        }
    }
}

/// The remedy for formulas without values.
const UNCALCULATED: &str =
    "the workbook's formulas were never calculated: open it in a spreadsheet, and save it";

/// Faults of cells: the first few, and how many there are.
#[derive(Clone, Debug, Default)]
pub(super) struct Misfits {
    listed: Vec<Fault>,
    count: usize,
}

impl From<Fault> for Misfits {
    fn from(fault: Fault) -> Self {
        Self {
            listed: vec![fault],
            count: 1,
        }
    }
}

impl Misfits {
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(super) fn add(&mut self, other: Self) {
        self.count += other.count;
        self.listed.extend(other.listed);
        self.listed.sort_by_key(|fault| fault.line);
        self.listed.truncate(LISTED);
    }

    /// An error at the first cell that names the others too, if there is any.
    pub(super) fn ensure_none(self) -> Result<(), Fault> {
        let unlisted = self.count - self.listed.len();
        let mut listed = self.listed.into_iter();
        let Some(mut fault) = listed.next() else {
            return Ok(());
        };
        for other in listed {
            fault.cause += &format!("; {other}");
        }
        if unlisted > 0 {
            fault.cause += &format!("; and {unlisted} more cells do not fit");
        }
        Err(fault)
    }
}
