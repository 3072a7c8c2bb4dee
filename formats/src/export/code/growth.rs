//! How large the integers of a function can get.

/// A bound on a magnitude, as a polynomial in the largest magnitude of an argument: its coefficients, from the constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Growth(Vec<f64>);

impl Growth {
    pub(super) fn constant(magnitude: f64) -> Self {
        Self(vec![magnitude])
    }

    pub(super) fn argument() -> Self {
        Self(vec![0.0, 1.0])
    }

    /// The bound where no argument exceeds `limit`.
    pub(super) fn at(&self, limit: f64) -> f64 {
        self.0.iter().rfold(0.0, |higher, c| higher * limit + c)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        self.zip(other, |left, right| left + right)
    }

    pub(super) fn max(&self, other: &Self) -> Self {
        self.zip(other, f64::max)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = vec![0.0; (self.0.len() + other.0.len()).saturating_sub(1)];
        for (i, left) in self.0.iter().enumerate() {
            for (j, right) in other.0.iter().enumerate() {
                product[i + j] += left * right;
            }
        }
        Self(product)
    }

    /// The most digits that arguments may have if it is to fit in signed integers of `bits` bits; `None` if not even 1
    /// fits.
    pub(super) fn safe_digits(&self, bits: u32) -> Option<u32> {
        let overflow = 2f64.powi(bits as i32 - 1);
        let fits = |digits: &u32| self.at(10f64.powi(*digits as i32)) < overflow;
        (0..=overflow.log10() as u32).rfind(fits)
    }

    /// Whether it depends on the arguments.
    pub(super) fn varies(&self) -> bool {
        self.0.len() > 1
    }

    fn zip(&self, other: &Self, combine: fn(f64, f64) -> f64) -> Self {
        let coefficient =
            |growth: &Self, degree: usize| growth.0.get(degree).copied().unwrap_or(0.0);
        let degrees = 0..self.0.len().max(other.0.len());
        let combined =
            degrees.map(|degree| combine(coefficient(self, degree), coefficient(other, degree)));
        Self(combined.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_safe_digits_are_the_most_without_overflow() {
        let square = Growth::argument().times(&Growth::argument());
        assert_eq!(square.safe_digits(64), Some(9));
        assert_eq!(
            square.times(&Growth::constant(5.0)).safe_digits(64),
            Some(9)
        );
        assert_eq!(
            square.times(&Growth::constant(5.0)).safe_digits(63),
            Some(8)
        );
        assert_eq!(square.plus(&Growth::constant(1e19)).safe_digits(64), None);
    }
}
