//! Remainders: those of a column, a sum or a difference that tell most about the labels, and congruences of
//! weighted sums that hold on a class.

use graybox_boolsynth::{Bits, all_of, entropy};
use graybox_core::{Sort, Term, vectorised};
use graybox_extract::MODULI;

use super::proposal::Proposal;
use crate::order::{by_score, scattered};
use crate::problem::{Space, Tally, Target};
use crate::qualifiers::{Direction, Pool, congruences, residue};
use crate::tuning::TUNING;
use crate::turn::{Start, Turn};
use crate::{Effort, Source, Use};

const KEPT: usize = 3;
/// Among so few rows no remainder is telling, and parity is the likeliest.
const FEW_ROWS: usize = 64;
/// Congruences are also fitted to this many small parts of a class, one of which may be free of stray rows.
const PARTS: usize = 8;

pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let (options, is_first) = (turn.options, turn.start == Start::OneTest);
    let pool = |(predicate, (space, mut target)): (usize, (&Space, Target))| {
        let mut terms = telling_residues(
            space,
            &target,
            turn,
            TUNING.remainder_reach[usize::from(!is_first)],
        );
        if options.residues == Use::Always
            || (!is_first && space.rows() <= FEW_ROWS && options.effort == Effort::Full)
        {
            terms.extend(all_residues(space, 2));
        }
        let mut pool = Pool::default();
        for class in [&target.labels.positive, &target.labels.negative] {
            let rows: Vec<u32> = scattered(&class.list()).collect();
            let parts = rows
                .chunks_exact(space.integers().len() + 14)
                .take(if is_first { 0 } else { PARTS });
            for part in [&rows[..]]
                .into_iter()
                .chain(parts)
                .take_while(|_| !turn.budget.is_spent())
            {
                let found = congruences(space, part, &MODULI, options);
                pool.extend(
                    found
                        .iter()
                        .filter(|test| 2 * test.truth.count_in(class) > class.count()),
                );
            }
        }
        // A remainder that decides few rows shows only once the leader's main case is set aside.
        let leader = turn
            .record
            .leader()
            .filter(|_| !is_first && target.literals() == 0);
        let cubes = leader
            .into_iter()
            .flat_map(|leader| &leader.covers[predicate].cubes);
        if let Some(main) = cubes
            .map(|cube| all_of(cube, space.rows()))
            .max_by_key(Bits::count)
        {
            target.labels = target.labels.within(&!&main);
            terms.extend(telling_residues(
                space,
                &target,
                turn,
                TUNING.remainder_reach[1],
            ));
        }
        for term in &terms {
            pool.add_cuts(
                space,
                &Direction::of(&space.feature(term), Source::Remainder),
                64,
            );
        }
        pool
    };
    Proposal::lasting(
        turn.problem
            .spaces
            .iter()
            .zip(turn.targets())
            .enumerate()
            .map(pool)
            .collect(),
        turn,
    )
}

/// `(x mod m)` for every integer column and each `m` up to `max_modulus`.
pub(crate) fn all_residues(space: &Space, max_modulus: u32) -> Vec<Term> {
    let of = |arg: usize| (2..=max_modulus).map(move |modulus| residue([(arg, 1)], modulus.into()));
    space.args(&[Sort::Int]).into_iter().flat_map(of).collect()
}

/// The few residues that tell most about the target, best first, judged on up to `max_rows`. Sums and differences
/// are formed among the first `paired` columns.
fn telling_residues(
    space: &Space,
    target: &Target,
    turn: &Turn,
    (max_rows, paired): (usize, usize),
) -> Vec<Term> {
    let (columns, all) = (space.integers(), Vec::from_iter(0..space.rows()));
    // Clauses are judged on all rows, in their order.
    let rows: Vec<usize> = if target.literals() > 0 {
        all
    } else {
        scattered(&all).take(max_rows).collect()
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
                .is_some_and(|(_, c)| rows.len() >= 256 && c.values[row] > c.mean)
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
        for second in 0..columns.len().min(paired) {
            let signs = if modulus == 2 { &[1][..] } else { &[1, -1] };
            forms.extend((0..second).flat_map(|first| {
                signs
                    .iter()
                    .map(move |&sign| vec![(first, 1), (second, sign)])
            }));
        }
        for form in forms.into_iter().take_while(|_| !turn.budget.is_spent()) {
            // With less than two periods in the data, a residue is just another name for its column.
            if form
                .iter()
                .map(|&(at, _)| 3.5 * columns[at].1.spread)
                .sum::<f64>()
                < 2.0 * f64::from(modulus)
            {
                continue;
            }
            let mut classes = remainders[form[0].0].clone();
            if let [_, (at, sign)] = form[..] {
                for (class, &other) in classes.iter_mut().zip(&remainders[at]) {
                    let sum = *class + if sign > 0 { other } else { modulus - other };
                    *class = sum.min(sum.wrapping_sub(modulus));
                }
            }
            let evidence =
                information(&classes, &cells, modulus) + relief(target, &classes, modulus);
            if evidence > 0.0 {
                let term = residue(
                    form.iter().map(|&(at, sign)| (columns[at].0, sign)),
                    modulus.into(),
                );
                ranked.push((evidence - 0.1 * f64::from(term.size()), term));
            }
        }
    }
    by_score(&mut ranked, |(evidence, _)| -evidence);
    let strongest = ranked.first().map_or(0.0, |(evidence, _)| *evidence);
    let strong = ranked
        .into_iter()
        .filter(|(evidence, _)| *evidence >= (0.05 * strongest).min(strongest));
    strong.take(KEPT).map(|(_, term)| term).collect()
}

fn remainders(values: &[f64], modulus: u8) -> Vec<u8> {
    let (mut remainders, period) = (vec![0; values.len()], f64::from(modulus));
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
    classes
        .iter()
        .zip(cells)
        .for_each(|(&class, &cell)| counts[usize::from(class)][usize::from(cell % 16)] += 1);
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
fn relief(target: &Target, classes: &[u8], modulus: u8) -> f64 {
    if target.literals() == 0 {
        return 0.0;
    }
    let mut costs = Vec::new();
    let mut tally = Tally::new(target, &Bits::none(classes.len()), 1.0);
    let mut set = |class: Option<u8>, value: bool| -> f64 {
        (0..classes.len())
            .filter(|&row| class.is_none_or(|class| classes[row] == class))
            .map(|row| tally.set(row, value))
            .sum()
    };
    costs.extend((0..modulus).map(|class| (set(Some(class), true), set(Some(class), false)).0));
    let everywhere = set(None, true);
    costs.extend(
        (0..modulus).map(|class| everywhere + (set(Some(class), false), set(Some(class), true)).0),
    );
    (everywhere.min(0.0) - costs.into_iter().fold(f64::INFINITY, f64::min)).max(0.0)
}
