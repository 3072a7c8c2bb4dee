//! The second pass: cells to values.

use graybox_core::{Column, Decimal, Int, Outcomes, Points, Rounding, Schema, Sort, Value};

use super::columns::Feed;
use super::kind::Kind;
use super::layout::Layout;
use super::outcome::Outcome;
use super::{Frame, Remark};
use crate::error::{Pace, lines, quoted};
use crate::{Fault, ReadError};

/// Where each value comes from.
pub(super) struct Plan {
    pub(super) feeds: Vec<Feed>,
    pub(super) outcome: Option<Outcome>,
    /// The column of weights, and how it is written.
    pub(super) weight: Option<(usize, Kind)>,
    /// Whether rows with blanks are left out.
    pub(super) drops: bool,
}

/// The rows that are kept, and what is known of the others.
#[derive(Default)]
struct Rows {
    columns: Vec<(Column, Vec<bool>)>,
    codes: Vec<u32>,
    numbers: Vec<Option<Decimal>>,
    weights: Vec<f32>,
    lines: Vec<u32>,
    /// The lines left out for a blank in each feed, for a blank outcome, and for a weight of 0.
    dropped: Vec<Vec<u32>>,
    /// The classes of those, with repeats.
    dropped_codes: Vec<u32>,
    /// How many outcomes lost the noise of floating point.
    denoised: usize,
}

/// `12.3` for `12.300000000000001`, which is what a program that computes in doubles writes for it.
fn denoised(number: &Decimal) -> Option<Decimal> {
    const NOISY: i64 = 10i64.pow(14);
    if number.scale() < 3 || number.abs().mantissa() < &Int::from(NOISY) {
        return None;
    }
    let excess = number.abs().mantissa().to_string().len() as u32 - 13;
    let unit = Decimal::new(Int::from(10).pow(excess as usize), number.scale());
    let rounded = &unit * &Rounding::Nearest.divide(number, &unit).into();
    (rounded.scale() + excess + 2 <= number.scale()).then_some(rounded)
}

impl Plan {
    pub(super) fn load(
        self,
        layout: &Layout<'_>,
        pace: &mut Pace<'_>,
        mut remarks: Vec<Remark>,
    ) -> Result<Frame, ReadError> {
        let columns = self
            .feeds
            .iter()
            .map(|feed| (Column::new(&feed.input.param()), Vec::new()))
            .collect();
        let mut rows = Rows {
            columns,
            dropped: vec![Vec::new(); self.feeds.len() + 2],
            ..Rows::default()
        };
        let mut values = vec![(Value::Bool(false), false); self.feeds.len()];
        layout.rows(pace, |line, cells| {
            self.add(&mut rows, &mut values, line, cells)
        })?;

        let warnings = self.warnings(&rows);
        if rows.lines.is_empty() {
            let cause = warnings
                .first()
                .map_or("there is no data row".into(), |first| {
                    format!("no row is left; {first}")
                });
            return Err(Fault::new(format!("no examples: {cause}")).into());
        }
        remarks.extend(warnings.into_iter().map(Remark::Warning));
        if rows.denoised > 0 {
            remarks.push(Remark::Note(format!(
                "{} outcomes end in the noise of floating point, and are read without it",
                rows.denoised
            )));
        }
        let count = rows.lines.len();
        rows.columns
            .iter_mut()
            .filter(|(_, blanks)| !blanks.is_empty())
            .for_each(|(_, blanks)| blanks.resize(count, false));
        let (name, number, labels, doubt) = match self.outcome {
            Some(Outcome {
                name,
                number,
                labels,
                doubt,
                ..
            }) => (name, number, labels, doubt),
            None => Default::default(),
        };
        let labelled = labels.map(|labels| labels.outcomes(rows.codes));
        let (outcomes, as_classes) = match (number, labelled) {
            (None, Some(labelled)) => (labelled, None),
            (_, labelled) => (Outcomes::Numbers(rows.numbers), labelled),
        };
        let inputs = self.feeds.into_iter().map(|feed| feed.input).collect();
        Ok(Frame {
            schema: Schema {
                name,
                outcome: None,
                inputs,
                derived: Vec::new(),
            },
            points: Points::from_columns(count, rows.columns),
            outcomes,
            as_classes,
            weights: rows.weights,
            lines: rows.lines,
            counters: Vec::new(),
            doubt,
            remarks,
        })
    }

    /// `values` is room for (value, whether it is known) of each feed.
    fn add(
        &self,
        rows: &mut Rows,
        values: &mut [(Value, bool)],
        line: u32,
        cells: &[impl AsRef<str>],
    ) -> Result<(), Fault> {
        let number = |column: usize, kind: Kind, what: &str| {
            let mut value = Value::Bool(false);
            kind.read(cells[column].as_ref(), &mut value)
                .map_err(|cause| Fault::at(line, format!("as {what}, {cause}")))?;
            Ok::<_, Fault>(if let Value::Number(number) = value {
                Some(number)
            } else {
                None
            })
        };
        let (mut code, mut amount) = (None, None);
        if let Some(outcome) = &self.outcome {
            code = outcome
                .labels
                .as_ref()
                .and_then(|labels| labels.code(cells[outcome.column].as_ref()));
            amount = outcome
                .number
                .map(|kind| number(outcome.column, kind, "an outcome"))
                .transpose()?
                .flatten();
            if if outcome.number.is_some() {
                amount.is_none()
            } else {
                code.is_none()
            } {
                rows.dropped[self.feeds.len()].push(line);
                return Ok(());
            }
        }
        let weight = self.weight.map(|(column, kind)| {
            let weight = number(column, kind, "a weight")?.map(|weight| weight.to_f64() as f32);
            weight
                .filter(|weight| (0.0..1e30).contains(weight))
                .ok_or_else(|| Fault::at(line, "a weight must be a number from 0 to 1e30"))
        });
        let weight = weight.transpose()?;
        let mut cause = (weight == Some(0.0)).then_some(self.feeds.len() + 1);
        for (arg, (feed, (value, is_known))) in self.feeds.iter().zip(&mut *values).enumerate() {
            let fault = |cause| {
                Fault::at(
                    line,
                    format!("in column {}, {cause}", quoted(&feed.input.name)),
                )
            };
            *is_known = feed.input.ignored
                || feed
                    .kind
                    .read(cells[feed.column].as_ref(), value)
                    .map_err(fault)?;
            cause = cause.or((self.drops && !*is_known).then_some(arg));
        }
        if let Some(cause) = cause {
            rows.dropped[cause].push(line);
            rows.dropped_codes.extend(code);
            return Ok(());
        }
        for (((column, blanks), (value, is_known)), feed) in
            rows.columns.iter_mut().zip(values).zip(&self.feeds)
        {
            if !*is_known {
                *value = if feed.input.kind.sort() == Sort::Bool {
                    false.into()
                } else {
                    0.into()
                };
                blanks.resize(rows.lines.len(), false);
                blanks.push(true);
            }
            column.push(value);
        }
        if let Some(amount) = amount {
            let clean = denoised(&amount);
            rows.denoised += usize::from(clean.is_some());
            rows.numbers.push(clean.or(Some(amount)));
        }
        rows.codes.extend(code);
        rows.weights.extend(weight);
        rows.lines.push(line);
        Ok(())
    }

    /// How many rows were left out and why, and which classes that has emptied.
    fn warnings(&self, rows: &Rows) -> Vec<String> {
        let all = rows.lines.len() + rows.dropped.iter().map(Vec::len).sum::<usize>();
        let describe = |(cause, numbers): (usize, &Vec<u32>)| {
            let why = match self.feeds.get(cause) {
                Some(feed) => format!("lack of a value in column {}", quoted(&feed.input.name)),
                None if cause == self.feeds.len() => "lack of a label".into(),
                None => "a weight of 0".into(),
            };
            format!(
                "{} of {all} rows left out for {why}: {}",
                numbers.len(),
                lines(numbers)
            )
        };
        let mut warnings: Vec<String> = rows
            .dropped
            .iter()
            .enumerate()
            .filter(|(_, lines)| !lines.is_empty())
            .map(describe)
            .collect();
        let labels = self
            .outcome
            .as_ref()
            .filter(|outcome| outcome.number.is_none())
            .and_then(|outcome| outcome.labels.as_ref());
        if let Some(labels) = labels.filter(|_| !rows.dropped_codes.is_empty()) {
            let mut is_left = vec![None; labels.names.len()];
            rows.dropped_codes
                .iter()
                .for_each(|&code| is_left[code as usize] = Some(false));
            rows.codes
                .iter()
                .for_each(|&code| is_left[code as usize] = Some(true));
            let emptied = labels
                .names
                .iter()
                .zip(is_left)
                .filter(|(_, is_left)| *is_left == Some(false));
            let advice = if self.drops {
                "; --missing keep keeps rows with blanks"
            } else {
                ""
            };
            warnings.extend(
                emptied.map(|(name, _)| {
                    format!("that leaves no row of class {}{advice}", quoted(name))
                }),
            );
        }
        warnings
    }
}
