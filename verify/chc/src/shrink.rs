//! Drops the parts of a model that no rule needs, since people read invariants.

use graybox_logic::Linear;
use rustc_hash::FxHashSet;

use crate::normalised::{Rule, Rules};
use crate::scalar::Verdict;
use crate::scheduler::{Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::shrinking::{
    LEAST_CORE_WORK, LEAST_POLISHING, MANY_DISJUNCTIONS, MAX_LITERALS, MAX_PLAIN_MODULUS,
    MOST_CORE_WORK, MOST_POLISHING,
};
use crate::{Model, Op, Sort, Term};

/// A formula in negation normal form, with its literals numbered across the model.
enum Node {
    Literal(usize),
    And(Vec<Node>),
    Or(Vec<Node>),
}

struct Outline {
    formulas: Vec<Node>,
    /// (predicate, literal).
    literals: Vec<(usize, Term)>,
}

/// A model in which some literals of `model` have become true. `None` if the teacher or the budget fails.
/// The effort is in proportion to that of the `search`.
pub(crate) fn shrink(
    rules: &Rules,
    model: &Model,
    search: Work,
    teacher: &mut Teacher,
) -> Option<Model> {
    let mut outline = Outline {
        formulas: Vec::new(),
        literals: Vec::new(),
    };
    for (predicate, formula) in model.formulas.iter().enumerate() {
        let part = outline.read(predicate, formula)?;
        outline.formulas.push(part);
    }
    let cores = search.clamp(LEAST_CORE_WORK, MOST_CORE_WORK);
    teacher.task.allow(cores);
    teacher.limit_queries(cores / 8);
    let mut needed = outline.needed(rules, teacher).ok()?;
    // Running out of work in these passes leaves a model all the same.
    let polishing = (search / 4).clamp(LEAST_POLISHING, MOST_POLISHING);
    teacher.task.allow(polishing);
    teacher.limit_queries(polishing / 4);
    let _ = outline.polish(rules, &mut needed, teacher);
    let mut model = outline.model(&needed);
    teacher.task.allow(polishing / 2);
    let _ = model
        .formulas
        .iter_mut()
        .try_for_each(|formula| drop_covered_cases(formula, teacher));
    Some(model)
}

/// Whether a formula of a model lists cases, where a law might cover them all.
pub(crate) fn lists_cases(formula: &Term) -> bool {
    formula
        .subterms()
        .iter()
        .filter(|term| *term.op() == Op::Or)
        .count()
        >= MANY_DISJUNCTIONS
}

/// The verdict with its model flattened, two opposite bounds written as an equality, and `t mod m = r`
/// written as `t = m * (t div m) + r`, but for the smallest moduli.
/// People check models again, and Z3 5 is often lost where it must combine remainders modulo `m` and its factors.
pub(crate) fn respelled(verdict: Verdict) -> Verdict {
    let Verdict::Safe(model) = verdict else {
        return verdict;
    };
    let is_large_remainder = |term: &Term| {
        *term.op() == Op::Mod
            && term.args()[1]
                .as_int()
                .is_some_and(|modulus| *modulus > MAX_PLAIN_MODULUS.into())
    };
    let respell = |term: &Term, args: Vec<Term>| match (term.op(), &args[..]) {
        (Op::Eq, [left, remainder]) if is_large_remainder(left) && remainder.as_int().is_some() => {
            let dividend = &left.args()[0];
            let modulus = &left.args()[1];
            let multiple = modulus.clone() * dividend.clone().quotient(modulus.clone());
            dividend.clone().equals(multiple + remainder.clone())
        }
        (Op::And, _) => with_equalities(Term::and(args).conjuncts()),
        _ => term.with_args(args),
    };
    Verdict::Safe(Model {
        formulas: model
            .formulas
            .iter()
            .map(|formula| formula.fold(respell))
            .collect(),
    })
}

/// The conjunction, with `a = b` in place of `a <= b` and `b <= a`.
fn with_equalities(conjuncts: Vec<Term>) -> Term {
    let forms: Vec<_> = conjuncts
        .iter()
        .map(|part| Some(Linear::of_inequality(part)?.tightened()))
        .collect();
    let bounds: FxHashSet<_> = forms.iter().flatten().collect();
    let merge = |(part, form): (Term, &Option<Linear>)| {
        form.as_ref()
            .filter(|form| bounds.contains(&form.negated()))
            .map_or(part, Linear::is_zero)
    };
    Term::and(Term::and(conjuncts.into_iter().zip(&forms).map(merge)).conjuncts())
}

/// Drops each case of a disjunction at the top of `formula` that adds no state to it.
fn drop_covered_cases(formula: &mut Term, teacher: &mut Teacher) -> Result<(), Stop> {
    let mut conjuncts = formula.conjuncts();
    for at in 0..conjuncts.len() {
        for case in conjuncts[at]
            .disjuncts()
            .into_iter()
            .filter(|case| case.conjuncts().len() > 1)
        {
            let others = Term::or(
                conjuncts[at]
                    .disjuncts()
                    .into_iter()
                    .filter(|other| *other != case),
            );
            if !teacher.admits(&Term::and([formula.clone(), !others.clone()]))? {
                conjuncts[at] = others;
                *formula = Term::and(conjuncts.iter().cloned());
            }
        }
    }
    Ok(())
}

impl Outline {
    fn read(&mut self, predicate: usize, formula: &Term) -> Option<Node> {
        let conjuncts = formula.conjuncts();
        let disjuncts = formula.disjuncts();
        let mut parts = |terms: &[Term]| {
            terms
                .iter()
                .map(|term| self.read(predicate, term))
                .collect::<Option<_>>()
        };
        if conjuncts.len() != 1 {
            return parts(&conjuncts).map(Node::And);
        } else if disjuncts.len() != 1 {
            return parts(&disjuncts).map(Node::Or);
        }
        let literal = if *formula.op() == Op::Not {
            formula.normalised()
        } else {
            formula.clone()
        };
        self.literals.push((predicate, literal));
        (self.literals.len() <= MAX_LITERALS).then_some(Node::Literal(self.literals.len() - 1))
    }

    /// The literals that the queries rest on, those that these rest on, and so on.
    fn needed(&self, rules: &Rules, teacher: &mut Teacher) -> Result<Vec<bool>, Stop> {
        let mut needed = vec![false; self.literals.len()];
        // For each rule, the conclusion that it is known to support.
        let mut supported = vec![Term::bool(true); rules.rules.len()];
        let mut is_stale = true;
        while std::mem::take(&mut is_stale) {
            for (rule, supported) in rules
                .rules
                .iter()
                .zip(&mut supported)
                .rev()
                .filter(|(rule, _)| !rule.body.is_empty())
            {
                let conclusion = rule.head.as_ref().map_or(Term::bool(false), |head| {
                    head.of(&self.formula(head.predicate, &needed))
                });
                if conclusion != *supported {
                    teacher.task.spend(1)?;
                    let support = teacher
                        .scoped(|teacher| self.support(rule, &conclusion, &mut needed, teacher));
                    if Stop::tolerate(support)?.is_none() {
                        let is_premise = |predicate| {
                            rule.body
                                .iter()
                                .any(|occurrence| occurrence.predicate == predicate)
                        };
                        needed
                            .iter_mut()
                            .zip(&self.literals)
                            .for_each(|(own, (predicate, _))| *own |= is_premise(*predicate));
                    }
                    *supported = conclusion;
                    is_stale = true;
                }
            }
        }
        Ok(needed)
    }

    /// Tries to do without each needed literal in turn. A weaker predicate can only break the rules that use it.
    fn polish(
        &self,
        rules: &Rules,
        needed: &mut Vec<bool>,
        teacher: &mut Teacher,
    ) -> Result<(), Stop> {
        'literals: for (at, &(predicate, _)) in self.literals.iter().enumerate().rev() {
            let mut fewer = needed.clone();
            if !std::mem::take(&mut fewer[at]) {
                continue;
            }
            teacher.task.spend(self.literals.len() as Work)?;
            let weaker = self.model(&fewer);
            for rule in rules.rules.iter().filter(|rule| {
                rule.body
                    .iter()
                    .any(|occurrence| occurrence.predicate == predicate)
            }) {
                if Stop::tolerate(teacher.admits(&rule.violation(&weaker)))? != Some(false) {
                    continue 'literals;
                }
            }
            *needed = fewer;
        }
        Ok(())
    }

    /// Marks enough literals of the premises for the rule to imply `conclusion`.
    fn support(
        &self,
        rule: &Rule,
        conclusion: &Term,
        needed: &mut [bool],
        teacher: &mut Teacher,
    ) -> Result<(), Stop> {
        let mut optional = Vec::new();
        let mut switches = Vec::new();
        for occurrence in &rule.body {
            teacher.assert(&self.formulas[occurrence.predicate].write(&mut |at| {
                let literal = occurrence.of(&self.literals[at].1);
                if needed[at] {
                    return literal;
                }
                optional.push(at);
                switches.push(Term::var(rule.vars.len() + switches.len(), Sort::Bool));
                switches[switches.len() - 1].clone().implies(literal)
            }));
        }
        teacher.assert(&Term::and([rule.constraint.clone(), !conclusion.clone()]));
        // A core is seldom minimal, and often nothing more is needed at all.
        if teacher.is_sat(&[])? {
            if teacher.is_sat(&switches)? {
                return Err(Stop::GaveUp);
            }
            teacher
                .core()
                .into_iter()
                .for_each(|at| needed[optional[at]] = true);
        }
        Ok(())
    }

    fn formula(&self, predicate: usize, needed: &[bool]) -> Term {
        self.formulas[predicate].write(&mut |at| {
            if needed[at] {
                self.literals[at].1.clone()
            } else {
                Term::bool(true)
            }
        })
    }

    fn model(&self, needed: &[bool]) -> Model {
        Model {
            formulas: (0..self.formulas.len())
                .map(|predicate| self.formula(predicate, needed))
                .collect(),
        }
    }
}

impl Node {
    fn write(&self, literal: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Self::Literal(at) => literal(*at),
            Self::And(parts) => {
                Term::and(Term::and(parts.iter().map(|part| part.write(literal))).conjuncts())
            }
            Self::Or(parts) => {
                Term::or(Term::or(parts.iter().map(|part| part.write(literal))).disjuncts())
            }
        }
    }
}
