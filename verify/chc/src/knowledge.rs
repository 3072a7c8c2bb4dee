//! What is known of a system before the engines part ways. Each goes on with a copy of its own.

use std::sync::Arc;

use graybox_core::Int;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::exchange::{Finding, Member};
use crate::normalised::Rules;
use crate::qualifiers::Qualifiers;
use crate::sample::{Machine, Samples};
use crate::scalar::Derivation;
use crate::scheduler::{Stop, Task, Work};
use crate::teacher::Teacher;
use crate::tuning::sampling::SEEDING_ROUNDS;
use crate::{Model, Options, Part, Term};

#[derive(Clone)]
pub(crate) struct Knowledge<'a> {
    pub(crate) options: &'a Options,
    pub(crate) rules: Arc<Rules>,
    pub(crate) machine: Arc<Machine>,
    /// See [`Rules::constants`] and [`Rules::period`].
    pub(crate) constants: Vec<i128>,
    pub(crate) period: Int,
    /// Derivable facts.
    pub(crate) reached: Samples,
    /// For each predicate.
    pub(crate) qualifiers: Vec<Qualifiers>,
    /// Proved: it satisfies every rule but the queries.
    pub(crate) lemmas: Model,
    pub(crate) rng: SmallRng,
}

impl<'a> Knowledge<'a> {
    pub(crate) fn new(
        rules: Arc<Rules>,
        options: &'a Options,
        task: &mut Task,
    ) -> Result<Self, Stop> {
        Ok(Self {
            options,
            machine: Arc::new(Machine::forward(&rules, task)?),
            constants: rules.constants(),
            period: rules.period(),
            reached: Samples::new(rules.sorts.len()),
            qualifiers: match options.uses(Part::Clauses) {
                true => Qualifiers::of_clauses(&rules, task)?,
                false => Qualifiers::of_signatures(&rules),
            },
            lemmas: rules.constant_model(true),
            rng: SmallRng::seed_from_u64(options.seed),
            rules,
        })
    }

    /// Runs the rules forward for about `work`. Returns a derivation if that reaches false.
    pub(crate) fn explore(
        &mut self,
        work: Work,
        teacher: &mut Teacher,
    ) -> Result<Option<Derivation>, Stop> {
        for _ in 0..SEEDING_ROUNDS {
            let found = self.reached.explore(
                &self.machine,
                None,
                work,
                &mut self.rng,
                &mut teacher.task,
            )?;
            if found.is_some()
                || !Stop::tolerate(self.reached.seed(&self.rules, teacher))?.unwrap_or(false)
            {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// States that the lemmas allow and that lead to false, from running the rules backward for about `work`.
    pub(crate) fn bad_states(&mut self, work: Work, task: &mut Task) -> Result<Samples, Stop> {
        let machine = Machine::backward(&self.rules.within(&self.lemmas), task)?;
        let mut bad = Samples::new(self.rules.sorts.len());
        bad.explore(&machine, Some(&self.reached), work, &mut self.rng, task)?;
        Ok(bad)
    }

    /// Adds the lemmas that other engines have proved since the last call.
    pub(crate) fn read_lemmas(&mut self, exchange: &mut Member<'_>, task: &Task) {
        for finding in exchange.news(task) {
            if let Finding::Lemmas(model) = finding {
                self.add_lemmas(model);
            }
        }
    }

    /// Adds formulas that satisfy every rule but the queries, given the lemmas.
    pub(crate) fn add_lemmas(&mut self, model: Model) {
        let both = self.with_lemmas(model.formulas).formulas;
        self.lemmas.formulas = both
            .iter()
            .map(|formula| Term::and(formula.conjuncts()))
            .collect();
    }

    /// `model` together with the lemmas.
    pub(crate) fn with_lemmas(&self, formulas: impl IntoIterator<Item = Term>) -> Model {
        let both = |(lemma, formula): (&Term, Term)| Term::and([lemma.clone(), formula]);
        Model {
            formulas: self
                .lemmas
                .formulas
                .iter()
                .zip(formulas)
                .map(both)
                .collect(),
        }
    }
}
