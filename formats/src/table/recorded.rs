//! The inputs of a table that is read for a rule. The rule says which columns it needs, and has on record what they hold.
//! A rule that a person typed has no record, and neither has one of format 1: there the table is asked too.

use graybox_core::calendar::FIRST_TIMED;
use graybox_core::expr::{CalendarFunction, Constant, Expr};
use graybox_core::{Column, Decimal, Input, Kind, Notation, Points, Rule};

use super::columns::Columns;
use super::infer::{Conventions, Inference};
use super::inputs::{Feed, Role};
use super::misfits::{Misfits, Source};
use super::reading::Reading;
use super::survey::Survey;
use super::tuning::LISTED;
use super::words::nearest;
use super::{DateOrder, DateStyle, Evidence, Remark};
use crate::error::quoted;
use crate::{Fault, Grid, Remedy, parallel};

const REMEDY: &str = "mend the cell: the rule needs this column as it was when the rule was made";

/// What a rule needs of a table.
pub(super) struct Needs<'a> {
    pub(super) rule: &'a Rule,
    /// For each input.
    uses: Vec<Use>,
    /// The categories and classes that it mentions.
    pub(super) texts: Vec<String>,
}

/// What a rule does with one input. SMT-LIB has only `Int` for numbers, dates and times, so this tells which it is.
#[derive(Clone, Copy, Default)]
struct Use {
    is_used: bool,
    is_divided: bool,
    is_moment: bool,
    /// Whether it is compared with a key that has a time, if with any constant.
    is_timed: Option<bool>,
}

/// The values of a rule's inputs.
pub(super) struct Values {
    /// As the table has them. Those that the rule does not use are ignored.
    pub(super) inputs: Vec<Input>,
    pub(super) points: Points,
    pub(super) findings: Findings,
}

/// What is amiss in the cells.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) misfits: Misfits,
    /// The first few, by their first line.
    unseen: Vec<Unseen>,
}

/// A category that was not in the table that the rule was learned from.
struct Unseen {
    input: usize,
    category: String,
    line: u32,
}

impl<'a> Needs<'a> {
    pub(super) fn of(rule: &'a Rule) -> Self {
        let mut needs = Self {
            rule,
            uses: vec![Use::default(); rule.schema.inputs.len()],
            texts: Vec::new(),
        };
        rule.program.nodes().for_each(|node| needs.note(node));
        needs
    }

    fn note(&mut self, node: &Expr) {
        use CalendarFunction::{AddBusinessDays, AddDays, AddMonths};

        let mut mark = |part: &Expr, change: &dyn Fn(&mut Use)| {
            if let Expr::Input(input) = part {
                change(&mut self.uses[*input]);
            }
        };
        match node {
            Expr::Input(_) => mark(node, &|usage| usage.is_used = true),
            Expr::Calendar(AddDays | AddMonths | AddBusinessDays, _) => {}
            Expr::Calendar(_, arguments) => {
                for argument in arguments {
                    mark(argument, &|usage| usage.is_moment = true);
                }
            }
            Expr::Remainder { value, .. } => {
                for part in value.nodes() {
                    mark(part, &|usage| usage.is_divided = true);
                }
            }
            Expr::Compare { left, right, .. } => {
                for (side, other) in [(left, right), (right, left)] {
                    let is_timed = other
                        .as_number()
                        .map(|key| *key >= Decimal::from(FIRST_TIMED));
                    mark(side, &|usage| usage.is_timed = usage.is_timed.max(is_timed));
                }
            }
            Expr::Constant(Constant::Text(text)) => self.texts.push(text.clone()),
            Expr::Member { set, .. } => {
                self.texts
                    .extend(set.iter().filter_map(|member| match member {
                        Constant::Text(text) => Some(text.clone()),
                        _ => None,
                    }))
            }
            _ => {}
        }
    }

    /// Whether every column that the rule uses is on record.
    pub(super) fn is_recorded(&self) -> bool {
        let mut inputs = self.rule.schema.inputs.iter().zip(&self.uses);
        inputs.all(|(input, usage)| !usage.is_used || input.notation.is_some())
    }

    /// The column of the rule's outcomes, by its name.
    pub(super) fn label(&self, columns: &Columns) -> Option<usize> {
        let schema = &self.rule.schema;
        let recorded = schema.outcome.iter().map(|outcome| outcome.column.as_str());
        let stems = schema
            .name
            .match_indices("_is_")
            .map(|(end, _)| &schema.name[..end]);
        let inputs_called = |name: &str| {
            schema
                .inputs
                .iter()
                .filter(|input| input.name == name)
                .count()
        };
        let is_free = |column: &usize| {
            let name = columns.name(*column);
            columns.select(|other| other == name).len() > inputs_called(name)
        };
        recorded
            .chain([schema.name.as_str()])
            .chain(stems)
            .find_map(|name| columns.named(name).pop().filter(is_free))
    }

    /// A fault if the column `last` cannot hold the outcomes, since it is an input and the others are all there too.
    pub(super) fn ensure_outcomes(&self, columns: &Columns, last: usize) -> Result<(), Fault> {
        let schema = &self.rule.schema;
        let inputs = schema.inputs.iter().zip(&self.uses);
        let used = inputs.filter(|(_, usage)| usage.is_used);
        let found = Vec::from_iter(used.map(|(input, _)| columns.named(&input.name)));
        if found.iter().any(Vec::is_empty) || !found.contains(&vec![last]) {
            return Ok(());
        }
        let recorded = schema.outcome.as_ref().map(|outcome| &outcome.column);
        let name = quoted(recorded.unwrap_or(&schema.name));
        let cause = format!("the table has no column {name} with outcomes to compare");
        Err(Fault::new(cause).advising([Remedy::ChooseOutcome(None)]))
    }

    /// A column for each input that the rule uses: by name if all are found so, else by position.
    fn matched(
        &self,
        free: &Columns,
        remarks: &mut Vec<Remark>,
    ) -> Result<Vec<Option<usize>>, Fault> {
        let inputs = &self.rule.schema.inputs;
        let by_name = |input: &Input| {
            let is_anothers =
                |name: &str| name != input.name && inputs.iter().any(|other| other.name == name);
            match free.named(&input.name)[..] {
                [column] if !is_anothers(free.name(column)) => Some(column),
                _ => None,
            }
        };
        let mut found: Vec<Option<usize>> = inputs.iter().map(by_name).collect();
        let is_lost = |&at: &usize| self.uses[at].is_used && found[at].is_none();
        let lost: Vec<usize> = (0..inputs.len()).filter(is_lost).collect();
        let mut places = found.iter().zip(&free.present);
        let are_in_place = free.present.len() == inputs.len()
            && places.all(|(found, place)| found.is_none_or(|column| column == place.column));
        if !lost.is_empty() && !are_in_place {
            let names: Vec<String> = lost
                .iter()
                .take(LISTED)
                .map(|&at| quoted(&inputs[at].name))
                .collect();
            return Err(Fault::new(format!(
                "the formula needs a column {}",
                names.join(", and a column ")
            )));
        }
        for at in lost {
            let place = &free.present[at];
            let note = format!(
                "{} is taken to be column {}",
                quoted(&inputs[at].name),
                quoted(&place.name)
            );
            remarks.push(Remark::Note(note));
            found[at] = Some(place.column);
        }
        let uses = self.uses.iter();
        Ok(uses
            .zip(found)
            .map(|(usage, column)| column.filter(|_| usage.is_used))
            .collect())
    }

    /// A feed for each input that the rule uses. The `taken` columns are no inputs.
    pub(super) fn feeds(
        &self,
        evidence: &Evidence<'_>,
        taken: &[usize],
        remarks: &mut Vec<Remark>,
    ) -> Result<Vec<Option<Feed>>, Fault> {
        let free = evidence.columns.inputs(taken);
        let mut feeds = Vec::new();
        for (input, column) in self.matched(&free, remarks)?.into_iter().enumerate() {
            feeds.push(column.map(|column| {
                let source = free.source(column, evidence.grid);
                let mut inference = self.infer(
                    input,
                    &evidence.surveys[column],
                    source,
                    &evidence.conventions,
                );
                remarks.append(&mut inference.remarks);
                Feed {
                    name: source.name.into(),
                    column,
                    inference,
                    role: Role::Used,
                }
            }));
        }
        Ok(feeds)
    }

    /// How to read a column for one input.
    pub(super) fn infer(
        &self,
        at: usize,
        survey: &Survey,
        source: Source<'_>,
        conventions: &Conventions<'_>,
    ) -> Inference {
        let input = &self.rule.schema.inputs[at];
        let usage = self.uses[at];
        let dates = survey.dates.all.count;
        match (input.kind, &input.notation) {
            (Kind::Bool, _) => Reading::Bool.into(),
            (Kind::Clock, _) => Reading::Clock.into(),
            (Kind::Text, record) => {
                let seen = record.iter().flat_map(|record| record.categories.iter());
                let known = seen.chain(&self.texts).cloned().collect();
                Reading::Text { known }.into()
            }
            (Kind::Date(style), Some(record)) => {
                recorded_date(style, record, survey, source, conventions)
            }
            (Kind::Int | Kind::Real, Some(record)) => {
                conventions.number(survey, source, Some(record))
            }
            // `minutes(b - a)` alone does not tell times of day from dates with times.
            (Kind::Date(_), None) if survey.clocks > dates => Reading::Clock.into(),
            (Kind::Date(style), None) => {
                let usual = Some(style.order).filter(|&order| order != DateOrder::Ymd);
                in_frame(
                    conventions.date(survey, source, usual),
                    Some(style.timed),
                    None,
                )
            }
            _ if survey.clocks > dates.max(survey.numbers.count)
                && survey.clocks >= survey.elapsed =>
            {
                Reading::Clock.into()
            }
            _ if usage.is_moment || dates > survey.numbers.count => {
                in_frame(conventions.date(survey, source, None), usage.is_timed, None)
            }
            // A constant needs no number, so this rule only asks what the column holds.
            _ if survey.known > 0
                && survey.numbers.count == 0
                && matches!(self.rule.program.result, Expr::Constant(_)) =>
            {
                conventions.infer(survey, source)
            }
            _ => unrecorded_number(survey, source, conventions),
        }
    }

    /// Reads the cells of `feeds`.
    pub(super) fn load(&self, feeds: &[Option<&Feed>], grid: &Grid) -> Values {
        let loaded = parallel::map(feeds.iter().enumerate(), |(at, feed)| {
            feed.map(|feed| self.load_one(at, feed, grid))
        });
        let mut inputs = self.rule.schema.inputs.clone();
        let mut columns = Vec::new();
        let mut findings = Findings::default();
        for ((input, feed), loaded) in inputs.iter_mut().zip(feeds).zip(loaded) {
            input.ignored = feed.is_none();
            let Some((feed, (column, blanks, found))) = feed.zip(loaded) else {
                columns.push((Column::Ignored, Vec::new()));
                continue;
            };
            input.name.clone_from(&feed.name);
            input.kind = feed.inference.reading.kind(&column);
            input.has_blanks = !blanks.is_empty();
            columns.push((column, blanks));
            findings.add(found);
        }
        Values {
            inputs,
            points: Points::from_columns(grid.lines.len(), columns),
            findings,
        }
    }

    fn load_one(&self, at: usize, feed: &Feed, grid: &Grid) -> (Column, Vec<bool>, Findings) {
        let input = &self.rule.schema.inputs[at];
        let reading = &feed.inference.reading;
        let source = feed.source(grid);
        let loaded = reading.load(source.cells);
        let mut findings = Findings {
            misfits: source.misfits(reading, &loaded.misfits, &[Remedy::ByHand(REMEDY.into())]),
            unseen: Vec::new(),
        };
        if let Some(doubt) = &feed.inference.doubt {
            findings.misfits.add(doubt.clone().into());
        }
        if self.uses[at].is_divided
            && input.kind == Kind::Int
            && reading.kind(&loaded.column) == Kind::Real
        {
            let name = quoted(source.name);
            let cause = format!("column {name} has decimals, but the formula takes its remainder");
            findings.misfits.add(Fault::new(cause).into());
        }
        if let (Column::Text { codes, names, .. }, Some(record)) = (&loaded.column, &input.notation)
            && !record.categories.is_empty()
        {
            let is_new =
                |(_, name): &(u32, &String)| record.categories.binary_search(name).is_err();
            for (code, name) in (0..).zip(names).filter(is_new).take(LISTED) {
                let row = codes.iter().position(|&other| other == code).unwrap_or(0);
                findings.unseen.push(Unseen {
                    input: at,
                    category: name.clone(),
                    line: grid.lines[row],
                });
            }
        }
        (loaded.column, loaded.blanks, findings)
    }
}

/// How to read dates of which `style` and `record` tell.
pub(super) fn recorded_date(
    style: DateStyle,
    record: &Notation,
    survey: &Survey,
    source: Source<'_>,
    conventions: &Conventions<'_>,
) -> Inference {
    // 2024-01-31 says nothing of how to read 05/03/24.
    let usual = Some(style.order).filter(|&order| order != DateOrder::Ymd || record.short_years);
    let mut inference = conventions.date(survey, source, usual);
    inference.remarks.clear();
    in_frame(
        inference,
        Some(style.timed),
        record.zone.or(conventions.zone),
    )
}

/// Makes dates comparable with a rule's own: with or without their times, and in its zone.
fn in_frame(
    mut inference: Inference,
    is_timed: Option<bool>,
    wanted_zone: Option<i32>,
) -> Inference {
    if let Reading::Date { style, zone } = &mut inference.reading {
        style.timed = is_timed.unwrap_or(style.timed);
        *zone = wanted_zone;
    }
    if wanted_zone.is_none() {
        inference.remarks.clear();
    }
    inference
}

/// Rules of format 1 took a workbook's percentages as it stores them, and so does any rule without a record.
pub(super) fn unrecorded_number(
    survey: &Survey,
    source: Source<'_>,
    conventions: &Conventions<'_>,
) -> Inference {
    let mut inference = conventions.number(survey, source, None);
    if let Reading::Number(amounts) = &mut inference.reading
        && survey.numbers.has_percent_format
    {
        amounts.takes_fractions = true;
        let name = quoted(source.name);
        let warning = format!(
            "the rule has no unit on record for column {name}, so 15% is read as the 0.15 that is stored"
        );
        inference.remarks = vec![Remark::Warning(warning)];
    }
    inference
}

impl Findings {
    /// Adds those of another column, or of later rows.
    pub(super) fn add(&mut self, other: Self) {
        self.misfits.add(other.misfits);
        for new in other.unseen {
            let is_same = |old: &Unseen| old.input == new.input && old.category == new.category;
            if self.unseen.len() < LISTED && !self.unseen.iter().any(is_same) {
                self.unseen.push(new);
            }
        }
    }

    /// The warnings, unless a cell does not fit.
    pub(super) fn remarks(self, rule: &Rule) -> Result<Vec<Remark>, Fault> {
        self.misfits.ensure_none()?;
        let warning = |unseen: &Unseen| {
            let input = &rule.schema.inputs[unseen.input];
            let seen = input
                .notation
                .as_ref()
                .map_or(&[][..], |record| &record.categories);
            let nearest = quoted(nearest(&unseen.category, seen).map_or("", String::as_str));
            Remark::Warning(format!(
                "line {}: {} in column {} was never seen when the rule was learned; the nearest that was is {nearest}",
                unseen.line,
                quoted(&unseen.category),
                quoted(&input.name),
            ))
        };
        Ok(self.unseen.iter().map(warning).collect())
    }
}
