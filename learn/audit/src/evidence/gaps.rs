//! How far each threshold of a rule could move before a row notices.

use graybox_core::expr::{Case, Constant, Expr, Program};
use graybox_core::{Outcomes, Points, Relation, Rule};

use crate::tuning::MOST_GAPS;

/// The values around a threshold between which no row tells where it lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    /// The test, over the steps of the rule.
    pub test: Expr,
    /// What it compares with the threshold.
    pub quantity: Expr,
    /// The largest value on the lower side, among the rows that the test decides.
    pub below: Option<Constant>,
    /// The least on the upper side.
    pub above: Option<Constant>,
    /// The rule with this test turned round.
    flipped: Program,
}

impl Gap {
    /// Those of `rows` that the test decides, although their value lies inside the gap.
    pub fn rows_inside(&self, rule: &Rule, points: &Points, rows: &[u32]) -> Vec<u32> {
        let rows = decided(rule, &self.flipped, points, rows);
        let values = values(rule, &self.quantity, points, &rows);
        let is_inside = |value: &Constant| {
            self.below.as_ref().is_some_and(|below| value > below)
                && self.above.as_ref().is_some_and(|above| value < above)
        };
        let pairs = rows.into_iter().zip(values);
        let inside = pairs.filter(|(_, value)| value.as_ref().is_some_and(is_inside));
        inside.map(|(row, _)| row).collect()
    }
}

/// The gap of each threshold, by the `rows` that the rule gets right.
pub fn gaps(rule: &Rule, points: &Points, rows: &[u32]) -> Vec<Gap> {
    let mut gaps: Vec<Gap> = Vec::new();
    for node in rule.program.nodes() {
        for (test, replacement) in thresholds(node) {
            let Expr::Compare { left, relation, .. } = &test else {
                continue;
            };
            if gaps.len() == MOST_GAPS || gaps.iter().any(|gap| gap.test == test) {
                continue;
            }
            let mut flipped = rule.program.clone();
            flipped.rewrite(&mut |other| {
                if other == node {
                    other.clone_from(&replacement);
                }
            });
            let rows = decided(rule, &flipped, points, rows);
            let passes = rule.program.giving(&test).truths(points, &rows);
            let values = values(rule, left, points, &rows);
            let passes_above = matches!(relation, Relation::Gt | Relation::Ge);
            let side = |is_above: bool| {
                let pairs = values.iter().zip(&passes);
                let own = pairs.filter(move |(_, passes)| (**passes == passes_above) == is_above);
                own.filter_map(|(value, _)| value.clone())
            };
            gaps.push(Gap {
                quantity: (**left).clone(),
                below: side(false).max(),
                above: side(true).min(),
                test,
                flipped,
            });
        }
    }
    gaps
}

/// Each test of a node against a constant, with what the node would be if that test were turned round.
fn thresholds(node: &Expr) -> Vec<(Expr, Expr)> {
    match node {
        Expr::Compare {
            relation: Relation::Eq | Relation::Ne,
            ..
        } => Vec::new(),
        Expr::Compare { right, .. } if matches!(**right, Expr::Constant(_)) => {
            vec![(node.clone(), node.clone().negated())]
        }
        Expr::Lookup(lookup) => {
            let width = lookup.width();
            let mut found = Vec::new();
            for (is_across, axis) in [false, true].into_iter().zip(lookup.axes()) {
                for (at, pair) in axis.cases.windows(2).enumerate() {
                    if !matches!(pair[0], Case::Below(_) | Case::UpTo(_)) {
                        continue;
                    }
                    // The bands on its two sides change places.
                    let mut swapped = lookup.clone();
                    for cell in 0..swapped.cells.len() {
                        if is_across && cell % width == at {
                            swapped.cells.swap(cell, cell + 1);
                        } else if !is_across && cell / width == at {
                            swapped.cells.swap(cell, cell + width);
                        }
                    }
                    found.push((pair[0].test(&axis.key), Expr::Lookup(swapped)));
                }
            }
            found
        }
        _ => Vec::new(),
    }
}

/// The rows whose outcome is another under the `flipped` rule.
fn decided(rule: &Rule, flipped: &Program, points: &Points, rows: &[u32]) -> Vec<u32> {
    let inputs = &rule.schema.inputs;
    let usual = rule.program.outcomes(inputs, points, rows);
    let places = Vec::from_iter(0..rows.len() as u32);
    let changed = flipped
        .outcomes(inputs, points, rows)
        .mistakes(&usual, &places);
    changed.into_iter().map(|at| rows[at]).collect()
}

fn values(rule: &Rule, quantity: &Expr, points: &Points, rows: &[u32]) -> Vec<Option<Constant>> {
    match rule
        .program
        .giving(quantity)
        .outcomes(&rule.schema.inputs, points, rows)
    {
        Outcomes::Numbers(numbers) => numbers
            .into_iter()
            .map(|one| one.map(Constant::Number))
            .collect(),
        Outcomes::Dates(keys) => keys
            .into_iter()
            .map(|key| key.map(Constant::Moment))
            .collect(),
        Outcomes::Truths(_) | Outcomes::Classes { .. } => vec![None; rows.len()],
    }
}
