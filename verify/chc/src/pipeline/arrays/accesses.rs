//! Where the arrays of one clause are read, written and compared.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::tuning::arrays::MOST_DEMANDS;
use crate::{Op, Term};

/// The indices that lead from an array, through the arrays within it, to an integer or a Boolean.
pub(super) type Path = Vec<Term>;

/// The paths at which each array variable matters.
#[derive(Default)]
pub(super) struct Accesses {
    reads: FxHashMap<Term, Vec<Path>>,
    /// Atoms that equate two arrays.
    pub(super) equations: Vec<Term>,
    seen: FxHashSet<Term>,
    demanded: FxHashSet<(Term, Path)>,
}

pub(super) fn is_array(term: &Term) -> bool {
    term.sort().as_array().is_some()
}

pub(super) fn is_array_equation(term: &Term) -> bool {
    *term.op() == Op::Eq && is_array(&term.args()[0])
}

pub(super) fn prefixed(index: &Term, path: &[Term]) -> Path {
    [std::slice::from_ref(index), path].concat()
}

/// The array variables that an array is made of, without those in its indices.
pub(super) fn roots(array: &Term) -> Vec<usize> {
    let mut roots = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![array];
    while let Some(term) = pending.pop() {
        if is_array(term) && seen.insert(term) {
            roots.extend(term.as_var());
            let is_index = |at| at == 1 && matches!(term.op(), Op::Select | Op::Store);
            pending.extend(
                term.args()
                    .iter()
                    .enumerate()
                    .filter(|&(at, _)| !is_index(at))
                    .map(|(_, arg)| arg),
            );
        }
    }
    roots
}

impl Accesses {
    /// Notes the reads and equations in `term`.
    pub(super) fn note(&mut self, term: &Term) {
        if !term.has_arrays() || !self.seen.insert(term.clone()) {
            return;
        }
        term.args().iter().for_each(|arg| self.note(arg));
        if *term.op() == Op::Select && !is_array(term) {
            self.demand(term, Vec::new());
        } else if is_array_equation(term) {
            self.equations.push(term.clone());
        }
    }

    /// Notes that `term` is read at `path`.
    pub(super) fn demand(&mut self, term: &Term, path: Path) {
        if self.demanded.len() >= MOST_DEMANDS
            || !self.demanded.insert((term.clone(), path.clone()))
        {
            return;
        }
        match (term.op(), term.args(), &path[..]) {
            (Op::Select, [array, index], _) => self.demand(array, prefixed(index, &path)),
            (_, _, []) => {}
            (Op::Var(_), ..) => self.reads.entry(term.clone()).or_default().push(path),
            (Op::Store, [array, _, element], [_, rest @ ..]) => {
                self.demand(element, rest.to_vec());
                self.demand(array, path);
            }
            (Op::ConstArray, [element], [_, rest @ ..]) => self.demand(element, rest.to_vec()),
            (Op::Ite, [_, yes, no], _) => [yes, no]
                .into_iter()
                .for_each(|side| self.demand(side, path.clone())),
            _ => {}
        }
    }

    /// Reads each side of an equation wherever the other matters.
    pub(super) fn close(&mut self) {
        let mut known = usize::MAX;
        while known != self.demanded.len() {
            known = self.demanded.len();
            for equation in self.equations.clone() {
                for path in self.paths_of(equation.args()) {
                    equation
                        .args()
                        .iter()
                        .for_each(|side| self.demand(side, path.clone()));
                }
            }
        }
    }

    /// The paths at which the parts of these arrays are read or written.
    pub(super) fn paths_of(&self, arrays: &[Term]) -> Vec<Path> {
        let mut paths = Vec::new();
        let mut visited = FxHashSet::default();
        let mut pending: Vec<_> = arrays.iter().rev().collect();
        while let Some(term) = pending.pop() {
            match (term.op(), term.args()) {
                _ if !visited.insert(term) => {}
                _ if !is_array(term) => paths.push(Vec::new()),
                (Op::Var(_), _) => {
                    paths.extend_from_slice(self.reads.get(term).map_or(&[], Vec::as_slice))
                }
                (Op::Select, [array, _]) => {
                    paths.extend(
                        self.paths_of(std::slice::from_ref(array))
                            .iter()
                            .map(|path| path[1..].to_vec()),
                    );
                }
                (Op::Store, [array, index, element]) => {
                    paths.extend(
                        self.paths_of(std::slice::from_ref(element))
                            .iter()
                            .map(|path| prefixed(index, path)),
                    );
                    pending.push(array);
                }
                (Op::Ite, [_, yes, no]) => pending.extend([no, yes]),
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        paths.retain(|path| seen.insert(path.clone()));
        paths
    }
}
