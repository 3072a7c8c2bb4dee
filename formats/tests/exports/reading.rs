//! How exports read, and what they say of themselves.

use graybox_core::{Digits, Kind, Notation, Schema};
use graybox_formats::export::{Dialect, Export, ExportError, Language, export};
use graybox_formats::read_rule;

use crate::table::schema;
use crate::trial::run;

const SQLITE: Language = Language::Sql(Dialect::Sqlite);

fn parcels() -> Schema {
    schema(
        "fee",
        &[
            ("n", Kind::Int),
            ("kg", Kind::Real),
            ("zone", Kind::Text),
            ("fast", Kind::Bool),
        ],
    )
}

fn exported(language: Language, schema: &Schema, text: &str) -> Result<Export, ExportError> {
    let rule = read_rule(text, &schema.inputs).unwrap();
    export(language, &[(schema, &rule.program)])
}

fn code(language: Language, text: &str) -> String {
    exported(language, &parcels(), text).unwrap().code
}

#[test]
fn a_simple_rule_needs_no_helpers() {
    let rule = r#"fee := kg > 2.5 && zone == "EU" || n mod 4 == 0"#;
    assert_eq!(
        code(Language::Python, rule),
        "def fee(n: int, kg: float, zone: str, fast: bool) -> bool:\n    \
         return (kg > 2.5 and zone == \"EU\") or n % 4 == 0\n"
    );
    assert!(
        code(SQLITE, rule).ends_with("(\"kg\" > 2.5 AND \"zone\" = 'EU') OR MOD(\"n\", 4) = 0\n")
    );
    assert_eq!(
        code(Language::Excel, rule),
        "=OR(AND(B2 > 2.5, EXACT(C2, \"EU\")), MOD(A2, 4) = 0)\n"
    );
}

#[test]
fn named_steps_keep_their_names() {
    let rule = "base := 4 + 2*n\nfee := if fast then 2*base else base";
    assert_eq!(
        code(Language::Excel, rule),
        "=LET(base, 4 + 2 * A2, IF(D2, 2 * base, base))\n"
    );
    assert!(code(Language::Rust, rule).contains("    let base: i64 = 4 + 2 * n;\n"));
}

#[test]
fn only_a_rule_of_integers_returns_an_integer() {
    for (body, returns) in [
        ("ceil(n / 3)", "int"),
        ("ceil(n / 2.5)", "float"),
        ("ceil(kg)", "float"),
        ("n / 2", "float"),
    ] {
        let code = code(Language::Python, &format!("fee := {body}"));
        assert!(
            code.contains(&format!("fast: bool) -> {returns}:")),
            "{code}"
        );
    }
}

#[test]
fn a_blank_that_the_rule_takes_care_of_needs_no_other_test() {
    let mut schema = parcels();
    schema.inputs[0].has_blanks = true;
    let code = |text| exported(Language::Python, &schema, text).unwrap().code;
    assert!(
        code("fee := if n is blank then 0 else 2*n")
            .ends_with("-> int:\n    if n is None:\n        return 0\n    return 2 * n\n")
    );
    assert!(code("fee := n > 1 && n < 9").ends_with("return n is not None and n > 1 and n < 9\n"));
    assert!(code("fee := 2*n").contains("-> int | None:"));
}

#[test]
fn large_literals_are_wide_enough_in_c() {
    let source = code(
        Language::C,
        "fee := 2000000000 + (if fast then 2000000000 else 0) + n",
    ) + "#include <stdio.h>\nint main(void) { printf(\"%lld\", (long long)fee(5, 0, \"\", true)); }";
    assert_eq!(
        run("a.c", &source, "cc -std=c99 -ftrapv a.c -o a && ./a"),
        "4000000005"
    );
    assert!(code(Language::C, "fee := 2000000000*ceil(n, step 3)").contains("2000000000 * (3 * "));
    let too_wide = exported(Language::C, &parcels(), "fee := n + 10000000000000000000");
    assert!(matches!(
        too_wide,
        Err(ExportError::TooWide { bits: 64, .. })
    ));
}

#[test]
fn data_beyond_a_language_is_warned_of() {
    let mut schema = parcels();
    let warnings =
        |schema: &Schema, language| exported(language, schema, "fee := n*n").unwrap().warnings;
    schema.inputs[0].digits = Some(Digits {
        whole: 9,
        places: 0,
    });
    assert!(warnings(&schema, Language::C).is_empty());
    assert!(warnings(&schema, SQLITE)[0].contains("more than the 14 digits"));
    schema.inputs[0].digits = Some(Digits {
        whole: 10,
        places: 0,
    });
    assert!(warnings(&schema, Language::C)[0].contains("beyond 10^9"));
    assert!(warnings(&schema, Language::Python).is_empty());
}

#[test]
fn a_percentage_is_scaled_in_a_spreadsheet_and_warned_of_elsewhere() {
    let mut schema = parcels();
    schema.inputs[0].notation = Some(Notation {
        unit: Notation::PERCENT.into(),
        ..Notation::default()
    });
    let export = |language| exported(language, &schema, "fee := n >= 15").unwrap();
    assert_eq!(export(Language::Excel).code, "=ROUND(A2 * 100, 2) >= 15\n");
    assert_eq!(
        export(SQLITE).warnings,
        ["`n` must be given in percent, as 15 and not 0.15"]
    );
}

#[test]
fn sql_refuses_columns_that_it_cannot_tell_apart() {
    let schema = schema("ok", &[("a", Kind::Int), ("A", Kind::Int)]);
    assert_eq!(
        exported(SQLITE, &schema, "ok := A > 4"),
        Err(ExportError::SameName("A".into()))
    );
    assert!(exported(Language::Sql(Dialect::Postgres), &schema, "ok := A > 4").is_ok());
}

#[test]
fn steps_that_double_the_text_are_refused_in_sql() {
    let steps: String = (1..60)
        .map(|step| format!("s{step} := max(s{0}, 1 - s{0})\n", step - 1))
        .collect();
    let rule = format!("s0 := n\n{steps}fee := s59");
    assert_eq!(
        exported(SQLITE, &parcels(), &rule),
        Err(ExportError::TooLong("fee".into()))
    );
    assert!(code(Language::Python, &rule).len() < 5000);
}

#[test]
fn a_float_with_more_digits_than_a_fraction_holds_is_still_near() {
    let source = code(Language::Ocaml, "fee := 1.19*kg*kg*kg")
        + r#"let () = List.iter (fun kg -> Printf.printf "%.9g " (fee 0 kg "" true)) [1. /. 3.; 1e-30; 1e30]"#;
    assert_eq!(
        run("a.ml", &source, "ocaml a.ml"),
        "0.0440740741 1.19e-90 1.19e+90 "
    );
}
