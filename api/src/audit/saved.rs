//! A saved audit, and its use on another table.
//!
//! After a line with its format, each relation has a line such as `; formula 12 0.01 2`, and then its saved rule. That line
//! has its kind, the number of lines of the rule, its distance or `exact`, and the inputs that come from the row before.

use graybox_audit::{RelationKind as Kind, Source};
use graybox_core::expr::Type;
use graybox_core::{Decimal, Input};
use graybox_formats::{Fault, Purpose, quoted};

use super::Audit;
use crate::{Error, Rule, Table};

const OPENING: &str = "; graybox audit, format ";
const FORMAT: &str = "1";

/// A relation that is not yet tied to the columns of a table.
struct Entry {
    kind: Kind,
    within: Option<Decimal>,
    previous: Vec<usize>,
    rule: graybox_core::Rule,
}

impl Audit {
    /// Its relations without their evidence, for [`Self::check`].
    pub fn save(&self) -> String {
        let mut text = format!("{OPENING}{FORMAT}\n");
        for relation in &self.relations {
            let rule = relation.rule.save();
            let within = relation.within.as_deref().unwrap_or("exact");
            text += &format!("; {} {} {within}", relation.kind, rule.lines().count());
            let sources = relation.inner.sources.iter().enumerate();
            text.extend(
                sources
                    .filter(|(_, one)| one.is_previous)
                    .map(|(at, _)| format!(" {at}")),
            );
            text += &format!("\n{}\n", rule.trim_end_matches('\n'));
        }
        text
    }

    /// Checks the relations of a `saved` audit on another table, which has their columns by name. It searches for none.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the text is no saved audit; [`Error::Read`] if a column is lacking or holds another kind of
    /// value; [`Error::Cancelled`].
    pub fn check(saved: &str, table: &Table) -> Result<Self, Error> {
        let entries = read(saved)?;
        let names = table.names()?;
        let mut options = table.options.inner.clone();
        for entry in &entries {
            entry.ask_for_columns(&names, &mut options);
        }
        let mut frame =
            table.read_on(table.options.jobs.unwrap_or(1), &table.budget, |budget| {
                graybox_formats::read_frame(table.cells(), &options, Purpose::Audit, budget)
            })?;
        frame.schema.measure(&frame.points);
        let tied = entries
            .into_iter()
            .map(|entry| entry.tie(&frame.schema.inputs));
        let relations = tied
            .collect::<Result<Vec<_>, _>>()
            .map_err(Error::of_fault)?;
        Self::new(table, &frame, &relations)
    }
}

fn read(text: &str) -> Result<Vec<Entry>, Error> {
    let mut lines = text.trim_start_matches('\u{feff}').lines();
    match lines.next().and_then(|line| line.strip_prefix(OPENING)) {
        Some(FORMAT) => {}
        Some(_) => return Err(Error::invalid("the audit was saved by a later release")),
        None => return Err(Error::invalid("expected a saved audit")),
    }
    let mut entries = Vec::new();
    while let Some(head) = lines.find(|line| !line.trim().is_empty()) {
        let damaged = || {
            Error::invalid(format_args!(
                "the saved audit is damaged at {}",
                quoted(head)
            ))
        };
        entries.push(Entry::read(head, &mut lines).ok_or_else(damaged)?);
    }
    Ok(entries)
}

impl Entry {
    fn read(head: &str, lines: &mut std::str::Lines<'_>) -> Option<Self> {
        let mut words = head.strip_prefix(';')?.split_whitespace();
        let kind = match words.next()? {
            "formula" => Kind::Formula,
            "copy" => Kind::Copy,
            "lookup" => Kind::Lookup,
            _ => return None,
        };
        let count = words.next()?.parse().ok()?;
        let within = match words.next()? {
            "exact" => None,
            distance => Some(distance.parse().ok()?),
        };
        let rule = Vec::from_iter(lines.take(count)).join("\n");
        Some(Self {
            kind,
            within,
            previous: words.map(|word| word.parse().ok()).collect::<Option<_>>()?,
            rule: Rule::load(&rule).ok()?.0.rule,
        })
    }

    /// The name of the column that an input comes from.
    fn column(&self, input: usize) -> &str {
        let name = &self.rule.schema.inputs[input].name;
        let bare = name.strip_prefix(Source::PREVIOUS);
        bare.filter(|_| self.previous.contains(&input))
            .unwrap_or(name)
    }

    /// Has its columns read as they were, even where a new table alone would suggest otherwise.
    fn ask_for_columns(&self, names: &[String], options: &mut graybox_formats::TableOptions) {
        let schema = &self.rule.schema;
        let mut columns = vec![(schema.name.as_str(), self.rule.gives())];
        for (at, input) in schema.inputs.iter().enumerate() {
            columns.push((self.column(at), input.kind.into()));
            if let graybox_core::Kind::Date(style) = input.kind
                && style.order != graybox_formats::DateOrder::Ymd
            {
                options.dates.get_or_insert(style.order);
            }
        }
        for (name, holds) in columns {
            if names.iter().filter(|other| *other == name).count() == 1 {
                options.keep.push(name.into());
                options
                    .text
                    .extend((holds == Type::Text).then(|| name.into()));
            }
        }
    }

    fn tie(mut self, inputs: &[Input]) -> Result<graybox_audit::Relation, Fault> {
        let find = |name: &str, wanted: Type| {
            let lacking = || Fault::new(format!("the audit needs a column {}", quoted(name)));
            let column = inputs
                .iter()
                .position(|input| input.name == name && !input.ignored);
            let column = column.ok_or_else(lacking)?;
            let held = Type::from(inputs[column].kind);
            if held == wanted || (held.is_number() && wanted.is_number()) {
                return Ok(column);
            }
            let name = quoted(name);
            Err(Fault::new(format!(
                "column {name} holds another kind of value than when it was audited"
            )))
        };
        let mut sources = Vec::new();
        for (at, input) in self.rule.schema.inputs.iter().enumerate() {
            sources.push(Source {
                column: find(self.column(at), input.kind.into())?,
                is_previous: self.previous.contains(&at),
            });
        }
        let column = find(&self.rule.schema.name, self.rule.gives())?;
        for (input, source) in self.rule.schema.inputs.iter_mut().zip(&sources) {
            input.kind = inputs[source.column].kind;
        }
        if let Err(error) = self.rule.program.check(&self.rule.schema.inputs) {
            let name = quoted(&self.rule.schema.name);
            return Err(Fault::new(format!(
                "the rule for {name} does not fit this table: {error}"
            )));
        }
        Ok(graybox_audit::Relation {
            column,
            kind: self.kind,
            rule: self.rule,
            sources,
            within: self.within,
        })
    }
}
