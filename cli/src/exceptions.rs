//! `--exceptions`, which `audit`, `check` and `learn` share.

use std::path::{Path, PathBuf};

use graybox_api::commands::{Document, ListFormat, exceptions_file};
use graybox_api::{Evidence, Suspect};

use crate::failure::Failure;
use crate::input::Input;
use crate::output;

/// Flattened into each command's arguments.
#[derive(clap::Args)]
pub(crate) struct ExceptionsFlag {
    /// Write all broken and unchecked rows to a .csv or .json file, or to an .xlsx workbook with the cells marked
    #[arg(long, value_name = "FILE")]
    exceptions: Option<PathBuf>,
}

impl ExceptionsFlag {
    pub(crate) fn is_given(&self) -> bool {
        self.exceptions.is_some()
    }

    /// Refuses what is sure to fail, before any work is done.
    pub(crate) fn ensure_writable(&self, inputs: &[&Path]) -> Result<(), Failure> {
        let Some(path) = &self.exceptions else {
            return Ok(());
        };
        format_of(path)?;
        output::ensure_writable(path, inputs)
    }

    /// Examples in a `.dat` file have no cells to list.
    pub(crate) fn ensure_table(&self, input: &Input<Document>) -> Result<(), Failure> {
        if self.is_given() && input.content.is_dat() {
            let name = &input.name;
            return Err(Failure::new(format_args!(
                "{name} is a .dat file, but --exceptions is for a table"
            )));
        }
        Ok(())
    }

    /// Does nothing without the flag.
    pub(crate) fn write(
        &self,
        input: &Input<Document>,
        evidence: &[&Evidence],
        suspects: &[Suspect],
    ) -> Result<(), Failure> {
        let Some(path) = &self.exceptions else {
            return Ok(());
        };
        let bytes = exceptions_file(&input.content.table, evidence, suspects, format_of(path)?);
        output::to_file(path, bytes.map_err(|error| input.blame(error))?)
    }
}

fn format_of(path: &Path) -> Result<ListFormat, Failure> {
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    match ending.to_lowercase().as_str() {
        "" | "csv" => Ok(ListFormat::Csv),
        "json" => Ok(ListFormat::Json),
        #[cfg(feature = "containers")]
        "xlsx" => Ok(ListFormat::Workbook),
        _ => {
            let failure = Failure::new(format_args!("--exceptions cannot write a .{ending} file"));
            Err(failure.help(if cfg!(feature = "containers") {
                "name a .csv, a .json or an .xlsx file"
            } else {
                "name a .csv or a .json file"
            }))
        }
    }
}
