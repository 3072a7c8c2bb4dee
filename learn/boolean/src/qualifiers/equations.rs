//! Equations and congruences that hold on all of some rows, where there are enough rows for that to mean something.

use std::sync::Arc;

use graybox_core::{Int, Term};
use graybox_extract::Congruence;

use super::direction::Direction;
use super::tabulated::Tabulated;
use crate::order::scattered;
use crate::problem::{Feature, Space};
use crate::tuning;
use crate::{Options, Source};

/// A sum that takes fewer values on the rows is better described by those.
const LEAST_VALUES: usize = 3;

/// The linear equations among `features`.
pub(crate) fn equations(
    space: &Space,
    features: &[Arc<Feature>],
    rows: &[u32],
) -> Vec<Arc<Tabulated>> {
    if features.len() > tuning::EQUATION_TERMS + tuning::DERIVED_INPUTS / 4 {
        return Vec::new();
    }
    let factors: Vec<f64> = features
        .iter()
        .map(|feature| feature.factor_among(features.iter()))
        .collect();
    let point = |row: u32| {
        features
            .iter()
            .zip(&factors)
            .map(|(f, k)| (f.values[row as usize] * k) as i64)
            .collect()
    };
    let found = graybox_extract::equations(
        features.len(),
        scattered(rows).take(tuning::FITTED_ROWS).map(point),
    );
    let directions = found
        .into_iter()
        .filter_map(|sum| Direction::new(features.iter().cloned().zip(sum), Source::Equality));
    let telling = directions.filter(|direction| rows.len() > direction.sum.len());
    telling
        .map(|direction| Tabulated::at(space, &direction, direction.values()[rows[0] as usize]))
        .collect()
}

/// `sum mod modulus`, for a `sum` of (argument, coefficient).
pub(crate) fn residue(sum: impl IntoIterator<Item = (usize, i64)>, modulus: i64) -> Term {
    let sum = sum
        .into_iter()
        .map(|(arg, coefficient)| (arg, coefficient.into()))
        .collect();
    Term::Residue {
        sum,
        offset: Int::ZERO,
        modulus: modulus.into(),
    }
}

/// The congruences among the integer columns whose moduli divide one of `multiples`.
pub(crate) fn congruences(
    space: &Space,
    rows: &[u32],
    multiples: &[i64],
    options: &Options,
) -> Vec<Arc<Tabulated>> {
    let columns = space.integers();
    if columns.len() > tuning::EQUATION_TERMS || rows.len() < LEAST_VALUES {
        return Vec::new();
    }
    let point = |row: u32| {
        columns
            .iter()
            .map(|(_, column)| column.values[row as usize] as i64)
            .collect()
    };
    // Each row past the first few halves the chance of a false congruence, at least.
    let points: Vec<Vec<i64>> = scattered(rows)
        .take(columns.len() + 3 * tuning::SURPRISE_BITS)
        .map(point)
        .collect();
    let max_modulus = options
        .max_modulus
        .map_or(tuning::FITTED_MODULUS, i64::from);
    let test = |Congruence { weights, modulus }: Congruence| {
        // A term that has one remainder in every row of the table says nothing.
        let varies = |&(at, weight): &(usize, i64)| {
            let values = &columns[at].1.values;
            let remainder = |value: f64| (value as i64 % modulus * weight).rem_euclid(modulus);
            weight != 0
                && values
                    .iter()
                    .any(|&value| remainder(value) != remainder(values[0]))
        };
        let sum: Vec<(usize, i64)> = weights.into_iter().enumerate().filter(varies).collect();
        let value = |point: &Vec<i64>| {
            sum.iter()
                .map(|&(at, c)| i128::from(point[at]) * i128::from(c))
                .sum()
        };
        let values: std::collections::BTreeSet<i128> = points.iter().map(value).collect();
        // A sum over some columns was chosen among those over all.
        let fitted = 1 + if sum.len() == 1 {
            0
        } else {
            columns.len().min(2 * sum.len())
        };
        let surprise = points.len().saturating_sub(fitted) as f64 * (modulus as f64).log2();
        (values.len() >= LEAST_VALUES && surprise >= tuning::SURPRISE_BITS as f64).then(|| {
            let term = residue(
                sum.iter().map(|&(at, weight)| (columns[at].0, weight)),
                modulus,
            );
            let direction = Direction::of(&space.feature(&term), Source::Remainder);
            Tabulated::at(space, &direction, direction.values()[rows[0] as usize])
        })
    };
    let found = multiples
        .iter()
        .flat_map(|&multiple| graybox_extract::congruences(&points, multiple, max_modulus));
    found.filter_map(test).collect()
}
