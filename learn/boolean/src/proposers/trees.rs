//! The formulas of last resort: decision trees on single columns, which fit any consistent labelling.
//!
//! They compare ranks, not sums, so they are exact for numbers of any size.

use std::collections::BTreeSet;

use graybox_boolsynth::{Bits, Induction, Tree};
use graybox_core::{
    Budget, Column, Comparison, Decimal, Formula, Int, Qualifier, Relation, Sort, Term, Value,
};
use graybox_extract::{decimal_between, integer_between};

use super::proposal::Proposal;
use crate::problem::{Problem, Space};
use crate::qualifiers::Cover;
use crate::tuning;
use crate::turn::Turn;

/// While nothing else fits: a tree for each predicate, and the nearest miss with its exceptions.
pub(crate) fn propose(turn: &Turn) -> Option<Proposal> {
    let problem = turn.problem;
    let record = turn.record;
    let budget = turn.budget;
    if record.best.as_ref().is_some_and(|best| !best.is_tree()) {
        return None;
    }
    let mut proposal = Proposal::default();
    proposal.formulas.extend(
        record
            .leader()
            .and_then(|leader| with_exceptions(problem, &leader.formulas, budget)),
    );
    if record.best.is_none() {
        let tree = |(space, truth): (&Space, &Bits)| {
            Grower::new(space, truth, budget)?.tree(&Bits::all(space.rows()))
        };
        let truths = problem.repaired(&record.guess(problem), budget);
        let trees: Vec<_> = problem
            .spaces
            .iter()
            .zip(&truths)
            .map(tree)
            .collect::<Option<_>>()?;
        proposal.formulas.push(
            trees
                .iter()
                .map(|tree| tree.formula(&Clone::clone))
                .collect(),
        );
        if trees.iter().map(Tree::splits).sum::<usize>() <= tuning::SHRUNK_SPLITS {
            proposal.covers = problem
                .spaces
                .iter()
                .zip(&trees)
                .map(|(space, tree)| Cover::of_tree(space, tree))
                .collect();
        }
    }
    Some(proposal)
}

/// Each of `rules` with its exceptions: `(rule && !wrongly_in) || wrongly_out`, the last two from trees. Where a
/// rule is nearly right, this is far smaller than one tree.
pub(crate) fn with_exceptions(
    problem: &Problem,
    rules: &[Formula],
    budget: &Budget,
) -> Option<Vec<Formula>> {
    let given: Vec<Bits> = problem
        .spaces
        .iter()
        .zip(rules)
        .map(|(space, rule)| space.formula_truth(rule))
        .collect();
    let mended = |(predicate, truth): (usize, &Bits)| {
        let grower = Grower::new(&problem.spaces[predicate], truth, budget)?;
        let given = &given[predicate];
        let formula_on = |rows: &Bits| Some(grower.tree(rows)?.formula(&Clone::clone));
        let kept = Formula::all([rules[predicate].clone(), formula_on(given)?]);
        Some(Formula::any([kept, formula_on(&!&(given & truth))?]))
    };
    problem
        .repaired(&given, budget)
        .iter()
        .enumerate()
        .map(mended)
        .collect()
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
            points
                .map(|point| sorted.partition_point(|&other| *other < numbers[point]) as i64)
                .collect()
        }
        Column::Ignored => points.map(|_| 0).collect(),
    }
}

struct Grower<'a> {
    space: &'a Space<'a>,
    truth: &'a Bits,
    args: Vec<usize>,
    /// For each of `args`.
    columns: Vec<Vec<i64>>,
    budget: &'a Budget,
}

impl<'a> Grower<'a> {
    fn new(space: &'a Space, truth: &'a Bits, budget: &'a Budget) -> Option<Self> {
        let args = space.args(&[Sort::Int, Sort::Real, Sort::Date, Sort::Bool, Sort::Text]);
        let columns = args
            .iter()
            .map(|&arg| (!budget.is_spent()).then(|| keys(space, arg)))
            .collect::<Option<_>>()?;
        Some(Self {
            space,
            truth,
            args,
            columns,
            budget,
        })
    }

    /// A tree that is right on `rows`.
    fn tree(&self, rows: &Bits) -> Option<Tree<Qualifier>> {
        let induction = Induction {
            columns: self.columns.len(),
            key: |column: usize, row: usize| self.columns[column][row],
            truth: self.truth,
            budget: self.budget,
        };
        induction.tree(rows, &|column, low, high| {
            self.separating(self.args[column], &self.columns[column], low, high)
        })
    }

    /// A test on `arg` that fails on `low` and holds on `high`.
    fn separating(&self, arg: usize, keys: &[i64], low: &[u32], high: &[u32]) -> Qualifier {
        let value = |row: &u32| {
            self.space.points.columns()[arg].value(self.space.row_points[*row as usize] as usize)
        };
        let key = |row: &&u32| keys[**row as usize];
        match (
            low.iter().max_by_key(key).map(value),
            high.iter().min_by_key(key).map(value),
        ) {
            (Some(Value::Number(below)), Some(Value::Number(above))) => {
                let scale = below.scale().max(above.scale());
                let (relation, bound) = match self.space.predicate.params[arg].sort {
                    Sort::Date => (Relation::Ge, above),
                    Sort::Real => (
                        Relation::Gt,
                        decimal_between(&below.scaled(scale), &above.scaled(scale), scale, |_| {
                            false
                        }),
                    ),
                    _ => {
                        let (relation, bound) = integer_between(below.mantissa(), above.mantissa());
                        (relation, bound.into())
                    }
                };
                Qualifier::Compare(Comparison::new(
                    [(Term::Arg(arg), Int::ONE)],
                    relation,
                    bound,
                ))
            }
            (Some(Value::Text(_)), _) => {
                let names = |rows: &[u32]| {
                    let texts = rows.iter().filter_map(|row| {
                        if let Value::Text(text) = value(row) {
                            Some(text)
                        } else {
                            None
                        }
                    });
                    Vec::from_iter(texts.collect::<BTreeSet<_>>())
                };
                let low = names(low);
                let high = names(high);
                let inside = high.len() <= low.len();
                Qualifier::Member {
                    arg,
                    values: if inside { high } else { low },
                    inside,
                }
            }
            _ => Qualifier::Flag { arg, value: true },
        }
    }
}
