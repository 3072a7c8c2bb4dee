//! Sparse linear forms over the columns of the tableau.

use std::cmp::Ordering;

use super::Number;

/// An integer variable of the tableau.
pub(crate) type Column = u32;

/// Coefficients other than zero, by ascending column.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form(pub(crate) Vec<(Column, Number)>);

/// A form and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Affine {
    pub(crate) form: Form,
    pub(crate) constant: Number,
}

impl Form {
    pub(crate) fn unit(column: Column) -> Self {
        Self(vec![(column, Number::ONE)])
    }

    /// The sum of entries in any order, in which a column may repeat.
    pub(crate) fn sum(mut entries: Vec<(Column, Number)>) -> Self {
        entries.sort_unstable_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = &earlier.1 + &later.1;
            }
            is_same
        });
        entries.retain(|entry| !entry.1.is_zero());
        Self(entries)
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = Column> {
        self.0.iter().map(|entry| entry.0)
    }

    /// Its entries times `factor`.
    pub(crate) fn times(&self, factor: &Number) -> impl Iterator<Item = (Column, Number)> {
        self.0
            .iter()
            .map(move |(column, coefficient)| (*column, coefficient * factor))
    }

    pub(crate) fn position(&self, column: Column) -> Option<usize> {
        self.0.binary_search_by_key(&column, |entry| entry.0).ok()
    }

    pub(crate) fn coefficient(&self, column: Column) -> Option<&Number> {
        self.position(column).map(|at| &self.0[at].1)
    }

    /// The greatest common divisor of `start` and the coefficients.
    pub(crate) fn content(&self, start: Number) -> Number {
        let mut common = start;
        for (_, coefficient) in &self.0 {
            if common.is_one() {
                break;
            }
            common = coefficient.gcd(&common);
        }
        common
    }

    /// Divides by a divisor of every coefficient.
    pub(crate) fn divide(&mut self, divisor: &Number) {
        if !divisor.is_one() {
            self.0
                .iter_mut()
                .for_each(|entry| entry.1 = entry.1.quotient(divisor));
        }
    }

    /// Becomes `self + factor * other`, for a factor other than zero, by way of the buffer `spare`.
    /// `changed` hears of each column that enters (true) or cancels (false).
    pub(crate) fn add(
        &mut self,
        factor: &Number,
        other: &Self,
        spare: &mut Self,
        mut changed: impl FnMut(Column, bool),
    ) {
        spare.0.clear();
        spare.0.reserve(self.0.len() + other.0.len());
        let mut own = self.0.drain(..).peekable();
        for (column, coefficient) in &other.0 {
            let added = coefficient * factor;
            loop {
                match own
                    .peek()
                    .map_or(Ordering::Greater, |entry| entry.0.cmp(column))
                {
                    Ordering::Less => {
                        spare.0.extend(own.next());
                        continue;
                    }
                    Ordering::Equal => match own.next().map(|entry| &entry.1 + &added) {
                        Some(sum) if !sum.is_zero() => spare.0.push((*column, sum)),
                        _ => changed(*column, false),
                    },
                    Ordering::Greater => {
                        spare.0.push((*column, added));
                        changed(*column, true);
                    }
                }
                break;
            }
        }
        spare.0.extend(own);
        std::mem::swap(self, spare);
    }

    /// Its value where each column has the value that `value_of` gives.
    pub(crate) fn evaluate(&self, value_of: impl Fn(Column) -> Number) -> Number {
        self.0
            .iter()
            .fold(Number::ZERO, |total, (column, coefficient)| {
                &total + &(coefficient * &value_of(*column))
            })
    }
}

impl Affine {
    pub(crate) fn constant(constant: Number) -> Self {
        Self {
            form: Form::default(),
            constant,
        }
    }

    pub(crate) fn column(column: Column) -> Self {
        Self {
            form: Form::unit(column),
            constant: Number::ZERO,
        }
    }

    /// The sum of each part times its factor.
    pub(crate) fn combination<'a>(parts: impl IntoIterator<Item = (&'a Number, &'a Self)>) -> Self {
        let mut entries = Vec::new();
        let mut constant = Number::ZERO;
        for (factor, part) in parts {
            entries.extend(part.form.times(factor));
            constant = &constant + &(factor * &part.constant);
        }
        Self {
            form: Form::sum(entries),
            constant,
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::combination([(&Number::ONE, self), (&Number::NEG_ONE, other)])
    }
}
