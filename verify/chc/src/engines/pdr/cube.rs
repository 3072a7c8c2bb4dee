//! Regions as conjunctions of literals over a predicate's arguments.

use graybox_core::Int;
use graybox_logic::Linear;

use crate::{Op, Sort, Term};

/// A literal. An inequality is `sum + constant <= 0`; any other literal is its own `sum`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub(super) term: Term,
    pub(super) sum: Term,
    pub(super) constant: Int,
}

/// A conjunction with one literal at most for each sum, in an order that depends on the sums alone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cube(Vec<Literal>);

impl Literal {
    /// `form <= 0`.
    pub(super) fn at_most_zero(form: &Linear) -> Self {
        let mut form = form.tightened();
        let term = form.at_most_zero();
        let constant = std::mem::take(&mut form.constant);
        if form.terms.is_empty() {
            Self::opaque(term)
        } else {
            Self {
                term,
                sum: form.to_term(),
                constant,
            }
        }
    }

    fn opaque(term: Term) -> Self {
        Self {
            sum: term.clone(),
            term,
            constant: Int::ZERO,
        }
    }

    pub(super) fn is_inequality(&self) -> bool {
        self.sum.sort() == Sort::Int
    }

    /// The form that is at most zero where it holds, if it is an inequality.
    pub(super) fn form(&self) -> Option<Linear> {
        self.is_inequality()
            .then(|| Linear::of(&self.sum).offset(self.constant.clone()))
    }

    /// An inequality with another constant.
    pub(super) fn with_constant(&self, constant: Int) -> Self {
        Self::at_most_zero(&Linear::of(&self.sum).offset(constant))
    }

    pub(super) fn negation(&self) -> Term {
        self.form().map_or_else(
            || !self.term.clone(),
            |form| form.negated().offset(1).at_most_zero(),
        )
    }
}

impl Cube {
    pub(super) fn new(literals: impl IntoIterator<Item = Literal>) -> Self {
        let mut literals: Vec<_> = literals
            .into_iter()
            .filter(|literal| literal.term.as_bool() != Some(true))
            .collect();
        // Generalisation drops literals from the front: those with the most variables first, and flags last.
        let key = |literal: &Literal| {
            (
                !literal.is_inequality(),
                usize::MAX - literal.sum.args().len(),
                literal.sum.fingerprint(),
            )
        };
        literals.sort_by(|a, b| {
            key(a)
                .cmp(&key(b))
                .then_with(|| b.constant.cmp(&a.constant))
        });
        literals.dedup_by(|weaker, stronger| weaker.sum == stronger.sum);
        Self(literals)
    }

    /// The cube of these literals. An equation between variables becomes two inequalities, so that either can go.
    pub(super) fn of(terms: impl IntoIterator<Item = Term>) -> Self {
        let mut literals = Vec::new();
        for term in terms {
            let is_plain =
                |form: &Linear| form.terms.iter().all(|(leaf, _)| leaf.as_var().is_some());
            match Linear::of_comparison(&term).filter(|form| *term.op() == Op::Eq && is_plain(form))
            {
                Some(form) => literals.extend([&form, &form.negated()].map(Literal::at_most_zero)),
                None => literals.push(match Linear::of_inequality(&term) {
                    Some(form) => Literal::at_most_zero(&form),
                    None => Literal::opaque(term),
                }),
            }
        }
        Self::new(literals)
    }

    pub(super) fn literals(&self) -> &[Literal] {
        &self.0
    }

    /// The literals at whose positions `keeps` holds.
    pub(super) fn select(&self, mut keeps: impl FnMut(usize, &Literal) -> bool) -> Self {
        Self(
            self.0
                .iter()
                .enumerate()
                .filter(|(at, literal)| keeps(*at, literal))
                .map(|(_, literal)| literal.clone())
                .collect(),
        )
    }

    /// The cube with one more literal.
    pub(super) fn and(&self, literal: Literal) -> Self {
        Self::new(self.0.iter().cloned().chain([literal]))
    }

    /// Whether it implies `literal` by a literal of its own.
    pub(super) fn implies(&self, literal: &Literal) -> bool {
        self.0
            .iter()
            .any(|own| own.sum == literal.sum && own.constant >= literal.constant)
    }

    /// Whether it lies within `other`, as far as single literals show.
    pub(super) fn is_within(&self, other: &Self) -> bool {
        other.0.len() <= self.0.len() && other.0.iter().all(|literal| self.implies(literal))
    }

    /// The formula that holds outside it.
    pub(super) fn negation(&self) -> Term {
        Term::or(self.0.iter().map(Literal::negation))
    }
}
