//! One clause without arrays: each read becomes a variable, under instances of the axioms of arrays.
//!
//! The result fires wherever the clause does, however few instances there are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::accesses::{Accesses, Path, is_array, is_array_equation, prefixed};
use super::views::View;
use crate::tuning::arrays::{MOST_AXIOMS, MOST_INSTANCES};
use crate::{Application, Clause, Op, Sort, Term};

#[derive(Default)]
struct Encoder {
    vars: Vec<Sort>,
    axioms: Vec<Term>,
    accesses: Accesses,
    /// The equations that are only ever assumed, so that nothing need follow where they are false.
    assumed: FxHashSet<Term>,
    /// Whether reads become arguments of premises, which the engines like to be plain variables.
    is_in_premises: bool,
    values: FxHashMap<(Term, Path), Term>,
    /// For each array variable.
    reads: FxHashMap<Term, Vec<(Path, Term)>>,
    /// Each equation between arrays with the Boolean that stands for it.
    equations: Vec<(Term, Term)>,
}

/// The clause over the views of its predicates, and where the first instance of each premise is in the new body.
/// `arguments` are the terms of those views.
pub(super) fn encode(
    clause: &Clause,
    views: &[View],
    arguments: &[Vec<Term>],
) -> (Clause, Vec<usize>) {
    let mut encoder = Encoder {
        vars: clause.vars.clone(),
        ..Encoder::default()
    };
    let seen = |atom: &Application, indices: &[Term]| {
        let terms = &arguments[atom.predicate];
        let images = [&atom.args, indices].concat();
        Application {
            predicate: atom.predicate,
            args: terms.iter().map(|term| term.substitute(&images)).collect(),
        }
    };
    let count = clause
        .applications()
        .map(|atom| views[atom.predicate].indices)
        .max()
        .unwrap_or(0);
    let indices: Vec<_> = (0..count).map(|_| encoder.fresh(Sort::Int)).collect();
    let head = clause.head.as_ref().map(|head| seen(head, &indices));

    let mut body = Vec::new();
    let mut firsts = Vec::new();
    for (atom, instances) in
        clause
            .body
            .iter()
            .zip(instances(clause, head.as_ref(), views, &indices, &seen))
    {
        firsts.push(body.len());
        body.extend(instances.iter().map(|path| seen(atom, path)));
    }

    let arguments: Vec<_> = body
        .iter()
        .chain(&head)
        .flat_map(|atom| &atom.args)
        .collect();
    encoder.assumed = only_assumed(&clause.constraint, &arguments);
    encoder.is_in_premises = true;
    let body = body
        .iter()
        .map(|atom| atom.map(|arg| encoder.read(arg, &[])))
        .collect();
    encoder.is_in_premises = false;
    let constraint = encoder.read(&clause.constraint, &[]);
    let head = head.map(|head| head.map(|arg| encoder.read(arg, &[])));
    encoder.instantiate_equations();
    let constraint = Term::and([constraint].into_iter().chain(encoder.axioms));
    (
        Clause {
            vars: encoder.vars,
            body,
            constraint,
            head,
        }
        .compacted(),
        firsts,
    )
}

/// For each premise, values for its quantified indices: wherever the rest of the clause looks at its arrays, unless
/// that is a cell of its own. `indices` are those of the abstract `head`, and `seen` makes an instance.
fn instances(
    clause: &Clause,
    head: Option<&Application>,
    views: &[View],
    indices: &[Term],
    seen: &impl Fn(&Application, &[Term]) -> Application,
) -> Vec<Vec<Path>> {
    let cells_of = |atom: &Application| -> Vec<_> {
        views[atom.predicate]
            .cells
            .iter()
            .map(|cell| cell.substitute(&atom.args))
            .collect()
    };
    let cells: Vec<_> = clause.body.iter().map(cells_of).collect();
    let mut accesses = Accesses::default();
    let terms = clause
        .terms()
        .chain(head.iter().flat_map(|head| &head.args))
        .chain(cells.iter().flatten());
    terms
        .filter(|term| !is_array(term))
        .for_each(|term| accesses.note(term));
    let mut all = vec![Vec::<Path>::new(); clause.body.len()];
    let mut is_stale = true;
    while std::mem::take(&mut is_stale) {
        accesses.close();
        for ((atom, cells), own) in clause.body.iter().zip(&cells).zip(&mut all) {
            let view = &views[atom.predicate];
            let mut wanted = Vec::new();
            for array in view.quantified.iter().map(|&at| &atom.args[at]) {
                let mut paths = accesses.paths_of(std::slice::from_ref(array));
                paths.retain(|path| {
                    !cells.contains(&path.iter().cloned().fold(array.clone(), Term::select))
                });
                wanted.extend(
                    paths
                        .iter()
                        .map(|path| [path, &indices[path.len()..view.indices]].concat()),
                );
            }
            wanted.sort_by_key(|path| !indices.starts_with(path));
            for path in wanted {
                if own.len() < MOST_INSTANCES && !own.contains(&path) {
                    // The other premises must speak of what this instance does.
                    seen(atom, &path)
                        .args
                        .iter()
                        .for_each(|arg| accesses.note(arg));
                    own.push(path);
                    is_stale = true;
                }
            }
        }
    }
    all.into_iter()
        .map(|own| {
            if own.is_empty() {
                vec![indices.to_vec()]
            } else {
                own
            }
        })
        .collect()
}

/// Whether a clause may depend on two arrays being different.
pub(super) fn tells_arrays_apart(clause: &Clause) -> bool {
    let arguments: Vec<_> = clause.applications().flat_map(|atom| &atom.args).collect();
    let assumed = only_assumed(&clause.constraint, &arguments);
    clause
        .terms()
        .flat_map(Term::subterms)
        .any(|term| is_array_equation(term) && !assumed.contains(term))
}

/// The equations between arrays that occur only positively in `constraint`, and not in `arguments`.
fn only_assumed(constraint: &Term, arguments: &[&Term]) -> FxHashSet<Term> {
    let mut pending = vec![(constraint, true)];
    pending.extend(
        arguments
            .iter()
            .flat_map(|&arg| [(arg, true), (arg, false)]),
    );
    let mut seen = FxHashSet::default();
    while let Some((term, sign)) = pending.pop() {
        if term.has_arrays() && seen.insert((term, sign)) {
            match term.op() {
                Op::And | Op::Or => pending.extend(term.args().iter().map(|arg| (arg, sign))),
                Op::Not => pending.push((&term.args()[0], !sign)),
                _ => pending.extend(
                    term.args()
                        .iter()
                        .flat_map(|arg| [(arg, true), (arg, false)]),
                ),
            }
        }
    }
    let is_assumed = |term: &Term| is_array_equation(term) && !seen.contains(&(term, false));
    seen.iter()
        .map(|&(term, _)| term)
        .filter(|term| is_assumed(term))
        .cloned()
        .collect()
}

impl Encoder {
    fn fresh(&mut self, sort: Sort) -> Term {
        self.vars.push(sort);
        Term::var(self.vars.len() - 1, sort)
    }

    /// The scalar that `path` leads to in `term`, as a term without arrays.
    fn read(&mut self, term: &Term, path: &[Term]) -> Term {
        if !term.has_arrays() {
            return term.clone();
        }
        let key = (term.clone(), path.to_vec());
        if let Some(known) = self.values.get(&key) {
            return known.clone();
        }
        let value = match (term.op(), term.args()) {
            (Op::Var(_), _) => self.read_variable(term, path),
            (Op::Select, [array, index]) => self.read(array, &prefixed(index, path)),
            (Op::ConstArray, [element]) => self.read(element, &path[1..]),
            (Op::Store, [array, index, element]) => match self.are_equal(index, &path[0]) {
                is_hit if is_hit.as_bool() == Some(true) => self.read(element, &path[1..]),
                is_hit if is_hit.as_bool() == Some(false) => self.read(array, path),
                is_hit => Term::ite(
                    is_hit,
                    self.read(element, &path[1..]),
                    self.read(array, path),
                ),
            },
            (Op::Ite, [test, yes, no]) => Term::ite(
                self.read(test, &[]),
                self.read(yes, path),
                self.read(no, path),
            ),
            _ if is_array_equation(term) => self.equation(term),
            (_, args) => term.with_args(args.iter().map(|arg| self.read(arg, &[])).collect()),
        };
        self.values.insert(key, value.clone());
        value
    }

    fn are_equal(&mut self, one: &Term, other: &Term) -> Term {
        self.read(&one.clone().equals(other.clone()), &[])
            .normalised()
    }

    /// Equal indices give equal elements.
    fn read_variable(&mut self, array: &Term, path: &[Term]) -> Term {
        self.accesses.demand(array, path.to_vec());
        // An index may read this very array, and must come first.
        path.iter()
            .filter(|index| !is_array(index))
            .for_each(|index| drop(self.read(index, &[])));
        let own = self.fresh(
            path.iter()
                .cloned()
                .fold(array.clone(), Term::select)
                .sort(),
        );
        let mut value = own.clone();
        let earlier = self
            .reads
            .get(array)
            .filter(|_| self.values.len() < MOST_AXIOMS)
            .cloned();
        for (other, element) in earlier.into_iter().flatten().rev() {
            let is_same = Term::and(
                other
                    .iter()
                    .zip(path)
                    .map(|(a, b)| self.are_equal(a, b))
                    .collect::<Vec<_>>(),
            );
            if is_same.as_bool() == Some(true) {
                return element;
            } else if self.is_in_premises {
                self.axioms
                    .push(is_same.implies(own.clone().equals(element)));
            } else {
                value = Term::ite(is_same, element, value);
            }
        }
        self.reads
            .entry(array.clone())
            .or_default()
            .push((path.to_vec(), value.clone()));
        value
    }

    /// Arrays that are not equal differ somewhere.
    fn equation(&mut self, equation: &Term) -> Term {
        let [left, right] = [0, 1].map(|side| equation.args()[side].clone());
        let flipped = right.clone().equals(left.clone());
        if let Some(known) = self
            .values
            .get(&(flipped.clone(), Vec::new()))
            .filter(|_| !self.assumed.contains(&flipped))
        {
            return known.clone();
        }
        let holds = self.fresh(Sort::Bool);
        self.equations.push((equation.clone(), holds.clone()));
        if !self.assumed.contains(equation) && self.axioms.len() < MOST_AXIOMS {
            let sorts =
                std::iter::successors(left.sort().as_array(), |array| array.element.as_array());
            let witness: Path = sorts.map(|array| self.fresh(array.index)).collect();
            let agree = self
                .read(&left, &witness)
                .equals(self.read(&right, &witness));
            self.axioms.push(agree.implies(holds.clone()));
        }
        holds
    }

    /// Equal arrays agree wherever either is read or written.
    fn instantiate_equations(&mut self) {
        let mut done = FxHashSet::default();
        let mut is_stale = true;
        while std::mem::take(&mut is_stale) {
            for (equation, holds) in self.equations.clone() {
                for path in self.accesses.paths_of(equation.args()) {
                    if self.axioms.len() < MOST_AXIOMS && done.insert((holds.clone(), path.clone()))
                    {
                        let [left, right] =
                            [0, 1].map(|side| self.read(&equation.args()[side], &path));
                        self.axioms.push(holds.clone().implies(left.equals(right)));
                        is_stale = true;
                    }
                }
            }
        }
    }
}
