//! The walk over a lowered term that gives each number its type.

use std::collections::BTreeSet;

use graybox_core::calendar::DateStyle;
use graybox_core::expr::{Constant, RoundingMode};
use graybox_core::{Decimal, Int, Kind, Relation};

use super::Numeric::{Exact, Float, Whole};
use super::growth::Growth;
use super::{Binding, Body, Numeric, Op, Repr, Returns, Syntax};
use crate::export::routine::Routine;
use crate::export::spelling::{Code, Level, Pattern, list};
use crate::export::term::{Connective, Step, Term};
use crate::export::tuning::FLOAT_DIGITS;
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

    /// A constant stays a bare literal until its neighbours tell its type, which [`Self::convert`] then gives it.
    fn constant(&self, number: &Decimal) -> Value {
        let numeric = if number.scale() == 0 { Whole } else { Float };
        Value {
            literal: Some(number.clone()),
            is_narrow: numeric == Whole,
            growth: Growth::constant(number.abs().to_f64()),
            digits: number.abs().mantissa().to_string().len() as u32,
            ..Value::new(Code::number(number.to_string()), Repr::Number(numeric))
        }
    }

    fn number(&mut self, number: &Decimal, numeric: Numeric) -> Value {
        let mut value = self.constant(number);
        let is_whole = number.scale() == 0;
        let significant = number
            .abs()
            .mantissa()
            .to_string()
            .trim_end_matches('0')
            .len();
        let is_long = significant > FLOAT_DIGITS as usize;
        let is_integer =
            is_whole && (numeric == Whole || numeric == Exact && self.fits(&value.growth));
        if is_integer {
            self.demands.growth = self.demands.growth.max(&value.growth);
            if numeric == Exact {
                value.code = self.op(Op::WholeToExact { is_literal: true }, &[&value.code]);
            }
        } else if let Some(pattern) = self
            .syntax
            .long_fraction(number)
            .filter(|_| is_long && numeric == Exact)
        {
            value.code = self.fill(pattern, &[]);
        } else {
            self.demands.rounds_a_constant |= is_long;
            value.code = Code::number(format!("{number}{}", if is_whole { ".0" } else { "" }));
            if numeric == Exact {
                value.code = self.op(Op::FloatToExact, &[&value.code]);
            }
        }
        value.is_fraction = !is_integer;
        value.repr = Repr::Number(numeric);
        value
    }

    fn fits(&self, growth: &Growth) -> bool {
        let bits = self.syntax.integer_bits();
        bits.is_none_or(|bits| growth.safe_digits(bits).is_some())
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

    fn convert(&mut self, mut value: Value, to: Numeric) -> Value {
        if let Some(number) = &value.literal {
            return self.number(number, to);
        }
        let op = match (value.numeric(), to) {
            (None, _) | (Some(Whole), Whole) | (Some(Float), Float) | (Some(Exact), Exact) => {
                return value;
            }
            (Some(Whole), Float) => Op::WholeToFloat,
            (Some(Whole), Exact) => Op::WholeToExact { is_literal: false },
            (Some(Float), Exact) => Op::FloatToExact,
            (Some(Float), Whole) => {
                let exact = self.convert(value, Exact);
                return self.convert(exact, Whole);
            }
            (Some(Exact), Float) => Op::ExactToFloat,
            (Some(Exact), Whole) => Op::ExactToWhole,
        };
        let growth = value.growth.clone();
        self.widen(&mut value, &growth);
        if to == Whole {
            self.demands.growth = self.demands.growth.max(&growth);
        }
        Value {
            code: self.op(op, &[&value.code]),
            repr: Repr::Number(to),
            is_narrow: false,
            is_fraction: to == Exact,
            ..value
        }
    }

    /// Gives numbers one type.
    fn unified(&mut self, values: Vec<Value>) -> Vec<Value> {
        match widest(&values) {
            Some(numeric) => {
                Vec::from_iter(values.into_iter().map(|value| self.convert(value, numeric)))
            }
            None => values,
        }
    }

    /// Makes room in a narrow integer for a result of this size.
    fn widen(&mut self, value: &mut Value, growth: &Growth) {
        if value.is_narrow && value.numeric() == Some(Whole) && growth.safe_digits(32).is_none() {
            value.code = self.op(Op::Widen, &[&value.code]);
            value.is_narrow = false;
        }
    }

    /// An operation on two numbers of one type.
    fn binary(&mut self, op: Op, mut left: Value, right: &Value, growth: Growth) -> Value {
        if right.is_narrow {
            let peak = growth.max(&left.growth).max(&right.growth);
            self.widen(&mut left, &peak);
        }
        let digits = if matches!(op, Op::Multiply(_) | Op::Divide { .. }) {
            left.digits.saturating_add(right.digits)
        } else {
            left.digits.max(right.digits)
        };
        let is_choice = matches!(op, Op::Extreme(..));
        if left.numeric() == Some(Exact) {
            self.demands.fraction_digits = self.demands.fraction_digits.max(digits);
        } else if matches!(op, Op::Add(_) | Op::Subtract(_) | Op::Multiply(_)) {
            self.demands.growth = self.demands.growth.max(&growth);
        }
        Value {
            code: self.op(op, &[&left.code, &right.code]),
            repr: left.repr,
            literal: None,
            is_narrow: left.is_narrow && right.is_narrow,
            is_fraction: !is_choice && (left.is_fraction || right.is_fraction),
            growth,
            digits,
        }
    }

    fn fold(
        &mut self,
        values: Vec<Value>,
        numeric: Numeric,
        op: impl Fn(Numeric) -> Op,
        grow: fn(&Growth, &Growth) -> Growth,
    ) -> Value {
        let mut total: Option<Value> = None;
        for value in values {
            let value = self.convert(value, numeric);
            total = Some(match total {
                None => value,
                Some(total) => {
                    let growth = grow(&total.growth, &value.growth);
                    self.binary(op(numeric), total, &value, growth)
                }
            });
        }
        total.expect("a well-typed operation has operands")
    }

    fn unary(&mut self, op: fn(Numeric) -> Op, part: &Term) -> Value {
        let value = self.value(part);
        let numeric = value.numeric().unwrap_or(Whole);
        let value = self.convert(value, numeric);
        Value {
            code: self.op(op(numeric), &[&value.code]),
            literal: None,
            ..value
        }
    }

    fn sum(&mut self, parts: &[Term]) -> Value {
        let (signs, later): (Vec<bool>, Vec<Term>) =
            parts[1..].iter().map(Term::split_sign).unzip();
        let mut summands = self.values([&parts[0]].into_iter().chain(&later));
        let numeric = arithmetic(&summands);
        let mut total = self.convert(summands.remove(0), numeric);
        for (is_subtracted, summand) in signs.into_iter().zip(summands) {
            let op = if is_subtracted {
                Op::Subtract(numeric)
            } else {
                Op::Add(numeric)
            };
            let summand = self.convert(summand, numeric);
            let growth = total.growth.plus(&summand.growth);
            total = self.binary(op, total, &summand, growth);
        }
        total
    }

    fn quotient(&mut self, dividend: Value, divisor: Value) -> Value {
        let dividend = self.convert(dividend, Exact);
        let divisor = self.convert(divisor, Exact);
        let is_plain = !dividend.is_fraction && !divisor.is_fraction;
        let growth = dividend.growth.clone();
        Value {
            is_fraction: true,
            ..self.binary(Op::Divide { is_plain }, dividend, &divisor, growth)
        }
    }

    fn remainder(&mut self, value: Value, modulus: &Decimal, op: Op) -> Value {
        let modulus = self.constant(modulus);
        let growth = modulus.growth.clone();
        if widest([&value, &modulus]) != Some(Whole) {
            return self.call(Routine::Remainder, vec![value, modulus]);
        }
        self.demands.growth = self.demands.growth.max(&growth.plus(&growth));
        let value = self.convert(value, Whole);
        self.binary(op, value, &modulus, growth)
    }

    fn round(&mut self, value: &Term, step: &Decimal, mode: RoundingMode) -> Value {
        // Each operand is written once: writing it again at each level would take exponential time.
        let (value, divisor) = match value {
            Term::Quotient(pair) if pair[1].as_number().is_some() => {
                (&pair[0], pair[1].as_number())
            }
            other => (other, None),
        };
        let mut value = self.value(value);
        let unit = divisor.map_or(step.clone(), |divisor| divisor * step);
        let is_integral = value.numeric() == Some(Whole)
            && step.scale() == 0
            && divisor.is_none_or(|divisor| divisor.scale() == 0 && !divisor.is_negative());
        if is_integral && let Some(count) = self.round_integer(&value, &unit, mode) {
            return self.times(step, count);
        }
        if let Some(divisor) = divisor {
            value = self.quotient(value, self.constant(divisor));
        }
        if mode == RoundingMode::Down && step.is_one() {
            let value = self.convert(value, Exact);
            return Value {
                code: self.op(Op::Floor, &[&value.code]),
                literal: None,
                is_fraction: false,
                ..value
            };
        }
        self.call(Routine::Round(mode), vec![value, self.constant(step)])
    }

    /// `value / unit`, rounded in integers, for the modes that have a short form there.
    fn round_integer(
        &mut self,
        value: &Value,
        unit: &Decimal,
        mode: RoundingMode,
    ) -> Option<Value> {
        let mut value = self.convert(value.clone(), Whole);
        let mut unit = unit.clone();
        let negate = |writer: &mut Self, value: Value| Value {
            code: writer.op(Op::Negate(Whole), &[&value.code]),
            literal: None,
            ..value
        };
        match mode {
            RoundingMode::Down => {}
            RoundingMode::Up => value = negate(self, value),
            RoundingMode::HalfUp => {
                if unit.mantissa() % 2u8 != 0 {
                    value = self.times(&2.into(), value);
                    unit = &unit + &unit;
                }
                let half = self.number(&(unit.mantissa() / Int::from(2)).into(), Whole);
                let growth = value.growth.plus(&half.growth);
                value = self.binary(Op::Add(Whole), value, &half, growth);
            }
            RoundingMode::TowardZero | RoundingMode::HalfAway | RoundingMode::HalfEven => {
                return None;
            }
        }
        let divisor = self.number(&unit, Whole);
        let growth = value.growth.times(&Growth::constant(1.0 / unit.to_f64()));
        let growth = growth.plus(&Growth::constant(1.0));
        let count = self.binary(Op::FloorDivide, value, &divisor, growth);
        Some(if mode == RoundingMode::Up {
            negate(self, count)
        } else {
            count
        })
    }

    fn times(&mut self, factor: &Decimal, value: Value) -> Value {
        if factor.is_one() {
            return value;
        }
        self.fold(
            vec![self.constant(factor), value],
            Whole,
            Op::Multiply,
            Growth::times,
        )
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
            let value = self.value(value);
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
