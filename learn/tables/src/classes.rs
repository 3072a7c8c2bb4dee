//! Several classes as a decision list (Rivest): set apart the class that is easiest to tell from the rest, and go on
//! with the rows that are left.

use graybox_core::Formula;
use graybox_learn::{Effort, Error, Options, Tolerance};

use crate::body::Body;
use crate::search::{Found, Search};
use crate::simplify::Simplifier;
use crate::tuning::{FORESEEN_CLASSES, FORESEEN_ROWS, MISTAKE, RELEARNED_CLASSES};

/// What the cases that are still to come may spend.
#[derive(Clone, Copy)]
struct Allowance {
    /// The weight of their mistakes; `None` leaves it to the learner.
    mistakes: Option<f64>,
    tests: Option<usize>,
}

pub(crate) fn decision_list(
    search: &mut Search<'_>,
    codes: &[u32],
    names: &[String],
    rows: &[u32],
) -> Result<Option<Body>, Error> {
    let allowed = search.allowed(rows);
    let most = search.options.max_tests;
    // Limits on the whole list are hard to share out, so they are imposed only if the list that needs none breaks them.
    let free = Allowance {
        mistakes: (allowed == 0.0).then_some(0.0),
        tests: None,
    };
    let body = List {
        codes,
        names,
        allowance: free,
    }
    .learn(search, rows)?;
    let keeps_limits = |body: &Body| {
        search.view.weight(&search.view.mistakes(body, rows)) <= allowed
            && most.is_none_or(|most| body.qualifiers().len() <= most)
    };
    if body.as_ref().is_none_or(keeps_limits) {
        return Ok(body);
    }
    search.restart();
    List {
        codes,
        names,
        allowance: Allowance {
            mistakes: allowed.is_finite().then_some(allowed),
            tests: most,
        },
    }
    .learn(search, rows)
}

struct List<'a> {
    codes: &'a [u32],
    names: &'a [String],
    allowance: Allowance,
}

/// A class that is not in the list yet.
struct Draft {
    class: u32,
    /// A condition for it, learned on the open rows or on more.
    found: Option<Found>,
    is_fresh: bool,
}

impl Draft {
    fn formula(&self) -> Option<&Formula> {
        self.found.as_ref()?.formula.as_ref()
    }
}

impl List<'_> {
    fn labels(&self, class: u32, rows: &[u32]) -> Vec<bool> {
        rows.iter()
            .map(|&row| self.codes[row as usize] == class)
            .collect()
    }

    /// The weight of each class among `rows`.
    fn census(&self, search: &Search<'_>, rows: &[u32]) -> Vec<f64> {
        let mut weights = vec![0.0; self.names.len()];
        rows.iter().for_each(|&row| {
            weights[self.codes[row as usize] as usize] += search.view.weight(&[row])
        });
        weights
    }

    fn learn(mut self, search: &mut Search<'_>, rows: &[u32]) -> Result<Option<Body>, Error> {
        let classes = 0..self.names.len() as u32;
        let mut drafts: Vec<Draft> = classes
            .map(|class| Draft {
                class,
                found: None,
                is_fresh: false,
            })
            .collect();
        // The open rows are those that no case has taken, of the classes that have no case yet.
        let mut cases = Vec::<(Formula, u32)>::new();
        let mut open = rows.to_vec();
        let mut untaken = rows.to_vec();
        loop {
            let weights = self.census(search, &open);
            drafts.retain(|draft| weights[draft.class as usize] > 0.0);
            if drafts.len() < 2 || self.allowance.tests == Some(0) {
                break;
            }
            let at = self.choose(search, &mut drafts, &open, &weights)?;
            let Draft { class, found, .. } = drafts.remove(at);
            let Some(condition) = found.and_then(|found| search.keep(found)) else {
                return Ok(None);
            };
            let loss = search.loss(&condition, &open, &self.labels(class, &open));
            self.allowance.mistakes = self.allowance.mistakes.map(|left| (left - loss).max(0.0));
            self.allowance.tests = self
                .allowance
                .tests
                .map(|left| left.saturating_sub(condition.qualifiers().len()));
            for rows in [&mut open, &mut untaken] {
                let mut truth = condition.truth_in(&search.view.points, rows).into_iter();
                rows.retain(|_| truth.next() == Some(false));
            }
            open.retain(|&row| self.codes[row as usize] != class);
            cases.push((condition, class));
        }
        let weights = self.census(search, &untaken);
        let mut otherwise = (0..weights.len())
            .rev()
            .max_by(|&a, &b| weights[a].total_cmp(&weights[b]))
            .unwrap_or(0) as u32;
        if let Some(at) = cases
            .iter()
            .position(|(condition, _)| condition.as_constant() == Some(true))
        {
            otherwise = cases.split_off(at)[0].1;
        }
        cases.retain(|(condition, _)| condition.as_constant().is_none());
        cases.pop_if(|(_, class)| *class == otherwise);
        let name = |class: u32| self.names[class as usize].clone();
        let cases = cases
            .into_iter()
            .map(|(condition, class)| (condition, name(class)))
            .collect();
        Ok(Some(Body::Classes {
            cases,
            otherwise: name(otherwise),
        }))
    }

    /// The draft whose condition comes next, brought up to date with the `open` rows.
    fn choose(
        &self,
        search: &mut Search<'_>,
        drafts: &mut [Draft],
        open: &[u32],
        weights: &[f64],
    ) -> Result<usize, Error> {
        let count = drafts.len();
        let weight = |draft: &Draft| weights[draft.class as usize];
        drafts.iter_mut().for_each(|draft| draft.is_fresh = false);
        // Of two, either condition would do, and the rarer class is the one to name.
        let mut best = usize::from(weight(&drafts[1]) < weight(&drafts[0]));
        if count > 2 {
            for draft in drafts
                .iter_mut()
                .filter(|draft| draft.found.is_none() || count <= RELEARNED_CLASSES)
            {
                self.refresh(search, draft, open, count)?;
            }
            for draft in drafts.iter_mut().filter(|draft| !draft.is_fresh) {
                if let Some(formula) = draft
                    .found
                    .as_mut()
                    .and_then(|found| found.formula.as_mut())
                {
                    *formula = self.adapted(search, formula, draft.class, open).0;
                }
            }
            let outlooks = (0..count)
                .filter_map(|first| Some((self.outlook(search, drafts, first, open)?, first)));
            best = outlooks
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(best, |(_, first)| first);
        }
        self.refresh(search, &mut drafts[best], open, count)?;
        Ok(best)
    }

    /// A class's condition without the tests that it no longer needs on `rows`, and its cost there.
    fn adapted(
        &self,
        search: &Search<'_>,
        formula: &Formula,
        class: u32,
        rows: &[u32],
    ) -> (Formula, f64) {
        let labels = self.labels(class, rows);
        let loss = |body: &Body| search.loss(body.conditions()[0], rows, &labels);
        let body = Simplifier {
            view: search.view,
            rows,
            loss: &loss,
            trades: false,
        }
        .pruned(Body::Truth(formula.clone()));
        (
            body.conditions()[0].clone(),
            f64::from(body.size()) + MISTAKE * loss(&body),
        )
    }

    /// Roughly what the list will cost if it goes on with the draft `first`: its own case, and those of the others on
    /// the rows that it leaves, but for the dearest, which needs none. Among many classes, only its own.
    fn outlook(
        &self,
        search: &Search<'_>,
        drafts: &[Draft],
        first: usize,
        open: &[u32],
    ) -> Option<f64> {
        let own = drafts[first].formula()?;
        let class = drafts[first].class;
        if own.as_constant() == Some(false) {
            return Some(f64::MAX);
        }
        let cost =
            f64::from(own.size()) + MISTAKE * search.loss(own, open, &self.labels(class, open));
        if drafts.len() > FORESEEN_CLASSES || open.len() > FORESEEN_ROWS {
            return Some(cost);
        }
        let left = open.iter().zip(own.truth_in(&search.view.points, open));
        let left: Vec<u32> = left
            .filter(|(row, holds)| !holds && self.codes[**row as usize] != class)
            .map(|(row, _)| *row)
            .collect();
        let others = drafts.iter().filter(|other| other.class != class);
        let costs: Vec<f64> = others
            .filter_map(|other| Some(self.adapted(search, other.formula()?, other.class, &left).1))
            .collect();
        Some(cost + costs.iter().sum::<f64>() - costs.iter().copied().fold(0.0, f64::max))
    }

    /// Learns a draft's condition on the `open` rows of so many `classes`, unless that is done.
    fn refresh(
        &self,
        search: &mut Search<'_>,
        draft: &mut Draft,
        open: &[u32],
        classes: usize,
    ) -> Result<(), Error> {
        // Once time is up, an older condition is better than none.
        if std::mem::replace(&mut draft.is_fresh, true)
            || (draft.found.is_some() && search.budget.is_spent())
        {
            return Ok(());
        }
        // Each wrong outcome lies between two classes, so that one class meets twice its share of them.
        let share = |left: f64| (2.0 * left / classes as f64 / search.view.weight(open)).min(0.99);
        let tolerance = self
            .allowance
            .mistakes
            .map_or(Tolerance::Auto, |left| Tolerance::Share(share(left)));
        let max_tests = self.allowance.tests.map(|left| left.div_ceil(classes - 1));
        // Once one class proves to be noisy, polishing the others is wasted on a rule that memorises anyway.
        let effort = if search.has_met_noise {
            Effort::Quick
        } else {
            search.options.effort
        };
        let labels = self.labels(draft.class, open);
        let found = search.condition(
            open,
            &labels,
            &Options {
                tolerance,
                max_tests,
                effort,
                ..search.options.clone()
            },
        )?;
        let cost = |found: &Found| {
            let cost = |formula: &Formula| {
                f64::from(formula.size()) + MISTAKE * search.loss(formula, open, &labels)
            };
            found.formula.as_ref().map_or(f64::INFINITY, cost)
        };
        let is_free = self.allowance.tests.is_none()
            && self.allowance.mistakes.is_none_or(|left| left == 0.0);
        if draft
            .found
            .as_ref()
            .is_none_or(|older| !is_free || cost(&found) <= cost(older))
        {
            draft.found = Some(found);
        }
        Ok(())
    }
}
