//! Saturated outputs, overflow and empty data.

use graybox_nn::{Activation, Loss, Network, Shape};
use ndarray::Array2;

use crate::problem::{ACTIVATIONS, LOSSES, Problem, assert_near, engines, literal};

/// One point for each depth, at which the logit is `-depth`. The last parameter is the output's
/// bias, and the one before it has the depth for its input.
fn sunk(depths: &[f32]) -> Problem {
    let shape = Shape::new(1, 1, None).with_activation(Activation::Relu);
    Problem {
        networks: vec![Network::from_params(shape, vec![1.0, -1.0, 0.0]).unwrap()],
        inputs: vec![Array2::from_shape_vec((depths.len(), 1), depths.to_vec()).unwrap()],
        clauses: vec![(
            (0..depths.len())
                .map(|point| literal(point, true))
                .collect(),
            1.0,
        )],
    }
}

#[test]
fn a_saturated_clause_of_any_length_keeps_its_gradient() {
    for len in [1, 2, 3, 500] {
        for depth in [17.0, 25.0, 90.0, 1e4, 1e30] {
            let problem = sunk(&vec![depth; len]);
            let loss = depth - (len as f32).ln();
            for settings in engines() {
                let context = (len, depth, &settings);
                assert_near(&problem.gradient(&settings)[2..], &[-1.0], 1e-4, context);
                let fit = problem.trainer(&settings).evaluate(&problem.data());
                assert_near(&[fit.loss], &[loss], 1e-5 * loss, context);
                assert_eq!(fit.unsatisfied, 1);
            }
        }
    }
}

#[test]
fn small_probabilities_keep_their_digits() {
    for depth in (1..1000u16).map(|step| f32::from(step) / 40.0) {
        // The linear loss has the product of the two probabilities for its slope.
        let odds = f64::from(-depth).exp();
        let expected = (odds / (1.0 + odds).powi(2)) as f32;
        for settings in engines() {
            let slope = sunk(&[depth]).gradient(&settings.clone().loss(Loss::Linear))[2];
            assert_near(
                &[-slope],
                &[expected],
                1.5e-5 * expected,
                (depth, &settings),
            );
        }
    }
}

#[test]
fn the_least_false_literal_takes_the_gradient() {
    for settings in engines() {
        assert_near(
            &sunk(&[300.0, 200.0, 400.0]).gradient(&settings),
            &[200.0, -200.0, -1.0],
            0.01,
            &settings,
        );
    }
}

#[test]
fn a_long_undecided_clause_costs_nothing() {
    let problem = sunk(&[0.1; 500]);
    for settings in engines() {
        assert_near(&problem.gradient(&settings), &[0.0; 3], 1e-9, &settings);
        assert!(problem.trainer(&settings).evaluate(&problem.data()).loss < 1e-9);
    }
}

#[test]
fn each_copy_of_a_clause_counts_and_a_zero_logit_is_false() {
    let mut problem = sunk(&[0.0, 1.0]);
    for (point, positive, weight) in [
        (0, true, 1.0),
        (0, true, 0.0),
        (0, false, 1.0),
        (1, false, 1.0),
    ] {
        problem
            .clauses
            .push((vec![literal(point, positive)], weight));
    }
    problem
        .clauses
        .push((vec![literal(0, false), literal(1, true)], 1.0));
    for settings in engines() {
        assert_eq!(
            problem
                .trainer(&settings)
                .evaluate(&problem.data())
                .unsatisfied,
            3
        );
    }
}

#[test]
fn overflow_never_reaches_the_parameters() {
    for (activation, rate) in ACTIVATIONS
        .into_iter()
        .zip([f32::NAN, 0.1, f32::INFINITY, 10.0])
    {
        let mut problem = Problem::random(
            &[(Shape::new(4, 5, Some(3)).with_activation(activation), 70)],
            50,
            20,
            0,
        );
        problem.inputs[0] *= 1e38;
        problem.clauses[0].1 = f32::MAX;
        problem.clauses[1].1 = 1e-44;
        let data = problem.data();
        for (settings, loss) in engines()
            .into_iter()
            .flat_map(|settings| LOSSES.map(|loss| (settings.clone(), loss)))
        {
            let mut trainer = problem.trainer(&settings.loss(loss).rate(rate));
            trainer.run(&data, 50);
            assert!(
                trainer.networks()[0]
                    .params()
                    .iter()
                    .all(|param| param.is_finite()),
                "{trainer:?}"
            );
            assert!(trainer.evaluate(&data).loss >= 0.0, "{trainer:?}");
        }
    }
}

#[test]
fn without_clauses_nothing_moves() {
    for points in [0, 10] {
        let problem = Problem::random(&[(Shape::new(2, 3, Some(2)), points)], 0, 0, 0);
        for settings in engines() {
            let mut trainer = problem.trainer(&settings.batch(Some(0)));
            trainer.run(&problem.data(), 3);
            let fit = trainer.evaluate(&problem.data());
            assert_eq!((fit.loss, fit.unsatisfied), (0.0, 0));
            assert_eq!(trainer.into_networks(), problem.networks);
        }
    }
}
