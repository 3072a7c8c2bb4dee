//! The audit of a table: which columns do others determine, and which rows break that?
//!
//! 1. A `sample` of the rows is read as floats, with the precision at which each column is printed.
//! 2. The `screen` enumerates the common relations on it, each in every direction.
//! 3. Each `candidate` gets its `precision`, and must take fewer bits than the column that it explains.
//! 4. `choice` orders the columns so that as many as can be follow from earlier ones, in the most natural way.
//! 5. Of the columns that are left, some are `lookups`, and a few `likely` ones are searched for `composed` rules.
//!
//! All of that only proposes. A [`Relation`] is reported once it has been checked exactly on all rows.
//!
//! [`evidence`] serves any rule: the branches that decide its rows, and how far its thresholds could move.

mod candidate;
mod choice;
mod columns;
mod composed;
pub mod evidence;
mod likely;
mod lookups;
mod naturalness;
mod precision;
mod relation;
mod sample;
mod screen;
mod suspects;
mod tuning;

use graybox_core::Budget;

use crate::choice::Chosen;
pub use crate::columns::{Columns, Source};
pub use crate::relation::{Check, Relation, RelationKind};
use crate::sample::Sample;
pub use crate::suspects::{Suspect, suspects};
pub use crate::tuning::MOST_COLUMNS;

/// The relations among the columns, in the order of the columns that they give. When the budget ends, they are those
/// found so far. `progress` is told how many steps are done, and of how many.
pub fn audit(
    columns: Columns<'_>,
    seed: u64,
    budget: &Budget,
    progress: &mut dyn FnMut(usize, usize),
) -> Vec<Relation> {
    let mut sample = Sample::new(columns, seed);
    let mut chosen = Chosen::new(columns);
    for copy in screen::duplicates(&sample, columns) {
        sample.active.retain(|&column| column != copy.target);
        chosen.confirm(&sample, &copy);
    }

    let steps = 2 * sample.active.len();
    let mut candidates = screen::weighted_sums(&sample, seed, budget);
    let operands = screen::Operands::new(&sample);
    for (done, &target) in sample.active.iter().enumerate() {
        if budget.is_spent() {
            break;
        }
        progress(done, steps);
        candidates.extend(screen::candidates(&sample, &operands, target));
    }
    for candidate in choice::choose(candidates, seed) {
        chosen.confirm(&sample, &candidate);
    }

    lookups::add(&sample, &mut chosen, budget);
    composed::add(&sample, &mut chosen, seed, budget, &mut |done| {
        progress(steps / 2 + done, steps);
    });
    chosen.into_relations()
}
