//! The languages that rules are printed in, and their names.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A language to print a [`Model`](crate::Model) or a [`Rule`](crate::Rule) in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people: `p(x, y) := 2*x + y > 3`.
    Text,
    /// One SMT-LIB `define-fun` for each predicate.
    Smt2,
    /// Rust functions.
    Rust,
    /// C99 functions.
    C,
    /// Python functions.
    Python,
    /// OCaml functions.
    Ocaml,
    /// SQL expressions, for SQLite.
    Sql,
    /// SQL expressions, for PostgreSQL.
    Postgres,
    /// SQL expressions, for MySQL and MariaDB.
    Mysql,
    /// SQL expressions, for DuckDB.
    Duckdb,
    /// Spreadsheet formulas, for Excel and LibreOffice.
    Excel,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Text,
        Self::Python,
        Self::Sql,
        Self::C,
        Self::Rust,
        Self::Ocaml,
        Self::Smt2,
        Self::Postgres,
        Self::Mysql,
        Self::Duckdb,
        Self::Excel,
    ];
}

/// Its name, as `--format` or `--dialect` takes it.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Text => "text",
            Self::Smt2 => "smt2",
            Self::Rust => "rust",
            Self::C => "c",
            Self::Python => "python",
            Self::Ocaml => "ocaml",
            Self::Sql => "sql",
            Self::Postgres => "postgres",
            Self::Mysql => "mysql",
            Self::Duckdb => "duckdb",
            Self::Excel => "excel",
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if name.eq_ignore_ascii_case("sqlite") {
            return Ok(Self::Sql);
        }
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.to_string().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let names: Vec<String> = Self::ALL.iter().map(Self::to_string).collect();
                Error::invalid(format_args!(
                    "no format {name:?}; there are {}",
                    names.join(", ")
                ))
            })
    }
}
