//! From what a search leaves behind to the [`Outcome`], by way of the exact check.

use graybox_core::{Budget, Examples, Formula, Qualifier, Term};
use rustc_hash::FxHashSet;

use crate::order::by_score;
use crate::schedule::Schedule;
use crate::{Answer, Candidate, Findings, Outcome, SavedNetwork, Source, Stats, Stop, Unit};

/// What is reported beside the formulas.
#[derive(Default)]
pub(crate) struct Report {
    /// For each predicate, the most trusted first, with repeats. `used` is not set yet.
    pub(crate) candidates: Vec<Vec<Candidate>>,
    pub(crate) units: Vec<Vec<Unit>>,
    pub(crate) networks: Vec<SavedNetwork>,
    pub(crate) losses: Vec<(u32, f32)>,
}

impl Candidate {
    pub(crate) fn new(qualifier: &Qualifier, source: Source, priority: f32) -> Self {
        Self { qualifier: qualifier.clone(), source, priority, used: false }
    }
}

impl Report {
    pub(crate) fn of(schedule: &Schedule) -> Self {
        let (record, insight) = (&schedule.record, &schedule.record.insight);
        let candidates = |predicate: usize| {
            let mut read = record.read[predicate].clone();
            by_score(&mut read, |(priority, _)| -f64::from(*priority));
            let known = |test: &std::sync::Arc<crate::search::Test>| {
                let unit = read.iter().find(|(_, qualifier)| is_parallel(qualifier, &test.qualifier));
                let priority = unit
                    .filter(|_| matches!(test.source, Source::Network | Source::Refined))
                    .map_or(0.0, |unit| unit.0);
                // The search may have found, or rewritten, what the caller gave it.
                let (pool, negation) = (&schedule.inputs[predicate].pool, !&test.truth);
                let mut hints = pool.tests.iter().filter(|hint| hint.source == Source::Hint);
                let is_hint = hints.any(|hint| hint.truth == test.truth || hint.truth == negation);
                Candidate::new(&test.qualifier, if is_hint { Source::Hint } else { test.source }, priority)
            };
            let given =
                schedule.inputs[predicate].pool.tests.iter().filter(|test| test.source != Source::Column);
            let from_weights = read
                .iter()
                .map(|(priority, qualifier)| Candidate::new(qualifier, Source::Network, *priority));
            record.tests(predicate).chain(given).map(known).chain(from_weights).collect()
        };
        Self {
            candidates: (0..record.read.len()).map(candidates).collect(),
            units: insight
                .units
                .iter()
                .map(|units| units.iter().map(|(unit, _)| unit.clone()).collect())
                .collect(),
            networks: insight.networks.clone(),
            losses: insight.losses.clone(),
        }
    }

    /// This report, with the networks of an `earlier` one if it trained none.
    pub(crate) fn or(mut self, earlier: Self) -> Self {
        self.candidates.iter_mut().zip(earlier.candidates).for_each(|(own, more)| own.extend(more));
        if self.losses.is_empty() { Self { candidates: self.candidates, ..earlier } } else { self }
    }

    /// Checks `formulas` against the user's own examples. Nothing else makes an [`Answer`].
    pub(crate) fn finish(
        self,
        examples: &Examples,
        formulas: Option<Vec<Formula>>,
        allowed: u32,
        stats: Stats,
        budget: &Budget,
    ) -> Outcome {
        let stop = match (budget.is_cancelled(), budget.is_spent()) {
            (true, _) => Stop::Cancelled,
            (_, true) => Stop::Timeout,
            _ => Stop::Finished,
        };
        let answer = formulas.and_then(|formulas| {
            let mistakes = examples.mistakes(&formulas);
            let hard = mistakes.iter().filter(|&&index| examples.constraint(index).weight.is_none()).count();
            let memorises = memorises(&formulas, examples.constraints().len());
            (hard <= allowed as usize).then_some(Answer { formulas, mistakes, memorises })
        });
        let (mut candidates, mut units) = (self.candidates.into_iter(), self.units.into_iter());
        let findings_for = |predicate: usize| {
            let used =
                answer.as_ref().map(|answer| answer.formulas[predicate].qualifiers()).unwrap_or_default();
            let mut units = units.next().unwrap_or_default();
            for unit in &mut units {
                unit.used = unit
                    .qualifier
                    .as_ref()
                    .is_some_and(|own| used.iter().any(|other| is_parallel(own, other)));
            }
            Findings { candidates: ranked(candidates.next().unwrap_or_default(), &used), units }
        };
        let findings = (0..examples.predicates().len()).map(findings_for).collect();
        Outcome { answer, findings, losses: self.losses, networks: self.networks, stop, stats }
    }
}

/// The same for a qualifier and its negation.
fn unsigned(qualifier: &Qualifier) -> Qualifier {
    qualifier.clone().max(qualifier.negated())
}

/// Without repeats, those that are `used` first and as the formula has them.
pub(crate) fn ranked(candidates: Vec<Candidate>, used: &[&Qualifier]) -> Vec<Candidate> {
    let mut known = rustc_hash::FxHashMap::default();
    candidates.iter().for_each(|candidate| {
        _ = known.entry(unsigned(&candidate.qualifier)).or_insert((candidate.source, candidate.priority))
    });
    let in_formula = used.iter().map(|&qualifier| {
        let (source, priority) = known.get(&unsigned(qualifier)).copied().unwrap_or((Source::Column, 0.0));
        Candidate { used: true, ..Candidate::new(qualifier, source, priority) }
    });
    let mut seen = FxHashSet::default();
    in_formula.chain(candidates).filter(|candidate| seen.insert(unsigned(&candidate.qualifier))).collect()
}

fn is_parallel(a: &Qualifier, b: &Qualifier) -> bool {
    let (Qualifier::Compare(a), Qualifier::Compare(b)) = (a, b) else { return false };
    let is_proportional =
        |((s, c), (t, d)): (&(Term, _), &(Term, _))| s == t && c * &b.sum[0].1 == d * &a.sum[0].1;
    a.sum.len() == b.sum.len() && a.sum.iter().zip(&b.sum).all(is_proportional)
}

/// Whether the formulas are no real compression: listing a label for each of the `examples` takes a bit each, and
/// they take more than that. A handful of tests is never suspect.
pub(crate) fn memorises(formulas: &[Formula], examples: usize) -> bool {
    let tests: usize = formulas.iter().map(|formula| formula.qualifiers().len().saturating_sub(4)).sum();
    tests >= 4 && 24 * tests > examples.min(4000)
}
