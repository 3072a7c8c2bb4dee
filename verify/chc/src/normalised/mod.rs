//! Clauses in the form that the engines work on: every argument of every application is a variable of its own.

mod functional;
mod paths;
mod view;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use graybox_core::Int;

use crate::scheduler::Work;
use crate::tuning::projection::{MOST_TERMS_CHARGED, TERMS_PER_WORK};
use crate::{Clause, Model, Op, Sort, System, Term};
pub(crate) use functional::{Transfer, Transfers};
use graybox_logic::gcd;
use graybox_smt::project;
pub(crate) use view::View;

/// The arguments of a ground fact, with 0 and 1 for false and true. Engines that work on points leave larger
/// numbers to those that work on formulas.
pub(crate) type Point = Vec<i64>;

/// An application of a predicate to consecutive variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub(crate) predicate: usize,
    pub(crate) vars: Range<usize>,
}

/// A clause. Its variables are those of the head, then those of each premise, then the rest.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) vars: Vec<Sort>,
    pub(crate) head: Option<Occurrence>,
    pub(crate) body: Vec<Occurrence>,
    pub(crate) constraint: Term,
    paths: OnceLock<Vec<Vec<Term>>>,
}

/// A system of rules.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// The sorts of each predicate's arguments.
    pub(crate) sorts: Vec<Vec<Sort>>,
    pub(crate) rules: Vec<Rule>,
}

impl Occurrence {
    /// A formula over the predicate's arguments, said of this application.
    pub(crate) fn of(&self, formula: &Term) -> Term {
        if self.vars.start == 0 {
            formula.clone()
        } else {
            formula.shifted(self.vars.start)
        }
    }

    /// What `model` says of this application.
    pub(crate) fn under(&self, model: &Model) -> Term {
        self.of(&model.formulas[self.predicate])
    }

    /// A region of its arguments around `values`, all of which can satisfy `formulas`; at worst that one point.
    pub(crate) fn project(&self, formulas: &[Term], values: &[Int], sorts: &[Sort]) -> Vec<Term> {
        let point = || exactly(&values[self.vars.clone()], sorts).conjuncts();
        project(formulas, self.vars.clone(), values).unwrap_or_else(point)
    }

    /// Its arguments among the values of the rule's variables, if they are small enough.
    pub(crate) fn point(&self, values: &[Int]) -> Option<Point> {
        values[self.vars.clone()]
            .iter()
            .map(|value| i64::try_from(value).ok())
            .collect()
    }
}

impl Rule {
    fn of(clause: &Clause) -> Self {
        let mut vars = Vec::new();
        let mut occurrence_of = |application: &crate::Application| {
            let start = vars.len();
            vars.extend(application.args.iter().map(Term::sort));
            Occurrence {
                predicate: application.predicate,
                vars: start..vars.len(),
            }
        };
        let head = clause.head.as_ref().map(&mut occurrence_of);
        let body: Vec<_> = clause.body.iter().map(occurrence_of).collect();
        let mut images = vec![None; clause.vars.len()];
        let mut links = Vec::new();
        for (application, occurrence) in clause.applications().zip(body.iter().chain(&head)) {
            for (arg, var) in application.args.iter().zip(occurrence.vars.clone()) {
                match arg.as_var() {
                    Some(old) if images[old].is_none() => {
                        images[old] = Some(Term::var(var, arg.sort()))
                    }
                    _ => links.push((Term::var(var, arg.sort()), arg)),
                }
            }
        }
        let mut rename = |term: &Term| {
            term.replace(|old, var| {
                let fresh = || {
                    vars.push(var.sort());
                    Term::var(vars.len() - 1, var.sort())
                };
                Some(images[old].get_or_insert_with(fresh).clone())
            })
        };
        let mut parts = vec![rename(&clause.constraint)];
        parts.extend(links.into_iter().map(|(var, arg)| var.equals(rename(arg))));
        Self {
            vars,
            head,
            body,
            constraint: Term::and(parts),
            paths: OnceLock::new(),
        }
    }

    /// Conjunctions whose disjunction is the constraint; of literals, unless there would be too many.
    pub(crate) fn paths(&self) -> &[Vec<Term>] {
        self.paths.get_or_init(|| paths::split(&self.constraint))
    }

    /// The premises, then the head if there is one.
    pub(crate) fn occurrences(&self) -> impl Iterator<Item = &Occurrence> {
        self.body.iter().chain(&self.head)
    }

    /// The constraint, and what `model` says of the premises.
    pub(crate) fn premises_under(&self, model: &Model) -> Term {
        Term::and(
            self.body
                .iter()
                .map(|occurrence| occurrence.under(model))
                .chain([self.constraint.clone()]),
        )
    }

    /// Holds where the rule is false under `model`.
    pub(crate) fn violation(&self, model: &Model) -> Term {
        Term::and(
            self.head
                .iter()
                .map(|head| !head.under(model))
                .chain([self.premises_under(model)]),
        )
    }
}

impl Rules {
    pub(crate) fn of(system: &System) -> Self {
        Self {
            sorts: system
                .predicates
                .iter()
                .map(|predicate| predicate.sorts.clone())
                .collect(),
            rules: system.clauses.iter().map(Rule::of).collect(),
        }
    }

    /// The model in which every predicate is `value`.
    pub(crate) fn constant_model(&self, value: bool) -> Model {
        Model {
            formulas: vec![Term::bool(value); self.sorts.len()],
        }
    }

    /// The magnitudes of the rules' constants, ascending from 2.
    pub(crate) fn constants(&self) -> Vec<i128> {
        let values = self
            .rules
            .iter()
            .flat_map(|rule| rule.constraint.subterms())
            .filter_map(Term::as_int);
        let magnitudes =
            values.filter_map(|value| Some(i128::from(i64::try_from(value).ok()?).abs()));
        BTreeSet::from_iter(magnitudes)
            .into_iter()
            .filter(|&magnitude| magnitude > 1)
            .collect()
    }

    /// A multiple of the smallest moduli, and of every constant that the rules divide by.
    pub(crate) fn period(&self) -> Int {
        let subterms = self
            .rules
            .iter()
            .flat_map(|rule| rule.constraint.subterms());
        let divisions = subterms.filter(|term| matches!(term.op(), Op::Div | Op::Mod));
        let divisors = divisions
            .filter_map(|term| term.args()[1].as_int())
            .filter(|divisor| !divisor.is_zero());
        divisors.fold(Int::from(60), |period, divisor| {
            &period * divisor / gcd(&period, divisor)
        })
    }

    /// The rules restricted to states that satisfy `lemmas`.
    pub(crate) fn within(&self, lemmas: &Model) -> Self {
        let restrict = |rule: &Rule| Rule {
            constraint: Term::and(
                [rule.constraint.clone()].into_iter().chain(
                    rule.occurrences()
                        .map(|occurrence| occurrence.under(lemmas)),
                ),
            ),
            paths: OnceLock::new(),
            ..rule.clone()
        };
        Self {
            sorts: self.sorts.clone(),
            rules: self.rules.iter().map(restrict).collect(),
        }
    }

    /// The rules that lead from the queries back to the facts; the complement of a model of those is a model of
    /// these. `None` unless each rule has at most one premise. The variables keep their places.
    pub(crate) fn reversed(mut self) -> Option<Self> {
        for rule in &mut self.rules {
            let premise = rule.body.pop();
            rule.body.is_empty().then_some(())?;
            rule.body.extend(std::mem::replace(&mut rule.head, premise));
        }
        Some(self)
    }
}

/// What it costs to project the conjunction of `formulas`.
pub(crate) fn projection_work(formulas: &[Term]) -> Work {
    formulas
        .iter()
        .map(|formula| 2 + (formula.tree_size().min(MOST_TERMS_CHARGED) / TERMS_PER_WORK) as Work)
        .sum()
}

/// The formula that holds at `point` alone.
pub(crate) fn exactly<T: Clone + Into<Int>>(point: &[T], sorts: &[Sort]) -> Term {
    let equation = |(var, value): (Term, &T)| {
        var.clone()
            .equals(Term::constant(&value.clone().into(), var.sort()))
    };
    Term::and(Term::vars(0, sorts).into_iter().zip(point).map(equation))
}
