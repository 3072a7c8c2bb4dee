//! A decision tree that respects the examples, and labels the undecided points as it goes.

use super::data::{Data, Labels};
use crate::Term;
use crate::qualifiers::{Columns, Lattice, Origin, Qualifiers, Row, value_at};
use crate::sample::Code;
use crate::scheduler::{Stop, Task, Work};
use crate::tuning::ice::{FITTED_CONSTANT, FITTED_EQUALITY, NETWORK_TEST};

/// A split that parts the points is better than none, even if it gains nothing by itself.
const MIN_GAIN: f64 = 1e-9;

/// The tests of one predicate, and their outcomes on its points so far.
pub(super) struct Splitter {
    columns: Columns,
    fits_equalities: bool,
    /// The test, its worth, and its truth at each point.
    tests: Vec<(Term, Code, f64, Vec<bool>)>,
    directions: Vec<Row>,
    /// The columns at each point.
    values: Vec<Vec<i64>>,
}

/// A point of the predicate: its position there, and its number in the data.
type Member = (usize, usize);

/// How many points are negative and positive.
type Counts = [usize; 2];

fn impurity([negative, positive]: Counts) -> f64 {
    let part = |count: usize| {
        if count == 0 {
            0.0
        } else {
            count as f64 * ((negative + positive) as f64 / count as f64).ln()
        }
    };
    part(negative) + part(positive)
}

fn gain(all: Counts, inside: Counts) -> f64 {
    let outside = [all[0] - inside[0], all[1] - inside[1]];
    if inside == [0, 0] || outside == [0, 0] {
        0.0
    } else {
        MIN_GAIN + (impurity(all) - impurity(inside) - impurity(outside)).max(0.0)
    }
}

impl Splitter {
    pub(super) fn new(columns: Columns, fits_equalities: bool) -> Self {
        Self {
            directions: columns.octagon(fits_equalities),
            columns,
            fits_equalities,
            tests: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Takes in the tests and points that are new.
    pub(super) fn update(&mut self, qualifiers: &Qualifiers, data: &Data, predicate: usize) {
        for (test, origin) in &qualifiers.tests[self.tests.len()..] {
            let worth = if *origin == Origin::Net {
                NETWORK_TEST
            } else {
                1.0
            };
            self.tests
                .push((test.clone(), Code::of(test), worth, Vec::new()));
            let row = self.columns.inequality(test).map(|(row, _)| row);
            self.directions
                .extend(row.filter(|row| !self.directions.contains(row)));
        }
        let points = |from: usize| {
            data.of_predicate[predicate][from..]
                .iter()
                .map(|&point| &data.points[point].1)
        };
        for (_, code, _, truth) in &mut self.tests {
            truth.extend(points(truth.len()).map(|point| code.holds(point) == Some(true)));
        }
        self.values
            .extend(points(self.values.len()).filter_map(|point| self.columns.values(point)));
    }

    /// A formula that agrees with the labels on `members`, all of which have one afterwards.
    pub(super) fn grow(
        &self,
        members: &[Member],
        data: &Data,
        labels: &mut Labels<'_>,
        task: &mut Task,
    ) -> Result<Term, Stop> {
        let points: Vec<_> = members.iter().map(|&(_, point)| point).collect();
        let has = |labels: &Labels<'_>, value| {
            points
                .iter()
                .any(|&point| labels.values[point] == Some(value))
        };
        if !has(labels, false) && !labels.try_all(&points, true) {
            // Some of them must be false; find out which.
            for &point in &points {
                let _ = labels.try_all(&[point], true) || labels.try_all(&[point], false);
            }
        }
        if !has(labels, false) {
            return Ok(Term::bool(true));
        } else if !has(labels, true) && labels.try_all(&points, false) {
            return Ok(Term::bool(false));
        }
        let labelled: Vec<_> = members
            .iter()
            .filter_map(|&(at, point)| Some((at, labels.values[point]?)))
            .collect();
        task.spend(
            5 + (labelled.len() * (self.tests.len() + 12 * self.directions.len()) / 400) as Work,
        )?;
        let test = self.best_test(&labelled).ok_or(Stop::GaveUp)?;
        let code = Code::of(&test);
        let (inside, outside): (Vec<_>, Vec<_>) = members
            .iter()
            .partition(|(_, point)| code.holds(&data.points[*point].1) == Some(true));
        if inside.is_empty() || outside.is_empty() {
            return Err(Stop::GaveUp);
        }
        let yes = self.grow(&inside, data, labels, task)?;
        let no = self.grow(&outside, data, labels, task)?;
        Ok(match (yes.as_bool(), no.as_bool()) {
            (None, None) => Term::or([Term::and([test.clone(), yes]), Term::and([!test, no])]),
            _ => Term::ite(test, yes, no),
        })
    }

    fn best_test(&self, labelled: &[(usize, bool)]) -> Option<Term> {
        let count = |holds: &dyn Fn(usize) -> bool| {
            let mut counts = [0, 0];
            labelled
                .iter()
                .filter(|(at, _)| holds(*at))
                .for_each(|&(_, label)| counts[usize::from(label)] += 1);
            counts
        };
        let all = count(&|_| true);
        let mut best = (0.0, None);
        let mut offer = |score: f64, test: &dyn Fn() -> Term| {
            if score > best.0 {
                best = (score, Some(test()));
            }
        };
        for (test, _, worth, truth) in &self.tests {
            offer(worth * gain(all, count(&|at| truth[at])), &|| test.clone());
        }
        let positives = labelled
            .iter()
            .filter(|(_, label)| *label)
            .map(|&(at, _)| &self.values[at][..]);
        if let Some(lattice) = Lattice::through(positives).filter(|_| self.fits_equalities) {
            // Any few points satisfy some equation.
            for law in lattice
                .laws()
                .into_iter()
                .filter(|_| all[1] > 2 * lattice.free_columns().len() + 2)
            {
                offer(
                    FITTED_EQUALITY * gain(all, count(&|at| law.holds(&self.values[at]))),
                    &|| law.to_term(&self.columns.terms),
                );
            }
        }
        for row in &self.directions {
            let mut line: Vec<_> = labelled
                .iter()
                .map(|&(at, label)| (value_at(row, &self.values[at]), label))
                .collect();
            line.sort_unstable();
            let mut below = [0, 0];
            let size = row.iter().map(|entry| entry.abs()).sum::<i128>();
            for pair in line.windows(2) {
                below[usize::from(pair[0].1)] += 1;
                if pair[0].0 < pair[1].0 {
                    let bound = 0.clamp(pair[0].0, pair[1].0 - 1);
                    let penalty =
                        1.0 + 0.02 * (size as f64).ln() + 0.1 * (1.0 + bound.abs() as f64).ln();
                    offer(FITTED_CONSTANT * gain(all, below) / penalty, &|| {
                        self.columns.at_most(row, bound)
                    });
                }
            }
        }
        best.1
    }
}
