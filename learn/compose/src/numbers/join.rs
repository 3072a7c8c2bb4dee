//! Two formulas that are each right on some rows, as one choice between them.

use crate::cut::{Cut, are_apart};
use crate::graph::{Connective, Graph, Node, Test};
use crate::levels::Levels;
use crate::numbers::task::Task;
use crate::tuning::restart;

/// A test on a feature, and the rows where it holds.
struct Split {
    feature: Feature,
    holds: Vec<bool>,
}

enum Feature {
    Quantity {
        quantity: usize,
        cut: Cut,
        holds_above: bool,
    },
    Category {
        category: usize,
        levels: Levels,
    },
}

/// The choice of the second formula where a conjunction holds, and else of the first, that misses the fewest rows.
pub(crate) fn joined(
    task: &Task<'_>,
    formulas: [&Graph; 2],
    misses: [&[usize]; 2],
) -> Option<Graph> {
    // What each row gains if it goes to the second formula.
    let mut gains = vec![0.0; task.len()];
    misses[0].iter().for_each(|&row| gains[row] += 1.0);
    misses[1].iter().for_each(|&row| gains[row] -= 1.0);

    let mut graph = Graph::default();
    let mut tests = Vec::new();
    while tests.len() < restart::JOINING_TESTS && gains.iter().any(|&gain| gain < 0.0) {
        let Some(split) = best_split(task, &gains) else {
            break;
        };
        std::iter::zip(&mut gains, split.holds).for_each(|(gain, holds)| *gain *= f64::from(holds));
        let test = match split.feature {
            Feature::Category { category, levels } => Test::Member { category, levels },
            Feature::Quantity {
                quantity,
                cut,
                holds_above,
            } => {
                let key = graph.add(Node::Column(quantity));
                Test::Threshold {
                    key,
                    cut,
                    holds_above,
                }
            }
        };
        tests.push(graph.add(Node::Test(test)));
    }
    if tests.is_empty() {
        return None;
    }
    let condition = graph.add(Node::Junction(Connective::All, tests));
    let [otherwise, then] = formulas.map(|formula| graph.import(formula, formula.root));
    graph.root = graph.choice(condition, then, otherwise);
    Some(graph.normalised())
}

/// The test that keeps the most gain. Gains and losses count for half each, so that a test that keeps all gains may
/// leave some losses to the next.
fn best_split(task: &Task<'_>, gains: &[f64]) -> Option<Split> {
    let winners = gains.iter().filter(|&&gain| gain > 0.0).count() as f64;
    let losers = gains.iter().filter(|&&gain| gain < 0.0).count() as f64;
    let worth = |row: usize| gains[row] / if gains[row] > 0.0 { winners } else { losers };
    let rows: Vec<usize> = (0..gains.len()).filter(|&row| gains[row] != 0.0).collect();
    let mut best = None;
    let mut most = 0.0;
    for (category, described) in task.features.categories.iter().enumerate() {
        let mut totals = vec![0.0; described.levels.len()];
        rows.iter()
            .for_each(|&row| totals[usize::from(described.codes[row])] += worth(row));
        let levels = Levels::of(
            (0..totals.len()).filter(|&level| totals[level] > 0.0),
            totals.len(),
        );
        let total = levels.iter().map(|level| totals[level]).sum::<f64>()
            - levels.named() as f64 / rows.len() as f64;
        if total > most && levels.named() > 0 {
            most = total;
            best = Some(Feature::Category { category, levels });
        }
    }
    for (quantity, described) in task.features.quantities.iter().enumerate() {
        let mut sorted: Vec<(f64, f64)> = rows
            .iter()
            .map(|&row| (described.values[row], worth(row)))
            .collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // All rows together are worth nothing, so the rows above a gap are worth the opposite of those below.
        let mut below: f64 = 0.0;
        for pair in sorted.windows(2) {
            below += pair[0].1;
            if below.abs() > most && are_apart(pair[0].0, pair[1].0) {
                most = below.abs();
                best = Some(Feature::Quantity {
                    quantity,
                    cut: Cut::between(pair[0].0, pair[1].0),
                    holds_above: below < 0.0,
                });
            }
        }
    }
    let feature = best?;
    let holds = (0..gains.len()).map(|row| match feature {
        Feature::Quantity {
            quantity,
            cut,
            holds_above,
        } => (task.features.quantities[quantity].values[row] > cut.boundary()) == holds_above,
        Feature::Category { category, levels } => {
            levels.contains(usize::from(task.features.categories[category].codes[row]))
        }
    });
    let holds = holds.collect();
    Some(Split { feature, holds })
}
