//! What the assertions demand of the holes on one input: the program is evaluated with that input known and each
//! answer a variable.

use graybox_chc::{Sort, Term};
use graybox_check::{Decision, Refutation, decide};
use rustc_hash::FxHashMap;

use crate::layout::Domain;
use crate::search::{Input, Job};
use crate::symbolic::{Call, Evaluated, Evaluator, Mode, Outcomes, Overflow, Path};
use crate::tuning::{DEMAND_GUARDS, DEMAND_WORK, MAX_CONGRUENCES};

/// A call of a hole.
pub(super) struct Asked {
    pub(super) hole: usize,
    pub(super) args: Vec<Term>,
    pub(super) answer: Term,
    /// When it is made.
    pub(super) reached: Term,
}

pub(super) struct Demand {
    /// The calls whose answers are not known yet.
    pub(super) calls: Vec<Asked>,
    /// No run fails, with integers unbounded. Where evaluation was cut short this says less, and nothing wrong.
    pub(super) is_safe: Term,
    /// The run returns, and soon. Right answers usually satisfy this.
    pub(super) returns: Term,
}

#[derive(Default)]
struct Asking {
    /// The answer of each call so far, on any input: a variable, or its value once that is settled.
    answers: FxHashMap<(usize, Vec<Term>), Term>,
    calls: Vec<Asked>,
    /// Recursion is cut off on a longer path.
    max_guards: usize,
}

impl Mode for Asking {
    fn recurse(this: &mut Evaluator<Self>, call: Call, path: Path) -> Evaluated<Outcomes> {
        if path.length() > this.mode.max_guards {
            Ok(Vec::new())
        } else {
            this.enter(call, path)
        }
    }

    fn ask(
        this: &mut Evaluator<Self>,
        hole: usize,
        args: Vec<Term>,
        path: &Path,
    ) -> Evaluated<Term> {
        let key = (hole, args.clone());
        let answer = this.mode.answers.get(&key).cloned().unwrap_or_else(|| {
            let answer = this.fresh(if this.program.interface.holes[hole].is_numeric {
                Sort::Int
            } else {
                Sort::Bool
            });
            this.mode.answers.insert(key, answer.clone());
            answer
        });
        if answer.as_var().is_some() {
            this.mode.calls.push(Asked {
                hole,
                args,
                answer: answer.clone(),
                reached: path.condition(),
            });
        }
        Ok(answer)
    }
}

/// Collects demands over one set of variables.
pub(super) struct Demands<'a> {
    evaluator: Evaluator<'a, Asking>,
    domains: Vec<Domain>,
}

impl<'a> Demands<'a> {
    pub(super) fn new(job: &Job<'a>) -> Self {
        let evaluator = Evaluator::new(
            &job.sketch.program,
            Asking::default(),
            Overflow::Stops,
            0,
            job.budget,
        );
        Self {
            evaluator,
            domains: job.sketch.inputs(),
        }
    }

    pub(super) fn work(&self) -> usize {
        self.evaluator.work
    }

    pub(super) fn fresh(&mut self, sort: Sort) -> Term {
        self.evaluator.fresh(sort)
    }

    /// From now on this call has this answer.
    pub(super) fn settle(&mut self, hole: usize, args: Vec<Term>, answer: Term) {
        self.evaluator.mode.answers.insert((hole, args), answer);
    }

    pub(super) fn of(&mut self, input: &Input) -> Demand {
        let scalar = |(&value, domain): (&i64, &Domain)| match domain {
            Domain::Bool => Term::bool(value != 0),
            _ => Term::int(value),
        };
        let row: Vec<_> = input.values.iter().zip(&self.domains).map(scalar).collect();
        let evaluator = &mut self.evaluator;
        evaluator.max_work = evaluator.work + DEMAND_WORK;
        evaluator.mode.max_guards = (2 * input.magnitude().min(1 << 20) as usize
            + DEMAND_GUARDS.start)
            .min(DEMAND_GUARDS.end);
        let returns = match evaluator.main(&row, Path::default()) {
            Ok(outcomes) => Term::or(outcomes.iter().map(|(path, _)| path.condition())),
            Err(_) => Term::bool(true),
        };
        let is_safe = Term::and(
            evaluator
                .clauses
                .drain(..)
                .map(|failure| !failure.constraint),
        );
        Demand {
            calls: std::mem::take(&mut evaluator.mode.calls),
            is_safe,
            returns,
        }
    }
}

/// That equal calls get equal answers, for the calls whose arguments depend on other answers (Ackermann's
/// reduction). Past `most` pairs it says less.
pub(super) fn congruence(calls: &[&Asked], most: usize) -> Term {
    let open = calls
        .iter()
        .filter(|call| !call.args.iter().all(Term::is_ground));
    let pairs = open.flat_map(|a| {
        calls
            .iter()
            .filter(|b| a.hole == b.hole && a.answer != b.answer)
            .map(move |b| (a, b))
    });
    Term::and(pairs.take(most).map(|(a, b)| {
        let same = a
            .args
            .iter()
            .zip(&b.args)
            .map(|(x, y)| x.clone().equals(y.clone()));
        Term::and(same).implies(a.answer.clone().equals(b.answer.clone()))
    }))
}

/// That no answers pass `inputs` together. Their demands are worked out afresh, and the checker must accept a
/// proof that they cannot be met.
pub(super) fn refute(job: &Job<'_>, inputs: &[Input]) -> Option<Refutation> {
    let mut demands = Demands::new(job);
    let mut parts = Vec::new();
    let mut calls = Vec::new();
    for input in inputs {
        let demand = demands.of(input);
        parts.push(demand.is_safe);
        calls.extend(demand.calls);
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let distinct: Vec<_> = calls
        .iter()
        .filter(|call| seen.insert(&call.answer))
        .collect();
    parts.push(congruence(&distinct, MAX_CONGRUENCES));
    match decide(&Term::and(parts), job.solver, job.budget) {
        Decision::Unsat(refutation) => Some(refutation),
        Decision::Sat(_) | Decision::Unknown | Decision::Rejected(_) => None,
    }
}
