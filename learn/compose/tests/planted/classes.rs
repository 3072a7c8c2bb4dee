use graybox_compose::Options;
use graybox_core::Outcomes;

use crate::table::Draw::{Code, Date, Money, OneOf, Whole};
use crate::table::{Draw, Table, comes_back};

const PATIENTS: &[(&str, Draw)] = &[
    ("age", Whole(50, 95)),
    ("kg", Whole(45, 85)),
    ("pulse", Whole(60, 120)),
    ("ward", OneOf(&["a", "b", "c"])),
];

#[test]
fn a_ratio_gets_the_roundest_threshold() {
    comes_back(
        "debt / income >= 0.43",
        &[("debt", Money(2000.0)), ("income", Money(5000.0))],
        800,
    );
}

#[test]
fn bands_of_a_computed_number_are_a_table() {
    let rule =
        r#"table(kg*pulse) { < 4000 | "low"; < 6000 | "usual"; < 8000 | "high"; else | "alarm" }"#;
    let learned = Table::new(rule, PATIENTS, 600).learned();
    assert!(learned.starts_with("y := table(kg*pulse) { <"), "{learned}");
    assert!(
        ["4000", "6000", "8000"]
            .iter()
            .all(|cut| learned.contains(cut)),
        "{learned}"
    );
}

#[test]
fn conditions_are_counted() {
    let learned = Table::new(
        "at least 2 of (age >= 80, kg <= 60, pulse > 100)",
        PATIENTS,
        600,
    )
    .learned();
    assert!(learned.starts_with("at least 2 of ("), "{learned}");
    assert!(
        ["age >= 80", "kg <= 60", "pulse > 100"]
            .iter()
            .all(|test| learned.contains(test)),
        "{learned}"
    );
}

#[test]
fn a_limit_is_looked_up() {
    comes_back(
        r#"pulse > table(ward) { "a" | 70; "b" | 90; "c" | 110 }"#,
        PATIENTS,
        900,
    );
}

#[test]
fn a_code_is_tested_for_how_it_starts() {
    let parcels = &[
        ("postcode", Code(&["BT", "BS", "IV", "IP", "SW", "LS"])),
        ("kg", Money(2.0)),
    ];
    comes_back(r#"postcode starts with {"BT", "IV"}"#, parcels, 400);
}

#[test]
fn business_days_are_counted() {
    comes_back(
        "business_days(closed - opened) > 20",
        &[("opened", Date), ("closed", Date)],
        2000,
    );
}

#[test]
fn noise_gets_no_rule_that_is_longer_than_the_outcomes() {
    let mut table = Table::new("age > 70", PATIENTS, 200);
    table.outcomes = Outcomes::Truths(
        (0..200u32)
            .map(|row| row.wrapping_mul(2_654_435_761) >> 29 < 3)
            .collect(),
    );
    let options = Options {
        tolerance: None,
        ..Options::default()
    };
    assert_eq!(
        table.text(&table.search(&options).answer.unwrap().rule.program),
        "false"
    );
}
