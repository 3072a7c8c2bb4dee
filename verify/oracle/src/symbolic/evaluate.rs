//! Control: bindings, conditionals, calls and handlers, in OCaml's order.

use std::rc::Rc;

use graybox_logic::Term;

use super::{Call, Evaluated, Evaluator, MAX_DEPTH, Mode, Outcomes, Path, Symbol, TOO_LARGE};
use crate::layout::placed;
use crate::program::{Bindings, Node, NodeId, Variable};

#[derive(Clone, Default)]
struct Scope(Option<Rc<(Variable, Symbol, Scope)>>);

impl Scope {
    fn with(self, variable: Variable, value: Symbol) -> Self {
        Self(Some(Rc::new((variable, value, self))))
    }

    fn get(&self, variable: Variable) -> Evaluated<Symbol> {
        let mut entries =
            std::iter::successors(self.0.as_deref(), |(.., outer)| outer.0.as_deref());
        entries
            .find(|(other, ..)| *other == variable)
            .map(|(_, value, _)| value.clone())
            .ok_or("a name is unbound")
    }
}

impl<M: Mode> Evaluator<'_, M> {
    /// Evaluates the top level, and then `main` on the scalars `row`.
    pub(crate) fn main(&mut self, row: &[Term], path: Path) -> Evaluated<Outcomes> {
        let program = self.program;
        let mut outcomes = vec![(path, Scope::default())];
        for item in &program.items {
            outcomes = self.then(outcomes, |this, path, scope| this.bind(item, scope, path))?;
        }
        self.then(outcomes, |this, path, scope| {
            let main = scope.get(program.interface.main)?;
            let inputs = this.inputs(&placed(&program.interface.inputs, 0), row, path)?;
            this.then(inputs, |this, path, args| {
                this.apply(&main, &args, path, false)
            })
        })
    }

    fn close(&self, function: NodeId, scope: &Scope) -> Evaluated<Symbol> {
        let captures = self
            .captures(function)
            .iter()
            .map(|&variable| scope.get(variable));
        Ok(Symbol::Closure(
            function,
            captures.collect::<Evaluated<_>>()?,
        ))
    }

    fn bind_recursive(&self, bindings: &[(Variable, NodeId)], scope: Scope) -> Evaluated<Scope> {
        bindings.iter().try_fold(scope, |scope, &(name, function)| {
            let closure = self.close(function, &scope)?;
            Ok(scope.with(name, closure))
        })
    }

    fn bind(
        &mut self,
        bindings: &Bindings,
        scope: Scope,
        path: Path,
    ) -> Evaluated<Outcomes<Scope>> {
        if bindings.recursive {
            return Ok(vec![(path, self.bind_recursive(&bindings.all, scope)?)]);
        }
        bindings
            .all
            .iter()
            .try_fold(vec![(path, scope)], |outcomes, &(variable, value)| {
                self.then(outcomes, |this, path, scope| {
                    let values = this.evaluate(value, &scope, path, false)?.into_iter();
                    Ok(values
                        .map(|(path, value)| (path, scope.clone().with(variable, value)))
                        .collect())
                })
            })
    }

    /// The values of `parts`, evaluated last first.
    fn all(
        &mut self,
        parts: &[NodeId],
        scope: &Scope,
        path: Path,
    ) -> Evaluated<Outcomes<Vec<Symbol>>> {
        parts
            .iter()
            .try_rfold(vec![(path, Vec::new())], |outcomes, &part| {
                self.then(outcomes, |this, path, later: Vec<Symbol>| {
                    this.work += later.len() / 8;
                    let values = this.evaluate(part, scope, path, false)?.into_iter();
                    Ok(values
                        .map(|(path, value)| (path, [&[value], &later[..]].concat()))
                        .collect())
                })
            })
    }

    fn evaluate(
        &mut self,
        id: NodeId,
        scope: &Scope,
        path: Path,
        tail: bool,
    ) -> Evaluated<Outcomes> {
        self.work += 1;
        if self.depth > MAX_DEPTH || self.work > self.max_work || self.budget.is_spent() {
            return Err(TOO_LARGE);
        }
        self.depth += 1;
        let outcomes = self.evaluate_node(id, scope, path, tail);
        self.depth -= 1;
        outcomes
    }

    fn evaluate_node(
        &mut self,
        id: NodeId,
        scope: &Scope,
        path: Path,
        tail: bool,
    ) -> Evaluated<Outcomes> {
        let value = match &self.program.nodes[id] {
            Node::Int(value) => Symbol::Scalar(Term::int(*value)),
            Node::Bool(value) => Symbol::Scalar(Term::bool(*value)),
            Node::Variable(variable) => scope.get(*variable)?,
            Node::Fun(..) => self.close(id, scope)?,
            Node::Primitive(primitive, args) => {
                let outcomes = self.all(args, scope, path)?;
                return self.then(outcomes, |this, path, args| {
                    this.primitive(*primitive, args, path)
                });
            }
            Node::If(condition, yes, no) => {
                let outcomes = self.evaluate(*condition, scope, path, false)?;
                return self.then(outcomes, |this, path, test| {
                    this.branch(test.term(), [*yes, *no], scope, path, tail)
                });
            }
            Node::Sequence(parts) => {
                return parts.iter().zip(1..).try_fold(
                    vec![(path, Symbol::unit())],
                    |outcomes, (part, count)| {
                        self.then(outcomes, |this, path, _| {
                            this.evaluate(*part, scope, path, tail && count == parts.len())
                        })
                    },
                );
            }
            Node::Apply(function, args) => {
                let outcomes = self.all(&[&[*function], &args[..]].concat(), scope, path)?;
                return self.then(outcomes, |this, path, all| {
                    this.apply(&all[0], &all[1..], path, tail)
                });
            }
            Node::Let(bindings, body) => {
                let outcomes = self.bind(bindings, scope.clone(), path)?;
                return self.then(outcomes, |this, path, scope| {
                    this.evaluate(*body, &scope, path, tail)
                });
            }
            Node::Try(body, variable, handler) => {
                let fork = (path.premises.len(), path.guards.len());
                self.handlers.push(Vec::new());
                let returned = self.evaluate(*body, scope, path, false);
                let caught = self.handlers.pop().unwrap_or_default();
                let mut outcomes = returned?;
                outcomes.extend(self.then(caught, |this, path, exception| {
                    this.evaluate(
                        *handler,
                        &scope.clone().with(*variable, exception),
                        path,
                        tail,
                    )
                })?);
                return self.join(outcomes, fork);
            }
        };
        Ok(vec![(path, value)])
    }

    fn branch(
        &mut self,
        test: Term,
        arms: [NodeId; 2],
        scope: &Scope,
        path: Path,
        tail: bool,
    ) -> Evaluated<Outcomes> {
        let opposite = !test.clone();
        let known = test.as_bool().or_else(|| {
            path.guards
                .iter()
                .find_map(|guard| (*guard == test || *guard == opposite).then(|| *guard == test))
        });
        if let Some(value) = known {
            return self.evaluate(arms[usize::from(!value)], scope, path, tail);
        }
        self.work += path.premises.len() + (path.guards.len() + path.store.len()) / 4;
        let fork = (path.premises.len(), path.guards.len());
        let mut outcomes = self.evaluate(arms[0], scope, path.clone().guarded(test), tail)?;
        outcomes.extend(self.evaluate(arms[1], scope, path.guarded(opposite), tail)?);
        self.join(outcomes, fork)
    }

    fn apply(
        &mut self,
        callee: &Symbol,
        args: &[Symbol],
        path: Path,
        tail: bool,
    ) -> Evaluated<Outcomes> {
        let (&Symbol::Closure(function, ref held), false) = (callee, args.is_empty()) else {
            return Ok(vec![(path, callee.clone())]);
        };
        let wanted =
            self.captures(function).len() + self.program.function(function).0.len() - held.len();
        if args.len() < wanted {
            return Ok(vec![(
                path,
                Symbol::Closure(function, [held, args].concat().into()),
            )]);
        }
        let (now, surplus) = args.split_at(wanted);
        let call = Call {
            function,
            values: &[held, now].concat(),
            tail: tail && surplus.is_empty(),
        };
        let outcomes = if self.siblings(function).is_empty() {
            self.enter(call, path)?
        } else {
            M::recurse(self, call, path)?
        };
        self.then(outcomes, |this, path, result| {
            this.apply(&result, surplus, path, tail)
        })
    }

    /// Evaluates a function's body.
    pub(crate) fn enter(
        &mut self,
        Call {
            function,
            values,
            tail,
        }: Call,
        path: Path,
    ) -> Evaluated<Outcomes> {
        let (params, body) = self.program.function(function);
        let bound = self.captures(function).iter().chain(params).zip(values);
        let scope = bound.fold(Scope::default(), |scope, (&variable, value)| {
            scope.with(variable, value.clone())
        });
        let scope = self.bind_recursive(self.siblings(function), scope)?;
        self.evaluate(body, &scope, path, tail)
    }
}
