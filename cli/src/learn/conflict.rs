//! The message for examples that contradict each other.

use graybox_api::Learner;
use graybox_api::commands::{Tolerance, listed_lines};

use super::Args;
use crate::data::Data;
use crate::failure::Failure;

/// The most conflicting lines whose text is shown.
const SHOWN_CONFLICTS: usize = 10;

/// Shows the `examples`, and says what to do about them.
pub(super) fn failure(examples: &[usize], args: &Args, data: &Data, learner: &Learner) -> Failure {
    let lines = data.dataset.lines(examples);
    let cause = if lines.len() == 1 {
        "this example can never hold".into()
    } else if data.dataset.is_table() {
        format!(
            "rows with the same inputs have different labels: {}",
            listed_lines(&lines)
        )
    } else {
        format!(
            "these examples contradict each other: {}",
            listed_lines(&lines)
        )
    };
    let place = lines
        .last()
        .map_or(String::new(), |line| format!(":{line}"));
    let shown = &examples[..examples.len().min(SHOWN_CONFLICTS)];
    Failure::new(format_args!("{}{place}: {cause}", data.input.name))
        .showing(data.excerpts(shown))
        .help(advice(args, data, learner).join("; "))
}

fn advice(args: &Args, data: &Data, learner: &Learner) -> Vec<String> {
    let review = data.dataset.review(learner, None);
    let mut advice: Vec<String> = review.iter().map(ToString::to_string).collect();
    let names_a_flag = |text: &String| text.contains("--tolerance") || text.contains("--outcome");
    if !advice.iter().any(names_a_flag) {
        let is_tolerant = match args.tolerance {
            Some(tolerance) => tolerance != Tolerance::default(),
            None => args.max_tests.is_some(),
        };
        let general = if is_tolerant {
            "raise --tolerance: no formula gets few enough of them wrong"
        } else if data.dataset.is_table() {
            "allow a share of wrong rows with --tolerance auto"
        } else {
            "remove one, make it soft with `W WEIGHT`, or allow mistakes with --tolerance"
        };
        advice.push(general.into());
    }
    if data.dataset.has_ignored_columns() {
        advice.push("columns that are left out do not tell rows apart".into());
    }
    advice
}
