//! The tuned numbers.

/// A later cube can take in a missed row but cannot expel an admitted one, so the first pass of a cover prices
/// admitted rows this many times higher.
pub(crate) const FIRST_PASS_FACTOR: f64 = 4.0;
/// How often each cube of a cover is chosen again. Most covers have settled by then.
pub(crate) const COVER_PASSES: usize = 3;
/// The partial cubes that the search for one cube keeps at each length.
pub(crate) const BEAM: usize = 6;
/// The longest cube. A longer one only lists exceptions.
pub(crate) const MAX_LITERALS: usize = 24;
/// The search nodes of exact minimisation, over both stages. Past it the table is not small.
pub(crate) const MAX_NODES: u32 = 20_000;
/// From this depth on, a tree's splits are even, which bounds the nesting of its formula.
pub(crate) const GREEDY_DEPTH: usize = 20;
/// A split is chosen on at most this many of a node's rows of each class, since each column has to be sorted.
pub(crate) const PROBED_ROWS: usize = 1024;
