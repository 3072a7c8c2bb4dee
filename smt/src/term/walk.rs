//! Traversals. Each visits a shared subterm once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Op, Term};

impl Term {
    /// All subterms, operands before the terms that use them, and so this one last.
    pub fn subterms(&self) -> Vec<&Term> {
        self.subterms_within(|_| true)
    }

    /// Likewise, but a term that `enters` rejects counts as a leaf.
    fn subterms_within(&self, enters: impl Fn(&Term) -> bool) -> Vec<&Term> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut path = vec![(self, 0)];
        while let Some((term, next)) = path.pop() {
            let Some(arg) = term.args().get(next).filter(|_| enters(term)) else {
                order.push(term);
                continue;
            };
            path.push((term, next + 1));
            if seen.insert(arg.address()) {
                path.push((arg, 0));
            }
        }
        order
    }

    /// Computes a value for each subterm from those of its operands, and returns the root's.
    pub fn fold<T: Clone>(&self, combine: impl FnMut(&Term, Vec<T>) -> T) -> T {
        self.fold_once(|_| true, combine)
    }

    /// Likewise, but a term that `enters` rejects is combined from no operands, and `combine` may see a
    /// shared subterm of a small term more than once.
    pub fn fold_within<T: Clone>(
        &self,
        enters: impl Fn(&Term) -> bool,
        mut combine: impl FnMut(&Term, Vec<T>) -> T,
    ) -> T {
        if self.is_small() { self.fold_tree(&enters, &mut combine) } else { self.fold_once(enters, combine) }
    }

    fn fold_tree<T>(
        &self,
        enters: &impl Fn(&Term) -> bool,
        combine: &mut impl FnMut(&Term, Vec<T>) -> T,
    ) -> T {
        let args = if enters(self) { self.args() } else { &[] };
        let values = args.iter().map(|arg| arg.fold_tree(enters, combine)).collect();
        combine(self, values)
    }

    fn fold_once<T: Clone>(
        &self,
        enters: impl Fn(&Term) -> bool,
        mut combine: impl FnMut(&Term, Vec<T>) -> T,
    ) -> T {
        if self.args().is_empty() {
            return combine(self, Vec::new());
        }
        let mut done = FxHashMap::<usize, T>::default();
        for term in self.subterms_within(&enters) {
            let args =
                term.args().iter().filter(|_| enters(term)).map(|arg| done[&arg.address()].clone()).collect();
            done.insert(term.address(), combine(term, args));
        }
        done[&self.address()].clone()
    }

    /// Replaces each variable for which `image` returns a term.
    pub fn replace(&self, mut image: impl FnMut(usize, &Term) -> Option<Term>) -> Term {
        self.fold_within(
            |_| true,
            |term, args| match term.op() {
                Op::Var(index) => image(*index, term).unwrap_or_else(|| term.clone()),
                _ => term.with_args(args),
            },
        )
    }

    /// Replaces variable `i` by `images[i]`, all at once. Variables beyond `images` stay.
    pub fn substitute(&self, images: &[Term]) -> Term {
        self.replace(|index, _| images.get(index).cloned())
    }

    /// Adds `offset` to the index of every variable.
    pub fn shifted(&self, offset: usize) -> Term {
        self.replace(|index, var| Some(Term::var(index + offset, var.sort())))
    }

    /// The indices of its variables, ascending.
    pub fn variables(&self) -> Vec<usize> {
        let mut indices = Vec::new();
        self.fold_within(|_| true, |term, _: Vec<()>| indices.extend(term.as_var()));
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// The distinct parts of a conjunction, looking through nested `and` and `not or`. None for `true`.
    pub fn conjuncts(&self) -> Vec<Term> {
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![self.clone()];
        while let Some(term) = pending.pop() {
            if !seen.insert(term.clone()) {
                continue;
            }
            match (term.op(), term.args()) {
                (Op::Bool(true), _) => {}
                (Op::And, args) => pending.extend(args.iter().rev().cloned()),
                (Op::Not, [inner]) if *inner.op() == Op::Or => {
                    pending.extend(inner.args().iter().rev().map(|arg| !arg.clone()));
                }
                _ => parts.push(term),
            }
        }
        parts
    }

    /// The distinct parts of a disjunction, likewise. None for `false`.
    pub fn disjuncts(&self) -> Vec<Term> {
        (!self.clone()).conjuncts().into_iter().map(|part| !part).collect()
    }

    /// Whether it has no product of two variable terms and no division by a variable term or by zero.
    pub fn is_linear(&self) -> bool {
        self.subterms().into_iter().all(|term| match term.op() {
            Op::Mul => term.args()[0].as_int().is_some(),
            Op::Div | Op::Mod => term.args()[1].as_int().is_some_and(|divisor| !divisor.is_zero()),
            _ => true,
        })
    }
}
