//! All transitions of a system in one direction, and the choice between them.

use rand::Rng;
use rand::rngs::SmallRng;

use super::Samples;
use super::transition::Transition;
use crate::normalised::{Occurrence, Point, Rules};
use crate::scheduler::{Stop, Task, Work};
use crate::tuning::sampling::{INSTRUCTIONS_PER_WORK, TRIES_WITH_CHOICES, TRIES_WITH_PREMISES};

/// A transition, and which of its inputs is the current state. The others are reachable facts.
type Move = (usize, Option<usize>);

pub(crate) struct Machine {
    transitions: Vec<Transition>,
    /// The moves from each predicate; last, those that need no current state.
    moves: Vec<Vec<Move>>,
    /// The most variables that a rule has.
    width: usize,
}

/// A move that was made.
pub(crate) struct Fired {
    pub(crate) transition: usize,
    /// `None` stands for false.
    pub(crate) predicate: Option<usize>,
    pub(crate) point: Point,
    /// For each input, the fact that was picked, or `None` for the current state.
    pub(super) premises: Vec<Option<usize>>,
}

impl Machine {
    /// Leads from the facts to the queries.
    pub(crate) fn forward(rules: &Rules, task: &mut Task) -> Result<Self, Stop> {
        let mut machine = Self::empty(rules);
        for rule in &rules.rules {
            let inputs: Vec<_> = rule.body.iter().collect();
            for path in rule.paths() {
                let transition = Transition::new(rule, path, &inputs, rule.head.as_ref());
                machine.add(transition, inputs.len(), task)?;
            }
        }
        Ok(machine)
    }

    /// Leads from the queries to states that must be unreachable.
    pub(crate) fn backward(rules: &Rules, task: &mut Task) -> Result<Self, Stop> {
        let mut machine = Self::empty(rules);
        for (rule, output) in rules
            .rules
            .iter()
            .flat_map(|rule| rule.body.iter().map(move |occurrence| (rule, occurrence)))
        {
            let others = rule
                .body
                .iter()
                .filter(|&occurrence| !std::ptr::eq(occurrence, output));
            let inputs: Vec<&Occurrence> = rule.head.iter().chain(others).collect();
            for path in rule.paths() {
                let transition = Transition::new(rule, path, &inputs, Some(output));
                machine.add(transition, rule.head.iter().count(), task)?;
            }
        }
        Ok(machine)
    }

    fn empty(rules: &Rules) -> Self {
        let width = rules
            .rules
            .iter()
            .map(|rule| rule.vars.len())
            .max()
            .unwrap_or(0);
        Self {
            transitions: Vec::new(),
            moves: vec![Vec::new(); rules.sorts.len() + 1],
            width,
        }
    }

    /// Any of the first `drivers` inputs may be the current state.
    fn add(&mut self, transition: Transition, drivers: usize, task: &mut Task) -> Result<(), Stop> {
        let index = self.transitions.len();
        for (at, occurrence) in transition.inputs[..drivers].iter().enumerate() {
            self.moves[occurrence.predicate].push((index, Some(at)));
        }
        if let (0, Some(starts)) = (drivers, self.moves.last_mut()) {
            starts.push((index, None));
        }
        let work = 20 + 2 * transition.size as Work;
        self.transitions.push(transition);
        task.spend(work)
    }
}

/// Random choices for one run of a machine.
pub(crate) struct Walker<'a> {
    machine: &'a Machine,
    rng: &'a mut SmallRng,
    scale: i64,
    /// Decides how much this run likes each transition. Biased runs reach corners that fair coins never do.
    bias: u64,
    vars: Vec<i64>,
    order: Vec<(u32, Move)>,
    instructions: usize,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(machine: &'a Machine, scale: i64, rng: &'a mut SmallRng) -> Self {
        Self {
            machine,
            bias: rng.random(),
            rng,
            scale,
            vars: vec![0; machine.width],
            order: Vec::new(),
            instructions: 0,
        }
    }

    /// The work done so far.
    pub(crate) fn work(&self) -> Work {
        1 + (self.instructions / INSTRUCTIONS_PER_WORK) as Work
    }

    /// Makes a move from `state`, or from nothing; to false if that can be done. Other premises come from `facts`.
    pub(crate) fn advance(
        &mut self,
        state: Option<(usize, &[i64])>,
        facts: &Samples,
    ) -> Option<Fired> {
        let Machine {
            transitions, moves, ..
        } = self.machine;
        self.order.clear();
        for &(index, driver) in &moves[state.map_or(moves.len() - 1, |(predicate, _)| predicate)] {
            let liking = [1, 1, 4, 16][(self.bias.rotate_left(2 * index as u32) % 4) as usize];
            let rank = self.rng.random_range(1..1 << 16) / liking;
            self.order.push((
                if transitions[index].output.is_none() {
                    0
                } else {
                    1 + rank
                },
                (index, driver),
            ));
        }
        self.order.sort_unstable();
        self.instructions += 8 * self.order.len();
        (0..self.order.len())
            .find_map(|at| self.attempt(self.order[at].1, state.map(|(_, point)| point), facts))
    }

    fn attempt(
        &mut self,
        (index, driver): Move,
        point: Option<&[i64]>,
        facts: &Samples,
    ) -> Option<Fired> {
        let transition = &self.machine.transitions[index];
        let tries = match transition.inputs.len() - driver.iter().count() {
            0 if transition.chooses => TRIES_WITH_CHOICES,
            0 => 1,
            _ => TRIES_WITH_PREMISES,
        };
        let mut premises = Vec::new();
        for round in 0..tries {
            premises.clear();
            for (at, occurrence) in transition.inputs.iter().enumerate() {
                let (premise, values) = match point {
                    Some(point) if driver == Some(at) => (None, point),
                    _ => facts
                        .pick(occurrence.predicate, round, self.rng)
                        .map(|(id, point)| (Some(id), point))?,
                };
                self.vars[occurrence.vars.clone()].copy_from_slice(values);
                premises.push(premise);
            }
            self.instructions += 25 + transition.size / 2;
            if let Some(point) = transition.run(&mut self.vars, self.scale, self.rng) {
                let predicate = transition
                    .output
                    .as_ref()
                    .map(|occurrence| occurrence.predicate);
                return Some(Fired {
                    transition: index,
                    predicate,
                    point,
                    premises,
                });
            }
        }
        None
    }
}
