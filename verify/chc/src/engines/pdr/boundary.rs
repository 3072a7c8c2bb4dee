//! The network's guess at what a diverging family of lemmas is heading for: a boundary between the sampled states
//! and those of the obligations, which lead to false.

use graybox_core::Int;
use graybox_logic::Linear;

use super::cube::{Cube, Literal};
use super::samples::Witnesses;
use crate::normalised::Point;
use crate::qualifiers::Network;
use crate::scheduler::{Stop, Task};
use crate::tuning::network::{BAD_STATES, HANDICAP, SELECTION_WORK};
use crate::{Sort, Term};

pub(super) struct Boundaries {
    network: Network,
    /// For each predicate, the latest states of its obligations.
    bad: Vec<Vec<Point>>,
}

impl Boundaries {
    pub(super) fn new(seed: u64, predicates: usize) -> Self {
        Self {
            network: Network::new(seed, true),
            bad: vec![Vec::new(); predicates],
        }
    }

    pub(super) fn note(&mut self, predicate: usize, state: &[Int]) {
        let point = state
            .iter()
            .map(|value| i64::try_from(value).ok())
            .collect();
        let bad = &mut self.bad[predicate];
        if let Some(point) = Option::<Point>::filter(point, |point| !bad.contains(point)) {
            bad.drain(..bad.len().saturating_sub(BAD_STATES));
            bad.push(point);
        }
    }

    /// Cubes that keep the flags of `lemma`, hold most bad states with those flags, and hold no witness.
    pub(super) fn conjectures(
        &mut self,
        (predicate, sorts): (usize, &[Sort]),
        lemma: &Cube,
        witnesses: &mut Witnesses,
        task: &mut Task,
    ) -> Result<Vec<Cube>, Stop> {
        if !self
            .network
            .is_affordable(self.bad[predicate].len(), HANDICAP, task)
        {
            return Ok(Vec::new());
        }
        task.spend(SELECTION_WORK)?;
        let holds = |formula: &Term, point: &Point| {
            formula.holds(&Vec::from_iter(point.iter().map(|&value| Int::from(value))))
                == Some(true)
        };
        let flags = lemma.select(|_, literal| !literal.is_inequality());
        let mode = !flags.negation();
        let bad: Vec<_> = self.bad[predicate]
            .iter()
            .filter(|point| holds(&mode, point))
            .collect();
        let good = witnesses.points_within(predicate, &flags);
        if !self
            .network
            .is_affordable(good.len() + bad.len(), HANDICAP, task)
            || !self.network.is_needed(sorts, &Vec::from_iter(&good), &bad)
        {
            return Ok(Vec::new());
        }
        let examples = good
            .iter()
            .map(|point| vec![(0, point, true)])
            .chain(bad.iter().map(|&point| vec![(0, point, false)]));
        let tests = self
            .network
            .propose(&[sorts.to_vec()], &Vec::from_iter(examples), task)?
            .concat();
        let mut cubes = Vec::new();
        for form in tests
            .iter()
            .filter_map(Linear::of_inequality)
            .flat_map(|form| [form.negated(), form])
        {
            let side = Literal::at_most_zero(&form);
            let Some(least) = witnesses
                .least(predicate, &flags, &side.sum)
                .filter(|_| side.is_inequality())
            else {
                continue;
            };
            let beyond = side.with_constant(1 - least);
            if 2 * bad
                .iter()
                .filter(|point| holds(&beyond.term, point))
                .count()
                > bad.len()
            {
                cubes.push(flags.and(beyond));
            }
        }
        Ok(cubes)
    }
}
