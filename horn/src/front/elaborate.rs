//! S-expressions to well-sorted terms. A work list stands in for recursion, so any depth is safe.

use graybox_core::Budget;
use graybox_formats::sexpr::{Kind, Sexpr};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Slot};
use super::scope::{Scope, Symbol};
use super::{Fault, builtins, invalid, items_of, name_of, unsupported};
use crate::{Application, Sort, Term};

/// Each task takes its operands from the top of the stack of values.
enum Task<'a> {
    Visit(&'a Sexpr),
    Apply { call: &'a Sexpr, name: &'a str, arity: usize },
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify { universal: bool },
    Expect(Sort, &'a Sexpr),
    Divisible(Term),
    Name(&'a Sexpr),
}

pub(super) struct Elaborator<'a> {
    pub(super) draft: Draft<'a>,
    /// The terms marked `:named` outside all quantifiers. The standard gives no meaning to other labels.
    pub(super) named: Vec<(&'a Sexpr, Term)>,
    scope: &'a Scope,
    /// The bindings of each name, innermost last.
    locals: FxHashMap<&'a str, Vec<Term>>,
    expanded: FxHashMap<(&'a str, Vec<Term>), Term>,
    tasks: Vec<Task<'a>>,
    values: Vec<Term>,
    open_quantifiers: usize,
}

impl<'a> Elaborator<'a> {
    pub(super) fn new(scope: &'a Scope, budget: &'a Budget) -> Self {
        let (locals, expanded) = Default::default();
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

    /// A new variable, which `name` means from now on.
    pub(super) fn bind(&mut self, name: &'a str, sort: Sort) {
        self.locals.entry(name).or_default().push(self.draft.add(Slot::Bound(sort)));
    }

    pub(super) fn term(&mut self, text: &'a Sexpr, sort: Sort) -> Result<Term, Fault> {
        self.tasks.extend([Task::Expect(sort, text), Task::Visit(text)]);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(text) => self.visit(text)?,
                Task::Apply { call, name, arity } => {
                    let args = self.values.split_off(self.values.len() - arity);
                    let value = self.apply(name, call, args)?;
                    self.values.push(value);
                }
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
                Task::Quantify { universal } => {
                    self.open_quantifiers -= 1;
                    let body = self.take();
                    self.values.push(self.draft.add(Slot::Quantified { universal, body }));
                }
                Task::Expect(sort, place) => {
                    if let Some(value) = self.values.last().filter(|value| value.sort() != sort) {
                        return invalid(
                            place,
                            format!("expected a term of sort {sort}, not {}", value.sort()),
                        );
                    }
                }
                Task::Divisible(divisor) => {
                    let dividend = self.take();
                    self.values.push(dividend.modulo(divisor).equals(Term::int(0)));
                }
                Task::Name(name) => self.named.extend(self.values.last().map(|value| (name, value.clone()))),
            }
        }
        Ok(self.take())
    }

    fn take(&mut self) -> Term {
        self.values.pop().expect("each visit leaves a value")
    }

    fn visit(&mut self, text: &'a Sexpr) -> Result<(), Fault> {
        let (head, operands) = match &text.kind {
            Kind::List(items) if !items.is_empty() => (&items[0], &items[1..]),
            Kind::Symbol(_) | Kind::Quoted(_) | Kind::Numeral(_) => (text, &[][..]),
            Kind::Decimal(_) => return unsupported(text, "reals"),
            Kind::Bits(_) => return unsupported(text, "bit-vectors"),
            Kind::Text(_) => return unsupported(text, "strings"),
            Kind::List(_) | Kind::Keyword(_) => return invalid(text, format!("`{text}` is not a term")),
        };
        match (head.word(), operands) {
            _ if let Some(value) = text.integer() => self.values.push(self.draft.share(Term::int(value))?),
            (Some("let"), [bindings, body]) => self.visit_let(bindings, body)?,
            (Some(word @ ("forall" | "exists")), [binders, body]) => {
                let binders = self.scope.binders(binders)?;
                if !binders.is_empty() {
                    self.open_quantifiers += 1;
                    self.tasks.push(Task::Quantify { universal: word == "forall" });
                }
                self.tasks.push(Task::Unbind(binders.iter().map(|binder| binder.0).collect()));
                self.tasks.extend([Task::Expect(Sort::Bool, body), Task::Visit(body)]);
                binders.into_iter().for_each(|(name, sort)| self.bind(name, sort));
            }
            (Some("!"), [inner, attributes @ ..]) => {
                if let Some(first) =
                    attributes.first().filter(|first| !matches!(first.kind, Kind::Keyword(_)))
                {
                    return invalid(first, "expected an attribute, such as `:named`");
                }
                let is_named = |key: &Sexpr| matches!(&key.kind, Kind::Keyword(key) if key == "named");
                let names =
                    attributes.windows(2).filter(|pair| is_named(&pair[0]) && self.open_quantifiers == 0);
                self.tasks.extend(names.map(|pair| Task::Name(&pair[1])).chain([Task::Visit(inner)]));
            }
            (Some("as"), [inner, sort]) => {
                self.tasks.extend([Task::Expect(self.scope.sort(sort)?, inner), Task::Visit(inner)]);
            }
            (Some("match"), [_, _]) => return unsupported(text, "datatypes"),
            (Some("lambda"), [_, _]) => return unsupported(text, "arrays"),
            (Some("_"), [_, _, ..]) => return unsupported(text, "bit-vectors and other indexed constants"),
            (Some(word @ ("let" | "forall" | "exists")), [_, ..]) => {
                return invalid(text, format!("`{word}` takes a list of bindings and one term"));
            }
            _ => match (head.symbol(), head.call(), operands) {
                (Some(name), ..) => {
                    self.tasks.push(Task::Apply { call: text, name, arity: operands.len() });
                    self.tasks.extend(operands.iter().rev().map(Task::Visit));
                }
                (_, Some(("_", [name, index])), [operand]) if name.word() == Some("divisible") => {
                    let Some(divisor) = index.integer().filter(|divisor| *divisor > 0.into()) else {
                        return invalid(index, "`divisible` takes a positive numeral");
                    };
                    self.tasks.push(Task::Divisible(Term::int(divisor)));
                    self.tasks.extend([Task::Expect(Sort::Int, operand), Task::Visit(operand)]);
                }
                (_, Some(("_" | "as", _)), _) => return unsupported(head, "indexed and qualified functions"),
                _ => return invalid(head, "expected the name of a function"),
            },
        }
        Ok(())
    }

    /// All values are elaborated before any name is bound. SyGuS 1 writes a sort between name and value.
    fn visit_let(&mut self, bindings: &'a Sexpr, body: &'a Sexpr) -> Result<(), Fault> {
        let (mut names, mut seen, mut values) = (Vec::new(), FxHashSet::default(), Vec::new());
        for binding in items_of(bindings)? {
            let name = match binding.list() {
                Some([name, value]) => {
                    values.push(Task::Visit(value));
                    name_of(name)?
                }
                Some([name, sort, value]) => {
                    values.extend([Task::Visit(value), Task::Expect(self.scope.sort(sort)?, value)]);
                    name_of(name)?
                }
                _ => return invalid(binding, "expected `(name term)`"),
            };
            if !seen.insert(name) {
                return invalid(binding, format!("this `let` binds `{name}` twice"));
            }
            names.push(name);
        }
        self.tasks.extend([Task::Unbind(names.clone()), Task::Visit(body), Task::Bind(names)]);
        self.tasks.extend(values.into_iter().rev());
        Ok(())
    }

    /// Whatever `name` means here, at `args`.
    pub(super) fn apply(&mut self, name: &'a str, call: &Sexpr, args: Vec<Term>) -> Result<Term, Fault> {
        let local = self.locals.get(name).and_then(|bindings| bindings.last());
        if let Some(local) = local.filter(|_| args.is_empty()) {
            return Ok(local.clone());
        }
        match self.scope.function(name) {
            Some(&Symbol::Predicate(predicate)) => {
                builtins::check_sorts(name, call, &args, &self.scope.system.predicates[predicate].sorts)?;
                Ok(self.draft.add(Slot::Atom(Application { predicate, args })))
            }
            Some(Symbol::Defined(template)) => {
                builtins::check_sorts(name, call, &args, &template.parameters)?;
                let key = (name, args);
                if !self.expanded.contains_key(&key) {
                    let body = self.draft.instantiate(template, key.1.clone())?;
                    self.expanded.insert(key.clone(), body);
                }
                Ok(self.expanded[&key].clone())
            }
            Some(&Symbol::Variable(sort)) => {
                builtins::check_sorts(name, call, &args, &[])?;
                Ok(self.draft.add(Slot::Declared(name.to_owned(), sort)))
            }
            Some(_) => {
                invalid(call, format!("not a Horn clause: `{name}` is an unknown that is no predicate"))
            }
            None => match builtins::apply(name, call, args)? {
                Some(term) => self.draft.share(term),
                None if local.is_some() => invalid(call, format!("`{name}` is a variable, not a function")),
                None => builtins::refuse_foreign(name, call)
                    .and_then(|()| self.scope.undeclared(call, "name", name)),
            },
        }
    }
}
