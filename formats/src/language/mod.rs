//! Reads the text form of rules, as it is printed or as a person types it.
//!
//! The `lexer` and the `parser` make a tree that knows no types. `meaning` turns the tree into a program, given the
//! kinds of the columns: `b - a` is a sum of numbers but a duration between dates. Where no kinds are given, `kinds`
//! guesses them from how the rule uses each column.

mod calls;
mod grids;
mod kinds;
mod lexer;
mod meaning;
mod moments;
mod parser;
mod predicates;
mod tree;

use graybox_core::expr::{Expr, Program, Step, Type};
use graybox_core::{Input, Kind, Predicate, Rule, Schema};

pub use self::predicates::read_predicates;
use self::tree::Document;
use crate::print::text::words::input_names;
use crate::{Fault, limits};

/// What a rule without a head is called.
const UNNAMED: &str = "outcome";

/// Reads a rule over `inputs`, which it calls by the names that the printer gives them.
pub fn read_rule(text: &str, inputs: &[Input]) -> Result<Rule, Fault> {
    rule(&parse(text)?, inputs.to_vec(), &input_names(inputs))
}

/// Reads a rule that comes without a list of columns. Its inputs are those of its head, and then the other names
/// that it does not define. They have the given `kinds`; where those run out, the kinds that their use suggests.
pub fn read_typed_rule(text: &str, kinds: &[Kind]) -> Result<Rule, Fault> {
    let document = parse(text)?;
    let mut inputs = kinds::inputs(&document)?;
    for (input, kind) in inputs.iter_mut().zip(kinds) {
        input.kind = *kind;
    }
    let names = Vec::from_iter(inputs.iter().map(|input| input.name.clone()));
    rule(&document, inputs, &names)
}

/// A rule that mentions the inputs that a typed rule uses, but does not depend on them, so a table may read them as it
/// finds them. Reading a table for it gives the kinds for [`settled_rule`].
pub fn probe(typed: &Rule) -> Rule {
    let mut schema = typed.schema.clone();
    for input in &mut schema.inputs {
        if !matches!(input.kind, Kind::Bool | Kind::Text) {
            input.kind = Kind::Real;
        }
    }
    let used = typed.used();
    let mention = |input: usize| Step {
        name: String::new(),
        value: Expr::Input(input),
    };
    let program = Program {
        steps: (0..used.len())
            .filter(|&input| used[input])
            .map(mention)
            .collect(),
        result: Expr::truth(true),
    };
    Rule { schema, program }
}

/// Reads the `text` of a typed rule again, with the kinds that a table has for its inputs.
pub fn settled_rule(text: &str, typed: &Rule, found: &[Input]) -> Result<Rule, Fault> {
    let kind = |(guessed, found): (&Input, &Input)| {
        // A column that is all blank reads as numbers. One that does hold numbers is refused when it is read as dates.
        let is_moment = |input: &Input| Type::from(input.kind).is_moment();
        let keeps_guess = found.ignored || is_moment(guessed) && !is_moment(found);
        if keeps_guess {
            guessed.kind
        } else {
            found.kind
        }
    };
    read_typed_rule(
        text,
        &Vec::from_iter(typed.schema.inputs.iter().zip(found).map(kind)),
    )
}

/// Whether `text` is SMT-LIB rather than the text form: after any comments, it opens as a script or a model does.
pub fn is_smtlib(text: &str) -> bool {
    const OPENINGS: [&str; 7] = [
        "define-",
        "declare-",
        "set-",
        "model",
        "assert",
        "check-sat",
        "exit",
    ];

    let text = text.trim_start();
    let text = text.strip_prefix("sat").map_or(text, str::trim_start);
    let command = text.trim_start_matches(|c: char| c == '(' || c.is_whitespace());
    let is_command = OPENINGS.iter().any(|opening| command.starts_with(opening));
    command.starts_with(';') || text.starts_with('(') && is_command
}

fn parse(text: &str) -> Result<Document, Fault> {
    if text.len() > limits::FORMULA_BYTES {
        let most = limits::FORMULA_BYTES >> 20;
        return Err(Fault::new(format!("a rule of more than {most} MiB")));
    }
    parser::parse(lexer::tokens(text)?)
}

fn rule(document: &Document, inputs: Vec<Input>, names: &[String]) -> Result<Rule, Fault> {
    let program = meaning::program(document, &inputs, names)?;
    let name = document.head.as_ref().map_or(UNNAMED, |head| &head.name);
    let mut schema = Schema::from(&Predicate::with_sorts(name, &[]));
    schema.inputs = inputs;
    Ok(Rule { schema, program })
}
