//! Examples from a `.dat` file or a table, and the flags that say how to read a table.

use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use graybox_core::Examples;
use graybox_formats::{
    DateOrder, DateStyle, DecimalMark, ReadError, Remark, Saved, TableOptions, is_dat, read_dat, read_table,
};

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
    /// The outcome to describe; may be repeated [default: 1, true or yes]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    positive: Vec<String>,
    /// What separates cells: one character, `tab` or `space` [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<u8>,
    /// Whether a row names the columns [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// The decimal mark [default: detected]
    #[arg(long, value_name = "MARK", value_parser = PossibleValuesParser::new(["point", "comma"]).map(mark))]
    decimal: Option<DecimalMark>,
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

fn mark(name: String) -> DecimalMark {
    if name == "comma" { DecimalMark::Comma } else { DecimalMark::Point }
}

fn order(name: String) -> DateOrder {
    match name.as_str() {
        "dmy" => DateOrder::Dmy,
        "mdy" => DateOrder::Mdy,
        _ => DateOrder::Ymd,
    }
}

impl TableFlags {
    pub(crate) fn options(&self) -> TableOptions {
        let Self { label, positive, separator, header, decimal, dates } = self;
        let (label, positive) = (label.clone(), positive.clone());
        TableOptions {
            label,
            positive,
            separator: *separator,
            header: *header,
            decimal: *decimal,
            dates: *dates,
            ..Default::default()
        }
    }
}

/// Examples, with the file that they came from.
pub(crate) struct Data {
    pub(crate) input: Input,
    pub(crate) examples: Examples,
    pub(crate) is_table: bool,
    /// For each parameter of a table, how it writes dates.
    pub(crate) dates: Vec<Option<DateStyle>>,
    /// The parameters of a table that go up by one from row to row.
    pub(crate) counters: Vec<usize>,
}

impl Data {
    /// Tells the user what was skipped or assumed. `None` if the budget ends first.
    pub(crate) fn parse(
        input: Input,
        options: &TableOptions,
        saved: Option<Saved<'_>>,
        context: &Context,
    ) -> Result<Option<Self>, Failure> {
        if is_dat(&input.text) {
            if *options != TableOptions::default() {
                return Err(Failure::new(format_args!(
                    "{} is a .dat file, so the flags for tables do not apply",
                    input.name
                )));
            }
            let read = settle(&input, context, || read_dat(&input.text, &context.budget))?;
            return Ok(read.map(|examples| Self {
                input,
                examples,
                is_table: false,
                dates: Vec::new(),
                counters: Vec::new(),
            }));
        }
        let Some(table) =
            settle(&input, context, || read_table(&input.text, options, saved, &context.budget))?
        else {
            return Ok(None);
        };
        for remark in &table.remarks {
            match remark {
                Remark::Note(text) => context.note(text),
                Remark::Warning(text) => context.warn(text),
            }
        }
        Ok(Some(Self {
            input,
            examples: table.examples,
            is_table: true,
            dates: table.dates,
            counters: table.counters,
        }))
    }

    /// What messages call one example.
    pub(crate) fn noun(&self) -> &'static str {
        if self.is_table { "row" } else { "example" }
    }

    pub(crate) fn count(&self) -> usize {
        self.examples.constraints().len()
    }

    /// The line numbers of some examples.
    pub(crate) fn lines(&self, examples: &[usize]) -> Vec<u32> {
        examples.iter().map(|&index| self.examples.constraint(index).line).collect()
    }

    /// (number, text) of the lines of some examples, which ascend.
    pub(crate) fn excerpts(&self, examples: &[usize]) -> Vec<(usize, String)> {
        self.input.excerpts(&self.lines(examples).into_iter().map(|line| line as usize).collect::<Vec<_>>())
    }
}

/// Runs a reader on `input` and blames that for its faults. `None` if the budget ends first.
pub(crate) fn settle<T>(
    input: &Input,
    context: &Context,
    read: impl FnOnce() -> Result<T, ReadError>,
) -> Result<Option<T>, Failure> {
    let _spinner = context.spinner("reading");
    match read() {
        Ok(read) => Ok(Some(read)),
        Err(ReadError::Stopped) => Ok(None),
        Err(ReadError::Fault(fault)) => Err(input.blame(fault)),
    }
}
