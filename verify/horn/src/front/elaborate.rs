//! S-expressions to well-sorted terms. A work list stands in for recursion, so any depth is safe.

use graybox_core::Budget;
use graybox_logic::sexpr::{Kind, Sexpr};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Slot};
use super::flat::Flat;
use super::scope::{Scope, Symbol};
use super::{
    Fault, bit_vectors, builtins, datatypes, invalid, items_of, name_of, not_horn, unsupported,
};
use crate::types::Type;
use crate::{Application, Term};

/// Each task takes its operands from the top of the stack of values.
enum Task<'a> {
    Visit(&'a Sexpr),
    Apply {
        call: &'a Sexpr,
        function: Function<'a>,
        arity: usize,
    },
    Push(Flat),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify {
        universal: bool,
        range: Term,
    },
    Expect(Type, &'a Sexpr),
    Match {
        cases: &'a [Sexpr],
        place: &'a Sexpr,
    },
    /// The first value whose test holds, or else the last.
    Choose {
        tests: Vec<Term>,
        place: &'a Sexpr,
    },
    Name(&'a Sexpr),
}

/// What stands at the head of an application.
enum Function<'a> {
    Named(&'a str),
    /// `(as name sort)`
    Qualified(&'a str, Type),
    Divisible(Term),
    Tester(&'a str),
    Update(&'a str),
    /// Any other `(_ name index ...)`.
    Indexed(&'a str, &'a [Sexpr]),
}

/// `'a` is the life of the text, and `'s` that of the borrowed scope.
pub(super) struct Elaborator<'a, 's> {
    pub(super) draft: Draft<'a>,
    /// The terms marked `:named` outside all quantifiers. The standard gives no meaning to other labels.
    pub(super) named: Vec<(&'a Sexpr, Flat)>,
    scope: &'s Scope,
    /// The bindings of each name, innermost last.
    locals: FxHashMap<&'a str, Vec<Flat>>,
    expanded: FxHashMap<(&'a str, Vec<Flat>), Flat>,
    tasks: Vec<Task<'a>>,
    values: Vec<Flat>,
    open_quantifiers: usize,
}

impl<'a, 's> Elaborator<'a, 's> {
    pub(super) fn new(scope: &'s Scope, budget: &'a Budget) -> Self {
        let locals = Default::default();
        let expanded = Default::default();
        let draft = Draft::new(budget);
        Self {
            draft,
            named: Vec::new(),
            scope,
            locals,
            expanded,
            tasks: Vec::new(),
            values: Vec::new(),
            open_quantifiers: 0,
        }
    }

    /// New variables, which the names mean from now on. Returns the formula that they are in normal form.
    pub(super) fn bind(&mut self, binders: &[(&'a str, Type)]) -> Term {
        let bind = |(name, sort): &(&'a str, Type)| {
            let variable = self.draft.bound(sort);
            self.locals.entry(name).or_default().push(variable.clone());
            variable.is_normal()
        };
        Term::and(binders.iter().map(bind).collect::<Vec<_>>())
    }

    /// The formula that the variables from `declare-var` that have been used are in normal form.
    pub(super) fn range_of_declared(&mut self) -> Term {
        let mut ranges = Vec::new();
        for at in 0..self.draft.slots.len() {
            if let Slot::Declared(name, 0, _) = &self.draft.slots[at]
                && let Some(Symbol::Variable(sort @ Type::Compound(_))) = self.scope.function(name)
            {
                ranges.push(self.draft.declared(&name.clone(), sort).is_normal());
            }
        }
        Term::and(ranges)
    }

    pub(super) fn formula(&mut self, text: &'a Sexpr) -> Result<Term, Fault> {
        self.term(text, Type::BOOL).map(|formula| formula.term())
    }

    pub(super) fn term(&mut self, text: &'a Sexpr, sort: Type) -> Result<Flat, Fault> {
        self.tasks.push(Task::Expect(sort, text));
        self.any_term(text)
    }

    pub(super) fn any_term(&mut self, text: &'a Sexpr) -> Result<Flat, Fault> {
        self.tasks.push(Task::Visit(text));
        while let Some(task) = self.tasks.pop() {
            self.perform(task)?;
        }
        Ok(self.take())
    }

    fn perform(&mut self, task: Task<'a>) -> Result<(), Fault> {
        match task {
            Task::Visit(text) => self.visit(text)?,
            Task::Apply {
                call,
                function,
                arity,
            } => {
                let args = self.values.split_off(self.values.len() - arity);
                let value = self.call(function, call, args)?;
                value
                    .leaves()
                    .iter()
                    .try_for_each(|leaf| self.draft.admit(leaf))?;
                self.values.push(value);
            }
            Task::Push(value) => self.values.push(value),
            Task::Bind(names) => {
                let values = self.values.split_off(self.values.len() - names.len());
                for (name, value) in names.into_iter().zip(values) {
                    self.locals.entry(name).or_default().push(value);
                }
            }
            Task::Unbind(names) => {
                for name in names {
                    self.locals.get_mut(name).and_then(Vec::pop);
                }
            }
            Task::Quantify { universal, range } => {
                self.open_quantifiers -= 1;
                let body = self.take().term();
                let body = if universal {
                    range.implies(body)
                } else {
                    Term::and([range, body])
                };
                self.values.push(Flat::Plain(
                    self.draft.add(Slot::Quantified { universal, body }),
                ));
            }
            Task::Expect(sort, place) => {
                self.values
                    .last()
                    .map_or(Ok(()), |value| expect(value, &sort, place))?;
            }
            Task::Match { cases, place } => {
                let cases = datatypes::cases(&self.take(), cases, place)?;
                let tests = cases.iter().map(|case| case.test.clone()).collect();
                self.tasks.push(Task::Choose { tests, place });
                for case in cases.into_iter().rev() {
                    let (names, values): (Vec<_>, Vec<_>) = case.bindings.into_iter().unzip();
                    self.tasks.extend([
                        Task::Unbind(names.clone()),
                        Task::Visit(case.body),
                        Task::Bind(names),
                    ]);
                    self.tasks.extend(values.into_iter().rev().map(Task::Push));
                }
            }
            Task::Choose { tests, place } => {
                let mut result = self.take();
                for test in tests.iter().rev().skip(1) {
                    let value = self.take();
                    expect(&result, &value.sort(), place)?;
                    result = Flat::ite(test, &value, &result);
                }
                self.values.push(result);
            }
            Task::Name(name) => self
                .named
                .extend(self.values.last().map(|value| (name, value.clone()))),
        }
        Ok(())
    }

    fn take(&mut self) -> Flat {
        self.values.pop().expect("each visit leaves a value")
    }

    fn visit(&mut self, text: &'a Sexpr) -> Result<(), Fault> {
        let (head, operands) = match &text.kind {
            Kind::List(items) if !items.is_empty() => (&items[0], &items[1..]),
            Kind::Symbol(_) | Kind::Quoted(_) | Kind::Numeral(_) => (text, &[][..]),
            Kind::Decimal(_) => return unsupported(text, "reals"),
            Kind::Bits(digits) => {
                self.values
                    .push(Flat::Plain(bit_vectors::literal(digits, text)?));
                return Ok(());
            }
            Kind::Text(_) => return unsupported(text, "strings"),
            Kind::List(_) | Kind::Keyword(_) => {
                return invalid(text, format!("`{text}` is not a term"));
            }
        };
        if let Some(value) = text.integer().map(Term::int) {
            self.draft.admit(&value)?;
            self.values.push(Flat::Plain(value));
            return Ok(());
        }
        match (head.word(), operands) {
            (Some("let"), [bindings, body]) => self.visit_let(bindings, body)?,
            (Some(word @ ("forall" | "exists")), [binders, body]) => {
                let binders = self.scope.binders(binders)?;
                let range = self.bind(&binders);
                if !binders.is_empty() {
                    self.open_quantifiers += 1;
                    self.tasks.push(Task::Quantify {
                        universal: word == "forall",
                        range,
                    });
                }
                self.tasks.push(Task::Unbind(
                    binders.iter().map(|binder| binder.0).collect(),
                ));
                self.tasks
                    .extend([Task::Expect(Type::BOOL, body), Task::Visit(body)]);
            }
            (Some("!"), [inner, attributes @ ..]) => {
                if let Some(first) = attributes
                    .first()
                    .filter(|first| !matches!(first.kind, Kind::Keyword(_)))
                {
                    return invalid(first, "expected an attribute, such as `:named`");
                }
                let is_named =
                    |key: &Sexpr| matches!(&key.kind, Kind::Keyword(key) if key == "named");
                let names = attributes
                    .windows(2)
                    .filter(|pair| is_named(&pair[0]) && self.open_quantifiers == 0);
                self.tasks.extend(
                    names
                        .map(|pair| Task::Name(&pair[1]))
                        .chain([Task::Visit(inner)]),
                );
            }
            (Some("as"), [inner, _]) if inner.symbol().is_some() && inner.integer().is_none() => {
                self.tasks.push(Task::Apply {
                    call: text,
                    function: self.function(text)?,
                    arity: 0,
                });
            }
            (Some("as"), [inner, sort]) => {
                self.tasks.extend([
                    Task::Expect(self.scope.sort(sort)?, inner),
                    Task::Visit(inner),
                ]);
            }
            (Some("match"), [value, cases]) => {
                self.tasks.extend([
                    Task::Match {
                        cases: items_of(cases)?,
                        place: text,
                    },
                    Task::Visit(value),
                ]);
            }
            (Some("lambda"), [_, _]) => return unsupported(text, "lambda terms"),
            (Some("_"), [name, width, ..]) => match bit_vectors::indexed_literal(name, width) {
                Some(constant) if operands.len() == 2 => self.values.push(Flat::Plain(constant?)),
                _ => return unsupported(text, "indexed constants"),
            },
            (Some(word @ ("let" | "forall" | "exists")), [_, ..]) => {
                return invalid(
                    text,
                    format!("`{word}` takes a list of bindings and one term"),
                );
            }
            _ => {
                self.tasks.push(Task::Apply {
                    call: text,
                    function: self.function(head)?,
                    arity: operands.len(),
                });
                self.tasks.extend(operands.iter().rev().map(Task::Visit));
            }
        }
        Ok(())
    }

    fn function(&self, head: &'a Sexpr) -> Result<Function<'a>, Fault> {
        Ok(match (head.symbol(), head.call()) {
            (Some(name), _) => Function::Named(name),
            (_, Some(("as", [name, sort]))) => {
                Function::Qualified(name_of(name)?, self.scope.sort(sort)?)
            }
            (_, Some(("_", [name, indices @ ..]))) if indices.len() != 1 => {
                Function::Indexed(name_of(name)?, indices)
            }
            (_, Some(("_", [name, index]))) => match name.word() {
                Some("divisible") => match index.integer().filter(|divisor| *divisor > 0.into()) {
                    Some(divisor) => Function::Divisible(Term::int(divisor)),
                    None => return invalid(index, "`divisible` takes a positive numeral"),
                },
                // Z3 prints a tester as `(_ is (name (Sort ...) Sort))`.
                Some("is") => Function::Tester(
                    index
                        .call()
                        .map_or_else(|| name_of(index), |call| Ok(call.0))?,
                ),
                Some("update-field" | "update") => Function::Update(name_of(index)?),
                _ => Function::Indexed(name_of(name)?, std::slice::from_ref(index)),
            },
            (_, Some(("_", _))) => return unsupported(head, "indexed functions"),
            _ => return invalid(head, "expected the name of a function"),
        })
    }

    /// All values are elaborated before any name is bound. SyGuS 1 writes a sort between name and value.
    fn visit_let(&mut self, bindings: &'a Sexpr, body: &'a Sexpr) -> Result<(), Fault> {
        let mut names = Vec::new();
        let mut seen = FxHashSet::default();
        let mut values = Vec::new();
        for binding in items_of(bindings)? {
            let name = match binding.list() {
                Some([name, value]) => {
                    values.push(Task::Visit(value));
                    name_of(name)?
                }
                Some([name, sort, value]) => {
                    values.extend([
                        Task::Visit(value),
                        Task::Expect(self.scope.sort(sort)?, value),
                    ]);
                    name_of(name)?
                }
                _ => return invalid(binding, "expected `(name term)`"),
            };
            if !seen.insert(name) {
                return invalid(binding, format!("this `let` binds `{name}` twice"));
            }
            names.push(name);
        }
        self.tasks.extend([
            Task::Unbind(names.clone()),
            Task::Visit(body),
            Task::Bind(names),
        ]);
        self.tasks.extend(values.into_iter().rev());
        Ok(())
    }

    fn call(
        &mut self,
        function: Function<'a>,
        call: &Sexpr,
        args: Vec<Flat>,
    ) -> Result<Flat, Fault> {
        match function {
            Function::Named(name) => self.apply(name, call, args),
            Function::Qualified(name, sort) => match (sort.obstacle(), self.scope.function(name)) {
                (Some(what), _) => unsupported(call, what),
                (_, None) if name == "const" => builtins::constant_array(&sort, call, &args),
                (_, Some(Symbol::Constructor(_))) if self.local(name).is_none() => {
                    datatypes::construct(&sort, name, call, &args)
                }
                _ => self
                    .apply(name, call, args)
                    .and_then(|value| expect(&value, &sort, call).map(|()| value)),
            },
            Function::Divisible(divisor) => {
                builtins::check_sorts("divisible", call, &args, &[Type::INT])?;
                Ok(Flat::Plain(
                    args[0].term().modulo(divisor).equals(Term::int(0)),
                ))
            }
            Function::Indexed(name, indices) => {
                bit_vectors::apply_indexed(name, indices, call, &args).map(Flat::Plain)
            }
            Function::Tester(name) => datatypes::test(name, call, &args),
            Function::Update(name) => datatypes::update(name, call, &args),
        }
    }

    fn local(&self, name: &str) -> Option<&Flat> {
        self.locals.get(name)?.last()
    }

    /// Whatever `name` means here, at `args`.
    pub(super) fn apply(
        &mut self,
        name: &'a str,
        call: &Sexpr,
        args: Vec<Flat>,
    ) -> Result<Flat, Fault> {
        let leaves = |args: &[Flat]| args.iter().flat_map(Flat::leaves).cloned().collect();
        let value = match (
            self.local(name).filter(|_| args.is_empty()),
            self.scope.function(name),
        ) {
            (Some(local), _) => local.clone(),
            (_, Some(&Symbol::Predicate(mut predicate))) => {
                let given = || args.iter().map(Flat::sort);
                if !given().eq(self.scope.signatures[predicate].sorts.iter().cloned()) {
                    let overload = self.scope.overload(name, &given().collect::<Vec<_>>());
                    predicate = overload.unwrap_or(predicate);
                }
                builtins::check_sorts(name, call, &args, &self.scope.signatures[predicate].sorts)?;
                Flat::Plain(self.draft.add(Slot::Atom(Application {
                    predicate,
                    args: leaves(&args),
                })))
            }
            (_, Some(Symbol::Defined(template))) => {
                builtins::check_sorts(name, call, &args, &template.parameters)?;
                let key = (name, args);
                if !self.expanded.contains_key(&key) {
                    let body = self.draft.instantiate(template, leaves(&key.1))?;
                    self.expanded.insert(key.clone(), body);
                }
                self.expanded[&key].clone()
            }
            (_, Some(Symbol::Variable(sort))) => {
                builtins::check_sorts(name, call, &args, &[])?;
                self.draft.declared(name, sort)
            }
            (_, Some(Symbol::Constructor(declaration))) => {
                let sort = self.scope.sort_made_by(
                    declaration,
                    name,
                    args.iter().map(Flat::sort),
                    call,
                )?;
                datatypes::construct(&sort, name, call, &args)?
            }
            (_, Some(Symbol::Selector)) => datatypes::select(name, call, &args, &mut self.draft)?,
            (_, Some(Symbol::Unsupported(reason))) => {
                return Err(Fault::Unsupported(reason.clone()));
            }
            (_, Some(Symbol::Uninterpreted)) => {
                return not_horn(
                    call,
                    &format!("`{name}` is an unknown that is no predicate"),
                );
            }
            (_, None) => self.apply_undeclared(name, call, &args)?,
        };
        match &value {
            Flat::Compound(sort, _) => sort
                .obstacle()
                .map_or(Ok(()), |what| unsupported(call, what))?,
            Flat::Plain(_) => {}
        }
        Ok(value)
    }

    fn apply_undeclared(&mut self, name: &str, call: &Sexpr, args: &[Flat]) -> Result<Flat, Fault> {
        let coerced = self.scope.follows_z3.then(|| builtins::coerced(name, args));
        let operands = coerced.flatten();
        if let Some(value) = builtins::apply(
            name,
            call,
            operands.as_deref().unwrap_or(args),
            &mut self.draft,
        )? {
            return Ok(value);
        }
        let is_constructor =
            |name: &&str| matches!(self.scope.function(name), Some(Symbol::Constructor(_)));
        match name.strip_prefix("is-").filter(is_constructor) {
            Some(constructor) => datatypes::test(constructor, call, args),
            None if self.local(name).is_some() => {
                invalid(call, format!("`{name}` is a variable, not a function"))
            }
            None => builtins::refuse_foreign(name, call)
                .and_then(|()| self.scope.undeclared(call, "name", name)),
        }
    }
}

fn expect(value: &Flat, sort: &Type, place: &Sexpr) -> Result<(), Fault> {
    match sort.obstacle() {
        _ if value.sort() == *sort => Ok(()),
        Some(what) => unsupported(place, what),
        None => invalid(
            place,
            format!("expected a term of sort {sort}, not {}", value.sort()),
        ),
    }
}
