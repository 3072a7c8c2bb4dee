//! The C interface of Graybox. `docs/c.md` is its manual, and `include/graybox.h` is generated from here.
//!
//! Every pointer must be null or valid for what its function says. Nulls that a function cannot accept are
//! reported as `GRAYBOX_INVALID`.

#![allow(
    unsafe_code,
    reason = "C callers pass raw pointers, and find functions by unmangled names"
)]
#![allow(
    clippy::missing_safety_doc,
    reason = "the one rule, above, holds for every function"
)]

mod boundary;
mod examples;
mod learner;
mod model;
#[cfg(feature = "solve")]
mod proving;
mod rule;
mod table;

pub use boundary::*;
pub use examples::*;
pub use learner::*;
pub use model::*;
#[cfg(feature = "solve")]
pub use proving::*;
pub use rule::*;
pub use table::*;
