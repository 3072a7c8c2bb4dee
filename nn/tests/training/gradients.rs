//! Gradients agree with finite differences, and the engines with each other.

use graybox_nn::{Activation, Loss, Network, Shape};
use ndarray::array;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::problem::{ACTIVATIONS, LOSSES, Problem, assert_near, engines, fused, literal, plain};

fn finite_differences(problem: &Problem, loss: Loss) -> Vec<f32> {
    const STEP: f64 = 1e-7;
    let params = problem.params();
    let mut slopes = Vec::new();
    for network in 0..params.len() {
        for index in 0..params[network].len() {
            let [below, above] = [-STEP, STEP].map(|step| {
                let mut moved = params.clone();
                moved[network][index] += step;
                problem.loss(&moved, loss)
            });
            slopes.push(((above - below) / (2.0 * STEP)) as f32);
        }
    }
    slopes
}

fn greatest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

#[test]
fn losses_and_gradients_follow_the_definitions() {
    for (seed, activation) in (0..).zip(ACTIVATIONS) {
        let parts = [(Shape::new(3, 5, Some(3)), 70), (Shape::new(2, 6, None), 9)];
        let parts = parts.map(|(shape, points)| (shape.with_activation(activation), points));
        for (labels, links) in [(60, 0), (0, 40), (30, 30)] {
            let problem = Problem::random(&parts, labels, links, seed);
            for loss in LOSSES
                .into_iter()
                .chain([Loss::ReluSquare, Loss::LeakyReluSquare])
            {
                let slopes = finite_differences(&problem, loss);
                let value = problem.loss(&problem.params(), loss) as f32;
                for settings in engines().into_iter().map(|settings| settings.loss(loss)) {
                    let context = (activation, labels, links, &settings);
                    assert_near(
                        &problem.gradient(&settings),
                        &slopes,
                        1e-3 * greatest(&slopes),
                        context,
                    );
                    let found = problem.trainer(&settings).evaluate(&problem.data()).loss;
                    assert_near(&[found], &[value], 2e-4 * value, context);
                }
            }
        }
    }
}

#[test]
fn logits_follow_the_definition() {
    for activation in ACTIVATIONS {
        for (second, points) in [(None, 0), (None, 63), (Some(7), 1100)] {
            let shape = Shape::new(5, 9, second).with_activation(activation);
            let problem = Problem::random(&[(shape, points)], 0, 0, 1);
            let params = problem.params();
            let expected: Vec<f32> = (0..points)
                .map(|point| problem.logit(&params, 0, point) as f32)
                .collect();
            let by_columns = problem.inputs[0].t().as_standard_layout().into_owned();
            for inputs in [problem.inputs[0].view(), by_columns.t()] {
                assert_near(
                    &problem.networks[0].logits(inputs).to_vec(),
                    &expected,
                    3e-4,
                    shape,
                );
            }
        }
    }
}

#[test]
fn hidden_units_saturate_at_any_magnitude() {
    let sizes = (-40..=300).map(|step| 1.3f32.powi(step));
    let z: Vec<f32> = sizes.flat_map(|size| [size, -size]).collect();
    for activation in [Activation::Sigmoid, Activation::Tanh] {
        // The logit is the unit's value, and so is the gradient of the output's weight, over that of its bias.
        let network = Network::from_params(
            Shape::new(1, 1, None).with_activation(activation),
            vec![1.0, 1.0, 0.0],
        );
        let networks = vec![network.unwrap()];
        for &z in &z {
            let clauses = vec![(vec![literal(0, true)], 1.0)];
            let problem = Problem {
                networks: networks.clone(),
                inputs: vec![array![[z]]],
                clauses,
            };
            let expected = problem.logit(&problem.params(), 0, 0) as f32;
            for settings in engines() {
                let gradient = problem.gradient(&settings);
                assert_near(
                    &[gradient[1] / gradient[2]],
                    &[expected],
                    1.5e-4,
                    (z, activation, &settings),
                );
            }
        }
    }
}

#[track_caller]
fn assert_engines_agree(problem: &Problem, loss: Loss) {
    let data = problem.data();
    let mut reference = problem.trainer(&plain().loss(loss));
    let slopes = reference.gradients(&data).concat();
    let fit = reference.evaluate(&data);
    for settings in fused() {
        let mut trainer = problem.trainer(&settings.clone().loss(loss));
        // The second round meets whatever the first left in the buffers.
        for _ in 0..2 {
            assert_near(
                &trainer.gradients(&data).concat(),
                &slopes,
                1e-3 * greatest(&slopes) + 1e-6,
                &settings,
            );
            let found = trainer.evaluate(&data);
            assert_near(&[found.loss], &[fit.loss], 1e-3 * fit.loss, &settings);
            // A logit within rounding of zero can fall either way.
            assert!(
                found.unsatisfied.abs_diff(fit.unsatisfied) <= 2,
                "{found:?}, {fit:?}, {settings:?}"
            );
        }
    }
}

#[test]
fn engines_agree_where_few_points_are_linked() {
    let mut problem = Problem::random(&[(Shape::new(3, 6, Some(5)), 4000)], 20, 0, 2);
    problem
        .clauses
        .push((vec![literal(1100, false), literal(3999, true)], 30.0));
    assert_engines_agree(&problem, Loss::Log);
}

#[test]
fn engines_agree_where_activations_are_too_many_to_keep() {
    let problem = Problem::random(&[(Shape::new(2, 60, Some(3)), 40_000)], 50, 50, 3);
    assert_engines_agree(&problem, Loss::Log);
}

#[test]
fn engines_agree_where_the_last_inputs_are_constant() {
    for (inputs, constants) in (1..10).flat_map(|inputs| [(inputs, 1), (inputs + 1, 2)]) {
        let mut problem = Problem::random(&[(Shape::new(inputs, 6, Some(5)), 150)], 150, 9, 5);
        (inputs - constants..inputs)
            .for_each(|input| problem.inputs[0].column_mut(input).fill(input as f32 - 2.5));
        assert_engines_agree(&problem, Loss::Log);
    }
}

#[test]
fn engines_agree_on_many_inputs() {
    let shape = Shape::new(110, 33, Some(8)).with_activation(Activation::Tanh);
    assert_engines_agree(&Problem::random(&[(shape, 300)], 300, 0, 4), Loss::Log);
}

fn shapes() -> impl Strategy<Value = Shape> {
    (
        0..14usize,
        0..19usize,
        prop::option::of(0..11usize),
        0..ACTIVATIONS.len(),
    )
        .prop_map(|(inputs, first, second, f)| {
            Shape::new(inputs, first, second).with_activation(ACTIVATIONS[f])
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::with_cases(300)
    })]

    #[test]
    fn engines_agree_at_any_size(
        first in (shapes(), 1..1200usize),
        mut parts in prop::collection::vec((shapes(), prop_oneof![Just(0), 1..140usize]), 0..3),
        (labels, links) in (0..200usize, prop_oneof![Just(0), 1..80usize]),
        loss in 0..LOSSES.len(),
        seed: u64,
    ) {
        parts.insert(parts.len() / 2, first);
        assert_engines_agree(&Problem::random(&parts, labels, links, seed), LOSSES[loss]);
    }
}
