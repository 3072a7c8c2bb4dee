//! Our propositional search beside `batsat`'s, with no theory at all.
//!
//! `cones` is shaped like PDR's queries: a few outputs of a wide circuit are assumed, and most of it is beside
//! the point. `hard` is random 3-SAT at the threshold, where a general solver is at home.
#![allow(
    missing_docs,
    reason = "criterion's macros make an undocumented function"
)]

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use criterion::{Criterion, criterion_group, criterion_main};
use graybox_core::Budget;
use graybox_logic::{Sort, Term};
use graybox_smt::{Satisfiability, Session, Solver, Work};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

/// An input or an earlier gate, and whether it is taken as it is.
type Wire = (usize, bool);

struct Problem {
    inputs: usize,
    /// Conjunctions.
    gates: Vec<[Wire; 2]>,
    clauses: Vec<[Wire; 3]>,
    queries: Vec<Vec<Wire>>,
}

fn generate(
    inputs: usize,
    gates: usize,
    clauses: usize,
    [queries, assumptions]: [usize; 2],
) -> Problem {
    let mut rng = StdRng::seed_from_u64(1);
    let mut wire = |below: usize| (rng.random_range(0..below), rng.random());
    Problem {
        inputs,
        gates: (0..gates)
            .map(|gate| [(); 2].map(|()| wire(inputs + gate)))
            .collect(),
        clauses: (0..clauses)
            .map(|_| [(); 3].map(|()| wire(inputs)))
            .collect(),
        queries: (0..queries)
            .map(|_| (0..assumptions).map(|_| wire(inputs + gates)).collect())
            .collect(),
    }
}

fn ours(problem: &Problem) -> Vec<bool> {
    let mut terms = Term::vars(0, &vec![Sort::Bool; problem.inputs]);
    let term = |terms: &[Term], (at, is_positive): Wire| {
        if is_positive {
            terms[at].clone()
        } else {
            !terms[at].clone()
        }
    };
    for gate in &problem.gates {
        terms.push(Term::and(gate.map(|wire| term(&terms, wire))));
    }
    let mut session = Session::new(&Solver::builtin());
    let budget = Budget::default();
    problem
        .clauses
        .iter()
        .for_each(|clause| session.assert(&Term::or(clause.map(|wire| term(&terms, wire)))));
    let answer = |query: &Vec<Wire>| {
        let assumptions: Vec<_> = query.iter().map(|&wire| term(&terms, wire)).collect();
        session.check(&assumptions, Work::MAX, &budget) == Satisfiability::Sat
    };
    problem.queries.iter().map(answer).collect()
}

fn theirs(problem: &Problem) -> Vec<bool> {
    let mut solver = BasicSolver::default();
    let vars: Vec<_> = (0..problem.inputs + problem.gates.len())
        .map(|_| solver.new_var_default())
        .collect();
    let lit = |(at, is_positive): Wire| Lit::new(vars[at], is_positive);
    for (gate, inputs) in problem.gates.iter().enumerate() {
        let output = lit((problem.inputs + gate, true));
        let [a, b] = inputs.map(lit);
        for mut clause in [vec![!output, a], vec![!output, b], vec![output, !a, !b]] {
            solver.add_clause_reuse(&mut clause);
        }
    }
    for clause in &problem.clauses {
        solver.add_clause_reuse(&mut clause.map(lit).to_vec());
    }
    let answer = |query: &Vec<Wire>| {
        solver.solve_limited(&query.iter().copied().map(lit).collect::<Vec<_>>()) == lbool::TRUE
    };
    problem.queries.iter().map(answer).collect()
}

fn both(criterion: &mut Criterion) {
    for (name, problem) in [
        ("cones", generate(200, 1200, 100, [2000, 6])),
        ("hard", generate(200, 0, 852, [8, 2])),
    ] {
        assert_eq!(ours(&problem), theirs(&problem));
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        group.bench_function("graybox", |bencher| bencher.iter(|| ours(&problem)));
        group.bench_function("batsat", |bencher| bencher.iter(|| theirs(&problem)));
    }
}

criterion_group!(benches, both);
criterion_main!(benches);
