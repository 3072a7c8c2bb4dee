//! `graybox learn` on tables with blanks, dates, noise, classes and numbers.

use serde_json::json;

use crate::run::{Run, graybox, with_stdin};

/// A number below `limit` that looks random.
pub fn draw(row: u64, column: u64, limit: u64) -> u64 {
    let mix = |x: u64| (x ^ (x >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix(8 * row + column + 1))) >> 20) % limit
}

pub fn table(header: &str, rows: u64, row: impl Fn(u64) -> String) -> String {
    (0..rows).fold(format!("{header}\n"), |text, at| text + &row(at) + "\n")
}

pub fn learn(table: &str, flags: &[&str]) -> Run {
    with_stdin(&[&["learn", "-"], flags].concat(), table)
}

/// The rule's text, once `check` has agreed with it by way of SMT-LIB.
#[track_caller]
fn rule(table: &str, flags: &[&str]) -> String {
    let run = learn(table, &[flags, &["--format", "json"]].concat());
    let report = run.json();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &run.out).unwrap();
    let checked = with_stdin(
        &[
            "check",
            file.path().to_str().unwrap(),
            "-",
            "--format",
            "json",
        ],
        table,
    )
    .json();
    assert_eq!(checked["mistakes"], report["mistakes"], "{run:?}");
    report["predicates"][0]["text"].as_str().unwrap().into()
}

fn unless(is_blank: bool, value: u64) -> String {
    if is_blank {
        String::new()
    } else {
        value.to_string()
    }
}

#[test]
fn blanks_are_values() {
    let scores = table("score,refer", 120, |at| {
        format!(
            "{},{}",
            unless(at % 5 == 0, at % 21),
            at % 5 == 0 || at % 21 > 10
        )
    });
    assert_eq!(rule(&scores, &[]), "score is blank || score > 10");
    let sums = table("a,b,ok", 400, |at| {
        let a = at % 20;
        let b = at / 20;
        let has_a = draw(at, 0, 5) > 0;
        let has_b = draw(at, 1, 5) > 0;
        format!(
            "{},{},{}",
            unless(!has_a, a),
            unless(!has_b, b),
            has_a && has_b && a + b > 20
        )
    });
    assert_eq!(rule(&sums, &[]), "a + b > 20");
}

#[test]
fn dropped_rows_are_counted_and_an_emptied_class_is_named() {
    let vouchers = table("amount,voucher,review", 40, |at| {
        format!(
            "{},{},{}",
            at % 20,
            unless(at % 20 > 10, at % 3),
            if at % 20 > 10 { "yes" } else { "no" }
        )
    });
    assert_eq!(
        learn(&vouchers, &["--format", "json"]).json()["examples"],
        40
    );
    let run = learn(&vouchers, &["--missing", "drop"]);
    assert!(
        run.err.contains("18 of 40 rows left out") && run.err.contains("no row of class `yes`"),
        "{run:?}"
    );
}

#[test]
fn dates_and_times_are_quantities() {
    let dates = |at| (1 + draw(at, 0, 28), 1 + draw(at, 1, 28));
    let late = table("due,paid,late", 200, |at| {
        format!(
            "{0}.03.2024,{1}.03.2024,{2}",
            dates(at).0,
            dates(at).1,
            dates(at).1 > dates(at).0
        )
    });
    assert_eq!(rule(&late, &[]), "paid > due");
    // The first of April 2024 was a Monday.
    let weekend = table("day,off", 30, |at| {
        format!("2024-04-{:02},{}", at + 1, at % 7 >= 5)
    });
    assert_eq!(rule(&weekend, &[]), r#"weekday(day) in {"Sat", "Sun"}"#);
    let minute = |at| draw(at, 0, 1440);
    let evening = table("start,late", 300, |at| {
        format!(
            "{}:{:02},{}",
            minute(at) / 60,
            minute(at) % 60,
            minute(at) >= 1110
        )
    });
    assert_eq!(rule(&evening, &[]), "start >= 18:30");
}

#[test]
fn several_classes_give_a_decision_list() {
    let report = graybox(&[
        "learn",
        "samples/learn/returns.csv",
        "--format",
        "json",
        "--explain",
    ])
    .json();
    let rule = &report["predicates"][0];
    assert_eq!(
        (&rule["outcome"], &rule["tests"], &report["mistakes"]),
        (&json!("classes"), &json!(3), &json!([]))
    );
    assert_eq!(
        rule["clauses"]
            .as_array()
            .unwrap()
            .iter()
            .map(|case| case["decides"].as_u64().unwrap())
            .sum::<u64>(),
        300
    );
    let capped = graybox(&[
        "learn",
        "samples/learn/returns.csv",
        "--format",
        "json",
        "--max-tests",
        "1",
    ])
    .json();
    assert_eq!(
        capped["predicates"][0]["text"],
        r#"if returned - bought > 30 days then "refuse" else "refund""#
    );
}

#[test]
fn a_flag_settles_what_a_numeric_outcome_is() {
    let doubles = table("x,y", 12, |at| format!("{},{}", at % 3, at % 3 * 2));
    assert!(rule(&doubles, &["--outcome", "classes"]).contains(r#""4""#));
    assert_eq!(rule(&doubles, &["--outcome", "number"]), "2*x");
    assert_eq!(rule(&doubles, &[]), "2*x");
    let discounts = table("price,off,total", 90, |at| {
        let price = 10 + draw(at, 0, 90);
        let off = at % 4;
        format!(
            "{price},{},{}",
            unless(off == 0, off),
            price as f64 * 1.1 - off as f64
        )
    });
    assert_eq!(
        rule(&discounts, &[]),
        "1.1*price - (if off is blank then 0 else off)"
    );
}

#[test]
fn measurements_have_no_rule() {
    let run = learn(
        &table("size,price", 200, |at| {
            format!("{at},{}", 300 * at + draw(at, 0, 5000))
        }),
        &[],
    );
    assert!(
        run.code == 1 && run.out.is_empty() && run.err.contains("a measurement"),
        "{run:?}"
    );
}

fn noisy() -> String {
    table("amount,visits,big", 400, |at| {
        format!(
            "{},{},{}",
            at % 100,
            draw(at, 1, 900),
            (at % 100 > 50) != (at % 67 == 9)
        )
    })
}

#[test]
fn a_patched_rule_comes_with_the_small_one_and_its_flag() {
    let run = learn(&noisy(), &[]);
    assert!(
        run.err
            .contains("--tolerance auto gives `amount > 50`, wrong on 6 of 400 rows"),
        "{run:?}"
    );
    let report = learn(&noisy(), &["--tolerance", "auto", "--format", "json"]).json();
    assert_eq!(
        (
            &report["predicates"][0]["text"],
            &report["held_out"]["rows"]
        ),
        (&json!("amount > 50"), &json!(100))
    );
    assert_eq!(
        report["classes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|class| class["mistakes"].as_u64().unwrap())
            .sum::<u64>(),
        6
    );
}

#[test]
fn a_missed_class_a_list_of_names_and_an_unlikely_outcome_are_pointed_out() {
    let rare = table("amount,risk,flag", 400, |at| {
        format!("{},{},{}", at % 20, at / 20, at % 20 > 16 && at / 20 < 3)
    });
    let run = learn(&rare, &["--tolerance", "0.03", "--degree", "1"]);
    assert!(
        run.err
            .contains("misses all 9 `yes` rows; --tolerance auto gives `amount"),
        "{run:?}"
    );
    let names = table("item,kg,bulky", 60, |at| {
        format!(
            "n{},{},{}",
            at % 30,
            at % 30 * 3,
            (at % 30 > 14) != (at % 30 % 7 == 3)
        )
    });
    let run = learn(&names, &["--without", "net,sums,remainders"]);
    assert!(run.err.contains("--ignore item"), "{run:?}");
    let run = learn(
        &table("heavy,kg,boxes", 30, |at| {
            format!("{},{at},{}", at > 9, at % 4)
        }),
        &[],
    );
    assert!(run.err.contains("try --label heavy"), "{run:?}");
}

#[test]
fn weights_decide_which_rows_give_way() {
    let rows = |weight| format!("x,ok,count\n1,no,50\n2,no,20\n2,yes,{weight}\n3,yes,50\n9,no,0\n");
    let flags = [
        "--weight",
        "count",
        "--tolerance",
        "0.15",
        "--format",
        "json",
    ];
    assert_eq!(learn(&rows(1), &flags).json()["mistakes"], json!([4]));
    assert_eq!(learn(&rows(200), &flags).json()["mistakes"], json!([3]));
    assert!(
        learn(&rows(-1), &flags)
            .err
            .contains(":4: a weight must be")
    );
}

#[test]
fn odd_tops_are_understood() {
    let dashes = table("kg,cm,heavy\n-,-,-", 12, |at| {
        format!("{at},{},{}", at % 3, u8::from(at > 5))
    });
    assert_eq!(rule(&dashes, &[]), "kg > 5");
    assert!(
        learn("kg,side\n0,\n1,\n", &["--positive", "left"])
            .err
            .contains("column `side`, the label, is empty")
    );
}
