//! Cells keep the types that their files give them.

use graybox::{Learner, Rule, Table, TableOptions};
use rust_xlsxwriter::{Format, Formula};

use crate::{assert_says, csv, learned, predicted, refusal, rule_for, table, workbook};

fn cells(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let rows = table(bytes).rows().unwrap();
    rows.into_iter().map(|(_, cells)| cells.join("|")).collect()
}

fn messages(table: &Table) -> String {
    let fit = Learner::new().jobs(1).learn_table(table).unwrap();
    let messages = fit.report.messages.iter();
    messages.map(|message| format!("{message}\n")).collect()
}

#[test]
fn a_workbook_gives_what_its_cells_show() {
    let book = workbook(&["region", "zip", "took", "until"], |sheet| {
        let shown_as = |code| Format::new().set_num_format(code);
        sheet.merge_range(1, 0, 2, 0, "North", &Format::new())?;
        for (row, numbers) in (1..).zip([[1234.0, 1.125, 2_958_465.0], [501.0, 0.5, 45_301.0]]) {
            let formats = ["00000", "[h]:mm", "yyyy-mm-dd"].map(shown_as);
            for (column, (number, format)) in (1..).zip(numbers.into_iter().zip(&formats)) {
                sheet.write_number_with_format(row, column, number, format)?;
            }
        }
        Ok(())
    });
    assert_eq!(
        cells(book),
        [
            "North|01234|27:00:00|9999-12-31",
            "North|00501|12:00:00|2024-01-10"
        ]
    );
}

#[test]
fn durations_are_seconds() {
    let line = |hours| format!("{hours}:00:00,{}", hours > 25);
    let rule = learned(&table(csv("took,late", 20..31, line)));
    assert_eq!(
        predicted(&rule, "took\n3:00\n26:00:00\n120:30\n").unwrap(),
        "false true true"
    );
}

#[test]
fn formulas_need_their_values() {
    let book = workbook(&["qty", "total", "big"], |sheet| {
        for row in 1..5 {
            sheet.write(row, 0, row)?;
            sheet.write_formula(row, 1, Formula::new("=A2*2"))?;
            sheet.write(row, 2, row > 2)?;
        }
        Ok(())
    });
    assert_says(
        &refusal(book),
        "in column `total` has no stored value; the workbook's formulas were never calculated",
    );
}

#[test]
fn an_error_cell_is_a_wrong_value() {
    let total = |n: u32| {
        if n == 7 {
            "#REF!".into()
        } else {
            (3 * n).to_string()
        }
    };
    let rows = table(csv("qty,total", 1..20, |n| format!("{n},{}", total(n))));
    assert_says(
        &messages(&rows),
        "1 of 19 rows left out for an error in place of the outcome: line 8",
    );
    let rule = learned(&rows);
    assert_eq!(rule.check(&rows).unwrap().mistakes, [8]);
    assert_says(
        &predicted(&rule, "qty\n#DIV/0!\n").unwrap_err(),
        "is the error of a formula",
    );
}

#[test]
fn an_error_cell_is_no_category() {
    let rule = Rule::load(r#"ok := city == "Lyon""#).unwrap();
    let refusal = predicted(&rule, "city,n\nLyon,1\n#REF!,2\n").unwrap_err();
    assert_says(&refusal, "line 3: `#REF!` in column `city` is the error");
}

#[test]
fn truth_values_may_be_blank() {
    let words = ["TRUE", "FALSE", ""];
    let line = |n: u32| {
        format!(
            "{},{},{}",
            words[n as usize % 3],
            n % 4,
            u8::from(n.is_multiple_of(3))
        )
    };
    let rule = learned(&table(csv("vip,n,ok", 0..24, line)));
    assert_eq!(rule.body(), "vip");
    let new = r#"[{"vip": true}, {"vip": false}, {"vip": null}]"#;
    assert_eq!(predicted(&rule, new).unwrap(), "true false false");
}

#[test]
fn json_may_have_any_orientation() {
    let texts = [
        r#"[{"x": 1, "c": "a"}, {"x": NaN, "c": "NaN"}, {"x": 3, "c": "b"}]"#,
        r#"{"x": {"0": 1, "1": null, "2": 3}, "c": {"0": "a", "1": "NaN", "2": "b"}}"#,
        r#"{"x": {"p": 1, "q": null, "r": 3}, "c": {"p": "a", "q": "NaN", "r": "b"}}"#,
        r#"{"0": {"x": 1, "c": "a"}, "1": {"x": null, "c": "NaN"}, "2": {"x": 3, "c": "b"}}"#,
        r#"{"columns": ["x", "c"], "index": [0, 1, 2], "data": [[1, "a"], [null, "NaN"], [3, "b"]]}"#,
        r#"[[1, "a"], [-Infinity, "NaN"], [3, "b"]]"#,
        r#"{"x": [1, null, 3], "c": ["a", "NaN", "b"]}"#,
        r#"{"schema": {"fields": [], "primaryKey": ["index"]}, "data": [{"index": 0, "x": 1, "c": "a"},
            {"index": 1, "x": null, "c": "NaN"}, {"index": 2, "x": 3, "c": "b"}]}"#,
    ];
    for text in texts {
        assert_eq!(cells(text), ["1|a", "|NaN", "3|b"], "{text}");
    }
}

#[test]
fn a_late_field_does_not_become_the_outcome_and_quoted_codes_are_text() {
    let late = "{\"size\": null, \"ok\": 0}\n{\"size\": {\"kg\": 1}, \"cm\": 2, \"ok\": 1}";
    assert_eq!(table(late).names().unwrap(), ["size.kg", "cm", "ok"]);
    let codes = ["01234", "1234", "99999"];
    let line = |n: u32| {
        format!(
            r#"{{"zip": "{}", "ok": {}}}"#,
            codes[n as usize % 3],
            n.is_multiple_of(3)
        )
    };
    assert_eq!(rule_for(csv("", 0..9, line)), r#"zip == "01234""#);
}

#[test]
fn arff_declares_its_classes() {
    let classes = ["NA", "Na", "na"];
    let header = "@relation r\n@attribute x numeric\n@attribute class {NA Na na}\n@data";
    let rule = learned(&table(csv(header, 0..9, |n| {
        format!("{n} {}", classes[n as usize / 3])
    })));
    assert_eq!(predicted(&rule, "x\n0\n4\n8\n").unwrap(), "NA Na na");
    let report = rule.check(&table("x,class\n0,NA\n4,na\n8,na\n")).unwrap();
    assert_eq!((report.rows, report.mistakes), (3, vec![3]));
}

#[test]
fn a_columns_separators_are_decided_from_all_its_cells() {
    let rows = "amount,ok\n250,no\n\"1,000\",no\n\"2,500\",no\n\"2,750\",yes\n5000,yes\n";
    assert_eq!(
        predicted(&learned(&table(rows)), "amount\n2500\n2750\n").unwrap(),
        "false true"
    );
    let days = csv("day,ok", 1..29, |n| format!("24-01-{n:02},{}", n > 9));
    assert_says(&refusal(days), "--dates ymd");
}

#[test]
fn a_row_of_totals_is_told_by_its_sums() {
    let rows = csv("name,qty,fee", 1..13, |n| format!("n{n},{n},{}", 3 * n + 2));
    for last in ["Summe,78,258", ",78,258", "合計,78,21.5"] {
        assert_eq!(cells(format!("{rows}{last}\n")).len(), 12, "{last}");
    }
    assert_eq!(cells(format!("{rows}n13,77,233\n")).len(), 13);
    assert_eq!(cells("name,x,y\na,1,2\nb,2,4\nc,3,6\nd,6,12\n").len(), 4);
}

#[test]
fn inputs_and_outcomes_lose_the_noise_of_floating_point() {
    let line = |n: u32| {
        let gross = 700.1 + f64::from(n * 37 % 101) * 1.1;
        let costs = gross - f64::from(n * 13 % 29) * 0.07;
        format!("{gross},{costs},{}", gross - costs)
    };
    assert_eq!(
        rule_for(csv("gross,costs,margin", 0..40, line)),
        "gross - costs"
    );
}

#[test]
fn an_odd_column_stops_the_run_only_if_the_rule_needs_it() {
    let size = |n: u32| {
        if n % 20 == 5 {
            "1O".into()
        } else {
            (n % 7).to_string()
        }
    };
    let rows = |is_ok: fn(u32) -> bool| {
        csv("n,size,ok", 0..40, |n| {
            format!("{n},{},{}", size(n), is_ok(n))
        })
    };
    assert_says(
        &messages(&table(rows(|n| n > 9))),
        "the rule does not use column `size`, which is odd: line 7",
    );
    let refusal = refusal(rows(|n| n % 7 > 3));
    assert_says(
        &refusal,
        "line 7: `1O` in column `size` is not a number; line 27: `1O`",
    );
}

#[test]
fn a_typed_rule_leaves_the_kinds_to_the_table() {
    let rule = Rule::load("late(due, paid) := paid > due").unwrap();
    let dates = "due;paid\n31.01.2024;01.02.2024\n01.02.2024;31.01.2024\n";
    assert_eq!(predicted(&rule, dates).unwrap(), "true false");
    let numbers = Table::read("due,paid\n2,1.5\n", TableOptions::new()).unwrap();
    assert_eq!(
        rule.predict_csv(&numbers).unwrap().0,
        "due,paid,late\n2,1.5,false\n"
    );
}
