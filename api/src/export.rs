//! Rules as code.

use graybox_core::Rule;
use graybox_formats::export::{self, Dialect, Language};

use crate::{Error, Format, Message};

impl Format {
    /// `None` for the formats that Graybox reads itself.
    pub(crate) fn language(self) -> Option<Language> {
        match self {
            Self::Text | Self::Smt2 => None,
            Self::Rust => Some(Language::Rust),
            Self::C => Some(Language::C),
            Self::Python => Some(Language::Python),
            Self::Ocaml => Some(Language::Ocaml),
            Self::Sql => Some(Language::Sql(Dialect::Sqlite)),
            Self::Postgres => Some(Language::Sql(Dialect::Postgres)),
            Self::Mysql => Some(Language::Sql(Dialect::Mysql)),
            Self::Duckdb => Some(Language::Sql(Dialect::Duckdb)),
            Self::Excel => Some(Language::Excel),
        }
    }
}

/// The code of some rules, and its warnings.
pub(crate) fn code<'a>(
    language: Language,
    rules: impl IntoIterator<Item = &'a Rule>,
) -> Result<(String, Vec<Message>), Error> {
    let rules = Vec::from_iter(rules.into_iter().map(|rule| (&rule.schema, &rule.program)));
    let export = export::export(language, &rules).map_err(Error::invalid)?;
    let warnings = export.warnings.into_iter().map(Message::warning);
    Ok((export.code, warnings.collect()))
}

/// The warnings alone.
pub(crate) fn warnings<'a>(
    format: Format,
    rules: impl IntoIterator<Item = &'a Rule>,
) -> Result<Vec<Message>, Error> {
    match format.language() {
        Some(language) => Ok(code(language, rules)?.1),
        None => Ok(Vec::new()),
    }
}
