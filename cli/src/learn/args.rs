//! The flags of `graybox learn`.

use std::path::PathBuf;

use clap::ValueHint;
use graybox_formats::TableOptions;
use graybox_formats::print::Language;

use super::training::TrainingFlags;
use crate::context::RunFlags;
use crate::data::TableFlags;

const EXAMPLES: &str = "\
Examples:
  graybox learn points.dat
  graybox learn cases.csv --label outcome --positive approved --tolerance 0.03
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
}

impl Format {
    pub(super) fn language(self) -> Option<Language> {
        match self {
            Self::Text | Self::Json | Self::Smt2 => None,
            Self::Rust => Some(Language::Rust),
            Self::C => Some(Language::C),
            Self::Python => Some(Language::Python),
            Self::Ocaml => Some(Language::Ocaml),
        }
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
    /// The share of the examples that the formula may get wrong, such as 0.03 or 3%
    #[arg(long, value_name = "FRACTION", default_value = "0", value_parser = fraction, allow_negative_numbers = true)]
    pub(super) tolerance: f64,
    /// Also try the tests in these SMT-LIB definitions; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) hints: Vec<PathBuf>,
    /// Print the candidate tests as SMT-LIB, best first, in place of the formula
    #[arg(long)]
    pub(super) qualifiers: bool,
    /// Show the network's units and what each clause covers, on standard error
    #[arg(long)]
    pub(super) explain: bool,
    /// Draw the points, the region, its boundaries and the loss curve
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    pub(super) plot: Option<PathBuf>,
    /// The two columns to draw [default: those that the formula mentions most]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', requires = "plot")]
    pub(super) plot_axes: Vec<String>,
    #[command(flatten)]
    table: TableFlags,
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
        TableOptions {
            ignore: self.ignore.clone(),
            keep: self.keep.clone(),
            text: self.text.clone(),
            ..self.table.options()
        }
    }
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.parse::<f64>().ok().map(|number| number / whole);
    share
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("expected a share from 0 to below 1, such as 0.03 or 3%")
}
