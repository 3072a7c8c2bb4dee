//! From floating-point weights to integer qualifiers: rational approximation, and refinement on the data.
//!
//! Everything here proposes. The caller evaluates each proposal exactly before it relies on it.

mod bound;
mod cholesky;
mod cloud;
mod cut;
mod hinge;
mod hull;
mod lattice;
mod paper;
mod ratio;
mod refit;
mod separate;
mod tuning;
mod vector;

pub use bound::{decimal_between, integer_between};
pub use cholesky::Cholesky;
pub use cloud::Cloud;
pub use cut::{Cut, Cuts, Projection, Side};
pub use hull::equations;
pub use lattice::{Congruence, MODULI, congruences};
pub use paper::round_as_published;
pub use ratio::integer_ratio;
pub use refit::refit;
pub use vector::{moments, sort_key};
