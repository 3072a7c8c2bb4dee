//! Which residues are worth having as inputs.

use graybox_boolsynth::{Bits, entropy};
use graybox_core::{Budget, Int, Sort, Term};

use crate::order::by_score;
use crate::problem::{Space, Tally, Target};

/// Sums and differences are formed among this many columns.
const PAIRED_COLUMNS: usize = 10;
const KEPT: usize = 3;

/// `(sum mod m)` for every integer column and each `m` up to `max_modulus`.
pub(crate) fn all_residues(space: &Space, max_modulus: u32) -> Vec<Term> {
    let of = |arg: usize| (2..=max_modulus).map(move |modulus| residue(&[(arg, 1)], modulus));
    space.args(&[Sort::Int]).into_iter().flat_map(of).collect()
}

fn residue(sum: &[(usize, i32)], modulus: u32) -> Term {
    Term::Residue {
        sum: sum.iter().map(|&(arg, c)| (arg, c.into())).collect(),
        offset: Int::ZERO,
        modulus: modulus.into(),
    }
}

/// The few residues of a column, a sum or a difference that tell most about the target, best first.
pub(crate) fn telling_residues(
    space: &Space,
    target: &Target,
    max_modulus: u32,
    budget: &Budget,
) -> Vec<Term> {
    let columns: Vec<(usize, usize)> = space
        .args(&[Sort::Int])
        .into_iter()
        .filter_map(|arg| Some((arg, space.find(&Term::Arg(arg))?)))
        .collect();
    // Within the quadrants of two columns, a residue shows even if its effect changes sign across a boundary.
    let above = |at: usize, row: usize| {
        let feature = columns.get(at).map(|&(_, feature)| &space.features[feature]);
        usize::from(space.rows() >= 256 && feature.is_some_and(|feature| feature.values[row] > feature.mean))
    };
    let strata: Vec<usize> = (0..space.rows()).map(|row| 2 * above(0, row) + above(1, row)).collect();
    let mut ranked = Vec::new();
    for modulus in 2..=max_modulus {
        let remainders = |&(_, feature): &(usize, usize)| -> Vec<u32> {
            // The origin only renames the classes, which changes nothing here.
            space.features[feature]
                .values
                .iter()
                .map(|&value| (value as i64).rem_euclid(modulus.into()) as u32)
                .collect()
        };
        let remainders: Vec<Vec<u32>> = columns.iter().map(remainders).collect();
        let mut forms: Vec<Vec<(usize, i32)>> = (0..columns.len()).map(|at| vec![(at, 1)]).collect();
        for second in 0..columns.len().min(PAIRED_COLUMNS) {
            let signs = if modulus == 2 { &[1][..] } else { &[1, -1] };
            forms.extend(
                (0..second).flat_map(|first| signs.iter().map(move |&sign| vec![(first, 1), (second, sign)])),
            );
        }
        for form in forms.into_iter().take_while(|_| !budget.is_spent()) {
            // With less than two periods in the data, a residue is just another name for its column.
            let width: f64 = form.iter().map(|&(at, _)| 3.5 * space.features[columns[at].1].spread).sum();
            if width < 2.0 * f64::from(modulus) {
                continue;
            }
            let mut classes = remainders[form[0].0].clone();
            if let [_, (at, sign)] = form[..] {
                for (class, &other) in classes.iter_mut().zip(&remainders[at]) {
                    *class += if sign > 0 { other } else { modulus - other };
                    *class -= if *class >= modulus { modulus } else { 0 };
                }
            }
            let term =
                residue(&form.iter().map(|&(at, sign)| (columns[at].0, sign)).collect::<Vec<_>>(), modulus);
            let evidence =
                information(target, &classes, &strata, modulus) + relief(target, &classes, modulus);
            if evidence > 0.0 {
                ranked.push((evidence - 0.1 * f64::from(term.size()), term));
            }
        }
    }
    by_score(&mut ranked, |(evidence, _)| -evidence);
    let strongest = ranked.first().map_or(0.0, |(evidence, _)| *evidence);
    let strong = ranked.into_iter().filter(|(evidence, _)| *evidence >= (0.05 * strongest).min(strongest));
    strong.take(KEPT).map(|(_, term)| term).collect()
}

/// What the classes tell about the labels, in nats, less what that many classes would tell by chance.
fn information(target: &Target, classes: &[u32], strata: &[usize], modulus: u32) -> f64 {
    let mut counts = vec![[0u32; 2]; 4 * modulus as usize];
    for (side, rows) in [&target.labels.positive, &target.labels.negative].into_iter().enumerate() {
        rows.ones().for_each(|row| counts[strata[row] * modulus as usize + classes[row] as usize][side] += 1);
    }
    let gain = |stratum: &[[u32; 2]]| {
        let [p, n] = stratum.iter().fold([0, 0], |[p, n], [a, b]| [p + a, n + b]);
        let chance =
            if p > 0 && n > 0 { f64::from(modulus - 1) * 0.5 * f64::from(p + n).ln().max(1.0) } else { 0.0 };
        entropy(p, n) - stratum.iter().map(|&[p, n]| entropy(p, n)).sum::<f64>() - chance
    };
    counts.chunks(modulus as usize).map(gain).sum()
}

/// How many fewer clauses fail if the predicate follows one class than if it is constant.
fn relief(target: &Target, classes: &[u32], modulus: u32) -> f64 {
    if target.literals() == 0 {
        return 0.0;
    }
    let mut costs = Vec::new();
    let mut tally = Tally::new(target, &Bits::none(classes.len()), 1.0);
    let mut set = |class: Option<u32>, value: bool| -> f64 {
        (0..classes.len())
            .filter(|&row| class.is_none_or(|class| classes[row] == class))
            .map(|row| tally.set(row, value))
            .sum()
    };
    costs.extend((0..modulus).map(|class| (set(Some(class), true), set(Some(class), false)).0));
    let everywhere = set(None, true);
    costs.extend((0..modulus).map(|class| everywhere + (set(Some(class), false), set(Some(class), true)).0));
    (everywhere.min(0.0) - costs.into_iter().fold(f64::INFINITY, f64::min)).max(0.0)
}
