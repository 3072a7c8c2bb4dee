//! Symbolic evaluation in OCaml's order. Functions that do not recurse are inlined, and branches that call
//! none that do are merged.

use std::rc::Rc;

use graybox_chc::{Application, Term};

use super::summaries::{Translated, Translator};
use super::symbol::Symbol;
use crate::Unproved;
use crate::syntax::{Expr, ExprId, Group, Operator, Pattern, PatternId};
use crate::typing::Target;

/// What holds where evaluation has got to.
#[derive(Clone, Default)]
pub(super) struct Path {
    pub(super) premises: Vec<Application>,
    pub(super) guards: Vec<Term>,
}

/// The ways in which an evaluation can return. They exclude each other.
pub(super) type Outcomes<T = Symbol> = Vec<(Path, T)>;

#[derive(Clone, Default)]
pub(super) struct Scope(Option<Rc<(PatternId, Symbol, Scope)>>);

impl Scope {
    pub(super) fn with(self, variable: PatternId, value: Symbol) -> Self {
        Self(Some(Rc::new((variable, value, self))))
    }

    pub(super) fn get(&self, variable: PatternId) -> Translated<Symbol> {
        let mut entries = std::iter::successors(self.0.as_deref(), |(.., outer)| outer.0.as_deref());
        let found = entries.find(|(other, ..)| *other == variable).map(|(_, value, _)| value.clone());
        found.ok_or(Unproved::Untranslatable("a name is unbound"))
    }
}

impl Translator<'_> {
    /// Goes on from each outcome.
    pub(super) fn then<A, B>(
        &mut self,
        outcomes: Outcomes<A>,
        mut next: impl FnMut(&mut Self, Path, A) -> Translated<Outcomes<B>>,
    ) -> Translated<Outcomes<B>> {
        let mut all = Vec::new();
        for (path, value) in outcomes {
            all.extend(next(self, path, value)?);
        }
        Ok(all)
    }

    fn bind(&self, scope: Scope, pattern: PatternId, value: &Symbol) -> Scope {
        match self.program.ast.pattern(pattern) {
            Pattern::Name(_) => scope.with(pattern, value.clone()),
            Pattern::Any | Pattern::Unit => scope,
            Pattern::Tuple(parts) => parts
                .iter()
                .zip(value.parts())
                .fold(scope, |scope, (&part, field)| self.bind(scope, part, field)),
        }
    }

    fn close(&self, function: ExprId, scope: &Scope) -> Translated<Symbol> {
        let captures = self.captures(function).iter().map(|&variable| scope.get(variable));
        Ok(Symbol::Closure(function, captures.collect::<Translated<_>>()?))
    }

    fn bind_recursive(&self, bindings: &[(PatternId, ExprId)], scope: Scope) -> Translated<Scope> {
        bindings.iter().try_fold(scope, |scope, &(name, function)| {
            let closure = self.close(function, &scope)?;
            Ok(scope.with(name, closure))
        })
    }

    pub(super) fn group(&mut self, group: &Group, scope: Scope, path: Path) -> Translated<Outcomes<Scope>> {
        if group.recursive {
            return Ok(vec![(path, self.bind_recursive(&group.bindings, scope)?)]);
        }
        group.bindings.iter().try_fold(vec![(path, scope)], |outcomes, &(pattern, value)| {
            self.then(outcomes, |this, path, scope| {
                let values = this.evaluate(value, &scope, path, false)?.into_iter();
                Ok(values.map(|(path, value)| (path, this.bind(scope.clone(), pattern, &value))).collect())
            })
        })
    }

    /// The values of `parts`, evaluated last first.
    fn all(&mut self, parts: &[ExprId], scope: &Scope, path: Path) -> Translated<Outcomes<Vec<Symbol>>> {
        parts.iter().try_rfold(vec![(path, Vec::new())], |outcomes, &part| {
            self.then(outcomes, |this, path, later: Vec<Symbol>| {
                let values = this.evaluate(part, scope, path, false)?.into_iter();
                Ok(values.map(|(path, value)| (path, [&[value], &later[..]].concat())).collect())
            })
        })
    }

    /// `tail` says that the function being summarised returns this value.
    fn evaluate(&mut self, id: ExprId, scope: &Scope, path: Path, tail: bool) -> Translated<Outcomes> {
        self.descend(&path)?;
        let outcomes = self.evaluate_node(id, scope, path, tail);
        self.depth -= 1;
        outcomes
    }

    fn evaluate_node(&mut self, id: ExprId, scope: &Scope, path: Path, tail: bool) -> Translated<Outcomes> {
        let value = match self.program.ast.expr(id) {
            Expr::Int(value) => Symbol::Scalar(Term::int(*value)),
            Expr::Bool(value) => Symbol::Scalar(Term::bool(*value)),
            Expr::Unit => Symbol::unit(),
            Expr::Name(_) => match self.program.interface.targets[&id] {
                Target::Variable(variable) => scope.get(variable)?,
                Target::Hole(_) => return Err(Unproved::Untranslatable("a hole is open")),
            },
            Expr::Fun(..) => self.close(id, scope)?,
            Expr::Tuple(parts) => {
                let outcomes = self.all(parts, scope, path)?.into_iter();
                return Ok(outcomes.map(|(path, fields)| (path, Symbol::Tuple(fields.into()))).collect());
            }
            Expr::Binary(operator, left, right) => {
                let outcomes = self.all(&[*left, *right], scope, path)?;
                return self.then(outcomes, |this, path, sides| this.binary(*operator, &sides, path));
            }
            Expr::If(condition, yes, no) => {
                let outcomes = self.evaluate(*condition, scope, path, false)?;
                return self.then(outcomes, |this, path, test| {
                    this.branch(test.term(), [*yes, *no], scope, path, tail)
                });
            }
            Expr::Sequence(parts) => {
                return parts.iter().try_fold(vec![(path, Symbol::unit())], |outcomes, part| {
                    let tail = tail && Some(part) == parts.last();
                    self.then(outcomes, |this, path, _| this.evaluate(*part, scope, path, tail))
                });
            }
            Expr::Assert(condition) => {
                let outcomes = self.evaluate(*condition, scope, path, false)?.into_iter();
                let survivors = outcomes.filter(|(path, test)| self.require(test.term(), path));
                return Ok(survivors.map(|(path, _)| (path, Symbol::unit())).collect());
            }
            Expr::Apply(function, args) => {
                let outcomes = self.all(&[&[*function], &args[..]].concat(), scope, path)?;
                return self.then(outcomes, |this, path, all| this.apply(&all[0], &all[1..], path, tail));
            }
            Expr::Let(group, body) => {
                let outcomes = self.group(group, scope.clone(), path)?;
                return self.then(outcomes, |this, path, scope| this.evaluate(*body, &scope, path, tail));
            }
        };
        Ok(vec![(path, value)])
    }

    /// Adds the query that `condition` holds on `path`. Returns whether evaluation can go on.
    fn require(&mut self, condition: Term, path: &Path) -> bool {
        if condition.as_bool() != Some(true) {
            self.clause(
                &Path { guards: [&path.guards[..], &[!condition.clone()]].concat(), ..path.clone() },
                None,
            );
        }
        condition.as_bool() != Some(false)
    }

    fn binary(&mut self, operator: Operator, sides: &[Symbol], mut path: Path) -> Translated<Outcomes> {
        self.walk(sides)?;
        if matches!(operator, Operator::Div | Operator::Mod) {
            let nonzero = !sides[1].term().equals(Term::int(0));
            if !self.require(nonzero.clone(), &path) {
                return Ok(Vec::new());
            }
            path.guards.extend(nonzero.as_bool().is_none().then_some(nonzero));
        }
        let result = Symbol::binary(operator, &sides[0], &sides[1]);
        Ok(vec![(
            path,
            result.ok_or(Unproved::Untranslatable("it compares functions, or a constant is enormous"))?,
        )])
    }

    fn branch(
        &mut self,
        test: Term,
        arms: [ExprId; 2],
        scope: &Scope,
        path: Path,
        tail: bool,
    ) -> Translated<Outcomes> {
        if let Some(value) = test.as_bool() {
            return self.evaluate(arms[usize::from(!value)], scope, path, tail);
        }
        let mut outcomes = Vec::new();
        for (arm, guard) in arms.into_iter().zip([test.clone(), !test]) {
            let mut path = path.clone();
            path.guards.push(guard);
            outcomes.extend(self.evaluate(arm, scope, path, tail)?);
        }
        let (plain, mut outcomes): (Vec<_>, Vec<_>) =
            outcomes.into_iter().partition(|(end, _)| end.premises.len() == path.premises.len());
        let own_guard = |end: &Path| Term::and(end.guards[path.guards.len()..].iter().cloned());
        if let [(first, a), (second, b)] = &plain[..] {
            self.walk([a, b])?;
            let (first, second) = (own_guard(first), own_guard(second));
            if let Some(value) = a.merge(&first, b) {
                let mut path = path.clone();
                path.guards.extend((first != !second.clone()).then(|| Term::or([first, second])));
                outcomes.push((path, value));
                return Ok(outcomes);
            }
        }
        outcomes.extend(plain);
        Ok(outcomes)
    }

    pub(super) fn apply(
        &mut self,
        callee: &Symbol,
        args: &[Symbol],
        path: Path,
        tail: bool,
    ) -> Translated<Outcomes> {
        let (Symbol::Closure(function, held), false) = (callee, args.is_empty()) else {
            return Ok(vec![(path, callee.clone())]);
        };
        let wanted = self.captures(*function).len() + self.definition(*function).0.len() - held.len();
        if args.len() < wanted {
            return Ok(vec![(path, Symbol::Closure(*function, [held, args].concat().into()))]);
        }
        let (now, surplus) = args.split_at(wanted);
        let (values, is_tail) = ([held, now].concat(), tail && surplus.is_empty());
        let outcomes = match self.is_inlined(*function, &values)? {
            true => self.enter(*function, &values, path, is_tail)?,
            false => self.call(*function, &values, path, is_tail)?,
        };
        self.then(outcomes, |this, path, result| this.apply(&result, surplus, path, tail))
    }

    /// Evaluates a function's body. `values` are its captures and then all its arguments.
    pub(super) fn enter(
        &mut self,
        function: ExprId,
        values: &[Symbol],
        path: Path,
        tail: bool,
    ) -> Translated<Outcomes> {
        let (captures, (params, body)) = (self.captures(function), self.definition(function));
        let bound = captures.iter().chain(params).zip(values);
        let scope = bound.fold(Scope::default(), |scope, (&pattern, value)| self.bind(scope, pattern, value));
        let scope = self.bind_recursive(self.siblings(function), scope)?;
        self.evaluate(body, &scope, path, tail)
    }
}
