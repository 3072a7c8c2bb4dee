//! How a walk notices that its strides repeat, and how it then takes a shortcut.

use graybox_core::Int;
use rand::Rng;

use super::{Walk, leaves};
use crate::engines::accelerate::shortcut::{Shortcut, Stretch, add, moved};
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::acceleration::{LONGEST_CYCLE, LONGEST_PERIOD, MOST_SHORTCUTS};
use crate::{Clause, Run, Sort, Term};
use graybox_smt::project;

/// How the walk got from one state of a predicate to the next.
pub(super) enum Move {
    Step {
        clause: usize,
        values: Vec<Int>,
        stride: Vec<Int>,
    },
    Shortcut {
        shortcut: usize,
        rounds: Int,
    },
}

impl Move {
    fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Step { stride, .. }, Self::Step { stride: other, .. }) => stride == other,
            (
                Self::Shortcut { shortcut, rounds },
                Self::Shortcut {
                    shortcut: other,
                    rounds: as_many,
                },
            ) => (shortcut, rounds) == (other, as_many),
            _ => false,
        }
    }
}

impl Walk<'_> {
    /// Takes the newest shortcut that starts with `stride` and makes a few strides here, if there is one.
    pub(super) fn take_shortcut(
        &mut self,
        predicate: usize,
        stride: &[Int],
        teacher: &mut Teacher,
    ) -> Result<bool, Stop> {
        let point = self.point().to_vec();
        let fitting = self
            .shortcuts
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, shortcut)| shortcut.predicate == predicate && shortcut.cycle[0] == stride);
        let mut reaches = fitting
            .map(|(index, shortcut)| (index, shortcut.most_rounds(&point, &mut self.evaluations)));
        let Some((index, most)) =
            reaches.find(|(_, most)| most.as_ref().is_none_or(|most| *most > Int::ONE))
        else {
            return Ok(false);
        };
        let cycle = self.shortcuts[index].cycle.clone();
        let (rounds, rest) = match (self.first_failure(index, most.as_ref(), teacher)?, most) {
            (Some(failure), _) => failure,
            (None, Some(most)) => (most, 0),
            (None, None) => {
                self.dead_ends += 1;
                (self.rng.random_range(1..1000).into(), 0)
            }
        };
        for run in [
            Run {
                cycle: cycle.clone(),
                repeat: rounds.clone(),
            },
            Run {
                cycle: cycle[..rest].to_vec(),
                repeat: Int::ONE,
            },
        ] {
            if !run.repeat.is_zero() && !run.cycle.is_empty() {
                let mut args = self.point().to_vec();
                run.cycle.iter().for_each(|stride| {
                    args.iter_mut()
                        .zip(stride)
                        .for_each(|(value, by)| *value += by * &run.repeat)
                });
                self.push(Some(predicate), args, Some(run));
            }
        }
        self.moves.push(Move::Shortcut {
            shortcut: index,
            rounds,
        });
        self.habit = None;
        Ok(true)
    }

    /// A state that the shortcut passes and at which a query fires, as whole rounds and further strides.
    fn first_failure(
        &self,
        shortcut: usize,
        most: Option<&Int>,
        teacher: &mut Teacher,
    ) -> Result<Option<(Int, usize)>, Stop> {
        let Shortcut {
            predicate,
            cycle,
            lap,
            clause: Clause { vars: sorts, .. },
            ..
        } = &self.shortcuts[shortcut];
        let queries: Vec<_> = self
            .clauses
            .iter()
            .filter(|clause| clause.head.is_none() && leaves(clause, *predicate))
            .collect();
        let [rounds, rest] = [0, 1].map(|index| Term::var(index, Sort::Int));
        let mut point = self.point().to_vec();
        let mut cases = Vec::new();
        for (position, stride) in cycle.iter().enumerate() {
            let start: Vec<_> = point
                .iter()
                .zip(sorts)
                .map(|(value, sort)| Term::constant(value, *sort))
                .collect();
            let args = moved(&start, lap, &rounds);
            let image = |var: usize, term: &Term| {
                Some(
                    args.get(var)
                        .cloned()
                        .unwrap_or_else(|| Term::var(var + 2, term.sort())),
                )
            };
            let fails = Term::or(queries.iter().map(|query| query.constraint.replace(image)));
            cases.push(Term::and([fails, rest.clone().equals(Term::int(position))]));
            add(&mut point, stride);
        }
        let within = most.map(|most| rounds.clone().lt(Term::int(most.clone())));
        let moves_on = Term::int(1).le(rounds.clone() + rest);
        let formula = Term::and(
            [Term::or(cases), Term::int(0).le(rounds), moves_on]
                .into_iter()
                .chain(within),
        );
        let found = teacher.find(&formula, &[Sort::Int; 2])?;
        Ok(found.and_then(|found| {
            Some((
                found[0].clone(),
                usize::try_from(&found[1])
                    .ok()
                    .filter(|&rest| rest < cycle.len())?,
            ))
        }))
    }

    /// Makes a shortcut of the last moves, if they repeat those before and can go on for a while.
    pub(super) fn discover(&mut self, predicate: usize, sorts: &[Sort]) {
        if self.steps.len() < self.next_attempt || self.shortcuts.len() >= MOST_SHORTCUTS {
            return;
        }
        let count = self.moves.len();
        let is_period = |&period: &usize| {
            (count - period..count).all(|at| self.moves[at].repeats(&self.moves[at - period]))
        };
        let periods: Vec<_> = (1..=LONGEST_PERIOD.min(count / 2))
            .filter(is_period)
            .collect();
        for &period in &periods {
            self.evaluations += 12 * period as u64;
            let stretches = self.moves[count - period..]
                .iter()
                .map(|each| self.stretch(each))
                .collect::<Option<Vec<_>>>();
            let short = stretches.filter(|all| {
                all.iter()
                    .map(|stretch| stretch.strides.len())
                    .sum::<usize>()
                    <= LONGEST_CYCLE
            });
            let Some(shortcut) =
                short.and_then(|stretches| Shortcut::new(predicate, sorts, stretches))
            else {
                continue;
            };
            if shortcut.lap.iter().all(Int::is_zero) {
                self.dead_ends += 1;
                return;
            }
            if shortcut
                .most_rounds(self.point(), &mut 0)
                .is_none_or(|most| most > Int::ONE)
                && !self.shortcuts.contains(&shortcut)
            {
                return self.shortcuts.push(shortcut);
            }
        }
        if !periods.is_empty() {
            self.failures += 1;
            self.next_attempt = self.steps.len() + self.failures / 4;
        }
    }

    fn stretch(&self, made: &Move) -> Option<Stretch> {
        match made {
            Move::Shortcut { shortcut, rounds } => {
                let shortcut = &self.shortcuts[*shortcut];
                let rounds = usize::try_from(rounds)
                    .ok()
                    .filter(|&rounds| rounds <= LONGEST_CYCLE / shortcut.cycle.len())?;
                Some(shortcut.stretch(rounds))
            }
            Move::Step {
                clause,
                values,
                stride,
            } => {
                let Clause {
                    body,
                    constraint,
                    head,
                    ..
                } = &self.clauses[*clause];
                let expected = moved(&body[0].args, stride, &Term::int(1));
                let results = head
                    .as_ref()?
                    .args
                    .iter()
                    .zip(expected)
                    .map(|(result, expected)| result.clone().equals(expected));
                let literals = project(
                    &Vec::from_iter(results.chain([constraint.clone()])),
                    0..stride.len(),
                    values,
                )?;
                Some(Stretch {
                    guard: Term::and(literals),
                    strides: vec![stride.clone()],
                })
            }
        }
    }
}
