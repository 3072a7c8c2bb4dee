//! A report as JSON, in format 1.

use graybox_core::Int;
use serde_json::{Value, json};

use super::{Fact, Report, Written};

/// Beyond this a reader of JSON may round.
const LARGEST_EXACT: u64 = 1 << 53;

impl Report {
    /// `safe`, `unsafe` or `unknown`, in every dialect.
    pub fn verdict(&self) -> &'static str {
        match self {
            Self::Safe(_) => "safe",
            Self::Unsafe(_) => "unsafe",
            Self::Unknown(_) => "unknown",
        }
    }

    /// One object on one line, without a line break. It holds the certificate.
    pub fn to_json(&self) -> String {
        let (key, content) = match self {
            Self::Safe(model) => ("model", model.join("\n").into()),
            Self::Unsafe(facts) => ("derivation", facts.iter().map(step).collect::<Value>()),
            Self::Unknown(reason) => ("reason", reason.clone().into()),
        };
        let mut object = json!({"format": 1, "verdict": self.verdict(), key: content});
        if let Some(solver) = self.outside_solver() {
            object["outside_solver"] = solver.into();
        }
        object.to_string()
    }
}

fn step(fact: &Fact) -> Value {
    let argument = |arg: &Written| match arg {
        Written::Int(value) => integer(value),
        Written::Bool(value) => (*value).into(),
        Written::Other(text) => text.clone().into(),
    };
    let args: Value = fact.args.iter().map(argument).collect();
    let mut object = json!({"predicate": fact.predicate, "args": args, "from": fact.from});
    if let Some(run) = &fact.run {
        object["cycle"] = run
            .cycle
            .iter()
            .map(|stride| stride.iter().map(integer).collect::<Value>())
            .collect();
        object["repeat"] = integer(&run.repeat);
    }
    object
}

fn integer(value: &Int) -> Value {
    match i64::try_from(value) {
        Ok(small) if small.unsigned_abs() <= LARGEST_EXACT => small.into(),
        _ => value.to_string().into(),
    }
}
