//! What is amiss with a result, and the change that would mend it. Each piece of advice has been tried first, so
//! following it succeeds.

use graybox_core::expr::{Expr, RoundingMode, Type};
use graybox_core::{Budget, Column, Decimal, Outcomes, Rule};
use graybox_formats::print::text::Printer;
use graybox_formats::{Frame, Remark, Remedy, lines, quoted};
use graybox_learn::{Options, Tolerance};

use crate::tuning::{
    FARTHEST_SHOWN, LARGE_TABLE, LISTED_NAMES, NEARLY_RIGHT, PATCH_ROWS, PATCHED_TESTS,
    ROWS_A_NAME, SIMPLIFIED_TESTS,
};
use crate::view::View;
use crate::{Answer, Learned, all_rows, class_scores, learn_from, mistakes_in};

/// The most characters of a rule that a message shows.
const SHOWN: usize = 400;

/// An input, and how many of its values the rule lists, if it has so few rows for each that the list is a memory.
pub(crate) fn listed_names(frame: &Frame, rule: &Rule) -> Option<(usize, usize)> {
    rule.program.nodes().find_map(|test| {
        let Expr::Member { value, set, .. } = test else {
            return None;
        };
        let Expr::Input(input) = **value else {
            return None;
        };
        let Column::Text { codes, names, .. } = &frame.points.columns()[input] else {
            return None;
        };
        (set.len() >= LISTED_NAMES && codes.len() < ROWS_A_NAME * names.len())
            .then_some((input, set.len()))
    })
}

/// The rule with one of its tests, counted from the left, replaced by `true` or `false`; `None` if it has fewer.
fn without_test(rule: &Rule, place: usize, value: bool) -> Option<Rule> {
    let mut changed = rule.clone();
    let mut passed = 0;
    changed.program.rewrite(&mut |node| {
        let conditions = match node {
            Expr::If { condition, .. } => std::slice::from_mut(condition.as_mut()),
            Expr::All(parts) | Expr::Any(parts) | Expr::Count(parts) => parts,
            _ => &mut [],
        };
        for condition in conditions {
            if !matches!(condition, Expr::All(_) | Expr::Any(_)) {
                if passed == place {
                    *condition = Expr::truth(value);
                }
                passed += 1;
            }
        }
    });
    (place < passed).then_some(changed)
}

/// A rule on one line, cut short if it is long.
fn shown(rule: &Rule) -> String {
    let mut text = Printer::of(&rule.schema).body(&rule.program);
    if let Some((end, _)) = text.char_indices().nth(SHOWN) {
        text.replace_range(end.., "...");
    }
    text
}

fn is_constant(rule: &Rule) -> bool {
    rule.program.inputs().next().is_none()
}

/// Remarks on the `answer` that [`learn`](crate::learn) gave with `options`, or on the lack of one, with the
/// `approximation` that it found instead. It may learn again.
pub fn review(
    frame: &Frame,
    answer: Option<&Answer>,
    approximation: Option<&Rule>,
    options: &Options,
    budget: &Budget,
) -> Vec<Remark> {
    let review = Review {
        frame,
        options,
        budget,
    };
    let mut remarks = match answer {
        Some(answer) => {
            let fault = review.fault(answer).or_else(|| review.chance(answer));
            Vec::from_iter(fault)
        }
        None => Vec::from_iter(review.way_out(approximation)),
    };
    if answer.is_none() || !remarks.is_empty() {
        remarks.extend(frame.doubt.clone());
    }
    if let (Some(Answer { rule, .. }), Some(_)) = (answer, &frame.as_classes)
        && rule.gives() == Type::Text
    {
        let name = quoted(&frame.schema.name);
        let cause = format!("no function gives {name}, so its values are taken as classes");
        remarks.push(Remark::Note(cause).advising([Remedy::ChooseOutcomeKind]));
    }
    remarks
}

struct Review<'a> {
    frame: &'a Frame,
    options: &'a Options,
    budget: &'a Budget,
}

impl Review<'_> {
    fn is_auto(&self) -> bool {
        self.options.tolerance == Tolerance::Auto
    }

    /// What an automatic tolerance gives without the `hidden` inputs.
    fn learn_tolerantly(&self, hidden: &[usize]) -> Option<Learned> {
        if self.budget.is_spent() || (self.is_auto() && hidden.is_empty()) {
            return None;
        }
        let options = Options {
            tolerance: Tolerance::Auto,
            ..self.options.clone()
        };
        let view = View::new(self.frame, hidden);
        learn_from(
            &view,
            &all_rows(self.frame),
            &options,
            self.budget,
            &mut |_| {},
        )
        .ok()
    }

    fn tolerant(&self, hidden: &[usize]) -> Option<Answer> {
        self.learn_tolerantly(hidden)?.answer
    }

    /// The `changes` that gave an answer, as a remedy.
    fn offer(&self, changes: &[Remedy], answer: &Answer) -> Remedy {
        Remedy::Tried {
            changes: changes.to_vec(),
            gives: self.described(answer),
        }
    }

    /// `RULE, wrong on ...`
    fn described(&self, Answer { rule, mistakes, .. }: &Answer) -> String {
        let text = shown(rule);
        let rows = self.frame.lines.len();
        let verdict = match (mistakes.len(), self.options.tolerance) {
            (0, _) => "with no mistake".into(),
            (wrong, Tolerance::Share(share))
                if share > 0.0 && wrong as f64 > share * rows as f64 =>
            {
                format!(
                    "wrong on {wrong} of {rows} rows, which needs a tolerance of {}",
                    (wrong * 1000).div_ceil(rows) as f64 / 1000.0
                )
            }
            (wrong, _) => format!("wrong on {wrong} of {rows} rows"),
        };
        format!("`{text}`, {verdict}")
    }

    fn way_out(&self, approximation: Option<&Rule>) -> Option<Remark> {
        // There is only an approximation where no formula was right on most rows, so no tolerance would help.
        let skips = approximation.is_some() && self.frame.as_classes.is_none();
        let tolerant = if skips {
            None
        } else {
            self.learn_tolerantly(&[])
        };
        let answer = tolerant
            .as_ref()
            .and_then(|learned| learned.answer.as_ref());
        if let Some(answer) = answer.filter(|answer| !is_constant(&answer.rule)) {
            let mut gives = self.described(answer);
            let wrong = Vec::from_iter(answer.mistakes.iter().map(|&row| self.frame.lines[row]));
            if !wrong.is_empty() {
                gives += &format!(" ({})", lines(&wrong));
            }
            let changes = vec![Remedy::AllowMistakes];
            return Some(Remark::Note(String::new()).advising([Remedy::Tried { changes, gives }]));
        }
        if !matches!(self.frame.outcomes, Outcomes::Numbers(_)) || self.budget.is_spent() {
            return None;
        }
        let name = quoted(&self.frame.schema.name);
        let approximation = approximation.or(tolerant
            .as_ref()
            .and_then(|learned| learned.approximation.as_ref()));
        let (nearest, remedy) = approximation.and_then(|rule| self.distance(rule)).unzip();
        let nearest = nearest.unwrap_or_default();
        let remedies = match remedy.flatten() {
            Some(remedy) => vec![remedy],
            None => vec![
                Remedy::ByHand("use a regression tool if it is a measurement".into()),
                Remedy::ChooseOutcomeKind,
            ],
        };
        let cause =
            format!("no function was found that gives {name} exactly on most rows{nearest}");
        Some(Remark::Note(cause).advising(remedies))
    }

    /// How far a formula is from the outcomes, and the remedy that accepts it if it is all but right.
    fn distance(&self, rule: &Rule) -> Option<(String, Option<Remedy>)> {
        let Outcomes::Numbers(wanted) = &self.frame.outcomes else {
            return None;
        };
        let given = rule
            .program
            .numbers(&self.frame.points, &all_rows(self.frame));
        let mut errors: Vec<(Decimal, u32)> = Vec::new();
        let mut scale = 0;
        for ((given, wanted), &line) in given.iter().zip(wanted).zip(&self.frame.lines) {
            let wanted = wanted.as_ref()?;
            scale = scale.max(wanted.scale());
            errors.push(((given.as_ref()? - wanted).abs(), line));
        }
        errors.sort_by(|a, b| b.0.cmp(&a.0));
        let unit = Decimal::new(1.into(), scale);
        let rounded_up = |error: &Decimal| RoundingMode::Up.round(error, &unit);
        let greatest = rounded_up(&errors.first()?.0);
        let median = rounded_up(&errors[errors.len() / 2].0);
        let mut farthest = Vec::from_iter(errors.iter().take(FARTHEST_SHOWN).map(|error| error.1));
        farthest.sort_unstable();
        let text = format!(
            "; the nearest short one is `{}`, which is off by up to {median} on half of the rows, and by {greatest} at most (the worst are {})",
            shown(rule),
            lines(&farthest)
        );
        let is_nearly_right = greatest <= &unit * &Decimal::from(NEARLY_RIGHT);
        Some((
            text,
            is_nearly_right.then(|| Remedy::AllowDistance(greatest.to_string())),
        ))
    }

    fn chance(&self, answer: &Answer) -> Option<Remark> {
        let rows = self.frame.lines.len();
        answer.is_chance.then(|| {
            Remark::Warning(format!("{rows} rows are too few for a rule of this length: outcomes drawn at random would fit as well"))
        })
    }

    fn fault(&self, answer: &Answer) -> Option<Remark> {
        let rule = &answer.rule;
        if let Some((input, count)) = listed_names(self.frame, rule) {
            let name = &self.frame.schema.inputs[input].name;
            let fault = format!(
                "the list of {count} names from column {} only memorises the data",
                quoted(name)
            );
            let ignore = Remedy::Ignore(name.clone());
            let remedy = match self.tolerant(&[input]) {
                Some(other) if other.mistakes.is_empty() || self.is_auto() => {
                    self.offer(&[ignore], &other)
                }
                Some(other) => self.offer(&[ignore, Remedy::AllowMistakes], &other),
                None => ignore,
            };
            return Some(Remark::Warning(fault).advising([remedy]));
        }
        let scores = class_scores(self.frame, rule, &answer.mistakes);
        if let Some((at, missed)) = scores
            .iter()
            .enumerate()
            .filter(|(_, s)| s.mistakes == s.rows)
            .max_by_key(|(_, s)| s.rows)
        {
            let fault = format!(
                "the rule misses all {} {} rows",
                missed.rows,
                quoted(&missed.name)
            );
            let catches = |other: &Answer| {
                class_scores(self.frame, &other.rule, &other.mistakes)
                    .get(at)
                    .is_some_and(|s| s.mistakes < s.rows)
            };
            let other = self.tolerant(&[]).filter(catches);
            let remedy = other.map(|other| self.offer(&[Remedy::AllowMistakes], &other));
            return Some(Remark::Warning(fault).advising(remedy));
        }
        let tests = rule.tests();
        let is_small =
            |other: &Answer| 2 * other.rule.tests() <= tests && !is_constant(&other.rule);
        let is_suspect = answer.memorises || (!self.is_auto() && self.is_patched(answer));
        let fault = if answer.memorises {
            "the formula only memorises the data and is unlikely to hold elsewhere".into()
        } else {
            format!("most of the {tests} tests only patch a few rows each")
        };
        match is_suspect.then(|| self.tolerant(&[]))?.filter(is_small) {
            Some(other) => Some(
                Remark::Warning(fault).advising([self.offer(&[Remedy::AllowMistakes], &other)]),
            ),
            None => answer.memorises.then_some(Remark::Warning(fault)),
        }
    }

    /// Whether many of the tests could go at the price of a row or two each.
    fn is_patched(&self, Answer { rule, mistakes, .. }: &Answer) -> bool {
        let tests = rule.tests();
        // A share of the rows shows in an even sample of them.
        let count = self.frame.lines.len();
        let rows = Vec::from_iter((0..count as u32).step_by(count.div_ceil(LARGE_TABLE).max(1)));
        let most = mistakes.len() * rows.len() / count.max(1) + PATCH_ROWS.max(rows.len() / 100);
        let is_patch = |&place: &usize| {
            let mut variants = [false, true]
                .into_iter()
                .filter_map(|value| without_test(rule, place, value));
            !self.budget.is_spent()
                && variants.any(|variant| mistakes_in(self.frame, &variant, &rows).len() <= most)
        };
        tests > SIMPLIFIED_TESTS
            || (tests >= PATCHED_TESTS && 2 * (0..tests).filter(is_patch).count() >= tests)
    }
}
