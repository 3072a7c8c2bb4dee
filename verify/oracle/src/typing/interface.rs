//! What the rest of the crate needs from the types: what names stand for, and the layouts of the arguments of
//! the holes and of `main`.

use std::ops::Range;

use graybox_core::{Predicate, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use super::infer::{Checked, Inference, too_large};
use super::types::{ARRAY, BOOL, EXN, Head, INT, LIST, Type, TypeId, UNIT};
use super::{Member, Representation, Target};
use crate::SourceError;
use crate::layout::{Alternative, Domain, Layout};
use crate::syntax::{Ast, Expr, ExprId, MentionId, PatternId};

/// The most integers and Booleans that a hole may take, and the most scalars in the inputs of `main`.
const MAX_HOLE_SCALARS: usize = 64;
const MAX_INPUT_SCALARS: usize = 512;
/// The longest list or array among the inputs, and the longest inside another.
const CAPACITY: [usize; 2] = [8, 3];
/// How often a recursive type among the inputs nests in itself, at most.
const MAX_UNFOLDINGS: usize = 4;
/// The library's names that a definition may use, and that its parameters therefore must not hide.
const RESERVED: [&str; 6] = ["not", "abs", "min", "max", "max_int", "min_int"];

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    /// Its name, and a parameter for each scalar in `params`.
    pub(crate) predicate: Predicate,
    /// Its curried parameters.
    pub(crate) params: Vec<Layout>,
    /// Whether it returns an integer, and not a Boolean.
    pub(crate) is_numeric: bool,
}

/// What each name and each mention of a constructor or a field stands for.
#[derive(Default)]
pub(crate) struct Resolution {
    pub(crate) targets: FxHashMap<ExprId, Target>,
    pub(crate) members: FxHashMap<MentionId, Member>,
}

#[derive(Clone, Debug)]
pub(crate) struct Interface {
    /// In order of first use.
    pub(crate) holes: Vec<Hole>,
    pub(crate) main: PatternId,
    /// The curried parameters of `main`.
    pub(crate) inputs: Vec<Layout>,
    /// The names of the exceptions, by tag.
    pub(crate) exceptions: Vec<String>,
}

/// The types that a part of an argument lies in.
struct Enclosing {
    heads: Vec<Head>,
    /// How often one may nest in itself.
    unfoldings: usize,
}

/// Checks the types of a program.
pub(crate) fn check(ast: &Ast) -> Checked<(Interface, Resolution)> {
    let mut inference = Inference::of(ast)?;
    let Some((main, main_type)) = inference.lookup("main", &(0..0))? else {
        let last = ast.items.iter().rev().find_map(|item| match item {
            crate::syntax::Item::Let(group) => group.bindings.last(),
            _ => None,
        });
        let span = last.map_or(0..0, |&(pattern, _)| ast.patterns[pattern].span.clone());
        return Err(SourceError::new(
            span,
            "the sketch defines no `main`, whose assertions are its specification",
        ));
    };
    let inputs = inference.inputs(main_type, &ast.patterns[main].span)?;
    let holes = (0..inference.holes.len())
        .map(|index| inference.hole(index))
        .collect::<Checked<_>>()?;
    let exceptions = inference
        .declarations
        .members_of(EXN)
        .iter()
        .map(|member| member.name.into())
        .collect();
    Ok((
        Interface {
            holes,
            main,
            inputs,
            exceptions,
        },
        inference.resolution,
    ))
}

impl<'a> Inference<'a> {
    fn unfit(&self, name: &str, id: TypeId, span: &Range<usize>, rule: &str) -> SourceError {
        let [shown] = self.types.show([id]);
        SourceError::new(
            span.clone(),
            format!("`{name}` has type `{shown}`, but {rule}"),
        )
    }

    /// The layouts of the parameters of `main`. Recursive types are unfolded as often as there is room for.
    fn inputs(&mut self, id: TypeId, span: &Range<usize>) -> Checked<Vec<Layout>> {
        let mut fitting = None;
        for unfoldings in 1..=MAX_UNFOLDINGS {
            let Some((inputs, _)) = self.signature(id, unfoldings, span)? else {
                continue;
            };
            if Layout::domains(&inputs).len() > MAX_INPUT_SCALARS {
                let message = format!("`main` takes more than {MAX_INPUT_SCALARS} values");
                return fitting.ok_or_else(|| SourceError::new(span.clone(), message));
            }
            fitting = Some(inputs);
        }
        fitting.ok_or_else(|| {
            self.unfit(
                "main",
                id,
                span,
                "it may only take ints, bools and data made of those",
            )
        })
    }

    fn hole(&mut self, index: usize) -> Checked<Hole> {
        let (name, first_use, id) = self.holes[index];
        let span = &self.ast.exprs[first_use].span;
        let signature = self
            .signature(id, 1, span)?
            .filter(|(params, _)| params.iter().all(Layout::is_plain));
        let Some((params, result)) = signature else {
            let rule =
                "a hole may only take ints, bools and tuples: pass it the parts that it needs";
            return Err(self.unfit(name, id, span, rule));
        };
        let is_numeric = self.types.unify(result, BOOL, 0).is_err();
        if is_numeric && self.types.unify(result, INT, 0).is_err() {
            return Err(self.unfit(name, id, span, "a hole returns `bool` or `int`"));
        }
        let sort = |domain| {
            if domain == Domain::Bool {
                Sort::Bool
            } else {
                Sort::Int
            }
        };
        let sorts: Vec<_> = Layout::domains(&params).into_iter().map(sort).collect();
        if sorts.len() > MAX_HOLE_SCALARS {
            return Err(SourceError::new(
                span.clone(),
                format!("`{name}` takes more than {MAX_HOLE_SCALARS} values"),
            ));
        }
        let mut predicate = Predicate::with_sorts(name, &sorts);
        self.name_parameters(&mut predicate, &params, index);
        Ok(Hole {
            predicate,
            params,
            is_numeric,
        })
    }

    /// The parameters and the result of a function type, if all parameters have a layout.
    fn signature(
        &mut self,
        whole: TypeId,
        unfoldings: usize,
        span: &Range<usize>,
    ) -> Checked<Option<(Vec<Layout>, TypeId)>> {
        let mut params = Vec::new();
        let mut result = whole;
        while let (_, Type::Built(Head::Arrow, parts)) = self.types.find(result) {
            let Some(param) = self.layout(
                parts[0],
                &mut Enclosing {
                    heads: Vec::new(),
                    unfoldings,
                },
                span,
            )?
            else {
                return Ok(None);
            };
            params.push(param);
            result = parts[1];
        }
        Ok(Some((params, result)))
    }

    /// `None` for a type whose values cannot be enumerated. A type that nothing decides becomes `int`.
    fn layout(
        &mut self,
        id: TypeId,
        enclosing: &mut Enclosing,
        span: &Range<usize>,
    ) -> Checked<Option<Layout>> {
        let Type::Built(head, args) = self
            .types
            .visit(id, enclosing.heads.len())
            .map_err(|_| too_large(span))?
            .1
        else {
            return self.unify(id, INT, span).map(|()| Some(Layout::Int));
        };
        let is_nested = enclosing
            .heads
            .iter()
            .any(|outer| matches!(outer, Head::Named(ARRAY | LIST)));
        enclosing.heads.push(head);
        let layout = match head {
            Head::Arrow | Head::Named(EXN) => None,
            Head::Named(INT) => Some(Layout::Int),
            Head::Named(BOOL) => Some(Layout::Bool),
            Head::Named(UNIT) => Some(Layout::Tuple(Vec::new())),
            Head::Tuple => self.layouts(args, enclosing, span)?.map(Layout::Tuple),
            Head::Named(kind @ (ARRAY | LIST)) => {
                self.layout(args[0], enclosing, span)?.map(|element| {
                    let capacity = CAPACITY[usize::from(is_nested)];
                    Layout::Sequence {
                        is_array: kind == ARRAY,
                        element: element.into(),
                        capacity,
                    }
                })
            }
            Head::Named(owner) => self.declared_layout(owner, &args, enclosing, span)?,
        };
        enclosing.heads.pop();
        Ok(layout)
    }

    fn layouts(
        &mut self,
        ids: Vec<TypeId>,
        enclosing: &mut Enclosing,
        span: &Range<usize>,
    ) -> Checked<Option<Vec<Layout>>> {
        ids.into_iter()
            .map(|id| self.layout(id, enclosing, span))
            .collect()
    }

    fn declared_layout(
        &mut self,
        owner: usize,
        args: &[TypeId],
        enclosing: &mut Enclosing,
        span: &Range<usize>,
    ) -> Checked<Option<Layout>> {
        let count = self.declarations.members_of(owner).len();
        if count == 0
            || enclosing
                .heads
                .iter()
                .filter(|outer| **outer == Head::Named(owner))
                .count()
                > enclosing.unfoldings
        {
            return Ok(None);
        }
        let mut alternatives = Vec::new();
        for tag in 0..count {
            let declared = &self.declarations.members_of(owner)[tag];
            let name = declared.name.into();
            let types = declared.types.clone();
            let types = types
                .into_iter()
                .map(|id| self.substituted(id, owner, args))
                .collect::<Option<_>>();
            let fields = self.layouts(types.ok_or_else(|| too_large(span))?, enclosing, span)?;
            alternatives.extend(fields.map(|fields| Alternative {
                name,
                tag: tag as u16,
                fields,
            }));
        }
        let is_whole = alternatives.len() == count;
        Ok(
            match self.declarations.members_of(owner)[0].member.representation {
                kind @ (Representation::Record | Representation::MutableRecord) => {
                    is_whole.then(|| {
                        let fields = alternatives
                            .into_iter()
                            .map(|mut field| (field.name, field.fields.remove(0)));
                        let (labels, fields) = fields.unzip();
                        Layout::Record {
                            is_mutable: kind == Representation::MutableRecord,
                            labels,
                            fields,
                        }
                    })
                }
                _ if alternatives.is_empty() => None,
                kind => Some(Layout::Variant {
                    is_enumeration: kind == Representation::Enumeration,
                    is_whole,
                    alternatives,
                }),
            },
        )
    }

    /// The name that an argument suggests for its parameter: `i` for `i` and `!i`, and `x` for `point.x`.
    fn suggested_name(&self, arg: ExprId) -> Option<&'a str> {
        let name = match self.ast.expr(arg) {
            Expr::Name(name) => name,
            Expr::Field(_, label) => &self.ast.mentions[*label].0,
            Expr::Apply(function, args) if matches!(self.ast.expr(*function), Expr::Name(name) if name == "!") =>
            {
                return self.suggested_name(args[0]);
            }
            _ => return None,
        };
        Some(name.as_str()).filter(|name| {
            name.starts_with(|first: char| first.is_ascii_lowercase()) && !RESERVED.contains(name)
        })
    }

    fn suggested_names(&self, args: &[ExprId], layouts: &[Layout]) -> Vec<Option<&'a str>> {
        let of_one = |(&arg, layout): (&ExprId, &Layout)| match (self.ast.expr(arg), layout) {
            (_, Layout::Int | Layout::Bool) => vec![self.suggested_name(arg)],
            (Expr::Tuple(parts), Layout::Tuple(layouts)) => self.suggested_names(parts, layouts),
            _ => vec![None; Layout::domains(std::slice::from_ref(layout)).len()],
        };
        args.iter().zip(layouts).flat_map(of_one).collect()
    }

    /// Borrows the names of the variables that a call passes, from the first call that leaves them distinct.
    fn name_parameters(&self, predicate: &mut Predicate, params: &[Layout], hole: usize) {
        for expr in self.ast.own_exprs() {
            let Expr::Apply(function, args) = expr else {
                continue;
            };
            if self.resolution.targets.get(function) != Some(&Target::Hole(hole))
                || args.len() != params.len()
            {
                continue;
            }
            let chosen = self
                .suggested_names(args, params)
                .into_iter()
                .zip(&predicate.params);
            let chosen: Vec<String> = chosen
                .map(|(name, param)| name.unwrap_or(&param.name).into())
                .collect();
            if chosen.iter().collect::<FxHashSet<_>>().len() == chosen.len() {
                return predicate
                    .params
                    .iter_mut()
                    .zip(chosen)
                    .for_each(|(param, name)| param.name = name);
            }
        }
    }
}
