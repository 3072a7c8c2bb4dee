//! Rules that are planted in random tables must come back.

mod classes;
mod numbers;
mod odd_tables;
mod table;
