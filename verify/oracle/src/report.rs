//! An outcome in words and as JSON.

use serde_json::{Value, json};

use crate::{Blocked, Completion, Coverage, Integers, Outcome, Range, Sample, Stats, Verdict};

/// The version of the JSON report.
const FORMAT: u32 = 1;
/// The most calls that are shown of one run.
const SHOWN_CALLS: usize = 8;

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn ranges(ranges: &[Range]) -> String {
    ranges
        .iter()
        .map(Range::to_string)
        .collect::<Vec<_>>()
        .join(" x ")
}

impl std::fmt::Display for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`{}`", self.first.join("`, `"))?;
        match self.count - self.first.len() {
            0 => Ok(()),
            more if self.extent.is_empty() => write!(f, " and {}", counted(more, "other input")),
            more => write!(
                f,
                " and {} in {}",
                counted(more, "other input"),
                ranges(&self.extent)
            ),
        }
    }
}

impl Outcome {
    /// `proved`, `tested`, `impossible` or `unknown`.
    pub fn status(&self) -> &'static str {
        match self.verdict {
            Verdict::Proved(..) => "proved",
            Verdict::Tested(..) => "tested",
            Verdict::Impossible(..) => "impossible",
            Verdict::Unknown(_) => "unknown",
        }
    }

    /// The completed program, if there is one.
    pub fn completion(&self) -> Option<&Completion> {
        match &self.verdict {
            Verdict::Proved(completion, ..) | Verdict::Tested(completion, _) => Some(completion),
            Verdict::Impossible(..) | Verdict::Unknown(_) => None,
        }
    }

    /// Why the status is not `proved`.
    pub fn reason(&self) -> Option<String> {
        match &self.verdict {
            Verdict::Proved(..) => None,
            Verdict::Tested(_, reason) => Some(reason.to_string()),
            Verdict::Impossible(blocked, _) => Some(impossibility(blocked)),
            Verdict::Unknown(reason) => Some(reason.to_string()),
        }
    }

    /// The result for people: the program, or why there can be none. Empty if nothing is known.
    pub fn text(&self) -> String {
        match &self.verdict {
            Verdict::Impossible(blocked, _) => impossibility(blocked),
            _ => self
                .completion()
                .map(|completion| completion.program.clone())
                .unwrap_or_default(),
        }
    }

    /// The program whose word the status rests on, if the checker had no proof for some query.
    pub fn outside_solver(&self) -> Option<&str> {
        match &self.verdict {
            Verdict::Proved(_, _, checked) => checked.outside_solver(),
            Verdict::Impossible(_, refutation) => refutation.outside_solver(),
            Verdict::Tested(..) | Verdict::Unknown(_) => None,
        }
    }

    /// Lines that say what the status means here.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.notes_on_status();
        notes.extend(self.outside_solver().map(graybox_check::caveat));
        notes
    }

    fn notes_on_status(&self) -> Vec<String> {
        let (mut notes, coverage) = match &self.verdict {
            Verdict::Proved(Completion { coverage, .. }, integers, _) => {
                let arithmetic = match integers {
                    Integers::Wrapping => "with integers that wrap round as OCaml's do",
                    _ => "taking integers as mathematical ones that never overflow",
                };
                let caveat = format!(
                    "termination is tested, not proved: it returned on {}",
                    tested(coverage)
                );
                (
                    vec![
                        format!("proved: no run fails, for any input, {arithmetic}"),
                        caveat,
                    ],
                    coverage,
                )
            }
            Verdict::Tested(Completion { coverage, .. }, reason) => (
                vec![
                    format!("tested: it passed on {}", tested(coverage)),
                    format!("not proved: {reason}"),
                ],
                coverage,
            ),
            Verdict::Impossible(blocked, _) if blocked.iter().any(|input| input.wrapped) => {
                return vec![
                    "integers overflow in these runs; if such inputs do not matter, narrow their range"
                        .into(),
                ];
            }
            Verdict::Impossible(..) => return Vec::new(),
            Verdict::Unknown(reason) => return vec![format!("unknown: {reason}")],
        };
        if let Some(first) = coverage.set_aside.first.first() {
            let count = counted(coverage.set_aside.count, "input");
            notes.push(format!(
                "set aside: {count}, such as `{first}`, where the run was too long or overflowed"
            ));
        }
        notes
    }

    /// The report, as one JSON object.
    pub fn json(&self) -> Value {
        let pairs = |ranges: &[Range]| {
            ranges
                .iter()
                .map(|range| json!([integer(range.low), integer(range.high)]))
                .collect::<Value>()
        };
        let tests = self.completion().map(|Completion { coverage, .. }| {
            json!({
                "passed": coverage.passed,
                "set_aside": coverage.set_aside.count,
                "complete": coverage.complete.as_deref().map(pairs),
                "extent": pairs(&coverage.extent),
                "endless": (coverage.endless.count > 0).then(|| json!({
                    "count": coverage.endless.count,
                    "inputs": coverage.endless.first,
                    "extent": pairs(&coverage.endless.extent),
                })),
            })
        });
        let inputs = match &self.verdict {
            Verdict::Impossible(blocked, _) => {
                Some(blocked.iter().map(|input| &input.input).collect::<Vec<_>>())
            }
            _ => None,
        };
        let Stats {
            rounds,
            trainings,
            proofs,
            runs,
        } = self.stats;
        let mut report = json!({
            "format": FORMAT,
            "status": self.status(),
            "definitions": self.completion().map(|completion| &completion.definitions),
            "program": self.completion().map(|completion| &completion.program),
            "reason": self.reason(),
            "tests": tests,
            "inputs": inputs,
            "stats": { "candidates": rounds, "runs": runs, "trainings": trainings, "proofs": proofs },
        });
        if let Some(solver) = self.outside_solver() {
            report["outside_solver"] = solver.into();
        }
        report
    }
}

/// A JSON number, or past 2^53 a decimal string.
fn integer(value: i64) -> Value {
    if value.unsigned_abs() <= 1 << 53 {
        value.into()
    } else {
        value.to_string().into()
    }
}

fn tested(coverage: &Coverage) -> String {
    let count = counted(coverage.passed, "input");
    let extent = ranges(&coverage.extent);
    match coverage
        .complete
        .as_ref()
        .filter(|_| coverage.set_aside.count == 0)
    {
        _ if extent.is_empty() && coverage.passed == 1 => "its one run".into(),
        _ if extent.is_empty() => count,
        Some(complete) if *complete == coverage.extent => format!("{count}: all of {extent}"),
        Some(complete) => format!(
            "{count}: all of {}, and others in {extent}",
            ranges(complete)
        ),
        None => format!("{count} in {extent}"),
    }
}

fn impossibility(blocked: &[Blocked]) -> String {
    let inputs: Vec<_> = blocked
        .iter()
        .map(|input| format!("`{}`", input.input))
        .collect();
    let together = if inputs.len() > 1 { " together" } else { "" };
    let mut text = format!(
        "impossible: no choice of answers passes {}{together}\n",
        inputs.join(" and ")
    );
    for Blocked {
        input,
        runs,
        examples,
        ..
    } in blocked
    {
        for (calls, what) in examples {
            let condition = match calls.len().saturating_sub(SHOWN_CALLS) {
                _ if calls.is_empty() => "without calling a hole".into(),
                0 => format!("if {}", calls.join(", ")),
                hidden => {
                    format!(
                        "if, after {}, {}",
                        counted(hidden, "other call"),
                        calls[hidden..].join(", ")
                    )
                }
            };
            text += &format!("  {input} {what} {condition}\n");
        }
        if *runs > examples.len() {
            text += &format!(
                "  {input} fails in {}\n",
                counted(runs - examples.len(), "more way")
            );
        }
    }
    if blocked.iter().all(|input| input.runs == 0) {
        text += "  no integers meet what the assertions demand of the holes, unless by overflow\n";
    }
    text
}
