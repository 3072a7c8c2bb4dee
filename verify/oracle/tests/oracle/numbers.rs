//! Holes that return an integer.

use crate::{blocked, completed, proved};

#[test]
fn planted_terms_come_back() {
    for planted in [
        "x - y",
        "2 * x - 1",
        "max x y",
        "x mod 10",
        "7 * x - 13 * y + 59",
        "(y + 3) * x - 40",
        "9 * x / 5 + 32",
    ] {
        let text = format!("let main x (y : int) = assert (oracle x y = {planted})");
        assert_eq!(
            completed(&text, None).definitions,
            format!("let oracle x y = {planted}\n")
        );
    }
}

#[test]
fn a_hole_inside_a_recursion_is_worked_out_call_by_call() {
    let text = "let rec cube n = if n <= 0 then 0 else cube (n - 1) + oracle n
                let main n = if n >= 0 then assert (cube n = n * n * n)";
    let check = format!(
        "{}let main n = assert (oracle n = 3 * n * n - 3 * n + 1)",
        completed(text, None).definitions
    );
    assert_eq!(completed(&check, None).definitions, "");
}

#[test]
fn a_hole_may_steer_the_recursion() {
    let text = "let rec count n = if n <= 0 then 0 else 1 + count (oracle n)
                let main n = if n >= 0 then assert (count n = (n + 1) / 2)";
    assert_eq!(proved(text), "let oracle n = n - 2\n");
}

#[test]
fn inequalities_get_a_small_term_without_determining_one() {
    assert_eq!(
        proved("let main a b = assert (oracle a b > 3 * a + 5 * b + 77)"),
        "let oracle a b = 3 * a + 5 * b + 78\n"
    );
}

#[test]
fn cases_come_from_the_learner() {
    let text = "let main w = assert (oracle w = if w <= 20 then 3 * w + 4 else 55)";
    assert!(proved(text).starts_with("let oracle w = if w "));
}

#[test]
fn they_mix_with_boolean_holes() {
    let text = "let rec triple n = if oracle_stop n then oracle_base () else oracle_step n + triple (n - 1)
                let main n = if n >= 0 then assert (triple n = 3 * n + 7)";
    assert!(proved(text).ends_with("let oracle_step n = 3\n"));
}

#[test]
fn a_term_that_divides_by_zero_does_not_pass() {
    let text = "let main a b = let r = oracle a b in if b > 0 && a >= 0 && a < 2 * b then assert (r = a mod b)";
    let check = format!(
        "{}let main a = ignore (oracle a 0)",
        completed(text, Some("0..20")).definitions
    );
    assert_eq!(proved(&check), "");
}

#[test]
fn demands_that_no_integers_meet_are_impossible() {
    assert_eq!(blocked("let main n = assert (2 * oracle n = n)").len(), 1);
    assert_eq!(blocked("let main a b = assert (oracle a = a + b)").len(), 2);
    assert_eq!(
        blocked("let main n = assert (n <> 3); assert (oracle n > n)"),
        ["main 3"]
    );
}
