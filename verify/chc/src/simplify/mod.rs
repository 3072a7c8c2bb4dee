//! Simplification of a system, with the way back from its certificates to those of the original.
//!
//! Each clause knows its [`Origin`], which turns a use of it into uses of original clauses. Each change to a
//! predicate leaves an [`Undo`], which turns a model of the later system into one of the earlier.

mod arguments;
mod control;
mod guards;
mod inline;
mod lift;
mod prune;
mod restore;
mod split;

use graybox_core::Budget;
use rustc_hash::FxHashSet;

use self::lift::Origin;
use self::restore::Undo;
use crate::scalar::Verdict;
use crate::scheduler::{Stop, Task};
use crate::teacher::Teacher;
use crate::tidy;
use crate::tuning::simplify::GUARD_WORK;
use crate::{Application, Clause, Options, Part, Predicate, Solver, System};

/// A simpler system that is safe exactly if the original is.
pub(crate) struct Simplified {
    /// Unless simplification is off, its clauses are in the form that [`tidy::tidy`] describes.
    pub(crate) system: System,
    /// For each predicate of `system`, its index in the original.
    survivors: Vec<usize>,
    work: Workbench,
}

/// A clause, with an index into [`Workbench::origins`].
#[derive(Clone)]
struct Traced {
    clause: Clause,
    origin: usize,
}

/// A system under transformation. Predicates keep their original indices.
#[derive(Clone)]
struct Workbench {
    /// The original ones, and then those that splitting has added.
    predicates: Vec<Predicate>,
    originals: usize,
    /// For each predicate, the original positions of the arguments that it still has.
    columns: Vec<Vec<usize>>,
    /// For each predicate, whether its loops and arguments are the original ones, so that runs carry over.
    keeps_runs: Vec<bool>,
    clauses: Vec<Traced>,
    origins: Vec<Origin>,
    undos: Vec<Undo>,
    budget: Budget,
}

impl Simplified {
    /// Tidies clauses, drops what cannot matter and inlines predicates. All arguments stay.
    ///
    /// If the budget ends, the result is merely less simple.
    pub(crate) fn new(system: &System, options: &Options, budget: &Budget) -> Self {
        let mut work = Workbench {
            predicates: system.predicates.clone(),
            originals: system.predicates.len(),
            columns: system
                .predicates
                .iter()
                .map(|predicate| (0..predicate.sorts.len()).collect())
                .collect(),
            keeps_runs: vec![true; system.predicates.len()],
            clauses: Vec::new(),
            origins: Vec::new(),
            undos: Vec::new(),
            budget: budget.clone(),
        };
        for clause in &system.clauses {
            let given = work.trace(clause.clone(), Origin::Given(clause.head.clone()));
            if options.uses(Part::Simplify) {
                work.add(given)
            } else {
                work.clauses.push(given)
            }
        }
        if options.uses(Part::Simplify) {
            work.reduce(options);
        }
        work.finish()
    }

    /// The same without the arguments that are constant, copy another or never reach a test.
    ///
    /// A long run of such a system cannot be restored, since the dropped arguments have no strides.
    pub(crate) fn narrowed(&self, options: &Options, solver: &Solver) -> Self {
        let mut work = self.work.clone();
        if options.uses(Part::Simplify) && options.uses(Part::Arguments) {
            let mut teacher = Teacher::new(solver, Task::alone(&work.budget));
            teacher.task.allow(GUARD_WORK);
            teacher.limit_queries(GUARD_WORK);
            // If that gives up, the guards stay.
            let _ = work.drop_invariant_guards(&mut teacher);
            work.drop_arguments(options);
        }
        work.finish()
    }

    /// The same with a predicate for each control location, simplified again. Gives up if there are none.
    pub(crate) fn split(&self, options: &Options, teacher: &mut Teacher) -> Result<Self, Stop> {
        if !options.uses(Part::Simplify) || !options.uses(Part::Split) {
            return Err(Stop::GaveUp);
        }
        let mut work = self.work.split(teacher)?;
        work.reduce(options);
        work.drop_arguments(options);
        Ok(work.finish())
    }

    /// A verdict on [`Self::system`] as one on the original.
    pub(crate) fn restore(&self, verdict: Verdict, teacher: &mut Teacher) -> Result<Verdict, Stop> {
        Ok(match verdict {
            Verdict::Safe(model) => Verdict::Safe(self.restore_model(model, teacher)?),
            Verdict::Unsafe(derivation) => Verdict::Unsafe(self.lift(&derivation, teacher)?),
        })
    }
}

impl Workbench {
    /// Leaves only the predicates that are worth an invariant of their own.
    fn reduce(&mut self, options: &Options) {
        self.prune();
        while options.uses(Part::Inline) && !self.budget.is_spent() && self.inline() {
            self.prune();
        }
    }

    fn drop_arguments(&mut self, options: &Options) {
        while options.uses(Part::Arguments)
            && !self.budget.is_spent()
            && (self.drop_idle_arguments() | self.drop_determined_arguments())
        {
            self.prune();
        }
    }

    fn trace(&mut self, clause: Clause, origin: Origin) -> Traced {
        self.origins.push(origin);
        Traced {
            clause,
            origin: self.origins.len() - 1,
        }
    }

    /// Adds the tidy clauses that together say `traced`.
    fn add(&mut self, traced: Traced) {
        for (clause, rewriting) in tidy::alternatives(&traced.clause, &self.budget) {
            let tidied = self.trace(
                clause,
                Origin::Rewritten {
                    of: traced.origin,
                    rewriting,
                },
            );
            self.clauses.push(tidied);
        }
    }

    fn finish(mut self) -> Simplified {
        let mut seen = FxHashSet::default();
        self.clauses
            .retain(|traced| seen.insert(traced.clause.clone()));
        let atoms = self
            .clauses
            .iter()
            .flat_map(|traced| traced.clause.applications());
        let mut survivors: Vec<_> = atoms.map(|atom| atom.predicate).collect();
        survivors.sort_unstable();
        survivors.dedup();
        let renumber = |atom: &Application| Application {
            predicate: survivors.partition_point(|&other| other < atom.predicate),
            args: atom.args.clone(),
        };
        let clauses = self.clauses.iter().map(|Traced { clause, .. }| Clause {
            body: clause.body.iter().map(renumber).collect(),
            head: clause.head.as_ref().map(renumber),
            ..clause.clone()
        });
        let predicates = survivors
            .iter()
            .map(|&index| self.predicates[index].clone())
            .collect();
        Simplified {
            system: System {
                predicates,
                clauses: clauses.collect(),
            },
            survivors,
            work: self,
        }
    }
}
