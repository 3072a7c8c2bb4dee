//! The way back for derivations.

use std::ops::Range;

use graybox_core::Int;
use rustc_hash::FxHashMap;

use super::Simplified;
use crate::scalar::{Derivation, Step};
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tidy::Rewriting;
use crate::tuning::simplify::MOST_STRIDES;
use crate::{Application, Clause, Run, Term};

/// How a clause was made. `of`, `outer` and `inner` are earlier origins.
#[derive(Clone)]
pub(super) enum Origin {
    /// It is the user's, and has this head.
    Given(Option<Application>),
    Rewritten {
        of: usize,
        rewriting: Rewriting,
    },
    /// `inner` derives a premise of `outer`. Its variables come after `outer_vars`, and its own `premises` stand
    /// in the place of that one.
    Resolved {
        outer: usize,
        inner: usize,
        outer_vars: usize,
        premises: Range<usize>,
    },
    /// Arguments were dropped. Before, the premises had those at these original positions.
    Narrowed {
        of: usize,
        columns: Vec<Vec<usize>>,
    },
}

struct Lifter<'a> {
    simplified: &'a Simplified,
    steps: Vec<Step>,
    /// The step of each fact, so that none is derived twice.
    known: FxHashMap<(Option<usize>, Vec<Int>), usize>,
    /// The results of [`Self::replay`]. Origins form a graph, which as a tree can be exponentially larger.
    replayed: FxHashMap<(usize, Vec<Int>, Vec<usize>), usize>,
}

impl Simplified {
    pub(super) fn lift(
        &self,
        derivation: &Derivation,
        teacher: &mut Teacher,
    ) -> Result<Derivation, Stop> {
        let mut lifter = Lifter {
            simplified: self,
            steps: Vec::new(),
            known: FxHashMap::default(),
            replayed: FxHashMap::default(),
        };
        let mut places = Vec::new();
        for step in &derivation.steps {
            let premises: Vec<_> = step
                .from
                .iter()
                .map(|&earlier| &derivation.steps[earlier])
                .collect();
            let from: Vec<usize> = step.from.iter().map(|&earlier| places[earlier]).collect();
            let strides = step
                .run
                .as_ref()
                .and_then(|run| Some((run, self.length_written_out(step, run)?)));
            places.push(match (strides, &step.run) {
                (Some((run, length)), _) => {
                    let mut before = Step {
                        run: None,
                        ..premises[0].clone()
                    };
                    let mut place = from[0];
                    for stride in run.cycle.iter().cycle().take(length) {
                        let args = before
                            .args
                            .iter()
                            .zip(stride)
                            .map(|(value, by)| value + by)
                            .collect();
                        let after = Step {
                            args,
                            ..before.clone()
                        };
                        place = lifter.apply(&[&before], &after, vec![place], teacher)?;
                        before = after;
                    }
                    place
                }
                (None, Some(_)) => {
                    let start = &lifter.steps[from[0]];
                    if start.args.len() != step.args.len() {
                        return Err(Stop::GaveUp);
                    }
                    lifter.record(Step {
                        predicate: start.predicate,
                        from,
                        ..step.clone()
                    })
                }
                (None, None) => lifter.apply(&premises, step, from, teacher)?,
            });
        }
        Ok(without_detours(lifter.steps))
    }

    /// How many steps `run` becomes; `None` if it stays one. One that is too long to write out stays on the
    /// chance that it takes only loops of the original, as an inner loop does. The checker has the last word.
    fn length_written_out(&self, step: &Step, run: &Run) -> Option<usize> {
        let length = usize::try_from(&run.repeat * run.cycle.len()).ok()?;
        (length <= MOST_STRIDES && !self.work.keeps_runs[self.survivors[step.predicate?]])
            .then_some(length)
    }
}

impl Lifter<'_> {
    fn record(&mut self, step: Step) -> usize {
        *self
            .known
            .entry((step.predicate, step.args.clone()))
            .or_insert_with(|| {
                self.steps.push(step);
                self.steps.len() - 1
            })
    }

    /// Finds the clause that leads from `premises` to `step`, and replays it on the lifted premises `from`.
    fn apply(
        &mut self,
        premises: &[&Step],
        step: &Step,
        from: Vec<usize>,
        teacher: &mut Teacher,
    ) -> Result<usize, Stop> {
        teacher.task.spend(20)?;
        let facts: Vec<_> = premises
            .iter()
            .copied()
            .chain(step.predicate.map(|_| step))
            .collect();
        for (index, clause) in self.simplified.system.clauses.iter().enumerate() {
            let outline = clause.applications().map(|atom| Some(atom.predicate));
            if clause.body.len() == premises.len()
                && outline.eq(facts.iter().map(|fact| fact.predicate))
                && let Some(values) = witness(clause, &facts, teacher)?
            {
                return self
                    .replay(self.simplified.work.clauses[index].origin, values, from)
                    .ok_or(Stop::GaveUp);
            }
        }
        Err(Stop::GaveUp)
    }

    fn replay(
        &mut self,
        mut origin: usize,
        mut values: Vec<Int>,
        mut from: Vec<usize>,
    ) -> Option<usize> {
        loop {
            origin = match &self.simplified.work.origins[origin] {
                Origin::Given(head) => {
                    let args = head
                        .iter()
                        .flat_map(|head| &head.args)
                        .map(|arg| arg.value(&values));
                    let predicate = head.as_ref().map(|head| head.predicate);
                    return Some(self.record(Step {
                        predicate,
                        args: args.collect::<Option<_>>()?,
                        from,
                        run: None,
                    }));
                }
                Origin::Rewritten { of, rewriting } => {
                    values = rewriting.undo(values);
                    *of
                }
                Origin::Resolved {
                    outer,
                    inner,
                    outer_vars,
                    premises,
                } => {
                    let key = (
                        *inner,
                        values.split_off(*outer_vars),
                        from[premises.clone()].to_vec(),
                    );
                    let known = self.replayed.get(&key).copied();
                    let derived =
                        known.or_else(|| self.replay(key.0, key.1.clone(), key.2.clone()))?;
                    self.replayed.insert(key, derived);
                    from.splice(premises.clone(), [derived]);
                    *outer
                }
                Origin::Narrowed { of, columns } => {
                    let inputs = from
                        .iter()
                        .zip(columns)
                        .flat_map(|(&step, columns)| columns.iter().map(move |&at| (step, at)));
                    values
                        .iter_mut()
                        .zip(inputs)
                        .for_each(|(value, (step, at))| {
                            value.clone_from(&self.steps[step].args[at])
                        });
                    *of
                }
            }
        }
    }
}

/// Values for the variables of `clause` at which its applications are `facts`.
fn witness(
    clause: &Clause,
    facts: &[&Step],
    teacher: &mut Teacher,
) -> Result<Option<Vec<Int>>, Stop> {
    let pairs = || {
        clause
            .applications()
            .zip(facts)
            .flat_map(|(atom, fact)| atom.args.iter().zip(&fact.args))
    };
    let mut values = vec![None; clause.vars.len()];
    for (arg, value) in pairs() {
        if let Some(var) = arg.as_var() {
            values[var].get_or_insert(value);
        }
    }
    let guess: Vec<_> = values
        .iter()
        .map(|value| value.cloned().unwrap_or_default())
        .collect();
    if clause.constraint.holds(&guess) == Some(true)
        && pairs().all(|(arg, value)| arg.value(&guess).as_ref() == Some(value))
    {
        return Ok(Some(guess));
    }
    let links = pairs().map(|(arg, value)| arg.clone().equals(Term::constant(value, arg.sort())));
    let whole = Term::and(links.chain([clause.constraint.clone()]));
    let rest = whole.replace(|var, term| Some(Term::constant(values[var]?, term.sort())));
    let found = teacher.find(&rest, &clause.vars)?;
    Ok(found.map(|found| {
        found
            .into_iter()
            .zip(values)
            .map(|(found, known)| known.cloned().unwrap_or(found))
            .collect()
    }))
}

/// Only the steps that the last one rests on.
fn without_detours(steps: Vec<Step>) -> Derivation {
    let mut needed: Vec<_> = (0..steps.len())
        .map(|index| index + 1 == steps.len())
        .collect();
    for (index, step) in steps.iter().enumerate().rev() {
        if needed[index] {
            step.from.iter().for_each(|&earlier| needed[earlier] = true);
        }
    }
    let mut kept = Vec::new();
    let mut places = Vec::<usize>::new();
    for (step, needed) in steps.into_iter().zip(needed) {
        places.push(kept.len());
        if needed {
            kept.push(Step {
                from: step.from.iter().map(|&earlier| places[earlier]).collect(),
                ..step
            });
        }
    }
    Derivation { steps: kept }
}
