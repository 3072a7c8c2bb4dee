//! The values of one expression in some rows.

use super::Constant;
use super::fractions::{Fractions, Whole};

/// A value for each row. Dates and times are numbers here: their keys.
#[derive(Clone)]
pub(super) enum Data<'a, W> {
    Numbers(Fractions<W>),
    Truths(Vec<bool>),
    Texts(Vec<&'a str>),
}

/// The rows that have no value. Their data is arbitrary.
#[derive(Clone, Default)]
pub(super) struct Gaps {
    /// For each row, whether it has none. Rows past the end have one, so most columns store nothing.
    is_gap: Vec<bool>,
}

#[derive(Clone)]
pub(super) struct Values<'a, W> {
    pub(super) data: Data<'a, W>,
    pub(super) gaps: Gaps,
}

impl Gaps {
    pub(super) fn contains(&self, row: usize) -> bool {
        self.is_gap.get(row) == Some(&true)
    }

    pub(super) fn insert(&mut self, row: usize) {
        if self.is_gap.len() <= row {
            self.is_gap.resize(row + 1, false);
        }
        self.is_gap[row] = true;
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.is_gap.len()).filter(|&row| self.is_gap[row])
    }

    pub(super) fn include(&mut self, other: &Self) {
        other.rows().for_each(|row| self.insert(row));
    }

    /// The gaps among some rows, from a flag for every row or for none.
    pub(super) fn among(is_gap: &[bool], rows: impl Iterator<Item = usize>) -> Self {
        if is_gap.is_empty() {
            return Self::default();
        }
        let is_gap = rows.map(|row| is_gap.get(row) == Some(&true)).collect();
        Self { is_gap }
    }
}

impl<'a, W: Whole> Data<'a, W> {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Truths(truths) => truths.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    /// Data of another type reads as zeros.
    pub(super) fn into_numbers(self) -> Fractions<W> {
        match self {
            Self::Numbers(numbers) => numbers,
            other => Fractions::integers(std::iter::repeat_n(0, other.len())),
        }
    }

    /// Data of another type reads as false.
    pub(super) fn into_truths(self) -> Vec<bool> {
        match self {
            Self::Truths(truths) => truths,
            other => vec![false; other.len()],
        }
    }

    /// Data of another type reads as empty texts.
    pub(super) fn into_texts(self) -> Vec<&'a str> {
        match self {
            Self::Texts(texts) => texts,
            other => vec![""; other.len()],
        }
    }
}

impl<'a, W: Whole> Values<'a, W> {
    pub(super) fn whole(data: Data<'a, W>) -> Self {
        let gaps = Gaps::default();
        Self { data, gaps }
    }

    pub(super) fn repeated(constant: &'a Constant, len: usize) -> Option<Self> {
        Some(Self::whole(match constant {
            Constant::Number(number) => Data::Numbers(Fractions::repeated(number, len)?),
            Constant::Truth(truth) => Data::Truths(vec![*truth; len]),
            Constant::Text(text) => Data::Texts(vec![text; len]),
            Constant::Moment(key) => Data::Numbers(Fractions::repeated(&(*key).into(), len)?),
        }))
    }

    /// The values in some rows.
    pub(super) fn gather(&self, rows: &[u32]) -> Self {
        let positions = || rows.iter().map(|&row| row as usize);
        let data = match &self.data {
            Data::Numbers(numbers) => Data::Numbers(numbers.gather(rows)),
            Data::Truths(truths) => Data::Truths(positions().map(|row| truths[row]).collect()),
            Data::Texts(texts) => Data::Texts(positions().map(|row| texts[row]).collect()),
        };
        let gaps = Gaps::among(&self.gaps.is_gap, positions());
        Self { data, gaps }
    }

    /// `len` values, of which each part gives those in its rows. The `gaps` are in no part.
    pub(super) fn scatter(len: usize, parts: Vec<(&[u32], Self)>, mut gaps: Gaps) -> Option<Self> {
        for (rows, part) in &parts {
            part.gaps
                .rows()
                .for_each(|at| gaps.insert(rows[at] as usize));
        }
        let data = match parts.first().map(|(_, part)| &part.data) {
            Some(Data::Truths(_)) => {
                // A truth always has a value.
                gaps = Gaps::default();
                Data::Truths(Self::scatter_plain(len, parts, Data::into_truths))
            }
            Some(Data::Texts(_)) => Data::Texts(Self::scatter_plain(len, parts, Data::into_texts)),
            _ => {
                let parts = parts.into_iter();
                let parts = parts.map(|(rows, part)| (rows, part.data.into_numbers()));
                Data::Numbers(Fractions::scatter(len, parts.collect())?)
            }
        };
        Some(Self { data, gaps })
    }

    fn scatter_plain<T: Clone + Default>(
        len: usize,
        parts: Vec<(&[u32], Self)>,
        unpack: fn(Data<'a, W>) -> Vec<T>,
    ) -> Vec<T> {
        let mut all = vec![T::default(); len];
        for (rows, part) in parts {
            for (&row, value) in rows.iter().zip(unpack(part.data)) {
                all[row as usize] = value;
            }
        }
        all
    }
}
