//! The integer solutions of linear equations, by unimodular changes of variables (Hermite's reduction).

use super::{Column, Form};

/// One coordinate of an integer basis, such that a point is whole exactly if all its coordinates are.
pub(super) struct Axis {
    /// The coordinate of a point.
    pub(super) coordinate: Form,
    /// The step that adds one to it, and leaves the other coordinates alone.
    pub(super) direction: Form,
}

/// The coordinates that the equations so far leave free.
pub(super) struct Lattice {
    pub(super) free: Vec<Axis>,
    pub(super) steps: u64,
}

impl Lattice {
    pub(super) fn over(columns: &[Column]) -> Self {
        let axis = |&column: &Column| Axis {
            coordinate: Form::unit(column),
            direction: Form::unit(column),
        };
        Self {
            free: columns.iter().map(axis).collect(),
            steps: 0,
        }
    }

    /// Holds `form` constant. Returns the coordinate that this determines, unless it was constant already.
    pub(super) fn fix(&mut self, form: &Form) -> Option<Form> {
        let slope = |axis: &Axis| {
            axis.direction
                .evaluate(|column| form.coefficient(column).cloned().unwrap_or_default())
        };
        let mut slopes: Vec<_> = self
            .free
            .iter()
            .map(slope)
            .enumerate()
            .filter(|(_, slope)| !slope.is_zero())
            .collect();
        self.steps += self
            .free
            .iter()
            .map(|axis| 2 * axis.direction.0.len() as u64)
            .sum::<u64>();
        let mut spare = Form::default();
        // Euclid's algorithm on the slopes, until one axis alone changes the form.
        loop {
            let least = (0..slopes.len()).min_by_key(|&at| slopes[at].1.abs())?;
            let (pivot, divisor) = slopes.swap_remove(least);
            if slopes.is_empty() {
                return Some(self.free.swap_remove(pivot).coordinate);
            }
            for (other, slope) in &mut slopes {
                let times = slope.nearest_quotient(&divisor.abs());
                let times = if divisor.is_negative() {
                    -&times
                } else {
                    times
                };
                *slope = &*slope - &(&times * &divisor);
                let [pivot, other] = self
                    .free
                    .get_disjoint_mut([pivot, *other])
                    .expect("two different axes");
                other
                    .direction
                    .add(&-&times, &pivot.direction, &mut spare, |_, _| {});
                pivot
                    .coordinate
                    .add(&times, &other.coordinate, &mut spare, |_, _| {});
                let words = 1 + divisor.bits() as u64 / 8;
                self.steps +=
                    words * (4 + other.direction.0.len() + pivot.coordinate.0.len()) as u64;
            }
            slopes.retain(|(_, slope)| !slope.is_zero());
            slopes.push((pivot, divisor));
        }
    }
}
