//! Labellings of open atoms, and proofs that there is none, from the SAT solver.

use graybox_core::{Atom, Budget, Literal};
use graybox_sat::{Lit, Sat, Satisfiability, Var};
use rustc_hash::FxHashMap;

/// Cores up to this size are shrunk until each clause is needed.
const MINIMISED_CORE: usize = 200;

struct Encoding {
    sat: Sat,
    vars: FxHashMap<Atom, Var>,
}

impl Encoding {
    fn new() -> Self {
        Self {
            sat: Sat::new(),
            vars: FxHashMap::default(),
        }
    }

    /// With a `selector`, the clause has to hold only where that does.
    fn add(&mut self, clause: &[Literal], selector: Option<Lit>) {
        let mut lits = Vec::from_iter(selector.map(|selector| !selector));
        for &Literal { atom, positive } in clause {
            let var = self.vars.entry(atom).or_insert_with(|| self.sat.new_var());
            lits.push(var.is(positive));
        }
        self.sat.add_clause(lits);
    }
}

/// Values for the atoms of `clauses` that satisfy them and lean to `preferred`. Empty if none was found.
pub(super) fn model<'c>(
    clauses: impl Iterator<Item = &'c [Literal]>,
    preferred: impl Fn(Atom) -> bool,
    budget: &Budget,
) -> Vec<Literal> {
    let mut encoding = Encoding::new();
    for clause in clauses {
        encoding.add(clause, None);
    }
    let Encoding { mut sat, vars } = encoding;
    let mut preferences = vec![false; sat.var_count()];
    for (&atom, var) in &vars {
        preferences[var.index()] = preferred(atom);
    }
    if sat.solve(&[], |var| preferences[var.index()], budget) != Satisfiability::Satisfiable {
        return Vec::new();
    }
    vars.iter()
        .map(|(atom, var)| atom.is(sat.value(var.is(true)) == Some(true)))
        .collect()
}

/// The positions of clauses that cannot all hold, if that was shown within the budget.
pub(super) fn conflict(clauses: &[&[Literal]], budget: &Budget) -> Option<Vec<usize>> {
    // Selectors slow the solver, so they come in only once there is something to explain.
    let mut plain = Encoding::new();
    for clause in clauses {
        plain.add(clause, None);
    }
    let Satisfiability::Unsatisfiable(_) = plain.sat.solve(&[], |_| false, budget) else {
        return None;
    };
    let mut encoding = Encoding::new();
    let selectors: Vec<Lit> = clauses
        .iter()
        .map(|_| encoding.sat.new_var().is(true))
        .collect();
    for (clause, &selector) in clauses.iter().zip(&selectors) {
        encoding.add(clause, Some(selector));
    }
    let mut core_among = |chosen: &[usize]| {
        let assumptions: Vec<Lit> = chosen.iter().map(|&at| selectors[at]).collect();
        match encoding.sat.solve(&assumptions, |_| false, budget) {
            Satisfiability::Unsatisfiable(core) => {
                Some(core.iter().map(|&at| chosen[at]).collect())
            }
            Satisfiability::Satisfiable | Satisfiability::Unknown => None,
        }
    };
    let all = Vec::from_iter(0..clauses.len());
    let mut core = core_among(&all).unwrap_or(all);
    if core.len() <= MINIMISED_CORE {
        for suspect in core.clone() {
            if budget.is_spent() {
                break;
            }
            let rest: Vec<usize> = core.iter().copied().filter(|&at| at != suspect).collect();
            core = core_among(&rest).unwrap_or(core);
        }
    }
    Some(core)
}
