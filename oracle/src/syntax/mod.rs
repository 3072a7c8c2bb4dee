//! From the text of a sketch to its syntax tree, with OCaml's precedence.

mod ast;
mod bindings;
mod expressions;
mod lexer;
mod parser;

pub(crate) use ast::{Annotation, Ast, Expr, ExprId, Group, Operator, Pattern, PatternId, wrap};
pub(crate) use parser::parse;
