//! The solver proper: CDCL(T) (Nieuwenhuis, Oliveras and Tinelli) over linear integer arithmetic, with lemmas
//! on demand for arrays and products.
//!
//! `encode` turns terms into gates and atoms, `search` is the main loop, and `goals` tells it what is still to
//! be decided. Once nothing is, `arrays` and `products` look for an axiom that the values break.

mod arrays;
mod encode;
mod gates;
mod goals;
mod model;
mod products;
mod recorder;
mod search;

use graybox_sat::{Lit, Sat, Var};
use rustc_hash::FxHashMap;

use self::arrays::Arrays;
use self::encode::Encoded;
use self::gates::Gates;
use self::goals::{Goals, Origin};
use self::products::Products;
use self::recorder::Recorder;
pub(crate) use self::search::{Meter, SearchResult};
use crate::Term;
use crate::arithmetic::{Affine, Arithmetic, Column};
use graybox_check::proof::{Axiom, Proof};

/// A column that stands for a term: a variable, an `ite`, a quotient, an array's element or a monomial.
struct Leaf {
    term: Term,
    /// The goal that gives it its meaning. A variable has none.
    need: Option<Var>,
    /// The leaves that a monomial multiplies, ascending. Empty for any other leaf.
    factors: Box<[Column]>,
}

/// Assertions, and all that has been encoded and learned on the way. Nothing is ever removed from it.
#[derive(Default)]
pub(crate) struct Context {
    sat: Sat,
    arithmetic: Arithmetic,
    gates: Gates,
    goals: Goals,
    arrays: Arrays,
    products: Products,
    recorder: Recorder,
    encoded: FxHashMap<Term, Encoded>,
    sums: Vec<Affine>,
    /// By column; a slack has none.
    leaves: Vec<Option<Leaf>>,
    axioms: FxHashMap<Axiom, Lit>,
    /// Axioms of new leaves that have yet to be encoded, and the goals that they are for.
    pending: Vec<(Var, Axiom)>,
    /// The latest query's assumptions. The one at position `i` is decided at level `i + 1`.
    assumptions: Vec<Lit>,
    /// The entries of all sums.
    entries: usize,
    /// Whether a term was too large to encode. Nothing is decided from then on.
    is_overwhelmed: bool,
    /// The work outside `sat` and `arithmetic`.
    steps: u64,
}

impl Context {
    pub(crate) fn new() -> Self {
        let mut context = Self {
            sat: Sat::new(),
            ..Self::default()
        };
        context.register(Var(0), gates::Gate::Input);
        context
    }

    /// A context that records a proof. It must be asked once, without assumptions.
    pub(crate) fn proving() -> Self {
        Self {
            recorder: Recorder::on(),
            ..Self::new()
        }
    }

    pub(crate) fn into_proof(self) -> Proof {
        self.recorder.into_proof()
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps + self.sat.steps + self.arithmetic.steps()
    }

    pub(crate) fn var_count(&self) -> usize {
        self.sat.var_count()
    }

    pub(crate) fn is_overwhelmed(&self) -> bool {
        self.is_overwhelmed
    }

    /// Adds a formula for good.
    pub(crate) fn assert(&mut self, formula: &Term) {
        self.products.start_query();
        for conjunct in formula.conjuncts() {
            let lits: Vec<_> = conjunct
                .disjuncts()
                .iter()
                .map(|part| self.literal(part))
                .collect();
            let root = if let [only] = lits[..] {
                only.var()
            } else {
                self.clause_goal(&lits)
            };
            self.recorder.implied(&lits);
            self.add_clause(lits);
            self.goals.require(Origin::Assertion, root);
        }
    }

    /// The literal of an axiom, which is true for good. It matters only where it is made a goal.
    fn axiom(&mut self, axiom: Axiom) -> Lit {
        if let Some(&lit) = self.axioms.get(&axiom) {
            return lit;
        }
        let formula = axiom
            .formula()
            .expect("the solver's axioms are well sorted");
        self.recorder.axiom(&axiom);
        let lit = self.literal(&formula);
        self.add_clause([lit]);
        self.axioms.insert(axiom, lit);
        lit
    }

    fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.backtrack(0);
        self.steps += 10;
        self.sat.add_clause(lits);
    }

    fn backtrack(&mut self, level: usize) {
        if level < self.sat.level() {
            self.sat.backtrack(level);
            self.arithmetic.backtrack(self.sat.trail().len());
            self.goals.backtrack(level);
        }
    }

    fn leaf(&self, column: Column) -> &Leaf {
        self.leaves[column as usize]
            .as_ref()
            .expect("the column is a leaf")
    }
}
