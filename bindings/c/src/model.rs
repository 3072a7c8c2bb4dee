//! Evaluating and printing what was learned.

use std::ffi::c_char;

use graybox::{Error, Format, Message, Model};

use crate::GrayboxAtom;
use crate::boundary::{GrayboxStatus, free, guarded, into_c_string, invalid, required, store};

/// A checked formula for each predicate. It never changes, so threads may share it.
pub struct GrayboxModel(pub(crate) Model);

/// A language to print a model or a rule in.
pub type GrayboxFormat = i32;
/// For people.
pub const GRAYBOX_FORMAT_TEXT: GrayboxFormat = 0;
/// SMT-LIB definitions.
pub const GRAYBOX_FORMAT_SMT2: GrayboxFormat = 1;
/// C99 functions.
pub const GRAYBOX_FORMAT_C: GrayboxFormat = 2;
/// Rust functions.
pub const GRAYBOX_FORMAT_RUST: GrayboxFormat = 3;
/// Python functions.
pub const GRAYBOX_FORMAT_PYTHON: GrayboxFormat = 4;
/// OCaml functions.
pub const GRAYBOX_FORMAT_OCAML: GrayboxFormat = 5;
/// SQL expressions, for SQLite.
pub const GRAYBOX_FORMAT_SQL: GrayboxFormat = 6;
/// SQL expressions, for PostgreSQL.
pub const GRAYBOX_FORMAT_POSTGRES: GrayboxFormat = 7;
/// SQL expressions, for MySQL and MariaDB.
pub const GRAYBOX_FORMAT_MYSQL: GrayboxFormat = 8;
/// SQL expressions, for DuckDB.
pub const GRAYBOX_FORMAT_DUCKDB: GrayboxFormat = 9;
/// Spreadsheet formulas.
pub const GRAYBOX_FORMAT_EXCEL: GrayboxFormat = 10;

pub(crate) fn format_of(format: GrayboxFormat) -> Result<Format, Error> {
    match format {
        GRAYBOX_FORMAT_TEXT => Ok(Format::Text),
        GRAYBOX_FORMAT_SMT2 => Ok(Format::Smt2),
        GRAYBOX_FORMAT_C => Ok(Format::C),
        GRAYBOX_FORMAT_RUST => Ok(Format::Rust),
        GRAYBOX_FORMAT_PYTHON => Ok(Format::Python),
        GRAYBOX_FORMAT_OCAML => Ok(Format::Ocaml),
        GRAYBOX_FORMAT_SQL => Ok(Format::Sql),
        GRAYBOX_FORMAT_POSTGRES => Ok(Format::Postgres),
        GRAYBOX_FORMAT_MYSQL => Ok(Format::Mysql),
        GRAYBOX_FORMAT_DUCKDB => Ok(Format::Duckdb),
        GRAYBOX_FORMAT_EXCEL => Ok(Format::Excel),
        _ => Err(invalid("an unknown format")),
    }
}

/// Evaluates the formula of the atom's predicate at the atom's arguments, exactly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_evaluate(
    model: *const GrayboxModel,
    atom: *const GrayboxAtom,
    holds: *mut bool,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let model = &required(model.as_ref())?.0;
            let atom = required(atom.as_ref())?;
            let formula = model
                .formulas()
                .get(atom.predicate)
                .ok_or_else(|| invalid("an undeclared predicate"))?;
            store(holds, || formula.holds(atom.values(&formula.sorts())?))
        })
    }
}

/// Prints the definitions of all predicates into a new string, for `graybox_string_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_print(
    model: *const GrayboxModel,
    format: GrayboxFormat,
    printed: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(printed, || {
                required(model.as_ref())?
                    .0
                    .print(format_of(format)?)
                    .map(into_c_string)
            })
        })
    }
}

/// Where a model's code may differ from it, or needs its input in another form: a new string with a line for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_export_warnings(
    model: *const GrayboxModel,
    format: GrayboxFormat,
    warnings: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(warnings, || {
                let model = &required(model.as_ref())?.0;
                model.export_warnings(format_of(format)?).map(into_lines)
            })
        })
    }
}

pub(crate) fn into_lines(messages: Vec<Message>) -> *mut c_char {
    into_c_string(
        messages
            .iter()
            .map(|message| format!("{message}\n"))
            .collect(),
    )
}

/// Frees a model. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_model_free(model: *mut GrayboxModel) {
    // SAFETY: the caller passes null or, once, a model of ours.
    unsafe { free(model) }
}
