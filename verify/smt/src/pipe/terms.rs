//! Terms to an outside solver, and its models and cores back.

use std::fmt::Write;

use graybox_core::Budget;
use graybox_logic::sexpr::Sexpr;
use rustc_hash::FxHashSet;

use super::Program;
use super::dialogue::{Dialogue, Resources};
use crate::context::SearchResult;
use crate::{Array, Assignment, Satisfiability, Sort, Term, Value, Work};

/// The work of the round trip, whatever is asked.
const QUERY_WORK: u64 = 300;
/// Z3 counts about this many units of its own, or reads as many bytes, in a microsecond.
const RESOURCES_PER_WORK: u32 = 3;

/// Assertions in scopes. Variables are declared as they appear.
pub(crate) struct Outside {
    dialogue: Dialogue,
    declared: FxHashSet<Term>,
    /// The declared variables in order, and how many there were when each open scope began.
    declarations: Vec<Term>,
    scopes: Vec<usize>,
    /// The bytes sent and the solver's resources that [`Self::take_work`] has yet to report.
    unreported: u64,
    /// The solver's own count of its work, at the last look.
    resources: u64,
}

fn text_of(term: &Term) -> String {
    let mut text = String::new();
    term.write_smt(&mut text, &|out, index, sort| {
        let _ = match sort {
            Sort::Int => write!(out, "i{index}"),
            Sort::Bool => write!(out, "b{index}"),
            Sort::BitVec(_) | Sort::Array(_) => write!(out, "|a{index} {sort}|"),
        };
    });
    text
}

fn value_of(mut text: &Sexpr, sort: Sort) -> Option<Value> {
    match sort {
        Sort::Int => match text.call() {
            Some(("-", [magnitude])) => Some((-magnitude.integer()?).into()),
            _ => Some(text.integer()?.into()),
        },
        Sort::Bool => text.word()?.parse::<bool>().ok().map(Value::Bool),
        Sort::BitVec(_) => None,
        Sort::Array(sort) => {
            let mut stores = Vec::new();
            while let Some(("store", [before, index, element])) = text.call() {
                stores.push((
                    value_of(index, sort.index)?,
                    value_of(element, sort.element)?,
                ));
                text = before;
            }
            let [constant, element] = text.list()? else {
                return None;
            };
            constant.call().filter(|call| call.0 == "as")?;
            let mut array = Array::constant(sort, value_of(element, sort.element)?);
            stores
                .into_iter()
                .rev()
                .for_each(|(index, element)| array.set(index, element));
            Some(array.into())
        }
    }
}

impl Outside {
    /// A process is taken at the first query.
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            dialogue: Dialogue::new(program),
            declared: FxHashSet::default(),
            declarations: Vec::new(),
            scopes: Vec::new(),
            unreported: 0,
            resources: 0,
        }
    }

    /// The work since the last call, in the units of [`Work`].
    pub(crate) fn take_work(&mut self) -> u64 {
        QUERY_WORK + std::mem::take(&mut self.unreported) / u64::from(RESOURCES_PER_WORK)
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push(self.declarations.len());
        self.dialogue.push();
    }

    pub(crate) fn pop(&mut self) {
        let kept = self.scopes.pop().expect("a scope is open");
        for var in self.declarations.drain(kept..) {
            self.declared.remove(&var);
        }
        self.dialogue.pop();
    }

    pub(crate) fn assert(&mut self, formula: &Term) {
        self.send(formula, &format!("(assert {})", text_of(formula)));
    }

    /// Sends a command, after declaring the variables of the formula in it.
    fn send(&mut self, formula: &Term, command: &str) {
        for var in formula.subterms() {
            if var.as_var().is_some() && self.declared.insert(var.clone()) {
                self.declarations.push(var.clone());
                self.dialogue
                    .send(&format!("(declare-const {} {})", text_of(var), var.sort()));
            }
        }
        self.unreported += command.len() as u64;
        self.dialogue.send(command);
    }

    /// The answer, with a model exactly if it is satisfiable.
    pub(crate) fn check(
        &mut self,
        assumptions: &[Term],
        effort: Work,
        budget: &Budget,
    ) -> (SearchResult, Option<Assignment>) {
        self.push();
        let names: Vec<_> = (0..assumptions.len())
            .map(|position| format!("s{position}"))
            .collect();
        for (name, formula) in names.iter().zip(assumptions) {
            self.send(
                formula,
                &format!(
                    "(declare-const {name} Bool) (assert (=> {name} {}))",
                    text_of(formula)
                ),
            );
        }
        let effort = u32::try_from(effort).unwrap_or(u32::MAX);
        let limit = Resources(effort.saturating_mul(RESOURCES_PER_WORK).max(1));
        let answer = match self.dialogue.check(&names.join(" "), limit, budget) {
            Satisfiability::Sat => self
                .model(budget)
                .map(|model| (SearchResult::Sat, Some(model))),
            Satisfiability::Unsat => self
                .core(&names, budget)
                .map(|core| (SearchResult::Unsat(core), None)),
            Satisfiability::Unknown => None,
        };
        let spent = self.resources_used(budget);
        self.unreported += spent + self.dialogue.take_wasted();
        self.pop();
        self.dialogue.release();
        // A solver that gives up at once is not helped by more effort, but one that we stopped may be.
        let is_exhausted = spent >= u64::from(limit.0 / 4);
        answer.unwrap_or((
            if is_exhausted {
                SearchResult::Exhausted
            } else {
                SearchResult::Incomplete
            },
            None,
        ))
    }

    /// Z3's count of its work since the last call. Other solvers keep none.
    fn resources_used(&mut self, budget: &Budget) -> u64 {
        let reply = self.dialogue.ask("(get-info :rlimit)", budget);
        let count = || u64::try_from(reply.as_ref()?.list()?.get(1)?.integer()?).ok();
        let total = count().unwrap_or(0);
        total.saturating_sub(std::mem::replace(&mut self.resources, total))
    }

    fn model(&mut self, budget: &Budget) -> Option<Assignment> {
        if self.declarations.is_empty() {
            return Some(Assignment::default());
        }
        let names: Vec<_> = self.declarations.iter().map(text_of).collect();
        let reply = self
            .dialogue
            .ask(&format!("(get-value ({}))", names.join(" ")), budget)?;
        self.unreported += 10 * names.len() as u64;
        let pairs = self
            .declarations
            .iter()
            .zip(reply.list().filter(|pairs| pairs.len() == names.len())?);
        pairs
            .map(|(var, pair)| Some((var.clone(), value_of(pair.list()?.get(1)?, var.sort())?)))
            .collect::<Option<_>>()
            .map(Assignment)
    }

    fn core(&mut self, names: &[String], budget: &Budget) -> Option<Vec<usize>> {
        if names.is_empty() {
            return Some(Vec::new());
        }
        let reply = self.dialogue.ask("(get-unsat-assumptions)", budget)?;
        let needed: FxHashSet<_> = reply.list()?.iter().filter_map(Sexpr::symbol).collect();
        Some(
            (0..names.len())
                .filter(|&at| needed.contains(names[at].as_str()))
                .collect(),
        )
    }
}
