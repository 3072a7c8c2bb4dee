//! A new table is read by what the rule has on record.

use graybox::{Rule, Table, TableOptions};
use rust_xlsxwriter::Format;

use crate::{assert_says, csv, learned, predicted, table, workbook};

fn over(header: &str, cell: impl Fn(u32) -> String) -> Rule {
    let line = |n| format!("{},{}", cell(n), if n > 10 { "yes" } else { "no" });
    learned(&table(csv(header, 1..21, line)))
}

fn percentages(fractions: &[f64]) -> Vec<u8> {
    workbook(&["rate"], |sheet| {
        let percent = Format::new().set_num_format("0%");
        for (row, &fraction) in (1..).zip(fractions) {
            sheet.write_number_with_format(row, 0, fraction, &percent)?;
        }
        Ok(())
    })
}

#[test]
fn a_percentage_has_one_scale_in_every_file() {
    let rule = over("rate,ok", |n| format!("{n}%"));
    assert_eq!(rule.body(), "rate > 10");
    let outcomes = predicted(&rule, percentages(&[0.07, 0.15]));
    assert_eq!(outcomes.unwrap(), "false true");
    let bare = predicted(&rule, "rate\n0\n0.15\n").unwrap_err();
    assert_says(
        &bare,
        "line 3: `0.15` in column `rate` has another unit than `%`",
    );
}

#[test]
fn all_cells_in_another_unit_are_refused_at_once() {
    let rule = over("w,ok", |n| format!("{n} kg"));
    assert_eq!(
        predicted(&rule, "w,n\n12 KG,1\n9,2\n").unwrap(),
        "true false"
    );
    let refusal = predicted(&rule, "w,n\n500 g,1\n9 kg,2\nheavy,3\n").unwrap_err();
    assert_says(
        &refusal,
        "line 2: `500 g` in column `w` has another unit than `kg`",
    );
    assert_says(&refusal, "line 4: `heavy` in column `w` is not a number");
}

#[test]
fn a_separator_of_thousands_stays_one() {
    let rule = over("amount,ok", |n| format!("\"{},{:03}.5\"", n, 7 * n));
    assert_eq!(
        predicted(&rule, "amount,n\n\"12,345\",1\n").unwrap(),
        "true"
    );
    // The new table's own cells have the last word, and semicolons cast doubt on the record.
    assert_eq!(
        predicted(&rule, "amount;n\n12,345;1\n0,5;2\n").unwrap(),
        "false false"
    );
    assert_says(
        &predicted(&rule, "amount;n\n12,345;1\n").unwrap_err(),
        "--decimal",
    );
}

#[test]
fn dates_keep_their_order_and_are_no_serial_numbers() {
    let rule = over("day,ok", |n| {
        format!("{:02}.{:02}.2024", n.div_ceil(2), 20 - n % 2 * 7)
    });
    assert_eq!(
        predicted(&rule, "day,n\n09.01.2024,1\n01.09.2024,2\n").unwrap(),
        "true false"
    );
    assert_eq!(predicted(&rule, "day,n\n2024-09-01,1\n").unwrap(), "true");
    assert_says(
        &predicted(&rule, "day,n\n45536,1\n").unwrap_err(),
        "is not a date",
    );
    let mixed = predicted(&rule, "day,n\n01.09.2024,1\n31.01.2024,2\n");
    assert_says(&mixed.unwrap_err(), "--dates");
}

#[test]
fn times_in_other_zones_are_the_same_instants() {
    let line = |n: u32| {
        let opened = n % 7;
        let hours = n % 6;
        let closed = opened + hours + 9;
        format!(
            "2024-03-01 {opened:02}:00:00Z,2024-03-01 {closed:02}:00:00+09:00,{}",
            hours > 2
        )
    };
    let rule = learned(&table(csv("opened,closed,late", 0..42, line)));
    let new = "opened,closed\n2024-03-01T10:00+09:00,2024-03-01T05:00Z\n2024-03-01T01:00Z,2024-03-01T02:00Z\n";
    assert_eq!(predicted(&rule, new).unwrap(), "true false");
}

#[test]
fn a_new_category_is_named_with_its_nearest() {
    let cities = ["Paris", "Lyon", "Nice"];
    let line = |n: u32| format!("{},{}", cities[n as usize % 3], n.is_multiple_of(3));
    let rule = learned(&table(csv("city,ok", 0..12, line)));
    let (text, messages) = rule.predict_csv(&table("city\nNice\nlyons\n")).unwrap();
    assert_eq!(text, "city,ok\nNice,false\nlyons,false\n");
    assert_eq!(
        messages[0].to_string(),
        "line 3: `lyons` in column `city` was never seen when the rule was learned; the nearest that was is `Lyon`"
    );
    assert!(!rule.without_categories().save().contains("Lyon"));
}

#[test]
fn a_column_is_not_taken_for_one_of_a_like_name() {
    let line = |n: u32| format!("{},{},{}", n % 10, n * 7 % 9, n % 10 > 4);
    let rule = learned(&table(csv("x+,x-,ok", 0..30, line)));
    assert_says(
        &predicted(&rule, "x-,q,r\n9,1,1\n").unwrap_err(),
        "needs a column `x+`",
    );
    let typed = Rule::load("ok := rate > 4").unwrap();
    assert_eq!(predicted(&typed, "n,Rate (%),m\n1,5,1\n").unwrap(), "true");
    let twins = learned(&table(csv("a,a,ok", 0..30, |n| {
        format!("{},{n},{}", n % 7, n > 9)
    })));
    assert_eq!(predicted(&twins, "a,n,a\n20,0,3\n").unwrap(), "false");
}

#[test]
fn outcomes_can_be_had_in_the_words_of_the_table() {
    let rule = over("n,ok", |n| n.to_string());
    let new = Table::read("n\n3\n30\n", TableOptions::new().own_words(true)).unwrap();
    assert_eq!(rule.predict_csv(&new).unwrap().0, "n,ok\n3,no\n30,yes\n");
    assert_eq!(predicted(&rule, "n\n3\n30\n").unwrap(), "false true");
}

#[test]
fn a_saved_rule_may_be_edited_in_either_form() {
    let saved = over("w,ok", |n| format!("{n} kg")).save();
    for (old, new) in [("w > 10", "w > 20"), ("(> w 10)", "(> w 20)")] {
        assert_says(&saved, old);
        let rule = Rule::load(&saved.replace(old, new).replace('\n', "\r\n")).unwrap();
        assert_eq!(predicted(&rule, "w\n15 kg\n25 kg\n").unwrap(), "false true");
        assert_says(&predicted(&rule, "w\n15 g\n").unwrap_err(), "another unit");
    }
    let later = Rule::load(&saved.replace("format 2", "format 3"));
    assert_says(&later.unwrap_err().to_string(), "reads formats up to 2");
}

#[test]
fn a_typed_rule_is_saved_whatever_ends_its_lines() {
    let rule = Rule::load("double := 2*n # twice\ry := double + 1\r\n").unwrap();
    let loaded = Rule::load(&rule.save()).unwrap();
    assert_eq!(loaded, rule);
    assert_eq!(predicted(&loaded, "n\n3\n").unwrap(), "7");
}

#[test]
fn predictions_as_a_workbook_read_back_the_same() {
    let rule = over("rate,ok", |n| format!("{n}%"));
    let rows = "rate,zip,day,note\n7.5%,01234,31.01.2024,=A1\n15%,20000,01.02.2024,\n";
    let (book, _) = rule.predict_workbook(&table(rows)).unwrap();
    let rows = table(book).rows().unwrap();
    assert_eq!(rows[0].1, ["7.5%", "01234", "2024-01-31", "=A1", "false"]);
    assert_eq!(rows[1].1, ["15%", "20000", "2024-02-01", "", "true"]);
}
