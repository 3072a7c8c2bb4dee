//! A bounded disjunctive normal form, which also takes `ite` out of the comparisons.

use std::collections::VecDeque;

use crate::{Op, Sort, Term};

const MAX_PATHS: usize = 48;
/// Splitting stops once it has rewritten this many subterms.
const MAX_WORK: usize = 60_000;

/// Conjunctions whose disjunction is equivalent to `constraint`.
pub(super) fn split(constraint: &Term) -> Vec<Vec<Term>> {
    let (mut done, mut pending) = (Vec::new(), VecDeque::from_iter(tidy(constraint)));
    let (size, mut work) = (constraint.subterms().len(), 0);
    while let Some(path) = pending.pop_front() {
        let room = if work > MAX_WORK { 0 } else { MAX_PATHS.saturating_sub(done.len() + pending.len()) };
        match (0..path.len()).find_map(|at| cases(&path, at).filter(|cases| cases.len() <= room)) {
            Some(cases) => {
                work += size * cases.len();
                pending.extend(cases.iter().filter_map(tidy));
            }
            None => done.push(path),
        }
    }
    done
}

/// The conjuncts in normal form; `None` if they plainly contradict each other.
fn tidy(formula: &Term) -> Option<Vec<Term>> {
    let parts = formula.normalised().conjuncts();
    let is_refuted = |part: &Term| part.as_bool() == Some(false) || parts.contains(&opposite(part));
    (!parts.iter().any(is_refuted)).then_some(parts)
}

fn opposite(formula: &Term) -> Term {
    if *formula.op() == Op::Le { (!formula.clone()).normalised() } else { !formula.clone() }
}

/// The cases of the whole path that its conjunct `at` distinguishes; `None` for a literal.
fn cases(path: &[Term], at: usize) -> Option<Vec<Term>> {
    let alternatives = path[at].disjuncts();
    if alternatives.len() > 1 {
        let with = |alternative| Term::and([&path[..at], &[alternative], &path[at + 1..]].concat());
        return Some(alternatives.into_iter().map(with).collect());
    }
    let condition = path[at].subterms().into_iter().find_map(|term| match (term.op(), term.args()) {
        (Op::Ite, [condition, ..]) => Some(condition),
        (Op::Eq, [left, _]) if left.sort() == Sort::Bool => Some(left),
        _ => None,
    })?;
    let (whole, negation) = (Term::and(path.iter().cloned()), opposite(condition));
    let assuming = |value: bool| {
        let rest = whole.fold(|term, args| match term {
            _ if term == condition => Term::bool(value),
            _ if *term == negation => Term::bool(!value),
            _ => term.with_args(args),
        });
        Term::and([if value { condition.clone() } else { negation.clone() }, rest])
    };
    Some(vec![assuming(true), assuming(false)])
}
