//! A column of numbers as a constant times a shape.
//!
//! 1. A few pairs of rows must agree on the factor, which rules out nearly all operands in a dozen operations.
//! 2. Each row then allows an interval of factors, by how its cells were rounded. Most intervals must overlap.
//! 3. The factor is the roundest number in the overlap.

use graybox_core::Decimal;
use graybox_core::expr::Expr;

use super::operands::{Operand, Operands};
use super::shapes::{Shape, Written};
use crate::candidate::Candidate;
use crate::precision::{FLOAT_ERROR, Printing};
use crate::sample::{Classes, Sample, quantile, roundest, significant_digits, sorted};
use crate::tuning::{
    FEWEST_ROWS, FINE_UNITS, MOST_BROKEN_IN_TRIAL, MOST_PROPOSALS, NEIGHBOURS, PROBE_SLACK, PROBES,
    TRIAL_ROWS,
};

pub(super) fn candidates(sample: &Sample, operands: &Operands, target: usize) -> Vec<Candidate> {
    let is_other = |operand: &&Operand| operand.column != target;
    let plain: Vec<&Operand> = operands.plain.iter().filter(is_other).collect();
    let mut screen = Screen::new(sample, target);
    for operand in plain.iter().copied().chain(&operands.calendar) {
        screen.try_offset(operand);
        for shape in Shape::OF_ONE {
            screen.try_shape(shape, &[operand]);
        }
    }
    for (now, before) in operands.plain.iter().zip(&operands.previous) {
        if now.column != target {
            screen.try_shape(Shape::Single, &[before]);
            for shape in [Shape::Difference, Shape::Growth, Shape::Ratio] {
                screen.try_shape(shape, &[now, before]);
            }
        }
    }

    let own_previous = operands.previous.iter().filter(|one| one.column == target);
    let zeroed = nearest(operands.zeroed.iter().filter(is_other).collect(), target);
    let extras: Vec<&Operand> = own_previous.chain(zeroed).collect();
    for shape in Shape::OF_TWO {
        screen.try_pairs(shape, &pool(shape, &plain, &extras));
    }
    let is_fine = screen.printing.typical >= FINE_UNITS * screen.printing.unit;
    if !is_fine {
        // Small numbers are all within a unit of each other, so their sums must be exact.
        screen.probe_unit = 0.0;
    }
    let near = nearest(plain, target);
    for shape in Shape::OF_THREE {
        if is_fine || shape.is_additive() {
            screen.try_triples(shape, &pool(shape, &near, &extras));
        }
    }
    screen.found
}

/// Only sums take the `extras`.
fn pool<'a>(shape: Shape, plain: &[&'a Operand], extras: &[&'a Operand]) -> Vec<&'a Operand> {
    let extras = if shape.is_additive() { extras } else { &[] };
    [extras, plain].concat()
}

fn nearest(mut operands: Vec<&Operand>, target: usize) -> Vec<&Operand> {
    operands.sort_by_key(|operand| operand.column.abs_diff(target));
    operands.truncate(NEIGHBOURS);
    operands.sort_by_key(|operand| operand.column);
    operands
}

/// The search for one column.
struct Screen<'a> {
    sample: &'a Sample,
    target: usize,
    cells: &'a [f64],
    printing: &'a Printing,
    /// The rows in which it is neither blank nor 0, the fullest first.
    rows: Vec<usize>,
    /// What rounding may have done to a cell of a probe.
    probe_unit: f64,
    /// How many more proposals of the current shape are weighed.
    allowance: usize,
    found: Vec<Candidate>,
}

/// What one row says of the factor.
struct Reading {
    cell: f64,
    value: f64,
    /// What the rounding of the operands may have done to `value`.
    error: f64,
}

impl<'a> Screen<'a> {
    fn new(sample: &'a Sample, target: usize) -> Self {
        let cells = &sample.cells[target];
        let numbers = sample.numbers();
        let blanks = |&row: &usize| {
            let is_blank = |&&column: &&usize| sample.cells[column][row].is_nan();
            numbers.iter().filter(is_blank).count()
        };
        let mut rows = Vec::from_iter((0..cells.len()).filter(|&row| cells[row].abs() > 0.0));
        rows.sort_by_cached_key(blanks);
        Self {
            printing: &sample.profiles[target].printing,
            probe_unit: sample.profiles[target].printing.unit,
            allowance: usize::MAX,
            found: Vec::new(),
            sample,
            target,
            cells,
            rows,
        }
    }

    fn try_pairs(&mut self, shape: Shape, pool: &[&Operand]) {
        self.allowance = MOST_PROPOSALS;
        for (a, first) in pool.iter().enumerate() {
            for (b, second) in pool.iter().enumerate() {
                if first.column != second.column && shape.is_in_order([a, b, b]) {
                    self.try_shape(shape, &[first, second]);
                }
            }
        }
    }

    fn try_triples(&mut self, shape: Shape, pool: &[&Operand]) {
        self.allowance = MOST_PROPOSALS;
        for (a, first) in pool.iter().enumerate() {
            for (b, second) in pool.iter().enumerate() {
                for (c, third) in pool.iter().enumerate() {
                    let are_distinct = first.column != second.column
                        && first.column != third.column
                        && second.column != third.column;
                    if are_distinct && shape.is_in_order([a, b, c]) {
                        self.try_shape(shape, &[first, second, third]);
                    }
                }
            }
        }
    }

    /// The operand plus a constant, as in an inclusive count of days; or a constant less the operand.
    fn try_offset(&mut self, operand: &Operand) {
        for sign in [1, -1] {
            let rows = self.rows.iter().take(TRIAL_ROWS);
            let offsets = rows.map(|&row| self.cells[row] - sign as f64 * operand.values[row]);
            let units = Vec::from_iter(offsets.map(|offset| (offset / self.printing.unit).round()));
            let classes = Classes::new(&units);
            let Some(commonest) = super::majority(&classes.counts) else {
                continue;
            };
            let units = classes.values[commonest] as i64;
            if units != 0 && classes.uncommon() <= classes.counts[commonest] / 4 {
                let offset = Expr::number(&self.printing.step * &Decimal::from(units));
                let term = operand.expr.clone();
                let terms = if sign > 0 {
                    [term, offset]
                } else {
                    [offset, term.negative()]
                };
                self.propose(Expr::sum(terms), 0.0);
            }
        }
    }

    fn try_shape(&mut self, shape: Shape, operands: &[&Operand]) {
        let last = operands.len() - 1;
        let three = [operands[0], operands[last.min(1)], operands[last]];
        if self.allowance == 0
            || !self.probes_agree(shape, three)
            || (!shape.is_additive() && self.is_settled_by_fewer(operands))
        {
            return;
        }
        let read = |rows: usize| {
            let readings = self
                .rows
                .iter()
                .map(|&row| self.read(shape, three, operands.len(), row));
            Vec::from_iter(readings.filter(|one| one.value.is_finite()).take(rows))
        };
        let trial = read(TRIAL_ROWS / 4);
        if self
            .overlap(&trial, 0.0, 2.0, 2.0 * MOST_BROKEN_IN_TRIAL)
            .is_none()
        {
            return;
        }
        let readings = read(4 * TRIAL_ROWS);
        let term = shape
            .of(three.map(|operand| Written(operand.expr.clone())))
            .0;
        let errors = sorted(readings.iter().map(|reading| reading.error));
        // The cell was rounded to the nearest, down or up; or the operands were rounded too.
        let mut tried = Vec::new();
        for (shift, widening) in [(0.0, 0.0), (0.5, 0.0), (-0.5, 0.0), (0.0, 1.0)] {
            let Some([low, high]) = self.overlap(&readings, shift, widening, MOST_BROKEN_IN_TRIAL)
            else {
                continue;
            };
            let formula = scaled(term.clone(), low, high);
            if !tried.contains(&formula) {
                tried.push(formula.clone());
                self.propose(formula, high.abs() * quantile(&errors, 1.0));
            }
        }
        self.allowance -= usize::from(!tried.is_empty());
    }

    fn propose(&mut self, formula: Expr, slack: f64) {
        let candidate = Candidate::weigh(self.sample, self.target, formula, slack);
        self.found.extend(candidate);
    }

    /// Whether some of these columns already give the target in every row.
    fn is_settled_by_fewer(&self, operands: &[&Operand]) -> bool {
        let is_among = |input: usize| operands.iter().any(|one| one.expr == Expr::Input(input));
        self.found.iter().any(|found| {
            found.broken == 0.0
                && found.inputs.len() < operands.len()
                && found.formula.inputs().all(is_among)
        })
    }

    fn probes_agree(&self, shape: Shape, [a, b, c]: [&Operand; 3]) -> bool {
        let value = |row: usize| shape.of([a.values[row], b.values[row], c.values[row]]);
        let slack = |row: usize| self.probe_unit + PROBE_SLACK * self.cells[row].abs();
        let mut failures = 0;
        for &[one, other] in self.rows.as_chunks().0.iter().take(PROBES) {
            let first = value(one);
            let second = value(other);
            let cross = self.cells[one] * second - self.cells[other] * first;
            let agree = cross.abs() < slack(one) * second.abs() + slack(other) * first.abs();
            failures += usize::from(!agree);
            if 2 * failures > PROBES {
                return false;
            }
        }
        true
    }

    fn read(&self, shape: Shape, operands: [&Operand; 3], count: usize, row: usize) -> Reading {
        let values = operands.map(|operand| operand.values[row]);
        let value = shape.of(values);
        let error = |at: usize| {
            let printing = &self.sample.profiles[operands[at].column].printing;
            // Whole numbers are counts, unless they are the rounded parts of a large total.
            let is_rounded = printing.step.scale() > 0
                || (shape.is_additive() && self.printing.resolves(printing.unit));
            let mut moved = values;
            moved[at] += if is_rounded {
                printing.error(values[at])
            } else {
                0.0
            };
            (shape.of(moved) - value).abs()
        };
        Reading {
            cell: self.cells[row],
            error: (0..count).map(error).sum(),
            value,
        }
    }

    /// The factors that the most rows allow, unless more than `most_broken` of the rows refuse them. Each cell is moved
    /// by `shift` units first, and the operands' errors count `widening` times.
    fn overlap(
        &self,
        readings: &[Reading],
        shift: f64,
        widening: f64,
        most_broken: f64,
    ) -> Option<[f64; 2]> {
        let mut starts = Vec::new();
        let mut ends = Vec::new();
        for reading in readings.iter().filter(|reading| reading.value != 0.0) {
            let factor = (reading.cell + shift * self.printing.unit) / reading.value;
            let own = self.printing.error(reading.cell) * widening.max(1.0);
            let inherited = widening * reading.error * factor.abs();
            let radius = (own + inherited) / reading.value.abs() + 4.0 * FLOAT_ERROR * factor.abs();
            starts.push(factor - radius);
            ends.push(factor + radius);
        }
        let starts = sorted(starts.into_iter());
        let ends = sorted(ends.into_iter());
        let mut deepest = 0;
        let mut best = None;
        for (at, &start) in starts.iter().enumerate() {
            let closed = ends.partition_point(|&end| end < start);
            let depth = (at + 1).saturating_sub(closed);
            if depth > deepest {
                deepest = depth;
                best = ends.get(closed).map(|&end| [start, end]);
            }
        }
        let needed = (1.0 - most_broken) * readings.len() as f64;
        best.filter(|[low, high]| {
            deepest >= FEWEST_ROWS && deepest as f64 >= needed && low * high > 0.0
        })
    }
}

/// The term times the roundest factor between two of one sign, or over the roundest divisor if that is shorter.
fn scaled(term: Expr, low: f64, high: f64) -> Expr {
    let factor = roundest(low, high);
    let divisor = roundest(1.0 / high, 1.0 / low);
    let is_mean = matches!(&term, Expr::Sum(parts) if Decimal::from(parts.len() as i64) == divisor);
    let is_shorter = significant_digits(&divisor) < significant_digits(&factor);
    if low > 0.0 && (is_mean || is_shorter) {
        return term.over(Expr::number(divisor));
    }
    match term {
        Expr::Quotient { dividend, divisor } => dividend.times(&factor).over(*divisor),
        term => term.times(&factor),
    }
}
