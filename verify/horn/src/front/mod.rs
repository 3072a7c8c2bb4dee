//! Text in and out: SMT-LIB HORN, Z3's rules and queries, and SyGuS invariant problems.
//!
//! A command's term is elaborated into a [`Draft`](draft::Draft), which is then split into clauses.

mod bit_vectors;
mod builtins;
mod clausify;
mod datatypes;
mod declare;
mod draft;
mod elaborate;
mod flat;
mod options;
mod probe;
mod scope;
mod script;
mod sorts;

pub(crate) use self::builtins::is_fixed;
pub use self::options::Limits;
pub use self::probe::Probe;
pub use self::script::{Dialect, Question, Request, Script};
use crate::types::Type;
use graybox_core::Budget;
use graybox_logic::sexpr::{Position, Reader, Sexpr, SyntaxError};

/// The first question that `text` asks, or else the one that it implies. Later commands are not read.
pub fn read(text: &str, budget: &Budget) -> Result<Question, InputError> {
    let mut script = Script::default();
    for command in Reader::new(text.as_bytes()) {
        match script.run(&command?, budget)? {
            Request::Solve(question) => return Ok(question),
            Request::Exit => break,
            _ => {}
        }
    }
    Ok(script.question())
}

/// Text that is malformed, ill-sorted or not Horn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {}: {message}", at.line)]
pub struct InputError {
    /// Where the fault starts.
    pub at: Position,
    /// What is wrong.
    pub message: String,
}

impl InputError {
    /// A script without a command. It would be safe, but is more likely what a failed front end left behind.
    pub fn empty() -> Self {
        Self {
            at: Position {
                line: 1,
                column: 1,
                offset: 0,
            },
            message: "no commands".to_owned(),
        }
    }
}

impl From<SyntaxError> for InputError {
    fn from(error: SyntaxError) -> Self {
        Self {
            at: error.at,
            message: error.message,
        }
    }
}

/// A predicate as the user declared it. Its arguments in the system are the leaves of `sorts`.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub(crate) sorts: Vec<Type>,
    /// The names that SyGuS gave its parameters; else empty.
    pub(crate) names: Vec<String>,
}

/// Why a command was not taken in.
enum Fault {
    /// The user must mend the text.
    Invalid(InputError),
    /// The text is SMT-LIB, but not a Horn problem.
    NotHorn(InputError),
    /// The text may be right, but it is beyond us: the answer is unknown for this reason.
    Unsupported(String),
}

fn invalid<T>(place: &Sexpr, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Invalid(InputError {
        at: place.at,
        message: message.into(),
    }))
}

fn not_horn<T>(place: &Sexpr, why: &str) -> Result<T, Fault> {
    Err(Fault::NotHorn(InputError {
        at: place.at,
        message: format!("not a Horn clause: {why}"),
    }))
}

/// `what` is a plural, such as "reals".
fn unsupported<T>(place: &Sexpr, what: &str) -> Result<T, Fault> {
    Err(Fault::Unsupported(format!(
        "line {}: {what} are not supported",
        place.at.line
    )))
}

fn name_of(symbol: &Sexpr) -> Result<&str, Fault> {
    symbol
        .symbol()
        .map_or_else(|| invalid(symbol, "expected a name"), Ok)
}

fn items_of(list: &Sexpr) -> Result<&[Sexpr], Fault> {
    list.list()
        .map_or_else(|| invalid(list, "expected a list in parentheses"), Ok)
}
