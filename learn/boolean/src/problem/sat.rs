//! Labellings of open atoms, and proofs that there is none, from a SAT solver.

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};
use graybox_core::{Atom, Budget, Literal};
use rustc_hash::FxHashMap;

/// Cores up to this size are shrunk until each clause is needed.
const MINIMISED_CORE: usize = 200;

struct Deadline(Budget);

impl Callbacks for Deadline {
    fn stop(&self) -> bool {
        self.0.is_spent()
    }
}

struct Encoding {
    solver: Solver<Deadline>,
    vars: FxHashMap<Atom, Var>,
}

impl Encoding {
    fn new(budget: &Budget) -> Self {
        Self {
            solver: Solver::new(SolverOpts::default(), Deadline(budget.clone())),
            vars: FxHashMap::default(),
        }
    }

    /// The solver tries each atom's `preferred` value first.
    fn add(&mut self, clause: &[Literal], selector: Option<Lit>, preferred: impl Fn(Atom) -> bool) {
        let mut lits = Vec::from_iter(selector.map(|selector| !selector));
        for &Literal { atom, positive } in clause {
            let var = *self
                .vars
                .entry(atom)
                .or_insert_with(|| self.solver.new_var(lbool::new(preferred(atom)), true));
            lits.push(Lit::new(var, positive));
        }
        self.solver.add_clause_reuse(&mut lits);
    }
}

/// Values for the atoms of `clauses` that satisfy them and lean to `preferred`. Empty if none was found.
pub(super) fn model<'c>(
    clauses: impl Iterator<Item = &'c [Literal]>,
    preferred: impl Fn(Atom) -> bool,
    budget: &Budget,
) -> Vec<Literal> {
    let mut encoding = Encoding::new(budget);
    clauses.for_each(|clause| encoding.add(clause, None, &preferred));
    if encoding.solver.solve_limited(&[]) != lbool::TRUE {
        return Vec::new();
    }
    encoding
        .vars
        .iter()
        .map(|(atom, &var)| atom.is(encoding.solver.value_var(var) == lbool::TRUE))
        .collect()
}

/// The positions of clauses that cannot all hold, if that was shown within the budget.
pub(super) fn conflict(clauses: &[&[Literal]], budget: &Budget) -> Option<Vec<usize>> {
    // Selectors slow the solver, so they come in only once there is something to explain.
    let mut plain = Encoding::new(budget);
    clauses
        .iter()
        .for_each(|clause| plain.add(clause, None, |_| false));
    if plain.solver.solve_limited(&[]) != lbool::FALSE {
        return None;
    }
    let mut encoding = Encoding::new(budget);
    let selectors: Vec<Lit> = clauses
        .iter()
        .map(|_| Lit::new(encoding.solver.new_var(lbool::FALSE, true), true))
        .collect();
    clauses
        .iter()
        .zip(&selectors)
        .for_each(|(clause, &selector)| encoding.add(clause, Some(selector), |_| false));
    let mut narrowed = |core: Vec<usize>| {
        let refuted = encoding
            .solver
            .solve_limited(&core.iter().map(|&at| selectors[at]).collect::<Vec<_>>())
            == lbool::FALSE;
        let is_used = |&at: &usize| encoding.solver.unsat_core_contains_var(selectors[at].var());
        refuted.then(|| core.into_iter().filter(is_used).collect::<Vec<_>>())
    };
    let all = Vec::from_iter(0..clauses.len());
    let mut core = narrowed(all.clone()).unwrap_or(all);
    if core.len() <= MINIMISED_CORE {
        for suspect in core.clone() {
            core = narrowed(core.iter().copied().filter(|&at| at != suspect).collect())
                .unwrap_or(core);
        }
    }
    Some(core)
}
