//! An audit for people.

use std::fmt;

use graybox_formats::print::text::Printer;

use super::{Audit, Relation, RelationKind};
use crate::evidence::table;

/// A report shows so many suspects, and so many characters of a look-up.
const SHOWN_SUSPECTS: usize = 20;
const SHOWN_LOOKUP: usize = 80;

/// `name := formula`, after any steps and tables.
pub(super) fn definition(rule: &graybox_core::Rule) -> String {
    let printer = Printer::of(&rule.schema);
    let whole = printer.whole(&rule.program);
    if whole == printer.body(&rule.program) {
        format!("{} := {whole}", printer.name())
    } else {
        whole
    }
}

impl fmt::Display for RelationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Formula => "formula",
            Self::Copy => "copy",
            Self::Lookup => "lookup",
        })
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_whole = f.alternate();
        let mut sections = Vec::new();
        for (kind, title) in [
            (RelationKind::Formula, "Computed columns"),
            (RelationKind::Copy, "Copies"),
            (RelationKind::Lookup, "Look-ups"),
        ] {
            let relations = self.relations.iter().filter(|one| one.kind == kind);
            let entries = Vec::from_iter(relations.map(|one| indented(&one.entry(is_whole))));
            if !entries.is_empty() {
                sections.push(format!("{title}:\n{}", entries.join("\n")));
            } else if kind == RelationKind::Formula {
                sections.push("No column was found to be computed from others.\n".into());
            }
        }
        if !self.suspects.is_empty() {
            let most = if is_whole { usize::MAX } else { SHOWN_SUSPECTS };
            let title = match self.suspects.len() {
                all if all > most => {
                    format!("Cells that are probably wrong, the first {most} of {all}")
                }
                _ => "Cells that are probably wrong".into(),
            };
            let rows = self.suspects.iter().take(most);
            let rows = rows.map(|one| {
                [
                    one.line.to_string(),
                    one.column.clone(),
                    one.expected.clone(),
                ]
            });
            sections.push(table(&title, ["line", "column", "expected"], rows));
        }
        f.write_str(&sections.join("\n"))
    }
}

impl Relation {
    fn entry(&self, is_whole: bool) -> String {
        let is_lookup = self.kind == RelationKind::Lookup;
        let head = if is_lookup && !is_whole && self.text.len() > SHOWN_LOOKUP {
            format!(
                "{} has one value for each {}",
                self.column,
                self.inputs.join(" and ")
            )
        } else {
            self.text.clone()
        };
        let mut details = self.evidence.verdict(is_whole) + "\n";
        if let Some(within) = &self.within {
            details = format!("to within {within}, {details}");
        }
        if is_lookup {
            details += &self.evidence.exceptions_table(is_whole);
        } else {
            details.extend(self.evidence.tables(is_whole));
        }
        format!("{head}\n{}", indented(&details))
    }
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}
