//! Whether the failing runs leave any choice of answers. Only runs that raised an exception count here.

use batsat::{BasicCallbacks, BasicSolver, Lit, SolverInterface, SolverOpts, lbool};

use super::Search;
use super::evidence::{Answer, Failure};
use super::explore::Order;
use super::runner::Searched;
use crate::Blocked;
use crate::tuning::{EXHAUSTIVE_RUNS, UNAIDED_RUNS};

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

    /// A few inputs that no choice of answers passes together, if the failures so far show any.
    pub(super) fn conflict(&mut self) -> Searched<Option<Vec<Blocked>>> {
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
        Ok(Some(
            core.into_iter()
                .map(|witness| self.blocked(witness))
                .collect(),
        ))
    }

    /// A set from which no witness can be dropped, ascending.
    fn unsatisfiable_witnesses(&self) -> Searched<Option<Vec<usize>>> {
        let mut callbacks = BasicCallbacks::new();
        let budget = self.job.budget.clone();
        callbacks.set_stop(move || budget.is_spent());
        let mut solver = BasicSolver::new(SolverOpts::default(), callbacks);
        let mut variables = |count: usize| {
            (0..count)
                .map(|_| solver.new_var_default())
                .collect::<Vec<_>>()
        };
        let mut points = variables(self.evidence.points.len());
        let selectors = variables(self.evidence.witnesses.len());
        // The solver watches a clause's lowest variables. Those of a run's last calls are assigned last, so watching
        // them keeps propagation along a loop linear.
        points.reverse();
        for Failure {
            witness, answers, ..
        } in &self.evidence.failures
        {
            let others = answers
                .iter()
                .map(|answer| Lit::new(points[answer.point as usize], !answer.value));
            solver.add_clause_reuse(
                &mut others
                    .chain([Lit::new(selectors[*witness], false)])
                    .collect(),
            );
        }
        let mut core_among = |witnesses: &[usize]| {
            let assumed: Vec<_> = witnesses
                .iter()
                .map(|&witness| Lit::new(selectors[witness], true))
                .collect();
            let is_unsatisfiable = solver.solve_limited(&assumed) == lbool::FALSE;
            let core = witnesses
                .iter()
                .copied()
                .filter(|&witness| solver.unsat_core_contains_var(selectors[witness]));
            is_unsatisfiable.then(|| core.collect::<Vec<_>>())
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
