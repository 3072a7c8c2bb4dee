//! Tables in workbooks, gzip, JSON and ARFF.

use std::process::Command;

use crate::run::{Run, with_stdin};

const RULE: &str = "heavy(kg, depot) := kg > 5\n";

fn learn(bytes: impl AsRef<[u8]>) -> Run {
    with_stdin(&["learn", "-"], bytes)
}

fn rows(row: impl Fn(u32, &str, bool) -> String) -> Vec<String> {
    (0..24)
        .map(|at| row(at * 5 % 12, ["a b", "c"][at as usize / 12], at * 5 % 12 > 5))
        .collect()
}

/// What a Python script writes to `out`.
fn written_by(script: &str) -> Vec<u8> {
    let script = format!(
        "import gzip, io, sys, zipfile\nout = io.BytesIO()\n{script}\nsys.stdout.buffer.write(out.getvalue())"
    );
    let output = Command::new("python3")
        .args(["-c", &script])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    output.stdout
}

#[test]
fn json_records_may_be_listed_wrapped_or_one_on_each_line() {
    let records =
        rows(|kg, depot, heavy| format!(r#"{{"kg": {kg}, "depot": "{depot}", "heavy": {heavy}}}"#));
    for text in [
        records.join("\n"),
        format!("[{}]", records.join(",")),
        format!("{{\"n\": 1, \"rows\": [\n{}]}}", records.join(",\n")),
    ] {
        assert_eq!(learn(&text).out, RULE, "{text}");
    }
    let nested = learn(
        "{\"size\": {\"kg\": 1}, \"ok\": 0}\n{\"size\": {\"kg\": null}, \"ok\": 1}\n{\"ok\": 1}\n{\"size\": {\"kg\": 2}, \"ok\": 0}",
    );
    assert_eq!(nested.out, "ok(size_kg) := size_kg is blank\n");
    assert!(
        learn("{\"a\": 1, \"b\": 2}\n{\"a\": }")
            .err
            .contains("<stdin>:2: not valid JSON")
    );
    let listed = learn("{\"a\": 1, \"b\": 0}\n{\"a\": [1], \"b\": 0}\n{\"a\": 3, \"b\": 1}");
    let cause = "<stdin>:2: `[1]` in column `a` is not a number";
    assert!(listed.err.contains(cause), "{listed:?}");
}

#[test]
fn arff_may_be_dense_or_sparse() {
    let head = "% Parcels, May\n@RELATION p\n@attribute kg numeric\n@attribute 'depot' {c,'a b'}\n@attribute heavy {no, yes}\n@data\n";
    let answer = |heavy| if heavy { "yes" } else { "no" };
    let dense = rows(|kg, depot, heavy| format!("{kg}, '{depot}',{} % checked", answer(heavy)));
    let sparse = rows(|kg, _, heavy| {
        format!(
            "{{0 {kg}{}}}",
            if heavy {
                ", 1 'a b', 2 yes"
            } else {
                ", 1 'a b'"
            }
        )
    });
    for data in [dense, sparse] {
        assert_eq!(learn(head.to_owned() + &data.join("\n")).out, RULE);
    }
    assert!(
        learn(format!("{head}1,c\n"))
            .err
            .contains("<stdin>:7: the table has 3 columns, but this row has 2")
    );
}

#[test]
fn gzip_is_unpacked_and_parquet_is_named() {
    let csv = format!(
        "kg,depot,heavy\n{}",
        rows(|kg, depot, heavy| format!("{kg},{depot},{heavy}")).join("\n")
    );
    let packed = written_by(&format!("out.write(gzip.compress(b{csv:?}))"));
    assert_eq!(learn(&packed).out, RULE);
    assert!(
        learn(&packed[..packed.len() / 2])
            .err
            .contains("a damaged gzip file")
    );
    assert!(
        learn(b"PAR1\x15\x00\x15PAR1")
            .err
            .contains("a Parquet file")
    );
}

#[test]
fn a_workbook_keeps_its_rows_dates_and_sheets() {
    // Day 45383 is Monday, the first of April 2024, and style 1 shows a date.
    let book = written_by(
        r#"
def text(at, word): return f'<c r="{at}" t="inlineStr"><is><t>{word}</t></is></c>'
rows = f'<row r="1">{text("B1", "Shifts, April")}</row><row r="3">{text("B3", "day")}{text("C3", "rate")}{text("D3", "off")}</row>'
for n in range(4, 32):
    rows += f'<row r="{n}"><c r="B{n}" s="1"><v>{45379 + n}</v></c><c r="C{n}"><v>{0.1 * 3}</v></c><c r="D{n}" t="b"><v>{int((n - 4) % 7 > 4)}</v></c></row>'
link = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as book:
    book.writestr("_rels/.rels", f'<Relationships><Relationship Id="w" Type="{link}/officeDocument" Target="xl/workbook.xml"/></Relationships>')
    book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{link}"><sheets><sheet name="Empty" sheetId="1" r:id="s1"/><sheet name="April" sheetId="2" r:id="s2"/></sheets></workbook>')
    book.writestr("xl/_rels/workbook.xml.rels", "<Relationships>" + "".join(f'<Relationship Id="s{n}" Type="{link}/worksheet" Target="worksheets/sheet{n}.xml"/>' for n in (1, 2)) + "</Relationships>")
    book.writestr("xl/styles.xml", '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>')
    for n, data in ((1, ""), (2, rows)):
        book.writestr(f"xl/worksheets/sheet{n}.xml", f"<worksheet><sheetData>{data}</sheetData></worksheet>")
"#,
    );
    let run = learn(&book);
    assert_eq!(
        run.out, "off(day, rate) := weekday(day) in {\"Sat\", \"Sun\"}\n",
        "{run:?}"
    );
    assert!(
        run.err
            .contains("reading sheet `April` of `Empty`, `April`"),
        "{run:?}"
    );
    let rule = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &rule,
        "(define-fun off ((day Int) (rate Real)) Bool (and (= rate 0.3) (= day 20240406)))",
    )
    .unwrap();
    let checked = with_stdin(
        &[
            "check",
            rule.path().to_str().unwrap(),
            "-",
            "--sheet",
            "april",
        ],
        &book,
    );
    assert!(
        checked
            .out
            .starts_with("<stdin>:10: ,2024-04-07,0.3,true\n"),
        "{checked:?}"
    );
    assert!(
        with_stdin(&["learn", "-", "--sheet", "May"], &book)
            .err
            .contains("no sheet `May`")
    );
}
