use graybox_core::Budget;
use graybox_formats::print::{smt2, text};
use graybox_formats::{Definition, ReadError, read_definitions};

use crate::random::{formulas, table, truth_table};

pub fn parse(text: &str) -> Result<Vec<Definition>, ReadError> {
    read_definitions(text, |_| false, &Budget::default())
}

fn body(body: &str) -> Result<String, String> {
    let helpers = "(define-const ten Int 10) (define-fun big ((n Int)) Bool (> n ten))";
    let source = format!(
        "{helpers}\n(define-fun p ((x Int) (y Int) (r Real) (b Bool) (s String)) Bool {body})"
    );
    let definition = parse(&source)
        .map_err(|error| error.to_string())?
        .pop()
        .unwrap();
    Ok(text::Printer::new(&definition.predicate).formula(&definition.formula))
}

#[test]
fn printed_formulas_come_back_with_their_meaning() {
    let table = table();
    let formulas = formulas(&table);
    let printed = smt2::definitions(
        &vec![table.examples.predicates()[0].clone(); formulas.len()],
        &formulas,
    );
    let read: Vec<_> = parse(&printed)
        .unwrap()
        .into_iter()
        .map(|definition| definition.formula)
        .collect();
    assert_eq!(truth_table(&table, &read), truth_table(&table, &formulas));
}

#[test]
fn reads_what_people_write() {
    let cases = [
        ("(let ((d (- x y)) (x y)) (<= 0 d x))", "x >= y && x <= 2*y"),
        ("(=> b (not (= s \"\\u{e9}\")))", "!b || s != \"é\""),
        ("(> (* (+ x 1) (- x 1)) (* y y))", "x*x - y*y > 1"),
        ("(> (* x y) (* r r))", "x*y > r*r"),
        ("(< (/ r 2) 1.225)", "r < 2.45"),
        ("(< r (/ 1 3))", "3*r < 1"),
        ("(= (mod (+ x y) (- 3)) 1)", "(x + y) mod 3 == 1"),
        ("(= (div x 2) y)", "x == 2*y + (x mod 2)"),
        ("(> (ite b x -2) 0)", "b && x > 0"),
        ("(< (abs x) 3)", "(x < 0 && x > -3) || (x >= 0 && x < 3)"),
        ("(xor b (big y))", "(b && y <= 10) || (!b && y > 10)"),
        ("(distinct x y 0)", "x != y && x != 0 && y != 0"),
    ];
    for (source, meaning) in cases {
        assert_eq!(body(source).as_deref(), Ok(meaning));
    }
}

#[test]
fn refuses_what_has_no_formula() {
    let deep = "(not ".repeat(100_000) + "b" + &")".repeat(100_000);
    let doubling = "(let ((b (xor b (> x 0)))) ".repeat(60) + "b" + &")".repeat(60);
    let squaring = "(let ((x 3)) ".to_owned()
        + &"(let ((x (* x x))) ".repeat(60)
        + "(> x y)"
        + &")".repeat(61);
    let cases = [
        ("(> z 0)", "unknown name `z`"),
        ("(+ x 1)", "expected a truth value"),
        ("(> (mod x y) 0)", "divisor"),
        ("(> (mod r 2) 0)", "integers"),
        ("(> (/ x 0) 0)", "other than 0"),
        ("(exists ((k Int)) (= x k))", "quantifiers"),
        (&deep, "nested more than 500 deep"),
        (&doubling, "too large"),
        (&squaring, "too large"),
    ];
    for (source, cause) in cases {
        let message = body(source).unwrap_err();
        assert!(
            message.starts_with("line 2: ") && message.contains(cause),
            "{message}"
        );
    }
}
