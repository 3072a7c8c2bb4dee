//! The candidate of one predicate's invariant: what splits it into phases, and what is bounded within each.

use std::collections::BTreeMap;

use graybox_core::Int;

use super::Plan;
use super::guards::choose_guards;
use crate::qualifiers::{Columns, Lattice, Origin, Row, negated, primitive};

use crate::knowledge::Knowledge;
use crate::sample::{Code, Walker};
use crate::scheduler::Work;
use crate::tuning::phases::{MAX_CONSTANTS, STEP_SCALE, STEPS_SAMPLED, SUMMED_GUARDS};
use crate::{Part, Sort, Term};

/// The truth value of each guard, as bits.
pub(super) type Key = u32;

pub(super) struct Template {
    pub(super) sorts: Vec<Sort>,
    pub(super) columns: Columns,
    pub(super) guards: Vec<(Term, Code)>,
    /// The directions to bound, each with values, ascending, at which its bound is likely to come to rest.
    pub(super) directions: BTreeMap<Row, Vec<i128>>,
    /// Such values for any direction.
    pub(super) thresholds: Vec<i128>,
    /// Candidate lemmas that are not bounds; they hold in all phases or not at all.
    pub(super) claims: Vec<(Term, Code)>,
    pub(super) fits_equalities: bool,
    /// Every modulus divides it; any number divides 0.
    pub(super) period: Int,
}

impl Template {
    pub(super) fn new(
        knowledge: &Knowledge<'_>,
        predicate: usize,
        plan: &Plan,
        work: &mut Work,
    ) -> Self {
        let qualifiers = &knowledge.qualifiers[predicate];
        let fits_equalities = knowledge.options.uses(Part::Equalities);
        let columns = Columns::new(
            &knowledge.rules.sorts[predicate],
            if fits_equalities { plan.degree } else { 1 },
        );
        let mut claims = qualifiers.goals.clone();
        let mut directions = BTreeMap::<Row, Vec<i128>>::new();
        let mut add = |row: Row, bounds: &[i128]| {
            directions
                .entry(negated(&row))
                .or_default()
                .extend(bounds.iter().flat_map(|bound| [-bound - 1, -bound]));
            directions
                .entry(row)
                .or_default()
                .extend(bounds.iter().flat_map(|&bound| [bound, bound + 1]));
        };
        let mut summands = Vec::new();
        // With products, each false bound costs a query that the teacher may not be able to answer.
        for (test, origin) in qualifiers
            .tests
            .iter()
            .filter(|(_, origin)| plan.degree == 1 || *origin <= Origin::Goal)
        {
            let Some((row, bound)) = columns.inequality(test) else {
                claims.extend(
                    [test.clone(), !test.clone()]
                        .into_iter()
                        .filter(|_| plan.phases == 1),
                );
                continue;
            };
            if *origin <= Origin::Goal && summands.len() < SUMMED_GUARDS && !summands.contains(&row)
            {
                summands.push(row.clone());
            }
            add(row, &[bound]);
        }
        for (at, first) in summands.iter().enumerate() {
            for (second, sign) in summands[..at]
                .iter()
                .flat_map(|second| [(second, 1), (second, -1)])
            {
                add(
                    primitive(
                        first
                            .iter()
                            .zip(second)
                            .map(|(a, b)| a + sign * b)
                            .collect(),
                    )
                    .0,
                    &[],
                );
            }
        }
        columns
            .octagon(fits_equalities && plan.bounds_pairs)
            .into_iter()
            .for_each(|row| add(row, &[]));
        if fits_equalities && (plan.facets > 0 || plan.degree > 1) {
            conserved(knowledge, predicate, &columns, work)
                .into_iter()
                .for_each(|row| add(row, &[]));
        }
        let mut thresholds = vec![-1, 0, 1];
        if plan.uses_constants {
            thresholds.extend(
                knowledge
                    .constants
                    .iter()
                    .take(MAX_CONSTANTS)
                    .flat_map(|&c| [-c, 1 - c, c - 1, c]),
            );
        }
        for values in directions.values_mut() {
            values.extend(&thresholds);
            values.sort_unstable();
            values.dedup();
        }
        thresholds.sort_unstable();
        let period = match plan {
            // Products satisfy congruences of their own, such as `x * x = x` modulo 2, which only hinder the teacher.
            Plan { degree: 2.., .. } => Int::ONE,
            Plan {
                uses_any_modulus: true,
                ..
            } => Int::ZERO,
            _ => knowledge.period.clone(),
        };
        let compiled = |formula: Term| (formula.clone(), Code::of(&formula));
        let guards = choose_guards(knowledge, predicate, plan, work)
            .into_iter()
            .map(compiled)
            .collect();
        Self {
            sorts: knowledge.rules.sorts[predicate].clone(),
            columns,
            guards,
            directions,
            thresholds,
            claims: claims.into_iter().map(compiled).collect(),
            fits_equalities,
            period,
        }
    }

    /// The phase that a point lies in.
    pub(super) fn key(&self, point: &[i64]) -> Option<Key> {
        self.guards.iter().rev().try_fold(0, |key, (_, code)| {
            Some(key << 1 | Key::from(code.holds(point)?))
        })
    }

    /// The literals that define a phase.
    pub(super) fn literals(&self, key: Key) -> impl Iterator<Item = Term> {
        let literal = move |(at, (guard, _)): (usize, &(Term, Code))| {
            if key >> at & 1 == 1 {
                guard.clone()
            } else {
                !guard.clone()
            }
        };
        self.guards.iter().enumerate().map(literal)
    }
}

/// Directions that the predicate's own loops seem not to move in. A bound on one of them that holds on entry
/// holds for ever, although the states satisfy no equality.
fn conserved(
    knowledge: &Knowledge<'_>,
    predicate: usize,
    columns: &Columns,
    work: &mut Work,
) -> Vec<Row> {
    let mut rng = knowledge.rng.clone();
    let mut walker = Walker::new(&knowledge.machine, STEP_SCALE, &mut rng);
    let mut strides = vec![vec![0; columns.terms.len()]];
    strides.extend(
        knowledge
            .reached
            .spread(predicate, STEPS_SAMPLED)
            .filter_map(|point| {
                let next = walker
                    .advance(Some((predicate, point)), &knowledge.reached)
                    .filter(|next| next.predicate == Some(predicate))?;
                let pairs = columns
                    .values(&next.point)?
                    .into_iter()
                    .zip(columns.values(point)?);
                pairs
                    .map(|(after, before)| after.checked_sub(before))
                    .collect()
            }),
    );
    *work += walker.work() + (strides.len() * columns.terms.len()) as Work;
    let laws = Lattice::through(strides.iter().map(Vec::as_slice))
        .map_or(Vec::new(), |lattice| lattice.laws());
    let equations = laws.iter().filter(|law| law.modulus.is_zero());
    equations
        .filter_map(|law| {
            law.coefficients
                .iter()
                .map(|entry| i32::try_from(entry).ok().map(i128::from))
                .collect()
        })
        .collect()
}
