//! Notes and warnings.

use std::fmt;

use crate::{Fault, Remedy};

/// Something that the user should know. It displays as the command line words it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// A choice that was made for them.
    Note(String),
    /// Data was left out, or looks mistyped.
    Warning(String),
    /// A note or a warning, and the things that they could do about it.
    Advice(Box<Remark>, Vec<Remedy>),
}

impl Remark {
    /// The same remark, with alternative remedies.
    pub fn advising(self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        match Vec::from_iter(remedies) {
            none if none.is_empty() => self,
            remedies => Self::Advice(self.into(), remedies),
        }
    }

    /// What was noticed. It names no control of any client.
    pub fn cause(&self) -> &str {
        match self {
            Self::Note(cause) | Self::Warning(cause) => cause,
            Self::Advice(remark, _) => remark.cause(),
        }
    }

    /// What could be done about it.
    pub fn remedies(&self) -> &[Remedy] {
        match self {
            Self::Advice(_, remedies) => remedies,
            _ => &[],
        }
    }

    /// Whether it is a warning.
    pub fn is_warning(&self) -> bool {
        match self {
            Self::Advice(remark, _) => remark.is_warning(),
            other => matches!(other, Self::Warning(_)),
        }
    }
}

/// A note of a fault that does not stop the reading.
impl From<Fault> for Remark {
    fn from(fault: Fault) -> Self {
        Self::Note(fault.to_string()).advising(fault.remedies)
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = self.cause();
        let remedies = Remedy::alternatives(self.remedies());
        let has_both = !cause.is_empty() && !remedies.is_empty();
        write!(f, "{cause}{}{remedies}", if has_both { "; " } else { "" })
    }
}
