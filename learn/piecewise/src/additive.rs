//! One sum in place of many cases. Three surcharges make eight pieces but only three terms, and each bracket of a
//! tax is one kink.

use graybox_core::{Formula, Function};

use crate::data::Data;
use crate::piece::{self, Piece};
use crate::regression::{Aim, select};
use crate::terms::{Dictionary, switched};
use crate::tidy::factored;
use crate::tuning::{ADDITIVE_ROWS, ADDITIVE_TERMS, KINKED_PIECES, SPARE_ROWS};

/// A sum of the pieces' terms, of kinks where two pieces meet, and of terms that the conditions of `joined` switch on.
pub(crate) fn refit(
    data: &Data<'_>,
    pieces: &[Piece],
    joined: Option<&Function>,
    integral: bool,
) -> Option<Function> {
    if pieces.len() < 2 {
        return None;
    }
    let mut dictionary = Dictionary::new(data).straight;
    let mut add = |term: Function| {
        if !dictionary.contains(&term) {
            dictionary.push(term);
        }
    };
    let mut own: Vec<Function> = pieces
        .iter()
        .flat_map(|piece| piece.function.clone().summands().0)
        .map(|(_, term)| term)
        .collect();
    own.sort();
    own.dedup();
    own.iter().cloned().for_each(&mut add);
    for (at, a) in pieces.iter().enumerate().take(KINKED_PIECES) {
        for (_, kink) in pieces[..at]
            .iter()
            .map(|b| factored(&a.function.plus(-1, &b.function)))
        {
            add(Function::Max(vec![Function::constant(0.into()), kink]));
        }
    }
    for condition in joined.iter().flat_map(|joined| joined.conditions()) {
        let tests = condition
            .qualifiers()
            .into_iter()
            .cloned()
            .map(Formula::from);
        for test in tests
            .chain([condition.clone()])
            .flat_map(|test| [test.negated(), test])
        {
            for term in [Function::constant(1.into())].iter().chain(&own) {
                add(switched(test.clone(), term.clone()));
            }
        }
    }

    let mut rows = data.all();
    let errors = joined.map(|joined| data.errors(joined, &rows));
    rows.retain(|&row| {
        pieces.iter().any(|piece| piece.covers(row))
            && errors.as_ref().is_none_or(|e| e[row] == 0.0)
    });
    let rows: Vec<usize> = rows
        .iter()
        .copied()
        .step_by(rows.len().div_ceil(ADDITIVE_ROWS).max(1))
        .collect();
    let most = (rows.len().saturating_sub(1 + SPARE_ROWS) / 2).min(ADDITIVE_TERMS);
    let function = piece::exact(
        data,
        &select(data, &rows, &dictionary, most, Aim::Exact),
        &rows,
    )?;
    (!integral || piece::is_integral(&function)).then_some(function)
}
