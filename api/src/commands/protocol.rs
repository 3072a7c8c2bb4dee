//! How the replies differ between `graybox solve` and the solvers that it stands in for.

use graybox_chc::{Dialect, Fact, Report, Written};

use super::solve::Answer;

/// Whose conventions a run follows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Protocol {
    /// Those of `graybox solve`.
    #[default]
    Own,
    /// Z3's.
    Z3,
    /// HoIce's.
    Hoice,
    /// It reads one problem, and its flags alone say what to print.
    Eldarica(Trace),
}

/// The syntax of the facts in Eldarica's counterexamples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trace {
    /// `p(7)`
    Prolog,
    /// `(p 7)`
    SmtLib,
}

impl Protocol {
    /// Whether it answers each command, bad ones too, and nothing that is not asked.
    pub fn is_interpreter(self) -> bool {
        matches!(self, Self::Z3 | Self::Hoice)
    }

    /// The model or the derivation of an answer.
    pub fn certificate(self, answer: &Answer) -> String {
        let question = &answer.question;

        let usual = answer.solution.report.certificate(question.dialect);
        match (self, &answer.solution.report) {
            (Self::Hoice, Report::Safe(_)) if question.dialect != Dialect::Sygus => {
                usual.replacen('(', "(model", 1)
            }
            (Self::Eldarica(syntax), Report::Unsafe(_)) => {
                let checked = answer.outcome.answer.as_ref().ok();
                let facts = checked.and_then(|checked| question.facts_in_full(checked));
                facts.map_or(usual, |facts| trace(&facts, syntax))
            }
            _ => usual,
        }
    }
}

/// Eldarica numbers the facts from false backward: `1: p(7) -> 2, 3`.
fn trace(facts: &[Fact], syntax: Trace) -> String {
    let line = |(number, fact): (usize, &Fact)| {
        let value = |arg: &Written| {
            if let Written::Int(value) = arg {
                value.to_string()
            } else {
                arg.to_string()
            }
        };
        let text = match (syntax, &fact.predicate) {
            (Trace::SmtLib, _) => fact.to_string(),
            (Trace::Prolog, None) => "FALSE".to_owned(),
            (Trace::Prolog, Some(name)) if fact.args.is_empty() => name.clone(),
            (Trace::Prolog, Some(name)) => {
                format!(
                    "{name}({})",
                    fact.args.iter().map(value).collect::<Vec<_>>().join(", ")
                )
            }
        };
        let premises: Vec<_> = fact
            .from
            .iter()
            .map(|earlier| (facts.len() - 1 - earlier).to_string())
            .collect();
        format!(
            "{number}: {text}{}{}\n",
            if premises.is_empty() { "" } else { " -> " },
            premises.join(", ")
        )
    };
    ["\n".to_owned()]
        .into_iter()
        .chain(facts.iter().rev().enumerate().map(line))
        .collect()
}
