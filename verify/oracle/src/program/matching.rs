//! Patterns as tests and projections. Cases are tried one after the other.

use super::lower::Lowering;
use super::{Node, NodeId, Operator, Primitive, Variable, tag};
use crate::syntax::{Case, Expr, ExprId, Literal, Pattern, PatternId};
use crate::typing::Representation;

/// What it takes to match a pattern.
#[derive(Default)]
struct Matcher {
    /// Each may be evaluated only if those before it hold.
    tests: Vec<NodeId>,
    /// Valid once all tests hold.
    bindings: Vec<(Variable, NodeId)>,
}

impl Lowering<'_> {
    fn any_part(&self, id: PatternId, holds: &impl Fn(&Pattern) -> bool) -> bool {
        let pattern = self.ast.pattern(id);
        holds(pattern)
            || pattern
                .children()
                .into_iter()
                .any(|part| self.any_part(part, holds))
    }

    pub(super) fn has_constructor(&self, id: PatternId) -> bool {
        self.any_part(id, &|part| {
            matches!(
                part,
                Pattern::Construct(..) | Pattern::Literal(Literal::Unit | Literal::Bool(_))
            )
        })
    }

    /// Whether matching it may fail, or reads what can change.
    pub(super) fn is_active(&self, id: PatternId) -> bool {
        self.any_part(id, &|part| match part {
            Pattern::Literal(literal) => *literal != Literal::Unit,
            Pattern::Record(fields) => {
                self.resolution.members[&fields[0].0].representation
                    == Representation::MutableRecord
            }
            other => matches!(other, Pattern::Construct(..) | Pattern::Between(..)),
        })
    }

    /// Adds to `matcher` what it takes to match `value`, which has no effects, against a pattern.
    fn extend(&mut self, matcher: &mut Matcher, id: PatternId, value: NodeId) {
        let mut compare = |this: &mut Self, operator, literal: &Literal| {
            let constant = this.literal(literal);
            matcher.tests.push(this.binary(operator, value, constant));
        };
        let fields: Vec<(u32, PatternId)> = match self.ast.pattern(id) {
            Pattern::Name(_) => return matcher.bindings.push((id, value)),
            Pattern::Any | Pattern::Literal(Literal::Unit) => return,
            Pattern::Literal(literal) => return compare(self, Operator::Eq, literal),
            Pattern::Between(low, high) => {
                compare(self, Operator::Ge, &Literal::Char(*low));
                return compare(self, Operator::Le, &Literal::Char(*high));
            }
            Pattern::Alias(inner, name) => {
                return [inner, name]
                    .into_iter()
                    .for_each(|&part| self.extend(matcher, part, value));
            }
            Pattern::Or(alternatives) => return self.alternatives(matcher, alternatives, value),
            Pattern::Tuple(parts) => (0..).zip(parts.iter().copied()).collect(),
            Pattern::Record(fields) => fields
                .iter()
                .map(|&(label, part)| (self.place(label), part))
                .collect(),
            Pattern::Construct(name, argument) => {
                let member = self.resolution.members[name];
                if member.representation == Representation::Enumeration {
                    return compare(self, Operator::Eq, &Literal::Int(member.position as i64));
                }
                matcher
                    .tests
                    .push(self.primitive(Primitive::Is(member.position as u16), [value]));
                match argument {
                    Some(tuple) if member.size > 1 => {
                        (0..).zip(self.ast.pattern(*tuple).children()).collect()
                    }
                    _ => (0..).zip(*argument).collect(),
                }
            }
        };
        for (index, part) in fields {
            let field = match &self.nodes[value] {
                // The tuple of `match a, b with` holds variables, and need not be built.
                Node::Primitive(Primitive::Block(_), parts) => parts[index as usize],
                _ => self.primitive(Primitive::Field(index), [value]),
            };
            self.extend(matcher, part, field);
        }
    }

    fn matcher(&mut self, id: PatternId, value: NodeId) -> Matcher {
        let mut matcher = Matcher::default();
        self.extend(&mut matcher, id, value);
        matcher
    }

    fn conjunction(&mut self, tests: Vec<NodeId>) -> NodeId {
        let yes = self.add(Node::Bool(true));
        let no = self.add(Node::Bool(false));
        tests
            .into_iter()
            .rev()
            .reduce(|rest, test| self.add(Node::If(test, rest, no)))
            .unwrap_or(yes)
    }

    /// The first alternative that matches gives the variables their values.
    fn alternatives(&mut self, matcher: &mut Matcher, alternatives: &[PatternId], value: NodeId) {
        let yes = self.add(Node::Bool(true));
        let mut later = None::<(NodeId, Vec<(Variable, NodeId)>)>;
        for &alternative in alternatives.iter().rev() {
            let Matcher {
                tests,
                mut bindings,
            } = self.matcher(alternative, value);
            let own = self.conjunction(tests);
            bindings.sort_by_key(|(variable, _)| self.ast.name(*variable));
            // Even the last alternative is tested, so that no path reads a field that its value lacks.
            for (at, (_, mine)) in bindings.iter_mut().enumerate() {
                let theirs = later
                    .as_ref()
                    .map_or_else(|| self.match_failure(), |(_, theirs)| theirs[at].1);
                *mine = self.add(Node::If(own, *mine, theirs));
            }
            later = Some((
                later.map_or(own, |(others, _)| self.add(Node::If(own, yes, others))),
                bindings,
            ));
        }
        if let Some((test, bindings)) = later {
            matcher.tests.push(test);
            matcher.bindings.extend(bindings);
        }
    }

    fn match_failure(&mut self) -> NodeId {
        let location = self.literal(&Literal::Unit);
        let exception = self.primitive(Primitive::Block(tag::MATCH_FAILURE), [location]);
        self.primitive(Primitive::Raise, [exception])
    }

    /// A variable for the value that a pattern matches. What binds the pattern's own goes to `bindings`.
    pub(super) fn destructure(
        &mut self,
        pattern: PatternId,
        bindings: &mut Vec<(Variable, NodeId)>,
    ) -> Variable {
        if matches!(self.ast.pattern(pattern), Pattern::Name(_) | Pattern::Any) {
            return pattern;
        }
        let (variable, value) = self.fresh();
        let matcher = self.matcher(pattern, value);
        if !matcher.tests.is_empty() {
            let check = Node::If(
                self.conjunction(matcher.tests),
                self.literal(&Literal::Unit),
                self.match_failure(),
            );
            bindings.push((self.fresh().0, self.add(check)));
        }
        bindings.extend(matcher.bindings);
        variable
    }

    pub(super) fn match_on(&mut self, subject: ExprId, cases: &[Case]) -> NodeId {
        let tuple = self.ast.expr(subject);
        let mut bindings = Vec::new();
        let mut named = |this: &mut Self, id| {
            let value = this.expr(id);
            if matches!(this.nodes[value], Node::Variable(_)) {
                return value;
            }
            let (variable, read) = this.fresh();
            bindings.push((variable, value));
            read
        };
        // Here alone, OCaml evaluates a tuple from left to right.
        let value = if let Expr::Tuple(parts) = tuple {
            let parts: Vec<_> = parts.iter().map(|&part| named(self, part)).collect();
            self.primitive(Primitive::Block(0), parts)
        } else {
            named(self, subject)
        };
        let failure = self.match_failure();
        let body = self.cases(value, cases, failure);
        self.within(bindings, body)
    }

    /// The first of `cases` that matches `value`, or else `otherwise`.
    pub(super) fn cases(&mut self, value: NodeId, cases: &[Case], otherwise: NodeId) -> NodeId {
        cases.iter().rfold(otherwise, |otherwise, case| {
            let Matcher {
                mut tests,
                bindings,
            } = self.matcher(case.pattern, value);
            if let Some(guard) = case.guard {
                let guard = self.expr(guard);
                tests.push(self.within(bindings.clone(), guard));
            }
            let body = self.expr(case.body);
            let body = self.within(bindings, body);
            if tests.is_empty() {
                return body;
            }
            let test = self.conjunction(tests);
            self.add(Node::If(test, body, otherwise))
        })
    }
}
