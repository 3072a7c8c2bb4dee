//! The smallest affine lattice through some points: all the equalities and congruences that they satisfy.

use graybox_core::Int;

use crate::Term;
use crate::tuning::qualifiers::MAX_COLUMNS;
use graybox_logic::{Linear, gcd};

/// `origin` plus the integer combinations of `rows`.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    origin: Vec<Int>,
    /// In Hermite normal form: the row at index `c`, if any, has its first entry other than zero in column `c`.
    rows: Vec<Option<Vec<Int>>>,
}

/// `coefficients . x + constant` is zero, or for a modulus other than zero a multiple of that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Law {
    pub(crate) coefficients: Vec<Int>,
    pub(crate) constant: Int,
    pub(crate) modulus: Int,
}

/// A linear form with a positive denominator.
type Fraction = (Vec<Int>, Int);

fn subtract(target: &mut [Int], row: &[Int], factor: &Int) {
    if !factor.is_zero() {
        target
            .iter_mut()
            .zip(row)
            .for_each(|(entry, other)| *entry -= other * factor);
    }
}

impl Lattice {
    pub(crate) fn new(point: &[i64]) -> Self {
        Self {
            origin: point.iter().map(|&value| value.into()).collect(),
            rows: vec![None; point.len()],
        }
    }

    /// The lattice through all the points, if there are any and they have at most [`MAX_COLUMNS`] columns.
    pub(crate) fn through<'a>(mut points: impl Iterator<Item = &'a [i64]>) -> Option<Self> {
        let mut lattice = Self::new(points.next().filter(|point| point.len() <= MAX_COLUMNS)?);
        for point in points {
            lattice.add(point);
        }
        Some(lattice)
    }

    /// Returns whether the lattice had to grow.
    pub(crate) fn add(&mut self, point: &[i64]) -> bool {
        self.add_row(
            point
                .iter()
                .zip(&self.origin)
                .map(|(&value, base)| value - base)
                .collect(),
        )
    }

    fn add_row(&mut self, mut rest: Vec<Int>) -> bool {
        let width = rest.len();
        let mut grew = false;
        for column in 0..rest.len() {
            while !rest[column].is_zero() {
                let row = self.rows[column].get_or_insert_with(|| vec![Int::ZERO; width]);
                if !row[column].is_zero() {
                    let quotient = &rest[column] / &row[column];
                    subtract(&mut rest[column..], &row[column..], &quotient);
                }
                if !rest[column].is_zero() {
                    std::mem::swap(row, &mut rest);
                    grew = true;
                }
            }
        }
        if grew {
            self.reduce();
        }
        grew
    }

    fn reduce(&mut self) {
        for column in 0..self.rows.len() {
            let (above, rest) = self.rows.split_at_mut(column);
            let Some(row) = &mut rest[0] else { continue };
            let sign = row[column].signum();
            row.iter_mut().for_each(|entry| *entry *= &sign);
            for other in above.iter_mut().flatten() {
                let quotient = &other[column] / &row[column];
                subtract(other, row, &quotient);
            }
        }
    }

    /// The lattice with the same equalities, and those congruences whose modulus divides `period`. A few points
    /// satisfy congruences with huge moduli by accident, and those are very hard for the teacher.
    pub(crate) fn coarsened(&self, period: &Int) -> Self {
        let mut equalities = self.laws();
        let laws = equalities.len();
        equalities.retain(|law| law.modulus.is_zero());
        let count = equalities.len();
        let width = self.rows.len();
        let mut coarse = self.clone();
        if count < laws {
            // Triangulating [equalities | identity] leaves the integer solutions of the equalities at the bottom.
            let mut solutions = Self::new(&vec![0; count + width]);
            for column in 0..width {
                let unit = (0..width).map(|at| u8::from(at == column).into());
                solutions.add_row(
                    equalities
                        .iter()
                        .map(|law| law.coefficients[column].clone())
                        .chain(unit)
                        .collect(),
                );
            }
            for row in solutions.rows[count..].iter().flatten() {
                coarse.add_row(row[count..].iter().map(|entry| entry * period).collect());
            }
        }
        coarse
    }

    /// Steps that lead from any point of the lattice to all the others, as far as they fit.
    pub(crate) fn strides(&self) -> Vec<Vec<i64>> {
        let narrow = |row: &Vec<Int>| row.iter().map(|entry| i64::try_from(entry).ok()).collect();
        self.rows.iter().flatten().filter_map(narrow).collect()
    }

    /// The columns that the equalities leave free. They determine the others.
    pub(crate) fn free_columns(&self) -> Vec<usize> {
        (0..self.rows.len())
            .filter(|&column| self.rows[column].is_some())
            .collect()
    }

    /// The equalities, each for one column in terms of earlier free ones, and the congruences that do not
    /// plainly follow from them.
    pub(crate) fn laws(&self) -> Vec<Law> {
        // Each row, with how many times a point's offset from the origin takes it.
        let mut multiples: Vec<(&[Int], Fraction)> = Vec::new();
        let mut laws = Vec::new();
        for (column, row) in self.rows.iter().enumerate() {
            let mut rest: Fraction = (
                (0..self.rows.len())
                    .map(|at| u8::from(at == column).into())
                    .collect(),
                Int::ONE,
            );
            for (row, (form, denominator)) in
                multiples.iter().filter(|(row, _)| !row[column].is_zero())
            {
                rest.0.iter_mut().for_each(|entry| *entry *= denominator);
                subtract(&mut rest.0, form, &(&row[column] * &rest.1));
                rest = lowest_terms((rest.0, rest.1 * denominator));
            }
            match row {
                Some(row) => multiples.push((row, lowest_terms((rest.0, rest.1 * &row[column])))),
                None => laws.push(self.law(rest.0, Int::ZERO)),
            }
        }
        // A multiple is whole anyway if the columns that depend on it could not be whole otherwise.
        let mut witnesses: Vec<_> = (0..self.rows.len())
            .filter(|&column| self.rows[column].is_none())
            .collect();
        for (row, (form, denominator)) in multiples
            .into_iter()
            .filter(|(_, (_, denominator))| !denominator.is_one())
        {
            if witnesses
                .iter()
                .fold(denominator.clone(), |common, &column| {
                    gcd(&common, &row[column])
                })
                .is_one()
            {
                witnesses.retain(|&column| row[column].is_zero());
            } else {
                laws.push(self.law(form, denominator));
            }
        }
        laws
    }

    fn law(&self, coefficients: Vec<Int>, modulus: Int) -> Law {
        let constant = -coefficients
            .iter()
            .zip(&self.origin)
            .map(|(a, b)| a * b)
            .sum::<Int>();
        Law {
            coefficients,
            constant,
            modulus,
        }
    }
}

fn lowest_terms((form, denominator): Fraction) -> Fraction {
    let common = form
        .iter()
        .fold(denominator.clone(), |common, entry| gcd(&common, entry));
    (
        form.into_iter().map(|entry| entry / &common).collect(),
        denominator / common,
    )
}

impl Law {
    pub(crate) fn holds(&self, values: &[i64]) -> bool {
        let total = self
            .coefficients
            .iter()
            .zip(values)
            .map(|(a, &b)| a * b)
            .sum::<Int>()
            + &self.constant;
        if self.modulus.is_zero() {
            total.is_zero()
        } else {
            (total % &self.modulus).is_zero()
        }
    }

    /// The law as a formula, given the term for each column.
    pub(crate) fn to_term(&self, columns: &[Term]) -> Term {
        let terms = columns
            .iter()
            .cloned()
            .zip(self.coefficients.iter().cloned());
        let form = Linear::new(terms, self.constant.clone());
        if self.modulus.is_zero() {
            form.is_zero()
        } else {
            form.is_multiple_of(&self.modulus)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sort;

    fn laws(points: &[[i64; 3]]) -> Vec<String> {
        let lattice = Lattice::through(points.iter().map(|point| &point[..])).unwrap();
        lattice
            .laws()
            .iter()
            .map(|law| law.to_term(&Term::vars(0, &[Sort::Int; 3])).to_string())
            .collect()
    }

    #[test]
    fn finds_equalities_and_congruences() {
        // The second coordinate is odd, and equals the first modulo 7.
        let points = [[1, 1, 5], [2, 9, 7], [3, 3, 9], [0, -7, 3]];
        assert_eq!(
            laws(&points),
            ["(= (+ (* 2 x0) 3) x2)", "(= (mod (+ (* 6 x0) x1) 14) 7)"]
        );
    }

    #[test]
    fn coarsening_keeps_the_equalities_and_the_chosen_moduli() {
        let mut lattice = Lattice::new(&[1, 3, 0]);
        lattice.add(&[29, 59, 0]);
        let laws = lattice.coarsened(&Int::from(6)).laws();
        let holds = |point: [i64; 3]| laws.iter().all(|law| law.holds(&point));
        assert_eq!(
            [[3, 7, 0], [2, 5, 0], [3, 8, 0]].map(holds),
            [true, false, false]
        );
    }

    #[test]
    fn leaves_out_a_congruence_that_an_equality_implies() {
        assert_eq!(
            laws(&[[0, 0, 4], [2, 1, 4], [6, 3, 4]]),
            ["(= x0 (* 2 x1))", "(= x2 4)"]
        );
    }
}
