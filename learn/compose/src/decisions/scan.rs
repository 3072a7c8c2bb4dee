//! The test that gains most, where each row gains or loses if the test holds in it.

use super::list::{Condition, Measure};
use super::terms::{Ranked, Sample};
use crate::cut::Cut;
use crate::digits::digits_size;
use crate::levels::Levels;
use crate::tuning::{decisions, words};

pub(super) struct Scanner<'a> {
    pub(super) sample: &'a Sample<'a>,
    /// The scores that may be tested.
    pub(super) scores: &'a [Ranked],
    /// Only so many terms are, the plainest first.
    pub(super) terms: usize,
}

/// A gap in the order of a measure, and what the rows on one side of it gain.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) gain: f64,
    /// The position of the last row below it.
    pub(super) end: usize,
    pub(super) holds_above: bool,
}

/// `total` is the sum of the gains.
pub(super) fn best_gap(ranked: &Ranked, gains: &[f64], total: f64) -> Option<Gap> {
    let mut below = 0.0;
    let mut most = (f64::MIN, 0);
    let mut least = (f64::MAX, 0);
    for (at, &(row, ends_run)) in ranked.order.iter().enumerate() {
        below += gains[row as usize];
        if below > most.0 && ends_run {
            most = (below, at);
        }
        if below < least.0 && ends_run {
            least = (below, at);
        }
    }
    let holds_above = total - least.0 > most.0;
    let (gain, end) = if holds_above {
        (total - least.0, least.1)
    } else {
        most
    };
    (most.0 > f64::MIN).then_some(Gap {
        gain,
        end,
        holds_above,
    })
}

/// The roundest cut near a gap. Rows that gain nothing do not bound it.
pub(super) fn cut_at(ranked: &Ranked, end: usize, matters: impl Fn(usize) -> bool) -> Cut {
    let (below, above) = ranked.order.split_at(end + 1);
    let nearest = |rows: &mut dyn Iterator<Item = &(u32, bool)>| {
        let mut rows = rows.map(|&(row, _)| row as usize).peekable();
        let first = rows.peek().copied();
        rows.find(|&row| matters(row))
            .or(first)
            .map_or(0.0, |row| ranked.values[row])
    };
    Cut::between(nearest(&mut below.iter().rev()), nearest(&mut above.iter()))
}

/// A cut in each gap. Gaps that overlap share one.
fn shared_cuts(gaps: &[[f64; 2]], is_start: bool) -> Vec<Cut> {
    let mut cuts = vec![Cut { at: 0.0, is_start }; gaps.len()];
    let mut open: Vec<usize> = (0..gaps.len()).collect();
    open.sort_by(|&a, &b| gaps[a][1].total_cmp(&gaps[b][1]));
    while let Some(&first) = open.first() {
        let high = gaps[first][1];
        let overlaps =
            |cell: &mut usize| *cell == first || crate::cut::are_apart(gaps[*cell][0], high);
        let sharing: Vec<usize> = open.extract_if(.., overlaps).collect();
        let low = sharing
            .iter()
            .map(|&cell| gaps[cell][0])
            .fold(f64::MIN, f64::max);
        sharing
            .into_iter()
            .for_each(|cell| cuts[cell] = Cut::facing(low, high, is_start));
    }
    cuts
}

impl Scanner<'_> {
    fn measures(&self) -> impl Iterator<Item = (Measure, &Ranked)> {
        let scores = self
            .scores
            .iter()
            .enumerate()
            .map(|(score, ranked)| (Measure::Score(score), ranked));
        let terms = self.sample.terms[..self.terms].iter().enumerate();
        scores.chain(terms.map(|(term, ranked)| (Measure::Term(term), ranked)))
    }

    /// The rows that one pass over all measures looks at.
    pub(super) fn work(&self) -> usize {
        (self.terms + self.scores.len() + self.sample.categories.len()) * self.sample.len()
    }

    /// The test whose gain, less the `price` of its words, is greatest.
    pub(super) fn best_test(&self, gains: &[f64], price: f64) -> Option<Condition> {
        let total: f64 = gains.iter().sum();
        let mut best = None;
        let mut most = f64::MIN;
        for category in 0..self.sample.categories.len() {
            let (levels, gain) = self.best_levels(category, gains, price);
            let worth = gain - price * self.sample.features.categories[category].test_size(levels);
            if worth > most && levels.named() > 0 {
                most = worth;
                best = Some(Condition::Member { category, levels });
            }
        }
        for (measure, ranked) in self.measures() {
            let Some(gap) = best_gap(ranked, gains, total) else {
                continue;
            };
            let bound = gap.gain - price * (measure.size(self.sample) + words::CUT);
            if bound <= most {
                continue;
            }
            let cut = cut_at(ranked, gap.end, |row| gains[row] != 0.0);
            let worth = bound - price * digits_size(cut.at, 0.0);
            if worth > most {
                most = worth;
                best = Some(Condition::threshold(measure, cut, gap.holds_above));
            }
        }
        best
    }

    /// The set that is best to name, either the levels that gain or those that lose, and its gain.
    pub(super) fn best_levels(&self, category: usize, gains: &[f64], price: f64) -> (Levels, f64) {
        let described = &self.sample.features.categories[category];
        let count = described.levels.len();
        let mut totals = vec![0.0; count];
        for (code, gain) in std::iter::zip(&self.sample.categories[category], gains) {
            totals[usize::from(*code)] += gain;
        }
        let naming = price * described.level_size();
        let gaining = Levels::of((0..count).filter(|&level| totals[level] > naming), count);
        let losing = Levels::of((0..count).filter(|&level| totals[level] < -naming), count);
        let with_gain = |levels: Levels| {
            (
                levels,
                levels.iter().map(|level| totals[level]).sum::<f64>(),
            )
        };
        let worth = |(levels, gain): &(Levels, f64)| gain - naming * levels.named() as f64;
        let [named, unnamed] = [gaining, losing.complement()].map(with_gain);
        if worth(&named) >= worth(&unnamed) {
            named
        } else {
            unnamed
        }
    }

    /// The best test against a limit that is looked up by one category, and by that and a second one.
    pub(super) fn best_limits(&self, gains: &[f64], price: f64) -> Vec<Condition> {
        let described = &self.sample.features.categories;
        let keys = (0..described.len()).filter(|&key| {
            described[key].levels.len() <= decisions::LIMITS && described[key].place.is_none()
        });
        let by_worth = |a: &(f64, Condition), b: &(f64, Condition)| a.0.total_cmp(&b.0);
        let singles = keys.clone().flat_map(|key| {
            self.measures().filter_map(move |(measure, ranked)| {
                self.limit(measure, ranked, vec![key], gains, price)
            })
        });
        let Some((_, single)) = singles.max_by(by_worth) else {
            return Vec::new();
        };
        let Condition::Threshold {
            measure,
            categories,
            ..
        } = &single
        else {
            return Vec::new();
        };
        let doubles = keys.filter(|key| *key != categories[0]).filter_map(|key| {
            self.limit(
                *measure,
                self.ranked(*measure),
                vec![categories[0], key],
                gains,
                price,
            )
        });
        let double = doubles.max_by(by_worth).map(|(_, double)| double);
        [single].into_iter().chain(double).collect()
    }

    pub(super) fn ranked(&self, measure: Measure) -> &Ranked {
        match measure {
            Measure::Term(term) => &self.sample.terms[term],
            Measure::Score(score) => &self.scores[score],
        }
    }

    /// The best cut for each cell of `categories`, if each has rows on both sides, and what the test is worth.
    pub(super) fn limit(
        &self,
        measure: Measure,
        ranked: &Ranked,
        categories: Vec<usize>,
        gains: &[f64],
        price: f64,
    ) -> Option<(f64, Condition)> {
        let (cells, count) = self.sample.cells(&categories);
        if count > decisions::LIMITS {
            return None;
        }
        // For each cell: the gain so far, its last value, and the best gap for either side.
        let mut sums = vec![0.0; count];
        let mut last = vec![f64::NAN; count];
        let mut best = vec![[(f64::MIN, [0.0; 2]); 2]; count];
        for row in ranked
            .order
            .iter()
            .map(|&(row, _)| row as usize)
            .filter(|&row| gains[row] != 0.0)
        {
            let cell = cells[row];
            let gap = [last[cell], ranked.values[row]];
            for (best, gain) in std::iter::zip(&mut best[cell], [sums[cell], -sums[cell]]) {
                if gain > best.0 && crate::cut::are_apart(gap[0], gap[1]) {
                    *best = (gain, gap);
                }
            }
            sums[cell] += gains[row];
            last[cell] = gap[1];
        }
        let [below, above] = [0, 1].map(|side| best.iter().map(|cell| cell[side].0).sum::<f64>());
        let above = above + sums.iter().sum::<f64>();
        let holds_above = above > below;
        let gain = above.max(below);
        if gain <= 0.0 {
            return None;
        }
        let gaps = best.iter().map(|cell| cell[usize::from(holds_above)].1);
        let facing = |is_start| shared_cuts(&gaps.clone().collect::<Vec<_>>(), is_start);
        let digits = |cuts: &Vec<Cut>| cuts.iter().map(|cut| digits_size(cut.at, 0.0)).sum::<f64>();
        // One relation serves all cells.
        let cuts = if count == 1 {
            gaps.clone()
                .map(|[low, high]| Cut::between(low, high))
                .collect()
        } else {
            std::cmp::min_by(facing(false), facing(true), |a, b| {
                digits(a).total_cmp(&digits(b))
            })
        };
        let test = Condition::Threshold {
            measure,
            categories,
            cuts,
            holds_above,
        };
        Some((gain - price * test.size(self.sample), test))
    }
}
