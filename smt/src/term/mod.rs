//! Quantifier-free terms over integers and Booleans.
//!
//! A term is an immutable, shared graph, so `let` is never copied. Input can nest arbitrarily deep, so
//! this module recurses on small terms only: use [`Term::fold`] to keep it that way elsewhere.

mod build;
mod eval;
mod print;
mod walk;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use graybox_core::Int;
use rustc_hash::{FxHashSet, FxHasher};

pub use eval::div_mod;
pub use print::numeral;

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    /// Unbounded integers.
    Int,
    /// Truth values. Among values they are the integers 0 and 1.
    Bool,
}

/// The operator at the root of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A variable: of a clause, or in a model the argument at that position.
    Var(usize),
    /// An integer constant.
    Int(Int),
    /// `true` or `false`.
    Bool(bool),
    /// Negation.
    Not,
    /// Conjunction of two or more.
    And,
    /// Disjunction of two or more.
    Or,
    /// If, then, else; of either sort.
    Ite,
    /// Equality of two terms of either sort.
    Eq,
    /// `a <= b`.
    Le,
    /// Sum of two or more; a constant comes last.
    Add,
    /// Product of two; a constant comes first.
    Mul,
    /// Euclidean quotient, as in SMT-LIB. Unspecified for a zero divisor.
    Div,
    /// Euclidean remainder, as in SMT-LIB. Unspecified for a zero divisor.
    Mod,
}

/// A term. Cloning and hashing take constant time; equality is structural.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    op: Op,
    args: Vec<Term>,
    sort: Sort,
    depth: u32,
    /// The number of nodes if nothing were shared, up to the type's limit.
    tree_size: u16,
    hash: u64,
}

impl Term {
    fn new(op: Op, args: Vec<Term>, sort: Sort) -> Self {
        let mut hasher = FxHasher::default();
        (&op, sort, &args).hash(&mut hasher);
        let depth = args.iter().map(|arg| arg.0.depth + 1).max().unwrap_or(0);
        let tree_size = args.iter().fold(1, |size: u16, arg| size.saturating_add(arg.0.tree_size));
        Self(Arc::new(Node { op, args, sort, depth, tree_size, hash: hasher.finish() }))
    }

    /// The operator at the root.
    pub fn op(&self) -> &Op {
        &self.0.op
    }

    /// The operands.
    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// Its type.
    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The length of the longest path to a leaf.
    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }

    /// The index, if this is a variable.
    pub fn as_var(&self) -> Option<usize> {
        if let Op::Var(index) = self.op() { Some(*index) } else { None }
    }

    /// The value, if this is an integer constant.
    pub fn as_int(&self) -> Option<&Int> {
        if let Op::Int(value) = self.op() { Some(value) } else { None }
    }

    /// The value, if this is `true` or `false`.
    pub fn as_bool(&self) -> Option<bool> {
        if let Op::Bool(value) = self.op() { Some(*value) } else { None }
    }

    /// A hash of the structure, the same in every run.
    pub fn fingerprint(&self) -> u64 {
        self.0.hash
    }

    /// Whether it is cheaper to walk as a tree, by recursion, than to remember the shared subterms.
    fn is_small(&self) -> bool {
        self.0.tree_size <= 100
    }

    /// Identifies the node while it lives. For look-ups only: no order may depend on it.
    fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) || self.0.hash != other.0.hash {
            return Arc::ptr_eq(&self.0, &other.0);
        }
        let (mut pending, mut seen) = (vec![(self, other)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            if a.op() != b.op() || a.sort() != b.sort() || a.args().len() != b.args().len() {
                return false;
            }
            let is_new = |(a, b): &(&Term, &Term)| {
                a.address() != b.address() && (a.depth() < 2 || seen.insert((a.address(), b.address())))
            };
            pending.extend(a.args().iter().zip(b.args()).filter(is_new));
        }
        true
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Drop for Node {
    /// Frees a long chain without recursion.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.args);
        while let Some(term) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(term.0) {
                pending.append(&mut node.args);
            }
        }
    }
}
