//! Groups the array arguments of all predicates into regions: those between which contents can flow.

use rustc_hash::FxHashSet;

use super::accesses::{Accesses, is_array, roots};
use crate::{Op, System, Term};

/// Disjoint sets of indices.
pub(super) struct Partition(Vec<usize>);

impl Partition {
    pub(super) fn new(size: usize) -> Self {
        Self((0..size).collect())
    }

    pub(super) fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub(super) fn join(&mut self, members: impl IntoIterator<Item = usize>) {
        let leaders: Vec<_> = members
            .into_iter()
            .map(|member| self.find(member))
            .collect();
        leaders
            .iter()
            .for_each(|&leader| self.0[leader] = leaders[0]);
    }
}

/// A region is typically one state variable or one part of the heap, wherever it is passed.
pub(super) struct Regions {
    /// For each argument of each predicate. `None` for a scalar, and for an array that is only passed on.
    pub(super) of: Vec<Vec<Option<usize>>>,
    /// The regions whose integers or Booleans are read or written. The others are only compared.
    pub(super) accessed: FxHashSet<usize>,
}

impl Regions {
    pub(super) fn of(system: &System) -> Self {
        // The members are the arguments of all predicates, and then the variables of all clauses.
        let mut size = 0;
        let mut place = |count: usize| {
            size += count;
            size - count
        };
        let arguments: Vec<_> = system
            .predicates
            .iter()
            .map(|predicate| place(predicate.sorts.len()))
            .collect();
        let variables: Vec<_> = system
            .clauses
            .iter()
            .map(|clause| place(clause.vars.len()))
            .collect();
        let mut partition = Partition::new(size);
        let mut used = Vec::new();
        let mut accessed = Vec::new();
        for (clause, first) in system.clauses.iter().zip(variables) {
            let members = |array: &Term| roots(array).into_iter().map(|var| first + var);
            let mut accesses = Accesses::default();
            clause.terms().for_each(|term| accesses.note(term));
            accesses
                .equations
                .iter()
                .for_each(|equation| partition.join(equation.args().iter().flat_map(members)));
            for part in clause
                .terms()
                .filter(|term| term.has_arrays())
                .flat_map(Term::subterms)
            {
                used.extend(
                    part.args()
                        .iter()
                        .filter(|arg| is_array(arg))
                        .filter_map(|arg| Some(first + arg.as_var()?)),
                );
                if *part.op() == Op::Select && !is_array(part) {
                    accessed.extend(members(&part.args()[0]));
                }
            }
            for atom in clause.applications() {
                for (at, arg) in atom
                    .args
                    .iter()
                    .enumerate()
                    .filter(|(_, arg)| is_array(arg))
                {
                    let argument = arguments[atom.predicate] + at;
                    partition.join(members(arg).chain([argument]));
                    used.extend(arg.as_var().is_none().then_some(argument));
                    let is_accessed = !accesses.paths_of(std::slice::from_ref(arg)).is_empty();
                    accessed.extend(is_accessed.then_some(argument));
                }
            }
        }
        let [used, accessed] = [used, accessed].map(|members| {
            members
                .into_iter()
                .map(|member| partition.find(member))
                .collect::<FxHashSet<_>>()
        });
        let mut region =
            |member| Some(partition.find(member)).filter(|region| used.contains(region));
        let of = system.predicates.iter().zip(arguments);
        let of = of.map(|(predicate, first)| {
            (first..first + predicate.sorts.len())
                .map(&mut region)
                .collect()
        });
        Self {
            of: of.collect(),
            accessed,
        }
    }

    /// Each region once, ascending.
    pub(super) fn all(&self) -> Vec<usize> {
        let mut all: Vec<_> = self.of.iter().flatten().flatten().copied().collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}
