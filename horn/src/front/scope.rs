//! What has been declared and asserted, with the stack of `push` and `pop`.

use std::sync::Arc;

use graybox_formats::sexpr::Sexpr;
use rustc_hash::FxHashMap;

use super::draft::Template;
use super::{Fault, builtins, invalid, items_of, name_of, unsupported};
use crate::{Predicate, Sort, System};

/// The meaning of a name.
#[derive(Clone)]
pub(super) enum Symbol {
    Predicate(usize),
    Defined(Arc<Template>),
    /// From `declare-var`: every command that uses it quantifies it universally.
    Variable(Sort),
    /// An unknown function into the integers. It may be declared, but no Horn clause can use it.
    Uninterpreted,
    Sort(Sort),
    /// From `define-sort` with `arity` parameters: the result is the one at `index`.
    SortParameter {
        arity: usize,
        index: usize,
    },
}

/// Sorts and functions have separate names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Namespace {
    Functions,
    Sorts,
}

/// The lengths to return to, for `count` levels that were pushed at once.
#[derive(Clone, Default)]
struct Level {
    count: usize,
    names: usize,
    predicates: usize,
    clauses: usize,
    obstacle: Option<String>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) system: System,
    /// For each predicate, the names that SyGuS gave its parameters; else empty.
    pub(super) parameters: Vec<Vec<String>>,
    /// The first thing in force that is beyond us.
    pub(super) obstacle: Option<String>,
    /// Whether declarations outlive their level.
    pub(super) global_declarations: bool,
    symbols: [FxHashMap<String, Symbol>; 2],
    names: Vec<(Namespace, String)>,
    levels: Vec<Level>,
}

impl Scope {
    pub(super) fn function(&self, name: &str) -> Option<&Symbol> {
        self.symbols[Namespace::Functions as usize].get(name)
    }

    pub(super) fn declare(
        &mut self,
        space: Namespace,
        name: &str,
        place: &Sexpr,
        symbol: Symbol,
    ) -> Result<(), Fault> {
        let built_in = match space {
            Namespace::Functions => builtins::is_fixed(name),
            Namespace::Sorts => matches!(name, "Int" | "Bool"),
        };
        match (self.symbols[space as usize].get(name), &symbol) {
            _ if built_in => return invalid(place, format!("`{name}` is built in and cannot be declared")),
            (Some(Symbol::Variable(old)), Symbol::Variable(new)) if old == new => return Ok(()),
            (Some(_), _) => return invalid(place, format!("`{name}` is already declared")),
            (None, _) => {}
        }
        self.symbols[space as usize].insert(name.to_owned(), symbol);
        self.names.push((space, name.to_owned()));
        Ok(())
    }

    pub(super) fn declare_predicate(
        &mut self,
        name: &Sexpr,
        sorts: Vec<Sort>,
        parameters: Vec<String>,
    ) -> Result<(), Fault> {
        let symbol = Symbol::Predicate(self.system.predicates.len());
        self.declare(Namespace::Functions, name_of(name)?, name, symbol)?;
        self.system.predicates.push(Predicate { name: name_of(name)?.to_owned(), sorts });
        self.parameters.push(parameters);
        Ok(())
    }

    /// A name that nothing declares. After a declaration that was beyond us, it may well come from that.
    pub(super) fn undeclared<T>(&self, place: &Sexpr, what: &str, name: &str) -> Result<T, Fault> {
        match &self.obstacle {
            Some(reason) => Err(Fault::Unsupported(reason.clone())),
            None => invalid(place, format!("unknown {what} `{name}`")),
        }
    }

    pub(super) fn sort(&self, mut text: &Sexpr) -> Result<Sort, Fault> {
        loop {
            let (name, arguments) = match text.call() {
                Some(call) => call,
                None => (text.symbol().map_or_else(|| invalid(text, "expected a sort"), Ok)?, &[][..]),
            };
            return match (self.symbols[Namespace::Sorts as usize].get(name), name) {
                (Some(Symbol::Sort(sort)), _) => Ok(*sort),
                (Some(Symbol::SortParameter { arity, index }), _) if *arity == arguments.len() => {
                    text = &arguments[*index];
                    continue;
                }
                (_, "Int") if arguments.is_empty() => Ok(Sort::Int),
                (_, "Bool") if arguments.is_empty() => Ok(Sort::Bool),
                (_, "Real") => unsupported(text, "reals"),
                (_, "Array") => unsupported(text, "arrays"),
                (_, "_" | "BitVec") => unsupported(text, "bit-vectors and floating-point numbers"),
                (_, "String" | "RegLan" | "Seq" | "Set" | "List") => {
                    unsupported(text, "strings and collections")
                }
                _ if name.starts_with("Float") => unsupported(text, "floating-point numbers"),
                _ => self.undeclared(text, "sort", name),
            };
        }
    }

    pub(super) fn sorts(&self, list: &Sexpr) -> Result<Vec<Sort>, Fault> {
        items_of(list)?.iter().map(|sort| self.sort(sort)).collect()
    }

    /// `((name Sort) ...)`
    pub(super) fn binders<'a>(&self, list: &'a Sexpr) -> Result<Vec<(&'a str, Sort)>, Fault> {
        let binder = |item: &'a Sexpr| match item.list() {
            Some([name, sort]) => Ok((name_of(name)?, self.sort(sort)?)),
            _ => invalid(item, "expected `(name Sort)`"),
        };
        items_of(list)?.iter().map(binder).collect()
    }

    pub(super) fn push(&mut self, count: usize) {
        if count > 0 {
            self.levels.push(Level {
                count,
                names: self.names.len(),
                predicates: self.system.predicates.len(),
                clauses: self.system.clauses.len(),
                obstacle: self.obstacle.clone(),
            });
        }
    }

    pub(super) fn pop(&mut self, mut count: usize, place: &Sexpr) -> Result<(), Fault> {
        while count > 0 {
            let Some(level) = self.levels.pop() else { return invalid(place, "`pop` without a `push`") };
            self.return_to(&level);
            self.push(level.count.saturating_sub(count));
            count = count.saturating_sub(level.count);
        }
        Ok(())
    }

    pub(super) fn reset_assertions(&mut self) {
        self.levels.clear();
        self.return_to(&Level::default());
    }

    fn return_to(&mut self, level: &Level) {
        self.system.clauses.truncate(level.clauses);
        if !self.global_declarations {
            self.obstacle.clone_from(&level.obstacle);
            self.system.predicates.truncate(level.predicates);
            self.parameters.truncate(level.predicates);
            for (space, name) in self.names.drain(level.names..) {
                self.symbols[space as usize].remove(&name);
            }
        }
    }
}
