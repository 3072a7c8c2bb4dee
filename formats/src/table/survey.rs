//! What the cells of one column look like.

use graybox_core::calendar::{self, TIME_DIGITS};

use super::date::{Written, clock, elapsed};
use super::words::{boolean, is_error, is_gap};
use super::{DateOrder, DecimalMark, number};
use crate::sheet::is_padded;
use crate::{Cell, Digits, Form, GridColumn};

/// How many cells have some property, and the row of the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    pub(super) first: usize,
}

impl Tally {
    fn add(&mut self, other: Self) {
        if self.count == 0 || other.first < self.first {
            self.first = other.first;
        }
        self.count += other.count;
    }

    pub(super) fn any(self) -> bool {
        self.count > 0
    }
}

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// The file says that it holds categories.
    pub(super) is_text: bool,
    /// The cells that are neither gaps nor errors.
    pub(super) known: usize,
    pub(super) gaps: usize,
    pub(super) booleans: usize,
    /// Times of day.
    pub(super) clocks: usize,
    /// Like `27:30`, as most times of day also are.
    pub(super) elapsed: usize,
    /// The file says that it holds durations.
    pub(super) is_duration: bool,
    /// Neither numbers nor dates.
    pub(super) words: Tally,
    /// Formulas without stored values.
    pub(super) formulas: Tally,
    pub(super) numbers: Numbers,
    pub(super) dates: Dates,
}

/// The cells that are numbers under either decimal mark.
#[derive(Clone, Default)]
pub(super) struct Numbers {
    pub(super) count: usize,
    /// For each decimal mark, how many it cannot read.
    pub(super) misfits: [usize; 2],
    /// Those like `1,234`, which the marks read differently.
    pub(super) two_faced: Tally,
    /// Some of those end in 0, which a decimal of free length would not.
    pub(super) ends_in_zero: bool,
    /// The largest magnitude of a plain integer.
    pub(super) largest_plain: i64,
    /// The first that is seen.
    pub(super) unit: String,
    /// Those that have a unit.
    with_unit: usize,
    zeros: usize,
    /// Those like `01234`.
    pub(super) padded: Tally,
    /// Some are fractions that a workbook shows as percentages.
    pub(super) has_percent_format: bool,
}

/// The cells that are dates in some order.
#[derive(Clone, Default)]
pub(super) struct Dates {
    pub(super) all: Tally,
    /// For each order, how many it cannot read.
    pub(super) misfits: [usize; 3],
    /// Those like `01/02/2024`, which could have the day or the month first.
    pub(super) two_faced: Tally,
    /// Some open with a year of four digits.
    pub(super) year_first: bool,
    pub(super) short_years: bool,
    pub(super) dotted: bool,
    pub(super) has_month_names: bool,
    pub(super) timed: bool,
    /// Some are not like `2024-01-31`.
    pub(super) irregular: bool,
    pub(super) first_fields: Span,
    pub(super) last_fields: Span,
    /// In minutes east of UTC.
    pub(super) zones: Span,
}

/// The first, the least and the greatest of some numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) first: Option<i32>,
    least: i32,
    greatest: i32,
}

impl Span {
    fn add(&mut self, value: i32) {
        if self.first.is_none() {
            self.first = Some(value);
            self.least = value;
            self.greatest = value;
        }
        self.least = self.least.min(value);
        self.greatest = self.greatest.max(value);
    }

    pub(super) fn length(self) -> i32 {
        self.greatest - self.least
    }
}

impl Survey {
    pub(super) fn of(column: &GridColumn) -> Self {
        let mut survey = Self::default();
        column.tally(|cell, first, count| survey.observe(cell, Tally { count, first }));
        survey
    }

    #[inline]
    fn observe(&mut self, cell: Cell<'_>, cells: Tally) {
        match cell {
            Cell::Blank => return self.gaps += cells.count,
            Cell::Spelled(form, text) => return self.observe_spelled(form, text, cells),
            Cell::Number(digits) => self.numbers.observe_plain(digits),
            Cell::Figure(digits, mark) => self.numbers.observe_figure(digits, mark, cells),
            Cell::Moment(key) if key >= TIME_DIGITS => self.dates.observe_key(key, cells),
            Cell::Moment(_) => {
                self.clocks += 1;
                self.elapsed += 1;
                self.words.add(cells);
            }
            Cell::Truth(_) => {
                self.booleans += 1;
                self.words.add(cells);
            }
        }
        self.known += 1;
    }

    fn observe_spelled(&mut self, form: Form, text: &str, cells: Tally) {
        self.is_text |= form == Form::Text;
        self.is_duration |= form == Form::Duration;
        if form == Form::Formula {
            return self.formulas.add(cells);
        } else if is_error(Cell::Spelled(form, text)) {
            return;
        } else if is_gap(text) {
            return self.gaps += cells.count;
        }
        self.known += cells.count;
        if self.numbers.observe_spelled(form, text, cells)
            || self.dates.observe_spelled(text, cells)
        {
            return;
        }
        let count_if = |holds: bool| if holds { cells.count } else { 0 };
        self.booleans += count_if(boolean(text).is_some());
        self.clocks += count_if(clock(text).is_some());
        self.elapsed += count_if(elapsed(text).is_some());
        self.words.add(cells);
    }
}

impl Numbers {
    /// Whether some but 0 lack the column's unit.
    pub(super) fn has_bare(&self) -> bool {
        !self.unit.is_empty() && self.with_unit + self.zeros < self.count
    }

    /// Whether any is written with a decimal mark or a thousands separator.
    pub(super) fn shows_mark(&self) -> bool {
        self.two_faced.any() || self.misfits != [0, 0]
    }

    /// The one mark that can read them all, if the other cannot.
    pub(super) fn only_mark(&self) -> Option<DecimalMark> {
        match self.misfits {
            [0, 0] => None,
            [0, _] => Some(DecimalMark::Point),
            [_, 0] => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    #[inline]
    fn observe_plain(&mut self, digits: Digits) {
        self.count += 1;
        self.zeros += usize::from(digits.mantissa == 0);
        if digits.scale == 0 {
            self.largest_plain = self.largest_plain.max(digits.mantissa.abs());
        }
    }

    #[inline]
    fn observe_figure(&mut self, digits: Digits, mark: DecimalMark, cells: Tally) {
        self.count += 1;
        self.zeros += usize::from(digits.mantissa == 0);
        if digits.could_be_grouped() {
            self.two_faced.add(cells);
            self.ends_in_zero |= digits.mantissa % 10 == 0;
        } else {
            self.misfits[mark.other() as usize] += 1;
        }
    }

    /// False if it is no number.
    fn observe_spelled(&mut self, form: Form, text: &str, cells: Tally) -> bool {
        let is_typed = matches!(form, Form::Number | Form::Percent);
        let point = number::read(text, DecimalMark::Point).ok();
        let comma = if is_typed {
            point.clone()
        } else {
            number::read(text, DecimalMark::Comma).ok()
        };
        let Some((value, unit)) = point.as_ref().or(comma.as_ref()) else {
            return false;
        };
        self.count += cells.count;
        self.has_percent_format |= form == Form::Percent;
        if self.unit.is_empty() {
            self.unit = (*unit).into();
        }
        if !unit.is_empty() {
            self.with_unit += cells.count;
        }
        if is_padded(text) {
            self.padded.add(cells);
        }
        match (&point, &comma) {
            (None, _) => self.misfits[DecimalMark::Point as usize] += cells.count,
            (_, None) => self.misfits[DecimalMark::Comma as usize] += cells.count,
            _ if point != comma => {
                self.two_faced.add(cells);
                self.ends_in_zero |= text
                    .trim_end_matches(|c: char| !c.is_numeric())
                    .ends_with('0');
            }
            _ if value.scale() == 0 => {
                let magnitude = value.to_f64().abs() as i64;
                self.largest_plain = self.largest_plain.max(magnitude);
            }
            _ => {}
        }
        true
    }
}

impl Dates {
    /// The orders that can read them all.
    pub(super) fn orders(&self) -> Vec<DateOrder> {
        let fits = |order: &DateOrder| self.misfits[*order as usize] == 0;
        DateOrder::ALL.into_iter().filter(fits).collect()
    }

    #[inline]
    fn observe_key(&mut self, key: i64, cells: Tally) {
        self.all.add(cells);
        self.year_first = true;
        self.misfits[DateOrder::Dmy as usize] += 1;
        self.misfits[DateOrder::Mdy as usize] += 1;
        if key >= calendar::FIRST_TIMED {
            self.irregular = true;
            self.timed |= key % TIME_DIGITS != 0;
        }
    }

    /// False if it is no date.
    fn observe_spelled(&mut self, text: &str, cells: Tally) -> bool {
        let Some(date) = Written::parse(text) else {
            return false;
        };
        let keys = DateOrder::ALL.map(|order| date.key(order));
        if keys == [None; 3] {
            return false;
        }
        for (misfits, key) in self.misfits.iter_mut().zip(keys) {
            *misfits += if key.is_none() { cells.count } else { 0 };
        }
        if matches!(keys, [_, Some(day_first), Some(month_first)] if day_first != month_first) {
            self.two_faced.add(cells);
        }
        self.all.add(cells);
        let [first, _, last] = date.fields;
        self.year_first |= first.digits == 4;
        self.short_years |= first.digits < 4 && last.digits < 4;
        self.has_month_names |= date.fields.iter().any(|field| field.digits == 0);
        self.first_fields.add(first.value as i32);
        self.last_fields.add(last.value as i32);
        self.dotted |= date.dotted;
        self.timed |= date.time.key != 0;
        self.irregular |= !date.iso;
        if let Some(zone) = date.time.zone {
            self.zones.add(zone);
        }
        true
    }
}

/// The distinct cells of a column that are no gaps, unless the distinct cells are more than `most`.
pub(super) fn distinct(column: &GridColumn, most: usize) -> Option<Vec<Cell<'_>>> {
    let firsts = column.groups(most)?.firsts;
    let cells = firsts.into_iter().map(|row| column.cell(row));
    let is_known = |cell: &Cell<'_>| match cell {
        Cell::Blank => false,
        Cell::Spelled(_, text) => !is_gap(text),
        _ => true,
    };
    Some(cells.filter(is_known).collect())
}
