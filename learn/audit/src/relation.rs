//! A relation among columns, and its exact check.

use graybox_core::expr::{Expr, Program, Type};
use graybox_core::{Decimal, Outcomes, Points, Rule, Schema};

use crate::columns::{Columns, Source};

/// What a relation amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelationKind {
    /// The column is computed.
    Formula,
    /// It repeats another.
    Copy,
    /// It has one value for each value of another.
    Lookup,
}

/// A column that others determine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The column.
    pub column: usize,
    /// What the relation amounts to.
    pub kind: RelationKind,
    /// It has the column's name, and only the inputs that it uses.
    pub rule: Rule,
    /// One for each of those inputs.
    pub sources: Vec<Source>,
    /// By how much a cell may differ from the rule's number.
    pub within: Option<Decimal>,
}

/// How a relation does on all rows of a table.
pub struct Check {
    /// The inputs of its rule.
    pub points: Points,
    /// The cells of its column.
    pub actual: Outcomes,
    /// The rows that break it.
    pub mistakes: Vec<u32>,
    /// The rows that it says nothing about, because of a blank, a zero divisor or an unknown key.
    pub unchecked: Vec<u32>,
}

impl Relation {
    /// `program` is over `sources`, of which the relation keeps those that it uses.
    pub(crate) fn new(
        columns: Columns<'_>,
        column: usize,
        kind: RelationKind,
        mut program: Program,
        sources: &[Source],
    ) -> Self {
        let mut used: Vec<usize> = program.inputs().collect();
        used.sort_unstable();
        used.dedup();
        program.rewrite(&mut |node| {
            if let Expr::Input(input) = node {
                *input = used.partition_point(|other| other < input);
            }
        });
        let sources: Vec<Source> = used.iter().map(|&input| sources[input]).collect();
        let schema = Schema {
            name: columns.inputs[column].name.clone(),
            outcome: None,
            inputs: sources.iter().map(|&one| columns.input(one)).collect(),
        };
        Self {
            column,
            kind,
            rule: Rule { schema, program },
            sources,
            within: None,
        }
    }

    /// The columns of the same row that it takes.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        let current = self.sources.iter().filter(|source| !source.is_previous);
        current.map(|source| source.column)
    }

    /// Whether its rule says what a blank input means. Otherwise a row with one cannot be checked.
    pub fn takes_blanks(&self) -> bool {
        let mut nodes = self.rule.program.nodes();
        nodes.any(|node| matches!(node, Expr::IsBlank(_)))
    }

    /// Whether it computes a number, so that hardly any other value of an input would give the same.
    pub(crate) fn is_arithmetic(&self) -> bool {
        let is_number = matches!(self.rule.gives(), Type::Integer | Type::Number);
        self.kind != RelationKind::Lookup && is_number && self.rule.tests() == 0
    }

    /// Compares it with every row, in exact arithmetic.
    pub fn check(&self, columns: Columns<'_>) -> Check {
        let rows = columns.rows();
        let points = columns.gather(&self.sources, &rows);
        let actual = columns.outcomes(self.column, &rows);
        let expected = self.rule.apply(&points);
        let takes_blanks = self.takes_blanks();
        let is_unchecked = |row: usize| {
            let has_blank = || (0..self.sources.len()).any(|input| points.is_blank(input, row));
            columns.points.is_blank(self.column, row)
                || !has_value(&expected, row)
                || (!takes_blanks && has_blank())
        };
        let is_close = |row: usize| match (&self.within, &expected, &actual) {
            (Some(within), Outcomes::Numbers(expected), Outcomes::Numbers(actual)) => {
                let pair = expected[row].as_ref().zip(actual[row].as_ref());
                pair.is_some_and(|(expected, actual)| (actual - expected).abs() <= *within)
            }
            _ => false,
        };
        let mut mistakes = expected.mistakes(&actual, &rows);
        mistakes.retain(|&row| !is_unchecked(row) && !is_close(row));
        let unchecked = rows.into_iter().filter(|&row| is_unchecked(row as usize));
        Check {
            mistakes: mistakes.into_iter().map(|row| row as u32).collect(),
            unchecked: unchecked.collect(),
            points,
            actual,
        }
    }
}

fn has_value(outcomes: &Outcomes, row: usize) -> bool {
    match outcomes {
        Outcomes::Truths(_) => true,
        Outcomes::Classes { .. } => outcomes.class(row).is_some(),
        Outcomes::Numbers(numbers) => numbers[row].is_some(),
        Outcomes::Dates(keys) => keys[row].is_some(),
    }
}
