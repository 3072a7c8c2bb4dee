//! Chooses the integers and Booleans through which each predicate sees its arrays.
//!
//! A *cell* is a read or an equation over the parameters. Whatever is accessed in a clause, by its own terms or by
//! the cells of one application, becomes a cell of each application that can express it. A *quantified* cell is read
//! at indices that are further parameters, and so speaks of the whole array (Monniaux and Gonnord, "Cell Morphing").

use graybox_core::Budget;
use rustc_hash::FxHashSet;

use super::accesses::{Accesses, is_array, is_array_equation, roots};
use super::express::Dictionary;
use super::regions::{Partition, Regions};
use crate::tuning::arrays::MOST_CELLS;
use crate::{Application, Clause, Op, Sort, System, Term};

/// How much of the tracked arrays an abstraction sees.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    /// How many times a cell may change its form on the way through clauses, as a loop turns `a[i]` into
    /// `a[i - 1]`, plus one. With 0 there are no cells at given indices.
    pub(super) reach: usize,
    /// Whether equations between arrays are cells.
    pub(super) compares: bool,
    pub(super) quantifies: bool,
}

/// What the engines see of a predicate. Variables beyond its parameters are the quantified indices.
#[derive(Clone, Default)]
pub(super) struct View {
    pub(super) cells: Vec<Term>,
    /// The parameters that have a quantified cell.
    pub(super) quantified: Vec<usize>,
    /// How many indices the deepest of those takes.
    pub(super) indices: usize,
}

impl View {
    /// The arguments of the abstract predicate, for a predicate of these sorts.
    pub(super) fn terms(&self, sorts: &[Sort]) -> Vec<Term> {
        let parameters = Term::vars(0, sorts);
        let indices = Term::vars(sorts.len(), &vec![Sort::Int; self.indices]);
        let read = |&at: &usize| {
            let depth = integer_depth(sorts[at]).unwrap_or(0);
            indices[..depth]
                .iter()
                .cloned()
                .fold(parameters[at].clone(), Term::select)
        };
        let scalars = parameters
            .iter()
            .filter(|parameter| !is_array(parameter))
            .chain(&indices);
        scalars
            .chain(&self.cells)
            .cloned()
            .chain(self.quantified.iter().map(read))
            .collect()
    }
}

/// How many indices lead to a scalar, if all of them are integers.
fn integer_depth(sort: Sort) -> Option<usize> {
    match sort.as_array() {
        None => Some(0),
        Some(array) => Some(integer_depth(array.element).filter(|_| array.index == Sort::Int)? + 1),
    }
}

struct Chooser<'a> {
    system: &'a System,
    /// For each parameter of each predicate.
    is_tracked: Vec<Vec<bool>>,
    precision: Precision,
    views: Vec<View>,
    /// The forms that cells may have in this pass; `None` for any.
    forms: Option<FxHashSet<Term>>,
}

/// A view of each predicate, on the regions that are `tracked`.
pub(super) fn choose(
    system: &System,
    regions: &Regions,
    tracked: &[usize],
    precision: Precision,
    budget: &Budget,
) -> Vec<View> {
    let is_tracked =
        |region: &Option<usize>| region.is_some_and(|region| tracked.contains(&region));
    let mut chooser = Chooser {
        system,
        is_tracked: regions
            .of
            .iter()
            .map(|own| own.iter().map(is_tracked).collect())
            .collect(),
        precision,
        views: vec![View::default(); system.predicates.len()],
        forms: None,
    };
    for _ in (0..precision.reach.max(precision.compares.into())).filter(|_| !tracked.is_empty()) {
        // One step to cells of any form, and then as many as there are to cells of those forms.
        chooser.forms = None;
        chooser.spread();
        chooser.forms = Some(
            chooser
                .views
                .iter()
                .flat_map(|view| &view.cells)
                .map(form_of)
                .collect(),
        );
        while !budget.is_spent() && chooser.spread() {}
    }
    let mut views = chooser.views;
    for ((view, predicate), own) in views.iter_mut().zip(&system.predicates).zip(&regions.of) {
        for (at, region) in own
            .iter()
            .enumerate()
            .filter(|(_, region)| precision.quantifies && is_tracked(region))
        {
            let is_accessed = region.is_some_and(|region| regions.accessed.contains(&region));
            if let Some(depth) = integer_depth(predicate.sorts[at]).filter(|_| is_accessed) {
                view.quantified.push(at);
                view.indices = view.indices.max(depth);
            }
        }
    }
    views
}

/// Whether it is a variable or a part of one. Only those can be said in the user's sorts, whatever they are.
fn is_read(array: &Term) -> bool {
    array.as_var().is_some() || (*array.op() == Op::Select && is_read(&array.args()[0]))
}

/// What a cell is, whichever parameters it mentions.
fn form_of(cell: &Term) -> Term {
    let anonymous = cell.replace(|_, var| Some(Term::var(0, var.sort())));
    anonymous.fold(|term, args| match term.with_args(args) {
        sum if sum.sort() == Sort::Int => graybox_logic::Linear::of(&sum).to_term(),
        other => other,
    })
}

impl Chooser<'_> {
    /// Carries each cell across each clause once. Returns whether there is a new one.
    fn spread(&mut self) -> bool {
        let found: Vec<_> = self
            .system
            .clauses
            .iter()
            .flat_map(|clause| self.cells_in(clause))
            .collect();
        let mut has_grown = false;
        for (predicate, cell) in found {
            let is_allowed = self
                .forms
                .as_ref()
                .is_none_or(|forms| forms.contains(&form_of(&cell)));
            let cells = &mut self.views[predicate].cells;
            if is_allowed && cell.has_arrays() && cells.len() < MOST_CELLS && !cells.contains(&cell)
            {
                cells.push(cell);
                has_grown = true;
            }
        }
        has_grown
    }

    /// The tracked arguments of an application, each with its parameter.
    fn arrays<'b>(&self, atom: &'b Application) -> impl Iterator<Item = (Term, &'b Term)> {
        let tracked = atom
            .args
            .iter()
            .enumerate()
            .filter(|&(at, _)| self.is_tracked[atom.predicate][at]);
        tracked.map(|(at, arg)| (Term::var(at, arg.sort()), arg))
    }

    fn cells_in(&self, clause: &Clause) -> Vec<(usize, Term)> {
        let mut accesses = Accesses::default();
        clause.terms().for_each(|term| accesses.note(term));
        for atom in clause.applications() {
            self.views[atom.predicate]
                .cells
                .iter()
                .for_each(|cell| accesses.note(&cell.substitute(&atom.args)));
        }
        accesses.close();
        let mut related = Partition::new(clause.vars.len());
        accesses
            .equations
            .iter()
            .for_each(|equation| related.join(equation.args().iter().flat_map(roots)));

        let mut found = Vec::new();
        for atom in clause
            .applications()
            .filter(|atom| self.arrays(atom).next().is_some())
        {
            let dictionary = Dictionary::new(&atom.args, clause.vars.len());
            let mut cells = Vec::new();
            for (parameter, arg) in self.arrays(atom).filter(|_| self.precision.reach > 0) {
                cells.extend(
                    accesses
                        .paths_of(std::slice::from_ref(arg))
                        .iter()
                        .filter_map(|path| {
                            path.iter().try_fold(parameter.clone(), |array, index| {
                                Some(array.select(dictionary.express(index)?))
                            })
                        }),
                );
            }
            if self.precision.compares {
                let arrays: Vec<_> = self.arrays(atom).collect();
                let mut leader =
                    |array: &Term| roots(array).first().map(|&root| related.find(root));
                for (at, (parameter, arg)) in arrays.iter().enumerate() {
                    let is_related = |(_, other): &&(Term, &Term)| {
                        other.sort() == arg.sort()
                            && leader(other).zip(leader(arg)).is_some_and(|(a, b)| a == b)
                    };
                    let others = arrays[..at].iter().filter(is_related);
                    cells.extend(others.map(|(other, _)| other.clone().equals(parameter.clone())));
                }
                let equations = accesses
                    .equations
                    .iter()
                    .filter_map(|equation| dictionary.express_leaf(equation));
                // Those between two parameters are there already, in one order.
                let is_plain = |cell: &Term| cell.depth() > 1 && cell.args().iter().all(is_read);
                cells.extend(equations.filter(|cell| is_array_equation(cell) && is_plain(cell)));
            }
            found.extend(cells.into_iter().map(|cell| (atom.predicate, cell)));
        }
        found
    }
}
