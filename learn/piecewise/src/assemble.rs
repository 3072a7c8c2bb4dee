//! Joining pieces into one function: by `min` or `max` where the outcomes allow it, else by `if`.

use graybox_core::{
    Budget, Comparison, Decimal, Examples, Formula, Function, Predicate, Qualifier, Relation, Term,
    Value,
};
use graybox_learn::Tolerance;

use crate::Options;
use crate::data::Data;
use crate::piece::Piece;
use crate::terms::category_tests;
use crate::tuning::{ASSEMBLY_STEPS, PEELED};

/// A function that gives the outcome wherever one of `pieces` does, but for what noise explains.
pub(crate) fn join(
    data: &Data<'_>,
    pieces: &[Piece],
    options: &Options,
    budget: &Budget,
) -> Option<Function> {
    let (rows, noisy): (Vec<usize>, Vec<usize>) = data
        .all()
        .into_iter()
        .partition(|&row| pieces.iter().any(|piece| piece.covers(row)));
    let attempt = |strays: usize| {
        let mut assembly = Assembly {
            data,
            options,
            budget,
            strays,
            steps: ASSEMBLY_STEPS,
        };
        assembly.build(&rows, &pieces.iter().collect::<Vec<_>>())
    };
    if options.is_exact() {
        return attempt(0);
    }
    // Now and then a wrong outcome is what another piece gives. Among constants, it always is.
    let allowed = (options.allowed() * data.origins.len() as f64) as usize;
    let is_within = |function: &Function| data.misses(function, &data.all()) <= allowed;
    attempt(1 + noisy.len() / 4)
        .filter(is_within)
        .or_else(|| attempt(0))
}

struct Assembly<'a> {
    data: &'a Data<'a>,
    options: &'a Options,
    budget: &'a Budget,
    /// How many rows may speak against a `min` or a `max`. If any, conditions may make mistakes too.
    strays: usize,
    steps: usize,
}

/// For each of `rows` that just one of `pieces` covers: (row, piece).
fn owners(rows: &[usize], pieces: &[&Piece]) -> Vec<(usize, usize)> {
    let owner = |&row: &usize| {
        let mut covering = (0..pieces.len()).filter(|&at| pieces[at].covers(row));
        covering
            .next()
            .filter(|_| covering.next().is_none())
            .map(|at| (row, at))
    };
    rows.iter().filter_map(owner).collect()
}

impl Assembly<'_> {
    /// Each of `rows` is covered by one of `pieces`.
    fn build(&mut self, rows: &[usize], pieces: &[&Piece]) -> Option<Function> {
        self.steps = self
            .steps
            .checked_sub(1)
            .filter(|_| !self.budget.is_spent())?;
        let mut pieces = pieces.to_vec();
        pieces.sort_by_cached_key(|piece| std::cmp::Reverse(piece.coverage(rows)));
        for at in (0..pieces.len()).rev() {
            let is_own = |&row: &usize| {
                pieces
                    .iter()
                    .enumerate()
                    .all(|(other, piece)| piece.covers(row) == (other == at))
            };
            if pieces.len() > 1 && !rows.iter().any(is_own) {
                pieces.remove(at);
            }
        }
        if let [only] = pieces[..] {
            return Some(only.function.clone());
        }
        if let Some(function) = [1.0, -1.0]
            .into_iter()
            .find_map(|sign| self.extreme(rows, &pieces, sign))
        {
            return Some(function);
        }
        let (condition, peeled) = match self.split(rows, &pieces) {
            Some(condition) => (condition, None),
            None => self
                .peel(rows, &pieces)
                .map(|(condition, at)| (condition, Some(pieces.remove(at))))?,
        };
        let truth = self.data.truth(&condition, rows);
        let side = |side: bool| -> Vec<usize> {
            let rows = rows
                .iter()
                .zip(&truth)
                .filter(|(_, holds)| **holds == side)
                .map(|(row, _)| *row);
            rows.filter(|&row| pieces.iter().any(|piece| piece.covers(row)))
                .collect()
        };
        let then = peeled
            .map(|piece| piece.function.clone())
            .or_else(|| self.build(&side(true), &pieces))?;
        Some(Function::choice(
            condition,
            then,
            self.build(&side(false), &pieces)?,
        ))
    }

    /// The `max` (for a `sign` of 1, else the `min`) of the pieces that never exceed an outcome, and of the rest.
    fn extreme(&mut self, rows: &[usize], pieces: &[&Piece], sign: f64) -> Option<Function> {
        let exceeds = |piece: &Piece, row: usize| sign * piece.errors[row] > 0.0;
        let is_bound = |piece: &&Piece| {
            rows.iter().filter(|&&row| exceeds(piece, row)).count()
                <= self.strays.min(rows.len() / 20)
        };
        let bounds: Vec<usize> = (0..pieces.len())
            .filter(|&at| is_bound(&pieces[at]))
            .collect();
        // A piece may be a bound by chance, as the dearer of two services is; a true cap is the simplest.
        let simplest = bounds
            .iter()
            .min_by_key(|&&at| pieces[at].function.size())
            .map(|&at| vec![at])?;
        let choices = if bounds.len() > 1 {
            vec![bounds, simplest]
        } else {
            vec![bounds]
        };
        choices.into_iter().find_map(|bounds| {
            let others: Vec<&Piece> = (0..pieces.len())
                .filter(|at| !bounds.contains(at))
                .map(|at| pieces[at])
                .collect();
            let mut parts: Vec<Function> = bounds
                .iter()
                .map(|&at| pieces[at].function.clone())
                .collect();
            if !others.is_empty() {
                let hopeless = rows
                    .iter()
                    .filter(|&&row| others.iter().all(|piece| exceeds(piece, row)));
                if hopeless.count() > self.strays {
                    return None;
                }
                let rest = rows
                    .iter()
                    .copied()
                    .filter(|&row| !bounds.iter().any(|&at| pieces[at].covers(row)));
                parts.push(self.build(&rest.collect::<Vec<_>>(), &others)?);
            }
            parts.sort_by_key(Function::size);
            let function = if sign > 0.0 {
                Function::Max(parts)
            } else {
                Function::Min(parts)
            };
            (self.data.misses(&function, rows) <= self.strays).then_some(function)
        })
    }

    /// A test on one column that sorts the pieces to its two sides. Among many, a few may lie on both.
    fn split(&self, rows: &[usize], pieces: &[&Piece]) -> Option<Formula> {
        let (data, owned) = (self.data, owners(rows, pieces));
        let mut best: Option<((usize, bool), Qualifier)> = None;
        // `sides` has, for each piece, whether it has rows where the test holds and where it fails.
        let mut offer = |sides: Vec<[bool; 2]>,
                         is_cut: bool,
                         test: &dyn Fn() -> Option<Qualifier>| {
            let count = |wanted: [bool; 2]| sides.iter().filter(|sides| **sides == wanted).count();
            let rank = (count([true, true]), is_cut);
            let is_progress =
                count([true, false]) > 0 && count([false, true]) > 0 && 5 * rank.0 < pieces.len();
            if is_progress && best.as_ref().is_none_or(|(best, _)| rank < *best) {
                best = test().map(|test| (rank, test)).or(best.take());
            }
        };
        for &arg in &data.args {
            if data.is_category(arg) {
                let rows: Vec<usize> = owned.iter().map(|(row, _)| *row).collect();
                for test in category_tests(data, arg) {
                    let mut sides = vec![[false; 2]; pieces.len()];
                    for ((_, piece), holds) in
                        owned.iter().zip(data.truth(&test.clone().into(), &rows))
                    {
                        sides[*piece][usize::from(!holds)] = true;
                    }
                    offer(sides, false, &|| Some(test.clone()));
                }
                continue;
            }
            let (values, mut spans) = (
                &data.columns[arg],
                vec![[f64::INFINITY, f64::NEG_INFINITY]; pieces.len()],
            );
            for &(row, piece) in &owned {
                spans[piece] = [
                    spans[piece][0].min(values[row]),
                    spans[piece][1].max(values[row]),
                ];
            }
            let mut ends: Vec<f64> = spans.iter().map(|span| span[1]).collect();
            ends.sort_unstable_by(f64::total_cmp);
            for end in ends {
                let sides = spans
                    .iter()
                    .map(|span| [span[0] <= end, span[1] > end])
                    .collect();
                offer(sides, true, &|| self.cut(arg, end, &owned));
            }
        }
        best.map(|(_, test)| test.into())
    }

    /// The roundest test that holds on the `owned` rows up to `end` in a column, and on no others.
    fn cut(&self, arg: usize, end: f64, owned: &[(usize, usize)]) -> Option<Qualifier> {
        let (values, rows) = (&self.data.columns[arg], owned.iter().map(|(row, _)| *row));
        let below = rows.clone().find(|&row| values[row] == end)?;
        let above = rows
            .filter(|&row| values[row] > end)
            .min_by(|&a, &b| values[a].total_cmp(&values[b]))?;
        let [Value::Number(low), Value::Number(high)] =
            [below, above].map(|row| self.data.exact(arg, row))
        else {
            return None;
        };
        // A date's key has gaps, so its bound comes from the data.
        let is_date = self.data.sort(arg) == graybox_core::Sort::Date;
        let bound = if is_date {
            high.clone()
        } else {
            Decimal::roundest(&low, &high)
        };
        let relation = if bound == high {
            Relation::Lt
        } else {
            Relation::Le
        };
        Some(Qualifier::Compare(Comparison::new(
            [(Term::Arg(arg), 1.into())],
            relation,
            bound,
        )))
    }

    /// The smallest condition learned that sets one piece apart from all the others, and that piece.
    fn peel(&self, rows: &[usize], pieces: &[&Piece]) -> Option<(Formula, usize)> {
        let owned = owners(rows, pieces);
        let mut best: Option<(Formula, usize)> = None;
        // Of two pieces, the smaller is the exception that the condition names.
        for at in (0..pieces.len().min(PEELED)).skip(usize::from(pieces.len() == 2)) {
            let own = owned
                .iter()
                .filter(|(_, piece)| *piece == at)
                .map(|(row, _)| (*row, true));
            let foreign = rows
                .iter()
                .filter(|&&row| !pieces[at].covers(row))
                .map(|&row| (row, false));
            let found = self.condition(own.chain(foreign));
            best = best
                .into_iter()
                .chain(found.map(|formula| (formula, at)))
                .min_by_key(|(formula, _)| formula.size());
            if best
                .as_ref()
                .is_some_and(|(formula, _)| formula.qualifiers().len() == 1)
            {
                break;
            }
        }
        best
    }

    /// `None` if only a formula that memorises the rows tells them apart.
    fn condition(&self, labelled: impl Iterator<Item = (usize, bool)>) -> Option<Formula> {
        let (samples, mut examples) = (self.data.samples, Examples::default());
        examples.add_predicate(Predicate {
            name: String::new(),
            params: samples.params.clone(),
        });
        let given = &self.options.conditions;
        let tolerance = if self.strays > 0 {
            Tolerance::Auto
        } else {
            Tolerance::Share(0.0)
        };
        let mut options = graybox_learn::Options {
            tolerance,
            weights: Vec::new(),
            ..given.clone()
        };
        for (row, label) in labelled {
            let origin = self.data.origins[row] as usize;
            examples
                .add_point(0, &samples.points.row(origin), label, 0)
                .ok()?;
            options.weights.extend(given.weights.get(origin));
        }
        let outcome = graybox_learn::learn(&examples, &options, self.budget, &mut |_| {}).ok()?;
        outcome
            .answer
            .filter(|answer| !answer.memorises)?
            .formulas
            .pop()
    }
}
