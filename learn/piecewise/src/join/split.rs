//! One test that sorts the pieces to its two sides.
//!
//! A row that just one piece fits is that piece's own. A sum of columns splits the pieces if its values on the own rows
//! of some all lie below those on the own rows of the others. A few rows of each piece rule out nearly every sum.

use graybox_core::{Comparison, Decimal, Formula, Qualifier, Relation, Sort, Term};

use super::demand::{Demand, PieceSet};
use crate::Search;
use crate::data::Data;
use crate::function::Function;
use crate::piece::Piece;
use crate::short::Sum;
use crate::terms::category_tests;
use crate::tidy::factored;
use crate::tuning::{MOST_STRADDLING, SPLIT_EVIDENCE, SPLIT_SCREEN};

pub(super) struct Splitter<'a> {
    search: Search<'a>,
    /// The sums that are tried besides the short ones: the pieces, and those of learned conditions.
    known: Vec<Sum>,
    /// The bounds of the tests so far. A rule tends to repeat them.
    bounds: Vec<Decimal>,
}

pub(super) struct Split {
    pub(super) test: Qualifier,
    /// Whether no piece lies on both sides, and chance does not explain that.
    pub(super) is_firm: bool,
}

/// One piece's own rows.
struct Owner {
    piece: usize,
    rows: Vec<usize>,
}

/// The pieces that have own rows where a test holds, and where it fails.
#[derive(Clone, Copy, Default)]
struct Sides {
    holding: PieceSet,
    failing: PieceSet,
}

impl Sides {
    /// How many pieces lie on both sides.
    fn straddling(self) -> usize {
        self.holding.and(self.failing).len()
    }

    /// Whether each side is rid of a piece, and few lie on both.
    fn is_progress(self) -> bool {
        let all = self.holding.or(self.failing);
        self.holding != all
            && self.failing != all
            && (self.straddling() as f64) < MOST_STRADDLING * all.len() as f64
    }
}

impl<'a> Splitter<'a> {
    pub(super) fn new(search: Search<'a>, pieces: &[Piece]) -> Self {
        let known = pieces.iter().filter_map(|piece| slant_of(&piece.function));
        Self {
            search,
            known: known.collect(),
            bounds: Vec::new(),
        }
    }

    /// Notes the sums that `condition` compares. Returns whether any is new.
    pub(super) fn learn_from(&mut self, condition: &Formula) -> bool {
        let before = self.known.len();
        for test in condition.qualifiers() {
            if let Some(sum) = compared_sum(test).filter(|sum| !self.known.contains(sum)) {
                self.known.push(sum);
            }
        }
        self.known.len() > before
    }

    /// The plainest test that splits the `pieces`.
    pub(super) fn split(&mut self, demands: &[Demand], pieces: PieceSet) -> Option<Split> {
        let owner = |piece: usize| {
            let own = demands.iter().filter(|it| it.owner(pieces) == Some(piece));
            let rows = own.map(|demand| demand.row).collect();
            Owner { piece, rows }
        };
        let level = Level {
            data: self.search.data,
            demands,
            owners: pieces.iter().map(owner).collect(),
            bounds: &self.bounds,
        };
        let mut options = level.on_one_column();
        options.sort_by_key(|(sides, _)| sides.straddling());
        // With few rows, a column may split the pieces by chance; a split that is beyond chance goes first.
        let is_firm = |sides: Sides| sides.straddling() == 0 && level.is_beyond_chance(sides, 0);
        let firm = options.iter().find(|(sides, _)| is_firm(*sides));
        let slanted = || {
            let sums = self.search.sums.slanted().chain(&self.known);
            level.on_a_sum(sums, &self.known)
        };
        let firm = firm.map(|(_, test)| test.clone()).or_else(slanted);
        let is_firm = firm.is_some();
        let test = firm.or_else(|| Some(options.first()?.1.clone()))?;
        if let Qualifier::Compare(comparison) = &test {
            self.bounds.push(comparison.bound.clone());
        }
        Some(Split { test, is_firm })
    }
}

/// The rows and pieces that are to be split.
struct Level<'a> {
    data: &'a Data<'a>,
    demands: &'a [Demand],
    owners: Vec<Owner>,
    bounds: &'a [Decimal],
}

impl Level<'_> {
    /// The splits by a category, then those by one number or date.
    fn on_one_column(&self) -> Vec<(Sides, Qualifier)> {
        let data = self.data;
        let mut splits = Vec::new();
        for &arg in data.args.iter().filter(|&&arg| data.is_category(arg)) {
            for test in category_tests(data, arg) {
                let sides = self.sides_of(&test.clone().into());
                splits.extend(sides.is_progress().then_some((sides, test)));
            }
        }
        for &arg in data.args.iter().filter(|&&arg| !data.is_category(arg)) {
            let sum = Sum::column(arg);
            let cuts = self.cuts(&sum, usize::MAX);
            let best = cuts.into_iter().min_by_key(|cut| cut.sides.straddling());
            splits.extend(best.and_then(|cut| Some((cut.sides, self.test_at(&sum, &cut)?))));
        }
        splits
    }

    /// The first of `sums` that splits the pieces, with none on both sides and beyond chance.
    fn on_a_sum<'s>(
        &self,
        sums: impl Iterator<Item = &'s Sum>,
        known: &[Sum],
    ) -> Option<Qualifier> {
        let is_clean = |cut: &Cut| cut.sides.straddling() == 0;
        sums.enumerate().find_map(|(tried, sum)| {
            self.cuts(sum, SPLIT_SCREEN).into_iter().find(is_clean)?;
            let rivals = if known.contains(sum) { 0 } else { tried };
            let cuts = self.cuts(sum, usize::MAX).into_iter().filter(is_clean);
            cuts.filter(|cut| self.is_beyond_chance(cut.sides, rivals))
                .find_map(|cut| self.test_at(sum, &cut))
        })
    }

    /// Whether it takes clearly more bits to say which rows go to which side than to pick a sum among its `rivals`.
    fn is_beyond_chance(&self, sides: Sides, rivals: usize) -> bool {
        let count = |side: PieceSet| {
            let owners = self.owners.iter().filter(|it| side.contains(it.piece));
            owners.map(|owner| owner.rows.len()).sum::<usize>() as f64
        };
        let counts = [count(sides.holding), count(sides.failing)];
        let total = counts[0] + counts[1];
        let bits: f64 = counts.iter().map(|n| n * (total / n).log2()).sum();
        bits > (1.0 + rivals as f64).log2() + SPLIT_EVIDENCE
    }

    fn sides_of(&self, test: &Formula) -> Sides {
        let mut sides = Sides::default();
        for owner in &self.owners {
            let truth = self.data.truth(test, &owner.rows);
            if truth.contains(&true) {
                sides.holding = sides.holding.or(PieceSet::of(owner.piece));
            }
            if truth.contains(&false) {
                sides.failing = sides.failing.or(PieceSet::of(owner.piece));
            }
        }
        sides
    }

    /// The cuts along `sum` that make progress, the lowest first, as the first `rows` of each piece suggest.
    fn cuts(&self, sum: &Sum, rows: usize) -> Vec<Cut> {
        let span = |owner: &Owner| {
            let mut span = Span {
                piece: owner.piece,
                low: f64::INFINITY,
                high: f64::NEG_INFINITY,
            };
            for &row in owner.rows.iter().take(rows) {
                let value = sum.at(self.data, row);
                span.low = span.low.min(value);
                span.high = span.high.max(value);
            }
            span
        };
        let mut spans: Vec<Span> = self.owners.iter().map(span).collect();
        spans.sort_unstable_by(|a, b| a.high.total_cmp(&b.high));
        let cut_after = |last: &Span| {
            let holding = spans.iter().filter(|span| span.low <= last.high);
            let failing = spans.iter().filter(|span| span.high > last.high);
            let sides = Sides {
                holding: holding.map(|span| span.piece).collect(),
                failing: failing.map(|span| span.piece).collect(),
            };
            let end = last.high;
            sides.is_progress().then_some(Cut { sides, end })
        };
        spans.iter().filter_map(cut_after).collect()
    }

    /// The roundest test at a cut that leaves each row with a piece that fits it, if there is one.
    fn test_at(&self, sum: &Sum, cut: &Cut) -> Option<Qualifier> {
        let value = |row: usize| sum.at(self.data, row);
        let order = |a: &usize, b: &usize| value(*a).total_cmp(&value(*b));
        let barred_from = |side: PieceSet| {
            let barred = self.demands.iter().filter(move |it| !it.is_met_by(side));
            barred.map(|demand| demand.row)
        };
        // The rows of a piece that lies on both sides stay where the cut found them.
        let straddling = cut.sides.holding.and(cut.sides.failing);
        let straddlers = self
            .owners
            .iter()
            .filter(|it| straddling.contains(it.piece));
        let staying = straddlers.flat_map(|owner| owner.rows.iter().copied());
        let staying_below = staying.clone().filter(|&row| value(row) <= cut.end);
        let staying_above = staying.filter(|&row| value(row) > cut.end);
        let below = barred_from(cut.sides.failing).chain(staying_below);
        let above = barred_from(cut.sides.holding).chain(staying_above);

        let terms = sum.terms.iter();
        let mut test = Comparison {
            sum: terms.map(|&(arg, c)| (Term::Arg(arg), c.into())).collect(),
            relation: Relation::Le,
            bound: Decimal::default(),
        };
        let low = test.sum_at(&self.data.point(below.max_by(order)?));
        let high = test.sum_at(&self.data.point(above.min_by(order)?));
        if low >= high {
            return None;
        }
        test.bound = self.bound(sum, &low, &high);
        if test.bound == high {
            test.relation = Relation::Lt;
        }
        let test = Comparison::new(test.sum, test.relation, test.bound);
        Some(Qualifier::Compare(test))
    }

    /// A bound from `low` to `high`.
    fn bound(&self, sum: &Sum, low: &Decimal, high: &Decimal) -> Decimal {
        // A date's key has gaps, so its bound comes from the data.
        if self.data.sort(sum.terms[0].0) == Sort::Date {
            return high.clone();
        }
        let earlier = self.bounds.iter().rfind(|it| (low..high).contains(it));
        earlier.map_or_else(|| Decimal::roundest(low, high), Decimal::clone)
    }
}

/// The values of a sum on one piece's own rows.
struct Span {
    piece: usize,
    low: f64,
    high: f64,
}

/// A place along a sum.
struct Cut {
    sides: Sides,
    /// The greatest value of an own row on the side where the test holds.
    end: f64,
}

/// The sum of several columns of which `function` is a multiple, up to a constant.
fn slant_of(function: &Function) -> Option<Sum> {
    let (terms, _) = function.clone().summands();
    let (_, reduced) = factored(&Function::sum(terms, 0.into()));
    let term = |(coefficient, term): (Decimal, Function)| match term {
        Function::Arg(arg) => Some((arg, i64::try_from(coefficient.as_int()?).ok()?)),
        _ => None,
    };
    let (terms, _) = reduced.summands();
    let terms: Vec<_> = terms.into_iter().map(term).collect::<Option<_>>()?;
    (terms.len() > 1).then_some(Sum { terms })
}

/// The sum of several columns that `test` compares.
fn compared_sum(test: &Qualifier) -> Option<Sum> {
    let Qualifier::Compare(comparison) = test else {
        return None;
    };
    let mut terms = Vec::new();
    for (term, coefficient) in &comparison.sum {
        let Term::Arg(arg) = term else { return None };
        terms.push((*arg, i64::try_from(coefficient).ok()?));
    }
    (terms.len() > 1).then_some(Sum { terms })
}
