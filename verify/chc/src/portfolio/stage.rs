//! The forms of a system that the engines work on. Each is made once, by the first engine that needs it.

use std::sync::{Arc, OnceLock};

use graybox_core::Budget;

use crate::engines::polynomial::SolveInner;
use crate::exchange::Exchange;
use crate::knowledge::Knowledge;
use crate::normalised::{Rules, Transfers};
use crate::simplify::Simplified;
use crate::tuning::portfolio::{CIRCUIT_FLAGS, CIRCUIT_SHARE};
use crate::{Options, Solver, Sort, System};

/// A simplified system, and what the engines on it have in common.
pub(super) struct Stage {
    pub(super) simplified: Simplified,
    pub(super) exchange: Exchange,
    rules: OnceLock<Arc<Rules>>,
    transfers: OnceLock<Transfers>,
}

impl Stage {
    pub(super) fn new(simplified: Simplified) -> Self {
        Self {
            simplified,
            exchange: Exchange::default(),
            rules: OnceLock::new(),
            transfers: OnceLock::new(),
        }
    }

    pub(super) fn rules(&self) -> &Arc<Rules> {
        self.rules
            .get_or_init(|| Arc::new(Rules::of(&self.simplified.system)))
    }

    pub(super) fn transfers(&self, budget: &Budget) -> &Transfers {
        self.transfers
            .get_or_init(|| Transfers::of(&self.simplified.system, budget))
    }
}

/// All stages of one problem.
pub(crate) struct Stages<'a> {
    pub(super) options: &'a Options,
    /// That of the whole run: what one task makes must not be cut short when that task is cancelled.
    pub(super) budget: &'a Budget,
    pub(super) solve_inner: &'a SolveInner<'a>,
    /// With every argument, whose strides a long run needs.
    pub(super) wide: Stage,
    /// Without the arguments that say nothing.
    pub(super) narrow: Stage,
    /// With a predicate for each control location, if there is control in the arguments.
    pub(super) split: OnceLock<Stage>,
    /// The samples, qualifiers and first lemmas of [`Self::finest`].
    pub(super) knowledge: OnceLock<Knowledge<'a>>,
}

impl<'a> Stages<'a> {
    pub(super) fn new(
        system: &System,
        options: &'a Options,
        solver: &Solver,
        budget: &'a Budget,
        solve_inner: &'a SolveInner<'a>,
    ) -> Self {
        let wide = Simplified::new(system, options, budget);
        let narrow = Stage::new(wide.narrowed(options, solver));
        Self {
            options,
            budget,
            solve_inner,
            wide: Stage::new(wide),
            narrow,
            split: OnceLock::new(),
            knowledge: OnceLock::new(),
        }
    }

    /// For tasks that start after splitting has ended.
    pub(super) fn finest(&self) -> &Stage {
        self.split.get().unwrap_or(&self.narrow)
    }
}

/// What a system looks like, as far as that sets the engines' shares.
pub(super) struct Profile {
    /// Whether a good part of a wide state is Boolean, as in hardware and synchronous programs. Search by queries
    /// does well there, and fitting to samples does not.
    pub(super) is_circuit: bool,
    /// Whether some clause has several premises.
    pub(super) branches: bool,
    pub(super) has_products: bool,
}

impl Profile {
    pub(super) fn of(system: &System) -> Self {
        let flags = |sorts: &[Sort]| sorts.iter().filter(|&&sort| sort == Sort::Bool).count();
        let is_circuit = |sorts: &[Sort]| {
            flags(sorts) >= CIRCUIT_FLAGS && CIRCUIT_SHARE * flags(sorts) >= sorts.len()
        };
        Self {
            is_circuit: system
                .predicates
                .iter()
                .any(|predicate| is_circuit(&predicate.sorts)),
            branches: system.clauses.iter().any(|clause| clause.body.len() > 1),
            has_products: !system.has_linear_arithmetic(),
        }
    }
}
