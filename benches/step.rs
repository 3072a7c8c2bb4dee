//! The time of one training step: by the fused kernels at each SIMD level, and by `matrixmultiply`.
//!
//! `cargo bench --bench step` runs every case under criterion. `cargo bench --bench step -- peak`
//! prints each case's best time and its share of this core's peak rate of fused multiply-adds.
#![allow(
    missing_docs,
    reason = "criterion's macros make an undocumented function"
)]

use std::hint::black_box;
use std::sync::Once;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use graybox_nn::{
    Activation, Clauses, Data, Engine, Literal, Network, Settings, Shape, SimdLevel, Trainer,
};
use ndarray::Array2;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

/// The size of the 51 x 51 grid in the paper's experiments.
const GRID: usize = 2601;
/// The points of one step in the default search.
const BATCH: usize = 128;

struct Case {
    name: String,
    shape: Shape,
    settings: Settings,
    points: usize,
    /// Whether each point starts an implication instead of having a label.
    implications: bool,
}

impl Case {
    fn new(group: &str, shape: Shape) -> Self {
        let second = shape
            .second()
            .map_or(String::new(), |second| format!(":{second}"));
        let name = format!("{group}/{}{second}", shape.first());
        Self {
            name,
            shape,
            settings: Settings::default(),
            points: GRID,
            implications: false,
        }
    }

    /// Random points whose last input is 1, labelled by a wedge.
    fn examples(&self) -> (Array2<f32>, Clauses) {
        let mut rng = StdRng::seed_from_u64(0);
        let size = (self.points, self.shape.inputs());
        let mut x = Array2::from_shape_simple_fn(size, || rng.random_range(-25..=25) as f32);
        x.column_mut(size.1 - 1).fill(1.0);
        let mut clauses = Clauses::default();
        let literal = |point: usize, positive| Literal {
            network: 0,
            point: point as u32,
            positive,
        };
        for (i, point) in x.rows().into_iter().enumerate() {
            if self.implications {
                clauses.push(
                    &[
                        literal(i, false),
                        literal(rng.random_range(0..self.points), true),
                    ],
                    1.0,
                );
            } else {
                clauses.push(
                    &[literal(
                        i,
                        point[0] + 2.0 * point[1] > 3.0 && point[0] < 9.0,
                    )],
                    1.0,
                );
            }
        }
        (x, clauses)
    }

    fn start(&self, (x, clauses): &(Array2<f32>, Clauses)) -> (Trainer, Data) {
        let data = Data::new(&[x.view()], clauses).expect("the examples are well formed");
        (
            Trainer::new(vec![Network::random(self.shape, 0)], &self.settings),
            data,
        )
    }

    /// The multiply-adds of the matrix products alone: two for each weight of the first layer, three
    /// for each later one. Activations, the loss, Adam and padding count as nothing.
    fn multiply_adds(&self) -> usize {
        let first = self.shape.first();
        let second = self.shape.second();
        self.points
            * (2 * self.shape.inputs() * first
                + 3 * second.map_or(first, |second| (first + 1) * second))
    }
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    let shapes = [(4, 4), (8, 8), (32, 8), (32, 32)]
        .map(|(first, second)| Shape::new(3, first, Some(second)));
    let mut engines = Vec::new();
    for level in SimdLevel::available().into_iter().rev() {
        engines.push((
            level.to_string(),
            Settings::default().engine(Engine::Fused).simd(level),
        ));
    }
    engines.push((
        "matrixmultiply".to_owned(),
        Settings::default().engine(Engine::Plain),
    ));
    for (engine, settings) in engines {
        let case = |shape| Case {
            settings: settings.clone(),
            ..Case::new(&engine, shape)
        };
        cases.extend(shapes.map(case));
        // These are on either side of the size at which `Engine::Auto` changes engines.
        for width in [256, 1024] {
            cases.push(Case {
                points: BATCH,
                ..case(Shape::new(3, width, Some(width)))
            });
        }
    }
    let [tiny, small, medium, _] = shapes;
    cases.extend([tiny, medium].map(|shape| Case {
        implications: true,
        ..Case::new("implications", shape)
    }));
    cases.push(Case::new("tanh", small.with_activation(Activation::Tanh)));
    cases.push(Case::new("relu", small.with_activation(Activation::Relu)));
    cases.push(Case::new("three-layers", Shape::new(3, 32, None)));
    cases.extend(
        [2, 8, 16, 64]
            .map(|inputs| Case::new(&format!("{inputs}-inputs"), Shape::new(inputs, 32, Some(8)))),
    );
    cases.extend([100, 300].map(|points| Case {
        points,
        ..Case::new(&format!("{points}-points"), tiny)
    }));
    cases
}

fn steps(criterion: &mut Criterion) {
    for case in cases() {
        let examples = case.examples();
        let (mut trainer, data) = case.start(&examples);
        criterion.bench_function(&format!("step/{}", case.name), |bencher| {
            bencher.iter(|| trainer.run(&data, 1))
        });
        if case.name.contains("-points") {
            // All that a verifier's loop pays for a problem, apart from further steps.
            criterion.bench_function(&format!("set-up/{}", case.name), |bencher| {
                bencher.iter(|| {
                    let (mut trainer, data) = case.start(&examples);
                    trainer.run(&data, 1);
                    trainer.evaluate(&data)
                });
            });
        }
    }
}

/// Runs multiply-adds in twelve independent chains, enough to fill every pipeline. Returns their number.
#[inline(always)]
fn saturate<S: Simd>(simd: S) -> usize {
    const ROUNDS: usize = 20_000;
    let half = S::f32s::splat(simd, black_box(0.5));
    let mut chains = black_box([half; 12]);
    for _ in 0..ROUNDS {
        for chain in &mut chains {
            *chain = chain.mul_add(half, half);
        }
    }
    black_box(chains);
    ROUNDS * chains.len() * S::f32s::LEN
}

fn peak_work() -> usize {
    dispatch!(Level::new(), simd => saturate(simd))
}

/// The least time in seconds of one call, over ten milliseconds of calls.
fn least_time(mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    let mut least = Duration::MAX;
    while start.elapsed() < Duration::from_millis(10) {
        let call = Instant::now();
        work();
        least = least.min(call.elapsed());
    }
    least.as_secs_f64()
}

/// The cases and the peak take turns, so that a slow spell of the machine hits them alike.
fn print_shares() {
    const STEPS: usize = 4;
    let mut runs: Vec<_> = cases()
        .into_iter()
        .map(|case| (case.start(&case.examples()), case, f64::MAX))
        .collect();
    let mut peak_time = f64::MAX;
    for _ in 0..40 {
        peak_time = peak_time.min(least_time(|| _ = peak_work()));
        for ((trainer, data), _, time) in &mut runs {
            *time = time.min(least_time(|| trainer.run(data, STEPS)) / STEPS as f64);
        }
    }
    let peak = peak_work() as f64 / peak_time;
    println!(
        "\npeak: {:.1} GFLOP/s with {}",
        2.0 * peak / 1e9,
        SimdLevel::best()
    );
    for (_, case, time) in runs {
        let share = case.multiply_adds() as f64 / time / peak;
        println!(
            "{:20} {:9.2} us {:4.0}% of the peak",
            case.name,
            time * 1e6,
            share * 100.0
        );
    }
}

fn peak(criterion: &mut Criterion) {
    let table = Once::new();
    criterion.bench_function("peak", |bencher| {
        // In here, the table obeys the command line's filter.
        table.call_once(print_shares);
        bencher.iter(peak_work);
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = steps, peak
}
criterion_main!(benches);
