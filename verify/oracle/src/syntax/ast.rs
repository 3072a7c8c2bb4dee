//! The syntax tree. Nodes live in arenas, so that later passes can keep tables indexed by them.

use std::ops::Range;

/// An index into [`Ast::exprs`].
pub(crate) type ExprId = usize;
/// An index into [`Ast::patterns`]. That of a [`Pattern::Name`] identifies the variable it binds.
pub(crate) type PatternId = usize;
/// An index into [`Ast::mentions`].
pub(crate) type MentionId = usize;

/// OCaml's `max_int`.
pub(crate) const MAX_INT: i64 = i64::MAX >> 1;
/// OCaml's `min_int`.
pub(crate) const MIN_INT: i64 = i64::MIN >> 1;

/// Reduces to OCaml's 63 bits.
pub(crate) fn wrap(value: i64) -> i64 {
    (value << 1) >> 1
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Literal {
    Int(i64),
    Bool(bool),
    Unit,
    Char(u8),
    String(Vec<u8>),
}

/// Operators are names that are applied, and `[a; b]` is `a :: b :: []`.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Literal(Literal),
    Name(String),
    Tuple(Vec<ExprId>),
    Array(Vec<ExprId>),
    Construct(MentionId, Option<ExprId>),
    /// The record before `with`, and the fields.
    Record(Option<ExprId>, Vec<(MentionId, ExprId)>),
    Field(ExprId, MentionId),
    SetField(ExprId, MentionId, ExprId),
    /// Condition, then, else.
    If(ExprId, ExprId, Option<ExprId>),
    Sequence(Vec<ExprId>),
    Assert(ExprId),
    Fun(Vec<PatternId>, ExprId),
    Apply(ExprId, Vec<ExprId>),
    Let(Group, ExprId),
    Match(ExprId, Vec<Case>),
    Try(ExprId, Vec<Case>),
    While(ExprId, ExprId),
    For {
        counter: PatternId,
        from: ExprId,
        to: ExprId,
        is_rising: bool,
        body: ExprId,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) pattern: PatternId,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

/// The bindings of one `let ... and ...`. In a recursive group each binds a name.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) recursive: bool,
    pub(crate) bindings: Vec<(PatternId, ExprId)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Name(String),
    Any,
    Literal(Literal),
    /// Characters from one to another.
    Between(u8, u8),
    Tuple(Vec<PatternId>),
    Construct(MentionId, Option<PatternId>),
    Record(Vec<(MentionId, PatternId)>),
    /// The variables of the first alternative stand for their namesakes in the others.
    Or(Vec<PatternId>),
    /// A pattern, and the name after `as`.
    Alias(PatternId, PatternId),
}

/// A type as it was written.
#[derive(Clone, Debug)]
pub(crate) enum Annotation {
    Any,
    Variable(String),
    Named(MentionId, Vec<Annotation>),
    Tuple(Vec<Annotation>),
    Arrow(Box<Annotation>, Box<Annotation>),
}

/// A constructor's name and the types of its arguments.
pub(crate) type Constructor = (MentionId, Vec<Annotation>);

#[derive(Clone, Debug)]
pub(crate) enum Definition {
    Abstract,
    Abbreviation(Annotation),
    Variant(Vec<Constructor>),
    /// (label, whether it is mutable, type).
    Record(Vec<(MentionId, bool, Annotation)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) name: MentionId,
    pub(crate) params: Vec<String>,
    pub(crate) definition: Definition,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// A bare expression is `let _ = ...`.
    Let(Group),
    Types(Vec<Declaration>),
    Exception(Constructor),
    /// An annotated name for one of the machine's operations. Only the library has these.
    External(PatternId),
}

#[derive(Clone, Debug)]
pub(crate) struct Node<T> {
    pub(crate) kind: T,
    /// Empty for the library's nodes.
    pub(crate) span: Range<usize>,
    pub(crate) annotations: Vec<Annotation>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ast {
    /// Children come before their parents.
    pub(crate) exprs: Vec<Node<Expr>>,
    pub(crate) patterns: Vec<Node<Pattern>>,
    /// Each use of the name of a constructor, a field or a type.
    pub(crate) mentions: Vec<(String, Range<usize>)>,
    /// The library's, then the user's.
    pub(crate) items: Vec<Item>,
    /// Whether the text opens with a bare expression, which needs `;;` before it once it is not first.
    pub(crate) opens_with_expression: bool,
}

impl Expr {
    pub(crate) fn children(&self) -> Vec<ExprId> {
        match self {
            Self::Literal(_) | Self::Name(_) => Vec::new(),
            Self::Tuple(parts) | Self::Array(parts) | Self::Sequence(parts) => parts.clone(),
            Self::Construct(_, argument) => argument.iter().copied().collect(),
            Self::Record(base, fields) => base
                .iter()
                .copied()
                .chain(fields.iter().map(|f| f.1))
                .collect(),
            Self::Field(inner, _) | Self::Assert(inner) | Self::Fun(_, inner) => vec![*inner],
            Self::SetField(first, _, second) | Self::While(first, second) => vec![*first, *second],
            Self::If(condition, yes, no) => [*condition, *yes].into_iter().chain(*no).collect(),
            Self::Apply(function, args) => [&[*function], &args[..]].concat(),
            Self::Let(group, body) => group
                .bindings
                .iter()
                .map(|(_, value)| *value)
                .chain([*body])
                .collect(),
            Self::Match(subject, cases) | Self::Try(subject, cases) => {
                let arms = cases
                    .iter()
                    .flat_map(|case| case.guard.into_iter().chain([case.body]));
                [*subject].into_iter().chain(arms).collect()
            }
            Self::For { from, to, body, .. } => vec![*from, *to, *body],
        }
    }
}

impl Pattern {
    pub(crate) fn children(&self) -> Vec<PatternId> {
        match self {
            Self::Name(_) | Self::Any | Self::Literal(_) | Self::Between(..) => Vec::new(),
            Self::Tuple(parts) | Self::Or(parts) => parts.clone(),
            Self::Construct(_, argument) => argument.iter().copied().collect(),
            Self::Record(fields) => fields.iter().map(|(_, field)| *field).collect(),
            Self::Alias(inner, name) => vec![*inner, *name],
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

    /// The name of a variable. Other patterns have the empty one.
    pub(crate) fn name(&self, id: PatternId) -> &str {
        if let Pattern::Name(name) = self.pattern(id) {
            name
        } else {
            ""
        }
    }

    /// The variables that a pattern binds.
    pub(crate) fn binders(&self, id: PatternId) -> Vec<PatternId> {
        match self.pattern(id) {
            Pattern::Name(_) => vec![id],
            Pattern::Or(alternatives) => self.binders(alternatives[0]),
            other => other
                .children()
                .into_iter()
                .flat_map(|part| self.binders(part))
                .collect(),
        }
    }

    /// The expressions that the user wrote.
    pub(crate) fn own_exprs(&self) -> impl Iterator<Item = &Expr> {
        self.exprs
            .iter()
            .filter(|node| !node.span.is_empty())
            .map(|node| &node.kind)
    }
}
