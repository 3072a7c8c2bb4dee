//! An expression on one line, with no more parentheses than a reader needs.

use graybox_core::expr::{CalendarFunction, Constant, Expr, RoundingMode, Type, Typing};
use graybox_core::{Decimal, Int, Relation};

use super::words::{HALVES, MEASURES, PARTS, PLACES, RELATIONS, ROUNDINGS, SHIFTS, word_for};
use super::{constant, list};

/// How tightly an expression binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Connective,
    Test,
    /// It binds like a product, but few readers know that.
    Remainder,
    Sum,
    Quotient,
    Product,
    Atom,
}

/// Prints the expressions of one program.
pub(super) struct Line<'a> {
    pub(super) inputs: &'a [String],
    pub(super) steps: Vec<String>,
    pub(super) typing: Typing<'a>,
    /// Whether to avoid the idioms that are read back as another expression, such as `a > b` for a duration over 0.
    pub(super) is_literal: bool,
}

impl Line<'_> {
    pub(super) fn text(&self, expr: &Expr) -> String {
        self.at(expr, Level::Choice)
    }

    /// In parentheses if it binds less tightly than `least`.
    pub(super) fn at(&self, expr: &Expr, least: Level) -> String {
        let (level, text) = self.bare(expr);
        if level >= least {
            text
        } else {
            format!("({text})")
        }
    }

    fn bare(&self, expr: &Expr) -> (Level, String) {
        match expr {
            Expr::Constant(Constant::Number(number)) if number.is_negative() => {
                (Level::Sum, number.to_string())
            }
            Expr::Constant(value) => (Level::Atom, constant(value)),
            Expr::Input(input) => (Level::Atom, self.inputs[*input].clone()),
            Expr::Step(step) => (Level::Atom, self.steps[*step].clone()),
            Expr::Sum(parts) => (Level::Sum, self.summands(parts).join(" ")),
            Expr::Negative(part) => (Level::Sum, format!("-{}", self.at(part, Level::Quotient))),
            Expr::Product(parts) => {
                let least = if self.is_literal {
                    Level::Atom
                } else {
                    Level::Product
                };
                (Level::Product, self.each(parts, least).join("*"))
            }
            Expr::Quotient { dividend, divisor } => {
                let dividend = self.at(dividend, Level::Quotient);
                let divisor = self.at(divisor, Level::Atom);
                (Level::Quotient, format!("{dividend} / {divisor}"))
            }
            Expr::Remainder { value, modulus } => {
                let value = self.at(value, Level::Atom);
                (Level::Remainder, format!("{value} mod {modulus}"))
            }
            Expr::Min(parts) => self.call("min", parts),
            Expr::Max(parts) => self.call("max", parts),
            Expr::Abs(part) => self.call("abs", std::slice::from_ref(part)),
            Expr::Count(parts) => self.call("count", parts),
            Expr::Round { value, step, mode } => (Level::Atom, self.rounding(value, step, *mode)),
            Expr::Brackets { amount, brackets } => {
                (Level::Atom, self.brackets(amount, brackets).on_one_line())
            }
            Expr::Lookup(lookup) => (Level::Atom, self.lookup(lookup).on_one_line()),
            Expr::If { .. } => (Level::Choice, self.cases(expr).join(" ")),
            Expr::Compare {
                left,
                relation,
                right,
            } => (Level::Test, self.comparison(left, *relation, right)),
            Expr::Member { value, set, inside } => (Level::Test, self.member(value, set, *inside)),
            Expr::Matches {
                text,
                place,
                patterns,
            } => {
                let words = word_for(&PLACES, *place).unwrap_or_default();
                let quoted = Vec::from_iter(patterns.iter().map(|pattern| format!("{pattern:?}")));
                let patterns = match quoted.as_slice() {
                    [only] => only.clone(),
                    _ => format!("{{{}}}", quoted.join(", ")),
                };
                (
                    Level::Test,
                    format!("{} {words} {patterns}", self.side(text)),
                )
            }
            Expr::IsBlank(part) => (Level::Test, format!("{} is blank", self.side(part))),
            Expr::Not(part) => match part.as_ref() {
                Expr::IsBlank(part) => (Level::Test, format!("{} is not blank", self.side(part))),
                part => (Level::Test, format!("!{}", self.at(part, Level::Atom))),
            },
            Expr::All(parts) => (Level::Connective, self.clauses(parts, "&&").join(" ")),
            Expr::Any(parts) => (Level::Connective, self.clauses(parts, "||").join(" ")),
            Expr::Calendar(function, arguments) => self.calendar(*function, arguments),
        }
    }

    pub(super) fn each(&self, parts: &[Expr], least: Level) -> Vec<String> {
        parts.iter().map(|part| self.at(part, least)).collect()
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> (Level, String) {
        let arguments = self.each(arguments, Level::Choice).join(", ");
        (Level::Atom, format!("{name}({arguments})"))
    }

    /// One side of a test.
    fn side(&self, expr: &Expr) -> String {
        self.at(expr, Level::Remainder)
    }

    /// Each but the first is led by its sign.
    pub(super) fn summands(&self, parts: &[Expr]) -> Vec<String> {
        let summand = |(position, part): (usize, &Expr)| {
            let (sign, magnitude) = match part {
                Expr::Negative(inner) => ('-', self.at(inner, Level::Quotient)),
                Expr::Constant(Constant::Number(number)) if number.is_negative() => {
                    ('-', number.abs().to_string())
                }
                _ => ('+', self.at(part, Level::Quotient)),
            };
            match (position, sign) {
                (0, '+') => magnitude,
                (0, _) => format!("-{magnitude}"),
                _ => format!("{sign} {magnitude}"),
            }
        };
        parts.iter().enumerate().map(summand).collect()
    }

    /// Each but the first is led by the connective.
    pub(super) fn clauses(&self, parts: &[Expr], connective: &str) -> Vec<String> {
        let mut clauses = self.each(parts, Level::Test);
        for clause in clauses.iter_mut().skip(1) {
            *clause = format!("{connective} {clause}");
        }
        clauses
    }

    /// `if .. then ..`, each `else if .. then ..`, and `else ..`.
    fn cases(&self, chain: &Expr) -> Vec<String> {
        let cases = self.branches(chain).into_iter();
        let case = |(lead, value): (String, &Expr)| {
            format!("{lead} {}", self.at(value, Level::Connective))
        };
        cases.map(case).collect()
    }

    /// Each value of a chain of `if`s, with the words that lead to it.
    pub(super) fn branches<'e>(&self, chain: &'e Expr) -> Vec<(String, &'e Expr)> {
        let (cases, last) = chain.cases();
        let mut branches = Vec::new();
        for (condition, value) in cases {
            let opening = if branches.is_empty() { "if" } else { "else if" };
            let condition = self.at(condition, Level::Connective);
            branches.push((format!("{opening} {condition} then"), value));
        }
        branches.push(("else".into(), last));
        branches
    }

    fn rounding(&self, value: &Expr, step: &Decimal, mode: RoundingMode) -> String {
        let mut arguments = vec![self.text(value)];
        if !step.mantissa().is_one() {
            arguments.push(format!("step {step}"));
        } else if step.scale() > 0 {
            arguments.push(step.scale().to_string());
        }
        let name = word_for(&ROUNDINGS, mode).unwrap_or_else(|| {
            arguments.extend(word_for(&HALVES, mode).map(String::from));
            "round"
        });
        format!("{name}({})", arguments.join(", "))
    }

    fn member(&self, value: &Expr, set: &[Constant], inside: bool) -> String {
        let value = self.side(value);
        let is_equation = match set {
            [Constant::Text(_) | Constant::Truth(_)] => true,
            [_] => !self.is_literal,
            _ => false,
        };
        let set = list(set);
        match (is_equation, inside) {
            (true, true) => format!("{value} == {set}"),
            (true, false) => format!("{value} != {set}"),
            (false, true) => format!("{value} in {{{set}}}"),
            (false, false) => format!("{value} not in {{{set}}}"),
        }
    }

    fn comparison(&self, left: &Expr, relation: Relation, right: &Expr) -> String {
        if let Some((lead, conditions)) = self.quorum(left, relation, right) {
            return self.call(&format!("{lead} "), conditions).1;
        }
        let plain = || (self.side(left), self.side(right));
        let (left, right) = self.duration(left, right).unwrap_or_else(plain);
        let symbol = word_for(&RELATIONS, relation).unwrap_or_default();
        format!("{left} {symbol} {right}")
    }

    /// `at least 2 of` and its conditions, if a count is compared with a whole number.
    pub(super) fn quorum<'e>(
        &self,
        left: &'e Expr,
        relation: Relation,
        right: &Expr,
    ) -> Option<(String, &'e [Expr])> {
        let Expr::Count(conditions) = left else {
            return None;
        };
        let bound = u32::try_from(right.as_number()?.as_int()?).ok()?;
        let (words, count) = match relation {
            Relation::Ge => ("at least", bound),
            Relation::Le => ("at most", bound),
            Relation::Eq => ("exactly", bound),
            Relation::Gt if !self.is_literal => ("at least", bound.checked_add(1)?),
            Relation::Lt if !self.is_literal => ("at most", bound.checked_sub(1)?),
            _ => return None,
        };
        Some((format!("{words} {count} of"), conditions))
    }

    /// The two sides of `returned - bought > 30 days`, or of `returned > bought`.
    fn duration(&self, left: &Expr, right: &Expr) -> Option<(String, String)> {
        const UNITS: [(i64, &str); 4] = [
            (86_400, "day"),
            (3600, "hour"),
            (60, "minute"),
            (1, "second"),
        ];

        let Expr::Calendar(function, ends) = left else {
            return None;
        };
        let unit_seconds = match function {
            _ if self.is_literal => return None,
            CalendarFunction::Days => 86_400,
            CalendarFunction::Minutes => 60,
            CalendarFunction::Seconds => 1,
            _ => return None,
        };
        let seconds: Int = right.as_number()?.as_int()? * unit_seconds;
        let [later, earlier] = self.ends(*function, ends);
        if seconds.is_zero() {
            return Some((later, earlier));
        }
        let (length, unit) = UNITS
            .into_iter()
            .find(|(length, _)| &seconds % *length == 0)?;
        let count = Expr::number(seconds / Int::from(length));
        let amount = counted(self.text(&count), unit);
        Some((format!("{later} - {earlier}"), amount))
    }

    /// The two ends of a duration. Days are those of the calendar, so `date` shows where a time is dropped.
    fn ends(&self, function: CalendarFunction, ends: &[Expr]) -> [String; 2] {
        [&ends[0], &ends[1]].map(|end| {
            let has_time = self.typing.type_of(end) == Ok(Type::Timestamp);
            if function == CalendarFunction::Days && has_time {
                format!("date({})", self.text(end))
            } else {
                self.at(end, Level::Atom)
            }
        })
    }

    fn calendar(&self, function: CalendarFunction, arguments: &[Expr]) -> (Level, String) {
        if let Some(name) = word_for(&MEASURES, function) {
            let [later, earlier] = self.ends(function, arguments);
            return (Level::Atom, format!("{name}({later} - {earlier})"));
        }
        let Some(unit) = word_for(&SHIFTS, function) else {
            return self.call(word_for(&PARTS, function).unwrap_or_default(), arguments);
        };
        let date = self.at(&arguments[0], Level::Sum);
        let (sign, count) = match arguments[1].as_number() {
            Some(count) if count.is_negative() => ('-', count.abs().to_string()),
            _ => ('+', self.at(&arguments[1], Level::Atom)),
        };
        (
            Level::Sum,
            format!("{date} {sign} {}", counted(count, unit)),
        )
    }
}

/// `1 day` or `3 days`.
fn counted(count: String, unit: &str) -> String {
    let plural = if count == "1" || count == "-1" {
        ""
    } else {
        "s"
    };
    format!("{count} {unit}{plural}")
}
