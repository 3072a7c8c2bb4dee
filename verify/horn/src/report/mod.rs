//! An answer in the user's names and sorts, as text in the asker's convention or as JSON.

mod json;
mod model;
mod values;

use std::fmt;
use std::ops::Deref;

use graybox_check::Checked;
use graybox_core::Int;
use graybox_logic::sexpr::quote;

use self::values::Values;
use crate::types::{Type, applied};
use crate::{Derivation, Dialect, Probe, Question, Run, Step, Value, Verdict, numeral};

/// A verdict, ready to be shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Report {
    /// One `define-fun` for each declared predicate.
    Safe(Certified<Vec<String>>),
    /// The last fact is false.
    Unsafe(Certified<Vec<Fact>>),
    /// Why there is no answer.
    Unknown(String),
}

/// A certificate in the user's terms. It can only be made from a [`Checked`] verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certified<T> {
    content: T,
    outside_solver: Option<String>,
}

impl<T> Certified<T> {
    fn new(content: T, checked: &Checked) -> Self {
        let outside_solver = checked.outside_solver().map(str::to_owned);
        Self {
            content,
            outside_solver,
        }
    }
}

impl<T> Deref for Certified<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.content
    }
}

/// A [`Step`] under the user's declaration of its predicate. It displays as the bare fact, in SMT-LIB.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    /// The name, without quoting bars. `None` stands for false.
    pub predicate: Option<String>,
    /// One for each declared argument.
    pub args: Vec<Written>,
    /// The indices of earlier facts.
    pub from: Vec<usize>,
    /// With a stride for each of `args`.
    pub run: Option<Run>,
}

/// The value of an argument. It displays as SMT-LIB.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Written {
    /// An integer.
    Int(Int),
    /// A truth value.
    Bool(bool),
    /// A value of any other sort, in SMT-LIB.
    Other(String),
}

impl Question {
    /// A checked verdict on [`Self::system`] as one on the text that was read.
    pub fn report(&self, checked: &Checked) -> Report {
        if *checked.system() != self.system {
            return Report::Unknown("internal error: the answer is about other clauses".to_owned());
        }
        match checked.verdict() {
            Verdict::Safe(model) => {
                if let Some(reason) = &self.omission {
                    return Report::Unknown(reason.clone());
                }
                let declarations = self.system.predicates.iter().zip(&self.signatures);
                let define = |((predicate, signature), formula)| {
                    model::definition(predicate, signature, formula)
                };
                let definitions = declarations.zip(&model.formulas).map(define).collect();
                Report::Safe(Certified::new(definitions, checked))
            }
            Verdict::Unsafe(derivation) => match self.facts(derivation) {
                Some(facts) => Report::Unsafe(Certified::new(facts, checked)),
                None => Report::Unknown(
                    "a bug was found, but its derivation is too long to write".to_owned(),
                ),
            },
        }
    }

    /// The facts of a checked derivation, with a step for each stride of its runs. `None` if those are too many.
    pub fn facts_in_full(&self, checked: &Checked) -> Option<Vec<Fact>> {
        match checked.verdict() {
            Verdict::Unsafe(derivation) if *checked.system() == self.system => {
                self.facts(&derivation.written_out(|_, _| true)?)
            }
            Verdict::Unsafe(_) | Verdict::Safe(_) => None,
        }
    }

    /// The value of a term under a checked model, in SMT-LIB. `None` if the model does not settle it.
    pub fn value_of(&self, probe: &Probe, checked: &Checked) -> Option<String> {
        match checked.verdict() {
            Verdict::Safe(model) if *checked.system() == self.system => {
                Some(Values::default().text(&probe.sort, &probe.evaluate(model)?))
            }
            Verdict::Safe(_) | Verdict::Unsafe(_) => None,
        }
    }

    /// Each declared argument of the step's predicate, with its share of `leaves`.
    fn arguments<'a, T>(&'a self, step: &Step, mut leaves: &'a [T]) -> Vec<(&'a Type, &'a [T])> {
        let sorts = step
            .predicate
            .iter()
            .flat_map(|&predicate| &self.signatures[predicate].sorts);
        sorts
            .map(|sort| {
                (
                    sort,
                    leaves.split_off(..sort.leaves().len()).unwrap_or_default(),
                )
            })
            .collect()
    }

    fn facts(&self, derivation: &Derivation) -> Option<Vec<Fact>> {
        // A stride is one number for each argument, so it cannot move a field.
        let shown = |step: &Step, stride: &Vec<Int>| -> Option<Vec<Int>> {
            let by = |(sort, by): (&Type, &[Int])| match sort {
                Type::Plain(_) => by.first().cloned(),
                Type::Compound(_) => by.iter().all(Int::is_zero).then_some(Int::ZERO),
            };
            self.arguments(step, stride).into_iter().map(by).collect()
        };
        let derivation = derivation
            .written_out(|step, run| run.cycle.iter().any(|by| shown(step, by).is_none()))?;
        let mut values = Values::default();
        let fact = |step: &Step| {
            let written = |(sort, leaves): (&Type, &[Value])| match (sort, leaves) {
                (Type::Plain(_), [Value::Int(value)]) => Written::Int(value.clone()),
                (Type::Plain(_), [Value::Bool(value)]) => Written::Bool(*value),
                _ => Written::Other(values.text(sort, leaves)),
            };
            Fact {
                predicate: step
                    .predicate
                    .map(|predicate| self.system.predicates[predicate].name.clone()),
                args: self
                    .arguments(step, &step.args)
                    .into_iter()
                    .map(written)
                    .collect(),
                from: step.from.clone(),
                run: step.run.as_ref().map(|run| Run {
                    cycle: run
                        .cycle
                        .iter()
                        .filter_map(|stride| shown(step, stride))
                        .collect(),
                    repeat: run.repeat.clone(),
                }),
            }
        };
        Some(derivation.steps.iter().map(fact).collect())
    }
}

impl Report {
    /// The program whose word the answer rests on, if the checker had no proof for some query.
    pub fn outside_solver(&self) -> Option<&str> {
        match self {
            Self::Safe(model) => model.outside_solver.as_deref(),
            Self::Unsafe(facts) => facts.outside_solver.as_deref(),
            Self::Unknown(_) => None,
        }
    }

    /// A sentence that names [`Self::outside_solver`], on one line.
    pub fn caveat(&self) -> Option<String> {
        self.outside_solver().map(graybox_check::caveat)
    }

    /// The line that a script expects first. A SyGuS solution has none: its model is the answer.
    pub fn verdict_line(&self, dialect: Dialect) -> &'static str {
        match (self, dialect) {
            (Self::Safe(_), Dialect::Horn) | (Self::Unsafe(_), Dialect::Rules) => "sat\n",
            (Self::Unsafe(_), Dialect::Horn) | (Self::Safe(_), Dialect::Rules) => "unsat\n",
            (Self::Safe(_), Dialect::Sygus) => "",
            (Self::Unsafe(_), Dialect::Sygus) => "infeasible\n",
            (Self::Unknown(_), _) => "unknown\n",
        }
    }

    /// The model or the derivation, in whole lines.
    pub fn certificate(&self, dialect: Dialect) -> String {
        let listed = |lines: &[String]| {
            format!(
                "(\n{})\n",
                lines
                    .iter()
                    .map(|line| format!("  {line}\n"))
                    .collect::<String>()
            )
        };
        match self {
            Self::Safe(model) if dialect == Dialect::Sygus => {
                model.iter().map(|line| format!("{line}\n")).collect()
            }
            Self::Safe(model) => listed(model),
            Self::Unsafe(facts) => listed(&facts.iter().enumerate().map(step).collect::<Vec<_>>()),
            Self::Unknown(_) => String::new(),
        }
    }
}

/// `(step 2 (p 7 true) :from (1) :cycle ((1 0)) :repeat 5)`
fn step((index, fact): (usize, &Fact)) -> String {
    let list = |items: Vec<String>| format!("({})", items.join(" "));
    let mut line = format!("(step {index} {fact}");
    if !fact.from.is_empty() {
        line += &format!(
            " :from {}",
            list(fact.from.iter().map(usize::to_string).collect())
        );
    }
    if let Some(run) = &fact.run {
        let strides = run
            .cycle
            .iter()
            .map(|stride| list(stride.iter().map(numeral).collect()));
        line += &format!(" :cycle {} :repeat {}", list(strides.collect()), run.repeat);
    }
    line + ")"
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&applied(
            &self.predicate.as_deref().map_or("false".into(), quote),
            &self.args,
        ))
    }
}

impl fmt::Display for Written {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => out.write_str(&numeral(value)),
            Self::Bool(value) => value.fmt(out),
            Self::Other(text) => out.write_str(text),
        }
    }
}
