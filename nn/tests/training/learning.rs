//! Training finds what was planted, and repeats itself.

use graybox_nn::{Literal, Network, Settings, Shape, Trainer};
use ndarray::{Array2, array};

use crate::problem::{Problem, engines, literal};

/// The points `(x, y, 1)` with both coordinates in -7..=7.
fn grid() -> Array2<f32> {
    Array2::from_shape_fn((225, 3), |(i, input)| {
        [(i / 15) as f32 - 7.0, (i % 15) as f32 - 7.0, 1.0][input]
    })
}

#[test]
fn the_unit_of_highest_priority_has_the_planted_ratio() {
    let points = grid();
    let sides = points.dot(&array![2.0, -3.0, 1.5]);
    let clauses = sides
        .iter()
        .enumerate()
        .map(|(i, &side)| (vec![literal(i, side > 0.0)], 1.0))
        .collect();
    let networks = vec![Network::random(Shape::new(3, 4, Some(4)), 0)];
    let problem = Problem {
        networks,
        inputs: vec![points],
        clauses,
    };
    for settings in engines() {
        let mut trainer = problem.trainer(&settings.rate(0.03));
        trainer.run(&problem.data(), 1000);
        assert_eq!(trainer.evaluate(&problem.data()).unsatisfied, 0);
        let network = &trainer.networks()[0];
        let priorities = network.priorities();
        let best = (0..4)
            .max_by(|&a, &b| priorities[a].total_cmp(&priorities[b]))
            .unwrap();
        let ratio = network.first_layer()[[best, 0]] / network.first_layer()[[best, 1]];
        assert!((ratio + 2.0 / 3.0).abs() < 0.03, "{ratio}");
    }
}

#[test]
fn implications_teach_a_network_that_has_no_labels() {
    let points = grid();
    let mut clauses = Vec::new();
    for (point, &x) in (0..).zip(points.column(0)) {
        let of = |network, positive| Literal {
            network,
            point,
            positive,
        };
        clauses.extend([
            vec![of(0, x > 2.0)],
            vec![of(0, false), of(1, false)],
            vec![of(0, true), of(1, true)],
        ]);
    }
    let problem = Problem {
        networks: vec![
            Network::random(Shape::new(3, 4, Some(4)), 1),
            Network::random(Shape::new(3, 3, None), 2),
        ],
        inputs: vec![points.clone(), points.clone()],
        clauses: clauses
            .into_iter()
            .map(|literals| (literals, 1.0))
            .collect(),
    };
    for settings in engines() {
        let mut trainer = problem.trainer(&settings.rate(0.03));
        trainer.run(&problem.data(), 600);
        let taught = trainer.networks()[1].logits(points.view());
        assert_eq!(
            taught.mapv(|logit| logit > 0.0),
            points.column(0).mapv(|x| x <= 2.0)
        );
    }
}

#[test]
fn threads_that_share_the_data_get_the_same_bits() {
    let shape = Shape::new(4, 7, Some(5));
    let data = Problem::random(&[(shape, 900)], 500, 100, 0).data();
    let train = |seed, calls| {
        let mut trainer = Trainer::new(vec![Network::random(shape, seed)], &Settings::default());
        for _ in 0..calls {
            trainer.run(&data, 60 / calls);
            trainer.evaluate(&data);
        }
        trainer.into_networks()
    };
    let (there, here) = std::thread::scope(|scope| {
        let there = scope.spawn(|| train(5, 6));
        let here = train(5, 1);
        (there.join().unwrap(), here)
    });
    assert_eq!(there, here);
    assert_ne!(train(6, 1), here);
}

#[test]
fn views_and_priorities_read_the_parameters_in_order() {
    let params = [1, 2, 3, 4, 5, 6, 1, -2, 3, 4, 8, 9, -10, 100, 7].map(|param| param as f32);
    let mut network = Network::from_params(Shape::new(3, 2, Some(2)), params.to_vec()).unwrap();
    assert_eq!(
        network.first_layer(),
        array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]
    );
    assert_eq!(
        network.second_layer().unwrap(),
        array![[1.0, -2.0], [3.0, 4.0]]
    );
    assert_eq!(network.second_biases().unwrap(), array![8.0, 9.0]);
    assert_eq!(
        (network.output_weights(), network.output_bias()),
        (array![-10.0, 100.0].view(), 7.0)
    );
    assert_eq!(network.priorities(), [310.0, 420.0]);
    network.first_layer_mut()[[1, 0]] = 0.5;
    assert_eq!(network.params()[3], 0.5);

    let shallow =
        Network::from_params(Shape::new(1, 2, None), vec![1.0, 2.0, -3.0, 4.0, 5.0]).unwrap();
    assert_eq!(
        (shallow.second_layer(), shallow.priorities()),
        (None, vec![3.0, 4.0])
    );
}

#[test]
fn initial_weights_fill_the_range_of_their_layer() {
    let network = Network::random(Shape::new(4, 100, Some(400)), 0);
    let layers = [
        network.first_layer().flatten().to_vec(),
        network.second_biases().unwrap().to_vec(),
        network.output_weights().to_vec(),
    ];
    for (layer, bound) in layers.into_iter().zip([0.5, 0.1, 0.05]) {
        assert!(layer.iter().all(|weight| weight.abs() <= bound));
        assert!(
            layer.iter().any(|&w| w > 0.95 * bound) && layer.iter().any(|&w| w < -0.95 * bound)
        );
    }
}
