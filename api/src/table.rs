//! Tables: from a file's bytes, or from columns in memory.

use std::fmt::{Display, Write};

use graybox_core::Budget;
use graybox_formats::{
    self as formats, Cell, Form, Frame, Grid, GridColumn, Purpose, ReadError, Shape, Sheet,
};
use graybox_learn::with_threads;

use crate::{Cancel, Error, Message, TableOptions};

/// One named column of a table in memory. `None` is a blank.
#[derive(Clone, Debug)]
pub struct Column(GridColumn);

impl Column {
    /// `cell` makes a cell of each value, and may borrow room for its spelling.
    fn of<T>(
        name: impl Into<String>,
        values: impl IntoIterator<Item = T>,
        cell: impl for<'a> Fn(&'a T, &'a mut String) -> Cell<'a>,
    ) -> Self {
        let mut column = GridColumn::new(name);
        let mut room = String::new();
        for value in values {
            room.clear();
            column.push(cell(&value, &mut room));
        }
        Self(column)
    }

    /// Integers, with or without `Some` around them.
    pub fn integers(
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Option<i64>>>,
    ) -> Self {
        let values = values.into_iter().map(Into::into);
        Self::of(name, values, |value, room| match *value {
            Some(integer) => Cell::integer(integer).unwrap_or_else(|| number(integer, room)),
            None => Cell::Blank,
        })
    }

    /// Floats, each as the short decimal that it stands for: `0.1 + 0.2` is 0.3. NaN and the infinities are blanks.
    pub fn floats(
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Self {
        let values = values.into_iter().map(Into::into);
        Self::of(name, values, |value, room| match *value {
            Some(float) if float.is_finite() => number(float, room),
            _ => Cell::Blank,
        })
    }

    /// Truth values, with or without `Some` around them.
    pub fn booleans(
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Option<bool>>>,
    ) -> Self {
        let values = values.into_iter().map(Into::into);
        Self::of(name, values, |value, _| {
            value.map_or(Cell::Blank, Cell::Truth)
        })
    }

    /// Categories, whatever they look like. A blank is the empty text. As outcomes, each spelling is a class.
    pub fn text(
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self::of(name, values, |value, _| {
            Cell::Spelled(Form::Text, value.as_ref())
        })
    }

    /// Cells as a file would hold them, whose kind is detected. This is the way to give dates and times, such as
    /// `2024-01-31`, `2024-01-31 09:30:00` or `18:30`, and numbers of any length. A blank is the empty text.
    pub fn cells(
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self::of(name, values, |value, _| Cell::written(value.as_ref()))
    }
}

fn number(value: impl Display, room: &mut String) -> Cell<'_> {
    // Writing to a string cannot fail.
    let _ = write!(room, "{value}");
    Cell::number(room)
}

/// Cells under named columns, and the [`TableOptions`] that say what they mean.
///
/// Cells become values only when the table is used, since a [`Rule`](crate::Rule) has a say in how. So faults in
/// them are errors of that use. Rows go by their *line*: in a file its line or its row of the sheet, and in memory its
/// position, all counted from 1.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) sheet: Sheet,
    pub(crate) options: TableOptions,
    pub(crate) budget: Budget,
}

impl Table {
    /// Takes a file by its content: delimited text in any usual encoding and, with the feature `containers`, `.xlsx`,
    /// gzip, JSON, JSON Lines and ARFF.
    ///
    /// # Errors
    /// [`Error::Read`] if it cannot be unpacked or decoded, or is larger than 1 GiB.
    pub fn read(bytes: impl Into<Vec<u8>>, options: TableOptions) -> Result<Self, Error> {
        let sheet = Sheet::open(
            bytes.into(),
            options.encoding.as_deref(),
            options.sheet.as_deref(),
        )
        .map_err(Error::of_fault)?;
        Ok(Self {
            sheet,
            options,
            budget: Budget::default(),
        })
    }

    /// Takes columns in memory.
    ///
    /// # Errors
    /// [`Error::Invalid`] if their lengths differ, or they are too many or too long.
    pub fn from_columns(
        columns: impl IntoIterator<Item = Column>,
        options: TableOptions,
    ) -> Result<Self, Error> {
        let columns: Vec<GridColumn> = columns.into_iter().map(|column| column.0).collect();
        let rows = columns.first().map_or(0, GridColumn::rows);
        if let Some(other) = columns.iter().find(|column| column.rows() != rows) {
            return Err(Error::invalid(format_args!(
                "column `{}` has {} rows, not {rows}",
                other.name,
                other.rows()
            )));
        } else if columns.len() > formats::limits::COLUMNS {
            return Err(Error::invalid(format_args!(
                "more than {} columns",
                formats::limits::COLUMNS
            )));
        }
        let lines =
            (1..=u32::try_from(rows).map_err(|_| Error::invalid("too many rows"))?).collect();
        let sheet = Sheet {
            shape: Shape::Records(Grid { columns, lines }),
            ..Sheet::default()
        };
        Ok(Self {
            sheet,
            options,
            budget: Budget::default(),
        })
    }

    /// The same cells under other options. The encoding and the sheet are settled already.
    #[must_use]
    pub fn with_options(self, options: TableOptions) -> Self {
        Self { options, ..self }
    }

    /// Lets `cancel` stop a rule's reading of the cells. A [`Learner`](crate::Learner) has its own switch.
    #[must_use]
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self {
            budget: cancel.0.clone(),
            ..self
        }
    }

    /// The names of its columns, as options and rules call them.
    ///
    /// # Errors
    /// [`Error::Read`] if no table can be made out.
    pub fn names(&self) -> Result<Vec<String>, Error> {
        formats::column_names(self.cells(), &self.options.inner).map_err(Error::of_fault)
    }

    /// The line of each data row, and its cells under [`Self::names`].
    ///
    /// # Errors
    /// [`Error::Read`] if no table can be made out or a row does not fit it; [`Error::Cancelled`].
    pub fn rows(&self) -> Result<Vec<(u32, Vec<String>)>, Error> {
        formats::rows(self.cells(), &self.options.inner, &self.budget)
            .map_err(|error| Error::of_reading(error, &self.budget))
    }

    /// The text of some lines, as (line, text), ascending. A table in memory has none.
    pub fn lines(&self, lines: &[u32]) -> Vec<(u32, &str)> {
        let wanted: std::collections::BTreeSet<u32> = lines.iter().copied().collect();
        (1..)
            .zip(self.sheet.text.lines())
            .filter(|(line, _)| wanted.contains(line))
            .collect()
    }

    pub(crate) fn cells(&self) -> (&str, &Shape) {
        (&self.sheet.text, &self.sheet.shape)
    }

    pub(crate) fn frame(&self, purpose: Purpose<'_>, budget: &Budget) -> Result<Frame, Error> {
        self.frame_on(self.options.jobs.unwrap_or(1), purpose, budget)
    }

    /// The same, on `jobs` threads.
    pub(crate) fn frame_on(
        &self,
        jobs: usize,
        purpose: Purpose<'_>,
        budget: &Budget,
    ) -> Result<Frame, Error> {
        self.read_on(jobs, budget, |budget| {
            formats::read_frame(self.cells(), &self.options.inner, purpose, budget)
        })
    }

    /// Runs a reader of its cells. Threads only pay for a large table.
    pub(crate) fn read_on<T: Send>(
        &self,
        jobs: usize,
        budget: &Budget,
        read: impl Fn(&Budget) -> Result<T, ReadError> + Sync,
    ) -> Result<T, Error> {
        let jobs = if self.sheet.is_large() { jobs } else { 1 };
        with_threads(jobs, budget, &mut |()| {}, |budget, _| read(budget))
            .map_err(|error| Error::of_reading(error, budget))
    }

    /// What was noted while opening the file, and then `more`.
    pub(crate) fn messages(&self, more: impl IntoIterator<Item = formats::Remark>) -> Vec<Message> {
        let guess = self
            .sheet
            .guessed
            .then(|| Message::note("not UTF-8, so it is read as windows-1252"));
        let remarks = self.sheet.remarks.iter().cloned().chain(more);
        guess.into_iter().chain(remarks.map(Message)).collect()
    }
}
