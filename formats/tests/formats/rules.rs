//! Rules over blanks, dates and times, with classes and numbers as outcomes. Each printed form is run by its own
//! compiler, database or solver, and must agree with exact evaluation.

use graybox_core::{Budget, Outcomes, Rule, Value};
use graybox_formats::print::{smt2, text};
use graybox_formats::{Frame, Purpose, Saved, Shape, TableOptions, read_frame};

use crate::exports::run;

const NAMES: [&str; 9] = ["n", "w", "day", "from", "to", "at", "k", "f", "min"];
const PARAMS: &str =
    "((n Int) (w Real) (day Int) (from Int) (to Int) (at Int) (k String) (f Bool) (min Int))";

/// (sort, body, how it reads), with `$` for the prefix of our functions.
const RULES: [(&str, &str, &str); 12] = [
    ("Bool", "(or ($blank n) (< n 3))", "n is blank || n < 3"),
    (
        "Bool",
        "(or (> (+ n w) 2.25) (distinct (mod n 3) 1))",
        "n + w > 2.25 || n mod 3 != 1",
    ),
    (
        "Bool",
        "(and (not ($blank_real w)) (> day 20240301))",
        "w is not blank && day > 2024-03-01",
    ),
    (
        "Bool",
        r#"(or (= ($weekday day) "Sun") (= ($weekday day) "Fri") (distinct ($month from) "Feb"))"#,
        r#"weekday(day) in {"Fri", "Sun"} || month(from) != "Feb""#,
    ),
    (
        "Bool",
        "(or (> ($days from day) 30) (< ($day to) 9))",
        "date(from) - day > 30 days || day(to) < 9",
    ),
    (
        "Bool",
        "(and (> ($minutes to from) 120) (< ($hour to) 20))",
        "to - from > 2 hours && hour(to) < 20",
    ),
    (
        "Bool",
        "(or (>= at 183000) (< ($time from) 60000))",
        "at >= 18:30 || time(from) < 06:00",
    ),
    (
        "String",
        r#"(ite (= k "it's") "a'b" (ite (or (= k "") (> to 20240601120000)) "é""" "c"))"#,
        r#"if k == "it's" then "a'b" else if k == "" || to > 2024-06-01T12:00:00 then "é\"" else "c""#,
    ),
    (
        "Int",
        "($min 30 (+ 4 (* 2 ($abs min)) (ite f 10 0) (* (- 3) ($ceil min 4))))",
        "min(30, 4 + 2*abs(min) + (if f then 10 else 0) - 3*ceil(min / 4))",
    ),
    (
        "Int",
        "(ite ($blank n) (div (- min) 3) (* n ($round ($seconds to from) 3600)))",
        "if n is blank then floor((-min) / 3) else n*round(seconds(to - from) / 3600)",
    ),
    (
        "Real",
        "(ite (> w 1) ($max_real 2.5 (* 1.5 ($ceil_real w 0.1)) ) (- (* 0.25 min) ($minutes to from)))",
        "if w > 1 then max(2.5, 1.5*ceil(w / 0.1)) else 0.25*min - minutes(to - from)",
    ),
    (
        "Real",
        "(+ (* 0.01 ($round_real (* 0.075 min) 0.01)) (div min 2))",
        "round(0.075*min, 2) + floor(min / 2)",
    ),
];

/// Each row as the table writes it, and as a database holds it.
fn rows() -> Vec<[[String; 9]; 2]> {
    let row = |i: i64| {
        let unless = |every: i64, cell: String| if i % every == 1 { String::new() } else { cell };
        let month = i * 5 % 12 + 1;
        let day = i * 11 % 28 + 1;
        let hour = i * 7 % 24;
        let minute = i * 17 % 60;
        let year = if i % 9 == 0 { 1960 } else { 2024 };
        let written = [
            unless(4, (i % 9 - 2).to_string()),
            unless(5, format!("{}.{}", i % 3, i * 7 % 10)),
            unless(6, format!("{day}.{}.{year}", i % 12 + 1)),
            format!(
                "2024-{month:02}-{day:02} {:02}:{minute:02}:{:02}",
                i * 5 % 24,
                i % 60
            ),
            format!("2024-{month:02}-{day:02}T{hour:02}:{:02}:00", i % 60),
            unless(
                7,
                format!(
                    "{}:{minute:02} {}",
                    (hour + 11) % 12 + 1,
                    if hour < 12 { "AM" } else { "pm" }
                ),
            ),
            ["it's", "", "b"][i as usize % 3].into(),
            (i % 2 == 0).to_string(),
            (i * 13 % 31 - 15).to_string(),
        ];
        let mut stored = written.clone();
        stored[2] = unless(6, format!("{year}-{:02}-{day:02}", i % 12 + 1));
        stored[5] = unless(7, format!("{hour:02}:{minute:02}"));
        [written, stored]
    };
    (0..48).map(row).collect()
}

fn case() -> (Frame, Vec<Rule>) {
    let lines: String = rows()
        .iter()
        .map(|[cells, _]| cells.join(",") + ",1\n")
        .collect();
    let table = format!("{},ok\n{lines}", NAMES.join(","));
    let budget = Budget::default();
    let frame = read_frame(
        (&table, &Shape::Delimited),
        &TableOptions::default(),
        Purpose::Learn,
        &budget,
    )
    .unwrap();
    let marks = ["", "", "dmy", "ymd timed", "ymd timed", "clock"];
    let column = |marks| format!("(set-info :graybox-column (\"\" {marks}))");
    let columns = String::from_iter(marks.map(column));
    let rule = |(at, (sort, body, _)): (usize, &(&str, &str, &str))| {
        let source = format!(
            "{columns}(define-fun r{at} {PARAMS} {sort} {})",
            body.replace('$', "graybox.")
        );
        let mut rule = Saved::read(&source, &budget).unwrap().rule;
        rule.schema.inputs.clone_from(&frame.schema.inputs);
        rule
    };
    let rules = RULES.iter().enumerate().map(rule).collect();
    (frame, rules)
}

fn outcome(outcomes: &Outcomes, row: usize) -> String {
    match outcomes {
        Outcomes::Truths(truths) => u8::from(truths[row]).to_string(),
        Outcomes::Classes { .. } => outcomes.class(row).unwrap().into(),
        Outcomes::Dates(keys) => text::moment(keys[row].unwrap()),
        Outcomes::Numbers(numbers) => numbers[row].as_ref().unwrap().to_string(),
    }
}

#[test]
fn rules_read_as_a_person_would_write_them() {
    for (rule, (_, _, reading)) in case().1.iter().zip(RULES) {
        assert_eq!(text::Printer::of(&rule.schema).body(&rule.program), reading);
    }
}

#[test]
fn saved_rules_come_back_whole() {
    let (frame, rules) = case();
    for rule in rules {
        let text = Saved {
            rule: rule.clone(),
            typed: None,
        }
        .write();
        let loaded = Saved::read(&text, &Budget::default()).unwrap().rule;
        assert_eq!(
            (text::rule(&loaded), &loaded.schema.inputs),
            (text::rule(&rule), &rule.schema.inputs)
        );
        assert_eq!(loaded.apply(&frame.points), rule.apply(&frame.points));
    }
}

#[test]
fn solvers_agree() {
    let (frame, rules) = case();
    let mut script = "(set-logic ALL)\n".to_owned();
    let number = |text: String, is_real: bool| {
        let text = if is_real && !text.contains('.') {
            text + ".0"
        } else {
            text
        };
        text.strip_prefix('-')
            .map_or(text.clone(), |magnitude| format!("(- {magnitude})"))
    };
    for (at, rule) in rules.iter().enumerate() {
        // Each rule brings the definitions that it needs.
        for line in smt2::rule(rule).lines() {
            if !script.contains(line) {
                script += &format!("{line}\n");
            }
        }
        let outcomes = rule.apply(&frame.points);
        for row in (0..frame.points.len()).step_by(3).chain([1]) {
            let argument = |(arg, value): (usize, Value)| match value {
                _ if frame.points.is_blank(arg, row) => number(i64::MIN.to_string(), arg == 1),
                Value::Number(value) => number(value.to_string(), arg == 1),
                other => other.to_string(),
            };
            let arguments: Vec<String> = frame
                .points
                .row(row)
                .into_iter()
                .enumerate()
                .map(argument)
                .collect();
            let expected = match (RULES[at].0, outcome(&outcomes, row)) {
                ("Bool", digit) => (digit == "1").to_string(),
                ("String", class) => format!("\"{}\"", class.escape_unicode()),
                (sort, value) => number(value, sort == "Real"),
            };
            script += &format!("(assert (= (r{at} {}) {expected}))\n", arguments.join(" "));
        }
    }
    assert_eq!(
        run(
            "a.smt2",
            &(script + "(check-sat)"),
            "z3 a.smt2 && cvc5 a.smt2"
        ),
        "sat\nsat\n"
    );
}
