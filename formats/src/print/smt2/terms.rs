//! Expressions as SMT-LIB terms. Steps are `let`s, and a table is a chain of `ite`s under a `let` for its keys.
//!
//! SMT-LIB has no blank. An input's is the least 64-bit integer, and each test is [guarded](super::guards) to fail
//! where a side has no value. Where the result itself has none, the term's value means nothing.

use graybox_core::expr::{
    Axis, Bracket, Case, Constant, Expr, Lookup, Place, Program, RoundingMode, Type, Typing,
};
use graybox_core::{Decimal, Input, Kind, Relation, Sort};

use super::guards::Guards;
use super::library::{AMOUNT, CALENDAR, KEYS, KNOWN, PREFIX, ROUNDINGS};
use super::{barred, fold, number, string, symbols};
use crate::print::text::words::word_for;

pub(super) struct Terms<'a> {
    pub(super) inputs: &'a [Input],
    params: &'a [String],
    typing: Typing<'a>,
    pub(super) steps: Vec<BoundStep>,
}

pub(super) struct BoundStep {
    name: String,
    sort: Sort,
    pub(super) guards: Guards,
}

pub(super) fn call(name: &str, operands: impl IntoIterator<Item = String>) -> String {
    format!("({name} {})", Vec::from_iter(operands).join(" "))
}

/// A call of one of our own functions.
pub(super) fn own(name: &str, real: bool, operands: impl IntoIterator<Item = String>) -> String {
    let suffix = if real { "_real" } else { "" };
    call(&format!("{PREFIX}{name}{suffix}"), operands)
}

fn numeric(real: bool) -> Sort {
    if real { Sort::Real } else { Sort::Int }
}

impl<'a> Terms<'a> {
    pub(super) fn new(inputs: &'a [Input], params: &'a [String]) -> Self {
        Self {
            inputs,
            params,
            typing: Typing::new(inputs),
            steps: Vec::new(),
        }
    }

    pub(super) fn program(mut self, program: &Program) -> (String, Sort) {
        let wanted = program.steps.iter().map(|step| step.name.as_str());
        let names = symbols(self.params.iter().map(String::as_str).chain(wanted), "step");
        let mut bindings = Vec::new();
        for (step, name) in program.steps.iter().zip(&names[self.params.len()..]) {
            let sort = self.sort(&step.value);
            let mut guards = self.guards(&step.value);
            if let Some(condition) = guards.abbreviate(barred(&format!("{KNOWN}{name}"))) {
                bindings.push(condition);
            }
            let name = barred(name);
            bindings.push(call(&name, [self.term(&step.value, sort)]));
            self.steps.push(BoundStep { name, sort, guards });
            // Printing goes on in any case, since a program has been checked before it gets here.
            let _ = self.typing.add_step(&step.value);
        }
        let sort = self.sort(&program.result);
        let opening = String::from_iter(bindings.iter().map(|one| format!("(let ({one}) ")));
        let result = self.term(&program.result, sort);
        (opening + &result + &")".repeat(bindings.len()), sort)
    }

    pub(super) fn sort(&self, expr: &Expr) -> Sort {
        // A predicate's parameters do not tell dates from dates with times, so its formula may not have a type.
        if let Expr::Compare { .. } | Expr::All(_) | Expr::Any(_) = expr {
            return Sort::Bool;
        }
        match self.typing.type_of(expr) {
            Ok(Type::Truth) => Sort::Bool,
            Ok(Type::Text) => Sort::Text,
            _ => numeric(self.is_fractional(expr)),
        }
    }

    /// Whether integer arithmetic cannot express it.
    fn is_fractional(&self, expr: &Expr) -> bool {
        let any = |parts: &[&Expr]| parts.iter().any(|part| self.is_fractional(part));
        match expr {
            Expr::Constant(constant) => constant.type_of() == Type::Number,
            Expr::Input(input) => self.inputs[*input].kind == Kind::Real,
            Expr::Step(step) => self.steps[*step].sort == Sort::Real,
            Expr::Quotient { .. } => true,
            Expr::Count(_) | Expr::Calendar(..) => false,
            Expr::Round { value, step, .. } => {
                let (dividend, divisor) = division(value, step);
                divisor.scale() > 0 || self.is_fractional(dividend)
            }
            Expr::Remainder { value, modulus } => modulus.scale() > 0 || any(&[value]),
            Expr::Brackets { amount, brackets } => {
                let has_decimals = |one: &Bracket| one.from.scale() > 0 || one.rate.scale() > 0;
                brackets.iter().any(has_decimals) || any(&[amount])
            }
            Expr::If {
                then, otherwise, ..
            } => any(&[then, otherwise]),
            Expr::Lookup(lookup) => any(&Vec::from_iter(&lookup.cells)),
            _ => any(&expr.parts()),
        }
    }

    pub(super) fn term(&self, expr: &Expr, sort: Sort) -> String {
        let real = sort == Sort::Real;
        let terms = |parts: &[Expr]| Vec::from_iter(parts.iter().map(|part| self.term(part, sort)));
        match expr {
            Expr::Constant(value) => constant(value, real),
            Expr::Input(input) => {
                let name = barred(&self.params[*input]);
                converted(name, self.inputs[*input].kind.sort(), sort)
            }
            Expr::Step(step) => {
                let step = &self.steps[*step];
                converted(step.name.clone(), step.sort, sort)
            }
            Expr::Sum(parts) => {
                let mut parts = Vec::from_iter(parts);
                parts.sort_by_key(|part| part.as_number().is_some());
                fold(
                    "+",
                    "0",
                    parts.into_iter().map(|part| self.term(part, sort)),
                )
            }
            Expr::Negative(part) => match part.as_ref() {
                Expr::Product(factors) if factors[0].as_number().is_some() => {
                    let mut factors = factors.clone();
                    factors[0] = factors[0].clone().negative();
                    call("*", terms(&factors))
                }
                part => call("-", [self.term(part, sort)]),
            },
            Expr::Product(parts) => fold("*", "1", terms(parts).into_iter()),
            Expr::Quotient { dividend, divisor } => call(
                "/",
                [dividend, divisor].map(|part| self.term(part, Sort::Real)),
            ),
            Expr::Remainder { value, modulus } => {
                let real = self.is_fractional(expr);
                let operands = [self.term(value, numeric(real)), number(modulus, real)];
                if real {
                    own("mod", real, operands)
                } else {
                    converted(call("mod", operands), Sort::Int, sort)
                }
            }
            Expr::Min(parts) | Expr::Max(parts) => {
                let name = if matches!(expr, Expr::Min(_)) {
                    "min"
                } else {
                    "max"
                };
                let pair = |left, right| own(name, real, [left, right]);
                terms(parts).into_iter().reduce(pair).unwrap_or_default()
            }
            Expr::Abs(part) => own("abs", real, [self.term(part, sort)]),
            Expr::Round { value, step, mode } => self.rounding(value, step, *mode, sort),
            Expr::Count(conditions) => {
                let count = |condition| own("count", false, [self.term(condition, Sort::Bool)]);
                converted(
                    fold("+", "0", conditions.iter().map(count)),
                    Sort::Int,
                    sort,
                )
            }
            Expr::Brackets { amount, brackets } => self.brackets(amount, brackets, sort),
            Expr::If {
                condition,
                then,
                otherwise,
            } => {
                let condition = self.term(condition, Sort::Bool);
                call(
                    "ite",
                    [condition, self.term(then, sort), self.term(otherwise, sort)],
                )
            }
            Expr::Lookup(lookup) => {
                let cell = |position: usize| self.term(&lookup.cells[position], sort);
                let table = self.table(lookup, &cell, &filler(sort));
                if sort == Sort::Bool {
                    return self.guards_of_keys(lookup).around(table);
                }
                table
            }
            Expr::Calendar(function, arguments) => {
                let name = word_for(&CALENDAR, *function).unwrap_or_default();
                let arguments = arguments.iter().map(|argument| self.integer(argument));
                converted(own(name, false, arguments), Sort::Int, sort)
            }
            _ => fold("and", "true", self.conjuncts(expr).into_iter()),
        }
    }

    /// A whole number may have been computed in reals.
    fn integer(&self, expr: &Expr) -> String {
        match self.sort(expr) {
            Sort::Real => call("to_int", [self.term(expr, Sort::Real)]),
            sort => self.term(expr, sort),
        }
    }

    fn rounding(&self, value: &Expr, step: &Decimal, mode: RoundingMode, sort: Sort) -> String {
        let (dividend, divisor) = division(value, step);
        let has_integer_twin = matches!(
            mode,
            RoundingMode::Down | RoundingMode::Up | RoundingMode::HalfUp
        );
        let real = !has_integer_twin || divisor.scale() > 0 || self.is_fractional(dividend);
        let operands = [self.term(dividend, numeric(real)), number(divisor, real)];
        let count = match mode {
            RoundingMode::Down if !real => call("div", operands),
            _ => own(
                word_for(&ROUNDINGS, mode).unwrap_or_default(),
                real,
                operands,
            ),
        };
        let count = converted(count, Sort::Int, sort);
        if step.is_one() {
            count
        } else {
            call("*", [number(step, sort == Sort::Real), count])
        }
    }

    /// Each bracket adds the change of rate on all that lies above its start.
    fn brackets(&self, amount: &Expr, brackets: &[Bracket], sort: Sort) -> String {
        let real = sort == Sort::Real;
        let mut summands = Vec::new();
        let mut rate_below = &Decimal::default();
        for Bracket { from, rate } in brackets {
            let above = own("above", real, [AMOUNT.into(), number(from, real)]);
            summands.push(call("*", [number(&(rate - rate_below), real), above]));
            rate_below = rate;
        }
        let amount = self.term(amount, sort);
        let sum = fold("+", "0", summands.into_iter());
        format!("(let (({AMOUNT} {amount})) {sum})")
    }

    /// `cell` gives the term at each position, and `missing` stands where a key falls in no case.
    pub(super) fn table(
        &self,
        lookup: &Lookup,
        cell: &dyn Fn(usize) -> String,
        missing: &str,
    ) -> String {
        let mut bindings = Vec::new();
        let mut tests = Vec::new();
        for (axis, name) in lookup.axes().zip(KEYS) {
            let sort = self.key_sort(axis);
            bindings.push(call(name, [self.term(&axis.key, sort)]));
            let test = |case| case_test(name, case, sort == Sort::Real);
            tests.push(Vec::from_iter(axis.cases.iter().map(test)));
        }
        let chain = |tests: &[String], value: &dyn Fn(usize) -> String| {
            let case = |(at, test): (usize, &String)| format!("(ite {test} {} ", value(at));
            String::from_iter(tests.iter().enumerate().map(case))
                + missing
                + &")".repeat(tests.len())
        };
        let row = |row: usize| match tests.get(1) {
            Some(columns) => chain(columns, &|column| cell(row * columns.len() + column)),
            None => cell(row),
        };
        format!("(let ({}) {})", bindings.join(" "), chain(&tests[0], &row))
    }

    fn key_sort(&self, axis: &Axis) -> Sort {
        let constants = axis.cases.iter().flat_map(Case::constants);
        self.sort_beside(&axis.key, constants)
    }

    fn sort_beside<'c>(
        &self,
        value: &Expr,
        mut others: impl Iterator<Item = &'c Constant>,
    ) -> Sort {
        if others.any(|other| other.type_of() == Type::Number) {
            Sort::Real
        } else {
            self.sort(value)
        }
    }

    /// The terms that all hold where a condition does.
    fn conjuncts(&self, condition: &Expr) -> Vec<String> {
        let truth = |part: &Expr| self.term(part, Sort::Bool);
        let test = match condition {
            Expr::All(parts) => {
                let mut conjuncts = Vec::new();
                for conjunct in parts.iter().flat_map(|part| self.conjuncts(part)) {
                    if !conjuncts.contains(&conjunct) {
                        conjuncts.push(conjunct);
                    }
                }
                return conjuncts;
            }
            Expr::Any(parts) => return vec![fold("or", "false", parts.iter().map(truth))],
            Expr::Not(part) if is_flag(part) => return vec![call("not", [truth(part)])],
            Expr::Not(part) => return vec![own("not", false, [truth(part)])],
            Expr::IsBlank(part) => return vec![self.blank_test(part)],
            Expr::Compare {
                left,
                relation,
                right,
            } => {
                let sort = numeric(self.is_fractional(left) || self.is_fractional(right));
                compared(self.term(left, sort), *relation, self.term(right, sort))
            }
            Expr::Member { value, set, inside } => {
                let sort = self.sort_beside(value, set.iter());
                let test = one_of(&self.term(value, sort), set, sort == Sort::Real);
                if *inside { test } else { call("not", [test]) }
            }
            Expr::Matches {
                text,
                place,
                patterns,
            } => {
                let text = self.term(text, Sort::Text);
                let test = |pattern: &String| match place {
                    Place::Start => call("str.prefixof", [string(pattern), text.clone()]),
                    Place::End => call("str.suffixof", [string(pattern), text.clone()]),
                    Place::Anywhere => call("str.contains", [text.clone(), string(pattern)]),
                };
                fold("or", "false", patterns.iter().map(test))
            }
            _ => return vec![truth(condition)],
        };
        self.guards_of_all(condition.parts())
            .before(test, condition)
    }

    pub(super) fn blank_test(&self, value: &Expr) -> String {
        let sort = self.sort(value);
        let term = self.term(value, sort);
        match (value, sort) {
            (Expr::Input(_), Sort::Bool) => own("blank_bool", false, [term]),
            (Expr::Input(_), Sort::Int | Sort::Real) => own("blank", sort == Sort::Real, [term]),
            // The equation tells a reader which value is meant.
            _ => {
                let mention = call("=", [term.clone(), term]);
                own("lacks", false, [self.guards(value).joined(), mention])
            }
        }
    }
}

/// The dividend and the constant divisor whose rounded quotient counts the steps.
fn division<'e>(value: &'e Expr, step: &'e Decimal) -> (&'e Expr, &'e Decimal) {
    if let Expr::Quotient { dividend, divisor } = value
        && let Some(divisor) = divisor.as_number()
        && step.is_one()
        && *divisor > Decimal::default()
    {
        return (dividend, divisor);
    }
    (value, step)
}

fn converted(term: String, from: Sort, to: Sort) -> String {
    if to == Sort::Real && from != Sort::Real {
        call("to_real", [term])
    } else {
        term
    }
}

fn constant(constant: &Constant, real: bool) -> String {
    match constant {
        Constant::Number(value) => number(value, real),
        Constant::Moment(key) => number(&(*key).into(), real),
        Constant::Truth(truth) => truth.to_string(),
        Constant::Text(text) => string(text),
    }
}

/// Any value of the sort.
fn filler(sort: Sort) -> String {
    match sort {
        Sort::Bool => "false".into(),
        Sort::Text => string(""),
        _ => number(&Decimal::default(), sort == Sort::Real),
    }
}

fn compared(left: String, relation: Relation, right: String) -> String {
    let operands = [left, right];
    match relation {
        Relation::Lt => call("<", operands),
        Relation::Le => call("<=", operands),
        Relation::Eq => call("=", operands),
        Relation::Ne => call("not", [call("=", operands)]),
        Relation::Ge => call(">=", operands),
        Relation::Gt => call(">", operands),
    }
}

fn one_of(value: &str, set: &[Constant], real: bool) -> String {
    let equals = |member| call("=", [value.into(), constant(member, real)]);
    fold("or", "false", set.iter().map(equals))
}

fn case_test(key: &str, case: &Case, real: bool) -> String {
    match case {
        Case::OneOf(set) => one_of(key, set, real),
        Case::Below(limit) => compared(key.into(), Relation::Lt, constant(limit, real)),
        Case::UpTo(limit) => compared(key.into(), Relation::Le, constant(limit, real)),
        Case::Otherwise => "true".into(),
    }
}

/// Whether its negation has no other form.
fn is_flag(condition: &Expr) -> bool {
    match condition {
        Expr::IsBlank(part) => matches!(**part, Expr::Input(_)),
        other => matches!(other, Expr::Input(_) | Expr::Step(_)),
    }
}
