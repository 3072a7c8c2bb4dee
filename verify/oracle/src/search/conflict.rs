//! Whether the failing runs leave any choice of answers. Only runs that raised an exception count here.

use graybox_logic::{Sort, Term};
use graybox_smt::{Satisfiability, Session, Solver, Work};

use super::Search;
use super::evidence::{Answer, Failure};
use super::explore::Order;
use super::replay::{FailingRun, refute};
use super::runner::Searched;
use crate::tuning::{EXHAUSTIVE_RUNS, UNAIDED_RUNS};
use crate::{Blocked, Verdict};

/// The runs that a report spells out for each input.
const SHOWN_RUNS: usize = 4;

impl Search<'_, '_> {
    /// Tries every run of the smallest input that has not passed yet, since candidates would only rule them out a
    /// few at a time. Unless they all fail, they are forgotten: so many examples would only slow the learner.
    pub(super) fn exhaust(&mut self) -> Searched<()> {
        let hopeless = self
            .evidence
            .witnesses
            .iter()
            .filter(|witness| witness.pass.is_none() && witness.refutes);
        let Some(input) = hopeless
            .map(|witness| &witness.input)
            .min_by_key(|input| input.magnitude())
            .cloned()
        else {
            return Ok(());
        };
        if self.is_blocked
            || self.has_endless_input()
            || self.exhausted.replace(input.clone()).as_ref() == Some(&input)
        {
            return Ok(());
        }
        let known = self.evidence.failures.len();
        self.explore(&input, Order::Unaided(EXHAUSTIVE_RUNS))?;
        if !self.is_blocked {
            self.evidence.forget_failures_from(known);
        }
        Ok(())
    }

    /// `Impossible`, if the failures so far show a few inputs that no choice of answers passes together.
    pub(super) fn conflict(&mut self) -> Searched<Option<Verdict>> {
        let Some(mut core) = self.unsatisfiable_witnesses()? else {
            return Ok(None);
        };
        if let [_, .., last] = core[..] {
            let input = self.evidence.witnesses[last].input.clone();
            self.explore(&input, Order::Unaided(UNAIDED_RUNS))?;
            core = self
                .unsatisfiable_witnesses()?
                .filter(|other| other.len() < core.len())
                .unwrap_or(core);
        }
        self.culprits = core
            .iter()
            .map(|&witness| self.evidence.witnesses[witness].input.clone())
            .collect();
        let evidence = &self.evidence;
        let run = |failure: &Failure| {
            let answer = |answer: &Answer| {
                let point = &evidence.points[answer.point as usize];
                ((point.hole, &point.args[..]), answer.value)
            };
            FailingRun {
                input: &evidence.witnesses[failure.witness].input,
                answers: failure.answers.iter().map(answer).collect(),
            }
        };
        let failures = evidence
            .failures
            .iter()
            .filter(|failure| core.contains(&failure.witness));
        let refutation = refute(&failures.map(run).collect::<Vec<_>>(), &mut self.job.runner)?;
        let blocked = core.into_iter().map(|witness| self.blocked(witness));
        Ok(refutation.map(|refutation| Verdict::Impossible(blocked.collect(), refutation)))
    }

    /// A set from which no witness can be dropped, ascending.
    fn unsatisfiable_witnesses(&self) -> Searched<Option<Vec<usize>>> {
        let points = self.evidence.points.len();
        let selectors = Term::vars(points, &vec![Sort::Bool; self.evidence.witnesses.len()]);
        // For each point, that its answer is not false, and that it is not true.
        let variables = Term::vars(0, &vec![Sort::Bool; points]);
        let denials: Vec<_> = variables
            .into_iter()
            .map(|var| [var.clone(), !var])
            .collect();
        let mut session = Session::new(&Solver::builtin());
        for failure in &self.evidence.failures {
            self.job.runner.check_budget()?;
            let deny =
                |answer: &Answer| denials[answer.point as usize][usize::from(answer.value)].clone();
            let is_ignored = !selectors[failure.witness].clone();
            session.assert(&Term::or(
                failure.answers.iter().map(deny).chain([is_ignored]),
            ));
        }
        let mut core_among = |witnesses: &[usize]| {
            let assumed: Vec<_> = witnesses
                .iter()
                .map(|&witness| selectors[witness].clone())
                .collect();
            let answer = session.check(&assumed, Work::MAX, self.job.budget);
            let core = session.core().into_iter().map(|at| witnesses[at]);
            (answer == Satisfiability::Unsat).then(|| core.collect::<Vec<_>>())
        };
        let Some(mut core) = core_among(&(0..selectors.len()).collect::<Vec<_>>()) else {
            return Ok(None);
        };
        for dropped in core.clone() {
            self.job.runner.check_budget()?;
            let rest: Vec<_> = core
                .iter()
                .copied()
                .filter(|&witness| witness != dropped)
                .collect();
            core = core_among(&rest).unwrap_or(core);
        }
        Ok(Some(core))
    }

    fn blocked(&self, witness: usize) -> Blocked {
        let failures: Vec<_> = self
            .evidence
            .failures
            .iter()
            .filter(|failure| failure.witness == witness)
            .collect();
        let show = |answer: &Answer| {
            let point = &self.evidence.points[answer.point as usize];
            format!(
                "{} = {}",
                self.job.sketch.hole_call(point.hole, &point.args),
                answer.value
            )
        };
        let shown = failures.iter().take(SHOWN_RUNS);
        Blocked {
            input: self
                .job
                .sketch
                .main_call(&self.evidence.witnesses[witness].input.values),
            runs: failures.len(),
            examples: shown
                .map(|failure| {
                    (
                        failure.answers.iter().map(show).collect(),
                        self.job.sketch.describe(failure.fault),
                    )
                })
                .collect(),
            wrapped: failures.iter().any(|failure| failure.wrapped),
        }
    }
}
