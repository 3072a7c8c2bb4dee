//! What a user can do about a fault or a doubt. Causes name no control, so that each client can add its own.

use std::fmt;

use crate::shell_word;

/// Something to do about an error or a message. It displays as the command line words it, flags included; other
/// clients word it for their own controls, and leave out what they have no control for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Something to do to the file itself, in words that suit any client.
    ByHand(String),
    /// Say which column holds the outcomes: this one, if there is a likely one.
    ChooseOutcome(Option<String>),
    /// Say whether the outcomes are classes or a quantity.
    ChooseOutcomeKind,
    /// Say which class counts as yes.
    ChoosePositive,
    /// Say what separates cells.
    ChooseSeparator,
    /// Say whether a row names the columns.
    ChooseHeader,
    /// Say whether the decimal mark is a point or a comma.
    ChooseDecimalMark,
    /// Say in which order dates have their day, month and year.
    ChooseDateOrder,
    /// Name a sheet of the workbook.
    ChooseSheet,
    /// Name the file's encoding.
    ChooseEncoding,
    /// Read this column as categories.
    ReadAsText(String),
    /// Leave this column out.
    Ignore(String),
    /// Use this column, though it looks like an identifier.
    Keep(String),
    /// Keep the rows that have blanks.
    KeepBlanks,
    /// Let the rule be wrong on some rows.
    AllowMistakes,
    /// Count a number as right if it is off by at most this decimal.
    AllowDistance(String),
    /// Changes that have been tried together.
    Tried {
        /// What was changed.
        changes: Vec<Remedy>,
        /// The rule that came of it, and how well it does.
        gives: String,
    },
}

impl Remedy {
    /// Remedies as alternatives, in the command line's words.
    pub(crate) fn alternatives(remedies: &[Self]) -> String {
        Vec::from_iter(remedies.iter().map(Self::to_string)).join(", or ")
    }

    /// The bare flag, where it needs no further choice.
    fn flag(&self) -> String {
        match self {
            Self::Ignore(column) => format!("--ignore {}", shell_word(column)),
            Self::AllowMistakes => "--tolerance auto".into(),
            other => other.to_string(),
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ByHand(text) => f.write_str(text),
            Self::ChooseOutcome(None) => f.write_str("name the column of outcomes with --label"),
            Self::ChooseOutcome(Some(column)) => write!(f, "try --label {}", shell_word(column)),
            Self::ChooseOutcomeKind => {
                f.write_str("say what the outcomes are: --outcome classes, or --outcome number")
            }
            Self::ChoosePositive => f.write_str("choose the positive class with --positive VALUE"),
            Self::ChooseSeparator => f.write_str("name the separator with --separator"),
            Self::ChooseHeader => f.write_str("say which: --header yes, or --header no"),
            Self::ChooseDecimalMark => {
                f.write_str("name the decimal mark: --decimal point, or --decimal comma")
            }
            Self::ChooseDateOrder => {
                f.write_str("name the order: --dates dmy, --dates mdy, or --dates ymd")
            }
            Self::ChooseSheet => f.write_str("--sheet names another"),
            Self::ChooseEncoding => f.write_str("--encoding names another"),
            Self::ReadAsText(column) => {
                let column = shell_word(column);
                write!(f, "read the column as categories with --text {column}")
            }
            Self::Ignore(_) => write!(f, "leave it out with {}", self.flag()),
            Self::Keep(_) => f.write_str("--keep brings it in"),
            Self::KeepBlanks => f.write_str("--missing keep keeps rows with blanks"),
            Self::AllowMistakes => write!(f, "allow a share of wrong rows with {}", self.flag()),
            Self::AllowDistance(distance) => write!(f, "--within {distance} allows for that"),
            Self::Tried { changes, gives } => {
                let flags = Vec::from_iter(changes.iter().map(Self::flag)).join(" ");
                write!(f, "{flags} gives {gives}")
            }
        }
    }
}
