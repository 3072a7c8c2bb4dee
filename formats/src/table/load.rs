//! From the cells of a table to its [`Frame`].

use graybox_core::{Budget, Kind, Outcomes, Points, Schema};

use super::columns::Columns;
use super::frame::{self, Frame, identifier_note};
use super::infer::Conventions;
use super::inputs::{Feed, Role};
use super::label;
use super::layout::Layout;
use super::omissions::Omissions;
use super::outcome::OutcomeColumn;
use super::reading::{Misfit, Parsed};
use super::recorded::Needs;
use super::survey::Survey;
use super::words::is_error;
use super::{Missing, Purpose, Remark, TableOptions};
use crate::error::quoted;
use crate::{Fault, Grid, ReadError, Remedy, Shape, parallel};

const NO_LABEL: &str = "lack of a label";

/// All that is known of a table before its values are read.
pub(super) struct Evidence<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) columns: &'a Columns,
    pub(super) grid: &'a Grid,
    pub(super) surveys: Vec<Survey>,
    pub(super) conventions: Conventions<'a>,
    pub(super) options: &'a TableOptions,
}

/// Where each value comes from.
struct Plan {
    /// For each input; none for one that a rule does not use.
    feeds: Vec<Option<Feed>>,
    outcome: Option<OutcomeColumn>,
    /// One for each row, or none.
    weights: Vec<f32>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        layout: &'a Layout<'a>,
        columns: &'a Columns,
        grid: &'a Grid,
        options: &'a TableOptions,
    ) -> Self {
        let surveys = parallel::map(&grid.columns, Survey::of);
        Self {
            layout,
            columns,
            grid,
            conventions: Conventions::of(&surveys, layout.separator(), options),
            surveys,
            options,
        }
    }

    /// Of the `label`, only the name counts unless it `has_outcomes`.
    fn plan(
        &self,
        label: Option<usize>,
        has_outcomes: bool,
        needs: Option<&Needs<'_>>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Plan, Fault> {
        let outcome = match label.filter(|_| has_outcomes) {
            Some(column) => Some(self.outcome(column, needs, remarks)?),
            None => None,
        };
        let weight = weight_column(self.columns, self.options)?;
        if let Some(column) = weight.filter(|_| weight == label) {
            let name = quoted(self.columns.name(column));
            return Err(Fault::new(format!(
                "column {name} is the label, so it cannot give the weights"
            )));
        }
        let taken: Vec<usize> = label.into_iter().chain(weight).collect();
        let feeds = match needs {
            Some(needs) => needs.feeds(self, &taken, remarks)?,
            None => self.feeds(&taken, remarks)?.into_iter().map(Some).collect(),
        };
        let weights = weight.map_or(Ok(Vec::new()), |column| self.weights(column))?;
        Ok(Plan {
            feeds,
            outcome,
            weights,
        })
    }

    fn weights(&self, column: usize) -> Result<Vec<f32>, Fault> {
        let source = self.columns.source(column, self.grid);
        let inference = self.conventions.number(&self.surveys[column], source, None);
        if let Some(doubt) = inference.doubt {
            return Err(doubt);
        }
        let weight = |(parsed, &line): (Parsed, &u32)| {
            let weight = parsed.number().map(|weight| weight.to_f64() as f32);
            let usable = weight.filter(|weight| (0.0..1e30).contains(weight));
            usable.ok_or_else(|| Fault::at(line, "a weight must be a number from 0 to 1e30"))
        };
        let parsed = source.cells.map(|cell| inference.reading.read(cell));
        parsed.zip(source.lines).map(weight).collect()
    }
}

fn weight_column(columns: &Columns, options: &TableOptions) -> Result<Option<usize>, Fault> {
    let name = options.weight.as_deref();
    name.map(|name| columns.resolve(name)).transpose()
}

/// The column of outcomes: the one that is named, or the rule's. If outcomes are needed, it is otherwise the last.
pub(super) fn label_column(
    columns: &Columns,
    options: &TableOptions,
    needs: Option<&Needs<'_>>,
    is_needed: bool,
) -> Result<Option<usize>, Fault> {
    if let Some(name) = &options.label {
        return columns.resolve(name).map(Some);
    }
    let named = needs.and_then(|needs| needs.label(columns));
    if named.is_some() || !is_needed {
        return Ok(named);
    }
    let weight = weight_column(columns, options)?;
    let last = columns
        .present
        .iter()
        .rfind(|one| Some(one.column) != weight);
    let last = last.map_or(0, |last| last.column);
    if let Some(needs) = needs {
        needs.ensure_outcomes(columns, last)?;
    }
    Ok(Some(last))
}

/// Reads the table of a [`Sheet`](crate::Sheet).
pub fn read_frame(
    sheet: (&str, &Shape),
    options: &TableOptions,
    purpose: Purpose<'_>,
    budget: &Budget,
) -> Result<Frame, ReadError> {
    let mut remarks = Vec::new();
    let layout = Layout::find(sheet, options, purpose, &mut remarks)?;
    let columns = Columns::new(&layout);
    let needs = purpose.rule().map(Needs::of);
    let has_outcomes = !matches!(purpose, Purpose::Predict(_) | Purpose::Audit);
    let label = label_column(&columns, options, needs.as_ref(), has_outcomes)?;
    let mut grid = layout.grid(budget, &mut remarks)?;

    // A row without its label may be a footnote, so it has no say in what the columns hold.
    let mut omissions = Omissions::new(&grid);
    if let Some(cells) = label
        .filter(|_| has_outcomes)
        .map(|label| &grid.columns[label])
    {
        let known = needs.as_ref().map_or(&[][..], |needs| &needs.texts);
        omissions.mark(
            &grid,
            NO_LABEL,
            cells.map(|cell| label::is_missing(cell, known)),
        );
        if needs.is_none() {
            omissions.mark(
                &grid,
                "an error in place of the outcome",
                cells.map(is_error),
            );
        }
        omissions.apply(&mut grid);
    }
    let evidence = Evidence::new(&layout, &columns, &grid, options);
    let mut plan = evidence.plan(label, has_outcomes, needs.as_ref(), &mut remarks)?;
    if budget.is_spent() {
        return Err(ReadError::Stopped);
    }

    let emptied = plan.omit(
        &mut grid,
        &mut omissions,
        has_outcomes && options.missing == Missing::Drop,
    );
    remarks.extend(omissions.remarks(&grid)?);
    remarks.extend(emptied);
    Ok(plan.load(grid, needs.as_ref(), remarks)?)
}

impl Plan {
    /// Takes away the rows that lack an outcome, weigh nothing or, if it `drops` those, have blanks. It warns of each
    /// class that has no row left.
    fn omit(&mut self, grid: &mut Grid, omissions: &mut Omissions, drops: bool) -> Vec<Remark> {
        if let Some(outcome) = &self.outcome
            && let Some(reading) = &outcome.reading
        {
            let gaps = grid.columns[outcome.column].map(|cell| reading.read(cell) == Parsed::Blank);
            omissions.mark(grid, NO_LABEL, gaps);
        }
        omissions.mark(
            grid,
            "a weight of 0",
            self.weights.iter().map(|&weight| weight == 0.0),
        );
        let feeds = self.feeds.iter().flatten();
        for feed in feeds.filter(|feed| drops && feed.role == Role::Used) {
            let why = format!("lack of a value in column {}", quoted(&feed.name));
            let is_gap = |cell| {
                matches!(
                    feed.inference.reading.read(cell),
                    Parsed::Blank | Parsed::Bad(Misfit::Error)
                )
            };
            omissions.mark(grid, &why, grid.columns[feed.column].map(is_gap));
        }
        omissions.thin(&mut self.weights);
        let emptied = self.outcome.as_mut().map(|outcome| outcome.thin(omissions));
        omissions.apply(grid);

        let warning = |class: String| {
            let cause = format!("that leaves no row of class {}", quoted(&class));
            Remark::Warning(cause).advising(drops.then_some(Remedy::KeepBlanks))
        };
        emptied.into_iter().flatten().map(warning).collect()
    }

    fn load(
        self,
        grid: Grid,
        needs: Option<&Needs<'_>>,
        remarks: Vec<Remark>,
    ) -> Result<Frame, Fault> {
        let mut frame = Frame {
            schema: Schema {
                name: String::new(),
                outcome: None,
                inputs: Vec::new(),
            },
            points: Points::new(&[]),
            outcomes: Outcomes::Numbers(Vec::new()),
            as_classes: None,
            as_numbers: None,
            within: None,
            spoiled: Vec::new(),
            weights: self.weights,
            lines: Vec::new(),
            counters: Vec::new(),
            codes: Vec::new(),
            doubt: None,
            remarks,
            misfits: Vec::new(),
        };
        let mut denoised = 0;
        if let Some(outcome) = self.outcome {
            denoised += outcome.load(&grid, &mut frame)?;
        }
        if let Some(needs) = needs {
            let feeds: Vec<Option<&Feed>> = self.feeds.iter().map(Option::as_ref).collect();
            let values = needs.load(&feeds, &grid);
            frame.remarks.extend(values.findings.remarks(needs.rule)?);
            frame.schema.inputs = values.inputs;
            frame.points = values.points;
            frame.lines = grid.lines;
        } else {
            let feeds: Vec<Feed> = self.feeds.into_iter().flatten().collect();
            denoised += load_inputs(&feeds, grid, &mut frame);
            frame.remarks.extend(frame.misspellings());
        }
        if denoised > 0 {
            let note = format!(
                "{denoised} numbers end in the noise of floating point, and are read without it"
            );
            frame.remarks.push(Remark::Note(note));
        }
        Ok(frame)
    }
}

/// Gives `frame` the inputs to learn from, and says how many numbers lost noise. Each column's cells are freed as soon
/// as it has its values.
fn load_inputs(feeds: &[Feed], mut grid: Grid, frame: &mut Frame) -> usize {
    let cells = feeds
        .iter()
        .map(|feed| (feed, std::mem::take(&mut grid.columns[feed.column])));
    let cells = Vec::from_iter(cells);
    grid.columns.clear();
    let all = parallel::map(cells, |(feed, cells)| feed.load(&cells, &grid.lines));
    let mut columns = Vec::new();
    let mut denoised = 0;
    for (at, (feed, fed)) in feeds.iter().zip(all).enumerate() {
        if feed.role == Role::Identifier && fed.input.kind == Kind::Text {
            frame.codes.push(at);
        } else if feed.role == Role::Identifier {
            frame.remarks.push(identifier_note(&feed.name));
        }
        denoised += fed.loaded.denoised;
        frame.schema.inputs.push(fed.input);
        frame.misfits.push(fed.misfits);
        columns.push((fed.loaded.column, fed.loaded.blanks));
    }
    frame.points = Points::from_columns(grid.lines.len(), columns);
    frame.lines = grid.lines;
    frame.counters = frame::counters(&frame.points);
    frame
        .counters
        .retain(|&input| matches!(frame.schema.inputs[input].kind, Kind::Int));
    denoised
}
