//! Covering the rows with pieces: take the one that explains most open rows for its size, and go on with the rest.

use graybox_core::Budget;
use graybox_learn::Tolerance;
use rand::rngs::SmallRng;

use crate::function::Function;
use crate::Options;
use crate::data::Data;
use crate::piece::{self, Piece};
use crate::regression::{Aim, select};
use crate::subsets::{Neighbours, nearest, some_of};
use crate::terms::{Dictionary, stairs};
use crate::tuning::{
    BATCH, CONCENTRATIONS, CONDITION, MOST_EXCEPTIONS, MOST_TERMS, PATIENCE, SPARE_ROWS,
    STAIR_COLUMNS, UNITED_ROWS,
};

/// What pieces may be made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    /// Sums of columns, of their products, and of what flags and categories add.
    Plain,
    /// Rounded quotients too.
    Rounded,
}

/// Up to `most` pieces and a few exceptions that cover all rows but those within the tolerance.
pub(crate) fn pieces(
    data: &Data<'_>,
    vocabulary: Vocabulary,
    most: usize,
    options: &Options,
    budget: &Budget,
    rng: &mut SmallRng,
) -> Option<Vec<Piece>> {
    let fitter = Fitter {
        data,
        dictionary: Dictionary::new(data),
        vocabulary,
        integral: options.integral,
    };
    let neighbours = Neighbours::new(data);
    let mut open = data.all();
    let mut pool = Vec::<Piece>::new();
    let mut taken = Vec::new();
    let allowed = (options.allowed() * open.len() as f64) as usize;
    let enough = if options.conditions.tolerance == Tolerance::Auto {
        0
    } else {
        allowed
    };
    // Under noise, a few rows that agree are more often a coincidence.
    let spare = if options.is_exact() {
        SPARE_ROWS
    } else {
        3 * SPARE_ROWS
    };
    let mut failures = 0;
    while open.len() > enough && taken.len() < most && failures < PATIENCE {
        for trial in failures * BATCH..(failures + 1) * BATCH {
            if budget.is_spent() {
                return None;
            }
            let size = fitter.subset_size(trial, open.len());
            let around = if trial == 0 {
                some_of(&open, 4 * size, rng)
            } else {
                neighbours.around(&open, 4 * size, rng)
            };
            let found = fitter.concentrate(&around, size, &open);
            if let Some(function) =
                found.filter(|function| pool.iter().all(|known| known.function != *function))
            {
                pool.push(Piece::new(data, function));
            }
            if pool.last().is_some_and(|piece| {
                piece.coverage(&open) == open.len() && !piece::rounds(&piece.function)
            }) {
                break;
            }
        }
        let is_significant =
            |piece: &Piece| piece.coverage(&open) > piece.function.args().len() + spare;
        let worth = |at: &usize| {
            pool[*at].coverage(&open) as f64 / f64::from(pool[*at].function.size() + CONDITION)
        };
        match (0..pool.len())
            .filter(|&at| is_significant(&pool[at]))
            .max_by(|a, b| worth(a).total_cmp(&worth(b)))
        {
            // Later pieces cover fewer rows, as a rule. At this rate, the rows would not be covered.
            Some(at)
                if 2 * pool[at].coverage(&open) * (most - taken.len())
                    < open.len().saturating_sub(allowed) =>
            {
                failures += 1
            }
            Some(at) => {
                open.retain(|&row| !pool[at].covers(row));
                taken.push(pool.swap_remove(at));
                failures = 0;
            }
            None => failures += 1,
        }
    }
    // What is left can be a base case, unless that is all there is to a table of measurements.
    let exceptions = if taken.is_empty() && open.len() > 4 * MOST_EXCEPTIONS {
        0
    } else {
        MOST_EXCEPTIONS
    };
    for _ in 0..exceptions {
        let constants = open
            .iter()
            .take(64)
            .map(|&row| Piece::new(data, Function::constant(data.outcome(row).clone())));
        if open.len() > allowed
            && let Some(piece) = constants.max_by_key(|piece| piece.coverage(&open))
        {
            open.retain(|&row| !piece.covers(row));
            taken.push(piece);
        }
    }
    (open.len() <= allowed && !taken.is_empty()).then_some(taken)
}

/// Fewer pieces, if some differ only by what a flag or a category adds. A cap can cut such a piece into parts that
/// were found one by one.
pub(crate) fn united(data: &Data<'_>, pieces: &[Piece], rng: &mut SmallRng) -> Option<Vec<Piece>> {
    let straight = Dictionary::new(data).straight;
    let mut united = Vec::<Piece>::new();
    let mut rows_of = |piece: &Piece| {
        some_of(
            &Vec::from_iter(data.all().into_iter().filter(|&row| piece.covers(row))),
            UNITED_ROWS,
            rng,
        )
    };
    for piece in pieces {
        let terms = piece
            .function
            .clone()
            .summands()
            .0
            .into_iter()
            .map(|(_, term)| term);
        let terms: Vec<Function> = terms.chain(straight.iter().cloned()).collect();
        let union = |(at, other): (usize, &Piece)| {
            let rows = [rows_of(piece), rows_of(other)].concat();
            let model = select(
                data,
                &rows,
                &terms,
                (rows.len() / 4).min(MOST_TERMS),
                Aim::Exact,
            );
            let union = Piece::new(data, piece::exact(data, &model, &rows)?);
            let loses = |row: usize| !union.covers(row) && (piece.covers(row) || other.covers(row));
            let lost = data.all().into_iter().filter(|&row| loses(row));
            // Where another piece crosses one of these, its rows may go.
            let is_kept = |row: usize| pieces.iter().filter(|piece| piece.covers(row)).count() > 1;
            lost.into_iter().all(is_kept).then_some((at, union))
        };
        match united.iter().enumerate().find_map(union) {
            Some((at, union)) => united[at] = union,
            None => united.push(Piece::new(data, piece.function.clone())),
        }
    }
    (united.len() < pieces.len()).then_some(united)
}

struct Fitter<'a> {
    data: &'a Data<'a>,
    dictionary: Dictionary,
    vocabulary: Vocabulary,
    integral: bool,
}

impl Fitter<'_> {
    /// Large subsets tell stairs and products apart, and small ones fit inside small pieces.
    fn subset_size(&self, trial: usize, open: usize) -> usize {
        let unknowns = self.dictionary.straight.len().min(24) + 1 + SPARE_ROWS;
        let size = [
            12 * unknowns,
            3 * unknowns,
            unknowns + 1,
            6 * unknowns,
            2 * unknowns,
            5,
        ][trial % 6];
        if trial == 0 {
            size.min(open)
        } else {
            size.min((open / 2).max(3)).min(open)
        }
    }

    /// Fits the first `size` of the rows `around` a place. While that fails, goes on to those that the fit suits
    /// best: the concentration steps of least trimmed squares (Rousseeuw and Van Driessen).
    fn concentrate(&self, around: &[usize], size: usize, open: &[usize]) -> Option<Function> {
        let data = self.data;
        let Dictionary { straight, curved } = &self.dictionary;
        let mut rows = around[..size].to_vec();
        for step in 0..=CONCENTRATIONS {
            let most = rows.len().saturating_sub(1 + SPARE_ROWS);
            let line = select(data, &rows, straight, most.min(4 * MOST_TERMS), Aim::Exact);
            let exactly = |terms: &[Function], most: usize| {
                let function =
                    piece::exact(data, &select(data, &rows, terms, most, Aim::Exact), &rows)?;
                (!self.integral || piece::is_integral(&function)).then_some(function)
            };
            let most_curved = most.min(MOST_TERMS);
            if let Some(function) =
                exactly(&line.terms, most).or_else(|| exactly(curved, most_curved))
            {
                return Some(function);
            }
            let rough = select(data, &rows, curved, most_curved, Aim::Significant);
            let is_ample = rows.len() >= 2 * (line.terms.len() + SPARE_ROWS);
            if self.vocabulary == Vocabulary::Rounded && is_ample && step % CONCENTRATIONS == 0 {
                let columns = line
                    .terms
                    .iter()
                    .filter(|term| matches!(term, Function::Arg(_)))
                    .flat_map(Function::args);
                let columns: Vec<usize> = columns.take(STAIR_COLUMNS).collect();
                let stairs = stairs(data, &columns, &rows, &rough.residuals(data, &rows));
                let terms: Vec<Function> = straight
                    .iter()
                    .chain(&rough.terms)
                    .cloned()
                    .chain(stairs)
                    .collect();
                let found = exactly(&terms, (most / 2).min(MOST_TERMS / 2))
                    .or_else(|| piece::rounded(data, curved, &rough, [&rows, open], self.integral));
                if found.is_some() {
                    return found;
                }
            }
            if !is_ample || around.len() == size {
                break;
            }
            let model = if rough.noise < line.noise {
                rough
            } else {
                line
            };
            rows = nearest(
                around,
                model
                    .residuals(data, around)
                    .into_iter()
                    .map(f64::abs)
                    .collect(),
                size,
            );
        }
        None
    }
}
