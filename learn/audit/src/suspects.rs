//! Which cell of a broken row is probably the wrong one.

use std::collections::BTreeMap;

use crate::relation::Relation;

/// A cell that alone would account for all that is broken in its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Suspect {
    /// Its row.
    pub row: u32,
    /// Its column.
    pub column: usize,
}

/// A wrong cell breaks every sum or product that it takes part in. So a suspect is in each broken relation of its row, and
/// in no such relation that holds there. Each relation comes with its broken and its unchecked rows, ascending.
pub fn suspects(checked: &[(&Relation, &[u32], &[u32])]) -> Vec<Suspect> {
    let takes = |relation: &Relation, column: usize| {
        relation.column == column || relation.inputs().any(|input| input == column)
    };
    let mut broken = BTreeMap::<u32, Vec<&Relation>>::new();
    for &(relation, mistakes, _) in checked {
        for &row in mistakes {
            broken.entry(row).or_default().push(relation);
        }
    }
    let suspect = |(row, broken): (u32, Vec<&Relation>)| {
        let is_borne_out = |column: usize| {
            checked.iter().any(|(relation, mistakes, unchecked)| {
                takes(relation, column)
                    && mistakes.binary_search(&row).is_err()
                    && unchecked.binary_search(&row).is_err()
                    && relation.is_arithmetic()
            })
        };
        let first = broken[0];
        let mut columns = Vec::from_iter(first.inputs().chain([first.column]));
        columns.retain(|&column| broken.iter().all(|relation| takes(relation, column)));
        columns.retain(|&column| !is_borne_out(column));
        // A mistake in a formula flows on into the columns after it, which then seem to bear it out.
        let looks_back = first.sources.iter().any(|source| source.is_previous);
        match columns[..] {
            [column] if broken.len() > 1 || (column == first.column && !looks_back) => {
                Some(Suspect { row, column })
            }
            _ => None,
        }
    };
    broken.into_iter().filter_map(suspect).collect()
}
