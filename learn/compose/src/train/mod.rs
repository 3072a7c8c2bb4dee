//! Training the weights of a formula by Levenberg and Marquardt's method, and its thresholds by scanning.

mod cuts;
pub(crate) mod linear;
mod loss;
mod pass;
mod round;
mod sample;

use std::iter::zip;

use graybox_core::vectorised;

use self::linear::{Symmetric, dot};
pub(crate) use self::loss::Objective;
pub(crate) use self::pass::Pass;
pub(crate) use self::round::{kindred_modes, mean_shift, round};
pub(crate) use self::sample::Sample;
use crate::features::Features;
use crate::graph::Graph;
use crate::tuning::{MOST_NODES, MOST_WEIGHTS, training};

/// A formula with trained weights.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub(crate) graph: Graph,
    /// The scale of its residuals.
    pub(crate) scale: f64,
    pub(crate) loss: f64,
    pub(crate) size: f64,
    /// The loss and the price of the size together. Lower is better.
    pub(crate) score: f64,
}

/// How one fit runs.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    /// The scale to start from; `None` for one that makes the first step nearly least squares.
    pub(crate) scale: Option<f64>,
    pub(crate) steps: usize,
    /// The fit ends once its score is unlikely to get below this.
    pub(crate) bar: f64,
}

impl Schedule {
    pub(crate) const WIDE: Self = Self {
        scale: None,
        steps: training::STEPS,
        bar: f64::INFINITY,
    };

    /// Only scores the formula.
    pub(crate) const UNTRAINED: Self = Self {
        steps: 0,
        ..Self::WIDE
    };

    pub(crate) fn from_scale(scale: f64) -> Self {
        let scale = Some(scale);
        Self {
            scale,
            ..Self::WIDE
        }
    }

    pub(crate) fn to_beat(self, bar: f64) -> Self {
        Self { bar, ..self }
    }
}

pub(crate) struct Trainer<'a> {
    pub(crate) features: &'a Features,
    pub(crate) sample: Sample,
    pub(crate) objective: Objective,
    pub(crate) pass: Pass,
    /// Those of the last pass: beyond the dead zone, and with their emphasis.
    pub(crate) residuals: Vec<f64>,
    row_weights: Vec<f64>,
    /// Arithmetic operations so far, roughly. Schedules count these, so that a seed fixes the result.
    pub(crate) work: u64,
}

impl<'a> Trainer<'a> {
    pub(crate) fn new(features: &'a Features, sample: Sample, objective: Objective) -> Self {
        Self {
            features,
            residuals: vec![0.0; sample.width],
            row_weights: vec![0.0; sample.width],
            sample,
            objective,
            pass: Pass::default(),
            work: 0,
        }
    }

    /// Counts so many operations on each row.
    pub(crate) fn spend(&mut self, operations: usize) {
        self.work += (operations * self.sample.width) as u64;
    }

    /// Runs the forward pass, and computes the residuals.
    pub(crate) fn evaluate(&mut self, graph: &Graph) {
        self.update(graph, None);
    }

    fn update(&mut self, graph: &Graph, changed: Option<&[bool]>) {
        self.spend(training::OVERHEAD + 2 * graph.nodes.len());
        self.pass.forward(graph, &self.sample, changed);
        let dead_zone = self.objective.dead_zone;
        let rows = zip(
            self.pass.values(graph.root),
            zip(&self.sample.targets, &self.sample.emphasis),
        );
        vectorised(
            #[inline(always)]
            || {
                for (residual, (value, (target, emphasis))) in zip(&mut self.residuals, rows) {
                    let error = target - value;
                    // The comparison fails for a value that is no number, too.
                    let is_sane = error.abs() < training::GREATEST_ERROR;
                    let error = if is_sane {
                        error
                    } else {
                        training::GREATEST_ERROR
                    };
                    let excess = error.abs() - dead_zone;
                    *residual = if excess > 0.0 {
                        excess.copysign(error) * emphasis
                    } else {
                        0.0
                    };
                }
            },
        );
    }

    /// The positions in the sample at which a formula is off by more than `margin`.
    pub(crate) fn misses(&mut self, graph: &Graph, margin: f64) -> Vec<usize> {
        self.evaluate(graph);
        let values = self.pass.values(graph.root);
        let is_hit = |at: usize| (self.sample.targets[at] - values[at]).abs() <= margin;
        (0..self.sample.len()).filter(|&at| !is_hit(at)).collect()
    }

    fn loss(&self, scale: f64) -> f64 {
        self.objective
            .loss(&self.residuals, self.sample.len(), scale)
    }

    fn rescaled(&self, scale: f64, steps: usize) -> f64 {
        self.objective
            .rescaled(&self.residuals, self.sample.len(), scale, steps)
    }

    pub(crate) fn wide_scale(&self) -> f64 {
        self.objective
            .wide_scale(&self.residuals, self.sample.len())
    }

    /// Trains the free weights. A formula that is too large gets an infinite score.
    pub(crate) fn fit(&mut self, mut graph: Graph, schedule: Schedule) -> Fitted {
        let size = graph.size(self.features);
        let price = self.objective.price * size;
        let mut scale = self.objective.least_scale;
        let mut loss = f64::INFINITY;
        if graph.nodes.len() <= MOST_NODES && graph.free_weight_count() <= MOST_WEIGHTS {
            let trainable = graph.trainable();
            self.evaluate(&graph);
            scale = schedule.scale.unwrap_or_else(|| self.wide_scale());
            loss = self.loss(scale);
            let mut damping = training::LEAST_DAMPING;
            for step in 0..schedule.steps {
                if !trainable[graph.root] || loss <= 0.0 {
                    break;
                }
                let has_moved = self.step(&mut graph, &trainable, scale, loss, &mut damping);
                scale = self.rescaled(scale, training::SCALE_STEPS);
                let gain = loss - self.loss(scale);
                loss -= gain;
                let is_settled = gain < training::LEAST_GAIN.min(training::LEAST_GAIN_SHARE * loss);
                let is_hopeless = loss + price - training::HOPE * gain > schedule.bar;
                if is_settled || ((step > 0 || !has_moved) && is_hopeless) {
                    break;
                }
            }
            scale = self.rescaled(scale, training::LAST_SCALE_STEPS);
            loss = self.loss(scale);
        }
        Fitted {
            graph,
            scale,
            loss,
            size,
            score: loss + price,
        }
    }

    /// Trains a formula whose weights may be far off, unless it is unlikely to score below `bar`.
    pub(crate) fn refit(&mut self, graph: Graph, bar: f64) -> Fitted {
        let objective = self.objective;
        if objective.dead_zone == 0.0 {
            return self.fit(graph, Schedule::WIDE.to_beat(bar));
        }
        let untrained = self.fit(graph, Schedule::UNTRAINED);
        if untrained.loss <= 0.0 {
            return untrained;
        }
        // Least squares aims at the middle of the dead zone, and gets there in a step or two.
        self.objective.dead_zone = 0.0;
        self.objective.least_scale = objective.dead_zone.max(objective.least_scale);
        let centred = self.fit(
            untrained.graph,
            Schedule::WIDE.to_beat(bar + training::UNIFORM_LOSS),
        );
        self.objective = objective;
        let is_close = centred.score < bar + training::UNIFORM_LOSS;
        self.fit(
            centred.graph,
            if is_close {
                Schedule::WIDE
            } else {
                Schedule::UNTRAINED
            },
        )
    }

    /// Takes one damped Gauss-Newton step, if one lowers the loss.
    fn step(
        &mut self,
        graph: &mut Graph,
        trainable: &[bool],
        scale: f64,
        loss: f64,
        damping: &mut f64,
    ) -> bool {
        let (curvature, descent) = self.normal_equations(graph, trainable, scale);
        let start: Vec<f64> = graph
            .free_weights_mut()
            .map(|weight| weight.value)
            .collect();
        for _ in 0..training::DAMPING_TRIES {
            if let Some(factor) = curvature.factor(*damping) {
                let changes = factor.solve(&descent);
                for (weight, (start, change)) in zip(graph.free_weights_mut(), zip(&start, changes))
                {
                    weight.value = start + change;
                }
                self.update(graph, Some(trainable));
                if self.loss(scale) <= loss {
                    *damping = (*damping / training::DAMPING_FALL).max(training::LEAST_DAMPING);
                    return true;
                }
            }
            *damping = (*damping * training::DAMPING_RISE).max(training::FIRST_DAMPING);
        }
        zip(graph.free_weights_mut(), start).for_each(|(weight, start)| weight.value = start);
        self.update(graph, Some(trainable));
        false
    }

    /// The weighted `JᵀJ` and `Jᵀr` at the last pass.
    fn normal_equations(
        &mut self,
        graph: &Graph,
        trainable: &[bool],
        scale: f64,
    ) -> (Symmetric, Vec<f64>) {
        let count = graph.free_weight_count();
        self.spend(2 * graph.nodes.len() + count * (count + 5) / 2);
        self.pass.backward(graph, &self.sample, Some(trainable));
        let width = self.sample.width;
        let objective = self.objective;
        // A row inside the dead zone pulls nowhere, but should not be pushed far either.
        let idle = if objective.dead_zone > 0.0 {
            training::IDLE_ROW_WEIGHT
        } else {
            1.0
        };
        vectorised(
            #[inline(always)]
            || {
                for (weight, &residual) in zip(&mut self.row_weights, &self.residuals) {
                    let active = objective.row_weight(residual, scale);
                    *weight = if residual == 0.0 { idle } else { active };
                }
                for column in self.pass.jacobian.chunks_exact_mut(width) {
                    zip(column, &self.row_weights).for_each(|(entry, weight)| *entry *= weight);
                }
                zip(&mut self.row_weights, &self.residuals)
                    .for_each(|(weight, residual)| *weight *= residual);
                let column = |weight: usize| &self.pass.jacobian[weight * width..][..width];
                let mut descent = vec![0.0; count];
                for (weight, slope) in descent.iter_mut().enumerate() {
                    *slope = dot(column(weight), &self.row_weights);
                }
                let curvature = Symmetric::from_fn(
                    count,
                    #[inline(always)]
                    |a, b| dot(column(a), column(b)),
                );
                (curvature, descent)
            },
        )
    }

    /// For each free weight, its standard error if each row had an error of 1 and the other weights were fitted too.
    /// It is infinite for a weight that no row depends on.
    pub(crate) fn standard_errors(&mut self, graph: &Graph) -> Vec<f64> {
        self.evaluate(graph);
        let objective = self.objective;
        self.objective.dead_zone = 0.0;
        let (curvature, descent) =
            self.normal_equations(graph, &graph.trainable(), training::GREATEST_ERROR);
        self.objective = objective;
        let factor = curvature.factor(training::SINGULAR);
        let error = |weight: usize| match &factor {
            Some(factor) if curvature.diagonal(weight) > 0.0 => {
                factor.inverse_diagonal(weight).sqrt()
            }
            _ => f64::INFINITY,
        };
        (0..descent.len()).map(error).collect()
    }
}
