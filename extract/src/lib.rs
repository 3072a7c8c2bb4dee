//! From floating-point weights to integer qualifiers: rational approximation, and refinement on the data.
//!
//! Everything here proposes. The caller evaluates each proposal exactly before it relies on it.

mod bound;
mod cholesky;
mod cloud;
mod hull;
mod paper;
mod ratio;
mod refit;
mod separate;

pub use bound::{decimal_between, integer_between};
pub use cholesky::Cholesky;
pub use cloud::{Cloud, moments};
pub use hull::equations;
pub use paper::round_as_published;
pub use ratio::integer_ratio;
pub use refit::refit;
