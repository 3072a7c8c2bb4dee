//! The values of the holes that the assertions determine.
//!
//! Inputs are studied one at a time, small ones first, and what one settles is a constant for the next. So a hole
//! inside a recursion is worked out a call at a time, and its products with earlier answers stay linear.

use graybox_chc::{Solver, Term};
use graybox_core::Budget;
use graybox_smt::{Satisfiability, Session};
use rustc_hash::FxHashSet;

use super::demands::{Asked, Demands, congruence};
use crate::search::{Input, Job};
use crate::syntax::wrap;
use crate::tuning::{MAX_OPEN_CALLS, TABLE_EFFORT, TABLE_SOLVER_WORK, TABLE_WORK};

/// The arguments of a call, and its answer.
pub(super) type Row = (Vec<i64>, i64);

pub(super) struct Table<'a> {
    demands: Demands<'a>,
    solver: &'a Solver,
    budget: &'a Budget,
    solver_work: u64,
    studied: FxHashSet<Vec<i64>>,
    /// By hole: the calls that every passing run makes with that answer.
    determined: Vec<(usize, Row)>,
    /// By hole: the calls of one passing run of each input.
    possible: Vec<(usize, Row)>,
}

impl<'a> Table<'a> {
    pub(super) fn new(job: &Job<'a>) -> Self {
        let (solver_work, studied, determined, possible) = Default::default();
        Self {
            demands: Demands::new(job),
            solver: job.solver,
            budget: job.budget,
            solver_work,
            studied,
            determined,
            possible,
        }
    }

    pub(super) fn rows(&self, hole: usize) -> Vec<Row> {
        rows_of(&self.determined, hole)
    }

    pub(super) fn possible_rows(&self, hole: usize) -> Vec<Row> {
        rows_of(&self.possible, hole)
    }

    pub(super) fn study(&mut self, input: &Input) {
        let is_spent = self.demands.work() > TABLE_WORK || self.solver_work > TABLE_SOLVER_WORK;
        if is_spent || !self.studied.insert(input.values.clone()) {
            return;
        }
        let demand = self.demands.of(input);
        if demand.calls.is_empty() || demand.calls.len() > MAX_OPEN_CALLS {
            return;
        }
        let mut session = Session::new(self.solver);
        let calls = demand.calls.iter().collect::<Vec<_>>();
        session.assert(&Term::and([
            demand.is_safe,
            demand.returns,
            congruence(&calls, MAX_OPEN_CALLS * 4),
        ]));
        for (call, row) in self
            .determined_calls(&mut session, calls)
            .unwrap_or_default()
        {
            let constant = |term: &Term, value: i64| Term::constant(&value.into(), term.sort());
            let args = call
                .args
                .iter()
                .zip(&row.0)
                .map(|(arg, &value)| constant(arg, value))
                .collect();
            self.demands
                .settle(call.hole, args, constant(&call.answer, row.1));
            self.determined.push((call.hole, row));
        }
        self.solver_work += session.work();
    }

    /// Those of `calls` that are the same in all models. Each further model rules some out.
    fn determined_calls<'c>(
        &mut self,
        session: &mut Session,
        calls: Vec<&'c Asked>,
    ) -> Option<Vec<(&'c Asked, Row)>> {
        let check = |session: &mut Session, assumption: Term| {
            session.check(&[assumption], TABLE_EFFORT, self.budget)
        };
        (check(session, Term::bool(true)) == Satisfiability::Sat).then_some(())?;
        let mut kept: Vec<_> = calls
            .into_iter()
            .filter_map(|call| Some((call, row_in(session, call)?)))
            .collect();
        self.possible
            .extend(kept.iter().map(|(call, row)| (call.hole, row.clone())));
        while !kept.is_empty() {
            let is_same = |(call, (args, answer)): &(&Asked, Row)| {
                let values = call.args.iter().zip(args).chain([(&call.answer, answer)]);
                let same = values.map(|(term, &value)| {
                    term.clone()
                        .equals(Term::constant(&value.into(), term.sort()))
                });
                Term::and(same.chain([call.reached.clone()]))
            };
            match check(session, !Term::and(kept.iter().map(is_same))) {
                Satisfiability::Unsat => break,
                Satisfiability::Sat => {
                    kept.retain(|(call, row)| row_in(session, call).as_ref() == Some(row))
                }
                Satisfiability::Unknown => return None,
            }
        }
        Some(kept)
    }
}

/// What the session's model makes of a call, if it is made there and in 63 bits.
fn row_in(session: &Session, call: &Asked) -> Option<Row> {
    let terms = [&call.args[..], &[call.answer.clone(), call.reached.clone()]].concat();
    let words = session
        .values(&terms)
        .into_iter()
        .map(|value| i64::try_from(value).ok().filter(|&v| wrap(v) == v));
    let mut args = words.collect::<Option<Vec<_>>>()?;
    let reached = args.pop()?;
    let answer = args.pop()?;
    (reached != 0).then_some((args, answer))
}

/// The first row for each call of `hole`.
fn rows_of(all: &[(usize, Row)], hole: usize) -> Vec<Row> {
    let mut seen = FxHashSet::default();
    all.iter()
        .filter(|(owner, (args, _))| *owner == hole && seen.insert(args))
        .map(|(_, row)| row.clone())
        .collect()
}
