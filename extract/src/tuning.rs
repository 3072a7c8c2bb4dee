//! The tuned numbers.

// Ratios

/// Up to here every scale of a ratio is tried: noise can hide a small denominator between two convergents.
pub(crate) const DENSE_SCALES: i64 = 16;

// Refitting

/// The share of the wrong points that a second fit takes as its own. The rest may be another boundary's.
pub(crate) const SECOND_FIT_SHARE: f64 = 0.3;
/// Smaller integers may be worth about this many errors more than the real boundary makes.
pub(crate) const SPARE_ERRORS: usize = 3;
/// The most fits of one boundary, between which its working set changes.
pub(crate) const ROUNDS: usize = 16;
/// In these first rounds only the worse half of the points that fail are given up, since the rest may follow.
pub(crate) const PATIENT_ROUNDS: usize = 6;

/// The points of each class next to a boundary that join its working set: several for each weight to be fitted.
pub(crate) fn working_set_quota(dims: usize) -> usize {
    12 + 6 * dims
}

// The hinge loss

/// Small enough that margins of a millionth of the data's spread are still worth separating.
pub(crate) const RIDGE: f64 = 1e-13;
/// The most Newton steps of one fit.
pub(crate) const NEWTON_STEPS: usize = 25;
/// The most steps of one line search.
pub(crate) const LINE_STEPS: usize = 12;
/// With every margin above this, the boundary is near enough to the middle of its gap.
pub(crate) const CENTRED: f64 = 0.7;
/// A step that moves no margin by this much is the last.
pub(crate) const AT_REST: f64 = 0.02;

// Cuts

/// With more points than this, buckets narrow down where a cloud's best cut lies before anything is sorted.
pub(crate) const SORTED_POINTS: usize = 128;
/// So few rows of a projection are sorted faster than its buckets are scanned.
pub(crate) const FEW_ROWS: usize = 48;
