//! Calls to the learners, and what they report together.

use graybox_core::{Budget, Decimal, Examples, Formula, Outcomes, Qualifier};
use graybox_learn::{
    Candidate, Error, Findings, Options, Outcome, Progress, Source, Stats, Stop, Tolerance,
};
use graybox_piecewise::Samples;

use crate::body::Body;
use crate::classes;
use crate::simplify::Simplifier;
use crate::view::{Fills, View};

pub(crate) struct Search<'a> {
    pub(crate) view: &'a View<'a>,
    pub(crate) options: &'a Options,
    pub(crate) budget: &'a Budget,
    progress: &'a mut dyn FnMut(Progress),
    /// The reports of the searches whose formulas are used.
    kept: Vec<Outcome>,
    stats: Stats,
    /// Whether one of those formulas memorises its rows.
    pub(crate) memorises: bool,
    /// Whether any formula did, used or not.
    pub(crate) has_met_noise: bool,
    /// Whether a function was found that no other search is likely to beat.
    pub(crate) is_settled: bool,
}

/// The result of one search for a condition.
pub(crate) struct Found {
    pub(crate) formula: Option<Formula>,
    report: Outcome,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        view: &'a View<'a>,
        options: &'a Options,
        budget: &'a Budget,
        progress: &'a mut dyn FnMut(Progress),
    ) -> Self {
        Self {
            view,
            options,
            budget,
            progress,
            kept: Vec::new(),
            stats: Stats::default(),
            memorises: false,
            has_met_noise: false,
            is_settled: false,
        }
    }

    /// The weight of the mistakes that the tolerance allows among `rows`.
    pub(crate) fn allowed(&self, rows: &[u32]) -> f64 {
        match self.options.tolerance {
            Tolerance::Share(0.0) => 0.0,
            // The margin keeps 0.29 of 100 at 29.
            Tolerance::Share(share) => share * self.view.weight(rows) * (1.0 + 1e-9),
            Tolerance::Auto => f64::INFINITY,
        }
    }

    pub(crate) fn body(
        &mut self,
        outcomes: &Outcomes,
        rows: &[u32],
    ) -> Result<Option<Body>, Error> {
        match outcomes {
            Outcomes::Truths(truths) => {
                let labels: Vec<bool> = rows.iter().map(|&row| truths[row as usize]).collect();
                let found = self.condition(rows, &labels, self.options)?;
                Ok(self.keep(found).map(Body::Truth))
            }
            Outcomes::Classes { codes, names } => classes::decision_list(self, codes, names, rows),
            Outcomes::Numbers(numbers) => self.function(numbers, rows),
            Outcomes::Dates(_) => Ok(None),
        }
    }

    /// Examples of one predicate, for each of `rows` in turn.
    fn examples(
        &self,
        rows: &[u32],
        labels: impl Fn(usize) -> bool,
        fills: &Fills,
    ) -> Result<Examples, Error> {
        let mut examples = Examples::default();
        let mut values = Vec::new();
        examples.add_predicate(self.view.predicate.clone());
        for (at, &row) in rows.iter().enumerate() {
            self.view.filled(row, fills, &mut values);
            examples
                .add_point(0, &values, labels(at), row)
                .map_err(|error| Error::Options(error.to_string()))?;
        }
        Ok(examples)
    }

    /// A formula that gives `labels` on `rows`.
    pub(crate) fn condition(
        &mut self,
        rows: &[u32],
        labels: &[bool],
        options: &Options,
    ) -> Result<Found, Error> {
        let view = self.view;
        let earlier = self.stats;
        let fills = view.fills(|arg| view.likely_end(arg, rows, labels));
        let examples = self.examples(rows, |at| labels[at], &fills)?;
        let total = |stats: Stats| Stats {
            steps: earlier.steps + stats.steps,
            restarts: earlier.restarts + stats.restarts,
        };
        let mut progress = |progress: Progress| {
            (self.progress)(Progress {
                stats: total(progress.stats),
                ..progress
            })
        };
        let options = Options {
            weights: view.weights(rows),
            ..options.clone()
        };
        let report = graybox_learn::learn(&examples, &options, self.budget, &mut progress)
            .map_err(|error| match error {
                Error::Conflict { examples } => Error::Conflict {
                    examples: examples.iter().map(|&at| rows[at] as usize).collect(),
                },
                other => other,
            })?;
        self.stats = total(report.stats);
        self.has_met_noise |= report
            .answer
            .as_ref()
            .is_some_and(|answer| answer.memorises);

        let loss = |body: &Body| self.loss(body.conditions()[0], rows, labels);
        let simplifier = Simplifier {
            view,
            rows,
            loss: &loss,
            trades: options.tolerance == Tolerance::Auto,
        };
        let lifted = |formula: &Formula| {
            let mut body = simplifier.lifted(&Body::Truth(formula.clone()), &fills);
            // A test for a blank counts against a cap. Where a cap is set, mistakes may be made for it.
            if options
                .max_tests
                .is_some_and(|most| body.qualifiers().len() > most)
            {
                body = crate::simplify::with_tests(&Body::Truth(formula.clone()), |_, test| {
                    view.liftings(test, &fills, rows).remove(0)
                });
            }
            body.conditions()[0].clone()
        };
        Ok(Found {
            formula: report
                .answer
                .as_ref()
                .map(|answer| lifted(&answer.formulas[0])),
            report,
        })
    }

    /// The weight of the `rows` on which `formula` does not give the `labels`.
    pub(crate) fn loss(&self, formula: &Formula, rows: &[u32], labels: &[bool]) -> f64 {
        let truth = formula.truth_in(&self.view.points, rows);
        self.view.weight(&Vec::from_iter(
            (0..rows.len())
                .filter(|&at| truth[at] != labels[at])
                .map(|at| rows[at]),
        ))
    }

    /// Notes that a formula is used.
    pub(crate) fn keep(&mut self, Found { formula, report }: Found) -> Option<Formula> {
        self.memorises |= report
            .answer
            .as_ref()
            .is_some_and(|answer| answer.memorises);
        self.kept.push(report);
        formula
    }

    /// Forgets the formulas used so far.
    pub(crate) fn restart(&mut self) {
        (self.kept, self.memorises) = (Vec::new(), false);
    }

    fn function(
        &mut self,
        numbers: &[Option<Decimal>],
        rows: &[u32],
    ) -> Result<Option<Body>, Error> {
        let view = self.view;
        // A blank discount is no discount.
        let fills = view.fills(|_| 0.into());
        let mut samples = Samples::new(&view.predicate.params);
        let mut values = Vec::new();
        for &row in rows {
            view.filled(row, &fills, &mut values);
            samples.push(&values, numbers[row as usize].clone().unwrap_or_default());
        }
        let conditions = Options {
            weights: view.weights(rows),
            ..self.options.clone()
        };
        let fit = graybox_piecewise::fit(
            &samples,
            &graybox_piecewise::Options {
                vocabulary: graybox_piecewise::Vocabulary::Linear,
                integral: false,
                conditions,
            },
            self.budget,
        );
        drop(samples);
        let Some(fit) = fit else {
            let is_refuted = self.allowed(rows) == 0.0 && !self.budget.is_spent();
            return if is_refuted {
                self.ensure_functional(numbers, rows, &fills).map(|()| None)
            } else {
                Ok(None)
            };
        };
        self.is_settled = fit.is_settled;
        let with_zeros = |body: &Body| match body {
            Body::Number(function) => Body::Number(view.with_zeros(function, &fills)),
            other => other.clone(),
        };
        let loss = |body: &Body| view.weight(&view.mistakes(&with_zeros(body), rows));
        let simplifier = Simplifier {
            view,
            rows,
            loss: &loss,
            trades: false,
        };
        Ok(Some(with_zeros(
            &simplifier.lifted(&Body::Number(fit.function), &fills),
        )))
    }

    /// Fails with the first two rows that have the same inputs and different outcomes.
    fn ensure_functional(
        &self,
        numbers: &[Option<Decimal>],
        rows: &[u32],
        fills: &Fills,
    ) -> Result<(), Error> {
        let examples = self.examples(rows, |_| true, fills)?;
        let mut firsts = Vec::new();
        for (example, &row) in examples.constraints().zip(rows) {
            match firsts.get(example.literals[0].atom.point as usize) {
                Some(&first) if numbers[first] != numbers[row as usize] => {
                    return Err(Error::Conflict {
                        examples: vec![first, row as usize],
                    });
                }
                Some(_) => {}
                None => firsts.push(row as usize),
            }
        }
        Ok(())
    }

    /// One report for all searches. The tests of `body` lead its candidates, as they now stand.
    pub(crate) fn finish(mut self, body: Option<&Body>) -> Outcome {
        let all = self.kept.iter_mut().flat_map(|report| &mut report.findings);
        let others: Vec<Candidate> = all
            .flat_map(|findings| std::mem::take(&mut findings.candidates))
            .collect();
        let is_same = |a: &Qualifier, b: &Qualifier| a == b || *a == b.negated();
        let mut candidates: Vec<Candidate> = Vec::new();
        for test in body.iter().flat_map(|body| body.qualifiers()) {
            let same = others.iter().find(|other| is_same(test, &other.qualifier));
            let origin = same.or_else(|| {
                others
                    .iter()
                    .find(|other| other.used && other.qualifier.args() == test.args())
            });
            // Nothing but the piecewise learner's own searches leaves a slanted test without a record.
            let unrecorded = if test.args().len() > 1 {
                Source::Refined
            } else {
                Source::Column
            };
            let (source, priority) =
                origin.map_or((unrecorded, 0.0), |origin| (origin.source, origin.priority));
            candidates.push(Candidate {
                qualifier: test.clone(),
                source,
                priority,
                used: true,
            });
        }
        candidates.extend(others.into_iter().map(|other| Candidate {
            used: false,
            ..other
        }));
        let mut seen = std::collections::BTreeSet::new();
        candidates.retain(|candidate| {
            seen.insert(
                candidate
                    .qualifier
                    .clone()
                    .max(candidate.qualifier.negated()),
            )
        });

        let trained = self
            .kept
            .into_iter()
            .find(|report| !report.networks.is_empty() || !report.losses.is_empty());
        let (findings, losses, networks) = trained
            .map(|r| (r.findings, r.losses, r.networks))
            .unwrap_or_default();
        let units = findings
            .into_iter()
            .flat_map(|findings| findings.units)
            .collect();
        let stop = match (self.budget.is_cancelled(), self.budget.is_spent()) {
            (true, _) => Stop::Cancelled,
            (_, true) => Stop::Timeout,
            _ => Stop::Finished,
        };
        Outcome {
            answer: None,
            findings: vec![Findings { candidates, units }],
            losses,
            networks,
            stop,
            stats: self.stats,
        }
    }
}
