//! Bit-vectors become bounded integers, so that the engines for integers apply.

mod raise;
#[cfg(test)]
mod tests;

use graybox_logic::{Derivation, Lowering, Step, Verdict};

use crate::{Clause, Model, Predicate, Run, StopReason, System, Term};

/// The way to a system without bit-vectors, and back.
pub(super) struct Translation<'a> {
    original: &'a System,
    /// It has seen no term, and only says how words are read.
    lowering: Lowering,
}

impl<'a> Translation<'a> {
    pub(super) fn of(original: &'a System) -> Self {
        let lowering = Lowering::suited_to(original.clauses.iter().flat_map(Clause::terms));
        Self { original, lowering }
    }

    pub(super) fn system(&self) -> System {
        let predicate = |predicate: &Predicate| Predicate {
            name: predicate.name.clone(),
            sorts: predicate
                .sorts
                .iter()
                .copied()
                .map(Lowering::sort)
                .collect(),
        };
        System {
            predicates: self.original.predicates.iter().map(predicate).collect(),
            clauses: self
                .original
                .clauses
                .iter()
                .map(|clause| self.clause(clause))
                .collect(),
        }
    }

    fn clause(&self, original: &Clause) -> Clause {
        let mut lowering = self.lowering.clone();
        let clause = original.map(|term| lowering.term(term));
        let facts = lowering.facts().iter().cloned();
        Clause {
            vars: original.vars.iter().copied().map(Lowering::sort).collect(),
            constraint: Term::and([clause.constraint.clone()].into_iter().chain(facts)),
            ..clause
        }
    }

    pub(super) fn way_back(&self, verdict: Verdict) -> Result<Verdict, StopReason> {
        match verdict {
            Verdict::Safe(model) => self
                .model(&model)
                .map(Verdict::Safe)
                .ok_or(StopReason::ModelUnwritable),
            Verdict::Unsafe(derivation) => self
                .derivation(&derivation)
                .map(Verdict::Unsafe)
                .ok_or(StopReason::DerivationTooLong),
        }
    }

    fn model(&self, model: &Model) -> Option<Model> {
        let pairs = model.formulas.iter().zip(&self.original.predicates);
        let formulas = pairs
            .map(|(formula, predicate)| raise::formula(formula, &predicate.sorts, &self.lowering));
        Some(Model {
            formulas: formulas.collect::<Option<_>>()?,
        })
    }

    /// Only integers have strides, so a run that moves a bit-vector is written out.
    fn derivation(&self, derivation: &Derivation) -> Option<Derivation> {
        let sorts = |step: &Step| {
            step.predicate
                .map_or(&[][..], |at| &self.original.predicates[at].sorts)
        };
        let moves_bits = |step: &Step, run: &Run| {
            let mut moves = run
                .cycle
                .iter()
                .flat_map(|stride| stride.iter().zip(sorts(step)));
            moves.any(|(by, sort)| sort.has_bits() && !by.is_zero())
        };
        let mut derivation = derivation.written_out(moves_bits)?;
        for step in &mut derivation.steps {
            let args = step.args.iter().zip(sorts(step));
            step.args = args
                .map(|(arg, &sort)| self.lowering.value(arg, sort))
                .collect();
        }
        Some(derivation)
    }
}
