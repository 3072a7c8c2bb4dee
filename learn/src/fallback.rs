//! The formulas of last resort: decision trees on single columns, which fit any consistent labelling.
//!
//! They compare ranks, not sums, so they are exact for numbers of any size.

use graybox_boolsynth::{Bits, Tree, entropy};
use graybox_core::{
    Budget, Column, Comparison, Decimal, Formula, Int, Qualifier, Relation, Sort, Term, Value,
};
use graybox_extract::{decimal_between, integer_between};

use crate::problem::{Problem, Space};

/// From this depth on, splits are even, which bounds the nesting of the formula.
const GREEDY_DEPTH: usize = 20;
/// A split is chosen on at most this many of a node's rows of each class.
const PROBED_ROWS: usize = 1024;

/// A tree for each predicate, for a labelling near `guess`. `None` if the budget ends first.
pub(crate) fn trees(problem: &Problem, guess: &[Bits], budget: &Budget) -> Option<Vec<Tree<Qualifier>>> {
    let tree =
        |(space, truth): (&Space, &Bits)| Grower::new(space, truth, budget)?.tree(&Bits::all(space.rows()));
    problem.spaces.iter().zip(&problem.repaired(guess, budget)).map(tree).collect()
}

/// Each of `rules` with its exceptions: `(rule && !wrongly_in) || wrongly_out`, the last two from trees. Where a
/// rule is nearly right, this is far smaller than one tree.
pub(crate) fn with_exceptions(problem: &Problem, rules: &[Formula], budget: &Budget) -> Option<Vec<Formula>> {
    let given: Vec<Bits> =
        problem.spaces.iter().zip(rules).map(|(space, rule)| space.formula_truth(rule)).collect();
    let mended = |(predicate, truth): (usize, &Bits)| {
        let (grower, given) = (Grower::new(&problem.spaces[predicate], truth, budget)?, &given[predicate]);
        let formula_on = |rows: &Bits| Some(grower.tree(rows)?.formula(&Clone::clone));
        let kept = Formula::all([rules[predicate].clone(), formula_on(given)?]);
        Some(Formula::any([kept, formula_on(&!&(given & truth))?]))
    };
    problem.repaired(&given, budget).iter().enumerate().map(mended).collect()
}

/// For each row, a number that sorts as its value does.
fn keys(space: &Space, arg: usize) -> Vec<i64> {
    let points = space.row_points.iter().map(|&point| point as usize);
    match &space.points.columns()[arg] {
        Column::Small { mantissas, .. } => points.map(|point| mantissas[point]).collect(),
        Column::Bool(values) => points.map(|point| values[point].into()).collect(),
        Column::Text { codes, .. } => points.map(|point| codes[point].into()).collect(),
        Column::Big(numbers) => {
            let mut sorted: Vec<&Decimal> = numbers.iter().collect();
            sorted.sort_unstable();
            points.map(|point| sorted.partition_point(|&other| *other < numbers[point]) as i64).collect()
        }
        Column::Ignored => points.map(|_| 0).collect(),
    }
}

struct Grower<'a> {
    space: &'a Space<'a>,
    truth: &'a Bits,
    /// (argument, its keys).
    columns: Vec<(usize, Vec<i64>)>,
    budget: &'a Budget,
}

impl<'a> Grower<'a> {
    fn new(space: &'a Space, truth: &'a Bits, budget: &'a Budget) -> Option<Self> {
        let args = space.args(&[Sort::Int, Sort::Real, Sort::Date, Sort::Bool, Sort::Text]);
        let columns = args
            .into_iter()
            .map(|arg| (!budget.is_spent()).then(|| (arg, keys(space, arg))))
            .collect::<Option<_>>()?;
        Some(Self { space, truth, columns, budget })
    }

    /// A tree that is right on `rows`.
    fn tree(&self, rows: &Bits) -> Option<Tree<Qualifier>> {
        self.grow(rows.ones().map(|row| row as u32).collect(), 0)
    }
    fn grow(&self, rows: Vec<u32>, depth: usize) -> Option<Tree<Qualifier>> {
        let positives = rows.iter().filter(|&&row| self.truth.get(row as usize)).count();
        if positives == 0 || positives == rows.len() {
            return Some(Tree::Leaf(positives > 0));
        }
        if self.budget.is_spent() {
            return None;
        }
        let probe = |label: bool, count: usize| {
            rows.iter()
                .copied()
                .filter(move |&row| self.truth.get(row as usize) == label)
                .step_by(count.div_ceil(PROBED_ROWS))
        };
        let probed: Vec<u32> = probe(true, positives).chain(probe(false, rows.len() - positives)).collect();
        let Some((column, key)) = self.best_split(&probed, depth).or_else(|| self.best_split(&rows, depth))
        else {
            // One point with both labels, as a tolerance allows.
            return Some(Tree::Leaf(2 * positives > rows.len()));
        };
        let (arg, keys) = &self.columns[column];
        let (high, low): (Vec<u32>, Vec<u32>) = rows.into_iter().partition(|&row| keys[row as usize] > key);
        let qualifier = self.separating(*arg, keys, &low, &high);
        Some(Tree::Split(qualifier, Box::new([self.grow(low, depth + 1)?, self.grow(high, depth + 1)?])))
    }

    /// (column, the highest key that goes left).
    fn best_split(&self, rows: &[u32], depth: usize) -> Option<(usize, i64)> {
        let mut best: Option<(f64, usize, i64)> = None;
        for (column, (_, keys)) in self.columns.iter().enumerate() {
            let mut sorted: Vec<(i64, bool)> =
                rows.iter().map(|&row| (keys[row as usize], self.truth.get(row as usize))).collect();
            sorted.sort_unstable();
            let (count, positives) =
                (sorted.len() as u32, sorted.iter().filter(|(_, label)| *label).count() as u32);
            let mut left_positives = 0;
            for (pair, left) in sorted.windows(2).zip(1..) {
                left_positives += u32::from(pair[0].1);
                if pair[0].0 == pair[1].0 {
                    continue;
                }
                let (right_positives, imbalance) =
                    (positives - left_positives, f64::from(count.abs_diff(2 * left)));
                let disorder = entropy(left_positives, left - left_positives)
                    + entropy(right_positives, count - left - right_positives);
                let cost = if depth < GREEDY_DEPTH { disorder + 1e-6 * imbalance } else { imbalance };
                if best.is_none_or(|(lowest, ..)| cost < lowest) {
                    best = Some((cost, column, pair[0].0));
                }
            }
        }
        best.map(|(_, column, key)| (column, key))
    }

    /// A test on `arg` that fails on `low` and holds on `high`.
    fn separating(&self, arg: usize, keys: &[i64], low: &[u32], high: &[u32]) -> Qualifier {
        let value =
            |row: &u32| self.space.points.columns()[arg].value(self.space.row_points[*row as usize] as usize);
        let key = |row: &&u32| keys[**row as usize];
        match (low.iter().max_by_key(key).map(value), high.iter().min_by_key(key).map(value)) {
            (Some(Value::Number(below)), Some(Value::Number(above))) => {
                let scale = below.scale().max(above.scale());
                let (relation, bound) = match self.space.predicate.params[arg].sort {
                    Sort::Date => (Relation::Ge, above),
                    Sort::Real => (
                        Relation::Gt,
                        decimal_between(&below.scaled(scale), &above.scaled(scale), scale, |_| false),
                    ),
                    _ => {
                        let (relation, bound) = integer_between(below.mantissa(), above.mantissa());
                        (relation, bound.into())
                    }
                };
                Qualifier::Compare(Comparison::new([(Term::Arg(arg), Int::ONE)], relation, bound))
            }
            (Some(Value::Text(_)), _) => {
                let names = |rows: &[u32]| {
                    let texts = rows
                        .iter()
                        .filter_map(|row| if let Value::Text(text) = value(row) { Some(text) } else { None });
                    Vec::from_iter(texts.collect::<std::collections::BTreeSet<_>>())
                };
                let (low, high) = (names(low), names(high));
                let inside = high.len() <= low.len();
                Qualifier::Member { arg, values: if inside { high } else { low }, inside }
            }
            _ => Qualifier::Flag { arg, value: true },
        }
    }
}
