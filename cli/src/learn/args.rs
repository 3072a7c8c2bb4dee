//! The flags of `graybox learn`.

use std::path::PathBuf;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use graybox_api::commands::Tolerance;
use graybox_api::{OutcomeKind, TableOptions};

use super::training::TrainingFlags;
use crate::context::RunFlags;
use crate::data::TableFlags;

const EXAMPLES: &str = "\
Examples:
  graybox learn points.dat
  graybox learn cases.csv --label outcome --tolerance auto
  graybox learn cases.csv --format python --output rule.py
  graybox learn points.dat --explain --plot points.svg

Exit status: 0 with a formula, 1 without one, 2 for bad input or usage.";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Smt2,
    Rust,
    C,
    Python,
    Ocaml,
    Sql,
    Excel,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Dialect {
    Sqlite,
    Postgres,
    Mysql,
    Duckdb,
}

impl Dialect {
    pub(crate) fn format(self) -> graybox_api::Format {
        match self {
            Self::Sqlite => graybox_api::Format::Sql,
            Self::Postgres => graybox_api::Format::Postgres,
            Self::Mysql => graybox_api::Format::Mysql,
            Self::Duckdb => graybox_api::Format::Duckdb,
        }
    }
}

impl Format {
    /// The library's format, if it prints the rule alone.
    pub(super) fn of_rule(self, dialect: Option<Dialect>) -> Option<graybox_api::Format> {
        match self {
            Self::Json => None,
            Self::Text => Some(graybox_api::Format::Text),
            Self::Smt2 => Some(graybox_api::Format::Smt2),
            Self::Rust => Some(graybox_api::Format::Rust),
            Self::C => Some(graybox_api::Format::C),
            Self::Python => Some(graybox_api::Format::Python),
            Self::Ocaml => Some(graybox_api::Format::Ocaml),
            Self::Excel => Some(graybox_api::Format::Excel),
            Self::Sql => Some(dialect.unwrap_or(Dialect::Sqlite).format()),
        }
    }

    pub(super) fn is_code(self) -> bool {
        !matches!(self, Self::Text | Self::Json | Self::Smt2)
    }
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The examples: a table or a .dat file; `-` is standard input
    pub(super) file: PathBuf,
    /// How to print the formula
    #[arg(long, value_enum, default_value = "text")]
    pub(super) format: Format,
    /// The database that --format sql is for [default: sqlite]
    #[arg(long, value_enum)]
    pub(super) dialect: Option<Dialect>,
    /// The share of the examples that the formula may get wrong, such as 0.03 or 3%; `auto` chooses [default: 0]
    #[arg(long, value_name = "FRACTION|auto", value_parser = tolerance, allow_negative_numbers = true)]
    pub(super) tolerance: Option<Tolerance>,
    /// The most tests in a rule; by itself, it implies --tolerance auto
    #[arg(long, value_name = "N")]
    pub(super) max_tests: Option<usize>,
    /// Also try the tests in these SMT-LIB definitions; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) hints: Vec<PathBuf>,
    /// Print the candidate tests as SMT-LIB, best first, in place of the formula
    #[arg(long)]
    pub(super) qualifiers: bool,
    /// Show the exceptions, branches and thresholds, and then the network's units, on standard error
    #[arg(long)]
    pub(super) explain: bool,
    #[command(flatten)]
    pub(super) exceptions: crate::exceptions::ExceptionsFlag,
    /// Draw the rule over its rows, with each wrong row marked
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    pub(super) plot: Option<PathBuf>,
    /// The two columns to draw [default: those that the formula mentions most]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', requires = "plot")]
    pub(super) plot_axes: Vec<String>,
    /// Add the loss curve of the training to the picture
    #[arg(long, requires = "plot")]
    pub(super) plot_loss: bool,
    #[command(flatten)]
    pub(super) table: TableFlags,
    /// Whether a numeric label holds classes or a quantity [default: a quantity from six values on]
    #[arg(long, value_name = "KIND", conflicts_with = "positive", value_parser = PossibleValuesParser::new(["classes", "number"]).map(outcome))]
    outcome: Option<OutcomeKind>,
    /// By how much a number may be off and still count as right, such as 0.01
    #[arg(long, value_name = "DISTANCE", value_parser = crate::data::distance)]
    within: Option<f64>,
    /// The column that says how much each row counts under a tolerance
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// Keep a column out of the formula; may be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// Use a column that looks like an identifier; may be repeated
    #[arg(long, value_name = "COLUMN")]
    keep: Vec<String>,
    /// Read a column as categories, even if it holds numbers; may be repeated
    #[arg(long, value_name = "COLUMN")]
    text: Vec<String>,
    #[command(flatten)]
    pub(super) training: TrainingFlags,
    #[command(flatten)]
    pub(super) run: RunFlags,
}

impl Args {
    pub(super) fn table_options(&self) -> TableOptions {
        let mut options = self.table.options();
        if let Some(kind) = self.outcome {
            options = options.outcome(kind);
        }
        options = self.within.into_iter().fold(options, TableOptions::within);
        if let Some(column) = &self.weight {
            options = options.weight(column);
        }
        options = self.ignore.iter().fold(options, TableOptions::ignore);
        options = self.keep.iter().fold(options, TableOptions::keep);
        self.text.iter().fold(options, TableOptions::text)
    }
}

fn outcome(name: String) -> OutcomeKind {
    if name == "classes" {
        OutcomeKind::Classes
    } else {
        OutcomeKind::Number
    }
}

fn tolerance(text: &str) -> Result<Tolerance, &'static str> {
    if text == "auto" {
        return Ok(Tolerance::Auto);
    }
    let (number, whole) = text
        .strip_suffix('%')
        .map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.parse::<f64>().ok().map(|number| number / whole);
    share
        .filter(|share| (0.0..1.0).contains(share))
        .map(Tolerance::Share)
        .ok_or("expected `auto`, or a share from 0 to below 1, such as 0.03 or 3%")
}
