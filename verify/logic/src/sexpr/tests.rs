use std::io::{self, BufReader, Read};

use super::*;

#[test]
fn every_kind_of_token_prints_as_it_was_read() {
    let text =
        r#"(a |b (c;| :key 123456789012345678901234567890 1.50 #x1F "say ""hi""" () (x' -3))"#;
    assert_eq!(
        parse(&format!("\u{feff}; note\r\n{text}")).unwrap()[0].to_string(),
        text
    );
}

#[test]
fn integers_have_three_spellings() {
    let values: Vec<_> = parse("7\u{a0}(-\u{a0} 7) -7 - |7| -1_0")
        .unwrap()
        .iter()
        .map(Sexpr::integer)
        .collect();
    assert_eq!(
        values,
        [
            Some(7.into()),
            Some((-7).into()),
            Some((-7).into()),
            None,
            None,
            None
        ]
    );
}

#[test]
fn faults_have_positions() {
    for (text, line, column) in [
        ("(a\n (b)", 1, 1),
        ("a\n é )", 2, 4),
        ("(a |b", 1, 4),
        ("\n12x", 2, 1),
        ("\0", 1, 1),
    ] {
        let at = parse(text).unwrap_err().at;
        assert_eq!((at.line, at.column), (line, column), "{text}");
    }
}

#[test]
fn a_million_levels_need_no_stack() {
    let text = "(".repeat(1_000_000) + &")".repeat(1_000_000);
    let parsed = parse(&text).unwrap();
    assert_eq!(parsed[0].depth(), 1_000_000);
    assert!(parsed[0].to_string() == text);
}

#[test]
fn a_command_is_complete_at_its_closing_parenthesis() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("this read would block")
        }
    }
    let mut reader = Reader::new(BufReader::new(b"(check-sat)".chain(Silent)));
    assert_eq!(reader.next().unwrap().unwrap().to_string(), "(check-sat)");
}

#[test]
fn names_get_bars_only_where_needed() {
    let quoted = ["x!1", "a b", "let", "1x", "-1", "", "x'"].map(quote);
    assert_eq!(
        quoted,
        ["x!1", "|a b|", "|let|", "|1x|", "|-1|", "||", "|x'|"]
    );
}

#[test]
fn a_resumed_reader_goes_on_after_the_expression_at_fault() {
    let mut reader = super::Reader::new(&b"(a (1x \x01) 2y b) ) (c) (d"[..]);
    let mut seen = Vec::new();
    while let Some(next) = reader.next() {
        seen.push(next.map_or_else(|error| error.at.column.to_string(), |text| text.to_string()));
        reader.resume();
    }
    assert_eq!(seen, ["5", "17", "(c)", "23"]);
}
