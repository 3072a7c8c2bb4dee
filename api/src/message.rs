//! Notes and warnings.

use std::fmt;

use graybox_formats::{Remark, Remedy};

/// Something that the user should know. It displays as the command line words it, flags included.
/// Other clients word it from its cause and its remedies.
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
        self.0.is_warning()
    }

    /// What was noticed, in words that name no flag. It is empty if the remedies say all.
    pub fn cause(&self) -> &str {
        self.0.cause()
    }

    /// The things that could each be done about it.
    pub fn remedies(&self) -> &[Remedy] {
        self.0.remedies()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
