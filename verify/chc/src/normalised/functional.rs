//! Clauses whose heads are terms over the premises' arguments, for the engines that work backward from the
//! queries. A formula about the head becomes one about the body by substitution, which keeps a query to the cone
//! of influence of that formula.

use graybox_core::{Budget, Int};

use super::Occurrence;
use crate::tidy::tidied;
use crate::{Clause, Sort, System, Term};

/// A clause. Its variables are those of each premise, then the rest.
pub(crate) struct Transfer {
    pub(crate) vars: Vec<Sort>,
    pub(crate) body: Vec<Occurrence>,
    pub(crate) guard: Term,
    /// The predicate that it concludes; [`Transfers::goal`] for a query.
    pub(crate) head: usize,
    pub(crate) results: Vec<Term>,
}

/// A system in which false is a predicate like the others, the last one.
pub(crate) struct Transfers {
    /// The sorts of each predicate's arguments.
    pub(crate) sorts: Vec<Vec<Sort>>,
    pub(crate) clauses: Vec<Transfer>,
    /// For each predicate, the clauses that conclude it, those with the fewest premises first.
    pub(crate) into: Vec<Vec<usize>>,
}

impl Transfer {
    fn of(clause: Clause, goal: usize) -> Self {
        let mut start = 0;
        let body = clause.body.iter().map(|premise| {
            start += premise.args.len();
            Occurrence {
                predicate: premise.predicate,
                vars: start - premise.args.len()..start,
            }
        });
        let (head, results) = clause
            .head
            .map_or((goal, Vec::new()), |head| (head.predicate, head.args));
        Self {
            body: body.collect(),
            vars: clause.vars,
            guard: clause.constraint,
            head,
            results,
        }
    }

    /// The head's arguments at these values of the variables. `None` after a division by zero.
    pub(crate) fn results_at(&self, values: &[Int]) -> Option<Vec<Int>> {
        self.results
            .iter()
            .map(|result| result.value(values))
            .collect()
    }

    /// That the variable `i` places after the clause's own is the head's argument `i`.
    pub(crate) fn link(&self, argument: usize) -> Term {
        let result = &self.results[argument];
        Term::var(self.vars.len() + argument, result.sort()).equals(result.clone())
    }
}

impl Transfers {
    pub(crate) fn of(system: &System, budget: &Budget) -> Self {
        let mut sorts: Vec<_> = system
            .predicates
            .iter()
            .map(|predicate| predicate.sorts.clone())
            .collect();
        sorts.push(Vec::new());
        let clauses: Vec<_> = system
            .clauses
            .iter()
            .map(|clause| Transfer::of(tidied(clause, budget), sorts.len() - 1))
            .collect();
        let mut into = vec![Vec::new(); sorts.len()];
        clauses
            .iter()
            .enumerate()
            .for_each(|(index, clause)| into[clause.head].push(index));
        into.iter_mut()
            .for_each(|indices| indices.sort_by_key(|&index| clauses[index].body.len()));
        Self {
            sorts,
            clauses,
            into,
        }
    }

    /// The predicate that stands for false.
    pub(crate) fn goal(&self) -> usize {
        self.sorts.len() - 1
    }
}
