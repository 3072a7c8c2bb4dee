//! Inference with let-polymorphism and the value restriction: its state, names and definitions.
//! A hole has one type throughout.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::declarations::{Declarations, Representation};
use super::interface::Resolution;
use super::types::{Clash, GENERIC, Type, TypeId, Types};
use crate::SourceError;
use crate::syntax::{Annotation, Ast, Expr, ExprId, Group, Item, PatternId};

const MAX_HOLES: usize = 64;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Variable(PatternId),
    Hole(usize),
}

pub(super) type Checked<T> = Result<T, SourceError>;

/// Variables with their types.
pub(super) type Bound = Vec<(PatternId, TypeId)>;

pub(super) struct Inference<'a> {
    pub(super) ast: &'a Ast,
    pub(super) types: Types,
    pub(super) declarations: Declarations<'a>,
    pub(super) level: u32,
    /// The variables of each name, innermost last.
    scope: FxHashMap<&'a str, Bound>,
    /// The `'a`s of the current top-level definition.
    pub(super) type_variables: FxHashMap<&'a str, TypeId>,
    /// (name, first use, type).
    pub(super) holes: Vec<(&'a str, ExprId, TypeId)>,
    pub(super) resolution: Resolution,
}

pub(super) fn too_large(span: &Range<usize>) -> SourceError {
    SourceError::new(span.clone(), "the types here grow too large to check")
}

impl<'a> Inference<'a> {
    pub(super) fn of(ast: &'a Ast) -> Checked<Self> {
        let declarations = Default::default();
        let scope = Default::default();
        let type_variables = Default::default();
        let holes = Default::default();
        let resolution = Default::default();
        let types = Types::new();
        let mut inference = Self {
            ast,
            types,
            declarations,
            level: 0,
            scope,
            type_variables,
            holes,
            resolution,
        };
        for item in &ast.items {
            inference.type_variables.clear();
            match item {
                Item::Let(group) => inference.group(group).map(drop),
                Item::Types(group) => inference.declare_types(group),
                Item::Exception(constructor) => inference.declare_exception(constructor),
                Item::External(name) => inference.external(*name),
            }?;
        }
        Ok(inference)
    }

    fn external(&mut self, name: PatternId) -> Checked<()> {
        let scheme = self.written(&self.ast.patterns[name].annotations[0])?;
        self.types
            .relevel(scheme, 0, GENERIC, None, 0)
            .map_err(|_| too_large(&(0..0)))?;
        self.enter(&[(name, scheme)]);
        Ok(())
    }

    /// The variable that `name` stands for at this point, and a fresh instance of its type.
    pub(super) fn lookup(
        &mut self,
        name: &str,
        span: &Range<usize>,
    ) -> Checked<Option<(PatternId, TypeId)>> {
        let found = match name.strip_prefix("Stdlib.") {
            Some(name) => self
                .scope
                .get(name)
                .and_then(|all| all.first())
                .filter(|(id, _)| self.is_built_in(*id)),
            None => self.scope.get(name).and_then(|all| all.last()),
        };
        let Some(&(variable, scheme)) = found else {
            return Ok(None);
        };
        let instance = self
            .types
            .instantiate(scheme, self.level, &mut FxHashMap::default(), 0);
        Ok(Some((variable, instance.map_err(|_| too_large(span))?)))
    }

    fn is_built_in(&self, variable: PatternId) -> bool {
        self.ast.patterns[variable].span.is_empty()
    }

    pub(super) fn fresh(&mut self) -> TypeId {
        self.types.variable(self.level)
    }

    pub(super) fn unify(
        &mut self,
        found: TypeId,
        wanted: TypeId,
        span: &Range<usize>,
    ) -> Checked<()> {
        self.types
            .unify(found, wanted, 0)
            .map_err(|clash| match clash {
                Clash::TooLarge => too_large(span),
                Clash::NotImmediate => SourceError::outside(
                    span.clone(),
                    "`==` and `!=` on data (`=` and `<>` compare it) are",
                ),
                Clash::Mismatch => {
                    let [found, wanted] = self.types.show([found, wanted]);
                    SourceError::new(
                        span.clone(),
                        format!("this has type `{found}`, but `{wanted}` is expected"),
                    )
                }
            })
    }

    pub(super) fn annotate(
        &mut self,
        found: TypeId,
        annotations: &'a [Annotation],
        span: &Range<usize>,
    ) -> Checked<()> {
        annotations.iter().try_for_each(|annotation| {
            let wanted = self.written(annotation)?;
            self.unify(found, wanted, span)
        })
    }

    pub(super) fn enter(&mut self, bound: &[(PatternId, TypeId)]) {
        bound.iter().for_each(|&entry| {
            self.scope
                .entry(self.ast.name(entry.0))
                .or_default()
                .push(entry)
        });
    }

    pub(super) fn leave(&mut self, bound: &[(PatternId, TypeId)]) {
        for (variable, _) in bound {
            self.scope
                .get_mut(self.ast.name(*variable))
                .and_then(Vec::pop);
        }
    }

    /// Checks a group and leaves its variables, which it returns, in scope.
    pub(super) fn group(&mut self, group: &'a Group) -> Checked<Bound> {
        self.level += 1;
        let mut bound = Vec::new();
        let wanted: Vec<_> = group.bindings.iter().map(|_| self.fresh()).collect();
        let bindings = || {
            group
                .bindings
                .iter()
                .zip(&wanted)
                .map(|(&(pattern, value), &id)| (pattern, value, id))
        };
        bindings().try_for_each(|(pattern, _, id)| self.pattern(pattern, id, &mut bound))?;
        if group.recursive {
            self.enter(&bound);
        }
        bindings().try_for_each(|(_, value, id)| self.check(value, id))?;
        self.level -= 1;
        for (_, value, id) in bindings() {
            if !self.is_value(value) {
                self.types
                    .weaken(id, self.level, 0)
                    .map_err(|_| too_large(&self.ast.exprs[value].span))?;
            }
        }
        for (_, value, id) in bindings() {
            let span = &self.ast.exprs[value].span;
            self.types
                .relevel(id, self.level, GENERIC, None, 0)
                .map_err(|_| too_large(span))?;
        }
        if !group.recursive {
            self.enter(&bound);
        }
        Ok(bound)
    }

    /// Whether OCaml generalises all of the type of this expression.
    fn is_value(&self, id: ExprId) -> bool {
        match self.ast.expr(id) {
            Expr::Apply(..)
            | Expr::SetField(..)
            | Expr::Try(..)
            | Expr::While(..)
            | Expr::For { .. } => false,
            Expr::Fun(..) => true,
            Expr::Array(elements) => elements.is_empty(),
            Expr::Record(_, fields)
                if self.resolution.members[&fields[0].0].representation
                    == Representation::MutableRecord =>
            {
                false
            }
            Expr::If(_, yes, no) => self.is_value(*yes) && no.is_none_or(|no| self.is_value(no)),
            Expr::Sequence(parts) => parts.last().is_some_and(|&last| self.is_value(last)),
            other => other
                .children()
                .into_iter()
                .all(|child| self.is_value(child)),
        }
    }

    /// The type of a name. `compares_constant` says that it is applied to a constructor without arguments,
    /// against which `==` is `=` on any type.
    pub(super) fn name(
        &mut self,
        id: ExprId,
        name: &'a str,
        compares_constant: bool,
    ) -> Checked<TypeId> {
        let span = &self.ast.exprs[id].span;
        if let Some((variable, instance)) = self.lookup(name, span)? {
            self.resolution
                .targets
                .insert(id, Target::Variable(variable));
            if matches!(name, "==" | "!=")
                && self.is_built_in(variable)
                && !compares_constant
                && let (_, Type::Built(_, parts)) = self.types.find(instance)
            {
                self.types
                    .require_immediate(parts[0])
                    .map_err(|_| too_large(span))?;
            }
            return Ok(instance);
        }
        if !name.starts_with("oracle") {
            return Err(unbound(name, span.clone()));
        }
        let hole = self
            .holes
            .iter()
            .position(|(other, ..)| *other == name)
            .unwrap_or(self.holes.len());
        if hole == MAX_HOLES {
            return Err(SourceError::new(
                span.clone(),
                format!("a sketch may have at most {MAX_HOLES} holes"),
            ));
        } else if hole == self.holes.len() {
            self.holes.push((name, id, self.types.variable(0)));
        }
        self.resolution.targets.insert(id, Target::Hole(hole));
        Ok(self.holes[hole].2)
    }
}

fn unbound(name: &str, span: Range<usize>) -> SourceError {
    if !name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        return SourceError::outside(span, &format!("the operator `{name}` is"));
    } else if name.contains('.') {
        return SourceError::outside(span, &format!("`{name}` is"));
    }
    let advice = "it is not defined above or built in, and the name of a hole starts with `oracle`";
    SourceError::new(span, format!("unbound name `{name}`: {advice}"))
}
