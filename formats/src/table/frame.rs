//! The values of a table.

use graybox_core::{Column, Outcomes, Points, Rule, Schema};

use super::Remark;
use super::misfits::Misfits;
use super::words::near_duplicates;
use crate::error::quoted;
use crate::{Fault, Remedy};

/// The values of a table.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The outcome and the input columns; for a rule, those are in the order of its own.
    pub schema: Schema,
    /// A column for each input.
    pub points: Points,
    /// For [`Purpose::Predict`](super::Purpose::Predict), none.
    pub outcomes: Outcomes,
    /// The same as classes, where they were taken for quantities or dates but are few enough to be codes.
    pub as_classes: Option<Outcomes>,
    /// The same as numbers, where they were taken for classes only because they have few values.
    pub as_numbers: Option<Outcomes>,
    /// By how much a rule's number may differ from the table's and still be right.
    pub within: Option<graybox_core::Decimal>,
    /// For [`Purpose::Check`](super::Purpose::Check), the rows whose outcome is the error of a formula. No rule gives that.
    pub spoiled: Vec<usize>,
    /// One for each row, all positive; empty if no column gives them.
    pub weights: Vec<f32>,
    /// The line of each row.
    pub lines: Vec<u32>,
    /// The inputs whose values go up by one from row to row. They may be identifiers, or not.
    pub counters: Vec<usize>,
    /// The inputs of text that have a value of their own in most rows, as postcodes do. They are marked as ignored,
    /// but their values are here for tests on a part of them.
    pub codes: Vec<usize>,
    /// What to say if no good rule is found: another column looks more like the outcome.
    pub doubt: Option<Remark>,
    /// For the user.
    pub remarks: Vec<Remark>,
    /// For each input, its cells that do not fit. Those are blank in `points`.
    pub(super) misfits: Vec<Misfits>,
}

impl Frame {
    /// Some of its rows, for learning. What there was to say about the table stays with the whole.
    pub fn subset(&self, rows: &[u32]) -> Self {
        let weights = rows
            .iter()
            .filter_map(|&row| self.weights.get(row as usize));
        Self {
            schema: self.schema.clone(),
            points: self.points.subset(rows),
            outcomes: self.outcomes.subset(rows),
            as_classes: self.as_classes.as_ref().map(|classes| classes.subset(rows)),
            as_numbers: self.as_numbers.as_ref().map(|numbers| numbers.subset(rows)),
            within: self.within.clone(),
            spoiled: Vec::new(),
            weights: weights.copied().collect(),
            lines: rows.iter().map(|&row| self.lines[row as usize]).collect(),
            counters: self.counters.clone(),
            codes: self.codes.clone(),
            doubt: None,
            remarks: Vec::new(),
            misfits: Vec::new(),
        }
    }

    /// What is left to say once a rule was learned from the table, or none was found.
    ///
    /// # Errors
    /// The cells that do not fit, unless there is a rule and it uses none of their columns.
    pub fn conclude(&self, rule: Option<&Rule>) -> Result<Vec<Remark>, Fault> {
        let used = rule.map(Rule::used);
        let is_used = |input: usize| used.as_ref().is_none_or(|used| used[input]);
        let odd = self
            .misfits
            .iter()
            .enumerate()
            .filter(|(_, misfits)| !misfits.is_empty());
        if odd.clone().any(|(input, _)| is_used(input)) {
            let mut all = Misfits::default();
            odd.clone()
                .for_each(|(_, misfits)| all.add(misfits.clone()));
            all.ensure_none()?;
        }
        let mut notes = Vec::new();
        for (input, misfits) in odd {
            let name = quoted(&self.schema.inputs[input].name);
            let fault = misfits.clone().ensure_none().err();
            notes.extend(fault.map(|fault| {
                Remark::Note(format!(
                    "the rule does not use column {name}, which is odd: {fault}"
                ))
            }));
        }
        for &input in self
            .codes
            .iter()
            .filter(|&&input| rule.is_none() || !is_used(input))
        {
            notes.push(identifier_note(&self.schema.inputs[input].name));
        }
        Ok(notes)
    }

    /// Warnings of categories and classes that are spelled in two ways.
    pub(super) fn misspellings(&self) -> Vec<Remark> {
        let mut lists = Vec::new();
        for (input, column) in self.schema.inputs.iter().zip(self.points.columns()) {
            if let Column::Text { names, .. } = column
                && !input.ignored
            {
                lists.push((&input.name, names));
            }
        }
        if let Outcomes::Classes { names, .. } = &self.outcomes {
            lists.push((&self.schema.name, names));
        }
        let warning = |(name, values): (&String, &Vec<String>)| {
            let (first, second) = near_duplicates(values)?;
            let [name, first, second] = [name, first, second].map(quoted);
            Some(Remark::Warning(format!(
                "column {name} spells {first} also as {second}; they count as different values"
            )))
        };
        lists.into_iter().filter_map(warning).collect()
    }
}

pub(super) fn identifier_note(name: &str) -> Remark {
    let cause = format!(
        "column {} only identifies rows, so it is left out",
        quoted(name)
    );
    Remark::Note(cause).advising([Remedy::Keep(name.into())])
}

/// The inputs whose values go up by one from row to row.
pub(super) fn counters(points: &Points) -> Vec<usize> {
    let counts = |&input: &usize| match &points.columns()[input] {
        Column::Small {
            mantissas,
            scale: 0,
        } => {
            mantissas.len() > 2
                && mantissas
                    .windows(2)
                    .all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        }
        _ => false,
    };
    (0..points.columns().len()).filter(counts).collect()
}
