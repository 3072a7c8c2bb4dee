//! The main loop.

use graybox_core::Budget;
use graybox_sat::{Lit, restart_interval};
use rustc_hash::FxHashSet;

use super::Context;
use super::goals::Origin;
use crate::Term;
use crate::arithmetic::Number;
use crate::tuning::{CONFLICTS_BEFORE_PROPAGATION, POLL_STEPS, QUERY_STEPS};
use graybox_check::proof::Axiom;

/// How a query ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SearchResult {
    Sat,
    /// The positions of the assumptions that it took, ascending.
    Unsat(Vec<usize>),
    /// The steps or the budget ran out.
    Exhausted,
    /// More work would not help.
    Incomplete,
}

/// The limits on a query.
pub(crate) struct Meter<'a> {
    last_step: u64,
    next_poll: u64,
    budget: &'a Budget,
}

impl<'a> Meter<'a> {
    pub(crate) fn until(last_step: u64, budget: &'a Budget) -> Self {
        Self {
            last_step,
            next_poll: 0,
            budget,
        }
    }

    pub(crate) fn allows(&mut self, step: u64) -> bool {
        if step >= self.next_poll {
            self.next_poll = step + POLL_STEPS;
            if self.budget.is_spent() {
                self.last_step = 0;
            }
        }
        step < self.last_step
    }
}

/// What the search keeps for one query.
#[derive(Default)]
struct Query {
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
    splits: u64,
    /// The axioms that have been made goals.
    lemmas: FxHashSet<Lit>,
}

impl Context {
    /// Decides the assertions together with `assumptions`.
    pub(crate) fn check<'a>(
        &mut self,
        assumptions: impl Iterator<Item = &'a Term>,
        meter: &mut Meter,
    ) -> SearchResult {
        self.start_query(assumptions);
        let mut query = Query {
            next_restart: restart_interval(0),
            ..Query::default()
        };
        loop {
            if self.is_overwhelmed {
                return SearchResult::Incomplete;
            } else if self.sat.is_refuted {
                return SearchResult::Unsat(Vec::new());
            } else if !meter.allows(self.steps()) {
                return SearchResult::Exhausted;
            }
            match self.propagate(&query, meter) {
                Some(true) => {}
                Some(false) => {
                    self.resolve_conflict(&mut query);
                    continue;
                }
                None => return SearchResult::Exhausted,
            }
            if let Some(&assumption) = self.assumptions.get(self.sat.level()) {
                if self.sat.value(assumption) == Some(false) {
                    return SearchResult::Unsat(self.sat.core(assumption));
                }
                self.decide(assumption);
            } else if let Some(lit) = self.next_decision().or_else(|| self.split(&mut query)) {
                self.decide(lit);
            } else if let Some(outcome) = self.refine(&mut query) {
                return outcome;
            }
        }
    }

    /// Keeps the levels of the assumptions that the last query began with too.
    fn start_query<'a>(&mut self, assumptions: impl Iterator<Item = &'a Term>) {
        self.steps += QUERY_STEPS;
        self.products.start_query();
        let lits: Vec<_> = assumptions.map(|formula| self.literal(formula)).collect();
        let common = lits
            .iter()
            .zip(&self.assumptions)
            .take_while(|(new, old)| new == old)
            .count();
        self.backtrack(common);
        // An activation literal that is no longer assumed is best off again.
        self.assumptions[common..]
            .iter()
            .for_each(|&old| self.sat.set_phase(!old));
        self.sat.start_query();
        self.arithmetic.start_query();
        self.goals.start_query();
        lits.iter()
            .for_each(|lit| self.goals.require(Origin::Assumption, lit.var()));
        self.assumptions = lits;
    }

    fn decide(&mut self, lit: Lit) {
        self.goals.open_level();
        self.sat.decide(lit);
    }

    /// Propagates clauses and bounds to a fixed point. False on a conflict; `None` if the meter ran out.
    fn propagate(&mut self, query: &Query, meter: &mut Meter) -> Option<bool> {
        loop {
            if !self.sat.propagate() {
                return Some(false);
            }
            let assigned = self.sat.trail().len();
            if !self.arithmetic.assert_trail(&mut self.sat) {
                break;
            } else if self.sat.trail().len() > assigned {
                continue;
            } else if self.sat.level() < self.assumptions.len() {
                // One repair for all assumptions is cheaper than one for each.
                return Some(true);
            }
            let other_steps = self.steps + self.sat.steps;
            if !self
                .arithmetic
                .is_feasible(|steps| meter.allows(other_steps + steps))?
            {
                break;
            }
            if query.conflicts >= CONFLICTS_BEFORE_PROPAGATION {
                self.arithmetic
                    .propagate(&mut self.sat, |farkas| self.recorder.farkas(farkas));
            }
            if self.sat.trail().len() == assigned {
                return Some(true);
            }
        }
        self.recorder.farkas(&self.arithmetic.farkas);
        self.sat.conflict.clear();
        self.sat
            .conflict
            .extend(self.arithmetic.farkas.iter().map(|(lit, _)| !*lit));
        Some(false)
    }

    fn resolve_conflict(&mut self, query: &mut Query) {
        self.backtrack(self.sat.conflict_level());
        if self.sat.level() == 0 {
            self.sat.is_refuted = true;
            return;
        }
        let (level, glue) = self.sat.analyse();
        self.recorder.implied(&self.sat.conflict);
        self.backtrack(level);
        self.sat.learn(glue);
        query.conflicts += 1;
        if self.sat.wants_reduction() {
            self.backtrack(0);
            self.sat.reduce();
        } else if query.conflicts >= query.next_restart {
            query.restarts += 1;
            query.next_restart = query.conflicts + restart_interval(query.restarts);
            self.backtrack(self.assumptions.len());
        }
    }

    fn next_decision(&mut self) -> Option<Lit> {
        let trial = self
            .products
            .trial
            .iter()
            .copied()
            .find(|&lit| self.sat.value(lit).is_none());
        trial
            .or_else(|| self.sat.most_active().map(|var| self.preferred(var)))
            .or_else(|| self.justify())
    }

    /// Once every goal is justified: a new atom to decide, unless the leaves that matter are integers.
    fn split(&mut self, query: &mut Query) -> Option<Lit> {
        if self.arithmetic.is_integral() {
            return None;
        }
        query.splits += 1;
        let is_relevant = self.relevant_leaves();
        self.steps += self.goals.all().len() as u64;
        let split = self.arithmetic.round_or_split(&is_relevant, query.splits)?;
        // The side of zero comes first, where most problems have a solution, if they have any.
        let is_below = split.floor >= Number::ZERO;
        let lit = self.at_most(split.form, &split.floor);
        Some(if is_below { lit } else { !lit })
    }

    /// With integer values that meet every goal: adds the axioms that they break, or ends the query.
    fn refine(&mut self, query: &mut Query) -> Option<SearchResult> {
        let of_functions = self
            .array_lemmas()
            .map(|lemmas| [lemmas, self.division_lemmas()].concat());
        let are_functions_right = of_functions.as_ref().is_some_and(Vec::is_empty);
        // These are read off the present values, which the first new lemma undoes.
        let of_products = self.product_lemmas();
        if are_functions_right && of_products.is_none() {
            return Some(SearchResult::Sat);
        }
        let is_new = self.add_lemmas(
            Origin::FunctionLemma,
            of_functions.unwrap_or_default(),
            query,
        ) || of_products.is_some_and(|refinement| {
            self.refine_products(refinement, |this, lemmas| {
                this.add_lemmas(Origin::ProductLemma, lemmas, query)
            })
        });
        (!is_new).then_some(SearchResult::Incomplete)
    }

    /// Makes goals of axioms for the rest of this query. Says whether any was not one yet.
    fn add_lemmas(&mut self, origin: Origin, axioms: Vec<Axiom>, query: &mut Query) -> bool {
        let known = query.lemmas.len();
        for axiom in axioms {
            let lit = self.axiom(axiom);
            if lit != Lit::TRUE && query.lemmas.insert(lit) {
                self.goals.require(origin, lit.var());
            }
        }
        self.backtrack(self.assumptions.len());
        self.goals.rewind();
        query.lemmas.len() > known
    }
}
