//! Tests: qualifiers together with the rows where they hold.

use std::sync::Arc;

use graybox_boolsynth::Bits;
use graybox_core::{Comparison, Decimal, Int, Qualifier, Relation, Size, Sort, Term};
use graybox_extract::{decimal_between, integer_between};

use crate::Source;
use crate::problem::Space;

/// An integer combination of features, and its value in each row, at the finest scale among them.
pub(crate) struct Direction {
    /// (feature, coefficient), ascending, the first coefficient positive.
    pub(crate) sum: Vec<(usize, i64)>,
    pub(crate) values: Vec<f64>,
    pub(crate) range: (f64, f64),
    pub(crate) source: Source,
    /// Of a test along it against zero.
    pub(crate) size: Size,
    scale: u32,
}

impl Direction {
    /// `None` where all coefficients are zero. A direction and its opposite are one.
    pub(crate) fn new(
        space: &Space,
        sum: impl IntoIterator<Item = (usize, i64)>,
        source: Source,
    ) -> Option<Arc<Self>> {
        let mut sum: Vec<(usize, i64)> =
            sum.into_iter().filter(|(_, coefficient)| *coefficient != 0).collect();
        sum.sort_unstable();
        let sign = sum.first()?.1.signum();
        sum.iter_mut().for_each(|(_, coefficient)| *coefficient *= sign);
        let finest =
            sum.iter().map(|&(index, _)| &space.features[index]).max_by_key(|feature| feature.scale)?;
        let mut values = vec![0.0; space.rows()];
        for &(index, coefficient) in &sum {
            let feature = &space.features[index];
            let factor = coefficient as f64 * (finest.unit() / feature.unit()).round();
            values.iter_mut().zip(&feature.values).for_each(|(total, value)| *total += factor * value);
        }
        let widen = |(low, high): (f64, f64), &v: &f64| {
            (if v < low { v } else { low }, if v > high { v } else { high })
        };
        let range = values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        let terms = sum.iter().map(|&(index, c)| (space.features[index].term.clone(), c.into())).collect();
        let size =
            Qualifier::Compare(Comparison { sum: terms, relation: Relation::Gt, bound: Decimal::default() })
                .size();
        Some(Arc::new(Self { sum, values, range, source, size, scale: finest.scale }))
    }

    /// `x mod 3 <= 0` reads better as `x mod 3 == 0`.
    fn as_class(&self, space: &Space, cut: Cut) -> Option<Cut> {
        let [(feature, 1)] = self.sum[..] else { return None };
        let Term::Residue { modulus, .. } = &space.features[feature].term else { return None };
        let (class, side) = match (cut.low, cut.high) {
            _ if cut.side.is_equality() || cut.high - cut.low != 1.0 => return None,
            (0.0, _) => (0.0, Side::Below),
            (_, high) if high + 1.0 == modulus.to_f64().value() => (high, Side::Above),
            _ => return None,
        };
        Some(Cut { side: if cut.side == side { Side::At } else { Side::Off }, low: class, high: class })
    }

    /// Whether the network proposed it, and so whether refitting may tilt it.
    pub(crate) fn is_learned(&self) -> bool {
        matches!(self.source, Source::Network | Source::Refined)
    }
}

/// Where a test on a direction holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Above,
    Below,
    At,
    Off,
}

impl Side {
    pub(crate) fn is_equality(self) -> bool {
        matches!(self, Self::At | Self::Off)
    }

    fn opposite(self) -> Self {
        match self {
            Self::Above => Self::Below,
            Self::Below => Self::Above,
            Self::At => Self::Off,
            Self::Off => Self::At,
        }
    }
}

/// A place along a direction: between the whole numbers `low` and `high`, or for an equality at `low`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) side: Side,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

pub(crate) struct Test {
    pub(crate) qualifier: Qualifier,
    pub(crate) size: Size,
    pub(crate) truth: Bits,
    pub(crate) source: Source,
    /// `None` for a flag or a category.
    pub(crate) along: Option<(Arc<Direction>, Side)>,
}

impl Test {
    /// A test that was written, not cut.
    pub(crate) fn of(space: &Space, qualifier: Qualifier, source: Source) -> Arc<Self> {
        let along = || {
            let Qualifier::Compare(comparison) = &qualifier else { return None };
            let located = comparison
                .sum
                .iter()
                .map(|(term, c)| Some((space.find(term)?, i64::from(i32::try_from(c).ok()?))));
            let sum: Vec<(usize, i64)> = located.collect::<Option<_>>()?;
            let relation =
                if sum.iter().min()?.1 < 0 { comparison.relation.mirrored() } else { comparison.relation };
            let side = match relation {
                Relation::Gt | Relation::Ge => Side::Above,
                Relation::Lt | Relation::Le => Side::Below,
                Relation::Eq => Side::At,
                Relation::Ne => Side::Off,
            };
            Some((Direction::new(space, sum, source)?, side))
        };
        Arc::new(Self {
            along: along(),
            size: qualifier.size(),
            truth: space.truth(&qualifier),
            qualifier,
            source,
        })
    }

    /// The test at `cut`, with the plainest constant that the gap allows.
    pub(crate) fn cut(space: &Space, direction: &Arc<Direction>, cut: Cut) -> Arc<Self> {
        let cut = direction.as_class(space, cut).unwrap_or(cut);
        let (values, scale) = (&direction.values, direction.scale);
        let features = || direction.sum.iter().map(|&(index, c)| (&space.features[index], Int::from(c)));
        let origin: Int = features().map(|(f, c)| Decimal::new(&f.origin * c, f.scale).scaled(scale)).sum();
        let exact = |value: f64| Int::try_from(value.round()).unwrap_or_default() + &origin;
        let shifted = |mantissa: &Int| (mantissa - &origin).to_f64().value();
        let has = |sort: Sort| features().any(|(feature, _)| feature.sort == sort);
        let (low, high) = (exact(cut.low), exact(cut.high));
        let (relation, bound) = if cut.side.is_equality() {
            (Relation::Eq, Decimal::new(low, scale))
        } else if has(Sort::Date) {
            (Relation::Ge, high.into())
        } else if has(Sort::Real) {
            // Floating-point sums round, so a bound on a sum must not touch any point's.
            let is_taken = |bound: &Int| {
                values.contains(&shifted(bound)) || (direction.sum.len() > 1 && space.is_sample())
            };
            (Relation::Gt, decimal_between(&low, &high, scale, is_taken))
        } else {
            let (relation, bound) = integer_between(&low, &high);
            (relation, bound.into())
        };
        let level = shifted(&bound.scaled(scale));
        let truth = match relation {
            Relation::Eq => Bits::select(values, |value| value == level),
            Relation::Ge => Bits::select(values, |value| value >= level),
            _ => Bits::select(values, |value| value > level),
        };
        let (relation, truth) = match cut.side {
            Side::Above | Side::At => (relation, truth),
            Side::Below | Side::Off => (relation.negated(), !&truth),
        };
        let sum = features().map(|(feature, coefficient)| (feature.term.clone(), coefficient));
        let qualifier = Qualifier::Compare(Comparison::new(sum, relation, bound));
        let along = Some((direction.clone(), cut.side));
        Arc::new(Self { size: qualifier.size(), qualifier, truth, source: direction.source, along })
    }

    /// The test itself, or its negation.
    pub(crate) fn signed(self: &Arc<Self>, value: bool) -> Arc<Self> {
        if value {
            return self.clone();
        }
        let along = self.along.as_ref().map(|(direction, side)| (direction.clone(), side.opposite()));
        Arc::new(Self { qualifier: self.qualifier.negated(), truth: !&self.truth, along, ..**self })
    }

    pub(crate) fn direction(&self) -> Option<&Arc<Direction>> {
        self.along.as_ref().map(|(direction, _)| direction)
    }

    /// (feature, weight) of a sum that is high where the test holds, if it is an inequality that may be tilted.
    pub(super) fn rising_sum(&self) -> Option<Vec<(usize, f64)>> {
        let (direction, side) =
            self.along.as_ref().filter(|(direction, side)| direction.is_learned() && !side.is_equality())?;
        let sign = if *side == Side::Above { 1.0 } else { -1.0 };
        Some(direction.sum.iter().map(|&(feature, c)| (feature, sign * c as f64)).collect())
    }

    /// Whether both test the same sum or the same category, so that one might do for both.
    pub(crate) fn is_parallel_to(&self, other: &Self) -> bool {
        match (self.direction(), other.direction()) {
            (Some(a), Some(b)) => a.sum == b.sum,
            (None, None) => self.qualifier.args() == other.qualifier.args(),
            _ => false,
        }
    }
}
