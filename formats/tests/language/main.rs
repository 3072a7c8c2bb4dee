//! The language of rules: its evaluation against a plain twin, and its two printed forms against their readers.

mod generator;
mod plain;
mod properties;
mod typed;
