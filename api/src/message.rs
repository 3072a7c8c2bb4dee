//! Notes and warnings.

use std::fmt;

use graybox_formats::Remark;

/// Something that the user should know. It displays as the command line words it, flags included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message(pub(crate) Remark);

impl Message {
    pub(crate) fn note(text: impl Into<String>) -> Self {
        Self(Remark::Note(text.into()))
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self(Remark::Warning(text.into()))
    }

    /// Whether data was left out or the rule is doubtful. Otherwise it tells of a choice that was made.
    pub fn is_warning(&self) -> bool {
        matches!(self.0, Remark::Warning(_))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Remark::Note(text) | Remark::Warning(text)) = &self.0;
        f.write_str(text)
    }
}
