//! From terms to literals, sums of leaves and array nodes. Each term is encoded once.

use graybox_core::Int;
use graybox_sat::{Lit, Var};

use super::gates::Gate;
use super::{Context, Leaf};
use crate::arithmetic::{Affine, Column, Number};
use crate::tuning::{ENCODING_STEPS, LARGEST_LIFTED_ITE, MOST_ENTRIES};
use crate::{Op, Sort, Term};
use graybox_check::proof::Axiom;

#[derive(Clone, Copy)]
pub(super) enum Encoded {
    Bool(Lit),
    /// A position in the sums.
    Int(usize),
    /// A position in the array nodes.
    Array(usize),
}

impl Context {
    /// The literal of a formula.
    pub(super) fn literal(&mut self, formula: &Term) -> Lit {
        self.steps += 3;
        let Encoded::Bool(lit) = self
            .encoded
            .get(formula)
            .copied()
            .unwrap_or_else(|| self.encode(formula))
        else {
            unreachable!("a formula is encoded as a literal")
        };
        while let Some((need, axiom)) = self.pending.pop() {
            let lit = self.axiom(axiom);
            let operands = self.gates.needed(need).to_vec();
            self.gates.kinds[need.index()] = self
                .gates
                .needs(operands.into_iter().chain([lit]).map(Lit::var));
        }
        lit
    }

    /// Works from a stack, since terms nest arbitrarily deep.
    fn encode(&mut self, root: &Term) -> Encoded {
        let mut stack = vec![(root.clone(), false, None)];
        while let Some((term, is_ready, lifted)) = stack.pop() {
            if self.encoded.contains_key(&term) {
                continue;
            }
            if is_ready {
                self.steps += ENCODING_STEPS;
                let encoded = lifted
                    .map(|lifted| self.encoded[&lifted])
                    .unwrap_or_else(|| self.encode_root(&term));
                self.encoded.insert(term, encoded);
                continue;
            }
            let lifted = self.lifted(&term);
            stack.push((term.clone(), true, lifted.clone()));
            let parts = lifted.as_ref().map_or(term.args(), std::slice::from_ref);
            stack.extend(parts.iter().rev().map(|part| (part.clone(), false, None)));
        }
        self.encoded[root]
    }

    /// A comparison with one small `ite`, as an `ite` of comparisons. The proof checker has no such rule.
    fn lifted(&self, term: &Term) -> Option<Term> {
        let (Op::Le | Op::Eq, [left, right]) = (term.op(), term.args()) else {
            return None;
        };
        let is_left = *left.op() == Op::Ite;
        let is_right = *right.op() == Op::Ite;
        let ite = if is_left { left } else { right };
        if is_left == is_right
            || ite.sort() != Sort::Int
            || ite.tree_size() > LARGEST_LIFTED_ITE
            || self.recorder.is_on()
        {
            return None;
        }
        let compare = |branch: &Term| {
            term.with_args(if is_left {
                vec![branch.clone(), right.clone()]
            } else {
                vec![left.clone(), branch.clone()]
            })
        };
        Some(Term::ite(
            ite.args()[0].clone(),
            compare(&ite.args()[1]),
            compare(&ite.args()[2]),
        ))
    }

    pub(super) fn lit_of(&self, term: &Term) -> Lit {
        let Encoded::Bool(lit) = self.encoded[term] else {
            unreachable!("`{term}` is a formula")
        };
        lit
    }

    pub(super) fn sum_of(&self, term: &Term) -> &Affine {
        let Encoded::Int(sum) = self.encoded[term] else {
            unreachable!("`{term}` is an integer")
        };
        &self.sums[sum]
    }

    /// Encodes a term whose operands have been.
    fn encode_root(&mut self, term: &Term) -> Encoded {
        match term.sort() {
            Sort::Bool => Encoded::Bool(self.encode_formula(term)),
            Sort::BitVec(_) => unreachable!("bit-vectors are lowered first"),
            Sort::Array(_) => Encoded::Array(self.encode_array(term)),
            Sort::Int => {
                let sum = if self.is_overwhelmed {
                    Affine::default()
                } else {
                    self.encode_sum(term)
                };
                self.steps += 2 * sum.form.0.len() as u64;
                self.entries += sum.form.0.len();
                self.is_overwhelmed |= self.entries > MOST_ENTRIES;
                self.sums.push(sum);
                Encoded::Int(self.sums.len() - 1)
            }
        }
    }

    fn encode_formula(&mut self, term: &Term) -> Lit {
        let args = term.args();
        match term.op() {
            Op::Var(_) => self.new_var(Gate::Input, || term.clone()).is(true),
            Op::Bool(value) => Lit::constant(*value),
            Op::Not => !self.lit_of(&args[0]),
            Op::And => self.and(args.iter().map(|arg| self.lit_of(arg)).collect(), || {
                term.clone()
            }),
            Op::Or => !self.and(args.iter().map(|arg| !self.lit_of(arg)).collect(), || {
                !term.clone()
            }),
            Op::Ite => self.ite([0, 1, 2].map(|at| self.lit_of(&args[at])), term),
            Op::Le => {
                let difference = self.difference(&args[0], &args[1]);
                self.at_most(difference.form, &-&difference.constant)
            }
            Op::Eq => match args[0].sort() {
                Sort::Bool => self.ite(
                    [
                        self.lit_of(&args[0]),
                        self.lit_of(&args[1]),
                        !self.lit_of(&args[1]),
                    ],
                    term,
                ),
                Sort::Int => {
                    let difference = self.difference(&args[0], &args[1]);
                    self.is_zero(difference, || term.clone())
                }
                Sort::BitVec(_) => unreachable!("bit-vectors are lowered first"),
                Sort::Array(_) => {
                    self.array_equality(self.node_of(&args[0]), self.node_of(&args[1]))
                }
            },
            Op::Select => {
                let gate = self.operand_needs(term);
                let var = self.new_var(gate, || term.clone());
                self.arrays.add_read(term, var);
                var.is(true)
            }
            Op::Bits(_) => unreachable!("bit-vectors are lowered first"),
            Op::Int(_) | Op::Add | Op::Mul | Op::Div | Op::Mod | Op::Store | Op::ConstArray => {
                unreachable!("`{term}` is no formula")
            }
        }
    }

    fn difference(&mut self, left: &Term, right: &Term) -> Affine {
        let difference = self.sum_of(left).minus(self.sum_of(right));
        let bits = difference.form.0.iter().map(|entry| entry.1.bits());
        self.arithmetic.input_bits = bits.fold(self.arithmetic.input_bits, usize::max);
        difference
    }

    fn encode_sum(&mut self, term: &Term) -> Affine {
        let args = term.args();
        match term.op() {
            Op::Var(_) => Affine::column(self.new_leaf(term, None, &[])),
            Op::Int(value) => Affine::constant(value.into()),
            Op::Add => Affine::combination(args.iter().map(|arg| (&Number::ONE, self.sum_of(arg)))),
            Op::Mul => self.multiply(&args[0], &args[1]),
            Op::Ite => {
                let need = self.new_goal(Gate::Input, true);
                let leaf = Affine::column(self.new_leaf(term, Some(need), &[]));
                let branches = [&args[1], &args[2]].map(|branch| {
                    self.is_zero(leaf.minus(self.sum_of(branch)), || {
                        term.clone().equals(branch.clone())
                    })
                });
                self.define_choice(need, self.lit_of(&args[0]), branches);
                leaf
            }
            Op::Mod if args[1].as_int().is_some_and(|divisor| !divisor.is_zero()) => {
                let quotient = args[0].clone().quotient(args[1].clone());
                self.encode(&quotient);
                let factor = -&self.sum_of(&args[1]).constant;
                Affine::combination([
                    (&Number::ONE, self.sum_of(&args[0])),
                    (&factor, self.sum_of(&quotient)),
                ])
            }
            Op::Div | Op::Mod => {
                let gate = self.operand_needs(term);
                let need = self.new_goal(gate, true);
                self.pending.push((
                    need,
                    Axiom::Division {
                        dividend: args[0].clone(),
                        divisor: args[1].clone(),
                    },
                ));
                let leaf = self.new_leaf(term, Some(need), &[]);
                self.products
                    .divisions
                    .extend(args[1].as_int().is_none_or(Int::is_zero).then_some(leaf));
                Affine::column(leaf)
            }
            Op::Select => {
                let gate = self.operand_needs(term);
                let need = self.new_goal(gate, true);
                self.arrays.add_read(term, need);
                Affine::column(self.new_leaf(term, Some(need), &[]))
            }
            Op::Bits(_) => unreachable!("bit-vectors are lowered first"),
            Op::Bool(_)
            | Op::Not
            | Op::And
            | Op::Or
            | Op::Eq
            | Op::Le
            | Op::Store
            | Op::ConstArray => {
                unreachable!("`{term}` is no integer")
            }
        }
    }

    /// Makes the goal `need` say that the equation which `condition` chooses holds.
    pub(super) fn define_choice(&mut self, need: Var, condition: Lit, [yes, no]: [Lit; 2]) {
        self.add_clause([!condition, yes]);
        self.add_clause([condition, no]);
        self.gates.kinds[need.index()] = Gate::Ite([condition, yes, no]);
    }

    pub(super) fn new_leaf(
        &mut self,
        term: &Term,
        need: Option<Var>,
        factors: &[Column],
    ) -> Column {
        let column = self.arithmetic.new_leaf();
        self.leaves.resize_with(column as usize, || None);
        self.leaves.push(Some(Leaf {
            term: term.clone(),
            need,
            factors: factors.into(),
        }));
        column
    }

    /// The gate that gives every operand of `term` a value.
    pub(super) fn operand_needs(&mut self, term: &Term) -> Gate {
        let mut needs = Vec::new();
        for arg in term.args() {
            match self.encoded[arg] {
                Encoded::Bool(lit) => needs.push(lit.var()),
                Encoded::Int(sum) => needs.extend(
                    self.sums[sum]
                        .form
                        .columns()
                        .filter_map(|leaf| self.leaf(leaf).need),
                ),
                Encoded::Array(node) => needs.push(self.arrays.need(node)),
            }
        }
        self.gates.needs(needs)
    }
}
