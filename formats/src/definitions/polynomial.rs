//! Sums of terms with rational coefficients: what an arithmetic expression comes to.

use std::collections::BTreeMap;

use graybox_core::{Comparison, Decimal, Formula, Int, Param, Qualifier, Relation, Sort, Term};

/// The most factors in one product.
const DEGREE: usize = 32;

/// `(terms + constant) / denominator`, with no zero coefficient and a positive denominator.
#[derive(Clone, Debug)]
pub(super) struct Polynomial {
    terms: BTreeMap<Term, Int>,
    constant: Int,
    denominator: Int,
}

fn gcd(mut a: Int, mut b: Int) -> Int {
    while !b.is_zero() {
        (a, b) = (b.clone(), a % b);
    }
    &a * a.signum()
}

impl Polynomial {
    /// `None` stands for the constant's place.
    fn new(summands: impl IntoIterator<Item = (Option<Term>, Int)>, denominator: Int) -> Self {
        let mut terms = BTreeMap::<Term, Int>::new();
        let mut constant = Int::ZERO;
        for (term, coefficient) in summands {
            *term.map_or(&mut constant, |term| terms.entry(term).or_default()) += coefficient;
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        let common = terms
            .values()
            .chain([&constant])
            .cloned()
            .fold(denominator.clone(), gcd)
            * denominator.signum();
        terms
            .values_mut()
            .for_each(|coefficient| *coefficient /= &common);
        Self {
            terms,
            constant: constant / &common,
            denominator: denominator / common,
        }
    }

    pub(super) fn number(number: &Decimal) -> Self {
        Self::new(
            [(None, number.mantissa().clone())],
            Int::from(10).pow(number.scale() as usize),
        )
    }

    pub(super) fn term(term: Term) -> Self {
        Self::new([(Some(term), Int::ONE)], Int::ONE)
    }

    fn scaled(&self, factor: Int) -> impl Iterator<Item = (Option<Term>, Int)> {
        let terms = self
            .terms
            .iter()
            .map(|(term, coefficient)| (Some(term.clone()), coefficient));
        terms
            .chain([(None, &self.constant)])
            .map(move |(term, coefficient)| (term, coefficient * &factor))
    }

    /// The argument that it is, if it is just one.
    pub(super) fn as_arg(&self) -> Option<usize> {
        let is_bare = self.terms.len() == 1 && self.constant.is_zero() && self.denominator.is_one();
        match self.terms.first_key_value()? {
            (Term::Arg(arg), coefficient) if is_bare && coefficient.is_one() => Some(*arg),
            _ => None,
        }
    }

    /// A measure of the work that it takes to handle.
    pub(super) fn weight(&self) -> usize {
        let numbers = self
            .terms
            .values()
            .chain([&self.constant, &self.denominator]);
        numbers
            .map(|number| 1 + number.as_sign_words().1.len().pow(2))
            .sum()
    }

    /// `self + sign * other`.
    pub(super) fn plus(&self, sign: i8, other: &Self) -> Self {
        let summands = self
            .scaled(other.denominator.clone())
            .chain(other.scaled(&self.denominator * sign));
        Self::new(summands, &self.denominator * &other.denominator)
    }

    pub(super) fn times(&self, other: &Self) -> Result<Self, &'static str> {
        let mut summands = Vec::new();
        for (left, factor) in self
            .scaled(Int::ONE)
            .filter(|(_, coefficient)| !coefficient.is_zero())
        {
            for (right, coefficient) in other
                .scaled(factor)
                .filter(|(_, coefficient)| !coefficient.is_zero())
            {
                let term = match (&left, right) {
                    (None, term) => term,
                    (term, None) => term.clone(),
                    (Some(Term::Residue { .. }), _) | (_, Some(Term::Residue { .. })) => {
                        return Err("a remainder can only be multiplied by a constant");
                    }
                    (Some(left), Some(right)) => {
                        let mut args = [left.args(), right.args()].concat();
                        args.sort_unstable();
                        Some(Term::Product(
                            Some(args)
                                .filter(|args| args.len() <= DEGREE)
                                .ok_or("a product of too many factors")?,
                        ))
                    }
                };
                summands.push((term, coefficient));
            }
        }
        Ok(Self::new(summands, &self.denominator * &other.denominator))
    }

    pub(super) fn over(&self, divisor: &Self) -> Result<Self, &'static str> {
        if !divisor.terms.is_empty() || divisor.constant.is_zero() {
            return Err("the divisor must be a constant other than 0");
        }
        Ok(Self::new(
            self.scaled(divisor.denominator.clone()),
            &self.denominator * &divisor.constant,
        ))
    }

    pub(super) fn modulo(&self, divisor: &Self, params: &[Param]) -> Result<Self, &'static str> {
        if !divisor.terms.is_empty() || divisor.constant.is_zero() || !divisor.denominator.is_one()
        {
            return Err("the divisor must be an integer constant other than 0");
        }
        let modulus = &divisor.constant * divisor.constant.signum();
        let linear = |(term, coefficient): (&Term, &Int)| match term {
            Term::Arg(arg) if params[*arg].sort == Sort::Int => Some((*arg, coefficient.clone())),
            _ => None,
        };
        let sum = self
            .terms
            .iter()
            .map(linear)
            .collect::<Option<Vec<_>>>()
            .filter(|_| self.denominator.is_one());
        let sum = sum.ok_or("the dividend must be a linear sum of integers")?;
        if sum.is_empty() {
            return Ok(Self::number(
                &((&self.constant % &modulus + &modulus) % modulus).into(),
            ));
        }
        Ok(Self::term(Term::Residue {
            sum,
            offset: self.constant.clone(),
            modulus,
        }))
    }

    /// `self relation 0`.
    pub(super) fn compared(&self, relation: Relation, params: &[Param]) -> Formula {
        if self.terms.is_empty() {
            return Formula::constant(relation.accepts(self.constant.cmp(&Int::ZERO)));
        }
        // Over decimals, `x > 2.45` should not come back as `20*x > 49`.
        let mut divisor = Int::ONE;
        let mut bound = Decimal::from(-&self.constant);
        if self
            .terms
            .keys()
            .flat_map(Term::args)
            .any(|arg| params[arg].sort == Sort::Real)
        {
            let common = self.terms.values().cloned().fold(Int::ZERO, gcd);
            for (prime, tenths) in [(2u8, 5u8), (5, 2)] {
                while &common % (&divisor * prime) == Int::ZERO {
                    divisor *= prime;
                    bound = &bound * &Decimal::new(tenths.into(), 1);
                }
            }
        }
        let sum = self
            .terms
            .iter()
            .map(|(term, coefficient)| (term.clone(), coefficient / &divisor));
        Qualifier::Compare(Comparison::new(sum, relation, bound)).into()
    }
}
