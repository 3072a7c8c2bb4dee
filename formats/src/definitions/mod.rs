//! SMT-LIB `define-fun`s as formulas: saved answers and hints.

mod meaning;
mod polynomial;
mod rule;
mod term;

use graybox_core::{Budget, Derived, Features, Formula, Param, Predicate, Qualifier, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::rule::{ORDERS, literal};
pub use self::rule::{read_smtlib_rule, with_inputs};
use self::term::Walk;
use crate::error::quoted;
use crate::print::smt2::{PREFIX, predicate_names};
use crate::sexpr::{Reader, Sexpr};
use crate::{Fault, ReadError, limits};

/// One `define-fun` of sort `Bool`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// Its name and parameters.
    pub predicate: Predicate,
    /// Its body.
    pub formula: Formula,
    /// What the arguments after its parameters stand for.
    pub derived: Vec<Derived>,
    /// Where it starts.
    pub line: u32,
}

/// One `define-fun` or `define-const`, with its body not yet read.
struct Defined<'a> {
    name: &'a str,
    params: Vec<Param>,
    sort: Sort,
    body: &'a Sexpr,
    line: u32,
}

pub(crate) fn fault(at: &Sexpr, cause: impl Into<String>) -> Fault {
    Fault::at(at.at.line as u32, cause)
}

/// The predicates that `text` defines, bare or inside a model's parentheses. A name may be defined many times.
/// Definitions that later ones call are written out there, and left out here unless `keep` wants their name.
pub fn read_definitions(
    text: &str,
    keep: impl Fn(&str) -> bool,
    budget: &Budget,
) -> Result<Vec<Definition>, ReadError> {
    let commands = commands(text, budget)?;
    let functions = defined(&commands, budget)?;
    let mut above = FxHashMap::default();
    let mut called = FxHashSet::default();
    let mut definitions = Vec::new();
    for function in &functions {
        if budget.is_spent() {
            return Err(ReadError::Stopped);
        }
        if function.sort == Sort::Bool {
            let mut walk = Walk::new(&function.params, &above);
            let formula = walk.condition(function.body, &mut walk.arguments(function))?;
            called.extend(walk.called);
            let predicate = Predicate {
                name: function.name.into(),
                params: function.params.clone(),
            };
            definitions.push(Definition {
                predicate,
                formula,
                derived: walk.derived,
                line: function.line,
            });
        }
        above.insert(function.name, function);
    }
    definitions.retain(|Definition { predicate, .. }| {
        !called.contains(&predicate.name) || keep(&predicate.name)
    });
    Ok(definitions)
}

pub(crate) fn commands(text: &str, budget: &Budget) -> Result<Vec<Sexpr>, Fault> {
    if text.len() > limits::FORMULA_BYTES {
        return Err(Fault::new(format!(
            "formulas of more than {} MiB",
            limits::FORMULA_BYTES >> 20
        )));
    }
    let commands = Reader::new(text.as_bytes())
        .take_while(|_| !budget.is_spent())
        .collect::<Result<Vec<_>, _>>();
    commands.map_err(|error| Fault::at(error.at.line as u32, error.message))
}

/// All that the commands define, but for the functions of our own library.
fn defined<'a>(commands: &'a [Sexpr], budget: &Budget) -> Result<Vec<Defined<'a>>, ReadError> {
    const PASSED_OVER: [&str; 6] = [
        "set-logic",
        "set-info",
        "set-option",
        "declare-fun",
        "check-sat",
        "exit",
    ];

    let mut functions = Vec::new();
    for command in commands.iter().flat_map(unwrapped) {
        let (name, params, sort, body) = match command.call() {
            Some(("define-fun", [name, params, sort, body])) => {
                (name, parameters(params)?, sort, body)
            }
            Some(("define-const", [name, sort, body])) => (name, Vec::new(), sort, body),
            Some((name, _)) if PASSED_OVER.contains(&name) => continue,
            None if command.word() == Some("sat") => continue,
            _ => {
                let fault = fault(
                    command,
                    "expected (define-fun NAME ((ARG SORT) ...) Bool BODY)",
                );
                let help = "a formula that is exported as SMT-LIB has this form";
                return Err(fault.help(help).into());
            }
        };
        let name = name
            .symbol()
            .ok_or_else(|| fault(name, "expected a name"))?;
        if !name.starts_with(PREFIX) {
            functions.push(Defined {
                name,
                params,
                sort: read_sort(sort)?,
                body,
                line: command.at.line as u32,
            });
        }
    }
    // The commands end early if the budget does.
    if budget.is_spent() {
        return Err(ReadError::Stopped);
    }
    Ok(functions)
}

/// The items of `(model ...)` or `((define-fun ...) ...)`; any other command alone.
fn unwrapped(command: &Sexpr) -> &[Sexpr] {
    match (command.call(), command.list()) {
        (Some(("model", items)), _) | (None, Some(items)) => items,
        _ => std::slice::from_ref(command),
    }
}

fn parameters(list: &Sexpr) -> Result<Vec<Param>, Fault> {
    let malformed = || fault(list, "expected parameters: ((name Sort) ...)");
    let mut seen = FxHashSet::default();
    let parameter = |item| match Sexpr::call(item) {
        Some((name, _)) if !seen.insert(name) => Err(fault(
            item,
            format!("two parameters are called {}", quoted(name)),
        )),
        Some((name, [sort])) => Ok(Param::new(name, read_sort(sort)?)),
        _ => Err(malformed()),
    };
    list.list()
        .ok_or_else(malformed)?
        .iter()
        .map(parameter)
        .collect()
}

fn read_sort(sort: &Sexpr) -> Result<Sort, Fault> {
    match sort.symbol() {
        Some("Int") => Ok(Sort::Int),
        Some("Real") => Ok(Sort::Real),
        Some("Bool") => Ok(Sort::Bool),
        Some("String") => Ok(Sort::Text),
        _ => Err(fault(
            sort,
            format!(
                "unsupported sort {}: expected Int, Real, Bool or String",
                quoted(&sort.to_string())
            ),
        )),
    }
}

/// The index of the predicate that SMT-LIB text calls `name`.
pub fn find_predicate(predicates: &[Predicate], name: &str) -> Option<usize> {
    let printed = predicate_names(predicates)
        .iter()
        .position(|printed| printed == name);
    printed.or_else(|| {
        predicates
            .iter()
            .position(|predicate| predicate.name == name)
    })
}

impl Definition {
    /// The index of the predicate that it is about: the one of its name, or the only one. The arguments must fit,
    /// by position.
    pub fn target(&self, predicates: &[Predicate]) -> Result<usize, Fault> {
        if !self.derived.is_empty() {
            return Err(Fault::at(
                self.line,
                "blanks, weekdays and durations are for tables only",
            ));
        }
        self.fit(predicates, self.formula.qualifiers())
    }

    /// Its tests, over the arguments of `features`. Those on quantities that are not among them are left out.
    pub fn hints(&self, features: &Features) -> Result<Vec<Qualifier>, Fault> {
        let inputs = self.predicate.params.len();
        let tests = self.formula.qualifiers();
        let position = |arg: usize| {
            if arg < inputs {
                Some(arg)
            } else {
                features.find(self.derived[arg - inputs])
            }
        };
        let hints: Vec<Qualifier> = tests
            .into_iter()
            .filter_map(|test| test.renumbered(position))
            .collect();
        self.fit(
            &[features.schema.head()],
            hints
                .iter()
                .filter(|test| test.args().iter().all(|&arg| arg < inputs))
                .collect(),
        )?;
        Ok(hints)
    }

    fn fit(&self, predicates: &[Predicate], tests: Vec<&Qualifier>) -> Result<usize, Fault> {
        let name = quoted(&self.predicate.name);
        let index = find_predicate(predicates, &self.predicate.name)
            .or((predicates.len() == 1).then_some(0));
        let index = index.ok_or_else(|| {
            Fault::at(self.line, format!("the examples have no predicate {name}"))
        })?;
        let ours = &self.predicate.params;
        let theirs = &predicates[index].params;
        if ours.len() != theirs.len() {
            let cause = format!(
                "{name} has {} parameter(s) here, but {} in the examples",
                ours.len(),
                theirs.len()
            );
            return Err(Fault::at(self.line, cause));
        }
        match tests
            .into_iter()
            .find_map(|qualifier| misfit(qualifier, theirs))
        {
            None => Ok(index),
            Some(arg) => {
                let Param {
                    name: theirs,
                    sort,
                    ignored,
                } = &theirs[arg];
                let reason = if *ignored {
                    "is left out".into()
                } else {
                    format!("has sort {sort:?}")
                };
                let cause = format!(
                    "this use of {} does not fit {}, which {reason}",
                    quoted(&ours[arg].name),
                    quoted(theirs)
                );
                Err(Fault::at(self.line, cause))
            }
        }
    }
}

/// An argument that the test cannot be applied to.
fn misfit(qualifier: &Qualifier, params: &[Param]) -> Option<usize> {
    let lacking = |sorts: &[Sort], args: Vec<usize>| {
        args.into_iter()
            .find(|&arg| params[arg].ignored || !sorts.contains(&params[arg].sort))
    };
    match qualifier {
        Qualifier::Flag { .. } => lacking(&[Sort::Bool], qualifier.args()),
        Qualifier::Member { .. } => lacking(&[Sort::Text], qualifier.args()),
        Qualifier::Compare(comparison) => {
            comparison
                .sum
                .iter()
                .find_map(|(term, coefficient)| match term {
                    Term::Residue { .. } => lacking(&[Sort::Int], term.args()),
                    Term::Arg(_) if comparison.sum.len() == 1 && coefficient.is_one() => {
                        lacking(&[Sort::Int, Sort::Real, Sort::Date], term.args())
                    }
                    _ => lacking(&[Sort::Int, Sort::Real], term.args()),
                })
        }
    }
}
