//! Runs engines side by side on a clock that counts work, so that the winner does not depend on the threads.
//!
//! Each engine is a plain function on a thread of its own. It reports its work to its [`Task`], which
//! suspends it while other engines are further behind. The answer that took the least work wins.

mod progress;
mod threads;

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use graybox_core::Budget;
pub(crate) use graybox_smt::Work;

pub use self::progress::Progress;
pub(crate) use self::threads::{Worker, stack_bytes};
use crate::Fault;
use crate::tuning::portfolio::{LARGEST_STACK, LONGEST_SLICE, SHORTEST_SLICE};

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
pub(crate) struct Entry<'a, T> {
    pub(crate) name: &'static str,
    /// The earlier entry whose end it waits for.
    pub(crate) after: Option<usize>,
    pub(crate) pace: Pace,
    pub(crate) engine: Box<dyn FnOnce(Task) -> Result<T, Stop> + Send + 'a>,
}

/// (the time at which a slice began, task): the order in which one thread would run them.
pub(crate) type Position = (Work, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Until this task ends.
    Parked(usize),
    Waiting,
    Running,
    Ended,
}

struct Slot {
    state: State,
    /// When its slice began; for a parked task, its delay.
    time: Work,
    has_thread: bool,
}

struct Queue {
    slots: Vec<Slot>,
    winner: Option<Position>,
    /// How many tasks wait for others to catch up.
    watchers: usize,
}

struct Scheduler {
    jobs: usize,
    budgets: Vec<Budget>,
    queue: Mutex<Queue>,
    /// One for each task.
    turns: Vec<Condvar>,
    moved: Condvar,
    /// Wakes the caller when a task needs a thread or all have ended.
    caller: Condvar,
}

/// An engine's account of work.
pub(crate) struct Task {
    budget: Budget,
    spent: Work,
    /// Beyond this work an attempt gives up.
    limit: Work,
    /// At this time the engine ends.
    deadline: Work,
    pace: Pace,
    /// The times at which the task and its current slice began.
    start: Work,
    position: Position,
    scheduler: Option<Arc<Scheduler>>,
    progress: Option<(Progress, &'static str)>,
    stack_bytes: usize,
}

impl Task {
    /// A task that competes with no other.
    pub(crate) fn alone(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            spent: 0,
            limit: Work::MAX,
            deadline: Work::MAX,
            pace: Pace::FULL,
            start: 0,
            position: (0, 0),
            scheduler: None,
            progress: None,
            stack_bytes: LARGEST_STACK,
        }
    }

    /// The task, ended as by a cancellation at this time.
    pub(crate) fn until(mut self, deadline: Work) -> Self {
        self.deadline = deadline;
        self
    }

    /// The task, with its depth shown under `name`.
    pub(crate) fn reporting(mut self, progress: &Progress, name: &'static str) -> Self {
        self.progress = Some((progress.clone(), name));
        self
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The size of its thread's stack.
    pub(crate) fn stack_bytes(&self) -> usize {
        self.stack_bytes
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent
    }

    /// The time on its clock.
    pub(crate) fn time(&self) -> Work {
        self.start + self.pace.time(self.spent)
    }

    pub(crate) fn position(&self) -> Position {
        self.position
    }

    /// Tells whoever watches how far the engine has got.
    pub(crate) fn report_depth(&self, depth: usize) {
        if let Some((progress, name)) = &self.progress {
            if depth.is_power_of_two() {
                log::debug!("{name} at depth {depth}");
            }
            progress.set(name, depth);
        }
    }

    /// Makes [`Self::spend`] give up after this much more work, until the next call.
    pub(crate) fn allow(&mut self, work: Work) {
        self.limit = self.spent.saturating_add(work);
    }

    /// Records work, and waits for the task's next turn if this one is over.
    pub(crate) fn spend(&mut self, work: Work) -> Result<(), Stop> {
        self.spent += work;
        let time = self.time();
        let (began, index) = self.position;
        if let Some(scheduler) = self
            .scheduler
            .as_ref()
            .filter(|_| time >= began + slice_at(began))
        {
            self.position.0 = time;
            let mut queue = scheduler.queue();
            queue.slots[index].state = State::Waiting;
            queue.slots[index].time = time;
            scheduler.dispatch(&mut queue, Some(index));
            drop(
                scheduler.turns[index]
                    .wait_while(queue, |all| all.slots[index].state != State::Running),
            );
        }
        match time > self.deadline || self.budget.is_spent() {
            true => Err(Stop::Cancelled),
            false if self.spent > self.limit => Err(Stop::GaveUp),
            false => Ok(()),
        }
    }

    /// Lets the other tasks run up to about `time`.
    pub(crate) fn idle_until(&mut self, time: Work) {
        self.start += time.saturating_sub(self.time());
        // A task that has been overtaken learns so from its budget.
        let _ = self.spend(0);
    }

    /// A recent time that is the same in every run. It trails the task, so that others have mostly passed it.
    pub(crate) fn horizon(&self) -> Work {
        let (began, _) = self.position;
        (began - began / 8).max(self.start)
    }

    /// Waits until no task has a slice left that began before the horizon.
    pub(crate) fn await_horizon(&self) {
        let Some(scheduler) = &self.scheduler else {
            return;
        };
        let is_behind = |slot: &Slot| {
            matches!(slot.state, State::Waiting | State::Running) && slot.time < self.horizon()
        };
        let mut queue = scheduler.queue();
        queue.watchers += 1;
        let waited = scheduler
            .moved
            .wait_while(queue, |all| all.slots.iter().any(is_behind));
        waited.unwrap_or_else(PoisonError::into_inner).watchers -= 1;
    }
}

/// Slices grow with the time, so that switching costs little and the winner is never kept waiting for long.
fn slice_at(time: Work) -> Work {
    (time / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE)
}

impl Scheduler {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Cancels the tasks that can no longer win, and gives the free threads to those that are furthest behind.
    fn dispatch(&self, queue: &mut Queue, awake: Option<usize>) {
        let Queue {
            slots,
            winner,
            watchers,
        } = queue;
        for (index, slot) in slots.iter_mut().enumerate() {
            let is_live = matches!(slot.state, State::Waiting | State::Running);
            if is_live && winner.is_some_and(|winner| winner < (slot.time, index)) {
                self.budgets[index].cancel();
                slot.state = if slot.has_thread {
                    slot.state
                } else {
                    State::Ended
                };
            }
        }
        while slots
            .iter()
            .filter(|slot| slot.state == State::Running)
            .count()
            < self.jobs
        {
            let waiting = slots
                .iter_mut()
                .enumerate()
                .filter(|(_, slot)| slot.state == State::Waiting);
            let Some((index, next)) = waiting.min_by_key(|(_, slot)| slot.time) else {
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
        if slots.iter().all(|slot| slot.state != State::Running) {
            self.caller.notify_one();
        } else if *watchers > 0 {
            self.moved.notify_all();
        }
    }

    /// Takes a task out of the queue, and lets those that waited for its end start.
    fn end(&self, index: usize, has_answered: bool) {
        let mut queue = self.queue();
        let position = (queue.slots[index].time, index);
        queue.slots[index].state = State::Ended;
        if has_answered && queue.winner.is_none_or(|winner| position < winner) {
            queue.winner = Some(position);
        }
        for slot in queue
            .slots
            .iter_mut()
            .filter(|slot| slot.state == State::Parked(index))
        {
            slot.state = State::Waiting;
            slot.time += position.0 + 1;
        }
        self.dispatch(&mut queue, None);
    }

    /// The next task whose turn has come and that has no thread yet. `None` once all have ended.
    fn next_to_start(&self) -> Option<Position> {
        let is_due = |slot: &Slot| slot.state == State::Running && !slot.has_thread;
        let is_busy = |all: &mut Queue| {
            !all.slots.iter().any(is_due)
                && all.slots.iter().any(|slot| slot.state == State::Running)
        };
        let mut queue = self
            .caller
            .wait_while(self.queue(), is_busy)
            .unwrap_or_else(PoisonError::into_inner);
        let index = queue.slots.iter().position(is_due)?;
        queue.slots[index].has_thread = true;
        Some((queue.slots[index].time, index))
    }
}

/// Leaves the queue when an engine ends, even by a panic, which would otherwise strand the others.
struct Finish<'a> {
    scheduler: &'a Scheduler,
    index: usize,
    has_answered: bool,
}

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.scheduler.end(self.index, self.has_answered);
    }
}

/// How a race ended.
pub(crate) struct Standings<T> {
    /// The answer that took the least work.
    pub(crate) winner: Option<T>,
    /// The engines that panicked or got no thread. They count as having given up.
    pub(crate) faults: Vec<Fault>,
}

/// Runs the engines, `jobs` at a time.
pub(crate) fn race<T: Send>(
    entries: Vec<Entry<'_, T>>,
    jobs: usize,
    stack_bytes: usize,
    budget: &Budget,
) -> Standings<T> {
    let slots = entries.iter().map(|entry| Slot {
        state: entry.after.map_or(State::Waiting, State::Parked),
        time: entry.pace.delay,
        has_thread: false,
    });
    let scheduler = &Arc::new(Scheduler {
        jobs: jobs.max(1),
        budgets: entries.iter().map(|_| budget.child()).collect(),
        queue: Mutex::new(Queue {
            slots: slots.collect(),
            winner: None,
            watchers: 0,
        }),
        turns: entries.iter().map(|_| Condvar::new()).collect(),
        moved: Condvar::new(),
        caller: Condvar::new(),
    });
    scheduler.dispatch(&mut scheduler.queue(), None);
    let mut entries: Vec<_> = entries.into_iter().map(Some).collect();
    thread::scope(|scope| {
        let mut threads = Vec::new();
        while let Some(position @ (start, index)) = scheduler.next_to_start() {
            let Entry {
                name, pace, engine, ..
            } = entries[index].take().expect("a task starts once");
            let mut finish = Finish {
                scheduler,
                index,
                has_answered: false,
            };
            let mut task = Task::alone(&scheduler.budgets[index]);
            task.pace = pace;
            task.stack_bytes = stack_bytes;
            task.start = start;
            task.position = position;
            task.scheduler = Some(scheduler.clone());
            let run = move || {
                let answer = if task.budget.is_spent() {
                    None
                } else {
                    engine(task).ok()
                };
                finish.has_answered = answer.is_some();
                drop(finish);
                answer
            };
            threads.push((index, Worker::start(scope, name, stack_bytes, run)));
        }
        let winner = scheduler.queue().winner.map(|(_, index)| index);
        let mut standings = Standings {
            winner: None,
            faults: Vec::new(),
        };
        for (index, worker) in threads {
            match worker.join() {
                Ok(answer) if winner == Some(index) => standings.winner = answer,
                Ok(_) => {}
                Err(fault) => standings.faults.push(fault),
            }
        }
        standings
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// Answers `name` after `slices` of work, each of which takes `pause` on the wall clock.
    fn entry(name: char, slices: u64, pause: u64) -> Entry<'static, char> {
        let engine = move |mut task: Task| {
            for _ in 0..slices {
                thread::sleep(Duration::from_millis(pause));
                task.spend(LONGEST_SLICE)?;
            }
            if name == '-' {
                Err(Stop::GaveUp)
            } else {
                Ok(name)
            }
        };
        Entry {
            name: "test",
            after: None,
            pace: Pace::FULL,
            engine: Box::new(engine),
        }
    }

    fn winner(entries: Vec<Entry<'_, char>>, jobs: usize, budget: &Budget) -> Option<char> {
        race(entries, jobs, stack_bytes(), budget).winner
    }

    #[test]
    fn a_stack_that_cannot_be_had_is_reported() {
        let standings = race(
            vec![entry('a', 1, 0)],
            1,
            usize::MAX / 4,
            &Budget::default(),
        );
        assert_eq!(standings.winner, None);
        assert!(matches!(
            standings.faults[..],
            [Fault::NoThread { engine: "test", .. }]
        ));
    }

    #[test]
    fn the_least_work_wins_however_slow_it_is() {
        for jobs in 1..=3 {
            let entries = vec![entry('a', u64::MAX, 0), entry('b', 9, 0), entry('c', 4, 5)];
            assert_eq!(winner(entries, jobs, &Budget::default()), Some('c'));
        }
    }

    #[test]
    fn delays_and_handicaps_count_as_work() {
        let delayed = Entry {
            pace: Pace {
                delay: 9 * LONGEST_SLICE,
                ..Pace::FULL
            },
            ..entry('a', 1, 0)
        };
        let slowed = Entry {
            pace: Pace {
                handicap: 4,
                ..Pace::FULL
            },
            ..entry('b', 2, 0)
        };
        assert_eq!(
            winner(
                vec![delayed, slowed, entry('c', 7, 0)],
                2,
                &Budget::default()
            ),
            Some('c')
        );
    }

    #[test]
    fn a_task_that_waits_for_another_inherits_its_time() {
        for (slices, first) in [(6, 'b'), (8, 'a')] {
            let follower = Entry {
                after: Some(0),
                ..entry('a', 2, 0)
            };
            let entries = vec![entry('-', 5, 0), follower, entry('b', slices, 0)];
            assert_eq!(winner(entries, 3, &Budget::default()), Some(first));
        }
    }

    #[test]
    fn the_budget_ends_every_task() {
        let budget = Budget::default().limited_to(Duration::from_millis(20));
        assert_eq!(
            winner(
                vec![entry('a', u64::MAX, 1), entry('b', u64::MAX, 1)],
                1,
                &budget
            ),
            None
        );
    }
}
