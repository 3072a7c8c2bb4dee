//! Consistent examples always get a formula, whatever their values.

use graybox_core::{Formula, Qualifier, Sort, Value};
use graybox_learn::{Effort, Options};
use proptest::prelude::*;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::plant::{assert_recovers, config, declared, formula, labelled, run, scatter};

const SORTS: [Sort; 5] = [Sort::Int, Sort::Real, Sort::Bool, Sort::Text, Sort::Date];

fn number(text: &str) -> Value {
    Value::Number(text.parse().unwrap())
}

fn value(sort: Sort, wild: bool, rng: &mut SmallRng) -> Value {
    let small: i64 = rng.random_range(-6..=6);
    let exponents: &[i32] = if sort == Sort::Int {
        &[0, 0, 9, 18, 19, 40, 400]
    } else {
        &[-400, -20, -2, 0, 17, 400]
    };
    match sort {
        Sort::Bool => rng.random_bool(0.5).into(),
        Sort::Text => Value::Text(format!("v{small}")),
        Sort::Date => (20_240_115 + small).into(),
        _ if wild => {
            let base = format!(
                "{}e{}",
                rng.random_range(-2..=2),
                exponents[rng.random_range(0..exponents.len())]
            );
            Value::Number(&base.parse::<graybox_core::Decimal>().unwrap() + &small.into())
        }
        Sort::Real => number(&format!("{small}e-1")),
        Sort::Int => small.into(),
    }
}

#[test]
fn one_class_no_arguments_and_no_examples_give_constants() {
    let mut examples = declared(&[&[Sort::Int], &[], &[Sort::Real], &[Sort::Int]]);
    examples.add_point(0, &[1.into()], true, 0).unwrap();
    examples.add_point(1, &[], true, 0).unwrap();
    examples.add_point(3, &[1.into()], false, 0).unwrap();
    assert_eq!(
        run(&examples, &Options::default()).answer.unwrap().formulas,
        [true, true, false, false].map(Formula::constant)
    );
}

#[test]
fn random_labels_are_fitted_and_called_memorised() {
    let mut rng = SmallRng::seed_from_u64(0);
    let examples = labelled(&scatter(4, 300, 0), |_| rng.random());
    let answer = run(
        &examples,
        &Options {
            effort: Effort::Quick,
            ..Options::default()
        },
    )
    .answer
    .unwrap();
    assert!(answer.memorises && answer.mistakes.is_empty());
}

#[test]
fn stray_rows_in_a_large_table_become_exceptions_to_the_rule() {
    let rule = |p: &[i64]| 2 * p[0] - 3 * p[1] > 5 && p[2] + 4 * p[3] < 20;
    let mut row = 0;
    let examples = labelled(&scatter(4, 13_000, 0), |p| {
        row += 1;
        rule(p) != (row <= 4)
    });
    assert_recovers(&formula(&examples), 40, &scatter(4, 5000, 1), rule);
}

#[test]
fn a_decimal_bound_falls_between_the_data() {
    let mut examples = declared(&[&[Sort::Real]]);
    ["0.1", "0.2", "0.3", "0.4"].into_iter().for_each(|text| {
        examples
            .add_point(0, &[number(text)], text > "0.2", 0)
            .unwrap()
    });
    let Formula::Atom(Qualifier::Compare(comparison)) = formula(&examples) else {
        panic!("more than one test")
    };
    assert_eq!(comparison.bound.to_string(), "0.25");
}

#[test]
fn values_of_a_category_become_one_set() {
    let mut examples = declared(&[&[Sort::Text, Sort::Bool]]);
    for (name, flag) in "abcdefg"
        .chars()
        .flat_map(|name| [(name, false), (name, true)])
    {
        examples
            .add_point(
                0,
                &[Value::Text(name.into()), flag.into()],
                flag && "beg".contains(name),
                0,
            )
            .unwrap();
    }
    let set = Qualifier::Member {
        arg: 0,
        values: ["b", "e", "g"].map(String::from).into(),
        inside: true,
    };
    assert_eq!(
        formula(&examples),
        Formula::all([
            Qualifier::Flag {
                arg: 1,
                value: true
            }
            .into(),
            set.into()
        ])
    );
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn any_labelling_of_any_values(sorts in prop::collection::vec(prop::sample::select(&SORTS[..]), 1..4), rows in 1usize..24, wild: bool, seed: u64) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let mut examples = declared(&[&sorts]);
        let labels: Vec<bool> = (0..rows).map(|_| rng.random()).collect();
        for _ in 0..rows {
            let point: Vec<Value> = sorts.iter().map(|&sort| value(sort, wild, &mut rng)).collect();
            let label = labels[examples.atom(0, &point).unwrap().point as usize];
            examples.add_point(0, &point, label, 0).unwrap();
        }
        let answer = run(&examples, &Options { effort: Effort::Quick, ..Options::default() }).answer.unwrap();
        prop_assert_eq!(examples.mistakes(&answer.formulas), [0; 0]);
    }
}
