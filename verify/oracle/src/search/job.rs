//! What all searches for one sketch share.

use std::rc::Rc;

use graybox_chc::Solver;
use graybox_core::Budget;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::inputs::{Input, Inputs};
use super::runner::Runner;
use super::vocabulary::Vocabulary;
use crate::{Options, Range, Sketch, Stats};

pub(crate) struct Job<'a> {
    pub(crate) sketch: &'a Sketch,
    pub(crate) options: &'a Options,
    pub(crate) solver: &'a Solver,
    pub(crate) budget: &'a Budget,
    pub(super) progress: &'a mut dyn FnMut(&str),
    pub(crate) runner: Runner<'a>,
    pub(crate) random: StdRng,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) inputs: Rc<Inputs>,
    /// Further inputs: from proofs, and from the edges of failures.
    pub(super) found: Vec<Input>,
    pub(crate) stats: Stats,
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        sketch: &'a Sketch,
        options: &'a Options,
        ranges: Option<&[Range]>,
        solver: &'a Solver,
        budget: &'a Budget,
        progress: &'a mut dyn FnMut(&str),
    ) -> Self {
        let mut runner = Runner::new(sketch, budget);
        let mut random = StdRng::seed_from_u64(options.seed);
        let vocabulary = Vocabulary::new(sketch, runner.top_level_scalars());
        let inputs = Rc::new(Inputs::new(
            &sketch.program.interface.inputs,
            ranges,
            &vocabulary,
            &mut random,
        ));
        let found = Default::default();
        let stats = Default::default();
        Self {
            sketch,
            options,
            solver,
            budget,
            progress,
            runner,
            random,
            vocabulary,
            inputs,
            found,
            stats,
        }
    }

    pub(super) fn add_input(&mut self, input: Input) {
        if !self
            .found
            .iter()
            .chain(&self.inputs.all)
            .any(|known| known.values == input.values)
        {
            self.found.push(input);
        }
    }
}
