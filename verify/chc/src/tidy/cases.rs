//! Recovers definitions by cases. Front ends write `x = ite(c, a, b)` as the two conjuncts `(not c or x = a)` and
//! `(c or x = b)`. As one equation it defines `x`, which then drops out wherever nothing depends on it.

use graybox_core::Int;
use graybox_logic::Linear;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Tidier;
use crate::tuning::simplify::{FEWEST_CASE_TESTS, MOST_CASE_DISJUNCTS};
use crate::{Op, Sort, Term};

/// Literals in normal form and in a fixed order, for their conjunction.
type Condition = Vec<Term>;

fn condition(formula: Term) -> Condition {
    let normal = |literal: Term| {
        if *literal.op() == Op::Not {
            literal.normalised()
        } else {
            literal
        }
    };
    let mut literals: Vec<_> = formula.conjuncts().into_iter().map(normal).collect();
    literals.sort_by_key(Term::fingerprint);
    literals
}

impl Tidier {
    /// The clause with its definitions by cases as equations, unless it is better split at them.
    pub(super) fn with_merged_cases(&self) -> Option<Self> {
        let mut tests = FxHashSet::default();
        let is_connective = |term: &Term| matches!(term.op(), Op::And | Op::Or);
        let constraint = self
            .clause
            .constraint
            .fold_within(is_connective, |term, args| match term.op() {
                Op::And => self.merge_conjuncts(Term::and(args).conjuncts(), &mut tests),
                Op::Or => Term::or(args),
                _ => term.clone(),
            });
        (tests.len()
            >= if self.clause.body.is_empty() {
                1
            } else {
                FEWEST_CASE_TESTS
            })
        .then(|| {
            let mut merged = self.clone();
            merged.clause.constraint = constraint;
            merged
        })
    }

    fn merge_conjuncts(&self, conjuncts: Vec<Term>, tests: &mut FxHashSet<Vec<usize>>) -> Term {
        // Each conjunct, read in every way as `condition => consequence`, under that condition and its negation.
        let (mut under, mut unless) =
            <(FxHashMap<Condition, Vec<(usize, Term)>>, FxHashMap<_, _>)>::default();
        let mut merged = Vec::<Option<Term>>::new();
        let mut equations = Vec::new();
        for (at, conjunct) in conjuncts.into_iter().enumerate() {
            let disjuncts = conjunct.disjuncts();
            merged.push(Some(conjunct));
            for (own, consequence) in disjuncts
                .iter()
                .enumerate()
                .filter(|_| (2..=MOST_CASE_DISJUNCTS).contains(&disjuncts.len()))
            {
                if !consequence
                    .conjuncts()
                    .iter()
                    .any(|fact| !self.definitions_in(fact).is_empty())
                {
                    continue;
                }
                let excuse = Term::or([&disjuncts[..own], &disjuncts[own + 1..]].concat());
                let when = condition(!excuse.clone());
                let otherwise = condition(excuse.clone());
                let partners = under
                    .get(&otherwise)
                    .into_iter()
                    .chain(unless.get(&when))
                    .flatten();
                let mut free =
                    partners.filter(|(other, _)| *other != at && merged[*other].is_some());
                if let Some((other, both)) = free.find_map(|(other, then)| {
                    Some((*other, self.merge(&excuse, then, consequence)?))
                }) {
                    tests.insert(excuse.variables());
                    merged[other] = None;
                    merged[at] = None;
                    equations.push(both);
                    break;
                }
                under
                    .entry(when)
                    .or_default()
                    .push((at, consequence.clone()));
                unless
                    .entry(otherwise)
                    .or_insert_with(Vec::new)
                    .push((at, consequence.clone()));
            }
        }
        Term::and(merged.into_iter().flatten().chain(equations))
    }

    /// `ite(test, yes, no)` as a conjunction with some equation that defines a local variable.
    fn merge(&self, test: &Term, yes: &Term, no: &Term) -> Option<Term> {
        let mut yes = yes.conjuncts();
        let mut no = no.conjuncts();
        let mut equations = Vec::new();
        let tested = test.variables();
        yes.retain(|first| {
            let found = no
                .iter()
                .enumerate()
                .find_map(|(at, second)| Some((at, self.equation(test, &tested, first, second)?)));
            let Some((at, equation)) = found else {
                return true;
            };
            no.remove(at);
            equations.push(equation);
            false
        });
        let rest = [
            test.clone().implies(Term::and(yes)),
            (!test.clone()).implies(Term::and(no)),
        ];
        (!equations.is_empty()).then(|| Term::and(equations.into_iter().chain(rest)))
    }

    /// `ite(test, yes, no)` as one equation, if both define one local variable that is not among the `tested`.
    fn equation(&self, test: &Term, tested: &[usize], yes: &Term, no: &Term) -> Option<Term> {
        let mut firsts = self.definitions_in(yes);
        firsts.retain(|(var, _)| !tested.contains(var) && no.may_mention(*var));
        let seconds = if firsts.is_empty() {
            return None;
        } else {
            self.definitions_in(no)
        };
        let (var, first, second) = firsts.into_iter().find_map(|(var, first)| {
            Some((
                var,
                first,
                seconds.iter().find(|(other, _)| *other == var)?.1.clone(),
            ))
        })?;
        let var = Term::var(var, first.sort());
        if first.sort() != Sort::Int {
            return Some(var.equals(Term::ite(test.clone(), first, second)));
        }
        // What both cases add stays outside, since it may be that variable which an enclosing case defines.
        let first = Linear::of(&first);
        let second = Linear::of(&second);
        let common = Linear::new(
            first
                .terms
                .iter()
                .filter(|part| second.terms.contains(part))
                .cloned(),
            Int::ZERO,
        );
        let [first, second] =
            [first, second].map(|form| form.plus(&common, &Int::NEG_ONE).to_term());
        Some(var.equals(common.to_term() + Term::ite(test.clone(), first, second)))
    }
}
