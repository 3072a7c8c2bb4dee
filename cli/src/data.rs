//! Examples from a `.dat` file or a table, and the flags that say how to read a table.

use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use graybox_api::commands::{Dataset, Document, counted};
use graybox_api::{DateOrder, Error, TableOptions};

use crate::context::Context;
use crate::failure::Failure;
use crate::input::Input;

/// What the rows mean and how they are written.
#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableFlags {
    /// The column of outcomes, by name or number [default: the last]
    #[arg(long, value_name = "COLUMN")]
    label: Option<String>,
    /// The outcome to describe; may be repeated [default: 1, true or yes; else every class]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    positive: Vec<String>,
    /// What becomes of a row with a blank number, date or time
    #[arg(long, value_name = "WHAT", default_value = "keep", value_parser = ["keep", "drop"])]
    missing: String,
    #[command(flatten)]
    layout: LayoutFlags,
}

/// How a table is written.
#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub(crate) struct LayoutFlags {
    /// The sheet of a workbook [default: the first with cells]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What separates cells: one character, `tab` or `space` [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<u8>,
    /// Whether a row names the columns [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// The decimal mark [default: detected]
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// The order of day, month and year [default: detected]
    #[arg(long, value_name = "ORDER", value_parser = PossibleValuesParser::new(["dmy", "mdy", "ymd"]).map(order))]
    dates: Option<DateOrder>,
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        b"space" | b" " => Ok(b' '),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(byte),
        _ => Err("expected one punctuation mark, `tab` or `space`"),
    }
}

fn order(name: String) -> DateOrder {
    match name.as_str() {
        "dmy" => DateOrder::Dmy,
        "mdy" => DateOrder::Mdy,
        _ => DateOrder::Ymd,
    }
}

impl LayoutFlags {
    pub(crate) fn options(&self) -> TableOptions {
        let mut options = TableOptions::new();
        if let Some(sheet) = &self.sheet {
            options = options.sheet(sheet);
        }
        if let Some(separator) = self.separator {
            options = options.separator(separator);
        }
        if let Some(has_header) = self.header {
            options = options.header(has_header);
        }
        if let Some(mark) = &self.decimal {
            options = options.decimal_comma(mark == "comma");
        }
        if let Some(order) = self.dates {
            options = options.dates(order);
        }
        options
    }
}

impl TableFlags {
    pub(crate) fn options(&self) -> TableOptions {
        let mut options = self.layout.options().drop_missing(self.missing == "drop");
        if let Some(label) = &self.label {
            options = options.label(label);
        }
        self.positive.iter().fold(options, TableOptions::positive)
    }
}

/// Examples, with the file that they came from.
pub(crate) struct Data {
    pub(crate) input: Input<Document>,
    pub(crate) dataset: Dataset,
}

impl Data {
    /// Tells the user what was skipped or assumed. `None` if the budget ends first.
    pub(crate) fn parse(
        input: Input<Document>,
        read: impl FnOnce(&Document) -> Result<Dataset, Error>,
        context: &Context,
    ) -> Result<Option<Self>, Failure> {
        if input.content.is_dat() && input.content.has_table_options() {
            return Err(Failure::new(format_args!(
                "{} is a .dat file, so the flags for tables do not apply",
                input.name
            )));
        }
        let Some(dataset) = context.parse(&input, read)? else {
            return Ok(None);
        };
        context.tell(&dataset.messages());
        Ok(Some(Self { input, dataset }))
    }

    /// `1 row`, `2 examples`.
    pub(crate) fn counted(&self) -> String {
        counted(self.dataset.count(), self.dataset.noun())
    }

    /// (number, text) of the lines of some examples, which ascend.
    pub(crate) fn excerpts(&self, examples: &[usize]) -> Vec<(usize, String)> {
        let lines = self.dataset.lines(examples);
        let lines: Vec<usize> = lines.into_iter().map(|line| line as usize).collect();
        self.input.excerpts(&lines)
    }
}

/// The value of `--within`.
pub(crate) fn distance(text: &str) -> Result<f64, &'static str> {
    let distance = text.parse::<f64>().ok();
    let is_valid = |distance: &f64| distance.is_finite() && *distance >= 0.0;
    distance
        .filter(is_valid)
        .ok_or("it must be a number from 0 up")
}
