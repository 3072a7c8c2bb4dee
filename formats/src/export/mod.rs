//! Rules as source code, as SQL and as spreadsheet formulas, which give what exact evaluation gives.
//!
//! 1. `lower` turns a rule into the lowered form of `term`, in which blanks and zero divisors are explicit tests.
//! 2. One of two writers walks that form, and decides how to keep its arithmetic exact. `code` serves programming
//!    languages, and computes with fractions. `formula` serves SQL and spreadsheets, which can define no types, and
//!    computes with a fixed number of decimals.
//! 3. Each language is a table of patterns (`spelling`), one for each operation of its writer.
//!
//! What a language cannot promise becomes a remark: a comment in the code, and a warning.

mod code;
mod formula;
mod lower;
mod remarks;
mod routine;
mod spelling;
mod term;
mod tuning;

use graybox_core::expr::{Program, TypeError};
use graybox_core::{Formula, Predicate, Schema};

use code::{C, Ocaml, Python, Rust};
pub use formula::Dialect;
use formula::Excel;

/// A language that rules can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Language {
    Rust,
    C,
    Python,
    Ocaml,
    Sql(Dialect),
    Excel,
}

/// Exported rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Export {
    /// A source file with a function for each rule, or else an expression or a formula for each.
    pub code: String,
    /// Where the code may differ from the rule, or needs its input in another form than the table has it.
    pub warnings: Vec<String>,
}

/// Why a rule cannot be exported.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ExportError {
    /// It holds a constant that the language's integers cannot.
    #[error("the formula for `{rule}` needs integers of more than {bits} bits")]
    TooWide {
        /// The rule's name.
        rule: String,
        /// The width of the language's integers.
        bits: u32,
    },
    /// Its steps, written out in place, grow too long.
    #[error(
        "the formula for `{0}` is too long as one expression; a programming language can take it"
    )]
    TooLong(String),
    /// SQL could not tell a column from another.
    #[error("SQL cannot tell apart the columns that are called `{0}`; rename one of them")]
    SameName(String),
    /// The rule has no meaning.
    #[error(transparent)]
    IllTyped(#[from] TypeError),
}

/// Writes each program over its schema.
pub fn export(language: Language, rules: &[(&Schema, &Program)]) -> Result<Export, ExportError> {
    match language {
        Language::Rust => code::source(&Rust, rules),
        Language::C => code::source(&C, rules),
        Language::Python => code::source(&Python, rules),
        Language::Ocaml => code::source(&Ocaml, rules),
        Language::Sql(dialect) => formula::formulas(&dialect, rules),
        Language::Excel => formula::formulas(&Excel, rules),
    }
}

/// A formula over integers and truth values as an OCaml expression that needs no helpers. It uses the parameters'
/// names as they are, so those must be legal.
pub fn ocaml_condition(predicate: &Predicate, formula: &Formula) -> Result<String, ExportError> {
    let schema = Schema::from(predicate);
    let program = Program::from(schema.arguments().formula(formula));
    let lowered = lower::lower(&schema.inputs, &program, false)?;
    Ok(code::expression(&Ocaml, &schema.inputs, &lowered))
}
