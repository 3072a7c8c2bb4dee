//! The types of expressions.

use super::infer::{Checked, Inference, too_large};
use super::types::{ARRAY, BOOL, CHAR, Clash, EXN, Head, INT, STRING, Type, TypeId, UNIT};
use crate::SourceError;
use crate::syntax::{Case, Expr, ExprId, Literal, MentionId};

pub(super) fn literal_type(literal: &Literal) -> TypeId {
    match literal {
        Literal::Int(_) => INT,
        Literal::Bool(_) => BOOL,
        Literal::Unit => UNIT,
        Literal::Char(_) => CHAR,
        Literal::String(_) => STRING,
    }
}

impl Inference<'_> {
    fn infer(&mut self, id: ExprId) -> Checked<TypeId> {
        let found = self.fresh();
        self.check(id, found).map(|()| found)
    }

    /// The wanted type goes down into branches and data, so that a mismatch is found where it is written.
    pub(super) fn check(&mut self, id: ExprId, wanted: TypeId) -> Checked<()> {
        let node = &self.ast.exprs[id];
        self.annotate(wanted, &node.annotations, &node.span)?;
        let found = match &node.kind {
            Expr::Literal(literal) => literal_type(literal),
            Expr::Name(name) => self.name(id, name, false)?,
            Expr::Tuple(parts) => {
                let parts = parts
                    .iter()
                    .map(|&part| self.infer(part))
                    .collect::<Checked<_>>()?;
                self.types.add(Type::Built(Head::Tuple, parts))
            }
            Expr::Array(elements) => {
                let element = self.fresh();
                elements
                    .iter()
                    .try_for_each(|&part| self.check(part, element))?;
                self.types.applied(ARRAY, vec![element])
            }
            Expr::Construct(name, argument) => {
                let (built, types) = self.constructor(*name, wanted, &node.span)?;
                let args = match argument.map(|argument| (argument, self.ast.expr(argument))) {
                    Some((_, Expr::Tuple(parts))) if types.len() > 1 => parts.clone(),
                    _ => argument.iter().copied().collect(),
                };
                self.check_arity(*name, types.len(), args.len())?;
                args.into_iter()
                    .zip(types)
                    .try_for_each(|(arg, id)| self.check(arg, id))?;
                built
            }
            Expr::Record(base, fields) => self.record(*base, fields, wanted)?,
            Expr::Field(record, label) => self.field(*record, *label)?.0,
            Expr::SetField(record, label, value) => {
                let (field, true) = self.field(*record, *label)? else {
                    return Err(self.fault(*label, "is not mutable"));
                };
                self.check(*value, field).map(|()| UNIT)?
            }
            Expr::If(condition, yes, no) => {
                let result = if no.is_some() { wanted } else { UNIT };
                self.check(*condition, BOOL)?;
                [*yes]
                    .into_iter()
                    .chain(*no)
                    .try_for_each(|arm| self.check(arm, result))?;
                result
            }
            Expr::Sequence(parts) => {
                parts[..parts.len() - 1]
                    .iter()
                    .try_for_each(|&part| self.infer(part).map(drop))?;
                return self.check(parts[parts.len() - 1], wanted);
            }
            Expr::Assert(condition) => {
                self.check(*condition, BOOL)?;
                if matches!(
                    self.ast.expr(*condition),
                    Expr::Literal(Literal::Bool(false))
                ) {
                    wanted
                } else {
                    UNIT
                }
            }
            Expr::Fun(params, body) => {
                let mut bound = Vec::new();
                let mut result = wanted;
                for &param in params {
                    let from = self.fresh();
                    let to = self.fresh();
                    let arrow = self.types.arrow(from, to);
                    self.unify(arrow, result, &node.span)?;
                    self.pattern(param, from, &mut bound)?;
                    result = to;
                }
                self.enter(&bound);
                self.check(*body, result)?;
                self.leave(&bound);
                wanted
            }
            Expr::Apply(function, args) => self.application(*function, args)?,
            Expr::Let(group, body) => {
                let bound = self.group(group)?;
                self.check(*body, wanted)?;
                self.leave(&bound);
                wanted
            }
            Expr::Match(subject, cases) => {
                let subject = self.infer(*subject)?;
                return self.cases(cases, subject, wanted);
            }
            Expr::Try(body, cases) => {
                self.check(*body, wanted)?;
                return self.cases(cases, EXN, wanted);
            }
            Expr::While(condition, body) => {
                self.check(*condition, BOOL)?;
                self.infer(*body).map(|_| UNIT)?
            }
            Expr::For {
                counter,
                from,
                to,
                body,
                ..
            } => {
                [*from, *to]
                    .into_iter()
                    .try_for_each(|bound| self.check(bound, INT))?;
                self.enter(&[(*counter, INT)]);
                self.infer(*body)?;
                self.leave(&[(*counter, INT)]);
                UNIT
            }
        };
        self.unify(found, wanted, &node.span)
    }

    fn cases(&mut self, cases: &[Case], subject: TypeId, wanted: TypeId) -> Checked<()> {
        let mut bounds = vec![Vec::new(); cases.len()];
        cases
            .iter()
            .zip(&mut bounds)
            .try_for_each(|(case, bound)| self.pattern(case.pattern, subject, bound))?;
        for (case, bound) in cases.iter().zip(&bounds) {
            self.enter(bound);
            case.guard
                .into_iter()
                .try_for_each(|guard| self.check(guard, BOOL))?;
            self.check(case.body, wanted)?;
            self.leave(bound);
        }
        Ok(())
    }

    fn application(&mut self, function: ExprId, args: &[ExprId]) -> Checked<TypeId> {
        let node = &self.ast.exprs[function];
        let has_constant = args
            .iter()
            .any(|&arg| matches!(self.ast.expr(arg), Expr::Construct(_, None)));
        let whole = match &node.kind {
            Expr::Name(name) if node.annotations.is_empty() => {
                self.name(function, name, has_constant)?
            }
            _ => self.infer(function)?,
        };
        args.iter().try_fold(whole, |applied, &arg| {
            let (from, to) = match self.types.find(applied).1 {
                Type::Built(Head::Arrow, parts) => (parts[0], parts[1]),
                _ => self.as_function(applied, whole, function)?,
            };
            self.check(arg, from).map(|()| to)
        })
    }

    /// Makes `applied`, which is what is left of the type `whole` of `function`, that of a function.
    fn as_function(
        &mut self,
        applied: TypeId,
        whole: TypeId,
        function: ExprId,
    ) -> Checked<(TypeId, TypeId)> {
        let from = self.fresh();
        let to = self.fresh();
        let span = &self.ast.exprs[function].span;
        let arrow = self.types.arrow(from, to);
        self.types
            .unify(applied, arrow, 0)
            .map(|()| (from, to))
            .map_err(|clash| {
                let [shown] = self.types.show([whole]);
                let fault = if applied == whole {
                    "is not a function"
                } else {
                    "is given too many arguments"
                };
                match clash {
                    Clash::TooLarge => too_large(span),
                    _ => SourceError::new(
                        span.clone(),
                        format!("this has type `{shown}` and {fault}"),
                    ),
                }
            })
    }

    /// The type of a field of `record`, and whether it is mutable.
    fn field(&mut self, record: ExprId, label: MentionId) -> Checked<(TypeId, bool)> {
        let found = self.infer(record)?;
        let (built, fields) = self.labels(&[label], found, false)?;
        self.unify(found, built, &self.ast.exprs[record].span)?;
        Ok(fields[self.resolution.members[&label].position])
    }

    fn record(
        &mut self,
        base: Option<ExprId>,
        given: &[(MentionId, ExprId)],
        wanted: TypeId,
    ) -> Checked<TypeId> {
        let labels: Vec<_> = given.iter().map(|(label, _)| *label).collect();
        let old = base.map(|base| self.infer(base)).transpose()?;
        let (built, fields) = self.labels(&labels, old.unwrap_or(wanted), base.is_none())?;
        if let (Some(base), Some(old)) = (base, old) {
            self.unify(old, built, &self.ast.exprs[base].span)?;
        } else if labels.len() < fields.len() {
            return Err(self.fault(
                labels[0],
                &format!("belongs to a record of {} fields", fields.len()),
            ));
        }
        for (label, value) in given {
            self.check(*value, fields[self.resolution.members[label].position].0)?;
        }
        Ok(built)
    }
}
