//! Paths through a program, and joining them where their values have one shape.

use std::collections::BTreeMap;
use std::rc::Rc;

use graybox_logic::{Application, Term};

use super::symbol::{Symbol, merge_all};
use super::{Evaluated, Evaluator, Mode};

/// How many earlier outcomes of a conditional are tried for a join.
const JOIN_REACH: usize = 16;

/// What holds where evaluation has got to.
#[derive(Clone, Default)]
pub(crate) struct Path {
    pub(crate) premises: Vec<Application>,
    pub(crate) guards: Vec<Term>,
    /// The fields of each mutable block.
    pub(crate) store: BTreeMap<usize, Rc<[Symbol]>>,
}

/// The ways in which an evaluation can return. They exclude each other.
pub(crate) type Outcomes<T = Symbol> = Vec<(Path, T)>;

impl Path {
    pub(crate) fn condition(&self) -> Term {
        Term::and(self.guards.iter().cloned())
    }

    pub(crate) fn guarded(mut self, guard: Term) -> Self {
        self.guards
            .extend((guard.as_bool() != Some(true)).then_some(guard));
        self
    }

    /// The number of things that it assumes.
    pub(crate) fn length(&self) -> usize {
        self.premises.len() + self.guards.len()
    }

    /// The fields of a block of either kind.
    pub(super) fn fields(&self, block: &Symbol) -> Rc<[Symbol]> {
        match block {
            Symbol::Cells(cells) => self.store.get(cells).cloned().unwrap_or_default(),
            Symbol::Block(_, fields) => fields.clone(),
            Symbol::Scalar(_) | Symbol::Closure(..) => Rc::default(),
        }
    }
}

/// One outcome for two with the same premises, which differ in the guards after the first `shared`.
fn joined(
    (first, a): &(Path, Symbol),
    (second, b): &(Path, Symbol),
    shared: usize,
) -> Option<(Path, Symbol)> {
    let [own, other] = [first, second].map(|path| Term::and(path.guards[shared..].iter().cloned()));
    let value = a.merge(&own, b)?;
    let mut store = second.store.clone();
    for (cells, fields) in &first.store {
        let theirs = second.store.get(cells).unwrap_or(fields);
        store.insert(*cells, merge_all(&own, fields, theirs)?);
    }
    let either = if own == !other.clone() {
        Term::bool(true)
    } else {
        Term::or([own, other])
    };
    let path = Path {
        premises: first.premises.clone(),
        guards: first.guards[..shared].to_vec(),
        store,
    };
    Some((path.guarded(either), value))
}

impl<M: Mode> Evaluator<'_, M> {
    /// Goes on from each outcome.
    pub(crate) fn then<A, B>(
        &mut self,
        outcomes: Outcomes<A>,
        mut next: impl FnMut(&mut Self, Path, A) -> Evaluated<Outcomes<B>>,
    ) -> Evaluated<Outcomes<B>> {
        let mut all = Vec::new();
        for (path, value) in outcomes {
            all.extend(next(self, path, value)?);
        }
        Ok(all)
    }

    /// Joins what it can of the outcomes of paths that forked from one with so many premises and guards.
    pub(super) fn join(
        &mut self,
        outcomes: Outcomes,
        (premises, guards): (usize, usize),
    ) -> Evaluated<Outcomes> {
        let is_plain = |(path, _): &(Path, Symbol)| path.premises.len() == premises;
        let mut plain = Outcomes::new();
        let mut others = Outcomes::new();
        'outcomes: for outcome in outcomes {
            if !is_plain(&outcome) {
                others.push(outcome);
                continue;
            }
            self.walk([&outcome.1])?;
            outcome
                .0
                .store
                .values()
                .try_for_each(|fields| self.walk(fields.iter()))?;
            for earlier in plain.iter_mut().rev().take(JOIN_REACH) {
                self.work += 1;
                if let Some(both) = joined(earlier, &outcome, guards) {
                    *earlier = both;
                    continue 'outcomes;
                }
            }
            plain.push(outcome);
        }
        others.extend(plain);
        Ok(others)
    }
}
