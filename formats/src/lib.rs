//! Readers and printers for examples and formulas.
