//! The literals that make a formula true at one point, free of `ite` and of divisions of hidden variables.

use graybox_core::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cube, Is};
use crate::linear::Linear;
use crate::{Op, Sort, Term};

struct Search {
    keep: usize,
    value: FxHashMap<Term, Option<Int>>,
    justified: FxHashSet<Term>,
    forms: FxHashMap<Term, Linear>,
    cube: Cube,
}

/// Variables from `keep` on occur in the result only as linear leaves.
pub(super) fn implicant(formula: &Term, keep: usize, values: &[Int]) -> Option<Cube> {
    let mut value = FxHashMap::default();
    formula.fold(|term, args| {
        let result = term.apply(&args, values);
        value.insert(term.clone(), result.clone());
        result
    });
    let mut values = values.to_vec();
    values.resize(values.len().max(keep), Int::ZERO);
    let cube = Cube { facts: Vec::new(), flags: Vec::new(), values };
    let mut search =
        Search { keep, value, justified: FxHashSet::default(), forms: FxHashMap::default(), cube };
    search.truth(formula).filter(|&holds| holds)?;
    search.justify(formula)?;
    Some(search.cube)
}

impl Search {
    fn truth(&self, formula: &Term) -> Option<bool> {
        self.value[formula].as_ref().map(|value| !value.is_zero())
    }

    /// Adds literals that force `formula` to the truth value that it has.
    fn justify(&mut self, formula: &Term) -> Option<()> {
        if !self.justified.insert(formula.clone()) {
            return Some(());
        }
        let (holds, args) = (self.truth(formula)?, formula.args());
        match formula.op() {
            Op::Var(index) if *index < self.keep => {
                self.cube.flags.push(if holds { formula.clone() } else { !formula.clone() });
            }
            Op::And | Op::Or if holds == (*formula.op() == Op::Or) => {
                let deciding = args.iter().filter(|arg| self.truth(arg) == Some(holds));
                self.justify(deciding.min_by_key(|arg| !self.justified.contains(arg))?)?;
            }
            Op::Ite => {
                self.justify(&args[0])?;
                self.justify(&args[if self.truth(&args[0])? { 1 } else { 2 }])?;
            }
            Op::Le | Op::Eq if args[0].sort() == Sort::Int => {
                let difference = self.form(&args[0])?.plus(&self.form(&args[1])?, &Int::NEG_ONE);
                self.cube.facts.push(match (formula.op(), holds) {
                    (Op::Eq, true) => (difference, Is::Zero),
                    (_, true) => (difference, Is::AtMostZero),
                    _ if self.value[&args[0]] < self.value[&args[1]] => {
                        (difference.offset(1), Is::AtMostZero)
                    }
                    _ => (difference.negated().offset(1), Is::AtMostZero),
                });
            }
            _ => args.iter().try_for_each(|arg| self.justify(arg))?,
        }
        Some(())
    }

    /// A linear form that equals `term` under the literals.
    fn form(&mut self, term: &Term) -> Option<Linear> {
        if let Some(form) = self.forms.get(term) {
            return Some(form.clone());
        }
        let args = term.args();
        let form = match term.op() {
            Op::Ite => {
                self.justify(&args[0])?;
                self.form(&args[if self.truth(&args[0])? { 1 } else { 2 }])?
            }
            Op::Add => args
                .iter()
                .try_fold(Linear::default(), |sum, arg| Some(sum.plus(&self.form(arg)?, &Int::ONE)))?,
            Op::Mul | Op::Div | Op::Mod => self.product_form(term)?,
            _ => Linear::of(term),
        };
        self.forms.insert(term.clone(), form.clone());
        Some(form)
    }

    fn product_form(&mut self, term: &Term) -> Option<Linear> {
        let (left, right) = (self.form(&term.args()[0])?, self.form(&term.args()[1])?);
        let is_kept = |form: &Linear| {
            form.terms.iter().all(|(leaf, _)| leaf.as_var().is_none_or(|var| var < self.keep))
        };
        let (left_kept, right_kept) = (is_kept(&left), is_kept(&right));
        if left_kept && right_kept {
            return Some(Linear::of(&term.with_args(vec![left.to_term(), right.to_term()])));
        }
        // What is not linear becomes so once one operand is pinned to its value.
        let pins_left =
            *term.op() == Op::Mul && !right.terms.is_empty() && (left.terms.is_empty() || right_kept);
        let (pinned, other) = if pins_left { (left, right) } else { (right, left) };
        let constant = self.value[&term.args()[usize::from(!pins_left)]].clone()?;
        self.cube.facts.push((pinned.offset(-&constant), Is::Zero));
        if *term.op() == Op::Mul {
            return Some(other.times(&constant));
        }
        let quotient = Linear::of(&Term::var(self.cube.values.len(), Sort::Int));
        self.cube.values.push(crate::div_mod(self.value[&term.args()[0]].as_ref()?, &constant)?.0);
        let remainder = other.plus(&quotient, &-&constant);
        self.cube.facts.push((remainder.negated(), Is::AtMostZero));
        self.cube.facts.push((remainder.clone().offset(1 - &constant * constant.signum()), Is::AtMostZero));
        Some(if *term.op() == Op::Div { quotient } else { remainder })
    }
}
