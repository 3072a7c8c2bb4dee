//! From cubes to a nested formula that writes shared tests once.

use std::collections::BTreeMap;

use graybox_core::{Formula, Qualifier};

/// The disjunction of `cubes`, with `(a && b) || (a && c)` as `a && (b || c)` throughout. Tests and cubes come
/// in a fixed order, so that equal covers print alike.
pub fn factor(mut cubes: Vec<Vec<Qualifier>>) -> Formula {
    for cube in &mut cubes {
        cube.sort_unstable();
        cube.dedup();
    }
    cubes.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    let mut parts = Vec::new();
    while let Some(shared) = most_shared(&cubes) {
        let (mut with, without): (Vec<_>, Vec<_>) =
            cubes.into_iter().partition(|cube| cube.contains(&shared));
        with.iter_mut()
            .for_each(|cube| cube.retain(|test| *test != shared));
        parts.push(Formula::all([shared.into(), factor(with)]));
        cubes = without;
    }
    Formula::any(
        cubes
            .into_iter()
            .map(|cube| Formula::all(cube.into_iter().map(Formula::from)))
            .chain(parts),
    )
}

/// The test whose repeats take the most room.
fn most_shared(cubes: &[Vec<Qualifier>]) -> Option<Qualifier> {
    let mut counts = BTreeMap::<&Qualifier, u32>::new();
    cubes
        .iter()
        .flatten()
        .for_each(|test| *counts.entry(test).or_default() += 1);
    let repeated = counts.into_iter().filter(|(_, count)| *count > 1);
    repeated
        .max_by_key(|(test, count)| test.size() * (count - 1))
        .map(|(test, _)| test.clone())
}
