//! The engines' view of the SMT solver: quantifier-free terms in, values and cores out.

use std::fmt::Write;

use graybox_core::{Budget, Int};
use rustc_hash::FxHashSet;

use crate::race::{Lane, Stop, Work};
use crate::smt::{Answer, Effort, Session};
use crate::{Op, Solver, Sort, Term};

/// The work of the round trip, whatever is asked.
const QUERY_WORK: Work = 250;
/// Enough for any query that an engine should wait for: about a second.
const DEFAULT_EFFORT: Effort = Effort(2_000_000);

/// An incremental solver. Variables are declared as they appear; `(index, sort)` identifies one.
pub(crate) struct Teacher {
    session: Session,
    /// Every query is charged to it.
    pub(crate) lane: Lane,
    /// The limit on each query; beyond it the query gives up.
    pub(crate) effort: Effort,
    declared: FxHashSet<Term>,
    /// The declared variables in order, and how many there were when each open scope began.
    declarations: Vec<Term>,
    scopes: Vec<usize>,
    /// The length of the text sent since the last query.
    sent: usize,
    /// The solver's own count of its work, at the last look.
    resources: u64,
    assumptions: Vec<String>,
}

fn write_name(out: &mut String, index: usize, sort: Sort) {
    let _ = write!(out, "{}{index}", if sort == Sort::Int { 'i' } else { 'b' });
}

fn text_of(term: &Term) -> String {
    let mut text = String::new();
    term.write_smt(&mut text, &write_name);
    text
}

impl Teacher {
    /// The process starts at the first query.
    pub(crate) fn new(solver: &Solver, lane: Lane) -> Self {
        Self {
            session: Session::new(solver),
            lane,
            effort: DEFAULT_EFFORT,
            declared: FxHashSet::default(),
            declarations: Vec::new(),
            scopes: Vec::new(),
            sent: 0,
            resources: 0,
            assumptions: Vec::new(),
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        self.lane.budget()
    }

    /// Frees the solver's process for others. The assertions stay, and a later query starts afresh from them.
    pub(crate) fn release(&mut self) {
        self.session.release();
        self.resources = 0;
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push(self.declarations.len());
        self.session.push();
    }

    pub(crate) fn pop(&mut self) {
        let kept = self.scopes.pop().expect("a scope is open");
        for var in self.declarations.drain(kept..) {
            self.declared.remove(&var);
        }
        self.session.pop();
    }

    /// Runs `body` in a scope of its own, which is closed however it ends.
    pub(crate) fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scopes.len();
        self.push();
        let result = body(self);
        while self.scopes.len() > depth {
            self.pop();
        }
        result
    }

    pub(crate) fn assert(&mut self, formula: &Term) {
        self.declare(formula);
        let command = format!("(assert {})", text_of(formula));
        self.sent += command.len();
        self.session.send(&command);
    }

    fn declare(&mut self, term: &Term) {
        for var in term.subterms() {
            if matches!(var.op(), Op::Var(_)) && self.declared.insert(var.clone()) {
                self.declarations.push(var.clone());
                self.session.send(&format!("(declare-const {} {})", text_of(var), var.sort()));
            }
        }
    }

    /// Whether the assertions can hold together with `assumptions`, each a Bool variable or its negation.
    pub(crate) fn is_sat(&mut self, assumptions: &[Term]) -> Result<bool, Stop> {
        assumptions.iter().for_each(|literal| self.declare(literal));
        self.assumptions = assumptions.iter().map(text_of).collect();
        let answer = self.session.check(&self.assumptions.join(" "), self.effort, self.lane.budget());
        let work = QUERY_WORK + std::mem::take(&mut self.sent) as Work / 3 + self.resources_used() / 3;
        self.lane.spend(work)?;
        match answer {
            Answer::Sat => Ok(true),
            Answer::Unsat => Ok(false),
            Answer::Unknown => Err(Stop::GaveUp),
        }
    }

    /// Z3's count of its work since the last call. Other solvers keep none.
    fn resources_used(&mut self) -> u64 {
        let reply = self.session.ask("(get-info :rlimit)", self.lane.budget());
        let count = || u64::try_from(reply.as_ref()?.list()?.get(1)?.integer()?).ok();
        let total = count().unwrap_or(0);
        total.saturating_sub(std::mem::replace(&mut self.resources, total)) + self.session.take_wasted()
    }

    /// After a satisfiable check: the values of these variables, with 0 for those that nothing mentions.
    pub(crate) fn values(&mut self, vars: &[Term]) -> Result<Vec<Int>, Stop> {
        let mut values = vec![Int::ZERO; vars.len()];
        let asked: Vec<_> = (0..vars.len()).filter(|&at| self.declared.contains(&vars[at])).collect();
        if asked.is_empty() {
            return Ok(values);
        }
        let names: Vec<_> = asked.iter().map(|&at| text_of(&vars[at])).collect();
        let reply = self.session.ask(&format!("(get-value ({}))", names.join(" ")), self.lane.budget());
        self.lane.spend(QUERY_WORK / 3 + 3 * asked.len() as Work)?;
        let pairs = reply.as_ref().and_then(|reply| reply.list()).filter(|pairs| pairs.len() == asked.len());
        for (&at, pair) in asked.iter().zip(pairs.ok_or(Stop::GaveUp)?) {
            let value = pair.list().and_then(|pair| pair.get(1)).ok_or(Stop::GaveUp)?;
            values[at] = match (value.word(), value.call()) {
                (Some("true"), _) => Some(Int::ONE),
                (Some("false"), _) => Some(Int::ZERO),
                (_, Some(("-", [magnitude]))) => magnitude.integer().map(|magnitude| -magnitude),
                _ => value.integer(),
            }
            .ok_or(Stop::GaveUp)?;
        }
        Ok(values)
    }

    /// After an unsatisfiable check: the positions of the assumptions that it needed, ascending.
    pub(crate) fn core(&mut self) -> Result<Vec<usize>, Stop> {
        if self.assumptions.is_empty() {
            return Ok(Vec::new());
        }
        let reply = self.session.ask("(get-unsat-assumptions)", self.lane.budget());
        self.lane.spend(QUERY_WORK / 3)?;
        let literals = reply.as_ref().and_then(|reply| reply.list()).ok_or(Stop::GaveUp)?;
        let needed: FxHashSet<String> = literals.iter().map(ToString::to_string).collect();
        Ok((0..self.assumptions.len()).filter(|&at| needed.contains(&self.assumptions[at])).collect())
    }

    /// Values for variables `0..sorts.len()` that satisfy the assertions and `formula`, if there are any.
    pub(crate) fn find(&mut self, formula: &Term, sorts: &[Sort]) -> Result<Option<Vec<Int>>, Stop> {
        if formula.as_bool() == Some(false) {
            return Ok(None);
        }
        self.scoped(|teacher| {
            teacher.assert(formula);
            if teacher.is_sat(&[])? { teacher.values(&Term::vars(0, sorts)).map(Some) } else { Ok(None) }
        })
    }

    /// Whether `formula` can hold together with the assertions.
    pub(crate) fn admits(&mut self, formula: &Term) -> Result<bool, Stop> {
        Ok(self.find(formula, &[])?.is_some())
    }
}
