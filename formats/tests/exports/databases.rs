//! The SQL dialects. Decimals are stored as doubles and integers in 32 bits, which is the hardest case.

use std::path::Path;

use graybox_core::{Kind, Value};
use graybox_formats::export::{Dialect, Language};

use crate::table::fields;
use crate::trial::{Trial, run};

/// Statements, each followed by [`END`], that store the table and select each rule's outcomes.
fn script(dialect: Dialect) -> (Trial, String) {
    let trial = Trial::new(Language::Sql(dialect));
    let inputs = trial.table.schema.inputs.iter();
    let columns = inputs.map(|input| {
        let mark = if dialect == Dialect::Mysql { "`" } else { "\"" };
        let kind = match input.kind {
            Kind::Int => "INTEGER",
            Kind::Real => "DOUBLE PRECISION",
            Kind::Bool => "BOOLEAN",
            Kind::Date(style) if !style.timed => "DATE",
            Kind::Text | Kind::Date(_) | Kind::Clock => "TEXT",
        };
        format!(
            "{mark}{}{mark} {kind}",
            input.name.replace(mark, &mark.repeat(2))
        )
    });
    let rows = trial
        .table
        .spelled(", ", |input, cell| match (cell, input.kind) {
            (None, _) => "NULL".into(),
            (Some(Value::Text(text)), _) if text.is_empty() => "NULL".into(),
            (Some(Value::Text(text)), _) if dialect == Dialect::Mysql => {
                format!("'{}'", text.replace('\'', "''").replace('\\', "\\\\"))
            }
            (Some(Value::Text(text)), _) => format!("'{}'", text.replace('\'', "''")),
            (Some(cell), Kind::Date(_) | Kind::Clock) => {
                let [year, month, day, hour, minute, second] = fields(cell);
                let date = format!("{year}-{month:02}-{day:02}");
                let time = format!("{hour:02}:{minute:02}:{second:02}");
                match input.kind {
                    Kind::Clock => format!("'{time}'"),
                    kind if kind.has_time() => format!("'{date} {time}'"),
                    _ => format!("'{date}'"),
                }
            }
            (Some(cell), _) => cell.to_string(),
        });
    let mut script = format!(
        "CREATE TEMPORARY TABLE t (id INTEGER, {}){END}",
        Vec::from_iter(columns).join(", ")
    );
    for (id, row) in rows.iter().enumerate() {
        script += &format!("INSERT INTO t VALUES ({id}, {row}){END}");
    }
    for rule in &trial.rules {
        script += &format!("SELECT {} AS outcome FROM t ORDER BY id{END}", rule.code);
    }
    (trial, script)
}

const END: &str = ";\n\n";

/// Runs the script in a database that is a module of the Python that `scripts/test` sets up.
fn embedded(dialect: Dialect, module: &str) {
    let (trial, script) = script(dialect);
    let python = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tools/python/bin/python");
    let driver = format!(
        r#"
import {module}
database = {module}.connect(":memory:")
for statement in open("a.sql", encoding="utf-8").read().split({END:?})[:-1]:
    try:
        rows = database.execute(statement).fetchall()
    except {module}.Error as error:
        raise SystemExit(f"{{error}} in {{statement}}")
    for (outcome,) in rows if statement.startswith("SELECT") else []:
        print(outcome)
"#
    );
    trial.judge(&run(
        "a.sql",
        &script,
        &format!("'{}' -X utf8 -c '{driver}'", python.display()),
    ));
}

#[test]
fn sqlite_agrees() {
    embedded(Dialect::Sqlite, "sqlite3");
}

#[test]
fn duckdb_agrees() {
    embedded(Dialect::Duckdb, "duckdb");
}

// `$SERVERS` is the folder in which `scripts/check-release` has the servers' sockets. The shell insists that it is set.

#[test]
#[ignore = "it needs a server, which `scripts/check-release exports` starts"]
fn postgres_agrees() {
    let (trial, script) = script(Dialect::Postgres);
    let client = r#"psql -X --host "${SERVERS:?}" --username graybox -qAt -v ON_ERROR_STOP=1 --file a.sql postgres"#;
    trial.judge(&run(
        "a.sql",
        &format!("SET client_encoding = 'UTF8';\n{script}"),
        client,
    ));
}

#[test]
#[ignore = "it needs a server, which `scripts/check-release exports` starts"]
fn mariadb_agrees() {
    let (trial, script) = script(Dialect::Mysql);
    let setup =
        "SET NAMES utf8mb4; CREATE OR REPLACE DATABASE trial CHARACTER SET utf8mb4; USE trial;";
    let client =
        r#"mariadb --no-defaults --socket "${SERVERS:?}/mariadb.sock" -N --raw --comments <a.sql"#;
    trial.judge(&run("a.sql", &format!("{setup}\n{script}"), client));
}
