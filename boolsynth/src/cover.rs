//! Covers that trade size against wrong rows: cubes one by one, then each again in the light of the others.

use graybox_core::Budget;

use crate::cube::pruned;
use crate::tuning::{COVER_PASSES, FIRST_PASS_FACTOR};
use crate::{Cube, Labels, Prices, Table, best_cube};

/// At most `max_cubes` cubes, chosen to minimise their size plus `price` for each wrong row.
pub fn cover(
    table: &Table,
    labels: &Labels,
    price: f64,
    max_cubes: usize,
    budget: &Budget,
) -> Vec<Cube> {
    let even = Prices {
        missed: price,
        admitted: price,
    };
    let mut cubes = Vec::new();
    extend(
        table,
        labels,
        Prices {
            admitted: FIRST_PASS_FACTOR * price,
            ..even
        },
        max_cubes,
        budget,
        &mut cubes,
    );
    for _ in 0..COVER_PASSES {
        let before = cubes.clone();
        let mut index = 0;
        while index < cubes.len() && !budget.is_spent() {
            let old = cubes.remove(index);
            let open = labels.within(&!&table.truth(&cubes));
            let rivals = best_cube(table, &open, even)
                .into_iter()
                .chain([pruned(table, &open, even, old)]);
            let scored = rivals.map(|cube| (even.gain(table, &open, &cube), cube));
            if let Some((_, cube)) = scored
                .filter(|(gain, _)| *gain > 0.0)
                .max_by(|a, b| a.0.total_cmp(&b.0))
            {
                cubes.insert(index, cube);
                index += 1;
            }
        }
        extend(table, labels, even, max_cubes, budget, &mut cubes);
        if cubes == before {
            break;
        }
    }
    cubes
}

fn extend(
    table: &Table,
    labels: &Labels,
    prices: Prices,
    max_cubes: usize,
    budget: &Budget,
    cubes: &mut Vec<Cube>,
) {
    let mut open = labels.within(&!&table.truth(&*cubes));
    while cubes.len() < max_cubes
        && !budget.is_spent()
        && let Some(cube) = best_cube(table, &open, prices)
    {
        open = open.within(&!&table.cube_truth(&cube));
        cubes.push(cube);
    }
}
