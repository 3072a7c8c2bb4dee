//! Pieces from fits to small subsets of the rows: RANSAC (Fischler and Bolles), a piece at a time.

use rand::rngs::SmallRng;

use crate::function::Function;
use crate::regression::{Aim, Model, select};
use crate::subsets::{Neighbours, nearest, some_of};
use crate::tuning::{
    CONCENTRATIONS, FITTING_WORK, MOST_LINEAR_TERMS, MOST_TERMS, MOST_UNKNOWNS, NEIGHBOURHOOD,
    SPARE_ROWS, STAIR_COLUMNS,
};
use crate::{Search, Vocabulary, piece, rounding, terms};

pub(crate) struct Ransac<'a> {
    search: Search<'a>,
    neighbours: Neighbours,
    linear: Vec<Function>,
    /// The linear terms and their products, if the vocabulary has products.
    curved: Option<Vec<Function>>,
    /// In the units of [`FITTING_WORK`].
    work_left: usize,
}

impl<'a> Ransac<'a> {
    pub(crate) fn new(search: Search<'a>) -> Self {
        let linear = terms::linear(search.data);
        let curved = (search.vocabulary >= Vocabulary::Products)
            .then(|| [linear.clone(), terms::products(search.data)].concat());
        Self {
            search,
            neighbours: Neighbours::new(search.data),
            linear,
            curved,
            work_left: match search.vocabulary {
                Vocabulary::Linear => FITTING_WORK,
                _ => usize::MAX,
            },
        }
    }

    /// Whether its work is used up.
    pub(crate) fn is_spent(&self) -> bool {
        self.work_left == 0
    }

    /// What one subset of the `open` rows gives. The first trial draws it from all over, in case one piece is left.
    pub(crate) fn piece(
        &mut self,
        trial: usize,
        open: &[usize],
        rng: &mut SmallRng,
    ) -> Option<Function> {
        let size = self.subset_size(trial, open.len());
        let around = if trial == 0 {
            some_of(open, NEIGHBOURHOOD * size, rng)
        } else {
            self.neighbours.around(open, NEIGHBOURHOOD * size, rng)
        };
        self.concentrate(&around, size, open)
    }

    /// Large subsets tell stairs and products apart, and small ones fit inside small pieces.
    fn subset_size(&self, trial: usize, open: usize) -> usize {
        let least = |terms: usize| terms + 1 + SPARE_ROWS;
        let dense = least(self.linear.len().min(MOST_UNKNOWNS));
        let sizes = [
            12 * dense,
            3 * dense,
            dense + 1,
            6 * dense,
            2 * dense,
            least(2),
        ];
        let most = if trial == 0 { open } else { open / 2 };
        sizes[trial % sizes.len()].min(most.max(least(0))).min(open)
    }

    /// Fits the first `size` of the rows `around` a place. While that fails, goes on to those that the fit suits
    /// best: the concentration steps of least trimmed squares (Rousseeuw and Van Driessen).
    fn concentrate(&mut self, around: &[usize], size: usize, open: &[usize]) -> Option<Function> {
        let data = self.search.data;
        let mut rows = around[..size].to_vec();
        let most = size.saturating_sub(1 + SPARE_ROWS);
        for step in 0..=CONCENTRATIONS {
            let most_linear = most.min(MOST_LINEAR_TERMS);
            let mut model = select(data, &rows, &self.linear, most_linear, Aim::Exact);
            let work = size * self.linear.len() * model.terms.len();
            self.work_left = self.work_left.saturating_sub(work);
            if let Some(function) = self.snapped(&model, &rows) {
                return Some(function);
            }
            let is_ample = size >= 2 * (model.terms.len() + SPARE_ROWS);
            if let Some(curved) = &self.curved {
                let most = most.min(MOST_TERMS);
                let exact = select(data, &rows, curved, most, Aim::Exact);
                if let Some(function) = self.snapped(&exact, &rows) {
                    return Some(function);
                }
                let smooth = select(data, &rows, curved, most, Aim::Significant);
                // Roundings are dear to look for, so only the first subset and the last are searched for them.
                if self.search.vocabulary == Vocabulary::Rounded
                    && is_ample
                    && (step == 0 || step == CONCENTRATIONS)
                    && let Some(function) = self.with_stairs(&model, &smooth, &rows).or_else(|| {
                        rounding::rounded_sum(self.search, curved, &smooth, &rows, open)
                    })
                {
                    return Some(function);
                }
                if smooth.noise < model.noise {
                    model = smooth;
                }
            }
            if !is_ample || around.len() == size || self.is_spent() {
                break;
            }
            let distances = model.residuals(data, around).into_iter().map(f64::abs);
            rows = nearest(around, distances.collect(), size);
        }
        None
    }

    /// An exact fit with rounded quotients of the columns that the `line` needs most.
    fn with_stairs(&self, line: &Model, smooth: &Model, rows: &[usize]) -> Option<Function> {
        let data = self.search.data;
        let columns = line.terms.iter().filter_map(|term| match term {
            Function::Arg(arg) => Some(*arg),
            _ => None,
        });
        let columns: Vec<usize> = columns.take(STAIR_COLUMNS).collect();
        let stairs = terms::stairs(data, &columns, rows, &smooth.residuals(data, rows));
        let terms = [&self.linear[..], &smooth.terms, &stairs].concat();
        // Among so many terms, a long fit is exact by chance.
        let most = rows.len().saturating_sub(1 + SPARE_ROWS).min(MOST_TERMS) / 2;
        self.snapped(&select(data, rows, &terms, most, Aim::Exact), rows)
    }

    fn snapped(&self, model: &Model, rows: &[usize]) -> Option<Function> {
        piece::exact(self.search.data, model, rows).filter(|function| self.search.admits(function))
    }
}
