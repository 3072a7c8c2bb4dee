//! The bytes of a file, unpacked and decoded.

use graybox_core::Budget;
use graybox_formats::{self as formats, Decoded};

use crate::{Error, Message, Rule, Table, TableOptions};

/// A text file. Its lines end in `\n`.
pub struct Text {
    /// All of it.
    pub text: String,
    /// Whether it was not UTF-8, and so was taken to be windows-1252.
    pub is_guessed: bool,
}

impl Text {
    /// `encoding` is a web label, such as `shift_jis`.
    pub fn decode(bytes: Vec<u8>, encoding: Option<&str>) -> Result<Self, Error> {
        let Decoded { text, guessed } =
            formats::decode(bytes, encoding).map_err(Error::of_fault)?;
        Ok(Self {
            text,
            is_guessed: guessed,
        })
    }
}

/// A file of examples: a table, or a `.dat` file.
pub struct Document {
    /// Its own messages leave out those that are here.
    pub table: Table,
    /// As for [`Text`].
    pub is_guessed: bool,
    /// What was noted while it was unpacked.
    pub messages: Vec<Message>,
}

impl Document {
    /// As [`Table::read`]. `budget` limits all later reading of the cells.
    pub fn open(bytes: Vec<u8>, options: TableOptions, budget: &Budget) -> Result<Self, Error> {
        let mut table = Table::read(bytes, options)?.cancel_with(&super::cancel(budget));
        let is_guessed = std::mem::take(&mut table.sheet.guessed);
        let messages = table.sheet.remarks.drain(..).map(Message).collect();
        Ok(Self {
            table,
            is_guessed,
            messages,
        })
    }

    /// Whether it is in the `.dat` format, and so no table.
    pub fn is_dat(&self) -> bool {
        formats::is_dat(self.as_ref())
    }

    /// Whether any option was given that only a table can have.
    pub fn has_table_options(&self) -> bool {
        self.table.options.inner != formats::TableOptions::default()
    }
}

/// The text that line numbers refer to.
impl AsRef<str> for Document {
    fn as_ref(&self) -> &str {
        &self.table.sheet.text
    }
}

/// The saved rule or the definitions within a JSON report of `learn`; any other text as it is.
pub fn definitions_in(text: String) -> String {
    crate::rule::within_report(&text).into_owned()
}

/// [`Rule::load`], within a budget.
pub fn read_rule(text: &str, budget: &Budget) -> Result<Rule, Error> {
    Rule::read(text, budget)
}
