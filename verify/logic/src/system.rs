//! Systems of constrained Horn clauses.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::{Op, Sort, Term};

/// An unknown relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predicate {
    /// The user's name for it, without quoting bars.
    pub name: String,
    /// The sorts of its arguments.
    pub sorts: Vec<Sort>,
}

/// A predicate applied to terms over a clause's variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Application {
    /// An index into [`System::predicates`].
    pub predicate: usize,
    /// One for each of its arguments.
    pub args: Vec<Term>,
}

/// For all variables, `body` and `constraint` imply `head`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    /// The sort of each variable. Some may be unused.
    pub vars: Vec<Sort>,
    /// The premises.
    pub body: Vec<Application>,
    /// A formula over the variables.
    pub constraint: Term,
    /// `None` stands for false: the clause is a query.
    pub head: Option<Application>,
}

/// Predicates and clauses over them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct System {
    /// In order of declaration.
    pub predicates: Vec<Predicate>,
    /// In input order.
    pub clauses: Vec<Clause>,
}

impl Application {
    /// The same predicate, with `change` applied to each argument.
    pub fn map(&self, change: impl FnMut(&Term) -> Term) -> Self {
        Self {
            predicate: self.predicate,
            args: self.args.iter().map(change).collect(),
        }
    }
}

impl Clause {
    /// The premises, then the head if there is one.
    pub fn applications(&self) -> impl Iterator<Item = &Application> {
        self.body.iter().chain(&self.head)
    }

    /// The constraint, then every argument of every application.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.constraint].into_iter().chain(
            self.applications()
                .flat_map(|application| &application.args),
        )
    }

    /// The clause with `change` applied to each of [`Self::terms`]; `vars` stay.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Self {
        Self {
            vars: self.vars.clone(),
            constraint: change(&self.constraint),
            body: self
                .body
                .iter()
                .map(|application| application.map(&mut change))
                .collect(),
            head: self
                .head
                .as_ref()
                .map(|application| application.map(&mut change)),
        }
    }

    /// The same clause with only the variables that it uses, in their order.
    pub fn compacted(&self) -> Self {
        let parts = self.terms().flat_map(Term::subterms);
        let used: BTreeMap<_, _> = parts
            .filter_map(|part| Some((part.as_var()?, part.sort())))
            .collect();
        let (old, vars): (Vec<_>, _) = used.into_iter().unzip();
        let renumber =
            |index, var: &Term| Some(Term::var(old.binary_search(&index).ok()?, var.sort()));
        Self {
            vars,
            ..self.map(|term| term.replace(renumber))
        }
    }

    /// The clause in which each division by zero may yield anything: a new variable takes its place.
    ///
    /// It fires wherever this one does, whatever such a division yields, and can always be evaluated.
    pub fn with_total_division(&self) -> Self {
        let mut vars = self.vars.clone();
        let mut known = FxHashMap::default();
        let mut total = |part: &Term, args: Vec<Term>| {
            let part = part.with_args(args);
            let is_undefined = match (part.op(), part.args()) {
                (Op::Div | Op::Mod, [_, divisor]) => divisor.clone().equals(Term::int(0)),
                _ => return part,
            };
            if is_undefined.as_bool() == Some(false) {
                return part;
            }
            let anything = known.entry(part.clone()).or_insert_with(|| {
                vars.push(Sort::Int);
                Term::var(vars.len() - 1, Sort::Int)
            });
            Term::ite(is_undefined, anything.clone(), part)
        };
        let clause = self.map(|term| {
            if term.is_linear() {
                term.clone()
            } else {
                term.fold(&mut total)
            }
        });
        Self { vars, ..clause }
    }
}

impl System {
    /// Whether all arithmetic is linear; see [`Term::is_linear`].
    pub fn has_linear_arithmetic(&self) -> bool {
        self.clauses
            .iter()
            .flat_map(Clause::terms)
            .all(Term::is_linear)
    }

    /// Whether `test` holds of the sort of every argument and of every variable.
    pub fn has_only(&self, test: impl Fn(Sort) -> bool) -> bool {
        let arguments = self
            .predicates
            .iter()
            .flat_map(|predicate| &predicate.sorts);
        let variables = self.clauses.iter().flat_map(|clause| &clause.vars);
        arguments.chain(variables).all(|&sort| test(sort))
    }

    /// The same predicates, with `change` applied to each clause.
    pub fn map(&self, change: impl FnMut(&Clause) -> Clause) -> Self {
        Self {
            predicates: self.predicates.clone(),
            clauses: self.clauses.iter().map(change).collect(),
        }
    }

    /// Whether a predicate or a clause has a bit-vector in it.
    pub fn has_bits(&self) -> bool {
        !self.has_only(|sort| !sort.has_bits())
            || self
                .clauses
                .iter()
                .flat_map(Clause::terms)
                .any(Term::has_bits)
    }

    /// Whether a clause has an array in it.
    pub fn has_arrays(&self) -> bool {
        self.clauses
            .iter()
            .flat_map(Clause::terms)
            .any(Term::has_arrays)
    }
}
