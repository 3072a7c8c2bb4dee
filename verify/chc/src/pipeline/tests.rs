//! Random programs on two small arrays, against the exhaustive search of their states.

use std::time::Duration;

use graybox_core::{Budget, Int};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashSet;

use super::solve;
use crate::tuning::arrays::FIRST_WORK;
use crate::{Application, Clause, Options, Predicate, Solver, Sort, System, Term, Value};
use graybox_logic::Verdict;

/// The state is two arrays and a counter. Each clause also chooses an index below this.
const CHOICES: i64 = 3;

struct Generator {
    rng: SmallRng,
    vars: Vec<Term>,
}

impl Generator {
    /// All integers stay below [`CHOICES`], so that there are finitely many states.
    fn integer(&mut self, depth: u32) -> Term {
        match self.rng.random_range(0..if depth == 0 { 3 } else { 6 }) {
            0 => Term::int(self.rng.random_range(0..CHOICES)),
            kind @ (1 | 2) => self.vars[kind + 1].clone(),
            3 => (self.integer(depth - 1) + Term::int(1)).modulo(Term::int(CHOICES)),
            _ => self.array(depth - 1).select(self.integer(depth - 1)),
        }
    }

    fn array(&mut self, depth: u32) -> Term {
        match self.rng.random_range(0..if depth == 0 { 2 } else { 5 }) {
            kind @ (0 | 1) => self.vars[kind].clone(),
            _ => self
                .array(depth - 1)
                .store(self.integer(0), self.integer(depth)),
        }
    }

    fn test(&mut self) -> Term {
        let test = match self.rng.random_range(0..4) {
            0 => self.array(1).equals(self.array(0)),
            _ => self
                .array(0)
                .select(self.integer(1))
                .equals(self.integer(1)),
        };
        if self.rng.random() { test } else { !test }
    }

    fn system(&mut self) -> System {
        let vars: Vec<_> = self.vars.iter().map(Term::sort).collect();
        let state = |args: &[Term]| Application {
            predicate: 0,
            args: args[..3].to_vec(),
        };
        let zeros = Value::zero(vars[0]).to_term();
        let start = Some(state(&[zeros.clone(), zeros, Term::int(0)]));
        let mut clauses = vec![Clause {
            vars: Vec::new(),
            body: Vec::new(),
            constraint: Term::bool(true),
            head: start,
        }];
        for is_query in [false, false, true] {
            let range = [
                Term::int(0).le(self.vars[3].clone()),
                self.vars[3].clone().lt(Term::int(CHOICES)),
            ];
            let tests: Vec<_> = (0..if is_query {
                2
            } else {
                self.rng.random_range(0..2)
            })
                .map(|_| self.test())
                .collect();
            let head = (!is_query).then(|| state(&[self.array(1), self.array(1), self.integer(1)]));
            let constraint = Term::and(range.into_iter().chain(tests));
            clauses.push(Clause {
                vars: vars.clone(),
                body: vec![state(&self.vars)],
                constraint,
                head,
            });
        }
        System {
            predicates: vec![Predicate {
                name: "p".to_owned(),
                sorts: vars[..3].to_vec(),
            }],
            clauses,
        }
    }
}

fn is_safe(system: &System) -> bool {
    let start: Vec<_> = system.predicates[0]
        .sorts
        .iter()
        .map(|&sort| Value::zero(sort))
        .collect();
    let mut seen = FxHashSet::default();
    let mut pending = vec![start];
    while let Some(state) = pending.pop() {
        for (clause, choice) in system.clauses[1..]
            .iter()
            .flat_map(|clause| (0..CHOICES).map(move |at| (clause, at)))
        {
            let value = |term: &Term| {
                term.evaluate(|var, _| {
                    Some(state.get(var).cloned().unwrap_or(Int::from(choice).into()))
                })
                .unwrap()
            };
            if value(&clause.constraint) == Value::Bool(true) {
                let Some(head) = &clause.head else {
                    return false;
                };
                let next: Vec<_> = head.args.iter().map(value).collect();
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    true
}

#[test]
fn verdicts_on_arrays_agree_with_exhaustive_search() {
    let array = Sort::array(Sort::Int, Sort::Int);
    let mut generator = Generator {
        rng: SmallRng::seed_from_u64(1),
        vars: Term::vars(0, &[array, array, Sort::Int, Sort::Int]),
    };
    let options = Options {
        jobs: 1,
        work: Some(FIRST_WORK),
        ..Options::default()
    };
    let budget = Budget::default().limited_to(Duration::from_secs(300));
    let mut counts = [0; 2];
    for _ in 0..60 {
        let system = generator.system();
        let outcome = solve(&system, &options, &Solver::builtin(), &budget);
        let is_safe = is_safe(&system);
        assert_eq!(outcome.faults, []);
        if let Ok(checked) = outcome.answer {
            assert_eq!(
                matches!(checked.verdict(), Verdict::Safe(_)),
                is_safe,
                "{system:?}"
            );
            counts[usize::from(is_safe)] += 1;
        }
    }
    assert!(
        counts[0] >= 15 && counts[1] >= 15 && counts[0] + counts[1] >= 55,
        "{counts:?}"
    );
}

#[test]
fn a_bug_in_an_array_indexed_by_arrays_is_certified() {
    let text = "(declare-fun p ((Array (Array Bool Bool) Int)) Bool)
        (assert (p (store ((as const (Array (Array Bool Bool) Int)) 3) ((as const (Array Bool Bool)) false) 4)))
        (assert (forall ((a (Array (Array Bool Bool) Int))) (not (p a))))";
    let budget = Budget::default();
    let system = crate::read(text, &budget).unwrap().system;
    let outcome = solve(&system, &Options::default(), &Solver::builtin(), &budget);
    assert!(matches!(
        outcome.answer.unwrap().verdict(),
        Verdict::Unsafe(_)
    ));
}
