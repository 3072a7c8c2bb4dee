//! The line on which a test changes its value, traced square by square.

use graybox_core::{Qualifier, Term};

use super::scene::Scene;

const SQUARES: usize = 80;

/// A short piece of a boundary.
pub(super) struct Piece {
    pub(super) ends: [[f64; 2]; 2],
    /// Whether the whole formula changes here too.
    pub(super) decides: bool,
}

/// Empty for a test on a remainder, whose stripes the region shows better.
pub(super) fn trace(scene: &Scene<'_>, test: &Qualifier) -> Vec<Piece> {
    if matches!(test, Qualifier::Compare(c) if c.sum.iter().any(|(term, _)| matches!(term, Term::Residue { .. })))
    {
        return Vec::new();
    }
    let negation = test.negated();
    let mut pieces = Vec::new();
    let place = |[i, j]: [usize; 2]| [i as f64 / SQUARES as f64, j as f64 / SQUARES as f64];
    let column = |i| {
        (0..=SQUARES)
            .map(|j| scene.excess(test, place([i, j])))
            .collect()
    };
    let excess: Vec<Vec<f64>> = (0..=SQUARES).map(column).collect();
    for (i, j) in (0..SQUARES).flat_map(|i| (0..SQUARES).map(move |j| (i, j))) {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1], [i, j]];
        let crossing = |edge: &[[usize; 2]]| {
            let [from, to] = [edge[0], edge[1]].map(|[i, j]| excess[i][j]);
            let share = from / (from - to);
            let start = place(edge[0]);
            let end = place(edge[1]);
            ((from > 0.0) != (to > 0.0) && share.is_finite())
                .then(|| [0, 1].map(|k| start[k] + share * (end[k] - start[k])))
        };
        let crossings: Vec<[f64; 2]> = corners.windows(2).filter_map(crossing).collect();
        for &ends in crossings.as_chunks::<2>().0 {
            let middle = [0, 1].map(|k| (ends[0][k] + ends[1][k]) / 2.0);
            let [with, without] =
                [true, false].map(|value| scene.holds(middle, Some(([test, &negation], value))));
            pieces.push(Piece {
                ends,
                decides: with != without,
            });
        }
    }
    pieces
}
