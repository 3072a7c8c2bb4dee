//! One training of a network for each predicate, together.

use graybox_core::Budget;
use graybox_nn::{Clauses, Data, Literal, Loss, Network, Settings, Shape, Trainer};
use ndarray::{Array1, Array2};
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::encoder::{Encoder, Scaling};
use crate::problem::Problem;
use crate::tuning;
use crate::{Hidden, SavedNetwork, Training};

/// A training has this many stages. The loss is recorded after each.
const STAGES: u32 = tuning::STAGE_RATES.len() as u32;
/// Before these stages, the training turns to the rows that are hardest by then.
const REFOCUSED_STAGES: [u32; 3] = [3, 5, 7];
/// By default, a training that gets every example right ends below this loss.
const LOSS_THRESHOLD: f32 = 1e-4;
/// Multiply-adds between looks at the clock: some milliseconds' worth.
const WORK_PER_LOOK: usize = 50_000_000;

/// The choices that the search makes for one training. The user's [`Training`] overrides them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) hidden: Hidden,
    pub(crate) steps: u32,
    pub(crate) scaling: Scaling,
    pub(crate) seed: u64,
}

/// The seed of the training with this `number` in a run with this `seed`.
pub(crate) fn stream(seed: u64, number: u64) -> u64 {
    seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .wrapping_add(number)
}

/// The result of a training.
pub(crate) struct Trained {
    pub(crate) networks: Vec<Network>,
    /// For each predicate and row.
    pub(crate) logits: Vec<Array1<f32>>,
    /// (step, loss).
    pub(crate) losses: Vec<(u32, f32)>,
}

impl Trained {
    pub(crate) fn new(trainer: Trainer, encoders: &[Encoder], losses: Vec<(u32, f32)>) -> Self {
        Self {
            logits: logits(&trainer, encoders),
            networks: trainer.into_networks(),
            losses,
        }
    }

    pub(crate) fn steps(&self) -> u32 {
        self.losses.last().map_or(0, |(step, _)| *step)
    }

    /// What the networks make of each row.
    pub(crate) fn truths(&self) -> Vec<graybox_boolsynth::Bits> {
        self.logits
            .iter()
            .map(|logits| logits.iter().map(|&logit| logit > 0.0).collect())
            .collect()
    }
}

impl Training {
    /// Networks for `encoders`: those of `start` where it has them and they fit, else fresh ones.
    pub(crate) fn networks(
        &self,
        encoders: &[Encoder],
        hidden: Hidden,
        start: &[SavedNetwork],
        rng: &mut SmallRng,
    ) -> Vec<Network> {
        let Hidden { first, second } = self.hidden.unwrap_or(hidden);
        let network = |(predicate, encoder): (usize, &Encoder)| {
            let shape =
                Shape::new(encoder.matrix.ncols(), first, second).with_activation(self.activation);
            let mut fresh = Network::random(shape, rng.random());
            if matches!(self.loss, Loss::ReluSquare | Loss::LeakyReluSquare) {
                // A rectified output adds 1/2 to the logit, and it is that sum which should start near zero.
                let mut params = fresh.params().to_vec();
                params[shape.param_count() - 1] -= 0.5;
                fresh = Network::from_params(shape, params).unwrap_or(fresh);
            }
            start
                .get(predicate)
                .and_then(|saved| encoder.restore(saved).ok())
                .unwrap_or(fresh)
        };
        encoders.iter().enumerate().map(network).collect()
    }
}

/// Takes `steps` steps, or fewer if the budget ends. Returns how many.
pub(crate) fn run(
    trainer: &mut Trainer,
    data: &Data,
    steps: u32,
    rows: usize,
    budget: &Budget,
) -> u32 {
    let params: usize = trainer
        .networks()
        .iter()
        .map(|network| network.params().len())
        .sum();
    let stride = (WORK_PER_LOOK / (params * rows).max(1)).clamp(1, 1000) as u32;
    let mut taken = 0;
    while taken < steps && !budget.is_spent() {
        let now = stride.min(steps - taken);
        trainer.run(data, now as usize);
        taken += now;
    }
    taken
}

pub(crate) fn train(
    problem: &Problem,
    encoders: &[Encoder],
    plan: Plan,
    training: &Training,
    start: &[SavedNetwork],
    budget: &Budget,
) -> Trained {
    let mut rng = SmallRng::seed_from_u64(plan.seed);
    let is_labelled = problem
        .clauses
        .iter()
        .all(|clause| clause.literals.len() == 1);
    let inputs = encoders
        .iter()
        .map(|encoder| encoder.inputs.len())
        .max()
        .unwrap_or(0);
    let settings = Settings::default()
        .loss(training.loss)
        .l1(
            training
                .l1_first
                .unwrap_or(tuning::first_layer_penalty(inputs)),
            training.l1_second.unwrap_or(tuning::SECOND_LAYER_PENALTY),
        )
        .batch(is_labelled.then_some(tuning::BATCH));
    let mut trainer = Trainer::new(
        training.networks(encoders, plan.hidden, start, &mut rng),
        &settings,
    );
    let steps = training.steps.unwrap_or(plan.steps);
    let rate = training.rate.unwrap_or(tuning::RATE);

    let mut orders: Vec<Vec<usize>> = problem
        .spaces
        .iter()
        .map(|space| (0..space.rows()).collect())
        .collect();
    for order in &mut orders {
        order.shuffle(&mut rng);
    }
    let rows: usize = orders.iter().map(Vec::len).sum();
    let whole = data_of(problem, encoders, &orders);
    let mut focused = None;
    let mut losses = vec![(0, trainer.evaluate(&whole).loss)];
    for stage in 1..=STAGES {
        let can_focus = problem.clauses.is_empty() && rows > 4 * tuning::BATCH;
        if can_focus && REFOCUSED_STAGES.contains(&stage) {
            let mut chosen = Vec::new();
            for (predicate, logits) in logits(&trainer, encoders).iter().enumerate() {
                let positive = &problem.labels[predicate].positive;
                let margin = |row| {
                    if positive.get(row) {
                        logits[row]
                    } else {
                        -logits[row]
                    }
                };
                chosen.push(focus(&orders[predicate], margin, &mut rng));
            }
            focused = Some(data_of(problem, encoders, &chosen));
        }
        trainer.set_rate(rate * tuning::STAGE_RATES[stage as usize - 1]);
        let done = losses.last().map_or(0, |(step, _)| *step);
        let due = (u64::from(steps) * u64::from(stage) / u64::from(STAGES)) as u32 - done;
        let taken = run(
            &mut trainer,
            focused.as_ref().unwrap_or(&whole),
            due,
            if is_labelled { tuning::BATCH } else { rows },
            budget,
        );
        let evaluation = trainer.evaluate(&whole);
        losses.push((done + taken, evaluation.loss));
        if taken < due
            || (evaluation.unsatisfied == 0
                && evaluation.loss < training.loss_threshold.unwrap_or(LOSS_THRESHOLD))
        {
            break;
        }
    }
    Trained::new(trainer, encoders, losses)
}

fn logits(trainer: &Trainer, encoders: &[Encoder]) -> Vec<Array1<f32>> {
    trainer
        .networks()
        .iter()
        .zip(encoders)
        .map(|(network, encoder)| network.logits(encoder.matrix.view()))
        .collect()
}

/// The quarter of the rows with the lowest margins, which is where the boundaries are, and some of the rest.
fn focus(order: &[usize], margin: impl Fn(usize) -> f32, rng: &mut SmallRng) -> Vec<usize> {
    let mut margins: Vec<f32> = order.iter().map(|&row| margin(row)).collect();
    let limit = if order.is_empty() {
        0.0
    } else {
        *margins
            .select_nth_unstable_by(order.len() / 4, f32::total_cmp)
            .1
    };
    order
        .iter()
        .copied()
        .filter(|&row| margin(row) <= limit || rng.random_ratio(1, 8))
        .collect()
}

/// The rows in `orders`, in that order, with the demands on them.
fn data_of(problem: &Problem, encoders: &[Encoder], orders: &[Vec<usize>]) -> Data {
    let inputs: Vec<Array2<f32>> = encoders
        .iter()
        .zip(orders)
        .map(|(encoder, order)| encoder.select(order))
        .collect();
    let views: Vec<_> = inputs.iter().map(|input| input.view()).collect();
    Data::new(&views, &clauses_of(problem, orders, true))
        .expect("inputs are finite, and clauses name rows that exist")
}

/// The labels of the rows in `orders`, and all clauses, whose rows must be among them. With `balance`, the rarer
/// class weighs more.
pub(crate) fn clauses_of(problem: &Problem, orders: &[Vec<usize>], balance: bool) -> Clauses {
    let mut clauses = Clauses::default();
    let mut places = Vec::new();
    for ((order, labels), network) in orders.iter().zip(&problem.labels).zip(0..) {
        let positives = order
            .iter()
            .filter(|&&row| labels.positive.get(row))
            .count();
        let negatives = order
            .iter()
            .filter(|&&row| labels.negative.get(row))
            .count();
        // The classes' weights differ by the square root of the ratio of their sizes.
        let positive_weight = if balance {
            ((negatives + 1) as f32 / (positives + 1) as f32).powf(0.25)
        } else {
            1.0
        };
        let mut place = vec![0; labels.positive.rows()];
        for (&row, point) in order.iter().zip(0..) {
            place[row] = point;
            let positive = labels.positive.get(row);
            if positive || labels.negative.get(row) {
                clauses.push(
                    &[Literal {
                        network,
                        point,
                        positive,
                    }],
                    if positive {
                        positive_weight
                    } else {
                        positive_weight.recip()
                    },
                );
            }
        }
        places.push(place);
    }
    for clause in problem
        .clauses
        .iter()
        .filter(|clause| !clause.literals.is_empty())
    {
        let placed = |&graybox_core::Literal { atom, positive }| Literal {
            network: atom.predicate,
            point: places[atom.predicate as usize][atom.point as usize],
            positive,
        };
        clauses.push(
            &clause.literals.iter().map(placed).collect::<Vec<_>>(),
            clause.weight.unwrap_or(1.0).min(1e6),
        );
    }
    clauses
}
