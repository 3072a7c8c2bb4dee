//! Saved rules.

use graybox_core::{Budget, Input, Kind, Rule};

use super::rule::{ORDERS, read_smtlib_rule};
use crate::print::smt2::{self, Printer};
use crate::{ReadError, is_smtlib, read_typed_rule};

/// A rule, as it is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saved {
    /// The rule.
    pub rule: Rule,
    /// Its text, if that left the kinds of its columns open. Each table then settles them.
    pub typed: Option<String>,
}

impl Saved {
    /// The rule in SMT-LIB, with `set-info` commands for what that cannot say.
    pub fn write(&self) -> String {
        let (schema, printer) = (&self.rule.schema, Printer::of(&self.rule.schema));
        let column = |input: &Input| {
            let style = if let Kind::Date(style) = input.kind {
                Some(style)
            } else {
                None
            };
            let orders =
                ORDERS.map(|(order, name)| (style.is_some_and(|style| style.order == order), name));
            let marks = [
                (input.kind == Kind::Clock, "clock"),
                (style.is_some_and(|style| style.timed), "timed"),
                (style.is_some_and(|style| style.iso), "iso"),
                (input.has_blanks, "blanks"),
                (input.ignored, "ignored"),
            ];
            let marks: String = orders
                .iter()
                .chain(&marks)
                .filter(|(holds, _)| *holds)
                .map(|(_, mark)| format!(" {mark}"))
                .collect();
            format!(
                "(set-info :graybox-column ({}{marks}))\n",
                smt2::string(&input.name)
            )
        };
        let mut text = format!(
            "(set-info :graybox-outcome {})\n",
            smt2::string(&schema.name)
        );
        text.extend(schema.inputs.iter().map(column));
        text + &printer.rule(&self.rule.program)
    }

    /// Reads what [`Self::write`] writes, other SMT-LIB, or the text form.
    pub fn read(text: &str, budget: &Budget) -> Result<Self, ReadError> {
        if is_smtlib(text) {
            let rule = read_smtlib_rule(text, budget)?;
            return Ok(Self { rule, typed: None });
        }
        Ok(Self {
            rule: read_typed_rule(text, &[])?,
            typed: Some(text.into()),
        })
    }
}
