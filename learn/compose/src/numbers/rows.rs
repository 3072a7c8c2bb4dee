//! Choosing the rows that one descent trains on.

use std::collections::BTreeMap;

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::numbers::task::Task;
use crate::tuning::rows;

/// About `count` of the `candidates`: some of the `missed` ones, the ends of each quantity, each level of each
/// category, and then others at random. An outcome that many rows share is taken less often.
pub(crate) fn choose(
    task: &Task<'_>,
    candidates: &[usize],
    missed: &[usize],
    count: usize,
    rng: &mut SmallRng,
) -> Vec<usize> {
    let mut chosen: Vec<usize> = missed
        .choose_multiple(rng, count / rows::MISSED)
        .copied()
        .collect();
    // A case that only a row or two show must still be worth its words.
    let repeats = chosen.repeat(rows::REPEATS.min(rows::FEW_MISSED / chosen.len().max(1)));
    let mut shuffled = candidates.to_vec();
    shuffled.shuffle(rng);
    if shuffled.len() <= count {
        shuffled.extend(repeats);
        return shuffled;
    }

    let mut covering = Vec::new();
    for quantity in task
        .features
        .quantities
        .iter()
        .filter(|quantity| quantity.few_values.is_empty())
    {
        let mut sorted = shuffled.clone();
        let tail = (sorted.len() / rows::TAIL).max(1);
        for sign in [1.0, -1.0] {
            let value = |row: &usize| sign * quantity.values[*row];
            sorted.select_nth_unstable_by(tail, |a, b| value(a).total_cmp(&value(b)));
            covering.extend(sorted[..tail].choose_multiple(rng, rows::AT_AN_END));
        }
    }
    for category in &task.features.categories {
        let mut counts = vec![0; category.levels.len()];
        for &row in &shuffled {
            let count = &mut counts[usize::from(category.codes[row])];
            *count += 1;
            covering.extend((*count <= rows::OF_A_LEVEL).then_some(row));
        }
    }
    chosen.extend(covering.choose_multiple(rng, count / rows::COVERING));

    let mut is_chosen = vec![false; task.len()];
    chosen.retain(|&row| !std::mem::replace(&mut is_chosen[row], true));
    let mut frequencies = BTreeMap::<u64, f64>::new();
    for &row in candidates {
        *frequencies.entry(task.targets[row].to_bits()).or_default() +=
            1.0 / candidates.len() as f64;
    }
    let mut passed_over = Vec::new();
    for row in shuffled.into_iter().filter(|&row| !is_chosen[row]) {
        let chance = rows::COMMON_OUTCOME / frequencies[&task.targets[row].to_bits()];
        if rng.random::<f64>() < chance {
            &mut chosen
        } else {
            &mut passed_over
        }
        .push(row);
    }
    chosen.extend(passed_over);
    chosen.truncate(count);
    chosen.extend(repeats);
    chosen
}
