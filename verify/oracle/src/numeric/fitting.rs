//! Terms that give a hole the values that are determined: those of the bank, and sums of one or two of them with
//! any constant, which a look-up finds at no cost in size of the bank.

use rustc_hash::FxHashMap;

use super::bank::Bank;
use super::table::Row;
use crate::definition::{Function, Term};

/// The rows that sums are looked up by. All rows decide.
const KEY_ROWS: usize = 8;
/// The divisors under a sum: those of the sums of powers.
const DIVISORS: [i64; 4] = [1, 2, 3, 6];
/// The most sums that are checked for one divisor, and that are returned.
const MAX_CHECKED: usize = 2000;
const MAX_SUMS: usize = 8;

/// Values at the key rows, less that at the first.
type Key = [i64; KEY_ROWS];

fn key(values: Key) -> Key {
    values.map(|value| value.wrapping_sub(values[0]))
}

/// Cheapest first. Without rows, that is the whole bank.
pub(super) fn terms(bank: &Bank, rows: &[Row]) -> Vec<Term> {
    let fits = |term: &Term| {
        rows.iter()
            .rev()
            .all(|(args, value)| term.at(args) == Some(*value))
    };
    let mut terms: Vec<_> = bank.terms().filter(|term| fits(term)).cloned().collect();
    if !rows.is_empty() {
        let mut sums = sums(bank, rows);
        sums.sort_by_key(Term::cost);
        terms.extend(sums.into_iter().filter(fits).take(MAX_SUMS));
        terms.sort_by_key(Term::cost);
    }
    terms
}

/// Sums that fit the key rows.
fn sums(bank: &Bank, rows: &[Row]) -> Vec<Term> {
    let chosen: [&Row; KEY_ROWS] =
        std::array::from_fn(|at| &rows[(rows.len() - 1) * at / (KEY_ROWS - 1)]);
    let mut parts = Vec::new();
    let mut by_key = FxHashMap::default();
    for term in bank.terms() {
        let values = chosen.map(|(args, _)| term.at(args).filter(|value| value.abs() < 1 << 40));
        if values.iter().all(Option::is_some) {
            let values = values.map(Option::unwrap_or_default);
            by_key.entry(key(values)).or_insert((term, values[0]));
            parts.push((term, values[0], key(values)));
        }
    }
    let mut sums = Vec::new();
    for divisor in DIVISORS
        .into_iter()
        .filter(|_| rows.iter().all(|(_, value)| value.abs() < 1 << 56))
    {
        let first = divisor * chosen[0].1;
        let wanted = key(chosen.map(|row| divisor * row.1));
        let limit = sums.len() + MAX_CHECKED;
        let mut add = |multiples: &[(i64, &Term)], constant: i64| {
            if sums.len() < limit {
                let sum = Term::sum(
                    multiples
                        .iter()
                        .map(|&(factor, term)| (factor, term.clone())),
                    constant,
                );
                sums.push(if divisor == 1 {
                    sum
                } else {
                    Term::binary(Function::Div, sum, Term::Constant(divisor))
                });
            }
        };
        for &(term, start, own) in &parts {
            let factor = (0..KEY_ROWS)
                .find(|&at| own[at] != 0)
                .map_or(0, |at| wanted[at] / own[at]);
            if factor.abs() < 1 << 20 && own.map(|value| factor * value) == wanted {
                add(&[(factor, term)], first - factor * start);
                continue;
            }
            for sign in [1, -1] {
                if let Some(&(other, other_start)) =
                    by_key.get(&std::array::from_fn(|at| wanted[at] - sign * own[at]))
                {
                    add(
                        &[(1, other), (sign, term)],
                        first - other_start - sign * start,
                    );
                }
            }
        }
    }
    sums
}
