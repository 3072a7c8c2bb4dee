//! The walk over a lowered term that writes it as one expression.

use graybox_core::expr::{Constant, Type};
use graybox_core::{Input, Kind, Relation};

use super::arithmetic::{Amount, Arithmetic, Ratio};
use super::{Op, symbol};
use crate::export::remarks::digits;
use crate::export::routine::{Primitive, Routine};
use crate::export::spelling::{Code, Pattern};
use crate::export::term::{Lowered, Step, Term};

#[derive(Clone)]
enum Value {
    Number(Ratio),
    /// A truth value, text, a date or a time.
    Other(Code),
}

/// What the inputs and the steps of terms stand for.
#[derive(Default)]
struct Scope {
    /// The arguments of a routine that is being inlined. Without them, the inputs are the columns.
    arguments: Option<Vec<Value>>,
    steps: Vec<Option<Value>>,
}

pub(super) struct Writer<'a> {
    pub(super) arithmetic: Arithmetic<'a>,
    /// The (name, value) of each step that the formula binds.
    pub(super) bindings: Vec<(String, Code)>,
    inputs: &'a [Input],
    columns: &'a [Code],
    lowered: &'a Lowered,
    scope: Scope,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        arithmetic: Arithmetic<'a>,
        inputs: &'a [Input],
        columns: &'a [Code],
        lowered: &'a Lowered,
    ) -> Self {
        Self {
            arithmetic,
            bindings: Vec::new(),
            inputs,
            columns,
            lowered,
            scope: Scope::default(),
        }
    }

    /// Writes the steps and the result.
    pub(super) fn result(&mut self) -> Code {
        let Lowered {
            guard,
            result,
            gives,
            ..
        } = self.lowered;
        self.steps();
        let (cases, last) = result.cases();
        let mut conditions =
            Vec::from_iter(cases.iter().map(|(condition, _)| self.code(condition)));
        let terms = cases.iter().map(|(_, value)| value).chain([last]);
        let mut outcomes = if gives.is_number() {
            let values = Vec::from_iter(terms.map(|term| self.number(term)));
            self.arithmetic.outcomes(&values)
        } else {
            Vec::from_iter(terms.map(|term| self.code(term)))
        };
        if gives.is_moment() {
            for outcome in &mut outcomes {
                *outcome = self.arithmetic.op(Op::Return(*gives), &[outcome]);
            }
        }
        if let Some(guard) = guard {
            conditions.insert(0, self.code(&guard.clone().negated()));
            outcomes.insert(0, self.arithmetic.syntax.nothing());
        }
        if conditions.is_empty() {
            return outcomes.remove(0);
        }
        self.arithmetic.cases(&conditions, &outcomes, true)
    }

    /// Binds the steps that the rule named, if the language can. Others are written out wherever they are used.
    fn steps(&mut self) {
        let is_named = |step: &&Step| step.is_named;
        let named = self.lowered.steps.iter().flatten().filter(is_named);
        let wanted = Vec::from_iter(named.flat_map(|step| {
            ["", " numerator", " denominator"].map(|part| format!("{}{part}", step.name))
        }));
        let names = self
            .arithmetic
            .syntax
            .step_names(&wanted)
            .unwrap_or_default();
        let mut names = names.chunks(3);
        for step in &self.lowered.steps {
            let mut value = step.as_ref().map(|step| self.value(&step.value));
            let names = step.as_ref().filter(is_named).and_then(|_| names.next());
            if let (Some(value), Some([whole, top, bottom])) = (&mut value, names) {
                match value {
                    Value::Other(code) => *code = self.bind(whole, code),
                    Value::Number(ratio) => {
                        let is_decimal = ratio
                            .bottom
                            .literal
                            .as_ref()
                            .is_some_and(|bottom| bottom.is_one());
                        ratio.top = ratio
                            .top
                            .with(self.bind(if is_decimal { whole } else { top }, &ratio.top.code));
                        if ratio.bottom.literal.is_none() {
                            ratio.bottom = ratio.bottom.with(self.bind(bottom, &ratio.bottom.code));
                        }
                    }
                }
            }
            self.scope.steps.push(value);
        }
    }

    fn bind(&mut self, name: &str, value: &Code) -> Code {
        self.bindings.push((name.into(), value.clone()));
        Code::atom(name)
    }

    fn code(&mut self, term: &Term) -> Code {
        let value = self.value(term);
        self.single(value)
    }

    fn single(&mut self, value: Value) -> Code {
        match value {
            Value::Number(ratio) => self.arithmetic.divided(&ratio).code,
            Value::Other(code) => code,
        }
    }

    fn number(&mut self, term: &Term) -> Ratio {
        match self.value(term) {
            Value::Number(ratio) => ratio,
            Value::Other(code) => unreachable!("`{}` was checked to be a number", code.text),
        }
    }

    fn value(&mut self, term: &Term) -> Value {
        let syntax = self.arithmetic.syntax;
        let code = match term {
            Term::Constant(Constant::Number(number)) => {
                return Value::Number(self.arithmetic.constant(number.clone()));
            }
            Term::Constant(Constant::Truth(truth)) => {
                Code::atom(if *truth { "TRUE" } else { "FALSE" })
            }
            Term::Constant(Constant::Text(text)) => syntax.string(text),
            Term::Constant(Constant::Moment(key)) => syntax.moment(*key),
            Term::Input(input) => return self.input(*input),
            Term::Step(step) => {
                return self.scope.steps[*step]
                    .clone()
                    .expect("a step that is used is kept");
            }
            Term::Sum(parts) => {
                let mut total = self.number(&parts[0]);
                for (is_subtracted, part) in parts[1..].iter().map(Term::split_sign) {
                    let part = self.number(&part);
                    total = self.arithmetic.sum(&total, &part, is_subtracted);
                }
                return Value::Number(total);
            }
            Term::Product(parts) => return self.fold(parts, Arithmetic::product),
            Term::Quotient(pair) => return self.fold(pair.as_slice(), Arithmetic::quotient),
            Term::Negative(part) => return self.map(part, Arithmetic::negative),
            Term::Abs(part) => return self.map(part, Arithmetic::abs),
            Term::Remainder(value, modulus) => {
                return self.map(value, |arithmetic, value| {
                    arithmetic.remainder(value, modulus, Op::Modulo)
                });
            }
            Term::Round(value, step, mode) => {
                return self.map(value, |arithmetic, value| {
                    arithmetic.round(value, step, *mode)
                });
            }
            Term::Extreme(extreme, parts) => {
                let mut best = self.value(&parts[0]);
                for part in &parts[1..] {
                    best = match best {
                        Value::Number(best) => self.map(part, |arithmetic, part| {
                            arithmetic.extreme(*extreme, &best, part)
                        }),
                        Value::Other(best) => {
                            let part = self.code(part);
                            Value::Other(self.arithmetic.op(Op::Extreme(*extreme), &[&best, &part]))
                        }
                    };
                }
                return best;
            }
            Term::Cases(cases, otherwise) => return self.cases(cases, otherwise),
            Term::Name(names, position) => {
                let position = self.code(position);
                self.arithmetic
                    .op(Op::Name, &[&syntax.string(&names.concat()), &position])
            }
            Term::Call(routine, arguments) => return self.call(*routine, arguments),
            Term::Compare(relation, sides) => self.compare(*relation, sides),
            Term::Member { text, set, inside } => {
                let holds_if_empty = set.iter().any(String::is_empty) == *inside;
                let text = self.letters(text, holds_if_empty);
                let set = Vec::from_iter(set.iter().map(|member| syntax.string(member)));
                syntax.member(&text, &set, *inside)
            }
            Term::Matches(text, place, pattern) => {
                let text = self.letters(text, false);
                self.arithmetic
                    .op(Op::Matches(*place), &[&text, &syntax.string(pattern)])
            }
            Term::Blank { input, is_blank } => {
                let is_blank = *is_blank;
                self.arithmetic
                    .op(Op::Blank { is_blank }, &[&self.columns[*input]])
            }
            Term::Not(condition) => {
                let is_column = self.column(condition).is_some();
                let condition = self.code(condition);
                self.arithmetic.op(Op::Not { is_column }, &[&condition])
            }
            Term::Joined(connective, parts) => {
                let may_fail = |node: &Term| {
                    matches!(node, Term::Quotient(_) | Term::Call(..) | Term::Step(_))
                };
                let is_lazy = parts[1..].iter().flat_map(Term::nodes).any(may_fail);
                let conditions = Vec::from_iter(parts.iter().map(|part| self.code(part)));
                syntax.joined(*connective, &conditions, is_lazy)
            }
        };
        Value::Other(self.arithmetic.limited(code))
    }

    fn map(
        &mut self,
        operand: &Term,
        op: impl FnOnce(&mut Arithmetic<'a>, &Ratio) -> Ratio,
    ) -> Value {
        let operand = self.number(operand);
        Value::Number(op(&mut self.arithmetic, &operand))
    }

    fn fold(
        &mut self,
        parts: &[Term],
        op: fn(&mut Arithmetic<'a>, &Ratio, &Ratio) -> Ratio,
    ) -> Value {
        let mut total = self.number(&parts[0]);
        for part in &parts[1..] {
            let part = self.number(part);
            total = op(&mut self.arithmetic, &total, &part);
        }
        Value::Number(total)
    }

    /// The position of the column that a term is, if it is one.
    fn column(&self, term: &Term) -> Option<usize> {
        if let Term::Input(input) = *term
            && self.scope.arguments.is_none()
        {
            Some(input)
        } else {
            None
        }
    }

    fn input(&mut self, position: usize) -> Value {
        if let Some(arguments) = &self.scope.arguments {
            return arguments[position].clone();
        }
        let input = &self.inputs[position];
        let column = &self.columns[position];
        Value::Other(match input.kind {
            Kind::Int | Kind::Real => return Value::Number(self.amount(input, column)),
            Kind::Bool => column.clone(),
            Kind::Text => self.arithmetic.op(Op::OrEmpty, &[column]),
            Kind::Date(_) | Kind::Clock => self
                .arithmetic
                .op(Op::Moment(Type::from(input.kind)), &[column]),
        })
    }

    fn amount(&mut self, input: &Input, column: &Code) -> Ratio {
        let seen = digits(input);
        let places = seen.places + self.arithmetic.spare_places;
        let mut amount = Amount {
            code: self.arithmetic.op(Op::Decimals(places), &[column]),
            literal: None,
            places: places as i32,
            magnitude: 10f64.powi(seen.whole as i32) - 1.0,
            is_whole: input.kind == Kind::Int,
            is_noisy: false,
            is_narrow: false,
        };
        let factor = self.arithmetic.syntax.cell_factor(input);
        if factor != 1 {
            let scaled = Pattern::product("*").fill(&[column, &Code::atom(factor.to_string())]);
            amount.code = self.arithmetic.op(Op::Settle(places), &[&scaled]);
        }
        self.arithmetic.ratio(amount)
    }

    /// Text that is to be tested. A database may hold an empty cell as NULL, on which no test holds.
    fn letters(&mut self, text: &Term, holds_if_empty: bool) -> Code {
        let was_empty = |input: &Input| {
            let categories = input.notation.as_ref().map(|notation| &notation.categories);
            input.has_blanks || categories.is_some_and(|seen| seen.iter().any(String::is_empty))
        };
        let text = match self.column(text) {
            Some(input) if !holds_if_empty && !was_empty(&self.inputs[input]) => {
                self.columns[input].clone()
            }
            _ => self.code(text),
        };
        self.arithmetic.op(Op::Letters, &[&text])
    }

    fn cases(&mut self, cases: &[(Term, Term)], otherwise: &Term) -> Value {
        let conditions = Vec::from_iter(cases.iter().map(|(condition, _)| self.code(condition)));
        let mut numbers = Vec::new();
        let mut others = Vec::new();
        for term in cases.iter().map(|(_, value)| value).chain([otherwise]) {
            match self.value(term) {
                Value::Number(ratio) => numbers.push(ratio),
                Value::Other(code) => others.push(code),
            }
        }
        if others.is_empty() {
            Value::Number(self.arithmetic.choice(&conditions, &numbers))
        } else {
            Value::Other(self.arithmetic.cases(&conditions, &others, false))
        }
    }

    fn compare(&mut self, relation: Relation, sides: &[Term; 2]) -> Code {
        // A column can be compared as it is stored, which also lets a database use its index.
        let stored = |side: &Term| match (self.column(side), side.as_number()) {
            (Some(input), _) => {
                let is_number = matches!(self.inputs[input].kind, Kind::Int | Kind::Real);
                let is_as_stored = self.arithmetic.syntax.cell_factor(&self.inputs[input]) == 1;
                (is_number && is_as_stored).then(|| self.columns[input].clone())
            }
            (None, number) => number.map(|number| Code::number(number.to_string())),
        };
        if let [Some(left), Some(right)] = sides.each_ref().map(stored) {
            return Pattern::test(symbol(relation)).fill(&[&left, &right]);
        }
        let left = match sides {
            // A test for divisibility does not care about the sign of the remainder.
            [Term::Remainder(value, modulus), rest]
                if matches!(relation, Relation::Eq | Relation::Ne) && *rest == 0.into() =>
            {
                self.map(value, |arithmetic, value| {
                    arithmetic.remainder(value, modulus, Op::Remainder)
                })
            }
            [left, _] => self.value(left),
        };
        match left {
            Value::Number(left) => {
                let right = self.number(&sides[1]);
                self.arithmetic.compare(relation, &left, &right)
            }
            Value::Other(left) => {
                Pattern::test(symbol(relation)).fill(&[&left, &self.code(&sides[1])])
            }
        }
    }

    fn call(&mut self, routine: Routine, arguments: &[Term]) -> Value {
        let arguments = Vec::from_iter(arguments.iter().map(|argument| self.value(argument)));
        if let Routine::Primitive(primitive) = routine {
            let arguments = Vec::from_iter(arguments.into_iter().map(|value| self.single(value)));
            let code = self
                .arithmetic
                .op(Op::Calendar(primitive), &Vec::from_iter(&arguments));
            return match largest(primitive) {
                Some(magnitude) => Value::Number(self.arithmetic.integer(code, magnitude)),
                None => Value::Other(code),
            };
        }
        let definition = routine.definition();
        let inner = Scope {
            arguments: Some(arguments),
            steps: Vec::new(),
        };
        let outer = std::mem::replace(&mut self.scope, inner);
        for step in &definition.steps {
            let value = self.value(&step.value);
            self.scope.steps.push(Some(value));
        }
        let result = self.value(&definition.result);
        self.scope = outer;
        result
    }
}

/// A bound on what a primitive gives, if that is a number.
fn largest(primitive: Primitive) -> Option<f64> {
    match primitive {
        Primitive::Year => Some(9999.0),
        Primitive::Month | Primitive::Day | Primitive::Weekday | Primitive::Hour => Some(31.0),
        Primitive::Days => Some(4e6),
        Primitive::SecondOfDay => Some(86_400.0),
        Primitive::SecondNumber => Some(4e11),
        Primitive::Midnight
        | Primitive::Date
        | Primitive::Time
        | Primitive::AddDays
        | Primitive::AddMonths
        | Primitive::EndOfMonth => None,
    }
}
