//! What terms mean to the checker: a formula is a literal, defined by Tseitin's clauses, and an integer term is a
//! polynomial. What neither can express, such as a read from an array, is an unknown of its own.

use std::collections::BTreeMap;

use graybox_logic::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clauses, Lit};
use super::polynomial::Polynomial;
use graybox_logic::{Op, Sort, Term};

const TRUE: Lit = 1;

#[derive(Default)]
pub(super) struct Meaning {
    pub(super) clauses: Clauses,
    known: FxHashSet<Term>,
    formulas: FxHashMap<Term, Lit>,
    integers: FxHashMap<Term, Polynomial>,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
    opaque_equations: FxHashMap<[Term; 2], Lit>,
    /// The variable of `p <= k` by `p` and `k`, and `p - k` by the variable.
    bounds: FxHashMap<Polynomial, BTreeMap<Int, Lit>>,
    inequalities: FxHashMap<Lit, Polynomial>,
    unknowns: usize,
}

impl Meaning {
    pub(super) fn new() -> Self {
        let mut meaning = Self::default();
        let first = meaning.clauses.new_var();
        meaning.clauses.add(vec![first]);
        meaning
    }

    /// Adds a formula as a clause for each conjunct, so that a formula in clause form needs no definitions.
    /// Returns those clauses, each sorted.
    pub(super) fn assert_as_clauses(&mut self, formula: &Term) -> FxHashSet<Vec<Lit>> {
        let mut given = FxHashSet::default();
        for conjunct in formula.conjuncts() {
            let mut clause: Vec<_> = conjunct
                .disjuncts()
                .iter()
                .map(|part| self.literal(part))
                .collect();
            clause.sort_unstable();
            self.clauses.add(clause.clone());
            given.insert(clause);
        }
        given
    }

    pub(super) fn assert(&mut self, formula: &Term) {
        let lit = self.literal(formula);
        self.clauses.add(vec![lit]);
    }

    pub(super) fn literal(&mut self, formula: &Term) -> Lit {
        self.learn(formula);
        self.formulas[formula]
    }

    /// Whether the term has occurred so far.
    pub(super) fn knows(&self, term: &Term) -> bool {
        self.known.contains(term)
    }

    /// A polynomial that is at most zero where the literal holds, if that is an inequality.
    pub(super) fn at_most_zero(&self, lit: Lit) -> Option<Polynomial> {
        let excess = self.inequalities.get(&lit.abs())?;
        Some(if lit > 0 {
            excess.clone()
        } else {
            Polynomial::constant(Int::ONE).minus(excess)
        })
    }

    /// Defines a term and its subterms.
    pub(super) fn learn(&mut self, term: &Term) {
        let mut stack = vec![(term, false)];
        while let Some((term, is_ready)) = stack.pop() {
            if self.knows(term) {
                continue;
            } else if !is_ready {
                stack.push((term, true));
                stack.extend(term.args().iter().map(|arg| (arg, false)));
                continue;
            }
            self.known.insert(term.clone());
            match term.sort() {
                Sort::Bool => {
                    let lit = self.formula(term);
                    self.formulas.insert(term.clone(), lit);
                }
                Sort::Int => {
                    let polynomial = self.integer(term);
                    self.integers.insert(term.clone(), polynomial);
                }
                Sort::BitVec(_) | Sort::Array(_) => {}
            }
            if let (Op::Ite, [condition, yes, no], Sort::Int | Sort::Array(_)) =
                (term.op(), term.args(), term.sort())
            {
                let condition = self.formulas[condition];
                let yes = self.equal(term, yes);
                let no = self.equal(term, no);
                self.clauses.add(vec![-condition, yes]);
                self.clauses.add(vec![condition, no]);
            }
        }
    }

    fn formula(&mut self, term: &Term) -> Lit {
        let operands = || term.args().iter().map(|arg| self.formulas[arg]);
        match (term.op(), term.args()) {
            (Op::Bool(value), _) => {
                if *value {
                    TRUE
                } else {
                    -TRUE
                }
            }
            (Op::Not, [inner]) => -self.formulas[inner],
            (Op::And, _) => self.and(operands().collect()),
            (Op::Or, _) => -self.and(operands().map(|lit| -lit).collect()),
            (Op::Ite, [condition, yes, no]) => self.ite(
                self.formulas[condition],
                self.formulas[yes],
                self.formulas[no],
            ),
            (Op::Eq, [left, right]) => self.equal(left, right),
            (Op::Le, [left, right]) => self.at_most(left, right),
            _ => self.clauses.new_var(),
        }
    }

    fn integer(&mut self, term: &Term) -> Polynomial {
        match (term.op(), term.args()) {
            (Op::Int(value), _) => Polynomial::constant(value.clone()),
            (Op::Add, parts) => {
                let mut sum = Polynomial::default();
                parts
                    .iter()
                    .for_each(|part| sum.add(&self.integers[part], &Int::ONE));
                sum
            }
            (Op::Mul, [left, right]) => self.integers[left].times(&self.integers[right]),
            (Op::Mod, [dividend, divisor])
                if divisor.as_int().is_some_and(|divisor| !divisor.is_zero()) =>
            {
                let quotient = dividend.clone().quotient(divisor.clone());
                self.learn(&quotient);
                self.integers[dividend]
                    .minus(&self.integers[divisor].times(&self.integers[&quotient]))
            }
            _ => {
                self.unknowns += 1;
                Polynomial::unknown(self.unknowns)
            }
        }
    }

    fn and(&mut self, mut operands: Vec<Lit>) -> Lit {
        operands.retain(|&lit| lit != TRUE);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => TRUE,
            [only] => only,
            _ if operands.contains(&-TRUE) => -TRUE,
            _ => *self
                .conjunctions
                .entry(operands)
                .or_insert_with_key(|operands| {
                    let output = self.clauses.new_var();
                    operands
                        .iter()
                        .for_each(|&lit| self.clauses.add(vec![-output, lit]));
                    self.clauses
                        .add(operands.iter().map(|lit| -lit).chain([output]).collect());
                    output
                }),
        }
    }

    fn ite(&mut self, condition: Lit, yes: Lit, no: Lit) -> Lit {
        let output = self.clauses.new_var();
        for sign in [1, -1] {
            self.clauses
                .add(vec![-sign * output, -condition, sign * yes]);
            self.clauses.add(vec![-sign * output, condition, sign * no]);
            self.clauses
                .add(vec![-sign * output, sign * yes, sign * no]);
        }
        output
    }

    fn equal(&mut self, left: &Term, right: &Term) -> Lit {
        match left.sort() {
            Sort::Bool => self.ite(
                self.formulas[left],
                self.formulas[right],
                -self.formulas[right],
            ),
            Sort::Int => {
                let both = vec![self.at_most(left, right), self.at_most(right, left)];
                self.and(both)
            }
            Sort::BitVec(_) | Sort::Array(_) => {
                match self.opaque_equations.get(&[right.clone(), left.clone()]) {
                    Some(&mirrored) => mirrored,
                    None => *self
                        .opaque_equations
                        .entry([left.clone(), right.clone()])
                        .or_insert_with(|| self.clauses.new_var()),
                }
            }
        }
    }

    fn at_most(&mut self, left: &Term, right: &Term) -> Lit {
        let difference = self.integers[left].minus(&self.integers[right]);
        if let Some(constant) = difference.as_constant() {
            return if constant <= Int::ZERO { TRUE } else { -TRUE };
        }
        let (polynomial, limit, is_upper) = difference.into_bound();
        let excess = polynomial.minus(&Polynomial::constant(limit.clone()));
        let limits = self.bounds.entry(polynomial).or_default();
        let var = limits.get(&limit).copied().unwrap_or_else(|| {
            let var = self.clauses.new_var();
            // A lower limit implies a higher one.
            let implications = [
                limits
                    .range(..&limit)
                    .next_back()
                    .map(|(_, &lower)| vec![-lower, var]),
                limits
                    .range(&limit..)
                    .next()
                    .map(|(_, &higher)| vec![-var, higher]),
            ];
            implications
                .into_iter()
                .flatten()
                .for_each(|clause| self.clauses.add(clause));
            limits.insert(limit, var);
            self.inequalities.insert(var, excess);
            var
        });
        if is_upper { var } else { -var }
    }
}
