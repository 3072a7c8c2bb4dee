//! What the cells of one column look like, gathered in one pass and in little memory.

use std::hash::BuildHasher;

use graybox_core::NumberError;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cell::{boolean, is_gap, truth};
use super::date::{Written, clock};
use super::{DateOrder, DecimalMark, number};
use crate::Declared;

/// A column with no more distinct numbers than this may be a list of codes.
pub(super) const FEW: usize = 12;

/// How many cells have some property, and the first of them.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    /// (line, text).
    pub(super) first: Option<(u32, String)>,
}

impl Tally {
    fn add(&mut self, line: u32, cell: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| (line, cell.into()));
    }
}

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// The file says that it holds categories.
    pub(super) is_text: bool,
    /// The file says that it holds numbers, whose decimal mark is then a point.
    pub(super) is_numeric: bool,
    /// Some cell is neither a gap nor a way to say yes or no.
    has_other_answers: bool,
    pub(super) cells: usize,
    pub(super) gaps: usize,
    pub(super) booleans: usize,
    pub(super) numbers: usize,
    pub(super) dates: usize,
    pub(super) clocks: usize,
    /// Neither gaps, numbers nor dates.
    pub(super) words: Tally,
    /// Hashes of the distinct cells. Numbers are only noted while there are [`FEW`], or if `counts_numbers`.
    pub(super) distinct: FxHashSet<u64>,
    pub(super) counts_numbers: bool,
    /// Whether some integer is not the one before it plus 1.
    pub(super) jumps: bool,
    previous: Option<i64>,

    /// For each decimal mark: the numbers that it cannot read, and whether it finds a fraction.
    pub(super) misfits: [Tally; 2],
    pub(super) fractional: [bool; 2],
    /// Numbers like `1,234`, which the marks read differently.
    pub(super) two_faced: Tally,
    /// Some of those end in 0, which a decimal of free length would not.
    pub(super) padded: bool,
    /// The largest magnitude of a plain integer.
    pub(super) largest_plain: i64,
    pub(super) unit: String,
    /// Numbers in another unit than the first.
    pub(super) other_units: Tally,
    pub(super) too_long: Tally,

    /// For each order: the dates that it cannot read.
    pub(super) date_misfits: [Tally; 3],
    pub(super) first_date: Option<(u32, String)>,
    pub(super) year_first: bool,
    pub(super) dotted: bool,
    pub(super) timed: bool,
    pub(super) irregular_dates: bool,
}

impl Survey {
    pub(super) fn new(declared: Declared) -> Self {
        Self {
            is_text: matches!(declared, Declared::Text | Declared::Verbatim),
            is_numeric: declared == Declared::Numbers,
            ..Self::default()
        }
    }

    pub(super) fn is_yes_or_no(&self) -> bool {
        !self.has_other_answers && self.distinct.len() == 2
    }

    pub(super) fn observe(&mut self, line: u32, cell: &str) {
        self.cells += 1;
        let is_number = if let Some(integer) = number::small_integer(cell) {
            self.jumps |= self
                .previous
                .replace(integer)
                .is_some_and(|previous| previous + 1 != integer);
            self.largest_plain = self.largest_plain.max(integer.abs());
            true
        } else {
            self.jumps = true;
            self.observe_number(line, cell)
        };
        if is_number {
            self.numbers += 1;
        } else if is_gap(cell) {
            self.gaps += 1;
            return;
        } else if !self.observe_date(line, cell) {
            self.booleans += usize::from(boolean(cell).is_some());
            self.clocks += usize::from(clock(cell).is_some());
            self.words.add(line, cell);
        }
        if !is_number || self.counts_numbers || self.distinct.len() <= FEW {
            let is_new = self.distinct.insert(FxBuildHasher.hash_one(cell));
            self.has_other_answers = self.has_other_answers || is_new && truth(cell).is_none();
        }
    }

    fn observe_number(&mut self, line: u32, cell: &str) -> bool {
        // The usual decimal can be no group of thousands, or no longer matters as one.
        for (at, mark) in DecimalMark::BOTH.into_iter().enumerate() {
            if let Some((mantissa, scale)) = number::small_decimal(cell, mark)
                && (scale != 3 || self.misfits[1 - at].count > 0)
            {
                self.fractional[at] |= mantissa % 10i64.pow(scale) != 0;
                self.misfits[1 - at].add(line, cell);
                return true;
            }
        }
        let readings = DecimalMark::BOTH.map(|mark| number::read(cell, mark));
        let Some((_, unit)) = readings.iter().flatten().next() else {
            if readings.contains(&Err(NumberError::TooLong)) {
                self.too_long.add(line, cell);
            }
            return false;
        };
        if self.unit.is_empty() {
            self.unit = (*unit).into();
        } else if !unit.is_empty() && self.unit != *unit {
            self.other_units.add(line, cell);
        }
        for (at, reading) in readings.iter().enumerate() {
            match reading {
                Ok((number, _)) => self.fractional[at] |= number.scale() > 0,
                Err(_) => self.misfits[at].add(line, cell),
            }
        }
        if matches!(&readings, [Ok(point), Ok(comma)] if point != comma) {
            self.two_faced.add(line, cell);
            self.padded |= cell.ends_with('0');
        }
        true
    }

    fn observe_date(&mut self, line: u32, cell: &str) -> bool {
        let Some(date) = Written::parse(cell) else {
            return false;
        };
        let fits = DateOrder::ALL.map(|order| date.key(order, false).is_some());
        if !fits.contains(&true) {
            return false;
        }
        for (misfits, _) in self
            .date_misfits
            .iter_mut()
            .zip(fits)
            .filter(|(_, fits)| !fits)
        {
            misfits.add(line, cell);
        }
        self.dates += 1;
        self.first_date.get_or_insert_with(|| (line, cell.into()));
        self.year_first |= date.opens_with_year();
        self.dotted |= date.dotted;
        self.timed |= date.time != 0;
        self.irregular_dates |= !date.iso;
        true
    }
}
