//! The search for a rule that gives classes or truth values: a list of cases, each with a condition.
//!
//! A class has no gradient, so here the structure is found by local search (`improve`), on the exact count of wrong
//! rows. A test may look at a column, at a ratio or another pair of columns (`terms`), at a limit that is looked up by
//! category (`scan`), or at a weighted sum or a count of conditions that a sigmoid unit has proposed (`score`).
//!
//! Each restart descends from the empty list on a sample, and then again and again from its best list with a part
//! knocked out. The sample gains the rows that a list gets wrong.

mod express;
mod improve;
mod list;
mod rearrange;
mod scan;
mod score;
mod terms;

use graybox_core::Budget;
use graybox_core::expr::{Constant, Expr};
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};

use self::improve::{Costed, Improver};
use self::list::{Condition, List};
use self::terms::{Recipe, Sample};
use crate::features::Features;
use crate::options::Options;
use crate::parallel::map_in_order;
use crate::tuning::{TIE, decisions};

/// Classes to be explained.
pub(crate) struct Classes<'a> {
    pub(crate) features: &'a Features,
    pub(crate) options: &'a Options,
    /// For each row of the features, a position in `names`.
    pub(crate) labels: Vec<u32>,
    pub(crate) names: Vec<Constant>,
}

/// The result of each restart.
pub(crate) fn search(classes: &Classes<'_>, budget: &Budget) -> Vec<Expr> {
    let restarts = map_in_order(decisions::RESTARTS, |number| {
        let mut rng = classes.options.rng(number);
        let recipes = Recipe::choose(classes.features, &mut rng);
        let mut restart = Restart {
            classes,
            all: Sample::new(
                classes.features,
                &recipes,
                &classes.labels,
                (0..classes.labels.len()).collect(),
            ),
            sample: Sample::new(
                classes.features,
                &recipes,
                &classes.labels,
                first_rows(classes, &mut rng),
            ),
            budget,
            rng,
            work: 0,
        };
        let write = |list: &List| {
            let writer = express::Writer {
                list,
                features: classes.features,
                recipes: &recipes,
                classes: &classes.names,
            };
            writer.list()
        };
        restart.run().iter().map(write).collect::<Vec<Expr>>()
    });
    restarts.concat()
}

/// Where all rows must be right, each class gets the same share of the sample. Otherwise it is drawn evenly, so that
/// wrong rows count as they do in the table.
fn first_rows(classes: &Classes<'_>, rng: &mut SmallRng) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..classes.labels.len()).collect();
    rows.shuffle(rng);
    if !classes.options.is_exact() {
        rows.truncate(decisions::NOISY_ROWS);
        return rows;
    }
    let mut counts = vec![0; classes.names.len()];
    rows.sort_by_cached_key(|&row| {
        let count = &mut counts[classes.labels[row] as usize];
        *count += 1;
        *count
    });
    rows.truncate(decisions::ROWS.max(decisions::ROWS_A_CLASS * classes.names.len()));
    rows
}

struct Restart<'a> {
    classes: &'a Classes<'a>,
    all: Sample<'a>,
    sample: Sample<'a>,
    budget: &'a Budget,
    rng: SmallRng,
    work: u64,
}

impl Restart<'_> {
    /// The best list where a wrong row is cheap, and the best where it costs what the tolerance says.
    fn run(&mut self) -> [List; 2] {
        let commonest = self.all.labels.choose(&mut self.rng).copied().unwrap_or(0);
        let rough = self.settled(List::constant(commonest), decisions::NOISY_MISTAKE);
        let tolerated = self
            .classes
            .options
            .tolerance
            .map(|share| share + decisions::HOPELESS);
        if tolerated.is_some_and(|share| rough.mistakes as f64 > share * self.all.len() as f64) {
            return [rough.list.clone(), rough.list];
        }
        let mut best = self.finished(rough.clone());
        let mut idle_kicks = 0.0;
        while idle_kicks < self.kicks_worth(&best)
            && self.work < self.last_work()
            && !self.budget.is_spent()
        {
            idle_kicks += 1.0;
            let kicked = self.kicked(&best.list);
            let kicked = self.settled(kicked, decisions::NOISY_MISTAKE);
            let next = self.finished(kicked);
            log::debug!(
                "a list of {:.0} words misses {} rows",
                next.list.size(&self.all),
                next.mistakes
            );
            if next.cost < best.cost - TIE {
                idle_kicks = 0.0;
            }
            if next.cost < best.cost + TIE {
                best = next;
            }
        }
        [rough.list, best.list]
    }

    fn last_work(&self) -> u64 {
        (self.classes.options.effort * decisions::MOST_WORK) as u64
    }

    /// How many kicks in a row may gain nothing.
    fn kicks_worth(&self, best: &Costed) -> f64 {
        let words = best.list.size(&self.all);
        if words > self.classes.options.most_words {
            return 0.0;
        }
        (decisions::KICKS_A_WORD * (words - decisions::PLAIN_WORDS)).min(decisions::MOST_KICKS)
    }

    /// Brings a list within the tolerance. Wrong rows were cheap at first, so that the main cases were found before the
    /// rare ones.
    fn finished(&mut self, rough: Costed) -> Costed {
        let Some(share) = self.classes.options.tolerance else {
            return rough;
        };
        let allowed = (share * self.all.len() as f64) as usize;
        let mut best = rough;
        for mistake in decisions::DEAR_MISTAKES {
            if best.mistakes > allowed {
                best = self.settled(best.list, mistake);
            }
        }
        let excess = best.mistakes.saturating_sub(allowed) as f64;
        best.cost = best.list.size(&self.all)
            + decisions::NOISY_MISTAKE * best.mistakes as f64
            + decisions::DEAR_MISTAKES[1] * excess;
        best
    }

    /// Descends on the sample, and then tidies the list on all rows, until the sample has no more to learn from those.
    fn settled(&mut self, mut list: List, mistake: f64) -> Costed {
        let classes = self.classes;
        loop {
            let mut improver = Improver {
                sample: &self.sample,
                classes: classes.names.len() as u32,
                mistake,
                last_work: self.last_work(),
                budget: self.budget,
                rng: &mut self.rng,
                work: &mut self.work,
            };
            let descended =
                improver.descend(list, classes.options.most_words.min(decisions::MOST_WORDS));
            improver.sample = &self.all;
            let given = descended.list.classes(&self.all);
            let on_all = improver.costed(descended.list);
            let best = improver.tidied(on_all);

            let is_news = |row: &usize| {
                given[*row] != self.all.labels[*row] && !self.sample.rows.contains(row)
            };
            let news: Vec<usize> = (0..self.all.len()).filter(is_news).collect();
            // Mistakes on the sample itself are noise, or show that the list has grown as long as it may.
            let is_stuck =
                descended.mistakes > decisions::ADDED_ROWS / 2 || !classes.options.is_exact();
            if news.is_empty()
                || is_stuck
                || self.work >= self.last_work()
                || self.budget.is_spent()
            {
                return best;
            }
            let mut rows = self.sample.rows.clone();
            rows.extend(news.choose_multiple(&mut self.rng, decisions::ADDED_ROWS));
            self.work += (decisions::SORT_WORK * rows.len() * self.all.terms.len()) as u64;
            self.sample = Sample::new(classes.features, self.all.recipes, &classes.labels, rows);
            list = best.list;
        }
    }

    /// The list without a condition or two, or with another class as the default.
    fn kicked(&mut self, list: &List) -> List {
        let mut kicked = list.clone();
        for _ in 0..self.rng.random_range(1..=decisions::KICKS) {
            let slots = kicked.conditions().len();
            if slots == 0 {
                break;
            }
            let case = self.rng.random_range(0..kicked.cases.len());
            match self.rng.random_range(0..4) {
                0 => kicked.otherwise = kicked.cases.remove(case).1,
                1 => {
                    let moved = kicked.cases.remove(case);
                    kicked
                        .cases
                        .insert(self.rng.random_range(0..=kicked.cases.len()), moved);
                }
                _ => {
                    kicked = kicked.with(
                        self.rng.random_range(0..slots),
                        Condition::constant(self.rng.random()),
                    )
                }
            }
            kicked = kicked.normalised();
        }
        kicked
    }
}
