//! Elimination of local variables, each by a term that is as good as any value it could take.

use graybox_core::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Tidier, subterms};
use crate::{Op, Sort, Term};
use graybox_logic::{Linear, Rewriter};

/// Each wanted variable that `form = 0` determines, with its value.
fn solutions(
    form: &Linear,
    is_wanted: impl Fn(usize) -> bool,
) -> impl Iterator<Item = (usize, Term)> {
    form.terms
        .iter()
        .rev()
        .filter_map(move |(leaf, coefficient)| {
            let var = leaf
                .as_var()
                .filter(|&var| is_wanted(var) && (coefficient * coefficient).is_one())?;
            Some((var, Linear::of(leaf).plus(form, &-coefficient).to_term()))
        })
}

impl Tidier {
    /// The local variables that `fact` defines, with their values.
    pub(super) fn definitions_in(&self, fact: &Term) -> Vec<(usize, Term)> {
        let (positive, atom) = if *fact.op() == Op::Not {
            (false, &fact.args()[0])
        } else {
            (true, fact)
        };
        let mut found: Vec<_> = match (atom.op(), atom.args()) {
            (&Op::Var(var), _) => vec![(var, Term::bool(positive))],
            (Op::Eq, [left, right]) if left.sort() == Sort::Bool => {
                let reading = |(side, other): (&Term, &Term)| {
                    let (same, var) = if *side.op() == Op::Not {
                        (!positive, &side.args()[0])
                    } else {
                        (positive, side)
                    };
                    Some((
                        var.as_var()?,
                        if same { other.clone() } else { !other.clone() },
                    ))
                };
                [(left, right), (right, left)]
                    .into_iter()
                    .filter_map(reading)
                    .collect()
            }
            (Op::Eq, _) if positive => Linear::of_comparison(atom)
                .iter()
                .flat_map(|form| solutions(form, |var| !self.is_input[var]))
                .collect(),
            _ => Vec::new(),
        };
        found.retain(|(var, value)| {
            let is_circular = value.may_mention(*var) && value.variables().contains(var);
            !self.is_input[*var] && !is_circular
        });
        found
    }

    /// Substitutes as many definitions as do not mention one another.
    pub(super) fn eliminate_defined(&mut self) -> bool {
        let mut images = FxHashMap::default();
        let mut rest = Vec::new();
        let mut is_defined = vec![false; self.is_input.len()];
        let mut is_mentioned = vec![false; self.is_input.len()];
        for fact in self.clause.constraint.conjuncts() {
            let is_free = |(var, value): &(usize, Term)| {
                !is_mentioned[*var]
                    && !is_defined[*var]
                    && value.variables().iter().all(|&var| !is_defined[var])
            };
            match self.definitions_in(&fact).into_iter().find(is_free) {
                Some((var, value)) => {
                    value
                        .variables()
                        .into_iter()
                        .for_each(|var| is_mentioned[var] = true);
                    is_defined[var] = true;
                    images.insert(Term::var(var, value.sort()), value.clone());
                    self.rewriting.definitions.push((var, value));
                }
                None => rest.push(fact),
            }
        }
        self.clause.constraint = Term::and(rest);
        self.replace(&images)
    }

    /// A comparison with a local variable of its own can be made true or false at will, so it becomes a Bool.
    /// That is how front ends write choices and, as `k = 0`, truth values.
    pub(super) fn eliminate_lonely(&mut self) -> bool {
        let is_local_number = |term: &Term| {
            term.sort() == Sort::Int && term.as_var().is_some_and(|var| !self.is_input[var])
        };
        if !subterms(self.clause.terms()).any(is_local_number) {
            return false;
        }
        // For each variable, the one comparison that mentions it; `None` if it occurs elsewhere too.
        let mut homes = FxHashMap::<usize, Option<Term>>::default();
        let mut atoms = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<_> = self.clause.terms().cloned().collect();
        while let Some(term) = pending.pop() {
            if !seen.insert(term.clone()) {
                continue;
            }
            let Some(form) = Linear::of_comparison(&term) else {
                homes.extend(term.as_var().map(|var| (var, None)));
                pending.extend_from_slice(term.args());
                continue;
            };
            for (leaf, _) in &form.terms {
                match leaf.as_var() {
                    Some(var) => {
                        homes
                            .entry(var)
                            .and_modify(|home| *home = None)
                            .or_insert(Some(term.clone()));
                    }
                    None => pending.push(leaf.clone()),
                }
            }
            atoms.push((term, form));
        }
        let mut images = FxHashMap::default();
        // Outer comparisons come first, so that on the way back those within them get their values first.
        atoms.sort_by_key(|(atom, _)| std::cmp::Reverse(atom.depth()));
        for (atom, form) in atoms {
            let is_own = |var: usize| !self.is_input[var] && homes[&var].is_some();
            let Some((var, at_zero)) = solutions(&form, is_own).next() else {
                continue;
            };
            let choice = Term::var(self.fresh(Sort::Bool), Sort::Bool);
            let step: Int = form.coefficient(&Term::var(var, Sort::Int));
            let value = at_zero + Term::ite(choice.clone(), Term::int(0), Term::int(step));
            self.rewriting.definitions.push((var, value));
            images.insert(atom, choice);
        }
        self.replace(&images)
    }

    /// Replaces subterms throughout the clause. False if there are none to replace.
    fn replace(&mut self, images: &FxHashMap<Term, Term>) -> bool {
        if !images.is_empty() {
            let mut rewriter = Rewriter::default();
            self.clause = self.clause.map(|term| {
                rewriter.apply(term, |old, new| images.get(old).cloned().unwrap_or(new))
            });
        }
        !images.is_empty()
    }
}
