//! The polynomials that vanish on a set of points (Möller and Buchberger's algorithm).
//!
//! Monomials are taken in order of degree, each as the vector of its values at the points. One that depends on the
//! earlier ones gives an equality, and its multiples are skipped, so no equality is a multiple of another. The
//! elimination is modulo a prime; an equality counts only if its coefficients come back as small fractions, which
//! one that holds by accident hardly does.

use graybox_core::Int;
use graybox_logic::{Linear, gcd};

use crate::normalised::Point;
use crate::scheduler::{Stop, Task, Work};
use crate::tuning::polynomials::{LARGEST_COEFFICIENT, MOST_MONOMIALS, PRODUCTS_PER_WORK};
use crate::{Sort, Term};

const PRIME: u64 = (1 << 61) - 1;

/// The arguments that it multiplies, ascending.
pub(super) type Monomial = Vec<usize>;

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    ((product as u64 & PRIME) + (product >> 61) as u64) % PRIME
}

fn inverse(value: u64) -> u64 {
    let square_and_multiply = |power: u64, bit: u32| {
        times(
            times(power, power),
            if (PRIME - 2) >> bit & 1 == 1 {
                value
            } else {
                1
            },
        )
    };
    (0..61).rev().fold(1, square_and_multiply)
}

/// The small fraction with this residue, by the extended Euclidean algorithm.
fn fraction(residue: u64) -> Option<(i128, i128)> {
    let mut before = (i128::from(PRIME), 0);
    let mut now = (i128::from(residue), 1);
    while now.0 > LARGEST_COEFFICIENT {
        let quotient = before.0 / now.0;
        (before, now) = (
            now,
            (before.0 - quotient * now.0, before.1 - quotient * now.1),
        );
    }
    (i128::abs(now.1) <= LARGEST_COEFFICIENT).then_some(now)
}

pub(super) fn product(monomial: &[usize]) -> Term {
    monomial.iter().fold(Term::int(1), |product, &arg| {
        product * Term::var(arg, Sort::Int)
    })
}

/// The values of a combination of monomials, followed by its coefficients. The value at `pivot` is 1.
struct Row {
    pivot: usize,
    entries: Vec<u64>,
}

/// Equalities of at most this degree in the integer arguments that hold at all `points`, of which there is one at least.
pub(super) fn equalities(
    points: &[Point],
    sorts: &[Sort],
    degree: usize,
    task: &mut Task,
) -> Result<Vec<Term>, Stop> {
    let args: Vec<_> = (0..sorts.len())
        .filter(|&arg| sorts[arg] == Sort::Int)
        .collect();
    let mut independent = Vec::<Monomial>::new();
    let mut rows = Vec::<Row>::new();
    let mut found = Vec::new();
    let mut layer = vec![Monomial::new()];
    for _ in 0..=degree {
        let first = independent.len();
        for monomial in layer {
            if independent.len() >= MOST_MONOMIALS {
                return Ok(found);
            }
            let value = |point: &Point| {
                monomial.iter().fold(1, |value, &arg| {
                    times(value, point[arg].rem_euclid(PRIME as i64) as u64)
                })
            };
            let mut entries: Vec<_> = points
                .iter()
                .map(value)
                .chain(rows.iter().map(|_| 0))
                .chain([1])
                .collect();
            for row in &rows {
                let factor = PRIME - entries[row.pivot];
                entries
                    .iter_mut()
                    .zip(&row.entries)
                    .for_each(|(own, &other)| *own = (*own + times(factor, other)) % PRIME);
            }
            task.spend((1 + rows.len() * entries.len() / PRODUCTS_PER_WORK) as Work)?;
            match entries[..points.len()].iter().position(|&entry| entry != 0) {
                Some(pivot) => {
                    let scale = inverse(entries[pivot]);
                    rows.push(Row {
                        pivot,
                        entries: entries.iter().map(|&entry| times(entry, scale)).collect(),
                    });
                    independent.push(monomial);
                }
                None => found.extend(equality(
                    independent.iter().chain([&monomial]),
                    &entries[points.len()..],
                )),
            }
        }
        let last = &independent[first..];
        let longer = last.iter().flat_map(|monomial| {
            args.iter()
                .filter(|arg| monomial.last() <= Some(arg))
                .map(|&arg| [&monomial[..], &[arg]].concat())
        });
        let is_new = |monomial: &Monomial| {
            (0..monomial.len())
                .all(|at| last.contains(&[&monomial[..at], &monomial[at + 1..]].concat()))
        };
        layer = longer.filter(is_new).collect();
    }
    Ok(found)
}

fn equality<'a>(monomials: impl Iterator<Item = &'a Monomial>, residues: &[u64]) -> Option<Term> {
    let fractions: Vec<_> = residues
        .iter()
        .map(|&residue| fraction(residue))
        .collect::<Option<_>>()?;
    let scale = fractions.iter().fold(Int::ONE, |scale, &(_, below)| {
        &scale * below / gcd(&scale, &below.into())
    });
    let summands = monomials
        .zip(fractions)
        .map(|(monomial, (above, below))| Term::int(&scale * above / below) * product(monomial));
    Some(Linear::of(&Term::sum(summands)).is_zero())
}

#[cfg(test)]
mod tests {
    use graybox_core::Budget;

    use super::*;

    #[test]
    fn finds_each_law_once_and_none_of_its_multiples() {
        let points: Vec<_> = (-9..30)
            .map(|n| vec![n, 2 * n + 1, n * (n + 1) * (2 * n + 1) / 6])
            .collect();
        let found = equalities(
            &points,
            &[Sort::Int; 3],
            5,
            &mut Task::alone(&Budget::default()),
        )
        .unwrap();
        assert_eq!(found.iter().map(Term::degree).collect::<Vec<_>>(), [1, 3]);
        let holds = |point: [i64; 3]| Term::and(found.clone()).holds(&point.map(Int::from));
        assert_eq!(
            [[100, 201, 338_350], [100, 201, 338_351]].map(holds),
            [Some(true), Some(false)]
        );
    }
}
