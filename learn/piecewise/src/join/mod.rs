//! Joining pieces into one function, from the top down. At each level the first of these that works is taken:
//!
//! 1. one piece fits all rows;
//! 2. the function is continuous, and so a `max` of `min`s of its pieces (`lattice`);
//! 3. one test sorts the pieces to its two sides (`split`);
//! 4. some pieces never exceed the outcome, so it is the `max` of them and of a rest (or likewise a `min`);
//! 5. the Boolean learner finds a condition that sets one piece apart (`peel`).
//!
//! Several pieces may fit one row, so each row carries the set of those that would do (`demand`).

mod demand;
mod lattice;
mod peel;
mod split;

use graybox_core::Formula;

use self::demand::{Demand, Extreme, PieceSet};
use self::peel::Peeler;
use self::split::Splitter;
use crate::Search;
use crate::function::Function;
use crate::piece::Piece;
use crate::tuning::{JOINING_STEPS, MOST_STRAYS};

/// A function that gives the outcome wherever one of `pieces` does, but for what noise explains.
pub(crate) fn join(search: Search<'_>, pieces: &[Piece]) -> Option<Function> {
    let data = search.data;
    let all = PieceSet::first(pieces.len());
    let demands = (0..data.len()).map(|row| Demand::new(row, pieces));
    let demands: Vec<Demand> = demands.filter(|demand| demand.is_met_by(all)).collect();
    let attempt = |strays: usize| {
        let mut joiner = Joiner {
            search,
            pieces,
            splitter: Splitter::new(search, pieces),
            peeler: Peeler::new(search, strays > 0),
            strays,
            steps_left: JOINING_STEPS,
        };
        joiner.build(&demands, all)
    };
    if search.options.is_exact() {
        return attempt(0);
    }
    // Now and then a wrong outcome is what another piece gives. Among constants, it always is.
    let uncovered = data.len() - demands.len();
    attempt(1 + uncovered / 4)
        .filter(|function| data.misses(function, &data.all()) <= search.allowed())
        .or_else(|| attempt(0))
}

struct Joiner<'a> {
    search: Search<'a>,
    pieces: &'a [Piece],
    splitter: Splitter<'a>,
    peeler: Peeler<'a>,
    /// How many rows may speak against a `min` or a `max`.
    strays: usize,
    steps_left: usize,
}

impl Joiner<'_> {
    /// A function of the `available` pieces that meets all `demands`, each of which some such piece meets.
    fn build(&mut self, demands: &[Demand], available: PieceSet) -> Option<Function> {
        if self.steps_left == 0 || self.search.budget.is_spent() {
            return None;
        }
        self.steps_left -= 1;
        let ranked = self.needed(demands, available);
        if let [only] = ranked[..] {
            return Some(self.pieces[only].function.clone());
        }
        let needed = PieceSet::from_iter(ranked.iter().copied());
        if let Some(function) = lattice::fit(demands, needed, self.pieces) {
            return Some(function);
        }
        let split = self.splitter.split(demands, needed);
        // A piece may be a bound by chance, as a default of 0 often is, so a firm split goes first.
        if split.as_ref().is_none_or(|split| !split.is_firm) {
            for extreme in [Extreme::Max, Extreme::Min] {
                if let Some(function) = self.bounded(demands, needed, extreme) {
                    return Some(function);
                }
            }
        }
        if let Some(split) = split {
            return self.branch(split.test.into(), demands, [needed; 2]);
        }
        let (condition, piece) = self.peeler.condition(demands, &ranked)?;
        // A part of the condition may split the pieces, and then need not be repeated below.
        if self.splitter.learn_from(&condition)
            && let Some(split) = self.splitter.split(demands, needed)
        {
            return self.branch(split.test.into(), demands, [needed; 2]);
        }
        let alone = PieceSet::of(piece);
        self.branch(condition, demands, [alone, needed.without(alone)])
    }

    /// The `available` pieces less those that the others can stand in for, by how many demands they meet, most first.
    fn needed(&self, demands: &[Demand], available: PieceSet) -> Vec<usize> {
        let mut ranked: Vec<usize> = available.iter().collect();
        ranked.sort_by_cached_key(|&piece| {
            let alone = PieceSet::of(piece);
            let met = demands.iter().filter(|demand| demand.is_met_by(alone));
            (std::cmp::Reverse(met.count()), self.pieces[piece].size)
        });
        let mut kept = available;
        for &piece in ranked.iter().rev() {
            let others = kept.without(PieceSet::of(piece));
            if !others.is_empty() && demands.iter().all(|demand| demand.is_met_by(others)) {
                kept = others;
            }
        }
        ranked.retain(|&piece| kept.contains(piece));
        ranked
    }

    /// `if condition then .. else ..`, with the pieces for each of the two sides.
    fn branch(
        &mut self,
        condition: Formula,
        demands: &[Demand],
        [then, otherwise]: [PieceSet; 2],
    ) -> Option<Function> {
        let rows: Vec<usize> = demands.iter().map(|demand| demand.row).collect();
        let truth = self.search.data.truth(&condition, &rows);
        let mut side = |holds: bool, pieces: PieceSet| {
            let here = demands.iter().zip(&truth).filter(|(_, it)| **it == holds);
            let here = here.map(|(demand, _)| *demand);
            let met: Vec<Demand> = here.filter(|demand| demand.is_met_by(pieces)).collect();
            self.build(&met, pieces)
        };
        let then = side(true, then)?;
        let otherwise = side(false, otherwise)?;
        Some(Function::choice(condition, then, otherwise))
    }

    /// The `max` of the pieces that never exceed an outcome and of the rest, or likewise the `min`.
    fn bounded(
        &mut self,
        demands: &[Demand],
        pieces: PieceSet,
        extreme: Extreme,
    ) -> Option<Function> {
        let strays = (self.strays).min((MOST_STRAYS * demands.len() as f64) as usize);
        let is_bound = |&piece: &usize| {
            let is_passed = |demand: &&Demand| !demand.within(extreme).contains(piece);
            demands.iter().filter(is_passed).nth(strays).is_none()
        };
        let bounds: PieceSet = pieces.iter().filter(is_bound).collect();
        let simplest = bounds.iter().min_by_key(|&piece| self.pieces[piece].size)?;
        let all_bounds = self.bounded_by(bounds, demands, pieces, extreme);
        if all_bounds.is_some() || bounds.len() == 1 {
            return all_bounds;
        }
        // A piece may be a bound by chance, as the dearer of two services is; a true cap is the simplest.
        self.bounded_by(PieceSet::of(simplest), demands, pieces, extreme)
    }

    fn bounded_by(
        &mut self,
        bounds: PieceSet,
        demands: &[Demand],
        pieces: PieceSet,
        extreme: Extreme,
    ) -> Option<Function> {
        let function_of = |piece: usize| self.pieces[piece].function.clone();
        let mut parts: Vec<Function> = bounds.iter().map(function_of).collect();
        let others = pieces.without(bounds);
        if !others.is_empty() {
            let rest = demands.iter().map(|demand| demand.beside(bounds, extreme));
            let rest: Vec<Demand> = rest.filter(|demand| demand.is_met_by(others)).collect();
            if demands.len() - rest.len() > self.strays {
                return None;
            }
            parts.push(self.build(&rest, others)?);
        }
        Some(extreme.of(parts))
    }
}
