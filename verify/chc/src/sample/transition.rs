//! One path of a rule, compiled to compute one application's arguments from those of the others.

use dashu_int::ops::Abs;
use graybox_core::Int;
use rand::Rng;
use rand::rngs::SmallRng;

use super::Code;
use crate::normalised::{Occurrence, Point, Rule, View};
use crate::{Op, Sort, Term};
use graybox_logic::Linear;

/// Larger values are of no use as data, and leave no room for sums and small multiples.
const MAX_MAGNITUDE: u64 = 1 << 44;

/// `coefficient * variable + rest <= 0`.
struct Limit {
    coefficient: i64,
    rest: Code,
}

enum Action {
    Check(Code),
    Choose {
        var: usize,
        sort: Sort,
        limits: Vec<Limit>,
    },
}

pub(super) struct Transition {
    /// The applications that must be given.
    pub(super) inputs: Vec<Occurrence>,
    /// The one that is computed; `None` stands for false.
    pub(super) output: Option<Occurrence>,
    /// Whether another try with the same inputs may end differently.
    pub(super) chooses: bool,
    /// The number of instructions.
    pub(super) size: usize,
    actions: Vec<Action>,
    results: Vec<Code>,
}

impl Transition {
    pub(super) fn new(
        rule: &Rule,
        path: &[Term],
        inputs: &[&Occurrence],
        output: Option<&Occurrence>,
    ) -> Self {
        let View { images, conditions } = View::new(rule, path, inputs);
        let results = output.map_or(&[][..], |occurrence| &images[occurrence.vars.clone()]);
        let is_free = |var: &usize| {
            !inputs
                .iter()
                .any(|occurrence| occurrence.vars.contains(var))
        };
        let free_in = |term: &Term| {
            term.variables()
                .into_iter()
                .filter(is_free)
                .collect::<Vec<_>>()
        };
        let mut pending: Vec<_> = conditions
            .iter()
            .map(|term| (free_in(term), term, limits_of(term)))
            .collect();
        let mut free: Vec<_> = conditions.iter().chain(results).flat_map(free_in).collect();
        free.sort_unstable();
        free.dedup();
        let mut actions = Vec::new();
        let chooses = !free.is_empty();
        loop {
            let decided = pending.extract_if(.., |(unknown, ..)| unknown.is_empty());
            actions.extend(decided.map(|(_, term, _)| Action::Check(Code::of(term))));
            // The most constrained variable first, so that a choice seldom has to be undone.
            let own = |var: usize| {
                pending
                    .iter()
                    .filter(move |(unknown, ..)| *unknown == [var])
            };
            let Some(var) = free
                .iter()
                .copied()
                .rev()
                .max_by_key(|&var| own(var).count())
            else {
                break;
            };
            let limits = own(var)
                .flat_map(|(.., forms)| forms)
                .filter_map(|form| Limit::on(var, form))
                .collect();
            actions.push(Action::Choose {
                var,
                sort: rule.vars[var],
                limits,
            });
            free.retain(|&other| other != var);
            pending
                .iter_mut()
                .for_each(|(unknown, ..)| unknown.retain(|&other| other != var));
        }
        let results: Vec<_> = results.iter().map(Code::of).collect();
        let size_of = |action: &Action| {
            if let Action::Check(code) = action {
                code.size()
            } else {
                10
            }
        };
        let size = actions
            .iter()
            .map(size_of)
            .chain(results.iter().map(Code::size))
            .sum();
        let inputs = inputs
            .iter()
            .map(|&occurrence| occurrence.clone())
            .collect();
        Self {
            inputs,
            output: output.cloned(),
            chooses,
            size,
            actions,
            results,
        }
    }

    /// Tries the path once. `vars` holds the inputs at their places; choices are about `scale` from a limit.
    pub(super) fn run(&self, vars: &mut [i64], scale: i64, rng: &mut SmallRng) -> Option<Point> {
        for action in &self.actions {
            match action {
                Action::Check(condition) => {
                    condition.holds(vars).filter(|&holds| holds).map(drop)?
                }
                Action::Choose {
                    var,
                    sort: Sort::Bool,
                    ..
                } => vars[*var] = rng.random_range(0..=1),
                Action::Choose { var, limits, .. } => {
                    vars[*var] = choose(limits, vars, scale, rng)?
                }
            }
        }
        let is_small = |value: &i64| value.unsigned_abs() < MAX_MAGNITUDE;
        self.results
            .iter()
            .map(|code| code.value(vars).filter(is_small))
            .collect()
    }
}

/// Forms that are at most zero where `condition` holds.
fn limits_of(condition: &Term) -> Vec<Linear> {
    match Linear::of_comparison(condition) {
        Some(form) if *condition.op() == Op::Eq => vec![form.negated(), form],
        _ => Linear::of_inequality(condition).into_iter().collect(),
    }
}

impl Limit {
    fn on(var: usize, form: &Linear) -> Option<Self> {
        let leaf = Term::var(var, Sort::Int);
        let coefficient = form.coefficient(&leaf);
        let rest = form.plus(&Linear::of(&leaf), &-&coefficient).to_term();
        let is_usable =
            (&coefficient).abs() < Int::from(MAX_MAGNITUDE) && !rest.variables().contains(&var);
        let coefficient = i64::try_from(coefficient)
            .ok()
            .filter(|&c| c != 0 && is_usable)?;
        Some(Self {
            coefficient,
            rest: Code::of(&rest),
        })
    }
}

/// A value within the limits: near one of them or near zero, since that is where behaviour changes.
fn choose(limits: &[Limit], vars: &[i64], scale: i64, rng: &mut SmallRng) -> Option<i64> {
    let far = MAX_MAGNITUDE as i64;
    let mut low = -far;
    let mut high = far;
    for Limit { coefficient, rest } in limits {
        let room = rest
            .value(vars)?
            .checked_neg()?
            .div_euclid(coefficient.abs());
        if *coefficient > 0 {
            high = high.min(room)
        } else {
            low = low.max(-room)
        }
    }
    let anchors = [low, high, 0]
        .into_iter()
        .filter(|&at| at.abs_diff(0) < MAX_MAGNITUDE && low <= at && at <= high);
    let anchor = anchors
        .clone()
        .nth(rng.random_range(0..anchors.count().max(1)))?;
    let reach = if rng.random_ratio(1, 4) {
        rng.random_range(0..=1)
    } else {
        scale
    };
    Some(rng.random_range(low.max(anchor - reach)..=high.min(anchor + reach)))
}
