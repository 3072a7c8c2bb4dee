//! The engines' view of the SMT solver: quantifier-free terms in, values and cores out.

use std::fmt::Write;

use graybox_core::{Budget, Int};
use rustc_hash::FxHashSet;

use crate::pipe::{Answer, Effort, Session};
use crate::{Op, Solver, Sort, Term};

/// The work of the round trip, whatever is asked.
const QUERY_WORK: u64 = 250;

/// An incremental solver. Variables are declared as they appear; `(index, sort)` identifies one.
pub struct Teacher {
    session: Session,
    work: u64,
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
    pub fn new(solver: &Solver) -> Self {
        Self {
            session: Session::new(solver),
            work: 0,
            declared: FxHashSet::default(),
            declarations: Vec::new(),
            scopes: Vec::new(),
            sent: 0,
            resources: 0,
            assumptions: Vec::new(),
        }
    }

    /// The work so far, in units of roughly a microsecond.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Frees the solver's process for others. The assertions stay, and a later query starts afresh from them.
    pub fn release(&mut self) {
        self.session.release();
        self.resources = 0;
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(self.declarations.len());
        self.session.push();
    }

    /// Forgets what was asserted in the innermost scope.
    pub fn pop(&mut self) {
        let kept = self.scopes.pop().expect("a scope is open");
        for var in self.declarations.drain(kept..) {
            self.declared.remove(&var);
        }
        self.session.pop();
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: &Term) {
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
    pub fn is_sat(&mut self, assumptions: &[Term], effort: Effort, budget: &Budget) -> Option<bool> {
        assumptions.iter().for_each(|literal| self.declare(literal));
        self.assumptions = assumptions.iter().map(text_of).collect();
        let answer = self.session.check(&self.assumptions.join(" "), effort, budget);
        let work = QUERY_WORK + std::mem::take(&mut self.sent) as u64 / 3 + self.resources_used(budget) / 3;
        self.work += work;
        match answer {
            Answer::Sat => Some(true),
            Answer::Unsat => Some(false),
            Answer::Unknown => None,
        }
    }

    /// Z3's count of its work since the last call. Other solvers keep none.
    fn resources_used(&mut self, budget: &Budget) -> u64 {
        let reply = self.session.ask("(get-info :rlimit)", budget);
        let count = || u64::try_from(reply.as_ref()?.list()?.get(1)?.integer()?).ok();
        let total = count().unwrap_or(0);
        total.saturating_sub(std::mem::replace(&mut self.resources, total)) + self.session.take_wasted()
    }

    /// After a satisfiable check: the values of these variables, with 0 for those that nothing mentions.
    pub fn values(&mut self, vars: &[Term], budget: &Budget) -> Option<Vec<Int>> {
        let mut values = vec![Int::ZERO; vars.len()];
        let asked: Vec<_> = (0..vars.len()).filter(|&at| self.declared.contains(&vars[at])).collect();
        if asked.is_empty() {
            return Some(values);
        }
        let names: Vec<_> = asked.iter().map(|&at| text_of(&vars[at])).collect();
        let reply = self.session.ask(&format!("(get-value ({}))", names.join(" ")), budget);
        self.work += QUERY_WORK / 3 + 3 * asked.len() as u64;
        let pairs = reply.as_ref().and_then(|reply| reply.list()).filter(|pairs| pairs.len() == asked.len());
        for (&at, pair) in asked.iter().zip(pairs?) {
            let value = pair.list().and_then(|pair| pair.get(1))?;
            values[at] = match (value.word(), value.call()) {
                (Some("true"), _) => Some(Int::ONE),
                (Some("false"), _) => Some(Int::ZERO),
                (_, Some(("-", [magnitude]))) => magnitude.integer().map(|magnitude| -magnitude),
                _ => value.integer(),
            }?;
        }
        Some(values)
    }

    /// After an unsatisfiable check: the positions of the assumptions that it needed, ascending.
    pub fn core(&mut self, budget: &Budget) -> Option<Vec<usize>> {
        if self.assumptions.is_empty() {
            return Some(Vec::new());
        }
        let reply = self.session.ask("(get-unsat-assumptions)", budget);
        self.work += QUERY_WORK / 3;
        let literals = reply.as_ref().and_then(|reply| reply.list())?;
        let needed: FxHashSet<String> = literals.iter().map(ToString::to_string).collect();
        Some((0..self.assumptions.len()).filter(|&at| needed.contains(&self.assumptions[at])).collect())
    }
}
