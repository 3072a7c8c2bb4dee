//! The dictionaries that pieces are made from.

use graybox_core::{Column, Decimal, Formula, Function, Qualifier, Rounding, Sort};

use crate::data::{Data, spread};
use crate::tuning::{
    CATEGORY_VALUES, FEWEST_STEPS, PERIODS, PRODUCT_COLUMNS, SHIFTS, VOLUME_COLUMNS,
};

/// The terms that don't depend on a subset of the rows.
pub(crate) struct Dictionary {
    /// The numbers, then 1 or 0 for each flag and each frequent value of a category.
    pub(crate) straight: Vec<Function>,
    /// Those, and their products.
    pub(crate) curved: Vec<Function>,
}

/// `term` where `condition` holds, and 0 elsewhere.
pub(crate) fn switched(condition: Formula, term: Function) -> Function {
    Function::choice(condition, term, Function::constant(0.into()))
}

/// A test for each value of a flag or a category, the most frequent first.
pub(crate) fn category_tests(data: &Data<'_>, arg: usize) -> Vec<Qualifier> {
    let Column::Text { names, .. } = data.column(arg) else {
        return vec![Qualifier::Flag { arg, value: true }];
    };
    let mut counts: Vec<(usize, &String)> = names.iter().map(|name| (0, name)).collect();
    data.columns[arg]
        .iter()
        .for_each(|&code| counts[code as usize].0 += 1);
    counts.retain(|(count, _)| *count > 1);
    counts.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    let test = |(_, name): (usize, &String)| Qualifier::Member {
        arg,
        values: vec![name.clone()],
        inside: true,
    };
    counts.into_iter().take(CATEGORY_VALUES).map(test).collect()
}

fn numbers(data: &Data<'_>) -> Vec<usize> {
    data.args
        .iter()
        .copied()
        .filter(|&arg| matches!(data.sort(arg), Sort::Int | Sort::Real))
        .collect()
}

fn correlation(values: &[f64], outcomes: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let square: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    values
        .iter()
        .zip(outcomes)
        .map(|(value, outcome)| (value - mean) * outcome)
        .sum::<f64>()
        .abs()
        / square.sqrt()
}

impl Dictionary {
    pub(crate) fn new(data: &Data<'_>) -> Self {
        let mut numbers = numbers(data);
        let categories = data.args.iter().filter(|&&arg| data.is_category(arg));
        let tests = categories.flat_map(|&arg| category_tests(data, arg));
        let indicators = tests.map(|test| switched(test.into(), Function::constant(1.into())));
        let straight: Vec<Function> = numbers
            .iter()
            .copied()
            .map(Function::Arg)
            .chain(indicators)
            .collect();

        let strengths: Vec<f64> = data
            .columns
            .iter()
            .map(|column| correlation(column, &data.outcomes))
            .collect();
        numbers.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
        let product = |mut args: Vec<usize>| {
            args.sort_unstable();
            Function::Product(args.into_iter().map(Function::Arg).collect())
        };
        let mut curved = straight.clone();
        for (i, &a) in numbers.iter().enumerate().take(PRODUCT_COLUMNS) {
            curved.extend(numbers[..=i].iter().map(|&b| product(vec![a, b])));
        }
        for (i, &a) in numbers.iter().enumerate().take(VOLUME_COLUMNS) {
            for (j, &b) in numbers[..i].iter().enumerate() {
                curved.extend(numbers[..j].iter().map(|&c| product(vec![a, b, c])));
            }
        }
        Self { straight, curved }
    }
}

/// The divisors that people choose, in units of a column's last digit: small ones, and round ones.
fn divisors() -> impl Iterator<Item = i64> {
    const ROUND: [i64; 17] = [
        10, 12, 15, 18, 20, 24, 25, 30, 36, 40, 45, 48, 50, 60, 75, 80, 90,
    ];
    let round = (1..10).flat_map(|zeros| ROUND.map(|digits| digits * 10i64.pow(zeros)));
    (2..=64)
        .chain([72, 75, 80, 90, 96, 128, 144, 168, 256, 365, 512, 1024, 1440])
        .chain(round)
}

/// Rounded quotients of `args` that may explain the `residuals` of a smooth fit to `rows`. A stair leaves a sawtooth
/// there, which a periodogram finds wherever its steps begin.
pub(crate) fn stairs(
    data: &Data<'_>,
    args: &[usize],
    rows: &[usize],
    residuals: &[f64],
) -> Vec<Function> {
    let mut periods: Vec<(f64, usize, i64, u32)> = Vec::new();
    for &arg in args {
        let Column::Small { mantissas, scale } = data.column(arg) else {
            continue;
        };
        let range = spread(&data.columns[arg]) * 10f64.powi(*scale as i32);
        for divisor in divisors().filter(|&divisor| range >= FEWEST_STEPS * divisor as f64) {
            let add = |[a, b]: [f64; 2], (&row, residual): (&usize, &f64)| {
                let phase =
                    (mantissas[data.origins[row] as usize] % divisor) as f32 / divisor as f32;
                let (sine, cosine) = (phase * std::f32::consts::TAU).sin_cos();
                [
                    a + residual * f64::from(sine),
                    b + residual * f64::from(cosine),
                ]
            };
            let [a, b] = rows.iter().zip(residuals).fold([0.0; 2], add);
            periods.push((a.hypot(b), arg, divisor, *scale));
        }
    }
    periods.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut terms = Vec::new();
    for &(_, arg, divisor, scale) in periods.iter().take(PERIODS) {
        let stair = |shift: i64, way| {
            let dividend =
                Function::Arg(arg).plus(-1, &Function::constant(Decimal::new(shift.into(), scale)));
            Function::quotient(dividend, Decimal::new(divisor.into(), scale), way)
        };
        terms.push(stair(0, Rounding::Nearest));
        let stride = (0..)
            .map(|zeros| 10i64.pow(zeros))
            .find(|stride| divisor <= SHIFTS * stride)
            .unwrap_or(1);
        for way in [Rounding::Up, Rounding::Down] {
            terms.extend((0..divisor / stride).map(|count| stair(count * stride, way)));
            let others = numbers(data)
                .into_iter()
                .filter(|&other| other != arg)
                .take(PRODUCT_COLUMNS);
            terms.extend(
                others.map(|other| Function::Product(vec![Function::Arg(other), stair(0, way)])),
            );
        }
    }
    // Each shift has two spellings, and the first to do as well is taken.
    terms.sort_by_cached_key(Function::size);
    terms
}
