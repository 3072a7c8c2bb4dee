//! Tabled evaluation (OLDT resolution; Tamaki and Sato): computes the facts that the queries ask for, on demand.
//!
//! A *call* is a predicate with some arguments fixed. Its *answers* are regions that cover all its derivable
//! facts. To find them, each clause is run from its head: of the premises that remain, the one with the most
//! arguments forced is called, and each of its answers is tried in turn. An answer to a query is a bug. If there is
//! none, the table is a model: a fact that matches a call lies in one of its answers.
//!
//! This decides bounded recursion, such as a function at given inputs, in time linear in the number of calls. It
//! gives up as soon as a call depends on itself, which for most systems is at once.

use graybox_core::Int;
use rustc_hash::FxHashMap;

use super::reach::Reach;
use crate::normalised::Transfers;
use crate::scalar::Verdict;
use crate::scheduler::Stop;
use crate::teacher::{Context, Teacher};
use crate::tuning::tabling::{MAX_ANSWERS, MAX_CALLS, STACK_PER_CALL};
use crate::{Model, Term};

/// A predicate, and the positions and values of its fixed arguments.
type Call = (usize, Vec<(usize, Int)>);

struct Table<'a> {
    system: &'a Transfers,
    teacher: &'a mut Teacher,
    reach: Reach<'a>,
    /// For each clause, a context that holds its guard.
    contexts: Vec<Option<Context>>,
    /// The answers of each call; `None` while they are being computed.
    answers: FxHashMap<Call, Option<Vec<usize>>>,
    /// The calls in the order of their completion.
    completed: Vec<Call>,
}

/// A use of a clause, partly worked out.
struct Attempt {
    clause: usize,
    /// The call's demands on the head, then the regions of the premises so far.
    assumptions: Vec<Term>,
    /// The answer that each premise takes, once it has been called.
    premises: Vec<Option<usize>>,
}

pub(crate) fn tabling(system: &Transfers, teacher: &mut Teacher) -> Result<Verdict, Stop> {
    let mut table = Table {
        system,
        teacher,
        reach: Reach::new(system),
        contexts: system.clauses.iter().map(|_| None).collect(),
        answers: FxHashMap::default(),
        completed: Vec::new(),
    };
    match table.call((system.goal(), Vec::new()))?.first() {
        Some(&region) => table
            .reach
            .derivation(region, table.teacher)
            .map(Verdict::Unsafe),
        None => Ok(Verdict::Safe(table.model())),
    }
}

/// That `terms` have these values at these positions.
fn fixing<'a>(terms: &'a [Term], values: &'a [(usize, Int)]) -> impl Iterator<Item = Term> {
    values.iter().map(|(at, value)| {
        terms[*at]
            .clone()
            .equals(Term::constant(value, terms[*at].sort()))
    })
}

impl Table<'_> {
    fn call(&mut self, call: Call) -> Result<Vec<usize>, Stop> {
        if let Some(known) = self.answers.get(&call) {
            return known.clone().ok_or(Stop::GaveUp);
        } else if self.answers.len() - self.completed.len()
            > self.teacher.task.stack_bytes() / STACK_PER_CALL
            || self.answers.len() > MAX_CALLS
        {
            return Err(Stop::GaveUp);
        }
        self.answers.insert(call.clone(), None);
        let mut answers = Vec::new();
        for &index in &self.system.into[call.0] {
            let clause = &self.system.clauses[index];
            let assumptions = fixing(&clause.results, &call.1).collect();
            let mut attempt = Attempt {
                clause: index,
                assumptions,
                premises: vec![None; clause.body.len()],
            };
            self.pursue(&mut attempt, &mut answers)?;
        }
        self.answers.insert(call.clone(), Some(answers.clone()));
        self.completed.push(call);
        Ok(answers)
    }

    /// Adds answers until they cover all that the attempt can derive.
    fn pursue(&mut self, attempt: &mut Attempt, answers: &mut Vec<usize>) -> Result<(), Stop> {
        let clause = &self.system.clauses[attempt.clause];
        loop {
            let covered = answers
                .iter()
                .map(|&answer| self.reach.formula(answer).substitute(&clause.results));
            let Some(values) = self.solve(attempt, !Term::or(covered))? else {
                return Ok(());
            };
            if let Some(premises) = attempt.premises.iter().copied().collect() {
                answers.push(
                    self.reach
                        .extend(attempt.clause, premises, &values, self.teacher)?,
                );
                if answers.len() > MAX_ANSWERS {
                    return Err(Stop::GaveUp);
                }
                continue;
            }
            let (position, call) = self.next_call(attempt, &values)?;
            for answer in self.call(call)? {
                attempt.premises[position] = Some(answer);
                attempt
                    .assumptions
                    .push(clause.body[position].of(self.reach.formula(answer)));
                self.pursue(attempt, answers)?;
                attempt.assumptions.pop();
            }
            attempt.premises[position] = None;
            return Ok(());
        }
    }

    /// The open premise with the most arguments that can only have their `values`, and its call.
    fn next_call(&mut self, attempt: &Attempt, values: &[Int]) -> Result<(usize, Call), Stop> {
        let clause = &self.system.clauses[attempt.clause];
        let open = || {
            clause
                .body
                .iter()
                .enumerate()
                .filter(|(position, _)| attempt.premises[*position].is_none())
        };
        let vars = Term::vars(0, &clause.vars);
        let mut forced: Vec<_> = open()
            .flat_map(|(_, premise)| premise.vars.clone())
            .map(|var| (var, values[var].clone()))
            .collect();
        while let Some(other) = self.solve(attempt, !Term::and(fixing(&vars, &forced)))? {
            forced.retain(|(var, value)| other[*var] == *value);
        }
        let calls = open().map(|(position, premise)| {
            let own = forced.iter().filter(|(var, _)| premise.vars.contains(var));
            let fixed: Vec<_> = own
                .map(|(var, value)| (var - premise.vars.start, value.clone()))
                .collect();
            (position, (premise.predicate, fixed))
        });
        calls
            .rev()
            .max_by_key(|(_, (_, fixed))| fixed.len())
            .ok_or(Stop::GaveUp)
    }

    /// Values for the clause's variables within the attempt at which `formula` holds.
    fn solve(&mut self, attempt: &Attempt, formula: Term) -> Result<Option<Vec<Int>>, Stop> {
        let clause = &self.system.clauses[attempt.clause];
        let context = self.contexts[attempt.clause]
            .get_or_insert_with(|| self.teacher.context_with(&clause.guard));
        let assumptions = [&attempt.assumptions[..], &[formula]].concat();
        Ok(context
            .is_sat(&assumptions, &mut self.teacher.task)?
            .then(|| context.values(&Term::vars(0, &clause.vars))))
    }

    fn model(&self) -> Model {
        let mut entries = vec![Vec::new(); self.system.sorts.len()];
        for call @ (predicate, fixed) in &self.completed {
            let args = Term::vars(0, &self.system.sorts[*predicate]);
            let answers = self.answers[call]
                .iter()
                .flatten()
                .map(|&answer| self.reach.formula(answer).clone());
            entries[*predicate].push(Term::and(fixing(&args, fixed)).implies(Term::or(answers)));
        }
        entries.pop();
        Model {
            formulas: entries.into_iter().map(Term::and).collect(),
        }
    }
}
