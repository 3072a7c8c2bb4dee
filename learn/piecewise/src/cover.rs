//! Covering the rows with pieces: take the one that explains most open rows for its size, and go on with the rest.
//!
//! Over a small range, frequency misleads. The greatest of fifteen dice is a six far more often than it is the first
//! die. So constants wait for as long as some linear piece gives the outcome more often than chance explains.

use graybox_learn::Tolerance;
use rand::rngs::SmallRng;

use crate::data::Data;
use crate::function::Function;
use crate::piece::{self, Piece};
use crate::ransac::Ransac;
use crate::regression::{Aim, select};
use crate::subsets::some_of;
use crate::terms;
use crate::tuning::{
    BATCH, CONDITION, MOST_EXCEPTIONS, MOST_PATIENCE, MOST_TERMS, NOISY_SPARE_ROWS, PATIENCE,
    SPARE_ROWS, UNITED_ROWS,
};
use crate::{Search, Vocabulary};

/// Up to `most` pieces and a few exceptions that cover all rows but those within the tolerance.
pub(crate) fn pieces(search: Search<'_>, most: usize, rng: &mut SmallRng) -> Option<Vec<Piece>> {
    let mut ransac = Ransac::new(search);
    let mut cover = Cover {
        search,
        open: search.data.all(),
        pool: Vec::new(),
        taken: Vec::new(),
    };
    let left_open = match search.options.conditions.tolerance {
        Tolerance::Auto => 0,
        Tolerance::Share(_) => search.allowed(),
    };
    let patience = match search.vocabulary {
        Vocabulary::Linear => PATIENCE.max(2 * search.data.args.len()).min(MOST_PATIENCE),
        _ => PATIENCE,
    };
    let mut failures = 0;
    while cover.open.len() > left_open && cover.taken.len() < most && failures < patience {
        if search.budget.is_spent() {
            return None;
        }
        cover.look(&mut ransac, failures, rng);
        match cover.best() {
            Some(first) if cover.is_on_course(first, most) => {
                cover.take(first);
                failures = 0;
                // One look finds many linear pieces, so another pays only when those that are left are much worse.
                while search.vocabulary == Vocabulary::Linear
                    && cover.open.len() > left_open
                    && cover.taken.len() < most
                    && let Some(next) = cover.best().filter(|next| next.is_near(first))
                {
                    cover.take(next);
                }
            }
            _ => failures += 1,
        }
    }
    cover.take_exceptions();
    let is_covered = cover.open.len() <= search.allowed() && !cover.taken.is_empty();
    is_covered.then_some(cover.taken)
}

struct Cover<'a> {
    search: Search<'a>,
    /// The rows that no taken piece covers.
    open: Vec<usize>,
    /// The pieces that have been found and not taken.
    pool: Vec<Piece>,
    taken: Vec<Piece>,
}

/// How a piece of the pool does on the open rows.
#[derive(Clone, Copy)]
struct Rating {
    /// Its position in the pool.
    at: usize,
    coverage: usize,
    is_constant: bool,
    /// Its coverage for each unit of size, with that of the condition that it will need.
    worth: f64,
}

impl Rating {
    fn is_near(self, other: Self) -> bool {
        self.is_constant == other.is_constant && 2.0 * self.worth >= other.worth
    }
}

impl Cover<'_> {
    /// Adds to the pool what the short sums and a batch of subsets give, after so many `failures` on these rows.
    fn look(&mut self, ransac: &mut Ransac<'_>, failures: usize, rng: &mut SmallRng) {
        let data = self.search.data;
        if failures == 0 {
            let short = self.search.sums.pieces(data, &self.open, rng);
            for function in short.into_iter().chain(self.best_constant()) {
                self.offer(function);
            }
        }
        for trial in failures * BATCH..(failures + 1) * BATCH {
            let ends_the_search = |piece: &Piece| {
                self.open.iter().all(|&row| piece.covers(row)) && !piece::rounds(&piece.function)
            };
            let is_spent = ransac.is_spent() || self.search.budget.is_spent();
            if is_spent || self.pool.iter().any(ends_the_search) {
                break;
            }
            if let Some(function) = ransac.piece(trial, &self.open, rng) {
                self.offer(function);
            }
        }
    }

    fn best_constant(&self) -> Option<Function> {
        let data = self.search.data;
        let row = data.commonest(&self.open)?;
        Some(Function::constant(data.outcome(row).clone()))
    }

    fn offer(&mut self, function: Function) {
        let is_new = self.pool.iter().all(|known| known.function != function);
        if is_new && self.search.admits(&function) {
            self.pool.push(Piece::new(self.search.data, function));
        }
    }

    fn best(&self) -> Option<Rating> {
        let spare = if self.search.options.is_exact() {
            SPARE_ROWS
        } else {
            NOISY_SPARE_ROWS
        };
        let rate = |(at, piece): (usize, &Piece)| {
            let coverage = piece.coverage(&self.open);
            let mentions = piece.function.args().len();
            (coverage > mentions + spare).then(|| Rating {
                at,
                coverage,
                is_constant: mentions == 0,
                worth: coverage as f64 / f64::from(piece.size + CONDITION),
            })
        };
        let mut ratings: Vec<Rating> = self.pool.iter().enumerate().filter_map(rate).collect();
        let beats_chance = |rating: &Rating| {
            let piece = &self.pool[rating.at];
            !rating.is_constant
                && piece.surprise(self.search.data, &self.open) > f64::from(piece.size)
        };
        // A curve can be bent to beat chance, and would then take the rows of a true cap.
        if self.search.vocabulary == Vocabulary::Linear && ratings.iter().any(beats_chance) {
            ratings.retain(|rating| !rating.is_constant);
        }
        (ratings.into_iter()).max_by(|a, b| a.worth.total_cmp(&b.worth))
    }

    /// Whether `most` pieces in all would cover the rows, if the others were even twice as good as this one.
    fn is_on_course(&self, rating: Rating, most: usize) -> bool {
        let wanted = self.open.len().saturating_sub(self.search.allowed());
        2 * rating.coverage * (most - self.taken.len()) >= wanted
    }

    /// Takes the rated piece, or a smaller one that covers the same open rows: where `x = y`, 0 does for `x - y`.
    fn take(&mut self, rating: Rating) {
        let rated = &self.pool[rating.at];
        let mut rows = self.open.clone();
        rows.retain(|&row| rated.covers(row));
        let smallest = (0..self.pool.len())
            .filter(|&at| self.pool[at].size < rated.size)
            .filter(|&at| rows.iter().all(|&row| self.pool[at].covers(row)))
            .min_by_key(|&at| self.pool[at].size);
        let piece = self.pool.swap_remove(smallest.unwrap_or(rating.at));
        self.open.retain(|&row| !piece.covers(row));
        self.taken.push(piece);
        self.drop_idle();
        if let Some(constant) = self.best_constant() {
            self.offer(constant);
        }
    }

    /// Drops the taken pieces all of whose rows others cover, the largest first.
    fn drop_idle(&mut self) {
        loop {
            let mut is_idle = vec![true; self.taken.len()];
            for row in 0..self.search.data.len() {
                let mut covering = (0..self.taken.len()).filter(|&at| self.taken[at].covers(row));
                if let Some(only) = covering.next()
                    && covering.next().is_none()
                {
                    is_idle[only] = false;
                }
            }
            let idle = (0..self.taken.len()).filter(|&at| is_idle[at]);
            let Some(largest) = idle.max_by_key(|&at| self.taken[at].size) else {
                return;
            };
            self.taken.remove(largest);
        }
    }

    /// What is left can be a few base cases, unless that is all there is to a table of measurements.
    fn take_exceptions(&mut self) {
        if self.taken.is_empty() && self.open.len() > 4 * MOST_EXCEPTIONS {
            return;
        }
        for _ in 0..MOST_EXCEPTIONS {
            if self.open.len() > self.search.allowed()
                && let Some(constant) = self.best_constant()
            {
                let piece = Piece::new(self.search.data, constant);
                self.open.retain(|&row| !piece.covers(row));
                self.taken.push(piece);
            }
        }
    }
}

/// Fewer pieces, if some differ only by what a flag or a category adds. A cap can cut such a piece into parts that
/// were found one by one.
pub(crate) fn united(data: &Data<'_>, pieces: &[Piece], rng: &mut SmallRng) -> Option<Vec<Piece>> {
    if !data.args.iter().any(|&arg| data.is_category(arg)) {
        return None;
    }
    let linear = terms::linear(data);
    let mut some_rows = |piece: &Piece| {
        let mut rows = data.all();
        rows.retain(|&row| piece.covers(row));
        some_of(&rows, UNITED_ROWS, rng)
    };
    // Where two pieces cross, a union may give up the rows.
    let is_shared = |row: usize| pieces.iter().filter(|piece| piece.covers(row)).count() > 1;
    let mut united: Vec<Piece> = Vec::new();
    for piece in pieces {
        let mut terms = terms::of(&piece.function);
        terms.extend(linear.iter().cloned());
        let union_with = |(at, other): (usize, &Piece)| {
            let rows = [some_rows(piece), some_rows(other)].concat();
            let most = (rows.len() / 4).min(MOST_TERMS);
            let model = select(data, &rows, &terms, most, Aim::Exact);
            let union = Piece::new(data, piece::exact(data, &model, &rows)?);
            let is_lost =
                |&row: &usize| !union.covers(row) && (piece.covers(row) || other.covers(row));
            let is_harmless = (0..data.len()).filter(is_lost).all(is_shared);
            is_harmless.then_some((at, union))
        };
        match united.iter().enumerate().find_map(union_with) {
            Some((at, union)) => united[at] = union,
            None => united.push(Piece::new(data, piece.function.clone())),
        }
    }
    (united.len() < pieces.len()).then_some(united)
}
