//! Every tuned constant of the search, with its reason. Work is counted in units of roughly a microsecond.

use graybox_smt::Work;

/// The cost of a model-based projection, as measured.
pub(crate) mod projection {
    pub(crate) const TERMS_PER_WORK: usize = 3;
    /// Terms are counted as if nothing were shared, which overstates a large formula.
    pub(crate) const MOST_TERMS_CHARGED: usize = 1_500;
}

/// The tasks and their clock.
pub(crate) mod portfolio {
    use super::Work;

    /// Engines may recurse over terms. Untouched stack costs nothing.
    pub(crate) const LARGEST_STACK: usize = 256 << 20;
    /// Where the address space is limited, stacks shrink until so many fit: one for each thread, and as much heap.
    pub(crate) const STACKS_OF_ROOM: usize = 24;
    pub(crate) const SMALLEST_STACK: usize = 8 << 20;
    /// A switch of threads takes some ten microseconds, and easy problems a millisecond.
    pub(crate) const SHORTEST_SLICE: Work = 500;
    /// Long enough for an engine to make use of the caches that it has filled.
    pub(crate) const LONGEST_SLICE: Work = 20_000;
    /// About so many tasks' worth of work is done at any time, which turns a limit on work into one on time.
    pub(crate) const FULL_SHARES: Work = 3;
    /// A state is that of a circuit if at least so many of its arguments, and one in so many, are Boolean.
    pub(crate) const CIRCUIT_FLAGS: usize = 2;
    pub(crate) const CIRCUIT_SHARE: usize = 5;
    /// Shrinking a model may take one part in so many of the time that is left. The check needs the rest.
    pub(crate) const SHRINKING_SHARE: u32 = 3;
    /// By this time Houdini has tried the equalities and congruences of a small system.
    pub(crate) const FIRST_LAWS: Work = 5_000;
    /// A query runs at least this long before other tasks get their turn, since it starts over afterwards.
    pub(crate) const FIRST_EFFORT: Work = 5_000;
    /// Enough for any query that an engine with other things to try should wait for.
    pub(crate) const QUERY_WORK: Work = 1_000_000;
}

/// Simplification of clauses.
pub(crate) mod simplify {
    use super::Work;

    /// Definitions by cases on fewer different tests make few enough alternatives to get a clause each.
    pub(crate) const FEWEST_CASE_TESTS: usize = 3;
    /// A longer disjunction is seldom one case of a definition, and each way to read it takes time.
    pub(crate) const MOST_CASE_DISJUNCTS: usize = 12;
    /// A clause of more terms than this is not split into alternatives, each of which would copy most of it.
    pub(crate) const MOST_COPIED_TERMS: usize = 500;
    /// A loop over so many arguments may well have idle ones behind guards that always hold.
    pub(crate) const WIDE: usize = 10;
    /// The queries about such guards come before any engine, so they must be easy.
    pub(crate) const GUARD_WORK: Work = 30_000;
    /// Inlining a predicate may add this many clauses to the system.
    pub(crate) const MOST_ADDED_CLAUSES: usize = 6;
    /// It may make a body this long, or as long as one already is.
    pub(crate) const MOST_PREMISES: usize = 6;
    /// It may not make a clause of more terms than this.
    pub(crate) const MOST_INLINED_TERMS: usize = 4000;
    /// A run that the original clauses cannot express as one step is written out, up to this length.
    pub(crate) const MOST_STRIDES: usize = 100_000;
    /// An exact definition of at most this many terms is taken as it is, without asking the teacher for a smaller.
    pub(crate) const SMALL_DEFINITION: usize = 60;
    /// A projection is finite, but a model with products in it may keep one from ending.
    pub(crate) const MOST_CUBES: usize = 500;
    /// A clause is split into at most this many.
    pub(crate) const MOST_ALTERNATIVES: usize = 12;
    /// Normalising takes time quadratic in the nesting of `ite`, `div` and `mod`, so beyond this it is not done.
    pub(crate) const MOST_NESTING: usize = 600;
    /// Each round halves a chain of definitions.
    pub(crate) const MOST_ROUNDS: usize = 64;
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
    pub(crate) const TIDYING_WORK: Work = 2;
}

/// Property-directed reachability.
pub(crate) mod pdr {
    use super::Work;

    /// After so many queries a context is made anew, without the atoms and lemmas that have died.
    pub(crate) const QUERIES_PER_CONTEXT: usize = 500;
    /// Blocked obligations are tried again at higher levels while that makes paths longer than the height by at most
    /// one part in so many. More made no difference on the competition's problems.
    pub(crate) const EXTRA_DEPTH_DIVISOR: usize = 2;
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

/// Bounded model checking.
pub(crate) mod bmc {
    /// An unrolling takes about a kilobyte for each of its terms, and a run may have no time limit.
    pub(crate) const MAX_UNROLLED_TERMS: usize = 2_000_000;
}

/// Tabled evaluation.
pub(crate) mod tabling {
    /// A function has one answer, and a few with nondeterminism. More are left to the other engines.
    pub(crate) const MAX_ANSWERS: usize = 16;
    /// A larger table makes a certificate that is too large to check.
    pub(crate) const MAX_CALLS: usize = 100_000;
    /// Calls nest on the stack, and none takes more bytes than this.
    pub(crate) const STACK_PER_CALL: usize = 13_000;
}

/// The network.
pub(crate) mod network {
    use super::Work;

    /// It may take one part in so many of the work of the engine that consults it.
    pub(crate) const HANDICAP: Work = 5;
    /// The tree has no other source of new directions, and each round without them adds examples that slow it down.
    pub(crate) const ICE_HANDICAP: Work = 2;
    /// With fewer states on either side, any boundary will do, and so none is worth a training.
    pub(crate) const FEWEST_POINTS: usize = 6;
    /// What it costs PDR to pick the states and to see whether they need the network.
    pub(crate) const SELECTION_WORK: Work = 200;
    /// The latest obligations say the most about where PDR is stuck.
    pub(crate) const BAD_STATES: usize = 64;
    /// The work of one call, apart from its points, and for each point.
    pub(crate) const CALL_WORK: Work = 3_000;
    pub(crate) const POINT_WORK: Work = 70;
    /// The boundaries taken from one call, for each predicate.
    pub(crate) const BOUNDARIES: usize = 6;
}

/// Concrete runs.
pub(crate) mod sampling {
    use super::Work;

    /// The first runs, which are enough for most equalities.
    pub(crate) const FIRST_WORK: Work = 2_000;
    /// Tries of a transition that makes choices, and of one that needs further premises.
    pub(crate) const TRIES_WITH_CHOICES: usize = 3;
    pub(crate) const TRIES_WITH_PREMISES: usize = 24;
    /// Instructions in a unit of work.
    pub(crate) const INSTRUCTIONS_PER_WORK: usize = 150;
    /// Some runs of one kind.
    pub(crate) struct Batch {
        /// That of the random choices.
        pub(crate) scale: i64,
        pub(crate) steps: usize,
        pub(crate) runs: usize,
    }
    /// Many small runs, and a few that can leave long loops.
    pub(crate) const RUNS: [Batch; 6] = [
        Batch {
            scale: 2,
            steps: 20,
            runs: 24,
        },
        Batch {
            scale: 5,
            steps: 40,
            runs: 24,
        },
        Batch {
            scale: 12,
            steps: 80,
            runs: 16,
        },
        Batch {
            scale: 40,
            steps: 300,
            runs: 6,
        },
        Batch {
            scale: 150,
            steps: 600,
            runs: 2,
        },
        Batch {
            scale: 9,
            steps: 2500,
            runs: 1,
        },
    ];
    /// A run keeps the results of so many uses of one transition, and then ever fewer.
    pub(crate) const USES_KEPT: usize = 10;
    /// The known facts that the teacher may choose a premise from.
    pub(crate) const PREMISES_OFFERED: usize = 12;
    /// So many tries at a premise take the latest facts, which recursion tends to need.
    pub(crate) const RECENT: usize = 4;
    /// How many times the teacher may help the runs on to predicates that they have not reached.
    pub(crate) const SEEDING_ROUNDS: usize = 4;
}

/// Houdini and phases.
pub(crate) mod phases {
    use super::Work;

    /// The plans of the first round have ranks up to this, which takes in every split once.
    pub(crate) const FIRST_RANK: u32 = 12;
    /// Bounding the bad states helps about as often as the fourth split does.
    pub(crate) const BACKWARD_PLACE: u32 = 4;
    /// The phases of a predicate in the first round: those of four or five guards.
    pub(crate) const FIRST_PHASES: usize = 24;
    /// The sides of the samples' hull that are bounded. The first few are mostly true, and each slows every query.
    pub(crate) const FEW_FACETS: usize = 10;
    pub(crate) const MANY_FACETS: usize = 40;
    /// The work allowed to one plan in the first round, and to sampling; both double with each round.
    pub(crate) const PLAN_WORK: Work = 80_000;
    pub(crate) const SAMPLING_WORK: Work = 10_000;
    /// So many rules double the work allowed.
    pub(crate) const MANY_RULES: usize = 20;
    pub(crate) const ROUNDS: u32 = 8;
    /// With more arguments than this, a predicate is wide.
    pub(crate) const NARROW: usize = 7;
    /// The samples of each kind and predicate that the network is shown.
    pub(crate) const NETWORK_POINTS: usize = 200;
    /// A phase is a set of bits, and this many fit with room to spare.
    pub(crate) const MAX_GUARDS: usize = 24;
    /// The samples that tests are judged on.
    pub(crate) const JUDGED_POINTS: usize = 400;
    /// How many tests are chosen for the equalities that they reveal.
    pub(crate) const REVEALING: usize = 3;
    /// Remainders are hard for the teacher, so only this many arguments are split by parity.
    pub(crate) const PARITIES: usize = 5;
    /// A part needs this many more points than dimensions before its equalities are believed.
    pub(crate) const SPARE_POINTS: usize = 5;
    /// The sums of two of so many guards are candidates too.
    pub(crate) const SUMMED_GUARDS: usize = 6;
    /// So many of the rules' constants, the smallest, are tried as bounds.
    pub(crate) const MAX_CONSTANTS: usize = 6;
    /// The steps that conserved quantities are read from, and the scale of their choices.
    pub(crate) const STEPS_SAMPLED: usize = 120;
    pub(crate) const STEP_SCALE: i64 = 12;
    /// The teacher may find this many times as many phases as the plan allows the samples.
    pub(crate) const UNSAMPLED_FACTOR: usize = 3;
    /// With fewer samples, nothing can be told from when a bound was reached.
    pub(crate) const FEW_SAMPLES: usize = 12;
    /// A bound that moves more often in one run is running away.
    pub(crate) const RUNAWAY: u32 = 4;
    /// The thresholds that a bound may stop at before it is dropped.
    pub(crate) const RUNGS: u32 = 5;
    /// The points of a cell from which random walks start.
    pub(crate) const POINTS_REMEMBERED: usize = 8;
    /// The length of a random walk from each of those.
    pub(crate) const HOPS: usize = 10;
    /// A phase of more points is too long to list, for the teacher and for the reader.
    pub(crate) const MAX_LISTED: usize = 128;
    /// A run from a counterexample ends after so many steps, or after so many in a row that taught nothing.
    pub(crate) const RUN_STEPS: usize = 40;
    pub(crate) const IDLE_STEPS: usize = 4;
    pub(crate) const RUN_SCALE: i64 = 12;
    /// An unbounded move goes up to `2^MAX_REACH` strides far.
    pub(crate) const MAX_REACH: u32 = 9;
    /// How many points next to the end of a move are tried, since not every condition is an inequality.
    pub(crate) const RETREATS: i128 = 12;
    /// The search for implied bounds takes quadratic time.
    pub(crate) const MAX_COMPARED: usize = 80;
}

/// Splitting a clause into paths.
pub(crate) mod paths {
    /// Solving a path takes time quadratic in its length.
    pub(crate) const MAX_LITERALS: usize = 400;
    /// Runs and qualifiers take time for each path.
    pub(crate) const MAX_PATHS: usize = 48;
    /// Splitting stops once it has rewritten this many subterms.
    pub(crate) const MAX_REWRITTEN: usize = 60_000;
    /// Of a constraint, in subterms.
    pub(crate) const LARGE_CONSTRAINT: usize = 400;
}

/// Qualifiers from the clauses, and fitted equalities.
pub(crate) mod qualifiers {
    use super::Work;

    /// Of each origin, for each predicate.
    pub(crate) const MAX_TESTS: usize = 60;
    /// A larger test is not worth carrying around.
    pub(crate) const MAX_SUBTERMS: usize = 60;
    /// How many rules away a test is carried.
    pub(crate) const CARRYING_ROUNDS: usize = 3;
    /// Tests are carried along this many paths of a rule.
    pub(crate) const CARRYING_PATHS: usize = 6;
    /// Carrying stops after this much work.
    pub(crate) const CARRYING_WORK: Work = 100_000;
    /// The network's best tests are carried to the neighbours; the others are mostly noise.
    pub(crate) const CARRIED_PROPOSALS: usize = 2;
    /// Negated queries are candidate lemmas; a predicate has few that matter.
    pub(crate) const MAX_GOALS: usize = 12;
    /// A lattice's time grows with the cube of its columns, and the entries' digits grow too.
    pub(crate) const MAX_COLUMNS: usize = 40;

    /// The number of pairs grows with the square of this.
    pub(crate) const MAX_PAIRED: usize = 14;
}

/// Convex hulls of samples.
pub(crate) mod facets {
    /// Hulls grow exponentially with the dimension, so wider data is looked at so many columns at a time.
    pub(crate) const DIMENSION: usize = 4;
    /// Up to this dimension the whole hull is tried too.
    pub(crate) const WHOLE_DIMENSION: usize = 6;
    /// With more sets of columns than this, each set has one column fewer.
    pub(crate) const MAX_PROJECTIONS: usize = 36;
    /// A hull takes the smallest points, and stops growing at so many facets: its cost is their product.
    pub(crate) const MAX_POINTS: usize = 250;
    pub(crate) const MAX_FACETS: usize = 250;
    /// Steeper facets are accidents of sampling unless many points lie on them.
    pub(crate) const SMALL_SLOPE: i128 = 4;
    pub(crate) const MODEST_SLOPE: i128 = 12;
}

/// The decision tree.
pub(crate) mod ice {
    use super::Work;

    /// The backward runs that give the first negative examples.
    pub(crate) const SAMPLING_WORK: Work = 4_000;
    /// The samples of each kind and predicate that the data starts with.
    pub(crate) const FIRST_SAMPLES: usize = 100;
    /// What a split's gain is worth, by where its test comes from. A constant from the data is the least likely
    /// to be right, since the next counterexample tends to move it.
    pub(crate) const FITTED_EQUALITY: f64 = 0.9;
    pub(crate) const NETWORK_TEST: f64 = 0.8;
    pub(crate) const FITTED_CONSTANT: f64 = 0.6;
}

/// Loop acceleration.
pub(crate) mod acceleration {
    use super::Work;

    /// The work of the unrolling and of each walk in the first round of acceleration.
    pub(crate) const FIRST_WORK: Work = 6_000;
    /// Only the first shortcuts take part in unrolling, whose cost grows quickly with their number.
    pub(crate) const SHORTCUTS_UNROLLED: usize = 24;
    /// A shortcut that can make 2 to this power rounds counts as endless.
    pub(crate) const ENDLESS_BITS: usize = 96;
    /// A longer walk, or one with larger numbers, makes a derivation too large to print.
    pub(crate) const MOST_STEPS: usize = 150_000;
    pub(crate) const MOST_BITS: usize = 2048;
    /// An endless shortcut is cut short at random, in case some other clause leads on from there; but only so often.
    pub(crate) const MOST_DEAD_ENDS: usize = 3;
    /// The most moves in a cycle, and the most strides when the shortcuts among them are written out.
    pub(crate) const LONGEST_PERIOD: usize = 32;
    pub(crate) const LONGEST_CYCLE: usize = 2048;
    /// Each step of a walk tries every shortcut.
    pub(crate) const MOST_SHORTCUTS: usize = 200;
}

/// Shrinking a model.
pub(crate) mod shrinking {
    use super::Work;

    /// The cores may take as much work as the search, within these limits: they remove most of a model.
    pub(crate) const LEAST_CORE_WORK: Work = 20_000;
    pub(crate) const MOST_CORE_WORK: Work = 600_000;
    /// Literals that the cores keep but that may not be needed get a quarter of it, within these.
    pub(crate) const LEAST_POLISHING: Work = 1_000;
    pub(crate) const MOST_POLISHING: Work = 25_000;
    /// A formula with so many disjunctions probably lists cases.
    pub(crate) const MANY_DISJUNCTIONS: usize = 3;
    /// A larger model is left as it is.
    pub(crate) const MAX_LITERALS: usize = 5_000;
    /// The next one is the first with two prime factors.
    pub(crate) const MAX_PLAIN_MODULUS: u8 = 5;
}

/// Abstraction of arrays.
pub(crate) mod arrays {
    use super::Work;

    /// The work allowed to one abstraction in the first round. Each round starts afresh, so it grows fast.
    pub(crate) const FIRST_WORK: Work = 600_000;
    pub(crate) const GROWTH: Work = 4;
    /// Unfolding gets one part in so many of that after an abstraction that used it up, and at the end of a round.
    pub(crate) const UNFOLDING_SHARE: Work = 4;
    /// After one that was soon refuted it gets this much, which is enough for shallow bugs.
    pub(crate) const BRIEF_UNFOLDING: Work = 10_000;
    /// Each cell of a predicate is an argument for the engines, and has an axiom with each other one.
    pub(crate) const MOST_CELLS: usize = 48;
    /// A term that says more than this is no likely part of an invariant.
    pub(crate) const MOST_CELL_NODES: usize = 40;
    /// Equations between nested arrays can pass ever more paths around.
    pub(crate) const MOST_DEMANDS: usize = 20_000;
    /// Further axioms would swamp the engines, and only cost precision.
    pub(crate) const MOST_AXIOMS: usize = 3_000;
    /// A premise is assumed at so many values of its quantified indices.
    pub(crate) const MOST_INSTANCES: usize = 6;
    /// A run of more rounds is replayed as one step, in which no array may change.
    pub(crate) const LONGEST_REPLAYED_RUN: usize = 2_000;
    /// Memory grows with the nodes.
    pub(crate) const MOST_NODES: usize = 20_000;
    /// Each round halves a chain of definitions, and follows one step of a chain of Boolean implications.
    pub(crate) const SUBSTITUTION_ROUNDS: usize = 200;
}

/// Invariants with products.
pub(crate) mod polynomials {
    use super::Work;

    /// The work allowed in the first round: for sampling, for one query, and for the linearised system.
    pub(crate) const SAMPLING_WORK: Work = 10_000;
    pub(crate) const QUERY_WORK: Work = 30_000;
    pub(crate) const LINEARISED_WORK: Work = 400_000;
    /// Each round allows so many times more.
    pub(crate) const GROWTH: Work = 3;
    pub(crate) const ROUNDS: u32 = 4;
    /// The highest degree in the first round, unless the clauses have a higher one. Each round adds one.
    pub(crate) const FIRST_DEGREE: usize = 3;
    pub(crate) const MOST_DEGREE: usize = 8;
    /// The states of one predicate that equalities are fitted to, and of each kind that the network is shown.
    pub(crate) const FITTED_POINTS: usize = 400;
    pub(crate) const NETWORK_POINTS: usize = 200;
    /// The network sees the products of a predicate with at most so many integer arguments.
    pub(crate) const MOST_MULTIPLIED: usize = 6;
    /// Of a fitted equality, as a numerator or a denominator. Larger ones come from too few points.
    pub(crate) const LARGEST_COEFFICIENT: i128 = 1 << 16;
    /// The time to fit equalities grows with the square of this.
    pub(crate) const MOST_MONOMIALS: usize = 250;
    /// The products modulo the prime that make one unit of work.
    pub(crate) const PRODUCTS_PER_WORK: usize = 400;
    /// So many counterexamples to a predicate's equalities are added to its points, and the equalities fitted anew.
    pub(crate) const MOST_REFITS: usize = 12;
    /// A product is multiplied out if that gives at most so many summands.
    pub(crate) const MOST_SUMMANDS: usize = 200;
    /// A square lies above the line through its values at each of these and the next integer.
    pub(crate) const SECANTS: [i64; 4] = [-2, -1, 0, 1];
}
