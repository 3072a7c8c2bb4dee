//! Estimates of what each step of the refiner costs, in rows visited. The search counts these and not seconds, so
//! that a seed fixes its result. Each has a part that grows with the rows, and a fixed overhead.

/// Scoring a cover. Its truth tables are packed, so rows are cheap.
pub(super) fn scoring(rows: usize, cubes: usize, literals: usize) -> usize {
    (rows / 32 + 50) * cubes + literals
}

/// Finding the best constant along a direction, from `labelled` rows and the `literals` of clauses.
pub(super) fn cutting(labelled: usize, literals: usize) -> usize {
    labelled / 2 + (4 * labelled).min(1000) + 6 * literals
}

/// Making a test with its truth table.
pub(super) fn tabulating(rows: usize) -> usize {
    rows / 2 + 1000
}

/// Refitting a boundary with so many `terms`.
pub(super) fn refitting(rows: usize, terms: usize) -> usize {
    (rows + 1000 * terms) * (4 + terms)
}

/// Searching `tests` for one more cube.
pub(super) fn adding_a_cube(rows: usize, tests: usize) -> usize {
    (rows / 2 + 500) * tests
}

/// Drafting a cover of so many `cubes` from `tests`.
pub(super) fn drafting(rows: usize, tests: usize, cubes: usize) -> usize {
    (rows / 4 + 500) * tests * (1 + cubes)
}
