//! From the syntax tree to the core language, in the order of evaluation of OCaml's bytecode.

use rustc_hash::FxHashMap;

use super::{Bindings, Messages, Node, NodeId, Operator, Primitive, Program, Variable};
use crate::SourceError;
use crate::syntax::{
    Annotation, Ast, Expr, ExprId, Group, Item, Literal, MentionId, Pattern, PatternId,
};
use crate::typing::{Interface, Representation, Resolution, Target};

/// The most nodes of a program, shared ones counted each time. Only patterns make more than the text has.
const MAX_NODES: usize = 4_000_000;
const MESSAGES: [&[u8]; 3] = [
    b"compare: functional value",
    b"index out of bounds",
    b"Array.make",
];

pub(super) struct Lowering<'a> {
    pub(super) ast: &'a Ast,
    pub(super) resolution: &'a Resolution,
    interface: &'a Interface,
    pub(super) nodes: Vec<Node>,
    sizes: Vec<usize>,
    /// The arity of each external.
    externals: FxHashMap<PatternId, usize>,
    /// All strings, sorted. Nothing computes new ones, so each can stand for its rank.
    strings: Vec<&'a [u8]>,
    variables: usize,
    error: Option<SourceError>,
}

pub(super) fn lower(
    ast: &Ast,
    resolution: &Resolution,
    interface: Interface,
) -> Result<Program, SourceError> {
    let mut strings: Vec<&[u8]> = MESSAGES.into();
    for expr in &ast.exprs {
        if let Expr::Literal(Literal::String(bytes)) = &expr.kind {
            strings.push(bytes);
        }
    }
    for pattern in &ast.patterns {
        if let Pattern::Literal(Literal::String(bytes)) = &pattern.kind {
            strings.push(bytes);
        }
    }
    strings.sort_unstable();
    let nodes = Default::default();
    let sizes = Default::default();
    let externals = Default::default();
    let error = Default::default();
    let variables = ast.patterns.len();
    let mut this = Lowering {
        ast,
        resolution,
        interface: &interface,
        nodes,
        sizes,
        externals,
        strings,
        variables,
        error,
    };
    let mut items = Vec::new();
    for item in &ast.items {
        match item {
            Item::Let(group) => items.extend(this.group(group)),
            Item::External(name) => {
                _ = this
                    .externals
                    .insert(*name, arity(&ast.patterns[*name].annotations[0]))
            }
            Item::Types(_) | Item::Exception(_) => {}
        }
    }
    let values = items.iter().flat_map(|item| &item.all);
    if values.fold(0, |total: usize, (_, value)| {
        total.saturating_add(this.sizes[*value])
    }) > MAX_NODES
    {
        return Err(SourceError::new(
            0..0,
            "the patterns of this sketch are too large",
        ));
    }
    let [functional_value, out_of_bounds, array_length] = MESSAGES.map(|bytes| this.rank(bytes));
    let messages = Messages {
        functional_value,
        out_of_bounds,
        array_length,
    };
    let Lowering { nodes, error, .. } = this;
    error.map_or(
        Ok(Program {
            nodes,
            items,
            interface,
            captures: FxHashMap::default(),
            messages,
        }),
        Err,
    )
}

fn arity(annotation: &Annotation) -> usize {
    if let Annotation::Arrow(_, result) = annotation {
        1 + arity(result)
    } else {
        0
    }
}

impl Lowering<'_> {
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.sizes.push(
            node.children()
                .iter()
                .fold(1, |size, &child| self.sizes[child].saturating_add(size)),
        );
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        args: impl Into<Vec<NodeId>>,
    ) -> NodeId {
        self.add(Node::Primitive(primitive, args.into()))
    }

    pub(super) fn binary(&mut self, operator: Operator, left: NodeId, right: NodeId) -> NodeId {
        self.primitive(Primitive::Binary(operator), [left, right])
    }

    /// A new variable, and the node that reads it.
    pub(super) fn fresh(&mut self) -> (Variable, NodeId) {
        self.variables += 1;
        (self.variables, self.add(Node::Variable(self.variables)))
    }

    pub(super) fn within(&mut self, all: Vec<(Variable, NodeId)>, body: NodeId) -> NodeId {
        if all.is_empty() {
            body
        } else {
            self.add(Node::Let(
                Bindings {
                    recursive: false,
                    all,
                },
                body,
            ))
        }
    }

    fn rank(&self, bytes: &[u8]) -> i64 {
        self.strings.partition_point(|other| *other < bytes) as i64
    }

    pub(super) fn literal(&mut self, literal: &Literal) -> NodeId {
        self.add(match literal {
            Literal::Int(value) => Node::Int(*value),
            Literal::Bool(value) => Node::Bool(*value),
            Literal::Unit => Node::Primitive(Primitive::Block(0), Vec::new()),
            Literal::Char(code) => Node::Int((*code).into()),
            Literal::String(bytes) => Node::Int(self.rank(bytes)),
        })
    }

    fn all(&mut self, ids: &[ExprId]) -> Vec<NodeId> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    pub(super) fn expr(&mut self, id: ExprId) -> NodeId {
        let node = match self.ast.expr(id) {
            Expr::Literal(literal) => return self.literal(literal),
            Expr::Name(_) => return self.call(id, Vec::new()),
            Expr::Tuple(parts) => Node::Primitive(Primitive::Block(0), self.all(parts)),
            Expr::Array(elements) => Node::Primitive(Primitive::Cells, self.all(elements)),
            Expr::Construct(name, argument) => self.construct(*name, *argument),
            Expr::Record(base, fields) => return self.record(*base, fields),
            Expr::Field(record, label) => {
                Node::Primitive(Primitive::Field(self.place(*label)), self.all(&[*record]))
            }
            Expr::SetField(record, label, value) => Node::Primitive(
                Primitive::SetField(self.place(*label)),
                self.all(&[*record, *value]),
            ),
            Expr::If(condition, yes, Some(no)) => {
                Node::If(self.expr(*condition), self.expr(*yes), self.expr(*no))
            }
            Expr::If(condition, yes, None) => Node::If(
                self.expr(*condition),
                self.expr(*yes),
                self.literal(&Literal::Unit),
            ),
            Expr::Sequence(parts) => Node::Sequence(self.all(parts)),
            Expr::Assert(condition) => Node::Primitive(Primitive::Assert, self.all(&[*condition])),
            Expr::Fun(params, body) => return self.function(params, *body),
            Expr::Apply(function, args) => {
                let args = self.all(args);
                return self.call(*function, args);
            }
            Expr::Let(group, body) => return self.let_in(group, *body),
            Expr::Match(subject, cases) => return self.match_on(*subject, cases),
            Expr::Try(body, cases) => {
                let (variable, exception) = self.fresh();
                let unhandled = self.primitive(Primitive::Raise, [exception]);
                Node::Try(
                    self.expr(*body),
                    variable,
                    self.cases(exception, cases, unhandled),
                )
            }
            Expr::While(condition, body) => return self.while_loop(*condition, *body),
            &Expr::For {
                counter,
                from,
                to,
                is_rising,
                body,
            } => {
                return self.for_loop(counter, [from, to], is_rising, body);
            }
        };
        self.add(node)
    }

    pub(super) fn place(&self, label: MentionId) -> u32 {
        self.resolution.members[&label].position as u32
    }

    fn construct(&mut self, name: MentionId, argument: Option<ExprId>) -> Node {
        let member = self.resolution.members[&name];
        let args = match argument {
            _ if member.representation == Representation::Enumeration => {
                return Node::Int(member.position as i64);
            }
            Some(tuple) if member.size > 1 => self.ast.expr(tuple).children(),
            _ => argument.into_iter().collect(),
        };
        Node::Primitive(Primitive::Block(member.position as u16), self.all(&args))
    }

    fn record(&mut self, base: Option<ExprId>, given: &[(MentionId, ExprId)]) -> NodeId {
        let member = self.resolution.members[&given[0].0];
        let (variable, old) = self.fresh();
        let mut fields: Vec<_> = (0..member.size as u32)
            .map(|at| self.primitive(Primitive::Field(at), [old]))
            .collect();
        for &(label, value) in given {
            fields[self.place(label) as usize] = self.expr(value);
        }
        let is_mutable = member.representation == Representation::MutableRecord;
        let record = self.primitive(
            if is_mutable {
                Primitive::Cells
            } else {
                Primitive::Block(0)
            },
            fields,
        );
        let base = base.map(|base| (variable, self.expr(base)));
        self.within(base.into_iter().collect(), record)
    }

    /// `function` applied to `args`, which may be none. Holes and externals need no call when they have all theirs.
    fn call(&mut self, function: ExprId, mut args: Vec<NodeId>) -> NodeId {
        let target = self.resolution.targets.get(&function).copied();
        let arity = target.and_then(|target| match target {
            Target::Hole(hole) => Some(self.interface.holes[hole].params.len()),
            Target::Variable(variable) => self.externals.get(&variable).copied(),
        });
        let function = match (target, arity) {
            (Some(target), Some(arity)) if args.len() >= arity => {
                let surplus = args.split_off(arity);
                self.operation(target, std::mem::replace(&mut args, surplus))
            }
            (Some(target), Some(arity)) => {
                let (params, reads) = (0..arity).map(|_| self.fresh()).unzip();
                let body = self.operation(target, reads);
                self.add(Node::Fun(params, body))
            }
            (Some(Target::Variable(variable)), None) => self.add(Node::Variable(variable)),
            _ => self.expr(function),
        };
        self.applied(function, args)
    }

    /// `(f a) b` is `f a b`, which evaluates the same things in the same order.
    fn applied(&mut self, function: NodeId, args: Vec<NodeId>) -> NodeId {
        match &self.nodes[function] {
            _ if args.is_empty() => function,
            Node::Apply(inner, first) => {
                self.add(Node::Apply(*inner, [&first[..], &args].concat()))
            }
            _ => self.add(Node::Apply(function, args)),
        }
    }

    fn operation(&mut self, target: Target, args: Vec<NodeId>) -> NodeId {
        let name = match target {
            Target::Hole(hole) => return self.primitive(Primitive::Ask(hole as u32), args),
            Target::Variable(external) => self.ast.name(external),
        };
        let node = match name {
            "~-" => Node::Primitive(
                Primitive::Binary(Operator::Sub),
                vec![self.add(Node::Int(0)), args[0]],
            ),
            "not" => Node::Primitive(
                Primitive::Binary(Operator::Eq),
                vec![args[0], self.add(Node::Bool(false))],
            ),
            "&&" => Node::If(args[0], args[1], self.add(Node::Bool(false))),
            "||" => Node::If(args[0], self.add(Node::Bool(true)), args[1]),
            "|>" => return self.applied(args[1], vec![args[0]]),
            "@@" => return self.applied(args[0], vec![args[1]]),
            "ref" => Node::Primitive(Primitive::Cells, args),
            "!" => Node::Primitive(Primitive::Field(0), args),
            ":=" => Node::Primitive(Primitive::SetField(0), args),
            "raise" => Node::Primitive(Primitive::Raise, args),
            "Array.length" => Node::Primitive(Primitive::Length, args),
            "Array.get" => Node::Primitive(Primitive::Get, args),
            "Array.set" => Node::Primitive(Primitive::Set, args),
            "Array.make" => Node::Primitive(Primitive::Repeat, args),
            _ => match Operator::named(name) {
                Some(operator) => Node::Primitive(Primitive::Binary(operator), args),
                // `~+` and `Char.code` change nothing.
                None => return args[0],
            },
        };
        self.add(node)
    }

    /// A parameter's pattern is matched as soon as its argument comes, which shows only if it can fail or reads
    /// a mutable field. Otherwise nested functions become one.
    fn function(&mut self, patterns: &[PatternId], body: ExprId) -> NodeId {
        let eager = patterns.iter().position(|&pattern| self.is_active(pattern));
        let (own, later) = patterns.split_at(eager.map_or(patterns.len(), |at| at + 1));
        let mut body = if later.is_empty() {
            self.expr(body)
        } else {
            self.function(later, body)
        };
        let mut params = Vec::new();
        let mut bindings = Vec::new();
        for &pattern in own {
            params.push(self.destructure(pattern, &mut bindings));
        }
        if let (Node::Fun(more, inner), None) = (&self.nodes[body], eager) {
            params.extend(more);
            body = *inner;
        }
        let body = self.within(bindings, body);
        self.add(Node::Fun(params, body))
    }

    fn let_in(&mut self, group: &Group, body: ExprId) -> NodeId {
        // OCaml reads a lone pattern with a constructor as a `match`, whose tuples go from left to right.
        if let ([(pattern, value)], false) = (&group.bindings[..], group.recursive)
            && self.has_constructor(*pattern)
        {
            return self.match_on(
                *value,
                &[crate::syntax::Case {
                    pattern: *pattern,
                    guard: None,
                    body,
                }],
            );
        }
        let all = self.group(group);
        let body = self.expr(body);
        all.into_iter()
            .rfold(body, |body, bindings| self.add(Node::Let(bindings, body)))
    }

    /// The constants of a recursive group come before its functions.
    fn group(&mut self, group: &Group) -> Vec<Bindings> {
        let mut plain = Vec::new();
        let mut functions = Vec::new();
        for &(pattern, value) in &group.bindings {
            let is_function = matches!(self.ast.expr(value), Expr::Fun(..));
            if group.recursive && !is_function && self.mentions(value, group) {
                let span = self.ast.patterns[pattern].span.clone();
                self.error.get_or_insert(SourceError::outside(
                    span,
                    "a recursive value that is no function is",
                ));
            }
            let value = self.expr(value);
            let mut parts = Vec::new();
            let variable = self.destructure(pattern, &mut parts);
            let bindings = if group.recursive && is_function {
                &mut functions
            } else {
                &mut plain
            };
            bindings.extend([(variable, value)].into_iter().chain(parts));
        }
        let both = [
            Bindings {
                recursive: false,
                all: plain,
            },
            Bindings {
                recursive: true,
                all: functions,
            },
        ];
        both.into_iter()
            .filter(|bindings| !bindings.all.is_empty())
            .collect()
    }

    fn mentions(&self, id: ExprId, group: &Group) -> bool {
        match self.resolution.targets.get(&id) {
            Some(target) => group
                .bindings
                .iter()
                .any(|(name, _)| *target == Target::Variable(*name)),
            None => self
                .ast
                .expr(id)
                .children()
                .into_iter()
                .any(|child| self.mentions(child, group)),
        }
    }

    /// `let rec name param = body in start`.
    fn looped(&mut self, name: Variable, param: Variable, body: NodeId, start: NodeId) -> NodeId {
        let function = self.add(Node::Fun(vec![param], body));
        self.add(Node::Let(
            Bindings {
                recursive: true,
                all: vec![(name, function)],
            },
            start,
        ))
    }

    fn while_loop(&mut self, condition: ExprId, body: ExprId) -> NodeId {
        let (name, function) = self.fresh();
        let (param, _) = self.fresh();
        let unit = self.literal(&Literal::Unit);
        let condition = self.expr(condition);
        let body = self.expr(body);
        let again = self.applied(function, vec![unit]);
        let turn = self.add(Node::Sequence(vec![body, again]));
        let body = self.add(Node::If(condition, turn, unit));
        self.looped(name, param, body, again)
    }

    /// The counter never passes the bound, so a loop up to `max_int` ends.
    fn for_loop(
        &mut self,
        counter: Variable,
        bounds: [ExprId; 2],
        is_rising: bool,
        body: ExprId,
    ) -> NodeId {
        let [(name, function), (first, from), (last, to)] = [(); 3].map(|()| self.fresh());
        let now = self.add(Node::Variable(counter));
        let unit = self.literal(&Literal::Unit);
        let (step, enters, goes_on) = if is_rising {
            (1, Operator::Le, Operator::Lt)
        } else {
            (-1, Operator::Ge, Operator::Gt)
        };
        let mut call_if = |operator, left, arg: Option<NodeId>| {
            let test = self.binary(operator, left, to);
            let step = self.add(Node::Int(step));
            let arg = arg.unwrap_or_else(|| self.binary(Operator::Add, left, step));
            let call = self.applied(function, vec![arg]);
            self.add(Node::If(test, call, unit))
        };
        let start = call_if(enters, from, Some(from));
        let again = call_if(goes_on, now, None);
        let bounds = self.all(&bounds);
        let body = self.expr(body);
        let turn = self.add(Node::Sequence(vec![body, again]));
        let whole = self.looped(name, counter, turn, start);
        self.within(vec![(first, bounds[0]), (last, bounds[1])], whole)
    }
}
