//! A checked program: its tree, what its names stand for, and what each function captures.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::SourceError;
use crate::syntax::{self, Ast, Expr, ExprId, PatternId};
use crate::typing::{self, Interface, Target};

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) ast: Ast,
    pub(crate) interface: Interface,
    /// The variables that each [`Expr::Fun`] uses and does not bind, ascending.
    pub(crate) captures: FxHashMap<ExprId, Vec<PatternId>>,
}

impl Program {
    pub(crate) fn parse(text: &str) -> Result<Self, SourceError> {
        let ast = syntax::parse(text)?;
        let interface = typing::check(&ast)?;
        let mut program = Self { ast, interface, captures: FxHashMap::default() };
        let values: Vec<_> = program.ast.items.iter().flat_map(|item| &item.bindings).map(|b| b.1).collect();
        for value in values {
            program.free_variables(value, &mut FxHashSet::default());
        }
        Ok(program)
    }

    /// Adds the free variables of `id` to `free`, and records those of the functions in it.
    fn free_variables(&mut self, id: ExprId, free: &mut FxHashSet<PatternId>) {
        let expr = self.ast.expr(id).clone();
        let mut own = FxHashSet::default();
        let inner = if matches!(expr, Expr::Fun(..)) { &mut own } else { &mut *free };
        expr.children().into_iter().for_each(|child| self.free_variables(child, inner));
        let patterns = match &expr {
            Expr::Fun(params, _) => params.clone(),
            Expr::Let(group, _) => group.bindings.iter().map(|(pattern, _)| *pattern).collect(),
            _ => Vec::new(),
        };
        for (binder, _) in patterns.into_iter().flat_map(|pattern| self.ast.binders(pattern)) {
            inner.remove(&binder);
        }
        if let Some(&Target::Variable(variable)) = self.interface.targets.get(&id) {
            free.insert(variable);
        }
        if matches!(expr, Expr::Fun(..)) {
            let mut captures: Vec<_> = own.into_iter().collect();
            captures.sort_unstable();
            free.extend(&captures);
            self.captures.insert(id, captures);
        }
    }
}
