//! A linear system that derives at least what one with products does: each monomial becomes a variable, of which
//! only its sign and a few tangents are known (Cimatti, Griggio, Irfan, Roveri and Sebastiani).

use graybox_core::Int;
use graybox_logic::Linear;
use rustc_hash::FxHashMap;

use crate::tuning::polynomials::{MOST_SUMMANDS, SECANTS};
use crate::{Clause, Model, Op, Sort, System, Term};

struct Lineariser {
    vars: Vec<Sort>,
    axioms: Vec<Term>,
    /// The variable of each monomial, by its sorted factors; and the reverse.
    variables: FxHashMap<Vec<Term>, Term>,
    factors: FxHashMap<Term, Vec<Term>>,
}

/// A model of the result is, together with `lemmas`, one of `system`.
pub(super) fn linearised(system: &System, lemmas: &Model) -> System {
    let linear = |clause: &Clause| {
        // Elsewhere products in the lemmas would only keep the engines from running the clause.
        let has_products = !clause.terms().all(Term::is_linear);
        let known = clause
            .body
            .iter()
            .flat_map(|atom| lemmas.at(atom).conjuncts());
        let known =
            known.filter(|lemma| lemma.is_linear() || has_products || clause.head.is_none());
        let clause = Clause {
            constraint: Term::and(known.chain([clause.constraint.clone()])),
            ..clause.clone()
        };
        let variables = Default::default();
        let factors = Default::default();
        let mut own = Lineariser {
            vars: clause.vars.clone(),
            axioms: Vec::new(),
            variables,
            factors,
        };
        let clause = clause.map(|term| term.fold(|part, args| own.linear(part.with_args(args))));
        Clause {
            vars: own.vars,
            constraint: Term::and([clause.constraint].into_iter().chain(own.axioms)),
            ..clause
        }
    };
    System {
        predicates: system.predicates.clone(),
        clauses: system.clauses.iter().map(linear).collect(),
    }
}

impl Lineariser {
    fn fresh(&mut self) -> Term {
        self.vars.push(Sort::Int);
        Term::var(self.vars.len() - 1, Sort::Int)
    }

    /// `term`, whose operands are linear.
    fn linear(&mut self, term: Term) -> Term {
        match (term.op(), term.args()) {
            _ if term.is_linear() => term,
            (Op::Mul, [left, right]) => self.product(left, right),
            (_, [dividend, divisor]) => {
                let quotient = self.variable_for(vec![dividend.clone().quotient(divisor.clone())]);
                let remainder = dividend.clone() - self.product(&quotient, divisor);
                let is_remainder = [
                    Term::int(0).le(remainder.clone()),
                    remainder.clone().lt(divisor.clone().abs()),
                ];
                self.axioms.push(Term::or([
                    divisor.clone().equals(Term::int(0)),
                    Term::and(is_remainder),
                ]));
                // By zero, the remainder is not tied to the quotient.
                let is_zero = divisor.clone().equals(Term::int(0));
                if *term.op() == Op::Div {
                    quotient
                } else {
                    Term::ite(is_zero, self.variable_for(vec![term.clone()]), remainder)
                }
            }
            _ => term,
        }
    }

    fn variable_for(&mut self, factors: Vec<Term>) -> Term {
        if let Some(known) = self.variables.get(&factors) {
            return known.clone();
        }
        let variable = self.fresh();
        self.variables.insert(factors.clone(), variable.clone());
        if let [left, right] = &factors[..] {
            self.bound(&variable, left, right);
        }
        if factors.len() > 1 {
            self.factors.insert(variable.clone(), factors);
        }
        variable
    }

    fn product(&mut self, left: &Term, right: &Term) -> Term {
        let [ones, others] = [left, right].map(|side| {
            let Linear { terms, constant } = Linear::of(side);
            let summands = terms
                .into_iter()
                .map(|(leaf, by)| (self.factors.get(&leaf).cloned().unwrap_or(vec![leaf]), by));
            summands
                .chain((!constant.is_zero()).then(|| (Vec::new(), constant)))
                .collect::<Vec<(_, Int)>>()
        });
        if ones.len() * others.len() > MOST_SUMMANDS {
            return self.variable_for(vec![left.clone(), right.clone()]);
        }
        let mut summands = Vec::new();
        for ((one, a), (other, b)) in ones
            .iter()
            .flat_map(|one| others.iter().map(move |other| (one, other)))
        {
            let mut factors = [&one[..], other].concat();
            factors.sort_by_key(Term::fingerprint);
            let monomial = if factors.len() > 1 {
                self.variable_for(factors)
            } else {
                factors.pop().unwrap_or(Term::int(1))
            };
            summands.push(Term::int(a * b) * monomial);
        }
        let product = Term::sum(summands);
        self.bound(&product, left, right);
        product
    }

    fn bound(&mut self, product: &Term, left: &Term, right: &Term) {
        let zero = || Term::int(0);
        if left == right {
            let secant = |at: i64| Term::int(2 * at + 1) * left.clone() - Term::int(at * (at + 1));
            self.axioms
                .extend(SECANTS.map(|at| product.clone().ge(secant(at))));
            return;
        }
        for (one, other) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let signed = |sign: i64, term: &Term| zero().le(Term::int(sign) * term.clone());
            self.axioms.push(
                Term::and([signed(one, left), signed(other, right)])
                    .implies(signed(one * other, product)),
            );
        }
    }
}
