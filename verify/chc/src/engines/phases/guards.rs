//! Which tests split a predicate's states into phases.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::plan::{Extra, Plan};
use super::template::Key;
use crate::knowledge::Knowledge;
use crate::normalised::Point;
use crate::sample::Code;
use crate::scheduler::Work;
use crate::tuning::phases::{JUDGED_POINTS, MAX_GUARDS, PARITIES, REVEALING, SPARE_POINTS};
use crate::{Part, Sort, Term};
use graybox_logic::Linear;

/// Ranks are computed modulo this prime, which is fast and hardly ever wrong.
const PRIME: i64 = (1 << 31) - 1;

/// Samples, and the phase that the guards so far put each one in.
struct Partition<'a> {
    points: Vec<&'a Point>,
    keys: Vec<Key>,
    guards: Vec<Term>,
    most_phases: usize,
}

/// The plan's tests in order, but for those that would make too many phases.
pub(super) fn choose_guards(
    knowledge: &Knowledge<'_>,
    predicate: usize,
    plan: &Plan,
    work: &mut Work,
) -> Vec<Term> {
    let qualifiers = &knowledge.qualifiers[predicate];
    let points = Vec::from_iter(knowledge.reached.spread(predicate, JUDGED_POINTS));
    let mut partition = Partition {
        keys: vec![0; points.len()],
        points,
        guards: Vec::new(),
        most_phases: plan.phases,
    };
    let integers = || {
        Term::vars(0, &knowledge.rules.sorts[predicate])
            .into_iter()
            .filter(|var| var.sort() == Sort::Int)
    };
    let signs = || integers().map(|var| var.le(Term::int(0)));
    let parities = || integers().map(|var| var.modulo(Term::int(2)).equals(Term::int(0)));
    for test in plan.guards.iter().flat_map(|&origin| qualifiers.of(origin)) {
        partition.split(test.clone());
    }
    match plan.extra {
        Extra::Signs => signs().for_each(|test| partition.split(test)),
        Extra::Parities => parities()
            .take(PARITIES)
            .for_each(|test| partition.split(test)),
        Extra::Revealing if knowledge.options.uses(Part::Equalities) => {
            // States that sit on a lemma's boundary often form a phase of their own.
            let lemmas = knowledge.lemmas.formulas[predicate].conjuncts();
            let faces = lemmas
                .iter()
                .filter_map(Linear::of_inequality)
                .map(|form| form.negated().at_most_zero());
            let tests = qualifiers
                .tests
                .iter()
                .map(|(test, _)| test.clone())
                .chain(signs())
                .chain(parities())
                .chain(faces);
            partition.reveal(&Vec::from_iter(tests), work);
        }
        _ => {}
    }
    *work += (partition.points.len() * partition.guards.len() / 20) as Work;
    partition.guards
}

impl Partition<'_> {
    fn truth(&self, test: &Term) -> Option<Vec<bool>> {
        let code = Code::of(test);
        self.points.iter().map(|point| code.holds(point)).collect()
    }

    fn split(&mut self, test: Term) {
        let Some(truth) = self.truth(&test) else {
            return;
        };
        let keys: Vec<_> = self
            .keys
            .iter()
            .zip(truth)
            .map(|(key, holds)| key << 1 | Key::from(holds))
            .collect();
        let has_room = self.guards.len() < MAX_GUARDS
            && keys.iter().collect::<FxHashSet<_>>().len() <= self.most_phases;
        if has_room && !self.guards.contains(&test) {
            self.keys = keys;
            self.guards.push(test);
        }
    }

    /// Splits by the tests that take the most dimensions from the most points.
    fn reveal(&mut self, tests: &[Term], work: &mut Work) {
        let mut tests: Vec<_> = tests
            .iter()
            .filter_map(|test| Some((test, self.truth(test)?)))
            .collect();
        for _ in 0..REVEALING {
            let mut phases = BTreeMap::<Key, Vec<usize>>::new();
            self.keys
                .iter()
                .enumerate()
                .for_each(|(at, &key)| phases.entry(key).or_default().push(at));
            let phases: Vec<_> = phases
                .into_values()
                .map(|members| (self.rank(&members, usize::MAX), members))
                .collect();
            *work += (tests.len() * (self.points.len() / 50 + 4 * phases.len())) as Work;
            let gain = |truth: &[bool]| -> usize {
                let gain_of_part = |rank: usize, part: Vec<usize>| match self.rank(&part, rank) {
                    own if part.len() > own + SPARE_POINTS => part.len() * (rank - own),
                    _ => 0,
                };
                let gain_of_phase = |(rank, members): &(usize, Vec<usize>)| {
                    let (inside, outside) = members.iter().partition(|&&at| truth[at]);
                    gain_of_part(*rank, inside) + gain_of_part(*rank, outside)
                };
                phases.iter().map(gain_of_phase).sum()
            };
            let best = tests
                .iter()
                .enumerate()
                .rev()
                .map(|(at, (_, truth))| (at, gain(truth)))
                .max_by_key(|&(_, gain)| gain);
            let Some((at, 1..)) = best else { return };
            self.split(tests.remove(at).0.clone());
        }
    }

    /// The dimension of the affine hull of some points, if that is less than `limit`.
    fn rank(&self, members: &[usize], limit: usize) -> usize {
        let mut basis = Vec::<(usize, Vec<i64>)>::new();
        for &member in members {
            if basis.len() == limit {
                break;
            }
            let offset = self.points[member].iter().zip(self.points[members[0]]);
            let mut rest: Vec<_> = offset
                .map(|(a, b)| (a % PRIME - b % PRIME) % PRIME)
                .collect();
            for (pivot, row) in &basis {
                let factor = rest[*pivot];
                rest.iter_mut().zip(row).for_each(|(entry, other)| {
                    *entry = (*entry * row[*pivot] - factor * other) % PRIME
                });
            }
            basis.extend(
                rest.iter()
                    .position(|&entry| entry != 0)
                    .map(|pivot| (pivot, rest)),
            );
        }
        basis.len()
    }
}
