//! What the calls of functions mean.

use graybox_core::expr::{Expr, RoundingMode};
use graybox_core::{Decimal, Int};

use super::meaning::Scope;
use super::tree::{Form, Node};
use crate::Fault;
use crate::error::quoted;
use crate::print::text::words::{HALVES, MEASURES, PARTS, ROUNDINGS, meaning_of};

impl Scope<'_> {
    pub(super) fn call(&self, node: &Node, name: &str) -> Result<Expr, Fault> {
        let arguments = node.operands.as_slice();
        let only = || match arguments {
            [only] => Ok(only),
            _ => Err(node
                .at
                .fault(format!("{} takes one argument", quoted(name)))),
        };
        if let Some(mode) = meaning_of(&ROUNDINGS, name) {
            return self.rounding(mode, arguments);
        }
        if let Some(function) = meaning_of(&PARTS, name) {
            return Ok(Expr::Calendar(function, vec![self.value(only()?)?]));
        }
        if let Some(function) = meaning_of(&MEASURES, name) {
            let Some([later, earlier]) = only().ok().and_then(Node::as_difference) else {
                let cause = format!("expected a difference, as in `{name}(later - earlier)`");
                return Err(node.at.fault(cause));
            };
            let ends = [self.value(later)?, self.value(earlier)?];
            return Ok(super::moments::measure(function, ends));
        }
        match name {
            "min" => self.each(arguments, Self::value).map(Expr::Min),
            "max" => self.each(arguments, Self::value).map(Expr::Max),
            "count" => self.each(arguments, Self::condition).map(Expr::Count),
            "abs" => Ok(Expr::Abs(self.number(only()?)?.into())),
            _ => {
                let calendar = PARTS.iter().chain(&MEASURES).map(|(_, name)| *name);
                let roundings = ROUNDINGS.iter().map(|(_, name)| *name);
                let names = ["min", "max", "abs", "count", "table", "brackets"].into_iter();
                let names = Vec::from_iter(names.chain(roundings).chain(calendar));
                let fault = node.at.fault(format!("unknown function {}", quoted(name)));
                Err(fault.help(format!("there are {}", names.join(", "))))
            }
        }
    }

    /// `round(x)`, `round(x, 2)` or `round(x, step 0.25)`, and then perhaps what becomes of a half.
    fn rounding(&self, mut mode: RoundingMode, mut arguments: &[Node]) -> Result<Expr, Fault> {
        if let [rest @ .., last] = arguments
            && !rest.is_empty()
            && let Some(halves) = halves(last)
        {
            if mode != RoundingMode::HalfUp {
                return Err(last.at.fault("only `round` asks what becomes of a half"));
            }
            mode = halves;
            arguments = rest;
        }
        let step = match &arguments[1..] {
            [] => Decimal::from(1),
            [step] if matches!(*step.form, Form::RoundingStep) => {
                self.literal(&step.operands[0])?
            }
            [places] => self.step_of_places(places)?,
            [_, extra, ..] => {
                return Err(extra
                    .at
                    .fault("expected `half_up`, `half_away` or `half_even`"));
            }
        };
        Ok(self.number(&arguments[0])?.rounded(step, mode))
    }

    /// Negative places round to tens or hundreds, as in a spreadsheet.
    fn step_of_places(&self, places: &Node) -> Result<Decimal, Fault> {
        let count = self.literal(places)?;
        match count.as_int().and_then(|int| i8::try_from(int).ok()) {
            Some(count @ 0..) => Ok(Decimal::new(Int::ONE, count.unsigned_abs().into())),
            Some(count) => Ok(Int::from(10).pow(count.unsigned_abs().into()).into()),
            None => {
                let fault = places
                    .at
                    .fault("expected a small whole number of decimal places");
                Err(fault.help(format!("for multiples of {count}, write `step {count}`")))
            }
        }
    }
}

/// The mode that an argument such as `half_even` names.
pub(super) fn halves(argument: &Node) -> Option<RoundingMode> {
    match &*argument.form {
        Form::Name(name) => meaning_of(&HALVES, name),
        _ => None,
    }
}
