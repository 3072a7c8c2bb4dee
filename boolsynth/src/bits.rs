//! Sets of rows.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Sub};

/// A set of rows out of a fixed number. Bits past the end are always zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits {
    words: Vec<u64>,
    rows: usize,
}

impl Bits {
    /// No row out of `rows`.
    pub fn none(rows: usize) -> Self {
        Self { words: vec![0; rows.div_ceil(64)], rows }
    }

    /// All of `rows`.
    pub fn all(rows: usize) -> Self {
        !&Self::none(rows)
    }

    /// The positions of the `values` that pass `test`.
    pub fn select<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> Self {
        // Tests go to bytes first, which vectorises; a multiplication then gathers eight bytes into eight bits.
        let word = |chunk: &[T]| {
            let mut bytes = [0u8; 64];
            bytes.iter_mut().zip(chunk).for_each(|(byte, &value)| *byte = test(value).into());
            let gather =
                |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            bytes.as_chunks().0.iter().rev().fold(0, |word, eight| word << 8 | gather(eight))
        };
        Self { words: values.chunks(64).map(word).collect(), rows: values.len() }
    }

    /// How many rows there are, in the set or not.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Whether `row` is in the set.
    pub fn get(&self, row: usize) -> bool {
        self.words[row / 64] >> (row % 64) & 1 == 1
    }

    /// Puts `row` in or takes it out.
    pub fn set(&mut self, row: usize, value: bool) {
        debug_assert!(row < self.rows);
        let word = &mut self.words[row / 64];
        *word = *word & !(1 << (row % 64)) | u64::from(value) << (row % 64);
    }

    /// How many rows are in the set.
    pub fn count(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    /// How many rows are in both sets.
    pub fn count_in(&self, other: &Self) -> u32 {
        self.words.iter().zip(&other.words).map(|(a, b)| (a & b).count_ones()).sum()
    }

    /// Whether the set has no row.
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Whether every row of this set is in `other`.
    pub fn is_within(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(a, b)| a & !b == 0)
    }

    /// The rows in the set, ascending.
    pub fn ones(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        let (mut next_word, mut word) = (0, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                word = *self.words.get(next_word)?;
                next_word += 1;
            }
            let row = (next_word - 1) * 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(row)
        })
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        debug_assert_eq!(self.rows, other.rows);
        Self {
            words: self.words.iter().zip(&other.words).map(|(&a, &b)| combine(a, b)).collect(),
            rows: self.rows,
        }
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        Self::select(&Vec::from_iter(values), |value| value)
    }
}

impl BitAnd for &Bits {
    type Output = Bits;

    fn bitand(self, other: Self) -> Bits {
        self.zip(other, |a, b| a & b)
    }
}

impl BitOr for &Bits {
    type Output = Bits;

    fn bitor(self, other: Self) -> Bits {
        self.zip(other, |a, b| a | b)
    }
}

impl Sub for &Bits {
    type Output = Bits;

    fn sub(self, other: Self) -> Bits {
        self.zip(other, |a, b| a & !b)
    }
}

impl Not for &Bits {
    type Output = Bits;

    fn not(self) -> Bits {
        let mut words: Vec<u64> = self.words.iter().map(|word| !word).collect();
        if let Some(last) = words.last_mut() {
            *last &= u64::MAX >> (self.rows.wrapping_neg() % 64);
        }
        Bits { words, rows: self.rows }
    }
}

impl BitAndAssign<&Bits> for Bits {
    fn bitand_assign(&mut self, other: &Bits) {
        self.words.iter_mut().zip(&other.words).for_each(|(a, b)| *a &= b);
    }
}

impl BitOrAssign<&Bits> for Bits {
    fn bitor_assign(&mut self, other: &Bits) {
        self.words.iter_mut().zip(&other.words).for_each(|(a, b)| *a |= b);
    }
}
