//! Local search over lists of cases.
//!
//! Forcing one condition to be true, and then false, tells for each row whether it gains if the condition holds. The
//! scans then find the best test to put in its place or beside it. A new case is a slot whose condition is false.

use std::iter::zip;

use graybox_core::Budget;
use rand::Rng;
use rand::rngs::SmallRng;

use super::list::{Condition, List, Measure};
use super::rearrange::{rearrangements, unscored};
use super::scan::Scanner;
use super::score::{Inputs, scores};
use super::terms::{Ranked, Sample};
use crate::graph::Connective;
use crate::tuning::{TIE, decisions};

/// A list with what it costs, in words.
#[derive(Clone)]
pub(super) struct Costed {
    pub(super) list: List,
    pub(super) mistakes: usize,
    pub(super) cost: f64,
}

pub(super) struct Improver<'a> {
    pub(super) sample: &'a Sample<'a>,
    pub(super) classes: u32,
    /// The words that a wrong row costs.
    pub(super) mistake: f64,
    pub(super) budget: &'a Budget,
    pub(super) rng: &'a mut SmallRng,
    pub(super) work: &'a mut u64,
    /// The work at which it adds no more tests.
    pub(super) last_work: u64,
}

/// Where a condition could go, and what each row gains if it holds there.
struct Slot {
    list: List,
    at: usize,
    condition: Condition,
    gains: Vec<f64>,
}

impl Improver<'_> {
    fn spend(&mut self, rows: usize) {
        *self.work += (decisions::ROW_WORK * rows) as u64;
    }

    fn rights(&mut self, list: &List) -> impl Iterator<Item = bool> + use<> {
        self.spend((self.sample.len() / 4 + decisions::OVERHEAD_ROWS) * (list.operations() + 4));
        let rights: Vec<bool> = zip(list.classes(self.sample), &self.sample.labels)
            .map(|(a, b)| a == *b)
            .collect();
        rights.into_iter()
    }

    pub(super) fn costed(&mut self, list: List) -> Costed {
        let list = list.normalised();
        let mistakes = self.rights(&list).filter(|is_right| !is_right).count();
        Costed {
            cost: list.size(self.sample) + self.mistake * mistakes as f64,
            list,
            mistakes,
        }
    }

    fn slot(&mut self, list: &List, at: usize, condition: Condition) -> Slot {
        let [if_true, if_false] =
            [true, false].map(|truth| self.rights(&list.with(at, Condition::constant(truth))));
        Slot {
            list: list.clone(),
            at,
            condition,
            gains: zip(if_true, if_false)
                .map(|(a, b)| f64::from(a) - f64::from(b))
                .collect(),
        }
    }

    fn ranked_scores(&self, list: &List) -> Vec<Ranked> {
        list.score_values(self.sample)
            .into_iter()
            .map(Ranked::new)
            .collect()
    }

    /// Improves a list until no move helps, or it is `most_words` long.
    pub(super) fn descend(&mut self, start: List, most_words: f64) -> Costed {
        let start = self.costed(start);
        let mut best = self.tidied(start);
        while !self.budget.is_spent()
            && best.list.size(self.sample) <= most_words
            && *self.work < self.last_work
        {
            let mut moves: Vec<Costed> = self
                .moves(&best)
                .into_iter()
                .map(|list| self.costed(list))
                .collect();
            moves.retain(|moved| moved.list != best.list);
            moves.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            moves.dedup_by(|a, b| a.cost == b.cost);
            let tidied: Vec<Costed> = moves
                .into_iter()
                .take(decisions::TIDIED)
                .map(|moved| self.tidied(moved))
                .collect();
            match tidied.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)) {
                Some(next) if next.cost < best.cost - TIE => best = next,
                _ => break,
            }
        }
        best
    }

    /// The list after all changes that add no test and lower its cost.
    pub(super) fn tidied(&mut self, mut best: Costed) -> Costed {
        loop {
            let before = best.cost;
            let mut at = 0;
            while let Some(condition) = best.list.conditions().into_iter().nth(at) {
                let slot = self.slot(&best.list, at, condition);
                let replacements = [true, false]
                    .map(Condition::constant)
                    .into_iter()
                    .chain(self.retuned(&slot))
                    .chain(unscored(&slot.list, &slot.condition));
                for replacement in replacements.filter(|replacement| *replacement != slot.condition)
                {
                    let changed = self.costed(slot.list.with(at, replacement));
                    if changed.cost < best.cost + TIE {
                        best = changed;
                    }
                }
                at += 1;
            }
            for rearranged in rearrangements(&best.list) {
                let changed = self.costed(rearranged);
                if changed.cost < best.cost - TIE {
                    best = changed;
                }
            }
            if best.cost > before - TIE || self.budget.is_spent() {
                return best;
            }
        }
    }

    /// The test of a slot with its best cuts or levels.
    fn retuned(&mut self, slot: &Slot) -> Option<Condition> {
        self.spend(4 * self.sample.len());
        let price = 1.0 / self.mistake;
        let scanner = Scanner {
            sample: self.sample,
            scores: &[],
            terms: 0,
        };
        match &slot.condition {
            &Condition::Member { category, .. } => {
                let (levels, _) = scanner.best_levels(category, &slot.gains, price);
                Some(Condition::Member { category, levels })
            }
            Condition::Threshold {
                measure,
                categories,
                ..
            } => {
                let own;
                let ranked = match *measure {
                    Measure::Term(term) => &self.sample.terms[term],
                    Measure::Score(score) => {
                        own = Ranked::new(slot.list.scores[score].values(self.sample));
                        &own
                    }
                };
                scanner
                    .limit(*measure, ranked, categories.clone(), &slot.gains, price)
                    .map(|(_, test)| test)
            }
            Condition::Junction(..) => None,
        }
    }

    /// The slots of a list, and those of new cases for the classes that it gets wrong.
    fn slots(&mut self, list: &List) -> Vec<Slot> {
        let conditions = list.conditions().into_iter().enumerate();
        let mut slots: Vec<Slot> = conditions
            .map(|(at, condition)| self.slot(list, at, condition))
            .collect();
        let mut is_missed = vec![false; self.classes as usize];
        for (is_right, label) in zip(self.rights(list), &self.sample.labels) {
            is_missed[*label as usize] |= !is_right;
        }
        for class in (0..self.classes).filter(|&class| is_missed[class as usize]) {
            let last = list.cases.len();
            let mut positions = vec![0, self.rng.random_range(0..=last), last];
            positions.dedup();
            for position in positions {
                let mut longer = list.clone();
                longer.cases.truncate(position);
                let at = longer.case_slots();
                longer.cases.push((Condition::constant(false), class));
                longer.cases.extend_from_slice(&list.cases[position..]);
                slots.push(self.slot(&longer, at, Condition::constant(false)));
            }
        }
        slots
    }

    /// Lists with one condition replaced, widened or narrowed.
    fn moves(&mut self, start: &Costed) -> Vec<List> {
        let sample = self.sample;
        let ranked = self.ranked_scores(&start.list);
        let values = start.list.score_values(sample);
        let mut moves = Vec::new();
        let mut neediest = Vec::new();
        for slot in self.slots(&start.list) {
            let is_in_score = slot.at >= slot.list.case_slots();
            let scanner = Scanner {
                sample,
                scores: if is_in_score { &[] } else { &ranked },
                terms: sample.terms.len(),
            };
            let truths = slot.condition.truths(sample, &values);
            let mut wrong = 0;
            for (connective, open) in [(Connective::Any, false), (Connective::All, true)] {
                // What the rows gain if the condition changes from `open`.
                let sign = if open { -1.0 } else { 1.0 };
                let gain =
                    |(gain, holds): (&f64, &bool)| if *holds == open { sign * gain } else { 0.0 };
                let gains: Vec<f64> = zip(&slot.gains, &truths).map(gain).collect();
                wrong += gains.iter().filter(|&&gain| gain > 0.0).count();
                for added in self.conjunctions(&scanner, gains, &values) {
                    let added = if open { added.negated() } else { added };
                    let joined =
                        Condition::Junction(connective, vec![slot.condition.clone(), added]);
                    moves.push(slot.list.with(slot.at, joined));
                }
            }
            if slot.condition != Condition::constant(false) {
                self.spend(scanner.work());
                let replacement = scanner.best_test(&slot.gains, 1.0 / self.mistake);
                moves.extend(replacement.map(|test| slot.list.with(slot.at, test)));
            }
            // A test that is dear, or often wrong, may stand in for a limit or a score.
            let need = self.mistake * wrong as f64 + slot.condition.size(sample)
                - decisions::PLAIN_CONDITION;
            if need > 0.0 && !is_in_score {
                neediest.push((need * self.rng.random::<f64>(), slot));
            }
        }
        neediest.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, slot) in neediest.iter().take(decisions::NEEDY_SLOTS) {
            moves.extend(self.computed_tests(slot, &ranked));
        }
        moves
    }

    /// The best test, and longer and longer conjunctions that shut out the rows that lose.
    fn conjunctions(
        &mut self,
        scanner: &Scanner<'_>,
        mut gains: Vec<f64>,
        scores: &[Vec<f64>],
    ) -> Vec<Condition> {
        let price = 1.0 / self.mistake;
        let mut found = Vec::new();
        let mut tests = Vec::new();
        while tests.len() < decisions::CONJUNCTS {
            let winners = gains.iter().filter(|&&gain| gain > 0.0).count() as f64;
            let losers = gains.iter().filter(|&&gain| gain < 0.0).count() as f64;
            if winners <= price || losers == 0.0 {
                break;
            }
            self.spend(2 * scanner.work());
            let ending = scanner.best_test(&gains, price);
            found.extend(
                ending.map(|last| {
                    Condition::Junction(Connective::All, [&tests[..], &[last]].concat())
                }),
            );
            // A test that is not the last should keep the winners, and may leave losers to the next.
            let balance = (winners / losers).min(decisions::MIDDLE_TEST);
            let balanced: Vec<f64> = gains
                .iter()
                .map(|&gain| if gain < 0.0 { balance * gain } else { gain })
                .collect();
            let Some(test) = scanner.best_test(&balanced, balance * price) else {
                break;
            };
            zip(&mut gains, test.truths(self.sample, scores))
                .for_each(|(gain, holds)| *gain *= f64::from(holds));
            tests.push(test);
        }
        found.extend((!tests.is_empty()).then_some(Condition::Junction(Connective::All, tests)));
        found
    }

    /// The list with a limit that is looked up, or a new score, in a slot.
    fn computed_tests(&mut self, slot: &Slot, ranked: &[Ranked]) -> Vec<List> {
        let sample = self.sample;
        let price = 1.0 / self.mistake;
        let scanner = Scanner {
            sample,
            scores: ranked,
            terms: if sample.categories.len() * sample.terms.len() <= decisions::LIMIT_SCANS {
                sample.terms.len()
            } else {
                sample.features.quantities.len()
            },
        };
        self.spend(
            3 * scanner.work() * sample.categories.len() + decisions::SCORE_WORK * sample.len(),
        );
        let limits = scanner.best_limits(&slot.gains, price).into_iter();
        let mut lists: Vec<List> = limits.map(|limit| slot.list.with(slot.at, limit)).collect();
        for inputs in [Inputs::Terms, Inputs::Points] {
            for (score, test) in scores(sample, &slot.gains, inputs, price, slot.list.scores.len())
            {
                let mut list = slot.list.with(slot.at, test);
                list.scores.push(score);
                lists.push(list);
            }
        }
        lists
    }
}
