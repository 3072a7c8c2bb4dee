//! Qualifiers: the atomic tests that formulas are made of. Arguments are named by position.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu_int::ops::Gcd;

use crate::{Decimal, Int};

/// A summand of a comparison, without its coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    /// A numeric argument.
    Arg(usize),
    /// The product of two or more numeric arguments, in ascending order: `[0, 0]` is a square.
    Product(Vec<usize>),
    /// `(sum + offset) mod modulus` over integer arguments. As in SMT-LIB, it lies in `0..modulus`.
    Residue {
        /// (argument, coefficient).
        sum: Vec<(usize, Int)>,
        /// A constant added to the sum.
        offset: Int,
        /// Positive.
        modulus: Int,
    },
}

/// How a sum compares with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the usual six")]
pub enum Relation {
    Lt,
    Le,
    Eq,
    Ne,
    Ge,
    Gt,
}

/// `sum relation bound`, such as `2*x + y > -1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Comparison {
    /// (term, coefficient).
    pub sum: Vec<(Term, Int)>,
    /// How the sum compares with the bound.
    pub relation: Relation,
    /// The constant on the right.
    pub bound: Decimal,
}

/// An atomic test. Each has a negation of the same kind, so formulas need no `not`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Qualifier {
    /// A test on numeric arguments.
    Compare(Comparison),
    /// A Boolean argument has this value.
    Flag {
        /// The argument.
        arg: usize,
        /// The value.
        value: bool,
    },
    /// A text argument is, or is not, one of some values.
    Member {
        /// The argument.
        arg: usize,
        /// Sorted, distinct and not empty.
        values: Vec<String>,
        /// Whether the test holds on `values` or off them.
        inside: bool,
    },
}

impl Term {
    /// The arguments that it mentions, with repeats.
    pub fn args(&self) -> Vec<usize> {
        match self {
            Self::Arg(arg) => vec![*arg],
            Self::Product(args) => args.clone(),
            Self::Residue { sum, .. } => sum.iter().map(|(arg, _)| *arg).collect(),
        }
    }
}

impl Relation {
    /// Whether it holds where the sum compares with the bound as `ordering`.
    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Lt => ordering.is_lt(),
            Self::Le => ordering.is_le(),
            Self::Eq => ordering.is_eq(),
            Self::Ne => ordering.is_ne(),
            Self::Ge => ordering.is_ge(),
            Self::Gt => ordering.is_gt(),
        }
    }

    /// The relation that holds exactly where this one fails.
    pub fn negated(self) -> Self {
        match self {
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Ge => Self::Lt,
            Self::Gt => Self::Le,
        }
    }

    /// The relation with its two sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Ge => Self::Le,
            Self::Gt => Self::Lt,
            symmetric => symmetric,
        }
    }
}

impl Comparison {
    /// The comparison in normal form: terms sorted, merged and non-zero, the first coefficient positive, and
    /// any factor divided out that the bound shares. It means the same over integers and over decimals.
    pub fn new(
        sum: impl IntoIterator<Item = (Term, Int)>,
        relation: Relation,
        bound: Decimal,
    ) -> Self {
        let mut merged = BTreeMap::<Term, Int>::new();
        for (term, coefficient) in sum {
            *merged.entry(term).or_default() += coefficient;
        }
        merged.retain(|_, coefficient| !coefficient.is_zero());
        let Some(first) = merged.values().next() else {
            return Self {
                sum: Vec::new(),
                relation,
                bound,
            };
        };
        let common = merged
            .values()
            .fold(bound.mantissa().clone(), |gcd, c| Int::from((&gcd).gcd(c)));
        let (divisor, relation) = if *first < Int::ZERO {
            (-common, relation.mirrored())
        } else {
            (common, relation)
        };
        Self {
            sum: merged
                .into_iter()
                .map(|(term, coefficient)| (term, coefficient / &divisor))
                .collect(),
            relation,
            bound: Decimal::new(bound.mantissa() / &divisor, bound.scale()),
        }
    }
}

impl Qualifier {
    /// The test that holds exactly where this one fails.
    pub fn negated(&self) -> Self {
        let mut negation = self.clone();
        match &mut negation {
            Self::Compare(comparison) => comparison.relation = comparison.relation.negated(),
            Self::Flag { value: flag, .. } | Self::Member { inside: flag, .. } => *flag = !*flag,
        }
        negation
    }

    /// The same test on the arguments that `position` gives for its own, if it gives them all.
    pub fn renumbered(&self, position: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        let mut test = self.clone();
        let terms = match &mut test {
            Self::Flag { arg, .. } | Self::Member { arg, .. } => {
                *arg = position(*arg)?;
                return Some(test);
            }
            Self::Compare(comparison) => comparison.sum.iter_mut(),
        };
        for (term, _) in terms {
            let args = match term {
                Term::Arg(arg) => vec![arg],
                Term::Product(args) => args.iter_mut().collect(),
                Term::Residue { sum, .. } => sum.iter_mut().map(|(arg, _)| arg).collect(),
            };
            for arg in args {
                *arg = position(*arg)?;
            }
        }
        Some(test)
    }

    /// Whether it multiplies arguments.
    pub fn is_curved(&self) -> bool {
        matches!(self, Self::Compare(c) if c.sum.iter().any(|(term, _)| matches!(term, Term::Product(_))))
    }

    /// The arguments that it mentions, with repeats.
    pub fn args(&self) -> Vec<usize> {
        match self {
            Self::Compare(comparison) => comparison
                .sum
                .iter()
                .flat_map(|(term, _)| term.args())
                .collect(),
            Self::Flag { arg, .. } | Self::Member { arg, .. } => vec![*arg],
        }
    }
}
