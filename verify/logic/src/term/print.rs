//! SMT-LIB text, in a length linear in the size of the graph.

use std::fmt::{self, Write};

use graybox_core::Int;
use rustc_hash::FxHashMap;

use super::{Op, Term};
use crate::{Sort, numeral};

/// A shared subterm of at most this many nodes is written out at each use, which reads better than `let`.
const REPEATED_NODES: usize = 24;

impl Term {
    /// Appends its SMT-LIB text, with `name` writing each variable. Shared subterms are bound to `?1`, `?2`
    /// and so on, which `name` must not use.
    pub fn write_smt(&self, out: &mut String, name: &dyn Fn(&mut String, usize, Sort)) {
        let order = self.subterms();
        let mut uses = FxHashMap::<usize, usize>::default();
        for arg in order.iter().flat_map(|term| term.args()) {
            *uses.entry(arg.address()).or_default() += 1;
        }
        let mut sizes = FxHashMap::<usize, usize>::default();
        let mut bound = FxHashMap::default();
        for term in order {
            let mut size = 1 + term
                .args()
                .iter()
                .map(|arg| sizes[&arg.address()])
                .sum::<usize>();
            if size > REPEATED_NODES && uses.get(&term.address()).is_some_and(|&uses| uses > 1) {
                let _ = write!(out, "(let ((?{} ", bound.len() + 1);
                term.write_tree(out, name, &bound);
                out.push_str(")) ");
                bound.insert(term.address(), bound.len() + 1);
                size = 1;
            }
            sizes.insert(term.address(), size);
        }
        self.write_tree(out, name, &bound);
        out.extend(bound.iter().map(|_| ')'));
    }

    /// Its SMT-LIB text, with `names[i]` for variable `i`. The names are already quoted where need be.
    pub fn to_smt(&self, names: &[String]) -> String {
        let mut out = String::new();
        self.write_smt(&mut out, &|out, index, _| out.push_str(&names[index]));
        out
    }

    fn write_tree(
        &self,
        out: &mut String,
        name: &dyn Fn(&mut String, usize, Sort),
        bound: &FxHashMap<usize, usize>,
    ) {
        // `None` closes a parenthesis.
        let mut pending = vec![Some(self)];
        while let Some(next) = pending.pop() {
            let Some(term) = next else {
                out.push(')');
                continue;
            };
            if term.address() != self.address() {
                out.push(' ');
            }
            if let Some(number) = bound.get(&term.address()) {
                out.push_str(&format!("?{number}"));
                continue;
            }
            if let Some(bits) = term.as_bits() {
                out.push_str(&bits.to_string());
                continue;
            }
            match term.op() {
                Op::Var(index) => name(out, *index, term.sort()),
                Op::Int(value) => out.push_str(&numeral(value)),
                Op::Bool(value) => out.push_str(&value.to_string()),
                _ => {
                    let (symbol, args) = term.spelling();
                    out.push('(');
                    match term.op() {
                        Op::ConstArray => out.push_str(&format!("(as {symbol} {})", term.sort())),
                        Op::Bits(op) => {
                            let width = |term: &Term| term.sort().width().unwrap_or(0);
                            out.push_str(&op.name(width(term), width(&args[0])));
                        }
                        _ => out.push_str(symbol),
                    }
                    pending.push(None);
                    pending.extend(args.iter().rev().map(Some));
                }
            }
        }
    }

    /// The symbol and operands of an application, as a person would write it.
    fn spelling(&self) -> (&'static str, &[Term]) {
        let symbol = match (self.op(), self.args()) {
            (Op::Not, [inner]) if *inner.op() == Op::Le => return (">", inner.args()),
            (Op::Mul, [factor, _]) if factor.as_int() == Some(&Int::NEG_ONE) => {
                return ("-", &self.args()[1..]);
            }
            (Op::Not, _) => "not",
            (Op::And, _) => "and",
            (Op::Or, _) => "or",
            (Op::Ite, _) => "ite",
            (Op::Eq, _) => "=",
            (Op::Le, _) => "<=",
            (Op::Add, _) => "+",
            (Op::Mul, _) => "*",
            (Op::Div, _) => "div",
            (Op::Mod, _) => "mod",
            (Op::Select, _) => "select",
            (Op::Store, _) => "store",
            (Op::ConstArray, _) => "const",
            (Op::Var(_) | Op::Int(_) | Op::Bool(_) | Op::Bits(_), _) => "",
        };
        (symbol, self.args())
    }
}

/// SMT-LIB, with `x0`, `x1` and so on for the variables.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        self.write_smt(&mut out, &|out, index, _| {
            out.push_str(&format!("x{index}"))
        });
        f.write_str(&out)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
