//! Planted Boolean formulas come back from their truth tables.

use graybox_boolsynth::{Bits, Cube, Labels, Literal, Table, cover, factor, minimum_cover};
use graybox_core::{Budget, Formula, Qualifier, Value};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TESTS: usize = 7;
const ROWS: usize = 1 << TESTS;

/// Every combination of values.
fn columns() -> Vec<Bits> {
    (0..TESTS)
        .map(|test| (0..ROWS).map(|row| row >> test & 1 == 1).collect())
        .collect()
}

fn table(columns: &[Bits]) -> Table<'_> {
    Table::new(ROWS, columns.iter().map(|column| (column, 10)))
}

fn cubes() -> impl Strategy<Value = Vec<Cube>> {
    let cube = prop::collection::btree_map(0..TESTS, any::<bool>(), 1..4);
    prop::collection::vec(
        cube.prop_map(|cube| {
            cube.into_iter()
                .map(|(test, value)| Literal { test, value })
                .collect()
        }),
        1..4,
    )
}

fn flag(arg: usize, value: bool) -> Qualifier {
    Qualifier::Flag { arg, value }
}

fn truth(formula: &Formula) -> Bits {
    (0..ROWS)
        .map(|row| {
            formula.holds(
                &(0..TESTS)
                    .map(|test| Value::Bool(row >> test & 1 == 1))
                    .collect::<Vec<_>>(),
            )
        })
        .collect()
}

#[test]
fn a_cheap_error_is_left_and_a_dear_one_is_fixed() {
    let columns = columns();
    let budget = Budget::default();
    let mut positive = &columns[0] & &columns[1];
    positive.set(0, true);
    let table = table(&columns);
    let labels = Labels::total(positive);
    assert_eq!(
        labels.errors(&table.truth(&cover(&table, &labels, 5.0, 9, &budget))),
        1
    );
    assert_eq!(
        labels.errors(&table.truth(&cover(&table, &labels, 500.0, 9, &budget))),
        0
    );
}

#[test]
fn rows_that_no_test_tells_apart_have_no_formula() {
    let columns = columns();
    let table = table(&columns[1..]);
    let labels = Labels::total(columns[0].clone());
    let tree = table.tree(&labels.positive, &Budget::default()).unwrap();
    assert_ne!(
        truth(&tree.formula(&|&test| flag(test + 1, true))),
        labels.positive
    );
    assert_eq!(minimum_cover(&table, &labels, 1000), None);
}

#[test]
fn a_shared_test_is_written_once() {
    let [a, b, c] = [0, 1, 2].map(|arg| flag(arg, true));
    let factored = factor(vec![vec![a.clone(), b.clone()], vec![c.clone(), a.clone()]]);
    assert_eq!(
        factored,
        Formula::all([a.into(), Formula::any([b.into(), c.into()])])
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn bits_agree_with_a_list(values in prop::collection::vec(any::<bool>(), 0..200)) {
        let bits = Bits::select(&values, |value| value);
        let rows_where = |value: bool| (0..values.len()).filter(|&row| values[row] == value).collect::<Vec<_>>();
        prop_assert_eq!(bits.ones().collect::<Vec<_>>(), rows_where(true));
        prop_assert_eq!((!&bits).ones().collect::<Vec<_>>(), rows_where(false));
    }

    #[test]
    fn every_method_is_exact_and_the_minimum_is_least(planted in cubes()) {
        let columns = columns();
        let budget = Budget::default();
        let table = table(&columns);
        let labels = Labels::total(table.truth(&planted));
        let size = |cubes: &[Cube]| cubes.iter().map(|cube| table.size(cube)).sum::<u32>();

        let tree = table.tree(&labels.positive, &budget).unwrap();
        prop_assert_eq!(&truth(&tree.formula(&|&test| flag(test, true))), &labels.positive);
        let greedy = cover(&table, &labels, 1000.0, 99, &budget);
        prop_assert_eq!(&table.truth(&greedy), &labels.positive);
        let minimum = minimum_cover(&table, &labels, 1000).unwrap();
        prop_assert_eq!(&table.truth(&minimum), &labels.positive);
        prop_assert!(size(&minimum) <= size(&planted).min(size(&greedy)));

        let factored = factor(planted.iter().map(|cube| cube.iter().map(|l| flag(l.test, l.value)).collect()).collect());
        prop_assert_eq!(truth(&factored), labels.positive);
    }
}
