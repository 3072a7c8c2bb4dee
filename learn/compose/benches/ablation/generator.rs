//! Random composed rules, and tables that they give.

use std::fmt::Write;

use graybox_core::{Budget, Outcomes};
use graybox_formats::{Frame, Purpose, Shape, TableOptions, read_frame, read_rule};
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

const ZONES: [&str; 4] = ["north", "south", "east", "west"];
/// `weight` and `visits` are idle.
const HEADER: &str = "amount,quantity,age,zone,member,weight,visits,total";

/// A number with two decimals, from a skewed range around `median`.
fn skewed(median: f64, rng: &mut SmallRng) -> f64 {
    let normal = (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
    (median * (0.8 * normal).exp() * 100.0).ceil() / 100.0
}

fn hundredths(range: std::ops::Range<u32>, rng: &mut SmallRng) -> f64 {
    f64::from(rng.random_range(range)) / 100.0
}

/// A rule of so many ideas, one around the other, rounded to cents at the end.
pub fn rule(ideas: usize, rng: &mut SmallRng) -> String {
    let mut formula = String::from("amount");
    let mut steps = String::new();
    for &idea in [0, 1, 2, 3, 4, 5, 6, 7, 8].choose_multiple(rng, ideas) {
        formula = match idea {
            0 => {
                let rows = ZONES.map(|zone| format!("\"{zone}\" | {}", hundredths(60..180, rng)));
                writeln!(steps, "rate := table(zone) {{ {} }}", rows.join("; ")).unwrap();
                format!("({formula})*rate")
            }
            1 => {
                let young = rng.random_range(21..31);
                let old = rng.random_range(55..66);
                let [first, last] = [(); 2].map(|()| hundredths(110..190, rng));
                writeln!(
                    steps,
                    "factor := table(age) {{ < {young} | {first}; < {old} | 1; else | {last} }}"
                )
                .unwrap();
                format!("({formula})*factor")
            }
            2 => format!(
                "{formula} + (if member then 0 else {})",
                rng.random_range(5..40)
            ),
            3 => format!("min({}, {formula})", 50 * rng.random_range(6..12)),
            4 => format!("max({}, {formula})", 10 * rng.random_range(6..12)),
            5 => format!(
                "{formula} + {}*max(0, quantity - {})",
                hundredths(150..900, rng),
                rng.random_range(2..6)
            ),
            6 => format!(
                "({formula})*(1 - {}*min(quantity, 5))",
                hundredths(2..8, rng)
            ),
            7 => {
                let [low, high] = [10..20, 25..50].map(|tens| 10 * rng.random_range(tens));
                let [second, third] = [60..90, 20..50].map(|range| hundredths(range, rng));
                writeln!(steps, "charge := brackets({formula}) {{ above 0 | 1; above {low} | {second}; above {high} | {third} }}").unwrap();
                "charge".into()
            }
            _ => format!(
                "{formula} + {}*ceil(amount / {})",
                rng.random_range(2..9),
                25 * rng.random_range(1..3)
            ),
        };
    }
    format!("{steps}total := round({formula}, 2)")
}

/// A table of so many rows that follow `rule`, and its text.
pub fn table(rule: &str, rows: usize, rng: &mut SmallRng) -> (Frame, String) {
    let row = |_| {
        let amount = skewed(150.0, rng);
        let quantity = skewed(3.0, rng).ceil();
        let age = rng.random_range(18..80);
        let zone = ZONES[rng.random_range(0..4).min(rng.random_range(0..6))];
        let member = rng.random_bool(0.3);
        format!(
            "{amount},{quantity},{age},{zone},{member},{},{}",
            skewed(8.0, rng),
            skewed(20.0, rng).ceil()
        )
    };
    let inputs: Vec<String> = (0..rows).map(row).collect();
    let read = |outcomes: &[String]| {
        let lines = inputs
            .iter()
            .zip(outcomes)
            .map(|(inputs, outcome)| format!("{inputs},{outcome}\n"));
        let text = format!("{HEADER}\n{}", lines.collect::<String>());
        let sheet = (text.as_str(), &Shape::Delimited);
        let frame = read_frame(
            sheet,
            &TableOptions::default(),
            Purpose::Learn,
            &Budget::default(),
        );
        (frame.unwrap(), text)
    };
    let (unlabelled, _) = read(&vec!["0".into(); rows]);
    let rule = read_rule(rule, &unlabelled.schema.inputs).unwrap();
    let Outcomes::Numbers(totals) = rule.apply(&unlabelled.points) else {
        panic!("the rule gives numbers");
    };
    read(&Vec::from_iter(
        totals.iter().flatten().map(ToString::to_string),
    ))
}
