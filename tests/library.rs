//! The public library, as a program that embeds it sees it.

use std::time::Duration;

use graybox::{Cancel, Error, Examples, Format, Learner, Predicate, Sort, Value};

fn wedge() -> (Examples, Predicate) {
    let mut examples = Examples::new();
    let p = examples
        .declare("p", [("x", Sort::Int), ("y", Sort::Int)])
        .unwrap();
    for (x, y) in (-9..=9).flat_map(|x| (-9..=9).map(move |y| (x, y))) {
        examples
            .add(p.at([x, y]), 2 * x + y > 3 && x - 3 * y > 5)
            .unwrap();
    }
    (examples, p)
}

#[test]
fn a_model_evaluates_exactly_and_prints() {
    let (examples, p) = wedge();
    let mut rounds = Vec::new();
    let model = Learner::new()
        .learn_with_progress(&examples, |progress| rounds.push(progress.tests))
        .unwrap();
    assert_eq!(rounds.last(), Some(&Some(2)));
    assert_eq!(model.to_string(), "p(x, y) := x - 3*y > 5 && 2*x + y > 3\n");
    assert!(
        model
            .print(Format::Python)
            .unwrap()
            .contains("return x - 3 * y > 5 and 2 * x + y > 3")
    );
    assert_eq!(model[p].holds([i128::MAX, 1]), Ok(true));
    assert!(matches!(model[p].holds([1]), Err(Error::Invalid(_))));
}

#[test]
fn arguments_of_every_sort() {
    let mut examples = Examples::new();
    let p = examples
        .declare(
            "p",
            [
                ("weight", Sort::Decimal),
                ("kind", Sort::Text),
                ("urgent", Sort::Bool),
            ],
        )
        .unwrap();
    for (tenths, kind, urgent) in
        (0..60).map(|row| (row / 6, ["a", "b", "c"][row % 3], row % 2 == 0))
    {
        let weight = Value::try_from(tenths as f64 / 10.0).unwrap();
        examples
            .add(
                p.at([weight, kind.into(), urgent.into()]),
                tenths > 4 && kind == "b" && !urgent,
            )
            .unwrap();
    }
    assert_eq!(
        Learner::new().learn(&examples).unwrap()[p].to_string(),
        r#"weight > 0.45 && !urgent && kind == "b""#
    );
}

#[test]
fn errors_are_typed() {
    let (mut examples, p) = wedge();
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(
        Learner::new()
            .cancel_with(&cancel)
            .learn(&examples)
            .unwrap_err(),
        Error::Cancelled
    );
    assert_eq!(
        Learner::new()
            .timeout(Duration::ZERO)
            .learn(&examples)
            .unwrap_err(),
        Error::Timeout
    );
    assert!(matches!(
        examples.add(p.at([true, false]), true),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        examples.add_soft(f32::NAN, [], [p.at([0, 0])]),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        Examples::parse("Signature:\np Int\nConstraints:\nP p x\n"),
        Err(Error::Read { line: Some(4), .. })
    ));

    examples.add(p.at([-9, -9]), true).unwrap();
    assert!(
        matches!(Learner::new().learn(&examples), Err(Error::Conflict { examples, .. }) if examples == [0, 361])
    );
    assert_eq!(
        Learner::new()
            .tolerance(0.003)
            .learn(&examples)
            .unwrap()
            .mistakes(),
        [361]
    );
}

#[test]
fn a_table_parses_with_any_line_ends() {
    let examples =
        Examples::parse("\u{feff}age,adult\r\n3,no\r\n17,no\r\n18,yes\r\n40,yes\r\n").unwrap();
    assert_eq!(
        Learner::new().learn(&examples).unwrap().formulas()[0].to_string(),
        "age > 17"
    );
}
