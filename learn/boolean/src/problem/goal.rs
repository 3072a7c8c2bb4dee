//! What the search minimises: size, against the price of what the formulas get wrong.

use graybox_boolsynth::{Bits, Labels};
use graybox_core::Size;

use crate::tuning;

/// Of each test past the cap: more than any mistakes that it could mend.
const CAP_PRICE: f64 = 1e9;

/// The demands that fail.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Loss {
    /// The cost of the hard ones.
    pub(crate) hard: f64,
    /// The weight of the soft ones.
    pub(crate) soft: f64,
}

impl Loss {
    /// With one more failed clause.
    pub(super) fn and(self, weight: Option<f32>) -> Self {
        match weight {
            None => Self {
                hard: self.hard + 1.0,
                ..self
            },
            Some(weight) => Self {
                soft: self.soft + f64::from(weight),
                ..self
            },
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// The weight of all hard demands.
    pub(crate) total: f64,
    /// How much of it may fail for free.
    pub(crate) allowed: f64,
    /// Under an automatic tolerance, how many independent observations the demands stand for. Any loss is then
    /// feasible, and has its price.
    pub(crate) evidence: Option<f64>,
    /// What a wrong negative and a wrong positive label cost.
    pub(crate) costs: [f64; 2],
    /// In each formula.
    pub(crate) max_tests: usize,
}

impl Goal {
    /// Whether every hard demand must hold.
    pub(crate) fn is_exact(&self) -> bool {
        self.allowed == 0.0 && self.evidence.is_none()
    }

    /// From 0 to 1, how well the data shows the shape of a boundary. With mistakes or few rows, size alone must rank.
    pub(crate) fn density(&self) -> f64 {
        if self.is_exact() {
            (self.total / tuning::DENSE_ROWS).min(1.0)
        } else {
            0.0
        }
    }

    pub(crate) fn is_met(&self, tests: usize, loss: Loss) -> bool {
        tests <= self.max_tests && (self.evidence.is_some() || loss.hard <= self.allowed)
    }

    /// Size, plus `price` for each hard failure that is not allowed, plus the soft ones. Allowed failures only break ties.
    pub(crate) fn score(&self, size: Size, tests: usize, loss: Loss, price: f64) -> f64 {
        f64::from(size)
            + CAP_PRICE * tests.saturating_sub(self.max_tests) as f64
            + price * (loss.hard - self.allowed).max(0.0)
            + tuning::SOFT_PRICE * loss.soft
            + loss.hard.min(self.allowed) / (self.allowed + 1.0)
    }

    /// What ranks finished formulas, feasible or not. Under an automatic tolerance it is a two-part description
    /// length (Rissanen, 1978): the formulas, and which demands they fail.
    pub(crate) fn rank(&self, size: Size, tests: usize, loss: Loss) -> f64 {
        let Some(evidence) = self.evidence else {
            return self.score(size, tests, loss, tuning::LENIENT_PRICE);
        };
        let wrong = (loss.hard / self.total.max(1e-30)).min(0.5);
        let bits = |share: f64| {
            if share > 0.0 {
                -share * share.log2()
            } else {
                0.0
            }
        };
        self.score(size, tests, loss, 0.0)
            + tuning::BIT_PRICE * evidence * (bits(wrong) + bits(1.0 - wrong))
    }

    /// The price of one more failure in a finished formula: the slope of [`Self::rank`] at `loss`, or prohibitive.
    pub(crate) fn price(&self, loss: Loss) -> f64 {
        let Some(evidence) = self.evidence else {
            return tuning::STRICT_PRICE;
        };
        let share = evidence / self.total.max(1.0);
        let odds = ((self.total - loss.hard) * share + 0.5) / (loss.hard * share + 0.5);
        tuning::BIT_PRICE * share * odds.max(2.0).log2()
    }

    /// The cost of the labels that `truth` contradicts.
    pub(crate) fn cost(&self, labels: &Labels, truth: &Bits) -> f64 {
        let missed = labels.positive.count() - labels.positive.count_in(truth);
        let admitted = labels.negative.count_in(truth);
        let [admitted_cost, missed_cost] = self.costs;
        admitted_cost * f64::from(admitted) + missed_cost * f64::from(missed)
    }
}
