//! Readers and printers for examples and formulas.

mod dat;
mod decode;
mod definitions;
mod error;
pub mod export;
mod language;
pub mod limits;
mod parallel;
pub mod plot;
pub mod print;
pub use graybox_logic::sexpr;
mod remark;
mod remedy;
mod saved;
mod sheet;
mod table;

pub use dat::{is_dat, read_dat};
pub use decode::{Decoded, decode};
pub use definitions::{
    Definition, find_predicate, read_definitions, read_smtlib_rule, with_inputs,
};
pub use error::{Fault, ReadError, lines, quoted, shell_word};
pub use language::{is_smtlib, probe, read_predicates, read_rule, read_typed_rule, settled_rule};
pub use remark::Remark;
pub use remedy::Remedy;
pub use saved::Saved;
pub use sheet::{Cell, Digits, Form, Grid, GridColumn, Shape, Sheet};
#[cfg(feature = "containers")]
pub use table::marked_workbook;
pub use table::{
    DateOrder, DateStyle, DecimalMark, Frame, Missing, OutcomeKind, Prediction, Purpose,
    STREAM_HEAD_BYTES, StreamError, Table, TableOptions, column_cells, column_names, csv_line,
    read_frame, read_table, rows,
};
