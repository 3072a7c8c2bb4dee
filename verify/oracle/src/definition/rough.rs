//! Formulas in saturating machine words: fast, and good enough to choose what deserves a real test.

use graybox_core::{Formula, Int, Qualifier, Relation, Term};

fn word(number: &Int) -> i64 {
    number.try_into().unwrap_or(i64::MAX)
}

#[derive(Clone, Debug)]
enum Factor {
    Arg(usize),
    Product(Vec<usize>),
    /// (sum, offset, modulus).
    Residue(RoughSum, i64, i64),
}

#[derive(Clone, Debug)]
pub(crate) struct RoughSum(Vec<(Factor, i64)>);

impl RoughSum {
    pub(crate) fn new(sum: &[(Term, Int)]) -> Self {
        let factor = |term: &Term| match term {
            Term::Arg(arg) => Factor::Arg(*arg),
            Term::Product(args) => Factor::Product(args.clone()),
            Term::Residue {
                sum,
                offset,
                modulus,
            } => {
                let sum = sum
                    .iter()
                    .map(|(arg, c)| (Factor::Arg(*arg), word(c)))
                    .collect();
                Factor::Residue(Self(sum), word(offset), word(modulus))
            }
        };
        Self(
            sum.iter()
                .map(|(term, coefficient)| (factor(term), word(coefficient)))
                .collect(),
        )
    }

    pub(crate) fn at(&self, args: &[i64]) -> i64 {
        self.0.iter().fold(0, |total: i64, (factor, coefficient)| {
            let value = match factor {
                Factor::Arg(arg) => args[*arg],
                Factor::Product(factors) => factors
                    .iter()
                    .fold(1, |product: i64, &arg| product.saturating_mul(args[arg])),
                Factor::Residue(sum, offset, modulus) => {
                    sum.at(args).saturating_add(*offset).rem_euclid(*modulus)
                }
            };
            total.saturating_add(value.saturating_mul(*coefficient))
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Rough {
    Compare(RoughSum, Relation, i64),
    Flag(usize, bool),
    All(Vec<Rough>),
    Any(Vec<Rough>),
}

impl Rough {
    pub(crate) fn new(formula: &Formula) -> Self {
        match formula {
            Formula::Atom(Qualifier::Compare(test)) => Self::Compare(
                RoughSum::new(&test.sum),
                test.relation,
                word(test.bound.mantissa()),
            ),
            Formula::Atom(Qualifier::Flag { arg, value }) => Self::Flag(*arg, *value),
            Formula::Atom(Qualifier::Member { .. }) => Self::Any(Vec::new()),
            Formula::And(parts) => Self::All(parts.iter().map(Self::new).collect()),
            Formula::Or(parts) => Self::Any(parts.iter().map(Self::new).collect()),
        }
    }

    pub(crate) fn holds(&self, args: &[i64]) -> bool {
        match self {
            Self::Compare(sum, relation, bound) => relation.accepts(sum.at(args).cmp(bound)),
            Self::Flag(arg, value) => (args[*arg] != 0) == *value,
            Self::All(parts) => parts.iter().all(|part| part.holds(args)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(args)),
        }
    }
}
