//! Small symmetric positive definite systems.

/// The lower triangular `L` with `L * L^T` equal to a given matrix.
#[derive(Clone, Debug)]
pub struct Cholesky {
    dims: usize,
    lower: Vec<f64>,
}

impl Cholesky {
    /// Factors `matrix + ridge * I`, reading the lower triangle of the row-major `matrix`. A pivot that rounding
    /// pushed below the positive `ridge` is raised to it, so this never fails.
    pub fn new(mut matrix: Vec<f64>, dims: usize, ridge: f64) -> Self {
        for i in 0..dims {
            for j in 0..=i {
                let rest =
                    matrix[i * dims + j] - dot(&matrix[i * dims..][..j], &matrix[j * dims..][..j]);
                matrix[i * dims + j] = if i == j {
                    (rest + ridge).max(ridge).sqrt()
                } else {
                    rest / matrix[j * dims + j]
                };
            }
        }
        Self {
            dims,
            lower: matrix,
        }
    }

    /// An entry of `L`, for `column <= row`.
    pub(crate) fn at(&self, row: usize, column: usize) -> f64 {
        self.lower[row * self.dims + column]
    }

    /// Replaces `vector` by `L^-1 * vector`.
    pub fn solve_lower(&self, vector: &mut [f64]) {
        for i in 0..self.dims {
            vector[i] =
                (vector[i] - dot(&self.lower[i * self.dims..][..i], &vector[..i])) / self.at(i, i);
        }
    }

    /// [`Self::solve_lower`] for many vectors, given as a column for each dimension.
    pub fn solve_lower_columns(&self, columns: &mut [Vec<f64>]) {
        for i in 0..self.dims {
            let (solved, rest) = columns.split_at_mut(i);
            for (j, column) in solved.iter().enumerate() {
                crate::vector::add_multiple(&mut rest[0], -self.at(i, j), column);
            }
            let factor = self.at(i, i).recip();
            rest[0].iter_mut().for_each(|value| *value *= factor);
        }
    }

    /// Replaces `vector` by `L^T * vector`.
    pub fn multiply_upper(&self, vector: &mut [f64]) {
        for i in 0..self.dims {
            vector[i] = (i..self.dims).map(|j| self.at(j, i) * vector[j]).sum();
        }
    }

    /// Replaces `vector` by `L^-T * vector`.
    pub fn solve_upper(&self, vector: &mut [f64]) {
        for i in (0..self.dims).rev() {
            let known: f64 = (i + 1..self.dims).map(|j| self.at(j, i) * vector[j]).sum();
            vector[i] = (vector[i] - known) / self.at(i, i);
        }
    }
}

/// For a few terms, where lanes would not pay.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
