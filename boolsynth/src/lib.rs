//! From a truth table to a small Boolean formula: covers, decision trees, exact minimisation, factoring.
//!
//! A table has a column of [`Bits`] and a size for each test, and knows nothing of what the tests mean.

mod bits;
mod cover;
mod cube;
mod cubes;
mod exact;
mod factor;
mod induction;
mod table;
mod tree;
mod tuning;

pub use bits::Bits;
pub use cover::cover;
pub use cube::{Prices, best_cube};
pub use cubes::{Removal, all_of, any_of, supports};
pub use exact::minimum_cover;
pub use factor::factor;
pub use induction::Induction;
pub use table::{Cube, Labels, Literal, Table};
pub use tree::{Tree, entropy};
