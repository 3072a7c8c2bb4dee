use graybox_formats::print::text;

use crate::definitions::parse;

#[test]
fn a_long_formula_has_a_line_for_each_clause() {
    let clause =
        |n| format!("(and (> (* {n} left-weight) 100) (< (- left-weight right-weight) {n}))");
    let source = format!(
        "(define-fun p ((left-weight Int) (right-weight Int)) Bool (or {} {}))",
        clause(3),
        clause(7)
    );
    let definition = parse(&source).unwrap().remove(0);
    let expected = "\
p(left_weight, right_weight) :=
       (3*left_weight > 100 && left_weight - right_weight < 3)
    || (7*left_weight > 100 && left_weight - right_weight < 7)
";
    assert_eq!(
        text::definition(&definition.predicate, &definition.formula),
        expected
    );
}

#[test]
fn of_very_many_parameters_only_the_used_are_listed() {
    let params: String = (0..50).map(|n| format!("(c{n} Int)")).collect();
    let definition = parse(&format!("(define-fun p ({params}) Bool (> c7 c30))"))
        .unwrap()
        .remove(0);
    assert_eq!(
        text::definition(&definition.predicate, &definition.formula),
        "p(c7, c30, ...) := c7 > c30\n"
    );
}
