//! The vocabulary of Graybox: values, examples, qualifiers, formulas, rules, and their exact evaluation.
//!
//! Nothing here rounds or wraps. Whatever proposes a formula, this crate decides whether it holds.

mod budget;
pub mod calendar;
mod decimal;
mod eval;
mod examples;
pub mod expr;
mod features;
mod formula;
mod notation;
mod points;
mod qualifier;
mod rule;
mod schema;
mod signature;
mod simd;
mod size;

pub use budget::Budget;
pub use decimal::{Decimal, NumberError};
pub use examples::{Atom, Constraint, ExampleError, Examples, Literal};
pub use features::{Aspect, Derived, Features, Unit};
pub use formula::Formula;
pub use notation::{DecimalMark, Notation, OutcomeNotation};
pub use points::{Column, Points};
pub use qualifier::{Comparison, Qualifier, Relation, Term};
pub use rule::{Outcomes, Rule};
pub use schema::{Digits, Input, Kind, Schema};
pub use signature::{Param, Predicate, Sort, Value};
pub use simd::vectorised;
pub use size::Size;

/// An integer of any size. Values up to 128 bits live inline, without allocation.
pub type Int = dashu_int::IBig;
