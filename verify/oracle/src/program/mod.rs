//! A checked program in a small core language, which the machine and the symbolic evaluator share.
//!
//! Patterns have become tests and projections, and loops tail-recursive functions. Characters, strings and the
//! constructors of enumerations are integers, in their own order.

mod lower;
mod matching;
mod primitive;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::primitive::{Operator, Primitive, tag};
use crate::SourceError;
use crate::syntax::Ast;
use crate::typing::{self, Interface};

/// An index into [`Program::nodes`].
pub(crate) type NodeId = usize;
/// A variable. Those that the user named have the index of their pattern.
pub(crate) type Variable = usize;

/// Arguments and operands are evaluated from right to left, and a function after its arguments.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Int(i64),
    Bool(bool),
    Variable(Variable),
    Primitive(Primitive, Vec<NodeId>),
    /// Condition, then, else.
    If(NodeId, NodeId, NodeId),
    Sequence(Vec<NodeId>),
    Fun(Vec<Variable>, NodeId),
    Apply(NodeId, Vec<NodeId>),
    Let(Bindings, NodeId),
    /// The body, the variable for its exception, and the handler.
    Try(NodeId, Variable, NodeId),
}

/// Plain bindings take effect one after the other. Recursive ones bind a [`Node::Fun`] each.
#[derive(Clone, Debug)]
pub(crate) struct Bindings {
    pub(crate) recursive: bool,
    pub(crate) all: Vec<(Variable, NodeId)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Children come before their parents. Only nodes that bind nothing are shared.
    pub(crate) nodes: Vec<Node>,
    /// The top-level definitions.
    pub(crate) items: Vec<Bindings>,
    pub(crate) interface: Interface,
    /// The variables that each [`Node::Fun`] uses and does not bind, ascending.
    pub(crate) captures: FxHashMap<NodeId, Vec<Variable>>,
    /// The strings that the machine's own exceptions carry.
    pub(crate) messages: Messages,
}

/// The arguments of `Invalid_argument`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Messages {
    pub(crate) functional_value: i64,
    pub(crate) out_of_bounds: i64,
    pub(crate) array_length: i64,
}

impl Node {
    pub(crate) fn children(&self) -> Vec<NodeId> {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Variable(_) => Vec::new(),
            Self::Primitive(_, parts) | Self::Sequence(parts) => parts.clone(),
            Self::If(condition, yes, no) => vec![*condition, *yes, *no],
            Self::Fun(_, body) => vec![*body],
            Self::Apply(function, args) => [&[*function], &args[..]].concat(),
            Self::Let(bindings, body) => bindings
                .all
                .iter()
                .map(|(_, value)| *value)
                .chain([*body])
                .collect(),
            Self::Try(body, _, handler) => vec![*body, *handler],
        }
    }

    fn binders(&self) -> Vec<Variable> {
        match self {
            Self::Fun(params, _) => params.clone(),
            Self::Let(bindings, _) => bindings.all.iter().map(|(variable, _)| *variable).collect(),
            Self::Try(_, variable, _) => vec![*variable],
            _ => Vec::new(),
        }
    }
}

impl Program {
    pub(crate) fn parse(text: &str) -> Result<Self, SourceError> {
        Self::new(&crate::syntax::parse(text)?)
    }

    pub(crate) fn new(ast: &Ast) -> Result<Self, SourceError> {
        let (interface, resolution) = typing::check(ast)?;
        let mut program = lower::lower(ast, &resolution, interface)?;
        let mut captures = FxHashMap::default();
        for (_, value) in program.items.iter().flat_map(|item| &item.all) {
            program.free_variables(*value, &mut FxHashSet::default(), &mut captures);
        }
        program.captures = captures;
        Ok(program)
    }

    /// The parameters and the body of a function.
    pub(crate) fn function(&self, id: NodeId) -> (&[Variable], NodeId) {
        if let Node::Fun(params, body) = &self.nodes[id] {
            (params, *body)
        } else {
            (&[], id)
        }
    }

    /// Adds the free variables of `id` to `free`, and those of the functions in it to `captures`.
    fn free_variables(
        &self,
        id: NodeId,
        free: &mut FxHashSet<Variable>,
        captures: &mut FxHashMap<NodeId, Vec<Variable>>,
    ) {
        let node = &self.nodes[id];
        let mut own = FxHashSet::default();
        let inner = if matches!(node, Node::Fun(..)) {
            &mut own
        } else {
            &mut *free
        };
        node.children()
            .into_iter()
            .for_each(|child| self.free_variables(child, inner, captures));
        node.binders()
            .iter()
            .for_each(|binder| _ = inner.remove(binder));
        match node {
            Node::Variable(variable) => _ = free.insert(*variable),
            Node::Fun(..) => {
                let mut own: Vec<_> = own.into_iter().collect();
                own.sort_unstable();
                free.extend(&own);
                captures.insert(id, own);
            }
            _ => {}
        }
    }
}
