//! The settings of an audit, and its run.

use std::time::Duration;

use graybox_audit::MOST_COLUMNS;
use graybox_formats::{Fault, Purpose};
use graybox_learn::with_threads;

use super::{Audit, columns};
use crate::{Cancel, Error, Table};

/// Finds the columns of a table that others determine.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Auditor {
    seed: u64,
    jobs: usize,
    timeout: Option<Duration>,
    cancel: Cancel,
}

impl Auditor {
    /// The most columns that it takes, besides those that are [ignored](crate::TableOptions::ignore).
    pub const MOST_COLUMNS: usize = MOST_COLUMNS;

    /// With a thread for each core, and no timeout.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects the random streams.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most threads; 0 is one for each core. The result does not depend on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Ends the search after this long, with the relations found so far.
    pub fn timeout(self, timeout: Duration) -> Self {
        let timeout = Some(timeout);
        Self { timeout, ..self }
    }

    /// Lets `cancel` end the search in the same way.
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        let cancel = cancel.clone();
        Self { cancel, ..self }
    }

    /// The relations among the columns of `table`, each checked on all rows. A cell that does not fit its column counts
    /// as a blank, with a warning.
    ///
    /// # Errors
    /// [`Error::Read`] if no table can be made out, or it has more than [`Self::MOST_COLUMNS`]; [`Error::Timeout`] and
    /// [`Error::Cancelled`] while it is read.
    pub fn audit(&self, table: &Table) -> Result<Audit, Error> {
        self.audit_with(table, |_, _| {})
    }

    /// [`Self::audit`], telling `progress` on this thread how many steps are done, and of how many.
    ///
    /// # Errors
    /// As [`Self::audit`].
    pub fn audit_with(
        &self,
        table: &Table,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Audit, Error> {
        let budget = self
            .cancel
            .0
            .limited_to(self.timeout.unwrap_or(Duration::MAX));
        ensure_narrow(table)?;
        let mut frame = table.frame_on(self.jobs, Purpose::Audit, &budget)?;
        frame.schema.measure(&frame.points);
        let mut relay = |(done, all)| progress(done, all);
        let found = with_threads(self.jobs, &budget, &mut relay, |budget, progress| {
            let mut report = |done, all| progress((done, all));
            graybox_audit::audit(columns(&frame), self.seed, budget, &mut report)
        });
        let was_cut_short = budget.is_spent();
        Ok(Audit {
            was_cut_short,
            ..Audit::new(table, &frame, &found)?
        })
    }
}

/// It reads no more than the header.
fn ensure_narrow(table: &Table) -> Result<(), Error> {
    let names = table.names()?;
    let lists = table.options.inner.ignore.iter();
    let ignored = lists.map(|list| {
        if names.contains(list) {
            1
        } else {
            list.split(',').count()
        }
    });
    let count = names.len().saturating_sub(ignored.sum());
    if count <= MOST_COLUMNS {
        return Ok(());
    }
    Err(Error::of_fault(Fault::new(format!(
        "the table has {count} columns, but an audit takes at most {MOST_COLUMNS}; choose some of them"
    ))))
}
