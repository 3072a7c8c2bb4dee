//! A formula at any place of a plane.

use graybox_core::{Column, Formula, Points, Qualifier, Term};

use super::axis::{Axis, coordinate, position};
use super::space::Space;

pub(super) struct Scene<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) formula: &'a Formula,
    pub(super) points: &'a Points,
    /// Horizontal and vertical: the argument, if there are enough, and its span.
    pub(super) axes: [(Option<usize>, Axis); 2],
    /// A row with the values of the other arguments, which all rows of the panel share.
    pub(super) row: usize,
}

impl Scene<'_> {
    /// NaN for a blank.
    fn value(&self, arg: usize, place: [f64; 2]) -> f64 {
        let mut sides = self.axes.iter().zip(place);
        match sides.find(|((shown, _), _)| *shown == Some(arg)) {
            Some(((_, axis), place)) => axis.value(place),
            None if self.points.is_blank(arg, self.row) => f64::NAN,
            None => coordinate(&self.points.columns()[arg], self.space.kind(arg), self.row),
        }
    }

    /// By how much a comparison's sum exceeds its bound; for other tests, 1 where they hold and -1 elsewhere.
    pub(super) fn excess(&self, test: &Qualifier, place: [f64; 2]) -> f64 {
        let value = |arg: usize| self.value(arg, place);
        let holds = match test {
            Qualifier::Compare(comparison) => {
                let term = |term: &Term| match term {
                    Term::Arg(arg) => value(*arg),
                    Term::Product(args) => args.iter().map(|&arg| value(arg)).product(),
                    Term::Residue {
                        sum,
                        offset,
                        modulus,
                    } => {
                        let total: f64 = sum
                            .iter()
                            .map(|(arg, c)| value(*arg).round() * c.to_f64().value())
                            .sum();
                        (total + offset.to_f64().value()).rem_euclid(modulus.to_f64().value())
                    }
                };
                let bound = match comparison.sum[..] {
                    [(Term::Arg(arg), _)] => {
                        position(self.space.kind(arg), comparison.bound.to_f64())
                    }
                    _ => comparison.bound.to_f64(),
                };
                return comparison
                    .sum
                    .iter()
                    .map(|(t, c)| term(t) * c.to_f64().value())
                    .sum::<f64>()
                    - bound;
            }
            Qualifier::Flag { arg, value: wanted } => (value(*arg) > 0.5) == *wanted,
            Qualifier::Member {
                arg,
                values,
                inside,
            } => match &self.points.columns()[*arg] {
                Column::Text { names, .. } if !value(*arg).is_nan() => {
                    names
                        .get(value(*arg).round() as usize)
                        .is_some_and(|name| values.contains(name))
                        == *inside
                }
                _ => false,
            },
        };
        if holds { 1.0 } else { -1.0 }
    }

    /// Whether the formula holds at a place, if one test and its negation are `forced`.
    pub(super) fn holds(&self, place: [f64; 2], forced: Option<([&Qualifier; 2], bool)>) -> bool {
        self.part_holds(self.formula, place, forced)
    }

    fn part_holds(
        &self,
        part: &Formula,
        place: [f64; 2],
        forced: Option<([&Qualifier; 2], bool)>,
    ) -> bool {
        match (part, forced) {
            (Formula::And(parts), _) => parts
                .iter()
                .all(|part| self.part_holds(part, place, forced)),
            (Formula::Or(parts), _) => parts
                .iter()
                .any(|part| self.part_holds(part, place, forced)),
            (Formula::Atom(test), Some((pair, value))) if pair.contains(&test) => {
                value == (test == pair[0])
            }
            (Formula::Atom(test @ Qualifier::Compare(comparison)), _) => self
                .excess(test, place)
                .partial_cmp(&0.0)
                .is_some_and(|order| comparison.relation.accepts(order)),
            (Formula::Atom(test), _) => self.excess(test, place) > 0.0,
        }
    }
}
