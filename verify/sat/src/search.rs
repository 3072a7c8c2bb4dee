//! The search loop for clauses without a theory.

use graybox_core::Budget;

use crate::tuning::RESTART_CONFLICTS;
use crate::{Lit, Sat, Var};

/// What [`Sat::solve`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// [`Sat::value`] now gives a model.
    Satisfiable,
    /// With the positions of assumptions that cannot all hold, ascending.
    Unsatisfiable(Vec<usize>),
    /// The budget ended first.
    Unknown,
}

/// The conflicts to allow after so many `restarts`.
pub fn restart_interval(restarts: u64) -> u64 {
    RESTART_CONFLICTS * luby(restarts)
}

/// Term `index`, from 0, of 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman).
fn luby(index: u64) -> u64 {
    let size = (index + 2).next_power_of_two();
    if index + 2 == size {
        size / 2
    } else {
        luby(index + 1 - size / 2)
    }
}

/// Goes through the variables from the newest down, since clauses start by watching their oldest.
struct Sweep {
    /// All variables from this one up are assigned.
    end: usize,
    /// What `end` was when each level was opened.
    ends: Vec<usize>,
}

impl Sweep {
    fn next_unassigned(&mut self, sat: &Sat) -> Option<Var> {
        while self.end > 0 {
            let var = Var(self.end as u32 - 1);
            if sat.value(var.is(true)).is_none() {
                return Some(var);
            }
            self.end -= 1;
        }
        None
    }

    fn decide(&mut self, sat: &mut Sat, lit: Lit) {
        self.ends.push(self.end);
        sat.decide(lit);
    }

    fn backtrack(&mut self, sat: &mut Sat, level: usize) {
        if let Some(&end) = self.ends.get(level) {
            self.end = end;
            self.ends.truncate(level);
        }
        sat.backtrack(level);
    }
}

impl Sat {
    /// Decides the clauses together with `assumptions`. Each variable is first tried with its `preferred` value.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        preferred: impl Fn(Var) -> bool,
        budget: &Budget,
    ) -> Satisfiability {
        self.backtrack(0);
        self.start_query();
        let mut sweep = Sweep {
            end: self.var_count(),
            ends: Vec::new(),
        };
        let mut restarts = 0;
        let mut conflicts_left = restart_interval(restarts);
        while !self.is_refuted {
            if self.propagate() {
                if let Some(&assumption) = assumptions.get(self.level()) {
                    if self.value(assumption) == Some(false) {
                        return Satisfiability::Unsatisfiable(self.core(assumption));
                    }
                    sweep.decide(self, assumption);
                } else if let Some(var) = self.most_active().or_else(|| sweep.next_unassigned(self))
                {
                    sweep.decide(self, var.is(preferred(var)));
                } else {
                    return Satisfiability::Satisfiable;
                }
            } else if self.level() == 0 {
                self.is_refuted = true;
            } else {
                let (level, glue) = self.analyse();
                sweep.backtrack(self, level);
                self.learn(glue);
                conflicts_left -= 1;
                if budget.is_spent() {
                    return Satisfiability::Unknown;
                }
                if conflicts_left == 0 {
                    restarts += 1;
                    conflicts_left = restart_interval(restarts);
                    sweep.backtrack(self, assumptions.len());
                }
                if self.wants_reduction() {
                    sweep.backtrack(self, 0);
                    self.reduce();
                }
            }
        }
        Satisfiability::Unsatisfiable(Vec::new())
    }

    /// The positions of the assumptions that made the next one, `failed`, false, and then its own. Each assumption
    /// must have opened one level.
    pub fn core(&mut self, failed: Lit) -> Vec<usize> {
        let levels = self.decisions_against(failed);
        levels
            .into_iter()
            .map(|level| level - 1)
            .chain([self.level()])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    const VARS: u32 = 9;

    fn random_literals(count: usize, rng: &mut StdRng) -> Vec<Lit> {
        (0..count)
            .map(|_| Var(rng.random_range(1..=VARS)).is(rng.random()))
            .collect()
    }

    fn has_model(clauses: &[Vec<Lit>], assumptions: &[Lit]) -> bool {
        (0..1u32 << VARS).any(|values| {
            let holds =
                |lit: &Lit| (values >> (lit.var().index() - 1) & 1 == 1) == lit.is_positive();
            assumptions.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
        })
    }

    #[test]
    fn models_and_cores_agree_with_enumeration() {
        let mut rng = StdRng::seed_from_u64(1);
        for count in (0..300).map(|round| round % 50) {
            let clauses: Vec<_> = (0..count).map(|_| random_literals(3, &mut rng)).collect();
            let mut sat = Sat::new();
            for _ in 0..VARS {
                sat.new_var();
            }
            for clause in &clauses {
                sat.add_clause(clause.iter().copied());
            }
            for assumed in [3, 0, 5] {
                let assumptions = random_literals(assumed, &mut rng);
                match sat.solve(&assumptions, |_| false, &Budget::default()) {
                    Satisfiability::Satisfiable => {
                        let holds = |&lit: &Lit| sat.value(lit) == Some(true);
                        assert!(assumptions.iter().all(holds));
                        assert!(clauses.iter().all(|clause| clause.iter().any(holds)));
                    }
                    Satisfiability::Unsatisfiable(core) => {
                        let core: Vec<_> = core.iter().map(|&at| assumptions[at]).collect();
                        assert!(!has_model(&clauses, &core));
                    }
                    Satisfiability::Unknown => panic!("the budget has no end"),
                }
            }
        }
    }

    /// It takes enough conflicts for restarts and reductions.
    #[test]
    fn nine_pigeons_do_not_fit_eight_holes() {
        let mut sat = Sat::new();
        let pigeons = [(); 9].map(|()| [(); 8].map(|()| sat.new_var()));
        for (index, holes) in pigeons.iter().enumerate() {
            sat.add_clause(holes.map(|hole| hole.is(true)));
            for others in &pigeons[..index] {
                for (hole, other) in holes.iter().zip(others) {
                    sat.add_clause([hole.is(false), other.is(false)]);
                }
            }
        }
        let ended = Budget::default();
        ended.cancel();
        assert_eq!(sat.solve(&[], |_| false, &ended), Satisfiability::Unknown);
        assert_eq!(
            sat.solve(&[], |_| false, &Budget::default()),
            Satisfiability::Unsatisfiable(Vec::new())
        );
    }

    #[test]
    fn the_restart_sequence_is_lubys() {
        assert_eq!(
            (0..15).map(super::luby).collect::<Vec<_>>(),
            [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
        );
    }
}
