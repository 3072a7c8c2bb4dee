//! The rows of one predicate as numbers: its numeric arguments, and their products and residues.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use graybox_boolsynth::Bits;
use graybox_core::{Decimal, Formula, Int, Points, Predicate, Qualifier, Sort, Term};
use graybox_extract::moments;
use rustc_hash::FxHashMap;

use crate::tuning;

/// Larger values are clamped, so that sums and squares of them stay finite.
const HUGE: f64 = 1e100;

/// A term and its value in each row: `(values[row] + origin) / 10^scale`.
///
/// The values are whole numbers, exact up to 2^53. Past that the search works on approximations, and the exact
/// check rejects what they get wrong.
pub(crate) struct Feature {
    pub(crate) term: Term,
    pub(crate) sort: Sort,
    pub(crate) values: Vec<f64>,
    pub(crate) origin: Int,
    pub(crate) scale: u32,
    /// Of `values`.
    pub(crate) mean: f64,
    pub(crate) spread: f64,
}

/// A space makes each feature once, so two are equal only if they are one.
impl PartialEq for Feature {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Feature {
    /// What 1 in the user's units is in `values`.
    pub(crate) fn unit(&self) -> f64 {
        if self.scale == 0 {
            1.0
        } else {
            10f64.powi(self.scale.min(100) as i32)
        }
    }

    /// What takes its values to the scale of the finest of some `features`.
    pub(crate) fn factor_among<'f>(&self, features: impl Iterator<Item = &'f Arc<Self>>) -> f64 {
        let finest = features
            .max_by_key(|feature| feature.scale)
            .filter(|finest| finest.scale > self.scale);
        finest.map_or(1.0, |finest| (finest.unit() / self.unit()).round())
    }

    /// Whether a slanted boundary can involve it.
    pub(crate) fn is_continuous(&self) -> bool {
        self.sort != Sort::Date && !matches!(self.term, Term::Residue { .. })
    }
}

pub(crate) struct Space<'a> {
    pub(crate) predicate: &'a Predicate,
    pub(crate) points: &'a Points,
    /// The point in each row.
    pub(crate) row_points: Vec<u32>,
    columns: OnceLock<Vec<Arc<Feature>>>,
    features: Mutex<FxHashMap<Term, Arc<Feature>>>,
}

impl<'a> Space<'a> {
    pub(super) fn new(predicate: &'a Predicate, points: &'a Points, row_points: Vec<u32>) -> Self {
        Self {
            predicate,
            points,
            row_points,
            columns: OnceLock::new(),
            features: Mutex::default(),
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.row_points.len()
    }

    /// Whether some points have no row.
    pub(crate) fn is_sample(&self) -> bool {
        self.rows() < self.points.len()
    }

    /// The arguments of these sorts that formulas may use.
    pub(crate) fn args(&self, sorts: &[Sort]) -> Vec<usize> {
        let params = &self.predicate.params;
        (0..params.len())
            .filter(|&arg| !params[arg].ignored && sorts.contains(&params[arg].sort))
            .collect()
    }

    /// The numeric arguments that are not constant.
    pub(crate) fn columns(&self) -> &[Arc<Feature>] {
        self.columns.get_or_init(|| {
            let args = self.args(&[Sort::Int, Sort::Real, Sort::Date]).into_iter();
            let varies = |feature: &Arc<Feature>| {
                feature
                    .values
                    .iter()
                    .any(|&value| value != feature.values[0])
            };
            args.map(|arg| self.feature(&Term::Arg(arg)))
                .filter(varies)
                .collect()
        })
    }

    /// The columns that a slanted boundary can involve.
    pub(crate) fn numbers(&self) -> Vec<Arc<Feature>> {
        self.columns()
            .iter()
            .filter(|feature| feature.is_continuous())
            .cloned()
            .collect()
    }

    /// The integer columns, each with its argument.
    pub(crate) fn integers(&self) -> Vec<(usize, &Feature)> {
        let integers = self
            .columns()
            .iter()
            .filter(|feature| feature.sort == Sort::Int);
        integers
            .map(|feature| (feature.term.args()[0], &**feature))
            .collect()
    }

    /// The monomials of degree 2 to `degree` over as many of `args`, from the first, as is affordable.
    pub(crate) fn monomials(
        &self,
        args: impl IntoIterator<Item = usize>,
        degree: u32,
    ) -> Vec<Arc<Feature>> {
        let numbers = self.numbers();
        let mut chosen = Vec::new();
        let mut products = vec![Vec::new()];
        for arg in args {
            if chosen.contains(&arg) || numbers.iter().all(|number| number.term != Term::Arg(arg)) {
                continue;
            }
            let powers = |base: &Vec<usize>| {
                let base = base.clone();
                (1..=degree as usize - base.len())
                    .map(move |power| [&base[..], &vec![arg; power]].concat())
            };
            let more: Vec<Vec<usize>> = products.iter().flat_map(powers).collect();
            if products.len() + more.len() > tuning::DERIVED_INPUTS + chosen.len() + 2 {
                break;
            }
            products.extend(more);
            chosen.push(arg);
        }
        products.retain(|product| product.len() > 1);
        for product in &mut products {
            product.sort_unstable();
        }
        products.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        products
            .into_iter()
            .map(|product| self.feature(&Term::Product(product)))
            .collect()
    }

    /// The rows where `qualifier` holds, exactly.
    pub(crate) fn truth(&self, qualifier: &Qualifier) -> Bits {
        Bits::select(
            &qualifier.truth_in(self.points, &self.row_points),
            |holds| holds,
        )
    }

    /// The rows where `formula` holds, exactly.
    pub(crate) fn formula_truth(&self, formula: &Formula) -> Bits {
        Bits::select(&formula.truth_in(self.points, &self.row_points), |holds| {
            holds
        })
    }

    pub(crate) fn feature(&self, term: &Term) -> Arc<Feature> {
        let mut features = self.features.lock().unwrap_or_else(PoisonError::into_inner);
        features
            .entry(term.clone())
            .or_insert_with(|| Arc::new(self.evaluate(term.clone())))
            .clone()
    }

    fn evaluate(&self, term: Term) -> Feature {
        let sorts: Vec<Sort> = term
            .args()
            .iter()
            .map(|&arg| self.predicate.params[arg].sort)
            .collect();
        let sort = sorts
            .into_iter()
            .find(|&sort| sort != Sort::Int)
            .unwrap_or(Sort::Int);
        let (values, origin, scale) = match term.scaled_values(self.points, &self.row_points) {
            Some((exact, scale)) if exact.iter().all(|&value| i32::try_from(value).is_ok()) => (
                exact
                    .into_iter()
                    .map(|value| f64::from(value as i32))
                    .collect(),
                Int::ZERO,
                scale,
            ),
            Some((exact, scale)) => centred(exact.into_iter().map(Int::from).collect(), scale),
            None => {
                let exact: Vec<Decimal> = self
                    .row_points
                    .iter()
                    .map(|&p| term.value(&self.points.row(p as usize)))
                    .collect();
                let scale = exact.iter().map(Decimal::scale).max().unwrap_or(0);
                centred(
                    exact.iter().map(|value| value.scaled(scale)).collect(),
                    scale,
                )
            }
        };
        let (mean, spread) = moments(&values);
        Feature {
            term,
            sort,
            values,
            origin,
            scale,
            mean,
            spread,
        }
    }
}

/// Takes out the median, so that large values that lie close together keep their differences.
fn centred(exact: Vec<Int>, scale: u32) -> (Vec<f64>, Int, u32) {
    let mut order: Vec<&Int> = exact.iter().collect();
    let origin = if exact.is_empty() {
        Int::ZERO
    } else {
        (*order.select_nth_unstable(exact.len() / 2).1).clone()
    };
    (
        exact
            .iter()
            .map(|value| (value - &origin).to_f64().value().clamp(-HUGE, HUGE))
            .collect(),
        origin,
        scale,
    )
}
