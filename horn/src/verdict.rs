//! Answers and their certificates.

use graybox_core::Int;

use crate::{Application, Term};

/// An interpretation of each predicate of a system.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// A formula for each predicate, in which variable `i` is its argument `i`.
    pub formulas: Vec<Term>,
}

impl Model {
    /// What the model says of an application, over the variables of its clause.
    pub fn at(&self, application: &Application) -> Term {
        self.formulas[application.predicate].substitute(&application.args)
    }
}

/// Many uses of clauses that lead from a predicate to itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// The strides, added to the arguments in turn; each is one use of a clause. 0 for a Bool.
    pub cycle: Vec<Vec<Int>>,
    /// How many times the whole cycle is gone through; at least 1.
    pub repeat: Int,
}

/// A ground fact that follows from earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// `None` stands for false.
    pub predicate: Option<usize>,
    /// The arguments, with 0 and 1 for false and true. After a run, where it ends.
    pub args: Vec<Int>,
    /// The indices of earlier steps, in the order of the clause's body.
    pub from: Vec<usize>,
    /// If present, the step is this run from its one premise, in place of one use of a clause.
    pub run: Option<Run>,
}

/// A ground proof of false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    /// The last step, and no other, derives false.
    pub steps: Vec<Step>,
}

/// What is known of a system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The clauses have this model.
    Safe(Model),
    /// The clauses imply false.
    Unsafe(Derivation),
    /// Neither was shown; the text says why.
    Unknown(String),
}
