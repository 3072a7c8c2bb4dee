//! VSIDS (Moskewicz and others), confined to the variables in the present query's conflicts.
//!
//! A session holds the variables of many queries. Leaving the others out of the heap means that a query never
//! decides what it cannot reach, and that an easy one never touches the heap.

use crate::Var;
use crate::tuning::ACTIVITY_GROWTH;

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

#[derive(Clone, Copy)]
struct Entry {
    score: f64,
    position: u32,
    /// The latest query that bumped it.
    query: u32,
}

pub(crate) struct Activity {
    entries: Vec<Entry>,
    /// A binary heap, the highest score first.
    heap: Vec<Var>,
    increment: f64,
    query: u32,
}

impl Default for Activity {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            heap: Vec::new(),
            increment: 1.0,
            query: 1,
        }
    }
}

impl Activity {
    pub(crate) fn add_var(&mut self) {
        self.entries.push(Entry {
            score: 0.0,
            position: ABSENT,
            query: 0,
        });
    }

    pub(crate) fn start_query(&mut self) {
        self.heap
            .drain(..)
            .for_each(|var| self.entries[var.index()].position = ABSENT);
        self.query = self.query.wrapping_add(1);
    }

    pub(crate) fn bump(&mut self, var: Var) {
        let entry = &mut self.entries[var.index()];
        entry.score += self.increment;
        entry.query = self.query;
        let position = entry.position;
        if position != ABSENT {
            self.sift_up(var, position as usize);
        }
    }

    pub(crate) fn decay(&mut self) {
        self.increment *= ACTIVITY_GROWTH;
        if self.increment > RESCALE_AT {
            self.entries
                .iter_mut()
                .for_each(|entry| entry.score /= RESCALE_AT);
            self.increment /= RESCALE_AT;
        }
    }

    /// Takes back a variable that has lost its value.
    pub(crate) fn offer(&mut self, var: Var) {
        let entry = &self.entries[var.index()];
        if entry.query == self.query && entry.position == ABSENT {
            self.heap.push(var);
            self.sift_up(var, self.heap.len() - 1);
        }
    }

    pub(crate) fn pop(&mut self) -> Option<Var> {
        let last = self.heap.pop()?;
        let best = self.heap.first().copied().unwrap_or(last);
        if best != last {
            self.sift_down(last);
        }
        self.entries[best.index()].position = ABSENT;
        Some(best)
    }

    fn score(&self, var: Var) -> f64 {
        self.entries[var.index()].score
    }

    fn place(&mut self, var: Var, at: usize) {
        self.heap[at] = var;
        self.entries[var.index()].position = at as u32;
    }

    fn sift_up(&mut self, var: Var, mut at: usize) {
        while at > 0 && self.score(self.heap[(at - 1) / 2]) < self.score(var) {
            self.place(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.place(var, at);
    }

    fn sift_down(&mut self, var: Var) {
        let mut at = 0;
        while let Some(&left) = self.heap.get(2 * at + 1) {
            let is_right = self
                .heap
                .get(2 * at + 2)
                .is_some_and(|&right| self.score(right) > self.score(left));
            let child = 2 * at + 1 + usize::from(is_right);
            if self.score(self.heap[child]) <= self.score(var) {
                break;
            }
            self.place(self.heap[child], at);
            at = child;
        }
        self.place(var, at);
    }
}
