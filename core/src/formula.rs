//! Boolean combinations of qualifiers.

use crate::Qualifier;

/// A formula in negation normal form. The empty `And` is true and the empty `Or` is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    /// One test.
    Atom(Qualifier),
    /// All parts hold.
    And(Vec<Formula>),
    /// Some part holds.
    Or(Vec<Formula>),
}

impl Formula {
    /// `true` or `false`.
    pub fn constant(value: bool) -> Self {
        if value {
            Self::And(Vec::new())
        } else {
            Self::Or(Vec::new())
        }
    }

    /// The value of a formula that is written as `true` or `false`.
    pub fn as_constant(&self) -> Option<bool> {
        match self {
            Self::And(parts) if parts.is_empty() => Some(true),
            Self::Or(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// The conjunction, flattened and with constants folded.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    /// The disjunction, flattened and with constants folded.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    fn join(conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::And(inner) if conjunction => flat.extend(inner),
                Self::Or(inner) if !conjunction => flat.extend(inner),
                absorbing if absorbing.as_constant().is_some() => return absorbing,
                other => flat.push(other),
            }
        }
        match flat.len() {
            1 => flat.remove(0),
            _ if conjunction => Self::And(flat),
            _ => Self::Or(flat),
        }
    }

    /// The formula that holds exactly where this one fails.
    pub fn negated(&self) -> Self {
        match self {
            Self::Atom(qualifier) => Self::Atom(qualifier.negated()),
            Self::And(parts) => Self::Or(parts.iter().map(Self::negated).collect()),
            Self::Or(parts) => Self::And(parts.iter().map(Self::negated).collect()),
        }
    }

    /// The formula with each test replaced, from left to right, by what `change` makes of it.
    pub fn with_tests(&self, change: &mut dyn FnMut(&Qualifier) -> Self) -> Self {
        // `join` stops at an absorbing part, but callers count on a visit to every test.
        let mut changed = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.with_tests(change))
                .collect::<Vec<_>>()
        };
        match self {
            Self::And(parts) => Self::all(changed(parts)),
            Self::Or(parts) => Self::any(changed(parts)),
            Self::Atom(qualifier) => change(qualifier),
        }
    }

    /// Its tests from left to right, with repeats.
    pub fn qualifiers(&self) -> Vec<&Qualifier> {
        match self {
            Self::Atom(qualifier) => vec![qualifier],
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::qualifiers).collect(),
        }
    }
}

impl From<Qualifier> for Formula {
    fn from(qualifier: Qualifier) -> Self {
        Self::Atom(qualifier)
    }
}
