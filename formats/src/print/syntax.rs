//! Where the infix notations differ from each other.

use graybox_core::calendar::DateStyle;
use graybox_core::{Aspect, Decimal, Derived, Input, Int, Kind, Rounding, Unit};

use super::text;

/// How tightly an expression binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Sum,
    Product,
    /// OCaml's `f x`, which is no atom.
    Application,
    Atom,
}

/// A printed number.
#[derive(Clone)]
pub(super) struct Expression {
    pub(super) text: String,
    pub(super) level: Level,
}

impl Expression {
    pub(super) fn new(level: Level, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            level,
        }
    }

    /// Its text, in parentheses if it binds less tightly than `level`.
    pub(super) fn at(&self, level: Level) -> String {
        if self.level >= level {
            self.text.clone()
        } else {
            format!("({})", self.text)
        }
    }
}

/// The functions on numbers that every notation has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    Min,
    Max,
    Abs,
    Floor,
    Ceil,
}

impl Builtin {
    pub(super) fn name(self) -> &'static str {
        ["min", "max", "abs", "floor", "ceil"][self as usize]
    }
}

/// An input, and what the notation calls it.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub(super) name: &'a str,
    pub(super) input: &'a Input,
}

/// The defaults are those of C.
pub(super) trait Syntax {
    /// The built-in remainder, where it is negative for negative numbers.
    const TRUNCATING_REMAINDER: Option<&'static str> = None;
    const AND: &'static str = "&&";
    const OR: &'static str = "||";
    const NOT: &'static str = "!";
    const EQUAL: &'static str = "==";
    const UNEQUAL: &'static str = "!=";
    const TIMES: &'static str = " * ";
    /// The quotient and the remainder of integers that are not negative.
    const DIVISION: [&'static str; 2] = ["/", "%"];
    /// What follows an arithmetic operator on floats.
    const REAL_SUFFIX: &'static str = "";
    /// Whether an `if` in the `then` of a decision list needs parentheses.
    const NESTS_CHOICES: bool = false;
    /// Whether people read it, and not a machine.
    const IS_PROSE: bool = false;

    fn constant(value: bool) -> String {
        value.to_string()
    }

    fn string(text: &str) -> String;

    /// `values` is not empty.
    fn member(name: &str, values: &[String], inside: bool) -> String;

    /// The remainder in `0..modulus`, fit to be compared but not to be multiplied. `operand` is atomic.
    fn residue(operand: &str, modulus: &Int) -> String;

    /// The test that an input is blank, or that it is not.
    fn blank(input: Named<'_>, is_blank: bool) -> String;

    /// An input that is known not to be blank, as an atom.
    fn value(input: Named<'_>) -> String {
        input.name.into()
    }

    /// An atomic integer expression as a float; `None` where the notation has one kind of number.
    fn to_real(_operand: &str) -> Option<Expression> {
        None
    }

    fn call(name: &str, arguments: &[Expression]) -> Expression {
        let arguments: Vec<&str> = arguments
            .iter()
            .map(|argument| argument.text.as_str())
            .collect();
        Expression::new(Level::Atom, format!("{name}({})", arguments.join(", ")))
    }

    /// `real` says whether its operands are floats.
    fn builtin(builtin: Builtin, _real: bool) -> String {
        builtin.name().into()
    }

    fn choice(condition: &str, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::new(
            Level::Choice,
            format!("{condition} ? {} : {}", then.at(Level::Sum), otherwise.text),
        )
    }

    /// The quotient of integers, rounded down.
    fn floor_division(dividend: &Expression, divisor: &Decimal) -> Expression {
        let (dividend, remainder) = (dividend.at(Level::Product), Self::DIVISION[1]);
        let rest = format!("({dividend} {remainder} {divisor} + {divisor}) {remainder} {divisor}");
        Expression::new(Level::Product, format!("({dividend} - {rest}) / {divisor}"))
    }

    /// A date or a time of day, and a key, as two operands that compare in the order of time.
    fn moments(input: Named<'_>, key: &Int) -> (String, String) {
        match input.input.kind {
            Kind::Date(DateStyle {
                iso: true,
                timed: false,
                ..
            }) => (input.name.into(), Self::string(&text::date(key))),
            kind => (key_of::<Self>(input, kind.has_time()).text, key.to_string()),
        }
    }

    /// The same for a derived time of day.
    fn time_literal(key: &Int) -> String {
        key.to_string()
    }

    /// A derived quantity other than a test for a blank. `inputs` are those of [`Derived::inputs`].
    fn derived(derived: Derived, inputs: &[Named<'_>]) -> Expression {
        let [quotient, remainder] = Self::DIVISION;
        let (date, moment) = (
            |at: usize| key_of::<Self>(inputs[at], false),
            |at| key_of::<Self>(inputs[at], true),
        );
        let digits = |text: String| Expression::new(Level::Product, text);
        match derived {
            Derived::Of(Aspect::Weekday, _) => Self::call("weekday_of", &[date(0)]),
            Derived::Of(Aspect::Month, _) => Self::call("month_of", &[date(0)]),
            Derived::Of(Aspect::Day, _) => digits(format!("{} {remainder} 100", date(0).text)),
            Derived::Of(Aspect::Hour, _) => digits(format!(
                "{} {quotient} 10000 {remainder} 100",
                moment(0).text
            )),
            Derived::Of(Aspect::Time | Aspect::Blank, _) => {
                digits(format!("{} {remainder} 1000000", moment(0).text))
            }
            Derived::Duration(unit, _) => {
                let count = |at: usize| match unit {
                    Unit::Days => Self::call("day_number", &[date(at)]).text,
                    Unit::Minutes => {
                        format!(
                            "{} {quotient} 60",
                            Self::call("second_number", &[moment(at)]).text
                        )
                    }
                    Unit::Seconds => Self::call("second_number", &[moment(at)]).text,
                };
                Expression::new(Level::Sum, format!("{} - {}", count(0), count(1)))
            }
        }
    }
}

/// The call that turns a date or a time, as the table writes it, into its key.
pub(super) fn key_of<S: Syntax + ?Sized>(
    Named { name, input }: Named<'_>,
    timed: bool,
) -> Expression {
    let text = Expression::new(Level::Atom, name);
    let Kind::Date(style) = input.kind else {
        return S::call("clock_key", &[text]);
    };
    let numbers = style
        .order
        .positions()
        .into_iter()
        .chain([if timed { 6 } else { 3 }]);
    let numbers = numbers.map(|number| Expression::new(Level::Atom, number.to_string()));
    S::call(
        "date_key",
        &[text].into_iter().chain(numbers).collect::<Vec<_>>(),
    )
}

/// What is added to a quotient of floats before it is cut, so that `0.3 / 0.1` counts as 3.
pub(super) fn nudge(rounding: Rounding) -> (Builtin, char, &'static str) {
    match rounding {
        Rounding::Down => (Builtin::Floor, '+', "1e-9"),
        Rounding::Up => (Builtin::Ceil, '-', "1e-9"),
        Rounding::Nearest => (Builtin::Floor, '+', "0.500000001"),
    }
}
