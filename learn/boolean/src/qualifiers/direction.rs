//! Integer combinations of features: comparisons without their constant.

use std::sync::Arc;

use graybox_core::{Comparison, Decimal, Qualifier, Relation, Size, Sort};
use graybox_extract::Projection;

use crate::Source;
use crate::problem::Feature;

/// A double holds every integer below this, with room to spare.
const EXACT_BELOW: f64 = 1e15;

/// A first-layer unit of one of a run's networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnitId {
    /// How many trainings came before its own.
    pub(crate) training: u32,
    /// Its place by priority.
    pub(crate) rank: usize,
}

/// Who proposed a qualifier, or the one that it was refitted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) source: Source,
    pub(crate) unit: Option<UnitId>,
}

impl From<Source> for Origin {
    fn from(source: Source) -> Self {
        Self { source, unit: None }
    }
}

impl Origin {
    /// Of a direction with this many `terms` that was refitted from one of this origin.
    pub(crate) fn refitted(self, terms: usize) -> Self {
        let source = match self.source {
            Source::Network | Source::Refined => Source::Refined,
            _ if terms == 1 => Source::Column,
            _ => Source::Sum,
        };
        Self { source, ..self }
    }
}

/// A sum, and its value in each row at the finest scale among its features.
pub(crate) struct Direction {
    /// By term, the first coefficient positive.
    pub(crate) sum: Vec<(Arc<Feature>, i64)>,
    pub(crate) projection: Projection,
    pub(crate) origin: Origin,
    /// Of a test along it against zero.
    pub(crate) size: Size,
}

impl Direction {
    /// `None` where all coefficients are zero. A direction and its opposite are one.
    pub(crate) fn new(
        sum: impl IntoIterator<Item = (Arc<Feature>, i64)>,
        origin: impl Into<Origin>,
    ) -> Option<Arc<Self>> {
        let sum = Self::normal(sum);
        let rows = sum.first()?.0.values.len();
        let features = || sum.iter().map(|(feature, _)| feature);
        let terms = sum.iter().map(|(feature, c)| {
            (
                &feature.values[..],
                *c as f64 * feature.factor_among(features()),
            )
        });
        let projection = Projection::new(rows, terms);
        let terms = sum
            .iter()
            .map(|(feature, c)| (feature.term.clone(), (*c).into()))
            .collect();
        let test = Comparison {
            sum: terms,
            relation: Relation::Gt,
            bound: Decimal::default(),
        };
        Some(Arc::new(Self {
            sum,
            projection,
            origin: origin.into(),
            size: Qualifier::Compare(test).size(),
        }))
    }

    /// The direction of one feature.
    pub(crate) fn of(feature: &Arc<Feature>, source: Source) -> Arc<Self> {
        Self::new([(feature.clone(), 1)], source).expect("the coefficient is not zero")
    }

    /// `sum` as a direction holds it.
    pub(crate) fn normal(
        sum: impl IntoIterator<Item = (Arc<Feature>, i64)>,
    ) -> Vec<(Arc<Feature>, i64)> {
        let mut sum: Vec<_> = sum
            .into_iter()
            .filter(|(_, coefficient)| *coefficient != 0)
            .collect();
        sum.sort_unstable_by(|a, b| a.0.term.cmp(&b.0.term));
        let sign = sum.first().map_or(1, |(_, first)| first.signum());
        for (_, coefficient) in &mut sum {
            *coefficient *= sign;
        }
        sum
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.projection.values
    }

    /// Whether its coefficients are estimates, which refitting may tilt.
    pub(crate) fn is_estimate(&self) -> bool {
        matches!(
            self.origin.source,
            Source::Network | Source::Refined | Source::Sum
        )
    }

    /// Whether its values are those of exact arithmetic: sums of integers that a double holds at every step.
    pub(crate) fn is_exact(&self) -> bool {
        // No value lies further from the mean than the spread times the root of their number.
        let largest = |feature: &Feature| {
            feature.mean.abs() + feature.spread * (feature.values.len() as f64).sqrt()
        };
        self.sum
            .iter()
            .all(|(feature, _)| feature.sort == Sort::Int)
            && self
                .sum
                .iter()
                .map(|(feature, c)| largest(feature) * c.abs() as f64)
                .sum::<f64>()
                < EXACT_BELOW
    }
}
