//! Symbolic values: the shape of data and closures is known, and scalars are terms.

use std::rc::Rc;

use graybox_logic::Term;

use crate::program::NodeId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Scalar(Term),
    /// A tag and fields. The unit has no fields.
    Block(u16, Rc<[Symbol]>),
    /// A mutable block, whose fields are in the store of the path.
    Cells(usize),
    /// A function with its captures, and then the arguments that it has got so far.
    Closure(NodeId, Rc<[Symbol]>),
}

impl Symbol {
    pub(crate) fn unit() -> Self {
        Self::Block(0, Rc::new([]))
    }

    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Scalar(_) | Self::Cells(_) => &[],
            Self::Block(_, parts) | Self::Closure(_, parts) => parts,
        }
    }

    /// The term of a scalar, which the types vouch for.
    pub(super) fn term(&self) -> Term {
        if let Self::Scalar(term) = self {
            term.clone()
        } else {
            Term::int(0)
        }
    }

    /// Whether it has at most `room` nodes, counting shared ones each time. The other walks rely on that.
    pub(super) fn fits(&self, room: &mut usize) -> bool {
        room.checked_sub(1).map(|left| *room = left).is_some()
            && self.parts().iter().all(|part| part.fits(room))
    }

    /// Replaces each scalar and each mutable block, from left to right. `change` is told whether it lies in a
    /// closure.
    pub(crate) fn map(
        &self,
        in_closure: bool,
        change: &mut impl FnMut(&Self, bool) -> Self,
    ) -> Self {
        let mut all = |in_closure| {
            self.parts()
                .iter()
                .map(|part| part.map(in_closure, change))
                .collect()
        };
        match self {
            Self::Block(tag, _) => Self::Block(*tag, all(in_closure)),
            Self::Closure(function, _) => Self::Closure(*function, all(true)),
            Self::Scalar(_) | Self::Cells(_) => change(self, in_closure),
        }
    }

    /// Adds its scalars to `scalars`, from left to right.
    pub(super) fn add_scalars(&self, scalars: &mut Vec<Term>) {
        match self {
            Self::Scalar(term) => scalars.push(term.clone()),
            _ => self
                .parts()
                .iter()
                .for_each(|part| part.add_scalars(scalars)),
        }
    }

    /// `if condition then self else other`, where the two have one shape.
    pub(super) fn merge(&self, condition: &Term, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) if a.sort() == b.sort() => {
                Self::Scalar(Term::ite(condition.clone(), a.clone(), b.clone()))
            }
            (Self::Cells(a), Self::Cells(b)) if a == b => self.clone(),
            (Self::Block(f, a), Self::Block(g, b)) if f == g => {
                Self::Block(*f, merge_all(condition, a, b)?)
            }
            (Self::Closure(f, a), Self::Closure(g, b)) if f == g => {
                Self::Closure(*f, merge_all(condition, a, b)?)
            }
            _ => return None,
        })
    }
}

pub(super) fn merge_all(
    condition: &Term,
    first: &Rc<[Symbol]>,
    second: &Rc<[Symbol]>,
) -> Option<Rc<[Symbol]>> {
    if Rc::ptr_eq(first, second) || first.len() != second.len() {
        return Rc::ptr_eq(first, second).then(|| first.clone());
    }
    first
        .iter()
        .zip(second.iter())
        .map(|(a, b)| a.merge(condition, b))
        .collect()
}
