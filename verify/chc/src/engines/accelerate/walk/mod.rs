//! One concrete run along the clauses with a single premise, which takes a shortcut wherever its strides repeat.

mod cycles;

use dashu_int::ops::BitTest;
use graybox_core::Int;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use self::cycles::Move;
use super::shortcut::Shortcut;
use crate::scalar::{Derivation, Step};
use crate::scheduler::{Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::acceleration::{MOST_BITS, MOST_DEAD_ENDS, MOST_STEPS};
use crate::{Clause, Run, Sort, Term};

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
    shortcuts: &'a mut Vec<Shortcut>,
    rng: &'a mut SmallRng,
    steps: Vec<Step>,
    /// The moves since the predicate or a Bool last changed.
    moves: Vec<Move>,
    /// The clause and the choices of the last step. They are tried first, so that cycles get a chance to form.
    habit: Option<(usize, Vec<Int>)>,
    /// Failed attempts at a new shortcut, and the number of steps from which the next may be made.
    failures: usize,
    next_attempt: usize,
    dead_ends: usize,
    /// Evaluations that have not been charged yet.
    evaluations: u64,
}

/// The predicate that `clause` leads from and to, if that is one.
pub(super) fn looping_predicate(clause: &Clause) -> Option<usize> {
    clause
        .head
        .as_ref()
        .map(|head| head.predicate)
        .filter(|&predicate| leaves(clause, predicate))
}

fn leaves(clause: &Clause, predicate: usize) -> bool {
    matches!(&clause.body[..], [premise] if premise.predicate == predicate)
}

/// `point`, then small random choices. Half the time an argument that is chosen freely stays as it is, which
/// makes its stride constant.
fn guess(clause: &Clause, point: &[Int], rng: &mut SmallRng) -> Vec<Int> {
    let choose =
        |sort: &Sort| Int::from(rng.random_range(if *sort == Sort::Bool { 0..=1 } else { -2..=4 }));
    let mut values: Vec<_> = point
        .iter()
        .cloned()
        .chain(clause.vars[point.len()..].iter().map(choose))
        .collect();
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
    /// A walk that goes on from the last of `steps`. It adds the shortcuts that it discovers to `shortcuts`.
    pub(super) fn new(
        clauses: &'a [Clause],
        shortcuts: &'a mut Vec<Shortcut>,
        steps: Vec<Step>,
        rng: &'a mut SmallRng,
    ) -> Self {
        Self {
            clauses,
            shortcuts,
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
        let limit = teacher.task.spent() + work;
        let terms = self
            .clauses
            .iter()
            .map(|clause| clause.constraint.subterms().len())
            .max()
            .unwrap_or(0);
        while let Some(&Step {
            predicate: Some(predicate),
            ..
        }) = self.steps.last()
        {
            teacher
                .task
                .spend(3 + std::mem::take(&mut self.evaluations) * (2 + terms as Work / 12))?;
            if teacher.task.spent() > limit {
                return Ok(End::Pause(self.steps));
            }
            let is_over = self.steps.len() > MOST_STEPS
                || self.dead_ends > MOST_DEAD_ENDS
                || self.point().iter().any(|value| value.bit_len() > MOST_BITS);
            match if is_over {
                Ok(false)
            } else {
                self.advance(predicate, teacher)
            } {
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
        self.steps.push(Step {
            predicate,
            args,
            from: vec![self.steps.len() - 1],
            run,
        });
    }

    /// Makes one move. False if there is none.
    fn advance(&mut self, predicate: usize, teacher: &mut Teacher) -> Result<bool, Stop> {
        let mut order: Vec<_> = (0..self.clauses.len())
            .filter(|&index| leaves(&self.clauses[index], predicate))
            .collect();
        order.shuffle(self.rng);
        let habit = self.habit.take().filter(|_| self.rng.random_ratio(7, 8));
        order.sort_by_key(|&index| {
            (
                self.clauses[index].head.is_some(),
                habit.as_ref().is_none_or(|habit| habit.0 != index),
            )
        });
        for index in order {
            let choices = habit
                .as_ref()
                .filter(|habit| habit.0 == index)
                .map(|habit| &habit.1[..]);
            let Some(values) = self.fire(index, choices, teacher)? else {
                continue;
            };
            let Some(head) = &self.clauses[index].head else {
                self.push(None, Vec::new(), None);
                return Ok(true);
            };
            self.evaluations += head.args.len() as u64 / 2;
            let Some(args) = head
                .args
                .iter()
                .map(|arg| arg.value(&values))
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let stride: Vec<_> = args
                .iter()
                .zip(self.point())
                .map(|(after, before)| after - before)
                .collect();
            if head.predicate == predicate && stride.iter().all(Int::is_zero) {
                continue;
            }
            self.habit = Some((index, values[self.point().len()..].to_vec()));
            let flips = head
                .args
                .iter()
                .zip(&stride)
                .any(|(arg, by)| arg.sort() == Sort::Bool && !by.is_zero());
            if head.predicate != predicate || flips {
                self.moves.clear();
                self.push(Some(head.predicate), args, None);
                return Ok(true);
            }
            if !self.take_shortcut(predicate, &stride, teacher)? {
                self.moves.push(Move::Step {
                    clause: index,
                    values,
                    stride,
                });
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
        let Clause {
            vars, constraint, ..
        } = &self.clauses[index];
        let point = self.point().to_vec();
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
        let rest =
            constraint.replace(|var, term| Some(Term::constant(point.get(var)?, term.sort())));
        let found = teacher
            .find(&rest, vars)?
            .map(|values| [&point[..], &values[point.len()..]].concat());
        Ok(found.filter(|values| constraint.holds(values) == Some(true)))
    }
}
