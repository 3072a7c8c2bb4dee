//! The rules that have been checked, and the choice among them.

use graybox_core::expr::Program;
use graybox_core::{Outcomes, Rule};

use crate::length::Description;
use crate::options::Options;
use crate::problem::Problem;
use crate::tuning::length::SMALL_RULE;
use crate::tuning::search::MOST_NOISE;

/// A rule that has been checked exactly.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    /// The rule.
    pub rule: Rule,
    /// The rows that it gets wrong.
    pub mistakes: Vec<u32>,
    /// Its [description length](Description::length).
    pub length: f64,
    /// Outcomes that were drawn at random would fit as well.
    pub is_chance: bool,
}

/// The best of the rules that have been offered for one table.
pub struct Findings<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) options: &'a Options,
    /// What lengths are measured by.
    pub description: Description,
    /// The shortest that keeps the tolerance and the limit on tests.
    pub answer: Option<Found>,
    /// Where no formula was right on most rows, a short one that comes close to the numbers.
    pub approximation: Option<Rule>,
}

impl<'a> Findings<'a> {
    /// No rule yet.
    pub fn new(problem: Problem<'a>, options: &'a Options) -> Self {
        Self {
            description: Description::new(problem.outcomes, problem.rows)
                .standing_for(problem.weight(problem.rows)),
            problem,
            options,
            answer: None,
            approximation: None,
        }
    }

    /// Checks a rule on all rows, and tells whether it is now the answer. Of two that are as short, the earlier stays.
    pub fn offer(&mut self, program: Program) -> bool {
        if self
            .answer
            .as_ref()
            .is_some_and(|answer| answer.rule.program == program)
        {
            return false;
        }
        let is_small_and_exact =
            |found: &Found| found.mistakes.is_empty() && found.length <= SMALL_RULE;
        let rank = |found: &Found| (!is_small_and_exact(found), found.length);
        let is_best = |found: &Found| {
            self.answer
                .as_ref()
                .is_none_or(|other| rank(found) < rank(other))
        };
        let Some(found) = self.checked(program).filter(is_best) else {
            return false;
        };
        self.answer = Some(found);
        true
    }

    /// A rule with its mistakes and its length, if it keeps the tolerance and the limit on tests.
    pub(crate) fn checked(&self, program: Program) -> Option<Found> {
        let rule = self.rule(program)?;
        let rows = self.problem.rows;
        let mistakes = self
            .problem
            .mistakes(&rule.program, self.options.within.as_ref());
        let share = self.problem.weight(&mistakes) / self.problem.weight(rows);
        let weighted = self.description.rows_in(share);
        let length = self.description.length(&rule.program, weighted);
        let is_chance = self.description.is_chance(&rule.program, weighted);
        let is_short = self
            .options
            .max_tests
            .is_none_or(|most| rule.tests() <= most);
        (share <= self.tolerated_share() && is_short).then_some(Found {
            rule,
            mistakes,
            length,
            is_chance,
        })
    }

    /// `None` for a program that is not well formed. A column of codes that it tests is ignored no longer.
    pub(crate) fn rule(&self, program: Program) -> Option<Rule> {
        let mut schema = self.problem.schema.clone();
        program
            .inputs()
            .for_each(|input| schema.inputs[input].ignored = false);
        program.check(&schema.inputs).ok()?;
        Some(Rule { schema, program })
    }

    /// Classes may be as noisy as they are, but numbers that are mostly off are measurements.
    fn tolerated_share(&self) -> f64 {
        let is_quantity = matches!(
            self.problem.outcomes,
            Outcomes::Numbers(_) | Outcomes::Dates(_)
        );
        let chosen = if is_quantity { MOST_NOISE } else { 1.0 };
        // The margin keeps 0.29 of 100 at 29.
        self.options
            .tolerance
            .map_or(chosen, |share| share * (1.0 + 1e-9))
    }
}
