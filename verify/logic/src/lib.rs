//! The language that the solvers and the checker share: S-expressions, sorts, values, terms, Horn clauses and
//! certificates. Nothing here searches. The checker trusts all of it.

mod assignment;
mod bits;
mod certificate;
mod linear;
mod lowering;
mod rewriter;
pub mod sexpr;
mod sort;
mod system;
mod term;
mod value;

pub use assignment::Assignment;
pub use bits::{BitOp, Bits, Signedness, power_of_two};
pub use certificate::{Derivation, Model, Run, Step, Verdict, moved};
pub use graybox_core::{Budget, Int};
pub use linear::{Linear, gcd};
pub use lowering::{Interval, Lowering};
pub use rewriter::Rewriter;
pub use sort::{ArraySort, Sort};
pub use system::{Application, Clause, Predicate, System};
pub use term::{MOST_BITS, Op, Term, div_mod};
pub use value::{Array, Value, numeral};
