//! What an export says about itself.

use graybox_core::{Digits, Input, Kind, Notation};

use super::term::Lowered;
use super::tuning::{FLOAT_DIGITS, USUAL_DIGITS};

/// Sentences without their full stops. Users' text in them is [`shown`], so that they fit in any language's comments.
#[derive(Default)]
pub(super) struct Remarks {
    pub(super) comments: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Remarks {
    pub(super) fn comment(&mut self, sentence: impl Into<String>) {
        let mut comment = sentence.into() + ".";
        if let Some(initial) = comment.get_mut(..1) {
            initial.make_ascii_uppercase();
        }
        self.comments.push(comment);
    }

    /// A warning, which is a comment too.
    pub(super) fn warn(&mut self, sentence: String) {
        self.comment(&sentence);
        self.warnings.push(sentence);
    }

    /// Tells of cells that the table writes in a way that only Graybox reads.
    pub(super) fn on_notation(&mut self, input: &Input) {
        let Some(notation) = &input.notation else {
            return;
        };
        let name = shown(&input.name);
        match notation.unit.as_str() {
            "" => {}
            Notation::PERCENT => self.warn(format!(
                "{name} must be given in percent, as 15 and not 0.15"
            )),
            Notation::ELAPSED => self.warn(format!("{name} must be given in seconds")),
            unit => self.comment(format!("{name} is a bare number, in {}", shown(unit))),
        }
        self.on_conversions(input);
    }

    /// Tells of values that Graybox changes as it reads them.
    pub(super) fn on_conversions(&mut self, input: &Input) {
        if input
            .notation
            .as_ref()
            .is_some_and(|notation| notation.has_noise)
        {
            self.warn(format!(
                "{} had the noise of floating point, so round it to {} decimals first",
                shown(&input.name),
                digits(input).places
            ));
        }
        if let Some(zone) = input.notation.as_ref().and_then(|notation| notation.zone) {
            let sign = if zone < 0 { '-' } else { '+' };
            let offset = format!("{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60);
            self.warn(format!(
                "{} must be given in UTC{offset}, without a zone",
                shown(&input.name)
            ));
        }
    }

    /// Tells of a column whose own cells a double cannot hold.
    pub(super) fn on_float(&mut self, input: &Input) {
        if input
            .digits
            .is_some_and(|seen| seen.whole + seen.places > FLOAT_DIGITS)
        {
            self.warn(format!(
                "the data of {} has more digits than floating point, so the code may get some of it wrong",
                shown(&input.name)
            ));
        }
    }
}

/// The inputs that a lowered rule mentions, with their positions.
pub(super) fn used<'a>(
    inputs: &'a [Input],
    lowered: &'a Lowered,
) -> impl Iterator<Item = (usize, &'a Input)> {
    let inputs = inputs.iter().enumerate();
    inputs.filter(|(position, _)| lowered.is_used[*position])
}

/// The digits that a column of numbers was seen to have, or else may be expected to.
pub(super) fn digits(input: &Input) -> Digits {
    input.digits.unwrap_or(match input.kind {
        Kind::Int => Digits {
            places: 0,
            ..USUAL_DIGITS
        },
        _ => USUAL_DIGITS,
    })
}

/// Users' text between backticks. Whatever could open, end or change a comment in some language is escaped.
pub(super) fn shown(text: &str) -> String {
    let escape = |c: char| {
        if c.is_alphanumeric() || " _-+.,;()[]<>/%#$€£&@!".contains(c) {
            c.to_string()
        } else {
            c.escape_unicode().to_string()
        }
    };
    format!("`{}`", text.chars().map(escape).collect::<String>())
}
