//! The literals that make a formula true at one point, free of `ite` and of divisions of hidden variables.

use std::ops::Range;

use graybox_core::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cube, Is, MAX_DEPTH};
use crate::{Op, Sort, Term, Value};
use graybox_logic::Linear;

/// A term of up to so many nodes is quicker to evaluate again than to look up.
const SMALL: usize = 24;

struct Justifier {
    keep: Range<usize>,
    values: FxHashMap<Term, Option<Int>>,
    /// Formulas whose truth value the literals force, or will once `choices` is empty. None is a negation.
    justified: FxHashSet<Term>,
    /// Connectives that any one operand can decide. They wait, since a forced literal may do so for free.
    choices: Vec<Term>,
    forms: FxHashMap<Term, Linear>,
    cube: Cube,
}

/// Variables outside `keep` occur in the result only as linear leaves.
pub(super) fn implicant(formulas: &[Term], keep: Range<usize>, values: &[Int]) -> Option<Cube> {
    let mut values = values.to_vec();
    values.resize(values.len().max(keep.end), Int::ZERO);
    let mut justifier = Justifier {
        keep,
        values: FxHashMap::default(),
        justified: FxHashSet::default(),
        choices: Vec::new(),
        forms: FxHashMap::default(),
        cube: Cube {
            facts: Vec::new(),
            flags: Vec::new(),
            values,
        },
    };
    for formula in formulas {
        (formula.depth() <= MAX_DEPTH && justifier.truth(formula)?).then_some(())?;
        justifier.justify(formula)?;
    }
    while let Some(choice) = justifier.choices.pop() {
        justifier.choose(&choice)?;
    }
    Some(justifier.cube)
}

fn atom_of(formula: &Term) -> &Term {
    if *formula.op() == Op::Not {
        &formula.args()[0]
    } else {
        formula
    }
}

impl Justifier {
    fn value(&mut self, term: &Term) -> Option<Int> {
        if term.tree_size() <= SMALL {
            return term.value(&self.cube.values);
        } else if let Some(known) = self.values.get(term) {
            return known.clone();
        }
        let mut operand = |arg: &Term| Some(Value::from_scalar(&self.value(arg)?, arg.sort()));
        let args: Vec<_> = term.args().iter().map(&mut operand).collect();
        let value = term.combine(&args).and_then(|value| value.to_scalar());
        self.values.insert(term.clone(), value.clone());
        value
    }

    fn truth(&mut self, formula: &Term) -> Option<bool> {
        self.value(formula).map(|value| !value.is_zero())
    }

    /// Adds literals that force `formula` to the truth value that it has.
    fn justify(&mut self, formula: &Term) -> Option<()> {
        let formula = atom_of(formula);
        if !self.justified.insert(formula.clone()) {
            return Some(());
        }
        let holds = self.truth(formula)?;
        let args = formula.args();
        match formula.op() {
            Op::Var(index) if self.keep.contains(index) => {
                self.cube.flags.push(if holds {
                    formula.clone()
                } else {
                    !formula.clone()
                });
            }
            Op::And | Op::Or if holds == (*formula.op() == Op::Or) => {
                self.choices.push(formula.clone())
            }
            Op::Ite => {
                let branch = self.branch(args)?;
                self.justify(branch)?;
            }
            Op::Le | Op::Eq if args[0].sort() == Sort::Int => {
                let difference = self
                    .form(&args[0])?
                    .plus(&self.form(&args[1])?, &Int::NEG_ONE);
                let fact = match (formula.op(), holds) {
                    (Op::Eq, true) => (difference, Is::Zero),
                    (_, true) => (difference, Is::AtMostZero),
                    _ if self.value(&args[0]) < self.value(&args[1]) => {
                        (difference.offset(1), Is::AtMostZero)
                    }
                    _ => (difference.negated().offset(1), Is::AtMostZero),
                };
                self.cube.facts.push(fact);
            }
            _ => args.iter().try_for_each(|arg| self.justify(arg))?,
        }
        Some(())
    }

    /// Justifies a true disjunction or a false conjunction by its cheapest deciding operand.
    fn choose(&mut self, connective: &Term) -> Option<()> {
        let deciding = Some(*connective.op() == Op::Or);
        let mut best: Option<(usize, &Term)> = None;
        for arg in connective.args() {
            let atom = atom_of(arg);
            let is_free = self.justified.contains(atom)
                || atom.as_var().is_some_and(|var| !self.keep.contains(&var));
            let cost = if is_free { 0 } else { atom.tree_size() };
            if best.is_none_or(|(least, _)| cost < least) && self.truth(arg) == deciding {
                best = Some((cost, arg));
            }
        }
        self.justify(best?.1)
    }

    /// The branch that an `ite` with these operands takes.
    fn branch<'a>(&mut self, args: &'a [Term]) -> Option<&'a Term> {
        self.justify(&args[0])?;
        Some(&args[if self.truth(&args[0])? { 1 } else { 2 }])
    }

    /// A linear form that equals `term` under the literals.
    fn form(&mut self, term: &Term) -> Option<Linear> {
        let args = term.args();
        if args.iter().all(|arg| arg.args().is_empty())
            && term.is_linear()
            && !matches!(term.op(), Op::Ite | Op::Div | Op::Mod)
        {
            return Some(Linear::of(term));
        } else if let Some(form) = self.forms.get(term) {
            return Some(form.clone());
        }
        let form = match term.op() {
            Op::Ite => {
                let branch = self.branch(args)?;
                self.form(branch)?
            }
            Op::Add => args.iter().try_fold(Linear::default(), |sum, arg| {
                Some(sum.plus(&self.form(arg)?, &Int::ONE))
            })?,
            Op::Mul | Op::Div | Op::Mod => self.product_form(term)?,
            _ => return None,
        };
        self.forms.insert(term.clone(), form.clone());
        Some(form)
    }

    fn product_form(&mut self, term: &Term) -> Option<Linear> {
        let left = self.form(&term.args()[0])?;
        let right = self.form(&term.args()[1])?;
        if *term.op() == Op::Mul && left.terms.is_empty() {
            return Some(right.times(&left.constant));
        }
        let is_kept = |form: &Linear| {
            form.terms
                .iter()
                .all(|(leaf, _)| leaf.as_var().is_none_or(|var| self.keep.contains(&var)))
        };
        let left_kept = is_kept(&left);
        let right_kept = is_kept(&right);
        if left_kept && right_kept {
            return Some(Linear::of(
                &term.with_args(vec![left.to_term(), right.to_term()]),
            ));
        }
        // What is not linear becomes so once one operand is pinned to its value.
        let pins_left = *term.op() == Op::Mul && !right.terms.is_empty() && right_kept;
        let (pinned, other) = if pins_left {
            (left, right)
        } else {
            (right, left)
        };
        let constant = self.value(&term.args()[usize::from(!pins_left)])?;
        self.cube.facts.push((pinned.offset(-&constant), Is::Zero));
        if *term.op() == Op::Mul {
            return Some(other.times(&constant));
        }
        // A quotient and its remainder share one variable.
        let division = term.args()[0].clone().quotient(term.args()[1].clone());
        let quotient = match self.forms.get(&division) {
            Some(known) => known.clone(),
            None => {
                let (value, _) = crate::div_mod(&self.value(&term.args()[0])?, &constant)?;
                self.cube.values.push(value);
                Linear::of(&Term::var(self.cube.values.len() - 1, Sort::Int))
            }
        };
        self.forms.insert(division, quotient.clone());
        let remainder = other.plus(&quotient, &-&constant);
        self.cube.facts.push((remainder.negated(), Is::AtMostZero));
        self.cube.facts.push((
            remainder.clone().offset(1 - &constant * constant.signum()),
            Is::AtMostZero,
        ));
        Some(if *term.op() == Op::Div {
            quotient
        } else {
            remainder
        })
    }
}
