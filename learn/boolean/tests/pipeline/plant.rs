//! Examples labelled by a known rule.

use graybox_core::{Budget, Constraint, Examples, Formula, Predicate, Sort, Value};
use graybox_learn::{Options, Outcome, learn};
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

pub fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    }
}

pub fn grid(radius: i64) -> Vec<Vec<i64>> {
    (-radius..=radius)
        .flat_map(|x| (-radius..=radius).map(move |y| vec![x, y]))
        .collect()
}

pub fn scatter(dims: usize, count: usize, seed: u64) -> Vec<Vec<i64>> {
    let mut rng = SmallRng::seed_from_u64(seed);
    (0..count)
        .map(|_| (0..dims).map(|_| rng.random_range(-50..=50)).collect())
        .collect()
}

pub fn values(point: &[i64]) -> Vec<Value> {
    point.iter().map(|&value| value.into()).collect()
}

pub fn declared(signatures: &[&[Sort]]) -> Examples {
    let mut examples = Examples::default();
    for (index, sorts) in signatures.iter().enumerate() {
        examples.add_predicate(Predicate::with_sorts(format!("p{index}"), sorts));
    }
    examples
}

pub fn labelled(points: &[Vec<i64>], mut rule: impl FnMut(&[i64]) -> bool) -> Examples {
    let mut examples = declared(&[&vec![Sort::Int; points[0].len()]]);
    points.iter().for_each(|point| {
        examples
            .add_point(0, &values(point), rule(point), 0)
            .unwrap()
    });
    examples
}

/// Adds the clause of (predicate, point, value).
pub fn clause(examples: &mut Examples, literals: &[(usize, &[i64], bool)], weight: Option<f32>) {
    let literals: Vec<_> = literals
        .iter()
        .map(|&(p, point, value)| examples.atom(p, &values(point)).unwrap().is(value))
        .collect();
    examples.add(Constraint {
        literals: &literals,
        weight,
        line: 0,
    });
}

pub fn run(examples: &Examples, options: &Options) -> Outcome {
    learn(examples, options, &Budget::default(), &mut |_| {}).unwrap()
}

/// The default run's formula for the first predicate, which must get every example right.
pub fn formula(examples: &Examples) -> Formula {
    let mut formulas = run(examples, &Options::default()).answer.unwrap().formulas;
    assert_eq!(examples.mistakes(&formulas), [0; 0]);
    formulas.remove(0)
}

/// Asserts that `formula` has at most `tests` tests and agrees with `rule` on `unseen` points.
pub fn assert_recovers(
    formula: &Formula,
    tests: usize,
    unseen: &[Vec<i64>],
    rule: impl Fn(&[i64]) -> bool,
) {
    assert!(formula.qualifiers().len() <= tests, "{formula:?}");
    let wrong = unseen
        .iter()
        .filter(|point| formula.holds(&values(point)) != rule(point))
        .count();
    assert!(wrong * 500 <= unseen.len(), "{wrong} wrong: {formula:?}");
}
