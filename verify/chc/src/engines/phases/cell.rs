//! What seems to hold in one phase of a predicate. It only ever weakens, and only finitely often.

use rand::rngs::SmallRng;

use super::Plan;
use super::hit_and_run::HitAndRun;
use super::template::{Key, Template};
use super::wording::conjunction;
use crate::Term;
use crate::normalised::{Point, exactly};
use crate::qualifiers::{Lattice, Row, facet_directions, value_at};
use crate::scheduler::Work;
use crate::tuning::phases::{FEW_SAMPLES, HOPS, MAX_LISTED, POINTS_REMEMBERED, RUNAWAY, RUNGS};

/// `row . x <= value`.
struct Bound {
    row: Row,
    value: i128,
    thresholds: Vec<i128>,
    /// How often it has moved since the last [`Cell::settle`], and how many of those calls found it moved.
    moves: u32,
    strikes: u32,
}

pub(super) struct Cell {
    pub(super) key: Key,
    /// When it last weakened.
    pub(super) changed: u64,
    /// Some of its points.
    points: Vec<Point>,
    /// All of its points, while they are few and lie on no line. The cell then holds at those alone.
    list: Option<Vec<Point>>,
    lattice: Option<Lattice>,
    bounds: Vec<Bound>,
    formula: Option<Term>,
}

impl Cell {
    /// The facts about some samples, at least one, less the bounds that only reflect where sampling stopped.
    /// Each sample is a point and its values in the template's columns.
    pub(super) fn fit(
        key: Key,
        samples: &[(&Point, Vec<i64>)],
        template: &Template,
        plan: &Plan,
        work: &mut Work,
    ) -> Self {
        let rows: Vec<&[i64]> = samples.iter().map(|(_, values)| &values[..]).collect();
        let lattice = Lattice::through(rows.iter().copied()).filter(|_| template.fits_equalities);
        let mut facets = Vec::new();
        if let Some(lattice) = lattice.as_ref().filter(|_| plan.facets > 0) {
            let mut free = lattice.free_columns();
            free.retain(|&column| column < template.columns.arguments);
            facets = facet_directions(&rows, &free, work);
            facets.retain(|row| !template.directions.contains_key(row));
        }
        // A true bound is mostly met early on, or among the smaller points.
        let size = |row: &[i64]| row.iter().map(|value| value.unsigned_abs()).max();
        let mut sizes: Vec<_> = rows.iter().map(|row| size(row)).collect();
        let median = *sizes.select_nth_unstable(rows.len() / 2).1;
        let is_early =
            |at: usize| rows.len() < FEW_SAMPLES || at < rows.len() / 2 || size(rows[at]) < median;
        let early: Vec<_> = (0..rows.len()).map(is_early).collect();
        let fit = |row: &Row, thresholds: &Vec<i128>| {
            let (value, is_early) = rows
                .iter()
                .zip(&early)
                .map(|(values, &early)| (value_at(row, values), early))
                .max()?;
            let mut bound = Bound {
                row: row.clone(),
                value,
                thresholds: thresholds.clone(),
                moves: 0,
                strikes: 0,
            };
            (is_early || bound.widen(plan.patience)).then_some(bound)
        };
        let mut bounds: Vec<_> = template
            .directions
            .iter()
            .filter_map(|(row, thresholds)| fit(row, thresholds))
            .collect();
        bounds.extend(
            facets
                .iter()
                .filter_map(|row| fit(row, &template.thresholds))
                .take(plan.facets),
        );
        *work +=
            (rows.len() * (template.directions.len() + facets.len() + 50) * (2 + rows[0].len())
                / 700) as Work;
        // The first samples, and the largest, which is where sampling stopped.
        let largest = samples
            .iter()
            .skip(POINTS_REMEMBERED - 1)
            .max_by_key(|(_, values)| size(values));
        let points = samples
            .iter()
            .take(POINTS_REMEMBERED - 1)
            .chain(largest)
            .map(|(point, _)| (*point).clone())
            .collect();
        let is_curved = lattice
            .as_ref()
            .is_some_and(|lattice| lattice.free_columns().len() > 1);
        let is_listed = plan.lists_points && is_curved && samples.len() <= MAX_LISTED;
        let list = is_listed.then(|| samples.iter().map(|(point, _)| (*point).clone()).collect());
        Self {
            key,
            changed: 0,
            list,
            points,
            lattice,
            bounds,
            formula: None,
        }
    }

    /// Weakens the cell until it holds at a point with these column values. Returns whether it had to.
    pub(super) fn absorb(&mut self, point: &Point, values: &[i64]) -> bool {
        let mut has_weakened = self
            .lattice
            .as_mut()
            .is_some_and(|lattice| lattice.add(values));
        for bound in &mut self.bounds {
            let value = value_at(&bound.row, values);
            if value > bound.value {
                bound.value = value;
                bound.moves += 1;
                has_weakened = true;
            }
        }
        if let Some(list) = self.list.as_mut().filter(|list| !list.contains(point)) {
            list.push(point.clone());
            self.list.take_if(|list| list.len() > MAX_LISTED);
            has_weakened = true;
        }
        if has_weakened {
            self.formula = None;
            if self.points.len() == POINTS_REMEMBERED {
                self.points.remove(POINTS_REMEMBERED / 2);
            }
            self.points.push(point.clone());
        }
        has_weakened
    }

    /// Widens the bounds that have moved more than `patience` times, or that ran away if the points were a run.
    pub(super) fn settle(&mut self, patience: u32, is_run: bool) {
        self.bounds
            .retain_mut(|bound| match std::mem::take(&mut bound.moves) {
                0 => true,
                moves if (moves <= RUNAWAY || !is_run) && bound.strikes < patience => {
                    bound.strikes += 1;
                    true
                }
                _ => bound.widen(patience),
            });
    }

    /// Random points of the cell at which `accepts` holds.
    pub(super) fn sample(
        &self,
        template: &Template,
        rng: &mut SmallRng,
        accepts: impl Fn(&Point) -> bool,
    ) -> Vec<Point> {
        let columns = &template.columns;
        if let Some(list) = &self.list {
            return list.clone();
        } else if columns.terms.len() > columns.arguments {
            // No straight line stays on a curved surface.
            return self
                .points
                .iter()
                .filter(|point| accepts(point))
                .cloned()
                .collect();
        }
        let starts: Vec<_> = self
            .points
            .iter()
            .filter_map(|point| Some((point, columns.values(point)?)))
            .collect();
        let mut strides = match &self.lattice {
            Some(lattice) => lattice.coarsened(&template.period).strides(),
            None => columns
                .octagon(false)
                .iter()
                .map(|row| row.iter().map(|&entry| entry as i64).collect())
                .collect(),
        };
        // A narrow cell has no room along the axes, but it has between its own points.
        let difference = |pair: &[(&Point, Vec<i64>)]| {
            pair[0]
                .1
                .iter()
                .zip(&pair[1].1)
                .map(|(a, b)| a.checked_sub(*b))
                .collect::<Option<_>>()
        };
        strides.extend(starts.windows(2).filter_map(difference).take(strides.len()));
        let guards: Vec<_> = template
            .literals(self.key)
            .filter_map(|literal| columns.inequality(&literal))
            .collect();
        let bounds = self
            .bounds
            .iter()
            .map(|bound| (&bound.row[..], bound.value));
        let terrain = HitAndRun {
            strides,
            walls: bounds
                .chain(guards.iter().map(|(row, bound)| (&row[..], *bound)))
                .collect(),
        };
        let mut found = Vec::new();
        for (start, mut values) in starts {
            found.extend(Some(start.clone()).filter(&accepts));
            for _ in 0..if terrain.strides.is_empty() { 0 } else { HOPS } {
                if let Some(next) = terrain.hop(&values, rng, |values| {
                    accepts(&columns.placed(values, start))
                }) {
                    found.push(columns.placed(&next, start));
                    values = next;
                }
            }
        }
        found
    }

    /// The work of looking at one point.
    pub(super) fn work(&self) -> Work {
        1 + self.bounds.len() as Work / 50
    }

    /// The phase's guards and facts.
    pub(super) fn formula(&mut self, template: &Template, work: &mut Work) -> Term {
        let formula = self.formula.get_or_insert_with(|| {
            if let Some(list) = &self.list {
                return Term::or(list.iter().map(|point| exactly(point, &template.sorts)));
            }
            *work += (30 + self.bounds.len() * (2 + template.columns.terms.len() / 4)) as Work;
            let laws = self.lattice.as_ref().map_or(Vec::new(), |lattice| {
                lattice.coarsened(&template.period).laws()
            });
            let bounds = self
                .bounds
                .iter()
                .map(|bound| (bound.row.clone(), bound.value));
            conjunction(
                &template.columns,
                &laws,
                template.literals(self.key),
                bounds,
            )
        });
        formula.clone()
    }
}

impl Bound {
    /// Moves up to the next threshold. Returns whether there is one.
    fn widen(&mut self, patience: u32) -> bool {
        self.strikes = self.strikes.max(patience) + 1;
        let next = self
            .thresholds
            .iter()
            .find(|&&threshold| threshold >= self.value);
        next.filter(|_| self.strikes <= patience + RUNGS)
            .map(|&threshold| self.value = threshold)
            .is_some()
    }
}
