//! Numbers to be explained, as the search for a formula sees them.

use graybox_core::{Decimal, Int};

use crate::digits::power_of_ten;
use crate::features::{Features, median_magnitude};
use crate::options::Options;
use crate::tuning::{search, training};

pub(crate) struct Task<'a> {
    pub(crate) features: &'a Features,
    pub(crate) options: &'a Options,
    /// One for each row of the features.
    pub(crate) targets: Vec<f64>,
    /// Their median magnitude.
    pub(crate) typical: f64,
    /// Each target is a multiple of `grid`, plus `offset`. A formula may have been rounded to that.
    pub(crate) grid: f64,
    pub(crate) offset: f64,
    /// By how much each value may be off.
    pub(crate) within: f64,
    /// The targets have so few values that they may all be the cells of tables,
    pub(crate) is_tabular: bool,
    /// and so narrow a range that they may be sums of points.
    pub(crate) is_points: bool,
}

impl<'a> Task<'a> {
    pub(crate) fn new(features: &'a Features, options: &'a Options, outcomes: &[Decimal]) -> Self {
        let targets: Vec<f64> = outcomes.iter().map(Decimal::to_f64).collect();
        let mut distinct = outcomes.to_vec();
        distinct.sort();
        distinct.dedup();
        let [grid, offset] = lattice(&distinct);
        let range = distinct[distinct.len() - 1].to_f64() - distinct[0].to_f64();
        Self {
            features,
            options,
            typical: median_magnitude(&targets),
            targets,
            is_tabular: distinct.len()
                <= search::TABULAR_VALUES.min(outcomes.len() / search::ROWS_AN_OUTCOME),
            is_points: range <= search::MOST_POINTS * grid,
            grid,
            offset,
            within: options.within.as_ref().map_or(0.0, Decimal::to_f64),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.targets.len()
    }

    /// The width of the range in which a formula's value is as good as right.
    pub(crate) fn resolution(&self) -> f64 {
        self.grid
            .max(2.0 * self.within)
            .max(training::PRECISION * self.typical)
    }
}

/// The step and the offset of the coarsest lattice that rounding would plausibly put the outcomes on. A few mistyped
/// ones may lie off it.
fn lattice(distinct: &[Decimal]) -> [f64; 2] {
    let strays = (search::STRAYS * distinct.len() as f64) as usize;
    let mut scales: Vec<u32> = distinct.iter().map(Decimal::scale).collect();
    scales.sort_unstable();
    let scale = scales[scales.len() - 1 - strays];
    let unit = power_of_ten(-(scale as i32));
    let on_scale = distinct.iter().filter(|outcome| outcome.scale() <= scale);
    let units: Vec<Int> = on_scale.map(|outcome| outcome.scaled(scale)).collect();
    if units.len() < search::VALUES_ON_A_LATTICE {
        return [unit, 0.0];
    }
    for step in search::LATTICE_STEPS {
        // Prices end in 9 or 5, so the offset is taken from below.
        let offset_of = |units: &Int| (units % step - step) % step;
        let offset = offset_of(&units[units.len() / 2]);
        if units
            .iter()
            .filter(|units| offset_of(units) != offset)
            .count()
            <= strays
        {
            return [step as f64 * unit, offset as f64 * unit];
        }
    }
    [unit, 0.0]
}
