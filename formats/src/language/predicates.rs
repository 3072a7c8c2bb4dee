//! The text form for the predicates of a `.dat` file, where one text holds a rule for each.

use graybox_core::expr::Type;
use graybox_core::{Predicate, Rule, Schema};

use super::tree::{Document, Head};
use super::{meaning, parse};
use crate::Fault;
use crate::error::quoted;
use crate::print::text::Printer;

/// A rule for each predicate, from the definition of its name. A lone predicate takes the last definition, whatever
/// that is called. A head's arguments go by position, and the other definitions are steps.
pub fn read_predicates(text: &str, predicates: &[Predicate]) -> Result<Vec<Rule>, Fault> {
    let document = parse(text)?;
    let printers = Vec::from_iter(predicates.iter().map(Printer::new));
    let names = Vec::from_iter(printers.iter().map(Printer::name));
    let mut definitions = Vec::from_iter(
        document
            .steps
            .iter()
            .map(|(head, value)| (Some(head), value)),
    );
    definitions.push((document.head.as_ref(), &document.result));

    let mut rules = Vec::new();
    for ((predicate, printer), name) in predicates.iter().zip(&printers).zip(&names) {
        let is_its = |head: Option<&Head>| head.is_some_and(|head| head.name == *name);
        let position = definitions.iter().rposition(|(head, _)| is_its(*head));
        let position = position.or((predicates.len() == 1).then_some(document.steps.len()));
        let Some(position) = position else {
            return Err(Fault::new(format!(
                "no formula for the predicate {}",
                quoted(name)
            )));
        };
        let (head, value) = definitions[position];
        let steps = document.steps[..position].iter();
        let own = Document {
            steps: steps
                .filter(|(head, _)| !names.contains(&head.name))
                .cloned()
                .collect(),
            head: None,
            result: value.clone(),
        };
        let arguments = head.map(|head| head.arguments.as_slice());
        let arguments = arguments.filter(|listed| listed.len() == predicate.params.len());
        let schema = Schema::from(predicate);
        let program = meaning::program(&own, &schema.inputs, arguments.unwrap_or(printer.names()))?;
        let rule = Rule { schema, program };
        if rule.gives() != Type::Truth {
            return Err(value
                .at
                .fault(format!("expected a condition, found {}", rule.gives())));
        }
        rules.push(rule);
    }
    Ok(rules)
}
