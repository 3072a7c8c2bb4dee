//! An asserted formula to Horn clauses.
//!
//! The formula's negation is split into cases, only as far as its predicates and quantifiers demand.
//! Each case is one way to violate the formula, and so the negation of one clause.

use graybox_logic::sexpr::Sexpr;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Slot};
use super::{Fault, not_horn, unsupported};
use crate::{Application, Clause, Op, Sort, Term};

/// A conjunction of disjunctions of predicates has exponentially many cases.
const MOST_CASES: usize = 100_000;

/// The constraint and the `holding` atoms are true; the `failing` one is false. Atoms are slots.
#[derive(Clone)]
struct Case {
    constraint: Term,
    holding: Vec<usize>,
    failing: Option<usize>,
}

enum Connective {
    Leaf(Case),
    All(Vec<Term>),
    Any(Vec<Term>),
}

struct Splitter<'a> {
    draft: &'a Draft<'a>,
    place: &'a Sexpr,
    /// Whether a term is free of predicates and quantifiers.
    plain: FxHashMap<Term, bool>,
}

/// The clauses that together say `formula`. Faults are reported at `place`.
pub(super) fn clausify(formula: Term, draft: &Draft, place: &Sexpr) -> Result<Vec<Clause>, Fault> {
    let mut splitter = Splitter {
        draft,
        place,
        plain: FxHashMap::default(),
    };
    let cases = splitter.cases(!formula)?;
    cases.iter().map(|case| splitter.clause(case)).collect()
}

impl Case {
    fn of(constraint: Term) -> Self {
        Self {
            constraint,
            holding: Vec::new(),
            failing: None,
        }
    }
}

impl Splitter<'_> {
    fn is_plain(&mut self, term: &Term) -> bool {
        let mut pending = vec![(term, false)];
        while let Some((next, ready)) = pending.pop() {
            if ready {
                let slot = next.as_var().map(|index| &self.draft.slots[index]);
                let own = !matches!(
                    slot,
                    Some(Slot::Atom(_) | Slot::Quantified { .. } | Slot::Assumable(_))
                );
                self.plain.insert(
                    next.clone(),
                    own && next.args().iter().all(|arg| self.plain[arg]),
                );
            } else if !self.plain.contains_key(next) {
                pending.push((next, true));
                pending.extend(next.args().iter().map(|arg| (arg, false)));
            }
        }
        self.plain[term]
    }

    fn connective(&mut self, goal: &Term) -> Result<Connective, Fault> {
        if self.is_plain(goal) {
            return Ok(Connective::Leaf(Case::of(goal.clone())));
        }
        let (positive, term) = if *goal.op() == Op::Not {
            (false, &goal.args()[0])
        } else {
            (true, goal)
        };
        let signed = |part: &Term| {
            if positive {
                part.clone()
            } else {
                !part.clone()
            }
        };
        let branch = |test: &Term, yes, no| {
            Connective::Any(vec![
                Term::and([test.clone(), yes]),
                Term::and([!test.clone(), no]),
            ])
        };
        Ok(match (term.op(), term.args()) {
            (Op::And | Op::Or, args) if (*term.op() == Op::And) == positive => {
                Connective::All(args.iter().map(signed).collect())
            }
            (Op::And | Op::Or, args) => Connective::Any(args.iter().map(signed).collect()),
            (Op::Ite, [test, yes, no]) => branch(test, signed(yes), signed(no)),
            (Op::Eq, [left, right]) if left.sort() == Sort::Bool => {
                branch(left, signed(right), !signed(right))
            }
            (&Op::Var(index), _) => match &self.draft.slots[index] {
                Slot::Quantified { universal, body } if *universal != positive => {
                    Connective::All(vec![signed(body)])
                }
                Slot::Assumable(equation) if positive => Connective::All(vec![equation.clone()]),
                Slot::Quantified { .. } | Slot::Assumable(_) => {
                    return self.misplaced(term, "under a quantifier of the wrong kind");
                }
                _ if positive => Connective::Leaf(Case {
                    holding: vec![index],
                    ..Case::of(Term::bool(true))
                }),
                _ => Connective::Leaf(Case {
                    failing: Some(index),
                    ..Case::of(Term::bool(true))
                }),
            },
            _ => return self.misplaced(term, "inside arithmetic"),
        })
    }

    /// With a predicate in it, `term` makes the formula not Horn. With only quantifiers it is merely beyond us.
    fn misplaced<T>(&self, term: &Term, position: &str) -> Result<T, Fault> {
        let mut pending = term.variables();
        let mut seen = vec![false; self.draft.slots.len()];
        let mut what = "quantifiers inside constraints";
        while let Some(index) = pending.pop() {
            match &self.draft.slots[index] {
                _ if std::mem::replace(&mut seen[index], true) => {}
                Slot::Atom(_) => {
                    return not_horn(self.place, &format!("a predicate occurs {position}"));
                }
                Slot::Quantified { body, .. } => pending.extend(body.variables()),
                Slot::Assumable(_) => {
                    what = "disequalities between arrays over datatypes with several constructors"
                }
                _ => {}
            }
        }
        unsupported(self.place, what)
    }

    fn cases(&mut self, goal: Term) -> Result<Vec<Case>, Fault> {
        let mut done = FxHashMap::<Term, Vec<Case>>::default();
        let mut pending = vec![(goal.clone(), None)];
        while let Some((next, connective)) = pending.pop() {
            self.draft.check_budget()?;
            let cases = match connective {
                None if done.contains_key(&next) => continue,
                None => {
                    let connective = self.connective(&next)?;
                    let parts = if let Connective::All(parts) | Connective::Any(parts) = &connective
                    {
                        parts.clone()
                    } else {
                        Vec::new()
                    };
                    pending.push((next, Some(connective)));
                    pending.extend(parts.into_iter().map(|part| (part, None)));
                    continue;
                }
                Some(Connective::Leaf(case)) => vec![case],
                Some(Connective::All(parts)) => {
                    self.product(parts.iter().map(|part| &done[part][..]))?
                }
                Some(Connective::Any(parts)) => union(parts.iter().flat_map(|part| &done[part])),
            };
            self.check_count(cases.len())?;
            done.insert(
                next,
                cases
                    .into_iter()
                    .filter(|case| case.constraint.as_bool() != Some(false))
                    .collect(),
            );
        }
        Ok(done.remove(&goal).unwrap_or_default())
    }

    fn check_count(&self, cases: usize) -> Result<(), Fault> {
        match cases > MOST_CASES {
            true => unsupported(
                self.place,
                &format!("assertions that split into over {MOST_CASES} clauses"),
            ),
            false => self.draft.check_budget(),
        }
    }

    fn product<'c>(&self, factors: impl Iterator<Item = &'c [Case]>) -> Result<Vec<Case>, Fault> {
        // Each case with the conjuncts of its constraint, which are joined once at the end.
        let mut product = vec![(Case::of(Term::bool(true)), Vec::new())];
        for factor in factors {
            self.check_count(product.len() * factor.len())?;
            let mut next = Vec::new();
            for partial in product {
                for ((mut case, mut conjuncts), other) in
                    std::iter::repeat_n(partial, factor.len()).zip(factor)
                {
                    if case
                        .failing
                        .zip(other.failing)
                        .is_some_and(|(one, other)| one != other)
                    {
                        return not_horn(self.place, "it concludes one of several predicates");
                    }
                    case.failing = case.failing.or(other.failing);
                    for atom in &other.holding {
                        if !case.holding.contains(atom) {
                            case.holding.push(*atom);
                        }
                    }
                    conjuncts.push(other.constraint.clone());
                    if !case
                        .failing
                        .is_some_and(|head| case.holding.contains(&head))
                    {
                        next.push((case, conjuncts));
                    }
                }
            }
            product = next;
        }
        Ok(product
            .into_iter()
            .map(|(case, conjuncts)| Case {
                constraint: Term::and(conjuncts),
                ..case
            })
            .collect())
    }

    /// The clause that `case` violates, with its variables numbered from 0 in the order of their binders.
    fn clause(&mut self, case: &Case) -> Result<Clause, Fault> {
        self.draft.check_budget()?;
        let atom = |&index: &usize| -> Application {
            let Slot::Atom(atom) = &self.draft.slots[index] else {
                unreachable!("cases list atoms only")
            };
            atom.clone()
        };
        let body = case.holding.iter().map(atom).collect();
        let head = case.failing.as_ref().map(atom);
        let clause = Clause {
            vars: Vec::new(),
            body,
            constraint: case.constraint.clone(),
            head,
        };
        if let Some(arg) = clause.terms().find(|term| !self.is_plain(term)) {
            return self.misplaced(arg, "in the argument of a predicate");
        }
        Ok(clause.compacted())
    }
}

/// Cases without atoms become one, so that a disjunction of constraints stays in one clause.
fn union<'c>(cases: impl Iterator<Item = &'c Case>) -> Vec<Case> {
    let (plain, mut rest): (Vec<_>, Vec<_>) = cases
        .cloned()
        .partition(|case| case.holding.is_empty() && case.failing.is_none());
    rest.push(Case::of(Term::or(
        plain.into_iter().map(|case| case.constraint),
    )));
    rest
}
