//! How the replies differ between `graybox solve` and the solvers that it stands in for.

use graybox_chc::{Dialect, Fact, Question, Report, Value, Verdict, Written};

/// The release of Z3 whose replies the link follows. Front ends refuse versions that look old.
pub(super) const Z3_VERSION: &str = "4.12.2";

/// Whose conventions a run follows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Manner {
    #[default]
    Own,
    Z3,
    Hoice,
    /// It reads one problem, and its flags alone say what to print.
    Eldarica(Trace),
}

/// The syntax of the facts in Eldarica's counterexamples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trace {
    Prolog,
    SmtLib,
}

impl Manner {
    /// Whether it answers each command, bad ones too, and nothing that is not asked.
    pub(super) fn is_interpreter(self) -> bool {
        matches!(self, Self::Z3 | Self::Hoice)
    }

    /// The model or the derivation, of which `report` is the usual form.
    pub(super) fn certificate(
        self,
        question: &Question,
        verdict: &Verdict<Value>,
        report: &Report,
    ) -> String {
        let usual = report.certificate(question.dialect);
        match (self, verdict) {
            (Self::Hoice, Verdict::Safe(_)) if question.dialect != Dialect::Sygus => {
                usual.replacen('(', "(model", 1)
            }
            (Self::Eldarica(syntax), Verdict::Unsafe(derivation)) => {
                match derivation
                    .written_out(|_, _| true)
                    .map(|whole| question.report(&Verdict::Unsafe(whole)))
                {
                    Some(Report::Unsafe(facts)) => trace(&facts, syntax),
                    _ => usual,
                }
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

/// `text` as an SMT-LIB string on one line.
pub(super) fn string(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('"', "\"\"").replace(char::is_control, " ")
    )
}

/// The reply to a command that failed.
pub(super) fn error_reply(message: &str) -> String {
    format!("(error {})\n", string(message))
}
