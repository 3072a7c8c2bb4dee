//! The inputs that candidates are tested on.

use graybox_core::Sort;
use rand::Rng;
use rand::rngs::StdRng;
use rustc_hash::FxHashSet;

use crate::Range;

/// The default radius within which every combination is run, by the number of integer inputs.
const DENSE_RADIUS: [i64; 9] = [0, 400, 50, 16, 6, 3, 2, 1, 1];
/// The most combinations that are all run. Larger ranges are sampled.
const MAX_DENSE: u128 = 1 << 18;
/// How far default samples reach.
const SAMPLE_RADIUS: i64 = 400;
const SAMPLES: usize = 2000;

/// How much a run on an input counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tier {
    /// Part of a box that is run whole.
    Dense,
    /// Drawn from the user's ranges.
    Sampled,
    /// Our own idea, so a failure after an overflow is not held against anyone.
    Outer,
    /// Likewise, and so large that it is only worth a short run.
    Probe,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Input {
    pub(super) values: Vec<i64>,
    pub(super) tier: Tier,
}

impl Input {
    pub(super) fn magnitude(&self) -> u64 {
        self.values.iter().map(|value| value.unsigned_abs()).max().unwrap_or(0)
    }

    pub(super) fn forgives_overflow(&self) -> bool {
        matches!(self.tier, Tier::Outer | Tier::Probe)
    }
}

pub(super) struct Inputs {
    /// The user's ranges.
    pub(super) ranges: Option<Vec<Range>>,
    /// Every combination of these comes first in `all`.
    pub(super) dense: Option<Vec<Range>>,
    /// By tier, and within a tier small ones first.
    pub(super) all: Vec<Input>,
}

fn combinations(ranges: &[Range]) -> u128 {
    ranges
        .iter()
        .fold(1, |count: u128, range| count.saturating_mul(u128::from(range.high.abs_diff(range.low)) + 1))
}

/// The part of each range that lies within `radius` of its value nearest to zero.
fn core_of(ranges: &[Range], radius: i64) -> Vec<Range> {
    let around = |range: &Range, middle: i64| Range {
        low: range.clamp(middle - radius),
        high: range.clamp(middle + radius),
    };
    ranges.iter().map(|range| around(range, range.clamp(0))).collect()
}

fn every_point(ranges: &[Range]) -> Vec<Vec<i64>> {
    ranges.iter().fold(vec![Vec::new()], |starts, range| {
        starts
            .iter()
            .flat_map(|start| (range.low..=range.high).map(move |v| [&start[..], &[v]].concat()))
            .collect()
    })
}

impl Inputs {
    pub(super) fn new(
        sorts: &[Sort],
        ranges: Option<&[Range]>,
        constants: &[i64],
        random: &mut StdRng,
    ) -> Self {
        let everything = Range { low: i64::MIN >> 1, high: i64::MAX >> 1 };
        let limit = |(at, sort): (usize, &Sort)| match (sort, ranges.and_then(|ranges| ranges.get(at))) {
            (Sort::Bool, Some(range)) => {
                Range { low: Range::BOOL.clamp(range.low), high: Range::BOOL.clamp(range.high) }
            }
            (Sort::Bool, None) => Range::BOOL,
            (_, range) => range.copied().unwrap_or(everything),
        };
        let limits: Vec<Range> = sorts.iter().enumerate().map(limit).collect();
        let integers = sorts.iter().filter(|sort| **sort == Sort::Int).count();
        let is_whole = combinations(&limits) <= MAX_DENSE;
        let radius = if ranges.is_some() {
            MAX_DENSE as i64
        } else {
            DENSE_RADIUS.get(integers).copied().unwrap_or(0)
        };
        let radii = std::iter::successors(Some(radius), |radius| (*radius > 0).then_some(radius * 3 / 4));
        let small = radii.map(|radius| core_of(&limits, radius));
        let dense = match is_whole {
            true => Some(limits.clone()),
            false => small.into_iter().find(|ranges| combinations(ranges) <= MAX_DENSE / 2),
        };
        let mut inputs = Self { ranges: ranges.map(|_| limits.clone()), all: Vec::new(), dense };
        inputs.add(inputs.dense.as_deref().map(every_point).unwrap_or_default(), Tier::Dense);
        if is_whole {
            return inputs;
        }
        let near: Vec<i64> = constants.iter().flat_map(|&c| [c, -c]).flat_map(|c| c - 2..=c + 2).collect();
        let wide = if ranges.is_some() { limits.clone() } else { core_of(&limits, SAMPLE_RADIUS) };
        let mut points =
            sample(&limits, SAMPLES, random, |random, at| random.random_range(wide[at].low..=wide[at].high));
        points.extend(sample(&limits, SAMPLES / 4, random, |random, _| random.random_range(-3..=3)));
        points.extend(near.iter().map(|&value| limits.iter().map(|range| range.clamp(value)).collect()));
        if !near.is_empty() {
            points.extend(sample(&limits, SAMPLES, random, |random, _| {
                near[random.random_range(0..near.len())]
            }));
        }
        if ranges.is_some() {
            points.extend(sample(
                &limits,
                64,
                random,
                |random, _| if random.random() { i64::MIN } else { i64::MAX },
            ));
        }
        let probes = sample(&limits, 200 * integers, random, |random, _| {
            let scale = 1 << random.random_range(9..40);
            random.random_range(-scale..=scale)
        });
        if ranges.is_some() {
            inputs.add([points, probes].concat(), Tier::Sampled);
        } else {
            inputs.add(points, Tier::Outer);
            inputs.add(probes, Tier::Probe);
        }
        inputs
    }

    fn add(&mut self, mut points: Vec<Vec<i64>>, tier: Tier) {
        if tier != Tier::Dense {
            let mut seen = FxHashSet::default();
            points.retain(|point| {
                !self.dense.as_ref().is_some_and(|dense| lies_in(point, dense)) && seen.insert(point.clone())
            });
        }
        let mut inputs: Vec<_> = points.into_iter().map(|values| Input { values, tier }).collect();
        inputs
            .sort_by_cached_key(|input| (input.magnitude(), input.values.iter().filter(|v| **v < 0).count()));
        self.all.extend(inputs);
    }

    /// Whether the user's ranges, if any, hold these values.
    pub(super) fn admits(&self, values: &[i64]) -> bool {
        self.ranges.as_ref().is_none_or(|ranges| lies_in(values, ranges))
    }

    /// An input that turned up during the search.
    pub(super) fn found(&self, values: Vec<i64>) -> Input {
        let is_asked_for = self.ranges.is_some() && self.admits(&values);
        Input { values, tier: if is_asked_for { Tier::Sampled } else { Tier::Outer } }
    }
}

fn lies_in(values: &[i64], ranges: &[Range]) -> bool {
    values.iter().zip(ranges).all(|(&value, range)| range.clamp(value) == value)
}

/// Points whose coordinates come from `draw`. Some are small or next to their neighbour instead, since
/// conditions tend to turn where two values meet.
fn sample(
    limits: &[Range],
    count: usize,
    random: &mut StdRng,
    draw: impl Fn(&mut StdRng, usize) -> i64,
) -> Vec<Vec<i64>> {
    let mut point = || {
        let mut values: Vec<i64> = Vec::new();
        for (at, range) in limits.iter().enumerate() {
            let value = match random.random_range(0..8) {
                _ if *range == Range::BOOL => random.random_range(0..=1),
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
