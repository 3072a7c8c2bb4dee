//! From what a search leaves behind to the [`Outcome`], by way of the exact check.

use std::sync::Arc;

use graybox_core::{Examples, Formula, Qualifier, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::order::{by_score, lowest};
use crate::problem::{Goal, Loss};
use crate::proposers::TrainingLog;
use crate::qualifiers::{Tabulated, UnitId};
use crate::record::Record;
use crate::search::{Run, Search};
use crate::{Answer, Candidate, Findings, Outcome, SavedNetwork, Source, Stop, Unit};

/// A predicate's list of tests read from weights stops growing here.
const MAX_READ: usize = 256;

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
        Self {
            qualifier: qualifier.clone(),
            source,
            priority,
            used: false,
        }
    }
}

impl Report {
    /// For the last `search` of a run, and all of the run's `trainings`.
    pub(crate) fn of(search: &Search, trainings: Vec<TrainingLog>) -> Self {
        let record = &search.record;
        let candidates = (0..record.known.len())
            .map(|predicate| candidates(record, &trainings, predicate))
            .collect();
        // The unit behind each test of the formulas, with its predicate.
        let mut origins: Vec<(usize, UnitId)> = Vec::new();
        for (predicate, cover) in record
            .best
            .iter()
            .flat_map(|best| best.covers.iter().enumerate())
        {
            origins.extend(
                cover
                    .tests()
                    .filter_map(|test| Some((predicate, test.origin.unit?))),
            );
        }
        let units_of = |training: u32| {
            origins
                .iter()
                .filter(move |(_, unit)| unit.training == training)
        };
        // The training that gave most of them explains the formulas best. Its loss, kept below 1, breaks ties.
        let badness = |training: &TrainingLog| {
            let loss = training
                .losses
                .last()
                .map_or(1.0, |(_, loss)| f64::from(*loss).min(0.99));
            loss - units_of(training.number).count() as f64
        };
        let Some(mut training) = lowest(trainings, badness) else {
            return Self {
                candidates,
                ..Self::default()
            };
        };
        for &(predicate, unit) in units_of(training.number) {
            training.units[predicate][unit.rank].used = true;
        }
        Self {
            candidates,
            units: training.units,
            networks: training.networks,
            losses: training.losses,
        }
    }

    /// Checks `formulas` against the user's own examples. Nothing else makes an [`Answer`].
    pub(crate) fn finish(
        self,
        examples: &Examples,
        formulas: Option<Vec<Formula>>,
        goal: &Goal,
        run: &Run,
    ) -> Outcome {
        let &Run {
            options,
            budget,
            stats,
            ..
        } = run;
        let stop = match (budget.is_cancelled(), budget.is_spent()) {
            (true, _) => Stop::Cancelled,
            (_, true) => Stop::Timeout,
            _ => Stop::Finished,
        };
        let answer = formulas.and_then(|formulas| {
            let mut mistakes = examples.mistakes(&formulas);
            mistakes.retain(|&index| options.weight(index) > 0.0);
            let hard = mistakes
                .iter()
                .filter(|&&index| examples.constraint(index).weight.is_none());
            let loss = Loss {
                hard: hard.map(|&index| f64::from(options.weight(index))).sum(),
                soft: 0.0,
            };
            let tests = formulas
                .iter()
                .map(|formula| formula.qualifiers().len())
                .max()
                .unwrap_or(0);
            let memorises = memorises(&formulas, examples.constraints().len());
            goal.is_met(tests, loss).then_some(Answer {
                formulas,
                mistakes,
                memorises,
            })
        });
        let mut candidates = self.candidates.into_iter();
        let mut units = self.units.into_iter();
        let findings_for = |predicate: usize| {
            let used = answer
                .as_ref()
                .map(|answer| answer.formulas[predicate].qualifiers())
                .unwrap_or_default();
            let mut units = units.next().unwrap_or_default();
            for unit in &mut units {
                unit.used |= unit
                    .qualifier
                    .as_ref()
                    .is_some_and(|own| used.iter().any(|other| is_parallel(own, other)));
            }
            Findings {
                candidates: ranked(candidates.next().unwrap_or_default(), &used),
                units,
            }
        };
        let findings = (0..examples.predicates().len()).map(findings_for).collect();
        Outcome {
            answer,
            findings,
            losses: self.losses,
            networks: self.networks,
            stop,
            stats,
        }
    }
}

/// The tests of one predicate: those of the best formulas, those given or proved, then those read from weights.
fn candidates(record: &Record, trainings: &[TrainingLog], predicate: usize) -> Vec<Candidate> {
    let known = &record.known[predicate].tests;
    let candidate = |test: &Arc<Tabulated>| {
        let unit_of =
            |id: UnitId| trainings.get(id.training as usize)?.units[predicate].get(id.rank);
        let priority = test
            .origin
            .unit
            .and_then(unit_of)
            .map_or(0.0, |unit| unit.priority);
        // The search may have found, or rewritten, what the caller gave it.
        let negation = !&test.truth;
        let mut hints = known
            .iter()
            .filter(|hint| hint.origin.source == Source::Hint);
        let is_hint = hints.any(|hint| hint.truth == test.truth || hint.truth == negation);
        let source = if is_hint {
            Source::Hint
        } else {
            test.origin.source
        };
        Candidate::new(&test.qualifier, source, priority)
    };
    let given = known
        .iter()
        .filter(|test| matches!(test.origin.source, Source::Hint | Source::Equality));
    let read = trainings
        .iter()
        .flat_map(|training| &training.read[predicate]);
    let mut read: Vec<Candidate> = read.take(MAX_READ).cloned().collect();
    by_score(&mut read, |candidate| -f64::from(candidate.priority));
    record
        .tests(predicate)
        .chain(given)
        .map(candidate)
        .chain(read)
        .collect()
}

/// The same for a qualifier and its negation.
fn unsigned(qualifier: &Qualifier) -> Qualifier {
    qualifier.clone().max(qualifier.negated())
}

/// Without repeats, those that are `used` first and as the formula has them.
pub(crate) fn ranked(candidates: Vec<Candidate>, used: &[&Qualifier]) -> Vec<Candidate> {
    let mut known = FxHashMap::default();
    for candidate in &candidates {
        known
            .entry(unsigned(&candidate.qualifier))
            .or_insert((candidate.source, candidate.priority));
    }
    let in_formula = used.iter().map(|&qualifier| {
        let (source, priority) = known
            .get(&unsigned(qualifier))
            .copied()
            .unwrap_or((Source::Tree, 0.0));
        Candidate {
            used: true,
            ..Candidate::new(qualifier, source, priority)
        }
    });
    let mut seen = FxHashSet::default();
    in_formula
        .chain(candidates)
        .filter(|candidate| seen.insert(unsigned(&candidate.qualifier)))
        .collect()
}

fn is_parallel(a: &Qualifier, b: &Qualifier) -> bool {
    let (Qualifier::Compare(a), Qualifier::Compare(b)) = (a, b) else {
        return false;
    };
    let is_proportional =
        |((s, c), (t, d)): (&(Term, _), &(Term, _))| s == t && c * &b.sum[0].1 == d * &a.sum[0].1;
    a.sum.len() == b.sum.len() && a.sum.iter().zip(&b.sum).all(is_proportional)
}

/// Whether the formulas are no real compression: listing a label for each of the `examples` takes a bit each, and
/// they take more than that.
pub(crate) fn memorises(formulas: &[Formula], examples: usize) -> bool {
    /// A handful of tests is never suspect. Each formula has this many for free, and all together as many again.
    const FREE_TESTS: usize = 4;
    /// About what it takes to write a test down.
    const BITS_PER_TEST: usize = 24;
    /// A formula that takes more bits is past reading, however many examples it has.
    const MOST_BITS: usize = 4000;

    let extra_tests = |formula: &Formula| formula.qualifiers().len().saturating_sub(FREE_TESTS);
    let tests: usize = formulas.iter().map(extra_tests).sum();
    tests >= FREE_TESTS && tests * BITS_PER_TEST > examples.min(MOST_BITS)
}
