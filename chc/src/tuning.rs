//! Every tuned constant of the search, with its reason. Work is counted in units of roughly a microsecond.

use crate::portfolio::Work;

/// What a projection costs for each variable of its formula.
pub(crate) const PROJECTION_WORK: Work = 2;

/// The lanes and their clock.
pub(crate) mod portfolio {
    use super::Work;

    /// Engines may recurse over terms. Untouched stack costs nothing.
    pub(crate) const STACK_BYTES: usize = 256 << 20;
    /// A switch of threads takes some ten microseconds, and easy problems a millisecond.
    pub(crate) const SHORTEST_SLICE: Work = 500;
    /// Long enough for an engine to make use of the caches that it has filled.
    pub(crate) const LONGEST_SLICE: Work = 20_000;
    /// About so many lanes' worth of work is done at any time, which turns a limit on work into one on time.
    pub(crate) const FULL_SHARES: Work = 3;
    /// A query runs at least this long before other lanes get their turn, since it starts over afterwards.
    pub(crate) const FIRST_EFFORT: Work = 5_000;
    /// Enough for any query that an engine with other things to try should wait for.
    pub(crate) const QUERY_WORK: Work = 1_000_000;
}

/// Simplification of clauses.
pub(crate) mod simplify {
    /// Definitions by cases on fewer different tests make few enough alternatives to get a clause each.
    pub(crate) const FEWEST_CASE_TESTS: usize = 3;
    /// A longer disjunction is seldom one case of a definition, and each way to read it takes time.
    pub(crate) const MOST_CASE_DISJUNCTS: usize = 12;
    /// A clause of more terms than this is not split into alternatives, each of which would copy most of it.
    pub(crate) const MOST_COPIED_TERMS: usize = 500;
    /// A loop over so many arguments may well have idle ones behind guards that always hold.
    pub(crate) const WIDE: usize = 10;
    /// The queries about such guards come before any engine, so they must be easy.
    pub(crate) const GUARD_WORK: super::Work = 30_000;
}

/// Predicate splitting.
pub(crate) mod split {
    use super::Work;

    /// Searches for locations. Each failure shows some arguments to be data.
    pub(crate) const ATTEMPTS: usize = 4;
    /// One step of a program leads to a few places; one with free inputs leads to very many.
    pub(crate) const MAX_SUCCESSORS: usize = 12;
    /// The size of a large function's control-flow graph.
    pub(crate) const MAX_LOCATIONS: usize = 600;
    /// True control shares a clause's terms out among the locations, where data copies them. So the system may
    /// grow by this factor and these terms only.
    pub(crate) const GROWTH: usize = 4;
    pub(crate) const SPARE_TERMS: usize = 4_000;
    /// For each term of a new clause, inlining included.
    pub(crate) const TIDYING_WORK: Work = 4;
}

/// Property-directed reachability.
pub(crate) mod pdr {
    use super::Work;

    /// After so many queries a context is made anew, without the atoms and lemmas that have died.
    pub(crate) const QUERIES_PER_CONTEXT: usize = 500;
    /// What putting one literal of a cube into a query costs.
    pub(crate) const LITERAL_WORK: Work = 1;
    /// What an interpolant costs for each literal that it is made against.
    pub(crate) const INTERPOLATION_WORK: Work = 3;
    /// A lemma with more sums than this is no simpler than its cube.
    pub(crate) const MAX_INTERPOLANTS: usize = 4;
    /// The queries spent on replacing two inequalities by their sum.
    pub(crate) const MAX_SUMS: usize = 6;
    /// A larger weight in a guessed sum is more often an accident than a coefficient of the program.
    pub(crate) const MAX_WEIGHT: u8 = 8;
    /// So many lemmas that look alike are taken to diverge.
    pub(crate) const LARGE_FAMILY: usize = 3;
    /// The earlier members of a family that a new one is compared with.
    pub(crate) const FAMILY_MEMORY: usize = 8;
    /// A family that has not ended after so many conjectures is left alone.
    pub(crate) const MAX_CONJECTURES: usize = 10;
    /// The obligations examined for one conjecture, which may well be false.
    pub(crate) const CONJECTURE_STEPS: usize = 20;
}

/// Tabled evaluation.
pub(crate) mod tabling {
    /// A function has one answer, and a few with nondeterminism. More are left to the other engines.
    pub(crate) const MAX_ANSWERS: usize = 16;
    /// Calls nest on the stack.
    pub(crate) const MAX_DEPTH: usize = 20_000;
}

/// The network.
pub(crate) mod network {
    use super::Work;

    /// It may take one part in so many of the work of the engine that consults it.
    pub(crate) const HANDICAP: Work = 5;
    /// With fewer states on either side, any boundary will do, and so none is worth a training.
    pub(crate) const FEWEST_POINTS: usize = 6;
    /// The latest obligations say the most about where PDR is stuck.
    pub(crate) const BAD_STATES: usize = 64;
}

/// Concrete runs.
pub(crate) mod sampling {
    use super::Work;

    /// The first runs, which are enough for most equalities.
    pub(crate) const FIRST_WORK: Work = 2_000;
}

/// Houdini and phases.
pub(crate) mod phases {
    /// The plans of the first round have ranks up to this, which takes in every split once.
    pub(crate) const FIRST_RANK: u32 = 12;
    /// Bounding the bad states helps about as often as the fourth split does.
    pub(crate) const BACKWARD_PLACE: u32 = 4;
    /// The phases of a predicate in the first round: those of four or five guards.
    pub(crate) const FIRST_PHASES: usize = 24;
    /// The sides of the samples' hull that are bounded. The first few are mostly true, and each slows every query.
    pub(crate) const FEW_FACETS: usize = 10;
    pub(crate) const MANY_FACETS: usize = 40;
}
