//! Runs engines side by side on a clock that counts work, so that the winner does not depend on the threads.
//!
//! Each engine is a plain function on a thread of its own. It reports its work to its [`Lane`], which
//! suspends it while other engines are further behind. The answer that took the least work wins.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use graybox_core::Budget;

/// A deterministic measure of effort; a unit is roughly a microsecond.
pub(crate) type Work = u64;

/// The work between two chances to switch lanes.
const SLICE: Work = 10_000;
/// Engines may recurse over terms. Untouched stack costs nothing.
pub(crate) const STACK_BYTES: usize = 256 << 20;

/// Why an engine ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The budget ended or another engine won: return at once.
    Cancelled,
    /// This attempt cannot go on, as when the teacher says `unknown`. Another one may.
    GaveUp,
}

impl Stop {
    /// Turns giving up into `None`, and passes a cancellation on.
    pub(crate) fn tolerate<T>(result: Result<T, Self>) -> Result<Option<T>, Self> {
        match result {
            Err(Self::GaveUp) => Ok(None),
            other => other.map(Some),
        }
    }
}

/// An engine and its share of the work.
pub(crate) struct Entrant<'a, T> {
    /// How much work each engine before it may do before it starts.
    pub(crate) delay: Work,
    /// It gets one part in `handicap` of the work that an engine with a handicap of 1 gets.
    pub(crate) handicap: Work,
    pub(crate) engine: Box<dyn FnOnce(Lane) -> Result<T, Stop> + Send + 'a>,
}

/// (slice, lane): the order in which one thread would run them.
type Position = (Work, usize);

#[derive(Default)]
struct Standings {
    waiting: Vec<Position>,
    running: Vec<Position>,
    winner: Option<Position>,
}

struct Track {
    jobs: usize,
    budgets: Vec<Budget>,
    standings: Mutex<Standings>,
    /// One for each lane.
    turns: Vec<Condvar>,
}

/// An engine's account of work.
pub(crate) struct Lane {
    budget: Budget,
    spent: Work,
    /// Beyond these an attempt gives up, and the engine ends.
    limit: Work,
    ceiling: Work,
    /// The track, the lane's index, its delay and its handicap.
    place: Option<(Arc<Track>, usize, Work, Work)>,
    slice: Work,
}

impl Lane {
    /// A lane that competes with no other.
    pub(crate) fn alone(budget: &Budget) -> Self {
        Self { budget: budget.clone(), spent: 0, limit: Work::MAX, ceiling: Work::MAX, place: None, slice: 0 }
    }

    /// The lane, ended as by a cancellation after this much work in all.
    pub(crate) fn capped(self, ceiling: Work) -> Self {
        Self { ceiling, ..self }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent
    }

    /// Makes [`Self::spend`] give up after this much more work, until the next call.
    pub(crate) fn allow(&mut self, work: Work) {
        self.limit = self.spent.saturating_add(work);
    }

    /// Records work, and waits for the lane's next turn if this one is over.
    pub(crate) fn spend(&mut self, work: Work) -> Result<(), Stop> {
        self.spent += work;
        if let Some((track, index, delay, handicap)) = &self.place {
            let slice = (delay + self.spent * handicap) / SLICE;
            if slice > self.slice {
                self.slice = slice;
                track.leave(*index, |standings, _| standings.waiting.push((slice, *index)));
                track.await_turn((slice, *index));
            }
        }
        match self.spent > self.ceiling || self.budget.is_spent() {
            true => Err(Stop::Cancelled),
            false if self.spent > self.limit => Err(Stop::GaveUp),
            false => Ok(()),
        }
    }
}

impl Track {
    fn standings(&self) -> MutexGuard<'_, Standings> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes a running lane off its thread, lets `then` say what becomes of it, and hands the thread on.
    fn leave(&self, index: usize, then: impl FnOnce(&mut Standings, Position)) {
        let mut standings = self.standings();
        if let Some(at) = standings.running.iter().position(|&(_, lane)| lane == index) {
            let position = standings.running.swap_remove(at);
            then(&mut standings, position);
        }
        self.dispatch(&mut standings);
    }

    fn dispatch(&self, standings: &mut Standings) {
        for &position in standings.waiting.iter().chain(&standings.running) {
            if standings.winner.is_some_and(|winner| winner < position) {
                self.budgets[position.1].cancel();
            }
        }
        standings.waiting.sort_unstable_by(|a, b| b.cmp(a));
        while standings.running.len() < self.jobs
            && let Some(next) = standings.waiting.pop()
        {
            standings.running.push(next);
            self.turns[next.1].notify_one();
        }
    }

    fn await_turn(&self, position: Position) {
        let is_waiting = |standings: &mut Standings| !standings.running.contains(&position);
        drop(self.turns[position.1].wait_while(self.standings(), is_waiting));
    }
}

/// Leaves the track when an engine ends, even by a panic, which would otherwise strand the others.
struct Finish<'a> {
    track: &'a Track,
    index: usize,
    answered: bool,
}

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.track.leave(self.index, |standings, position| {
            if self.answered && standings.winner.is_none_or(|winner| position < winner) {
                standings.winner = Some(position);
            }
        });
    }
}

/// Runs the engines, `jobs` at a time, and returns the answer that took the least work.
pub(crate) fn race<T: Send>(entrants: Vec<Entrant<'_, T>>, jobs: usize, budget: &Budget) -> Option<T> {
    let waiting =
        entrants.iter().enumerate().map(|(index, entrant)| (entrant.delay / SLICE, index)).collect();
    let track = Arc::new(Track {
        jobs: jobs.max(1),
        budgets: entrants.iter().map(|_| budget.child()).collect(),
        standings: Mutex::new(Standings { waiting, ..Standings::default() }),
        turns: entrants.iter().map(|_| Condvar::new()).collect(),
    });
    track.dispatch(&mut track.standings());
    let mut answers: Vec<Option<T>> = thread::scope(|scope| {
        let mut threads = Vec::new();
        for (index, Entrant { delay, handicap, engine }) in entrants.into_iter().enumerate() {
            let track = &track;
            let run = move || {
                let slice = delay / SLICE;
                track.await_turn((slice, index));
                let mut finish = Finish { track, index, answered: false };
                let place = Some((track.clone(), index, delay, handicap));
                let lane = Lane { place, slice, ..Lane::alone(&track.budgets[index]) };
                let answer = if lane.budget.is_spent() { None } else { engine(lane).ok() };
                finish.answered = answer.is_some();
                answer
            };
            let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
            if spawned.is_err() {
                track.standings().waiting.retain(|&(_, lane)| lane != index);
                track.leave(index, |_, _| ());
            }
            threads.push(spawned.ok());
        }
        let join = |thread: thread::ScopedJoinHandle<'_, _>| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        threads.into_iter().map(|thread| thread.and_then(join)).collect()
    });
    let (_, winner) = track.standings().winner?;
    answers.swap_remove(winner)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// Answers `name` after `slices` of work, each of which takes `pause` on the wall clock.
    fn entrant(name: char, slices: u64, pause: u64) -> Entrant<'static, char> {
        let engine = move |mut lane: Lane| {
            for _ in 0..slices {
                thread::sleep(Duration::from_millis(pause));
                lane.spend(SLICE)?;
            }
            Ok(name)
        };
        Entrant { delay: 0, handicap: 1, engine: Box::new(engine) }
    }

    #[test]
    fn the_least_work_wins_however_slow_it_is() {
        for jobs in 1..=3 {
            let entrants = vec![entrant('a', u64::MAX, 0), entrant('b', 9, 0), entrant('c', 4, 5)];
            assert_eq!(race(entrants, jobs, &Budget::default()), Some('c'));
        }
    }

    #[test]
    fn delays_and_handicaps_count_as_work() {
        let delayed = Entrant { delay: 9 * SLICE, ..entrant('a', 1, 0) };
        let slowed = Entrant { handicap: 4, ..entrant('b', 2, 0) };
        assert_eq!(race(vec![delayed, slowed, entrant('c', 7, 0)], 2, &Budget::default()), Some('c'));
    }

    #[test]
    fn the_budget_ends_every_lane() {
        let budget = Budget::default().limited_to(Duration::from_millis(20));
        assert_eq!(race(vec![entrant('a', u64::MAX, 1), entrant('b', u64::MAX, 1)], 1, &budget), None);
    }
}
