//! One clause in a simpler form, which fires at exactly the same arguments.

mod cases;
mod context;
mod locals;

use graybox_core::{Budget, Int};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::tuning::simplify::{MOST_ALTERNATIVES, MOST_COPIED_TERMS, MOST_NESTING, MOST_ROUNDS};
use crate::{Clause, Op, Sort, Term};
use graybox_logic::{Linear, Rewriter};

/// How values for the variables of a tidy clause give values for those that it was made from.
#[derive(Clone, Default)]
pub(crate) struct Rewriting {
    /// The variables at work: the `old` ones first, then those that were added.
    old: usize,
    count: usize,
    /// Which of them each variable of the tidy clause is.
    kept: Vec<usize>,
    /// In order of elimination, so that a value may mention variables that come later in the list.
    definitions: Vec<(usize, Term)>,
}

impl Rewriting {
    pub(crate) fn undo(&self, values: Vec<Int>) -> Vec<Int> {
        let mut all = vec![Int::ZERO; self.count];
        self.kept
            .iter()
            .zip(values)
            .for_each(|(&var, value)| all[var] = value);
        for (var, definition) in self.definitions.iter().rev() {
            all[*var] = definition.value(&all).unwrap_or_default();
        }
        all.truncate(self.old);
        all
    }
}

/// A clause at work. Variables that are arguments of premises are its inputs; the others are local.
#[derive(Clone)]
struct Tidier {
    clause: Clause,
    is_input: Vec<bool>,
    rewriting: Rewriting,
}

/// The clause with the arguments of its premises as variables 0, 1, 2 and so on, with its comparisons in normal
/// form, and without the other variables that equations define or that only one comparison mentions.
pub(crate) fn tidy(clause: &Clause, budget: &Budget) -> Clause {
    let mut tidier = Tidier::new(clause);
    tidier.settle(budget);
    tidier.finish().0
}

/// The clause itself if the arguments of its premises are variables 0, 1, 2 and so on, and otherwise [`tidy`].
pub(crate) fn tidied(clause: &Clause, budget: &Budget) -> Clause {
    let inputs = clause.body.iter().flat_map(|atom| &atom.args);
    if inputs.enumerate().all(|(at, arg)| arg.as_var() == Some(at)) {
        clause.clone()
    } else {
        tidy(clause, budget)
    }
}

/// Tidy clauses that together say `clause`: none if it can derive nothing new, and several if its constraint
/// chooses between a few ways to define its variables.
pub(crate) fn alternatives(clause: &Clause, budget: &Budget) -> Vec<(Clause, Rewriting)> {
    let mut whole = Tidier::new(clause);
    whole.settle(budget);
    if let Some(merged) = Some(&whole)
        .filter(|whole| whole.is_shallow())
        .and_then(Tidier::with_merged_cases)
    {
        whole = merged;
        whole.settle(budget);
    }
    // A fact's alternatives would multiply those of each clause that it is inlined into.
    if clause.body.is_empty() || size(&whole.clause) > MOST_COPIED_TERMS {
        return Some(whole)
            .filter(Tidier::is_useful)
            .map(Tidier::finish)
            .into_iter()
            .collect();
    }
    let mut done = Vec::new();
    let mut pending = vec![whole.clone()];
    while let Some(next) = pending.pop() {
        let Some(cases) = next.cases() else {
            done.push(next);
            continue;
        };
        if done.len() + pending.len() + cases.len() > MOST_ALTERNATIVES {
            done = vec![whole];
            break;
        }
        for constraint in cases.into_iter().rev() {
            let mut case = Tidier {
                clause: Clause {
                    constraint,
                    ..next.clause.clone()
                },
                ..next.clone()
            };
            case.settle(budget);
            pending.extend(Some(case).filter(Tidier::is_useful));
        }
    }
    done.into_iter()
        .filter(Tidier::is_useful)
        .map(Tidier::finish)
        .collect()
}

/// The different subterms of several terms, in no useful order.
pub(crate) fn subterms<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
) -> impl Iterator<Item = &'a Term> {
    let mut seen = FxHashSet::with_capacity_and_hasher(64, FxBuildHasher);
    let mut pending: Vec<_> = terms
        .into_iter()
        .filter(|&term| seen.insert(term))
        .collect();
    std::iter::from_fn(move || {
        let term = pending.pop()?;
        pending.extend(term.args().iter().filter(|&arg| seen.insert(arg)));
        Some(term)
    })
}

/// The number of different subterms.
pub(crate) fn size(clause: &Clause) -> usize {
    subterms(clause.terms()).count()
}

fn is_shallow(term: &Term) -> bool {
    let nesting = |term: &Term, inner: Vec<usize>| {
        inner.into_iter().max().unwrap_or(0)
            + usize::from(matches!(term.op(), Op::Ite | Op::Div | Op::Mod))
    };
    term.depth() <= MOST_NESTING || term.fold(nesting) <= MOST_NESTING
}

impl Tidier {
    fn new(clause: &Clause) -> Self {
        let rewriting = Rewriting {
            old: clause.vars.len(),
            ..Rewriting::default()
        };
        let mut tidier = Self {
            clause: clause.clone(),
            is_input: vec![false; clause.vars.len()],
            rewriting,
        };
        let mut conjuncts = vec![clause.constraint.clone()];
        for (premise, atom) in clause.body.iter().enumerate() {
            for (at, arg) in atom.args.iter().enumerate() {
                let input = arg
                    .as_var()
                    .filter(|&var| !tidier.is_input[var])
                    .unwrap_or_else(|| tidier.fresh(arg.sort()));
                tidier.is_input[input] = true;
                tidier.clause.body[premise].args[at] = Term::var(input, arg.sort());
                conjuncts.push(Term::var(input, arg.sort()).equals(arg.clone()));
            }
        }
        tidier.clause.constraint = Term::and(conjuncts);
        tidier
    }

    fn fresh(&mut self, sort: Sort) -> usize {
        self.clause.vars.push(sort);
        self.is_input.push(false);
        self.is_input.len() - 1
    }

    fn is_shallow(&self) -> bool {
        self.clause.terms().all(is_shallow)
    }

    fn is_useful(&self) -> bool {
        let Clause {
            body,
            constraint,
            head,
            ..
        } = &self.clause;
        constraint.as_bool() != Some(false)
            && !head.as_ref().is_some_and(|head| body.contains(head))
    }

    fn settle(&mut self, budget: &Budget) {
        let mut normal = Rewriter::default();
        for _ in 0..MOST_ROUNDS {
            if budget.is_spent() || !self.is_shallow() {
                return;
            }
            self.clause = self.clause.map(|term| match normal.normalise(term) {
                sum if sum.sort() == Sort::Int && !sum.args().is_empty() => {
                    Linear::of(&sum).to_term()
                }
                other => other,
            });
            if !(self.eliminate_defined()
                || context::propagate(&mut self.clause)
                || self.eliminate_lonely())
            {
                return;
            }
        }
    }

    /// The constraint split at its first disjunction in which some case defines a local variable.
    fn cases(&self) -> Option<Vec<Term>> {
        let conjuncts = Some(self)
            .filter(|tidier| tidier.is_shallow())?
            .clause
            .constraint
            .conjuncts();
        conjuncts.iter().enumerate().find_map(|(at, conjunct)| {
            let cases = match (conjunct.op(), conjunct.args()) {
                (Op::Ite, [test, yes, no]) => {
                    vec![
                        Term::and([test.clone(), yes.clone()]),
                        Term::and([!test.clone(), no.clone()]),
                    ]
                }
                _ => conjunct.disjuncts(),
            };
            let mut facts = cases.iter().flat_map(Term::conjuncts);
            let pays = cases.len() > 1 && facts.any(|fact| !self.definitions_in(&fact).is_empty());
            let with = |case| Term::and([&conjuncts[..at], &[case], &conjuncts[at + 1..]].concat());
            pays.then(|| cases.into_iter().map(with).collect())
        })
    }

    fn finish(self) -> (Clause, Rewriting) {
        let Self {
            clause,
            is_input,
            rewriting,
        } = self;
        let mut locals: Vec<_> = subterms(clause.terms())
            .filter_map(Term::as_var)
            .filter(|&var| !is_input[var])
            .collect();
        locals.sort_unstable();
        let inputs = clause
            .body
            .iter()
            .flat_map(|atom| &atom.args)
            .filter_map(Term::as_var);
        let kept: Vec<_> = inputs.chain(locals).collect();
        let mut images = Term::vars(0, &clause.vars);
        kept.iter()
            .enumerate()
            .for_each(|(new, &old)| images[old] = Term::var(new, clause.vars[old]));
        let vars = kept.iter().map(|&old| clause.vars[old]).collect();
        // The normal form orders variables by index, so it is renewed.
        let mut renamer = Rewriter::default();
        let mut normal = Rewriter::default();
        let is_reordered = !kept.is_sorted();
        let renumber = |term: &Term| match renamer.substitute(term, &images) {
            term if is_reordered && is_shallow(&term) => normal.normalise(&term),
            term => term,
        };
        (
            Clause {
                vars,
                ..clause.map(renumber)
            },
            Rewriting {
                count: clause.vars.len(),
                kept,
                ..rewriting
            },
        )
    }
}
