//! The user's sorts, and how each is flattened into the sorts of terms, its *leaves*.
//!
//! | sort | leaves |
//! |---|---|
//! | a record | those of its fields |
//! | several constructors | a tag, then the fields of all; those of the other constructors are zero |
//! | an array | an array for each leaf of the element, curried over the leaves of the index |
//! | an uninterpreted sort | an array that is only ever compared, which stands for an infinite set |

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use crate::{Sort, Term};

/// A sort as the user sees it. Two are equal if they are written alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// It is its own one leaf.
    Plain(Sort),
    Compound(Arc<Compound>),
}

#[derive(Debug)]
pub(crate) struct Compound {
    text: String,
    pub(crate) structure: Structure,
    leaves: Vec<Sort>,
    traits: Traits,
}

#[derive(Debug)]
pub(crate) enum Structure {
    Array {
        index: Type,
        element: Type,
    },
    Data(Datatype),
    Uninterpreted,
    /// These, a plural such as "reals", are beyond us. It has no leaves, and no term may have it.
    Unsupported(String),
}

/// An instance of a datatype that is not recursive.
#[derive(Debug)]
pub(crate) struct Datatype {
    pub(crate) parameters: Vec<Type>,
    pub(crate) constructors: Vec<Constructor>,
}

#[derive(Debug)]
pub(crate) struct Constructor {
    pub(crate) name: String,
    pub(crate) fields: Vec<Field>,
}

#[derive(Debug)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) sort: Type,
    /// Its place among the leaves of the datatype.
    pub(crate) leaves: Range<usize>,
}

/// What a sort inherits from its parts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// Not all values of the leaves are in normal form: a tag has a range, or fields must be zero.
    pub(crate) has_normal_form: bool,
    /// Such leaves are inside an array, where nothing keeps them in normal form. Equal leaves then mean equal
    /// values, but different leaves mean nothing.
    pub(crate) is_ambiguous: bool,
    has_uninterpreted: bool,
    size: usize,
    depth: usize,
}

/// Code recurses on sorts, and each definition can double one.
pub(crate) const MOST_DEPTH: usize = 64;
pub(crate) const MOST_SIZE: usize = 10_000;

impl Traits {
    fn of<'a>(parts: impl Iterator<Item = &'a Type>) -> Self {
        parts.map(Type::traits).fold(
            Self {
                size: 1,
                depth: 1,
                ..Self::default()
            },
            |all, part| Self {
                has_normal_form: all.has_normal_form || part.has_normal_form,
                is_ambiguous: all.is_ambiguous || part.is_ambiguous,
                has_uninterpreted: all.has_uninterpreted || part.has_uninterpreted,
                size: all.size + part.size,
                depth: all.depth.max(part.depth + 1),
            },
        )
    }

    fn is_too_large(&self) -> bool {
        self.size > MOST_SIZE || self.depth > MOST_DEPTH
    }
}

impl Type {
    pub(crate) const BOOL: Self = Self::Plain(Sort::Bool);
    pub(crate) const INT: Self = Self::Plain(Sort::Int);

    fn compound(text: String, structure: Structure, leaves: Vec<Sort>, traits: Traits) -> Self {
        Self::Compound(Arc::new(Compound {
            text,
            structure,
            leaves,
            traits,
        }))
    }

    pub(crate) fn unsupported(text: String, what: &str) -> Self {
        Self::compound(
            text,
            Structure::Unsupported(what.to_owned()),
            Vec::new(),
            Traits::default(),
        )
    }

    pub(crate) fn uninterpreted(text: String) -> Self {
        let traits = Traits {
            has_uninterpreted: true,
            size: 1,
            ..Traits::default()
        };
        Self::compound(
            text,
            Structure::Uninterpreted,
            vec![Sort::array(Sort::Int, Sort::Bool)],
            traits,
        )
    }

    pub(crate) fn array(index: Self, element: Self) -> Self {
        let mut traits = Traits::of([&index, &element].into_iter());
        traits.is_ambiguous |= traits.has_normal_form;
        traits.depth += index.leaves().len().saturating_sub(1);
        let text = format!("(Array {index} {element})");
        let obstacle = (index.obstacle().or(element.obstacle()))
            .or(traits.is_too_large().then_some("sorts of this size"))
            .or(
                (index.traits().has_normal_form && index.constants().is_none())
                    .then_some("indices with several constructors and fields"),
            );
        match (obstacle, &index, &element) {
            (Some(what), ..) => Self::unsupported(text, what),
            (None, Self::Plain(index), Self::Plain(element)) => {
                Self::Plain(Sort::array(*index, *element))
            }
            (None, ..) => {
                let curried = |&leaf| {
                    index
                        .leaves()
                        .iter()
                        .rfold(leaf, |inner, &by| Sort::array(by, inner))
                };
                let leaves = element.leaves().iter().map(curried).collect();
                Self::compound(text, Structure::Array { index, element }, leaves, traits)
            }
        }
    }

    /// Each constructor comes with the names and sorts of its fields.
    pub(crate) fn data(
        text: String,
        parameters: Vec<Self>,
        constructors: Vec<(String, Vec<(String, Self)>)>,
    ) -> Self {
        let parts = || {
            constructors
                .iter()
                .flat_map(|(_, fields)| fields)
                .map(|(_, sort)| sort)
        };
        let mut traits = Traits::of(parts());
        let is_sum = constructors.len() > 1;
        let obstacle = (parts().find_map(Self::obstacle))
            .or(traits.is_too_large().then_some("sorts of this size"))
            .or((is_sum && traits.has_uninterpreted)
                .then_some("uninterpreted sorts under several constructors"));
        if let Some(what) = obstacle {
            return Self::unsupported(text, what);
        }
        let mut leaves = match constructors.len() {
            ..=1 => Vec::new(),
            2 => vec![Sort::Bool],
            _ => vec![Sort::Int],
        };
        let mut field = |(name, sort): (String, Self)| {
            let start = leaves.len();
            leaves.extend(sort.leaves());
            Field {
                name,
                sort,
                leaves: start..leaves.len(),
            }
        };
        let constructors = constructors
            .into_iter()
            .map(|(name, fields)| Constructor {
                name,
                fields: fields.into_iter().map(&mut field).collect(),
            })
            .collect();
        traits.has_normal_form |= is_sum && leaves != [Sort::Bool];
        Self::compound(
            text,
            Structure::Data(Datatype {
                parameters,
                constructors,
            }),
            leaves,
            traits,
        )
    }

    pub(crate) fn leaves(&self) -> &[Sort] {
        match self {
            Self::Plain(sort) => std::slice::from_ref(sort),
            Self::Compound(compound) => &compound.leaves,
        }
    }

    pub(crate) fn traits(&self) -> Traits {
        match self {
            Self::Plain(Sort::Int | Sort::Bool | Sort::BitVec(_)) => Traits {
                size: 1,
                ..Traits::default()
            },
            Self::Plain(Sort::Array(array)) => {
                Traits::of([array.index, array.element].map(Self::Plain).iter())
            }
            Self::Compound(compound) => compound.traits,
        }
    }

    /// `None` for a plain sort.
    pub(crate) fn structure(&self) -> Option<&Structure> {
        match self {
            Self::Plain(_) => None,
            Self::Compound(compound) => Some(&compound.structure),
        }
    }

    /// What about it is beyond us.
    pub(crate) fn obstacle(&self) -> Option<&str> {
        if let Structure::Unsupported(what) = self.structure()? {
            Some(what)
        } else {
            None
        }
    }

    pub(crate) fn as_data(&self) -> Option<&Datatype> {
        if let Structure::Data(data) = self.structure()? {
            Some(data)
        } else {
            None
        }
    }

    /// How many constants it has, if it is an enumeration whose tag is an integer. An array that it indexes holds
    /// zero at every other integer.
    pub(crate) fn constants(&self) -> Option<usize> {
        Some(self.as_data()?.constructors.len())
            .filter(|&count| count > 2 && self.leaves().len() == 1)
    }

    /// The index and the element.
    pub(crate) fn as_array(&self) -> Option<(Self, Self)> {
        match (self, self.structure()) {
            (Self::Plain(Sort::Array(array)), _) => {
                Some((Self::Plain(array.index), Self::Plain(array.element)))
            }
            (_, Some(Structure::Array { index, element })) => {
                Some((index.clone(), element.clone()))
            }
            _ => None,
        }
    }
}

impl Datatype {
    /// The first leaf of a value that this constructor made; `None` for a record, which has no tag.
    pub(crate) fn tag(&self, constructor: usize) -> Option<Term> {
        match self.constructors.len() {
            ..=1 => None,
            2 => Some(Term::bool(constructor == 1)),
            _ => Some(Term::int(constructor)),
        }
    }

    /// Whether this constructor made the value with these leaves.
    pub(crate) fn is(&self, constructor: usize, leaves: &[Term]) -> Term {
        self.tag(constructor)
            .map_or(Term::bool(true), |tag| leaves[0].clone().equals(tag))
    }

    /// Each field with the index of its constructor.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (usize, &Field)> {
        let constructors = self.constructors.iter().enumerate();
        constructors
            .flat_map(|(at, constructor)| constructor.fields.iter().map(move |field| (at, field)))
    }

    pub(crate) fn constructor(&self, name: &str) -> Option<usize> {
        self.constructors
            .iter()
            .position(|constructor| constructor.name == name)
    }
}

impl PartialEq for Compound {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Compound {}

impl Hash for Compound {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

/// `name` alone, or applied to `args`.
pub(crate) fn applied(name: &str, args: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let args: String = args.into_iter().map(|arg| format!(" {arg}")).collect();
    if args.is_empty() {
        name.to_owned()
    } else {
        format!("({name}{args})")
    }
}

/// SMT-LIB.
impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(sort) => sort.fmt(out),
            Self::Compound(compound) => out.write_str(&compound.text),
        }
    }
}
