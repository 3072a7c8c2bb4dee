//! The largest inputs that are read. `docs/formats.md` lists them for users.

/// Bytes in one file. It also keeps line numbers within 32 bits.
pub const FILE_BYTES: u64 = 1 << 30;
/// Columns of a table, or parameters of a predicate.
pub const COLUMNS: usize = 10_000;
/// Bytes in one line of examples. It bounds the work between two looks at the clock.
pub const LINE_BYTES: usize = 4 << 20;
/// Bytes in a file of formulas or hints.
pub const FORMULA_BYTES: usize = 16 << 20;
/// Levels of terms inside one another in a formula or a hint.
pub const NESTING: usize = 500;
/// Levels of parentheses and the like in the text form of a rule. Each takes many frames of the parser's stack.
pub const PARENTHESES: usize = 200;

pub(crate) fn too_many_columns() -> String {
    format!("more than {COLUMNS} columns")
}

pub(crate) fn too_long_a_row() -> String {
    format!("a row of more than {} MiB", LINE_BYTES >> 20)
}
