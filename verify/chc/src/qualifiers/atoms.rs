//! Qualifiers from the clauses' own atoms.

use super::{Origin, Qualifiers};
use crate::normalised::{Occurrence, Rule, Rules, View};
use crate::scheduler::{Stop, Task, Work};
use crate::tuning::qualifiers::{
    CARRIED_PROPOSALS, CARRYING_PATHS, CARRYING_ROUNDS, CARRYING_WORK, MAX_GOALS,
};
use crate::{Op, Sort, Term};
use graybox_logic::Linear;

/// A path of a rule, seen from one application.
struct PathView<'a> {
    rule: &'a Rule,
    occurrence: &'a Occurrence,
    is_head: bool,
    /// The path's position among those of the rule.
    path: usize,
    view: View,
}

impl PathView<'_> {
    /// What the path demands of the application alone.
    fn conditions(&self) -> impl Iterator<Item = Term> {
        self.view
            .conditions
            .iter()
            .filter_map(|condition| self.view.restrict(condition, self.occurrence))
    }
}

impl Qualifiers {
    /// Only the Boolean arguments, for each predicate.
    pub(crate) fn of_signatures(rules: &Rules) -> Vec<Self> {
        let of_sorts = |sorts: &Vec<Sort>| {
            let mut qualifiers = Self::default();
            Term::vars(0, sorts)
                .iter()
                .for_each(|var| qualifiers.add(var, Origin::Guard));
            qualifiers
        };
        rules.sorts.iter().map(of_sorts).collect()
    }

    /// For each predicate, the atoms of the rules that can be said of its arguments alone.
    pub(crate) fn of_clauses(rules: &Rules, task: &mut Task) -> Result<Vec<Self>, Stop> {
        let mut all = Self::of_signatures(rules);
        let mut views = Vec::new();
        for rule in &rules.rules {
            for (at, occurrence) in rule.occurrences().enumerate() {
                for (path, literals) in rule.paths().iter().enumerate() {
                    let view = View::new(rule, literals, &[occurrence]);
                    views.push(PathView {
                        rule,
                        occurrence,
                        is_head: at == rule.body.len(),
                        path,
                        view,
                    });
                    task.spend(10 * literals.len() as Work)?;
                }
            }
        }
        let (heads, premises): (Vec<_>, Vec<_>) = views.iter().partition(|seen| seen.is_head);
        for seen in premises.iter().filter(|seen| seen.rule.head.is_some()) {
            all[seen.occurrence.predicate].add_conditions(seen, Origin::Guard);
            task.spend(1)?;
        }
        for seen in premises.iter().filter(|seen| seen.rule.head.is_none()) {
            let own = &mut all[seen.occurrence.predicate];
            own.add_conditions(seen, Origin::Goal);
            let goal = !Term::and(seen.conditions());
            if goal.as_bool().is_none() && own.goals.len() < MAX_GOALS && !own.goals.contains(&goal)
            {
                own.goals.push(goal);
            }
        }
        for seen in &heads {
            if seen
                .rule
                .body
                .iter()
                .all(|occurrence| occurrence.predicate != seen.occurrence.predicate)
            {
                all[seen.occurrence.predicate].add_starts(seen);
            }
        }
        // Only the guards and goals of the others are carried, so this comes before the entries.
        let limit = task.spent() + CARRYING_WORK;
        let mut carry_along = |all: &mut [Self], seen: &PathView<'_>, round, origin| {
            let is_carried = seen.path < CARRYING_PATHS && task.spent() < limit;
            task.spend(if is_carried {
                carry(all, seen, round, origin)
            } else {
                0
            })
        };
        for round in 0..CARRYING_ROUNDS {
            for seen in &views {
                carry_along(&mut all, seen, round, Origin::Carried)?;
            }
        }
        for seen in &heads {
            all[seen.occurrence.predicate].add_conditions(seen, Origin::Entry);
        }
        for seen in &heads {
            carry_along(&mut all, seen, 1, Origin::Entry)?;
        }
        Ok(all)
    }

    /// Adds the network's tests for each predicate, and carries the best ones on to its neighbours.
    pub(crate) fn add_proposals(
        all: &mut [Self],
        rules: &Rules,
        proposals: &[Vec<Term>],
        task: &mut Task,
    ) -> Result<(), Stop> {
        for (qualifiers, tests) in all.iter_mut().zip(proposals) {
            tests
                .iter()
                .for_each(|test| qualifiers.add(test, Origin::Net));
        }
        for (rule, target) in rules
            .rules
            .iter()
            .flat_map(|rule| rule.occurrences().map(move |occurrence| (rule, occurrence)))
        {
            let sources = rule
                .occurrences()
                .filter(|source| source.predicate != target.predicate);
            let best = |source: &Occurrence| {
                proposals[source.predicate]
                    .iter()
                    .take(CARRIED_PROPOSALS)
                    .map(|test| source.of(test))
                    .collect::<Vec<_>>()
            };
            let tests: Vec<_> = sources.flat_map(best).collect();
            for path in rule
                .paths()
                .iter()
                .take(CARRYING_PATHS)
                .filter(|_| !tests.is_empty())
            {
                let view = View::new(rule, path, &[target]);
                tests
                    .iter()
                    .filter_map(|test| view.restrict(test, target))
                    .for_each(|test| all[target.predicate].add(&test, Origin::Net));
                task.spend(10 * (path.len() + tests.len()) as Work)?;
            }
        }
        Ok(())
    }

    fn add_conditions(&mut self, seen: &PathView<'_>, origin: Origin) {
        for condition in &seen.view.conditions {
            // A path that was too large to split still has atoms about this application alone.
            let comparisons = condition
                .subterms()
                .into_iter()
                .filter(|term| matches!(term.op(), Op::Le | Op::Eq));
            for atom in comparisons.filter(|atom| atom.depth() < 8).take(200) {
                if let Some(atom) = seen.view.restrict(atom, seen.occurrence) {
                    self.add(&atom, origin);
                }
            }
        }
    }

    /// Adds the guards as they read where a path enters the predicate with some arguments constant.
    fn add_starts(&mut self, seen: &PathView<'_>) {
        let constant = |condition: Term| {
            let form = Linear::of_comparison(&condition).filter(|_| *condition.op() == Op::Eq)?;
            let [(var, coefficient)] = &form.terms[..] else {
                return None;
            };
            Some((var.as_var()?, Term::int(-&form.constant / coefficient)))
        };
        let constants: Vec<_> = seen.conditions().filter_map(constant).collect();
        let value_of = |var: usize, _: &Term| {
            constants
                .iter()
                .find(|(own, _)| *own == var)
                .map(|(_, value)| value.clone())
        };
        for guard in self.of(Origin::Guard).cloned().collect::<Vec<_>>() {
            self.add(&guard.replace(value_of).normalised(), Origin::Start);
        }
    }
}

/// Carries tests up to `origin` from the rule's other applications to this one; round a loop only in the first
/// round, or they would multiply for ever.
fn carry(all: &mut [Qualifiers], seen: &PathView<'_>, round: usize, origin: Origin) -> Work {
    let target = seen.occurrence.predicate;
    let mut work = 1;
    for source in seen
        .rule
        .occurrences()
        .filter(|&source| source != seen.occurrence)
    {
        let is_loop = source.predicate == target;
        if is_loop && (round > 0 || seen.is_head) {
            continue;
        }
        let farthest = if is_loop { Origin::Guard } else { origin };
        let tests = all[source.predicate]
            .tests
            .iter()
            .filter(|(_, own)| *own <= farthest);
        work += 4 * tests.clone().count() as Work;
        let carried: Vec<_> = tests
            .filter_map(|(test, _)| seen.view.restrict(&source.of(test), seen.occurrence))
            .collect();
        carried
            .iter()
            .for_each(|test| all[target].add(test, origin));
    }
    work
}
