//! Cutting trained weights to short numbers, one at a time, while the others are trained to make up for it.
//!
//! The weight that goes next is the one whose short value is least likely to be a coincidence. Where the formula has
//! more weights than it needs, as `a*(b*x + c)` has, some are not determined at all. One of those is then set to 0 or
//! 1 at random, which determines the others; other choices are left to other tries.

use rand::Rng;
use rand::rngs::SmallRng;

use super::written::{constant_factors, shortest};
use crate::digits::{digit_count, power_of_ten, to_digits};
use crate::graph::{Graph, Weight};
use crate::train::Trainer;
use crate::tuning::reading;

/// A short value that a weight might have.
#[derive(Clone, Copy)]
struct Guess {
    /// The node, and the position among its weights.
    place: [usize; 2],
    weight: Weight,
    /// How far apart the numbers are that are as short, in units of the weight's error.
    evidence: f64,
}

/// How far a weight may move to become short.
#[derive(Clone, Copy)]
pub(super) struct Leeway {
    /// As far as its standard error, if each row had an error of this.
    pub(super) noise: f64,
    /// The loss that the move may add.
    pub(super) slack: f64,
}

/// The formula with only fixed weights.
pub(super) fn snapped(
    trainer: &mut Trainer<'_>,
    graph: Graph,
    leeway: Leeway,
    rng: &mut SmallRng,
) -> Graph {
    let Leeway { noise, slack } = leeway;
    let mut best = trainer.refit(graph, f64::INFINITY);
    let mut refuted: Vec<([usize; 2], f64)> = Vec::new();
    let factors = constant_factors(&best.graph);
    let mut errors = trainer.standard_errors(&best.graph);
    while best.graph.free_weight_count() > 0 {
        let mut guesses = Vec::new();
        let mut remaining = errors.iter();
        for (id, node) in best.graph.nodes.iter().enumerate() {
            for (at, weight) in node
                .weights()
                .iter()
                .enumerate()
                .filter(|(_, weight)| !weight.is_fixed)
            {
                let place = [id, at];
                let error = noise * remaining.next().copied().unwrap_or(f64::INFINITY);
                let is_open = |value: f64| !refuted.contains(&(place, value));
                guesses.push(guess(place, *weight, error, factors[id], is_open, rng));
            }
        }
        let Some(guess) = guesses
            .into_iter()
            .max_by(|a, b| a.evidence.total_cmp(&b.evidence))
        else {
            break;
        };
        let mut graph = best.graph.clone();
        graph.nodes[guess.place[0]].weights_mut()[guess.place[1]] = guess.weight;
        let bar = best.loss + slack + trainer.objective.price * graph.size(trainer.features);
        let fitted = trainer.refit(graph, bar);
        let is_last_resort = digit_count(guess.weight.value * guess.weight.divisor)
            >= reading::MOST_DIGITS
            || refuted.contains(&(guess.place, guess.weight.value));
        if fitted.loss <= best.loss + slack || is_last_resort {
            best = fitted;
            errors = trainer.standard_errors(&best.graph);
        } else {
            refuted.push((guess.place, guess.weight.value));
        }
    }
    best.graph.normalised()
}

/// The shortest value within reach of a weight that `is_open`.
fn guess(
    place: [usize; 2],
    weight: Weight,
    error: f64,
    may_divide: bool,
    is_open: impl Fn(f64) -> bool,
    rng: &mut SmallRng,
) -> Guess {
    let value = weight.value;
    let guess = |short: f64, divisor: f64, evidence: f64| Guess {
        place,
        weight: Weight {
            divisor,
            ..Weight::fixed(short)
        },
        evidence,
    };
    // No row says anything about it, so it stays about where it is.
    if !error.is_finite() || !value.is_finite() {
        return guess(to_digits(value, reading::UNSEEN_DIGITS), 1.0, 0.0);
    }
    let reach = error + reading::RELATIVE_REACH * value.abs();
    let is_plausible = |short: f64| (short - value).abs() <= reach && is_open(short);
    let is_undetermined = error > reading::UNDETERMINED * value.abs();
    for neutral in [0.0, value.signum()] {
        if is_plausible(neutral) {
            let chance = rng.random::<f64>() * if neutral == 0.0 { 1.0 } else { 0.5 };
            let evidence = if is_undetermined {
                reading::GAUGE_EVIDENCE * chance
            } else {
                1.0 / error
            };
            return guess(neutral, 1.0, evidence);
        }
    }
    let (short, digits) = shortest(weight, may_divide, is_plausible);
    let evidence = value.abs() / power_of_ten(digits as i32) / error;
    guess(
        short.value,
        short.divisor,
        if is_undetermined { 0.0 } else { evidence },
    )
}
