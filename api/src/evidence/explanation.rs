//! Why a rule gives what it does for a new row, and whether that row is like those that it was learned from.

use graybox_audit::evidence::gaps;
use graybox_core::expr::{Expr, Program};
use graybox_core::{Column, Kind, Points};
use graybox_formats::print::text::{self, Printer};
use graybox_formats::{Frame, Purpose};

use crate::{Error, Rule, Table};

/// How a rule treats one row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The branches that the row takes.
    pub branch: String,
    /// The ways in which it is unlike any row that the rule was learned from.
    pub unusual: Vec<String>,
}

impl Rule {
    /// An explanation for each row of `table`. A rule knows which blanks and categories it has seen. It holds no other
    /// data, so values out of range or inside the gap of a threshold are marked only given the table that it has `seen`.
    ///
    /// # Errors
    /// As [`Self::predict`], and as [`Self::check`] for `seen`.
    pub fn explain(&self, table: &Table, seen: Option<&Table>) -> Result<Vec<Explanation>, Error> {
        let rule = &self.settled(table)?.0.rule;
        let points = table.frame(Purpose::Predict(rule), &table.budget)?.points;
        let rows = Vec::from_iter(0..points.len() as u32);
        let mut remarks = novelties(rule, &points);
        if let Some(seen) = seen {
            let frame = seen.frame(Purpose::Check(rule), &seen.budget)?;
            remarks.extend(out_of_range(rule, &frame.points, &points));
            remarks.extend(inside_gaps(rule, &frame, &points));
        }
        let explanation = |branch| Explanation {
            branch,
            unusual: Vec::new(),
        };
        let paths = super::paths(rule, &points, &rows);
        let mut explanations: Vec<Explanation> = paths.into_iter().map(explanation).collect();
        for (row, remark) in remarks {
            explanations[row].unusual.push(remark);
        }
        Ok(explanations)
    }
}

fn used(rule: &graybox_core::Rule) -> impl Iterator<Item = usize> {
    let used = rule.used();
    (0..used.len()).filter(move |&input| used[input])
}

/// (row, remark) for each new blank and category.
fn novelties(rule: &graybox_core::Rule, points: &Points) -> Vec<(usize, String)> {
    let mut remarks = Vec::new();
    for at in used(rule) {
        let input = &rule.schema.inputs[at];
        let Some(record) = &input.notation else {
            continue;
        };
        for row in 0..points.len() {
            if points.is_blank(at, row) && !input.has_blanks {
                remarks.push((row, format!("new blank in {}", input.name)));
            } else if let Column::Text { codes, names, .. } = &points.columns()[at]
                && !record.categories.is_empty()
                && record
                    .categories
                    .binary_search(&names[codes[row] as usize])
                    .is_err()
            {
                remarks.push((row, format!("new category in {}", input.name)));
            }
        }
    }
    remarks
}

fn out_of_range(rule: &graybox_core::Rule, seen: &Points, points: &Points) -> Vec<(usize, String)> {
    let mut remarks = Vec::new();
    for at in used(rule) {
        let input = &rule.schema.inputs[at];
        if matches!(input.kind, Kind::Bool | Kind::Text) {
            continue;
        }
        let values = |points: &Points| {
            let rows = Vec::from_iter(0..points.len() as u32);
            let numbers = Program::from(Expr::Input(at)).numbers(points, &rows);
            numbers.into_iter()
        };
        let Some((least, most)) = values(seen)
            .flatten()
            .min()
            .zip(values(seen).flatten().max())
        else {
            continue;
        };
        let ends = [&least, &most]
            .map(|end| text::value(input.kind, &graybox_core::Value::Number(end.clone())));
        let remark = format!("{} out of range {} to {}", input.name, ends[0], ends[1]);
        for (row, value) in values(points).enumerate() {
            if value.is_some_and(|value| value < least || value > most) {
                remarks.push((row, remark.clone()));
            }
        }
    }
    remarks
}

fn inside_gaps(rule: &graybox_core::Rule, seen: &Frame, points: &Points) -> Vec<(usize, String)> {
    let mistakes = graybox_tables::mistakes(seen, rule);
    let mut right = Vec::from_iter(0..seen.points.len() as u32);
    right.retain(|&row| mistakes.binary_search(&(row as usize)).is_err());
    let rows = Vec::from_iter(0..points.len() as u32);
    let printer = Printer::of(&rule.schema);
    let mut remarks = Vec::new();
    for gap in gaps(rule, &seen.points, &right) {
        let remark = format!(
            "inside the gap of {}",
            printer.part(&rule.program, &gap.test)
        );
        let inside = gap.rows_inside(rule, points, &rows).into_iter();
        remarks.extend(inside.map(|row| (row as usize, remark.clone())));
    }
    remarks
}
