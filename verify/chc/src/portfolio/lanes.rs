//! Runs engines side by side on a clock that counts work, so that the winner does not depend on the threads.
//!
//! Each engine is a plain function on a thread of its own. It reports its work to its [`Lane`], which
//! suspends it while other engines are further behind. The answer that took the least work wins.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use graybox_core::Budget;

use super::Progress;
use crate::tuning::portfolio::{LONGEST_SLICE, SHORTEST_SLICE, STACK_BYTES};

/// A deterministic measure of effort; a unit is roughly a microsecond.
pub(crate) type Work = u64;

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

/// How an engine's work moves its clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The time before it starts.
    pub(crate) delay: Work,
    /// So much work counts as it is.
    pub(crate) head_start: Work,
    /// The rest counts this many times, so that it gets one part in `handicap` of a full share.
    pub(crate) handicap: Work,
}

impl Pace {
    /// From the start, with a full share.
    pub(crate) const FULL: Self = Self {
        delay: 0,
        head_start: 0,
        handicap: 1,
    };

    fn time(&self, work: Work) -> Work {
        work.min(self.head_start) + work.saturating_sub(self.head_start) * self.handicap
    }
}

/// An engine and its share of the work.
pub(crate) struct Entrant<'a, T> {
    /// The earlier entrant whose end it waits for.
    pub(crate) after: Option<usize>,
    pub(crate) pace: Pace,
    pub(crate) engine: Box<dyn FnOnce(Lane) -> Result<T, Stop> + Send + 'a>,
}

/// (the time at which a slice began, lane): the order in which one thread would run them.
pub(super) type Position = (Work, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Until this lane ends.
    Parked(usize),
    Waiting,
    Running,
    Ended,
}

struct Runner {
    state: State,
    /// When its slice began; for a parked lane, its delay.
    time: Work,
    has_thread: bool,
}

struct Standings {
    runners: Vec<Runner>,
    winner: Option<Position>,
    /// How many lanes wait for others to catch up.
    watchers: usize,
}

struct Track {
    jobs: usize,
    budgets: Vec<Budget>,
    standings: Mutex<Standings>,
    /// One for each lane.
    turns: Vec<Condvar>,
    moved: Condvar,
    /// Wakes the caller when a lane needs a thread or all have ended.
    caller: Condvar,
}

/// An engine's account of work.
pub(crate) struct Lane {
    budget: Budget,
    spent: Work,
    /// Beyond this work an attempt gives up.
    limit: Work,
    /// At this time the engine ends.
    deadline: Work,
    pace: Pace,
    /// The times at which the lane and its current slice began.
    start: Work,
    position: Position,
    track: Option<Arc<Track>>,
    progress: Option<(Progress, &'static str)>,
}

impl Lane {
    /// A lane that competes with no other.
    pub(crate) fn alone(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            spent: 0,
            limit: Work::MAX,
            deadline: Work::MAX,
            pace: Pace::FULL,
            start: 0,
            position: (0, 0),
            track: None,
            progress: None,
        }
    }

    /// The lane, ended as by a cancellation at this time.
    pub(crate) fn until(mut self, deadline: Work) -> Self {
        self.deadline = deadline;
        self
    }

    /// The lane, with its depth shown under `name`.
    pub(super) fn reporting(mut self, progress: &Progress, name: &'static str) -> Self {
        self.progress = Some((progress.clone(), name));
        self
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent
    }

    /// The time on its clock.
    pub(super) fn time(&self) -> Work {
        self.start + self.pace.time(self.spent)
    }

    pub(super) fn position(&self) -> Position {
        self.position
    }

    /// Tells whoever watches how far the engine has got.
    pub(crate) fn report_depth(&self, depth: usize) {
        self.progress
            .iter()
            .for_each(|(progress, name)| progress.set(name, depth));
    }

    /// Makes [`Self::spend`] give up after this much more work, until the next call.
    pub(crate) fn allow(&mut self, work: Work) {
        self.limit = self.spent.saturating_add(work);
    }

    /// Records work, and waits for the lane's next turn if this one is over.
    pub(crate) fn spend(&mut self, work: Work) -> Result<(), Stop> {
        self.spent += work;
        let time = self.time();
        let (began, index) = self.position;
        if let Some(track) = self
            .track
            .as_ref()
            .filter(|_| time >= began + slice_at(began))
        {
            self.position.0 = time;
            let mut standings = track.standings();
            standings.runners[index].state = State::Waiting;
            standings.runners[index].time = time;
            track.dispatch(&mut standings, Some(index));
            drop(
                track.turns[index]
                    .wait_while(standings, |all| all.runners[index].state != State::Running),
            );
        }
        match time > self.deadline || self.budget.is_spent() {
            true => Err(Stop::Cancelled),
            false if self.spent > self.limit => Err(Stop::GaveUp),
            false => Ok(()),
        }
    }

    /// Lets the other lanes run up to about `time`.
    pub(super) fn idle_until(&mut self, time: Work) {
        self.start += time.saturating_sub(self.time());
        // A lane that has been overtaken learns so from its budget.
        let _ = self.spend(0);
    }

    /// A recent time that is the same in every run. It trails the lane, so that others have mostly passed it.
    pub(super) fn horizon(&self) -> Work {
        let (began, _) = self.position;
        (began - began / 8).max(self.start)
    }

    /// Waits until no lane has a slice left that began before the horizon.
    pub(super) fn await_horizon(&self) {
        let Some(track) = &self.track else { return };
        let is_behind = |runner: &Runner| {
            matches!(runner.state, State::Waiting | State::Running) && runner.time < self.horizon()
        };
        let mut standings = track.standings();
        standings.watchers += 1;
        let waited = track
            .moved
            .wait_while(standings, |all| all.runners.iter().any(is_behind));
        waited.unwrap_or_else(PoisonError::into_inner).watchers -= 1;
    }
}

/// Slices grow with the time, so that switching costs little and the winner is never kept waiting for long.
fn slice_at(time: Work) -> Work {
    (time / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE)
}

impl Track {
    fn standings(&self) -> MutexGuard<'_, Standings> {
        self.standings
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Cancels the lanes that can no longer win, and gives the free threads to those that are furthest behind.
    fn dispatch(&self, standings: &mut Standings, awake: Option<usize>) {
        let Standings {
            runners,
            winner,
            watchers,
        } = standings;
        for (index, runner) in runners.iter_mut().enumerate() {
            let is_live = matches!(runner.state, State::Waiting | State::Running);
            if is_live && winner.is_some_and(|winner| winner < (runner.time, index)) {
                self.budgets[index].cancel();
                runner.state = if runner.has_thread {
                    runner.state
                } else {
                    State::Ended
                };
            }
        }
        while runners
            .iter()
            .filter(|runner| runner.state == State::Running)
            .count()
            < self.jobs
        {
            let waiting = runners
                .iter_mut()
                .enumerate()
                .filter(|(_, runner)| runner.state == State::Waiting);
            let Some((index, next)) = waiting.min_by_key(|(_, runner)| runner.time) else {
                break;
            };
            next.state = State::Running;
            if awake != Some(index) {
                if next.has_thread {
                    &self.turns[index]
                } else {
                    &self.caller
                }
                .notify_one();
            }
        }
        if runners.iter().all(|runner| runner.state != State::Running) {
            self.caller.notify_one();
        } else if *watchers > 0 {
            self.moved.notify_all();
        }
    }

    /// Takes a lane off the track, and lets those that waited for its end start.
    fn end(&self, index: usize, has_answered: bool) {
        let mut standings = self.standings();
        let position = (standings.runners[index].time, index);
        standings.runners[index].state = State::Ended;
        if has_answered && standings.winner.is_none_or(|winner| position < winner) {
            standings.winner = Some(position);
        }
        for runner in standings
            .runners
            .iter_mut()
            .filter(|runner| runner.state == State::Parked(index))
        {
            runner.state = State::Waiting;
            runner.time = position.0 + 1 + runner.time;
        }
        self.dispatch(&mut standings, None);
    }

    /// The next lane whose turn has come and that has no thread yet. `None` once all have ended.
    fn next_to_start(&self) -> Option<Position> {
        let is_due = |runner: &Runner| runner.state == State::Running && !runner.has_thread;
        let is_busy = |all: &mut Standings| {
            !all.runners.iter().any(is_due)
                && all
                    .runners
                    .iter()
                    .any(|runner| runner.state == State::Running)
        };
        let mut standings = self
            .caller
            .wait_while(self.standings(), is_busy)
            .unwrap_or_else(PoisonError::into_inner);
        let index = standings.runners.iter().position(is_due)?;
        standings.runners[index].has_thread = true;
        Some((standings.runners[index].time, index))
    }
}

/// Leaves the track when an engine ends, even by a panic, which would otherwise strand the others.
struct Finish<'a> {
    track: &'a Track,
    index: usize,
    has_answered: bool,
}

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.track.end(self.index, self.has_answered);
    }
}

/// Runs the engines, `jobs` at a time, and returns the answer that took the least work.
pub(crate) fn race<T: Send>(
    entrants: Vec<Entrant<'_, T>>,
    jobs: usize,
    budget: &Budget,
) -> Option<T> {
    let runners = entrants.iter().map(|entrant| Runner {
        state: entrant.after.map_or(State::Waiting, State::Parked),
        time: entrant.pace.delay,
        has_thread: false,
    });
    let track = &Arc::new(Track {
        jobs: jobs.max(1),
        budgets: entrants.iter().map(|_| budget.child()).collect(),
        standings: Mutex::new(Standings {
            runners: runners.collect(),
            winner: None,
            watchers: 0,
        }),
        turns: entrants.iter().map(|_| Condvar::new()).collect(),
        moved: Condvar::new(),
        caller: Condvar::new(),
    });
    track.dispatch(&mut track.standings(), None);
    let mut entrants: Vec<_> = entrants.into_iter().map(Some).collect();
    thread::scope(|scope| {
        let mut threads = Vec::new();
        while let Some(position @ (start, index)) = track.next_to_start() {
            let Entrant { pace, engine, .. } = entrants[index].take().expect("a lane starts once");
            let mut finish = Finish {
                track,
                index,
                has_answered: false,
            };
            let mut lane = Lane::alone(&track.budgets[index]);
            lane.pace = pace;
            lane.start = start;
            lane.position = position;
            lane.track = Some(track.clone());
            let run = move || {
                let answer = if lane.budget.is_spent() {
                    None
                } else {
                    engine(lane).ok()
                };
                finish.has_answered = answer.is_some();
                drop(finish);
                answer
            };
            let spawned = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, run);
            threads.extend(spawned.ok().map(|thread| (index, thread)));
        }
        let winner = track.standings().winner.map(|(_, index)| index);
        let join = |(index, thread): (usize, thread::ScopedJoinHandle<'_, _>)| {
            let answer: Option<T> = thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            answer.filter(|_| winner == Some(index))
        };
        threads.into_iter().map(join).fold(None, Option::or)
    })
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
                lane.spend(LONGEST_SLICE)?;
            }
            if name == '-' {
                Err(Stop::GaveUp)
            } else {
                Ok(name)
            }
        };
        Entrant {
            after: None,
            pace: Pace::FULL,
            engine: Box::new(engine),
        }
    }

    #[test]
    fn the_least_work_wins_however_slow_it_is() {
        for jobs in 1..=3 {
            let entrants = vec![
                entrant('a', u64::MAX, 0),
                entrant('b', 9, 0),
                entrant('c', 4, 5),
            ];
            assert_eq!(race(entrants, jobs, &Budget::default()), Some('c'));
        }
    }

    #[test]
    fn delays_and_handicaps_count_as_work() {
        let delayed = Entrant {
            pace: Pace {
                delay: 9 * LONGEST_SLICE,
                ..Pace::FULL
            },
            ..entrant('a', 1, 0)
        };
        let slowed = Entrant {
            pace: Pace {
                handicap: 4,
                ..Pace::FULL
            },
            ..entrant('b', 2, 0)
        };
        assert_eq!(
            race(
                vec![delayed, slowed, entrant('c', 7, 0)],
                2,
                &Budget::default()
            ),
            Some('c')
        );
    }

    #[test]
    fn a_lane_that_waits_for_another_inherits_its_time() {
        for (slices, winner) in [(6, 'b'), (8, 'a')] {
            let follower = Entrant {
                after: Some(0),
                ..entrant('a', 2, 0)
            };
            let entrants = vec![entrant('-', 5, 0), follower, entrant('b', slices, 0)];
            assert_eq!(race(entrants, 3, &Budget::default()), Some(winner));
        }
    }

    #[test]
    fn the_budget_ends_every_lane() {
        let budget = Budget::default().limited_to(Duration::from_millis(20));
        assert_eq!(
            race(
                vec![entrant('a', u64::MAX, 1), entrant('b', u64::MAX, 1)],
                1,
                &budget
            ),
            None
        );
    }
}
