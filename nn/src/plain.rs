//! The reference engine: the equations as matrix products, which `ndarray` hands to `matrixmultiply`.

use std::iter::once;
use std::ops::Range;

use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use crate::data::{Batch, Inputs};
use crate::loss::{Odds, rectified_error};
use crate::shape::LEAK;
use crate::slot::Slot;
use crate::tiles::{Row, TILE};
use crate::{Activation, Data, Loss, Network};

/// Adds the gradient of the batch's summed loss to `gradients`, one buffer for each network.
pub(crate) fn add_gradients(
    networks: &[Network],
    data: &Data,
    batch: Batch,
    loss: Loss,
    gradients: &mut [Vec<f32>],
) {
    let (passes, logits) = forward(networks, data, batch);
    let mut slopes = vec![Row::ZERO; logits.len()];
    for_each_clause(data, &passes, |slots, weight, _| {
        if let Some((_, slope)) = rectified(slots, loss, &logits) {
            return slots[0].add_slope(&mut slopes, weight * slope);
        }
        let odds = Odds::new(slots.iter().map(|slot| slot.logit(&logits)));
        for slot in slots {
            slot.add_slope(&mut slopes, weight * odds.slope(loss, slot.logit(&logits)));
        }
    });
    for (pass, gradient) in passes.iter().zip(gradients) {
        pass.backward(
            slopes[pass.tiles.clone()]
                .iter()
                .flat_map(|row| row.0)
                .collect(),
            gradient,
        );
    }
}

/// The summed loss and the number of unsatisfied clauses.
pub(crate) fn evaluate(networks: &[Network], data: &Data, loss: Loss) -> (f64, usize) {
    let (passes, logits) = forward(networks, data, Batch::FULL);
    let mut sum = 0.0;
    let mut unsatisfied = 0;
    for_each_clause(data, &passes, |slots, weight, copies| {
        let by_odds = || Odds::new(slots.iter().map(|slot| slot.logit(&logits))).loss(loss);
        sum += f64::from(weight)
            * rectified(slots, loss, &logits).map_or_else(by_odds, |(cost, _)| cost.into());
        if !slots.iter().any(|slot| slot.holds(&logits)) {
            unsatisfied += copies;
        }
    });
    (sum, unsatisfied)
}

/// The cost of a labelled point under a rectified output, and its slope by the literal's logit.
fn rectified(slots: &[Slot], loss: Loss, logits: &[Row]) -> Option<(f32, f32)> {
    let ([slot], Some(leak)) = (slots, loss.leak()) else {
        return None;
    };
    let sign = if slot.is_positive() { 1.0 } else { -1.0 };
    let (cost, slope) = rectified_error(leak, sign * slot.logit(logits), slot.is_positive());
    Some((cost, sign * slope))
}

fn forward<'a>(networks: &'a [Network], data: &'a Data, batch: Batch) -> (Vec<Pass<'a>>, Vec<Row>) {
    let passes: Vec<_> = networks
        .iter()
        .zip(&data.inputs)
        .map(|(network, inputs)| Pass::new(network, inputs, batch))
        .collect();
    let mut logits = vec![Row::ZERO; data.linked.len()];
    for pass in &passes {
        let lanes = logits[pass.tiles.clone()]
            .iter_mut()
            .flat_map(|row| &mut row.0);
        lanes
            .zip(pass.logits())
            .for_each(|(lane, logit)| *lane = logit);
    }
    (passes, logits)
}

/// Visits each clause on the points of `passes` with its weight and the number of its copies.
fn for_each_clause(data: &Data, passes: &[Pass<'_>], mut visit: impl FnMut(&[Slot], f32, usize)) {
    for point in passes
        .iter()
        .flat_map(|pass| pass.tiles.start * TILE..pass.tiles.end * TILE)
    {
        for slot in [false, true].map(|positive| Slot::new(point, positive)) {
            let copies = slot.of(&data.label_counts) as usize;
            if copies > 0 {
                visit(&[slot], slot.of(&data.label_weights), copies);
            }
        }
    }
    data.links()
        .for_each(|(slots, weight)| visit(slots, weight, 1));
}

/// The activations of one network on one batch. Every matrix has a row for each point.
struct Pass<'a> {
    network: &'a Network,
    /// The batch in the tables by tile.
    tiles: Range<usize>,
    x: ArrayView2<'a, f32>,
    h1: Array2<f32>,
    h2: Option<Array2<f32>>,
}

impl<'a> Pass<'a> {
    fn new(network: &'a Network, inputs: &'a Inputs, batch: Batch) -> Self {
        let Range { start, end } = batch.tiles(inputs);
        let f = |z| activate(network.shape().activation(), z);
        let x = inputs.matrix().slice(s![start * TILE..end * TILE, ..]);
        let h1 = x.dot(&network.first_layer().t()).mapv_into(f);
        let second = network.second_layer().zip(network.second_biases());
        let h2 = second.map(|(w2, b2)| (h1.dot(&w2.t()) + b2).mapv_into(f));
        Self {
            network,
            tiles: inputs.first_tile + start..inputs.first_tile + end,
            x,
            h1,
            h2,
        }
    }

    fn last(&self) -> &Array2<f32> {
        self.h2.as_ref().unwrap_or(&self.h1)
    }

    fn logits(&self) -> Array1<f32> {
        self.last().dot(&self.network.output_weights()) + self.network.output_bias()
    }

    /// `d3` is the slope of the loss by each logit, `d2` and `d1` by each hidden unit's argument.
    fn backward(&self, d3: Array1<f32>, gradient: &mut [f32]) {
        let at = self.network.shape().layout();
        let slope = |h| slope(self.network.shape().activation(), h);
        let w3 = self.network.output_weights();
        add(&mut gradient[at.w3], &d3.dot(self.last()));
        add(&mut gradient[at.b3..], once(&d3.sum()));
        let last = self.last().mapv(slope) * w3 * d3.insert_axis(Axis(1));
        let d1 = match self.network.second_layer() {
            Some(w2) => {
                let d2 = last;
                add(&mut gradient[at.w2], &d2.t().dot(&self.h1));
                add(&mut gradient[at.b2], &d2.sum_axis(Axis(0)));
                d2.dot(&w2) * self.h1.mapv(slope)
            }
            None => last,
        };
        add(&mut gradient[at.w1], &d1.t().dot(&self.x));
    }
}

fn add<'a>(sums: &mut [f32], terms: impl IntoIterator<Item = &'a f32>) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += term);
}

fn activate(activation: Activation, z: f32) -> f32 {
    match activation {
        // Further down, products of the result would be denormal, which is slow.
        Activation::Sigmoid => 1.0 / (1.0 + (-z.clamp(-25.0, 25.0)).exp()),
        Activation::Tanh => z.tanh(),
        Activation::Relu => z.max(0.0),
        Activation::LeakyRelu => z.max(LEAK * z),
    }
}

/// The derivative of the activation where its value is `h`.
fn slope(activation: Activation, h: f32) -> f32 {
    match activation {
        Activation::Sigmoid => h * (1.0 - h),
        Activation::Tanh => 1.0 - h * h,
        Activation::Relu | Activation::LeakyRelu if h > 0.0 => 1.0,
        Activation::Relu => 0.0,
        Activation::LeakyRelu => LEAK,
    }
}
