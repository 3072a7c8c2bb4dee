//! A bounded disjunctive normal form, which also takes `ite` out of the comparisons.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::tuning::paths::{LARGE_CONSTRAINT, MAX_PATHS, MAX_REWRITTEN};
use crate::{Op, Sort, Term};

/// Conjunctions whose disjunction is equivalent to `constraint`.
pub(super) fn split(constraint: &Term) -> Vec<Vec<Term>> {
    let whole = Vec::from_iter(tidy(constraint));
    let mut done = Vec::new();
    let mut pending = VecDeque::from(whole.clone());
    let size = constraint.subterms().len();
    let mut work = 0;
    while let Some(path) = pending.pop_front() {
        let Some(cases) = (0..path.len()).find_map(|at| cases(&path, at)) else {
            done.push(path);
            continue;
        };
        work += size * cases.len();
        if work > MAX_REWRITTEN || done.len() + pending.len() + cases.len() > MAX_PATHS {
            // Many copies of a large formula cost more than a split that stops halfway gains.
            return if size > LARGE_CONSTRAINT {
                whole
            } else {
                done.into_iter().chain([path]).chain(pending).collect()
            };
        }
        pending.extend(cases.iter().filter_map(tidy));
    }
    done
}

/// The conjuncts in normal form; `None` if they plainly contradict each other.
fn tidy(formula: &Term) -> Option<Vec<Term>> {
    let parts = formula.normalised().conjuncts();
    let present: FxHashSet<_> = parts.iter().collect();
    let is_refuted =
        |part: &Term| part.as_bool() == Some(false) || present.contains(&opposite(part));
    (!parts.iter().any(is_refuted)).then_some(parts)
}

fn opposite(formula: &Term) -> Term {
    if *formula.op() == Op::Le {
        (!formula.clone()).normalised()
    } else {
        !formula.clone()
    }
}

/// The cases of the whole path that its conjunct `at` distinguishes, or else more of them than may be used.
/// `None` for a literal.
fn cases(path: &[Term], at: usize) -> Option<Vec<Term>> {
    let alternatives = path[at].disjuncts();
    if alternatives.len() > 1 {
        let with = |alternative| Term::and([&path[..at], &[alternative], &path[at + 1..]].concat());
        return Some(
            alternatives
                .into_iter()
                .take(MAX_PATHS + 1)
                .map(with)
                .collect(),
        );
    }
    let condition =
        path[at]
            .subterms()
            .into_iter()
            .find_map(|term| match (term.op(), term.args()) {
                (Op::Ite, [condition, ..]) => Some(condition),
                (Op::Eq, [left, _]) if left.sort() == Sort::Bool => Some(left),
                _ => None,
            })?;
    let whole = Term::and(path.iter().cloned());
    let negation = opposite(condition);
    let assuming = |value: bool| {
        let rest = whole.fold(|term, args| match term {
            _ if term == condition => Term::bool(value),
            _ if *term == negation => Term::bool(!value),
            _ => term.with_args(args),
        });
        Term::and([
            if value {
                condition.clone()
            } else {
                negation.clone()
            },
            rest,
        ])
    };
    Some(vec![assuming(true), assuming(false)])
}
