//! A list of cases, each a condition and a class, with the scores that its conditions test.

use std::borrow::Cow;
use std::iter::zip;

use super::terms::Sample;
use crate::cut::Cut;
use crate::digits::digits_size;
use crate::features::Quantity;
use crate::graph::Connective;
use crate::levels::Levels;
use crate::tuning::words;

/// A number that is tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// A term of the sample.
    Term(usize),
    /// A score of the list.
    Score(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Condition {
    Member {
        category: usize,
        levels: Levels,
    },
    /// The measure lies above or below a cut, which is looked up by the categories if there are any.
    Threshold {
        measure: Measure,
        categories: Vec<usize>,
        cuts: Vec<Cut>,
        holds_above: bool,
    },
    /// With no parts, `All` is true and `Any` is false.
    Junction(Connective, Vec<Condition>),
}

/// A weighted sum, divided by a term if there is one.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Score {
    pub(super) parts: Vec<(f64, Summand)>,
    pub(super) divisor: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Summand {
    Term(usize),
    /// 1 where the condition holds. It tests no score.
    Point(Condition),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct List {
    pub(super) scores: Vec<Score>,
    /// The first that holds decides.
    pub(super) cases: Vec<(Condition, u32)>,
    pub(super) otherwise: u32,
}

impl Condition {
    pub(super) fn constant(truth: bool) -> Self {
        Self::Junction(
            if truth {
                Connective::All
            } else {
                Connective::Any
            },
            Vec::new(),
        )
    }

    pub(super) fn threshold(measure: Measure, cut: Cut, holds_above: bool) -> Self {
        Self::Threshold {
            measure,
            categories: Vec::new(),
            cuts: vec![cut],
            holds_above,
        }
    }

    pub(super) fn negated(mut self) -> Self {
        self.visit_mut(&mut |part| match part {
            Self::Member { levels, .. } => *levels = levels.complement(),
            Self::Threshold { holds_above, .. } => *holds_above = !*holds_above,
            Self::Junction(connective, _) => *connective = connective.dual(),
        });
        self
    }

    /// Visits itself, and then its parts.
    pub(super) fn visit_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        visit(self);
        if let Self::Junction(_, parts) = self {
            parts.iter_mut().for_each(|part| part.visit_mut(visit));
        }
    }

    /// Itself and its parts.
    fn slots(&self) -> usize {
        match self {
            Self::Junction(_, parts) => 1 + parts.iter().map(Self::slots).sum::<usize>(),
            _ => 1,
        }
    }

    /// Its parts if it has this connective, and else itself.
    fn parts_under(self, connective: Connective) -> Vec<Self> {
        match self {
            Self::Junction(own, parts) if own == connective => parts,
            other => vec![other],
        }
    }

    /// Flat, with constants folded, one test for each category, and what all parts share taken out.
    fn normalised(self) -> Self {
        let (connective, parts) = match self {
            Self::Junction(connective, parts) => (connective, parts),
            Self::Member { levels, .. } if levels.named() == 0 => {
                return Self::constant(!levels.is_empty());
            }
            test => return test,
        };
        let decisive = Self::Junction(connective.dual(), Vec::new());
        let mut flat: Vec<Self> = Vec::new();
        for part in parts
            .into_iter()
            .flat_map(|part| part.normalised().parts_under(connective))
        {
            if part == decisive {
                return decisive;
            }
            if !flat
                .iter_mut()
                .any(|other| other.absorbs(&part, connective))
            {
                flat.push(part);
            }
        }
        for second in 1..flat.len() {
            for first in 0..second {
                if let Some(factored) = factored([&flat[first], &flat[second]], connective) {
                    flat.remove(second);
                    flat[first] = factored;
                    return Self::Junction(connective, flat).normalised();
                }
            }
        }
        if flat.len() == 1 {
            flat.remove(0).normalised_test()
        } else {
            Self::Junction(connective, flat)
        }
    }

    /// Tests of one category may have merged into one that is always true or false.
    fn normalised_test(self) -> Self {
        if matches!(self, Self::Member { .. }) {
            self.normalised()
        } else {
            self
        }
    }

    /// Becomes the junction of itself and `other`, if that is one test.
    fn absorbs(&mut self, other: &Self, connective: Connective) -> bool {
        match (&mut *self, other) {
            (
                Self::Member { category, levels },
                Self::Member {
                    category: same,
                    levels: others,
                },
            ) if category == same => {
                *levels = match connective {
                    Connective::All => levels.intersection(*others),
                    Connective::Any => levels.union(*others),
                };
                true
            }
            _ => self == other,
        }
    }

    /// `scores` has the values of the list's scores.
    pub(super) fn truths(&self, sample: &Sample<'_>, scores: &[Vec<f64>]) -> Vec<bool> {
        match self {
            Self::Member { category, levels } => {
                let codes = sample.categories[*category].iter();
                let is_member = levels.membership();
                codes.map(|&code| is_member[usize::from(code)]).collect()
            }
            Self::Threshold {
                measure,
                categories,
                cuts,
                holds_above,
            } => {
                let values = match *measure {
                    Measure::Term(term) => &sample.terms[term].values,
                    Measure::Score(score) => &scores[score],
                };
                let boundaries: Vec<f64> = cuts.iter().map(|cut| cut.boundary()).collect();
                if let [boundary] = boundaries[..] {
                    return values
                        .iter()
                        .map(|&value| (value > boundary) == *holds_above)
                        .collect();
                }
                let rows = zip(values, sample.cells(categories).0);
                rows.map(|(&value, cell)| (value > boundaries[cell]) == *holds_above)
                    .collect()
            }
            Self::Junction(connective, parts) => {
                let mut truths = vec![*connective == Connective::All; sample.len()];
                for part in parts {
                    let pairs = zip(&mut truths, part.truths(sample, scores));
                    match connective {
                        Connective::All => pairs.for_each(|(all, holds)| *all &= holds),
                        Connective::Any => pairs.for_each(|(any, holds)| *any |= holds),
                    }
                }
                truths
            }
        }
    }

    pub(super) fn size(&self, sample: &Sample<'_>) -> f64 {
        let described = &sample.features.categories;
        match self {
            Self::Member { category, levels } => described[*category].test_size(*levels),
            Self::Threshold {
                measure,
                categories,
                cuts,
                holds_above,
            } => {
                let is_filled = matches!(*measure, Measure::Term(term) if sample.features.quantities.get(term).is_some_and(Quantity::is_filled));
                let holds_if_blank = is_filled && (0.0 > cuts[0].boundary()) == *holds_above;
                let filling = if holds_if_blank { 1.0 } else { 0.0 };
                let keys = categories.iter().map(|&category| &described[category]);
                let keys: f64 = keys
                    .map(|key| key.size + key.level_size() * (key.levels.len() - 1) as f64)
                    .sum();
                let cuts: f64 = cuts
                    .iter()
                    .map(|cut| words::CUT + digits_size(cut.at, 0.0))
                    .sum();
                // "At least" reads better than "at most".
                let inversion = if matches!(measure, Measure::Score(_)) && !holds_above {
                    words::LEVEL
                } else {
                    0.0
                };
                keys + cuts + filling + inversion + measure.size(sample)
            }
            Self::Junction(_, parts) => parts.iter().map(|part| part.size(sample)).sum(),
        }
    }
}

/// `(x && a) || (x && b)` as `x && (a || b)`, and likewise its dual.
fn factored(parts: [&Condition; 2], connective: Connective) -> Option<Condition> {
    let inner = connective.dual();
    let [
        Condition::Junction(_, first),
        Condition::Junction(_, second),
    ] = parts
    else {
        return None;
    };
    let mut common: Vec<Condition> = first
        .iter()
        .filter(|part| second.contains(part))
        .cloned()
        .collect();
    if common.is_empty() {
        return None;
    }
    let rest = |parts: &Vec<Condition>| {
        Condition::Junction(
            inner,
            parts
                .iter()
                .filter(|part| !common.contains(part))
                .cloned()
                .collect(),
        )
    };
    common.push(Condition::Junction(
        connective,
        vec![rest(first), rest(second)],
    ));
    Some(Condition::Junction(inner, common))
}

impl Measure {
    /// The words of a mention.
    pub(super) fn size(self, sample: &Sample<'_>) -> f64 {
        match self {
            Self::Term(term) => sample.recipes[term].size(sample.features),
            Self::Score(_) => words::CONSTRUCT,
        }
    }
}

impl Summand {
    pub(super) fn values<'a>(&self, sample: &'a Sample<'_>) -> Cow<'a, [f64]> {
        match self {
            Self::Term(term) => Cow::Borrowed(&sample.terms[*term].values),
            Self::Point(condition) => condition
                .truths(sample, &[])
                .into_iter()
                .map(f64::from)
                .collect(),
        }
    }
}

impl Score {
    pub(super) fn values(&self, sample: &Sample<'_>) -> Vec<f64> {
        let mut totals = vec![0.0; sample.len()];
        for (weight, summand) in &self.parts {
            zip(&mut totals, &*summand.values(sample))
                .for_each(|(total, value)| *total += weight * value);
        }
        if let Some(divisor) = self.divisor {
            zip(&mut totals, &sample.terms[divisor].values)
                .for_each(|(total, divisor)| *total /= divisor);
        }
        totals
    }

    pub(super) fn size(&self, sample: &Sample<'_>) -> f64 {
        let part = |(weight, summand): &(f64, Summand)| {
            let weight = if weight.abs() == 1.0 {
                0.0
            } else {
                1.0 + digits_size(*weight, 0.0)
            };
            weight
                + match summand {
                    Summand::Term(term) => sample.recipes[*term].computed_size(sample.features),
                    Summand::Point(condition) => condition.size(sample),
                }
        };
        let divisor = self
            .divisor
            .map_or(0.0, |term| Measure::Term(term).size(sample));
        let is_point = |(_, summand): &&(f64, Summand)| matches!(summand, Summand::Point(_));
        let points = self.parts.iter().filter(is_point).count();
        // Beside terms, a point needs its `if`.
        let cases = if points < self.parts.len() {
            points as f64
        } else {
            0.0
        };
        words::SCORE + self.parts.iter().map(part).sum::<f64>() + cases + divisor
    }
}

impl List {
    pub(super) fn constant(class: u32) -> Self {
        Self {
            scores: Vec::new(),
            cases: Vec::new(),
            otherwise: class,
        }
    }

    pub(super) fn score_values(&self, sample: &Sample<'_>) -> Vec<Vec<f64>> {
        self.scores
            .iter()
            .map(|score| score.values(sample))
            .collect()
    }

    /// The class of each row.
    pub(super) fn classes(&self, sample: &Sample<'_>) -> Vec<u32> {
        let scores = self.score_values(sample);
        let mut classes = vec![self.otherwise; sample.len()];
        for (condition, class) in self.cases.iter().rev() {
            for (decided, holds) in zip(&mut classes, condition.truths(sample, &scores)) {
                // Without a branch, the loop is vectorised.
                *decided ^= (*decided ^ class) * u32::from(holds);
            }
        }
        classes
    }

    pub(super) fn size(&self, sample: &Sample<'_>) -> f64 {
        let cases = self
            .cases
            .iter()
            .map(|(condition, _)| condition.size(sample) + words::CASE);
        let scores = self.scores.iter().map(|score| score.size(sample));
        cases.chain(scores).sum()
    }

    /// Visits each condition and each of its parts: those of the cases, and then those of the scores.
    pub(super) fn visit_mut(&mut self, visit: &mut dyn FnMut(&mut Condition)) {
        self.cases
            .iter_mut()
            .for_each(|(condition, _)| condition.visit_mut(visit));
        for (_, summand) in self.scores.iter_mut().flat_map(|score| &mut score.parts) {
            if let Summand::Point(condition) = summand {
                condition.visit_mut(visit);
            }
        }
    }

    /// What [`Self::visit_mut`] visits. A position among these is a slot.
    pub(super) fn conditions(&self) -> Vec<Condition> {
        let mut conditions = Vec::new();
        self.clone()
            .visit_mut(&mut |condition| conditions.push(condition.clone()));
        conditions
    }

    /// How many conditions and summands it takes to evaluate.
    pub(super) fn operations(&self) -> usize {
        let summands = self.scores.iter().map(|score| 3 * score.parts.len());
        self.case_slots() + self.cases.len() + summands.sum::<usize>()
    }

    /// How many slots the cases have. Those of the scores follow.
    pub(super) fn case_slots(&self) -> usize {
        self.cases
            .iter()
            .map(|(condition, _)| condition.slots())
            .sum()
    }

    /// The list with another condition in a slot, not normalised.
    pub(super) fn with(&self, slot: usize, condition: Condition) -> Self {
        let mut changed = self.clone();
        let mut condition = Some(condition);
        let mut slots = 0..;
        changed.visit_mut(&mut |visited| {
            if slots.next() == Some(slot)
                && let Some(condition) = condition.take()
            {
                *visited = condition;
            }
        });
        changed
    }

    /// Without idle cases and scores, and with neighbouring cases of one class joined.
    pub(super) fn normalised(mut self) -> Self {
        let mut cases: Vec<(Condition, u32)> = Vec::new();
        for (mut condition, class) in std::mem::take(&mut self.cases) {
            if let Some((earlier, _)) = cases.pop_if(|(_, earlier)| *earlier == class) {
                condition = Condition::Junction(Connective::Any, vec![earlier, condition]);
            }
            let condition = condition.normalised();
            if condition == Condition::constant(true) {
                self.otherwise = class;
                break;
            }
            if condition != Condition::constant(false) {
                cases.push((condition, class));
            }
        }
        cases.pop_if(|(_, class)| *class == self.otherwise);
        self.cases = cases;

        let old = std::mem::take(&mut self.scores);
        let mut scores: Vec<Score> = Vec::new();
        self.visit_mut(&mut |condition| {
            if let Condition::Threshold {
                measure: Measure::Score(score),
                ..
            } = condition
            {
                let known = scores.iter().position(|known| *known == old[*score]);
                scores.extend(known.is_none().then(|| old[*score].clone()));
                *score = known.unwrap_or(scores.len() - 1);
            }
        });
        for score in &mut scores {
            for (_, summand) in &mut score.parts {
                if let Summand::Point(condition) = summand {
                    *condition = condition.clone().normalised();
                }
            }
        }
        self.scores = scores;
        self.drop_constant_points();
        self.turn_negative_scores();
        self
    }

    /// A score that only subtracts becomes its opposite.
    fn turn_negative_scores(&mut self) {
        let is_negative = |score: &Score| score.parts.iter().all(|(weight, _)| *weight < 0.0);
        let turned: Vec<bool> = self
            .scores
            .iter()
            .map(|score| !score.parts.is_empty() && is_negative(score))
            .collect();
        for (score, _) in zip(&mut self.scores, &turned).filter(|(_, is_turned)| **is_turned) {
            score
                .parts
                .iter_mut()
                .for_each(|(weight, _)| *weight = -*weight);
        }
        self.visit_mut(&mut |condition| {
            if let Condition::Threshold {
                measure: Measure::Score(score),
                cuts,
                holds_above,
                ..
            } = condition
                && turned[*score]
            {
                *holds_above = !*holds_above;
                for cut in cuts {
                    *cut = Cut {
                        at: -cut.at,
                        is_start: !cut.is_start,
                    };
                }
            }
        });
    }

    /// A point that always holds moves the cuts of its score instead.
    fn drop_constant_points(&mut self) {
        let mut bases = Vec::new();
        for score in &mut self.scores {
            let [never, always] =
                [false, true].map(|truth| Summand::Point(Condition::constant(truth)));
            let is_constant = |(_, summand): &mut (f64, Summand)| {
                *summand == never || (*summand == always && score.divisor.is_none())
            };
            let dropped = score.parts.extract_if(.., is_constant);
            bases.push(
                dropped
                    .filter(|(_, summand)| *summand == always)
                    .map(|(weight, _)| weight)
                    .sum::<f64>(),
            );
        }
        self.visit_mut(&mut |condition| {
            if let Condition::Threshold {
                measure: Measure::Score(score),
                cuts,
                ..
            } = condition
            {
                cuts.iter_mut().for_each(|cut| cut.at -= bases[*score]);
            }
        });
    }
}
