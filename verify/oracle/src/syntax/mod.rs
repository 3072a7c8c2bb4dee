//! From the text of a sketch to its syntax tree, with OCaml's precedence.

mod ast;
mod bindings;
mod declarations;
mod expressions;
mod lexer;
mod library;
mod parser;
mod patterns;
mod quoted;

pub(crate) use ast::{
    Annotation, Ast, Case, Constructor, Declaration, Definition, Expr, ExprId, Group, Item,
    Literal, MAX_INT, MIN_INT, MentionId, Pattern, PatternId, wrap,
};
pub(crate) use parser::parse;
