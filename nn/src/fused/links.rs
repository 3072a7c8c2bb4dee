//! Clauses of several literals, which link points across tiles and networks.
//!
//! The slope of such a clause by a literal's logit is `-pull * P(the literal is true)`, where the
//! pull is the same for all its literals. So the scalar work is only to multiply probabilities and
//! to sum the pulls on each literal; the exponentials and the rest are done by tiles.

use std::ops::Range;

use crate::kernels::{Kernels, NEGLIGIBLE};
use crate::loss::Odds;
use crate::slot::{Signed, Slot, ZEROS};
use crate::tiles::Row;
use crate::{Data, Loss};

/// If a clause is less likely than this to hold, the floor of `NEGLIGIBLE` under its literals'
/// probabilities would distort their ratios, so it is worked out from the logits.
const SATURATED: f32 = 1e-6;

#[derive(Default)]
pub(super) struct Links {
    /// The probability of each literal being true.
    chances: Vec<Signed>,
    /// The summed pull on each literal.
    pulls: Vec<Signed>,
}

impl Links {
    pub fn reserve(&mut self, tiles: usize) {
        self.chances.resize(tiles, ZEROS);
        self.pulls.resize(tiles, ZEROS);
    }

    /// Takes the logits of some tiles.
    pub fn load(&mut self, kernels: &dyn Kernels, tiles: Range<usize>, logits: &[Row]) {
        kernels.chances(logits, &mut self.chances[tiles.clone()]);
        self.pulls[tiles].fill(ZEROS);
    }

    /// Sums the pulls, once every linked tile is loaded.
    pub fn pull(&mut self, data: &Data, logits: &[Row], loss: Loss) {
        let chances = self.chances.as_slice();
        let pulls = self.pulls.as_mut_slice();
        // Equal lengths spare half the bounds checks.
        let pulls = &mut pulls[..chances.len()];
        for (slots, weight) in &data.pairs {
            pull_clause(slots, *weight, loss, logits, chances, pulls);
        }
        for (slots, weight) in data.longer.iter() {
            pull_clause(slots, weight, loss, logits, chances, pulls);
        }
    }

    /// Adds the slopes by the logits of some tiles, after `pull`.
    pub fn add_slopes(&self, kernels: &dyn Kernels, tiles: Range<usize>, slopes: &mut [Row]) {
        kernels.add_pulls(&self.chances[tiles.clone()], &self.pulls[tiles], slopes);
    }

    /// The summed loss and the number of unsatisfied clauses, once every linked tile is loaded.
    pub fn evaluate(&self, data: &Data, logits: &[Row], loss: Loss) -> (f64, usize) {
        let mut sum = 0.0;
        let mut unsatisfied = 0;
        for (slots, weight) in data.links() {
            let (fails, holds) = fails_and_holds(slots, &self.chances);
            let cost = match loss {
                Loss::Log if holds < SATURATED => exact_odds(slots, logits).loss(loss) as f32,
                Loss::Log if fails < 0.01 => fails * (1.0 + 0.5 * fails),
                Loss::Log => -holds.ln(),
                Loss::Linear => fails,
                _ => fails * fails,
            };
            sum += f64::from(weight) * f64::from(cost);
            unsatisfied += usize::from(
                slots
                    .iter()
                    .fold(true, |none, slot| none & !slot.holds(logits)),
            );
        }
        (sum, unsatisfied)
    }
}

/// `v` and `1 - v`, the latter summed without cancellation.
#[inline(always)]
fn fails_and_holds(slots: &[Slot], chances: &[Signed]) -> (f32, f32) {
    let mut fails = slots[0].negated().of(chances);
    let mut holds = slots[0].of(chances);
    for slot in &slots[1..] {
        holds += fails * slot.of(chances);
        fails = at_least_negligible(fails * slot.negated().of(chances));
    }
    (fails, holds)
}

/// Keeps products from going denormal. This form is one instruction, unlike `f32::max`.
#[inline(always)]
fn at_least_negligible(value: f32) -> f32 {
    if value > NEGLIGIBLE {
        value
    } else {
        NEGLIGIBLE
    }
}

#[inline(always)]
fn pull_clause(
    slots: &[Slot],
    weight: f32,
    loss: Loss,
    logits: &[Row],
    chances: &[Signed],
    pulls: &mut [Signed],
) {
    let (fails, holds) = fails_and_holds(slots, chances);
    let pull = match loss {
        Loss::Log if holds < SATURATED => {
            return pull_saturated(slots, weight, logits, chances, pulls);
        }
        Loss::Log => fails / holds,
        Loss::Linear => fails,
        _ => at_least_negligible(2.0 * fails * fails),
    };
    for slot in slots {
        *slot.of_mut(pulls) += weight * pull;
    }
}

#[cold]
fn pull_saturated(
    slots: &[Slot],
    weight: f32,
    logits: &[Row],
    chances: &[Signed],
    pulls: &mut [Signed],
) {
    let odds = exact_odds(slots, logits);
    for slot in slots {
        let share = at_least_negligible(-odds.slope(Loss::Log, slot.logit(logits)));
        *slot.of_mut(pulls) += weight * share / slot.of(chances);
    }
}

fn exact_odds(slots: &[Slot], logits: &[Row]) -> Odds {
    Odds::new(slots.iter().map(|slot| slot.logit(logits)))
}
