use graybox_core::{Budget, Examples, Sort};
use graybox_formats::{ReadError, is_dat, read_dat};

const HEAD: &str = "Signature:\np Int Int\nq float BOOL ;; a comment\nr\nConstraints:\n";

fn read(examples: &str) -> Result<Examples, ReadError> {
    read_dat(&format!("{HEAD}{examples}"), &Budget::default())
}

#[test]
fn reads_labels_implications_and_weights() {
    let examples =
        read("P p 0 1\n\n\tI p 0 1 r => q -0.25 TRUE\nW 0.5 N r\nI =>  r\nEnd\nanything").unwrap();
    assert_eq!(examples.predicates()[1].params[0].sort, Sort::Real);
    let shape = |index| {
        let example = examples.constraint(index);
        let literals: Vec<_> = example
            .literals
            .iter()
            .map(|l| (l.atom.predicate, l.atom.point, l.positive))
            .collect();
        (example.line, example.weight, literals)
    };
    assert_eq!(examples.constraints().len(), 4);
    assert_eq!(
        shape(1),
        (8, None, vec![(0, 0, false), (2, 0, false), (1, 0, true)])
    );
    assert_eq!(shape(2), (9, Some(0.5), vec![(2, 0, false)]));
    assert_eq!(examples.points(1).row(0)[0].to_string(), "-0.25");
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases = [
        ("P s 1", "unknown predicate `s`"),
        ("P p 1", "takes 2 arguments, not 1"),
        ("I p 1 p 2 3 =>", "takes 2 arguments, not 1"),
        ("I p 1 2 3 => r", "takes 2 arguments, not 3"),
        ("I p 1 2 s 3 => r", "unknown predicate `s`"),
        ("P p 1 two", "`two` is not a number"),
        ("P p 1 2.5", "not an integer"),
        ("P q 1 maybe", "not true or false"),
        ("I r r", "needs `=>`"),
        ("W -1 P r", "positive number"),
        ("X r", "expected P, N, I or W"),
        ("P p 1 1e2000", "more than 1000 digits"),
    ];
    for (line, cause) in cases {
        let message = read(line).unwrap_err().to_string();
        assert!(
            message.starts_with("line 6: ") && message.contains(cause),
            "{line}: {message}"
        );
    }
    assert!(read("").unwrap_err().to_string().contains("no examples"));
}

#[test]
fn a_file_without_its_headings_does_not_pass_for_a_table() {
    assert!(is_dat("p Int\nP p 1\nN p 2\n") && !is_dat("name real\nP1 1\nN2 0\n"));
}

#[test]
fn a_spent_budget_stops_the_reading() {
    let budget = Budget::default();
    budget.cancel();
    let text = HEAD.to_owned() + &"P p 1 2\n".repeat(20_000);
    assert_eq!(read_dat(&text, &budget).unwrap_err(), ReadError::Stopped);
}
