//! What a caller may choose. The defaults need no tuning.

use crate::scheduler::Progress;

/// A source of qualifiers or an engine, which can be switched off to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    /// Qualifiers read from a network's weights, refined or not.
    Net,
    /// Equalities, congruences and bounds fitted to the data by any other means.
    Equalities,
    /// Qualifiers taken from the clauses' own atoms.
    Clauses,
    /// Simplification of the clauses.
    Simplify,
    /// The part of simplification that replaces predicates by their definitions.
    Inline,
    /// The part of simplification that drops arguments.
    Arguments,
    /// The part of simplification that makes a predicate of each value of the control arguments.
    Split,
    /// The search for an inductive subset of candidate lemmas.
    Houdini,
    /// Lemmas that hold in one phase of a predicate only.
    Phases,
    /// The decision tree and its teacher.
    Ice,
    /// Blocking of whole regions that lead to a query, by property-directed reachability.
    Pdr,
    /// Bounded unrolling.
    Bmc,
    /// Loop acceleration.
    Accelerate,
    /// Evaluation of recursive calls on demand.
    Tabling,
    /// Invariants with products.
    Polynomials,
}

impl Part {
    /// Every part.
    pub const ALL: [Self; 15] = [
        Self::Net,
        Self::Equalities,
        Self::Clauses,
        Self::Simplify,
        Self::Inline,
        Self::Arguments,
        Self::Split,
        Self::Houdini,
        Self::Phases,
        Self::Ice,
        Self::Pdr,
        Self::Bmc,
        Self::Accelerate,
        Self::Tabling,
        Self::Polynomials,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Net => "net",
            Self::Equalities => "equalities",
            Self::Clauses => "clauses",
            Self::Simplify => "simplify",
            Self::Inline => "inline",
            Self::Arguments => "arguments",
            Self::Houdini => "houdini",
            Self::Phases => "phases",
            Self::Ice => "ice",
            Self::Pdr => "regions",
            Self::Bmc => "unroll",
            Self::Accelerate => "accelerate",
            Self::Split => "split",
            Self::Tabling => "tabling",
            Self::Polynomials => "polynomials",
        }
    }

    /// The field's word for it, where [`Self::name`] is another.
    pub fn alias(self) -> Option<&'static str> {
        match self {
            Self::Pdr => Some("pdr"),
            Self::Bmc => Some("bmc"),
            _ => None,
        }
    }

    /// The part with this name or alias.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|part| part.name() == name || part.alias() == Some(name))
    }
}

/// The settings of one run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Selects the random streams.
    pub seed: u64,
    /// Threads to use; 0 for one a core. The result does not depend on it.
    pub jobs: usize,
    /// A limit that, unlike a deadline, ends every run at the same point: roughly microseconds of search.
    pub work: Option<u64>,
    /// The parts that are switched off.
    pub without: Vec<Part>,
    /// Where the engines note how far they have got.
    pub progress: Progress,
}

impl Options {
    /// Whether `part` is switched on.
    pub fn uses(&self, part: Part) -> bool {
        !self.without.contains(&part)
    }
}
