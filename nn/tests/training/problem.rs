//! Random problems, and their loss written out from the definitions in double precision.

use graybox_nn::{
    Activation, Clauses, Data, Engine, Literal, Loss, Network, Settings, Shape, SimdLevel, Trainer,
};
use ndarray::Array2;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub const LOSSES: [Loss; 3] = [Loss::Log, Loss::Square, Loss::Linear];
pub const ACTIVATIONS: [Activation; 4] = [
    Activation::Sigmoid,
    Activation::Tanh,
    Activation::Relu,
    Activation::LeakyRelu,
];

/// The fused engine, forced to each level in turn.
pub fn fused() -> Vec<Settings> {
    let forced = |level| Settings::default().engine(Engine::Fused).simd(level);
    SimdLevel::available().into_iter().map(forced).collect()
}

pub fn plain() -> Settings {
    Settings::default().engine(Engine::Plain)
}

pub fn engines() -> Vec<Settings> {
    [vec![plain()], fused()].concat()
}

pub fn literal(point: usize, positive: bool) -> Literal {
    Literal {
        network: 0,
        point: point as u32,
        positive,
    }
}

/// Asserts that no entry is off by more than `tolerance`.
#[track_caller]
pub fn assert_near(found: &[f32], expected: &[f32], tolerance: f32, context: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= tolerance,
            "entry {index} is {found}, not {expected}: {context:?}"
        );
    }
}

#[derive(Clone)]
pub struct Problem {
    pub networks: Vec<Network>,
    pub inputs: Vec<Array2<f32>>,
    pub clauses: Vec<(Vec<Literal>, f32)>,
}

impl Problem {
    /// A network for each shape and number of points, `labels` one-literal clauses and `links` longer ones.
    pub fn random(parts: &[(Shape, usize)], labels: usize, links: usize, seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let networks = parts
            .iter()
            .map(|&(shape, _)| Network::random(shape, rng.random()))
            .collect();
        let mut inputs = Vec::new();
        let mut atoms = Vec::new();
        for (network, &(shape, points)) in (0..).zip(parts) {
            inputs.push(Array2::from_shape_simple_fn(
                (points, shape.inputs()),
                || rng.random_range(-3.0..3.0),
            ));
            atoms.extend((0..points as u32).map(|point| (network, point)));
        }
        let mut clauses = Vec::new();
        for index in 0..labels + links {
            let len = if index < labels {
                1
            } else {
                rng.random_range(2..5)
            };
            let literals = (0..len).map(|_| {
                let (network, point) = atoms[rng.random_range(0..atoms.len())];
                Literal {
                    network,
                    point,
                    positive: rng.random_bool(0.7),
                }
            });
            clauses.push((literals.collect(), rng.random_range(0.5..3.0)));
        }
        Self {
            networks,
            inputs,
            clauses,
        }
    }

    pub fn data(&self) -> Data {
        let mut clauses = Clauses::default();
        self.clauses
            .iter()
            .for_each(|(literals, weight)| clauses.push(literals, *weight));
        Data::new(
            &self
                .inputs
                .iter()
                .map(|points| points.view())
                .collect::<Vec<_>>(),
            &clauses,
        )
        .unwrap()
    }

    pub fn trainer(&self, settings: &Settings) -> Trainer {
        Trainer::new(self.networks.clone(), settings)
    }

    pub fn gradient(&self, settings: &Settings) -> Vec<f32> {
        self.trainer(settings).gradients(&self.data()).concat()
    }

    pub fn params(&self) -> Vec<Vec<f64>> {
        self.networks
            .iter()
            .map(|network| network.params().iter().map(|&p| p.into()).collect())
            .collect()
    }

    pub fn logit(&self, params: &[Vec<f64>], network: usize, point: usize) -> f64 {
        let shape = self.networks[network].shape();
        let activate = |z: f64| match shape.activation() {
            Activation::Sigmoid => sigmoid(z),
            Activation::Tanh => z.tanh(),
            Activation::Relu => z.max(0.0),
            _ => z.max(0.01 * z),
        };
        let mut params = params[network].iter();
        let mut layer = |x: &[f64], units: usize, biased: bool| -> Vec<f64> {
            let sums: Vec<f64> = (0..units)
                .map(|_| x.iter().map(|x| x * params.next().unwrap()).sum())
                .collect();
            sums.into_iter()
                .map(|sum| {
                    if biased {
                        sum + params.next().unwrap()
                    } else {
                        sum
                    }
                })
                .collect()
        };
        let x: Vec<f64> = self.inputs[network]
            .row(point)
            .iter()
            .map(|&x| x.into())
            .collect();
        let mut h: Vec<f64> = layer(&x, shape.first(), false)
            .into_iter()
            .map(activate)
            .collect();
        if let Some(second) = shape.second() {
            h = layer(&h, second, true).into_iter().map(activate).collect();
        }
        layer(&h, 1, true)[0]
    }

    pub fn loss(&self, params: &[Vec<f64>], loss: Loss) -> f64 {
        let falsity = |literal: &Literal| {
            let logit = self.logit(params, literal.network as usize, literal.point as usize);
            sigmoid(if literal.positive { -logit } else { logit })
        };
        let mut sum = 0.0;
        let mut total = 0.0;
        for (literals, weight) in &self.clauses {
            let v: f64 = literals.iter().map(falsity).product();
            let rectified = |label: &Literal, leak: f64| {
                let z = self.logit(params, label.network as usize, label.point as usize) + 0.5;
                (z.max(leak * z) - f64::from(label.positive)).powi(2)
            };
            let cost = match (loss, &literals[..]) {
                (Loss::Log, _) => -(1.0 - v).ln(),
                (Loss::Linear, _) => v,
                (Loss::ReluSquare, [label]) => rectified(label, 0.0),
                (Loss::LeakyReluSquare, [label]) => rectified(label, 0.01),
                _ => v * v,
            };
            sum += f64::from(*weight) * cost;
            total += f64::from(*weight);
        }
        sum / total
    }
}

fn sigmoid(z: f64) -> f64 {
    1.0 / (1.0 + (-z).exp())
}
