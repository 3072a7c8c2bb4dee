//! The commands that add to a scope: declarations, definitions and clauses.

use std::sync::Arc;

use graybox_core::Budget;
use graybox_logic::sexpr::Sexpr;

use super::clausify::clausify;
use super::draft::{Slot, Template};
use super::elaborate::Elaborator;
use super::flat::Flat;
use super::scope::{Scope, Source, Symbol};
use super::{Fault, Signature, invalid, items_of, name_of, not_horn, unsupported};
use crate::types::Type;
use crate::{Application, Clause, Term};

/// The commands of this file, as they must be written.
pub(super) const FORMS: [&str; 22] = [
    "(assert TERM)",
    "(rule TERM [NAME [NUMBER]])",
    "(constraint TERM)",
    "(chc-constraint ((NAME SORT) ...) BODY HEAD)",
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
        let result = match (name, args) {
            ("assert", [term]) => self.assert(term, budget),
            // The number after a rule's name bounds its unfolding in Z3's Datalog engine alone.
            ("constraint", [term]) | ("rule", [term] | [term, _] | [term, _, _]) => {
                self.add(term, budget, |elaborator| elaborator.formula(term))
            }
            ("chc-constraint", [binders, body, head]) => {
                self.constrain(binders, body, head, budget)
            }
            ("inv-constraint", [invariant, pre, trans, post]) => {
                self.constrain_invariant([invariant, pre, trans, post], command, budget)
            }
            ("declare-fun", [name, sorts, result]) => {
                self.declare_function(name, self.sorts(sorts)?, result)
            }
            ("declare-const", [name, result]) => self.declare_function(name, Vec::new(), result),
            // What follows the sorts chooses a representation in Z3's Datalog engine, and has no logical meaning.
            ("declare-rel", [name, sorts, ..]) => self.declare_predicate(
                name,
                Signature {
                    sorts: self.sorts(sorts)?,
                    names: Vec::new(),
                },
            ),
            ("declare-var", [name, sort]) => self.declare_variable(name, "", sort),
            ("declare-primed-var", [name, sort]) => self
                .declare_variable(name, "", sort)
                .and_then(|()| self.declare_variable(name, "!", sort)),
            ("define-fun", [name, binders, sort, body]) => {
                self.define(name, &self.binders(binders)?, sort, body, budget)
            }
            ("define-const", [name, sort, body]) => self.define(name, &[], sort, body, budget),
            ("define-sort", [name, parameters, sort]) => self.define_sort(name, parameters, sort),
            ("synth-fun", [_, _, sort]) if self.sort(sort)? != Type::BOOL => {
                unsupported(command, "functions to synthesise other than predicates")
            }
            ("synth-inv", [name, binders]) | ("synth-fun", [name, binders, _]) => {
                let (names, sorts) = self
                    .binders(binders)?
                    .into_iter()
                    .map(|(n, sort)| (n.to_owned(), sort))
                    .unzip();
                self.declare_predicate(name, Signature { sorts, names })
            }
            ("synth-inv" | "synth-fun", [_, _, _, ..]) => unsupported(command, "grammars"),
            ("declare-sort", [name] | [name, _]) => self.declare_uninterpreted(name, args.get(1)),
            ("declare-datatype", [name, body]) => self.declare_datatype(name, body),
            ("declare-datatypes", [heads, bodies]) => self.declare_datatypes(heads, bodies, false),
            ("declare-codatatypes", [heads, bodies]) => self.declare_datatypes(heads, bodies, true),
            ("define-fun-rec", [name, _, _, _]) => self.declare_recursive(name),
            ("define-funs-rec", [signatures, _]) => {
                items_of(signatures)?.iter().try_for_each(|signature| {
                    self.declare_recursive(items_of(signature)?.first().unwrap_or(signature))
                })
            }
            ("assume", [_]) => unsupported(command, "assumptions"),
            _ => return Ok(false),
        };
        self.sources.resize(
            self.system.clauses.len(),
            Source {
                at: command.at,
                is_rule: name == "rule",
            },
        );
        result.map(|()| true)
    }

    fn declare_function(
        &mut self,
        name: &Sexpr,
        sorts: Vec<Type>,
        result: &Sexpr,
    ) -> Result<(), Fault> {
        let result = self.sort(result)?;
        match result.obstacle() {
            Some(what) => self.declare_deferred(name, unsupported(name, what)),
            None if result == Type::BOOL => self.declare_predicate(
                name,
                Signature {
                    sorts,
                    names: Vec::new(),
                },
            ),
            None => self.declare(name_of(name)?, name, Symbol::Uninterpreted),
        }
    }

    fn declare_variable(&mut self, name: &Sexpr, suffix: &str, sort: &Sexpr) -> Result<(), Fault> {
        self.declare(
            &format!("{}{suffix}", name_of(name)?),
            name,
            Symbol::Variable(self.sort(sort)?),
        )
    }

    fn declare_recursive(&mut self, name: &Sexpr) -> Result<(), Fault> {
        self.declare_deferred(name, unsupported(name, "recursive definitions"))
    }

    /// A meaning that is beyond us is no obstacle until the name is used.
    fn declare_deferred(
        &mut self,
        name: &Sexpr,
        meaning: Result<Symbol, Fault>,
    ) -> Result<(), Fault> {
        let symbol = match meaning {
            Err(Fault::Unsupported(reason)) => Symbol::Unsupported(reason),
            other => other?,
        };
        self.declare(name_of(name)?, name, symbol)
    }

    fn define(
        &mut self,
        name: &Sexpr,
        binders: &[(&str, Type)],
        sort: &Sexpr,
        body: &Sexpr,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let mut elaborator = Elaborator::new(self, budget);
        // Arguments are in normal form already.
        elaborator.bind(binders);
        let meaning = elaborator.term(body, self.sort(sort)?).map(|body| {
            let parameters = binders.iter().map(|binder| binder.1.clone()).collect();
            Symbol::Defined(Arc::new(Template {
                parameters,
                slots: elaborator.draft.slots.into(),
                body,
            }))
        });
        self.declare_deferred(name, meaning)
    }

    pub(super) fn assert(&mut self, text: &Sexpr, budget: &Budget) -> Result<(), Fault> {
        let follows_z3 = self.follows_z3;
        self.add(text, budget, |elaborator| {
            let formula = elaborator.formula(text)?;
            // Outside a rule, Z3 takes a name from `declare-var` for a constant.
            let mut slots = elaborator.draft.slots.iter();
            match slots.find(|slot| matches!(slot, Slot::Declared(..))) {
                Some(Slot::Declared(name, ..)) if follows_z3 => not_horn(
                    text,
                    &format!("`{name}` is an unknown that is no predicate"),
                ),
                _ => Ok(formula),
            }
        })
    }

    /// Adds the clauses of the formula that `build` makes, and declares its labels.
    fn add<'a>(
        &mut self,
        place: &'a Sexpr,
        budget: &'a Budget,
        build: impl for<'s> FnOnce(&mut Elaborator<'a, 's>) -> Result<Term, Fault>,
    ) -> Result<(), Fault> {
        let mut elaborator = Elaborator::new(self, budget);
        let formula = build(&mut elaborator)?;
        let clauses = clausify(
            elaborator.range_of_declared().implies(formula),
            &elaborator.draft,
            place,
        )?;
        let slots: Arc<[Slot]> = elaborator.draft.slots.into();
        let named = elaborator.named;
        self.system.clauses.extend(clauses);
        named.into_iter().try_for_each(|(name, body)| {
            let template = Template {
                parameters: Vec::new(),
                slots: slots.clone(),
                body,
            };
            self.declare(name_of(name)?, place, Symbol::Defined(Arc::new(template)))
        })
    }

    /// Adds the clauses which say that `goal`, a formula or the bare name of a predicate, never holds.
    pub(super) fn deny(&mut self, goal: &Sexpr, budget: &Budget) -> Result<(), Fault> {
        let Some(&Symbol::Predicate(predicate)) =
            goal.symbol().and_then(|name| self.function(name))
        else {
            return self.add(goal, budget, |elaborator| Ok(!elaborator.formula(goal)?));
        };
        let vars = self.system.predicates[predicate].sorts.clone();
        let body = vec![Application {
            predicate,
            args: Term::vars(0, &vars),
        }];
        self.system.clauses.push(Clause {
            vars,
            body,
            constraint: Term::bool(true),
            head: None,
        });
        Ok(())
    }

    fn constrain(
        &mut self,
        binders: &Sexpr,
        body: &Sexpr,
        head: &Sexpr,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let binders = self.binders(binders)?;
        self.add(body, budget, |elaborator| {
            let range = elaborator.bind(&binders);
            Ok(Term::and([range, elaborator.formula(body)?]).implies(elaborator.formula(head)?))
        })
    }

    fn constrain_invariant(
        &mut self,
        names: [&Sexpr; 4],
        command: &Sexpr,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let [invariant, pre, trans, post] = names;
        let sorts = match self.function(name_of(invariant)?) {
            Some(&Symbol::Predicate(predicate)) => self.signatures[predicate].sorts.clone(),
            _ => return self.undeclared(invariant, "invariant", name_of(invariant)?),
        };
        if let Some(what) = sorts.iter().find_map(Type::obstacle) {
            return unsupported(invariant, what);
        }
        self.add(command, budget, |elaborator| {
            let both: Vec<_> = sorts
                .iter()
                .chain(&sorts)
                .map(|sort| elaborator.draft.bound(sort))
                .collect();
            let (now, then) = both.split_at(sorts.len());
            let mut formulas = Vec::new();
            for (name, args) in [
                (invariant, now),
                (invariant, then),
                (pre, now),
                (trans, &both),
                (post, now),
            ] {
                let formula = elaborator.apply(name_of(name)?, name, args.to_vec())?;
                if formula.sort() != Type::BOOL {
                    return invalid(name, format!("`{name}` must be a function into Bool"));
                }
                formulas.push(formula.term());
            }
            let at = |index: usize| formulas[index].clone();
            let conditions = [
                at(2).implies(at(0)),
                Term::and([at(0), at(3)]).implies(at(1)),
                at(0).implies(at(4)),
            ];
            Ok(Term::and(both.iter().map(Flat::is_normal)).implies(Term::and(conditions)))
        })
    }
}
