//! Rules as functions of a programming language.
//!
//! A number has one of three [types](Repr). Integers stay the language's integers. A float is only ever compared, chosen
//! or returned, which loses nothing. Any other arithmetic is done on exact fractions, for which each language brings a
//! few helpers. So a rule without such arithmetic needs none.

mod c;
mod growth;
mod ocaml;
mod outcome;
mod python;
mod rust;
mod source;
mod writer;

use graybox_core::expr::{Place, Type};
use graybox_core::{Decimal, Kind, Relation};

use super::spelling::{Code, Pattern};
use super::term::{Connective, Extreme};
use super::tuning::WIDTH;
use crate::print::names::ascii_identifier;
pub(super) use c::C;
pub(super) use ocaml::Ocaml;
pub(super) use python::Python;
pub(super) use rust::Rust;
pub(super) use source::{expression, source};

/// How code holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repr {
    Truth,
    Text,
    /// Dates and times are their keys, which are whole numbers.
    Number(Numeric),
}

/// Each can hold those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Numeric {
    Whole,
    Float,
    Exact,
}

/// What a function returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Returns {
    Value(Repr),
    /// Text that may be one of its arguments.
    Copy,
    /// A date or a time.
    Moment(Type),
}

/// What a language must be able to write. Operands of a [`Numeric`] operation all have that type.
#[derive(Clone, Copy, Debug)]
enum Op {
    Add(Numeric),
    Subtract(Numeric),
    Multiply(Numeric),
    Negate(Numeric),
    Abs(Numeric),
    Extreme(Extreme, Numeric),
    Compare(Relation, Numeric),
    /// Of fractions. `is_plain` says that both might be held as integers, where a language mixes the two.
    Divide {
        is_plain: bool,
    },
    /// Of a fraction, as a fraction.
    Floor,
    /// Of integers, by a positive one.
    FloorDivide,
    /// Likewise. It is never negative.
    Modulo,
    /// Likewise, with either sign: it is only compared with 0.
    Remainder,

    /// An integer literal, or a choice among some, which by itself would get a narrow type.
    Widen,
    WholeToFloat,
    WholeToExact {
        is_literal: bool,
    },
    FloatToExact,
    ExactToFloat,
    ExactToWhole,

    Not,
    CompareText(Relation),
    /// The text, and the pattern.
    Matches(Place),
    /// Whether an input of this kind is blank, or is not.
    Blank {
        kind: Kind,
        is_blank: bool,
    },
    /// An input that might have been blank, and is not.
    Unwrap(Kind),
    /// The position, and the names with their separators.
    Name,
    /// An outcome, as the function returns it.
    Return(Returns),
}

/// Code that a language writes by hand, and includes where something mentions its name.
struct Helper {
    /// Space-separated.
    names: &'static str,
    /// The space-separated names that it needs: those of earlier helpers, and of the language's library.
    needs: &'static str,
    source: &'static str,
}

struct Parameter {
    name: String,
    repr: Repr,
    takes_blanks: bool,
    is_used: bool,
}

/// A value, with its outermost choice and its outermost connective taken apart, so that they can have their own lines.
struct Body {
    /// (condition, value).
    cases: Vec<(Code, Code)>,
    otherwise: Code,
    /// `otherwise`, as clauses that are each led by their connective, but for the first.
    clauses: Vec<String>,
}

struct Binding {
    name: String,
    repr: Repr,
    body: Body,
}

/// One function, ready to be laid out.
struct Function {
    name: String,
    is_helper: bool,
    comments: Vec<String>,
    parameters: Vec<Parameter>,
    returns: Returns,
    /// It may return a blank.
    is_partial: bool,
    steps: Vec<Binding>,
    body: Body,
}

/// The words that a language reserves, each list with spaces between them.
struct Reserved {
    everywhere: &'static str,
    /// In a file with a numeric rule.
    with_numbers: &'static str,
}

/// A programming language.
trait Syntax {
    fn reserved(&self) -> Reserved;

    /// Each may need those before it.
    fn helpers(&self) -> &'static [Helper];

    /// The width of its integers, unless they are unbounded.
    fn integer_bits(&self) -> Option<u32>;

    /// The digits of either half of a fraction, unless they are unbounded.
    fn fraction_digits(&self) -> Option<u32>;

    /// How blanks are passed and returned, where the types do not say it all.
    fn blanks(&self) -> Option<&'static str>;

    fn spell(&self, name: &str) -> String {
        ascii_identifier(name).to_lowercase()
    }

    /// Whether a function, though not a parameter, must avoid this name.
    fn is_global(&self, _name: &str) -> bool {
        false
    }

    fn truth(&self, truth: bool) -> &'static str {
        if truth { "true" } else { "false" }
    }

    fn string(&self, text: &str) -> String;

    /// A fraction of more digits than a float has, if the language can write it.
    fn long_fraction(&self, _number: &Decimal) -> Option<Pattern> {
        None
    }

    /// What stands for no outcome.
    fn nothing(&self, returns: Returns) -> Pattern;

    fn pattern(&self, op: Op) -> Pattern;

    /// A call of a helper with so many arguments.
    fn call(&self, name: &str, _count: usize) -> Pattern {
        Pattern::call(name)
    }

    fn connective(&self, connective: Connective) -> &'static str {
        match connective {
            Connective::And => "&&",
            Connective::Or => "||",
        }
    }

    /// Whether [`Op::Modulo`] is so long that `(x - 1) mod 3 = 0` reads better.
    fn has_long_modulo(&self) -> bool {
        false
    }

    fn list_separator(&self) -> &'static str {
        ", "
    }

    /// Whether a text is among two or more literals, unless the language has only `==` for that.
    fn member(&self, text: &Code, set: &[Code], inside: bool) -> Option<Code>;

    /// A choice, with `gap` before each case but the first.
    fn cases(&self, cases: &[(Code, Code)], otherwise: &Code, gap: &str) -> String;

    fn function(&self, function: &Function) -> String;

    /// The file that holds some helpers and functions.
    fn file(&self, parts: &[String]) -> String {
        parts.join("\n")
    }
}

/// The symbol of a relation in C and its kin.
fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Eq => "==",
        Relation::Ne => "!=",
        Relation::Ge => ">=",
        Relation::Gt => ">",
    }
}

impl Extreme {
    fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
        }
    }
}

impl Body {
    /// `otherwise`, on one line if that fits after `indent` characters, else with `gap` before each clause.
    fn last(&self, indent: usize, gap: &str) -> String {
        if indent + self.otherwise.text.chars().count() <= WIDTH {
            self.otherwise.text.clone()
        } else {
            self.clauses.join(gap)
        }
    }

    /// As one expression, with `gap` before each of several cases.
    fn expression(&self, syntax: &dyn Syntax, gap: &str) -> String {
        match self.cases.len() {
            0 => self.last(gap.len(), gap),
            1 => syntax.cases(&self.cases, &self.otherwise, " "),
            _ => syntax.cases(&self.cases, &self.otherwise, gap),
        }
    }
}

impl Function {
    /// The parameters between parentheses: on one line if they are few, else a line each.
    fn parameter_list(&self, declare: impl Fn(&Parameter) -> String, last_comma: &str) -> String {
        let declared: Vec<String> = self.parameters.iter().map(declare).collect();
        match declared.join(", ") {
            line if self.has_room_for(&line) => format!("({line})"),
            _ => format!("(\n    {}{last_comma}\n)", declared.join(",\n    ")),
        }
    }

    /// A fifth of the line is left for keywords and the type of the result.
    fn has_room_for(&self, parameters: &str) -> bool {
        self.name.len() + parameters.len() <= WIDTH * 4 / 5
    }

    fn comment(&self, open: &str, close: &str) -> String {
        let line = |comment: &String| format!("{open} {comment}{close}\n");
        self.comments.iter().map(line).collect()
    }
}
