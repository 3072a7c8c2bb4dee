//! The certificate of `impossible` for Boolean holes, and its check.
//!
//! The certificate is a list of runs. Each is made again, and must fail with just the answers that it lists. The
//! checker must then accept a proof that any choice of answers agrees with one of those runs.

use graybox_check::{Decision, Refutation, decide};
use graybox_logic::{Sort, Term};
use graybox_smt::Solver;
use rustc_hash::FxHashMap;

use super::inputs::Input;
use super::runner::{Runner, Searched, is_failure};
use crate::tuning::MAX_STEPS;

/// A run that is said to fail.
pub(crate) struct FailingRun<'a> {
    pub(crate) input: &'a Input,
    /// By the index of the hole and its arguments.
    pub(crate) answers: Vec<((usize, &'a [i64]), bool)>,
}

/// That no answers pass the inputs of `runs` together, if the runs show that.
pub(crate) fn refute(
    runs: &[FailingRun<'_>],
    runner: &mut Runner<'_>,
) -> Searched<Option<Refutation>> {
    let mut variables = FxHashMap::default();
    let mut clauses = Vec::new();
    for FailingRun { input, answers } in runs {
        let given: FxHashMap<_, _> = answers.iter().copied().collect();
        let oracles = &mut |hole, args: &[i64]| given.get(&(hole, args)).copied();
        if !is_failure(&runner.run(&input.values, oracles, MAX_STEPS)?, input) {
            return Ok(None);
        }
        let differs = |&(call, answer): &(_, bool)| {
            let next = variables.len();
            let variable = Term::var(*variables.entry(call).or_insert(next), Sort::Bool);
            variable.equals(Term::bool(!answer))
        };
        clauses.push(Term::or(answers.iter().map(differs)));
    }
    match decide(&Term::and(clauses), &Solver::builtin(), runner.budget) {
        Decision::Unsat(refutation) => Ok(Some(refutation)),
        Decision::Sat(_) | Decision::Unknown | Decision::Rejected(_) => {
            runner.check_budget().map(|()| None)
        }
    }
}

#[cfg(test)]
mod tests {
    use graybox_core::Budget;

    use super::super::inputs::Tier;
    use super::*;
    use crate::Sketch;

    /// Whether the runs of `main 0` with these answers to `oracle 0` refute the sketch.
    fn is_refuted(text: &str, answers: &[Option<bool>]) -> bool {
        let sketch = Sketch::parse(text).unwrap();
        let budget = Budget::default();
        let input = Input {
            values: vec![0],
            tier: Tier::Dense,
        };
        let run = |answer: &Option<bool>| FailingRun {
            input: &input,
            answers: answer
                .iter()
                .map(|&answer| ((0, &[0][..]), answer))
                .collect(),
        };
        let runs: Vec<_> = answers.iter().map(run).collect();
        refute(&runs, &mut Runner::new(&sketch, &budget))
            .unwrap()
            .is_some()
    }

    #[test]
    fn only_runs_that_fail_and_cover_every_choice_are_accepted() {
        let hopeless = "let main x = assert (oracle (x + 0) <> oracle x)";
        assert!(is_refuted(hopeless, &[Some(false), Some(true)]));
        assert!(!is_refuted(hopeless, &[Some(false)]), "a choice is left");
        assert!(!is_refuted(hopeless, &[None]), "a call has no answer");
        let easy = "let main x = assert (oracle (x + 0))";
        assert!(
            !is_refuted(easy, &[Some(false), Some(true)]),
            "a run passes"
        );
    }
}
