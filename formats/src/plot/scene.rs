//! One predicate in the plane of two of its parameters.

use graybox_core::expr::Expr;
use graybox_core::{Column, Formula, Kind, Points, Qualifier, Term};

use super::Panel;
use super::axis::{Axis, coordinate, position};
use super::space::Space;

/// More points than this are sampled.
const MOST_POINTS: usize = 3000;
/// How many rows are tried as the slice.
const SLICES: usize = 24;

/// One point of the data.
pub(super) struct Dot {
    row: usize,
    /// A coordinate for each parameter that is drawn or used; NaN for a blank.
    values: Vec<f64>,
    /// `None` where only implications mention it.
    pub(super) label: Option<bool>,
    /// What the formula says.
    pub(super) truth: bool,
}

/// Whether a row is among those drawn, of so many.
pub(super) fn sampled(row: u32, rows: usize) -> bool {
    scatter(row as usize, 0) < MOST_POINTS as f64 / rows as f64
}

pub(super) struct Scene<'a> {
    pub(super) title: String,
    pub(super) space: &'a Space<'a>,
    pub(super) formula: &'a Formula,
    pub(super) points: &'a Points,
    pub(super) dots: Vec<Dot>,
    /// Horizontal and vertical: the parameter, if there are enough, and its span.
    pub(super) axes: [(Option<usize>, Axis); 2],
    /// The other parameters that the formula uses. The region is drawn where they are as in the dot `slice`.
    fixed: Vec<usize>,
    slice: usize,
}

impl<'a> Scene<'a> {
    pub(super) fn new(panel: &'a Panel<'a>) -> Self {
        let Panel {
            title,
            space,
            formula,
            points,
            axes: chosen,
            rows,
            truths,
        } = panel;
        let mut mentions = vec![0usize; space.arity()];
        formula
            .qualifiers()
            .into_iter()
            .flat_map(Qualifier::args)
            .for_each(|arg| mentions[arg] += 1);
        let is_category = |arg: usize| matches!(space.kind(arg), Kind::Text | Kind::Bool);
        let is_candidate = |&arg: &usize| match space.rule.schema.inputs.get(arg) {
            Some(input) => !input.ignored,
            None => mentions[arg] > 0 && !matches!(space.expr(arg), Expr::IsBlank(_)),
        };
        let mut shown: Vec<usize> = (0..space.arity()).filter(is_candidate).collect();
        shown.sort_by_key(|&arg| {
            (
                mentions[arg] == 0,
                is_category(arg),
                std::cmp::Reverse(mentions[arg]),
            )
        });
        shown.truncate(2);
        shown.sort_unstable();
        let shown = if chosen.is_empty() { &shown } else { chosen };
        let fixed: Vec<usize> = (0..space.arity())
            .filter(|arg| mentions[*arg] > 0 && !shown.contains(arg))
            .collect();

        let is_drawn = |((row, _), _): &(&(u32, _), _)| {
            sampled(*row, rows.len())
                && shown
                    .iter()
                    .all(|&arg| !points.is_blank(arg, *row as usize))
        };
        let dot = |(&(row, label), &truth): (&(u32, _), _)| {
            let (row, mut values) = (row as usize, vec![f64::NAN; space.arity()]);
            for &arg in shown
                .iter()
                .chain(&fixed)
                .filter(|&&arg| !points.is_blank(arg, row))
            {
                values[arg] = coordinate(&points.columns()[arg], space.kind(arg), row);
            }
            Dot {
                row,
                values,
                label,
                truth,
            }
        };
        let dots: Vec<Dot> = rows.iter().zip(truths).filter(is_drawn).map(dot).collect();
        let axis = |arg: Option<usize>| {
            let margin = if arg.is_none_or(is_category) {
                0.49
            } else {
                0.0
            };
            (
                arg,
                Axis::around(
                    dots.iter()
                        .map(|dot| arg.map_or(0.0, |arg| dot.values[arg])),
                    margin,
                ),
            )
        };
        let axes = [0, 1].map(|side| axis(shown.get(side).copied()));
        let mut scene = Self {
            title: title.clone(),
            space,
            formula,
            points,
            dots,
            axes,
            fixed,
            slice: 0,
        };
        scene.choose_slice();
        scene
    }

    /// The slice whose region agrees with most dots, counting both classes alike.
    fn choose_slice(&mut self) {
        let candidates = if self.fixed.is_empty() {
            0
        } else {
            self.dots.len()
        };
        let mut best = (0, 0);
        for slice in (0..candidates).step_by(candidates.div_ceil(SLICES).max(1)) {
            self.slice = slice;
            let mut agreeing = [1, 1];
            for dot in self.dots.iter().step_by(self.dots.len().div_ceil(200)) {
                agreeing[usize::from(dot.truth)] +=
                    usize::from(self.holds(self.place(dot), None) == dot.truth);
            }
            best = best.max((agreeing[0] * agreeing[1], slice));
        }
        self.slice = best.1;
    }

    /// (parameter, value) for what the region's slice holds fixed.
    pub(super) fn slice(&self) -> impl Iterator<Item = (usize, graybox_core::Value)> {
        let row = self.dots.get(self.slice).map(|dot| dot.row);
        let known = self
            .fixed
            .iter()
            .filter(move |&&arg| row.is_some_and(|row| !self.points.is_blank(arg, row)));
        known.filter_map(move |&arg| Some((arg, self.points.columns()[arg].value(row?))))
    }

    /// Dots of one category are spread out, or they would hide each other.
    pub(super) fn place(&self, dot: &Dot) -> [f64; 2] {
        [0, 1].map(|side| match self.axes[side] {
            (Some(arg), axis) if !matches!(self.space.kind(arg), Kind::Text | Kind::Bool) => {
                axis.place(dot.values[arg])
            }
            (arg, axis) => axis.place(
                arg.map_or(0.0, |arg| dot.values[arg]) + 0.7 * (scatter(dot.row, side + 1) - 0.5),
            ),
        })
    }

    fn value(&self, arg: usize, place: [f64; 2]) -> f64 {
        match self
            .axes
            .iter()
            .zip(place)
            .find(|((shown, _), _)| *shown == Some(arg))
        {
            Some(((_, axis), place)) => axis.value(place),
            None => self.dots.get(self.slice).map_or(0.0, |dot| dot.values[arg]),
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

/// A number in `0..1` that looks random but depends only on the arguments.
fn scatter(row: usize, stream: usize) -> f64 {
    let mix = |x: u64| (x ^ (x >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix((3 * row + stream + 1) as u64))) >> 11) as f64 / (1u64 << 53) as f64
}
