//! Several classes as a decision list (Rivest): set apart the class that is easiest to tell from the rest, and go on
//! with the rows that are left.

use graybox_core::{Body, Formula};
use graybox_learn::{Error, Options, Tolerance};

use crate::search::{Found, Search};
use crate::simplify::Simplifier;
use crate::tuning::{MISTAKE, RELEARNED_CLASSES};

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
    let (allowed, most) = (search.allowed(rows), search.options.max_tests);
    // Limits on the whole list are hard to share out, so they are imposed only if the list that needs none breaks them.
    let free = Allowance { mistakes: (allowed == 0.0).then_some(0.0), tests: None };
    let body = List { codes, names, allowance: free }.learn(search, rows)?;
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
        allowance: Allowance { mistakes: allowed.is_finite().then_some(allowed), tests: most },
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

impl List<'_> {
    fn labels(&self, class: u32, rows: &[u32]) -> Vec<bool> {
        rows.iter().map(|&row| self.codes[row as usize] == class).collect()
    }

    /// The weight of each class among `rows`.
    fn census(&self, search: &Search<'_>, rows: &[u32]) -> Vec<f64> {
        let mut weights = vec![0.0; self.names.len()];
        rows.iter().for_each(|&row| weights[self.codes[row as usize] as usize] += search.view.weight(&[row]));
        weights
    }

    fn learn(mut self, search: &mut Search<'_>, rows: &[u32]) -> Result<Option<Body>, Error> {
        let classes = 0..self.names.len() as u32;
        let mut drafts: Vec<Draft> =
            classes.map(|class| Draft { class, found: None, is_fresh: false }).collect();
        // The open rows are those that no case has taken, of the classes that have no case yet.
        let (mut cases, mut open, mut untaken) = (Vec::<(Formula, u32)>::new(), rows.to_vec(), rows.to_vec());
        loop {
            let weights = self.census(search, &open);
            drafts.retain(|draft| weights[draft.class as usize] > 0.0);
            if drafts.len() < 2 || self.allowance.tests == Some(0) {
                break;
            }
            let at = self.choose(search, &mut drafts, &open, &weights)?;
            let Draft { class, found, .. } = drafts.remove(at);
            let Some(condition) = found.and_then(|found| search.keep(found)) else { return Ok(None) };
            let loss = search.loss(&condition, &open, &self.labels(class, &open));
            self.allowance.mistakes = self.allowance.mistakes.map(|left| (left - loss).max(0.0));
            self.allowance.tests =
                self.allowance.tests.map(|left| left.saturating_sub(condition.qualifiers().len()));
            for rows in [&mut open, &mut untaken] {
                let mut truth = condition.truth_in(&search.view.points, rows).into_iter();
                rows.retain(|_| truth.next() == Some(false));
            }
            open.retain(|&row| self.codes[row as usize] != class);
            cases.push((condition, class));
        }
        let weights = self.census(search, &untaken);
        let mut otherwise =
            (0..weights.len()).rev().max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0) as u32;
        if let Some(at) = cases.iter().position(|(condition, _)| condition.as_constant() == Some(true)) {
            otherwise = cases.split_off(at)[0].1;
        }
        cases.retain(|(condition, _)| condition.as_constant().is_none());
        cases.pop_if(|(_, class)| *class == otherwise);
        let name = |class: u32| self.names[class as usize].clone();
        let cases = cases.into_iter().map(|(condition, class)| (condition, name(class))).collect();
        Ok(Some(Body::Classes { cases, otherwise: name(otherwise) }))
    }

    /// The draft whose condition comes next, brought up to date with the `open` rows.
    fn choose(
        &self,
        search: &mut Search<'_>,
        drafts: &mut [Draft],
        open: &[u32],
        weights: &[f64],
    ) -> Result<usize, Error> {
        let (count, weight) = (drafts.len(), |draft: &Draft| weights[draft.class as usize]);
        drafts.iter_mut().for_each(|draft| draft.is_fresh = false);
        let mut best = (f64::INFINITY, 0);
        if let [a, b] = drafts {
            // Either condition would do, and the rarer class is the one to name.
            best.1 = usize::from(weight(b) < weight(a));
        }
        for (at, draft) in drafts.iter_mut().enumerate().filter(|_| count > 2) {
            if draft.found.is_none() || count <= RELEARNED_CLASSES {
                self.refresh(search, draft, open, count)?;
            }
            let labels = self.labels(draft.class, open);
            let Some(formula) = draft.found.as_mut().and_then(|found| found.formula.as_mut()) else {
                continue;
            };
            if !draft.is_fresh {
                let loss = |body: &Body| search.loss(body.conditions()[0], open, &labels);
                let simplifier = Simplifier { view: search.view, rows: open, loss: &loss, trades: false };
                *formula = simplifier.pruned(Body::Truth(formula.clone())).conditions()[0].clone();
            }
            // What the case costs; under noise, for each row that it settles.
            let cost = f64::from(formula.size()) + MISTAKE * search.loss(formula, open, &labels);
            let cost = if self.allowance.mistakes == Some(0.0) {
                cost
            } else {
                cost / weights[draft.class as usize]
            };
            let cost = if formula.as_constant() == Some(false) { f64::MAX } else { cost };
            if cost < best.0 {
                best = (cost, at);
            }
        }
        self.refresh(search, &mut drafts[best.1], open, count)?;
        Ok(best.1)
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
        if std::mem::replace(&mut draft.is_fresh, true) || (draft.found.is_some() && search.budget.is_spent())
        {
            return Ok(());
        }
        // Each wrong outcome lies between two classes, so that one class meets twice its share of them.
        let share = |left: f64| (2.0 * left / classes as f64 / search.view.weight(open)).min(0.99);
        let tolerance = self.allowance.mistakes.map_or(Tolerance::Auto, |left| Tolerance::Share(share(left)));
        let max_tests = self.allowance.tests.map(|left| left.div_ceil(classes - 1));
        let labels = self.labels(draft.class, open);
        let found =
            search.condition(open, &labels, &Options { tolerance, max_tests, ..search.options.clone() })?;
        let cost = |found: &Found| {
            let cost =
                |formula: &Formula| f64::from(formula.size()) + MISTAKE * search.loss(formula, open, &labels);
            found.formula.as_ref().map_or(f64::INFINITY, cost)
        };
        let is_free =
            self.allowance.tests.is_none() && self.allowance.mistakes.is_none_or(|left| left == 0.0);
        if draft.found.as_ref().is_none_or(|older| !is_free || cost(&found) <= cost(older)) {
            draft.found = Some(found);
        }
        Ok(())
    }
}
