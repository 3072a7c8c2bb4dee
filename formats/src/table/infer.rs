//! What a column holds and how it is written, from its survey, the rest of its file and what a rule has on record.

use graybox_core::Notation;

use super::misfits::Source;
use super::reading::{Amounts, Reading};
use super::survey::{Survey, distinct};
use super::tuning::{ENOUGH_DATES, ENOUGH_GROUPS, FEW};
use super::{DateOrder, DateStyle, DecimalMark, Remark, TableOptions};
use crate::error::quoted;
use crate::{Fault, Remedy};

/// What holds for the whole file. One column's `0,5` settles another's `1,234`.
pub(super) struct Conventions<'a> {
    options: &'a TableOptions,
    mark: Option<DecimalMark>,
    order: Option<DateOrder>,
    /// The zone that times are converted to.
    pub(super) zone: Option<i32>,
    /// Semicolons separate cells where commas mark decimals.
    semicolons: bool,
}

/// How to read a column, and what the user should know of that.
pub(super) struct Inference {
    pub(super) reading: Reading,
    pub(super) notation: Notation,
    /// Why the reading is only a guess, and what would settle it.
    pub(super) doubt: Option<Fault>,
    pub(super) remarks: Vec<Remark>,
}

impl From<Reading> for Inference {
    fn from(reading: Reading) -> Self {
        Self {
            reading,
            notation: Notation::default(),
            doubt: None,
            remarks: Vec::new(),
        }
    }
}

/// A decimal mark or an order of dates.
enum Choice<T> {
    Sure(T),
    Likely(T, Fault),
    Doubtful(T, Fault),
}

impl<T> Choice<T> {
    fn infer(self, reading: impl FnOnce(T) -> Reading) -> Inference {
        match self {
            Self::Sure(choice) => reading(choice).into(),
            Self::Likely(choice, reason) => Inference {
                remarks: vec![reason.into()],
                ..reading(choice).into()
            },
            Self::Doubtful(choice, fault) => Inference {
                doubt: Some(fault),
                ..reading(choice).into()
            },
        }
    }
}

fn only<T: Copy + PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}

/// The zone of the first zoned time, so that times in several zones are instants on one scale. A lone column that only
/// changes to summer time counts as its clocks showed it.
fn common_zone(surveys: &[Survey]) -> Option<i32> {
    let timed = surveys.iter().filter(|survey| survey.dates.timed);
    let zones = timed.map(|survey| survey.dates.zones);
    let zoned: Vec<_> = zones.filter(|zones| zones.first.is_some()).collect();
    match zoned[..] {
        [lone] if (1..=60).contains(&lone.length()) => None,
        _ => zoned.first()?.first,
    }
}

impl<'a> Conventions<'a> {
    pub(super) fn of(surveys: &[Survey], separator: u8, options: &'a TableOptions) -> Self {
        let clean = surveys
            .iter()
            .filter(|survey| !survey.words.any() && !survey.is_text);
        let marks = clean
            .clone()
            .filter_map(|survey| survey.numbers.only_mark());
        let orders = clean.filter_map(|survey| match survey.dates.orders()[..] {
            [order] if order != DateOrder::Ymd => Some(order),
            [DateOrder::Ymd, order] if !could_open_with_year(survey) => Some(order),
            _ => None,
        });
        Self {
            options,
            mark: only(marks),
            order: only(orders),
            zone: common_zone(surveys),
            semicolons: separator == b';',
        }
    }

    /// What a column holds, by its cells alone. Cells that do not fit it are found when it is loaded.
    pub(super) fn infer(&self, survey: &Survey, source: Source<'_>) -> Inference {
        let all_are = |count: usize| count > 0 && count == survey.known;
        let has_times = !self.options.clocks_are_text;
        let values = survey.numbers.count.max(survey.dates.all.count);
        if survey.is_text {
            Reading::TEXT.into()
        } else if all_are(survey.booleans) {
            Reading::Bool.into()
        } else if has_times && all_are(survey.clocks) && !survey.is_duration {
            Reading::Clock.into()
        } else if has_times && all_are(survey.elapsed) {
            self.number(survey, source, None)
        } else if 2 * values <= survey.known {
            Reading::TEXT.into()
        } else if has_codes(survey, source) {
            let stray = source.fault(survey.words.first, "is not a number");
            let note = format!("{stray}, so the column is read as categories");
            Inference {
                remarks: vec![Remark::Note(note)],
                ..Reading::TEXT.into()
            }
        } else if survey.dates.all.count > survey.numbers.count {
            self.date(survey, source, None)
        } else {
            self.number(survey, source, None)
        }
    }

    /// How to read a column as numbers.
    pub(super) fn number(
        &self,
        survey: &Survey,
        source: Source<'_>,
        record: Option<&Notation>,
    ) -> Inference {
        let numbers = &survey.numbers;
        let unit = match record {
            Some(record) => &record.unit,
            None if survey.elapsed > numbers.count => Notation::ELAPSED,
            None => &numbers.unit,
        };
        // A bare 0.15 could be 15%, or 0.15%. No other unit has a second scale.
        let needs_unit =
            record.is_some_and(|record| unit == Notation::PERCENT && !record.has_bare_numbers);
        let mut inference = self.mark(survey, source, record).infer(|mark| {
            Reading::Number(Amounts {
                mark,
                unit: unit.into(),
                takes_bare: !needs_unit,
                takes_fractions: false,
            })
        });
        if let Reading::Number(amounts) = &inference.reading {
            inference.notation = Notation {
                unit: unit.into(),
                has_bare_numbers: numbers.has_bare(),
                decimal: numbers.shows_mark().then_some(amounts.mark),
                semicolons: self.semicolons && numbers.shows_mark(),
                ..Notation::default()
            };
        }
        let name = quoted(source.name);
        let note = match unit {
            _ if record.is_some() => None,
            "" => None,
            Notation::ELAPSED => Some(format!("column {name} holds durations, read as seconds")),
            unit => Some(format!(
                "column {name} is read without its unit {}",
                quoted(unit)
            )),
        };
        inference.remarks.extend(note.map(Remark::Note));
        inference
    }

    fn mark(
        &self,
        survey: &Survey,
        source: Source<'_>,
        record: Option<&Notation>,
    ) -> Choice<DecimalMark> {
        let numbers = &survey.numbers;
        let recorded = record
            .filter(|record| record.semicolons == self.semicolons)
            .and_then(|record| record.decimal);
        if let Some(mark) = self.options.decimal {
            return Choice::Sure(mark);
        }
        let [against_point, against_comma] = numbers.misfits;
        if against_point > against_comma {
            return Choice::Sure(DecimalMark::Comma);
        } else if against_comma > 0 || !numbers.two_faced.any() {
            return Choice::Sure(DecimalMark::Point);
        } else if let Some(mark) = self.mark.or(recorded) {
            return Choice::Sure(mark);
        }
        let row = numbers.two_faced.first;
        let written = if source.cells.cell(row).spelling().contains('.') {
            DecimalMark::Point
        } else {
            DecimalMark::Comma
        };
        // Decimals have either a fixed length or no final 0, so 250 beside 1,200 speaks for thousands.
        let has_plain = numbers.largest_plain > 0;
        let looks_grouped = has_plain && numbers.ends_in_zero;
        let is_regular = has_plain && numbers.two_faced.count >= ENOUGH_GROUPS;
        let lacks_groups = numbers.largest_plain >= 1000;
        match written {
            DecimalMark::Comma if !self.semicolons && (looks_grouped || is_regular) => {
                let reason = source
                    .fault(row, "is read as thousands")
                    .advising([Remedy::ChooseDecimalMark]);
                Choice::Likely(DecimalMark::Point, reason)
            }
            DecimalMark::Point if !self.semicolons && !looks_grouped => Choice::Sure(written),
            DecimalMark::Comma if self.semicolons && lacks_groups && !looks_grouped => {
                Choice::Sure(written)
            }
            _ => {
                let fault = source
                    .fault(row, "could hold a decimal mark or a thousands separator")
                    .advising([Remedy::ChooseDecimalMark]);
                Choice::Doubtful(written, fault)
            }
        }
    }

    /// How to read a column as dates. `usual` is the order in the table that a rule was learned from.
    pub(super) fn date(
        &self,
        survey: &Survey,
        source: Source<'_>,
        usual: Option<DateOrder>,
    ) -> Inference {
        let dates = &survey.dates;
        let zone = self
            .zone
            .filter(|_| dates.timed && dates.zones.first.is_some());
        let mut inference = self.order(survey, source, usual).infer(|order| {
            let style = DateStyle {
                order,
                timed: dates.timed,
                iso: !dates.irregular,
            };
            Reading::Date { style, zone }
        });
        inference.notation.short_years = dates.short_years;
        inference.notation.zone = zone;
        if let Some(zone) =
            zone.filter(|&zone| dates.zones.first != Some(zone) || dates.zones.length() > 0)
        {
            let name = quoted(source.name);
            let sign = if zone < 0 { '-' } else { '+' };
            let offset = format!("{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60);
            let note = format!("the times in column {name} are converted to UTC{offset}");
            inference.remarks.push(Remark::Note(note));
        }
        inference
    }

    fn order(
        &self,
        survey: &Survey,
        source: Source<'_>,
        usual: Option<DateOrder>,
    ) -> Choice<DateOrder> {
        let dates = &survey.dates;
        let orders = dates.orders();
        if dates.year_first || !dates.all.any() {
            return Choice::Sure(DateOrder::Ymd);
        } else if let Some(order) = self.options.dates {
            return Choice::Sure(order);
        }
        let doubt = |guess, row, complaint| {
            let fault = source.fault(row, complaint);
            Choice::Doubtful(guess, fault.advising([Remedy::ChooseDateOrder]))
        };
        let shown = match orders[..] {
            [order] => Some(order),
            [DateOrder::Ymd, order] if !could_open_with_year(survey) => Some(order),
            _ => self.order.filter(|order| orders.contains(order)),
        };
        match (shown, usual) {
            (_, Some(DateOrder::Ymd)) if orders.contains(&DateOrder::Ymd) => {
                Choice::Sure(DateOrder::Ymd)
            }
            (Some(shown), Some(usual)) if shown != usual && could_be_slips(survey, usual) => {
                let complaint =
                    "is among dates in another order than those that the rule was learned from";
                doubt(shown, dates.two_faced.first, complaint)
            }
            (Some(order), _) => Choice::Sure(order),
            (None, Some(usual)) if orders.contains(&usual) => Choice::Sure(usual),
            _ if orders.is_empty() => {
                let misfits = |order: &DateOrder| dates.misfits[*order as usize];
                let best = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd]
                    .into_iter()
                    .min_by_key(misfits);
                Choice::Sure(best.unwrap_or(DateOrder::Dmy))
            }
            _ if dates.dotted && orders.contains(&DateOrder::Dmy) => Choice::Sure(DateOrder::Dmy),
            _ if orders.len() == 2 && orders[0] == DateOrder::Ymd => doubt(
                DateOrder::Ymd,
                dates.all.first,
                "could have the year first or last",
            ),
            _ => doubt(
                DateOrder::Dmy,
                dates.all.first,
                "could have the day or the month first",
            ),
        }
    }
}

/// A year of two digits comes last, unless the first field varies less, as years do.
fn could_open_with_year(survey: &Survey) -> bool {
    let dates = &survey.dates;
    !dates.has_month_names
        && !dates.dotted
        && dates.first_fields.length() < dates.last_fields.length()
}

/// Whether the dates that contradict a rule's `usual` order are so few that they may be slips, while others would be
/// read differently for their sake. Of dates that are truly in the other order, most have a day past the twelfth.
fn could_be_slips(survey: &Survey, usual: DateOrder) -> bool {
    let against = survey.dates.misfits[usual as usize];
    let open = survey.dates.two_faced.count;
    open > 0 && (against < ENOUGH_DATES || 2 * against < open)
}

/// Among few codes, a word that recurs is no slip: 2, 3, 4, 5more.
fn has_codes(survey: &Survey, source: Source<'_>) -> bool {
    let strays = survey.words.count;
    let is_few = |cells: Vec<_>| cells.len() <= FEW;
    strays >= 3
        && 20 * strays >= survey.known
        && distinct(source.cells, 2 * FEW).is_some_and(is_few)
}
