//! Other forms of a list, which need no look at the rows.

use super::list::{Condition, List, Measure, Score, Summand};
use crate::cut::Cut;
use crate::digits::to_digits;
use crate::graph::Connective;
use crate::tuning::decisions;

/// What a test of a score may amount to: that all of its points hold, or any, or a test of its only term.
pub(super) fn unscored(list: &List, condition: &Condition) -> Vec<Condition> {
    let Condition::Threshold {
        measure: Measure::Score(score),
        cuts,
        holds_above,
        ..
    } = condition
    else {
        return Vec::new();
    };
    let parts = &list.scores[*score].parts;
    let test = |(weight, summand): &(f64, Summand)| match summand {
        Summand::Point(condition) => condition.clone(),
        Summand::Term(term) => {
            let cut = Cut {
                at: to_digits(cuts[0].at / weight, decisions::WEIGHT_DIGITS),
                ..cuts[0]
            };
            Condition::threshold(Measure::Term(*term), cut, *weight > 0.0)
        }
    };
    let junction = |connective| {
        let above = Condition::Junction(connective, parts.iter().map(test).collect());
        if *holds_above { above } else { above.negated() }
    };
    vec![junction(Connective::All), junction(Connective::Any)]
}

/// The list with one case moved or turned round, or with a simpler score.
pub(super) fn rearrangements(list: &List) -> Vec<List> {
    let mut lists = Vec::new();
    for from in 0..list.cases.len() {
        for to in (0..list.cases.len()).filter(|&to| to != from && to + 1 != from) {
            let mut moved = list.clone();
            let case = moved.cases.remove(from);
            moved.cases.insert(to, case);
            lists.push(moved);
        }
    }
    let mut turned = list.clone();
    if let Some((condition, class)) = turned.cases.last_mut() {
        *condition = condition.clone().negated();
        std::mem::swap(class, &mut turned.otherwise);
        lists.push(turned);
    }
    for (at, score) in list.scores.iter().enumerate() {
        for part in 0..score.parts.len() {
            lists.extend(
                [Connective::Any, Connective::All]
                    .into_iter()
                    .flat_map(|how| without_point(list, at, part, how)),
            );
        }
        for changed in simpler_scores(score) {
            let mut list = list.clone();
            list.scores[at] = changed;
            lists.push(list);
        }
    }
    lists
}

/// The list in which a point of a score has become a test of its own: one that is enough by itself, or is needed.
fn without_point(list: &List, score: usize, part: usize, connective: Connective) -> Option<List> {
    let mut list = list.clone();
    let (weight, Summand::Point(point)) = list.scores[score].parts.remove(part) else {
        return None;
    };
    let mut slots = Vec::new();
    for (slot, condition) in list.conditions().into_iter().enumerate() {
        if matches!(condition, Condition::Threshold { measure, .. } if measure == Measure::Score(score))
        {
            slots.push((slot, condition));
        }
    }
    // From the last, so that the earlier slots keep their numbers.
    for (slot, mut test) in slots.into_iter().rev() {
        let Condition::Threshold {
            cuts, holds_above, ..
        } = &mut test
        else {
            return None;
        };
        if connective == Connective::All {
            cuts.iter_mut().for_each(|cut| cut.at -= weight);
        }
        let joined = if *holds_above {
            Condition::Junction(connective, vec![point.clone(), test])
        } else {
            Condition::Junction(connective.dual(), vec![point.clone().negated(), test])
        };
        list = list.with(slot, joined);
    }
    Some(list)
}

fn simpler_scores(score: &Score) -> Vec<Score> {
    let mut scores = Vec::new();
    if score.divisor.is_some() {
        scores.push(Score {
            divisor: None,
            ..score.clone()
        });
    }
    for (second, (weight, summand)) in score.parts.iter().enumerate() {
        let Summand::Point(later) = summand else {
            continue;
        };
        for step in [-1.0, 1.0].into_iter().filter(|step| weight + step > 0.0) {
            let mut changed = score.clone();
            changed.parts[second].0 += step;
            scores.push(changed);
        }
        for first in 0..second {
            let Summand::Point(earlier) = &score.parts[first].1 else {
                continue;
            };
            for connective in [Connective::Any, Connective::All] {
                let mut merged = score.clone();
                merged.parts.remove(second);
                merged.parts[first].1 = Summand::Point(Condition::Junction(
                    connective,
                    vec![earlier.clone(), later.clone()],
                ));
                scores.push(merged);
            }
        }
    }
    scores
}
