//! A picture says nothing false of the rows that it shows.

use graybox_core::Budget;
use graybox_formats::plot::{Layout, of_rule};
use graybox_formats::{Purpose, Sheet, TableOptions, read_frame, read_rule};

/// The picture of a typed rule over a table, at most `width` wide.
fn picture(rule: &str, table: &str, width: u32) -> String {
    let sheet = Sheet::open(table.into(), None, None).unwrap();
    let cells = (sheet.text.as_str(), &sheet.shape);
    let frame = read_frame(
        cells,
        &TableOptions::default(),
        Purpose::Learn,
        &Budget::default(),
    )
    .unwrap();
    let mut rule = read_rule(rule, &frame.schema.inputs).unwrap();
    rule.schema = frame.schema.clone();
    let rows = Vec::from_iter(0..frame.points.len() as u32);
    let mistakes = rule.apply(&frame.points).mistakes(&frame.outcomes, &rows);
    let layout = Layout {
        width,
        losses: None,
    };
    let svg = of_rule(
        &rule,
        &frame.points,
        &frame.outcomes,
        &mistakes,
        &[],
        layout,
    );
    assert!(!svg.contains("NaN"));
    svg
}

fn table(header: &str, rows: i64, row: impl Fn(i64) -> String) -> String {
    format!(
        "{header}\n{}",
        String::from_iter((0..rows).map(|at| row(at) + "\n"))
    )
}

/// How many rows have a ring. The legend has one more.
fn rings(svg: &str) -> usize {
    let paths = svg.lines().filter(|line| line.contains("#d1242f"));
    paths.map(|path| path.matches("h0").count()).sum::<usize>() - 1
}

#[test]
fn a_sample_has_every_wrong_row_and_says_so() {
    let row = |at: i64| {
        let x = at * 37 % 1001;
        let is_big = (x > 500) != (at % 1000 == 7);
        // A wrong row is drawn even where it has no place on an axis.
        let y = if at == 7 {
            String::new()
        } else {
            (at % 97).to_string()
        };
        format!("{x},{y},{}", if is_big { "yes" } else { "no" })
    };
    let svg = picture("big := x > 500", &table("x,y,big", 19_000, row), 940);
    assert_eq!(rings(&svg), 19);
    for words in [
        ">yes<",
        ">no<",
        "(19 of 19000)",
        "with every wrong one",
        "outside the frame",
    ] {
        assert!(svg.contains(words), "{words}");
    }
}

#[test]
fn a_third_number_gives_each_test_its_own_quantity() {
    let row = |at: i64| {
        let [x, y, z] = [23, 31, 43].map(|modulus| at * 7 % modulus);
        format!("{x},{y},{z},{}", x + y + z > 40 && x > 5)
    };
    let svg = picture(
        "ok := x + y + z > 40 && x > 5",
        &table("x,y,z,ok", 300, row),
        940,
    );
    assert!(svg.contains(">x + y + z<") && !svg.contains("shaded"));
}

#[test]
fn categories_get_panels_that_fit_a_phone() {
    let row = |at: i64| format!("{},{},{}", at / 2, at % 2 == 1, at / 2 * 2 + 9 * (at % 2));
    let rule = "fee := 2*kg + (if express then 9 else 0)";
    let svg = picture(rule, &table("kg,express,fee", 80, row), 340);
    assert!(svg.contains(">express: true<") && svg.contains(">express: false<"));
    assert!(svg.contains(" width=\"340\""));
}

#[test]
fn a_quantity_of_many_columns_stands_against_the_rule() {
    let row = |at: i64| {
        format!(
            "{},{},{}",
            at % 17,
            at % 23,
            (at % 17) * (at % 23) + i64::from(at == 50)
        )
    };
    let svg = picture(
        "total := qty*price",
        &table("qty,price,total", 200, row),
        940,
    );
    assert!(svg.contains(">total by the rule<") && svg.contains(">total in the table<"));
    assert_eq!(rings(&svg), 1);
}
