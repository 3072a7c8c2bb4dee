//! A table whose outcomes are to be explained, and the exact check of a rule against it.

use graybox_core::expr::Program;
use graybox_core::{Decimal, Outcomes, Points, Schema};

/// A table.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// The outcome, and the columns that a rule may use, but for those that are ignored.
    pub schema: &'a Schema,
    /// Ignored inputs that hold codes, such as postcodes. A rule may still test how those start or end.
    pub codes: &'a [usize],
    /// A column for each input.
    pub points: &'a Points,
    /// One for each row of `points`.
    pub outcomes: &'a Outcomes,
    /// The rows that count. Each has an outcome.
    pub rows: &'a [u32],
    /// How often each row of `points` counts; empty if each does once.
    pub weights: &'a [f32],
}

impl Problem<'_> {
    /// The rows that a rule gets wrong, in exact arithmetic. A number may be off by up to `within`.
    pub fn mistakes(&self, program: &Program, within: Option<&Decimal>) -> Vec<u32> {
        /// A rule's outcomes are held for only so many rows at a time.
        const BLOCK: usize = 1 << 15;
        let blocks: Vec<&[u32]> = self.rows.chunks(BLOCK).collect();
        let wrong = crate::parallel::map_in_order(blocks.len(), |block| {
            let rows = blocks[block];
            let given = program.outcomes(&self.schema.inputs, self.points, rows);
            let mut wrong = given.mistakes(self.outcomes, rows);
            if let (Some(within), Outcomes::Numbers(given), Outcomes::Numbers(wanted)) =
                (within, &given, self.outcomes)
            {
                wrong.retain(|&at| match (&given[at], &wanted[rows[at] as usize]) {
                    (Some(given), Some(wanted)) => (given - wanted).abs() > *within,
                    _ => true,
                });
            }
            wrong.into_iter().map(|at| rows[at]).collect::<Vec<u32>>()
        });
        wrong.concat()
    }

    /// How many rows some rows count as.
    pub fn weight(&self, rows: &[u32]) -> f64 {
        let weight = |&row: &u32| {
            self.weights
                .get(row as usize)
                .map_or(1.0, |&weight| f64::from(weight))
        };
        rows.iter().map(weight).sum()
    }
}
