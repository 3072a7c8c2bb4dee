//! What the portfolio needs to know of an engine.

use super::stage::{Stage, Stages};
use crate::scalar::Verdict;
use crate::scheduler::{Pace, Stop};
use crate::teacher::Teacher;
use crate::{Part, Sort};

#[derive(Clone, Copy)]
pub(crate) struct Engine {
    /// For reports, and for [`Self::after`].
    pub(crate) name: &'static str,
    /// It runs if any of these parts is on, or there are none.
    pub(crate) parts: &'static [Part],
    /// Whether it takes a sort. It sits out a system that has any other.
    pub(crate) takes: fn(Sort) -> bool,
    /// The earlier engine whose end it waits for.
    pub(crate) after: Option<&'static str>,
    pub(crate) pace: Pace,
    pub(crate) run: for<'s> fn(&'s Stages<'_>, &mut Teacher) -> Result<Claim<'s>, Stop>,
}

/// An answer about one stage, not yet checked.
pub(crate) struct Claim<'s> {
    pub(super) engine: &'static str,
    pub(super) stage: &'s Stage,
    pub(super) verdict: Verdict,
}
