//! Fitting a rule to a language's machine numbers.

use graybox_core::{Points, Rule};
use graybox_formats::print::{self, Language};

use crate::{Error, Message};

/// A rule that is ready to be written as code.
pub(crate) struct Prepared {
    /// Its decimal bounds are placed so that floating point gets the data right.
    #[cfg_attr(not(feature = "commands"), expect(dead_code))]
    pub(crate) rule: Rule,
    /// Where the code would get the data wrong even so.
    pub(crate) warnings: Vec<Message>,
}

/// `inputs` are those that `rule` was learned from.
pub(crate) fn prepare(language: Language, rule: &Rule, inputs: &Points) -> Result<Prepared, Error> {
    let name = &rule.schema.name;
    let mut warnings = Vec::new();
    let (body, is_steady) = print::steadied_body(rule, inputs);
    if !is_steady {
        warnings.push(Message::warning(format!(
            "the data of `{name}` has more digits than floating point: the code gets some of it wrong"
        )));
    }
    let rule = Rule {
        schema: rule.schema.clone(),
        body,
    };
    if let Some(limit) = print::exceeded_range(language, &rule, inputs).map_err(Error::invalid)? {
        warnings.push(Message::warning(format!(
            "the data of `{name}` goes beyond {limit}, where the code's integers may overflow"
        )));
    }
    Ok(Prepared { rule, warnings })
}
