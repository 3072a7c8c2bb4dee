//! What has been declared and asserted, with the stack of `push` and `pop`.

use std::sync::Arc;

use graybox_logic::sexpr::{Position, Sexpr};
use rustc_hash::FxHashMap;

use super::draft::Template;
use super::sorts::Declaration;
use super::{Fault, Signature, builtins, invalid, items_of, name_of};
use crate::types::{Type, applied};
use crate::{Predicate, System};

/// The meaning of a name.
#[derive(Clone)]
pub(super) enum Symbol {
    Predicate(usize),
    Defined(Arc<Template>),
    /// From `declare-var`: every command that uses it quantifies it universally.
    Variable(Type),
    /// An unknown function that is no predicate. It may be declared, but no Horn clause can use it.
    Uninterpreted,
    Constructor(Arc<Declaration>),
    /// Several datatypes may share it; its argument tells which is meant.
    Selector,
    /// Using it makes the answer unknown, for this reason.
    Unsupported(String),
}

/// Sorts and functions have separate names.
enum Name {
    Function(String),
    Sort(String),
}

/// The command that a clause comes from.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) at: Position,
    pub(super) is_rule: bool,
}

/// The lengths to return to, for `count` levels that were pushed at once.
#[derive(Clone, Default)]
pub(super) struct Level {
    count: usize,
    names: usize,
    predicates: usize,
    clauses: usize,
    obstacle: Option<String>,
    omission: Option<String>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) system: System,
    /// For each predicate.
    pub(super) signatures: Vec<Signature>,
    /// For each clause.
    pub(super) sources: Vec<Source>,
    /// The first thing in force that is beyond us.
    pub(super) obstacle: Option<String>,
    /// Why the first assertion that should be in force is not.
    pub(super) omission: Option<String>,
    /// Whether to accept what Z3 accepts beyond the standard, and to read it as Z3 does.
    pub(super) follows_z3: bool,
    functions: FxHashMap<String, Symbol>,
    sorts: FxHashMap<String, Arc<Declaration>>,
    names: Vec<Name>,
    levels: Vec<Level>,
}

/// The name under which a second predicate of one name is kept. No symbol has a bar in it.
fn overload_key(name: &str, sorts: &[Type]) -> String {
    format!("{name}|{}", applied("", sorts))
}

impl Scope {
    pub(super) fn function(&self, name: &str) -> Option<&Symbol> {
        self.functions.get(name)
    }

    /// The predicate that a later declaration of `name` gave these sorts, if one did.
    pub(super) fn overload(&self, name: &str, sorts: &[Type]) -> Option<usize> {
        match self.function(&overload_key(name, sorts))? {
            Symbol::Predicate(predicate) => Some(*predicate),
            _ => None,
        }
    }

    pub(super) fn sort_declaration(&self, name: &str) -> Option<&Declaration> {
        self.sorts.get(name).map(Arc::as_ref)
    }

    pub(super) fn declare(
        &mut self,
        name: &str,
        place: &Sexpr,
        symbol: Symbol,
    ) -> Result<(), Fault> {
        match (self.functions.get(name), &symbol) {
            _ if builtins::is_fixed(name) => {
                return invalid(
                    place,
                    format!("`{name}` is built in and cannot be declared"),
                );
            }
            (Some(Symbol::Variable(old)), Symbol::Variable(new)) if old == new => return Ok(()),
            (Some(Symbol::Selector), Symbol::Selector) => return Ok(()),
            (Some(_), _) => return invalid(place, format!("`{name}` is already declared")),
            (None, _) => {}
        }
        self.functions.insert(name.to_owned(), symbol);
        self.names.push(Name::Function(name.to_owned()));
        Ok(())
    }

    pub(super) fn declare_sort(
        &mut self,
        name: &str,
        place: &Sexpr,
        sort: Arc<Declaration>,
    ) -> Result<(), Fault> {
        if matches!(name, "Int" | "Bool" | "Array") {
            return invalid(
                place,
                format!("`{name}` is built in and cannot be declared"),
            );
        } else if self.sorts.contains_key(name) {
            return invalid(place, format!("`{name}` is already declared"));
        }
        self.sorts.insert(name.to_owned(), sort);
        self.names.push(Name::Sort(name.to_owned()));
        Ok(())
    }

    pub(super) fn declare_predicate(
        &mut self,
        name: &Sexpr,
        signature: Signature,
    ) -> Result<(), Fault> {
        let key = match self.function(name_of(name)?) {
            Some(&Symbol::Predicate(first))
                if self.follows_z3 && self.signatures[first].sorts != signature.sorts =>
            {
                overload_key(name_of(name)?, &signature.sorts)
            }
            _ => name_of(name)?.to_owned(),
        };
        self.declare(&key, name, Symbol::Predicate(self.system.predicates.len()))?;
        let sorts = signature
            .sorts
            .iter()
            .flat_map(Type::leaves)
            .copied()
            .collect();
        self.system.predicates.push(Predicate {
            name: name_of(name)?.to_owned(),
            sorts,
        });
        self.signatures.push(signature);
        Ok(())
    }

    /// A name that nothing declares. After a command that was beyond us, it may well come from that.
    pub(super) fn undeclared<T>(&self, place: &Sexpr, what: &str, name: &str) -> Result<T, Fault> {
        match &self.obstacle {
            Some(reason) => Err(Fault::Unsupported(reason.clone())),
            None => invalid(place, format!("unknown {what} `{name}`")),
        }
    }

    pub(super) fn sorts(&self, list: &Sexpr) -> Result<Vec<Type>, Fault> {
        items_of(list)?.iter().map(|sort| self.sort(sort)).collect()
    }

    /// `((name Sort) ...)`
    pub(super) fn binders<'a>(&self, list: &'a Sexpr) -> Result<Vec<(&'a str, Type)>, Fault> {
        let binder = |item: &'a Sexpr| match item.list() {
            Some([name, sort]) => Ok((name_of(name)?, self.sort(sort)?)),
            _ => invalid(item, "expected `(name Sort)`"),
        };
        items_of(list)?.iter().map(binder).collect()
    }

    /// The present state, for [`Self::return_to`].
    pub(super) fn level(&self) -> Level {
        Level {
            count: 0,
            names: self.names.len(),
            predicates: self.system.predicates.len(),
            clauses: self.system.clauses.len(),
            obstacle: self.obstacle.clone(),
            omission: self.omission.clone(),
        }
    }

    pub(super) fn push(&mut self, count: usize) {
        if count > 0 {
            self.levels.push(Level {
                count,
                ..self.level()
            });
        }
    }

    /// With `is_global`, declarations outlive their level.
    pub(super) fn pop(
        &mut self,
        mut count: usize,
        place: &Sexpr,
        is_global: bool,
    ) -> Result<(), Fault> {
        if self
            .levels
            .iter()
            .rev()
            .try_fold(count, |left, level| left.checked_sub(level.count))
            > Some(0)
        {
            return invalid(place, "`pop` without a `push`");
        }
        while let Some(level) = self.levels.pop_if(|_| count > 0) {
            self.return_to(&level, is_global);
            self.push(level.count.saturating_sub(count));
            count = count.saturating_sub(level.count);
        }
        Ok(())
    }

    pub(super) fn reset_assertions(&mut self, is_global: bool) {
        self.levels.clear();
        self.return_to(&Level::default(), is_global || self.follows_z3);
        if self.follows_z3 {
            self.obstacle = None;
        }
    }

    pub(super) fn return_to(&mut self, level: &Level, keeps_declarations: bool) {
        self.system.clauses.truncate(level.clauses);
        self.sources.truncate(level.clauses);
        self.omission.clone_from(&level.omission);
        if !keeps_declarations {
            self.obstacle.clone_from(&level.obstacle);
            self.system.predicates.truncate(level.predicates);
            self.signatures.truncate(level.predicates);
            for name in self.names.drain(level.names..) {
                match name {
                    Name::Function(name) => drop(self.functions.remove(&name)),
                    Name::Sort(name) => drop(self.sorts.remove(&name)),
                }
            }
        }
    }
}
