//! Recursive functions as predicates. Each is specialised to the structure of its arguments, so a function
//! argument that is known statically leaves only the scalars that it has captured.
//!
//! A specialisation has `called(args)` and `returns(args, result)`. One whose recursion is a loop also has
//! `reaches(first args, current args)`, which lets the solver reason forwards, as loop invariants do.

use graybox_chc::{Application, Clause, Predicate, Sort, System, Term};
use graybox_core::Budget;
use rustc_hash::FxHashMap;

use super::evaluate::{Outcomes, Path, Scope};
use super::symbol::Symbol;
use crate::Unproved;
use crate::program::Program;
use crate::syntax::{Expr, ExprId, PatternId};
use crate::typing::Layout;

/// The predicate that holds of every input of `main`, so that a derivation names the input.
pub(super) const INPUT: usize = 0;

const MAX_WORK: usize = 1_000_000;
const MAX_DEPTH: usize = 4000;
const MAX_SYMBOL: usize = 2000;
const MAX_SPECIALISATIONS: usize = 48;
const TOO_LARGE: Unproved = Unproved::Untranslatable("its clauses would be too large");
const DYNAMIC: Unproved =
    Unproved::Untranslatable("a recursion builds functions that are not known statically");

pub(super) type Translated<T> = Result<T, Unproved>;

/// A function, and its captures and arguments with variable `i` for the `i`th scalar that is not fixed.
type Key = (ExprId, Vec<Symbol>);

type Bindings<'a> = &'a [(PatternId, ExprId)];

/// What earlier passes have found out about a specialisation.
#[derive(Clone, Default, PartialEq)]
struct Behaviour {
    /// The structure of its result, with variables for scalars. `None` while no path is known to return.
    result: Option<Symbol>,
    has_tail_recursion: bool,
    has_other_recursion: bool,
}

pub(super) struct Translator<'a> {
    pub(super) program: &'a Program,
    budget: &'a Budget,
    /// For each recursive function, its group and the variables that the group captures.
    groups: FxHashMap<ExprId, (Bindings<'a>, Vec<PatternId>)>,
    /// Whether calls on constants are run instead of summarised.
    unrolls: bool,
    work: usize,
    pub(super) depth: usize,
    /// In order of discovery, with the sorts of their variables.
    specialisations: Vec<(Key, Vec<Sort>, Behaviour)>,
    /// The specialisation being summarised and, in a loop, its first arguments.
    current: Option<(usize, Option<Vec<Term>>)>,
    /// The variables of the current function.
    vars: Vec<Sort>,
    system: System,
}

pub(super) fn translate(program: &Program, budget: &Budget) -> Translated<System> {
    Translator::new(program, budget, true).run().or_else(|_| Translator::new(program, budget, false).run())
}

fn is_constant(term: &Term) -> bool {
    term.as_int().is_some() || term.as_bool().is_some()
}

/// Replaces scalars by variables, and adds them to `scalars`. Those for which `stays` holds stay.
fn generalise(
    value: &Symbol,
    in_closure: bool,
    stays: fn(&Term, bool) -> bool,
    scalars: &mut Vec<Term>,
) -> Symbol {
    value.map(in_closure, &mut |term, in_closure| {
        if stays(term, in_closure) {
            return term.clone();
        }
        scalars.push(term.clone());
        Term::var(scalars.len() - 1, term.sort())
    })
}

impl<'a> Translator<'a> {
    fn new(program: &'a Program, budget: &'a Budget, unrolls: bool) -> Self {
        let local = program.ast.exprs.iter().filter_map(|node| match &node.kind {
            Expr::Let(group, _) => Some(group),
            _ => None,
        });
        let mut groups = FxHashMap::default();
        for group in program.ast.items.iter().chain(local).filter(|group| group.recursive) {
            let used = group.bindings.iter().flat_map(|(_, function)| &program.captures[function]).copied();
            let (own, mut shared): (Vec<_>, Vec<_>) =
                used.partition(|variable| group.bindings.iter().any(|(name, _)| name == variable));
            shared.sort_unstable();
            shared.dedup();
            // A `let rec` that never recurses is inlined like any other function.
            for (_, function) in group.bindings.iter().filter(|_| !own.is_empty()) {
                groups.insert(*function, (&group.bindings[..], shared.clone()));
            }
        }
        let (specialisations, current, vars, system) = Default::default();
        Self { program, budget, groups, unrolls, work: 0, depth: 0, specialisations, current, vars, system }
    }

    /// A call goes on only once its result's structure is known, so passes repeat until one learns nothing.
    fn run(mut self) -> Translated<System> {
        loop {
            let before = self.specialisations.clone();
            self.system = System::default();
            self.top_level()?;
            let mut index = 0;
            while index < self.specialisations.len() {
                self.summarise(index)?;
                index += 1;
            }
            if self.specialisations == before {
                return Ok(self.system);
            }
        }
    }

    fn top_level(&mut self) -> Translated<()> {
        (self.current, self.vars) = (None, Vec::new());
        let interface = &self.program.interface;
        let inputs: Vec<_> = interface.inputs.iter().map(|layout| self.input(layout)).collect();
        let start = self.application("input".into(), Term::vars(0, &self.vars));
        self.clause(&Path::default(), Some(start.clone()));
        let mut outcomes = vec![(Path { premises: vec![start], guards: Vec::new() }, Scope::default())];
        for item in &self.program.ast.items {
            outcomes = self.then(outcomes, |this, path, scope| this.group(item, scope, path))?;
        }
        self.then(outcomes, |this, path, scope| {
            this.apply(&scope.get(interface.main)?, &inputs, path, false)
        })?;
        Ok(())
    }

    fn input(&mut self, layout: &Layout) -> Symbol {
        match layout {
            Layout::Int => Symbol::Scalar(self.fresh(Sort::Int)),
            Layout::Bool => Symbol::Scalar(self.fresh(Sort::Bool)),
            Layout::Unit => Symbol::unit(),
            Layout::Tuple(parts) => Symbol::Tuple(parts.iter().map(|part| self.input(part)).collect()),
        }
    }

    fn summarise(&mut self, index: usize) -> Translated<()> {
        let ((function, values), sorts, behaviour) = self.specialisations[index].clone();
        let args = Term::vars(0, &sorts);
        self.vars = sorts.clone();
        let mut path = Path {
            premises: vec![self.application(format!("called{index}"), args.clone())],
            guards: Vec::new(),
        };
        let is_loop = behaviour.has_tail_recursion && !behaviour.has_other_recursion;
        let mut first = args.clone();
        if is_loop {
            let start = self.application(format!("reaches{index}"), [&args[..], &args].concat());
            self.clause(&path, Some(start));
            first = sorts.iter().map(|&sort| self.fresh(sort)).collect();
            path.premises = vec![self.application(format!("reaches{index}"), [&first[..], &args].concat())];
        }
        self.current = Some((index, is_loop.then(|| first.clone())));
        for (path, result) in self.enter(function, &values, path, true)? {
            self.walk([&result])?;
            let mut scalars = Vec::new();
            let structure = generalise(&result, false, |_, _| false, &mut scalars);
            if *self.specialisations[index].2.result.get_or_insert_with(|| structure.clone()) != structure {
                return Err(DYNAMIC);
            }
            let head = self.application(format!("returns{index}"), [&first[..], &scalars].concat());
            self.clause(&path, Some(head));
        }
        Ok(())
    }

    /// A call of a recursive function on its captures and arguments.
    pub(super) fn call(
        &mut self,
        function: ExprId,
        values: &[Symbol],
        mut path: Path,
        tail: bool,
    ) -> Translated<Outcomes> {
        // Captured constants stay fixed, which keeps a product with one linear.
        let (mut args, captures) = (Vec::new(), self.captures(function).len());
        let stays = |term: &Term, in_closure| in_closure && is_constant(term);
        let structure =
            values.iter().enumerate().map(|(at, value)| generalise(value, at < captures, stays, &mut args));
        let key = (function, structure.collect());
        let known = self.specialisations.iter().position(|(other, ..)| *other == key);
        let index = known.unwrap_or(self.specialisations.len());
        if index == MAX_SPECIALISATIONS {
            return Err(DYNAMIC);
        } else if known.is_none() {
            self.specialisations.push((key, args.iter().map(Term::sort).collect(), Behaviour::default()));
        }
        if let Some((_, first)) = self.current.clone().filter(|(current, _)| *current == index) {
            let behaviour = &mut self.specialisations[index].2;
            *(if tail { &mut behaviour.has_tail_recursion } else { &mut behaviour.has_other_recursion }) =
                true;
            if let (Some(first), true) = (first, tail) {
                let next = self.application(format!("reaches{index}"), [first, args].concat());
                self.clause(&path, Some(next));
                return Ok(Vec::new());
            }
        }
        let called = self.application(format!("called{index}"), args.clone());
        let Some(structure) = self.specialisations[index].2.result.clone() else {
            self.clause(&path, Some(called));
            return Ok(Vec::new());
        };
        let mut all = args.clone();
        let result = structure.map(false, &mut |term, _| all.push_mut(self.fresh(term.sort())).clone());
        let returns = self.application(format!("returns{index}"), all);
        let is_repeat = |premise: &&Application| {
            premise.predicate == returns.predicate && premise.args.starts_with(&args)
        };
        if let Some(earlier) = path.premises.iter().find(is_repeat) {
            let result = structure.map(false, &mut |term, _| term.substitute(&earlier.args[args.len()..]));
            return Ok(vec![(path, result)]);
        }
        self.clause(&path, Some(called));
        path.premises.push(returns);
        Ok(vec![(path, result)])
    }

    pub(super) fn is_inlined(&mut self, function: ExprId, values: &[Symbol]) -> Translated<bool> {
        if !self.groups.contains_key(&function) {
            return Ok(true);
        }
        self.walk(values)?;
        let mut unknowns = Vec::new();
        values
            .iter()
            .for_each(|value| drop(generalise(value, false, |term, _| is_constant(term), &mut unknowns)));
        Ok(self.unrolls && unknowns.is_empty())
    }

    pub(super) fn definition(&self, function: ExprId) -> (&'a [PatternId], ExprId) {
        match self.program.ast.expr(function) {
            Expr::Fun(params, body) => (params, *body),
            _ => (&[], function),
        }
    }

    pub(super) fn captures(&self, function: ExprId) -> &[PatternId] {
        self.groups.get(&function).map_or(&self.program.captures[&function], |(_, shared)| shared)
    }

    pub(super) fn siblings(&self, function: ExprId) -> Bindings<'a> {
        self.groups.get(&function).map_or(&[], |(bindings, _)| bindings)
    }

    fn fresh(&mut self, sort: Sort) -> Term {
        self.vars.push(sort);
        Term::var(self.vars.len() - 1, sort)
    }

    /// Declares the predicate at its first use.
    fn application(&mut self, name: String, args: Vec<Term>) -> Application {
        let predicates = &mut self.system.predicates;
        let predicate = predicates.iter().position(|other| other.name == name).unwrap_or(predicates.len());
        if predicate == predicates.len() {
            predicates.push(Predicate { name, sorts: args.iter().map(Term::sort).collect() });
        }
        Application { predicate, args }
    }

    pub(super) fn clause(&mut self, path: &Path, head: Option<Application>) {
        let (vars, body, constraint) =
            (self.vars.clone(), path.premises.clone(), Term::and(path.guards.clone()));
        self.work += vars.len();
        self.system.clauses.push(Clause { vars, body, constraint, head });
    }

    /// Accounts for one more level of evaluation.
    pub(super) fn descend(&mut self, path: &Path) -> Translated<()> {
        self.depth += 1;
        self.work += 1 + path.premises.len() + path.guards.len() / 4;
        if self.depth > MAX_DEPTH || self.work > MAX_WORK || self.budget.is_spent() {
            Err(TOO_LARGE)
        } else {
            Ok(())
        }
    }

    /// Accounts for a walk over `values`.
    pub(super) fn walk<'v>(&mut self, values: impl IntoIterator<Item = &'v Symbol>) -> Translated<()> {
        let mut room = MAX_SYMBOL;
        let fits = values.into_iter().all(|value| value.fits(&mut room));
        self.work += MAX_SYMBOL - room;
        if fits { Ok(()) } else { Err(TOO_LARGE) }
    }
}
