//! Variables for gates and atoms, with their Tseitin clauses.

use graybox_sat::{Lit, Var};
use rustc_hash::FxHashMap;

use super::Context;
use crate::Term;
use crate::arithmetic::{Affine, Form, Number};

/// A range of [`Gates::operands`].
#[derive(Clone, Copy)]
pub(super) struct Span(u32, u32);

/// What it takes to justify a variable's value.
#[derive(Clone, Copy)]
pub(super) enum Gate {
    /// Nothing.
    Input,
    /// The value of each of these, whatever it is.
    Needs(Span),
    And(Span),
    Ite([Lit; 3]),
}

#[derive(Default)]
pub(super) struct Gates {
    /// By variable.
    pub(super) kinds: Vec<Gate>,
    operands: Vec<Lit>,
    /// Conjunctions of two, so that an equation is one gate however it is written.
    pairs: FxHashMap<[Lit; 2], Var>,
}

impl Gates {
    pub(super) fn span(&mut self, lits: impl IntoIterator<Item = Lit>) -> Span {
        let start = self.operands.len() as u32;
        self.operands.extend(lits);
        Span(start, self.operands.len() as u32)
    }

    pub(super) fn operands(&self, Span(start, end): Span) -> &[Lit] {
        &self.operands[start as usize..end as usize]
    }

    /// What a variable needs, if it is that kind of gate.
    pub(super) fn needed(&self, var: Var) -> &[Lit] {
        if let Gate::Needs(span) = self.kinds[var.index()] {
            self.operands(span)
        } else {
            &[]
        }
    }

    pub(super) fn needs(&mut self, vars: impl IntoIterator<Item = Var>) -> Gate {
        let span = self.span(vars.into_iter().map(|var| var.is(true)));
        if span.0 == span.1 {
            Gate::Input
        } else {
            Gate::Needs(span)
        }
    }
}

impl Context {
    pub(super) fn register(&mut self, var: Var, gate: Gate) {
        debug_assert_eq!(var.index(), self.gates.kinds.len());
        self.gates.kinds.push(gate);
        self.goals.add_var();
    }

    /// A new variable. `formula` is called only if a proof is recorded.
    pub(super) fn new_var(&mut self, gate: Gate, formula: impl FnOnce() -> Term) -> Var {
        let var = self.sat.new_var();
        self.register(var, gate);
        if self.recorder.is_on() {
            self.recorder.name(var, formula());
        }
        var
    }

    /// A variable in no clause, which has `value` for good and only serves as a goal.
    pub(super) fn new_goal(&mut self, gate: Gate, value: bool) -> Var {
        let var = self.sat.new_var();
        self.register(var, gate);
        self.add_clause([var.is(value)]);
        var
    }

    /// The goal that one of the literals is true.
    pub(super) fn clause_goal(&mut self, lits: &[Lit]) -> Var {
        let gate = Gate::And(self.gates.span(lits.iter().map(|&lit| !lit)));
        self.new_goal(gate, false)
    }

    pub(super) fn and(&mut self, mut lits: Vec<Lit>, formula: impl FnOnce() -> Term) -> Lit {
        lits.retain(|&lit| lit != Lit::TRUE);
        lits.sort_unstable();
        lits.dedup();
        let pair = match lits[..] {
            [] => return Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => return only,
            [a, b] => Some([a, b]),
            _ => None,
        };
        if let Some(known) = pair.and_then(|pair| self.gates.pairs.get(&pair)) {
            return known.is(true);
        }
        let gate = Gate::And(self.gates.span(lits.iter().copied()));
        let output = self.new_var(gate, formula).is(true);
        self.gates
            .pairs
            .extend(pair.map(|pair| (pair, output.var())));
        lits.iter().for_each(|&lit| self.add_clause([!output, lit]));
        self.add_clause(lits.iter().map(|&lit| !lit).chain([output]));
        output
    }

    pub(super) fn ite(&mut self, [condition, yes, no]: [Lit; 3], formula: &Term) -> Lit {
        let output = self
            .new_var(Gate::Ite([condition, yes, no]), || formula.clone())
            .is(true);
        for (output, yes, no) in [(output, yes, no), (!output, !yes, !no)] {
            self.add_clause([!output, !condition, yes]);
            self.add_clause([!output, condition, no]);
            self.add_clause([!output, yes, no]);
        }
        output
    }

    /// `form <= limit`.
    pub(super) fn at_most(&mut self, form: Form, limit: &Number) -> Lit {
        if form.0.is_empty() {
            return Lit::constant(!limit.is_negative());
        }
        self.steps += 10 + 4 * form.0.len() as u64;
        let (column, limit, is_upper) = self.arithmetic.bound(form, limit);
        let (var, is_new) = self.arithmetic.atom(column, limit.clone(), &mut self.sat);
        if is_new {
            let leaves = self
                .arithmetic
                .definition(column)
                .flat_map(|(leaf, _)| &self.leaves[leaf as usize]);
            let gate = self.gates.needs(leaves.filter_map(|leaf| leaf.need));
            self.register(var, gate);
            if self.recorder.is_on() {
                let parts = self.arithmetic.definition(column);
                let sum = Term::sum(parts.map(|(leaf, factor)| {
                    Term::int(factor.to_int()) * self.leaf(leaf).term.clone()
                }));
                self.recorder.name(var, sum.le(Term::int(limit.to_int())));
            }
        }
        var.is(is_upper)
    }

    /// `sum = 0`.
    pub(super) fn is_zero(&mut self, sum: Affine, formula: impl FnOnce() -> Term) -> Lit {
        let limit = -&sum.constant;
        let at_most = self.at_most(sum.form.clone(), &limit);
        let below = self.at_most(sum.form, &(&limit - &Number::ONE));
        self.and(vec![at_most, !below], formula)
    }
}
