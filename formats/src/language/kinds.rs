//! The columns that a typed rule needs, and their kinds as far as its text tells.
//!
//! Each node passes down what it expects of its operands, and passes up what it gives. A column takes the first type
//! that is expected of it, or a more exact one; one that nothing settles holds decimal numbers.

use graybox_core::calendar;
use graybox_core::expr::{CalendarFunction, Case, Constant, Expr, Type, Typing};
use graybox_core::{Input, Kind, Param, Predicate, Schema, Sort};
use rustc_hash::FxHashMap;

use super::calls::halves;
use super::tree::{Document, Form, Node, Unit};
use crate::print::text::constant;
use crate::print::text::words::{MEASURES, PARTS, ROUNDINGS, meaning_of};
use crate::{Fault, limits};

/// A later pass carries what one use of a column has shown to the uses before it.
const PASSES: usize = 3;

#[derive(Default)]
struct Variable<'a> {
    name: &'a str,
    is_input: bool,
    /// The line and the column of its first mention.
    first_mention: Option<(u32, u32)>,
    of: Option<Type>,
    is_tested_for_blank: bool,
}

#[derive(Default)]
struct Inference<'a> {
    /// The steps first, then the inputs.
    variables: Vec<Variable<'a>>,
    inputs: FxHashMap<&'a str, usize>,
    /// Those that are defined so far.
    steps: FxHashMap<&'a str, usize>,
}

pub(super) fn inputs(document: &Document) -> Result<Vec<Input>, Fault> {
    let mut inference = Inference::default();
    inference
        .variables
        .resize_with(document.steps.len(), Variable::default);
    for name in document.head.iter().flat_map(|head| &head.arguments) {
        inference.variable(name);
    }
    let listed = inference.variables.len();
    for _ in 0..PASSES {
        inference.steps.clear();
        for (step, (head, value)) in document.steps.iter().enumerate() {
            let found = inference.visit(value, inference.variables[step].of);
            inference.variables[step].of = found;
            inference.steps.insert(&head.name, step);
        }
        inference.visit(&document.result, None);
    }
    if inference.inputs.len() > limits::COLUMNS {
        return Err(Fault::new(format!("more than {} columns", limits::COLUMNS)));
    }
    let values = document.steps.iter().map(|(_, value)| value);
    values
        .chain([&document.result])
        .try_for_each(ensure_real_moments)?;

    inference.variables[listed..].sort_by_key(|variable| variable.first_mention);
    let variables = inference.variables.iter();
    Ok(variables.filter(|one| one.is_input).map(input).collect())
}

fn input(variable: &Variable<'_>) -> Input {
    let kind = variable.of.map_or(Kind::Real, Kind::from);
    let predicate = Predicate {
        name: String::new(),
        params: vec![Param::new(variable.name, Sort::Real)],
    };
    Input {
        kind,
        has_blanks: variable.is_tested_for_blank && kind != Kind::Text,
        ..Schema::from(&predicate).inputs.remove(0)
    }
}

/// A person who writes `2024-02-30` has made a slip.
fn ensure_real_moments(node: &Node) -> Result<(), Fault> {
    if let Form::Constant(written @ Constant::Moment(key)) = &*node.form {
        let (date, time) = calendar::split(*key);
        let is_date = date == 0 || calendar::date_of(calendar::day_number(date)) == Some(date);
        let is_time = time <= 240_000 && time / 100 % 100 < 60 && time % 100 < 60;
        if !is_date || !is_time {
            let cause = format!("there is no such date or time as {}", constant(written));
            return Err(node.at.fault(cause));
        }
    }
    node.operands.iter().try_for_each(ensure_real_moments)
}

/// `x > 3` does not make `x` whole.
fn loosened(found: Type) -> Type {
    if found.is_number() {
        Type::Number
    } else {
        found
    }
}

impl<'a> Inference<'a> {
    fn variable(&mut self, name: &'a str) -> &mut Variable<'a> {
        let known = self.steps.get(name).or(self.inputs.get(name)).copied();
        let position = known.unwrap_or_else(|| {
            self.inputs.insert(name, self.variables.len());
            self.variables.push(Variable {
                name,
                is_input: true,
                ..Variable::default()
            });
            self.variables.len() - 1
        });
        &mut self.variables[position]
    }

    fn expect(&mut self, nodes: impl IntoIterator<Item = &'a Node>, expected: Type) {
        for node in nodes {
            self.visit(node, Some(expected));
        }
    }

    /// Visits nodes that have one type, and gives it. A bare name learns it from the others at once.
    fn alike(&mut self, nodes: &[&'a Node], expected: Option<Type>) -> Option<Type> {
        let mut common = expected;
        for node in nodes {
            let found = self.visit(node, common);
            common = common.or(found.map(loosened));
        }
        for node in nodes.iter().filter(|node| node.operands.is_empty()) {
            self.visit(node, common);
        }
        common
    }

    fn visit(&mut self, node: &'a Node, expected: Option<Type>) -> Option<Type> {
        let operands = node.operands.as_slice();
        let whole_or_any = expected.filter(|of| of.is_number()).unwrap_or(Type::Number);
        let (of_operands, gives) = match &*node.form {
            Form::Constant(constant) => return Some(loosened(constant.type_of())),
            Form::Name(name) => {
                let here = (node.at.line, node.at.column);
                let first = self.variable(name).first_mention.get_or_insert(here);
                *first = here.min(*first);
                return self.name(name, expected);
            }
            Form::Sum => return self.sum(operands, expected),
            Form::Call(name) => return self.call(name, operands, expected),
            Form::If => {
                let (pairs, last) = operands.as_chunks::<2>();
                self.expect(pairs.iter().map(|[condition, _]| condition), Type::Truth);
                let values = pairs.iter().map(|[_, value]| value).chain(last);
                return self.alike(&Vec::from_iter(values), expected);
            }
            Form::Table(axes) => {
                for (key, cases) in operands.iter().zip(axes) {
                    self.visit(key, cases.iter().find_map(key_type));
                }
                return self.alike(&Vec::from_iter(&operands[axes.len()..]), expected);
            }
            Form::Compare(_) => {
                self.comparison(&operands[0], &operands[1]);
                return Some(Type::Truth);
            }
            Form::IsBlank => {
                if let Form::Name(name) = &*operands[0].form {
                    self.variable(name).is_tested_for_blank = true;
                }
                self.visit(&operands[0], None);
                return Some(Type::Truth);
            }
            Form::Negative | Form::Product | Form::Remainder | Form::Amount(_) => {
                (whole_or_any, Type::Number)
            }
            Form::Quotient | Form::RoundingStep | Form::Brackets(_) => (Type::Number, Type::Number),
            Form::Member { set, .. } => (loosened(set[0].type_of()), Type::Truth),
            Form::Matches(..) => (Type::Text, Type::Truth),
            Form::Not | Form::All | Form::Any => (Type::Truth, Type::Truth),
        };
        self.expect(operands, of_operands);
        Some(gives)
    }

    fn name(&mut self, name: &'a str, expected: Option<Type>) -> Option<Type> {
        let variable = self.variable(name);
        match (variable.of, expected) {
            // A use as a number is also what `b - a` looks like, so every other use outweighs it.
            (None | Some(Type::Number), Some(_)) => variable.of = expected,
            (Some(Type::Date), Some(Type::Clock | Type::Timestamp))
            | (Some(Type::Clock), Some(Type::Date | Type::Timestamp))
                if variable.is_input =>
            {
                variable.of = Some(Type::Timestamp);
            }
            _ => {}
        }
        variable.of
    }

    fn sum(&mut self, operands: &'a [Node], expected: Option<Type>) -> Option<Type> {
        let has_unit = operands.iter().any(|operand| operand.unit().is_some());
        let is_date = has_unit || expected.is_some_and(Type::is_moment);
        let of_first = if is_date { Some(Type::Date) } else { expected };
        let first = self.visit(&operands[0], of_first.or(Some(Type::Number)));
        let mut gives = first.filter(|of| of.is_moment());
        for operand in &operands[1..] {
            let of_operand = match gives {
                None => expected.filter(|of| of.is_number()).or(Some(Type::Number)),
                Some(_) if is_date || !matches!(*operand.form, Form::Negative) => {
                    Some(Type::Integer)
                }
                // What a date is less may be a date or a number of days.
                Some(_) => None,
            };
            let found = self.visit(operand.unsigned(), of_operand);
            if found.is_some_and(Type::is_moment) {
                gives = None;
            }
        }
        gives.or(Some(Type::Number))
    }

    fn comparison(&mut self, left: &'a Node, right: &'a Node) {
        for (difference, amount) in [(left, right), (right, left)] {
            if let Some((ends, unit)) = difference.as_difference().zip(amount.unit()) {
                self.ends(ends, matches!(unit, Unit::Seconds(_)));
                self.visit(amount, None);
                return;
            }
        }
        self.alike(&[left, right], None);
    }

    /// Times of day stay so; otherwise a duration in hours suggests dates with times.
    fn ends(&mut self, ends: [&'a Node; 2], is_fine: bool) {
        let is_clock = |end: &'a Node| match &*end.form {
            Form::Constant(constant) => constant.type_of() == Type::Clock,
            Form::Name(name) => self.variable(name).of == Some(Type::Clock),
            _ => false,
        };
        let expected = match is_fine {
            true if ends.into_iter().any(is_clock) => Type::Clock,
            true => Type::Timestamp,
            false => Type::Date,
        };
        self.expect(ends, expected);
    }

    fn call(&mut self, name: &str, arguments: &'a [Node], expected: Option<Type>) -> Option<Type> {
        if let Some(function) = meaning_of(&PARTS, name) {
            let needs_time = matches!(function, CalendarFunction::Hour | CalendarFunction::Time);
            self.expect(
                arguments,
                if needs_time {
                    Type::Timestamp
                } else {
                    Type::Date
                },
            );
            let example = Expr::Constant(Constant::Moment(calendar::FIRST_TIMED));
            let gives = Typing::new(&[]).type_of(&Expr::Calendar(function, vec![example]));
            return gives.ok().map(loosened);
        }
        if let Some(function) = meaning_of(&MEASURES, name) {
            let is_fine = matches!(
                function,
                CalendarFunction::Minutes | CalendarFunction::Seconds
            );
            if let Some(ends) = arguments[0].as_difference() {
                self.ends(ends, is_fine);
            }
            return Some(Type::Number);
        }
        match name {
            "min" | "max" => return self.alike(&Vec::from_iter(arguments), expected),
            "count" => self.expect(arguments, Type::Truth),
            _ if meaning_of(&ROUNDINGS, name).is_some() => {
                let options = arguments[1..].iter().filter(|one| halves(one).is_none());
                self.expect([&arguments[0]].into_iter().chain(options), Type::Number);
            }
            _ => self.expect(arguments, expected.unwrap_or(Type::Number)),
        }
        Some(Type::Number)
    }
}

fn key_type(case: &Case) -> Option<Type> {
    match case {
        Case::OneOf(set) => Some(loosened(set[0].type_of())),
        Case::Below(limit) | Case::UpTo(limit) => Some(loosened(limit.type_of())),
        Case::Otherwise => None,
    }
}
