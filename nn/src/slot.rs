//! Tables with an entry for each literal, and positions in them.

use crate::tiles::{Row, TILE};

/// One quantity for the negative and for the positive literal at each point of a tile.
pub(crate) type Signed = [[f32; TILE]; 2];

pub(crate) const ZEROS: Signed = [[0.0; TILE]; 2];

/// A literal as a position in a slice of [`Signed`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot(usize);

impl Slot {
    pub fn new(point: usize, positive: bool) -> Self {
        Self((point / TILE * 2 + usize::from(positive)) * TILE + point % TILE)
    }

    pub fn negated(self) -> Self {
        Self(self.0 ^ TILE)
    }

    pub fn tile(self) -> usize {
        self.0 / (2 * TILE)
    }

    pub fn of(self, table: &[Signed]) -> f32 {
        table.as_flattened().as_flattened()[self.0]
    }

    pub fn of_mut(self, table: &mut [Signed]) -> &mut f32 {
        &mut table.as_flattened_mut().as_flattened_mut()[self.0]
    }

    pub fn is_positive(self) -> bool {
        self.0 & TILE != 0
    }

    /// The logit of the literal being true, given a row of logits for each tile.
    pub fn logit(self, logits: &[Row]) -> f32 {
        let logit = logits[self.tile()][self.0 % TILE];
        if self.is_positive() { logit } else { -logit }
    }

    /// Adds a slope by the literal's logit to the slopes by the networks' logits.
    pub fn add_slope(self, slopes: &mut [Row], slope: f32) {
        slopes[self.tile()][self.0 % TILE] += if self.is_positive() { slope } else { -slope };
    }

    /// Whether the literal holds. A logit of zero means false.
    pub fn holds(self, logits: &[Row]) -> bool {
        (logits[self.tile()][self.0 % TILE] > 0.0) == self.is_positive()
    }
}
