//! What the rows of a table say about a rule: which of its branches decide them, and where its thresholds could lie.

mod branches;
mod gaps;

pub use self::branches::{Branch, Condition, branches};
pub use self::gaps::{Gap, gaps};
