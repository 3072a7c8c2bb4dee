//! Tables, and what may be said about them.

use std::ffi::{c_char, c_void};

use graybox::{DateOrder, Error, OutcomeKind, Table, TableOptions};

use crate::boundary::{GrayboxStatus, array, free, guarded, store, text};

/// Cells under named columns. It never changes, so threads may share it.
pub struct GrayboxTable(pub(crate) Table);

/// How to read a table: a flag of `graybox learn` without its dashes, and its value.
#[repr(C)]
pub struct GrayboxOption {
    /// One of "label", "positive", "outcome", "weight", "missing", "ignore", "keep", "text", "separator", "header",
    /// "decimal", "dates", "encoding" and "sheet".
    pub name: *const c_char,
    /// As on the command line. "header" takes "yes" or "no", and "separator" one character.
    pub value: *const c_char,
}

fn with(options: TableOptions, name: &str, value: &str) -> Result<TableOptions, Error> {
    Ok(match (name, value) {
        ("label", _) => options.label(value),
        ("positive", _) => options.positive(value),
        ("outcome", "classes") => options.outcome(OutcomeKind::Classes),
        ("outcome", "number") => options.outcome(OutcomeKind::Number),
        ("weight", _) => options.weight(value),
        ("missing", "drop" | "keep") => options.drop_missing(value == "drop"),
        ("ignore", _) => options.ignore(value),
        ("keep", _) => options.keep(value),
        ("text", _) => options.text(value),
        ("separator", _) if value.len() == 1 => options.separator(value.as_bytes()[0]),
        ("header", "yes" | "no") => options.header(value == "yes"),
        ("decimal", "comma" | "point") => options.decimal_comma(value == "comma"),
        ("dates", "ymd") => options.dates(DateOrder::Ymd),
        ("dates", "dmy") => options.dates(DateOrder::Dmy),
        ("dates", "mdy") => options.dates(DateOrder::Mdy),
        ("encoding", _) => options.encoding(value),
        ("sheet", _) => options.sheet(value),
        _ => {
            return Err(Error::Invalid(format!(
                "no option {name:?} takes the value {value:?}"
            )));
        }
    })
}

/// Takes a table from the `length` bytes of a file, with `count` options. Whatever they leave open is detected.
/// A fault in a cell is reported when the table is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_table_read(
    bytes: *const c_void,
    length: usize,
    options: *const GrayboxOption,
    count: usize,
    table: *mut *mut GrayboxTable,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let add = |options, option: &GrayboxOption| {
                with(options, text(option.name)?, text(option.value)?)
            };
            let options = array(options, count)?
                .iter()
                .try_fold(TableOptions::new(), add)?;
            let read = || Table::read(array(bytes.cast::<u8>(), length)?, options);
            store(table, || Ok(Box::into_raw(Box::new(GrayboxTable(read()?)))))
        })
    }
}

/// Frees a table. Null is ignored. Rules learned from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_table_free(table: *mut GrayboxTable) {
    // SAFETY: the caller passes null or, once, a table of ours.
    unsafe { free(table) }
}
