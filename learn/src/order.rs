//! Sorting by a score.

/// Sorts by rising score; equals keep their order. Each score is computed once, and all callers share one copy of
/// the sorting code, which matters to the size of the binary.
pub(crate) fn by_score<T>(items: &mut [T], score: impl Fn(&T) -> f64) {
    // As integers, the bits of floats sort like the floats once the negative ones are reversed.
    items.sort_by_cached_key(|item| match score(item).to_bits() as i64 {
        negative @ ..0 => negative ^ i64::MAX,
        positive => positive,
    });
}

#[test]
fn scores_of_both_signs_sort_and_equals_stay() {
    let mut items = [(2.5, 'a'), (-1.0, 'b'), (f64::INFINITY, 'c'), (-7.0, 'd'), (2.5, 'e'), (0.0, 'f')];
    by_score(&mut items, |item| item.0);
    assert_eq!(String::from_iter(items.map(|item| item.1)), "dbfaec");
}
