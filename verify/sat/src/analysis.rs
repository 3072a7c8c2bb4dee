//! Conflict analysis: the first unique implication point, with recursive minimisation (Sörensson and Biere).

use crate::tuning::DEEPEST_MINIMISATION;
use crate::{Lit, Reason, Sat, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// In the clause, or implied by it.
    Seen,
    NotImplied,
}

#[derive(Default)]
pub(crate) struct Scratch {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    levels: Vec<usize>,
}

impl Scratch {
    pub(crate) fn add_var(&mut self) {
        self.marks.push(Mark::None);
    }

    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    fn clear(&mut self) {
        self.marked
            .drain(..)
            .for_each(|var| self.marks[var.index()] = Mark::None);
    }
}

impl Sat {
    /// The false literals that forced a variable.
    fn antecedents(&self, var: Var) -> &[Lit] {
        match &self.assignments[var.index()].reason {
            Reason::Decision => &[],
            Reason::Binary(other) => std::slice::from_ref(other),
            Reason::Clause(clause) => &self.clauses.get(*clause)[1..],
            Reason::Theory(start, end) => &self.explanations[*start as usize..*end as usize],
        }
    }

    fn is_decision(&self, var: Var) -> bool {
        matches!(self.assignments[var.index()].reason, Reason::Decision)
    }

    /// Turns the conflict, which is at the present level, into a clause whose first literal alone is of that
    /// level. Returns the level at which the clause propagates, and its glue.
    pub fn analyse(&mut self) -> (usize, u32) {
        let mut scratch = std::mem::take(&mut self.analysis);
        let mut clause = vec![Lit::FALSE];
        let mut open = 0;
        let mut position = self.trail.len();
        let mut causes = &self.conflict[..];
        loop {
            for &lit in causes {
                if scratch.marks[lit.var().index()] == Mark::None && self.level_of(lit) > 0 {
                    scratch.mark(lit.var(), Mark::Seen);
                    if self.level_of(lit) == self.level() {
                        open += 1
                    } else {
                        clause.push(lit)
                    }
                }
            }
            let is_seen = |lit: &Lit| scratch.marks[lit.var().index()] == Mark::Seen;
            position = self.trail[..position]
                .iter()
                .rposition(is_seen)
                .expect("a literal of this level is open");
            clause[0] = !self.trail[position];
            open -= 1;
            if open == 0 {
                break;
            }
            causes = self.antecedents(clause[0].var());
        }
        scratch
            .marked
            .iter()
            .for_each(|&var| self.activity.bump(var));
        self.activity.decay();
        let asserting = clause[0];
        clause.retain(|&lit| lit == asserting || !self.is_implied(lit.var(), 0, &mut scratch));
        self.steps += 6 * scratch.marked.len() as u64;
        scratch.clear();

        if let Some(second) = (1..clause.len()).max_by_key(|&at| self.level_of(clause[at])) {
            clause.swap(1, second);
        }
        scratch.levels.clear();
        scratch
            .levels
            .extend(clause.iter().map(|&lit| self.level_of(lit)));
        scratch.levels.sort_unstable();
        scratch.levels.dedup();
        let result = (
            clause.get(1).map_or(0, |&lit| self.level_of(lit)),
            scratch.levels.len() as u32,
        );
        self.analysis = scratch;
        self.conflict = clause;
        result
    }

    /// Whether the clause's other literals force this variable.
    fn is_implied(&self, var: Var, depth: usize, scratch: &mut Scratch) -> bool {
        !self.is_decision(var)
            && depth < DEEPEST_MINIMISATION
            && self
                .antecedents(var)
                .iter()
                .all(|&lit| match scratch.marks[lit.var().index()] {
                    Mark::Seen => true,
                    Mark::NotImplied => false,
                    Mark::None if self.level_of(lit) == 0 => true,
                    Mark::None => {
                        let is_implied = self.is_implied(lit.var(), depth + 1, scratch);
                        scratch.mark(
                            lit.var(),
                            if is_implied {
                                Mark::Seen
                            } else {
                                Mark::NotImplied
                            },
                        );
                        is_implied
                    }
                })
    }

    /// After backtracking to the level that [`Self::analyse`] named: keeps its clause and propagates it.
    pub fn learn(&mut self, glue: u32) {
        let reason = if self.conflict.len() == 1 {
            Reason::Decision
        } else {
            self.clauses.add(&self.conflict, Some(glue))
        };
        self.assign(self.conflict[0], reason);
    }

    /// The levels, ascending, of the decisions that together made `lit` false.
    pub fn decisions_against(&mut self, lit: Lit) -> Vec<usize> {
        let mut scratch = std::mem::take(&mut self.analysis);
        let mut levels = Vec::new();
        let mut next = 0;
        scratch.mark(lit.var(), Mark::Seen);
        while let Some(&var) = scratch.marked.get(next) {
            next += 1;
            match self.level_of(var.is(true)) {
                0 => {}
                level if self.is_decision(var) => levels.push(level),
                _ => {
                    for cause in self.antecedents(var) {
                        if scratch.marks[cause.var().index()] == Mark::None {
                            scratch.mark(cause.var(), Mark::Seen);
                        }
                    }
                }
            }
        }
        self.steps += 2 * next as u64;
        scratch.clear();
        self.analysis = scratch;
        levels.sort_unstable();
        levels
    }
}
