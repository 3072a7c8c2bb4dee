//! The search for one good cube, by a beam.

use graybox_core::{Size, vectorised};

use crate::tuning::{BEAM, MAX_LITERALS};
use crate::{Bits, Cube, Labels, Literal, Table};

/// What a wrong row costs, in units of size.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    /// A positive row that is left out.
    pub missed: f64,
    /// A negative row that is let in.
    pub admitted: f64,
}

/// So small a price on size only breaks ties between extensions.
const SIZE_PRICE: f64 = 1e-3;

/// The non-zero words of a set, with their positions: cubes soon hold on few rows.
struct Sparse {
    words: Vec<(usize, u64)>,
    count: u32,
}

impl Sparse {
    fn new(words: impl Iterator<Item = (usize, u64)>) -> Self {
        let words: Vec<_> = words.filter(|(_, word)| *word != 0).collect();
        Self {
            count: words.iter().map(|(_, word)| word.count_ones()).sum(),
            words,
        }
    }

    fn count_in(&self, column: &Bits) -> u32 {
        let column = column.words();
        vectorised(
            #[inline(always)]
            || {
                let mut count = 0;
                for &(at, word) in &self.words {
                    count += (word & column[at]).count_ones();
                }
                count
            },
        )
    }

    fn restricted(&self, column: &Bits, value: bool) -> Self {
        let flip = if value { 0 } else { u64::MAX };
        Self::new(
            self.words
                .iter()
                .map(|&(at, word)| (at, word & (column.words()[at] ^ flip))),
        )
    }
}

struct Partial {
    cube: Cube,
    size: Size,
    positive: Sparse,
    negative: Sparse,
}

/// One literal more on a member of the beam.
struct Extension {
    gain: f64,
    parent: usize,
    literal: Literal,
    /// The negative rows that it still admits.
    negatives: u32,
}

impl Prices {
    /// What adding `cube` to a formula saves, where `labels` are the rows that the formula leaves out.
    pub(crate) fn gain(&self, table: &Table, labels: &Labels, cube: &[Literal]) -> f64 {
        let truth = table.cube_truth(cube);
        self.gain_of(
            labels.positive.count_in(&truth),
            labels.negative.count_in(&truth),
            table.size(cube),
        )
    }

    fn gain_of(&self, positives: u32, negatives: u32, size: Size) -> f64 {
        self.missed * f64::from(positives) - self.admitted * f64::from(negatives) - f64::from(size)
    }
}

/// The cube found that saves most, if any saves more than its size.
pub fn best_cube(table: &Table, labels: &Labels, prices: Prices) -> Option<Cube> {
    let sparse = |bits: &Bits| Sparse::new(bits.words().iter().copied().enumerate());
    let root = Partial {
        cube: Vec::new(),
        size: 0,
        positive: sparse(&labels.positive),
        negative: sparse(&labels.negative),
    };
    let purity = |p: u32, n: u32| f64::from((p as f32 / (p + n) as f32).ln());
    let base_purity = purity(root.positive.count, root.negative.count);
    let mut best_gain = prices
        .gain_of(root.positive.count, root.negative.count, 0)
        .max(0.0);
    let mut best = (best_gain > 0.0).then(Vec::new);
    let mut beam = vec![root];
    for _ in 0..MAX_LITERALS {
        let mut extensions = Vec::new();
        for (parent, partial) in beam.iter().enumerate() {
            let all_p = partial.positive.count;
            let all_n = partial.negative.count;
            for (test, &(column, test_size)) in table.tests.iter().enumerate() {
                let size = partial.size + test_size;
                let inside_p = partial.positive.count_in(column);
                if prices.gain_of(inside_p.max(all_p - inside_p), 0, size) <= best_gain {
                    continue;
                }
                let inside_n = partial.negative.count_in(column);
                for (value, p, n) in [
                    (true, inside_p, inside_n),
                    (false, all_p - inside_p, all_n - inside_n),
                ] {
                    if n == all_n || prices.gain_of(p, 0, size) <= best_gain {
                        continue;
                    }
                    let literal = Literal { test, value };
                    if prices.gain_of(p, n, size) > best_gain {
                        best_gain = prices.gain_of(p, n, size);
                        best = Some([&partial.cube[..], &[literal]].concat());
                    }
                    if n > 0 {
                        // FOIL's information gain.
                        let gain = f64::from(p) * (purity(p, n) - base_purity)
                            - SIZE_PRICE * f64::from(size);
                        extensions.push(Extension {
                            gain,
                            parent,
                            literal,
                            negatives: n,
                        });
                    }
                }
            }
        }
        beam = next_beam(table, &beam, extensions);
        beam.retain(|partial| prices.gain_of(partial.positive.count, 0, partial.size) > best_gain);
    }
    best.map(|cube| pruned(table, labels, prices, cube))
}

fn next_beam(table: &Table, beam: &[Partial], mut extensions: Vec<Extension>) -> Vec<Partial> {
    let by_gain = |a: &Extension, b: &Extension| b.gain.total_cmp(&a.gain);
    // Many extensions cover the same rows as another, so more are sorted than the beam holds.
    let shortlist = 4 * BEAM;
    if extensions.len() > shortlist {
        extensions.select_nth_unstable_by(shortlist, by_gain);
        extensions.truncate(shortlist);
    }
    extensions.sort_by(by_gain);
    let mut next: Vec<Partial> = Vec::new();
    for Extension {
        parent,
        literal,
        negatives,
        ..
    } in extensions
    {
        let partial = &beam[parent];
        let (column, size) = table.tests[literal.test];
        let positive = partial.positive.restricted(column, literal.value);
        let is_twin = |other: &Partial| {
            other.negative.count == negatives && other.positive.words == positive.words
        };
        if next.len() < BEAM && !next.iter().any(is_twin) {
            let cube = [&partial.cube[..], &[literal]].concat();
            let negative = partial.negative.restricted(column, literal.value);
            next.push(Partial {
                cube,
                size: partial.size + size,
                positive,
                negative,
            });
        }
    }
    next
}

/// Drops the literals that later ones made needless.
pub(crate) fn pruned(table: &Table, labels: &Labels, prices: Prices, mut cube: Cube) -> Cube {
    let mut gain = prices.gain(table, labels, &cube);
    let mut index = 0;
    while index < cube.len() {
        let literal = cube.remove(index);
        let without = prices.gain(table, labels, &cube);
        if without >= gain {
            gain = without;
        } else {
            cube.insert(index, literal);
            index += 1;
        }
    }
    cube
}
