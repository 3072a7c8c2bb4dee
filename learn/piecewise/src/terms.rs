//! The terms that pieces are weighted sums of.

use std::f32::consts::TAU;

use graybox_core::{Column, Decimal, Formula, Qualifier};

use crate::data::{Data, spread};
use crate::function::{Function, Rounding};
use crate::tuning::{
    CATEGORY_VALUES, FEWEST_STEPS, PERIODS, PRODUCT_COLUMNS, SHIFTS, VOLUME_COLUMNS,
};

/// The terms of a sum, without their coefficients.
pub(crate) fn of(function: &Function) -> Vec<Function> {
    let (terms, _) = function.clone().summands();
    terms.into_iter().map(|(_, term)| term).collect()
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
    let mut counts = vec![0; names.len()];
    for &code in &data.columns[arg] {
        counts[code as usize] += 1;
    }
    let mut codes: Vec<usize> = (0..names.len()).filter(|&code| counts[code] > 1).collect();
    codes.sort_by_key(|&code| std::cmp::Reverse(counts[code]));
    let test = |code: usize| Qualifier::Member {
        arg,
        values: vec![names[code].clone()],
        inside: true,
    };
    codes.into_iter().take(CATEGORY_VALUES).map(test).collect()
}

/// The numbers, then 1 or 0 for each flag and each frequent value of a category.
pub(crate) fn linear(data: &Data<'_>) -> Vec<Function> {
    let categories = data.args.iter().filter(|&&arg| data.is_category(arg));
    let tests = categories.flat_map(|&arg| category_tests(data, arg));
    let indicators = tests.map(|test| switched(test.into(), Function::constant(1.into())));
    let numbers = data.numbers().into_iter().map(Function::Arg);
    numbers.chain(indicators).collect()
}

/// Products of two and of three of the numbers that correlate best with the outcome.
pub(crate) fn products(data: &Data<'_>) -> Vec<Function> {
    let strength = |column: &Vec<f64>| correlation(column, &data.outcomes);
    let strengths: Vec<f64> = data.columns.iter().map(strength).collect();
    let mut numbers = data.numbers();
    numbers.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a]));
    let product = |mut args: Vec<usize>| {
        args.sort_unstable();
        Function::Product(args.into_iter().map(Function::Arg).collect())
    };
    let mut products = Vec::new();
    for (i, &a) in numbers.iter().enumerate().take(PRODUCT_COLUMNS) {
        products.extend(numbers[..=i].iter().map(|&b| product(vec![a, b])));
    }
    for (i, &a) in numbers.iter().enumerate().take(VOLUME_COLUMNS) {
        for (j, &b) in numbers[..i].iter().enumerate() {
            products.extend(numbers[..j].iter().map(|&c| product(vec![a, b, c])));
        }
    }
    products
}

/// Its magnitude, up to a factor that depends on the outcomes alone.
fn correlation(values: &[f64], outcomes: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let centred = values.iter().map(|value| value - mean);
    let square: f64 = centred.clone().map(|x| x * x).sum();
    let product: f64 = centred.zip(outcomes).map(|(x, y)| x * y).sum();
    product.abs() / square.sqrt()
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

/// The width of the steps of a stair in one column.
struct Period {
    arg: usize,
    /// In units of the column's last digit.
    width: i64,
    /// The column's decimals.
    scale: u32,
    /// The amplitude of the residuals at this period.
    strength: f64,
}

impl Period {
    /// The stair whose steps begin at `shift`.
    fn stair(&self, shift: i64, rounding: Rounding) -> Function {
        let start = Function::constant(Decimal::new(shift.into(), self.scale));
        let divisor = Decimal::new(self.width.into(), self.scale);
        Function::quotient(Function::Arg(self.arg).plus(-1, &start), divisor, rounding)
    }

    /// The places at which steps may begin: all, or the round ones.
    fn shifts(&self) -> impl Iterator<Item = i64> {
        let mut stride = 1;
        while self.width > SHIFTS * stride {
            stride *= 10;
        }
        (0..self.width / stride).map(move |count| count * stride)
    }
}

/// Rounded quotients of `args` that may explain the `residuals` of a smooth fit to `rows`.
pub(crate) fn stairs(
    data: &Data<'_>,
    args: &[usize],
    rows: &[usize],
    residuals: &[f64],
) -> Vec<Function> {
    let periods = args
        .iter()
        .flat_map(|&arg| periodogram(data, arg, rows, residuals));
    let mut periods: Vec<Period> = periods.collect();
    periods.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    let mut terms = Vec::new();
    for period in periods.iter().take(PERIODS) {
        let mut others = data.numbers();
        others.retain(|&other| other != period.arg);
        others.truncate(PRODUCT_COLUMNS);
        terms.push(period.stair(0, Rounding::Nearest));
        for rounding in [Rounding::Up, Rounding::Down] {
            terms.extend(period.shifts().map(|shift| period.stair(shift, rounding)));
            for &other in &others {
                let factors = vec![Function::Arg(other), period.stair(0, rounding)];
                terms.push(Function::Product(factors));
            }
        }
    }
    // Each shift has two spellings, and the first to do as well is taken.
    terms.sort_by_cached_key(Function::size);
    terms
}

/// A stair leaves a sawtooth in the residuals, which a periodogram finds wherever its steps begin.
fn periodogram(data: &Data<'_>, arg: usize, rows: &[usize], residuals: &[f64]) -> Vec<Period> {
    let Column::Small { mantissas, scale } = data.column(arg) else {
        return Vec::new();
    };
    let range = spread(&data.columns[arg]) * 10f64.powi(*scale as i32);
    let period = |width: i64| {
        let mut sines = 0.0;
        let mut cosines = 0.0;
        for (&row, residual) in rows.iter().zip(residuals) {
            let phase = (mantissas[data.origins[row] as usize] % width) as f32 / width as f32;
            let (sine, cosine) = (phase * TAU).sin_cos();
            sines += residual * f64::from(sine);
            cosines += residual * f64::from(cosine);
        }
        Period {
            arg,
            width,
            scale: *scale,
            strength: f64::hypot(sines, cosines),
        }
    };
    let widths = divisors().filter(|&width| range >= FEWEST_STEPS * width as f64);
    widths.map(period).collect()
}
