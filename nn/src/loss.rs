//! The loss of a clause, from its definition and in double precision. An implication between examples is a clause,
//! so this is the paper's implication loss.

use crate::shape::LEAK;

/// What a clause costs, given `v`: the product of its literals' probabilities of being false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Loss {
    /// `-ln(1 - v)`. On a labelled point, the cross-entropy.
    #[default]
    Log,
    /// `v^2`. On a labelled point, the squared error.
    Square,
    /// `v`. On a labelled point, the absolute error.
    Linear,
    /// On a labelled point, the squared error of a ReLU in place of the output's sigmoid. It takes the logit plus
    /// 1/2, so a positive logit still means true. A longer clause needs probabilities, and costs as under
    /// [`Self::Square`].
    ReluSquare,
    /// Likewise, with a leaky ReLU.
    LeakyReluSquare,
}

impl Loss {
    /// The slope below zero of a rectified output; `None` for a sigmoid.
    pub(crate) fn leak(self) -> Option<f32> {
        match self {
            Self::ReluSquare => Some(0.0),
            Self::LeakyReluSquare => Some(LEAK),
            Self::Log | Self::Square | Self::Linear => None,
        }
    }
}

/// The squared error of a rectified output against `label`, and its slope by the logit.
pub(crate) fn rectified_error(leak: f32, logit: f32, label: bool) -> (f32, f32) {
    let slope = if logit > -0.5 { 1.0 } else { leak };
    let error = slope * (logit + 0.5) - f32::from(label);
    (error * error, 2.0 * error * slope)
}

/// How well the networks fit the data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The weighted mean loss of the clauses, without the L1 penalty.
    pub loss: f32,
    /// The number of clauses in which no literal holds. A network is true where its logit is positive.
    pub unsatisfied: usize,
}

/// The logit below which a sigmoid equals the exponential to within 1e-13 of its value.
const TAIL: f64 = -30.0;

/// The probabilities of one clause.
pub(crate) struct Odds {
    /// `v`: that every literal is false.
    fails: f64,
    /// `1 - v`, summed without cancellation.
    holds: f64,
    /// The greatest logit. If it lies below `TAIL`, all are lifted by the difference so that `holds`
    /// cannot underflow. That scales each probability alike, and cancels in the log loss's slopes.
    best: f64,
}

impl Odds {
    /// From the logit of each literal being true.
    pub fn new(logits: impl Iterator<Item = f32> + Clone) -> Self {
        let best = logits.clone().fold(f32::MIN, f32::max);
        let mut odds = Self {
            fails: 1.0,
            holds: 0.0,
            best: best.into(),
        };
        for logit in logits {
            let (truth, falsity) = odds.chances(logit);
            odds.holds += odds.fails * truth;
            odds.fails *= falsity;
        }
        odds
    }

    /// The lifted probabilities of a literal being true and being false.
    fn chances(&self, logit: f32) -> (f64, f64) {
        let logit = f64::from(logit);
        let lifted = if self.best < TAIL {
            logit - self.best + TAIL
        } else {
            logit
        };
        let small = (-lifted.abs()).exp();
        let likely = 1.0 / (1.0 + small);
        let unlikely = small / (1.0 + small);
        if lifted > 0.0 {
            (likely, unlikely)
        } else {
            (unlikely, likely)
        }
    }

    pub fn loss(&self, loss: Loss) -> f64 {
        match loss {
            Loss::Log if self.fails < 0.5 => -(-self.fails).ln_1p(),
            Loss::Log => (TAIL - self.best).max(0.0) - self.holds.ln(),
            Loss::Linear => self.fails,
            _ => self.fails * self.fails,
        }
    }

    /// The derivative of the loss by the logit of one of the literals.
    pub fn slope(&self, loss: Loss, logit: f32) -> f32 {
        let fails_slope = -self.fails * self.chances(logit).0;
        let slope = match loss {
            Loss::Log => fails_slope / self.holds,
            _ if self.best < TAIL => 0.0,
            Loss::Linear => fails_slope,
            _ => 2.0 * self.fails * fails_slope,
        };
        slope as f32
    }
}
