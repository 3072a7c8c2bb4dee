//! From a tree to a typed program.

use graybox_core::expr::{Axis, Case, Constant, Expr, Lookup, Program, Step, Type, Typing};
use graybox_core::{Decimal, Input, Relation};
use rustc_hash::FxHashMap;

use super::tree::{Document, Form, Node};
use crate::Fault;
use crate::error::quoted;

/// What the names in a definition stand for.
pub(super) struct Scope<'a> {
    typing: Typing<'a>,
    names: FxHashMap<&'a str, Expr>,
}

/// An expression that has been checked.
pub(super) struct Typed {
    pub(super) expr: Expr,
    pub(super) of: Type,
}

/// `names` has what the text calls each input.
pub(super) fn program<'a>(
    document: &'a Document,
    inputs: &'a [Input],
    names: &'a [String],
) -> Result<Program, Fault> {
    let own_names = inputs.iter().map(|input| input.name.as_str()).enumerate();
    let given_names = names.iter().map(String::as_str).enumerate();
    // Where two entries have one name, the later one counts.
    let entries = own_names.chain(given_names);
    let mut scope = Scope {
        typing: Typing::new(inputs),
        names: FxHashMap::from_iter(entries.map(|(input, name)| (name, Expr::Input(input)))),
    };

    let mut steps = Vec::new();
    for (head, value) in &document.steps {
        if !head.arguments.is_empty() {
            return Err(head
                .at
                .fault("only the last definition, which is the rule, has arguments"));
        }
        let value = scope.root(value)?;
        let earlier = scope.names.insert(&head.name, Expr::Step(steps.len()));
        if let Some(Expr::Step(_)) = earlier {
            return Err(head
                .at
                .fault(format!("{} is defined twice", quoted(&head.name))));
        }
        let name = head.name.clone();
        steps.push(Step { name, value });
    }
    let result = scope.root(&document.result)?;
    Ok(Program { steps, result })
}

impl Scope<'_> {
    fn root(&mut self, node: &Node) -> Result<Expr, Fault> {
        let value = self.typed(node)?.expr;
        let checked = self.typing.add_step(&value);
        checked.map_err(|error| node.at.fault(error))?;
        Ok(value)
    }

    pub(super) fn typed(&self, node: &Node) -> Result<Typed, Fault> {
        self.checked(node, self.expr(node)?)
    }

    /// `node` is where a fault is reported.
    pub(super) fn checked(&self, node: &Node, expr: Expr) -> Result<Typed, Fault> {
        match self.typing.type_of(&expr) {
            Ok(of) => Ok(Typed { expr, of }),
            Err(error) => Err(node.at.fault(error)),
        }
    }

    pub(super) fn number(&self, node: &Node) -> Result<Expr, Fault> {
        self.typed(node)?.into_number(node)
    }

    pub(super) fn condition(&self, node: &Node) -> Result<Expr, Fault> {
        match self.typed(node)? {
            Typed {
                expr,
                of: Type::Truth,
            } => Ok(expr),
            Typed { of, .. } => Err(node.at.fault(format!("expected a condition, found {of}"))),
        }
    }

    pub(super) fn value(&self, node: &Node) -> Result<Expr, Fault> {
        Ok(self.typed(node)?.expr)
    }

    /// A number that must be written out.
    pub(super) fn literal(&self, node: &Node) -> Result<Decimal, Fault> {
        let number = self.value(node)?.as_number().cloned();
        number.ok_or_else(|| node.at.fault("expected a number that is written out"))
    }

    pub(super) fn each(
        &self,
        nodes: &[Node],
        read: fn(&Self, &Node) -> Result<Expr, Fault>,
    ) -> Result<Vec<Expr>, Fault> {
        nodes.iter().map(|node| read(self, node)).collect()
    }

    fn expr(&self, node: &Node) -> Result<Expr, Fault> {
        let operands = node.operands.as_slice();
        match &*node.form {
            Form::Constant(constant) => Ok(Expr::Constant(constant.clone())),
            Form::Name(name) => match self.names.get(name.as_str()) {
                Some(meaning) => Ok(meaning.clone()),
                None => Err(node.at.fault(format!("no column or step is called {}", quoted(name)))),
            },
            Form::Sum => self.sum(operands),
            Form::Negative => self.number(&operands[0]).map(Expr::negative),
            Form::Product => self.each(operands, Self::number).map(Expr::Product),
            Form::Quotient => Ok(Expr::Quotient {
                dividend: self.number(&operands[0])?.into(),
                divisor: self.number(&operands[1])?.into(),
            }),
            Form::Remainder => Ok(Expr::Remainder {
                value: self.number(&operands[0])?.into(),
                modulus: self.literal(&operands[1])?,
            }),
            Form::Amount(_) => Err(node.at.fault(
                "a length of time can only be added to a date, or compared with a difference of two",
            )),
            Form::Call(name) => self.call(node, name),
            Form::RoundingStep => Err(node.at.fault("only a rounding takes a `step`")),
            Form::If => self.chain(operands),
            Form::Compare(relation) => self.comparison(node, *relation),
            Form::Member { set, inside } => Ok(Expr::Member {
                value: self.value(&operands[0])?.into(),
                set: set.clone(),
                inside: *inside,
            }),
            Form::Matches(place, patterns) => Ok(Expr::Matches {
                text: self.value(&operands[0])?.into(),
                place: *place,
                patterns: patterns.clone(),
            }),
            Form::IsBlank => self.typed(&operands[0]).map(blank_test),
            Form::Not => Ok(Expr::Not(self.condition(&operands[0])?.into())),
            Form::All => self.each(operands, Self::condition).map(Expr::All),
            Form::Any => self.each(operands, Self::condition).map(Expr::Any),
            Form::Table(axes) => self.lookup(axes, operands),
            Form::Brackets(brackets) => Ok(Expr::Brackets {
                amount: self.number(&operands[0])?.into(),
                brackets: brackets.clone(),
            }),
        }
    }

    fn sum(&self, operands: &[Node]) -> Result<Expr, Fault> {
        let first = self.typed(&operands[0])?;
        if first.of.is_moment() {
            return self.sum_from_moment(first, &operands[1..]);
        }
        let mut summands = vec![first.into_number(&operands[0])?];
        summands.extend(self.each(&operands[1..], Self::number)?);
        Ok(Expr::Sum(summands))
    }

    fn chain(&self, operands: &[Node]) -> Result<Expr, Fault> {
        let (pairs, last) = operands.as_chunks::<2>();
        let mut cases = Vec::new();
        for [condition, value] in pairs {
            cases.push((self.condition(condition)?, self.value(value)?));
        }
        let mut chain = self.value(&last[0])?;
        for (condition, value) in cases.into_iter().rev() {
            chain = Expr::choice(condition, value, chain);
        }
        Ok(chain)
    }

    fn lookup(&self, axes: &[Vec<Case>], operands: &[Node]) -> Result<Expr, Fault> {
        let axis = |position: usize| -> Result<Axis, Fault> {
            Ok(Axis {
                key: self.value(&operands[position])?,
                cases: axes[position].clone(),
            })
        };
        Ok(Expr::Lookup(Box::new(Lookup {
            rows: axis(0)?,
            columns: (axes.len() == 2).then(|| axis(1)).transpose()?,
            cells: self.each(&operands[axes.len()..], Self::value)?,
        })))
    }

    fn comparison(&self, node: &Node, relation: Relation) -> Result<Expr, Fault> {
        let [left, right] = [&node.operands[0], &node.operands[1]];
        if right.unit().is_some() {
            return self.duration_test(left, relation, right);
        }
        if left.unit().is_some() {
            return self.duration_test(right, relation.mirrored(), left);
        }
        let left = self.typed(left)?;
        let right = self.typed(right)?;
        if left.of.is_moment() && right.of.is_moment() {
            return Ok(super::moments::comparison(left, relation, right));
        }
        let is_category = matches!(left.of, Type::Text | Type::Truth) && left.of == right.of;
        if !is_category {
            return Ok(Expr::compare(left.expr, relation, right.expr));
        }
        match (left.expr, relation, right.expr) {
            (value, Relation::Eq | Relation::Ne, Expr::Constant(constant))
            | (Expr::Constant(constant), Relation::Eq | Relation::Ne, value) => Ok(Expr::Member {
                value: value.into(),
                set: vec![constant],
                inside: relation == Relation::Eq,
            }),
            _ => Err(node.at.fault(format!(
                "{} can only be compared with a constant, by `==` or `!=`",
                left.of
            ))),
        }
    }
}

impl Typed {
    /// A condition counts as 1 or 0.
    pub(super) fn into_number(self, node: &Node) -> Result<Expr, Fault> {
        match self.of {
            Type::Integer | Type::Number => Ok(self.expr),
            Type::Truth => Ok(Expr::Count(vec![self.expr])),
            other => Err(node.at.fault(format!("expected a number, found {other}"))),
        }
    }
}

/// A blank in a column of text is the empty category.
fn blank_test(Typed { expr, of }: Typed) -> Expr {
    if of == Type::Text && matches!(expr, Expr::Input(_)) {
        return Expr::Member {
            value: expr.into(),
            set: vec![Constant::Text(String::new())],
            inside: true,
        };
    }
    Expr::IsBlank(expr.into())
}
