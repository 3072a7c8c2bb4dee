//! The training loop.

use std::fmt;

use crate::adam::Adam;
use crate::data::Batch;
use crate::fused::Fused;
use crate::kernels::{self, Kernels};
use crate::{Activation, Data, Evaluation, Network, Settings, plain};

/// Trains networks together with Adam, on one thread. On one machine, the same calls give the same bits.
///
/// # Panics
/// The methods that take [`Data`] panic unless it has one matrix for each network, with one column
/// for each of its inputs.
pub struct Trainer {
    networks: Vec<Network>,
    settings: Settings,
    /// `None` for the plain engine.
    fused: Option<Fused>,
    kernels: Box<dyn Kernels>,
    optimizers: Vec<Adam>,
    /// One buffer for each network, all zero between steps.
    gradients: Vec<Vec<f32>>,
    /// The steps so far, which tell the next batch.
    steps: usize,
}

impl Trainer {
    /// Starts from these networks. A literal names one by its index.
    pub fn new(networks: Vec<Network>, settings: &Settings) -> Self {
        let is_plain = networks
            .iter()
            .any(|network| settings.is_plain_for(network.shape()));
        Self {
            fused: (!is_plain).then(|| Fused::new(&networks, settings.simd)),
            kernels: kernels::select(settings.simd, Activation::default()),
            optimizers: networks
                .iter()
                .map(|network| Adam::new(network.shape(), settings.l1))
                .collect(),
            gradients: networks
                .iter()
                .map(|network| vec![0.0; network.buffer.len()])
                .collect(),
            settings: settings.clone(),
            networks,
            steps: 0,
        }
    }

    /// Takes `steps` steps. The data may differ from call to call; Adam's state carries over.
    pub fn run(&mut self, data: &Data, steps: usize) {
        self.prepare(data);
        let count = data.batch_count(self.settings.batch);
        // The batches of one round average to the full gradient, however uneven they are.
        let scale = (data.mean_factor() * count as f64) as f32;
        for _ in 0..steps {
            self.add_gradients(
                data,
                Batch {
                    index: self.steps % count,
                    count,
                },
            );
            let states = self.optimizers.iter_mut().zip(&mut self.gradients);
            for (network, (adam, gradient)) in self.networks.iter_mut().zip(states) {
                let step = adam.next_step(scale, self.settings.rate);
                self.kernels
                    .descend(adam, step, &mut network.buffer, gradient);
            }
            self.steps = self.steps.wrapping_add(1);
        }
    }

    /// The loss and the unsatisfied clauses on all of `data`.
    pub fn evaluate(&mut self, data: &Data) -> Evaluation {
        self.prepare(data);
        let (sum, unsatisfied) = match &mut self.fused {
            Some(fused) => fused.evaluate(&self.networks, data, self.settings.loss),
            None => plain::evaluate(&self.networks, data, self.settings.loss),
        };
        // Only an overflow inside a network gives NaN, and that must not pass for a good fit.
        let loss = if sum.is_nan() {
            f32::INFINITY
        } else {
            (sum * data.mean_factor()) as f32
        };
        Evaluation { loss, unsatisfied }
    }

    /// For each network, the gradient of [`Evaluation::loss`] in the order of [`Network::params`].
    pub fn gradients(&mut self, data: &Data) -> Vec<Vec<f32>> {
        self.prepare(data);
        self.add_gradients(data, Batch::FULL);
        let scale = data.mean_factor() as f32;
        let means = self
            .networks
            .iter()
            .zip(&mut self.gradients)
            .map(|(network, sums)| {
                let means = sums[..network.params().len()]
                    .iter()
                    .map(|sum| sum * scale)
                    .collect();
                sums.fill(0.0);
                means
            });
        means.collect()
    }

    /// Changes [`Settings::rate`] for the steps to come.
    pub fn set_rate(&mut self, rate: f32) {
        self.settings.rate = rate;
    }

    /// The networks as trained so far.
    pub fn networks(&self) -> &[Network] {
        &self.networks
    }

    /// Ends the training.
    pub fn into_networks(self) -> Vec<Network> {
        self.networks
    }

    /// Checks that the data fits, and does all the allocation that steps on it need.
    fn prepare(&mut self, data: &Data) {
        let expected = self.networks.iter().map(|network| network.shape().inputs());
        let found = data.inputs.iter().map(|inputs| inputs.tiles.width);
        assert!(
            expected.eq(found),
            "the data needs a matrix for each network, with a column for each input"
        );
        if let Some(fused) = &mut self.fused {
            fused.reserve(data);
        }
    }

    fn add_gradients(&mut self, data: &Data, batch: Batch) {
        let loss = self.settings.loss;
        match &mut self.fused {
            Some(fused) => {
                fused.add_gradients(&self.networks, data, batch, loss, &mut self.gradients)
            }
            None => plain::add_gradients(&self.networks, data, batch, loss, &mut self.gradients),
        }
    }
}

impl fmt::Debug for Trainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            networks,
            settings,
            steps,
            ..
        } = self;
        let mut fields = f.debug_struct("Trainer");
        fields
            .field("networks", networks)
            .field("settings", settings)
            .field("steps", steps);
        fields.finish_non_exhaustive()
    }
}
