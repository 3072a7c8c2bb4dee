//! A program's exact values on rows.
//!
//! Rows go in blocks that stay in the cache. A block is computed in 64-bit integers, and again in unbounded ones if
//! those overflow. The program must have passed [`Program::check`] for the inputs that `points` holds.

use rustc_hash::FxHashMap;

use super::block::Block;
use super::fractions::Whole;
use super::values::{Data, Values};
use super::{Program, Type};
use crate::{Decimal, Input, Int, Outcomes, Points};

/// A few columns of this many machine integers fit the first-level cache.
const BLOCK_ROWS: usize = 1024;

/// Turns the values of a block into what a caller wants.
trait Output<'a>: Sized {
    fn append<W: Whole>(values: Values<'a, W>, all: &mut Vec<Self>);
}

impl Program {
    /// Its outcome in each of some rows. `points` has a column for each of `inputs`.
    pub fn outcomes(&self, inputs: &[Input], points: &Points, rows: &[u32]) -> Outcomes {
        match self.check(inputs) {
            Ok(Type::Truth) => Outcomes::Truths(self.truths(points, rows)),
            Ok(Type::Text) => classes(self.run(points, rows)),
            Ok(Type::Integer | Type::Number) => Outcomes::Numbers(self.numbers(points, rows)),
            Ok(Type::Date | Type::Timestamp | Type::Clock) => {
                Outcomes::Dates(self.run(points, rows))
            }
            Err(_) => Outcomes::Numbers(vec![None; rows.len()]),
        }
    }

    /// Whether a condition holds in each of some rows.
    pub fn truths(&self, points: &Points, rows: &[u32]) -> Vec<bool> {
        self.run(points, rows)
    }

    /// A number's value in each of some rows, as [`Decimal::from_ratio`] gives it.
    pub fn numbers(&self, points: &Points, rows: &[u32]) -> Vec<Option<Decimal>> {
        self.run(points, rows)
    }

    /// The exact values as floats, for searches: NaN for no value, 0 or 1 for a truth, and its key for a date.
    pub fn floats(&self, points: &Points, rows: &[u32]) -> Vec<f64> {
        self.run(points, rows)
    }

    fn run<'a, T: Output<'a>>(&'a self, points: &'a Points, rows: &'a [u32]) -> Vec<T> {
        let mut all = Vec::with_capacity(rows.len());
        for block in rows.chunks(BLOCK_ROWS) {
            if let Some(values) = Block::<i64>::run(self, points, block) {
                T::append(values, &mut all);
            } else {
                let values = Block::<Int>::run(self, points, block);
                let values = values.expect("unbounded integers do not overflow");
                T::append(values, &mut all);
            }
        }
        all
    }
}

fn classes(texts: Vec<Option<&str>>) -> Outcomes {
    let mut names = Vec::new();
    let mut index = FxHashMap::default();
    let mut code_of = |text| {
        *index.entry(text).or_insert_with(|| {
            names.push(String::from(text));
            names.len() as u32 - 1
        })
    };
    let codes = texts.into_iter();
    let codes = codes.map(|text| text.map_or(Outcomes::NO_CLASS, &mut code_of));
    let codes = codes.collect();
    Outcomes::Classes { codes, names }
}

impl<'a> Output<'a> for bool {
    fn append<W: Whole>(values: Values<'a, W>, all: &mut Vec<Self>) {
        all.extend(values.data.into_truths());
    }
}

impl<'a> Output<'a> for Option<&'a str> {
    fn append<W: Whole>(values: Values<'a, W>, all: &mut Vec<Self>) {
        let texts = values.data.into_texts().into_iter().enumerate();
        all.extend(texts.map(|(at, text)| (!values.gaps.contains(at)).then_some(text)));
    }
}

impl<'a> Output<'a> for Option<Decimal> {
    fn append<W: Whole>(values: Values<'a, W>, all: &mut Vec<Self>) {
        let numbers = values.data.into_numbers();
        let number = |at| (!values.gaps.contains(at)).then(|| numbers.decimal(at));
        all.extend((0..numbers.len()).map(number));
    }
}

impl<'a> Output<'a> for Option<i64> {
    fn append<W: Whole>(values: Values<'a, W>, all: &mut Vec<Self>) {
        let keys = values.data.into_numbers();
        let key = |at| keys.integer(at).filter(|_| !values.gaps.contains(at));
        all.extend((0..keys.len()).map(key));
    }
}

impl<'a> Output<'a> for f64 {
    fn append<W: Whole>(values: Values<'a, W>, all: &mut Vec<Self>) {
        let start = all.len();
        if let Data::Truths(truths) = values.data {
            all.extend(truths.into_iter().map(f64::from));
        } else {
            let numbers = values.data.into_numbers();
            all.extend((0..numbers.len()).map(|at| numbers.float(at)));
        }
        values.gaps.rows().for_each(|at| all[start + at] = f64::NAN);
    }
}
