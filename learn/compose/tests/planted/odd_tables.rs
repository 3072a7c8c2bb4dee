//! Tables with few rows, extreme numbers and no rule.

use graybox_compose::{Findings, Options, Problem};
use graybox_core::Budget;
use graybox_formats::{Purpose, Shape, TableOptions, read_frame};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const CELLS: [&[&str]; 9] = [
    &["0", "1", "2", "3", "5", "8", "13", "40"],
    &["0", "0", "0", "7"],
    &["-1e300", "1e300", "0", "1e-300", "4", "5"],
    &[
        "123456789012345678901234567890",
        "123456789012345678901234567891",
        "1",
        "-2",
        "3",
        "4",
    ],
    &["1.5", "", "-2.25", "0.001", "99.99", "7", "8"],
    &["a", "b", "", "é-1", "c d"],
    &["true", "false", ""],
    &[
        "2024-02-29",
        "1000-01-01",
        "9999-12-31",
        "2023-06-15",
        "2023-06-16",
        "2023-07-01",
        "",
    ],
    &[
        "2024-01-01 00:00",
        "2024-01-01 23:59",
        "2024-03-05 12:30",
        "",
    ],
];

#[test]
fn whatever_is_found_keeps_its_tolerance() {
    let tables = std::env::var("ODD_TABLES").map_or(40, |count| count.parse().unwrap());
    let mut answers = 0;
    for seed in 0..tables {
        let mut rng = SmallRng::seed_from_u64(seed);
        let columns: Vec<&[&str]> = (0..rng.random_range(2..5))
            .map(|_| *CELLS.choose(&mut rng).unwrap())
            .collect();
        let mut text = Vec::from_iter((0..columns.len()).map(|at| format!("c{at}"))).join(",");
        for _ in 0..*[1, 2, 3, 9, 30].choose(&mut rng).unwrap() {
            text.push('\n');
            text += &Vec::from_iter(columns.iter().map(|cells| *cells.choose(&mut rng).unwrap()))
                .join(",");
        }
        let budget = Budget::default();
        let Ok(frame) = read_frame(
            (&text, &Shape::Delimited),
            &TableOptions::default(),
            Purpose::Learn,
            &budget,
        ) else {
            continue;
        };
        let rows = Vec::from_iter(0..frame.points.len() as u32);
        let problem = Problem {
            schema: &frame.schema,
            codes: &frame.codes,
            points: &frame.points,
            outcomes: frame.as_numbers.as_ref().unwrap_or(&frame.outcomes),
            rows: &rows,
            weights: &[],
        };
        let options = Options {
            seed,
            effort: 0.001,
            ..Options::default()
        };
        let mut findings = Findings::new(problem, &options);
        findings.search(&budget);
        if let Some(answer) = findings.answer {
            assert!(
                answer
                    .rule
                    .apply(&frame.points)
                    .mistakes(problem.outcomes, &rows)
                    .is_empty(),
                "{text}"
            );
            answers += 1;
        }
    }
    assert!(answers >= tables / 5, "only {answers} tables have a rule");
}
