//! Columns of cells, at eight bytes a cell. Each distinct spelling is kept once, so that it is also read once.

use std::hash::BuildHasher;

use graybox_core::DecimalMark;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cell::{Cell, Digits, Form};

/// Named columns of cells.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// The columns.
    pub columns: Vec<GridColumn>,
    /// For each row, the number that messages give it.
    pub lines: Vec<u32>,
}

/// The cells of one column.
#[derive(Clone, Debug, Default)]
pub struct GridColumn {
    /// Its name; empty if it has none.
    pub name: String,
    slots: Vec<Slot>,
    spellings: Spellings,
}

/// A cell in 64 bits: its variant in the lowest 3, the scale of its digits in the next 5, and then its value or the
/// index of its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Slot(i64);

/// The distinct [`Cell::Spelled`] of a column, in order of appearance.
#[derive(Clone, Debug, Default)]
struct Spellings {
    text: String,
    entries: Vec<Entry>,
    index: HashTable<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    form: Form,
    start: usize,
    end: usize,
}

/// The rows of a column, grouped by their cells.
#[derive(Default)]
pub(crate) struct Groups {
    /// The group of each row.
    pub(crate) codes: Vec<u32>,
    /// The first row of each group, ascending.
    pub(crate) firsts: Vec<usize>,
}

impl Slot {
    const BLANK: i64 = 0;
    const TRUTH: i64 = 1;
    const NUMBER: i64 = 2;
    const POINTED: i64 = 3;
    const WITH_COMMA: i64 = 4;
    const MOMENT: i64 = 5;
    const SPELLED: i64 = 6;

    fn new(variant: i64, value: i64) -> Self {
        Self(value << 8 | variant)
    }

    fn of_digits(variant: i64, digits: Digits) -> Self {
        Self::new(i64::from(digits.scale) << 3 | variant, digits.mantissa)
    }

    fn variant(self) -> i64 {
        self.0 & 7
    }

    fn value(self) -> i64 {
        self.0 >> 8
    }

    fn digits(self) -> Digits {
        Digits {
            mantissa: self.value(),
            scale: (self.0 >> 3 & 31) as u32,
        }
    }

    fn spelling(self) -> Option<usize> {
        (self.variant() == Self::SPELLED).then_some(self.value() as usize)
    }
}

impl Spellings {
    #[inline]
    fn cell(&self, index: usize) -> Cell<'_> {
        let Entry { form, start, end } = self.entries[index];
        Cell::Spelled(form, &self.text[start..end])
    }

    fn intern(&mut self, form: Form, spelling: &str) -> u32 {
        let bytes = |index: &u32| {
            let entry = self.entries[*index as usize];
            &self.text.as_bytes()[entry.start..entry.end]
        };
        let is_same = |index: &u32| {
            self.entries[*index as usize].form == form && bytes(index) == spelling.as_bytes()
        };
        let hash = FxBuildHasher.hash_one(spelling.as_bytes());
        if let Some(&index) = self.index.find(hash, is_same) {
            return index;
        }
        let index = self.entries.len() as u32;
        let rehash = |index: &u32| FxBuildHasher.hash_one(bytes(index));
        self.index.insert_unique(hash, index, rehash);
        let start = self.text.len();
        self.text.push_str(spelling);
        let end = self.text.len();
        self.entries.push(Entry { form, start, end });
        index
    }
}

impl GridColumn {
    /// A column with no cell yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// Appends a cell.
    #[inline]
    pub fn push(&mut self, cell: Cell<'_>) {
        let slot = self.slot(cell);
        self.slots.push(slot);
    }

    /// How many cells it has.
    pub fn rows(&self) -> usize {
        self.slots.len()
    }

    /// One cell; past the last, a blank.
    pub fn cell(&self, row: usize) -> Cell<'_> {
        self.slots
            .get(row)
            .map_or(Cell::Blank, |&slot| self.unpacked(slot))
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.slots.iter().map(|&slot| self.unpacked(slot))
    }

    /// Replaces a cell. Blanks fill the rows before it that the column lacks.
    #[cfg(feature = "containers")]
    pub(crate) fn set(&mut self, row: usize, cell: Cell<'_>) {
        if self.slots.len() <= row {
            self.slots.resize(row + 1, Slot::new(Slot::BLANK, 0));
        }
        self.slots[row] = self.slot(cell);
    }

    /// Repeats the first of some rows in the others.
    #[cfg(feature = "containers")]
    pub(crate) fn fill_down(&mut self, rows: std::ops::Range<usize>) {
        if let Some(&first) = self.slots.get(rows.start).filter(|_| !rows.is_empty()) {
            self.set(rows.end - 1, Cell::Blank);
            self.slots[rows].fill(first);
        }
    }

    /// The distinct spellings of its cells, and perhaps of some that were taken away.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = Cell<'_>> {
        (0..self.spellings.entries.len()).map(|index| self.spellings.cell(index))
    }

    /// Appends the cells of another column.
    pub(crate) fn append(&mut self, other: &Self) {
        let spellings = 0..other.spellings.entries.len();
        let renumbered: Vec<Slot> = spellings
            .map(|index| self.slot(other.spellings.cell(index)))
            .collect();
        let ours = |&slot: &Slot| slot.spelling().map_or(slot, |index| renumbered[index]);
        self.slots.extend(other.slots.iter().map(ours));
    }

    /// What `read` makes of each cell. It is asked only once about each spelling.
    #[inline]
    pub(crate) fn map<'a, T: Clone>(
        &'a self,
        mut read: impl FnMut(Cell<'a>) -> T,
    ) -> impl ExactSizeIterator<Item = T> {
        let mut known: Vec<Option<T>> = vec![None; self.spellings.entries.len()];
        self.slots.iter().map(move |&slot| match slot.spelling() {
            Some(index) => known[index]
                .get_or_insert_with(|| read(self.spellings.cell(index)))
                .clone(),
            None => read(self.unpacked(slot)),
        })
    }

    /// Calls `visit` with each cell, its row and how often it counts. A spelling comes once, with its first row.
    #[inline]
    pub(crate) fn tally<'a>(&'a self, mut visit: impl FnMut(Cell<'a>, usize, usize)) {
        let mut counts = vec![0; self.spellings.entries.len()];
        let mut firsts = Vec::new();
        for (row, &slot) in self.slots.iter().enumerate() {
            let Some(index) = slot.spelling() else {
                visit(self.unpacked(slot), row, 1);
                continue;
            };
            if counts[index] == 0 {
                firsts.push((index, row));
            }
            counts[index] += 1;
        }
        for (index, row) in firsts {
            visit(self.spellings.cell(index), row, counts[index]);
        }
    }

    /// Groups the rows by their cells, unless that makes more than `most` groups.
    pub(crate) fn groups(&self, most: usize) -> Option<Groups> {
        const NEW: u32 = u32::MAX;
        let mut by_spelling = vec![NEW; self.spellings.entries.len()];
        let mut by_value = FxHashMap::default();
        let mut codes = Vec::new();
        let mut firsts = Vec::new();
        for (row, &slot) in self.slots.iter().enumerate() {
            let code = match slot.spelling() {
                Some(index) => &mut by_spelling[index],
                None => by_value.entry(slot).or_insert(NEW),
            };
            if *code == NEW {
                if firsts.len() == most {
                    return None;
                }
                *code = firsts.len() as u32;
                firsts.push(row);
            }
            codes.push(*code);
        }
        Some(Groups { codes, firsts })
    }

    #[inline]
    fn slot(&mut self, cell: Cell<'_>) -> Slot {
        match cell {
            Cell::Blank => Slot::new(Slot::BLANK, 0),
            Cell::Truth(truth) => Slot::new(Slot::TRUTH, truth.into()),
            Cell::Number(digits) => Slot::of_digits(Slot::NUMBER, digits),
            Cell::Figure(digits, DecimalMark::Point) => Slot::of_digits(Slot::POINTED, digits),
            Cell::Figure(digits, DecimalMark::Comma) => Slot::of_digits(Slot::WITH_COMMA, digits),
            Cell::Moment(key) => Slot::new(Slot::MOMENT, key),
            Cell::Spelled(form, text) => {
                Slot::new(Slot::SPELLED, self.spellings.intern(form, text).into())
            }
        }
    }

    #[inline]
    fn unpacked(&self, slot: Slot) -> Cell<'_> {
        match slot.variant() {
            Slot::TRUTH => Cell::Truth(slot.value() != 0),
            Slot::NUMBER => Cell::Number(slot.digits()),
            Slot::POINTED => Cell::Figure(slot.digits(), DecimalMark::Point),
            Slot::WITH_COMMA => Cell::Figure(slot.digits(), DecimalMark::Comma),
            Slot::MOMENT => Cell::Moment(slot.value()),
            Slot::SPELLED => self.spellings.cell(slot.value() as usize),
            _ => Cell::Blank,
        }
    }
}

impl Grid {
    /// Columns with these names, and no row yet.
    pub(crate) fn new(names: &[String]) -> Self {
        Self {
            columns: names.iter().map(GridColumn::new).collect(),
            lines: Vec::new(),
        }
    }

    pub(crate) fn reserve(&mut self, rows: usize) {
        for column in &mut self.columns {
            column.slots.reserve_exact(rows);
        }
        self.lines.reserve_exact(rows);
    }

    /// Keeps the rows that are marked.
    pub(crate) fn retain(&mut self, keep: &[bool]) {
        for column in &mut self.columns {
            retain(&mut column.slots, keep);
        }
        retain(&mut self.lines, keep);
    }

    /// Takes the last row away.
    pub(crate) fn pop(&mut self) {
        self.lines.pop();
        for column in &mut self.columns {
            column.slots.truncate(self.lines.len());
        }
    }
}

/// Keeps the items that are marked.
pub(crate) fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}
