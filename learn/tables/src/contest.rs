//! The learners' contest. The quick ones go first; unless their rule is plain, the search for composed rules follows.
//! Every rule is run on the table's own values, blanks included, and the shortest description wins.

use graybox_compose::{Findings, Found, Problem};
use graybox_core::expr::Expr;
use graybox_core::{Budget, Column, Outcomes, Points, Rule};
use graybox_learn::{Effort, Error, Options, Preset, Progress, Tolerance, Use};

use crate::body::Body;
use crate::search::Search;
use crate::tuning::{
    AS_NUMBERS, LONG_RIVAL, MEMORY, PLAIN_BITS, RIVAL_WORD, ROWS_A_COLUMN, SECOND_OPINION,
};
use crate::view::View;
use crate::{Answer, Learned, review};

/// What the learners have made of one reading of the outcomes.
struct Standing {
    answer: Option<Answer>,
    length: f64,
    /// The quick learners' rule, if it is the answer.
    body: Option<Body>,
    approximation: Option<Rule>,
}

pub(crate) fn learn_from(
    view: &View<'_>,
    rows: &[u32],
    options: &Options,
    budget: &Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Learned, Error> {
    let frame = view.frame;
    let mut search = Search::new(view, options, budget, progress);
    let mut best = contest(&mut search, &frame.outcomes, rows, 1.0)?;
    if let Some(classes) = &frame.as_classes
        && best.answer.is_none()
        && !budget.is_spent()
    {
        let approximation = best.approximation.take();
        best = contest(&mut search, classes, rows, 1.0)?;
        best.approximation = approximation;
    }
    if let Some(numbers) = &frame.as_numbers
        && (best.length > PLAIN_BITS || best.answer.as_ref().is_none_or(|answer| answer.is_chance))
        && options.tolerance != Tolerance::Auto
        && !budget.is_spent()
    {
        let formula = contest(&mut search, numbers, rows, SECOND_OPINION)?;
        if formula.length < AS_NUMBERS * best.length {
            best = formula;
        }
    }
    Ok(Learned {
        search: search.finish(best.body.as_ref()),
        answer: best.answer,
        approximation: best.approximation,
    })
}

fn contest(
    search: &mut Search<'_>,
    outcomes: &Outcomes,
    rows: &[u32],
    effort: f64,
) -> Result<Standing, Error> {
    let view = search.view;
    let frame = view.frame;
    let problem = Problem {
        schema: &view.features.schema,
        codes: &frame.codes,
        points: &frame.points,
        outcomes,
        rows,
        weights: &frame.weights,
    };
    let mut options = graybox_compose::Options {
        seed: search.options.seed,
        tolerance: match search.options.tolerance {
            Tolerance::Share(share) => Some(share),
            Tolerance::Auto => None,
        },
        within: frame.within.clone(),
        max_tests: search.options.max_tests,
        effort: if search.options.effort == Effort::Quick {
            SECOND_OPINION
        } else {
            effort
        },
        ..Default::default()
    };
    let is_loose = frame.within.is_some() && matches!(outcomes, Outcomes::Numbers(_));
    let body = if is_loose {
        None
    } else {
        search.body(outcomes, rows)?
    };
    let program = body.as_ref().map(|body| body.program(&view.features));
    let is_quantity = matches!(outcomes, Outcomes::Numbers(_) | Outcomes::Dates(_));
    if let Some(program) = &program {
        options.most_words = f64::from(program.size()) / RIVAL_WORD;
        // The shorter the rule, the less there is to gain.
        let room = (f64::from(program.size()) / LONG_RIVAL).powi(2);
        options.effort *= if is_quantity {
            SECOND_OPINION
        } else {
            room.min(1.0)
        };
    }

    let mut findings = Findings::new(problem, &options);
    program
        .iter()
        .for_each(|program| _ = findings.offer(program.clone()));
    let is_settled = findings.answer.as_ref().is_some_and(|answer| {
        search.is_settled
            || is_plain(answer)
            || (!search.memorises && suits_the_network(answer, &frame.points))
    });
    let columns = problem
        .schema
        .inputs
        .iter()
        .filter(|input| !input.ignored)
        .count();
    let has_rows = rows.len() > ROWS_A_COLUMN * columns;
    let is_worth_composing = match outcomes {
        Outcomes::Numbers(_) => has_rows || is_loose || options.tolerance.is_some(),
        Outcomes::Dates(_) => true,
        Outcomes::Truths(_) | Outcomes::Classes { .. } => {
            has_rows && !asks_for_the_network(search.options)
        }
    };
    if !is_settled && is_worth_composing {
        findings.search(search.budget);
    }

    let Some(Found {
        rule,
        mistakes,
        length,
        is_chance,
    }) = findings.answer
    else {
        return Ok(Standing {
            answer: None,
            length: f64::INFINITY,
            body: None,
            approximation: findings.approximation,
        });
    };
    let body = body.filter(|_| program.as_ref() == Some(&rule.program));
    let without_a_rule = findings.description.without_a_rule();

    let is_long = f64::from(rule.program.size()) > (MEMORY * without_a_rule).max(2.0 * PLAIN_BITS);
    let memorises = if body.is_some() {
        search.memorises
    } else {
        is_long
    };
    Ok(Standing {
        answer: Some(Answer {
            memorises: memorises || review::listed_names(frame, &rule).is_some(),
            is_chance,
            mistakes: mistakes.into_iter().map(|row| row as usize).collect(),
            rule,
        }),
        length,
        body,
        approximation: None,
    })
}

/// Whether an exact rule is a constant, or one test of a category. No threshold could be rounder, and none shorter.
fn is_plain(found: &Found) -> bool {
    let has_threshold = found
        .rule
        .program
        .nodes()
        .any(|node| matches!(node, Expr::Compare { .. }));
    let is_condition = found.rule.gives() == graybox_core::expr::Type::Truth;
    found.mistakes.is_empty() && is_condition && found.rule.tests() <= 1 && !has_threshold
}

/// Whether an exact condition is of a kind that the Boolean search is better at: it takes remainders, or all its
/// tests are slanted boundaries in a space around the origin.
fn suits_the_network(found: &Found, points: &Points) -> bool {
    let program = &found.rule.program;
    let is_signed = |input: usize| match &points.columns()[input] {
        Column::Small { mantissas, .. } => mantissas.iter().any(|&value| value < 0),
        _ => false,
    };
    let is_slanted = |test: &Expr| test.inputs().count() > 1 && test.inputs().all(is_signed);
    let mut tests = program
        .nodes()
        .filter(|node| matches!(node, Expr::Compare { .. }))
        .peekable();
    let is_geometric = tests.peek().is_some() && tests.all(is_slanted);
    let has_remainder = program
        .nodes()
        .any(|node| matches!(node, Expr::Remainder { .. }));
    let is_short = found.length < LONG_RIVAL;
    found.mistakes.is_empty()
        && !found.rule.gives().is_number()
        && is_short
        && (is_geometric || has_remainder)
}

/// Whether the options say how the Boolean search should run. Then that search's formula is what is wanted.
fn asks_for_the_network(options: &Options) -> bool {
    let restricts_terms = options.degree.is_some()
        || options.polynomials != Use::Auto
        || options.residues != Use::Auto;
    let restricts_search = options.preset == Preset::Paper
        || options.effort == Effort::Quick
        || !options.without.is_empty();
    restricts_terms
        || restricts_search
        || !options.hints.is_empty()
        || options.training != Default::default()
}
