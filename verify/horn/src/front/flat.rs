//! Terms of the user's sorts, as their leaves.

use std::sync::Arc;

use crate::types::{Field, Type};
use crate::{Sort, Term, Value};

/// A term of any sort. Outside arrays its leaves are in normal form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Flat {
    Plain(Term),
    Compound(Type, Arc<[Term]>),
}

impl Flat {
    pub(super) fn new(sort: &Type, leaves: impl IntoIterator<Item = Term>) -> Self {
        let mut leaves = leaves.into_iter();
        match sort {
            Type::Plain(_) => Self::Plain(leaves.next().expect("a plain sort has one leaf")),
            Type::Compound(_) => Self::Compound(sort.clone(), leaves.collect()),
        }
    }

    pub(super) fn sort(&self) -> Type {
        match self {
            Self::Plain(term) => Type::Plain(term.sort()),
            Self::Compound(sort, _) => sort.clone(),
        }
    }

    pub(super) fn leaves(&self) -> &[Term] {
        match self {
            Self::Plain(term) => std::slice::from_ref(term),
            Self::Compound(_, leaves) => leaves,
        }
    }

    /// The term itself, for a caller that has checked that its sort is plain.
    pub(super) fn term(&self) -> Term {
        self.leaves()[0].clone()
    }

    pub(super) fn equals(&self, other: &Self) -> Term {
        Term::and(
            self.leaves()
                .iter()
                .zip(other.leaves())
                .map(|(a, b)| a.clone().equals(b.clone())),
        )
    }

    pub(super) fn ite(test: &Term, yes: &Self, no: &Self) -> Self {
        let pairs = yes.leaves().iter().zip(no.leaves());
        Self::new(
            &yes.sort(),
            pairs.map(|(yes, no)| Term::ite(test.clone(), yes.clone(), no.clone())),
        )
    }

    fn zero(sort: &Type) -> Self {
        Self::new(
            sort,
            sort.leaves()
                .iter()
                .map(|&leaf| Value::zero(leaf).to_term()),
        )
    }

    /// The value of a datatype that one of its constructors makes of `fields`.
    pub(super) fn construct(sort: &Type, constructor: usize, fields: &[Self]) -> Self {
        let data = sort.as_data().expect("only a datatype has constructors");
        let mut leaves = Vec::from_iter(data.tag(constructor));
        let mut given = fields.iter();
        for (owner, field) in data.fields() {
            let value = if owner == constructor {
                given.next().cloned()
            } else {
                None
            };
            leaves.extend_from_slice(value.unwrap_or_else(|| Self::zero(&field.sort)).leaves());
        }
        Self::new(sort, leaves)
    }

    /// What stands in the place of a field, whichever constructor made the value.
    pub(super) fn field(&self, field: &Field) -> Self {
        Self::new(
            &field.sort,
            self.leaves()[field.leaves.clone()].iter().cloned(),
        )
    }

    pub(super) fn with_field(&self, field: &Field, value: &Self) -> Self {
        let mut leaves = self.leaves().to_vec();
        leaves[field.leaves.clone()].clone_from_slice(value.leaves());
        Self::new(&self.sort(), leaves)
    }

    pub(super) fn constant_array(sort: &Type, index: &Type, element: &Self) -> Self {
        if let Some(count) = index.constants() {
            let write =
                |array: Self, tag| array.store(&Self::new(index, [Term::int(tag)]), element);
            return (0..count).fold(Self::zero(sort), write);
        }
        let spread = |leaf: &Term| {
            index
                .leaves()
                .iter()
                .rfold(leaf.clone(), |all, &by| Term::const_array(by, all))
        };
        Self::new(sort, element.leaves().iter().map(spread))
    }

    pub(super) fn select(&self, index: &Self, element: &Type) -> Self {
        let read = |leaf: &Term| {
            index
                .leaves()
                .iter()
                .cloned()
                .fold(leaf.clone(), Term::select)
        };
        Self::new(element, self.leaves().iter().map(read)).normalised()
    }

    pub(super) fn store(&self, index: &Self, element: &Self) -> Self {
        fn write(array: &Term, path: &[Term], element: &Term) -> Term {
            let Some((first, rest)) = path.split_first() else {
                return element.clone();
            };
            array.clone().store(
                first.clone(),
                write(&array.clone().select(first.clone()), rest, element),
            )
        }
        let pairs = self.leaves().iter().zip(element.leaves());
        Self::new(
            &self.sort(),
            pairs.map(|(array, element)| write(array, index.leaves(), element)),
        )
    }

    /// Whether leaves that could be anything are in normal form.
    pub(super) fn is_normal(&self) -> Term {
        let sort = self.sort();
        let Some(data) = sort.as_data().filter(|_| sort.traits().has_normal_form) else {
            return Term::bool(true);
        };
        let fields = data.fields().flat_map(|(owner, field)| {
            let value = self.field(field);
            [
                Term::or([
                    data.is(owner, self.leaves()),
                    value.equals(&Self::zero(&field.sort)),
                ]),
                value.is_normal(),
            ]
        });
        Term::and(self.has_valid_tag().into_iter().chain(fields))
    }

    /// The value that any leaves stand for. A tag out of range stands for the first constructor.
    pub(super) fn normalised(self) -> Self {
        let sort = self.sort();
        let Some(data) = sort.as_data().filter(|_| sort.traits().has_normal_form) else {
            return self;
        };
        let mut leaves = self.leaves().to_vec();
        if let Some(is_valid) = self.has_valid_tag() {
            leaves[0] = Term::ite(is_valid, leaves[0].clone(), Term::int(0));
        }
        for (owner, field) in data.fields() {
            let own = self.field(field).normalised();
            let zero = Self::zero(&field.sort);
            let value = Self::ite(&data.is(owner, &leaves), &own, &zero);
            leaves[field.leaves.clone()].clone_from_slice(value.leaves());
        }
        Self::new(&sort, leaves)
    }

    /// `None` where there is no tag that could be out of range.
    fn has_valid_tag(&self) -> Option<Term> {
        let count = self.sort().as_data()?.constructors.len();
        let tag = self
            .leaves()
            .first()
            .filter(|tag| count > 1 && tag.sort() == Sort::Int)?;
        Some(Term::and([
            Term::int(0).le(tag.clone()),
            tag.clone().le(Term::int(count - 1)),
        ]))
    }
}
