//! Disjunctions of cubes whose tests carry their own truth tables, as local search changes them.

use std::ops::Deref;

use crate::Bits;

/// The rows where all of `tests` hold.
pub fn all_of<'t, T: Deref<Target: AsRef<Bits>> + 't>(
    tests: impl IntoIterator<Item = &'t T>,
    rows: usize,
) -> Bits {
    let mut truth = Bits::all(rows);
    tests
        .into_iter()
        .for_each(|test| truth &= test.deref().as_ref());
    truth
}

/// The rows where one of `cubes` holds.
pub fn any_of<'t, T: Deref<Target: AsRef<Bits>> + 't>(
    cubes: impl IntoIterator<Item = &'t Vec<T>>,
    rows: usize,
) -> Bits {
    let mut truth = Bits::none(rows);
    cubes
        .into_iter()
        .for_each(|cube| truth |= &all_of(cube, rows));
    truth
}

/// For each test, how many rows it decides: those that change if it or its cube goes, whichever are fewer.
pub fn supports<T: Deref<Target: AsRef<Bits>> + Clone>(cubes: &[Vec<T>], rows: usize) -> Vec<u32> {
    let count = any_of(cubes, rows).count();
    let support = |removal: Removal| any_of(&removal.apply(cubes), rows).count().abs_diff(count);
    let within = |(cube, tests): (usize, &Vec<T>)| {
        let whole = support(Removal { cube, test: None });
        (0..tests.len()).map(move |test| {
            support(Removal {
                cube,
                test: Some(test),
            })
            .min(whole)
        })
    };
    cubes.iter().enumerate().flat_map(within).collect()
}

/// A cube, or one test of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Removal {
    /// The cube's position.
    pub cube: usize,
    /// The test's position in it; `None` for the whole cube.
    pub test: Option<usize>,
}

impl Removal {
    /// Each cube and each test.
    pub fn all<T>(cubes: &[Vec<T>]) -> Vec<Self> {
        let within = |cube: usize| {
            [None]
                .into_iter()
                .chain((0..cubes[cube].len()).map(Some))
                .map(move |test| Self { cube, test })
        };
        (0..cubes.len()).flat_map(within).collect()
    }

    /// `cubes` without this part.
    pub fn apply<T: Clone>(self, cubes: &[Vec<T>]) -> Vec<Vec<T>> {
        Self::apply_all(&[self], cubes)
    }

    /// `cubes` without any of these parts.
    pub fn apply_all<T: Clone>(removals: &[Self], cubes: &[Vec<T>]) -> Vec<Vec<T>> {
        let stays = |cube: usize, test: Option<usize>| !removals.contains(&Self { cube, test });
        let rest = |cube: usize| {
            let tests = cubes[cube]
                .iter()
                .enumerate()
                .filter(|(test, _)| stays(cube, Some(*test)));
            tests.map(|(_, test)| test.clone()).collect()
        };
        (0..cubes.len())
            .filter(|&cube| stays(cube, None))
            .map(rest)
            .collect()
    }
}
