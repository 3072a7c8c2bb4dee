//! The syntax tree. Nodes live in arenas, so that later passes can keep tables indexed by them.

use std::ops::Range;

/// An index into [`Ast::exprs`].
pub(crate) type ExprId = usize;
/// An index into [`Ast::patterns`]. That of a [`Pattern::Name`] identifies the variable it binds.
pub(crate) type PatternId = usize;

/// Reduces to OCaml's 63 bits.
pub(crate) fn wrap(value: i64) -> i64 {
    (value << 1) >> 1
}

/// A strict binary operator. `&&` and `||` are parsed as conditionals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Operator {
    pub(crate) fn is_comparison(self) -> bool {
        !matches!(self, Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Mod)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Int(i64),
    Bool(bool),
    Unit,
    Name(String),
    Tuple(Vec<ExprId>),
    Binary(Operator, ExprId, ExprId),
    /// Condition, then, else. A missing `else` is a unit with an empty span.
    If(ExprId, ExprId, ExprId),
    Sequence(Vec<ExprId>),
    Assert(ExprId),
    Fun(Vec<PatternId>, ExprId),
    Apply(ExprId, Vec<ExprId>),
    Let(Group, ExprId),
}

/// The bindings of one `let ... and ...`. In a recursive group each binds a name to an [`Expr::Fun`].
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) recursive: bool,
    pub(crate) bindings: Vec<(PatternId, ExprId)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Name(String),
    Any,
    Unit,
    Tuple(Vec<PatternId>),
}

/// A type as the user wrote it, or as the syntax demands it.
#[derive(Clone, Debug)]
pub(crate) enum Annotation {
    Int,
    Bool,
    Unit,
    Any,
    /// `int`, or `bool` if that is known already: the types on which `==` means `=`.
    Immediate,
    Variable(String),
    Tuple(Vec<Annotation>),
    Arrow(Box<Annotation>, Box<Annotation>),
}

#[derive(Clone, Debug)]
pub(crate) struct Node<T> {
    pub(crate) kind: T,
    pub(crate) span: Range<usize>,
    pub(crate) annotations: Vec<Annotation>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ast {
    /// Children come before their parents.
    pub(crate) exprs: Vec<Node<Expr>>,
    pub(crate) patterns: Vec<Node<Pattern>>,
    /// The top-level definitions. A bare expression is `let _ = ...`.
    pub(crate) items: Vec<Group>,
    /// Whether the text opens with a bare expression, which needs `;;` before it once it is not first.
    pub(crate) opens_with_expression: bool,
}

impl Expr {
    pub(crate) fn children(&self) -> Vec<ExprId> {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Unit | Self::Name(_) => Vec::new(),
            Self::Tuple(parts) | Self::Sequence(parts) => parts.clone(),
            Self::Binary(_, left, right) => vec![*left, *right],
            Self::If(condition, yes, no) => vec![*condition, *yes, *no],
            Self::Assert(inner) | Self::Fun(_, inner) => vec![*inner],
            Self::Apply(function, args) => [*function].into_iter().chain(args.iter().copied()).collect(),
            Self::Let(group, body) => group.bindings.iter().map(|(_, value)| *value).chain([*body]).collect(),
        }
    }
}

impl Ast {
    pub(crate) fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id].kind
    }

    pub(crate) fn pattern(&self, id: PatternId) -> &Pattern {
        &self.patterns[id].kind
    }

    /// The variables that a pattern binds, with their names.
    pub(crate) fn binders(&self, id: PatternId) -> Vec<(PatternId, &str)> {
        match self.pattern(id) {
            Pattern::Name(name) => vec![(id, name)],
            Pattern::Any | Pattern::Unit => Vec::new(),
            Pattern::Tuple(parts) => parts.iter().flat_map(|&part| self.binders(part)).collect(),
        }
    }
}
