//! The way back for models.

use super::{Simplified, tidy};
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::tuning::simplify::{MOST_CUBES, SMALL_DEFINITION};
use crate::{Application, Clause, Model, Op, Sort, Term};
use graybox_smt::project;

/// What became of a predicate.
#[derive(Clone)]
pub(super) enum Undo {
    Constant {
        predicate: usize,
        value: bool,
    },
    /// It kept `args`, and `fact` held of all its arguments.
    Narrowed {
        predicate: usize,
        args: Vec<Term>,
        fact: Term,
    },
    /// It became other predicates, each with the condition under which it stands for this one.
    Split {
        predicate: usize,
        cases: Vec<(Term, Application)>,
    },
    Inlined {
        predicate: usize,
        sorts: Vec<Sort>,
        definitions: Vec<Clause>,
        uses: Vec<Clause>,
    },
}

impl Simplified {
    pub(super) fn restore_model(&self, later: Model, teacher: &mut Teacher) -> Result<Model, Stop> {
        let mut model = Model {
            formulas: vec![Term::bool(true); self.work.predicates.len()],
        };
        self.survivors
            .iter()
            .zip(later.formulas)
            .for_each(|(&predicate, formula)| model.formulas[predicate] = formula);
        for undo in self.work.undos.iter().rev() {
            let (predicate, formula) = match undo {
                Undo::Constant { predicate, value } => (predicate, Term::bool(*value)),
                Undo::Narrowed {
                    predicate,
                    args,
                    fact,
                } => (
                    predicate,
                    Term::and([fact.clone(), model.formulas[*predicate].substitute(args)]),
                ),
                Undo::Split { predicate, cases } => (
                    predicate,
                    Term::or(
                        cases
                            .iter()
                            .map(|(here, atom)| Term::and([here.clone(), model.at(atom)])),
                    ),
                ),
                Undo::Inlined {
                    predicate,
                    sorts,
                    definitions,
                    uses,
                } => (
                    predicate,
                    Gap::new(*predicate, sorts, definitions, uses, &model, teacher)
                        .fill(teacher)?,
                ),
            };
            model.formulas[*predicate] = formula;
        }
        model.formulas.truncate(self.work.originals);
        Ok(model)
    }
}

/// The room for an inlined predicate, whose arguments are the first `arity` variables of each clause here.
struct Gap {
    arity: usize,
    /// It must hold wherever one of these constraints can.
    derived: Vec<Clause>,
    /// It must not hold where one of these can. `None` if a body has it twice, so that this is not known.
    fatal: Option<Vec<Clause>>,
}

impl Gap {
    fn new(
        predicate: usize,
        sorts: &[Sort],
        definitions: &[Clause],
        uses: &[Clause],
        model: &Model,
        teacher: &Teacher,
    ) -> Self {
        // The clause as seen from its one atom of the predicate, with the model for all other atoms.
        let around = |clause: &Clause| {
            let mut own = clause
                .applications()
                .filter(|atom| atom.predicate == predicate);
            let (atom, None) = (own.next()?, own.next()) else {
                return None;
            };
            let is_other = |atom: &&Application| atom.predicate != predicate;
            let premises = clause
                .body
                .iter()
                .filter(is_other)
                .map(|atom| model.at(atom));
            let conclusion = clause
                .head
                .iter()
                .filter(is_other)
                .map(|head| !model.at(head));
            let constraint = Term::and(
                premises
                    .chain([clause.constraint.clone()])
                    .chain(conclusion),
            );
            let seen = Clause {
                vars: clause.vars.clone(),
                body: vec![atom.clone()],
                constraint,
                head: None,
            };
            Some(tidy::tidy(&seen, teacher.budget()))
        };
        Self {
            arity: sorts.len(),
            derived: definitions.iter().filter_map(around).collect(),
            fatal: uses.iter().map(around).collect(),
        }
    }

    /// The disjunction of the constraints, if none has a variable to eliminate.
    fn exactly(&self, clauses: &[Clause]) -> Option<Term> {
        let is_closed = clauses.iter().all(|clause| clause.vars.len() == self.arity);
        is_closed.then(|| Term::or(clauses.iter().map(|clause| clause.constraint.clone())))
    }

    fn fill(&self, teacher: &mut Teacher) -> Result<Term, Stop> {
        teacher.task.spend(100)?;
        let weakest = self
            .fatal
            .as_ref()
            .and_then(|fatal| Some(!self.exactly(fatal)?));
        let size = |formula: &Term| formula.subterms().len();
        match [self.exactly(&self.derived), weakest]
            .into_iter()
            .flatten()
            .min_by_key(size)
        {
            Some(exact) if size(&exact) <= SMALL_DEFINITION => Ok(exact),
            Some(exact) => match self.interpolate(size(&exact) / 8, teacher) {
                Err(Stop::Cancelled) => Err(Stop::Cancelled),
                found => Ok(found
                    .ok()
                    .filter(|found| size(found) < size(&exact))
                    .unwrap_or(exact)),
            },
            None => self.interpolate(MOST_CUBES, teacher),
        }
    }

    /// A cover of what is derived, or the complement of a cover of what is fatal. A variable under a product has no
    /// finite projection, so the side that must eliminate one comes last.
    fn interpolate(&self, most_cubes: usize, teacher: &mut Teacher) -> Result<Term, Stop> {
        if let Some(fatal) = &self.fatal
            && self.multiplies_locals(&self.derived)
            && !self.multiplies_locals(fatal)
            && let Some(cover) =
                Stop::tolerate(self.cover(fatal, Some(&self.derived), most_cubes, teacher))?
        {
            return Ok(!cover);
        }
        self.cover(&self.derived, self.fatal.as_deref(), most_cubes, teacher)
    }

    /// Whether a product in these clauses has a variable that is no argument.
    fn multiplies_locals(&self, clauses: &[Clause]) -> bool {
        let is_local = |term: &Term| term.as_var().is_some_and(|var| var >= self.arity);
        let is_product =
            |term: &Term| matches!(term.op(), Op::Mul | Op::Div | Op::Mod) && !term.is_linear();
        let mut terms = clauses
            .iter()
            .flat_map(|clause| clause.constraint.subterms());
        terms.any(|term| is_product(term) && term.subterms().into_iter().any(is_local))
    }

    /// Covers `side` with projections, each cut down to the literals that keep it from `other`.
    fn cover(
        &self,
        side: &[Clause],
        other: Option<&[Clause]>,
        most_cubes: usize,
        teacher: &mut Teacher,
    ) -> Result<Term, Stop> {
        let mut cubes = Vec::new();
        for clause in side {
            while let Some(values) = teacher.find(
                &Term::and([clause.constraint.clone(), !Term::or(cubes.clone())]),
                &clause.vars,
            )? {
                let cube = project(
                    std::slice::from_ref(&clause.constraint),
                    0..self.arity,
                    &values,
                )
                .filter(|_| cubes.len() < most_cubes)
                .ok_or(Stop::GaveUp)?;
                cubes.push(Term::and(match other {
                    Some(other) => self.weaken(&cube, other, teacher)?,
                    None => cube,
                }));
            }
        }
        Ok(Term::or(cubes))
    }

    fn weaken(
        &self,
        cube: &[Term],
        other: &[Clause],
        teacher: &mut Teacher,
    ) -> Result<Vec<Term>, Stop> {
        let first = other
            .iter()
            .map(|clause| clause.vars.len())
            .max()
            .unwrap_or(0)
            .max(self.arity);
        let switches = Term::vars(first, &vec![Sort::Bool; cube.len()]);
        teacher.scoped(|teacher| {
            teacher.assert(&Term::or(
                other.iter().map(|clause| clause.constraint.clone()),
            ));
            teacher.assert(&Term::and(
                switches
                    .iter()
                    .zip(cube)
                    .map(|(on, literal)| on.clone().implies(literal.clone())),
            ));
            match teacher.is_sat(&switches)? {
                true => Err(Stop::GaveUp),
                false => Ok(teacher
                    .core()
                    .into_iter()
                    .map(|at| cube[at].clone())
                    .collect()),
            }
        })
    }
}
