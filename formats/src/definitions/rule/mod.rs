//! Rules in SMT-LIB: what `--format smt2` writes, the saved rules of earlier releases, and definitions by hand.

mod grids;
mod operators;
mod sorts;
mod terms;

use graybox_core::calendar::{DateOrder, DateStyle};
use graybox_core::expr::Type;
use graybox_core::{Budget, Input, Kind, Predicate, Rule, Schema, Sort};
use rustc_hash::FxHashSet;

use super::term::unescaped;
use super::{Defined, commands, defined};
use crate::error::quoted;
use crate::sexpr::{self, Sexpr};
use crate::{Fault, ReadError};

pub(crate) const ORDERS: [(DateOrder, &str); 3] = [
    (DateOrder::Ymd, "ymd"),
    (DateOrder::Dmy, "dmy"),
    (DateOrder::Mdy, "mdy"),
];

/// Reads SMT-LIB that defines one predicate, class, number or date. `set-info` commands may describe its columns.
pub fn read_smtlib_rule(text: &str, budget: &Budget) -> Result<Rule, ReadError> {
    let commands = commands(text, budget)?;
    let mut functions = defined(&commands, budget)?;
    functions.truncate(main(&functions)? + 1);
    let function = &functions[functions.len() - 1];
    let info = |key: &'static str| {
        commands
            .iter()
            .filter_map(move |command| match command.call()? {
                ("set-info", [keyword, value]) if keyword.to_string() == key => Some(value),
                _ => None,
            })
    };

    let name = info(":graybox-outcome").find_map(literal);
    let mut schema = Schema::from(&Predicate {
        name: name.unwrap_or(function.name.into()),
        params: function.params.clone(),
    });
    let mut program = match terms::program(&functions, &schema.inputs, budget) {
        Err(_) if budget.is_spent() => return Err(ReadError::Stopped),
        program => program?,
    };
    for (input, info) in schema.inputs.iter_mut().zip(info(":graybox-column")) {
        describe(input, info);
    }
    sorts::infer_kinds(&mut program, &mut schema.inputs);
    let at_start = |cause: String| Fault::at(function.line, cause);
    sorts::settle(&mut program, &schema.inputs).map_err(|error| at_start(error.to_string()))?;

    let rule = Rule { schema, program };
    let is_as_declared = match rule.gives() {
        Type::Truth => function.sort == Sort::Bool,
        Type::Text => function.sort == Sort::Text,
        _ => matches!(function.sort, Sort::Int | Sort::Real),
    };
    if !is_as_declared {
        let name = quoted(function.name);
        return Err(at_start(format!(
            "{name} gives {}, which is not its sort",
            rule.gives()
        ))
        .into());
    }
    Ok(rule)
}

/// The same rule over the `inputs` that a table has for it, in which some of its integers may have proved to be dates.
/// It keeps its own kinds if it has no meaning with those.
pub fn with_inputs(rule: &Rule, inputs: &[Input]) -> Rule {
    let mut fitted = rule.clone();
    fitted.schema.inputs = inputs.to_vec();
    if sorts::settle(&mut fitted.program, inputs).is_err() {
        fitted.program = rule.program.clone();
        for (input, own) in fitted.schema.inputs.iter_mut().zip(&rule.schema.inputs) {
            input.kind = own.kind;
        }
    }
    fitted
}

/// The position of the rule: the one predicate that nothing calls, or else the last definition.
fn main(functions: &[Defined<'_>]) -> Result<usize, Fault> {
    let mut called = FxHashSet::default();
    let mut predicates = Vec::new();
    for (position, function) in functions.iter().enumerate().rev() {
        if function.sort == Sort::Bool && !called.contains(function.name) {
            predicates.push(position);
        }
        let is_param = |name: &&str| function.params.iter().any(|param| param.name == *name);
        let mut pending = vec![function.body];
        while let Some(term) = pending.pop() {
            called.extend(term.call().map(|(name, _)| name));
            called.extend(term.symbol().filter(|name| !is_param(name)));
            pending.extend(term.list().unwrap_or_default());
        }
    }
    match predicates[..] {
        [] => functions
            .len()
            .checked_sub(1)
            .ok_or(Fault::new("no formula: expected a define-fun")),
        [only] => Ok(only),
        [.., second, _] => Err(Fault::at(
            functions[second].line,
            "a table takes one formula, not several",
        )),
    }
}

pub(crate) fn literal(term: &Sexpr) -> Option<String> {
    if let sexpr::Kind::Text(text) = &term.kind {
        Some(unescaped(text))
    } else {
        None
    }
}

/// Applies one `:graybox-column`.
fn describe(input: &mut Input, info: &Sexpr) {
    let items = info.list().unwrap_or_default();
    let has = |mark: &str| items.iter().any(|item| item.word() == Some(mark));
    input.name = items
        .first()
        .and_then(literal)
        .unwrap_or(input.name.clone());
    input.ignored = has("ignored");
    input.has_blanks |= has("blanks") && matches!(input.kind, Kind::Int | Kind::Real);
    let date = ORDERS.iter().find(|(_, name)| has(name));
    let date = date.map(|&(order, _)| {
        Kind::Date(DateStyle {
            order,
            timed: has("timed"),
            iso: has("iso"),
        })
    });
    input.kind = date
        .or(has("clock").then_some(Kind::Clock))
        .filter(|_| input.kind == Kind::Int)
        .unwrap_or(input.kind);
}
