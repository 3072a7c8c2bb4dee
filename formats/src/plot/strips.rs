//! Each test of a condition against its own quantity. That is true however many columns the condition has.

use graybox_core::expr::{Constant, Expr};
use graybox_core::{Formula, Kind, Qualifier};

use super::Source;
use super::axis::{Axis, position};
use super::canvas::INK;
use super::marks::scatter;
use super::panel::{Dot, Line, Panel, Side};
use super::quantity::Quantity;
use super::space::{Space, distinct_tests};
use super::tuning::MOST_PANELS;

pub(super) fn panels(source: &Source<'_>, condition: &Expr, rows: &[u32]) -> Vec<Panel> {
    let mut space = Space::new(source.rule);
    let formula = space.formula(condition);
    let strips = Strips {
        source,
        space,
        rows,
    };
    let tests = distinct_tests(&formula).into_iter().take(MOST_PANELS + 1);
    tests.map(|test| strips.panel(&formula, test)).collect()
}

struct Strips<'a> {
    source: &'a Source<'a>,
    space: Space<'a>,
    rows: &'a [u32],
}

impl Strips<'_> {
    fn panel(&self, formula: &Formula, test: &Qualifier) -> Panel {
        let condition = self.space.condition(test);
        let (measured, threshold) = self.measured(&condition);
        let quantity = Quantity::of_expr(self.source, &self.space, &measured);
        let threshold = threshold.map(|threshold| position(quantity.kind, threshold));
        let axis = match threshold {
            Some(threshold) => Axis::around(quantity.known(self.rows).chain([threshold]), 0.0),
            None => quantity.axis(self.rows),
        };

        let [with, without] = [true, false].map(|value| self.forced(formula, test, value));
        let dot = |(at, &row): (usize, &u32)| Dot {
            row,
            place: [quantity.place(axis, 0, row), 0.1 + 0.8 * scatter(row, 2)],
            is_faint: with[at] == without[at],
        };
        let dots = Vec::from_iter(self.rows.iter().enumerate().map(dot));
        let decided = dots.iter().filter(|dot| !dot.is_faint).count();
        let note = match dots.len() - decided {
            0 => String::new(),
            others => format!(
                "It decides {decided} of the rows drawn; other tests settle the {others} grey ones."
            ),
        };
        let line = |threshold| Line::through(&[0.0, 1.0].map(|y| [axis.place(threshold), y]), INK);
        Panel {
            title: self.space.text(&condition),
            is_strip: true,
            sides: [quantity.side(axis), Side::default()],
            lines: threshold.map(line).into_iter().collect(),
            dots,
            note,
            ..Panel::default()
        }
    }

    /// What a test measures, and the threshold at which it turns, if it has one.
    fn measured(&self, test: &Expr) -> (Expr, Option<f64>) {
        match test {
            Expr::Compare { left, right, .. } => match &**right {
                Expr::Constant(Constant::Number(bound)) => (*left.clone(), Some(bound.to_f64())),
                Expr::Constant(Constant::Moment(key)) => (*left.clone(), Some(*key as f64)),
                _ if self.space.type_of(left).is_number() => (
                    Expr::sum([*left.clone(), right.clone().negative()]),
                    Some(0.0),
                ),
                _ => (test.clone(), None),
            },
            Expr::Member { value, .. } if Kind::from(self.space.type_of(value)) == Kind::Text => {
                (*value.clone(), None)
            }
            _ => (test.clone(), None),
        }
    }

    /// The formula's truth in each row, if `test` had this `value` in all.
    fn forced(&self, formula: &Formula, test: &Qualifier, value: bool) -> Vec<bool> {
        let (parts, neutral) = match formula {
            Formula::And(parts) => (parts, true),
            Formula::Or(parts) => (parts, false),
            Formula::Atom(own) if own == test => return vec![value; self.rows.len()],
            Formula::Atom(own) if *own == test.negated() => return vec![!value; self.rows.len()],
            Formula::Atom(own) => return self.source.truths(&self.space.condition(own), self.rows),
        };
        let mut truths = vec![neutral; self.rows.len()];
        for part in parts {
            for (truth, own) in truths.iter_mut().zip(self.forced(part, test, value)) {
                if own != neutral {
                    *truth = own;
                }
            }
        }
        truths
    }
}
