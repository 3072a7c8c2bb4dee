//! Qualifiers together with the rows where they hold.

use std::sync::Arc;

use graybox_boolsynth::Bits;
use graybox_core::{Comparison, Decimal, Int, Qualifier, Relation, Size, Sort, Term};
use graybox_extract::{Cut, Side, decimal_between, integer_between};

use super::direction::{Direction, Origin};
use crate::problem::{Feature, Space};
use crate::tuning;

/// A qualifier and its column of the truth table.
pub(crate) struct Tabulated {
    pub(crate) qualifier: Qualifier,
    pub(crate) size: Size,
    pub(crate) truth: Bits,
    pub(crate) origin: Origin,
    /// `None` for a flag or a category.
    pub(crate) along: Option<(Arc<Direction>, Side)>,
}

impl AsRef<Bits> for Tabulated {
    fn as_ref(&self) -> &Bits {
        &self.truth
    }
}

impl Tabulated {
    /// For a qualifier that was written, not cut.
    pub(crate) fn of(space: &Space, qualifier: Qualifier, origin: impl Into<Origin>) -> Arc<Self> {
        let origin = origin.into();
        let along = || {
            let Qualifier::Compare(Comparison { sum, relation, .. }) = &qualifier else {
                return None;
            };
            let is_mirrored = sum.iter().min()?.1 < Int::ZERO;
            let relation = if is_mirrored {
                relation.mirrored()
            } else {
                *relation
            };
            let side = match relation {
                Relation::Gt | Relation::Ge => Side::Above,
                Relation::Lt | Relation::Le => Side::Below,
                Relation::Eq => Side::At,
                Relation::Ne => Side::Off,
            };
            let located = |(term, c): &(Term, Int)| {
                Some((space.feature(term), i32::try_from(c).ok()?.into()))
            };
            Some((
                Direction::new(sum.iter().map(located).collect::<Option<Vec<_>>>()?, origin)?,
                side,
            ))
        };
        let along = along();
        let truth = space.truth(&qualifier);
        Arc::new(Self {
            along,
            size: qualifier.size(),
            truth,
            qualifier,
            origin,
        })
    }

    /// The comparison at `cut`, with the plainest constant that the gap allows.
    pub(crate) fn cut(space: &Space, direction: &Arc<Direction>, cut: Cut) -> Arc<Self> {
        let cut = as_class(direction, cut).unwrap_or(cut);
        let features = || {
            direction
                .sum
                .iter()
                .map(|(feature, c)| (feature, Int::from(*c)))
        };
        let values = direction.values();
        let scale = features().map(|(f, _)| f.scale).max().unwrap_or(0);
        let moved = features().filter(|(feature, _)| !feature.origin.is_zero());
        let origin: Int = moved
            .map(|(f, c)| Decimal::new(&f.origin * c, f.scale).scaled(scale))
            .sum();
        let exact = |value: f64| Int::try_from(value.round()).unwrap_or_default() + &origin;
        let shifted = |mantissa: &Int| (mantissa - &origin).to_f64().value();
        let has = |sort: Sort| features().any(|(feature, _)| feature.sort == sort);
        let low = exact(cut.low);
        let high = exact(cut.high);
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
        Arc::new(Self {
            size: qualifier.size(),
            qualifier,
            truth,
            origin: direction.origin,
            along,
        })
    }

    /// The equation `direction == level`.
    pub(crate) fn at(space: &Space, direction: &Arc<Direction>, level: f64) -> Arc<Self> {
        Self::cut(
            space,
            direction,
            Cut {
                side: Side::At,
                low: level,
                high: level,
            },
        )
    }

    /// The comparison `direction > level`.
    pub(crate) fn above(space: &Space, direction: &Arc<Direction>, level: f64) -> Arc<Self> {
        Self::cut(
            space,
            direction,
            Cut {
                side: Side::Above,
                low: level,
                high: level + 1.0,
            },
        )
    }

    /// Itself, or its negation.
    pub(crate) fn signed(self: &Arc<Self>, value: bool) -> Arc<Self> {
        if value {
            return self.clone();
        }
        let along = self
            .along
            .as_ref()
            .map(|(direction, side)| (direction.clone(), side.opposite()));
        Arc::new(Self {
            qualifier: self.qualifier.negated(),
            truth: !&self.truth,
            along,
            ..**self
        })
    }

    pub(crate) fn direction(&self) -> Option<&Arc<Direction>> {
        self.along.as_ref().map(|(direction, _)| direction)
    }

    /// Whether it names a class rather than a boundary: a flag, a category, or a value of a remainder.
    pub(crate) fn is_discrete(&self) -> bool {
        self.along.as_ref().is_none_or(|(direction, side)| {
            side.is_equality() && matches!(direction.sum[0].0.term, Term::Residue { .. })
        })
    }

    /// Whether it has the large coefficients of a boundary that follows one of another shape.
    pub(crate) fn is_steep(&self) -> bool {
        self.direction()
            .is_some_and(|direction| direction.sum.iter().any(|(_, c)| c.abs() > tuning::STEEP))
    }

    /// (feature, weight) of a sum that is high where it holds, if it is an inequality between numbers.
    pub(crate) fn rising_sum(&self) -> Option<Vec<(Arc<Feature>, f64)>> {
        let (direction, side) = self
            .along
            .as_ref()
            .filter(|(_, side)| !side.is_equality())?;
        let sign = if *side == Side::Above { 1.0 } else { -1.0 };
        let weighted = |(feature, c): &(Arc<Feature>, i64)| {
            feature
                .is_continuous()
                .then(|| (feature.clone(), sign * *c as f64))
        };
        direction.sum.iter().map(weighted).collect()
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

/// `x mod 3 <= 0` reads better as `x mod 3 == 0`.
fn as_class(direction: &Direction, cut: Cut) -> Option<Cut> {
    let [(feature, 1)] = &direction.sum[..] else {
        return None;
    };
    let Term::Residue { modulus, .. } = &feature.term else {
        return None;
    };
    let (class, side) = match (cut.low, cut.high) {
        _ if cut.side.is_equality() || cut.high - cut.low != 1.0 => return None,
        (0.0, _) => (0.0, Side::Below),
        (_, high) if high + 1.0 == modulus.to_f64().value() => (high, Side::Above),
        _ => return None,
    };
    Some(Cut {
        side: if cut.side == side {
            Side::At
        } else {
            Side::Off
        },
        low: class,
        high: class,
    })
}
