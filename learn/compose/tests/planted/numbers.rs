use graybox_compose::Options;
use graybox_core::{Decimal, Outcomes};

use crate::table::Draw::{Date, Money, OneOf, Whole};
use crate::table::{Draw, Table, comes_back};

const ORDERS: &[(&str, Draw)] = &[
    ("price", Money(40.0)),
    ("qty", Whole(1, 30)),
    ("zone", OneOf(&["home", "near", "far"])),
    ("age", Whole(18, 80)),
];

fn numbers(table: &mut Table) -> &mut [Option<Decimal>] {
    let Outcomes::Numbers(numbers) = &mut table.outcomes else {
        panic!("the rule gives numbers");
    };
    numbers
}

#[test]
fn each_mode_of_rounding_is_told_apart() {
    let credits = &[("net", Whole(-4000, 9000))];
    for rule in ["floor(0.37*net)", "ceil(0.37*net)", "trunc(0.37*net)"] {
        comes_back(rule, credits, 300);
    }
    for rule in [
        "round(0.35*net)",
        "round(0.35*net, half_away)",
        "round(0.35*net, half_even)",
    ] {
        comes_back(rule, credits, 600);
    }
}

#[test]
fn a_constant_may_divide() {
    comes_back("round(price / 1.19, 2)", ORDERS, 300);
    comes_back("round(100*price / qty, 1)", ORDERS, 300);
}

#[test]
fn a_rounding_inside_is_found() {
    comes_back("round(1.2*qty*round(0.85*price, 2), 2)", ORDERS, 400);
}

#[test]
fn brackets_come_back_as_brackets() {
    let rule =
        "round(brackets(income) { above 12000 | 0.2; above 50000 | 0.4; above 125000 | 0.45 }, 2)";
    comes_back(rule, &[("income", Money(45_000.0))], 500);
}

#[test]
fn a_rate_by_category_is_a_table() {
    let rule = r#"round(price*table(zone) { "far" | 1.35; "home" | 1.07; "near" | 1.19 }, 2)"#;
    comes_back(rule, ORDERS, 400);
}

#[test]
fn points_by_band_are_added_up() {
    let rule = r#"table(age) { < 40 | 0; < 65 | 1; else | 3 } + (if zone == "far" then 2 else 0)"#;
    comes_back(rule, ORDERS, 400);
}

#[test]
fn the_order_of_the_columns_makes_no_difference() {
    let rule = r#"round(min(500, price*qty*(if zone == "far" then 1.25 else 1)), 2)"#;
    let reversed = Vec::from_iter(ORDERS.iter().rev().copied());
    let [first, second] =
        [ORDERS, &reversed].map(|columns| Table::new(rule, columns, 400).learned());
    assert_eq!(first, second);
}

#[test]
fn wrong_rows_are_named_and_not_patched() {
    let mut table = Table::new("round(0.3 + 0.029*price, 2)", ORDERS, 300);
    let wrong = [7, 100, 299];
    wrong
        .into_iter()
        .for_each(|row| numbers(&mut table)[row as usize] = Some(55.into()));
    let options = Options {
        tolerance: None,
        ..Options::default()
    };
    let answer = table.search(&options).answer.unwrap();
    assert_eq!(
        table.text(&answer.rule.program),
        "round(0.3 + 0.029*price, 2)"
    );
    assert_eq!(answer.mistakes, wrong);
}

#[test]
fn numbers_that_are_all_a_little_off_need_a_distance() {
    let mut table = Table::new("2.5*qty + price", ORDERS, 200);
    for (row, number) in numbers(&mut table).iter_mut().enumerate() {
        let error = Decimal::new((row as i64 * 7 % 5 - 2).into(), 2);
        *number = number.as_ref().map(|number| number + &error);
    }
    let exact = Options {
        effort: 0.01,
        ..Options::default()
    };
    let findings = table.search(&exact);
    assert_eq!(findings.answer, None);
    assert_eq!(
        table.text(&findings.approximation.unwrap().program),
        "price + 2.5*qty"
    );

    let loose = Options {
        within: "0.02".parse().ok(),
        ..Options::default()
    };
    assert_eq!(
        table.text(&table.search(&loose).answer.unwrap().rule.program),
        "price + 2.5*qty"
    );
}

#[test]
fn a_rare_case_of_a_large_table_is_found() {
    let rule = "if serial >= 9990 then 0 else 3*serial";
    let table = Table::new(rule, &[("serial", Whole(0, 9999))], 30_000);
    assert!(table.learned().contains("9990"));
}

#[test]
fn dates_are_outcomes() {
    let invoices = &[("sent", Date), ("terms", OneOf(&["short", "long"]))];
    comes_back(
        r#"sent + (if terms == "long" then 60 else 14) days"#,
        invoices,
        200,
    );
    comes_back("sent + 3 business days", invoices, 200);
    comes_back("end_of_month(sent) + 10 days", invoices, 200);
}
