//! The choice among relations that say the same.
//!
//! Given an order of the columns, each takes its most natural formula over earlier ones. Such formulas form a triangular
//! system, so none follows from the others. Simulated annealing looks for the order with the most of them. That is why
//! `net := 5*vat` cannot hide `net := qty*price`: with `vat := 0.2*net`, the order that has both has one relation more.

use graybox_core::expr::Expr;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::candidate::Candidate;
use crate::columns::Columns;
use crate::precision::{self, Precision};
use crate::relation::{Relation, RelationKind};
use crate::sample::Sample;
use crate::tuning::{
    FEWEST_ROWS, FIRST_TEMPERATURE, LAST_TEMPERATURE, MOST_BROKEN, MOST_MOVES, MOVES_A_PAIR,
    RELATION_WORTH, SAME_SHARE,
};

/// At most one candidate for each column, and no circle among them.
pub(crate) fn choose(all: Vec<Candidate>, seed: u64) -> Vec<Candidate> {
    let is_lean = |one: &&Candidate| !all.iter().any(|other| pads(one, other));
    let lean: Vec<&Candidate> = all.iter().filter(is_lean).collect();
    let is_complete = |one: &&Candidate| !lean.iter().any(|other| completes(other, one));
    let mut candidates: Vec<&Candidate> = lean.iter().copied().filter(is_complete).collect();
    candidates.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut chosen = Vec::new();
    while !candidates.is_empty() {
        let group = Group::take(&mut candidates);
        let order = group.anneal(&mut rng);
        chosen.extend(group.formulas(&order).into_iter().cloned());
    }
    chosen
}

/// Whether `whole` has all columns of `part`, and more.
fn extends(whole: &Candidate, part: &Candidate) -> bool {
    let is_shared = |column: usize| whole.columns().any(|other| other == column);
    whole.inputs.len() > part.inputs.len() && part.columns().all(is_shared)
}

/// Whether `whole` breaks on far fewer of the same rows than `part`, or does as well on far more rows.
fn mends(whole: &Candidate, part: &Candidate) -> bool {
    let covers_more = 4 * whole.checked > 5 * part.checked;
    let covers_as_many = 10 * whole.checked >= 9 * part.checked;
    (covers_as_many && 2.0 * whole.broken < part.broken)
        || (covers_more && whole.broken <= part.broken + SAME_SHARE)
}

/// Whether `whole` only adds idle columns to `part`, such as a factor that hardly varies.
fn pads(whole: &Candidate, part: &Candidate) -> bool {
    whole.target == part.target
        && whole.cost > part.cost
        && !mends(whole, part)
        && extends(whole, part)
}

/// Whether `whole` mends most mistakes of `part` by one more column, as a fee does that is seldom charged.
fn completes(whole: &Candidate, part: &Candidate) -> bool {
    whole.inputs.len() == part.inputs.len() + 1
        && whole.is_exact >= part.is_exact
        && mends(whole, part)
        && extends(whole, part)
}

/// Columns that candidates connect.
struct Group<'a> {
    /// Ascending.
    columns: Vec<usize>,
    /// For each column of the table up to the last of those, its candidates, the most natural first.
    candidates: Vec<Vec<&'a Candidate>>,
}

impl<'a> Group<'a> {
    /// Takes the first candidate away, with all that are connected to it.
    fn take(rest: &mut Vec<&'a Candidate>) -> Self {
        let mut columns = vec![rest[0].target];
        let mut visited = 0;
        while let Some(&column) = columns.get(visited) {
            let touching = rest
                .iter()
                .filter(|one| one.columns().any(|other| other == column));
            for other in touching.flat_map(|one| one.columns()) {
                if !columns.contains(&other) {
                    columns.push(other);
                }
            }
            visited += 1;
        }
        columns.sort_unstable();
        let mut candidates = vec![Vec::new(); columns[columns.len() - 1] + 1];
        for candidate in rest.extract_if(.., |one| columns.contains(&one.target)) {
            candidates[candidate.target].push(candidate);
        }
        Self {
            columns,
            candidates,
        }
    }

    fn formulas(&self, order: &[usize]) -> Vec<&'a Candidate> {
        let mut is_known = vec![false; self.candidates.len()];
        let mut formulas = Vec::new();
        for &column in order {
            let is_ready = |one: &&&Candidate| one.inputs.iter().all(|&input| is_known[input]);
            formulas.extend(self.candidates[column].iter().find(is_ready));
            is_known[column] = true;
        }
        formulas
    }

    fn worth(&self, order: &[usize]) -> f64 {
        let worth = |one: &Candidate| RELATION_WORTH / (1.0 + one.cost / RELATION_WORTH);
        self.formulas(order).into_iter().map(worth).sum()
    }

    fn anneal(&self, rng: &mut SmallRng) -> Vec<usize> {
        let count = self.columns.len();
        let moves = (MOVES_A_PAIR * count * count).min(MOST_MOVES);
        let cooling = (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(1.0 / moves as f64);
        let mut temperature = FIRST_TEMPERATURE;
        let mut order = self.columns.clone();
        let mut worth = self.worth(&order);
        let mut best_order = order.clone();
        let mut best_worth = worth;
        for _ in 0..moves {
            let mut moved = order.clone();
            let column = moved.remove(rng.random_range(0..count));
            moved.insert(rng.random_range(0..count), column);
            let moved_worth = self.worth(&moved);
            if rng.random::<f64>() < ((moved_worth - worth) / temperature).exp() {
                order = moved;
                worth = moved_worth;
            }
            if worth > best_worth + 1e-9 {
                best_order.clone_from(&order);
                best_worth = worth;
            }
            temperature *= cooling;
        }
        best_order
    }
}

/// The relations that have held on all rows.
pub(crate) struct Chosen<'a> {
    pub(crate) columns: Columns<'a>,
    relations: Vec<Relation>,
}

impl<'a> Chosen<'a> {
    pub(crate) fn new(columns: Columns<'a>) -> Self {
        let relations = Vec::new();
        Self { columns, relations }
    }

    /// Settles a candidate's precision on all rows, and offers it.
    pub(crate) fn confirm(&mut self, sample: &Sample, candidate: &Candidate) {
        let Candidate { target, slack, .. } = *candidate;
        let program = candidate.formula.clone().into();
        let kind = RelationKind::Formula;
        let mut relation = Relation::new(self.columns, target, kind, program, &sample.sources);
        if sample.is_number(target) {
            let rows = self.columns.rows();
            let points = self.columns.gather(&relation.sources, &rows);
            let program = &mut relation.rule.program;
            let values = program.floats(&points, &rows);
            let cells = self.columns.floats(target, &rows);
            let printing = &sample.profiles[target].printing;
            let is_same = |(value, cell): (&f64, &f64)| value.total_cmp(cell).is_eq();
            let is_duplicate =
                matches!(program.result, Expr::Input(_)) && values.iter().zip(&cells).all(is_same);
            let precision = if is_duplicate {
                Precision::Exact
            } else {
                precision::fit(&values, &cells, printing, slack).precision
            };
            (program.result, relation.within) = precision.apply(program.result.clone(), printing);
        }
        if matches!(relation.rule.program.result, Expr::Input(_)) && !candidate.inputs.is_empty() {
            relation.kind = RelationKind::Copy;
        }
        self.offer(relation, MOST_BROKEN);
    }

    /// Keeps a relation if, in exact arithmetic, it breaks on no more than a share of the rows.
    pub(crate) fn offer(&mut self, relation: Relation, most_broken: f64) -> bool {
        let check = relation.check(self.columns);
        let checked = self.columns.points.len() - check.unchecked.len();
        let holds =
            checked >= FEWEST_ROWS && check.mistakes.len() as f64 <= most_broken * checked as f64;
        if holds {
            self.relations.push(relation);
        }
        holds
    }

    pub(crate) fn explains(&self, column: usize) -> bool {
        self.relations.iter().any(|one| one.column == column)
    }

    /// The active columns that a rule for `target` may use: those that do not follow from it.
    pub(crate) fn free_inputs(&self, sample: &Sample, target: usize) -> Vec<usize> {
        let mut downstream = vec![target];
        let mut visited = 0;
        while let Some(&column) = downstream.get(visited) {
            for relation in &self.relations {
                let follows = relation.inputs().any(|input| input == column);
                if follows && !downstream.contains(&relation.column) {
                    downstream.push(relation.column);
                }
            }
            visited += 1;
        }
        let active = sample.active.iter().copied();
        active
            .filter(|column| !downstream.contains(column))
            .collect()
    }

    pub(crate) fn into_relations(mut self) -> Vec<Relation> {
        self.relations.sort_by_key(|relation| relation.column);
        self.relations
    }
}
