//! Planted ratios, boundaries and equations come back.

use graybox_core::{Int, Relation};
use graybox_extract::{
    Cloud, Congruence, MODULI, Projection, Side, congruences, decimal_between, equations,
    integer_between, integer_ratio, refit, round_as_published,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

fn primitive(vector: &[i64]) -> Vec<i64> {
    let common = (1..=100)
        .rev()
        .find(|d| vector.iter().all(|c| c % d == 0))
        .unwrap();
    vector.iter().map(|c| c / common).collect()
}

fn direction(dims: usize, limit: i64) -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(-limit..=limit, dims)
        .prop_filter("not zero", |v| v.iter().any(|&c| c != 0))
        .prop_map(|v| primitive(&v))
}

fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn cloud(points: &[Vec<i64>], is_above: impl Fn(&[i64]) -> bool) -> Cloud {
    let (above, below): (Vec<_>, Vec<_>) = points.iter().partition(|point| is_above(point));
    let column = |at: usize| {
        above
            .iter()
            .chain(&below)
            .map(|point| point[at] as f64)
            .collect()
    };
    Cloud::new((0..points[0].len()).map(column).collect(), above.len())
}

fn scatter(dims: usize, count: usize, rng: &mut SmallRng) -> Vec<Vec<i64>> {
    (0..count)
        .map(|_| (0..dims).map(|_| rng.random_range(-30..=30)).collect())
        .collect()
}

#[test]
fn convergents_find_a_ratio_past_the_small_scales() {
    assert_eq!(
        integer_ratio(&[0.37 * 113.0, 0.37 * -355.0], &[1.0; 2], 1e-7, 1000),
        Some(vec![113, -355])
    );
    assert_eq!(
        integer_ratio(&[113.0, -355.0], &[1.0; 2], 1e-7, 30),
        Some(vec![7, -22])
    );
}

#[test]
fn a_weight_counts_by_its_effect() {
    assert_eq!(
        integer_ratio(&[1.0, 0.002], &[1.0, 1.0], 0.01, 1000),
        Some(vec![1, 0])
    );
    assert_eq!(
        integer_ratio(&[1.0, 0.002], &[1.0, 500.0], 0.001, 1000),
        Some(vec![500, 1])
    );
    assert_eq!(integer_ratio(&[0.0, f64::NAN], &[1.0; 2], 0.01, 1000), None);
}

#[test]
fn the_published_rounding_clears_denominators() {
    assert_eq!(
        round_as_published(&[4.04, -6.0, 2.9], 12.0, 4),
        Some((vec![4, -6, 3], 12.0))
    );
    assert_eq!(round_as_published(&[0.0], 1.0, 4), None);
}

#[test]
fn bounds_are_plain() {
    let between = |low: i64, high: i64| integer_between(&low.into(), &high.into());
    assert_eq!(between(-1, 0), (Relation::Ge, Int::ZERO));
    assert_eq!(between(100, 101), (Relation::Gt, 100.into()));
    assert_eq!(between(930, 1120), (Relation::Gt, 1000.into()));
    let decimal = |low: i64, high: i64, taken: i64| {
        decimal_between(&low.into(), &high.into(), 1, |m| *m == taken.into()).to_string()
    };
    assert_eq!(
        [decimal(24, 25, 0), decimal(17, 24, 0), decimal(17, 24, 20)],
        ["2.45", "2", "2.05"]
    );
}

#[test]
fn a_refit_leaves_another_boundarys_errors_alone() {
    let points = scatter(2, 2000, &mut SmallRng::seed_from_u64(0));
    let with_blob = cloud(&points, |p| {
        2 * p[0] + 3 * p[1] > 4 || (p[0] < -22 && p[1] < -22)
    });
    assert_eq!(
        refit(&with_blob, &[1.0, 1.3], 1000, None).last(),
        Some(&vec![2, 3])
    );
}

#[test]
fn a_refit_that_may_make_no_error_gives_up_on_a_wedge() {
    let points = scatter(2, 2000, &mut SmallRng::seed_from_u64(0));
    assert_eq!(
        refit(
            &cloud(&points, |p| p[0] > 3 && p[1] > 0),
            &[1.0, 1.0],
            1000,
            Some(0)
        ),
        [[0; 0]; 0]
    );
}

#[test]
fn check_digits_give_their_congruence() {
    for (weights, modulus) in [
        ([1, 3, 1, 3, 0], 10),
        ([1, 2, 3, -4, 5], 11),
        ([1, 0, 10, 3, 0], 97),
        ([1, 0, 0, 0, 0], 400),
    ] {
        let mut points = scatter(5, 40, &mut SmallRng::seed_from_u64(0));
        points
            .iter_mut()
            .for_each(|point| point[0] = modulus * point[0] + 7 - dot(&weights[1..], &point[1..]));
        let found: Vec<_> = MODULI
            .iter()
            .flat_map(|&multiple| congruences(&points, multiple, 1000))
            .collect();
        let [
            Congruence {
                weights: own,
                modulus: found,
            },
        ] = &found[..]
        else {
            panic!("{found:?}")
        };
        assert_eq!(*found, modulus);
        assert!(
            own.iter()
                .zip(weights)
                .all(|(a, b)| (a - own[0] * b) % modulus == 0),
            "{own:?}"
        );
        assert!(own.iter().map(|c| c.abs()).sum::<i64>() <= weights.iter().map(|c| c.abs()).sum());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn noisy_weights_give_the_planted_ratio(planted in direction(4, 6), gain in 0.01f64..50.0, noise in prop::array::uniform4(-0.002f64..0.002)) {
        let weights: Vec<f64> = planted.iter().zip(noise).map(|(&c, noise)| gain * (c as f64 + noise)).collect();
        prop_assert_eq!(integer_ratio(&weights, &[1.0; 4], 0.005, 1000), Some(planted));
    }

    #[test]
    fn a_rough_boundary_is_refitted_to_the_planted_one(planted in direction(3, 5), bound in -20i64..20, seed: u64) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let cloud = cloud(&scatter(3, 3000, &mut rng), |point| dot(&planted, point) > bound);
        let start: Vec<f64> = planted.iter().map(|&c| c as f64 + rng.random_range(-0.3..0.3)).collect();
        prop_assert_eq!(refit(&cloud, &start, 1000, None).pop(), Some(planted));
    }

    #[test]
    fn points_on_a_plane_give_its_equation(slopes in prop::collection::vec(-9i64..=9, 3), seed: u64) {
        let points = scatter(3, 12, &mut SmallRng::seed_from_u64(seed));
        let lifted = points.iter().map(|point| [&point[..], &[dot(&slopes, point) + 5]].concat());
        let found = equations(4, lifted);
        prop_assert_eq!(found.len(), 1);
        prop_assert_eq!(found[0].iter().map(|c| -c * found[0][3]).collect::<Vec<_>>(), [&slopes[..], &[-1]].concat());
    }

    #[test]
    fn the_best_cut_is_that_of_a_full_scan(count in 20usize..400, reach in 3i64..5000, noise in 0.0..0.3, seed: u64) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let values: Vec<f64> = (0..count).map(|_| rng.random_range(-reach..=reach) as f64).collect();
        let (positives, negatives): (Vec<u32>, Vec<u32>) = (0..count as u32).partition(|&row| (values[row as usize] > 0.0) != rng.random_bool(noise));
        let cost = |holds: &dyn Fn(f64) -> bool| {
            let count = |rows: &[u32]| rows.iter().filter(|&&row| holds(values[row as usize])).count() as f64;
            2.0 * count(&negatives) - 3.0 * count(&positives)
        };
        let least = values.iter().flat_map(|&at| [cost(&|v| v > at), cost(&|v| v <= at)]).fold(0.0, f64::min);
        prop_assume!(least < cost(&|_| true).min(0.0));
        let cuts = Projection::new(count, [(&values[..], 1.0)]).best_cuts([&negatives, &positives], [2.0, 3.0]);
        let (found, cut) = cuts.inequality.unwrap();
        prop_assert_eq!((found, cost(&|v| (v > cut.low) == (cut.side == Side::Above))), (least, least));
    }

    #[test]
    fn an_integer_bound_separates(low in -2000i64..2000, width in 1i64..3000) {
        let (relation, bound) = integer_between(&low.into(), &(low + width).into());
        prop_assert!(!relation.accepts(Int::from(low).cmp(&bound)) && relation.accepts(Int::from(low + width).cmp(&bound)));
    }
}
