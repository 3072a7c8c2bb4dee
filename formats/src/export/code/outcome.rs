//! The type that a rule's function returns. Callers depend on it, so it follows from the rule alone, and not from how
//! the rule is written out.

use graybox_core::expr::{Constant, Type};
use graybox_core::{Decimal, Input, Kind};

use super::{Numeric, Repr, Returns};
use crate::export::term::{Lowered, Term};

/// What a value is made of, apart from the conditions in it. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Makeup {
    /// Integers, or texts of the rule's own.
    Plain,
    /// Also quotients of integers, which rounding can make whole again.
    Quotients,
    /// Also decimals, or texts that were passed in.
    Anything,
}

/// A number is an integer if the rule has only integers, else a float.
pub(super) fn returns(inputs: &[Input], lowered: &Lowered) -> Returns {
    let mut steps = Vec::new();
    for step in &lowered.steps {
        let found = step
            .as_ref()
            .map(|step| makeup(&step.value, inputs, &steps));
        steps.push(found.unwrap_or(Makeup::Plain));
    }
    let is_plain = makeup(&lowered.result, inputs, &steps) == Makeup::Plain;
    match lowered.gives {
        Type::Truth => Returns::Value(Repr::Truth),
        Type::Text if is_plain => Returns::Value(Repr::Text),
        Type::Text => Returns::Copy,
        Type::Integer | Type::Number if is_plain => Returns::Value(Repr::Number(Numeric::Whole)),
        Type::Integer | Type::Number => Returns::Value(Repr::Number(Numeric::Float)),
        Type::Date | Type::Timestamp | Type::Clock => Returns::Moment(lowered.gives),
    }
}

fn makeup(term: &Term, inputs: &[Input], steps: &[Makeup]) -> Makeup {
    let of = |part: &Term| makeup(part, inputs, steps);
    let of_all = |parts: &[Term]| parts.iter().map(of).fold(Makeup::Plain, Makeup::max);
    let of_number = |number: &Decimal| match number.scale() {
        0 => Makeup::Plain,
        _ => Makeup::Anything,
    };
    match term {
        Term::Constant(Constant::Number(number)) => of_number(number),
        Term::Input(input) if matches!(inputs[*input].kind, Kind::Real | Kind::Text) => {
            Makeup::Anything
        }
        Term::Step(step) => steps[*step],
        Term::Sum(parts) | Term::Product(parts) | Term::Extreme(_, parts) => of_all(parts),
        Term::Negative(part) | Term::Abs(part) => of(part),
        Term::Quotient(pair) => of_all(pair.as_slice()).max(Makeup::Quotients),
        Term::Remainder(value, modulus) => of(value).max(of_number(modulus)),
        Term::Round(value, step, _) => match of(value) {
            Makeup::Plain | Makeup::Quotients => of_number(step),
            Makeup::Anything => Makeup::Anything,
        },
        Term::Cases(cases, otherwise) => {
            let values = cases.iter().map(|(_, value)| of(value));
            values.fold(of(otherwise), Makeup::max)
        }
        Term::Constant(_)
        | Term::Input(_)
        | Term::Name(..)
        | Term::Call(..)
        | Term::Compare(..)
        | Term::Member { .. }
        | Term::Matches(..)
        | Term::Blank { .. }
        | Term::Not(_)
        | Term::Joined(..) => Makeup::Plain,
    }
}
