//! Cuts candidates down to those that are inductive (Flanagan and Leino's Houdini), for a teacher that may give up.
//!
//! Each query is about one candidate on one path of a rule, which the teacher can settle by substitution.

use super::vanishing::equalities;
use crate::knowledge::Knowledge;
use crate::normalised::{Point, Rule, Rules};
use crate::sample::Code;
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::polynomials::MOST_REFITS;
use crate::{Model, Term};

/// What may hold of one predicate.
pub(super) struct Candidates {
    pub(super) points: Vec<Point>,
    pub(super) equalities: Vec<Term>,
    pub(super) others: Vec<Term>,
}

/// What a query about a rule found.
enum Finding {
    Holds,
    /// It fails at this point of the head, if that is known and small.
    MayFail(Option<Point>),
}

fn examine(
    rule: &Rule,
    model: &Model,
    conclusion: &Term,
    teacher: &mut Teacher,
) -> Result<Finding, Stop> {
    let premises = Term::and(rule.body.iter().map(|occurrence| occurrence.under(model)));
    let denied = rule
        .head
        .as_ref()
        .map_or(Term::bool(true), |head| !head.of(conclusion));
    for path in rule.paths() {
        let violation = Term::and(
            path.iter()
                .cloned()
                .chain([premises.clone(), denied.clone()]),
        );
        match Stop::tolerate(teacher.find(&violation, &rule.vars))? {
            Some(None) => {}
            Some(Some(values)) => {
                return Ok(Finding::MayFail(
                    rule.head.as_ref().and_then(|head| head.point(&values)),
                ));
            }
            None => return Ok(Finding::MayFail(None)),
        }
    }
    Ok(Finding::Holds)
}

/// The lemmas together with the candidates that are inductive.
pub(super) fn inductive(
    knowledge: &Knowledge<'_>,
    mut candidates: Vec<Candidates>,
    degree: usize,
    teacher: &mut Teacher,
) -> Result<Model, Stop> {
    let rules = &knowledge.rules;
    let mut dropped = Vec::new();
    let mut refits = vec![0; candidates.len()];
    let all = |own: &Candidates| [&own.equalities[..], &own.others].concat();
    let mut is_stale = true;
    while std::mem::take(&mut is_stale) {
        for (rule, head) in rules
            .rules
            .iter()
            .filter_map(|rule| Some((rule, rule.head.as_ref()?.predicate)))
        {
            for candidate in all(&candidates[head]) {
                if !all(&candidates[head]).contains(&candidate) {
                    continue;
                }
                let model = knowledge.with_lemmas(candidates.iter().map(|own| Term::and(all(own))));
                let Finding::MayFail(point) = examine(rule, &model, &candidate, teacher)? else {
                    continue;
                };
                let own = &mut candidates[head];
                if let Some(point) = point {
                    own.others
                        .retain(|other| Code::of(other).holds(&point) != Some(false));
                    if own.equalities.contains(&candidate) && refits[head] < MOST_REFITS {
                        refits[head] += 1;
                        own.points.push(point);
                        own.equalities =
                            equalities(&own.points, &rules.sorts[head], degree, &mut teacher.task)?;
                    }
                }
                dropped.push((head, candidate));
                for list in [&mut own.equalities, &mut own.others] {
                    list.retain(|kept| !dropped.contains(&(head, kept.clone())));
                }
                is_stale = true;
            }
        }
    }
    Ok(knowledge.with_lemmas(candidates.iter().map(|own| Term::and(all(own)))))
}

/// Whether `model` can be shown to satisfy all these rules.
pub(super) fn satisfies<'a>(
    model: &Model,
    rules: impl IntoIterator<Item = &'a Rule>,
    teacher: &mut Teacher,
) -> Result<bool, Stop> {
    for rule in rules {
        let conclusions = rule.head.as_ref().map_or(vec![Term::bool(false)], |head| {
            model.formulas[head.predicate].conjuncts()
        });
        for conclusion in conclusions {
            if let Finding::MayFail(_) = examine(rule, model, &conclusion, teacher)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// `model` without the conjuncts that the rules can be shown not to need, larger ones first.
pub(super) fn trimmed(
    mut model: Model,
    rules: &Rules,
    teacher: &mut Teacher,
) -> Result<Model, Stop> {
    let mut users: Vec<_> = rules.rules.iter().collect();
    users.sort_by_key(|rule| rule.head.is_some());
    for predicate in 0..model.formulas.len() {
        let users = users.iter().copied().filter(|rule| {
            rule.body
                .iter()
                .any(|occurrence| occurrence.predicate == predicate)
        });
        let mut conjuncts = model.formulas[predicate].conjuncts();
        conjuncts.sort_by_key(|conjunct| (conjunct.degree(), conjunct.tree_size()));
        for at in (0..conjuncts.len()).rev() {
            let conjunct = conjuncts.remove(at);
            model.formulas[predicate] = Term::and(conjuncts.iter().cloned());
            if !satisfies(&model, users.clone(), teacher)? {
                conjuncts.insert(at, conjunct);
            }
        }
        model.formulas[predicate] = Term::and(conjuncts);
    }
    Ok(model)
}
