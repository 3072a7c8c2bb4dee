//! The files that hold a table, known by their content. Delimited text stays as it is, a workbook becomes such text,
//! and records become a [`Grid`].

#[cfg(feature = "containers")]
mod arff;
mod grid;
#[cfg(feature = "containers")]
mod json;
#[cfg(feature = "containers")]
mod packed;

pub use self::grid::{Declared, Grid, GridColumn};
use crate::{Decoded, Fault, Remark, decode, limits};

/// Where the cells of a table are.
#[derive(Clone, Debug, Default)]
pub enum Shape {
    /// In the text, written in some way that has to be detected.
    #[default]
    Delimited,
    /// In the text, which we wrote from a workbook: with commas between cells, points in numbers, and a line for each
    /// row of the sheet.
    Workbook,
    /// In a grid. The text, if any, is only quoted in messages.
    Records(Grid),
}

/// An opened file: a table, or a `.dat` file.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The text that line numbers refer to.
    pub text: String,
    /// Where the cells are.
    pub shape: Shape,
    /// Whether the bytes were taken as Windows-1252 for lack of a better idea.
    pub guessed: bool,
    /// For the user.
    pub remarks: Vec<Remark>,
}

impl Sheet {
    /// Unpacks and decodes a file. `worksheet` names one of a workbook's, in place of the first that has cells.
    pub fn open(
        bytes: Vec<u8>,
        encoding: Option<&str>,
        worksheet: Option<&str>,
    ) -> Result<Self, Fault> {
        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(Fault::new(format!(
                "larger than {} GiB",
                limits::FILE_BYTES >> 30
            )));
        }
        #[cfg(feature = "containers")]
        let bytes = packed::gunzipped(bytes)?;
        #[cfg(feature = "containers")]
        if bytes.starts_with(b"PK\x03\x04") {
            return packed::workbook(&bytes, worksheet);
        }
        let Decoded { text, guessed } = decode(bytes, encoding)?;
        if worksheet.is_some() {
            return Err(Fault::new(
                "not a workbook, so it has no sheets to choose from",
            ));
        }
        let sheet = Self {
            text,
            guessed,
            ..Self::default()
        };
        match (is_json(&sheet.text), is_arff(&sheet.text)) {
            (false, false) => Ok(sheet),
            #[cfg(feature = "containers")]
            (true, _) => json::read(sheet),
            #[cfg(feature = "containers")]
            _ => Ok(Self {
                shape: Shape::Records(arff::read(&sheet.text)?),
                ..sheet
            }),
            #[cfg(not(feature = "containers"))]
            _ => {
                Err(Fault::new("this build reads neither JSON nor ARFF")
                    .help("save the table as CSV"))
            }
        }
    }
}

/// A header such as `[kg],[cm]` or `{x}` is none.
fn is_json(text: &str) -> bool {
    let start: String = text
        .chars()
        .filter(|c| !c.is_whitespace())
        .take(3)
        .collect();
    ["{\"", "[{\"", "[{}", "[]"]
        .iter()
        .any(|opening| start.starts_with(opening))
}

fn is_arff(text: &str) -> bool {
    let first = text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('%'));
    first
        .and_then(|line| line.split_whitespace().next())
        .is_some_and(|word| word.eq_ignore_ascii_case("@relation"))
}
