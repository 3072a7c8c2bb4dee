//! Examples from a `.dat` file or a table, and the flags that say how to read a table.

use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use graybox_core::{Examples, Rule};
use graybox_formats::{
    DateOrder, DecimalMark, Frame, Missing, Purpose, ReadError, Saved, Shape, TableOptions, is_dat,
    read_dat, read_frame,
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
    /// The outcome to describe; may be repeated [default: 1, true or yes; else every class]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    positive: Vec<String>,
    /// What becomes of a row with a blank number, date or time
    #[arg(long, value_name = "WHAT", default_value = "keep", value_parser = PossibleValuesParser::new(["keep", "drop"]).map(missing))]
    missing: Missing,
    #[command(flatten)]
    pub(crate) layout: LayoutFlags,
}

/// How a table is written.
#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub(crate) struct LayoutFlags {
    /// The sheet of a workbook [default: the first with cells]
    #[arg(long, value_name = "NAME")]
    pub(crate) sheet: Option<String>,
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
    if name == "comma" {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    }
}

fn missing(name: String) -> Missing {
    if name == "drop" {
        Missing::Drop
    } else {
        Missing::Keep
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
        let &Self {
            separator,
            header,
            decimal,
            dates,
            ..
        } = self;
        TableOptions {
            separator,
            header,
            decimal,
            dates,
            ..Default::default()
        }
    }
}

impl TableFlags {
    pub(crate) fn options(&self) -> TableOptions {
        let (label, positive) = (self.label.clone(), self.positive.clone());
        TableOptions {
            label,
            positive,
            missing: self.missing,
            ..self.layout.options()
        }
    }
}

/// What a file of examples holds.
pub(crate) enum Content {
    /// A `.dat` file.
    Examples(Examples),
    Table(Box<Frame>),
}

/// Examples, with the file that they came from.
pub(crate) struct Data {
    pub(crate) input: Input,
    pub(crate) content: Content,
}

impl Data {
    /// Tells the user what was skipped or assumed. `None` if the budget ends first.
    pub(crate) fn parse(
        (input, shape): (Input, Shape),
        options: &TableOptions,
        purpose: Purpose<'_>,
        context: &Context,
    ) -> Result<Option<Self>, Failure> {
        let content = if !is_dat(&input.text) {
            let frame = settle(&input, context, || {
                read_frame((&input.text, &shape), options, purpose, &context.budget)
            })?;
            frame
                .inspect(|frame| context.remark(&frame.remarks))
                .map(|frame| Content::Table(frame.into()))
        } else if *options == TableOptions::default() {
            settle(&input, context, || read_dat(&input.text, &context.budget))?
                .map(Content::Examples)
        } else {
            return Err(Failure::new(format_args!(
                "{} is a .dat file, so the flags for tables do not apply",
                input.name
            )));
        };
        Ok(content.map(|content| Self { input, content }))
    }

    pub(crate) fn table(&self) -> Option<&Frame> {
        if let Content::Table(frame) = &self.content {
            Some(frame)
        } else {
            None
        }
    }

    /// What messages call one example.
    pub(crate) fn noun(&self) -> &'static str {
        if self.table().is_some() {
            "row"
        } else {
            "example"
        }
    }

    pub(crate) fn count(&self) -> usize {
        match &self.content {
            Content::Examples(examples) => examples.constraints().len(),
            Content::Table(frame) => frame.lines.len(),
        }
    }

    /// The line numbers of some examples.
    pub(crate) fn lines(&self, examples: &[usize]) -> Vec<u32> {
        let line = |&index: &usize| match &self.content {
            Content::Examples(examples) => examples.constraint(index).line,
            Content::Table(frame) => frame.lines[index],
        };
        examples.iter().map(line).collect()
    }

    /// (number, text) of the lines of some examples, which ascend.
    pub(crate) fn excerpts(&self, examples: &[usize]) -> Vec<(usize, String)> {
        self.input.excerpts(
            &self
                .lines(examples)
                .into_iter()
                .map(|line| line as usize)
                .collect::<Vec<_>>(),
        )
    }
}

/// The one rule that `source` defines. `None` if the budget ends first.
pub(crate) fn read_rule(source: &Input, context: &Context) -> Result<Option<Rule>, Failure> {
    Ok(settle(source, context, || {
        Saved::read(&source.text, &context.budget)
    })?
    .map(|saved| saved.rule))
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
