//! The little linear algebra that training needs, written so that the compiler vectorises it.

/// Columns are padded to a multiple of this, and sums run in as many independent parts.
pub(crate) const LANES: usize = 8;

/// The sum of `term` over the rows of two padded columns.
#[inline(always)]
pub(crate) fn sum_over(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in std::iter::zip(a.as_chunks::<LANES>().0, b.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    sums.iter().sum()
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_over(a, b, |a, b| a * b)
}

/// The natural logarithm of a positive number, to ten digits. Unlike `f64::ln`, it vectorises.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const MANTISSA_BITS: u32 = 52;
    const MANTISSA: u64 = (1 << MANTISSA_BITS) - 1;
    const TWO_TO_THE_52: f64 = (1u64 << MANTISSA_BITS) as f64;
    // x = 2^exponent * mantissa, with the mantissa between the square roots of 1/2 and 2.
    let least = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(1f64.to_bits() - least);
    let exponent =
        f64::from_bits(TWO_TO_THE_52.to_bits() | bits >> MANTISSA_BITS) - TWO_TO_THE_52 - 1023.0;
    let mantissa = f64::from_bits((bits & MANTISSA) + least);
    // ln(m) = 2 artanh((m - 1) / (m + 1)), by its series.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let square = z * z;
    let tail = 1.0 / 7.0 + square * (1.0 / 9.0 + square * (1.0 / 11.0));
    let series = 1.0 + square * (1.0 / 3.0 + square * (1.0 / 5.0 + square * tail));
    exponent * std::f64::consts::LN_2 + 2.0 * z * series
}

/// A symmetric matrix, of which only the lower triangle is kept up.
#[derive(Clone, Default)]
pub(crate) struct Symmetric {
    order: usize,
    entries: Vec<f64>,
}

impl Symmetric {
    #[inline(always)]
    pub(crate) fn from_fn(order: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut entries = vec![0.0; order * order];
        for row in 0..order {
            for column in 0..=row {
                entries[row * order + column] = entry(row, column);
            }
        }
        Self { order, entries }
    }

    pub(crate) fn diagonal(&self, at: usize) -> f64 {
        self.entries[at * self.order + at]
    }

    /// The Cholesky factor of the matrix whose diagonal is greater by the share `damping`, if that is positive definite.
    pub(crate) fn factor(&self, damping: f64) -> Option<Cholesky> {
        let order = self.order;
        let mut lower = self.entries.clone();
        for row in 0..order {
            let (above, rest) = lower.split_at_mut(row * order);
            let line = &mut rest[..=row];
            for column in 0..row {
                let other = &above[column * order..][..=column];
                let known: f64 = std::iter::zip(&line[..column], other)
                    .map(|(a, b)| a * b)
                    .sum();
                line[column] = (line[column] - known) * other[column];
            }
            let known: f64 = line[..row].iter().map(|entry| entry * entry).sum();
            // A weight that no row depends on has a diagonal of zero, and must stay where it is.
            let pivot = line[row] * (1.0 + damping) + f64::MIN_POSITIVE.sqrt() - known;
            if pivot.is_nan() || pivot <= 0.0 {
                return None;
            }
            line[row] = pivot.sqrt().recip();
        }
        Some(Cholesky { order, lower })
    }
}

/// A lower triangular factor, with the reciprocals of its diagonal.
pub(crate) struct Cholesky {
    order: usize,
    lower: Vec<f64>,
}

impl Cholesky {
    pub(crate) fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = right.to_vec();
        for row in 0..self.order {
            let line = &self.lower[row * self.order..][..=row];
            let known: f64 = std::iter::zip(line, &solution[..row])
                .map(|(a, b)| a * b)
                .sum();
            solution[row] = (solution[row] - known) * line[row];
        }
        for row in (0..self.order).rev() {
            let line = &self.lower[row * self.order..][..=row];
            let value = solution[row] * line[row];
            solution[row] = value;
            for (earlier, entry) in std::iter::zip(&mut solution[..row], line) {
                *earlier -= entry * value;
            }
        }
        solution
    }

    /// One entry on the diagonal of the factored matrix's inverse.
    pub(crate) fn inverse_diagonal(&self, at: usize) -> f64 {
        let mut unit = vec![0.0; self.order];
        unit[at] = 1.0;
        self.solve(&unit)[at]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vectorised_logarithm_agrees_with_the_plain_one() {
        for x in [1.0, 1.0 + 1e-9, 1.4, 1.5, 2.0, 777.7, 1e40, 0.3] {
            assert!((ln(x) - f64::ln(x)).abs() < 1e-10, "{x}");
        }
    }

    #[test]
    fn a_system_is_solved() {
        let entries = [[4.0, 2.0, 1.0], [2.0, 5.0, 3.0], [1.0, 3.0, 6.0]];
        let matrix = Symmetric::from_fn(3, |row, column| entries[row][column]);
        let solution = matrix.factor(0.0).unwrap().solve(&[11.0, 21.0, 25.0]);
        for (found, wanted) in solution.into_iter().zip([1.0, 2.0, 3.0]) {
            assert!((found - wanted).abs() < 1e-12);
        }
    }
}
