//! Who answers queries: our own solver, a program that the user names, or both.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use graybox_core::Budget;

use crate::pipe::Program;

/// The SMT solver that the user named cannot be started.
#[derive(Debug, thiserror::Error)]
pub enum SolverError {
    /// The program is missing or cannot be run.
    #[error("cannot run the SMT solver `{}`: {cause}", path.display())]
    CannotRun {
        /// The program.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

/// A choice of solver. Clones share any processes, which are killed when the last is dropped.
#[derive(Clone)]
pub struct Solver(Choice);

#[derive(Clone)]
enum Choice {
    Builtin,
    /// Ours, and for products that defeat it Z3 or cvc5, which is looked for when it is first needed.
    WithFallback(Arc<OnceLock<Option<Program>>>),
    Named(Program),
}

impl Solver {
    /// Our own solver alone. It never starts a process.
    pub fn builtin() -> Self {
        Self(Choice::Builtin)
    }

    /// The program at `path`, which is Z3 or cvc5. Without one, our own solver, which passes products that it
    /// cannot decide to `z3` or `cvc5` if one is on the PATH. A path to this very program means our own alone.
    pub fn find(path: Option<&Path>, budget: &Budget) -> Result<Self, SolverError> {
        let Some(path) = path else {
            return Ok(Self(Choice::WithFallback(Arc::default())));
        };
        match Program::at(path, budget) {
            Ok(program) => Ok(Self(program.map_or(Choice::Builtin, Choice::Named))),
            Err(cause) => Err(SolverError::CannotRun {
                path: path.to_owned(),
                cause,
            }),
        }
    }

    /// Why the named solver was given up, if it kept dying, stalling or refusing its input. Every query of a
    /// session is unknown from then on.
    pub fn breakdown(&self) -> Option<String> {
        self.named()?.breakdown()
    }

    /// Kills every process that this solver or a clone has started, and lets no other start.
    ///
    /// This is for a caller that exits while threads still run.
    pub fn shut_down(&self) {
        match &self.0 {
            Choice::Builtin => {}
            Choice::WithFallback(program) => program
                .get_or_init(|| None)
                .iter()
                .for_each(Program::shut_down),
            Choice::Named(program) => program.shut_down(),
        }
    }

    pub(crate) fn named(&self) -> Option<&Program> {
        if let Choice::Named(program) = &self.0 {
            Some(program)
        } else {
            None
        }
    }

    /// The program to ask where our own solver has failed.
    pub(crate) fn fallback(&self, is_linear: bool, budget: &Budget) -> Option<&Program> {
        match &self.0 {
            Choice::WithFallback(program) if !is_linear && !budget.is_spent() => {
                let start = |name: &str| Program::at(Path::new(name), budget).ok().flatten();
                program
                    .get_or_init(|| ["z3", "cvc5"].into_iter().find_map(start))
                    .as_ref()
            }
            Choice::Builtin | Choice::WithFallback(_) => None,
            Choice::Named(program) => Some(program),
        }
    }
}
