//! Tables and rules, through the public library.

use graybox::{
    Cancel, Column, Error, Format, Learner, Outcome, OutcomeKind, Rule, Table, TableOptions,
};

fn table(columns: impl IntoIterator<Item = Column>) -> Table {
    Table::from_columns(columns, TableOptions::new()).unwrap()
}

#[test]
fn a_rule_saves_loads_exports_checks_and_draws() {
    let file = Table::read(
        &include_bytes!("../samples/learn/returns.csv")[..],
        TableOptions::new(),
    )
    .unwrap();
    let fit = Learner::new().learn_table(&file).unwrap();
    assert_eq!(
        (fit.rule.kind(), fit.rule.tests(), fit.report.rows),
        (OutcomeKind::Classes, 3, 300)
    );
    let loaded = Rule::load(&fit.rule.save()).unwrap();
    for format in [
        Format::Text,
        Format::Smt2,
        Format::Rust,
        Format::C,
        Format::Python,
        Format::Ocaml,
        Format::Sql,
    ] {
        assert_eq!(loaded.print(format), fit.rule.print(format));
    }
    assert!(loaded.check(&file).unwrap().mistakes.is_empty());
    for picture in [
        fit.picture(&[]).unwrap(),
        loaded.picture(&file, &[]).unwrap(),
    ] {
        assert!(picture.contains(">days(returned - bought)<") && !picture.contains("NaN"));
    }
    assert_eq!(file.rows().unwrap()[0].1.len(), file.names().unwrap().len());
}

#[test]
fn columns_in_memory_keep_every_row_and_every_class() {
    let sizes = (0..40).map(|at| (at % 10 > 0).then_some(at % 10));
    let classes = sizes
        .clone()
        .map(|size| size.map_or("NA", |size| if size > 5 { "Yes" } else { "YES" }));
    let fit = Learner::new()
        .learn_table(&table([
            Column::integers("size", sizes),
            Column::text("kind", classes),
        ]))
        .unwrap();
    let outcomes = fit
        .rule
        .predict(&table([Column::floats("size", [f64::NAN, 1.5, 9.0])]))
        .unwrap();
    assert_eq!(
        outcomes,
        ["NA", "YES", "Yes"].map(|class| Outcome::Class(class.into()))
    );
    assert!(
        Table::from_columns(
            [Column::integers("a", [1]), Column::integers("b", [1, 2])],
            TableOptions::new()
        )
        .is_err()
    );
}

#[test]
fn a_conflict_names_its_lines_and_has_a_way_out() {
    let xs = (0..40).chain([3]);
    let rows = table([
        Column::integers("x", xs),
        Column::booleans("ok", (0..41).map(|at| at > 19)),
    ]);
    let Err(Error::Conflict { lines, .. }) = Learner::new().learn_table(&rows) else {
        panic!()
    };
    assert_eq!(lines, [4, 41]);
    assert!(
        Learner::new().advise(&rows).unwrap()[0]
            .to_string()
            .starts_with("--tolerance auto gives `x >")
    );
    let fit = Learner::new()
        .auto_tolerance()
        .review(true)
        .learn_table(&rows)
        .unwrap();
    assert_eq!(
        (fit.report.mistakes, fit.held_out.unwrap().rows),
        (vec![41], 10)
    );
}

#[test]
fn a_quantity_can_be_cancelled_and_drawn() {
    let fees = Table::read(
        &include_bytes!("../samples/learn/fees.csv")[..],
        TableOptions::new(),
    )
    .unwrap();
    assert!(
        Learner::new()
            .learn_table(&fees)
            .unwrap()
            .picture(&[])
            .unwrap()
            .contains(">express: true<")
    );
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(
        Learner::new()
            .cancel_with(&cancel)
            .learn_table(&fees)
            .unwrap_err(),
        Error::Cancelled
    );
}

#[test]
fn an_export_that_may_overflow_is_warned_of() {
    let huge = (0..40).map(|step| format!("{step}000000000000000000000"));
    let is_large = Column::booleans("large", (0..40).map(|step| step > 0));
    let fit = Learner::new()
        .learn_table(&table([Column::cells("mass", huge), is_large]))
        .unwrap();
    let warnings = fit.rule.export_warnings(Format::C).unwrap();
    assert!(warnings[0].to_string().contains("may overflow"));
    assert_eq!(fit.rule.export_warnings(Format::Python).unwrap(), []);
}

#[test]
fn a_typed_rule_is_checked_and_drawn() {
    let loans = table([
        Column::cells("debt", ["10", "50", "30", "5"]),
        Column::cells("income", ["100", "100", "50", "0"]),
        Column::cells("band", ["low", "high", "high", "low"]),
    ]);
    let text = r#"band := table(debt / income) { <= 0.43 | "low"; else | "high" }"#;
    let rule = Rule::load(text).unwrap();
    assert_eq!(rule.predict(&loans).unwrap()[3], Outcome::Blank);
    assert_eq!(rule.check(&loans).unwrap().mistakes.len(), 1);
    assert!(rule.picture(&loans, &[]).unwrap().contains("debt / income"));
    let saved = Rule::load(&rule.save()).unwrap();
    assert_eq!(saved.to_string(), rule.to_string());
}
