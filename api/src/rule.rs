//! A rule for a table, and its uses.

use std::borrow::Cow;
use std::fmt;

use graybox_core::expr::Type;
use graybox_core::{Budget, Outcomes};
use graybox_formats::print::text;
use graybox_formats::{Fault, Prediction, Purpose, Saved, probe, settled_rule, with_inputs};

use crate::{
    Error, Format, Message, OutcomeKind, PictureOptions, Report, Table, TableOptions, Value, export,
};

/// What a rule gives for one row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// Yes or no.
    Truth(bool),
    /// A class, as the table that was learned from wrote it.
    Class(String),
    /// A quantity: exactly, or to 15 significant digits if it is no finite decimal.
    Number(Value),
    /// No value, since the rule computes with a blank, divides by zero or finds no row in a table.
    Blank,
    /// A date as `2024-01-31`, a time as `09:30`, or both as `2024-01-31T09:30:00`.
    Date(String),
}

/// A rule that gives a truth value, a class, a number or a date from the columns of a table. It displays as [`Format::Text`].
///
/// It finds its columns in a [`Table`] by name, in any order; those that it does not use may be absent. If names are
/// lacking, they go by position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule(pub(crate) Saved);

impl Rule {
    /// Reads what [`Self::save`] or [`Format::Smt2`] wrote, in this release or an earlier one, or SMT-LIB by hand. It
    /// also reads the text form, as a rule displays or as a person types it: `total := qty*price + ship`. With the feature
    /// `containers`, it reads the JSON report of `graybox learn` too.
    ///
    /// # Errors
    /// [`Error::Read`] with the line and the cause.
    pub fn load(text: &str) -> Result<Self, Error> {
        #[cfg(any(feature = "commands", feature = "containers"))]
        let text = &*within_report(text);
        Self::read(text, &Budget::default())
    }

    pub(crate) fn read(text: &str, budget: &Budget) -> Result<Self, Error> {
        Saved::read(text.trim_start_matches('\u{feff}'), budget)
            .map(Self)
            .map_err(|error| Error::of_reading(error, budget))
    }

    /// SMT-LIB, after a record of how its columns were written, so that [`Self::load`] gives a rule that predicts and
    /// exports as this one does. `graybox check` and `graybox predict` read it too.
    pub fn save(&self) -> String {
        self.0.write()
    }

    /// The same rule without its record of the categories that were seen, which may be private. It no longer warns of
    /// new ones.
    #[must_use]
    pub fn without_categories(&self) -> Self {
        let mut saved = self.0.clone();
        saved.rule.schema.forget_categories(|_| true);
        Self(saved)
    }

    /// The name of its outcome.
    pub fn name(&self) -> &str {
        &self.0.rule.schema.name
    }

    /// What it gives.
    pub fn kind(&self) -> OutcomeKind {
        match self.0.rule.gives() {
            Type::Truth => OutcomeKind::Truth,
            Type::Text => OutcomeKind::Classes,
            Type::Integer | Type::Number => OutcomeKind::Number,
            Type::Date | Type::Timestamp | Type::Clock => OutcomeKind::Date,
        }
    }

    /// The names of all input columns, in the order in which exported code takes them.
    pub fn inputs(&self) -> Vec<&str> {
        self.0
            .rule
            .schema
            .inputs
            .iter()
            .map(|input| input.name.as_str())
            .collect()
    }

    /// For each of [`Self::inputs`], how often the rule mentions it.
    pub fn mentions(&self) -> Vec<usize> {
        let rule = &self.0.rule;
        let mut counts = vec![0; rule.schema.inputs.len()];
        rule.program.inputs().for_each(|input| counts[input] += 1);
        counts
    }

    /// How many comparisons and other tests it writes.
    pub fn tests(&self) -> usize {
        self.0.rule.tests()
    }

    /// What follows `:=`, on one line. Any steps come first, each ended by `;`.
    pub fn body(&self) -> String {
        text::Printer::of(&self.0.rule.schema).body(&self.0.rule.program)
    }

    /// Its definition, as text or as code.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a constant is too large for the language's integers, or if SQL could not tell two
    /// columns apart.
    pub fn print(&self, format: Format) -> Result<String, Error> {
        let rule = &self.0.rule;
        match format.language() {
            Some(language) => Ok(export::code(language, [rule])?.0),
            None if format == Format::Smt2 => Ok(self.save()),
            None => Ok(self.to_string()),
        }
    }

    /// Where its code in `format` may differ from it, or needs its input in another form than its table had.
    ///
    /// # Errors
    /// As [`Self::print`].
    pub fn export_warnings(&self, format: Format) -> Result<Vec<Message>, Error> {
        export::warnings(format, [&self.0.rule])
    }

    /// The rule as it applies to `table`. A typed rule learns here which of its columns hold dates or times, which
    /// decides what `b - a` means.
    pub(crate) fn settled(&self, table: &Table) -> Result<Cow<'_, Self>, Error> {
        let Some(text) = &self.0.typed else {
            return Ok(Cow::Borrowed(self));
        };
        let frame = table.frame(Purpose::Predict(&probe(&self.0.rule)), &table.budget)?;
        let rule = settled_rule(text, &self.0.rule, &frame.schema.inputs).map_err(|fault| {
            // The line is one of the rule, but the error is taken for one of the table.
            let cause = format!("the rule does not fit the kinds of these columns: {fault}");
            Error::of_fault(Fault {
                line: None,
                cause,
                ..fault
            })
        })?;
        Ok(Cow::Owned(Self(Saved { rule, typed: None })))
    }

    /// Its outcome for each row of `table`, in exact arithmetic. The table needs no column of outcomes.
    ///
    /// # Errors
    /// [`Error::Read`] if a column is lacking or a cell does not fit; [`Error::Cancelled`].
    pub fn predict(&self, table: &Table) -> Result<Vec<Outcome>, Error> {
        let rule = &self.settled(table)?.0.rule;
        let frame = table.frame(Purpose::Predict(rule), &table.budget)?;
        let number = |number| Outcome::Number(Value(graybox_core::Value::Number(number)));
        Ok(match rule.apply(&frame.points) {
            Outcomes::Truths(truths) => truths.into_iter().map(Outcome::Truth).collect(),
            Outcomes::Classes { codes, names } => codes
                .into_iter()
                .map(|code| names.get(code as usize).cloned())
                .map(|class| class.map_or(Outcome::Blank, Outcome::Class))
                .collect(),
            Outcomes::Dates(keys) => keys
                .into_iter()
                .map(|key| key.map(text::moment).map_or(Outcome::Blank, Outcome::Date))
                .collect(),
            Outcomes::Numbers(numbers) => numbers
                .into_iter()
                .map(|value| value.map_or(Outcome::Blank, number))
                .collect(),
        })
    }

    /// `table` as CSV with one more column, as `graybox predict` writes it, and what was noted on the way.
    ///
    /// # Errors
    /// As [`Self::predict`].
    pub fn predict_csv(&self, table: &Table) -> Result<(String, Vec<Message>), Error> {
        let rule = self.settled(table)?;
        let jobs = table.options.jobs.unwrap_or(1);
        let (text, remarks) = table.read_on(jobs, &table.budget, |budget| {
            rule.prediction(&table.options, budget).csv(table.cells())
        })?;
        Ok((text, table.messages(remarks)))
    }

    /// The same as the bytes of an `.xlsx` workbook, in which numbers, dates and truth values have their types.
    ///
    /// # Errors
    /// As [`Self::predict`], and [`Error::Read`] for more than a sheet holds.
    #[cfg(feature = "containers")]
    pub fn predict_workbook(&self, table: &Table) -> Result<(Vec<u8>, Vec<Message>), Error> {
        let rule = self.settled(table)?;
        let jobs = table.options.jobs.unwrap_or(1);
        let (bytes, remarks) = table.read_on(jobs, &table.budget, |budget| {
            rule.prediction(&table.options, budget)
                .workbook(table.cells())
        })?;
        Ok((bytes, table.messages(remarks)))
    }

    pub(crate) fn prediction<'a>(
        &'a self,
        options: &'a TableOptions,
        budget: &'a Budget,
    ) -> Prediction<'a> {
        Prediction {
            rule: &self.0.rule,
            options: &options.inner,
            in_own_words: options.own_words,
            added: &[],
            budget,
        }
    }

    /// Compares it with the outcomes of `table`: those in the column of its own name, or else the last.
    ///
    /// # Errors
    /// As [`Self::predict`].
    pub fn check(&self, table: &Table) -> Result<Report, Error> {
        let rule = &self.settled(table)?.0.rule;
        let frame = table.frame(Purpose::Check(rule), &table.budget)?;
        let mistakes = graybox_tables::mistakes(&frame, rule);
        Ok(Report::new(table, &frame, rule, &mistakes))
    }

    /// An SVG of the rule over the rows of `table`, which has outcomes. `axes` names two columns that the rule uses, or
    /// none for those that it mentions most. A quantity is drawn against the first.
    ///
    /// # Errors
    /// As [`Self::predict`], and [`Error::Invalid`] for other `axes`.
    pub fn picture(&self, table: &Table, axes: &[&str]) -> Result<String, Error> {
        let rule = &self.settled(table)?.0.rule;
        let frame = table.frame(Purpose::Check(rule), &table.budget)?;
        // The table knows which of the rule's integers are dates, and has no values for what the rule does not use.
        PictureOptions::new()
            .axes(axes)
            .draw(&with_inputs(rule, &frame.schema.inputs), &frame, &[])
    }
}

/// The saved rule or the definitions within a JSON report of `learn`; any other text as it is.
#[cfg(any(feature = "commands", feature = "containers"))]
pub(crate) fn within_report(text: &str) -> std::borrow::Cow<'_, str> {
    let report: serde_json::Value =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).unwrap_or_default();
    let Some(predicates) = report["predicates"].as_array() else {
        return text.into();
    };
    let parts = predicates
        .iter()
        .flat_map(|predicate| [&predicate["record"], &predicate["smt2"]]);
    Vec::from_iter(parts.filter_map(serde_json::Value::as_str))
        .join("\n")
        .into()
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::rule(&self.0.rule))
    }
}
