//! What each part of the search adds: how many random composed rules come back with it and without, on one thread.
//!
//! `cargo bench -p graybox-compose -- [COUNT] [--tables FOLDER]`
//!
//! With `--tables`, it only writes the tables, for other tools to learn from.

mod generator;

use std::time::Instant;

use graybox_compose::{Findings, Options, Part, Problem};
use graybox_core::Budget;
use graybox_formats::Frame;
use rand::SeedableRng;
use rand::rngs::SmallRng;

const KNOWN_ROWS: u32 = 1000;
const FRESH_ROWS: u32 = 1000;
/// A rule has come back if it is exact on the known rows, and wrong on at most this many fresh ones.
const FRESH_MISTAKES: usize = 5;
/// A share of the usual effort, so that the failures do not take long.
const EFFORT: f64 = 0.4;
const PARTS: [Part; 9] = [
    Part::Gradients,
    Part::Restarts,
    Part::Pruning,
    Part::Rotations,
    Part::Arithmetic,
    Part::Lookups,
    Part::Kinks,
    Part::Conditions,
    Part::Rounding,
];

/// The bits of the rule, if it has come back.
fn learn(frame: &Frame, without: Option<Part>) -> Option<u32> {
    let known = Vec::from_iter(0..KNOWN_ROWS);
    let fresh = Vec::from_iter(KNOWN_ROWS..KNOWN_ROWS + FRESH_ROWS);
    let problem = Problem {
        schema: &frame.schema,
        codes: &[],
        points: &frame.points,
        outcomes: &frame.outcomes,
        rows: &known,
        weights: &[],
    };
    let options = Options {
        effort: EFFORT,
        without: Vec::from_iter(without),
        ..Options::default()
    };
    let mut findings = Findings::new(problem, &options);
    findings.search(&Budget::default());
    let program = findings.answer?.rule.program;
    let mistakes = Problem {
        rows: &fresh,
        ..problem
    }
    .mistakes(&program, None);
    (mistakes.len() <= FRESH_MISTAKES).then(|| program.size())
}

fn main() -> std::io::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let count: u64 = words
        .iter()
        .find_map(|word| word.parse().ok())
        .unwrap_or(12);
    let table = |seed: u64| {
        let mut rng = SmallRng::seed_from_u64(seed);
        let rule = generator::rule(2 + seed as usize % 3, &mut rng);
        generator::table(&rule, (KNOWN_ROWS + FRESH_ROWS) as usize, &mut rng)
    };
    let (frames, texts): (Vec<Frame>, Vec<String>) = (0..count).map(table).unzip();
    if let Some(folder) = words.iter().skip_while(|word| *word != "--tables").nth(1) {
        for (number, text) in texts.iter().enumerate() {
            std::fs::write(format!("{folder}/{number:02}.csv"), text)?;
        }
        return Ok(());
    }

    println!("| without | back of {count} | mean bits | median seconds |\n|---|---|---|---|");
    for without in std::iter::once(None).chain(PARTS.map(Some)) {
        let mut sizes = Vec::new();
        let mut seconds = Vec::new();
        for frame in &frames {
            let start = Instant::now();
            sizes.extend(learn(frame, without));
            seconds.push(start.elapsed().as_secs_f64());
        }
        seconds.sort_by(f64::total_cmp);
        let name = without.map_or("nothing".into(), |part| format!("{part:?}").to_lowercase());
        let mean = sizes.iter().sum::<u32>() / sizes.len().max(1) as u32;
        println!(
            "| {name} | {} | {mean} | {:.2} |",
            sizes.len(),
            seconds[seconds.len() / 2]
        );
    }
    Ok(())
}
