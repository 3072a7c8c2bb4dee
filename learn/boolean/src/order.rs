//! Sorting and choosing by a score.

use graybox_extract::sort_key;

/// Sorts by rising score; equals keep their order. Each score is computed once.
pub(crate) fn by_score<T>(items: &mut [T], score: impl Fn(&T) -> f64) {
    items.sort_by_cached_key(|item| sort_key(score(item)));
}

/// The item with the lowest score; the first among equals.
pub(crate) fn lowest<T>(
    items: impl IntoIterator<Item = T>,
    score: impl Fn(&T) -> f64,
) -> Option<T> {
    items.into_iter().min_by_key(|item| sort_key(score(item)))
}

/// The `items` in an order that jumps about, since neighbouring rows are often alike.
pub(crate) fn scattered<T: Copy>(items: &[T]) -> impl Iterator<Item = T> + Clone {
    // A prime that is larger than any count of rows is coprime to it, so each item comes once.
    const STRIDE: u64 = 2_654_435_761;
    (0..items.len() as u64).map(|at| items[(at * STRIDE % items.len() as u64) as usize])
}

#[test]
fn scores_of_both_signs_sort_and_equals_stay() {
    let mut items = [
        (2.5, 'a'),
        (-1.0, 'b'),
        (f64::INFINITY, 'c'),
        (-7.0, 'd'),
        (2.5, 'e'),
        (0.0, 'f'),
    ];
    by_score(&mut items, |item| item.0);
    assert_eq!(String::from_iter(items.map(|item| item.1)), "dbfaec");
}
