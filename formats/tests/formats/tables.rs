use graybox_core::{Budget, Sort};
use graybox_formats::{DateOrder, DecimalMark, Remark, Table, TableOptions, read_table};

fn read_with(text: &str, options: &TableOptions) -> Result<Table, String> {
    read_table(text, options, &Budget::default()).map_err(|error| match error {
        graybox_formats::ReadError::Fault(fault) => {
            format!("{fault}; {}", fault.advice().unwrap_or_default())
        }
        stopped => stopped.to_string(),
    })
}

fn read(text: &str) -> Table {
    read_with(text, &TableOptions::default()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn refusal(text: &str) -> String {
    read_with(text, &TableOptions::default())
        .map(|table| rows(&table))
        .expect_err(text)
}

/// Each example as `values -> label`.
fn rows(table: &Table) -> Vec<String> {
    let row = |example: graybox_core::Constraint<'_>| {
        let literal = example.literals[0];
        let values = table.examples.points(0).row(literal.atom.point as usize);
        format!(
            "{} -> {}",
            values
                .iter()
                .map(|value| value.to_string())
                .collect::<Vec<_>>()
                .join(" "),
            literal.positive
        )
    };
    table.examples.constraints().map(row).collect()
}

fn names(table: &Table) -> Vec<&str> {
    table.examples.predicates()[0]
        .params
        .iter()
        .map(|param| param.name.as_str())
        .collect()
}

#[test]
fn every_way_to_save_a_table_gives_the_same_examples() {
    let expected = [
        "1200.5 \"a b\" -> true",
        "-0.5 \"c\" -> false",
        "1000 \"c\" -> true",
    ];
    let spellings = [
        "x,kind,ok\n1200.5,a b,1\n-.5,c,0\n1e3,c,1",
        "x;kind;ok\n1.200,5;a b;YES\n-0,5;c;no\n1.000;c;Yes\n",
        "x\tkind\tok\n1 200,5\ta b\t+1\n−0,5\tc\t-1\n1000\tc\t1.0\n",
        "  x   kind ok\n1200.5 \"a b\" True\n\n -0.5\tc   FALSE  \n1000 c true\n",
        "# x kind ok\n1200,5 \"a b\" 1\n-0,5 c 0\n1000 c 1\n",
        "\"x\", \"kind\" , ok,\n\"1,200.5\", \" a b \",1,\n,,,\n(0.5), c,0,\n\"1,000\", c,1,\n",
        "My cases\n\nx,kind,ok\n1200.5,a b,y\n-0.5,c,n\n1000,c,y\nTotal,,2\n",
        "Cases of May, by kind,\nExported,2024-05-31,\n,,\nx,kind,ok\nkg,,\n1200.5,a b,1\n-0.5,c,0\n1000,c,1\n",
        "Table 1 cases\nx kind ok\n1200.5 \"a b\" 1\n-0.5 c 0\n1000 c 1\n",
        "All my cases\n\nx kind ok\n1200.5 \"a b\" 1\n-0.5 c 0\n1000 c 1\n",
        "sep=;\nx;kind;ok\n1200.5;a b;1\n-0.5;c;0\nx;kind;ok\n1000;c;1\n",
        "```\n| x | kind | ok |\n|---|:--|--:|\n| $1200.5 | a b | 1 |\n| -$0.5 | c | 0 |\n| $1000 | c | 1 |\n```\n",
    ];
    for text in spellings {
        let table = read(text);
        assert_eq!(rows(&table), expected, "{text}");
        assert_eq!(names(&table), ["x", "kind"], "{text}");
    }
}

#[test]
fn a_decimal_comma_among_words_is_no_separator() {
    let table = read("kg;city;size;ok\n1,5;a;s;no\n2,5;b;s;yes\n3,5;a;m;yes\n4,5;b;m;no\n");
    assert_eq!(rows(&table)[0], "1.5 \"a\" \"s\" -> false");
}

#[test]
fn a_table_may_lack_a_header() {
    for text in [
        "1,5;2;1\n3;4;0\n",
        "1.5 2 yes\n3 4 no\n",
        "Points\n1.5,2,1\n3,4,0\n",
        "My points\n1.5 2 1\n3 4 0\n",
    ] {
        assert_eq!(
            rows(&read(text)),
            ["1.5 2 -> true", "3 4 -> false"],
            "{text}"
        );
    }
    assert_eq!(rows(&read("a,x,yes\nb,x,no\na,y,yes\n")).len(), 3);
    assert_eq!(
        names(&read("colour,shape,ok\na,x,yes\nb,x,no\na,y,yes\n")),
        ["colour", "shape"]
    );
    assert_eq!(
        names(&read("2023,2024,ok\n1,2,yes\n3,4,no\n5,6,no\n")),
        ["2023", "2024"]
    );
}

#[test]
fn ambiguity_names_the_flag_that_settles_it() {
    let numbers = "x;ok\n1.234;1\n2.345;0\n";
    let dates = "d,ok\n01/02/2024,1\n03/04/2024,0\n";
    assert!(refusal(numbers).contains("line 2: `1.234`") && refusal(numbers).contains("--decimal"));
    assert!(refusal(dates).contains("--dates"));
    assert!(refusal("1,oops,1\n3,4,0\n5,6,1\n7,8,1\n").contains("--header"));
    assert!(
        refusal("x,c\n1,a\n2,b\n3,a\n").contains("`a` (2 rows), `b` (line 3); choose the positive")
    );
    assert!(refusal("x,c\n1,-1\n2,0\n3,1\n").contains("--positive"));
    let options = TableOptions {
        decimal: Some(DecimalMark::Comma),
        dates: Some(DateOrder::Mdy),
        ..Default::default()
    };
    assert_eq!(
        rows(&read_with(numbers, &options).unwrap())[0],
        "1234 -> true"
    );
    assert_eq!(
        rows(&read_with(dates, &options).unwrap())[0],
        "20240102 -> true"
    );
    // Another column can settle it too.
    assert_eq!(
        rows(&read("x;y;ok\n1.234;0,5;1\n2.345;1;0\n"))[0],
        "1234 0.5 -> true"
    );
}

#[test]
fn damage_is_refused_with_its_line() {
    let cases = [
        (
            "x,y,ok\n1,2,1\n3,0\n5,6,1\n",
            "line 3: the table has 3 columns, but this row has 2",
        ),
        (
            "x,y,ok\n1,2,1\n3,4,5,0\n5,6,1\n",
            "line 3: the table has 3 columns, but this row has 4",
        ),
        (
            "x,y,ok\n1,5,2,5,1\n3,5,4,5,0\n",
            "line 1: this header has 3 names",
        ),
        (
            "x,y,ok\n1,a,1\n3,\"b,0\n5,c,1\n",
            "line 3: a quote is never closed",
        ),
        (
            "x,ok\n1,1\n2,1\n3O,0\n4,0\n5,0\n6,1\n",
            "line 4: `3O` in column `x` is not a number",
        ),
        (
            "x,ok\n1 kg,1\n2 lb,0\n",
            "line 3: `2 lb` in column `x` has another unit",
        ),
        (
            "x;ok\n1.5;1\n2.5;1\n2,5;0\n",
            "line 4: `2,5` in column `x` has another decimal mark",
        ),
        (
            "x, y, ok\n1,5, 2,5, 1\n3,5, 1,0, 0\n",
            "line 1: this header has 3 names",
        ),
        ("x,y,ok\n", "no examples"),
        ("\n \n", "no examples"),
        ("x\n1\n2\n", "two or more columns"),
    ];
    for (text, cause) in cases {
        assert!(refusal(text).contains(cause), "{text}\n{}", refusal(text));
    }
    assert!(refusal(&("1,".repeat(10_001) + "1\n")).contains("more than 10000 columns"));
}

#[test]
fn incomplete_rows_are_left_out_but_missing_text_is_a_value() {
    let table = read("x,kind,ok\n1,\"two\nlines\",1\n?,a,1\n3,?,0\n4,a,NA\n,a,0\n6,,1\n");
    assert_eq!(
        rows(&table),
        [
            "1 \"two\\nlines\" -> true",
            "3 \"?\" -> false",
            "6 \"\" -> true"
        ]
    );
    let warnings = [
        "2 of 6 rows left out for lack of a value in column `x`: lines 4, 7",
        "1 of 6 rows left out for lack of a label: line 6",
    ];
    assert_eq!(
        table.remarks,
        warnings.map(|text| Remark::Warning(text.into()))
    );
}

#[test]
fn only_true_and_false_make_a_boolean_column() {
    let table = read("a,b,c,d,e,ok\nTrue,t,1,1.0,31.01.2024,1\nfalse,f,0,2.5,01.02.2024,0\n");
    let sorts: Vec<Sort> = table.examples.predicates()[0]
        .params
        .iter()
        .map(|param| param.sort)
        .collect();
    assert_eq!(
        sorts,
        [Sort::Bool, Sort::Text, Sort::Int, Sort::Real, Sort::Date]
    );
}

#[test]
fn identifiers_are_left_out_but_sorted_measurements_stay() {
    let ignored = |header: &str, row: &dyn Fn(usize) -> String| {
        let table = read(&(1..=20).fold(format!("{header},ok\n"), |text, n| {
            format!("{text}{},{}\n", row(n), n % 2)
        }));
        table.examples.predicates()[0]
            .params
            .iter()
            .map(|param| param.ignored)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        ignored("Patient ID,name,age", &|n| format!("{},P{n},{n}", 7 * n)),
        [true, true, false]
    );
    assert_eq!(
        ignored(",x,paid", &|n| format!("{n},{n},{}", 3 * n)),
        [true, false, false]
    );
    assert_eq!(ignored("id", &|n| n.to_string()), [false]);
    assert_eq!(
        ignored("shop_id,x", &|n| format!("{},{n}", n % 3)),
        [false, false]
    );
}

#[test]
fn flags_choose_the_label_and_the_classes() {
    let options = TableOptions {
        label: Some("CLASS".into()),
        positive: vec!["a".into(), "c".into()],
        ignore: vec!["3".into()],
        text: vec!["zip".into()],
        ..Default::default()
    };
    let table = read_with("Class,zip,y\na,01234,5\nb,20000,?\nc,01234,6\n", &options).unwrap();
    assert_eq!(table.examples.predicates()[0].name, "Class_is_a_or_c");
    assert_eq!(
        rows(&table),
        [
            "\"01234\" 0 -> true",
            "\"20000\" 0 -> false",
            "\"01234\" 0 -> true"
        ]
    );
}

proptest::proptest! {
    #![proptest_config(crate::random::config(2000))]

    #[test]
    fn no_text_makes_the_reader_panic(text in "([0-9]{1,3}|[,;\t |\n\n\".#é\u{a0}-]|a|NA|yes|1/2/2024|Total|sep=){0,30}") {
        if let Ok(table) = read_with(&text, &TableOptions::default()) {
            assert!(!rows(&table).is_empty());
        }
    }
}
