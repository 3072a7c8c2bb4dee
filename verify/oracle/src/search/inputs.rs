//! The inputs that candidates are tested on.

use rand::Rng;
use rand::rngs::StdRng;
use rustc_hash::FxHashSet;

use super::vocabulary::Vocabulary;
use crate::Range;
use crate::layout::{Domain, Layout};
use crate::syntax::{MAX_INT, MIN_INT};
use crate::tuning::{
    DATA_RADII, DENSE_RADIUS, MAX_DENSE, MAX_DENSE_WITH_DATA, SAMPLE_RADIUS, SAMPLES,
};

/// A value from here on is near `max_int`, or is so once it is squared.
const HUGE: u64 = 1 << 30;

/// How much a run on an input counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tier {
    /// Part of a box that is run whole.
    Dense,
    /// Drawn from the user's ranges, or small data.
    Sampled,
    /// Our own idea, so a failure after an overflow is not held against anyone.
    Outer,
    /// Likewise, and so large that it is only worth a short run.
    Probe,
    /// Near `max_int` or `min_int`, which the sketch names. A failure after an overflow counts if other answers pass.
    Extreme,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Input {
    pub(crate) values: Vec<i64>,
    pub(crate) tier: Tier,
}

impl Input {
    pub(crate) fn magnitude(&self) -> u64 {
        self.values
            .iter()
            .map(|value| value.unsigned_abs())
            .max()
            .unwrap_or(0)
    }

    pub(crate) fn forgives_overflow(&self) -> bool {
        matches!(self.tier, Tier::Outer | Tier::Probe)
    }

    /// Whether no loop can be expected to count up to it.
    pub(super) fn is_far(&self) -> bool {
        matches!(self.tier, Tier::Probe | Tier::Extreme)
    }
}

pub(crate) struct Inputs {
    layouts: Vec<Layout>,
    domains: Vec<Domain>,
    /// The values that each scalar may take.
    limits: Vec<Range>,
    /// Whether the limits are the user's.
    pub(super) are_requested: bool,
    has_extremes: bool,
    /// Every combination of these comes first in `all`.
    pub(super) dense: Option<Vec<Range>>,
    /// By tier, and within a tier small ones first.
    pub(crate) all: Vec<Input>,
}

fn combinations(ranges: &[Range]) -> u128 {
    ranges.iter().fold(1, |count: u128, range| {
        count.saturating_mul(u128::from(range.high.abs_diff(range.low)) + 1)
    })
}

fn every_point(ranges: &[Range]) -> Vec<Vec<i64>> {
    ranges.iter().fold(vec![Vec::new()], |starts, range| {
        starts
            .iter()
            .flat_map(|start| (range.low..=range.high).map(move |v| [&start[..], &[v]].concat()))
            .collect()
    })
}

fn lies_in(values: &[i64], ranges: &[Range]) -> bool {
    values
        .iter()
        .zip(ranges)
        .all(|(&value, range)| range.clamp(value) == value)
}

impl Inputs {
    pub(super) fn new(
        layouts: &[Layout],
        ranges: Option<&[Range]>,
        vocabulary: &Vocabulary,
        random: &mut StdRng,
    ) -> Self {
        let domains = Layout::domains(layouts);
        let limits = ranges.map_or_else(
            || domains.iter().map(|domain| domain.range()).collect(),
            <[Range]>::to_vec,
        );
        let are_requested = ranges.is_some();
        let has_extremes = ranges.is_none() && vocabulary.names_extremes;
        let mut inputs = Self {
            layouts: layouts.into(),
            domains,
            limits,
            are_requested,
            has_extremes,
            dense: None,
            all: Vec::new(),
        };
        inputs.dense = inputs.largest_box();
        inputs.add(
            inputs.dense.as_deref().map(every_point).unwrap_or_default(),
            Tier::Dense,
        );
        if inputs.dense.as_ref() != Some(&inputs.limits) {
            inputs.add_samples(vocabulary, random);
        }
        inputs
    }

    fn integers(&self) -> usize {
        self.domains
            .iter()
            .filter(|domain| **domain == Domain::Int)
            .count()
    }

    /// Whether some scalar is a constructor or a length, so that ranges of scalars would tell the user nothing.
    pub(super) fn has_data(&self) -> bool {
        self.domains
            .iter()
            .any(|domain| matches!(domain, Domain::Choice(_)))
    }

    /// The limits, with each integer within `radius` of its value nearest to zero.
    fn core(&self, radius: i64) -> Vec<Range> {
        let around = |(range, domain): (&Range, &Domain)| match (range.clamp(0), domain) {
            (middle, Domain::Int) => Range {
                low: range.clamp(middle - radius),
                high: range.clamp(middle + radius),
            },
            _ => *range,
        };
        self.limits.iter().zip(&self.domains).map(around).collect()
    }

    fn largest_box(&self) -> Option<Vec<Range>> {
        let radius = match DENSE_RADIUS.get(self.integers()) {
            _ if combinations(&self.limits) <= MAX_DENSE => return Some(self.limits.clone()),
            _ if self.has_data() && self.integers() > MAX_DENSE_WITH_DATA => return None,
            _ if self.are_requested => MAX_DENSE as i64,
            radius => radius.copied().unwrap_or(0),
        };
        let radii = std::iter::successors(Some(radius), |radius| {
            (*radius > 0).then_some(radius * 3 / 4)
        });
        radii
            .map(|radius| self.core(radius))
            .find(|ranges| combinations(ranges) <= MAX_DENSE / 2)
    }

    fn add_samples(&mut self, vocabulary: &Vocabulary, random: &mut StdRng) {
        let within = |this: &Self, ranges: Vec<Range>, count, random: &mut StdRng| {
            this.sample(count, random, |random, at| {
                random.random_range(ranges[at].low..=ranges[at].high)
            })
        };
        if self.has_data() {
            let small = DATA_RADII.map(|radius| within(self, self.core(radius), SAMPLES, random));
            self.add(small.concat(), Tier::Sampled);
        }
        let near: Vec<i64> = vocabulary
            .constants
            .iter()
            .flat_map(|&c| [c, -c])
            .flat_map(|c| c - 2..=c + 2)
            .collect();
        let wide = if self.are_requested {
            self.limits.clone()
        } else {
            self.core(SAMPLE_RADIUS)
        };
        let mut points = within(self, wide, SAMPLES, random);
        points.extend(self.sample(SAMPLES / 4, random, |random, _| random.random_range(-3..=3)));
        points.extend(
            near.iter()
                .map(|&value| self.limits.iter().map(|range| range.clamp(value)).collect()),
        );
        if !near.is_empty() {
            points.extend(self.sample(SAMPLES, random, |random, _| {
                near[random.random_range(0..near.len())]
            }));
        }
        let probes = self.sample(200 * self.integers().min(8), random, |random, _| {
            let scale = 1 << random.random_range(9..40);
            random.random_range(-scale..=scale)
        });
        if self.are_requested {
            let corners = self.sample(
                64,
                random,
                |random, _| if random.random() { MIN_INT } else { MAX_INT },
            );
            return self.add([points, corners, probes].concat(), Tier::Sampled);
        }
        self.add(points, Tier::Outer);
        self.add(probes, Tier::Probe);
        if self.has_extremes {
            self.add(self.extremes(vocabulary, random), Tier::Extreme);
        }
    }

    /// Inputs whose values, or their sums, multiples or products, lie near `max_int` and `min_int`.
    fn extremes(&self, vocabulary: &Vocabulary, random: &mut StdRng) -> Vec<Vec<i64>> {
        let parts = [1, 1, 1, 2, 3]
            .iter()
            .chain(&vocabulary.constants)
            .map(|divisor| MAX_INT / divisor);
        let marks: Vec<i64> = parts
            .chain([MAX_INT.isqrt()])
            .chain(vocabulary.constants.iter().map(|c| MAX_INT - c))
            .collect();
        let mut points = self.sample(SAMPLES, random, |random, _| {
            let value = match random.random_range(0..8) {
                0 => random.random_range(0..=MAX_INT),
                1 => random.random_range(0..=3),
                _ => marks[random.random_range(0..marks.len())] + random.random_range(-2..=2),
            };
            if random.random_ratio(1, 3) {
                -value
            } else {
                value
            }
        });
        points.retain(|point| point.iter().any(|value| value.unsigned_abs() >= HUGE));
        points
    }

    fn add(&mut self, mut points: Vec<Vec<i64>>, tier: Tier) {
        if self.has_data() {
            points
                .iter_mut()
                .for_each(|point| *point = Layout::canonical(&self.layouts, point));
        }
        if tier != Tier::Dense || self.has_data() {
            let is_run = |point: &[i64]| {
                tier != Tier::Dense
                    && self
                        .dense
                        .as_ref()
                        .is_some_and(|dense| lies_in(point, dense))
            };
            let mut seen = FxHashSet::default();
            points.retain(|point| !is_run(point) && seen.insert(point.clone()));
        }
        let mut inputs: Vec<_> = points
            .into_iter()
            .map(|values| Input { values, tier })
            .collect();
        inputs.sort_by_cached_key(|input| {
            (
                input.magnitude(),
                input.values.iter().filter(|v| **v < 0).count(),
            )
        });
        self.all.extend(inputs);
    }

    /// Whether the user's ranges, if any, hold these values.
    pub(super) fn admits(&self, values: &[i64]) -> bool {
        lies_in(values, &self.limits)
    }

    /// An input that turned up during the search.
    pub(super) fn found(&self, values: &[i64]) -> Input {
        let input = Input {
            values: Layout::canonical(&self.layouts, values),
            tier: Tier::Outer,
        };
        match self.are_requested && self.admits(values) {
            true => Input {
                tier: Tier::Sampled,
                ..input
            },
            false if self.has_extremes && input.magnitude() >= HUGE => Input {
                tier: Tier::Extreme,
                ..input
            },
            false => input,
        }
    }

    /// Points whose integers come from `draw`. Some are small or next to their neighbour instead, since
    /// conditions tend to turn where two values meet.
    fn sample(
        &self,
        count: usize,
        random: &mut StdRng,
        draw: impl Fn(&mut StdRng, usize) -> i64,
    ) -> Vec<Vec<i64>> {
        let mut point = || {
            let mut values: Vec<i64> = Vec::new();
            for (at, (range, domain)) in self.limits.iter().zip(&self.domains).enumerate() {
                let value = match random.random_range(0..8) {
                    _ if *domain != Domain::Int => random.random_range(range.low..=range.high),
                    0 => random.random_range(-8..=8),
                    1 if at > 0 => values[random.random_range(0..at)] + random.random_range(-1..=1),
                    _ => draw(random, at),
                };
                values.push(range.clamp(value));
            }
            values
        };
        (0..count).map(|_| point()).collect()
    }
}
