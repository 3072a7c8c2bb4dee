//! Small changes to a rule, each kept only if the table agrees: how its tests treat blanks, which tests it can do
//! without, and round times.

use graybox_core::calendar::TIME_DIGITS;
use graybox_core::{Aspect, Comparison, Derived, Formula, Kind, Qualifier, Relation, Term, Unit};

use crate::body::Body;
use crate::tuning::{MISTAKE, SIMPLIFIED_TESTS};
use crate::view::{Fills, View};

/// The body with each test, counted from the left, replaced by what `change` makes of it.
pub(crate) fn with_tests(
    body: &Body,
    mut change: impl FnMut(usize, &Qualifier) -> Formula,
) -> Body {
    let mut count = 0..;
    body.with_conditions(|condition| {
        condition.with_tests(&mut |test| change(count.next().unwrap_or(0), test))
    })
}

/// The body with `formula` for one of its tests.
pub(crate) fn with_test(body: &Body, place: usize, formula: &Formula) -> Body {
    with_tests(body, |at, test| {
        if at == place {
            formula.clone()
        } else {
            test.clone().into()
        }
    })
}

pub(crate) struct Simplifier<'a> {
    pub(crate) view: &'a View<'a>,
    pub(crate) rows: &'a [u32],
    /// The weight of the rows that a body gets wrong.
    pub(crate) loss: &'a dyn Fn(&Body) -> f64,
    /// Whether mistakes may be traded for size.
    pub(crate) trades: bool,
}

impl Simplifier<'_> {
    /// A body for the table, from one for its columns with `fills`.
    pub(crate) fn lifted(&self, body: &Body, fills: &Fills) -> Body {
        let tests = body.qualifiers();
        let choices: Vec<Vec<Formula>> = tests
            .iter()
            .map(|test| self.view.liftings(test, fills, self.rows))
            .collect();
        let mut chosen: Vec<usize> = choices.iter().map(|choices| choices.len() - 1).collect();
        let build = |chosen: &[usize]| with_tests(body, |at, _| choices[at][chosen[at]].clone());
        if tests.len() > SIMPLIFIED_TESTS {
            return build(&chosen);
        }
        let rank = |chosen: &[usize]| {
            let body = build(chosen);
            let loss = (self.loss)(&body);
            let size = f64::from(body.size());
            if self.trades {
                (MISTAKE * loss + size, 0.0)
            } else {
                (loss, size)
            }
        };
        for at in (0..tests.len()).filter(|&at| choices[at].len() > 1) {
            let ranks = (0..choices[at].len()).map(|choice| {
                (
                    rank(&[&chosen[..at], &[choice], &chosen[at + 1..]].concat()),
                    choice,
                )
            });
            chosen[at] = ranks
                .reduce(|best, next| if next.0 < best.0 { next } else { best })
                .map_or(0, |best| best.1);
        }
        let has_blanks = choices.iter().any(|choices| choices.len() > 1);
        self.with_round_times(if has_blanks {
            self.pruned(build(&chosen))
        } else {
            body.clone()
        })
    }

    /// The body without the tests that it does as well without.
    pub(crate) fn pruned(&self, mut body: Body) -> Body {
        let mut place = 0;
        let count = body.qualifiers().len();
        let loss = (self.loss)(&body);
        while count <= 2 * SIMPLIFIED_TESTS && place < body.qualifiers().len() {
            let shorter =
                [false, true].map(|value| with_test(&body, place, &Formula::constant(value)));
            match shorter
                .into_iter()
                .find(|shorter| (self.loss)(shorter) <= loss)
            {
                Some(shorter) => (body, place) = (shorter, 0),
                None => place += 1,
            }
        }
        body
    }

    /// `start >= 18:00` where the learner, which takes its bounds from the data, has `start > 17:58`.
    fn with_round_times(&self, mut body: Body) -> Body {
        let mut loss = None;
        for place in 0..body.qualifiers().len() {
            let rounder = body
                .qualifiers()
                .get(place)
                .map(|test| self.rounder(test))
                .unwrap_or_default();
            let mut rounder = rounder
                .into_iter()
                .map(|test| with_test(&body, place, &test.into()));
            let is_as_good = |other: &Body| {
                (self.loss)(other) <= *loss.get_or_insert_with(|| (self.loss)(&body))
            };
            body = rounder.find(is_as_good).unwrap_or(body);
        }
        body
    }

    /// Tests on a time or a duration with bounds near to this one's, the roundest first.
    fn rounder(&self, test: &Qualifier) -> Vec<Qualifier> {
        const STEPS: [i64; 7] = [86_400, 3600, 1800, 900, 300, 60, 1];
        let Qualifier::Compare(Comparison {
            sum,
            relation,
            bound,
        }) = test
        else {
            return Vec::new();
        };
        let ([(Term::Arg(arg), coefficient)], Some(Ok(bound))) =
            (&sum[..], bound.as_int().map(i64::try_from))
        else {
            return Vec::new();
        };
        // A period begins at its time, and a limit is there to be exceeded.
        let (from, beyond) = match relation {
            Relation::Ge | Relation::Gt if coefficient.is_one() => (Relation::Ge, Relation::Gt),
            Relation::Lt | Relation::Le if coefficient.is_one() => (Relation::Lt, Relation::Le),
            _ => return Vec::new(),
        };
        if let Some(Derived::Of(Aspect::Hour, input)) = self.view.features.derivation(*arg) {
            let hour = bound + i64::from(*relation == beyond);
            let time = self
                .view
                .features
                .find(Derived::Of(Aspect::Time, input))
                .filter(|_| (0..24).contains(&hour));
            let test =
                |time| Comparison::new([(Term::Arg(time), 1.into())], from, (hour * 10_000).into());
            return Vec::from_iter(time.map(test).map(Qualifier::Compare));
        }
        let near = |seconds: i64, step: i64| {
            let below = seconds.div_euclid(step) * step;
            if 2 * (seconds - below) <= step {
                [below, below + step]
            } else {
                [below + step, below]
            }
        };
        let (bounds, relations): (Vec<i64>, _) = match (
            self.view.features.derivation(*arg),
            self.view.features.kind(*arg),
        ) {
            (Some(Derived::Duration(Unit::Days, _)), _) => (vec![0], [beyond, from]),
            (Some(Derived::Duration(unit, _)), _) => {
                let (unit, seconds) = (unit.seconds(), bound.saturating_mul(unit.seconds()));
                let steps = STEPS.into_iter().filter(|&step| step > unit);
                (
                    steps
                        .flat_map(|step| near(seconds, step))
                        .map(|seconds| seconds / unit)
                        .collect(),
                    [beyond, from],
                )
            }
            (_, kind) if kind.has_time() => {
                let day = bound - bound % TIME_DIGITS;
                let time = bound % TIME_DIGITS;
                let seconds = time / 10_000 * 3600 + time / 100 % 100 * 60 + time % 100;
                let steps = STEPS.into_iter().skip(usize::from(kind == Kind::Clock));
                let times = steps
                    .flat_map(|step| near(seconds, step))
                    .filter(|seconds| (0..86_400).contains(seconds));
                (
                    times
                        .map(|s| day + s / 3600 * 10_000 + s / 60 % 60 * 100 + s % 60)
                        .collect(),
                    [from, beyond],
                )
            }
            _ => return Vec::new(),
        };
        let test = |bound: i64, relation| {
            Qualifier::Compare(Comparison {
                sum: sum.clone(),
                relation,
                bound: bound.into(),
            })
        };
        bounds
            .into_iter()
            .flat_map(|bound| relations.map(|relation| test(bound, relation)))
            .collect()
    }
}
