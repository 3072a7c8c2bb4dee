//! Steps agree with Adam's definition, also with L1 and on batches.

use graybox_nn::{Network, Settings, Shape};

use crate::problem::{Problem, assert_near, engines, literal};

/// Algorithm 1 of Kingma and Ba, given the gradient at each step. Returns the last parameters.
fn adam(
    start: &Network,
    rates: &[f64],
    mut gradient: impl FnMut(usize, Network) -> Vec<f32>,
) -> Vec<f32> {
    let mut params = start.params().to_vec();
    let mut m = vec![0.0; params.len()];
    let mut v = vec![0.0; params.len()];
    for (step, rate) in rates.iter().enumerate() {
        let slopes = gradient(
            step,
            Network::from_params(start.shape(), params.clone()).unwrap(),
        );
        for (i, g) in slopes.into_iter().map(f64::from).enumerate() {
            m[i] = 0.9 * m[i] + 0.1 * g;
            v[i] = 0.999 * v[i] + 0.001 * g * g;
            let m_hat = m[i] / (1.0 - 0.9f64.powi(step as i32 + 1));
            let v_hat = v[i] / (1.0 - 0.999f64.powi(step as i32 + 1));
            params[i] -= (rate * m_hat / (v_hat.sqrt() + 1e-8)) as f32;
        }
    }
    params
}

fn gradient_at(problem: &Problem, network: Network, settings: &Settings) -> Vec<f32> {
    Problem {
        networks: vec![network],
        ..problem.clone()
    }
    .gradient(settings)
}

#[test]
fn state_carries_over_changes_of_rate_and_data() {
    let shape = Shape::new(3, 5, Some(2));
    let problems = [
        Problem::random(&[(shape, 50)], 40, 0, 0),
        Problem::random(&[(shape, 700)], 40, 9, 1),
    ];
    for settings in engines() {
        let mut trainer = problems[0].trainer(&settings);
        trainer.run(&problems[0].data(), 3);
        trainer.set_rate(0.05);
        trainer.run(&problems[1].data(), 3);
        let expected = adam(
            &problems[0].networks[0],
            &[0.001, 0.001, 0.001, 0.05, 0.05, 0.05],
            |step, network| gradient_at(&problems[step / 3], network, &settings),
        );
        assert_near(trainer.networks()[0].params(), &expected, 5e-5, &settings);
    }
}

#[test]
fn l1_falls_on_the_weights_into_and_out_of_the_first_layer() {
    // 6 weights lead into the first layer, then 6 or 2 out of it.
    for (second, outgoing) in [(Some(3), 6..12), (None, 6..8)] {
        let problem = Problem::random(&[(Shape::new(3, 2, second), 50)], 40, 0, 2);
        for settings in engines() {
            let mut trainer = problem.trainer(&settings.clone().rate(0.02).l1(0.01, 0.03));
            trainer.run(&problem.data(), 5);
            let expected = adam(&problem.networks[0], &[0.02; 5], |_, network| {
                let mut slopes = gradient_at(&problem, network.clone(), &settings);
                for (weights, l1) in [(0..6, 0.01), (outgoing.clone(), 0.03)] {
                    weights.for_each(|i| slopes[i] += l1 * network.params()[i].signum());
                }
                slopes
            });
            assert_near(trainer.networks()[0].params(), &expected, 5e-5, &settings);
        }
    }
}

#[test]
fn batches_take_their_turns_across_calls() {
    let mut problem = Problem::random(&[(Shape::new(3, 4, Some(4)), 384)], 0, 0, 3);
    problem.clauses = (0..384)
        .map(|point| (vec![literal(point, point % 7 < point / 64)], 1.0))
        .collect();
    for settings in engines() {
        let mut trainer = problem.trainer(&settings.clone().rate(0.02).batch(Some(120)));
        trainer.run(&problem.data(), 2);
        trainer.run(&problem.data(), 3);
        let expected = adam(&problem.networks[0], &[0.02; 5], |step, network| {
            let clauses = problem.clauses[step % 3 * 128..][..128].to_vec();
            gradient_at(
                &Problem {
                    clauses,
                    ..problem.clone()
                },
                network,
                &settings,
            )
        });
        assert_near(trainer.networks()[0].params(), &expected, 5e-5, &settings);
    }
}

#[test]
fn longer_clauses_and_huge_batches_mean_a_full_batch() {
    for (links, batch) in [(5, 64), (0, usize::MAX)] {
        let problem = Problem::random(&[(Shape::new(3, 4, None), 384)], 100, links, 4);
        let [whole, batched] = [None, Some(batch)].map(|batch| {
            let mut trainer = problem.trainer(&Settings::default().batch(batch));
            trainer.run(&problem.data(), 4);
            trainer.into_networks()
        });
        assert_eq!(whole, batched);
    }
}
