//! The checker's clauses, with unit propagation.

/// A variable, from 1, or minus that for its negation.
pub(super) type Lit = i32;

#[derive(Default)]
pub(super) struct Clauses {
    clauses: Vec<Vec<Lit>>,
    /// By literal: whether it is true, and the clauses that have it among their first two.
    is_true: Vec<bool>,
    watchers: Vec<Vec<usize>>,
    trail: Vec<Lit>,
    is_refuted: bool,
}

fn slot(lit: Lit) -> usize {
    2 * (lit.unsigned_abs() as usize - 1) + usize::from(lit < 0)
}

impl Clauses {
    pub(super) fn new_var(&mut self) -> Lit {
        self.is_true.extend([false; 2]);
        self.watchers.extend([Vec::new(), Vec::new()]);
        Lit::try_from(self.is_true.len() / 2).expect("memory ends first")
    }

    /// Whether unit propagation alone has found a contradiction.
    pub(super) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    pub(super) fn add(&mut self, mut clause: Vec<Lit>) {
        if clause.iter().any(|&lit| self.is_true[slot(lit)]) {
            return;
        }
        clause.retain(|&lit| !self.is_true[slot(-lit)]);
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            [] => self.is_refuted = true,
            [unit] => self.is_refuted |= self.clashes([unit]),
            [first, second, ..] => {
                self.watchers[slot(first)].push(self.clauses.len());
                self.watchers[slot(second)].push(self.clauses.len());
                self.clauses.push(clause);
            }
        }
    }

    /// Whether unit propagation refutes the negation of `clause`.
    pub(super) fn implies(&mut self, clause: &[Lit]) -> bool {
        let known = self.trail.len();
        let is_implied = self.is_refuted || self.clashes(clause.iter().map(|lit| -lit));
        self.trail
            .drain(known..)
            .for_each(|lit| self.is_true[slot(lit)] = false);
        is_implied
    }

    /// Makes a literal true. False if its negation is.
    fn assign(&mut self, lit: Lit) -> bool {
        if !self.is_true[slot(lit)] && !self.is_true[slot(-lit)] {
            self.is_true[slot(lit)] = true;
            self.trail.push(lit);
        }
        self.is_true[slot(lit)]
    }

    /// Makes the literals true, and all that follows. Says whether that ends in a contradiction.
    fn clashes(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        let mut next = self.trail.len();
        if !lits.into_iter().all(|lit| self.assign(lit)) {
            return true;
        }
        while let Some(falsified) = self.trail.get(next).map(|lit| -lit) {
            next += 1;
            let mut at = 0;
            while let Some(&id) = self.watchers[slot(falsified)].get(at) {
                let clause = &mut self.clauses[id];
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                let other = clause[0];
                if !self.is_true[slot(other)]
                    && let Some(free) =
                        (2..clause.len()).find(|&at| !self.is_true[slot(-clause[at])])
                {
                    clause.swap(1, free);
                    self.watchers[slot(clause[1])].push(id);
                    self.watchers[slot(falsified)].swap_remove(at);
                } else if self.assign(other) {
                    at += 1;
                } else {
                    return true;
                }
            }
        }
        false
    }
}
