//! Definitions for the holes. They are tested by running the very text that the user will get.

use graybox_core::{Formula, Size};

use super::Job;
use crate::SourceError;
use crate::definition::condition_text;
use crate::machine::{Code, End, Machine, compile};
use crate::program::Program;

#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// One for each hole. That of an integer hole is not used.
    pub(super) formulas: Vec<Formula>,
    pub(super) definitions: String,
    /// For each hole, a program whose `main` is its definition.
    codes: Vec<Code>,
}

pub(super) fn total_size(formulas: &[Formula]) -> Size {
    formulas.iter().map(Formula::size).sum()
}

impl Candidate {
    /// Fails where a formula has a constant beyond 63 bits.
    pub(super) fn new(job: &Job, formulas: Vec<Formula>) -> Result<Self, SourceError> {
        let mut definitions = String::new();
        let mut codes = Vec::new();
        for (index, (hole, formula)) in job.sketch.holes().iter().zip(&formulas).enumerate() {
            let body = match &job.runner.terms[index] {
                Some(term) => term.text(&hole.predicate),
                None => condition_text(&hole.predicate, formula),
            };
            let line = job.sketch.definition(index, &body);
            let mut program = Program::parse(&format!("{line}let main = {}", hole.predicate.name))?;
            // An unused parameter would be taken for an integer.
            program.interface.inputs.clone_from(&hole.params);
            codes.push(compile(&program));
            definitions += &line;
        }
        Ok(Self {
            formulas,
            definitions,
            codes,
        })
    }

    /// Answers the calls of holes, but for those that divide by zero.
    pub(super) fn answers(&self) -> impl FnMut(usize, &[i64]) -> Option<i64> {
        let mut machines: Vec<_> = self.codes.iter().map(Machine::new).collect();
        move |hole, args| {
            let run = machines[hole].run(args, &mut |_, _| None, u64::MAX);
            (run.end == End::Returned).then(|| machines[hole].result())
        }
    }

    /// Answers the calls of Boolean holes.
    pub(super) fn oracles(&self) -> impl FnMut(usize, &[i64]) -> Option<bool> {
        let mut answers = self.answers();
        move |hole, args| Some(answers(hole, args) == Some(1))
    }
}
