//! Quantifier-free terms over integers, Booleans, bit-vectors and arrays.
//!
//! A term is an immutable, shared graph, so `let` is never copied. Input can nest arbitrarily deep, so
//! this module recurses on small terms only: use [`Term::fold`] to keep it that way elsewhere.

mod build;
mod eval;
mod intern;
mod print;
mod walk;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use graybox_core::Int;

pub use eval::{MOST_BITS, div_mod};

use crate::{BitOp, Bits, Sort};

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
    /// If, then, else; of any sort.
    Ite,
    /// Equality of two terms of any sort.
    Eq,
    /// `a <= b`.
    Le,
    /// Sum of two or more; a constant comes last.
    Add,
    /// Product of two; a constant comes first. Two constants stay apart if their product would pass [`MOST_BITS`].
    Mul,
    /// Euclidean quotient, as in SMT-LIB. Unspecified for a zero divisor.
    Div,
    /// Euclidean remainder, as in SMT-LIB. Unspecified for a zero divisor.
    Mod,
    /// The element of an array at an index.
    Select,
    /// An array, an index, and the element that replaces the array's there.
    Store,
    /// The array that has its operand at every index.
    ConstArray,
    /// An operation on bit-vectors. Only [`Term::bits`] makes one.
    Bits(BitOp),
}

/// A term. Equal terms share one node, so cloning, hashing and comparing take constant time.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    op: Op,
    args: Box<[Term]>,
    sort: Sort,
    hash: u64,
    /// Bit `i % 64` is set for each variable `i` in it.
    variable_mask: u64,
    depth: u32,
    degree: u32,
    /// The number of nodes if nothing were shared, up to the type's limit.
    tree_size: u16,
    is_linear: bool,
    has_arrays: bool,
    has_bits: bool,
}

impl Node {
    fn new(op: Op, args: &[Term], sort: Sort, hash: u64) -> Self {
        let mut node = Self {
            op,
            args: args.into(),
            sort,
            hash,
            variable_mask: 0,
            depth: 0,
            degree: 0,
            tree_size: 1,
            is_linear: true,
            has_arrays: sort.as_array().is_some(),
            has_bits: sort.has_bits(),
        };
        for Term(arg) in args {
            node.variable_mask |= arg.variable_mask;
            node.depth = node.depth.max(arg.depth + 1);
            node.degree = node.degree.max(arg.degree);
            node.tree_size = node.tree_size.saturating_add(arg.tree_size);
            node.is_linear &= arg.is_linear;
            node.has_arrays |= arg.has_arrays;
            node.has_bits |= arg.has_bits;
        }
        match (&node.op, args) {
            (Op::Var(index), _) => (node.variable_mask, node.degree) = (1 << (index % 64), 1),
            (Op::Mul, [a, b]) => {
                node.degree = a.0.degree.saturating_add(b.0.degree);
                node.is_linear &= a.as_int().is_some() && b.as_int().is_none();
            }
            (Op::Div | Op::Mod, [_, b]) => {
                node.is_linear &= b.as_int().is_some_and(|b| !b.is_zero())
            }
            _ => {}
        }
        node
    }
}

impl Term {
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

    /// A bound on its degree in the variables: products add degrees, and other operators take the largest.
    pub fn degree(&self) -> usize {
        self.0.degree as usize
    }

    /// Whether it has no product of two variable terms and no division by a variable term or by zero.
    pub fn is_linear(&self) -> bool {
        self.0.is_linear
    }

    /// Whether it or a subterm is an array.
    pub fn has_arrays(&self) -> bool {
        self.0.has_arrays
    }

    /// Whether the sort of it or of a subterm [has bit-vectors](Sort::has_bits).
    pub fn has_bits(&self) -> bool {
        self.0.has_bits
    }

    /// Whether it has no variable.
    pub fn is_ground(&self) -> bool {
        self.0.variable_mask == 0
    }

    /// False only if variable `index` does not occur. Takes constant time.
    pub fn may_mention(&self, index: usize) -> bool {
        self.0.variable_mask >> (index % 64) & 1 == 1
    }

    /// The number of nodes if nothing were shared, up to 65,535.
    pub fn tree_size(&self) -> usize {
        self.0.tree_size.into()
    }

    /// The index, if this is a variable.
    pub fn as_var(&self) -> Option<usize> {
        if let Op::Var(index) = self.op() {
            Some(*index)
        } else {
            None
        }
    }

    /// The value, if this is an integer constant.
    pub fn as_int(&self) -> Option<&Int> {
        if let Op::Int(value) = self.op() {
            Some(value)
        } else {
            None
        }
    }

    /// The value, if this is `true` or `false`.
    pub fn as_bool(&self) -> Option<bool> {
        if let Op::Bool(value) = self.op() {
            Some(*value)
        } else {
            None
        }
    }

    /// The value, if this is a bit-vector constant.
    pub fn as_bits(&self) -> Option<Bits> {
        match (self.op(), self.args()) {
            (Op::Bits(BitOp::FromInt), [value]) => {
                Some(Bits::wrapping(value.as_int()?, self.sort().width()?))
            }
            _ => None,
        }
    }

    /// Whether it is a constant times a term that is none.
    pub(crate) fn is_multiple(&self) -> bool {
        matches!((self.op(), self.args()), (Op::Mul, [a, b]) if a.as_int().is_some() && b.as_int().is_none())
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
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
