//! The walk over a lowered term that gives each number its type.

mod numbers;

use std::collections::BTreeSet;

use graybox_core::calendar::DateStyle;
use graybox_core::expr::Constant;
use graybox_core::{Decimal, Kind, Relation};

use super::Numeric::{Exact, Whole};
use super::growth::Growth;
use super::{Binding, Body, Numeric, Op, Repr, Returns, Syntax};
use crate::export::routine::Routine;
use crate::export::spelling::{Code, Level, Pattern, list};
use crate::export::term::{Connective, Step, Term};
use crate::print::text;

/// A parameter, as the function's body sees it.
pub(super) struct Argument {
    pub(super) name: String,
    /// The kind of its column; a routine's parameters have none.
    pub(super) kind: Option<Kind>,
    pub(super) repr: Repr,
    pub(super) takes_blanks: bool,
    /// How many digits its data has.
    pub(super) digits: u32,
}

/// What the written code needs, and where it is at risk.
#[derive(Default)]
pub(super) struct Demands {
    /// The names that its patterns mention.
    pub(super) names: BTreeSet<String>,
    pub(super) routines: Vec<Routine>,
    /// A bound on all integers that it writes or computes.
    pub(super) growth: Growth,
    /// About the most digits that a fraction has on the data.
    pub(super) fraction_digits: u32,
    /// Some constant has more digits than the float that stands for it.
    pub(super) rounds_a_constant: bool,
}

#[derive(Clone)]
struct Value {
    code: Code,
    repr: Repr,
    /// The number, if it is written out.
    literal: Option<Decimal>,
    /// An integer that is made of literals alone, to which C and Rust give 32 bits.
    is_narrow: bool,
    /// A fraction that is certainly held as one, in a language that also takes an integer for it.
    is_fraction: bool,
    growth: Growth,
    digits: u32,
}

impl Value {
    fn new(code: Code, repr: Repr) -> Self {
        Self {
            code,
            repr,
            literal: None,
            is_narrow: false,
            is_fraction: false,
            growth: Growth::argument(),
            digits: 1,
        }
    }

    fn numeric(&self) -> Option<Numeric> {
        match self.repr {
            Repr::Number(numeric) => Some(numeric),
            Repr::Truth | Repr::Text => None,
        }
    }
}

/// The type that holds all of some numbers.
fn widest<'a>(values: impl IntoIterator<Item = &'a Value>) -> Option<Numeric> {
    values.into_iter().filter_map(Value::numeric).max()
}

/// The type in which to compute with some numbers.
fn arithmetic(values: &[Value]) -> Numeric {
    if widest(values) == Some(Whole) {
        Whole
    } else {
        Exact
    }
}

/// Writes the terms of one function.
pub(super) struct Writer<'a> {
    syntax: &'a dyn Syntax,
    arguments: &'a [Argument],
    /// What stands for each step so far.
    steps: Vec<Option<Value>>,
    pub(super) demands: Demands,
}

impl<'a> Writer<'a> {
    pub(super) fn new(syntax: &'a dyn Syntax, arguments: &'a [Argument]) -> Self {
        Self {
            syntax,
            arguments,
            steps: Vec::new(),
            demands: Demands::default(),
        }
    }

    pub(super) fn skip_step(&mut self) {
        self.steps.push(None);
    }

    /// Writes the next step. Where its guard fails, it gets a value that nothing reads.
    pub(super) fn step(&mut self, step: &Step, name: String) -> Binding {
        let (mut body, value) = self.outermost(&step.value, None);
        if let Some(guard) = &step.guard {
            let filler = match value.repr {
                Repr::Truth => self.value(&Term::FALSE),
                Repr::Text => self.text(""),
                Repr::Number(numeric) => self.number(&0.into(), numeric),
            };
            let case = (self.code(&guard.clone().negated()), filler.code);
            body.cases.insert(0, case);
        }
        let repr = value.repr;
        self.steps.push(Some(Value {
            code: Code::atom(&name),
            literal: None,
            is_narrow: false,
            ..value
        }));
        Binding { name, repr, body }
    }

    /// Writes the result. Where `guard` fails, that is a blank.
    pub(super) fn result(&mut self, guard: Option<&Term>, result: &Term, returns: Returns) -> Body {
        let (mut body, _) = self.outermost(result, Some(returns));
        if let Some(guard) = guard {
            let nothing = self.fill(self.syntax.nothing(returns), &[]);
            let case = (self.code(&guard.clone().negated()), nothing);
            body.cases.insert(0, case);
        }
        body
    }

    pub(super) fn code(&mut self, term: &Term) -> Code {
        self.value(term).code
    }

    /// A step or the result, whose clauses may each get a line.
    fn outermost(&mut self, term: &Term, returns: Option<Returns>) -> (Body, Value) {
        let (mut body, value) = self.body(term, returns);
        body.clauses = match term.cases().1 {
            Term::Joined(connective, parts) => self.clauses(*connective, parts),
            _ => vec![body.otherwise.text.clone()],
        };
        (body, value)
    }

    /// The term in pieces, and what is known of its value.
    fn body(&mut self, term: &Term, returns: Option<Returns>) -> (Body, Value) {
        let (cases, last) = term.cases();
        let terms = cases.iter().map(|(_, value)| value).chain([last]);
        let mut values = self.values(terms);
        values = match returns {
            Some(returns) => Vec::from_iter(
                values
                    .into_iter()
                    .map(|value| self.returned(value, returns)),
            ),
            None => self.unified(values),
        };
        let chosen = either(&values);
        let mut codes = values.into_iter().map(|value| value.code);
        let cases = cases.iter().zip(&mut codes);
        let cases =
            Vec::from_iter(cases.map(|((condition, _), value)| (self.code(condition), value)));
        let otherwise = codes.next().unwrap_or_else(|| chosen.code.clone());
        let clauses = Vec::new();
        let body = Body {
            cases,
            otherwise,
            clauses,
        };
        (body, chosen)
    }

    fn returned(&mut self, value: Value, returns: Returns) -> Value {
        let mut value = match returns {
            Returns::Value(Repr::Number(numeric)) => self.convert(value, numeric),
            Returns::Value(Repr::Truth | Repr::Text) | Returns::Copy | Returns::Moment(_) => value,
        };
        value.code = self.op(Op::Return(returns), &[&value.code]);
        value
    }

    fn fill(&mut self, pattern: Pattern, operands: &[&Code]) -> Code {
        self.demands.names.extend(pattern.names().map(String::from));
        pattern.fill(operands)
    }

    fn op(&mut self, op: Op, operands: &[&Code]) -> Code {
        self.fill(self.syntax.pattern(op), operands)
    }

    fn test(&mut self, op: Op, operands: &[&Code]) -> Value {
        Value::new(self.op(op, operands), Repr::Truth)
    }

    fn values<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Value> {
        terms.into_iter().map(|term| self.value(term)).collect()
    }

    fn value(&mut self, term: &Term) -> Value {
        match term {
            Term::Constant(Constant::Number(number)) => self.constant(number),
            Term::Constant(Constant::Moment(key)) => self.number(&(*key).into(), Whole),
            Term::Constant(Constant::Truth(truth)) => {
                Value::new(Code::atom(self.syntax.truth(*truth)), Repr::Truth)
            }
            Term::Constant(Constant::Text(text)) => self.text(text),
            Term::Input(input) => self.input(*input),
            Term::Step(step) => self.steps[*step]
                .clone()
                .expect("a step that is used is kept"),
            Term::Sum(parts) => self.sum(parts),
            Term::Negative(part) => self.unary(Op::Negate, part),
            Term::Abs(part) => self.unary(Op::Abs, part),
            Term::Product(parts) => {
                let factors = self.values(parts);
                let numeric = arithmetic(&factors);
                self.fold(factors, numeric, Op::Multiply, Growth::times)
            }
            Term::Extreme(extreme, parts) => {
                let values = self.values(parts);
                let numeric = widest(&values).unwrap_or(Whole);
                self.fold(
                    values,
                    numeric,
                    |numeric| Op::Extreme(*extreme, numeric),
                    Growth::max,
                )
            }
            Term::Quotient(pair) => {
                let [dividend, divisor] = pair.each_ref().map(|part| self.value(part));
                self.quotient(dividend, divisor)
            }
            Term::Remainder(value, modulus) => {
                let value = self.value(value);
                self.remainder(value, modulus, Op::Modulo)
            }
            Term::Round(value, step, mode) => self.round(value, step, *mode),
            Term::Cases(..) => {
                let (body, value) = self.body(term, None);
                let text = self.syntax.cases(&body.cases, &body.otherwise, " ");
                let code = Code::new(Level::Choice, text);
                Value { code, ..value }
            }
            Term::Name(names, position) => {
                let position = self.code(position);
                let names = Vec::from_iter(names.iter().map(|name| self.text(name).code));
                let names = Code::atom(list(&names, self.syntax.list_separator()));
                Value::new(self.op(Op::Name, &[&position, &names]), Repr::Text)
            }
            Term::Call(routine, arguments) => {
                let arguments = self.values(arguments);
                self.call(*routine, arguments)
            }
            Term::Compare(relation, sides) => self.compare(*relation, sides),
            Term::Member { text, set, inside } => self.member(text, set, *inside),
            Term::Matches(text, place, pattern) => {
                let text = self.code(text);
                self.test(Op::Matches(*place), &[&text, &self.text(pattern).code])
            }
            Term::Blank { input, is_blank } => {
                let Argument { name, kind, .. } = &self.arguments[*input];
                let kind = kind.unwrap_or(Kind::Int);
                let is_blank = *is_blank;
                self.test(Op::Blank { kind, is_blank }, &[&Code::atom(name)])
            }
            Term::Not(condition) => {
                let condition = self.code(condition);
                self.test(Op::Not, &[&condition])
            }
            Term::Joined(connective, parts) => {
                let text = self.clauses(*connective, parts).join(" ");
                Value::new(Code::new(Level::Logic, text), Repr::Truth)
            }
        }
    }

    fn clauses(&mut self, connective: Connective, parts: &[Term]) -> Vec<String> {
        let word = self.syntax.connective(connective);
        let mut clauses = Vec::new();
        for part in parts {
            let text = self.code(part).at(Level::Test);
            clauses.push(if clauses.is_empty() {
                text
            } else {
                format!("{word} {text}")
            });
        }
        clauses
    }

    fn text(&self, text: &str) -> Value {
        Value::new(Code::atom(self.syntax.string(text)), Repr::Text)
    }

    fn input(&mut self, input: usize) -> Value {
        let argument = &self.arguments[input];
        let name = Code::atom(&argument.name);
        let key = |code| Value::new(code, Repr::Number(Whole));
        let code = match argument.kind {
            Some(Kind::Clock) => return key(self.fill(self.syntax.call("clock_key", 1), &[&name])),
            Some(Kind::Date(style)) => {
                let fields = if style.timed { 6 } else { 3 };
                let numbers = style.order.positions().into_iter().chain([fields]);
                let numbers = Vec::from_iter(numbers.map(|number| Code::atom(number.to_string())));
                let operands = Vec::from_iter([&name].into_iter().chain(&numbers));
                return key(self.fill(self.syntax.call("date_key", operands.len()), &operands));
            }
            Some(kind) if argument.takes_blanks => self.op(Op::Unwrap(kind), &[&name]),
            _ => name,
        };
        Value {
            digits: argument.digits,
            ..Value::new(code, argument.repr)
        }
    }

    fn call(&mut self, routine: Routine, arguments: Vec<Value>) -> Value {
        let numeric = if routine.takes_fractions() {
            Exact
        } else {
            Whole
        };
        let arguments = Vec::from_iter(
            arguments
                .into_iter()
                .map(|value| self.convert(value, numeric)),
        );
        if !self.demands.routines.contains(&routine) {
            self.demands.routines.push(routine);
        }
        let pattern = self.syntax.call(routine.definition().name, arguments.len());
        let codes = Vec::from_iter(arguments.iter().map(|value| &value.code));
        let mut value = Value::new(self.fill(pattern, &codes), gives(routine));
        if routine.takes_fractions() {
            value.growth = arguments[0].growth.plus(&arguments[1].growth);
            value.digits = arguments[0].digits;
        }
        value
    }

    fn compare(&mut self, relation: Relation, sides: &[Term; 2]) -> Value {
        if let [Term::Input(input), Term::Constant(Constant::Moment(key))] = *sides
            && let Argument { name, kind, .. } = &self.arguments[input]
            && let Some(Kind::Date(DateStyle {
                iso: true,
                timed: false,
                ..
            })) = kind
        {
            // Such texts sort as their dates do.
            let date = self.text(&text::moment(key));
            return self.test(Op::CompareText(relation), &[&Code::atom(name), &date.code]);
        }
        // A test for divisibility or parity does not care about the sign of the remainder.
        if let [Term::Remainder(value, modulus), rest] = sides
            && let Some(rest) = rest.as_number()
            && matches!(relation, Relation::Eq | Relation::Ne)
        {
            let mut value = self.value(value);
            let mut rest = rest.clone();
            let is_whole =
                value.numeric() == Some(Whole) && modulus.scale() == 0 && rest.scale() == 0;
            let is_residue = !rest.is_negative() && !rest.is_zero() && rest < *modulus;
            if is_whole && is_residue && *modulus != 2.into() && self.syntax.has_long_modulo() {
                value = self.convert(value, Whole);
                let offset = self.constant(&std::mem::take(&mut rest));
                let growth = value.growth.plus(&offset.growth);
                value = self.binary(Op::Subtract(Whole), value, &offset, growth);
            }
            let is_odd = value.numeric() == Some(Whole) && *modulus == 2.into() && rest.is_one();
            let (op, relation, rest) = match is_odd {
                true => (Op::Remainder, relation.negated(), 0.into()),
                false if rest.is_zero() => (Op::Remainder, relation, rest.clone()),
                false => (Op::Modulo, relation, rest.clone()),
            };
            let sides = vec![self.remainder(value, modulus, op), self.constant(&rest)];
            return self.compare_values(relation, sides);
        }
        let sides = self.values(sides);
        self.compare_values(relation, sides)
    }

    fn compare_values(&mut self, relation: Relation, sides: Vec<Value>) -> Value {
        let mut sides = self.unified(sides);
        let left = sides.remove(0);
        let op = Op::Compare(relation, left.numeric().unwrap_or(Whole));
        let test = self.binary(op, left, &sides[0], Growth::default());
        Value::new(test.code, Repr::Truth)
    }

    fn member(&mut self, text: &Term, set: &[String], inside: bool) -> Value {
        let text = self.code(text);
        let set = Vec::from_iter(set.iter().map(|member| self.text(member).code));
        if set.len() > 1
            && let Some(code) = self.syntax.member(&text, &set, inside)
        {
            return Value::new(code, Repr::Truth);
        }
        let (relation, connective) = match inside {
            true => (Relation::Eq, Connective::Or),
            false => (Relation::Ne, Connective::And),
        };
        let tests = set
            .iter()
            .map(|member| self.op(Op::CompareText(relation), &[&text, member]).text);
        let tests = Vec::from_iter(tests);
        let level = if tests.len() > 1 {
            Level::Logic
        } else {
            Level::Test
        };
        let joined = tests.join(&format!(" {} ", self.syntax.connective(connective)));
        Value::new(Code::new(level, joined), Repr::Truth)
    }
}

/// What is known of a value that is one of several of the same type.
fn either(values: &[Value]) -> Value {
    let mut either = values[0].clone();
    either.literal = None;
    for value in &values[1..] {
        either.is_narrow &= value.is_narrow;
        either.growth = either.growth.max(&value.growth);
        either.digits = either.digits.max(value.digits);
        either.is_fraction &= value.is_fraction;
    }
    either
}

/// What a routine returns.
pub(super) fn gives(routine: Routine) -> Repr {
    if routine.takes_fractions() {
        Repr::Number(Exact)
    } else if matches!(routine, Routine::WeekdayName | Routine::MonthName) {
        Repr::Text
    } else {
        Repr::Number(Whole)
    }
}
