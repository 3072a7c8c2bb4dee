//! A rule as it is written, before its names and types are known.

use graybox_core::Relation;
use graybox_core::expr::{Bracket, Case, Constant, Place};

use crate::{Fault, limits};

/// `x^2` and `a < x < b` repeat an operand, so a short text can stand for a huge tree.
const MOST_NODES: usize = 2_000_000;

/// A place in the text. Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) line: u32,
    pub(super) column: u32,
}

impl Position {
    pub(super) fn fault(self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("column {}: {cause}", self.column))
    }
}

/// What stands before `:=`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Head {
    pub(super) at: Position,
    pub(super) name: String,
    pub(super) arguments: Vec<String>,
}

pub(super) struct Document {
    pub(super) steps: Vec<(Head, Node)>,
    /// That of the result, which may have none.
    pub(super) head: Option<Head>,
    pub(super) result: Node,
}

/// The unit of `3 days`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    /// A fixed number of seconds that is less than a day.
    Seconds(i64),
    Days(i64),
    BusinessDays,
    Months(i64),
}

/// What a node does with its operands.
#[derive(Clone, Debug)]
pub(super) enum Form {
    Constant(Constant),
    Name(String),
    /// A subtracted operand is a `Negative`.
    Sum,
    Negative,
    Product,
    Quotient,
    Remainder,
    /// `3 days`.
    Amount(Unit),
    Call(String),
    /// `step 0.25`, as an argument of a rounding.
    RoundingStep,
    /// Conditions and values in turn, and then the value after the last `else`.
    If,
    Compare(Relation),
    Member {
        set: Vec<Constant>,
        inside: bool,
    },
    Matches(Place, Vec<String>),
    IsBlank,
    Not,
    All,
    Any,
    /// The cases of each key. The operands are the keys, and then the cells.
    Table(Vec<Vec<Case>>),
    Brackets(Vec<Bracket>),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) at: Position,
    pub(super) form: Box<Form>,
    pub(super) operands: Vec<Node>,
    /// The levels of the expression that it becomes.
    height: usize,
    nodes: usize,
}

impl Node {
    /// Fails if the tree outgrows the limits.
    pub(super) fn new(at: Position, form: Form, operands: Vec<Self>) -> Result<Self, Fault> {
        let own_levels = match form {
            Form::If => operands.len() / 2,
            Form::Sum if operands.iter().any(Self::has_unit) => operands.len(),
            _ => 1,
        };
        let below = operands.iter().map(|operand| operand.height).max();
        let height = own_levels + below.unwrap_or(0);
        if height > limits::NESTING {
            return Err(at.fault(format!("terms nested more than {} deep", limits::NESTING)));
        }
        let nodes = 1 + operands.iter().map(|operand| operand.nodes).sum::<usize>();
        let node = Self {
            at,
            form: form.into(),
            operands,
            height,
            nodes,
        };
        node.ensure_room_for(1)?;
        Ok(node)
    }

    /// Fails if so many copies of it would be too many nodes.
    pub(super) fn ensure_room_for(&self, copies: usize) -> Result<(), Fault> {
        if self.nodes.saturating_mul(copies) > MOST_NODES {
            return Err(self
                .at
                .fault("the rule is too large once it is written out"));
        }
        Ok(())
    }

    /// What it negates, or else itself.
    pub(super) fn unsigned(&self) -> &Self {
        match *self.form {
            Form::Negative => &self.operands[0],
            _ => self,
        }
    }

    pub(super) fn unit(&self) -> Option<Unit> {
        match *self.unsigned().form {
            Form::Amount(unit) => Some(unit),
            _ => None,
        }
    }

    fn has_unit(&self) -> bool {
        self.unit().is_some()
    }

    /// The two ends of `later - earlier`.
    pub(super) fn as_difference(&self) -> Option<[&Self; 2]> {
        match (&*self.form, self.operands.as_slice()) {
            (Form::Sum, [later, earlier]) if matches!(*earlier.form, Form::Negative) => {
                Some([later, earlier.unsigned()])
            }
            _ => None,
        }
    }
}
