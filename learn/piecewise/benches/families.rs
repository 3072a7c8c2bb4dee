//! Planted functions of many integer columns: how often the linear search gets them back, and how fast. The last
//! families are not of its kind, and show how soon it gives up.
//!
//! A function is back when it is right on 99.5% of fresh rows. Arguments name the families to run, by a part of their
//! names.

use std::time::{Duration, Instant};

use graybox_core::{Budget, Param, Sort, Value};
use graybox_piecewise::{Fit, Options, Samples, Vocabulary, fit};
use rand::rngs::SmallRng;
use rand::seq::index;
use rand::{Rng, SeedableRng};

const ROWS: usize = 1500;
const FRESH_ROWS: usize = 2000;
const SEEDS: u64 = 5;

/// Gives the outcome of a row of random numbers, which it may first rearrange.
type Truth = Box<dyn Fn(&mut [i64]) -> i64>;

struct Family {
    name: String,
    columns: usize,
    /// Cells lie within this distance of 0.
    radius: i64,
    draw: Box<dyn Fn(&mut SmallRng) -> Truth>,
}

fn fixed(name: &str, columns: usize, truth: fn(&mut [i64]) -> i64) -> Family {
    drawn(name, columns, move |_| Box::new(truth))
}

fn drawn(name: &str, columns: usize, draw: impl Fn(&mut SmallRng) -> Truth + 'static) -> Family {
    Family {
        name: format!("{name}, {columns} columns"),
        columns,
        radius: 15,
        draw: Box::new(draw),
    }
}

/// A sum of `terms` of the columns, with coefficients up to `largest`, and a constant.
fn line(columns: usize, terms: usize, largest: i64, rng: &mut SmallRng) -> Truth {
    let mut weights = vec![0; columns];
    for column in index::sample(rng, columns, terms) {
        weights[column] = rng.random_range(1..=largest) * if rng.random() { 1 } else { -1 };
    }
    let constant = rng.random_range(-5..=5);
    Box::new(move |x| constant + x.iter().zip(&weights).map(|(x, w)| x * w).sum::<i64>())
}

/// A full tree of tests on two columns, with pieces of three.
fn tree(depth: usize, columns: usize, largest: i64, rng: &mut SmallRng) -> Truth {
    if depth == 0 {
        return line(columns, 3, largest, rng);
    }
    let test = line(columns, 2, largest, rng);
    let then = tree(depth - 1, columns, largest, rng);
    let otherwise = tree(depth - 1, columns, largest, rng);
    Box::new(move |x| if test(x) > 0 { then(x) } else { otherwise(x) })
}

/// One piece where each of some tests on three columns holds, and another elsewhere.
fn guarded(tests: usize, columns: usize, rng: &mut SmallRng) -> Truth {
    let tests: Vec<Truth> = (0..tests).map(|_| line(columns, 3, 3, rng)).collect();
    let pieces = [(); 2].map(|()| line(columns, 2, 2, rng));
    Box::new(move |x| pieces[usize::from(tests.iter().all(|test| test(x) > -10))](x))
}

fn sorted(x: &[i64]) -> Vec<i64> {
    let mut sorted = x.to_vec();
    sorted.sort_unstable();
    sorted
}

fn greatest(x: &mut [i64]) -> i64 {
    sorted(x)[x.len() - 1]
}

fn place_of_greatest(x: &mut [i64]) -> i64 {
    let greatest = greatest(x);
    x.iter().take_while(|&&cell| cell < greatest).count() as i64
}

/// Where the first cell belongs among the others, which are sorted.
fn search(x: &mut [i64]) -> i64 {
    x[1..].sort_unstable();
    x[1..].partition_point(|&cell| cell < x[0]) as i64
}

fn first_window_above(x: &[i64], width: usize, limit: i64) -> i64 {
    let mut sums = x.windows(width).map(|window| window.iter().sum());
    sums.find(|&sum| sum > limit).unwrap_or(0)
}

fn best_segment(x: &mut [i64]) -> i64 {
    let ending_here = x.iter().scan(0, |sum, cell| {
        *sum = (*sum + cell).max(0);
        Some(*sum)
    });
    ending_here.max().unwrap_or(0)
}

fn third_of_two_sorted(x: &mut [i64]) -> i64 {
    x.chunks_mut(3).for_each(<[i64]>::sort_unstable);
    sorted(x)[2]
}

fn at_random(x: &[i64], classes: i64) -> i64 {
    let seed = x.iter().fold(0, |seed, cell| seed * 31 + cell);
    SmallRng::seed_from_u64(seed as u64).random_range(0..classes)
}

fn families() -> Vec<Family> {
    let wide = |family: Family| Family {
        name: format!("{}, wide", family.name),
        radius: 1000,
        ..family
    };
    vec![
        fixed("greatest", 8, greatest),
        fixed("greatest", 20, greatest),
        wide(fixed("greatest", 20, greatest)),
        fixed("second least", 4, |x| sorted(x)[1]),
        fixed("second least", 8, |x| sorted(x)[1]),
        fixed("median", 3, |x| sorted(x)[1]),
        fixed("median", 7, |x| sorted(x)[3]),
        fixed("third of two sorted lists", 6, third_of_two_sorted),
        fixed("range", 4, |x| greatest(x) - sorted(x)[0]),
        fixed("best segment", 4, best_segment),
        fixed("place of the greatest", 4, place_of_greatest),
        fixed("place of the greatest", 6, place_of_greatest),
        fixed("search", 17, search),
        fixed("first pair above 3", 10, |x| first_window_above(x, 2, 3)),
        fixed("first pair above 16", 10, |x| first_window_above(x, 2, 16)),
        fixed("first triple above 12", 9, |x| first_window_above(x, 3, 12)),
        fixed("first positive", 6, |x| first_window_above(x, 1, 0)),
        fixed("value of the best key", 8, |x| {
            x[4 + place_of_greatest(&mut x[..4]) as usize]
        }),
        fixed("all below 3", 6, |x| i64::from(greatest(x) < 3)),
        drawn("tree of 4", 4, |rng| tree(2, 4, 9, rng)),
        drawn("tree of 8", 6, |rng| tree(3, 6, 3, rng)),
        drawn("tree of 8", 12, |rng| tree(3, 12, 1, rng)),
        wide(drawn("tree of 4", 10, |rng| tree(2, 10, 5, rng))),
        drawn("two guards", 4, |rng| guarded(2, 4, rng)),
        drawn("four guards", 4, |rng| guarded(4, 4, rng)),
        drawn("either of two guards", 5, |rng| {
            let [first, second] = [(); 2].map(|()| [(); 2].map(|()| line(5, 2, 3, rng)));
            Box::new(move |x| {
                let mut holds = |tests: &[Truth; 2]| tests.iter().all(|test| test(x) > 0);
                let chosen = holds(&first) || holds(&second);
                x[usize::from(chosen)]
            })
        }),
        fixed("equal pair", 5, |x| {
            if x[0] == x[1] || x[2] + x[3] == 4 {
                x[4]
            } else {
                x[0] - x[2]
            }
        }),
        wide(fixed("other: product", 6, |x| x[0] * x[1] + x[2])),
        wide(fixed("other: product", 100, |x| x[0] * x[1] + x[2])),
        fixed("other: rounded product", 6, |x| x[0] * x[1] / 20),
        fixed("other: small product", 6, |x| x[0] * x[1] + x[2]),
        fixed("other: three classes at random", 8, |x| at_random(x, 3)),
        fixed("other: twenty classes at random", 8, |x| at_random(x, 20)),
    ]
}

struct Run {
    fit: Option<Fit>,
    is_back: bool,
    time: Duration,
}

fn run(family: &Family, seed: u64) -> Run {
    let mut rng = SmallRng::seed_from_u64(seed);
    let truth = (family.draw)(&mut rng);
    let mut draw = |rows: usize| {
        let mut samples = Samples::new(&vec![Param::new("x", Sort::Int); family.columns]);
        for _ in 0..rows {
            let cell = |_| rng.random_range(-family.radius..=family.radius);
            let mut cells: Vec<i64> = (0..family.columns).map(cell).collect();
            let outcome = truth(&mut cells);
            let point = Vec::from_iter(cells.into_iter().map(Value::from));
            samples.push(&point, outcome.into());
        }
        samples
    };
    let samples = draw(ROWS);
    let fresh = draw(FRESH_ROWS);
    let mut options = Options {
        vocabulary: Vocabulary::Linear,
        ..Options::default()
    };
    options.conditions.jobs = 1;
    let start = Instant::now();
    let fit = fit(&samples, &options, &Budget::default());
    let time = start.elapsed();
    let is_right = |fit: &Fit| 200 * fresh.mistakes(&fit.function).len() <= FRESH_ROWS;
    let is_back = fit.as_ref().is_some_and(is_right);
    Run { fit, is_back, time }
}

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with('-')));
    println!(
        "{:46} back  found  largest size  median ms  most ms",
        "family"
    );
    for family in families() {
        if !wanted.is_empty() && !wanted.iter().any(|part| family.name.contains(part)) {
            continue;
        }
        let mut runs: Vec<Run> = (0..SEEDS).map(|seed| run(&family, seed)).collect();
        runs.sort_by_key(|run| run.time);
        let fits = runs.iter().filter_map(|run| run.fit.as_ref());
        println!(
            "{:46} {:2}/{SEEDS} {:4}/{SEEDS} {:13} {:10} {:8}",
            family.name,
            runs.iter().filter(|run| run.is_back).count(),
            fits.clone().count(),
            fits.map(|fit| fit.function.on_arguments(family.columns).size())
                .max()
                .unwrap_or(0),
            runs[runs.len() / 2].time.as_millis(),
            runs[runs.len() - 1].time.as_millis(),
        );
    }
}
