//! The commands that add to a scope: declarations, definitions and clauses.

use std::sync::Arc;

use graybox_core::Budget;
use graybox_formats::sexpr::Sexpr;

use super::clausify::clausify;
use super::draft::{Slot, Template};
use super::elaborate::Elaborator;
use super::scope::{Namespace, Scope, Symbol};
use super::{Fault, invalid, items_of, name_of, unsupported};
use crate::{Application, Clause, Sort, Term};

/// The commands of this file, as they must be written.
pub(super) const FORMS: [&str; 21] = [
    "(assert TERM)",
    "(rule TERM [NAME])",
    "(constraint TERM)",
    "(inv-constraint INVARIANT PRE TRANS POST)",
    "(declare-fun NAME (SORT ...) SORT)",
    "(declare-const NAME SORT)",
    "(declare-rel NAME (SORT ...))",
    "(declare-var NAME SORT)",
    "(declare-primed-var NAME SORT)",
    "(define-fun NAME ((NAME SORT) ...) SORT TERM)",
    "(define-const NAME SORT TERM)",
    "(define-sort NAME (NAME ...) SORT)",
    "(synth-inv NAME ((NAME SORT) ...))",
    "(synth-fun NAME ((NAME SORT) ...) Bool)",
    "(declare-sort NAME ARITY)",
    "(declare-datatype NAME CONSTRUCTORS)",
    "(declare-datatypes SORTS CONSTRUCTORS)",
    "(declare-codatatypes SORTS CONSTRUCTORS)",
    "(define-fun-rec NAME ((NAME SORT) ...) SORT TERM)",
    "(define-funs-rec SIGNATURES TERMS)",
    "(assume TERM)",
];

impl Scope {
    /// Runs one of [`FORMS`]. False if `name` and `args` fit none of them.
    pub(super) fn extend(
        &mut self,
        name: &str,
        args: &[Sexpr],
        command: &Sexpr,
        budget: &Budget,
    ) -> Result<bool, Fault> {
        match (name, args) {
            ("assert" | "constraint", [term]) | ("rule", [term] | [term, _]) => self.assert(term, budget),
            ("inv-constraint", [invariant, pre, trans, post]) => {
                self.constrain_invariant([invariant, pre, trans, post], command, budget)
            }
            ("declare-fun", [name, sorts, result]) => self.declare_function(name, self.sorts(sorts)?, result),
            ("declare-const", [name, result]) => self.declare_function(name, Vec::new(), result),
            // What follows the sorts chooses a representation in Z3's Datalog engine, and has no logical meaning.
            ("declare-rel", [name, sorts, ..]) => {
                self.declare_predicate(name, self.sorts(sorts)?, Vec::new())
            }
            ("declare-var", [name, sort]) => self.declare_variable(name, "", sort),
            ("declare-primed-var", [name, sort]) => {
                self.declare_variable(name, "", sort).and_then(|()| self.declare_variable(name, "!", sort))
            }
            ("define-fun", [name, binders, sort, body]) => {
                self.define(name, self.binders(binders)?, sort, body, budget)
            }
            ("define-const", [name, sort, body]) => self.define(name, Vec::new(), sort, body, budget),
            ("define-sort", [name, parameters, sort]) => {
                let parameters = items_of(parameters)?;
                let is_result =
                    |parameter: &Sexpr| sort.symbol().is_some() && parameter.symbol() == sort.symbol();
                let symbol = match parameters.iter().position(is_result) {
                    Some(index) => Symbol::SortParameter { arity: parameters.len(), index },
                    None => Symbol::Sort(self.sort(sort)?),
                };
                self.declare(Namespace::Sorts, name_of(name)?, name, symbol)
            }
            ("synth-fun", [_, _, sort]) if self.sort(sort)? != Sort::Bool => {
                unsupported(command, "functions to synthesise other than predicates")
            }
            ("synth-inv", [name, binders]) | ("synth-fun", [name, binders, _]) => {
                let (names, sorts) =
                    self.binders(binders)?.into_iter().map(|(n, sort)| (n.to_owned(), sort)).unzip();
                self.declare_predicate(name, sorts, names)
            }
            ("synth-inv" | "synth-fun", [_, _, _, ..]) => unsupported(command, "grammars"),
            ("declare-sort", [_, ..]) => unsupported(command, "uninterpreted sorts"),
            ("declare-datatype" | "declare-datatypes" | "declare-codatatypes", [_, _]) => {
                unsupported(command, "datatypes")
            }
            ("define-fun-rec", [_, _, _, _]) | ("define-funs-rec", [_, _]) => {
                unsupported(command, "recursive definitions")
            }
            ("assume", [_]) => unsupported(command, "assumptions"),
            _ => return Ok(false),
        }
        .map(|()| true)
    }

    fn declare_function(&mut self, name: &Sexpr, sorts: Vec<Sort>, result: &Sexpr) -> Result<(), Fault> {
        match self.sort(result)? {
            Sort::Bool => self.declare_predicate(name, sorts, Vec::new()),
            Sort::Int | Sort::Array(_) => {
                self.declare(Namespace::Functions, name_of(name)?, name, Symbol::Uninterpreted)
            }
        }
    }

    fn declare_variable(&mut self, name: &Sexpr, suffix: &str, sort: &Sexpr) -> Result<(), Fault> {
        let symbol = Symbol::Variable(self.sort(sort)?);
        self.declare(Namespace::Functions, &format!("{}{suffix}", name_of(name)?), name, symbol)
    }

    fn define(
        &mut self,
        name: &Sexpr,
        binders: Vec<(&str, Sort)>,
        sort: &Sexpr,
        body: &Sexpr,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let mut elaborator = Elaborator::new(self, budget);
        binders.iter().for_each(|&(name, sort)| elaborator.bind(name, sort));
        let body = elaborator.term(body, self.sort(sort)?)?;
        let parameters = binders.iter().map(|binder| binder.1).collect();
        let template = Template { parameters, slots: elaborator.draft.slots.into(), body };
        self.declare(Namespace::Functions, name_of(name)?, name, Symbol::Defined(Arc::new(template)))
    }

    pub(super) fn assert(&mut self, text: &Sexpr, budget: &Budget) -> Result<(), Fault> {
        let mut elaborator = Elaborator::new(self, budget);
        let formula = elaborator.term(text, Sort::Bool)?;
        let clauses = clausify(formula, &elaborator.draft, text)?;
        let slots: Arc<[Slot]> = elaborator.draft.slots.into();
        let mut labels = Vec::new();
        for (name, body) in elaborator.named {
            let template = Template { parameters: Vec::new(), slots: slots.clone(), body };
            labels.push((name_of(name)?.to_owned(), Symbol::Defined(Arc::new(template))));
        }
        self.system.clauses.extend(clauses);
        labels
            .into_iter()
            .try_for_each(|(name, symbol)| self.declare(Namespace::Functions, &name, text, symbol))
    }

    /// Adds the clauses which say that `goal`, a formula or the bare name of a predicate, never holds.
    pub(super) fn deny(&mut self, goal: &Sexpr, budget: &Budget) -> Result<(), Fault> {
        let clauses =
            if let Some(&Symbol::Predicate(predicate)) = goal.symbol().and_then(|name| self.function(name)) {
                let vars = self.system.predicates[predicate].sorts.clone();
                let body = vec![Application { predicate, args: Term::vars(0, &vars) }];
                vec![Clause { vars, body, constraint: Term::bool(true), head: None }]
            } else {
                let mut elaborator = Elaborator::new(self, budget);
                clausify(!elaborator.term(goal, Sort::Bool)?, &elaborator.draft, goal)?
            };
        self.system.clauses.extend(clauses);
        Ok(())
    }

    fn constrain_invariant(
        &mut self,
        names: [&Sexpr; 4],
        command: &Sexpr,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let [invariant, pre, trans, post] = names;
        let sorts = match self.function(name_of(invariant)?) {
            Some(&Symbol::Predicate(predicate)) => &self.system.predicates[predicate].sorts,
            _ => return self.undeclared(invariant, "invariant", name_of(invariant)?),
        };
        let mut elaborator = Elaborator::new(self, budget);
        let both: Vec<_> =
            sorts.iter().chain(sorts).map(|&sort| elaborator.draft.add(Slot::Bound(sort))).collect();
        let (now, then) = both.split_at(sorts.len());
        let mut formulas = Vec::new();
        for (name, args) in [(invariant, now), (invariant, then), (pre, now), (trans, &both[..]), (post, now)]
        {
            let formula = elaborator.apply(name_of(name)?, name, args.to_vec())?;
            if formula.sort() != Sort::Bool {
                return invalid(name, format!("`{name}` must be a function into Bool"));
            }
            formulas.push(formula);
        }
        let at = |index: usize| formulas[index].clone();
        let conditions =
            [at(2).implies(at(0)), Term::and([at(0), at(3)]).implies(at(1)), at(0).implies(at(4))];
        let clauses = clausify(Term::and(conditions), &elaborator.draft, command)?;
        self.system.clauses.extend(clauses);
        Ok(())
    }
}
