//! Saved rules. Conditions are read as any formula is, and numbers and decision lists as they are written, so that a
//! rule prints and exports after loading as it did before.

use graybox_core::calendar::{DateOrder, DateStyle};
use graybox_core::{
    Aspect, Body, Budget, Decimal, Derived, Formula, Function, Input, Kind, Predicate, Qualifier,
    Rounding, Rule, Schema, Sort,
};

use super::term::{Scope, Walk, unescaped};
use super::{Script, commands, fault};
use crate::print::smt2::{self, PREFIX, Printer};
use crate::sexpr::{self, Sexpr};
use crate::{Fault, ReadError, limits};

/// A rule, as it is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saved {
    /// The rule.
    pub rule: Rule,
}

const ORDERS: [(DateOrder, &str); 3] = [
    (DateOrder::Ymd, "ymd"),
    (DateOrder::Dmy, "dmy"),
    (DateOrder::Mdy, "mdy"),
];

impl Saved {
    /// The rule in SMT-LIB, with `set-info` commands for what that cannot say.
    pub fn write(&self) -> String {
        let (schema, printer) = (&self.rule.schema, Printer::of(&self.rule.schema));
        let column = |input: &Input| {
            let style = if let Kind::Date(style) = input.kind {
                Some(style)
            } else {
                None
            };
            let orders =
                ORDERS.map(|(order, name)| (style.is_some_and(|style| style.order == order), name));
            let marks = [
                (input.kind == Kind::Clock, "clock"),
                (style.is_some_and(|style| style.timed), "timed"),
                (style.is_some_and(|style| style.iso), "iso"),
                (input.has_blanks, "blanks"),
                (input.ignored, "ignored"),
            ];
            let marks: String = orders
                .iter()
                .chain(&marks)
                .filter(|(holds, _)| *holds)
                .map(|(_, mark)| format!(" {mark}"))
                .collect();
            format!(
                "(set-info :graybox-column ({}{marks}))\n",
                smt2::string(&input.name)
            )
        };
        let mut text = format!(
            "(set-info :graybox-outcome {})\n",
            smt2::string(&schema.name)
        );
        text.extend(schema.inputs.iter().map(column));
        text + &printer.rule(&self.rule.body)
    }

    /// Reads what [`Self::write`] writes, or any SMT-LIB that defines one predicate, decision list or number.
    pub fn read(text: &str, budget: &Budget) -> Result<Self, ReadError> {
        let commands = commands(text, budget)?;
        let script = Script::read(&commands, budget)?;
        let mut predicates = script
            .definitions
            .iter()
            .filter(|one| !script.called.contains(&one.predicate.name));
        let name = match (predicates.next(), predicates.next()) {
            (_, Some(second)) => {
                return Err(
                    Fault::at(second.line, "a table takes one formula, not several").into(),
                );
            }
            (only, _) => only
                .map(|only| only.predicate.name.as_str())
                .or(script.last),
        };
        let none = || Fault::new("no formula: expected a define-fun");
        let (name, function) = name
            .and_then(|name| Some((name, script.functions.get(name)?)))
            .ok_or_else(none)?;
        let info = |key: &'static str| {
            commands
                .iter()
                .filter_map(move |command| match command.call()? {
                    ("set-info", [keyword, value]) if keyword.to_string() == key => Some(value),
                    _ => None,
                })
        };

        let mut walk = Walk::new(&function.params, &script.functions);
        let mut reader = Reader {
            scope: walk.arguments(function),
            walk: &mut walk,
        };
        let body = reader.body(function.body, function.sort)?;
        let name = info(":graybox-outcome")
            .find_map(literal)
            .unwrap_or(name.into());
        let mut schema = Schema::from(&Predicate {
            name,
            params: function.params.clone(),
        });
        schema.derived = walk.derived;
        for derived in &schema.derived {
            if let Derived::Of(Aspect::Blank, input) = derived {
                schema.inputs[*input].has_blanks = true;
            }
        }
        schema
            .inputs
            .iter_mut()
            .zip(info(":graybox-column"))
            .for_each(|(input, info)| describe(input, info));
        let tidy =
            |body: &Body| body.with_conditions(|condition| schema.unguarded(&merged(condition)));
        let body = tidy(&body);
        Ok(Self {
            rule: Rule { schema, body },
        })
    }
}

fn literal(term: &Sexpr) -> Option<String> {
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

/// SMT-LIB has no sets, so a test for one is written as a test for each member. This joins them again.
fn merged(formula: &Formula) -> Formula {
    let (parts, is_union) = match formula {
        Formula::Atom(_) => return formula.clone(),
        Formula::And(parts) => (parts, false),
        Formula::Or(parts) => (parts, true),
    };
    let mut joined: Vec<Formula> = Vec::new();
    for part in parts.iter().map(merged) {
        match (joined.last_mut(), &part) {
            (
                Some(Formula::Atom(Qualifier::Member {
                    arg,
                    values,
                    inside,
                })),
                Formula::Atom(Qualifier::Member {
                    arg: next,
                    values: more,
                    inside: also,
                }),
            ) if arg == next && *inside == is_union && *also == is_union => {
                for value in more {
                    values
                        .binary_search(value)
                        .map_or_else(|at| values.insert(at, value.clone()), drop);
                }
            }
            _ => joined.push(part),
        }
    }
    if is_union {
        Formula::any(joined)
    } else {
        Formula::all(joined)
    }
}

struct Reader<'a, 'w> {
    walk: &'w mut Walk<'a>,
    scope: Scope<'a>,
}

impl<'a> Reader<'a, '_> {
    fn body(&mut self, mut term: &'a Sexpr, sort: Sort) -> Result<Body, Fault> {
        if sort == Sort::Bool {
            return self.walk.condition(term, &mut self.scope).map(Body::Truth);
        } else if term.depth() > limits::NESTING {
            return Err(fault(
                term,
                format!("terms nested more than {} deep", limits::NESTING),
            ));
        } else if sort != Sort::Text {
            return self.number(term).map(Body::Number);
        }
        let class = |term| {
            literal(term)
                .ok_or_else(|| fault(term, "expected a class, as in (ite CONDITION \"a\" \"b\")"))
        };
        let mut cases = Vec::new();
        while let Some(("ite", [condition, then, otherwise])) = term.call() {
            cases.push((
                self.walk.condition(condition, &mut self.scope)?,
                class(then)?,
            ));
            term = otherwise;
        }
        Ok(Body::Classes {
            cases,
            otherwise: class(term)?,
        })
    }

    fn number(&mut self, term: &'a Sexpr) -> Result<Function, Fault> {
        let (name, operands) = term.call().unwrap_or(("", &[]));
        let name = name
            .strip_prefix(PREFIX)
            .map_or(name, |own| own.trim_end_matches("_real"));
        let mut parts = |operands: &'a [Sexpr]| {
            operands
                .iter()
                .map(|part| self.number(part))
                .collect::<Result<Vec<_>, _>>()
        };
        let signed = |sign: i64, parts: Vec<Function>| {
            parts
                .into_iter()
                .map(move |part| (Decimal::from(sign), part))
        };
        Ok(match (name, operands) {
            ("+" | "to_real", [_, ..]) => Function::sum(signed(1, parts(operands)?), 0.into()),
            ("-", [_]) => Function::sum(signed(-1, parts(operands)?), 0.into()),
            ("-", [_, rest @ ..]) => Function::sum(
                signed(1, parts(&operands[..1])?).chain(signed(-1, parts(rest)?)),
                0.into(),
            ),
            ("*", [_, ..]) => {
                let (constants, mut factors): (Vec<_>, Vec<_>) = parts(operands)?
                    .into_iter()
                    .partition(|part| part.as_constant().is_some());
                let coefficient = constants
                    .iter()
                    .filter_map(Function::as_constant)
                    .fold(1.into(), |product, c| &product * c);
                let product = if factors.len() > 1 {
                    Some(Function::Product(factors))
                } else {
                    factors.pop()
                };
                Function::sum(
                    [(coefficient, product.unwrap_or(Function::constant(1.into())))],
                    0.into(),
                )
            }
            ("min" | "max", [_, _]) => {
                let spill = |part| match (part, name) {
                    (Function::Min(inner), "min") | (Function::Max(inner), "max") => inner,
                    (part, _) => vec![part],
                };
                let parts = parts(operands)?.into_iter().flat_map(spill).collect();
                if name == "min" {
                    Function::Min(parts)
                } else {
                    Function::Max(parts)
                }
            }
            ("abs", [inner]) => Function::Abs(self.number(inner)?.into()),
            ("div" | "floor" | "ceil" | "round", [dividend, divisor]) => {
                let positive = self
                    .number(divisor)?
                    .as_constant()
                    .filter(|number| **number > 0.into())
                    .cloned();
                let divisor = positive
                    .ok_or_else(|| fault(divisor, "the divisor must be a positive constant"))?;
                let rounding = match name {
                    "ceil" => Rounding::Up,
                    "round" => Rounding::Nearest,
                    _ => Rounding::Down,
                };
                Function::quotient(self.number(dividend)?, divisor, rounding)
            }
            ("ite", [condition, then, otherwise]) => Function::choice(
                self.walk.condition(condition, &mut self.scope)?,
                self.number(then)?,
                self.number(otherwise)?,
            ),
            _ => self.walk.polynomial(term, &mut self.scope)?,
        })
    }
}
