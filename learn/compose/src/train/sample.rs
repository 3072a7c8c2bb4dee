//! The rows that a formula is trained on, stored by column.

use super::linear::LANES;
use crate::numbers::task::Task;

#[derive(Clone)]
pub(crate) struct Sample {
    /// The task's rows. One that occurs several times counts as often.
    pub(crate) rows: Vec<usize>,
    /// The length of each column: enough whole vectors for the rows. The padding has no emphasis.
    pub(crate) width: usize,
    pub(crate) quantities: Vec<Vec<f64>>,
    pub(crate) categories: Vec<Vec<u8>>,
    pub(crate) targets: Vec<f64>,
    /// What each residual is multiplied by.
    pub(crate) emphasis: Vec<f64>,
}

impl Sample {
    /// With a `relativity` of 0, errors count as they are; with 1, in proportion to the outcome. `rows` is not empty.
    pub(crate) fn new(task: &Task<'_>, rows: Vec<usize>, relativity: f64) -> Self {
        let width = rows.len().next_multiple_of(LANES);
        let mut padded = rows.clone();
        padded.resize(width, rows[0]);
        let features = task.features;
        let targets = gather(&task.targets, &padded);
        let emphasis_of = |target: &f64| (1.0 + target.abs() / task.typical).powf(-relativity);
        let mut emphasis: Vec<f64> = targets.iter().map(emphasis_of).collect();
        emphasis[rows.len()..].fill(0.0);
        let quantities = features.quantities.iter();
        let categories = features.categories.iter();
        Self {
            quantities: quantities
                .map(|quantity| gather(&quantity.values, &padded))
                .collect(),
            categories: categories
                .map(|category| gather(&category.codes, &padded))
                .collect(),
            rows,
            width,
            targets,
            emphasis,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn mean_emphasis(&self) -> f64 {
        self.emphasis.iter().sum::<f64>() / self.len() as f64
    }
}

fn gather<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| values[row]).collect()
}
