//! Bottom-up rewriting of many terms that share parts, such as those of one clause.

use rustc_hash::FxHashMap;

use crate::Term;

/// Remembers what one rule has made of each subterm, so that none is rewritten twice.
#[derive(Clone, Default)]
pub struct Rewriter(FxHashMap<Term, Term>);

impl Rewriter {
    /// Replaces each subterm by `rule(subterm, the subterm over its rewritten operands)`. The rule must be the
    /// same in every call. It is not asked about terms without variables.
    pub fn apply(&mut self, term: &Term, mut rule: impl FnMut(&Term, Term) -> Term) -> Term {
        if term.args().is_empty() {
            return if term.is_ground() {
                term.clone()
            } else {
                rule(term, term.clone())
            };
        } else if let Some(known) = self.0.get(term) {
            return known.clone();
        }
        // The results for the finished operands of the terms on the path.
        let mut path = vec![(term, 0)];
        let mut operands = Vec::new();
        while let Some((term, next)) = path.pop() {
            if let Some(arg) = term.args().get(next) {
                path.push((term, next + 1));
                if arg.is_ground() {
                    operands.push(arg.clone());
                } else if arg.args().is_empty() {
                    operands.push(rule(arg, arg.clone()));
                } else if let Some(known) = self.0.get(arg) {
                    operands.push(known.clone());
                } else {
                    path.push((arg, 0));
                }
                continue;
            }
            let first = operands.len() - next;
            let rebuilt = if operands[first..] == *term.args() {
                term.clone()
            } else {
                term.with_args(operands.split_off(first))
            };
            operands.truncate(first);
            operands.push(rule(term, rebuilt));
            self.0.insert(term.clone(), operands[first].clone());
        }
        operands.swap_remove(0)
    }

    /// [`Term::substitute`], for a rewriter that is only ever given these `images`.
    pub fn substitute(&mut self, term: &Term, images: &[Term]) -> Term {
        self.apply(term, |old, new| {
            old.as_var()
                .and_then(|var| images.get(var).cloned())
                .unwrap_or(new)
        })
    }

    /// [`Term::normalised`], for a rewriter that does nothing else.
    pub fn normalise(&mut self, term: &Term) -> Term {
        self.apply(term, |_, new| new.with_normal_root())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sort;

    #[test]
    fn shared_parts_are_rewritten_once() {
        let [x, y] = [0, 1].map(|index| Term::var(index, Sort::Int));
        let tower =
            |base: &Term| (0..100).fold(base.clone(), |term, _| term.clone().quotient(term));
        let mut rewriter = Rewriter::default();
        let images = [y.clone()];
        assert_eq!(rewriter.substitute(&tower(&x), &images), tower(&y));
        assert_eq!(
            rewriter.substitute(&(tower(&x) + x), &images),
            tower(&y) + y
        );
    }
}
