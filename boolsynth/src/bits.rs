//! Sets of rows.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Sub};

use graybox_core::vectorised;

/// A set of rows out of a fixed number. Bits past the end are always zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits {
    words: Vec<u64>,
    rows: usize,
}

impl Bits {
    /// No row out of `rows`.
    pub fn none(rows: usize) -> Self {
        Self {
            words: vec![0; rows.div_ceil(64)],
            rows,
        }
    }

    /// All of `rows`.
    pub fn all(rows: usize) -> Self {
        Self {
            words: vec![u64::MAX; rows.div_ceil(64)],
            rows,
        }
        .trimmed()
    }

    /// With the bits past the end cleared.
    fn trimmed(mut self) -> Self {
        if let Some(last) = self.words.last_mut() {
            *last &= u64::MAX >> (self.rows.wrapping_neg() % 64);
        }
        self
    }

    /// The positions of the `values` that pass `test`.
    pub fn select<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> Self {
        let (whole, rest) = values.as_chunks::<64>();
        let mut words = Vec::with_capacity(whole.len() + 1);
        vectorised(
            #[inline(always)]
            || {
                for chunk in whole {
                    words.push(word_of(chunk, &test));
                }
            },
        );
        words.extend((!rest.is_empty()).then(|| word_of(rest, &test)));
        Self {
            words,
            rows: values.len(),
        }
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
        self.count_in(self)
    }

    /// How many rows are in both sets.
    pub fn count_in(&self, other: &Self) -> u32 {
        vectorised(
            #[inline(always)]
            || {
                let mut count = 0;
                for (a, b) in self.words.iter().zip(&other.words) {
                    count += (a & b).count_ones();
                }
                count
            },
        )
    }

    /// Whether the set has no row.
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Whether every row of this set is in `other`.
    pub fn is_within(&self, other: &Self) -> bool {
        self.words
            .iter()
            .zip(&other.words)
            .all(|(a, b)| a & !b == 0)
    }

    /// The rows in the set, ascending.
    pub fn ones(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        let mut next_word = 0;
        let mut word = 0u64;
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

    /// The rows in the set, ascending. Faster than collecting [`Self::ones`].
    pub fn list(&self) -> Vec<u32> {
        let mut rows = Vec::with_capacity(self.count() as usize);
        for (&word, start) in self.words.iter().zip((0..).step_by(64)) {
            let mut rest = word;
            rows.extend((0..word.count_ones()).map(|_| {
                let row = start + rest.trailing_zeros();
                rest &= rest - 1;
                row
            }));
        }
        rows
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        debug_assert_eq!(self.rows, other.rows);
        Self {
            words: self
                .words
                .iter()
                .zip(&other.words)
                .map(|(&a, &b)| combine(a, b))
                .collect(),
            rows: self.rows,
        }
    }
}

#[inline(always)]
fn word_of<T: Copy>(values: &[T], test: &impl Fn(T) -> bool) -> u64 {
    let mut word = 0;
    for (bit, &value) in values.iter().enumerate() {
        word |= u64::from(test(value)) << bit;
    }
    word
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
        Bits {
            words: self.words.iter().map(|word| !word).collect(),
            rows: self.rows,
        }
        .trimmed()
    }
}

impl BitAndAssign<&Bits> for Bits {
    fn bitand_assign(&mut self, other: &Bits) {
        self.words
            .iter_mut()
            .zip(&other.words)
            .for_each(|(a, b)| *a &= b);
    }
}

impl BitOrAssign<&Bits> for Bits {
    fn bitor_assign(&mut self, other: &Bits) {
        self.words
            .iter_mut()
            .zip(&other.words)
            .for_each(|(a, b)| *a |= b);
    }
}
