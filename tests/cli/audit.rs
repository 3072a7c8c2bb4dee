//! `graybox audit`, and the evidence that it shares with `check`, `learn` and `predict`.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::run::{graybox, sample, with_stdin};

/// A table of 200 rows, each made from its number and a seeded stream.
fn table(head: &str, mut row: impl FnMut(i64, &mut SmallRng) -> String) -> String {
    let mut rng = SmallRng::seed_from_u64(1);
    let rows: String = (0..200).map(|at| row(at, &mut rng) + "\n").collect();
    format!("{head}\n{rows}")
}

fn audit(table: &str) -> Value {
    with_stdin(&["audit", "-", "--format", "json"], table).json()
}

fn texts(report: &Value) -> Vec<&str> {
    let rules = report["rules"].as_array().unwrap();
    rules
        .iter()
        .map(|rule| rule["text"].as_str().unwrap())
        .collect()
}

#[test]
fn an_exact_column_downstream_hides_no_overcharge() {
    let report = audit(&table("qty,price,net,vat", |at, rng| {
        let qty = rng.random_range(1..20);
        let price = rng.random_range(10..900);
        let net = qty * price + if at % 90 == 5 { at } else { 0 };
        format!("{qty},{price},{net},{}", net as f64 / 5.0)
    }));
    assert_eq!(texts(&report), ["net := qty*price", "vat := 0.2*net"]);
    let net = &report["rules"][0];
    assert_eq!(net["mistakes"], json!([7, 97, 187]));
    assert_eq!(net["evidence"]["exceptions"][0]["difference"], "185");
}

#[test]
fn the_cell_that_two_broken_relations_share_is_named() {
    let run = graybox(&["audit", "samples/learn/invoices.csv", "--format", "json"]);
    assert_eq!(run.code, 1);
    let suspects = &run.json()["suspects"];
    assert_eq!(suspects.as_array().unwrap().len(), 1);
    assert_eq!(suspects[0]["line"], 32);
    assert_eq!(suspects[0]["column"], "vat");
}

#[test]
fn a_running_balance_takes_the_row_before() {
    let mut balance = 500;
    let report = audit(&table("amount,balance", |_, rng| {
        let amount = rng.random_range(-300..400);
        balance += amount;
        format!("{amount},{balance}")
    }));
    let rule = &report["rules"][0];
    assert_eq!(rule["column"], "balance");
    assert_eq!(rule["mistakes"], json!([]));
    assert_eq!(rule["evidence"]["unchecked"], json!([2]));
}

#[test]
fn blank_debits_and_credits_count_as_nothing() {
    let mut balance = 500;
    let report = audit(&table("debit,credit,balance", |_, rng| {
        let amount: i64 = rng.random_range(-300..400);
        balance += amount;
        if amount < 0 {
            format!("{},,{balance}", -amount)
        } else {
            format!(",{amount},{balance}")
        }
    }));
    assert_eq!(texts(&report).len(), 1, "{report}");
    assert_eq!(report["rules"][0]["column"], "balance");
    assert_eq!(report["rules"][0]["evidence"]["checked"], 199);
}

#[test]
fn a_total_of_rounded_parts_has_no_exceptions() {
    let report = audit(&table("a,b,c,d,e,total", |_, rng| {
        let parts = [(); 5].map(|()| rng.random_range(100.0..9000.0));
        let total: f64 = parts.iter().sum();
        format!(
            "{},{total:.0}",
            parts.map(|part| format!("{part:.0}")).join(",")
        )
    }));
    assert_eq!(texts(&report), ["total := a + b + c + d + e"]);
    assert_eq!(report["status"], "right");
}

#[test]
fn a_column_that_is_mostly_blank_hides_no_slip() {
    let report = audit(&table("a,b,total,flag", |at, rng| {
        let a = rng.random_range(1..900);
        let b = rng.random_range(1..900);
        let flag = ["1", "", "1", "", "0", "", "", ""][at as usize % 8];
        format!("{a},{b},{},{flag}", a + b + if at == 7 { 50 } else { 0 })
    }));
    assert_eq!(texts(&report), ["total := a + b"]);
    assert_eq!(report["rules"][0]["mistakes"], json!([9]));
}

#[test]
fn a_long_sum_is_found_among_other_columns() {
    let report = audit(&table("a,x,b,c,y,d,e,sum", |_, rng| {
        let [a, x, b, c, y, d, e] = [(); 7].map(|()| rng.random_range(0..500));
        format!("{a},{x},{b},{c},{y},{d},{e},{}", a + b + c + d - e)
    }));
    assert_eq!(texts(&report), ["sum := a + b + c + d - e"]);
}

#[test]
fn measurements_get_no_formula() {
    let measurements = table("length,width,kind", |_, rng| {
        let length = rng.random_range(100..900);
        let width = length / 2 + rng.random_range(0..60);
        let is_large = length + rng.random_range(0..80) > 540;
        format!(
            "{length},{width},{}",
            if is_large { "large" } else { "small" }
        )
    });
    let run = with_stdin(&["audit", "-"], measurements);
    assert_eq!(run.out, "No column was found to be computed from others.\n");
    assert_eq!(run.code, 0);
}

#[test]
fn a_sorted_grid_does_not_follow_from_the_row_before() {
    let grid = table("x,y,coin", |at, rng| {
        format!("{},{},{}", at / 4, at % 40, rng.random_range(0..2))
    });
    let report = audit(&grid);
    assert!(
        texts(&report).iter().all(|text| !text.contains("previous")),
        "{report}"
    );
}

#[test]
fn a_composed_rule_is_found() {
    let report = audit(&sample("samples/learn/returns.csv"));
    assert_eq!(report["rules"][0]["column"], "decision");
    assert_eq!(report["status"], "right");
}

#[test]
fn a_saved_audit_checks_another_table() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("invoices.audit");
    let saved = saved.to_str().unwrap();
    graybox(&["audit", "samples/learn/invoices.csv", "--save", saved]);
    let invoices = sample("samples/learn/invoices.csv");
    let first: String = invoices.split_inclusive('\n').take(25).collect();
    let run = with_stdin(
        &["audit", "-", "--against", saved, "--format", "csv"],
        first,
    );
    assert_eq!(run.code, 1);
    assert_eq!(run.out.lines().count(), 2, "{run:?}");
    assert!(run.out.contains("\nnet,19,INV-2018,broken,"), "{run:?}");
    let run = with_stdin(&["audit", "-", "--against", saved], "a,b\n1,2\n");
    assert!(
        run.code == 2 && run.err.contains("needs a column"),
        "{run:?}"
    );
}

#[test]
fn a_table_that_is_too_wide_is_refused_with_a_way_out() {
    let head = Vec::from_iter((0..201).map(|at| format!("c{at}"))).join(",");
    let wide = format!("{head}\n{}\n", ["1"; 201].join(","));
    let run = with_stdin(&["audit", "-"], &wide);
    assert!(run.code == 2 && run.err.contains("--columns"), "{run:?}");
    assert_eq!(
        with_stdin(&["audit", "-", "--columns", "c1,c2"], &wide).code,
        0
    );
}

#[test]
fn check_and_predict_tell_branches_and_gaps() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).to_str().unwrap().to_owned()
    };
    let rule = file("rule.txt", "fee := if amount > 5000 then 30 else 10");
    let seen = file(
        "seen.csv",
        "id,amount,fee\n=a,100,12\nb,895,10\nc,9929,30\nd,12000,37\ne,50,\n",
    );
    let list = file("list.csv", "");
    let run = graybox(&[
        "check",
        &rule,
        &seen,
        "--explain",
        "--format",
        "json",
        "--exceptions",
        &list,
    ]);
    let evidence = &run.json()["evidence"];
    assert_eq!(
        evidence["gaps"],
        json!([{"test": "amount > 5000", "below": "895", "above": "9929"}])
    );
    assert_eq!(
        evidence["branches"][0],
        json!({"text": "amount > 5000", "rows": 2, "mistakes": 1})
    );
    assert_eq!(
        std::fs::read_to_string(list).unwrap(),
        "column,line,key,status,actual,expected,difference,branch,suspect\n\
         fee,5,d,broken,37,30,7,amount > 5000,\nfee,2,'=a,broken,12,10,2,otherwise,\nfee,6,,unchecked,,,,,\n"
    );

    let run = with_stdin(
        &["predict", &rule, "-", "--explain", "--seen", &seen],
        "amount\n500\n4000\n20000\n",
    );
    assert_eq!(
        run.out,
        "amount,branch,unusual,fee\n500,otherwise,,10\n4000,otherwise,inside the gap of amount > 5000,10\n\
         20000,amount > 5000,amount out of range 100 to 12000,30\n"
    );
}
