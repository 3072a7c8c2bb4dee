//! What the engines on one system tell each other. A finding becomes visible at a time on the tasks' clock, so what
//! an engine reads does not depend on the threads.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Model;
use crate::sample::Samples;
use crate::scheduler::{Position, Task, Work};

#[derive(Clone)]
pub(crate) enum Finding {
    /// Derivable facts.
    Samples(Arc<Samples>),
    /// Formulas that satisfy every clause but the queries.
    Lemmas(Model),
}

#[derive(Default)]
pub(crate) struct Exchange(Mutex<Vec<(Position, Finding)>>);

/// One engine's use of an exchange.
pub(crate) struct Member<'a> {
    exchange: &'a Exchange,
    /// It has read what was posted before this time.
    horizon: Work,
    /// The lemmas that it posted last.
    posted: Model,
}

impl Exchange {
    pub(crate) fn join(&self) -> Member<'_> {
        Member {
            exchange: self,
            horizon: 0,
            posted: Model::default(),
        }
    }

    fn posts(&self) -> MutexGuard<'_, Vec<(Position, Finding)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Member<'_> {
    pub(crate) fn post_samples(&self, samples: &Samples, task: &Task) {
        self.exchange
            .posts()
            .push((task.position(), Finding::Samples(Arc::new(samples.clone()))));
    }

    /// Posts lemmas, unless they say nothing new.
    pub(crate) fn post_lemmas(&mut self, lemmas: Model, task: &Task) {
        if lemmas != self.posted
            && lemmas
                .formulas
                .iter()
                .any(|formula| formula.as_bool() != Some(true))
        {
            self.posted = lemmas.clone();
            self.exchange
                .posts()
                .push((task.position(), Finding::Lemmas(lemmas)));
        }
    }

    /// What the other tasks have posted since the last call, oldest first.
    pub(crate) fn news(&mut self, task: &Task) -> Vec<Finding> {
        let period = self.horizon..task.horizon();
        self.horizon = period.end;
        if period.is_empty() {
            return Vec::new();
        }
        task.await_horizon();
        let is_news = |((time, author), _): &&(Position, Finding)| {
            period.contains(time) && *author != task.position().1
        };
        let mut news: Vec<_> = self
            .exchange
            .posts()
            .iter()
            .filter(is_news)
            .cloned()
            .collect();
        news.sort_by_key(|(position, _)| *position);
        news.into_iter().map(|(_, finding)| finding).collect()
    }
}
