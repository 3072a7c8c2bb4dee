//! The settings of `set-option`, and the limits on a question.

use std::time::Duration;

use graybox_logic::sexpr::Sexpr;

use super::{Fault, invalid};

/// What one question may take. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// On the clock.
    pub time: Option<Duration>,
    /// In the units of Z3's `rlimit`.
    pub resources: Option<u64>,
    /// Of memory, for the whole process.
    pub megabytes: Option<u64>,
}

impl Limits {
    /// These limits, and those of `other` where there is none.
    pub fn or(self, other: Self) -> Self {
        Self {
            time: self.time.or(other.time),
            resources: self.resources.or(other.resources),
            megabytes: self.megabytes.or(other.megabytes),
        }
    }
}

/// The options that outlast `reset`, as in Z3.
#[derive(Default)]
pub(super) struct Options {
    pub(super) prints_success: bool,
    pub(super) global_declarations: bool,
    pub(super) prints_certificate: bool,
    pub(super) prints_answer: bool,
    pub(super) dumps_models: bool,
    pub(super) limits: Limits,
}

impl Options {
    fn switch(&mut self, key: &str) -> Option<&mut bool> {
        match key.replace('_', "-").as_str() {
            "print-success" => Some(&mut self.prints_success),
            "global-declarations" | "global-decls" => Some(&mut self.global_declarations),
            "fp.print-certificate" => Some(&mut self.prints_certificate),
            "fp.print-answer" => Some(&mut self.prints_answer),
            "dump-models" => Some(&mut self.dumps_models),
            _ => None,
        }
    }

    /// False for an option that has no effect.
    pub(super) fn set(&mut self, key: &str, value: &Sexpr) -> Result<bool, Fault> {
        if let Some(switch) = self.switch(key) {
            let Some(word @ ("true" | "false")) = value.word() else {
                return invalid(value, "expected `true` or `false`");
            };
            *switch = word == "true";
            return Ok(true);
        }
        match key.replace('_', "-").as_str() {
            // Certificates are always made.
            "produce-models" | "produce-proofs" => {}
            "timeout" => {
                self.limits.time = limit(value, "milliseconds")?.map(Duration::from_millis)
            }
            "rlimit" | "reproducible-resource-limit" => {
                self.limits.resources = limit(value, "units of work")?
            }
            "memory-max-size" => self.limits.megabytes = limit(value, "megabytes")?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The reply to `get-option`.
    pub(super) fn get(&mut self, key: &str) -> String {
        if let Some(switch) = self.switch(key) {
            return switch.to_string();
        }
        let Limits {
            time,
            resources,
            megabytes,
        } = self.limits;
        match key.replace('_', "-").as_str() {
            "produce-models" | "produce-proofs" => true.to_string(),
            "timeout" => time.unwrap_or_default().as_millis().to_string(),
            "rlimit" | "reproducible-resource-limit" => resources.unwrap_or(0).to_string(),
            "memory-max-size" => megabytes.unwrap_or(0).to_string(),
            _ => "unsupported".to_owned(),
        }
    }
}

/// 0 is no limit.
fn limit(value: &Sexpr, unit: &str) -> Result<Option<u64>, Fault> {
    match value
        .integer()
        .and_then(|number| u64::try_from(number).ok())
    {
        Some(0) => Ok(None),
        Some(number) => Ok(Some(number)),
        None => invalid(value, format!("expected a number of {unit}")),
    }
}

/// The time that the outermost `(try-for TACTIC MILLISECONDS)` in a tactic allows.
pub(super) fn time_for(tactic: &Sexpr) -> Result<Option<Duration>, Fault> {
    let mut pending = vec![tactic];
    while let Some(part) = pending.pop() {
        if let Some(("try-for", [_, millis])) = part.call() {
            return Ok(limit(millis, "milliseconds")?.map(Duration::from_millis));
        }
        pending.extend(part.list().unwrap_or_default());
    }
    Ok(None)
}
