//! What `graybox learn` says where the rows do not bear a rule out.

use crate::tables::{draw, learn, table};

#[test]
fn coin_flips_get_a_warning() {
    let flip = |row| ["heads", "tails"][draw(row, 2, 2) as usize];
    let flips = table("x,y,side", 24, |row| {
        format!("{},{},{}", draw(row, 0, 100), draw(row, 1, 100), flip(row))
    });
    let run = learn(&flips, &[]);
    assert_eq!(run.code, 0, "{run:?}");
    assert!(run.err.contains("warning: "), "{run:?}");
}

#[test]
fn a_few_sums_are_no_classes() {
    let sums = "a,b,total\n12,30,42\n7,100,107\n55,4,59\n20,61,81\n";
    assert_eq!(learn(sums, &[]).out, "total(a, b) := a + b\n");
}

#[test]
fn no_constant_is_worse_than_the_commonest_value() {
    let fee = |row| {
        if draw(row, 1, 10) < 8 {
            25
        } else {
            100 + draw(row, 2, 900)
        }
    };
    let fees = table("x,fee", 200, |row| {
        format!("{},{}", draw(row, 0, 5000), fee(row))
    });
    assert_eq!(learn(&fees, &["--tolerance", "auto"]).out, "fee(x) := 25\n");
}

#[test]
fn careless_cents_get_the_nearest_formula_and_a_way_to_accept_it() {
    let bills = table("kwh,bill", 150, |row| {
        let kwh = draw(row, 0, 100_000);
        let cents = 1200 + 31 * kwh + draw(row, 1, 7) - 3;
        format!("{kwh},{}.{:02}", cents / 100, cents % 100)
    });
    let exact = learn(&bills, &[]);
    assert_eq!(exact.code, 1, "{exact:?}");
    assert!(exact.err.contains("`12 + 0.31*kwh`"), "{exact:?}");
    assert!(exact.err.contains("--within 0.03"), "{exact:?}");
    let loose = learn(&bills, &["--within", "0.03"]);
    assert_eq!(loose.out, "bill(kwh) := 12 + 0.31*kwh\n");
    assert_eq!(learn(&bills, &["--within=-1"]).code, 2);
}
