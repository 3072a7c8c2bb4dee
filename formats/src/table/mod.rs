//! Tables as people save them. One pass surveys the columns and a second reads the values, so no cell is kept.

mod cell;
mod columns;
mod date;
mod header;
mod kind;
mod label;
mod layout;
mod load;
mod number;
mod options;
mod outcome;
mod plain;
mod predict;
mod saved;
mod scan;
mod separator;
mod survey;

pub use graybox_core::DecimalMark;
pub use graybox_core::calendar::{DateOrder, DateStyle};
use graybox_core::{Budget, Column, Outcomes, Points, Rule, Schema};

use self::columns::{Columns, names_an_identifier};
use self::kind::Conventions;
use self::label::Classes;
use self::layout::Layout;
use self::load::Plan;
pub use self::options::{Missing, OutcomeKind, TableOptions};
use self::outcome::Evidence;
pub use self::plain::{Table, read_table};
pub use self::predict::predict;
#[cfg(feature = "containers")]
pub(crate) use self::predict::write_cell;
use self::survey::Survey;
use crate::error::{Pace, quoted};
use crate::{Declared, Fault, ReadError, Shape};

/// Something that the user should know about how a file was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// A choice that was made for them.
    Note(String),
    /// Data was left out, or looks mistyped.
    Warning(String),
}

/// What a table is read for. A rule says which columns it needs, and what they must hold.
#[derive(Clone, Copy, Debug)]
pub enum Purpose<'a> {
    /// To learn a rule for its outcomes.
    Learn,
    /// To compare its outcomes with a rule's.
    Check(&'a Rule),
    /// To apply a rule. Every row stays, and outcomes are not read.
    Predict(&'a Rule),
}

impl<'a> Purpose<'a> {
    fn rule(self) -> Option<&'a Rule> {
        match self {
            Self::Learn => None,
            Self::Check(rule) | Self::Predict(rule) => Some(rule),
        }
    }
}

/// The values of a table.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The outcome's name and the input columns; for a rule, those are in the order of its own.
    pub schema: Schema,
    /// A column for each input.
    pub points: Points,
    /// For [`Purpose::Predict`], none.
    pub outcomes: Outcomes,
    /// The same as classes, where they were taken for quantities but are few enough to be codes.
    pub as_classes: Option<Outcomes>,
    /// One for each row, all positive; empty if no column gives them.
    pub weights: Vec<f32>,
    /// The line of each row.
    pub lines: Vec<u32>,
    /// The inputs whose values go up by one from row to row. They may be identifiers, or not.
    pub counters: Vec<usize>,
    /// What to say if no good rule is found: another column looks more like the outcome.
    pub doubt: Option<String>,
    /// For the user.
    pub remarks: Vec<Remark>,
}

/// Reads the table of a [`Sheet`](crate::Sheet).
pub fn read_frame(
    (text, shape): (&str, &Shape),
    options: &TableOptions,
    purpose: Purpose<'_>,
    budget: &Budget,
) -> Result<Frame, ReadError> {
    let (mut remarks, mut pace) = (Vec::new(), Pace::new(budget));
    let layout = Layout::find((text, shape), options, purpose, &mut remarks)?;
    let columns = Columns::new(&layout.names, |column| layout.blank[column]);
    let label = match (
        &options.label,
        purpose.rule().and_then(|rule| saved::label(rule, &columns)),
        purpose,
    ) {
        (Some(name), ..) => Some(columns.resolve(name)?),
        (None, None, Purpose::Learn | Purpose::Check(_)) => {
            let weight = options
                .weight
                .as_deref()
                .map(|name| columns.resolve(name))
                .transpose()?;
            Some(
                columns
                    .present
                    .iter()
                    .map(|(column, _)| *column)
                    .rfind(|&column| Some(column) != weight)
                    .unwrap_or(0),
            )
        }
        (None, named, _) => named,
    };
    let outcome = label.filter(|_| !matches!(purpose, Purpose::Predict(_)));

    let mut surveys: Vec<Survey> = layout.declared().map(Survey::new).collect();
    for (survey, name) in surveys.iter_mut().zip(&layout.names) {
        survey.counts_numbers = names_an_identifier(name);
    }
    // Data frames save their index first, without a name.
    surveys[0].counts_numbers |=
        layout.names[0].is_empty() && label.is_some_and(|at| !layout.names[at].is_empty());
    let mut classes = Classes::new(
        outcome.and_then(|column| layout.declared().nth(column)) == Some(Declared::Verbatim),
    );
    layout.rows(&mut pace, |line, cells| {
        if outcome.is_none_or(|outcome| classes.observe(line, &cells[outcome])) {
            surveys
                .iter_mut()
                .zip(cells)
                .for_each(|(survey, cell)| survey.observe(line, cell));
        }
        Ok(())
    })?;

    let conventions = Conventions::of(&surveys, &layout, options);
    let evidence = Evidence {
        columns: &columns,
        surveys: &surveys,
        conventions: &conventions,
        options,
    };
    let outcome = outcome
        .map(|column| evidence.outcome(column, classes, purpose.rule(), &mut remarks))
        .transpose()?;
    let weight = evidence.weight(label, &mut remarks)?;
    let taken: Vec<usize> = label
        .into_iter()
        .chain(weight.map(|(column, _)| column))
        .collect();
    let feeds = match purpose.rule() {
        Some(rule) => saved::feeds(rule, &evidence, &taken, &mut remarks)?,
        None => columns.feeds(&taken, &surveys, &conventions, options, &mut remarks)?,
    };
    let counts = |survey: &Survey| !survey.jumps && survey.cells > 2;
    let counters = (0..feeds.len())
        .filter(|&arg| counts(&surveys[feeds[arg].column]))
        .collect();
    drop(surveys);

    let drops = options.missing == Missing::Drop && outcome.is_some();
    let mut frame = Plan {
        feeds,
        outcome,
        weight,
        drops,
    }
    .load(&layout, &mut pace, remarks)?;
    frame.counters = counters;
    let inputs = frame.schema.inputs.iter().zip(frame.points.columns());
    let categories = inputs.filter_map(|(input, column)| match column {
        Column::Text { names, .. } => Some((&input.name, names)),
        _ => None,
    });
    let classes = if let Outcomes::Classes { names, .. } = &frame.outcomes {
        Some((&frame.schema.name, names))
    } else {
        None
    };
    frame
        .remarks
        .extend(categories.chain(classes).filter_map(|(name, values)| {
            let (first, second) = cell::near_duplicates(values)?;
            let (name, first, second) = (quoted(name), quoted(first), quoted(second));
            Some(Remark::Warning(format!(
                "column {name} spells {first} also as {second}; they count as different values"
            )))
        }));
    Ok(frame)
}

/// The names of a table's columns, as options and rules call them.
pub fn column_names(sheet: (&str, &Shape), options: &TableOptions) -> Result<Vec<String>, Fault> {
    let layout = Layout::find(sheet, options, Purpose::Learn, &mut Vec::new())?;
    Ok(Columns::new(&layout.names, |column| layout.blank[column])
        .present
        .into_iter()
        .map(|(_, name)| name)
        .collect())
}

/// The line of each data row, and its cells under [`column_names`].
pub fn rows(
    sheet: (&str, &Shape),
    options: &TableOptions,
    budget: &Budget,
) -> Result<Vec<(u32, Vec<String>)>, ReadError> {
    let layout = Layout::find(sheet, options, Purpose::Learn, &mut Vec::new())?;
    let (columns, mut rows) = (
        Columns::new(&layout.names, |column| layout.blank[column]),
        Vec::new(),
    );
    layout.rows(&mut Pace::new(budget), |line, cells| {
        rows.push((
            line,
            columns
                .present
                .iter()
                .map(|(column, _)| cells[*column].to_string())
                .collect(),
        ));
        Ok(())
    })?;
    Ok(rows)
}
