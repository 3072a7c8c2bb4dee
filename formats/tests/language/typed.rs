//! Rules as people type them, and as they are printed for people.

use graybox_core::calendar::DateStyle;
use graybox_core::{Budget, Kind, Rule};
use graybox_formats::print::text;
use graybox_formats::{limits, read_smtlib_rule, read_typed_rule};

fn typed(text: &str) -> Rule {
    read_typed_rule(text, &[]).unwrap_or_else(|fault| panic!("{fault}\n{text}"))
}

fn body(rule: &Rule) -> String {
    text::Printer::of(&rule.schema).body(&rule.program)
}

fn fault(text: &str) -> String {
    read_typed_rule(text, &[]).unwrap_err().to_string()
}

#[test]
fn other_spellings_are_understood() {
    for (written, printed) in [
        ("total := qty*price + ship", "qty*price + ship"),
        (
            "ok := a = 'x' and not b or c <> 3",
            r#"(a == "x" && !b) || c != 3"#,
        ),
        ("18 <= age < 65 # adults", "18 <= age && age < 65"),
        ("kg / m^2 ≥ 30", "kg / (m*m) >= 30"),
        ("-x mod 3 + 2*-y", "((-x) mod 3) + 2*(-y)"),
        (
            "round(x, -2) + round(y, step 0.1, half_up)",
            "round(x, step 100) + round(y, 1)",
        ),
        ("count(a, b > 1, c) > 1", "at least 2 of (a, b > 1, c)"),
        ("10*(x > 3)", "10*count(x > 3)"),
        ("sent + 2 weeks - 1 year", "sent + 14 days - 12 months"),
        (
            "closed - opened > 1.5 hours",
            "closed - opened > 90 minutes",
        ),
        ("visit - born >= 18 years", "months(visit - born) >= 216"),
        ("3 business days < b - a", "business_days(b - a) > 3"),
        (
            "zone in ('a', 'b') && `unit price` > 1",
            r#"zone in {"a", "b"} && unit_price > 1"#,
        ),
        (
            "table(age) { < 65 | 1; >= 65 | 2 }",
            "table(age) { < 65 | 1; else | 2 }",
        ),
        ("net := gross - tax; 2*net", "net := gross - tax; 2*net"),
    ] {
        assert_eq!(body(&typed(written)), printed);
    }
}

#[test]
fn use_tells_the_kinds_of_columns() {
    let rule = typed(
        "f(unused, n) := if vip && code starts with \"A\" && start >= 18:30 && stop > start
             then sent + n days
             else if paid > sent && hour(seen) < 3 && off is blank then paid else sent",
    );
    let date = Kind::Date(DateStyle::ISO);
    let timed = Kind::Date(DateStyle {
        timed: true,
        ..DateStyle::ISO
    });
    let inputs = rule.schema.inputs.iter();
    assert_eq!(
        Vec::from_iter(inputs.map(|input| (input.name.as_str(), input.kind))),
        [
            ("unused", Kind::Real),
            ("n", Kind::Int),
            ("vip", Kind::Bool),
            ("code", Kind::Text),
            ("start", Kind::Clock),
            ("stop", Kind::Clock),
            ("sent", date),
            ("paid", date),
            ("seen", timed),
            ("off", Kind::Real),
        ]
    );
    let dated = read_typed_rule("closed - opened > 30", &[date, date]).unwrap();
    assert_eq!(body(&dated), "closed - opened > 30 days");
}

#[test]
fn faults_have_their_place() {
    for (text, expected) in [
        (
            "",
            "line 1: column 1: expected a value, found the end of the rule",
        ),
        (
            "t := (a + b",
            "line 1: column 12: expected `)`, found the end of the rule",
        ),
        ("t := a\n  + 15%", "line 2: column 7: unexpected '%'"),
        (
            "t := 2 x",
            "line 1: column 8: expected an operator, found `x`",
        ),
        ("t = a + b", "line 1: column 3: `=` could define or compare"),
        (
            "t := a + \"x\"",
            "line 1: column 10: expected a number, found text",
        ),
        ("t := sqrt(a)", "line 1: column 6: unknown function `sqrt`"),
        (
            "t := if a then 1 else \"b\"",
            "line 1: column 6: a number does not go with text",
        ),
        (
            "a := 1\na := 2\nt := a",
            "line 2: column 1: `a` is defined twice",
        ),
        (
            "t := d > 2024-02-30",
            "line 1: column 10: there is no such date or time as 2024-02-30",
        ),
        (
            "t := round(x, 0.25)",
            "line 1: column 15: expected a small whole number of decimal places",
        ),
        (
            "t := x mod 0",
            "line 1: column 8: a modulus must be positive",
        ),
        (
            "t := table(k) {\n 1 | 2 | 3\n}",
            "line 2: column 8: expected the end of the row, found `|`",
        ),
    ] {
        assert_eq!(fault(text), expected);
    }
}

#[test]
fn huge_rules_are_refused() {
    let deep = |depth: usize| "abs(".repeat(depth) + "x" + &")".repeat(depth);
    assert_eq!(
        body(&typed(&deep(limits::PARENTHESES - 1))),
        deep(limits::PARENTHESES - 1)
    );
    for text in [
        deep(100_000),
        "!".repeat(100_000) + "x",
        "-".repeat(100_000) + "x",
        "x".to_owned() + &" / x".repeat(100_000),
        "x".to_owned() + &" + 1 day".repeat(100_000),
        "if a then 1 else ".repeat(100_000) + "2",
    ] {
        assert!(fault(&text).contains("nested more than"), "{}", &text[..20]);
    }
    let powers = "(".repeat(30) + "x" + &"^16)".repeat(30);
    assert!(fault(&powers).contains("too large"));
    let squares = String::from_iter((0..99).map(|at| format!("s{} := s{at}*s{at}\n", at + 1)));
    assert!(fault(&squares).contains("too many numbers are multiplied"));
}

#[test]
fn tables_and_long_lines_become_steps() {
    let rule = typed(
        r#"premium(value, cover, years_without_any_claim, zone, age) := round(max(200, value*table(cover) { "basic" | 0.012; "plus", "full" | 0.02 }
               *(1 - 0.05*min(years_without_any_claim, 5)) + table(zone, age) { | < 25 | else; "city" | 120 | 40.5; else | 60 | 0 }
               + brackets(value) { above 50000 | 0.001; above 250000 | 0.002 }), 2, half_even)"#,
    );
    let expected = r#"cover_rate := table(cover) {
    "basic"        | 0.012
    "plus", "full" | 0.02
}
zone_age_amount := table(zone, age) {
           | < 25 | else
    "city" | 120  | 40.5
    else   | 60   | 0
}
value_charge := brackets(value) {
    above 50000  | 0.001
    above 250000 | 0.002
}
base := value*cover_rate*(1 - 0.05*min(years_without_any_claim, 5)) + zone_age_amount + value_charge
premium(value, cover, years_without_any_claim, zone, age) := round(max(200, base), 2, half_even)
"#;
    assert_eq!(text::rule(&rule), expected);
}

#[test]
fn smtlib_by_hand_keeps_its_meaning() {
    for (definitions, printed) in [
        (
            "(define-fun p ((x Int) (y Int)) Bool (not (< 3 x y)))",
            "x <= 3 || x >= y",
        ),
        (
            "(define-fun big ((n Int)) Bool (> n 9)) (define-fun f ((x Int)) Int (ite (big x) (div x (- 2)) x))",
            "if x > 9 then -floor(x / 2) else x",
        ),
        (
            "(define-fun p ((a Bool) (x Real)) Bool (let ((r (/ 1.0 x))) (= a (> r 2.0))))",
            "r := 1 / x; count(a, r > 2) != 1",
        ),
    ] {
        assert_eq!(
            body(&read_smtlib_rule(definitions, &Budget::default()).unwrap()),
            printed
        );
    }
}
