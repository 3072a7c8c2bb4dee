//! Giving a name to what an expression says more than once.

use std::collections::BTreeMap;

use graybox_core::Input;
use graybox_core::expr::{CalendarFunction, Constant, Expr, Program, Step};

/// A name costs a line, so it must stand for at least this many columns and numbers.
const WORTH_A_NAME: usize = 2;

/// The program that computes `result`, with a step for each repeated part.
pub(crate) fn with_steps(mut result: Expr, inputs: &[Input], outcome: &str) -> Program {
    // The largest part is named first, so each step only uses those that are found after it.
    let mut values: Vec<Expr> = Vec::new();
    while let Some(repeated) = largest_repeat(values.iter().chain([&result])) {
        let step = Expr::Step(values.len());
        for root in values.iter_mut().chain([&mut result]) {
            root.rewrite(&mut |part| {
                if *part == repeated {
                    *part = step.clone();
                }
            });
        }
        values.push(repeated);
    }

    let count = values.len();
    let mut taken: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
    taken.push(outcome.into());
    let mut steps = Vec::new();
    for value in values.into_iter().rev() {
        let stem = stem(&value);
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let is_free = |name: &String| !taken.iter().any(|other| other.eq_ignore_ascii_case(name));
        let name = std::iter::once(stem.to_owned())
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        taken.push(name.clone());
        steps.push(Step { name, value });
    }
    let mut program = Program { steps, result };
    program.rewrite(&mut |part| {
        if let Expr::Step(step) = part {
            *step = count - 1 - *step;
        }
    });
    program
}

fn words(expr: &Expr) -> usize {
    let own = |part: &Expr| match part {
        Expr::Input(_)
        | Expr::Constant(Constant::Number(_) | Constant::Moment(_))
        | Expr::Round { .. } => 1,
        Expr::Brackets { brackets, .. } => 2 * brackets.len(),
        _ => 0,
    };
    expr.nodes().map(own).sum()
}

fn largest_repeat<'a>(roots: impl Iterator<Item = &'a Expr>) -> Option<Expr> {
    let mut counts = BTreeMap::<&Expr, usize>::new();
    for part in roots.flat_map(Expr::nodes) {
        *counts.entry(part).or_default() += 1;
    }
    let is_worth_it = |&(part, count): &(&Expr, usize)| {
        let is_sign = matches!(part, Expr::Negative(_));
        let is_test = matches!(part, Expr::Compare { .. }) && words(part) <= WORTH_A_NAME;
        let has_step = part.nodes().any(|inner| matches!(inner, Expr::Step(_)));
        count > 1 && words(part) >= WORTH_A_NAME && !is_sign && !is_test && !has_step
    };
    let repeats = counts.into_iter().filter(is_worth_it).map(|(part, _)| part);
    repeats.max_by_key(|part| part.nodes().count()).cloned()
}

/// A word for what kind of thing a value is.
fn stem(value: &Expr) -> &'static str {
    match value {
        Expr::Sum(summands)
            if summands
                .iter()
                .any(|summand| matches!(summand, Expr::Negative(_))) =>
        {
            "difference"
        }
        Expr::Sum(_) => "subtotal",
        Expr::Quotient { .. } => "ratio",
        Expr::Min(_) => "capped",
        Expr::Max(sides) if sides.contains(&Expr::number(0)) => "excess",
        Expr::Max(_) => "larger",
        Expr::Round { .. } => "rounded",
        Expr::Count(_) => "criteria",
        Expr::Lookup(_) | Expr::If { .. } => "level",
        Expr::Compare { .. } | Expr::All(_) | Expr::Any(_) | Expr::Not(_) => "applies",
        Expr::Calendar(CalendarFunction::AddDays | CalendarFunction::AddMonths, _) => "target",
        Expr::Calendar(..) => "span",
        _ => "base",
    }
}
