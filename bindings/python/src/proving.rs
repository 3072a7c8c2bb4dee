//! `solve` and `fill`.

use graybox::{Filler, Solver};
use pyo3::prelude::*;

use crate::patience::{duration, interruptibly};

/// The JSON report, and the answer as the command prints it.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    text: String,
    seed: u64,
    jobs: usize,
    timeout: Option<f64>,
) -> PyResult<(String, String)> {
    let solver = Solver::new()
        .seed(seed)
        .jobs(jobs)
        .timeout(duration(timeout)?);
    interruptibly(py, move |cancel| {
        solver
            .cancel_with(cancel)
            .solve(&text)
            .map(|solution| (solution.to_json(), solution.to_string()))
    })
}

/// The JSON report, the notes and the warnings.
#[pyfunction]
pub(crate) fn fill(
    py: Python<'_>,
    text: String,
    ranges: Vec<(i64, i64)>,
    seed: u64,
    jobs: usize,
    timeout: Option<f64>,
) -> PyResult<(String, Vec<String>, Vec<String>)> {
    let filler = Filler::new()
        .seed(seed)
        .jobs(jobs)
        .timeout(duration(timeout)?);
    let filler = ranges
        .into_iter()
        .fold(filler, |filler, (low, high)| filler.range(low..=high));
    interruptibly(py, move |cancel| {
        let filling = filler.cancel_with(cancel).fill(&text)?;
        Ok((filling.to_json(), filling.notes(), filling.warnings()))
    })
}
