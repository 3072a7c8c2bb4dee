//! Two ways to find the pieces of a function: the regions of a trained ReLU network, and our fits to subsets.
//!
//! The network gets the benefit of every doubt. A piece counts as found if one region of it has enough rows for an
//! exact refit and nine in ten of them in that piece, and only its training is timed. The subsets must give the whole
//! function, with its conditions, exactly.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use graybox_core::{Budget, Param, Sort, Value};
use graybox_piecewise::{Options, Samples, fit};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const INPUTS: usize = 4;
const UNITS: usize = 16;
const ROWS: usize = 1000;
const SEEDS: u64 = 10;
const STEPS: i32 = 1000;
/// Twice what determines a plane.
const REGION_ROWS: usize = 2 * (INPUTS + 1);

type Row = [i64; INPUTS];
/// The piece that a row lies in, and its outcome.
type Truth = fn(Row) -> (usize, i64);

fn greatest<const N: usize>(pieces: [i64; N]) -> (usize, i64) {
    pieces
        .into_iter()
        .enumerate()
        .max_by_key(|(_, value)| *value)
        .unwrap_or_default()
}

const FAMILIES: [(&str, Truth); 6] = [
    ("largest of three", |[a, b, c, _]| {
        greatest([a + 2 * b, 3 * c, 120])
    }),
    ("brackets", |[a, b, ..]| {
        greatest([0, 2 * (a - b), 5 * (a - b) - 120])
    }),
    ("bands", |[a, ..]| {
        (a as usize / 25, [4, 7, 12, 20][a as usize / 25])
    }),
    ("slanted jumps", |[a, b, c, d]| {
        if 2 * a > b + c {
            (0, 3 * d - b)
        } else if c > d {
            (1, a + 4 * c)
        } else {
            (2, b - 2 * d)
        }
    }),
    ("product and postage", |[a, b, ..]| {
        if a < 30 { (0, a * b + 500) } else { (1, a * b) }
    }),
    ("narrow discount", |[a, b, c, _]| {
        if a > 80 && b > 80 {
            (0, 2 * c)
        } else {
            (1, 3 * c + 5)
        }
    }),
];

/// Trains one hidden layer by full-batch Adam, and gives each row's pattern of active units.
fn regions(rows: &[Row], outcomes: &[i64], rng: &mut SmallRng) -> Vec<u32> {
    let inputs: Vec<[f32; INPUTS + 1]> = rows
        .iter()
        .map(|row| std::array::from_fn(|at| row.get(at).map_or(1.0, |&x| (x as f32 - 49.5) / 29.0)))
        .collect();
    let mean = outcomes.iter().sum::<i64>() as f32 / ROWS as f32;
    let spread = (outcomes
        .iter()
        .map(|&y| (y as f32 - mean).powi(2))
        .sum::<f32>()
        / ROWS as f32)
        .sqrt();
    // A row for each input and one for the output, a column for each unit.
    let mut weights: [[f32; UNITS]; INPUTS + 2] =
        std::array::from_fn(|_| std::array::from_fn(|_| rng.random_range(-0.5..0.5)));
    let [mut first, mut second] = [[[0f32; UNITS]; INPUTS + 2]; 2];
    let hidden = |weights: &[[f32; UNITS]; INPUTS + 2], input: &[f32; INPUTS + 1]| {
        let add = |sums: [f32; UNITS], (x, row): (&f32, &[f32; UNITS])| {
            std::array::from_fn(|unit| sums[unit] + x * row[unit])
        };
        input
            .iter()
            .zip(weights)
            .fold([0.0; UNITS], add)
            .map(|sum| sum.max(0.0))
    };
    for step in 1..=STEPS {
        let mut gradient = [[0f32; UNITS]; INPUTS + 2];
        for (input, &outcome) in inputs.iter().zip(outcomes) {
            let (units, output) = (hidden(&weights, input), &weights[INPUTS + 1]);
            let error = units.iter().zip(output).map(|(h, w)| h * w).sum::<f32>()
                - (outcome as f32 - mean) / spread;
            let back: [f32; UNITS] = std::array::from_fn(|unit| {
                if units[unit] > 0.0 {
                    error * output[unit]
                } else {
                    0.0
                }
            });
            for (row, x) in gradient.iter_mut().zip(input) {
                row.iter_mut()
                    .zip(back)
                    .for_each(|(sum, back)| *sum += back * x);
            }
            gradient[INPUTS + 1]
                .iter_mut()
                .zip(units)
                .for_each(|(sum, h)| *sum += error * h);
        }
        let moments = first
            .as_flattened_mut()
            .iter_mut()
            .zip(second.as_flattened_mut());
        for ((weight, g), (m, v)) in weights
            .as_flattened_mut()
            .iter_mut()
            .zip(gradient.as_flattened())
            .zip(moments)
        {
            (*m, *v) = (0.9 * *m + 0.1 * g, 0.999 * *v + 0.001 * g * g);
            *weight -= 0.02 * *m
                / (1.0 - 0.9f32.powi(step))
                / ((*v / (1.0 - 0.999f32.powi(step))).sqrt() + 1e-8);
        }
    }
    let pattern = |input| {
        hidden(&weights, input)
            .iter()
            .fold(0, |bits, &h| 2 * bits + u32::from(h > 0.0))
    };
    inputs.iter().map(pattern).collect()
}

fn finds_every_piece(regions: &[u32], pieces: &[usize]) -> bool {
    let mut members = BTreeMap::<u32, Vec<usize>>::new();
    regions
        .iter()
        .zip(pieces)
        .for_each(|(region, piece)| members.entry(*region).or_default().push(*piece));
    let is_within = |rows: &Vec<usize>, piece: &usize| {
        rows.len() >= REGION_ROWS
            && 10 * rows.iter().filter(|other| *other == piece).count() >= 9 * rows.len()
    };
    pieces
        .iter()
        .all(|piece| members.values().any(|rows| is_within(rows, piece)))
}

fn main() {
    println!(
        "{:20} {:>8} {:>6} {:>8} {:>6}",
        "family", "network", "ms", "subsets", "ms"
    );
    for (name, truth) in FAMILIES {
        let mut totals = [(0, Duration::ZERO); 2];
        for seed in 0..SEEDS {
            let mut rng = SmallRng::seed_from_u64(seed);
            let rows: Vec<Row> = (0..ROWS)
                .map(|_| std::array::from_fn(|_| rng.random_range(0..100)))
                .collect();
            let (pieces, outcomes): (Vec<usize>, Vec<i64>) =
                rows.iter().map(|&row| truth(row)).unzip();
            let mut samples = Samples::new(&vec![Param::new("x", Sort::Int); INPUTS]);
            rows.iter()
                .zip(&outcomes)
                .for_each(|(row, &outcome)| samples.push(&row.map(Value::from), outcome.into()));

            let start = Instant::now();
            let regions = regions(&rows, &outcomes, &mut rng);
            let trained = Instant::now();
            let is_fitted = fit(&samples, &Options::default(), &Budget::default()).is_some();
            let times = [trained - start, trained.elapsed()];
            for ((total, is_found), time) in totals
                .iter_mut()
                .zip([finds_every_piece(&regions, &pieces), is_fitted])
                .zip(times)
            {
                *total = (total.0 + u64::from(is_found), total.1 + time);
            }
        }
        let [network, subsets] = totals.map(|(found, time)| {
            format!(
                "{found:5}/{SEEDS} {:6.1}",
                time.as_secs_f64() * 1e3 / SEEDS as f64
            )
        });
        println!("{name:20} {network} {subsets}");
    }
}
