//! Replaces a predicate by its definitions, until only the heads of loops are left.

use graybox_logic::Rewriter;

use super::lift::Origin;
use super::restore::Undo;
use super::{Traced, Workbench};
use crate::tidy::size;
use crate::tuning::simplify::{MOST_ADDED_CLAUSES, MOST_INLINED_TERMS, MOST_PREMISES};
use crate::{Clause, Term};

/// The indices of the clauses that conclude a predicate, and of those that assume it.
#[derive(Clone, Default)]
struct Mentions {
    definitions: Vec<usize>,
    uses: Vec<usize>,
}

impl Workbench {
    /// Inlines predicates that share no clause, those that add the fewest clauses first. False if none qualifies.
    pub(super) fn inline(&mut self) -> bool {
        let mut mentions = vec![Mentions::default(); self.predicates.len()];
        for (index, Traced { clause, .. }) in self.clauses.iter().enumerate() {
            clause
                .head
                .iter()
                .for_each(|head| mentions[head.predicate].definitions.push(index));
            for atom in &clause.body {
                let uses = &mut mentions[atom.predicate].uses;
                uses.extend((uses.last() != Some(&index)).then_some(index));
            }
        }
        let growth = |predicate| Some((self.growth(predicate, &mentions[predicate])?, predicate));
        let mut candidates: Vec<_> = (0..mentions.len()).filter_map(growth).collect();
        candidates.sort_unstable();
        let Some(&(least, _)) = candidates.first() else {
            return false;
        };

        let mut old: Vec<_> = std::mem::take(&mut self.clauses)
            .into_iter()
            .map(Some)
            .collect();
        for (_, predicate) in candidates
            .into_iter()
            .filter(|&(growth, _)| growth <= least.max(0))
        {
            let Mentions { definitions, uses } = &mentions[predicate];
            if definitions
                .iter()
                .chain(uses)
                .all(|&index| old[index].is_some())
                && !self.budget.is_spent()
            {
                let [definitions, uses] = [definitions, uses].map(|indices| {
                    indices
                        .iter()
                        .filter_map(|&index| old[index].take())
                        .collect()
                });
                self.eliminate(predicate, definitions, uses);
            }
        }
        self.clauses.splice(0..0, old.into_iter().flatten());
        true
    }

    /// How many more clauses there would be without `predicate`; `None` if it should stay.
    fn growth(&self, predicate: usize, Mentions { definitions, uses }: &Mentions) -> Option<isize> {
        let clause = |&index: &usize| &self.clauses[index].clause;
        let occurrences = |clause: &Clause| {
            clause
                .body
                .iter()
                .filter(|atom| atom.predicate == predicate)
                .count()
        };
        // Its model is a projection of its definitions, which only linear arithmetic is sure to have.
        let is_plain =
            |clause: &Clause| occurrences(clause) == 0 && clause.terms().all(Term::is_linear);
        if !definitions.iter().map(clause).all(is_plain) {
            return None;
        }
        let longest = definitions
            .iter()
            .map(|index| clause(index).body.len())
            .max()?;
        let largest = definitions.iter().map(clause).map(size).max()?;
        let before = definitions.len() + uses.len();
        let mut after = 0usize;
        for user in uses.iter().map(clause) {
            let count = occurrences(user);
            if user.body.len() - count + count * longest
                > MOST_PREMISES.max(user.body.len()).max(longest)
                || size(user) + count * largest > MOST_INLINED_TERMS
            {
                return None;
            }
            after =
                after.checked_add(definitions.len().checked_pow(u32::try_from(count).ok()?)?)?;
        }
        (after <= before + MOST_ADDED_CLAUSES).then(|| after as isize - before as isize)
    }

    fn eliminate(&mut self, predicate: usize, definitions: Vec<Traced>, uses: Vec<Traced>) {
        let mut pending: Vec<_> = uses.iter().rev().cloned().collect();
        while let Some(user) = pending.pop() {
            let Some(position) = user
                .clause
                .body
                .iter()
                .position(|atom| atom.predicate == predicate)
            else {
                if let ([premise], Some(head)) = (&user.clause.body[..], &user.clause.head) {
                    self.keeps_runs[head.predicate] &= premise.predicate != head.predicate;
                }
                self.add(user);
                continue;
            };
            for definition in definitions.iter().rev() {
                let origin = Origin::Resolved {
                    outer: user.origin,
                    inner: definition.origin,
                    outer_vars: user.clause.vars.len(),
                    premises: position..position + definition.clause.body.len(),
                };
                pending
                    .push(self.trace(resolve(&user.clause, position, &definition.clause), origin));
            }
        }
        let [definitions, uses] =
            [definitions, uses].map(|list| list.into_iter().map(|traced| traced.clause).collect());
        let sorts = self.predicates[predicate].sorts.clone();
        self.undos.push(Undo::Inlined {
            predicate,
            sorts,
            definitions,
            uses,
        });
    }
}

/// `outer` with the body of `inner` for its premise at `position`. The variables of `inner` come second.
fn resolve(outer: &Clause, position: usize, inner: &Clause) -> Clause {
    let mut rewriter = Rewriter::default();
    let images = Term::vars(outer.vars.len(), &inner.vars);
    let inner = inner.map(|term| rewriter.substitute(term, &images));
    let results = inner.head.into_iter().flat_map(|head| head.args);
    let links = outer.body[position]
        .args
        .iter()
        .cloned()
        .zip(results)
        .map(|(arg, result)| arg.equals(result));
    Clause {
        vars: [&outer.vars[..], &inner.vars].concat(),
        body: [
            &outer.body[..position],
            &inner.body,
            &outer.body[position + 1..],
        ]
        .concat(),
        constraint: Term::and(
            [inner.constraint]
                .into_iter()
                .chain(links)
                .chain([outer.constraint.clone()]),
        ),
        head: outer.head.clone(),
    }
}
