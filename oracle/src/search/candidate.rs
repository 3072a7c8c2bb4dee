//! Formulas for the holes. They are tested by running the very text that the user will get.

use graybox_core::{Formula, Size};

use crate::machine::{Code, Machine, compile};
use crate::program::Program;
use crate::{Sketch, SourceError};

#[derive(Clone, Debug)]
pub(super) struct Candidate {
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
    pub(super) fn new(sketch: &Sketch, formulas: Vec<Formula>) -> Result<Self, SourceError> {
        let (mut definitions, mut codes) = (String::new(), Vec::new());
        for (hole, formula) in formulas.iter().enumerate() {
            let line = sketch.definition(hole, formula);
            let name = &sketch.holes()[hole].predicate.name;
            let mut program = Program::parse(&format!("{line}let main = {name}"))?;
            // An unused parameter would be taken for an integer.
            program.interface.inputs.clone_from(&sketch.holes()[hole].params);
            codes.push(compile(&program));
            definitions += &line;
        }
        Ok(Self { formulas, definitions, codes })
    }

    /// Answers the calls of holes.
    pub(super) fn oracles(&self) -> impl FnMut(usize, &[i64]) -> Option<bool> {
        let mut machines: Vec<_> = self.codes.iter().map(Machine::new).collect();
        move |hole, args| {
            machines[hole].run(args, &mut |_, _| None, u64::MAX);
            Some(machines[hole].returned_true())
        }
    }
}
