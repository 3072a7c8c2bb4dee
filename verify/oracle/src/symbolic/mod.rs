//! Symbolic evaluation of the core language, for proofs and for what assertions demand of integer holes.
//!
//! The shape of data and closures is known on each path, and scalars are terms. Functions that do not recurse
//! are inlined. A [`Mode`] says what becomes of the others, and of holes. Each way to fail becomes a clause.

mod arithmetic;
mod evaluate;
mod path;
mod primitives;
mod symbol;

use graybox_core::Budget;
use graybox_logic::{Application, Clause, Sort, Term};
use rustc_hash::FxHashMap;

pub(crate) use self::path::{Outcomes, Path};
pub(crate) use self::symbol::Symbol;
use crate::program::{Node, NodeId, Program, Variable};

/// The deepest evaluation, which bounds our own stack, and the largest value.
const MAX_DEPTH: usize = 6000;
const MAX_SYMBOL: usize = 4000;
pub(crate) const TOO_LARGE: Obstacle = "its clauses would be too large";

/// Why a program cannot be evaluated, as the end of a sentence about it.
pub(crate) type Obstacle = &'static str;
pub(crate) type Evaluated<T> = Result<T, Obstacle>;

pub(crate) trait Mode: Sized {
    /// A call of a recursive function on its captures and arguments.
    fn recurse(this: &mut Evaluator<Self>, call: Call, path: Path) -> Evaluated<Outcomes>;

    /// The answer of a hole.
    fn ask(
        this: &mut Evaluator<Self>,
        hole: usize,
        args: Vec<Term>,
        path: &Path,
    ) -> Evaluated<Term>;
}

/// A function with all its captures and arguments.
#[derive(Clone, Copy)]
pub(crate) struct Call<'v> {
    pub(crate) function: NodeId,
    pub(crate) values: &'v [Symbol],
    /// Whether the outermost function being evaluated returns its result.
    pub(crate) tail: bool,
}

/// What becomes of a result that leaves 63 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overflow {
    /// Integers are unbounded.
    Ignored,
    /// As in OCaml.
    Wraps,
    /// Integers are unbounded, but a constant beyond 63 bits is an obstacle.
    Stops,
}

/// Functions that call each other.
struct Group<'a> {
    members: &'a [(Variable, NodeId)],
    /// What any of them captures, but for each other.
    captures: Vec<Variable>,
}

pub(crate) struct Evaluator<'a, M> {
    pub(crate) program: &'a Program,
    pub(crate) mode: M,
    budget: &'a Budget,
    overflow: Overflow,
    groups: FxHashMap<NodeId, Group<'a>>,
    pub(crate) work: usize,
    pub(crate) max_work: usize,
    depth: usize,
    /// The mutable blocks made so far, on any path.
    cells: usize,
    /// The sorts of the variables of the terms.
    pub(crate) vars: Vec<Sort>,
    pub(crate) clauses: Vec<Clause>,
    /// For each enclosing `try`, the exceptions that have come to it.
    pub(crate) handlers: Vec<Outcomes>,
}

impl<'a, M: Mode> Evaluator<'a, M> {
    pub(crate) fn new(
        program: &'a Program,
        mode: M,
        overflow: Overflow,
        max_work: usize,
        budget: &'a Budget,
    ) -> Self {
        let local = program.nodes.iter().filter_map(|node| match node {
            Node::Let(bindings, _) => Some(bindings),
            _ => None,
        });
        let mut groups = FxHashMap::default();
        for members in program
            .items
            .iter()
            .chain(local)
            .filter(|group| group.recursive)
            .map(|group| &group.all)
        {
            let used = members
                .iter()
                .filter_map(|(_, function)| program.captures.get(function))
                .flatten();
            let (own, mut captures): (Vec<_>, Vec<_>) = used
                .copied()
                .partition(|variable| members.iter().any(|(name, _)| name == variable));
            captures.sort_unstable();
            captures.dedup();
            // A `let rec` that never recurses is inlined like any other function.
            for (_, function) in members.iter().filter(|_| !own.is_empty()) {
                groups.insert(
                    *function,
                    Group {
                        members,
                        captures: captures.clone(),
                    },
                );
            }
        }
        let work = Default::default();
        let depth = Default::default();
        let cells = Default::default();
        let vars = Default::default();
        let clauses = Default::default();
        let handlers = Default::default();
        Self {
            program,
            mode,
            budget,
            overflow,
            groups,
            work,
            max_work,
            depth,
            cells,
            vars,
            clauses,
            handlers,
        }
    }

    pub(crate) fn captures(&self, function: NodeId) -> &[Variable] {
        self.groups.get(&function).map_or_else(
            || &self.program.captures[&function],
            |group| &group.captures,
        )
    }

    /// The functions of the recursive group of `function`, if it has one.
    pub(crate) fn siblings(&self, function: NodeId) -> &'a [(Variable, NodeId)] {
        self.groups
            .get(&function)
            .map_or(&[], |group| group.members)
    }

    pub(crate) fn fresh(&mut self, sort: Sort) -> Term {
        self.vars.push(sort);
        Term::var(self.vars.len() - 1, sort)
    }

    /// A number for a new mutable block.
    pub(crate) fn fresh_cells(&mut self) -> usize {
        self.cells += 1;
        self.cells
    }

    /// Records that `path` implies `head`, or with `None` that it leads to a failure.
    pub(crate) fn clause(&mut self, path: &Path, head: Option<Application>) {
        let vars = self.vars.clone();
        let body = path.premises.clone();
        let constraint = path.condition();
        self.work += vars.len() / 4;
        self.clauses.push(Clause {
            vars,
            body,
            constraint,
            head,
        });
    }

    /// Accounts for a walk over `values`.
    pub(crate) fn walk<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v Symbol>,
    ) -> Evaluated<()> {
        let mut room = MAX_SYMBOL;
        let fits = values.into_iter().all(|value| value.fits(&mut room));
        self.work += (MAX_SYMBOL - room) / 4;
        if fits { Ok(()) } else { Err(TOO_LARGE) }
    }
}
