//! A list of cases as an expression of the rule language.

use graybox_core::expr::{Axis, Case, Constant, Expr, Lookup};

use super::list::{Condition, List, Measure, Score, Summand};
use super::terms::Recipe;
use crate::cut::Cut;
use crate::digits::decimal;
use crate::features::{Features, Quantity, comparison};
use crate::graph::Connective;
use crate::levels::Levels;
use crate::tables::{band, by_tests, grouped_axis};

pub(super) struct Writer<'a> {
    pub(super) list: &'a List,
    pub(super) features: &'a Features,
    pub(super) recipes: &'a [Recipe],
    pub(super) classes: &'a [Constant],
}

impl Writer<'_> {
    pub(super) fn list(&self) -> Expr {
        let class = |class: u32| Expr::Constant(self.classes[class as usize].clone());
        let is_truth = matches!(self.classes[0], Constant::Truth(_));
        let mut cases = &self.list.cases[..];
        let mut rest = class(self.list.otherwise);
        if let Some((count, table)) = self.last_bands().filter(|_| !is_truth) {
            cases = &cases[..cases.len() - count];
            rest = table;
        }
        for (condition, decided) in cases.iter().rev() {
            rest = match self.classes[*decided as usize] {
                Constant::Truth(true) if rest == Expr::truth(false) => self.condition(condition),
                Constant::Truth(false) if rest == Expr::truth(true) => {
                    self.condition(&condition.clone().negated())
                }
                Constant::Truth(true) => Expr::any([self.condition(condition), rest]),
                Constant::Truth(false) => {
                    Expr::all([self.condition(&condition.clone().negated()), rest])
                }
                _ => Expr::choice(self.condition(condition), class(*decided), rest),
            };
        }
        rest
    }

    /// The last cases as one table, where several of them only compare the same measure with a number.
    fn last_bands(&self) -> Option<(usize, Expr)> {
        let as_band = |(condition, class): &(Condition, u32)| match condition {
            Condition::Threshold {
                measure,
                cuts,
                holds_above,
                ..
            } if cuts.len() == 1 => Some((*measure, cuts[0], *holds_above, *class)),
            _ => None,
        };
        let (measure, ..) = as_band(self.list.cases.last()?)?;
        let tail = self.list.cases.iter().rev().map_while(as_band);
        let mut tests: Vec<_> = tail.take_while(|test| test.0 == measure).collect();
        tests.reverse();
        let mut cuts: Vec<Cut> = tests.iter().map(|test| test.1).collect();
        cuts.sort_by(|a, b| a.boundary().total_cmp(&b.boundary()));
        cuts.dedup();
        let class_of = |band: usize| {
            let holding = tests
                .iter()
                .find(|(_, cut, holds_above, _)| cuts[..band].contains(cut) == *holds_above);
            Expr::Constant(
                self.classes[holding.map_or(self.list.otherwise, |test| test.3) as usize].clone(),
            )
        };
        let case = |cut: &Cut| {
            let (end, is_start) = self.constant(measure, *cut);
            band(end, is_start)
        };
        let table = Lookup {
            rows: Axis {
                key: self.measure(measure),
                cases: cuts.iter().map(case).chain([Case::Otherwise]).collect(),
            },
            columns: None,
            cells: (0..=cuts.len()).map(class_of).collect(),
        };
        let is_computed = self.quantity(measure).is_none();
        (tests.len() + usize::from(is_computed) > 2)
            .then(|| (tests.len(), Expr::Lookup(table.into())))
    }

    fn quantity(&self, measure: Measure) -> Option<&Quantity> {
        let Measure::Term(term) = measure else {
            return None;
        };
        let Recipe::Quantity(quantity) = self.recipes[term] else {
            return None;
        };
        Some(&self.features.quantities[quantity])
    }

    fn constant(&self, measure: Measure, cut: Cut) -> (Constant, bool) {
        let number = (Constant::Number(decimal(cut.at)), cut.is_start);
        self.quantity(measure)
            .map_or(number, |quantity| quantity.constant(cut))
    }

    fn measure(&self, measure: Measure) -> Expr {
        match measure {
            Measure::Term(term) => self.recipes[term].express(self.features),
            Measure::Score(score) => self.score(&self.list.scores[score]),
        }
    }

    fn score(&self, score: &Score) -> Expr {
        let point = |(weight, summand): &(f64, Summand)| match summand {
            Summand::Point(condition) if *weight == 1.0 => Some(self.condition(condition)),
            _ => None,
        };
        let summand = |(weight, summand): &(f64, Summand)| match summand {
            Summand::Term(term) => self.measure(Measure::Term(*term)).times(&decimal(*weight)),
            Summand::Point(condition) => Expr::choice(
                self.condition(condition),
                Expr::number(decimal(*weight)),
                Expr::number(0),
            ),
        };
        let mut parts = score.parts.clone();
        parts
            .sort_by_key(|(weight, summand)| (*weight < 0.0, matches!(summand, Summand::Point(_))));
        let points: Option<Vec<Expr>> = parts.iter().map(point).collect();
        let total = points
            .filter(|points| points.len() > 1)
            .map_or_else(|| Expr::sum(parts.iter().map(summand)), Expr::Count);
        match score.divisor {
            Some(term) => total.over(self.measure(Measure::Term(term))),
            None => total,
        }
    }

    fn condition(&self, condition: &Condition) -> Expr {
        match condition {
            Condition::Member { category, levels } => {
                self.features.categories[*category].test(*levels)
            }
            Condition::Junction(Connective::All, parts) => {
                Expr::all(parts.iter().map(|part| self.condition(part)))
            }
            Condition::Junction(Connective::Any, parts) => {
                Expr::any(parts.iter().map(|part| self.condition(part)))
            }
            Condition::Threshold {
                measure,
                categories,
                cuts,
                holds_above,
            } => match (&cuts[..], self.quantity(*measure)) {
                (&[cut], Some(quantity)) => quantity.test(cut, *holds_above),
                (&[cut], None) => self.computed_test(self.measure(*measure), cut, *holds_above),
                _ => {
                    let (_, is_start) = self.constant(*measure, cuts[0]);
                    let limit = |cut: &Cut| Expr::Constant(self.constant(*measure, *cut).0);
                    let limits: Vec<Expr> = cuts.iter().map(limit).collect();
                    comparison(
                        self.measure(*measure),
                        self.lookup(categories, &limits),
                        is_start,
                        *holds_above,
                    )
                }
            },
        }
    }

    /// A count is compared as "at least", and a difference with zero as its two sides.
    fn computed_test(&self, measure: Expr, mut cut: Cut, holds_above: bool) -> Expr {
        if matches!(measure, Expr::Count(_)) {
            cut = Cut {
                at: cut.boundary().ceil(),
                is_start: true,
            };
        }
        crate::features::threshold(measure, cut, holds_above)
    }

    /// Levels with the same value share a line.
    fn grouped_lookup(&self, category: usize, cells: &[Expr]) -> Expr {
        let described = &self.features.categories[category];
        let is_first = |&level: &usize| !cells[..level].contains(&cells[level]);
        let values: Vec<Expr> = (0..cells.len())
            .filter(is_first)
            .map(|level| cells[level].clone())
            .collect();
        let group = |value: &Expr| {
            Levels::of(
                (0..cells.len()).filter(|&level| cells[level] == *value),
                cells.len(),
            )
        };
        let groups: Vec<Levels> = values.iter().map(group).collect();
        match grouped_axis(described, &groups).filter(|_| groups.len() > 2) {
            Some((rows, order)) => {
                let cells = order
                    .into_iter()
                    .map(|group| values[group].clone())
                    .collect();
                Expr::Lookup(
                    Lookup {
                        rows,
                        columns: None,
                        cells,
                    }
                    .into(),
                )
            }
            None => by_tests(described, &groups, values),
        }
    }

    fn lookup(&self, categories: &[usize], cells: &[Expr]) -> Expr {
        let [first, others @ ..] = categories else {
            return cells[0].clone();
        };
        let axis_of = |category: usize| {
            let described = &self.features.categories[category];
            let count = described.levels.len();
            let groups: Vec<Levels> = (0..count).map(|level| Levels::of([level], count)).collect();
            (
                grouped_axis(described, &groups).map(|(axis, _)| axis),
                groups,
            )
        };
        let (rows, groups) = axis_of(*first);
        if others.is_empty() {
            return self.grouped_lookup(*first, cells);
        }
        let columns = others.first().and_then(|second| axis_of(*second).0);
        let lines = || {
            cells
                .chunks(cells.len() / groups.len())
                .map(|line| self.lookup(others, line))
                .collect()
        };
        match rows {
            Some(rows) => {
                let cells = if columns.is_some() {
                    cells.to_vec()
                } else {
                    lines()
                };
                Expr::Lookup(
                    Lookup {
                        rows,
                        columns,
                        cells,
                    }
                    .into(),
                )
            }
            None => by_tests(&self.features.categories[*first], &groups, lines()),
        }
    }
}
