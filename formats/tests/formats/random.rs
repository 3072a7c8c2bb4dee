//! An awkward table, and random formulas over it.

use graybox_core::{Budget, Comparison, Decimal, Formula, Int, Qualifier, Relation, Term, Value};
use graybox_formats::{Table, TableOptions, read_table};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Two integers, two decimals, a truth value, a text and three dates.
pub const NAMES: [&str; 9] = [
    "if",
    "a\"b *)\ncoding: x\\",
    "身長",
    "let",
    "not",
    "If",
    "date_key",
    "2nd|é",
    "str.len",
];
const TEXTS: [&str; 7] = [
    "",
    "\"q\" 'r'",
    "??/ \\u{41}\\",
    "two\nlines",
    "é日本😀\u{202e}1",
    "*) {|",
    "%s",
];
const DATES: [[&str; 3]; 4] = [
    ["2024-01-31", "31 Jan 99", "1/31/2024 12:05 AM"],
    ["2023-12-01", "1-Sept-2024", "1/31/2024 9:30:15 PM"],
    ["2024-02-29", "13.02.2024", "12/1/2023"],
    ["1999-07-04", "04/07/2001", "2/29/2024 13:00"],
];

/// The cells of each row, without the label.
pub fn cells() -> Vec<Vec<String>> {
    let row = |n: usize| {
        let a = n as i64 % 13 - 6;
        let b = n as i64 % 11 - 7;
        let tenths = |digits: i64| Decimal::new(digits.into(), 1).to_string();
        let numbers = [
            a.to_string(),
            b.to_string(),
            tenths(b + 3),
            tenths(a),
            n.is_multiple_of(3).to_string(),
        ];
        numbers
            .into_iter()
            .chain(
                [TEXTS[n % 7]]
                    .into_iter()
                    .chain(DATES[n % 4])
                    .map(String::from),
            )
            .collect()
    };
    (0..40).map(row).collect()
}

/// Its points are the rows of [`cells`], in order.
pub fn table() -> Table {
    let line = |cells: &[String]| {
        cells
            .iter()
            .map(|cell| format!("\"{}\",", cell.replace('"', "\"\"")))
            .collect::<String>()
    };
    let rows: String = cells().iter().map(|row| line(row) + "1\n").collect();
    let text = line(&NAMES.map(String::from)) + "main\n" + &rows;
    read_table(&text, &TableOptions::default(), &Budget::default()).unwrap()
}

fn qualifier(table: &Table) -> impl Strategy<Value = Qualifier> + use<> {
    use Relation::*;
    let relation = || select(vec![Lt, Le, Eq, Ne, Ge, Gt]);
    let coefficient = || select(vec![-3, -1, 1, 1, 1, 2]).prop_map(Int::from);
    let residue = (
        prop::collection::vec((0..2usize, coefficient()), 1..3),
        -1..2i64,
        2..5i64,
    )
        .prop_map(|(sum, offset, modulus)| Term::Residue {
            sum,
            offset: offset.into(),
            modulus: modulus.into(),
        });
    let product = (0..4usize, 0..4usize).prop_map(|(a, b)| Term::Product(vec![a.min(b), a.max(b)]));
    let term = prop_oneof![(0..4usize).prop_map(Term::Arg), product, residue];
    let comparison = (
        prop::collection::vec((term, coefficient()), 1..3),
        relation(),
        -3..4i64,
        select(vec![0, 0, 1]),
    )
        .prop_map(|(sum, relation, digits, scale)| Comparison {
            sum,
            relation,
            bound: Decimal::new(digits.into(), scale),
        });
    let points = table.examples.points(0).clone();
    let date = (6..9usize, 0..4usize, relation()).prop_map(move |(arg, row, relation)| {
        let Value::Number(bound) = points.columns()[arg].value(row) else {
            panic!("column {arg} holds no dates")
        };
        Comparison::new([(Term::Arg(arg), Int::ONE)], relation, bound)
    });
    let member = (
        subsequence(TEXTS.map(String::from).to_vec(), 1..4),
        any::<bool>(),
    );
    prop_oneof![
        5 => comparison.prop_map(Qualifier::Compare),
        2 => date.prop_map(Qualifier::Compare),
        1 => any::<bool>().prop_map(|value| Qualifier::Flag { arg: 4, value }),
        1 => member.prop_map(|(values, inside)| Qualifier::Member { arg: 5, values, inside }),
    ]
}

/// The same formulas on every run, `true` and `false` among them.
pub fn formulas(table: &Table) -> Vec<Formula> {
    let strategy = qualifier(table)
        .prop_map(Formula::from)
        .prop_recursive(2, 6, 2, |inner| {
            let parts = prop::collection::vec(inner, 2..4);
            prop_oneof![
                parts.clone().prop_map(Formula::all),
                parts.prop_map(Formula::any)
            ]
        });
    let atoms = qualifier(table).prop_map(Formula::from).boxed();
    let mut runner = TestRunner::new(config(1));
    let strategy = prop_oneof![atoms, strategy];
    (0..120)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .chain([true, false].map(Formula::constant))
        .collect()
}

/// A line for each formula, with a digit for each point.
pub fn truth_table(table: &Table, formulas: &[Formula]) -> String {
    let digits = |formula: &Formula| {
        formula
            .truth(table.examples.points(0))
            .into_iter()
            .map(|holds| if holds { '1' } else { '0' })
            .chain(['\n'])
    };
    formulas.iter().flat_map(digits).collect()
}
