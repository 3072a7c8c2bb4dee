//! What `learn` prints, in the formats other than JSON.

use graybox_formats::Saved;
use graybox_formats::print::{smt2, text};

use super::Dataset;
use crate::run::Run;
use crate::{Error, Format, Message, export};

impl Run {
    /// The candidate tests as SMT-LIB definitions, best first.
    pub fn qualifiers(&self, data: &Dataset) -> String {
        let features = data.features();
        let printers = smt2::Printer::for_schemas(features.iter().map(|one| &one.schema));
        let mut text = String::new();
        for (index, findings) in self.search.findings.iter().enumerate() {
            let arguments = features[index].arguments();
            for candidate in &findings.candidates {
                text += &printers[index].definition(&arguments.qualifier(&candidate.qualifier));
            }
        }
        text
    }

    /// The rules, with warnings where their code would get the data wrong. Without an answer, the text is empty.
    pub fn print(&self, format: Format) -> Result<(String, Vec<Message>), Error> {
        let Some(answer) = &self.answer else {
            return Ok((String::new(), Vec::new()));
        };
        let text = match format.language() {
            Some(language) => return export::code(language, &answer.rules),
            None if format == Format::Smt2 && answer.rules[0].schema.outcome.is_some() => {
                Saved::from(answer.rules[0].clone()).write()
            }
            // Predicates have no table, and so no record.
            None if format == Format::Smt2 => {
                let schemas = answer.rules.iter().map(|rule| &rule.schema);
                let printers = smt2::Printer::for_schemas(schemas);
                let pairs = printers.iter().zip(&answer.rules);
                pairs
                    .map(|(printer, rule)| printer.rule(&rule.program))
                    .collect()
            }
            None => answer.rules.iter().map(text::rule).collect(),
        };
        Ok((text, Vec::new()))
    }
}
