//! Readers and printers for examples and formulas.

mod dat;
mod decode;
mod definitions;
mod error;
pub mod limits;
pub mod print;
pub mod sexpr;
mod table;

pub use dat::{is_dat, read_dat};
pub use decode::{Decoded, decode};
pub use definitions::{Definition, find_predicate, read_definitions};
pub use error::{Fault, ReadError, lines};
pub use table::{DateOrder, DateStyle, DecimalMark, Remark, Saved, Table, TableOptions, read_table};
