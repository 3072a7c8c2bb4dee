//! What the outcome column holds: yes and no, classes, or quantities.

use graybox_core::{Body, Rule};

use super::columns::Columns;
use super::kind::{Conventions, Kind};
use super::label::{Classes, Labels};
use super::survey::Survey;
use super::{OutcomeKind, Remark, TableOptions};
use crate::Fault;
use crate::error::quoted;

/// Up to this many distinct numbers are grades or codes; more are a quantity.
const GRADES: usize = 5;
/// Up to this many may yet be codes, if no function gives them.
const CODES: usize = 30;
/// A list with more cases than this is no rule that anyone reads.
const MOST_CASES: usize = 100;
/// What people call the column of outcomes.
const OUTCOME_NAMES: [&str; 5] = ["class", "label", "target", "outcome", "result"];

/// How the outcomes are read.
pub(super) struct Outcome {
    pub(super) column: usize,
    /// The name of the rule.
    pub(super) name: String,
    /// For a quantity, how it is written.
    pub(super) number: Option<Kind>,
    /// For yes and no, for classes, and for a quantity that may be classes after all.
    pub(super) labels: Option<Labels>,
    /// Advice, if another column looks more like the outcome.
    pub(super) doubt: Option<String>,
}

/// What the first pass has found.
pub(super) struct Evidence<'a> {
    pub(super) columns: &'a Columns,
    pub(super) surveys: &'a [Survey],
    pub(super) conventions: &'a Conventions,
    pub(super) options: &'a TableOptions,
}

impl Evidence<'_> {
    /// `rule` is the one to check, if any.
    pub(super) fn outcome(
        &self,
        column: usize,
        classes: Classes,
        rule: Option<&Rule>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Outcome, Fault> {
        let (name, survey, options) = (
            self.columns.name(column),
            &self.surveys[column],
            self.options,
        );
        let is_default = rule.is_none() && options.label.is_none();
        let rival = self
            .rival(column)
            .filter(|_| is_default && options.positive.is_empty() && !classes.is_boolean());
        let mut doubt = rival.as_ref().map(|(advice, _)| advice.clone());
        if survey.cells == 0 {
            let fault = Fault::new(format!(
                "no examples: column {}, the label, is empty",
                quoted(name)
            ));
            return Err(fault.help(
                self.rival(column)
                    .map_or("name another with --label COLUMN".into(), |rival| rival.0),
            ));
        } else if let Some(only) = classes.sole().filter(|_| is_default) {
            let (only, name) = (quoted(only), quoted(name));
            remarks.push(Remark::Warning(format!(
                "every row has {only} in column {name}; if that is not the label, use --label"
            )));
        }
        let kind = match (rule.map(|rule| &rule.body), options.outcome) {
            (Some(Body::Truth(_)), _) => OutcomeKind::Truth,
            (Some(Body::Classes { .. }), _) => OutcomeKind::Classes,
            (Some(Body::Number(_)), _) => OutcomeKind::Number,
            (None, Some(kind)) => kind,
            _ if !options.positive.is_empty()
                || classes.is_boolean()
                || classes.sole().is_some() =>
            {
                OutcomeKind::Truth
            }
            _ if classes.count() > GRADES && self.holds_numbers(survey) => OutcomeKind::Number,
            _ => OutcomeKind::Classes,
        };
        if kind != OutcomeKind::Truth && !options.positive.is_empty() {
            return Err(Fault::new(
                "--positive is for outcomes that are yes or no, and these are not",
            ));
        }
        let advised = |fault: Fault| Fault {
            help: doubt.clone().or(fault.help),
            ..fault
        };
        let (mut number, mut name) = (None, name.to_owned());
        let labels = match kind {
            OutcomeKind::Truth => {
                let saved = rule.map(|rule| rule.schema.name.as_str());
                let labels;
                (name, labels) = classes
                    .decide(&name, &options.positive, saved)
                    .map_err(advised)?;
                Some(labels)
            }
            OutcomeKind::Classes if rule.is_none() => {
                let is_varied = classes.count() > MOST_CASES
                    || (classes.count() > CODES && 2 * classes.count() > survey.cells);
                if is_varied {
                    let fault =
                        Fault::new(format!("column {} has {}", quoted(&name), classes.census()));
                    return Err(advised(fault.help(
                        "name the column of outcomes with --label, or one class with --positive",
                    )));
                }
                Some(classes.named(&[])?)
            }
            OutcomeKind::Classes => {
                Some(classes.named(&rule.map(class_names).unwrap_or_default())?)
            }
            OutcomeKind::Number => {
                number = Some(self.conventions.number(survey, &name, remarks)?);
                let may_be_codes =
                    rule.is_none() && options.outcome.is_none() && classes.count() <= CODES;
                may_be_codes.then(|| classes.named(&[])).transpose()?
            }
        };
        remarks.extend(
            doubt
                .take_if(|_| rival.is_some_and(|(_, is_strong)| is_strong))
                .map(Remark::Note),
        );
        Ok(Outcome {
            column,
            name,
            number,
            labels,
            doubt,
        })
    }

    /// One mistyped cell should be named as such, not make a thousand classes.
    fn holds_numbers(&self, survey: &Survey) -> bool {
        !survey.is_text && 20 * survey.numbers > 19 * (survey.cells - survey.gaps)
    }

    /// Advice to take another column than `label`, and whether it is worth giving before any search.
    fn rival(&self, label: usize) -> Option<(String, bool)> {
        let is_named = |name: &str| {
            OUTCOME_NAMES
                .iter()
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        let (others, last) = (
            self.columns
                .present
                .iter()
                .filter(|(column, _)| *column != label),
            self.columns.name(label),
        );
        let mut answers = others
            .clone()
            .filter(|(column, _)| self.surveys[*column].is_yes_or_no());
        let (reason, (column, name)) = match (
            others.clone().find(|(_, name)| is_named(name)),
            answers.next(),
        ) {
            _ if is_named(last) => return None,
            (Some(named), _) => ("has the name of one", named),
            (None, Some(only)) if answers.next().is_none() => {
                ("is the only one of yes and no", only)
            }
            _ => return None,
        };
        let (flag, is_first) = (
            crate::shell_word(name),
            self.columns.present[0].0 == *column,
        );
        let (last, name, is_strong) = (quoted(last), quoted(name), is_first || is_named(name));
        let advice = format!(
            "the last column, {last}, is taken as the outcome, but column {name} {reason}: try --label {flag}"
        );
        Some((advice, is_strong))
    }

    /// The column of weights, and how it is written.
    pub(super) fn weight(
        &self,
        label: Option<usize>,
        remarks: &mut Vec<Remark>,
    ) -> Result<Option<(usize, Kind)>, Fault> {
        let Some(name) = &self.options.weight else {
            return Ok(None);
        };
        let column = self.columns.resolve(name)?;
        if Some(column) == label {
            return Err(Fault::new(format!(
                "column {} is the label, so it cannot give the weights",
                quoted(name)
            )));
        }
        Ok(Some((
            column,
            self.conventions
                .number(&self.surveys[column], name, remarks)?,
        )))
    }
}

fn class_names(rule: &Rule) -> Vec<&str> {
    let Body::Classes { cases, otherwise } = &rule.body else {
        return Vec::new();
    };
    cases
        .iter()
        .map(|(_, class)| class.as_str())
        .chain([otherwise.as_str()])
        .collect()
}
