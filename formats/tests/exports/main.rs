//! Each export is run by its own compiler, database or spreadsheet, and must give what exact evaluation gives.

mod code;
mod databases;
mod draw;
mod reading;
mod spreadsheet;
mod table;
mod trial;
