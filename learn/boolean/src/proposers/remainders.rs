//! Remainders: those of a column, a sum or a difference that tell most about the labels, and congruences of
//! weighted sums that hold on a class.

use std::sync::Arc;

use graybox_boolsynth::{Bits, all_of, entropy};
use graybox_core::{Sort, Term, vectorised};
use graybox_extract::MODULI;

use super::proposal::Proposal;
use crate::order::{by_score, scattered};
use crate::problem::{Space, Tally, Target};
use crate::qualifiers::{Direction, Pool, Tabulated, congruences, residue};
use crate::tuning;
use crate::turn::{Start, Turn};
use crate::{Effort, Source, Use};

/// The largest modulus that options allow. With as many cuts, each value of a remainder gets an equation.
const MAX_MODULUS: usize = 64;
/// A part of a class has this many rows more than there are columns, so that a chance congruence is unlikely.
const SPARE_ROWS: usize = 14;
/// With fewer rows, quadrants are too small to show anything.
const QUADRANT_ROWS: usize = 256;
/// About the range of evenly spread values, in standard deviations.
const RANGE_IN_SPREADS: f64 = 3.5;

pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let pools = turn
        .targets()
        .enumerate()
        .map(|(predicate, target)| pool(turn, predicate, target));
    Proposal::lasting(pools.collect(), turn)
}

fn pool(turn: &Turn, predicate: usize, mut target: Target) -> Pool {
    let space = &turn.problem.spaces[predicate];
    let options = turn.options;
    let is_first = turn.start == Start::OneTest;
    let scan = if is_first {
        tuning::FIRST_SCAN
    } else {
        tuning::LATER_SCAN
    };
    let mut terms = telling_residues(space, &target, turn, scan);
    let is_too_small =
        !is_first && space.rows() <= tuning::FEW_ROWS && options.effort == Effort::Full;
    if options.residues == Use::Always || is_too_small {
        terms.extend(all_residues(space, 2));
    }
    let mut pool = Pool::default();
    for class in [&target.labels.positive, &target.labels.negative] {
        let rows: Vec<u32> = scattered(&class.list()).collect();
        let part_count = if is_first { 0 } else { tuning::CLASS_PARTS };
        let parts = rows
            .chunks_exact(space.integers().len() + SPARE_ROWS)
            .take(part_count);
        let holds_on_most = |test: &&Arc<Tabulated>| 2 * test.truth.count_in(class) > class.count();
        for part in [&rows[..]].into_iter().chain(parts) {
            if turn.budget.is_spent() {
                break;
            }
            pool.extend(
                congruences(space, part, &MODULI, options)
                    .iter()
                    .filter(holds_on_most),
            );
        }
    }
    // A remainder that decides few rows shows only once the leader's main case is set aside.
    if !is_first
        && target.literals() == 0
        && let Some(leader) = turn.record.leader()
    {
        let cases = leader.covers[predicate]
            .cubes
            .iter()
            .map(|cube| all_of(cube, space.rows()));
        if let Some(main) = cases.max_by_key(Bits::count) {
            target.labels = target.labels.within(&!&main);
            terms.extend(telling_residues(space, &target, turn, scan));
        }
    }
    for term in &terms {
        let direction = Direction::of(&space.feature(term), Source::Remainder);
        pool.add_cuts(space, &direction, MAX_MODULUS);
    }
    pool
}

/// `(x mod m)` for every integer column and each `m` up to `max_modulus`.
pub(crate) fn all_residues(space: &Space, max_modulus: u32) -> Vec<Term> {
    let of = |arg: usize| (2..=max_modulus).map(move |modulus| residue([(arg, 1)], modulus.into()));
    space.args(&[Sort::Int]).into_iter().flat_map(of).collect()
}

/// The few residues that tell most about the target, best first.
fn telling_residues(
    space: &Space,
    target: &Target,
    turn: &Turn,
    scan: tuning::RemainderScan,
) -> Vec<Term> {
    let columns = space.integers();
    let all = Vec::from_iter(0..space.rows());
    // Clauses are judged on all rows, in their order.
    let rows: Vec<usize> = if target.literals() > 0 {
        all
    } else {
        scattered(&all).take(scan.rows).collect()
    };
    let values: Vec<Vec<f64>> = columns
        .iter()
        .map(|(_, column)| rows.iter().map(|&row| column.values[row]).collect())
        .collect();
    // Within the quadrants of two columns, a residue shows even if its effect changes sign across a boundary.
    let cell = |&row: &usize| {
        let above = |at: usize| {
            columns
                .get(at)
                .is_some_and(|(_, c)| rows.len() >= QUADRANT_ROWS && c.values[row] > c.mean)
        };
        let label = u8::from(target.labels.positive.get(row))
            + 2 * u8::from(target.labels.negative.get(row));
        8 * u8::from(above(0)) + 4 * u8::from(above(1)) + label
    };
    let cells: Vec<u8> = rows.iter().map(cell).collect();
    let mut ranked = Vec::new();
    for modulus in 2..=turn.options.max_modulus() as u8 {
        // The origin only renames the classes, which changes nothing here.
        let remainders: Vec<Vec<u8>> = values
            .iter()
            .map(|values| remainders(values, modulus))
            .collect();
        let mut forms: Vec<Vec<(usize, i64)>> =
            (0..columns.len()).map(|at| vec![(at, 1)]).collect();
        for second in 0..columns.len().min(scan.paired_columns) {
            let signs = if modulus == 2 { &[1][..] } else { &[1, -1] };
            forms.extend((0..second).flat_map(|first| {
                signs
                    .iter()
                    .map(move |&sign| vec![(first, 1), (second, sign)])
            }));
        }
        for form in forms.into_iter().take_while(|_| !turn.budget.is_spent()) {
            // With less than two periods in the data, a residue is just another name for its column.
            let range: f64 = form
                .iter()
                .map(|&(at, _)| RANGE_IN_SPREADS * columns[at].1.spread)
                .sum();
            if range < 2.0 * f64::from(modulus) {
                continue;
            }
            let mut classes = remainders[form[0].0].clone();
            if let [_, (at, sign)] = form[..] {
                for (class, &other) in classes.iter_mut().zip(&remainders[at]) {
                    let sum = *class + if sign > 0 { other } else { modulus - other };
                    // This is `sum % modulus`, in a form that vectorises.
                    *class = sum.min(sum.wrapping_sub(modulus));
                }
            }
            let evidence =
                information(&classes, &cells, modulus) + mended_clauses(target, &classes, modulus);
            if evidence > 0.0 {
                let term = residue(
                    form.iter().map(|&(at, sign)| (columns[at].0, sign)),
                    modulus.into(),
                );
                // A tenth of a nat for each unit of size prefers the plainer of two like residues.
                ranked.push((evidence - 0.1 * f64::from(term.size()), term));
            }
        }
    }
    by_score(&mut ranked, |(evidence, _)| -evidence);
    let strongest = ranked.first().map_or(0.0, |(evidence, _)| *evidence);
    // What has under a twentieth of the strongest evidence is its shadow, or chance.
    let strong = ranked
        .into_iter()
        .filter(|(evidence, _)| *evidence >= (0.05 * strongest).min(strongest));
    strong
        .take(tuning::KEPT_REMAINDERS)
        .map(|(_, term)| term)
        .collect()
}

fn remainders(values: &[f64], modulus: u8) -> Vec<u8> {
    let mut remainders = vec![0; values.len()];
    let period = f64::from(modulus);
    vectorised(
        #[inline(always)]
        || {
            for (remainder, value) in remainders.iter_mut().zip(values) {
                // Adding 2^52 leaves a whole number in the low bits. That of a huge value is wrong, but in range.
                let exact = value - period * (value / period).floor();
                *remainder = ((exact + 4_503_599_627_370_496.0).to_bits() as u8).min(modulus - 1);
            }
        },
    );
    remainders
}

/// What the classes tell about the labels, in nats, less what that many classes would tell by chance.
/// A row's cell is four times its quadrant, plus 1 if it is positive or 2 if it is negative.
fn information(classes: &[u8], cells: &[u8], modulus: u8) -> f64 {
    let mut counts = vec![[0u32; 16]; modulus.into()];
    for (&class, &cell) in classes.iter().zip(cells) {
        counts[usize::from(class)][usize::from(cell % 16)] += 1;
    }
    let gain = |quadrant: usize| {
        let own = || {
            counts
                .iter()
                .map(|counts| (counts[4 * quadrant + 1], counts[4 * quadrant + 2]))
        };
        let (p, n) = own().fold((0, 0), |(p, n), (a, b)| (p + a, n + b));
        let chance = f64::from(modulus - 1) * 0.5 * f64::from(p + n).ln().max(1.0);
        if p == 0 || n == 0 {
            0.0
        } else {
            entropy(p, n) - own().map(|(p, n)| entropy(p, n)).sum::<f64>() - chance
        }
    };
    (0..4).map(gain).sum()
}

/// How many fewer clauses fail if the predicate follows one class than if it is constant.
fn mended_clauses(target: &Target, classes: &[u8], modulus: u8) -> f64 {
    if target.literals() == 0 {
        return 0.0;
    }
    let rows_of = |class: u8| (0..classes.len()).filter(move |&row| classes[row] == class);
    // Costs are counted from that of the predicate that is false everywhere.
    let mut tally = Tally::new(target, &Bits::none(classes.len()), 1.0);
    let mut least = f64::INFINITY;
    for class in 0..modulus {
        least = least.min(tally.change_if(rows_of(class), true));
    }
    let true_everywhere: f64 = (0..classes.len()).map(|row| tally.set(row, true)).sum();
    for class in 0..modulus {
        least = least.min(true_everywhere + tally.change_if(rows_of(class), false));
    }
    (true_everywhere.min(0.0) - least).max(0.0)
}
