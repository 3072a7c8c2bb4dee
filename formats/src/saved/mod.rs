//! Saved rules, which every client writes and reads.
//!
//! Format 2 is SMT-LIB, so that solvers take it as it is. Its comments hold a record: the typed columns, and the rule
//! in its text form. The same rule follows as definitions. The text form is what is read, unless a checksum shows that
//! someone has changed the definitions.
//!
//! Format 1 was the definitions alone, or with `set-info` commands for the kinds of some columns.

mod columns;

use graybox_core::{Budget, Input, Kind, Rule};

use crate::definitions::{commands, fault, literal};
use crate::print::{smt2, text};
use crate::sexpr::Sexpr;
use crate::{Fault, ReadError, is_smtlib, quoted, read_rule, read_smtlib_rule, read_typed_rule};

const FORMAT: &str = "2";
/// A record opens with this entry.
const VERSION: &str = "graybox-format";
/// A line that opens so holds one entry of the record, as an S-expression.
const ENTRY: &str = ";:";
/// A line that opens so is one of the rule's text form.
const RULE: &str = ";|";

/// A rule, as it is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saved {
    /// The rule.
    pub rule: Rule,
    /// Its text, if that left the kinds of its columns open. Each table then settles them.
    pub typed: Option<String>,
}

impl From<Rule> for Saved {
    fn from(rule: Rule) -> Self {
        Self { rule, typed: None }
    }
}

impl Saved {
    /// Its record, and then its definitions.
    pub fn write(&self) -> String {
        let definitions = smt2::rule(&self.rule);
        self.record(&definitions) + &definitions
    }

    /// What [`Self::write`] writes before the `definitions`.
    pub fn record(&self, definitions: &str) -> String {
        let schema = &self.rule.schema;
        let entry = |key: &str, value: &str| format!("{ENTRY} ({key} {value})\n");
        let mut record = entry(VERSION, FORMAT) + &entry("name", &smt2::string(&schema.name));
        if let Some(outcome) = &schema.outcome {
            record += &entry("outcome", &columns::write_outcome(outcome));
        }
        for input in &schema.inputs {
            record += &entry("column", &columns::write_input(input));
        }
        if self.typed.is_some() {
            record += &entry("kinds", "open");
        }
        record += &entry("checksum", &checksum(definitions));
        let form = self
            .typed
            .clone()
            .unwrap_or_else(|| text::exact(&self.rule));
        for line in form.lines() {
            record += &format!("{RULE} {line}\n");
        }
        record
    }

    /// Reads a saved rule of any format, SMT-LIB definitions by hand, or the text form.
    pub fn read(text: &str, budget: &Budget) -> Result<Self, ReadError> {
        let entries = marked(text, ENTRY);
        if entries.trim_start().starts_with(&format!("({VERSION} ")) {
            Self::read_recorded(text, &commands(&entries, budget)?, budget)
        } else if is_smtlib(text) {
            read_smtlib_rule(text, budget).map(Self::from)
        } else {
            Ok(Self::read_typed(text)?)
        }
    }

    fn read_typed(text: &str) -> Result<Self, Fault> {
        // It is saved in comments, which a solver may end at a carriage return too.
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self {
            rule: read_typed_rule(&text, &[])?,
            typed: Some(text.trim().into()),
        })
    }

    fn read_recorded(text: &str, entries: &[Sexpr], budget: &Budget) -> Result<Self, ReadError> {
        let called = |key: &'static str| {
            entries
                .iter()
                .filter(move |entry| entry.call().is_some_and(|(name, _)| name == key))
        };
        let value = |key| called(key).next()?.list()?.get(1);
        if budget.is_spent() {
            return Err(ReadError::Stopped);
        } else if let Some(format) = value(VERSION).filter(|format| format.to_string() != FORMAT) {
            let found = quoted(&format.to_string());
            let cause = format!(
                "a saved rule of format {found}, but this release reads formats up to {FORMAT}"
            );
            let help = "use the release that saved it, or a later one";
            return Err(fault(format, cause).help(help).into());
        }
        let inputs = called("column").map(columns::read_input);
        let inputs = inputs.collect::<Result<Vec<_>, _>>()?;
        let is_intact = value("checksum").is_some_and(|saved| saved.to_string() == checksum(text));
        let mut rule = match value("kinds") {
            _ if !is_intact => read_edited(text, inputs, budget)?,
            Some(_) => return Ok(Self::read_typed(&marked(text, RULE))?),
            None => read_rule(&marked(text, RULE), &inputs)?,
        };
        if let Some(name) = value("name").and_then(literal) {
            rule.schema.name = name;
        }
        let outcome = called("outcome").next().map(columns::read_outcome);
        rule.schema.outcome = outcome.transpose()?;
        Ok(rule.into())
    }
}

/// The lines that open with `mark`, without it. The others are left empty, so that line numbers hold.
fn marked(text: &str, mark: &str) -> String {
    let mut kept = String::new();
    for line in text.lines() {
        let rest = line.strip_prefix(mark).unwrap_or_default();
        kept.extend([rest.strip_prefix(' ').unwrap_or(rest), "\n"]);
    }
    kept
}

/// FNV-1a of all but the comments and the white space, which editors and other systems change.
fn checksum(text: &str) -> String {
    let definitions = text.lines().filter(|line| !line.starts_with(';'));
    let bytes = definitions
        .flat_map(str::bytes)
        .filter(|byte| !byte.is_ascii_whitespace());
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    bytes.fold(0x811c_9dc5, step).to_string()
}

/// Reads the definitions. The columns on record hold for as long as the parameters are in their places.
fn read_edited(text: &str, recorded: Vec<Input>, budget: &Budget) -> Result<Rule, ReadError> {
    let bare = read_smtlib_rule(text, budget)?;
    let has_moved = |(now, before): (&Input, &Input)| {
        now.name != before.name && recorded.iter().any(|other| other.name == now.name)
    };
    let parameters = &bare.schema.inputs;
    if parameters.len() != recorded.len() || parameters.iter().zip(&recorded).any(has_moved) {
        return Ok(bare);
    }
    // SMT-LIB has one sort for integers and dates. The commands of format 1 tell them apart.
    let describe = |input| {
        format!(
            "(set-info :graybox-column ({})) ",
            columns::write_input(input)
        )
    };
    let described: String = recorded.iter().map(describe).collect();
    let mut rule = read_smtlib_rule(&(described + text), budget)?;
    let is_number = |input: &Input| matches!(input.kind, Kind::Int | Kind::Real);
    for (input, recorded) in rule.schema.inputs.iter_mut().zip(recorded) {
        if input.kind == recorded.kind || (is_number(input) && is_number(&recorded)) {
            *input = Input {
                kind: input.kind,
                ..recorded
            };
        }
    }
    Ok(rule)
}
