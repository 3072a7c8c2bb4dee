//! SQL expressions over the table's own column names.

use graybox_core::calendar::{DateStyle, split};
use graybox_core::expr::{Constant, Place, Type};
use graybox_core::{Input, Kind};

use super::{Numbers, Op, Syntax};
use crate::export::ExportError;
use crate::export::remarks::{Remarks, shown, used};
use crate::export::routine::Primitive;
use crate::export::spelling::{Code, Level, Pattern, list};
use crate::export::term::{Connective, Extreme, Lowered};
use Dialect::{Duckdb, Mysql, Postgres, Sqlite};

/// A database's own SQL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// SQLite 3.35 and later, with its mathematical functions.
    Sqlite,
    /// PostgreSQL.
    Postgres,
    /// MySQL and MariaDB.
    Mysql,
    /// DuckDB.
    Duckdb,
}

impl Syntax for Dialect {
    fn numbers(&self) -> Numbers {
        match self {
            Sqlite => Numbers::Floats,
            Postgres => Numbers::Unbounded,
            Mysql => Numbers::Decimals {
                digits: 65,
                places: 30,
                is_lossy: false,
            },
            Duckdb => Numbers::Decimals {
                digits: 38,
                places: 24,
                is_lossy: true,
            },
        }
    }

    fn extremes_skip_blanks(&self) -> bool {
        match self {
            Sqlite | Mysql => false,
            Postgres | Duckdb => true,
        }
    }

    fn columns(&self, inputs: &[Input], lowered: &Lowered) -> Result<Vec<Code>, ExportError> {
        let spelling = |input: &Input| match self {
            Postgres => input.name.clone(),
            Sqlite | Duckdb => input.name.to_ascii_lowercase(),
            Mysql => input.name.to_lowercase(),
        };
        let spellings = Vec::from_iter(inputs.iter().map(spelling));
        for (position, input) in used(inputs, lowered) {
            if spellings
                .iter()
                .filter(|name| **name == spellings[position])
                .count()
                > 1
            {
                return Err(ExportError::SameName(input.name.clone()));
            }
        }
        let quote = |input: &Input| match self {
            Sqlite | Postgres | Duckdb => format!("\"{}\"", input.name.replace('"', "\"\"")),
            Mysql => format!("`{}`", input.name.replace('`', "``")),
        };
        Ok(inputs.iter().map(quote).map(Code::atom).collect())
    }

    fn cell_factor(&self, _: &Input) -> i64 {
        1
    }

    fn step_names(&self, _: &[String]) -> Option<Vec<String>> {
        None
    }

    /// Whether a backslash escapes is a setting of some servers, and clients drop control characters.
    fn string(&self, text: &str) -> Code {
        let is_plain =
            |c: char| !c.is_ascii_control() && (c != '\\' || matches!(self, Sqlite | Duckdb));
        let quoted = |text: &str| format!("'{}'", text.replace('\'', "''"));
        if text.chars().all(is_plain) {
            return Code::atom(quoted(text));
        }
        let function = match self {
            Sqlite => "char",
            Postgres | Duckdb => "chr",
            Mysql => {
                let digits: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
                return Code::atom(format!("_utf8mb4 X'{digits}'"));
            }
        };
        let mut pieces = Vec::new();
        for piece in text.split_inclusive(|c| !is_plain(c)) {
            let plain = piece.trim_end_matches(|c| !is_plain(c));
            pieces.extend((!plain.is_empty()).then(|| quoted(plain)));
            pieces.extend(
                piece[plain.len()..]
                    .bytes()
                    .map(|byte| format!("{function}({byte})")),
            );
        }
        Code::atom(format!("({})", pieces.join(" || ")))
    }

    fn moment(&self, key: i64) -> Code {
        let (date, time) = split(key);
        let date = format!(
            "{}-{:02}-{:02}",
            date / 10_000,
            date / 100 % 100,
            date % 100
        );
        let time = format!(
            "{:02}:{:02}:{:02}",
            time / 10_000,
            time / 100 % 100,
            time % 100
        );
        let (keyword, text) = match Constant::Moment(key).type_of() {
            Type::Date => ("DATE", date),
            Type::Clock => ("TIME", time),
            _ => ("TIMESTAMP", format!("{date} {time}")),
        };
        match self {
            Sqlite => Code::atom(format!("'{text}'")),
            Postgres | Mysql | Duckdb => {
                Code::new(Level::Application, format!("{keyword} '{text}'"))
            }
        }
    }

    fn nothing(&self) -> Code {
        Code::atom("NULL")
    }

    fn pattern(&self, op: Op) -> Pattern {
        let atom = Pattern::atom;
        let test = |text: &str| Pattern::new(Level::Test, text);
        match (op, self) {
            (Op::Moment(kind), _) => atom(self.moment_column(kind)),
            (Op::Decimals(_) | Op::Widen(_), Sqlite) => Pattern::same(),
            (Op::Decimals(_) | Op::Widen(_), Postgres) => atom("@0::NUMERIC"),
            (Op::Decimals(places) | Op::Widen(places), Mysql) => {
                Pattern::atom(format!("CAST($0 AS DECIMAL(65, {}))", places.min(30)))
            }
            // By way of its text, a double becomes the short decimal that it stands for.
            (Op::Decimals(places), Duckdb) => {
                Pattern::atom(format!("$0::TEXT::DECIMAL(38, {})", places.min(37)))
            }
            (Op::Widen(places), Duckdb) => {
                Pattern::atom(format!("@0::DECIMAL(38, {})", places.min(37)))
            }
            (Op::OrEmpty, _) => atom("COALESCE($0, '')"),
            (Op::Letters, Sqlite | Postgres | Duckdb) | (Op::Return(_), _) => Pattern::same(),
            (Op::Letters, Mysql) => atom("CAST($0 AS BINARY)"),
            (Op::Blank { is_blank: true }, _) => test("$0 IS NULL"),
            (Op::Blank { is_blank: false }, _) => test("$0 IS NOT NULL"),

            (Op::Abs, _) => Pattern::call("ABS"),
            (Op::Sign, _) => Pattern::call("SIGN"),
            (Op::Extreme(Extreme::Min), Sqlite) => Pattern::call("MIN"),
            (Op::Extreme(Extreme::Max), Sqlite) => Pattern::call("MAX"),
            (Op::Extreme(Extreme::Min), Postgres | Mysql | Duckdb) => Pattern::call("LEAST"),
            (Op::Extreme(Extreme::Max), Postgres | Mysql | Duckdb) => Pattern::call("GREATEST"),
            (Op::Floor, Sqlite) => atom("CAST(FLOOR($0) AS INTEGER)"),
            (Op::Ceil, Sqlite) => atom("CAST(CEIL($0) AS INTEGER)"),
            (Op::Nearest, Sqlite) => atom("CAST(ROUND($0) AS INTEGER)"),
            (Op::Floor, Postgres | Mysql | Duckdb) => Pattern::call("FLOOR"),
            (Op::Ceil, Postgres | Mysql | Duckdb) => Pattern::call("CEIL"),
            (Op::Nearest, Postgres | Mysql | Duckdb) => Pattern::call("ROUND"),
            (Op::Settle(places), _) => Pattern::atom(format!("ROUND($0, {places})")),
            // SQLite's `%` drops the decimals of its operands.
            (Op::Modulo, Sqlite) => {
                Pattern::new(Level::Sum, "+0 - $1 * CAST(FLOOR(*0 / $1.0) AS INTEGER)")
            }
            (Op::Modulo, Postgres | Mysql | Duckdb) => atom("MOD(MOD($0, $1) + /1, $1)"),
            (Op::Remainder, Sqlite | Postgres | Duckdb) => Pattern::call("MOD"),
            // MariaDB can give a remainder of -0, and holds that it is not 0.
            (Op::Remainder, Mysql) => atom("MOD(ABS($0), $1)"),
            (Op::Divisor { is_literal: true }, Sqlite) => Pattern::new(Level::Sum, "$0.0"),
            (Op::Divisor { is_literal: false }, Sqlite) => atom("NULLIF(CAST($0 AS REAL), 0)"),
            (Op::Divisor { is_literal: true }, Postgres | Mysql | Duckdb) => Pattern::same(),
            (Op::Divisor { is_literal: false }, Postgres | Mysql | Duckdb) => atom("NULLIF($0, 0)"),
            (Op::Shorten, Duckdb) => atom("PRINTF('%.15g', @0::DOUBLE)::DOUBLE"),
            (Op::Shorten, Sqlite | Postgres | Mysql) => Pattern::same(),
            (Op::Divide, Sqlite) => Pattern::new(Level::Quotient, "*0 / $1"),
            (Op::Divide, Duckdb) => Pattern::quotient("/"),
            // A quotient gets as many places as its dividend has.
            (Op::Divide, Postgres) => Pattern::new(Level::Quotient, "ROUND($0, 40) / !1"),
            (Op::Divide, Mysql) => {
                Pattern::new(Level::Quotient, "CAST($0 AS DECIMAL(65, 30)) / !1")
            }

            (Op::Not { is_column: true }, _) => test("NOT $0"),
            // A test on NULL is neither true nor false, and its opposite must hold.
            (Op::Not { is_column: false }, _) => test("@0 IS NOT TRUE"),
            (Op::Matches(Place::Start), Sqlite | Mysql) => test("INSTR($0, $1) = 1"),
            (Op::Matches(Place::Start), Postgres | Duckdb) => Pattern::call("STARTS_WITH"),
            (Op::Matches(Place::End), Sqlite) => test("SUBSTR($0, -LENGTH($1)) = $1"),
            (Op::Matches(Place::End), Postgres | Mysql | Duckdb) => {
                test("RIGHT($0, LENGTH($1)) = $1")
            }
            (Op::Matches(Place::Anywhere), Sqlite | Mysql) => test("INSTR($0, $1) > 0"),
            (Op::Matches(Place::Anywhere), Postgres | Duckdb) => test("STRPOS($0, $1) > 0"),
            (Op::Name, _) => atom("SUBSTR($0, 3 * @1 + 1, 3)"),
            (Op::Calendar(primitive), Sqlite) => sqlite_calendar(primitive),
            (Op::Calendar(primitive), Postgres | Duckdb) => postgres_calendar(primitive),
            (Op::Calendar(primitive), Mysql) => mysql_calendar(primitive),
        }
    }

    /// A database may evaluate conditions in any order, but none of ours fails: a zero divisor becomes NULL.
    fn joined(&self, connective: Connective, conditions: &[Code], _: bool) -> Code {
        let conditions =
            Vec::from_iter(conditions.iter().map(|condition| condition.at(Level::Test)));
        let text = conditions.join(match connective {
            Connective::And => " AND ",
            Connective::Or => " OR ",
        });
        Code::new(Level::Logic, text)
    }

    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Code {
        let rest = match (set, inside) {
            ([only], true) => format!("= {}", only.text),
            ([only], false) => format!("<> {}", only.text),
            (_, true) => format!("IN ({})", list(set, ", ")),
            (_, false) => format!("NOT IN ({})", list(set, ", ")),
        };
        Code::new(Level::Test, format!("{} {rest}", text.at(Level::Sum)))
    }

    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, is_outermost: bool) -> Code {
        let (gap, last_gap) = if is_outermost {
            ("\n  ", "\n")
        } else {
            (" ", " ")
        };
        let case = |(condition, value): &(Code, Code)| {
            format!("{gap}WHEN {} THEN {}", condition.text, value.text)
        };
        let cases: String = cases.iter().map(case).collect();
        Code::atom(format!(
            "CASE{cases}{gap}ELSE {}{last_gap}END",
            otherwise.text
        ))
    }

    fn remark(&self, inputs: &[Input], lowered: &Lowered, remarks: &mut Remarks) {
        for (_, input) in used(inputs, lowered) {
            remarks.on_notation(input);
            let example = match input.kind {
                Kind::Int | Kind::Real | Kind::Bool | Kind::Text => continue,
                Kind::Date(DateStyle { iso: true, .. }) => continue,
                Kind::Date(DateStyle { timed: false, .. }) => "2024-01-31",
                Kind::Date(DateStyle { timed: true, .. }) => "2024-01-31 09:30:00",
                Kind::Clock => "09:30:00",
            };
            remarks.warn(format!(
                "SQL needs {} stored like {example}, however the table writes it",
                shown(&input.name)
            ));
        }
    }

    fn finish(&self, _: &[(String, Code)], result: &Code, remarks: &mut Remarks) -> String {
        let comments: String = remarks
            .comments
            .iter()
            .map(|comment| format!("/* {comment} */\n"))
            .collect();
        format!("{comments}{}\n", result.text)
    }
}

impl Dialect {
    /// Fractions of a second are dropped.
    fn moment_column(self, kind: Type) -> &'static str {
        match (self, kind == Type::Date, kind == Type::Clock) {
            (Sqlite, true, _) => "date($0)",
            (Sqlite, _, true) => "time($0)",
            (Sqlite, false, false) => "datetime($0)",
            (Postgres | Mysql | Duckdb, true, _) => "CAST($0 AS DATE)",
            (Postgres | Mysql | Duckdb, _, true) => "CAST($0 AS TIME)",
            (Postgres | Duckdb, false, false) => "DATE_TRUNC('second', CAST($0 AS TIMESTAMP))",
            (Mysql, false, false) => "CAST($0 AS DATETIME)",
        }
    }
}

fn sqlite_calendar(primitive: Primitive) -> Pattern {
    let field = |letter: char| Pattern::atom(format!("CAST(strftime('%{letter}', $0) AS INTEGER)"));
    match primitive {
        Primitive::Midnight => Pattern::call("datetime"),
        Primitive::Date => Pattern::call("date"),
        Primitive::Time => Pattern::call("time"),
        Primitive::Year => field('Y'),
        Primitive::Month => field('m'),
        Primitive::Day => field('d'),
        Primitive::Hour => field('H'),
        Primitive::SecondNumber => field('s'),
        Primitive::Weekday => Pattern::new(Level::Quotient, "(strftime('%w', $0) + 6) % 7"),
        Primitive::Days => Pattern::atom("CAST(julianday($0) - julianday($1) AS INTEGER)"),
        Primitive::SecondOfDay => Pattern::new(Level::Quotient, "strftime('%s', $0) % 86400"),
        Primitive::AddDays => Pattern::atom("date($0, @1 || ' days')"),
        // A day that the month lacks runs over into the next month.
        Primitive::AddMonths => Pattern::atom(
            "MIN(date($0, @1 || ' months'), date($0, 'start of month', (+1 + 1) || ' months', '-1 day'))",
        ),
        Primitive::EndOfMonth => Pattern::atom("date($0, 'start of month', '1 month', '-1 day')"),
    }
}

/// DuckDB reads the same.
fn postgres_calendar(primitive: Primitive) -> Pattern {
    let field = |name: &str| Pattern::atom(format!("CAST(EXTRACT({name} FROM $0) AS INTEGER)"));
    match primitive {
        Primitive::Midnight => Pattern::atom("CAST($0 AS TIMESTAMP)"),
        Primitive::Date => Pattern::atom("CAST($0 AS DATE)"),
        Primitive::Time => Pattern::atom("CAST($0 AS TIME)"),
        Primitive::Year => field("YEAR"),
        Primitive::Month => field("MONTH"),
        Primitive::Day => field("DAY"),
        Primitive::Hour => field("HOUR"),
        Primitive::SecondOfDay => field("EPOCH"),
        Primitive::SecondNumber => Pattern::atom("CAST(EXTRACT(EPOCH FROM $0) AS BIGINT)"),
        Primitive::Weekday => Pattern::atom("CAST(EXTRACT(ISODOW FROM $0) - 1 AS INTEGER)"),
        Primitive::Days => Pattern::sum("-"),
        Primitive::AddDays => Pattern::new(Level::Sum, "+0 + CAST($1 AS INTEGER)"),
        Primitive::AddMonths => {
            Pattern::atom("CAST(+0 + CAST($1 AS INTEGER) * INTERVAL '1 month' AS DATE)")
        }
        Primitive::EndOfMonth => Pattern::new(
            Level::Sum,
            "CAST(DATE_TRUNC('month', +0 + TIME '00:00') + INTERVAL '1 month' AS DATE) - 1",
        ),
    }
}

fn mysql_calendar(primitive: Primitive) -> Pattern {
    match primitive {
        Primitive::Midnight => Pattern::atom("CAST($0 AS DATETIME)"),
        Primitive::Date => Pattern::call("DATE"),
        Primitive::Time => Pattern::call("TIME"),
        Primitive::Year => Pattern::call("YEAR"),
        Primitive::Month => Pattern::call("MONTH"),
        Primitive::Day => Pattern::call("DAY"),
        Primitive::Hour => Pattern::call("HOUR"),
        Primitive::Weekday => Pattern::call("WEEKDAY"),
        Primitive::Days => Pattern::call("DATEDIFF"),
        Primitive::SecondNumber => Pattern::call("TO_SECONDS"),
        Primitive::SecondOfDay => Pattern::call("TIME_TO_SEC"),
        Primitive::AddDays => Pattern::atom("DATE_ADD($0, INTERVAL @1 DAY)"),
        Primitive::AddMonths => Pattern::atom("DATE_ADD($0, INTERVAL @1 MONTH)"),
        Primitive::EndOfMonth => Pattern::call("LAST_DAY"),
    }
}
