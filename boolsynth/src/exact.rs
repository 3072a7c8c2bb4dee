//! The smallest exact cover of a small table: all prime cubes, then branch and bound.

use graybox_core::Size;
use rustc_hash::FxHashMap;

use crate::tuning::MAX_NODES;
use crate::{Bits, Cube, Labels, Literal, Table};

/// A row is held as a mask of this many bits.
const MAX_TESTS: usize = 32;

/// The smallest disjunction of cubes that gets every label right. `None` if there is none below `size_limit`,
/// or if the table is too large to search in full.
pub fn minimum_cover(table: &Table, labels: &Labels, size_limit: Size) -> Option<Vec<Cube>> {
    if table.tests.len() > MAX_TESTS {
        return None;
    }
    let positives = patterns(table, &labels.positive);
    let negatives = patterns(table, &labels.negative);
    let mut search = Search {
        table,
        nodes: 0,
        size_limit,
        best: None,
    };
    let mut found = FxHashMap::default();
    for &pattern in &positives {
        let mut masks = Vec::new();
        let differences: Vec<u32> = negatives
            .iter()
            .map(|negative| negative ^ pattern)
            .collect();
        search.hitting_sets(&differences, 0, 0, &mut masks)?;
        for mask in masks {
            found
                .entry((mask, pattern & mask))
                .or_insert_with(|| Bits::select(&positives, |p| (p ^ pattern) & mask == 0));
        }
    }
    let mut primes: Vec<Prime> = found
        .into_iter()
        .map(|((mask, values), covered)| {
            let cube: Cube = tests_in(mask)
                .map(|test| Literal {
                    test,
                    value: values >> test & 1 == 1,
                })
                .collect();
            Prime {
                size: table.size(&cube),
                cube,
                covered,
            }
        })
        .collect();
    primes.sort_unstable_by(|a, b| (a.size, &a.cube).cmp(&(b.size, &b.cube)));
    let choices: Vec<Vec<&Prime>> = (0..positives.len())
        .map(|row| {
            primes
                .iter()
                .filter(|prime| prime.covered.get(row))
                .collect()
        })
        .collect();
    search.choose(&choices, &Bits::all(positives.len()), &mut Vec::new(), 0)?;
    search.best
}

/// The distinct rows, each as a mask of the tests that hold in it.
fn patterns(table: &Table, rows: &Bits) -> Vec<u32> {
    let mut patterns = Vec::new();
    for (at, &word) in rows.words().iter().enumerate() {
        // Each turn takes out all rows of the word that share a pattern.
        let mut left = word;
        while left != 0 {
            let bit = left.trailing_zeros();
            let mut alike = left;
            let mut pattern = 0;
            for (test, (column, _)) in table.tests.iter().enumerate() {
                let column = column.words()[at];
                let value = column >> bit & 1;
                alike &= column ^ value.wrapping_sub(1);
                pattern |= (value as u32) << test;
            }
            patterns.push(pattern);
            left &= !alike;
        }
    }
    patterns.sort_unstable();
    patterns.dedup();
    patterns
}

fn tests_in(mask: u32) -> impl Iterator<Item = usize> {
    (0..MAX_TESTS).filter(move |test| mask >> test & 1 == 1)
}

struct Prime {
    cube: Cube,
    size: Size,
    covered: Bits,
}

struct Search<'a> {
    table: &'a Table<'a>,
    nodes: u32,
    size_limit: Size,
    best: Option<Vec<Cube>>,
}

impl Search<'_> {
    fn visit(&mut self) -> Option<()> {
        self.nodes += 1;
        (self.nodes <= MAX_NODES).then_some(())
    }

    /// The minimal sets of tests that tell one positive row from all negative ones: its prime cubes.
    fn hitting_sets(
        &mut self,
        differences: &[u32],
        chosen: u32,
        mut barred: u32,
        out: &mut Vec<u32>,
    ) -> Option<()> {
        self.visit()?;
        let needed = differences
            .iter()
            .map(|d| d & chosen)
            .filter(|hits| hits.is_power_of_two())
            .fold(0, |a, b| a | b);
        if needed != chosen
            || tests_in(chosen)
                .map(|test| self.table.tests[test].1)
                .sum::<Size>()
                >= self.size_limit
        {
            return Some(());
        }
        let open = differences
            .iter()
            .filter(|&d| d & chosen == 0)
            .map(|d| d & !barred);
        let Some(narrowest) = open.min_by_key(|options| options.count_ones()) else {
            out.push(chosen);
            return Some(());
        };
        for test in tests_in(narrowest) {
            self.hitting_sets(differences, chosen | 1 << test, barred, out)?;
            barred |= 1 << test;
        }
        Some(())
    }

    /// `choices[row]` lists the primes that cover the row, smallest first.
    fn choose<'p>(
        &mut self,
        choices: &[Vec<&'p Prime>],
        open: &Bits,
        chosen: &mut Vec<&'p Prime>,
        size: Size,
    ) -> Option<()> {
        self.visit()?;
        let Some(hardest) = open.ones().min_by_key(|&row| choices[row].len()) else {
            self.best = Some(chosen.iter().map(|prime| prime.cube.clone()).collect());
            self.size_limit = size;
            return Some(());
        };
        for &prime in &choices[hardest] {
            if size + prime.size >= self.size_limit {
                break;
            }
            chosen.push(prime);
            self.choose(choices, &(open - &prime.covered), chosen, size + prime.size)?;
            chosen.pop();
        }
        Some(())
    }
}
