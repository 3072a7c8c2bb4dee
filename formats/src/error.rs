//! Why text could not be read.

use graybox_core::Budget;

use crate::Remedy;

/// The most characters of the user's text that a message repeats.
const EXCERPT: usize = 60;
const LISTED_LINES: usize = 30;

/// A fault in the input: where it is, its cause, and what would settle it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct Fault {
    /// Counted from 1; `None` where the fault is the whole file's.
    pub line: Option<u32>,
    /// What is wrong.
    pub cause: String,
    /// The things that would each settle it.
    pub remedies: Vec<Remedy>,
}

/// Why a reader gave up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    /// The input is at fault.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// The budget ended first.
    #[error("reading was cut short")]
    Stopped,
}

impl Fault {
    /// A fault of the whole file.
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            line: None,
            cause: cause.into(),
            remedies: Vec::new(),
        }
    }

    /// A fault on one line.
    pub fn at(line: u32, cause: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::new(cause)
        }
    }

    /// The same fault, with something to do to the file. It must name no control of any client.
    pub fn help(self, help: impl Into<String>) -> Self {
        self.advising([Remedy::ByHand(help.into())])
    }

    /// The same fault, with alternative remedies.
    pub fn advising(self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        let remedies = remedies.into_iter().collect();
        Self { remedies, ..self }
    }

    /// Its remedies in the command line's words, if it has any.
    pub fn advice(&self) -> Option<String> {
        (!self.remedies.is_empty()).then(|| Remedy::alternatives(&self.remedies))
    }
}

/// The user's text in backticks, cut short where it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(EXCERPT) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The user's text as one word of a command that a message suggests.
pub fn shell_word(text: &str) -> String {
    if !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '.'))
    {
        return text.into();
    }
    format!("'{}'", text.replace('\'', "'\\''"))
}

/// `line 7`, `lines 3, 8`, or the first of many and how many more there are.
pub fn lines(numbers: &[u32]) -> String {
    let listed: Vec<String> = numbers
        .iter()
        .take(LISTED_LINES)
        .map(u32::to_string)
        .collect();
    match numbers.len() {
        1 => format!("line {}", listed[0]),
        ..=LISTED_LINES => format!("lines {}", listed.join(", ")),
        all => format!(
            "lines {} and {} more",
            listed.join(", "),
            all - LISTED_LINES
        ),
    }
}

/// Looks at the clock only now and then, so that readers can ask for every cell.
pub(crate) struct Pace<'a> {
    budget: &'a Budget,
    work: usize,
}

impl<'a> Pace<'a> {
    const WORK_BETWEEN_LOOKS: usize = 1 << 16;

    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, work: 0 }
    }

    /// Counts work of about the cost of reading `bytes`.
    pub(crate) fn advance(&mut self, bytes: usize) -> Result<(), ReadError> {
        self.work += bytes + 1;
        if self.work >= Self::WORK_BETWEEN_LOOKS {
            self.work = 0;
            if self.budget.is_spent() {
                return Err(ReadError::Stopped);
            }
        }
        Ok(())
    }
}
