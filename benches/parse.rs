//! Reading examples: `.dat` files and tables.

#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use graybox_core::Budget;
use graybox_formats::{TableOptions, read_dat, read_table};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const ROWS: usize = 20_000;
const COLUMNS: usize = 10;

/// Rows of random cells, each laid out by `line` with its label.
fn rows(
    cell: impl Fn(i32) -> String,
    separator: &str,
    line: impl Fn(String, bool) -> String,
) -> String {
    let mut random = StdRng::seed_from_u64(0);
    let row = |_| {
        let cells: Vec<String> = (0..COLUMNS)
            .map(|_| cell(random.random_range(-50..=50)))
            .collect();
        line(cells.join(separator), random.random())
    };
    (0..ROWS).map(row).collect()
}

fn parse(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("parse");
    group
        .throughput(Throughput::Elements(ROWS as u64))
        .sample_size(20);
    let budget = Budget::default();
    let options = TableOptions::default();

    let examples = rows(
        |n| n.to_string(),
        " ",
        |cells, label| format!("{} p {cells}\n", if label { 'P' } else { 'N' }),
    );
    let dat = format!(
        "Signature:\np{}\nConstraints:\n{examples}",
        " Int".repeat(COLUMNS)
    );
    group.bench_function("dat", |bencher| {
        bencher.iter(|| read_dat(&dat, &budget).unwrap())
    });

    let header: String = (0..COLUMNS).map(|column| format!("x{column},")).collect();
    let mut table = |name: &str, cell: fn(i32) -> String| {
        let text = format!(
            "{header}label\n{}",
            rows(cell, ",", |cells, label| format!("{cells},{label}\n"))
        );
        group.bench_function(name, |bencher| {
            bencher.iter(|| read_table(&text, &options, &budget).unwrap())
        });
    };
    table("csv/integers", |n| n.to_string());
    table("csv/decimals", |n| format!("{:.2}", f64::from(n) / 7.0));
    table("csv/categories", |n| format!("\"kind {n}\""));
    group.finish();
}

criterion_group!(benches, parse);
criterion_main!(benches);
