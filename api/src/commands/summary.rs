//! What `learn` says about a run, on standard error.

use graybox_core::expr::Expr;
use graybox_core::{Budget, Rule};
use graybox_formats::{Frame, lines, quoted};

use super::Dataset;
use crate::run::{Answer, Run};
use crate::{Message, Score};

/// The most classes whose mistakes are listed.
const LISTED_CLASSES: usize = 12;

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Why a budget ended.
pub fn stop_cause(budget: &Budget) -> &'static str {
    if budget.is_cancelled() {
        "interrupted"
    } else {
        "timed out"
    }
}

impl Run {
    /// What was found, and how well it does. `budget` is the one that the run had.
    pub fn summary(&self, data: &Dataset, budget: &Budget) -> Vec<Message> {
        let Some(answer) = &self.answer else {
            return vec![self.why_none(budget)];
        };
        let mut messages = vec![Message::note(format!(
            "smallest found: {}",
            verdict(data, answer)
        ))];
        if self.was_cut_short() {
            messages.push(Message::note(format!(
                "{}: the formula is checked, but a smaller one may exist",
                stop_cause(budget)
            )));
        }
        if let Some(frame) = data.table() {
            messages.extend(mistakes_by_class(frame, answer));
            messages.extend(self.held_out.map(held_out));
            messages.extend(used_counters(frame, answer));
        } else if answer.memorises {
            messages.push(Message::warning(
                "the formula only memorises the data and is unlikely to hold elsewhere; more examples or --hints may help",
            ));
        }
        messages
    }

    fn why_none(&self, budget: &Budget) -> Message {
        let findings = &self.search.findings;
        let cause = if self.was_cut_short() {
            stop_cause(budget)
        } else if findings
            .iter()
            .all(|findings| findings.candidates.is_empty())
        {
            return Message::note("no formula was found");
        } else {
            "none of the candidates fits"
        };
        Message::note(format!(
            "no formula: {cause}; --qualifiers prints the candidates"
        ))
    }
}

fn mistakes_by_class(frame: &Frame, answer: &Answer) -> Option<Message> {
    let scores = graybox_tables::class_scores(frame, &answer.rules[0], &answer.mistakes);
    if answer.mistakes.is_empty() || scores.is_empty() {
        return None;
    }
    let mut listed: Vec<String> = scores
        .iter()
        .take(LISTED_CLASSES)
        .map(|score| {
            format!(
                "{} of {} {}",
                score.mistakes,
                score.rows,
                quoted(&score.name)
            )
        })
        .collect();
    if scores.len() > LISTED_CLASSES {
        listed.push("...".into());
    }
    Some(Message::note(format!(
        "wrong in each class: {}",
        listed.join(", ")
    )))
}

fn held_out(Score { rows, mistakes }: Score) -> Message {
    let right = rows - mistakes;
    // It is rounded down, so that 100% means all.
    let percent = (1000 * right / rows) as f64 / 10.0;
    Message::note(format!(
        "held out: a rule learned without {rows} of the rows is right on {right} of them, {percent}%"
    ))
}

/// A note for each column of the rule that may only number the rows.
fn used_counters(frame: &Frame, answer: &Answer) -> Vec<Message> {
    let inputs = &frame.schema.inputs;
    if inputs.iter().filter(|input| !input.ignored).count() <= 1 {
        return Vec::new();
    }
    let used = answer.rules[0].used();
    let note = |&input: &usize| {
        Message::note(format!(
            "column `{}` goes up by one in each row; if it only numbers the rows, --ignore it",
            inputs[input].name
        ))
    };
    frame
        .counters
        .iter()
        .filter(|&&input| used[input])
        .map(note)
        .collect()
}

/// How often a number computes with a column, or with what the calendar tells of columns.
fn terms(number: &Expr) -> usize {
    match number {
        Expr::Input(_) | Expr::Calendar(..) | Expr::Count(_) => 1,
        Expr::If {
            then, otherwise, ..
        } => terms(then) + terms(otherwise),
        _ => number.parts().into_iter().map(terms).sum(),
    }
}

fn verdict(data: &Dataset, answer: &Answer) -> String {
    let mut tests = counted(answer.rules.iter().map(Rule::tests).sum(), "test");
    if let Some(rule) = answer.rules.first().filter(|rule| rule.gives().is_number()) {
        let terms = rule.program.roots().map(terms).sum();
        tests = format!("{} and {tests}", counted(terms, "term"));
    }
    let all = counted(data.count(), data.noun());
    match answer.mistakes.len() {
        0 => format!("{tests}, with no mistake in {all}"),
        wrong => {
            let numbers = data.lines(&answer.mistakes);
            let listed = lines(&numbers);
            let rest = if listed.ends_with("more") {
                " (--format json lists all)"
            } else {
                ""
            };
            format!("{tests}, wrong on {wrong} of {all}: {listed}{rest}")
        }
    }
}
