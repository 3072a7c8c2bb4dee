//! One sum in place of many cases. Three surcharges make eight pieces but only three terms, and each bracket of a
//! tax is one kink.

use std::collections::BTreeSet;

use graybox_core::Formula;

use crate::data::Data;
use crate::function::Function;
use crate::piece::{self, Piece};
use crate::regression::{Aim, select};
use crate::terms::{self, switched};
use crate::tidy::factored;
use crate::tuning::{ADDITIVE_ROWS, ADDITIVE_TERMS, KINKED_PIECES, SPARE_ROWS};

/// A sum of the pieces' terms, of kinks where two pieces meet, and of terms that the conditions of `joined` switch on.
pub(crate) fn refit(
    data: &Data<'_>,
    pieces: &[Piece],
    joined: Option<&Function>,
) -> Option<Function> {
    if pieces.len() < 2 {
        return None;
    }
    let mut rows = data.all();
    match joined {
        Some(joined) => {
            let errors = data.errors(joined, &rows);
            rows.retain(|&row| errors[row] == 0.0);
        }
        None => rows.retain(|&row| pieces.iter().any(|piece| piece.covers(row))),
    }
    let stride = rows.len().div_ceil(ADDITIVE_ROWS).max(1);
    let rows: Vec<usize> = rows.into_iter().step_by(stride).collect();
    // A longer sum would not be the shorter function.
    let mentions = joined.map_or(usize::MAX, |joined| joined.args().len());
    let most = rows.len().saturating_sub(1 + SPARE_ROWS) / 2;
    let most = most.min(ADDITIVE_TERMS).min(mentions.saturating_mul(2));
    let model = select(
        data,
        &rows,
        &dictionary(data, pieces, joined),
        most,
        Aim::Exact,
    );
    piece::exact(data, &model, &rows)
}

fn dictionary(data: &Data<'_>, pieces: &[Piece], joined: Option<&Function>) -> Vec<Function> {
    let own = pieces.iter().flat_map(|piece| terms::of(&piece.function));
    let own: BTreeSet<Function> = own.collect();
    let mut dictionary = terms::linear(data);
    dictionary.extend(own.iter().cloned());
    for (at, piece) in pieces.iter().enumerate().take(KINKED_PIECES) {
        for other in &pieces[..at] {
            let (_, gap) = factored(&piece.function.plus(-1, &other.function));
            dictionary.push(Function::Max(vec![Function::constant(0.into()), gap]));
        }
    }
    for condition in joined.iter().flat_map(|joined| joined.conditions()) {
        let tests = condition.qualifiers().into_iter().cloned();
        let tests = tests.map(Formula::from).chain([condition.clone()]);
        for test in tests.flat_map(|test| [test.negated(), test]) {
            for term in [Function::constant(1.into())].iter().chain(&own) {
                dictionary.push(switched(test.clone(), term.clone()));
            }
        }
    }
    let mut seen = BTreeSet::new();
    dictionary.retain(|term| seen.insert(term.clone()));
    dictionary
}
