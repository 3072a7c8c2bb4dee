//! A system on its way from the user to the engines, with its way back to the one check.

use graybox_check::{CheckError, Checked, check};
use graybox_core::Budget;
use graybox_logic::{System, Verdict};

use crate::portfolio::{Proposal, Search};
use crate::{Fault, StopReason};

/// Turns a verdict on a transformed system into one on the system before.
type WayBack<'a> = dyn Fn(Verdict) -> Result<Verdict, StopReason> + Sync + 'a;

pub(super) struct Problem<'a> {
    pub(super) system: System,
    /// The problem that it was made from. The user's has none.
    source: Option<(&'a Problem<'a>, &'a WayBack<'a>)>,
}

/// A verdict on the user's clauses, and the engine that it came from.
pub(super) struct Answer {
    pub(super) checked: Checked,
    pub(super) engine: &'static str,
}

impl<'a> Problem<'a> {
    pub(super) fn original(system: &System) -> Self {
        Self {
            system: system.clone(),
            source: None,
        }
    }

    /// `system` in place of this one. Neither it nor the way back is trusted.
    pub(super) fn transformed(&'a self, system: System, way_back: &'a WayBack<'a>) -> Self {
        Self {
            system,
            source: Some((self, way_back)),
        }
    }

    /// Takes a proposal about this system back through every transformation, and has it checked against the user's.
    /// A wrong certificate is recorded as a fault.
    pub(super) fn certify(
        &self,
        proposal: Proposal,
        search: &Search<'_>,
        budget: &Budget,
    ) -> Result<Answer, StopReason> {
        let Proposal {
            engine,
            mut verdict,
        } = proposal;
        let mut problem = self;
        while let Some((source, way_back)) = problem.source {
            verdict = way_back(verdict)?;
            problem = source;
        }
        match check(
            &problem.system,
            verdict,
            &search.solver.prover(search.options.work),
            budget,
        ) {
            Ok(checked) => Ok(Answer { checked, engine }),
            Err(CheckError::Undecided(reason)) => Err(StopReason::Unchecked(reason)),
            Err(CheckError::Rejected(reason)) => {
                let fault = Fault::Rejected { engine, reason };
                search.record(fault.clone());
                Err(StopReason::Fault(fault))
            }
        }
    }
}
