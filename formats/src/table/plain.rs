//! A table as plain examples of one predicate, which have no room for blanks, times of day or other outcomes.

use graybox_core::{Budget, Examples, Kind, Outcomes};

use super::{DateStyle, Missing, OutcomeKind, Purpose, Remark, TableOptions, read_frame};
use crate::{Fault, ReadError, Shape};

/// A table as a learning problem.
#[derive(Clone, Debug)]
pub struct Table {
    /// One predicate, and an example for each complete row, with its line number.
    pub examples: Examples,
    /// For each parameter, how its dates are written.
    pub dates: Vec<Option<DateStyle>>,
    /// For the user.
    pub remarks: Vec<Remark>,
}

/// Reads delimited text whose outcomes are yes or no.
pub fn read_table(text: &str, options: &TableOptions, budget: &Budget) -> Result<Table, ReadError> {
    let outcome = Some(OutcomeKind::Truth);
    let options = TableOptions {
        outcome,
        missing: Missing::Drop,
        clocks_are_text: true,
        ..options.clone()
    };
    let frame = read_frame((text, &Shape::Delimited), &options, Purpose::Learn, budget)?;
    let mut remarks = frame.conclude(None)?;
    remarks.splice(..0, frame.remarks);
    let mut examples = Examples::default();
    examples.add_predicate(frame.schema.head());
    if let Outcomes::Truths(truths) = &frame.outcomes {
        for (row, (&truth, &line)) in truths.iter().zip(&frame.lines).enumerate() {
            let added = examples.add_point(0, &frame.points.row(row), truth, line);
            added.map_err(|error| Fault::at(line, error.to_string()))?;
        }
    }
    let dates = frame.schema.inputs.iter().map(|input| {
        if let Kind::Date(style) = input.kind {
            Some(style)
        } else {
            None
        }
    });
    Ok(Table {
        examples,
        dates: dates.collect(),
        remarks,
    })
}
