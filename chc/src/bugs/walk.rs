//! One concrete run along the clauses with a single premise, which leaps wherever its strides repeat.

use dashu_int::ops::BitTest;
use graybox_core::Int;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use super::leap::{Leap, Stretch, add, moved};
use crate::project::project;
use crate::race::{Stop, Work};
use crate::teacher::Teacher;
use crate::{Clause, Derivation, Run, Sort, Step, Term};

/// The most moves in a cycle, and the most strides when the leaps among them are written out.
const LONGEST_PERIOD: usize = 32;
const LONGEST_CYCLE: usize = 2048;
const MOST_LEAPS: usize = 200;
const MOST_STEPS: usize = 150_000;
const MOST_BITS: usize = 2048;
/// An endless leap is cut short at random, in case some other clause leads on from there; but only so often.
const MOST_DEAD_ENDS: usize = 3;

/// How the walk got from one state of a predicate to the next.
enum Move {
    Step { clause: usize, values: Vec<Int>, stride: Vec<Int> },
    Leap { leap: usize, rounds: Int },
}

impl Move {
    fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Step { stride, .. }, Self::Step { stride: other, .. }) => stride == other,
            (Self::Leap { leap, rounds }, Self::Leap { leap: other, rounds: as_many }) => {
                (leap, rounds) == (other, as_many)
            }
            _ => false,
        }
    }
}

/// How a walk ends.
pub(super) enum End {
    /// A query fired.
    Failure(Derivation),
    /// Its work is used up. Another walk can go on from these steps.
    Pause(Vec<Step>),
    Stuck,
}

pub(super) struct Walk<'a> {
    /// Tidy, so the arguments of the premise are the first variables.
    clauses: &'a [Clause],
    leaps: &'a mut Vec<Leap>,
    rng: &'a mut SmallRng,
    steps: Vec<Step>,
    /// The moves since the predicate or a Bool last changed.
    moves: Vec<Move>,
    /// The clause and the choices of the last step. They are tried first, so that cycles get a chance to form.
    habit: Option<(usize, Vec<Int>)>,
    /// Failed attempts at a new leap, and the number of steps from which the next may be made.
    failures: usize,
    next_attempt: usize,
    dead_ends: usize,
    /// Evaluations that have not been charged yet.
    evaluations: u64,
}

/// The predicate that `clause` leads from and to, if that is one.
pub(super) fn looping_predicate(clause: &Clause) -> Option<usize> {
    clause.head.as_ref().map(|head| head.predicate).filter(|&predicate| leaves(clause, predicate))
}

fn leaves(clause: &Clause, predicate: usize) -> bool {
    matches!(&clause.body[..], [premise] if premise.predicate == predicate)
}

/// `point`, then small random choices. Half the time an argument that is chosen freely stays as it is, which
/// makes its stride constant.
fn guess(clause: &Clause, point: &[Int], rng: &mut SmallRng) -> Vec<Int> {
    let choose = |sort: &Sort| Int::from(rng.random_range(if *sort == Sort::Bool { 0..=1 } else { -2..=4 }));
    let mut values: Vec<_> =
        point.iter().cloned().chain(clause.vars[point.len()..].iter().map(choose)).collect();
    if looping_predicate(clause).is_some() && rng.random() {
        for (result, old) in clause.head.iter().flat_map(|head| &head.args).zip(point) {
            result
                .as_var()
                .filter(|&var| var >= point.len())
                .into_iter()
                .for_each(|var| values[var].clone_from(old));
        }
    }
    values
}

impl<'a> Walk<'a> {
    /// A walk that goes on from the last of `steps`. It adds the leaps that it discovers to `leaps`.
    pub(super) fn new(
        clauses: &'a [Clause],
        leaps: &'a mut Vec<Leap>,
        steps: Vec<Step>,
        rng: &'a mut SmallRng,
    ) -> Self {
        Self {
            clauses,
            leaps,
            rng,
            steps,
            moves: Vec::new(),
            habit: None,
            failures: 0,
            next_attempt: 0,
            dead_ends: 0,
            evaluations: 0,
        }
    }

    pub(super) fn run(mut self, work: Work, teacher: &mut Teacher) -> Result<End, Stop> {
        let limit = teacher.lane.spent() + work;
        let terms = self.clauses.iter().map(|clause| clause.constraint.subterms().len()).max().unwrap_or(0);
        while let Some(&Step { predicate: Some(predicate), .. }) = self.steps.last() {
            teacher.lane.spend(3 + std::mem::take(&mut self.evaluations) * (2 + terms as Work / 12))?;
            if teacher.lane.spent() > limit {
                return Ok(End::Pause(self.steps));
            }
            let is_over = self.steps.len() > MOST_STEPS
                || self.dead_ends > MOST_DEAD_ENDS
                || self.point().iter().any(|value| value.bit_len() > MOST_BITS);
            match if is_over { Ok(false) } else { self.advance(predicate, teacher) } {
                Ok(true) => {}
                Ok(false) | Err(Stop::GaveUp) => return Ok(End::Stuck),
                Err(stop) => return Err(stop),
            }
        }
        Ok(End::Failure(Derivation { steps: self.steps }))
    }

    fn point(&self) -> &[Int] {
        self.steps.last().map_or(&[], |step| &step.args)
    }

    fn push(&mut self, predicate: Option<usize>, args: Vec<Int>, run: Option<Run>) {
        self.steps.push(Step { predicate, args, from: vec![self.steps.len() - 1], run });
    }

    /// Makes one move. False if there is none.
    fn advance(&mut self, predicate: usize, teacher: &mut Teacher) -> Result<bool, Stop> {
        let mut order: Vec<_> =
            (0..self.clauses.len()).filter(|&index| leaves(&self.clauses[index], predicate)).collect();
        order.shuffle(self.rng);
        let habit = self.habit.take().filter(|_| self.rng.random_ratio(7, 8));
        order.sort_by_key(|&index| {
            (self.clauses[index].head.is_some(), habit.as_ref().is_none_or(|habit| habit.0 != index))
        });
        for index in order {
            let choices = habit.as_ref().filter(|habit| habit.0 == index).map(|habit| &habit.1[..]);
            let Some(values) = self.fire(index, choices, teacher)? else { continue };
            let Some(head) = &self.clauses[index].head else {
                self.push(None, Vec::new(), None);
                return Ok(true);
            };
            self.evaluations += head.args.len() as u64 / 2;
            let Some(args) = head.args.iter().map(|arg| arg.value(&values)).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let stride: Vec<_> =
                args.iter().zip(self.point()).map(|(after, before)| after - before).collect();
            if head.predicate == predicate && stride.iter().all(Int::is_zero) {
                continue;
            }
            self.habit = Some((index, values[self.point().len()..].to_vec()));
            let flips =
                head.args.iter().zip(&stride).any(|(arg, by)| arg.sort() == Sort::Bool && !by.is_zero());
            if head.predicate != predicate || flips {
                self.moves.clear();
                self.push(Some(head.predicate), args, None);
                return Ok(true);
            }
            if !self.leap(predicate, &stride, teacher)? {
                self.moves.push(Move::Step { clause: index, values, stride });
                self.push(Some(predicate), args, None);
            }
            self.discover(predicate, &self.clauses[index].vars[..head.args.len()]);
            return Ok(true);
        }
        Ok(false)
    }

    /// Values for the variables of a clause that fires here. The teacher is asked only if guesses fail.
    fn fire(
        &mut self,
        index: usize,
        habit: Option<&[Int]>,
        teacher: &mut Teacher,
    ) -> Result<Option<Vec<Int>>, Stop> {
        let (Clause { vars, constraint, .. }, point) = (&self.clauses[index], self.point().to_vec());
        self.evaluations += 1;
        match constraint.holds(&point) {
            Some(true) if vars.len() == point.len() => return Ok(Some(point)),
            Some(false) => return Ok(None),
            _ => {}
        }
        for attempt in 0..3 {
            let values = match habit {
                Some(choices) if attempt == 0 => [&point[..], choices].concat(),
                _ => guess(&self.clauses[index], &point, self.rng),
            };
            self.evaluations += 1;
            if constraint.holds(&values) == Some(true) {
                return Ok(Some(values));
            }
        }
        let rest = constraint.replace(|var, term| Some(Term::constant(point.get(var)?, term.sort())));
        let found = teacher.find(&rest, vars)?.map(|values| [&point[..], &values[point.len()..]].concat());
        Ok(found.filter(|values| constraint.holds(values) == Some(true)))
    }

    /// Takes the newest leap that starts with `stride` and makes a few strides here, if there is one.
    fn leap(&mut self, predicate: usize, stride: &[Int], teacher: &mut Teacher) -> Result<bool, Stop> {
        let point = self.point().to_vec();
        let fitting = self
            .leaps
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, leap)| leap.predicate == predicate && leap.cycle[0] == stride);
        let mut reaches =
            fitting.map(|(index, leap)| (index, leap.most_rounds(&point, &mut self.evaluations)));
        let Some((index, most)) = reaches.find(|(_, most)| most.as_ref().is_none_or(|most| *most > Int::ONE))
        else {
            return Ok(false);
        };
        let cycle = self.leaps[index].cycle.clone();
        let (rounds, rest) = match (self.first_failure(index, most.as_ref(), teacher)?, most) {
            (Some(failure), _) => failure,
            (None, Some(most)) => (most, 0),
            (None, None) => {
                self.dead_ends += 1;
                (self.rng.random_range(1..1000).into(), 0)
            }
        };
        for run in [
            Run { cycle: cycle.clone(), repeat: rounds.clone() },
            Run { cycle: cycle[..rest].to_vec(), repeat: Int::ONE },
        ] {
            if !run.repeat.is_zero() && !run.cycle.is_empty() {
                let mut args = self.point().to_vec();
                run.cycle.iter().for_each(|stride| {
                    args.iter_mut().zip(stride).for_each(|(value, by)| *value += by * &run.repeat)
                });
                self.push(Some(predicate), args, Some(run));
            }
        }
        self.moves.push(Move::Leap { leap: index, rounds });
        self.habit = None;
        Ok(true)
    }

    /// A state that the leap passes and at which a query fires, as whole rounds and further strides.
    fn first_failure(
        &self,
        leap: usize,
        most: Option<&Int>,
        teacher: &mut Teacher,
    ) -> Result<Option<(Int, usize)>, Stop> {
        let Leap { predicate, cycle, lap, clause: Clause { vars: sorts, .. }, .. } = &self.leaps[leap];
        let queries: Vec<_> = self
            .clauses
            .iter()
            .filter(|clause| clause.head.is_none() && leaves(clause, *predicate))
            .collect();
        let [rounds, rest] = [0, 1].map(|index| Term::var(index, Sort::Int));
        let (mut point, mut cases) = (self.point().to_vec(), Vec::new());
        for (position, stride) in cycle.iter().enumerate() {
            let start: Vec<_> =
                point.iter().zip(sorts).map(|(value, sort)| Term::constant(value, *sort)).collect();
            let args = moved(&start, lap, &rounds);
            let image = |var: usize, term: &Term| {
                Some(args.get(var).cloned().unwrap_or_else(|| Term::var(var + 2, term.sort())))
            };
            let fails = Term::or(queries.iter().map(|query| query.constraint.replace(image)));
            cases.push(Term::and([fails, rest.clone().equals(Term::int(position))]));
            add(&mut point, stride);
        }
        let within = most.map(|most| rounds.clone().lt(Term::int(most.clone())));
        let moves_on = Term::int(1).le(rounds.clone() + rest);
        let formula =
            Term::and([Term::or(cases), Term::int(0).le(rounds), moves_on].into_iter().chain(within));
        let found = teacher.find(&formula, &[Sort::Int; 2])?;
        Ok(found.and_then(|found| {
            Some((found[0].clone(), usize::try_from(&found[1]).ok().filter(|&rest| rest < cycle.len())?))
        }))
    }

    /// Makes a leap of the last moves, if they repeat those before and can go on for a while.
    fn discover(&mut self, predicate: usize, sorts: &[Sort]) {
        if self.steps.len() < self.next_attempt || self.leaps.len() >= MOST_LEAPS {
            return;
        }
        let count = self.moves.len();
        let is_period = |&period: &usize| {
            (count - period..count).all(|at| self.moves[at].repeats(&self.moves[at - period]))
        };
        let periods: Vec<_> = (1..=LONGEST_PERIOD.min(count / 2)).filter(is_period).collect();
        for &period in &periods {
            self.evaluations += 12 * period as u64;
            let stretches = self.moves[count - period..]
                .iter()
                .map(|each| self.stretch(each))
                .collect::<Option<Vec<_>>>();
            let short = stretches.filter(|all| {
                all.iter().map(|stretch| stretch.strides.len()).sum::<usize>() <= LONGEST_CYCLE
            });
            let Some(leap) = short.and_then(|stretches| Leap::new(predicate, sorts, stretches)) else {
                continue;
            };
            if leap.lap.iter().all(Int::is_zero) {
                self.dead_ends += 1;
                return;
            }
            if leap.most_rounds(self.point(), &mut 0).is_none_or(|most| most > Int::ONE)
                && !self.leaps.contains(&leap)
            {
                return self.leaps.push(leap);
            }
        }
        if !periods.is_empty() {
            self.failures += 1;
            self.next_attempt = self.steps.len() + self.failures / 4;
        }
    }

    fn stretch(&self, made: &Move) -> Option<Stretch> {
        match made {
            Move::Leap { leap, rounds } => {
                let leap = &self.leaps[*leap];
                let rounds = usize::try_from(rounds)
                    .ok()
                    .filter(|&rounds| rounds <= LONGEST_CYCLE / leap.cycle.len())?;
                Some(leap.stretch(rounds))
            }
            Move::Step { clause, values, stride } => {
                let Clause { body, constraint, head, .. } = &self.clauses[*clause];
                let expected = moved(&body[0].args, stride, &Term::int(1));
                let results = head
                    .as_ref()?
                    .args
                    .iter()
                    .zip(expected)
                    .map(|(result, expected)| result.clone().equals(expected));
                let literals =
                    project(&Term::and(results.chain([constraint.clone()])), stride.len(), values)?;
                Some(Stretch { guard: Term::and(literals), strides: vec![stride.clone()] })
            }
        }
    }
}
