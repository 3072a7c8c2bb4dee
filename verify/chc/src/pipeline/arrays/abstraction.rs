//! A system without arrays that derives at least what the original does, with the way back for its answers.

use super::encode::encode;
use super::views::View;
use crate::tuning::arrays::LONGEST_REPLAYED_RUN;
use crate::{Model, Predicate, System, Term};
use graybox_logic::{Derivation, Step};

pub(super) struct Abstraction {
    /// Its predicates and clauses are in the order of the original ones.
    pub(super) system: System,
    /// For each predicate, its abstract arguments in terms of the original ones.
    arguments: Vec<Vec<Term>>,
    /// For each clause, where the first instance of each original premise is in its body.
    firsts: Vec<Vec<usize>>,
}

impl Abstraction {
    pub(super) fn new(original: &System, views: &[View]) -> Self {
        let predicates = || original.predicates.iter();
        let arguments: Vec<_> = predicates()
            .zip(views)
            .map(|(own, view)| view.terms(&own.sorts))
            .collect();
        let seen = |(own, terms): (&Predicate, &Vec<Term>)| Predicate {
            name: own.name.clone(),
            sorts: terms.iter().map(Term::sort).collect(),
        };
        let predicates = predicates().zip(&arguments).map(seen).collect();
        let (clauses, firsts) = original
            .clauses
            .iter()
            .map(|clause| encode(clause, views, &arguments))
            .unzip();
        Self {
            system: System {
                predicates,
                clauses,
            },
            arguments,
            firsts,
        }
    }

    /// A model of the abstraction as one of the original.
    pub(super) fn model(&self, model: &Model) -> Model {
        let pairs = model.formulas.iter().zip(&self.arguments);
        Model {
            formulas: pairs
                .map(|(formula, arguments)| formula.substitute(arguments))
                .collect(),
        }
    }

    /// The steps of a derivation with one instance of each premise, and short runs written out. `None` if those are
    /// too many. The arguments stay abstract, and so start with the original scalars.
    pub(super) fn sketch(&self, derivation: &Derivation) -> Option<Vec<Step>> {
        let mut steps = derivation
            .written_out(|_, run| run.repeat <= LONGEST_REPLAYED_RUN.into())?
            .steps;
        for at in 0..steps.len() {
            if steps[at].run.is_some() {
                continue;
            }
            let Step {
                predicate, from, ..
            } = &steps[at];
            let clause = self.system.clauses.iter().position(|clause| {
                let body = clause.body.iter().map(|atom| Some(atom.predicate));
                clause.head.as_ref().map(|head| head.predicate) == *predicate
                    && body.eq(from.iter().map(|&earlier| steps[earlier].predicate))
            })?;
            steps[at].from = self.firsts[clause]
                .iter()
                .map(|&position| from[position])
                .collect();
        }
        Some(steps)
    }
}
