//! What the rest of the crate needs from the types: the layouts of the holes' and of `main`'s arguments.

use std::ops::Range;

use graybox_core::{Predicate, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Target;
use super::infer::{Inference, too_large};
use super::types::{Head, Type, TypeId, Types};
use crate::SourceError;
use crate::syntax::{Ast, Expr, ExprId, PatternId};

/// The most integers and Booleans that a hole or `main` may take.
const MAX_SCALARS: usize = 64;

/// A type without functions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Int,
    Bool,
    Unit,
    Tuple(Vec<Layout>),
}

impl Layout {
    /// The sorts of the integers and Booleans in `layouts`, from left to right.
    pub(crate) fn sorts(layouts: &[Self]) -> Vec<Sort> {
        let of_one = |layout: &Self| match layout {
            Self::Int => vec![Sort::Int],
            Self::Bool => vec![Sort::Bool],
            Self::Unit => Vec::new(),
            Self::Tuple(parts) => Self::sorts(parts),
        };
        layouts.iter().flat_map(of_one).collect()
    }

    /// `head` and its curried arguments as OCaml text, with the next of `scalars` for each scalar.
    pub(crate) fn applied(head: &str, layouts: &[Self], scalars: &mut dyn Iterator<Item = String>) -> String {
        layouts.iter().fold(head.into(), |text, layout| format!("{text} {}", layout.text(scalars)))
    }

    fn text(&self, scalars: &mut dyn Iterator<Item = String>) -> String {
        match self {
            Self::Int | Self::Bool => scalars.next().unwrap_or_default(),
            Self::Unit => "()".into(),
            Self::Tuple(parts) => {
                format!("({})", parts.iter().map(|part| part.text(scalars)).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    /// Its name, and a parameter for each scalar in `params`.
    pub(crate) predicate: Predicate,
    /// Its curried parameters.
    pub(crate) params: Vec<Layout>,
}

#[derive(Clone, Debug)]
pub(crate) struct Interface {
    /// For each [`Expr::Name`].
    pub(crate) targets: FxHashMap<ExprId, Target>,
    /// In order of first use.
    pub(crate) holes: Vec<Hole>,
    pub(crate) main: PatternId,
    /// The curried parameters of `main`.
    pub(crate) inputs: Vec<Layout>,
}

/// Checks the types of a program.
pub(crate) fn check(ast: &Ast) -> Result<Interface, SourceError> {
    let mut inference = Inference::of(ast)?;
    let Some((main, main_type)) = inference.lookup("main", &(0..0))? else {
        let last = ast.items.last().and_then(|item| item.bindings.last());
        let span = last.map_or(0..0, |&(pattern, _)| ast.patterns[pattern].span.clone());
        return Err(SourceError::new(
            span,
            "the sketch defines no `main`, whose assertions are its specification",
        ));
    };
    let Inference { mut types, holes: found, targets, .. } = inference;
    let mut holes = Vec::new();
    for (index, &(name, first_use, hole_type)) in found.iter().enumerate() {
        let span = &ast.exprs[first_use].span;
        let (params, result) = signature(&mut types, hole_type, name, span)?;
        if types.unify(result, super::types::BOOL, 0).is_err() {
            let [shown] = types.show([hole_type]);
            let message = format!("`{name}` is used with type `{shown}`, but a hole returns `bool`");
            return Err(SourceError::new(span.clone(), message));
        }
        let mut predicate = Predicate::with_sorts(name, &Layout::sorts(&params));
        name_parameters(&mut predicate, &params, ast, |id| targets.get(&id) == Some(&Target::Hole(index)));
        holes.push(Hole { predicate, params });
    }
    let (inputs, _) = signature(&mut types, main_type, "main", &ast.patterns[main].span)?;
    Ok(Interface { targets, holes, main, inputs })
}

/// The parameters and the result of a function type.
fn signature(
    types: &mut Types,
    whole: TypeId,
    name: &str,
    span: &Range<usize>,
) -> Result<(Vec<Layout>, TypeId), SourceError> {
    let (mut params, mut result) = (Vec::new(), whole);
    while let (_, Type::Built(Head::Arrow, parts)) = types.find(result) {
        let Some(param) = layout(types, parts[0], span, 0)? else {
            let [shown] = types.show([whole]);
            let message = format!("`{name}` has type `{shown}`, but it may only take ints, bools and tuples");
            return Err(SourceError::new(span.clone(), message));
        };
        params.push(param);
        result = parts[1];
    }
    if Layout::sorts(&params).len() > MAX_SCALARS {
        return Err(SourceError::new(span.clone(), format!("`{name}` takes more than {MAX_SCALARS} values")));
    }
    Ok((params, result))
}

/// `None` if the type holds a function. A type that nothing decides becomes `int`.
fn layout(
    types: &mut Types,
    id: TypeId,
    span: &Range<usize>,
    depth: usize,
) -> Result<Option<Layout>, SourceError> {
    Ok(match types.visit(id, depth).map_err(|_| too_large(span))?.1 {
        Type::Built(Head::Arrow, _) => None,
        Type::Built(Head::Bool, _) => Some(Layout::Bool),
        Type::Built(Head::Unit, _) => Some(Layout::Unit),
        Type::Built(Head::Tuple, parts) => {
            let parts = parts.into_iter().map(|part| layout(types, part, span, depth + 1));
            parts.collect::<Result<Option<_>, _>>()?.map(Layout::Tuple)
        }
        _ => {
            types.unify(id, super::types::INT, 0).map_err(|_| too_large(span))?;
            Some(Layout::Int)
        }
    })
}

/// Borrows the names of the variables that a call passes, from the first call that leaves them distinct.
fn name_parameters(
    predicate: &mut Predicate,
    params: &[Layout],
    ast: &Ast,
    is_hole: impl Fn(ExprId) -> bool,
) {
    fn names<'a>(ast: &'a Ast, args: &[ExprId], layouts: &[Layout]) -> Vec<Option<&'a str>> {
        let of_one = |(&arg, layout): (&ExprId, &Layout)| match (ast.expr(arg), layout) {
            (Expr::Name(name), Layout::Int | Layout::Bool) if name != "not" => vec![Some(name.as_str())],
            (Expr::Tuple(parts), Layout::Tuple(layouts)) => names(ast, parts, layouts),
            _ => vec![None; Layout::sorts(std::slice::from_ref(layout)).len()],
        };
        args.iter().zip(layouts).flat_map(of_one).collect()
    }
    for node in &ast.exprs {
        let Expr::Apply(function, args) = &node.kind else { continue };
        if !is_hole(*function) || args.len() != params.len() {
            continue;
        }
        let chosen = names(ast, args, params).into_iter().zip(&predicate.params);
        let chosen: Vec<String> = chosen.map(|(name, param)| name.unwrap_or(&param.name).into()).collect();
        if chosen.iter().collect::<FxHashSet<_>>().len() == chosen.len() {
            return predicate.params.iter_mut().zip(chosen).for_each(|(param, name)| param.name = name);
        }
    }
}
