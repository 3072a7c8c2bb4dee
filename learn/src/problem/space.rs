//! The rows of one predicate as numbers: its numeric arguments, and the products and residues added to them.

use graybox_boolsynth::Bits;
use graybox_core::{Decimal, Formula, Int, Points, Predicate, Qualifier, Sort, Term};
use graybox_extract::moments;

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

impl Feature {
    /// What 1 in the user's units is in `values`.
    pub(crate) fn unit(&self) -> f64 {
        10f64.powi(self.scale.min(100) as i32)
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
    /// It only grows, so indices stay valid.
    pub(crate) features: Vec<Feature>,
}

impl<'a> Space<'a> {
    pub(super) fn new(predicate: &'a Predicate, points: &'a Points, row_points: Vec<u32>) -> Self {
        Self { predicate, points, row_points, features: Vec::new() }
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
        (0..params.len()).filter(|&arg| !params[arg].ignored && sorts.contains(&params[arg].sort)).collect()
    }

    /// Adds each numeric argument that is not constant.
    pub(crate) fn add_args(&mut self) {
        for arg in self.args(&[Sort::Int, Sort::Real, Sort::Date]) {
            let feature = self.feature(Term::Arg(arg));
            if feature.values.iter().any(|&value| value != feature.values[0]) {
                self.features.push(feature);
            }
        }
    }

    pub(crate) fn find(&self, term: &Term) -> Option<usize> {
        self.features.iter().position(|feature| feature.term == *term)
    }

    /// The index of `term`, which is added if it is new.
    pub(crate) fn add(&mut self, term: &Term) -> usize {
        self.find(term).unwrap_or_else(|| {
            self.features.push(self.feature(term.clone()));
            self.features.len() - 1
        })
    }

    /// The features that a slanted boundary can involve, with or without the products.
    pub(crate) fn continuous(&self, products: bool) -> Vec<usize> {
        let fits =
            |feature: &Feature| feature.is_continuous() && (products || matches!(feature.term, Term::Arg(_)));
        (0..self.features.len()).filter(|&index| fits(&self.features[index])).collect()
    }

    /// The rows where `qualifier` holds, exactly.
    pub(crate) fn truth(&self, qualifier: &Qualifier) -> Bits {
        Bits::select(&qualifier.truth_in(self.points, &self.row_points), |holds| holds)
    }

    /// The rows where `formula` holds, exactly.
    pub(crate) fn formula_truth(&self, formula: &Formula) -> Bits {
        Bits::select(&formula.truth_in(self.points, &self.row_points), |holds| holds)
    }

    fn feature(&self, term: Term) -> Feature {
        let sorts: Vec<Sort> = term.args().iter().map(|&arg| self.predicate.params[arg].sort).collect();
        let sort = sorts.into_iter().find(|&sort| sort != Sort::Int).unwrap_or(Sort::Int);
        let (values, origin, scale) = match term.scaled_values(self.points, &self.row_points) {
            Some((exact, scale)) if exact.iter().all(|&value| i32::try_from(value).is_ok()) => {
                (exact.into_iter().map(|value| f64::from(value as i32)).collect(), Int::ZERO, scale)
            }
            Some((exact, scale)) => centred(exact.into_iter().map(Int::from).collect(), scale),
            None => {
                let exact: Vec<Decimal> =
                    self.row_points.iter().map(|&p| term.value(&self.points.row(p as usize))).collect();
                let scale = exact.iter().map(Decimal::scale).max().unwrap_or(0);
                centred(exact.iter().map(|value| value.scaled(scale)).collect(), scale)
            }
        };
        let (mean, spread) = if values.is_empty() { (0.0, 1.0) } else { moments(&values) };
        Feature { term, sort, values, origin, scale, mean, spread }
    }
}

/// Takes out the median, so that large values that lie close together keep their differences.
fn centred(exact: Vec<Int>, scale: u32) -> (Vec<f64>, Int, u32) {
    let mut order: Vec<&Int> = exact.iter().collect();
    let origin =
        if exact.is_empty() { Int::ZERO } else { (*order.select_nth_unstable(exact.len() / 2).1).clone() };
    (exact.iter().map(|value| (value - &origin).to_f64().value().clamp(-HUGE, HUGE)).collect(), origin, scale)
}
