//! The sources of qualifiers. Each has a function `propose`, which gives `None` where it has nothing to add.

pub(crate) mod columns;
pub(crate) mod equations;
pub(crate) mod net;
mod proposal;
pub(crate) mod remainders;
pub(crate) mod sums;
pub(crate) mod trees;

pub(crate) use columns::discrete_tests;
pub(crate) use proposal::{Proposal, TrainingLog};
pub(crate) use remainders::all_residues;
