//! Every short sum of columns, such as `x - y` or `2*x + z`.
//!
//! Among many columns no subset of neighbouring rows lies within one piece, so a fit finds nothing. But most pieces and
//! most tests are short, and there are few enough short sums to try them all.

use graybox_core::Decimal;
use rand::rngs::SmallRng;

use crate::data::Data;
use crate::function::Function;
use crate::piece::surprise;
use crate::subsets::some_of;
use crate::tuning::{LONGEST_SUM, MOST_SUMS, SCREENED_ROWS, SCREENING_WORK, SHORT_PIECES};

/// The bins of a histogram. Values beyond them wrap around, which costs a large range only a few collisions.
const BINS: usize = 1024;

/// A sum of columns with integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sum {
    /// (argument, coefficient).
    pub(crate) terms: Vec<(usize, i64)>,
}

impl Sum {
    pub(crate) fn column(arg: usize) -> Self {
        let terms = vec![(arg, 1)];
        Self { terms }
    }

    /// Its value in one row.
    pub(crate) fn at(&self, data: &Data<'_>, row: usize) -> f64 {
        let term = |&(arg, coefficient): &(usize, i64)| coefficient as f64 * data.columns[arg][row];
        self.terms.iter().map(term).sum()
    }

    /// `sign` times the sum, and the constant with which that gives the outcome in `row`.
    fn through(&self, sign: i64, data: &Data<'_>, row: usize) -> Function {
        let terms = self
            .terms
            .iter()
            .map(|&(arg, coefficient)| (Decimal::from(sign * coefficient), Function::Arg(arg)));
        data.through(&Function::sum(terms, 0.into()), row)
    }
}

/// The sums of each length, which is the total of the magnitudes of the coefficients. Of a sum and its negative, only
/// that with a positive first coefficient is listed.
pub(crate) struct ShortSums {
    by_length: Vec<Vec<Sum>>,
}

/// A sum that gives the outcome suspiciously often, up to a constant.
struct Peak<'a> {
    sum: &'a Sum,
    sign: i64,
    /// A row in which it does.
    row: usize,
    /// By how many bits that is more surprising than the choice of the sum is.
    score: f64,
}

impl ShortSums {
    /// Takes whole lengths, for as long as their sums are not too many.
    pub(crate) fn new(data: &Data<'_>) -> Self {
        let columns = data.numbers();
        let mut by_length = vec![Vec::from_iter(columns.iter().copied().map(Sum::column))];
        while let Some(last) = by_length.last()
            && by_length.len() < LONGEST_SUM
        {
            let longer = last.iter().flat_map(|sum| extensions(sum, &columns));
            let longer: Vec<Sum> = longer.take(MOST_SUMS + 1).collect();
            if longer.len() > MOST_SUMS {
                break;
            }
            by_length.push(longer);
        }
        Self { by_length }
    }

    /// Those of several columns, the shortest first.
    pub(crate) fn slanted(&self) -> impl Iterator<Item = &Sum> {
        let all = self.by_length.iter().flatten();
        all.filter(|sum| sum.terms.len() > 1)
    }

    /// The short sums, each with a constant, that stand out most on the `open` rows. If a sum is a piece, the histogram
    /// of the outcome less the sum has a peak at the constant.
    pub(crate) fn pieces(
        &self,
        data: &Data<'_>,
        open: &[usize],
        rng: &mut SmallRng,
    ) -> Vec<Function> {
        let mut peaks = Vec::new();
        for sums in self.by_length.iter().filter(|sums| !sums.is_empty()) {
            let count = (SCREENING_WORK / sums.len()).max(SCREENED_ROWS);
            let screen = Screen::new(data, some_of(open, count, rng));
            let choice = (2.0 * sums.len() as f64).log2();
            for sum in sums {
                peaks.extend(screen.peaks(sum, choice).filter(|peak| peak.score > 0.0));
            }
        }
        peaks.sort_by(|a, b| b.score.total_cmp(&a.score));
        peaks.truncate(SHORT_PIECES);
        let piece = |peak: Peak| peak.sum.through(peak.sign, data, peak.row);
        peaks.into_iter().map(piece).collect()
    }
}

/// The sums that are longer by one: the last coefficient grows, or a later column joins. So each sum arises once.
fn extensions(sum: &Sum, columns: &[usize]) -> Vec<Sum> {
    let Some((&(last, coefficient), earlier)) = sum.terms.split_last() else {
        return Vec::new();
    };
    let mut all = Vec::new();
    for &column in columns.iter().filter(|&&column| column > last) {
        all.extend([-1, 1].map(|sign| [&sum.terms[..], &[(column, sign)]].concat()));
    }
    all.push([earlier, &[(last, coefficient + coefficient.signum())]].concat());
    all.into_iter().map(|terms| Sum { terms }).collect()
}

/// Some rows, side by side and in units of the outcome's last digit.
struct Screen {
    rows: Vec<usize>,
    columns: Vec<Vec<i64>>,
    outcomes: Vec<i64>,
}

impl Screen {
    fn new(data: &Data<'_>, rows: Vec<usize>) -> Self {
        let in_units = |values: &Vec<f64>| {
            let unit_count = |&row: &usize| (values[row] / data.unit).round() as i64;
            rows.iter().map(unit_count).collect()
        };
        Self {
            columns: data.columns.iter().map(in_units).collect(),
            outcomes: in_units(&data.outcomes),
            rows,
        }
    }

    /// The highest peak for `sum` and that for its negative. Naming either takes `choice` bits.
    fn peaks<'a>(&self, sum: &'a Sum, choice: f64) -> impl Iterator<Item = Peak<'a>> {
        let mut values = vec![0i64; self.rows.len()];
        for &(arg, coefficient) in &sum.terms {
            for (value, x) in values.iter_mut().zip(&self.columns[arg]) {
                *value = value.wrapping_add(coefficient.wrapping_mul(*x));
            }
        }
        let peak = |sign: i64| {
            let bin = |at: usize| {
                let rest = self.outcomes[at].wrapping_sub(sign.wrapping_mul(values[at]));
                rest as usize % BINS
            };
            let mut counts = [0u16; BINS];
            let mut height = 0;
            let mut top = 0;
            for at in 0..values.len() {
                let count = &mut counts[bin(at)];
                *count = count.saturating_add(1);
                if *count > height {
                    height = *count;
                    top = at;
                }
            }
            let beside = counts[(bin(top) + 1) % BINS].max(counts[(bin(top) + BINS - 1) % BINS]);
            Peak {
                sum,
                sign,
                row: self.rows[top],
                score: surprise(height.into(), beside.into()) - choice,
            }
        };
        [1, -1].map(peak).into_iter()
    }
}
