//! The files that hold a table, known by their content. Delimited text stays as it is, and all others become typed
//! [`Cell`]s.

#[cfg(feature = "containers")]
mod arff;
mod cell;
mod grid;
#[cfg(feature = "containers")]
mod json;
#[cfg(feature = "containers")]
mod workbook;

pub use self::cell::{Cell, Digits, Form};
pub(crate) use self::cell::{Iso, date_key};
pub(crate) use self::grid::retain;
pub use self::grid::{Grid, GridColumn};
use crate::{Decoded, Fault, Remark, decode, limits};

/// Where the cells of a table are.
#[derive(Clone, Debug, Default)]
pub enum Shape {
    /// In the text, written in some way that has to be detected.
    #[default]
    Delimited,
    /// In the columns of a sheet, below any titles and the header. The text shows the sheet as CSV, so that the table
    /// is found in it as in any other.
    Workbook(Vec<GridColumn>),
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
    /// Whether threads would read it sooner.
    pub fn is_large(&self) -> bool {
        let cells = match &self.shape {
            Shape::Records(grid) => grid.lines.len() * grid.columns.len(),
            Shape::Delimited | Shape::Workbook(_) => 0,
        };
        self.text.len().max(8 * cells) > crate::STREAM_HEAD_BYTES
    }

    /// Whether a file that opens with this text is neither JSON nor ARFF.
    pub(crate) fn is_delimited(head: &str) -> bool {
        !is_json(head) && !is_arff(head) && !head.trim_start().starts_with('[')
    }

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
        let bytes = gunzipped(bytes)?;
        #[cfg(feature = "containers")]
        if bytes.starts_with(b"PK\x03\x04") {
            return workbook::read(&bytes, worksheet);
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
    let opens_list_of_lists = start.starts_with("[[") && text.trim_end().ends_with(']');
    let openings = ["{\"", "[{\"", "[{}", "[]"];
    opens_list_of_lists || openings.iter().any(|opening| start.starts_with(opening))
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

/// Whether a text is digits with a zero in front, such as `01234`.
pub(crate) fn is_padded(text: &str) -> bool {
    text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The limit on a file's size holds for what it unpacks to.
#[cfg(feature = "containers")]
fn too_large() -> Fault {
    let limit = limits::FILE_BYTES >> 30;
    Fault::new(format!("larger than {limit} GiB once unpacked"))
}

/// Refuses sparse rows that stand for more cells than a file within the limit could spell out.
#[cfg(feature = "containers")]
fn admit_cells(rows: usize, columns: usize) -> Result<(), Fault> {
    // A cell costs us eight bytes at least.
    if rows as u64 * columns as u64 > limits::FILE_BYTES / 8 {
        Err(too_large())
    } else {
        Ok(())
    }
}

/// What a gzip file holds; any other bytes as they are.
#[cfg(feature = "containers")]
fn gunzipped(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    use std::io::Read;

    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut unpacked = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(&bytes[..])
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut unpacked);
    match read.map_err(|error| Fault::new(format!("a damaged gzip file: {error}")))? {
        length if length as u64 > limits::FILE_BYTES => Err(too_large()),
        _ => Ok(unpacked),
    }
}
