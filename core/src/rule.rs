//! Rules: what is learned from a table. A rule gives a truth value, a class, a number or a date for each row.

use crate::expr::{Constant, Expr, Program, Type};
use crate::{Decimal, Formula, Points, Predicate, Schema};

/// A program, and the columns that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// Its name and inputs.
    pub schema: Schema,
    /// How it decides. It passes [`Program::check`] for those inputs.
    pub program: Program,
}

/// An outcome for each row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcomes {
    /// Yes or no.
    Truths(Vec<bool>),
    /// Row `i` is of class `names[codes[i]]`.
    Classes {
        /// An index into `names` for each row, or [`Self::NO_CLASS`].
        codes: Vec<u32>,
        /// The classes, as the table writes them.
        names: Vec<String>,
    },
    /// Quantities; `None` is a blank.
    Numbers(Vec<Option<Decimal>>),
    /// Dates or times, as [keys](crate::calendar); `None` is a blank.
    Dates(Vec<Option<i64>>),
}

impl Rule {
    /// The rule that a predicate's formula is.
    pub fn of(predicate: &Predicate, formula: &Formula) -> Self {
        let schema = Schema::from(predicate);
        let program = schema.arguments().formula(formula).into();
        Self { schema, program }
    }

    /// The type of its outcomes.
    pub fn gives(&self) -> Type {
        let checked = self.program.check(&self.schema.inputs);
        checked.unwrap_or(Type::Number)
    }

    /// For each input, whether the rule depends on it.
    pub fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.schema.inputs.len()];
        self.program.inputs().for_each(|input| used[input] = true);
        used
    }

    /// How many tests it writes. A table has one for each row and column but the last.
    pub fn tests(&self) -> usize {
        let tests = |node: &Expr| match node {
            Expr::Compare { .. } | Expr::Member { .. } | Expr::Matches { .. } => 1,
            Expr::IsBlank(_) => 1,
            Expr::Lookup(lookup) => lookup.axes().map(|axis| axis.cases.len() - 1).sum(),
            _ => 0,
        };
        let is_flag = |node: &Expr| match node {
            Expr::Input(input) => Type::from(self.schema.inputs[*input].kind) == Type::Truth,
            _ => false,
        };
        // A column of truth values is a test of its own, unless a test or a table is about it.
        let flags = |node: &Expr| match node {
            Expr::Member { .. } | Expr::IsBlank(_) => 0,
            Expr::Lookup(lookup) => lookup.cells.iter().filter(|cell| is_flag(cell)).count(),
            _ => node
                .parts()
                .into_iter()
                .filter(|part| is_flag(part))
                .count(),
        };
        let inner: usize = self
            .program
            .nodes()
            .map(|node| tests(node) + flags(node))
            .sum();
        inner + self.program.roots().filter(|root| is_flag(root)).count()
    }

    /// The classes that it can give, if it gives classes that it writes out.
    pub fn classes(&self) -> Vec<&str> {
        let mut classes = Vec::new();
        let mut is_seen = vec![false; self.program.steps.len()];
        let mut pending = vec![&self.program.result];
        while let Some(value) = pending.pop() {
            match value {
                Expr::Constant(Constant::Text(class)) if !classes.contains(&class.as_str()) => {
                    classes.push(class.as_str());
                }
                Expr::Step(step) if !is_seen[*step] => {
                    is_seen[*step] = true;
                    pending.push(&self.program.steps[*step].value);
                }
                Expr::If {
                    then, otherwise, ..
                } => pending.extend([otherwise.as_ref(), then]),
                Expr::Lookup(lookup) => pending.extend(lookup.cells.iter().rev()),
                _ => {}
            }
        }
        classes
    }

    /// Its outcome in each row of `inputs`.
    pub fn apply(&self, inputs: &Points) -> Outcomes {
        let rows = Vec::from_iter(0..inputs.len() as u32);
        self.program.outcomes(&self.schema.inputs, inputs, &rows)
    }
}

impl Outcomes {
    /// Those of some rows, in the order given.
    pub fn subset(&self, rows: &[u32]) -> Self {
        use crate::points::gather;
        match self {
            Self::Truths(truths) => Self::Truths(gather(truths, rows)),
            Self::Classes { codes, names } => Self::Classes {
                codes: gather(codes, rows),
                names: names.clone(),
            },
            Self::Numbers(numbers) => Self::Numbers(gather(numbers, rows)),
            Self::Dates(dates) => Self::Dates(gather(dates, rows)),
        }
    }

    /// The code of a row to which a rule gives no class.
    pub const NO_CLASS: u32 = u32::MAX;

    /// The places at which these outcomes are not those of `wanted` in `rows`.
    pub fn mistakes(&self, wanted: &Self, rows: &[u32]) -> Vec<usize> {
        let is_right = |at: usize, row: usize| match (self, wanted) {
            (Self::Truths(ours), Self::Truths(theirs)) => ours[at] == theirs[row],
            (Self::Numbers(ours), Self::Numbers(theirs)) => ours[at] == theirs[row],
            (Self::Dates(ours), Self::Dates(theirs)) => ours[at] == theirs[row],
            _ => self.class(at).is_some() && self.class(at) == wanted.class(row),
        };
        (0..rows.len())
            .filter(|&at| !is_right(at, rows[at] as usize))
            .collect()
    }

    /// The class in one row, if these are classes.
    pub fn class(&self, row: usize) -> Option<&str> {
        if let Self::Classes { codes, names } = self {
            names.get(codes[row] as usize).map(String::as_str)
        } else {
            None
        }
    }
}
