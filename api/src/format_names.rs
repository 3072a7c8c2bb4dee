//! The names of formats, as `--format` spells them.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Format};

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
