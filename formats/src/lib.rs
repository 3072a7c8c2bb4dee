//! Readers and printers for examples and formulas.

mod dat;
mod decode;
mod error;
pub mod limits;
pub mod print;
pub mod sexpr;

pub use dat::{is_dat, read_dat};
pub use decode::{Decoded, decode};
pub use error::{Fault, ReadError};
