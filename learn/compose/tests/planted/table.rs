//! Random tables that follow a rule, and the search on them.

use graybox_compose::{Findings, Options, Problem};
use graybox_core::expr::Program;
use graybox_core::{Budget, Outcomes, Points, Schema};
use graybox_formats::print::text::Printer;
use graybox_formats::{Purpose, Shape, TableOptions, read_frame, read_rule};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// How the cells of a column are drawn.
#[derive(Clone, Copy)]
pub enum Draw {
    /// Cents, skewed around this.
    Money(f64),
    Whole(i32, i32),
    OneOf(&'static [&'static str]),
    Date,
    /// One of these, and then some digits.
    Code(&'static [&'static str]),
}

impl Draw {
    fn cell(self, rng: &mut SmallRng) -> String {
        match self {
            Self::Money(median) => format!("{:.2}", median * rng.random_range(-1.5..1.5f64).exp()),
            Self::Whole(least, greatest) => rng.random_range(least..=greatest).to_string(),
            Self::OneOf(words) => words.choose(rng).unwrap().to_string(),
            Self::Date => format!(
                "2024-{:02}-{:02}",
                rng.random_range(1..=12),
                rng.random_range(1..=28)
            ),
            Self::Code(stems) => format!(
                "{}{}",
                stems.choose(rng).unwrap(),
                rng.random_range(100..100_000)
            ),
        }
    }
}

pub struct Table {
    pub schema: Schema,
    codes: Vec<usize>,
    points: Points,
    pub outcomes: Outcomes,
    rows: Vec<u32>,
}

impl Table {
    /// A column's cells depend on its name alone, not on its position.
    pub fn new(rule: &str, columns: &[(&str, Draw)], rows: u32) -> Self {
        let stream =
            |(name, _): &(&str, Draw)| SmallRng::seed_from_u64(name.bytes().map(u64::from).sum());
        let mut streams: Vec<SmallRng> = columns.iter().map(stream).collect();
        let mut text: String = columns.iter().map(|(name, _)| format!("{name},")).collect();
        text.push_str("y\n");
        for _ in 0..rows {
            text.extend(
                columns
                    .iter()
                    .zip(&mut streams)
                    .map(|((_, draw), rng)| draw.cell(rng) + ","),
            );
            text.push_str("0\n");
        }
        let sheet = (text.as_str(), &Shape::Delimited);
        let frame = read_frame(
            sheet,
            &TableOptions::default(),
            Purpose::Learn,
            &Budget::default(),
        )
        .unwrap();
        let mut inputs = frame.schema.inputs.clone();
        frame
            .codes
            .iter()
            .for_each(|&code| inputs[code].ignored = false);
        Self {
            outcomes: read_rule(&format!("y := {rule}"), &inputs)
                .unwrap()
                .apply(&frame.points),
            schema: frame.schema,
            codes: frame.codes,
            points: frame.points,
            rows: (0..rows).collect(),
        }
    }

    pub fn search<'a>(&'a self, options: &'a Options) -> Findings<'a> {
        let problem = Problem {
            schema: &self.schema,
            codes: &self.codes,
            points: &self.points,
            outcomes: &self.outcomes,
            rows: &self.rows,
            weights: &[],
        };
        let mut findings = Findings::new(problem, options);
        findings.search(&Budget::default());
        findings
    }

    /// A rule on one line.
    pub fn text(&self, program: &Program) -> String {
        let text = Printer::of(&self.schema).whole(program);
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    /// The rule that the default search finds. It has no mistake.
    pub fn learned(&self) -> String {
        let options = Options::default();
        let answer = self.search(&options).answer.expect("there is a rule");
        assert!(answer.mistakes.is_empty());
        self.text(&answer.rule.program)
    }
}

/// The rule must come back as it is written.
#[track_caller]
pub fn comes_back(rule: &str, columns: &[(&str, Draw)], rows: u32) {
    let table = Table::new(rule, columns, rows);
    let mut inputs = table.schema.inputs.clone();
    inputs.iter_mut().for_each(|input| input.ignored = false);
    let planted = read_rule(&format!("y := {rule}"), &inputs).unwrap();
    assert_eq!(table.learned(), table.text(&planted.program));
}
