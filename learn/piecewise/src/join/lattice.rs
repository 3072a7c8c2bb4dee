//! Continuous functions, such as a median, as a `max` of `min`s of their pieces (Ovchinnikov, 2002).
//!
//! In a row, the `min` of the pieces that are not too low is the outcome. That term may enter the `max` if it is too
//! high in no row, that is, if it has one of each row's pieces that are not too high. Fewer pieces make a term that
//! serves more rows, so each is cut down as far as that allows. The same holds with `min` and `max` exchanged.

use std::cmp::Reverse;

use super::demand::{Demand, Extreme, PieceSet};
use crate::function::Function;
use crate::piece::Piece;
use crate::tuning::{MOST_LATTICE_TERMS, ROWS_PER_LATTICE_TERM};

/// The shorter of the two forms, if the rows allow one that does not merely list them.
pub(super) fn fit(demands: &[Demand], needed: PieceSet, pieces: &[Piece]) -> Option<Function> {
    let form = |outer: Extreme| Some(factored(&terms(demands, needed, outer)?, outer, pieces));
    let forms = [Extreme::Max, Extreme::Min].into_iter().filter_map(form);
    forms.min_by_key(Function::size)
}

/// The operands of the `outer` extreme. Each is the opposite extreme of a set of pieces.
fn terms(demands: &[Demand], needed: PieceSet, outer: Extreme) -> Option<Vec<PieceSet>> {
    let distinct = |extreme: Extreme| {
        let sets = demands.iter().map(|it| it.within(extreme).and(needed));
        let mut sets: Vec<PieceSet> = sets.collect();
        sets.sort_unstable_by_key(|set| (set.len(), *set));
        sets.dedup();
        sets
    };
    let limits = distinct(outer);
    let is_safe = |term: PieceSet| limits.iter().all(|limit| limit.meets(term));
    let most = (demands.len() / ROWS_PER_LATTICE_TERM).min(MOST_LATTICE_TERMS);
    // A term gives the outcome in the rows whose sets include it.
    let all = distinct(outer.opposite());
    let mut open = all.clone();
    let mut terms = Vec::new();
    while let Some(&(mut term)) = open.first() {
        if !is_safe(term) || terms.len() == most {
            return None;
        }
        let served = |term: PieceSet| open.iter().filter(|set| term.is_within(**set)).count();
        while let Some(smaller) = (term.iter())
            .map(|piece| term.without(PieceSet::of(piece)))
            .filter(|&smaller| is_safe(smaller))
            .max_by_key(|&smaller| served(smaller))
        {
            term = smaller;
        }
        open.retain(|set| !term.is_within(*set));
        terms.push(term);
    }
    // Later terms may have taken over all rows of an earlier one.
    for at in (0..terms.len()).rev() {
        let term = terms.remove(at);
        let is_served = |set: &PieceSet| terms.iter().any(|other| other.is_within(*set));
        if !all.iter().all(is_served) {
            terms.insert(at, term);
        }
    }
    Some(terms)
}

/// The `outer` extreme of the terms, with the commonest piece taken out of those that have it, and so on:
/// `max(min(a, b), min(a, c))` is `min(a, max(b, c))`.
fn factored(terms: &[PieceSet], outer: Extreme, pieces: &[Piece]) -> Function {
    let mut left = terms.to_vec();
    let mut operands = Vec::new();
    while let Some(commonest) = commonest(&left) {
        let common = PieceSet::of(commonest);
        let having = left.extract_if(.., |term| term.meets(common));
        let rests: Vec<PieceSet> = having.map(|term| term.without(common)).collect();
        let mut parts = vec![pieces[commonest].function.clone()];
        // A term that is the piece alone absorbs the others.
        if rests.iter().all(|rest| !rest.is_empty()) {
            parts.push(factored(&rests, outer, pieces));
        }
        operands.push(outer.opposite().of(parts));
    }
    outer.of(operands)
}

fn commonest(terms: &[PieceSet]) -> Option<usize> {
    let all = terms.iter().copied().reduce(PieceSet::or)?;
    let count = |piece: usize| terms.iter().filter(|term| term.contains(piece)).count();
    all.iter().min_by_key(|&piece| Reverse(count(piece)))
}
