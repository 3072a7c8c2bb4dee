//! What proposers hand to the refiner: sums of features, qualifiers with their truth tables, pools and covers of those.

mod categories;
mod cover;
mod direction;
mod equations;
mod pool;
mod tabulated;

pub(crate) use categories::{category_sets, frequent_values};
pub(crate) use cover::{Cover, Cubes, size_of};
pub(crate) use direction::{Direction, Origin, UnitId};
pub(crate) use equations::{congruences, equations, residue};
pub(crate) use pool::Pool;
pub(crate) use tabulated::Tabulated;
