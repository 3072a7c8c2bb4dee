//! The solver's tuned constants. None of them affects what is answered, only how soon.

/// Steps of work to a microsecond. A step is a visit to a watched clause or to an entry of a row.
pub(crate) const STEPS_PER_MICROSECOND: u64 = 100;
/// The steps that encoding one subterm takes: a hash look-up, and mostly an allocation.
pub(crate) const ENCODING_STEPS: u64 = 25;
/// The steps that a query takes whatever it asks.
pub(crate) const QUERY_STEPS: u64 = 100;
/// The budget is looked at this often, about every 50 µs, since that reads the clock.
pub(crate) const POLL_STEPS: u64 = 5_000;

/// Pivots in one repair before Bland's rule takes over, which is slower but cannot cycle.
pub(crate) const PIVOTS_BEFORE_BLAND: usize = 200;
/// A row whose slack had no bound in this many queries leaves the tableau.
pub(crate) const IDLE_QUERIES: u64 = 3;
/// Conflicts in a query before rows propagate bounds. Easy queries are over sooner without.
pub(crate) const CONFLICTS_BEFORE_PROPAGATION: u64 = 10;
/// Longer rows seldom imply a bound, and explain it badly.
pub(crate) const LONGEST_PROPAGATING_ROW: usize = 12;
/// One split in this many is on a variable alone, since cuts from proofs can grow without end.
pub(crate) const PLAIN_BRANCH_PERIOD: u64 = 3;
/// Bounds whose distance has this many bits are nearly an equation, however small the coefficients are.
pub(crate) const NARROW_SLAB_BITS: usize = 8;
/// A cut's coefficients may have this many bits more than the input's.
pub(crate) const CUT_EXTRA_BITS: usize = 12;

/// A comparison with an `ite` of at most this many nodes is distributed over its branches, which saves a
/// column and a row for each. Larger ones would be copied for every comparison.
pub(crate) const LARGEST_LIFTED_ITE: usize = 400;
/// A session starts afresh once this many more variables than it needs have piled up, and as many again.
pub(crate) const GARBAGE_VARIABLES: usize = 1_500;

/// Products are multiplied out, up to this degree and this many monomials.
pub(crate) const HIGHEST_DEGREE: usize = 24;
/// See [`HIGHEST_DEGREE`].
pub(crate) const MOST_MONOMIALS: usize = 4_000;
/// Rounds of lemmas about products in one query. Refinement need not end, and seldom pays after these.
pub(crate) const PRODUCT_ROUNDS: u32 = 60;
/// Inequalities that are multiplied in pairs.
pub(crate) const MOST_MULTIPLIED_FACTS: usize = 48;
/// Violated products of two inequalities that one round adds.
pub(crate) const PRODUCT_LEMMAS_PER_ROUND: usize = 24;
/// A tangent at a point with more bits than this only drives the next point further out.
pub(crate) const WIDEST_TANGENT_BITS: usize = 96;
/// Reasoning about products stops at numbers of this many bits, since a chain of squares doubles them at each link.
pub(crate) const WIDEST_FACTOR_BITS: usize = 4_096;
/// A context whose sums have more entries than this, some 200 MB, gives up.
pub(crate) const MOST_ENTRIES: usize = 8_000_000;
/// The steps, about 20 ms, after which the search for an interpolant gives up.
pub(crate) const FARKAS_STEPS: u64 = 2_000_000;
/// The work for a query of the checker: ten times what the search allows, since giving up throws an answer away.
pub(crate) const PROVING_WORK: u64 = 10_000_000;
