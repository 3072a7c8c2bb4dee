//! Inference with let-polymorphism and the value restriction. A hole has one type throughout.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::types::{BOOL, Clash, GENERIC, Head, INT, Type, TypeId, Types, UNIT};
use crate::SourceError;
use crate::syntax::{Annotation, Ast, Expr, ExprId, Group, Pattern, PatternId};

const MAX_HOLES: usize = 64;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Variable(PatternId),
    Hole(usize),
}

type Checked<T> = Result<T, SourceError>;

pub(super) struct Inference<'a> {
    ast: &'a Ast,
    pub(super) types: Types,
    level: u32,
    /// The variables of each name, innermost last.
    scope: FxHashMap<&'a str, Vec<(PatternId, TypeId)>>,
    /// The `'a`s of the current top-level definition.
    named: FxHashMap<&'a str, TypeId>,
    /// (name, first use, type).
    pub(super) holes: Vec<(&'a str, ExprId, TypeId)>,
    pub(super) targets: FxHashMap<ExprId, Target>,
}

pub(super) fn too_large(span: &Range<usize>) -> SourceError {
    SourceError::new(span.clone(), "the types here grow too large to check")
}

impl<'a> Inference<'a> {
    pub(super) fn of(ast: &'a Ast) -> Checked<Self> {
        let (scope, named, holes, targets) = Default::default();
        let mut inference = Self { ast, types: Types::new(), level: 0, scope, named, holes, targets };
        for item in &ast.items {
            inference.named.clear();
            inference.group(item)?;
        }
        Ok(inference)
    }

    /// The variable that `name` stands for at this point, and a fresh instance of its type.
    pub(super) fn lookup(&mut self, name: &str, span: &Range<usize>) -> Checked<Option<(PatternId, TypeId)>> {
        let Some(&(variable, scheme)) = self.scope.get(name).and_then(|all| all.last()) else {
            return Ok(None);
        };
        let instance = self.types.instantiate(scheme, self.level, &mut FxHashMap::default(), 0);
        Ok(Some((variable, instance.map_err(|_| too_large(span))?)))
    }

    fn fresh(&mut self) -> TypeId {
        self.types.add(Type::Variable(self.level))
    }

    fn unify(&mut self, found: TypeId, wanted: TypeId, span: &Range<usize>) -> Checked<()> {
        self.types.unify(found, wanted, 0).map_err(|clash| match clash {
            Clash::TooLarge => too_large(span),
            Clash::Mismatch => {
                let [found, wanted] = self.types.show([found, wanted]);
                SourceError::new(span.clone(), format!("this has type `{found}`, but `{wanted}` is expected"))
            }
        })
    }

    fn written(&mut self, annotation: &'a Annotation, known: TypeId) -> TypeId {
        match annotation {
            Annotation::Immediate if self.types.find(known).0 == BOOL => BOOL,
            Annotation::Int | Annotation::Immediate => INT,
            Annotation::Bool => BOOL,
            Annotation::Unit => UNIT,
            Annotation::Any => self.fresh(),
            Annotation::Variable(name) => {
                *self.named.entry(name).or_insert_with(|| self.types.add(Type::Variable(1)))
            }
            Annotation::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.written(part, known)).collect();
                self.types.add(Type::Built(Head::Tuple, parts))
            }
            Annotation::Arrow(from, to) => {
                let (from, to) = (self.written(from, known), self.written(to, known));
                self.types.arrow(from, to)
            }
        }
    }

    fn annotate(
        &mut self,
        found: TypeId,
        annotations: &'a [Annotation],
        span: &Range<usize>,
    ) -> Checked<TypeId> {
        for annotation in annotations {
            let wanted = self.written(annotation, found);
            self.unify(found, wanted, span)?;
        }
        Ok(found)
    }

    /// The type of a pattern. Its variables go to `bound`.
    fn pattern(&mut self, id: PatternId, bound: &mut Vec<(&'a str, PatternId, TypeId)>) -> Checked<TypeId> {
        let node = &self.ast.patterns[id];
        let found = match &node.kind {
            Pattern::Name(name) => {
                let variable = self.fresh();
                bound.push((name, id, variable));
                variable
            }
            Pattern::Any => self.fresh(),
            Pattern::Unit => UNIT,
            Pattern::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.pattern(part, bound)).collect::<Checked<_>>()?;
                self.types.add(Type::Built(Head::Tuple, parts))
            }
        };
        self.annotate(found, &node.annotations, &node.span)
    }

    fn enter(&mut self, bound: &[(&'a str, PatternId, TypeId)]) {
        bound.iter().for_each(|&(name, id, scheme)| self.scope.entry(name).or_default().push((id, scheme)));
    }

    fn leave(&mut self, bound: &[(&'a str, PatternId, TypeId)]) {
        for (name, ..) in bound {
            self.scope.get_mut(name).and_then(Vec::pop);
        }
    }

    /// Checks a group and leaves its variables, which it returns, in scope.
    fn group(&mut self, group: &'a Group) -> Checked<Vec<(&'a str, PatternId, TypeId)>> {
        self.level += 1;
        let mut bound = Vec::new();
        let wanted = group.bindings.iter().map(|&(pattern, _)| self.pattern(pattern, &mut bound));
        let wanted = wanted.collect::<Checked<Vec<_>>>()?;
        if group.recursive {
            self.enter(&bound);
        }
        for (&(_, value), &wanted) in group.bindings.iter().zip(&wanted) {
            self.check(value, wanted)?;
        }
        self.level -= 1;
        for (&(_, value), &wanted) in group.bindings.iter().zip(&wanted) {
            let level = if self.is_value(value) { GENERIC } else { self.level };
            let span = &self.ast.exprs[value].span;
            self.types.relevel(wanted, self.level, level, None, 0).map_err(|_| too_large(span))?;
        }
        if !group.recursive {
            self.enter(&bound);
        }
        Ok(bound)
    }

    /// Whether OCaml generalises the type of this expression.
    fn is_value(&self, id: ExprId) -> bool {
        match self.ast.expr(id) {
            Expr::Apply(..) | Expr::Binary(..) => false,
            Expr::Fun(..) => true,
            Expr::If(_, yes, no) => self.is_value(*yes) && self.is_value(*no),
            Expr::Sequence(parts) => parts.last().is_some_and(|&last| self.is_value(last)),
            other => other.children().into_iter().all(|child| self.is_value(child)),
        }
    }

    fn check(&mut self, id: ExprId, wanted: TypeId) -> Checked<()> {
        let found = self.infer(id)?;
        self.unify(found, wanted, &self.ast.exprs[id].span)
    }

    fn infer(&mut self, id: ExprId) -> Checked<TypeId> {
        let node = &self.ast.exprs[id];
        let found = match &node.kind {
            Expr::Int(_) => INT,
            Expr::Bool(_) => BOOL,
            Expr::Unit => UNIT,
            Expr::Name(name) => self.name(id, name)?,
            Expr::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.infer(part)).collect::<Checked<_>>()?;
                self.types.add(Type::Built(Head::Tuple, parts))
            }
            Expr::Binary(operator, left, right) => {
                let (side, result) = if operator.is_comparison() { (self.fresh(), BOOL) } else { (INT, INT) };
                self.check(*left, side)?;
                self.check(*right, side)?;
                result
            }
            Expr::If(condition, yes, no) => {
                self.check(*condition, BOOL)?;
                // Without an `else`, a mismatch is the fault of the branch that the user wrote.
                let (first, second) = if self.ast.exprs[*no].span.is_empty() { (no, yes) } else { (yes, no) };
                let result = self.infer(*first)?;
                self.check(*second, result)?;
                result
            }
            Expr::Sequence(parts) => parts.iter().try_fold(UNIT, |_, &part| self.infer(part))?,
            Expr::Assert(condition) => {
                self.check(*condition, BOOL)?;
                if matches!(self.ast.expr(*condition), Expr::Bool(false)) { self.fresh() } else { UNIT }
            }
            Expr::Fun(params, body) => {
                let mut bound = Vec::new();
                let params =
                    params.iter().map(|&p| self.pattern(p, &mut bound)).collect::<Checked<Vec<_>>>()?;
                self.enter(&bound);
                let result = self.infer(*body)?;
                self.leave(&bound);
                params.into_iter().rfold(result, |to, from| self.types.arrow(from, to))
            }
            Expr::Apply(function, args) => self.application(*function, args)?,
            Expr::Let(group, body) => {
                let bound = self.group(group)?;
                let result = self.infer(*body)?;
                self.leave(&bound);
                result
            }
        };
        self.annotate(found, &node.annotations, &node.span)
    }

    fn application(&mut self, function: ExprId, args: &[ExprId]) -> Checked<TypeId> {
        let whole = self.infer(function)?;
        args.iter().try_fold(whole, |applied, &arg| {
            let (from, to) = (self.fresh(), self.fresh());
            let arrow = self.types.arrow(from, to);
            let span = &self.ast.exprs[function].span;
            self.types.unify(applied, arrow, 0).map_err(|clash| {
                let [shown] = self.types.show([whole]);
                let fault =
                    if applied == whole { "is not a function" } else { "is given too many arguments" };
                match clash {
                    Clash::TooLarge => too_large(span),
                    Clash::Mismatch => {
                        SourceError::new(span.clone(), format!("this has type `{shown}` and {fault}"))
                    }
                }
            })?;
            self.check(arg, from)?;
            Ok(to)
        })
    }

    fn name(&mut self, id: ExprId, name: &'a str) -> Checked<TypeId> {
        let span = &self.ast.exprs[id].span;
        if let Some((variable, instance)) = self.lookup(name, span)? {
            self.targets.insert(id, Target::Variable(variable));
            return Ok(instance);
        }
        if !name.starts_with("oracle") {
            let advice = "it is not defined above or built in, and the name of a hole starts with `oracle`";
            return Err(SourceError::new(span.clone(), format!("unbound name `{name}`: {advice}")));
        }
        let hole = self.holes.iter().position(|(other, ..)| *other == name).unwrap_or(self.holes.len());
        if hole == MAX_HOLES {
            return Err(SourceError::new(
                span.clone(),
                format!("a sketch may have at most {MAX_HOLES} holes"),
            ));
        } else if hole == self.holes.len() {
            self.holes.push((name, id, self.types.add(Type::Variable(0))));
        }
        self.targets.insert(id, Target::Hole(hole));
        Ok(self.holes[hole].2)
    }
}
