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
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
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
        if self.is_small() {
            self.fold_tree(&enters, &mut combine)
        } else {
            self.fold_once(enters, combine)
        }
    }

    fn fold_tree<T>(
        &self,
        enters: &impl Fn(&Term) -> bool,
        combine: &mut impl FnMut(&Term, Vec<T>) -> T,
    ) -> T {
        let args = if enters(self) { self.args() } else { &[] };
        let values = args
            .iter()
            .map(|arg| arg.fold_tree(enters, combine))
            .collect();
        combine(self, values)
    }

    fn fold_once<T: Clone>(
        &self,
        enters: impl Fn(&Term) -> bool,
        mut combine: impl FnMut(&Term, Vec<T>) -> T,
    ) -> T {
        let mut done = FxHashMap::<usize, T>::default();
        // The values of the finished operands of the terms on the path.
        let mut path = vec![(self, 0)];
        let mut operands = Vec::new();
        while let Some((term, next)) = path.pop() {
            if let Some(arg) = term.args().get(next).filter(|_| next > 0 || enters(term)) {
                path.push((term, next + 1));
                match done.get(&arg.address()) {
                    Some(value) => operands.push(value.clone()),
                    None => path.push((arg, 0)),
                }
                continue;
            }
            let value = combine(term, operands.drain(operands.len() - next..).collect());
            if path.is_empty() {
                return value;
            }
            done.insert(term.address(), value.clone());
            operands.push(value);
        }
        unreachable!("the root is combined last")
    }

    /// Replaces each variable for which `image` returns a term.
    pub fn replace(&self, mut image: impl FnMut(usize, &Term) -> Option<Term>) -> Term {
        self.replace_within(u64::MAX, &mut image)
    }

    /// Likewise, but subterms with no variable under `mask` stay as they are.
    fn replace_within(
        &self,
        mask: u64,
        image: &mut impl FnMut(usize, &Term) -> Option<Term>,
    ) -> Term {
        let enters = |term: &Term| term.0.variable_mask & mask != 0;
        match (self.op(), self.args()) {
            _ if !enters(self) => self.clone(),
            (Op::Var(index), _) => image(*index, self).unwrap_or_else(|| self.clone()),
            // Most nodes have one or two operands, which need no allocation.
            (_, [a]) if self.is_small() => self.over(&[a.replace_within(mask, image)]),
            (_, [a, b]) if self.is_small() => {
                self.over(&[a, b].map(|arg| arg.replace_within(mask, image)))
            }
            _ => self.fold_within(enters, |term, args| match term.op() {
                Op::Var(_) => term.replace_within(mask, image),
                _ => term.over(&args),
            }),
        }
    }

    /// Replaces the one variable `index` by `image`.
    pub fn replace_one(&self, index: usize, image: &Term) -> Term {
        self.replace_within(1 << (index % 64), &mut |at, _| {
            (at == index).then(|| image.clone())
        })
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
        self.fold_within(
            |term| !term.is_ground(),
            |term, _: Vec<()>| indices.extend(term.as_var()),
        );
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// The distinct parts of a conjunction, looking through nested `and` and `not or`. None for `true`.
    pub fn conjuncts(&self) -> Vec<Term> {
        let mut parts = Vec::new();
        let mut seen = FxHashSet::default();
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
        (!self.clone())
            .conjuncts()
            .into_iter()
            .map(|part| !part)
            .collect()
    }
}
