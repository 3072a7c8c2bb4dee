//! What the outcome column holds: yes and no, classes, quantities or dates.

use graybox_core::calendar::DateStyle;
use graybox_core::expr::Type;
use graybox_core::{Column, Decimal, OutcomeNotation, Outcomes};

use super::infer::Inference;
use super::label::{Classes, Labels};
use super::misfits::Source;
use super::omissions::Omissions;
use super::reading::{Misfit, Reading};
use super::recorded::{Needs, recorded_date, unrecorded_number};
use super::survey::{Survey, distinct};
use super::tuning::{CODES, FEW, GRADES, MOST_CASES, NUMBERED_ROWS};
use super::words::{is_error, truth};
use super::{Evidence, Frame, OutcomeKind, Remark};
use crate::error::quoted;
use crate::{Fault, Grid, Remedy};

/// What people call the column of outcomes.
const OUTCOME_NAMES: [&str; 5] = ["class", "label", "target", "outcome", "result"];

/// How the outcomes are read.
pub(super) struct OutcomeColumn {
    pub(super) column: usize,
    /// The name of the rule.
    name: String,
    record: OutcomeNotation,
    /// For a quantity or a date.
    pub(super) reading: Option<Reading>,
    /// For yes and no, for classes, and for quantities or dates that may be classes after all.
    labels: Option<Labels>,
    /// The classes were guessed, and are all written as numbers.
    may_be_numbers: bool,
    within: Option<Decimal>,
    /// Advice, if another column looks more like the outcome.
    doubt: Option<Remark>,
}

/// A column that looks more like the outcome than the last does.
struct Rival {
    advice: Remark,
    /// The advice is worth giving before any search.
    is_strong: bool,
}

impl Evidence<'_> {
    /// `needs` are those of the rule to check, if any.
    pub(super) fn outcome(
        &self,
        column: usize,
        needs: Option<&Needs<'_>>,
        remarks: &mut Vec<Remark>,
    ) -> Result<OutcomeColumn, Fault> {
        let source = self.columns.source(column, self.grid);
        let survey = &self.surveys[column];
        let classes = Classes::of(source, needs.map_or(&[], |needs| &needs.texts));
        let name = quoted(source.name);
        if survey.formulas.any() {
            return Err(source.uncalculated(survey.formulas.first));
        } else if classes.count() == 0 {
            let fault = Fault::new(format!("no examples: column {name}, the label, is empty"));
            return Err(match self.rival(column) {
                Some(rival) => fault.advising(rival.advice.remedies().to_vec()),
                None => fault.advising([Remedy::ChooseOutcome(None)]),
            });
        }
        let is_default = needs.is_none() && self.options.label.is_none();
        if let Some(only) = classes.sole().filter(|_| is_default) {
            let only = quoted(only);
            let warning =
                format!("every row has {only} in column {name}, which may not be the outcome");
            remarks.push(Remark::Warning(warning).advising([Remedy::ChooseOutcome(None)]));
        }
        let is_doubted = is_default && self.options.positive.is_empty() && !classes.is_boolean();
        let rival = is_doubted.then(|| self.rival(column)).flatten();
        let mut outcome = self
            .meaning(column, classes, needs, remarks)
            .map_err(|fault| match &rival {
                Some(rival) if fault.line.is_none() => {
                    fault.advising(rival.advice.remedies().to_vec())
                }
                _ => fault,
            })?;
        match rival {
            Some(rival) if rival.is_strong => remarks.push(rival.advice),
            weak => outcome.doubt = weak.map(|rival| rival.advice),
        }
        Ok(outcome)
    }

    fn kind(&self, survey: &Survey, classes: &Classes, needs: Option<&Needs<'_>>) -> OutcomeKind {
        // One mistyped cell should be named as such, not make a thousand classes.
        let are_most = |count: usize| !survey.is_text && 20 * count > 19 * survey.known;
        let holds_dates = are_most(survey.dates.all.count);
        let holds_numbers =
            are_most(survey.numbers.count) || (survey.is_duration && are_most(survey.elapsed));
        match (needs.map(|needs| needs.rule.gives()), self.options.outcome) {
            (Some(Type::Truth), _) => OutcomeKind::Truth,
            (Some(Type::Text), _) => OutcomeKind::Classes,
            (Some(Type::Integer | Type::Number), _) => OutcomeKind::Number,
            (Some(Type::Date | Type::Timestamp | Type::Clock), _) => OutcomeKind::Date,
            (None, Some(OutcomeKind::Number)) if holds_dates => OutcomeKind::Date,
            (None, Some(kind)) => kind,
            _ if !self.options.positive.is_empty()
                || classes.is_boolean()
                || classes.sole().is_some() =>
            {
                OutcomeKind::Truth
            }
            _ if self.options.within.is_some() && holds_numbers => OutcomeKind::Number,
            _ if classes.count() > GRADES && holds_numbers => OutcomeKind::Number,
            _ if classes.count() > GRADES && holds_dates => OutcomeKind::Date,
            _ => OutcomeKind::Classes,
        }
    }

    fn meaning(
        &self,
        column: usize,
        classes: Classes,
        needs: Option<&Needs<'_>>,
        remarks: &mut Vec<Remark>,
    ) -> Result<OutcomeColumn, Fault> {
        let source = self.columns.source(column, self.grid);
        let survey = &self.surveys[column];
        let kind = self.kind(survey, &classes, needs);
        if kind != OutcomeKind::Truth && !self.options.positive.is_empty() {
            return Err(Fault::new(
                "a positive class is for outcomes that are yes or no, and these are not",
            ));
        }
        let mut outcome = OutcomeColumn {
            column,
            name: source.name.into(),
            record: OutcomeNotation {
                column: source.name.into(),
                ..OutcomeNotation::default()
            },
            reading: None,
            labels: None,
            may_be_numbers: false,
            within: self.options.within.clone(),
            doubt: None,
        };
        match kind {
            OutcomeKind::Truth => {
                let schema = needs.map(|needs| &needs.rule.schema);
                let split = classes.split(source.name, &self.options.positive, schema)?;
                outcome.name = split.name;
                outcome.record.yes = split.yes;
                outcome.record.no = split.no;
                outcome.labels = Some(split.labels);
            }
            OutcomeKind::Classes => {
                let count = classes.count();
                let is_varied =
                    count > MOST_CASES || (count > CODES && 2 * count > source.lines.len());
                if is_varied && needs.is_none() {
                    let fault = Fault::new(format!(
                        "column {} has {}",
                        quoted(source.name),
                        classes.census()
                    ));
                    return Err(
                        fault.advising([Remedy::ChooseOutcome(None), Remedy::ChoosePositive])
                    );
                }
                outcome.labels = Some(classes.labels()?);
                outcome.may_be_numbers =
                    needs.is_none() && self.options.outcome.is_none() && !survey.is_text;
            }
            OutcomeKind::Number | OutcomeKind::Date => {
                let inference = self.quantities(kind, survey, source, needs);
                if let Some(doubt) = inference.doubt {
                    return Err(doubt);
                }
                remarks.extend(inference.remarks);
                outcome.record.notation = inference.notation;
                if let Reading::Date { style, .. } = inference.reading {
                    outcome.record.order = Some(style.order);
                }
                outcome.reading = Some(inference.reading);
                let most = if kind == OutcomeKind::Date {
                    MOST_CASES
                } else {
                    CODES
                };
                if needs.is_none() && self.options.outcome.is_none() && classes.count() <= most {
                    outcome.labels = Some(classes.labels()?);
                }
            }
        }
        Ok(outcome)
    }

    /// How to read outcomes that are numbers or dates.
    fn quantities(
        &self,
        kind: OutcomeKind,
        survey: &Survey,
        source: Source<'_>,
        needs: Option<&Needs<'_>>,
    ) -> Inference {
        let conventions = &self.conventions;
        let Some(rule) = needs.map(|needs| needs.rule) else {
            return match kind {
                OutcomeKind::Date => conventions.date(survey, source, None),
                _ => conventions.number(survey, source, None),
            };
        };
        match (rule.gives(), &rule.schema.outcome) {
            (Type::Clock, _) => Reading::Clock.into(),
            (moment, record) if moment.is_moment() => {
                let record = record.clone().unwrap_or_default();
                let style = DateStyle {
                    order: record.order.unwrap_or(DateStyle::ISO.order),
                    timed: moment == Type::Timestamp,
                    iso: false,
                };
                recorded_date(style, &record.notation, survey, source, conventions)
            }
            (_, None) => unrecorded_number(survey, source, conventions),
            (_, Some(record)) => {
                // `predict` writes its numbers bare, and a wrong scale would show as mistakes.
                let mut notation = record.notation.clone();
                notation.has_bare_numbers = true;
                conventions.number(survey, source, Some(&notation))
            }
        }
    }

    fn rival(&self, label: usize) -> Option<Rival> {
        let is_named = |name: &str| {
            OUTCOME_NAMES
                .iter()
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        let last = self.columns.name(label);
        if is_named(last) {
            return None;
        }
        let others = self
            .columns
            .present
            .iter()
            .filter(|one| one.column != label);
        let mut answers = others.clone().filter(|one| {
            let cells = distinct(&self.grid.columns[one.column], FEW).unwrap_or_default();
            cells.len() == 2 && cells.iter().all(|cell| truth(&cell.spelling()).is_some())
        });
        let (rival, reason) = match others.clone().find(|one| is_named(&one.name)) {
            Some(named) => (named, "has the name of one"),
            None => {
                let only = answers.next().filter(|_| answers.next().is_none())?;
                (only, "is the only one of yes and no")
            }
        };
        let cause = format!(
            "the last column, {}, is taken as the outcome, but column {} {reason}",
            quoted(last),
            quoted(&rival.name)
        );
        Some(Rival {
            advice: Remark::Note(cause).advising([Remedy::ChooseOutcome(Some(rival.name.clone()))]),
            is_strong: self.columns.present[0].column == rival.column || is_named(&rival.name),
        })
    }
}

impl OutcomeColumn {
    /// Forgets the rows that are left out, and names the classes that had no others.
    pub(super) fn thin(&mut self, omissions: &Omissions) -> Vec<String> {
        let emptied = self.labels.as_mut().map(|labels| labels.thin(omissions));
        emptied
            .filter(|_| self.reading.is_none())
            .unwrap_or_default()
    }

    /// Gives `frame` its outcomes, and says how many numbers lost noise.
    pub(super) fn load(self, grid: &Grid, frame: &mut Frame) -> Result<usize, Fault> {
        let source = Source {
            name: &self.record.column,
            cells: &grid.columns[self.column],
            lines: &grid.lines,
        };
        if source.cells.spellings().any(is_error) {
            let errors = source.cells.map(is_error).enumerate();
            frame.spoiled = errors
                .filter(|(_, is_error)| *is_error)
                .map(|(row, _)| row)
                .collect();
        }
        let labelled = self.labels.map(Labels::outcomes);
        let mut denoised = 0;
        if let Some(reading) = &self.reading {
            let mut loaded = reading.load(source.cells);
            loaded
                .misfits
                .retain(|(_, misfit)| *misfit != Misfit::Error);
            source
                .misfits(
                    reading,
                    &loaded.misfits,
                    &[
                        Remedy::ByHand("mend the cell".into()),
                        Remedy::ChooseOutcome(None),
                    ],
                )
                .ensure_none()?;
            denoised = loaded.denoised;
            frame.outcomes = quantities(reading, loaded.column);
            frame.as_classes = labelled;
        } else if let Some(labelled) = labelled {
            frame.as_numbers = self.may_be_numbers.then(|| numbers_of(&labelled)).flatten();
            frame.outcomes = labelled;
        }
        frame.within = self.within;
        frame.schema.name = self.name;
        frame.schema.outcome = Some(self.record);
        frame.doubt = self.doubt;
        Ok(denoised)
    }
}

/// The numbers that classes are, if each is written as a plain one.
fn numbers_of(classes: &Outcomes) -> Option<Outcomes> {
    let Outcomes::Classes { codes, names } = classes else {
        return None;
    };
    let is_code = |name: &str| name.len() > 1 && name.starts_with('0') && !name.starts_with("0.");
    let number = |name: &String| name.parse().ok().filter(|_| !is_code(name));
    let numbers: Vec<Decimal> = names.iter().map(number).collect::<Option<_>>()?;
    let of_row = |&code: &u32| Some(numbers[code as usize].clone());
    (codes.len() <= NUMBERED_ROWS).then(|| Outcomes::Numbers(codes.iter().map(of_row).collect()))
}

fn quantities(reading: &Reading, column: Column) -> Outcomes {
    match (reading, column) {
        (Reading::Number(_), Column::Small { mantissas, scale }) => {
            let number = |mantissa| Some(crate::Digits { mantissa, scale }.value());
            Outcomes::Numbers(mantissas.into_iter().map(number).collect())
        }
        (_, Column::Small { mantissas, .. }) => {
            Outcomes::Dates(mantissas.into_iter().map(Some).collect())
        }
        (_, Column::Big(numbers)) => Outcomes::Numbers(numbers.into_iter().map(Some).collect()),
        _ => Outcomes::Numbers(Vec::new()),
    }
}
