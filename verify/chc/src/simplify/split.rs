//! Predicate splitting: one predicate for each reachable valuation of the control arguments, called a *location*.
//!
//! A front end may keep the program counter in Boolean or integer arguments of a single predicate. Splitting gives
//! back the control-flow graph, in which inlining finds the loops again. The locations come from a search that keeps
//! the control arguments exact and lets the others be anything.

use std::collections::BTreeSet;

use graybox_core::Int;
use graybox_logic::Rewriter;
use rustc_hash::FxHashMap;

use super::arguments::select;
use super::restore::Undo;
use super::{Traced, Workbench};
use crate::normalised::exactly;
use crate::scheduler::{Stop, Work};
use crate::teacher::Teacher;
use crate::tuning::split::{
    ATTEMPTS, GROWTH, MAX_LOCATIONS, MAX_SUCCESSORS, SPARE_TERMS, TIDYING_WORK,
};
use crate::{Application, Clause, Predicate, Sort, Term};

/// A predicate, and the values of its control arguments.
type Location = (usize, Vec<Int>);

/// A clause between particular locations.
struct Edge {
    clause: usize,
    from: Vec<usize>,
    to: Option<usize>,
    /// The clause with the values of `from` put in.
    special: Clause,
}

/// Why a search for locations ended early.
enum Failure {
    /// These arguments of this predicate take too many values.
    Data(usize, Vec<usize>),
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

struct Graph<'a> {
    work: &'a Workbench,
    control: &'a [Vec<bool>],
    locations: Vec<Location>,
    index: FxHashMap<Location, usize>,
    edges: Vec<Edge>,
    /// How many more terms the edges may have.
    room: usize,
}

fn size(clause: &Clause) -> usize {
    let results = clause
        .head
        .iter()
        .flat_map(|head| &head.args)
        .filter(|arg| !arg.args().is_empty());
    results
        .chain([&clause.constraint])
        .map(|term| term.subterms().len())
        .sum()
}

impl Workbench {
    /// Gives up if no predicate has control arguments, or if the system would grow too much.
    pub(super) fn split(&self, teacher: &mut Teacher) -> Result<Self, Stop> {
        let total: usize = self.clauses.iter().map(|traced| size(&traced.clause)).sum();
        let mut control = self.control_candidates();
        for _ in 0..ATTEMPTS {
            teacher.task.spend(total as Work / 2)?;
            if !control.iter().flatten().any(|&is_control| is_control) {
                break;
            }
            let locations = Default::default();
            let index = Default::default();
            let edges = Default::default();
            let mut graph = Graph {
                work: self,
                control: &control,
                locations,
                index,
                edges,
                room: GROWTH * total + SPARE_TERMS,
            };
            match graph.explore(teacher) {
                Ok(()) => return graph.into_workbench(teacher),
                Err(Failure::Stopped(stop)) => return Err(stop),
                Err(Failure::Data(predicate, arguments)) => {
                    arguments
                        .into_iter()
                        .for_each(|at| control[predicate][at] = false);
                    self.withdraw_dependants(&mut control);
                }
            }
        }
        Err(Stop::GaveUp)
    }
}

impl Graph<'_> {
    fn explore(&mut self, teacher: &mut Teacher) -> Result<(), Failure> {
        let clauses = &self.work.clauses;
        let mut uses = vec![Vec::new(); self.control.len()];
        for (index, Traced { clause, .. }) in clauses.iter().enumerate() {
            clause
                .body
                .iter()
                .enumerate()
                .for_each(|(position, atom)| uses[atom.predicate].push((index, position)));
            if clause.body.is_empty() {
                self.follow(index, Vec::new(), teacher)?;
            }
        }
        let mut visited = vec![Vec::new(); self.control.len()];
        let mut next = 0;
        while let Some(&(predicate, _)) = self.locations.get(next) {
            visited[predicate].push(next);
            for &(index, position) in &uses[predicate] {
                // Each choice of locations comes up once: when its latest is visited, at the first premise with that.
                let mut choices = vec![Vec::new()];
                for (at, atom) in clauses[index].clause.body.iter().enumerate() {
                    let fits = |&&location: &&usize| {
                        if at == position {
                            location == next
                        } else {
                            at > position || location != next
                        }
                    };
                    let extend = |choice: &Vec<usize>| {
                        visited[atom.predicate]
                            .iter()
                            .filter(fits)
                            .map(|&location| [&choice[..], &[location]].concat())
                            .collect::<Vec<_>>()
                    };
                    choices = choices.iter().flat_map(extend).collect();
                    if choices.len() > MAX_LOCATIONS {
                        return Err(Stop::GaveUp.into());
                    }
                }
                choices
                    .into_iter()
                    .try_for_each(|from| self.follow(index, from, teacher))?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Adds the edges that a clause has from these locations.
    fn follow(
        &mut self,
        index: usize,
        from: Vec<usize>,
        teacher: &mut Teacher,
    ) -> Result<(), Failure> {
        let clause = &self.work.clauses[index].clause;
        let mut images = Term::vars(0, &clause.vars);
        let mut pins = Vec::new();
        for (atom, &location) in clause.body.iter().zip(&from) {
            for (var, value) in select(&atom.args, &self.control[atom.predicate])
                .into_iter()
                .zip(&self.locations[location].1)
            {
                let value = Term::constant(value, var.sort());
                images[var
                    .as_var()
                    .expect("a tidy clause's premises have variables")] = value.clone();
                pins.push(var.equals(value));
            }
        }
        teacher
            .task
            .spend(1 + clause.constraint.tree_size().min(SPARE_TERMS) as Work / 20)?;
        let mut rewriter = Rewriter::default();
        let guard = rewriter.substitute(&clause.constraint, &images);
        if guard.as_bool() == Some(false) {
            return Ok(());
        }
        let head = clause
            .head
            .as_ref()
            .map(|head| head.map(|arg| rewriter.substitute(arg, &images)));
        let targets = head.as_ref().map_or(Vec::new(), |head| {
            select(&head.args, &self.control[head.predicate])
        });
        let successors = successors(&guard, &targets, &clause.vars, teacher)?;
        if let Some(head) = head.as_ref().filter(|_| successors.len() > MAX_SUCCESSORS) {
            let positions = select(
                &Vec::from_iter(0..head.args.len()),
                &self.control[head.predicate],
            );
            return Err(Failure::Data(
                head.predicate,
                select(&positions, &most_varied(&successors)),
            ));
        }
        for values in successors {
            let constraint = Term::and(
                pins.iter()
                    .cloned()
                    .chain([guard.clone(), pinned(&targets, &values)]),
            );
            let special = Clause {
                vars: clause.vars.clone(),
                body: clause.body.clone(),
                constraint,
                head: head.clone(),
            };
            let to = head
                .as_ref()
                .map(|head| self.locate((head.predicate, values)));
            self.room = self
                .room
                .checked_sub(size(&special).saturating_sub(4 * pins.len()))
                .ok_or(Stop::GaveUp)?;
            self.edges.push(Edge {
                clause: index,
                from: from.clone(),
                to,
                special,
            });
        }
        if self.locations.len() > self.control.len() + MAX_LOCATIONS {
            Err(Stop::GaveUp.into())
        } else {
            Ok(())
        }
    }

    fn locate(&mut self, location: Location) -> usize {
        *self.index.entry(location).or_insert_with_key(|location| {
            self.locations.push(location.clone());
            self.locations.len() - 1
        })
    }

    /// The system with a new predicate for each location and a clause for each edge.
    fn into_workbench(self, teacher: &mut Teacher) -> Result<Workbench, Stop> {
        let mut work = self.work.clone();
        let first = self.control.len();
        let data: Vec<Vec<_>> = self
            .control
            .iter()
            .map(|own| own.iter().map(|is_control| !is_control).collect())
            .collect();
        let cut = |atom: &Application, location: usize| Application {
            predicate: first + location,
            args: select(&atom.args, &data[atom.predicate]),
        };
        let mut cases = vec![Vec::new(); first];
        for (location, (predicate, values)) in self.locations.iter().enumerate() {
            let Predicate { name, sorts } = &self.work.predicates[*predicate];
            let whole = Application {
                predicate: *predicate,
                args: Term::vars(0, sorts),
            };
            let control = &self.control[*predicate];
            let here =
                exactly(values, &select(sorts, control)).substitute(&select(&whole.args, control));
            cases[*predicate].push((here, cut(&whole, location)));
            work.predicates.push(Predicate {
                name: name.clone(),
                sorts: select(sorts, &data[*predicate]),
            });
            work.columns
                .push(select(&work.columns[*predicate], &data[*predicate]));
            work.keeps_runs.push(false);
        }
        let old = std::mem::take(&mut work.clauses);
        let mentioned: BTreeSet<_> = old
            .iter()
            .flat_map(|traced| traced.clause.applications())
            .map(|atom| atom.predicate)
            .collect();
        let undo = |predicate: usize| Undo::Split {
            predicate,
            cases: std::mem::take(&mut cases[predicate]),
        };
        work.undos.extend(mentioned.into_iter().map(undo));
        for Edge {
            clause,
            from,
            to,
            special,
        } in self.edges
        {
            teacher.task.spend(TIDYING_WORK * size(&special) as Work)?;
            let body = special
                .body
                .iter()
                .zip(from)
                .map(|(atom, location)| cut(atom, location))
                .collect();
            let head = special
                .head
                .as_ref()
                .zip(to)
                .map(|(atom, location)| cut(atom, location));
            // It has the variables of the clause that it is a case of, and so the same way back.
            work.add(Traced {
                clause: Clause {
                    body,
                    head,
                    ..special
                },
                origin: old[clause].origin,
            });
        }
        Ok(work)
    }
}

/// That `terms` have these values.
fn pinned(terms: &[Term], values: &[Int]) -> Term {
    Term::and(
        terms
            .iter()
            .zip(values)
            .map(|(term, value)| term.clone().equals(Term::constant(value, term.sort()))),
    )
}

/// The values that `targets` can take under `guard`; one more than [`MAX_SUCCESSORS`] at most.
fn successors(
    guard: &Term,
    targets: &[Term],
    vars: &[Sort],
    teacher: &mut Teacher,
) -> Result<Vec<Vec<Int>>, Stop> {
    teacher.scoped(|teacher| {
        let mut found = Vec::new();
        teacher.assert(guard);
        while found.len() <= MAX_SUCCESSORS && teacher.is_sat(&[])? {
            let values = teacher.values(&Term::vars(0, vars));
            let successor = targets
                .iter()
                .map(|target| target.value(&values))
                .collect::<Option<Vec<_>>>()
                .ok_or(Stop::GaveUp)?;
            teacher.assert(&!pinned(targets, &successor));
            found.push(successor);
        }
        Ok(found)
    })
}

/// The columns with the most different values.
fn most_varied(rows: &[Vec<Int>]) -> Vec<bool> {
    let count = |column: usize| {
        rows.iter()
            .map(|row| &row[column])
            .collect::<BTreeSet<_>>()
            .len()
    };
    let counts: Vec<_> = (0..rows[0].len()).map(count).collect();
    counts
        .iter()
        .map(|count| Some(count) == counts.iter().max())
        .collect()
}
