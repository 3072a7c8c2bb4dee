//! Extraction, Boolean synthesis and whole runs.
#![allow(
    missing_docs,
    reason = "criterion's macros make an undocumented function"
)]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use graybox::{Examples, Learner, Sort};
use graybox_boolsynth::{Bits, Labels, Table, cover, minimum_cover};
use graybox_core::Budget;
use graybox_extract::{Cloud, integer_ratio, refit};

type Rule = fn(i32, i32) -> bool;

const FOUR: Rule =
    |x, y| (3 * x - y > 4 && x + 2 * y < 9) || (x - 4 * y < -6 && 2 * x + 3 * y < -5);

fn grid(radius: i32) -> impl Iterator<Item = (i32, i32)> + Clone {
    (-radius..=radius).flat_map(move |x| (-radius..=radius).map(move |y| (x, y)))
}

fn extraction(criterion: &mut Criterion) {
    let weights = [2.013, -2.987, 0.004, 5.02, 0.991];
    criterion.bench_function("extract/ratio", |bench| {
        bench.iter(|| integer_ratio(black_box(&weights), &[1.0; 5], 0.012, 1000))
    });

    let (above, below): (Vec<_>, Vec<_>) = grid(25).partition(|(x, y)| 3 * x - 4 * y > 7);
    let (xs, ys) = above
        .iter()
        .chain(&below)
        .map(|&(x, y)| (f64::from(x), f64::from(y)))
        .unzip();
    let cloud = Cloud::new(vec![xs, ys], above.len());
    criterion.bench_function("extract/refit", |bench| {
        bench.iter(|| refit(&cloud, black_box(&[1.0, -1.0]), 1000, None))
    });
}

fn synthesis(criterion: &mut Criterion) {
    let lines = [(3, -1, 4), (1, 2, 8), (1, -4, -7), (2, 3, -6)];
    let near = (0..4).flat_map(|shift| lines.map(|(a, b, c)| (a, b, c + 3 * shift)));
    let columns: Vec<Bits> = near
        .map(|(a, b, c)| grid(25).map(|(x, y)| a * x + b * y > c).collect())
        .collect();
    let labels = Labels::total(grid(25).map(|(x, y)| FOUR(x, y)).collect());
    let table = Table::new(2601, columns.iter().map(|column| (column, 32)));
    let budget = Budget::default();
    criterion.bench_function("boolsynth/tree", |bench| {
        bench.iter(|| table.tree(&labels.positive, &budget))
    });
    criterion.bench_function("boolsynth/cover", |bench| {
        bench.iter(|| cover(&table, &labels, 8.0, 16, &budget))
    });
    criterion.bench_function("boolsynth/minimum", |bench| {
        bench.iter(|| minimum_cover(&table, &labels, 200))
    });
}

fn whole_runs(criterion: &mut Criterion) {
    let two: Rule = |x, y| 3 * x - y > 4 && x + 2 * y < 9;
    let rules: [(&str, i32, Rule); 5] = [
        ("tiny", 6, two),
        ("two", 25, two),
        ("four", 25, FOUR),
        ("conic", 20, |x, y| {
            2 * x * x - x * y + 3 * y * y - 4 * x < 150
        }),
        ("residue", 25, |x, y| {
            x.rem_euclid(3) == 1 && 2 * x - 3 * y > 5
        }),
    ];
    let mut group = criterion.benchmark_group("learn");
    for (name, radius, rule) in rules {
        let mut examples = Examples::new();
        let p = examples
            .declare("p", [("x", Sort::Int), ("y", Sort::Int)])
            .unwrap();
        grid(radius).for_each(|(x, y)| examples.add(p.at([x, y]), rule(x, y)).unwrap());
        group.sample_size(20).bench_function(name, |bench| {
            bench.iter(|| Learner::new().jobs(1).learn(&examples).unwrap())
        });
    }
}

criterion_group!(benches, extraction, synthesis, whole_runs);
criterion_main!(benches);
