//! Recursive functions and loops as predicates.
//!
//! A call whose recursion ends whatever the inputs are, as over a list of known length, is unrolled. Any other is
//! specialised to the [`Shape`] of its arguments, so functions, records and references leave only their scalars.
//!
//! A specialisation has `called(args)` and, for each shape in which it can end, `returns(args, results)`; the
//! results include the references that it can reach. One whose recursion is a loop also has
//! `reaches(first args, current args)`, which lets the solver reason forwards, as loop invariants do.

use graybox_core::Budget;
use graybox_logic::{Application, Predicate, Sort, System, Term};
use rustc_hash::FxHashSet;

use super::Integers;
use super::shape::{Contents, Shape, is_constant};
use crate::layout::{Domain, Layout};
use crate::program::{NodeId, Program};
use crate::symbolic::{
    Call, Evaluated, Evaluator, Mode, Obstacle, Outcomes, Overflow, Path, TOO_LARGE,
};
use crate::tuning::{
    MAX_EXITS, MAX_SPECIALISATIONS, TRANSLATION_WORK, UNROLLING_GUARDS, UNROLLING_WORK,
};

/// The predicate that holds of every input of `main`, so that a derivation names the input.
pub(super) const INPUT: usize = 0;

const DYNAMIC: Obstacle = "a recursion builds data or functions whose shape depends on the input";

#[derive(Clone, PartialEq)]
struct Key {
    function: NodeId,
    /// That of its captures and arguments.
    shape: Shape,
    /// Whether it is called inside a `try`, so that an exception is a way to end and not yet a failure.
    is_guarded: bool,
}

#[derive(Clone, PartialEq)]
struct Specialisation {
    key: Key,
    /// The ways to end that earlier passes have found: whether by an exception, and the shape.
    exits: Vec<(bool, Shape)>,
    has_tail_recursion: bool,
    has_other_recursion: bool,
}

/// The specialisation that is being summarised.
#[derive(Clone)]
struct Current {
    index: usize,
    cells: Vec<usize>,
    /// In a loop, its first arguments.
    first: Option<Vec<Term>>,
}

#[derive(Default)]
struct Summaries {
    predicates: Vec<Predicate>,
    /// In order of discovery.
    specialisations: Vec<Specialisation>,
    current: Option<Current>,
    /// The groups being unrolled, each by its first function, with the length of the path at the start.
    unrolling: Vec<(NodeId, usize)>,
    /// The functions that could not be unrolled, with which of their scalars were constants.
    unbounded: FxHashSet<(NodeId, Vec<bool>)>,
}

type Translator<'a> = Evaluator<'a, Summaries>;

/// A call goes on only once the shape of its result is known, so passes repeat until one learns nothing.
pub(super) fn translate(
    program: &Program,
    integers: Integers,
    budget: &Budget,
) -> Evaluated<System> {
    let overflow = if integers == Integers::Wrapping {
        Overflow::Wraps
    } else {
        Overflow::Ignored
    };
    let mut this = Translator::new(
        program,
        Summaries::default(),
        overflow,
        TRANSLATION_WORK,
        budget,
    );
    loop {
        let before = this.mode.specialisations.clone();
        this.top_level(integers)?;
        let mut index = 0;
        while index < this.mode.specialisations.len() {
            this.summarise(index)?;
            index += 1;
        }
        if this.mode.specialisations == before {
            return Ok(System {
                predicates: this.mode.predicates,
                clauses: this.clauses,
            });
        }
    }
}

impl Mode for Summaries {
    fn recurse(this: &mut Evaluator<Self>, call: Call, path: Path) -> Evaluated<Outcomes> {
        let group = this.siblings(call.function)[0].1;
        if let Some(&(_, start)) = this
            .mode
            .unrolling
            .iter()
            .rfind(|(other, _)| *other == group)
        {
            return if path.length() > start + UNROLLING_GUARDS {
                Err(TOO_LARGE)
            } else {
                this.enter(call, path)
            };
        }
        let captures = this.captures(call.function).len();
        let (shape, contents) =
            Shape::split(this, (call.values, Some(captures)), Vec::new(), &path)?;
        let kind = (
            call.function,
            contents.scalars.iter().map(is_constant).collect(),
        );
        if !this.mode.unbounded.contains(&kind) {
            if let Some(outcomes) = this.unroll(group, call, &path) {
                return Ok(outcomes);
            }
            this.mode.unbounded.insert(kind);
        }
        let key = Key {
            function: call.function,
            shape,
            is_guarded: !this.handlers.is_empty(),
        };
        this.call(key, contents, call.tail, path)
    }

    fn ask(_: &mut Evaluator<Self>, _: usize, _: Vec<Term>, _: &Path) -> Evaluated<Term> {
        Err("a hole is open")
    }
}

impl Translator<'_> {
    fn top_level(&mut self, integers: Integers) -> Evaluated<()> {
        self.mode.current = Default::default();
        self.mode.predicates = Default::default();
        self.vars = Default::default();
        self.clauses = Default::default();
        let mut row = Vec::new();
        let mut bounds = Path::default();
        for domain in Layout::domains(&self.program.interface.inputs) {
            let scalar = self.fresh(if domain == Domain::Bool {
                Sort::Bool
            } else {
                Sort::Int
            });
            if matches!(domain, Domain::Choice(_))
                || (domain == Domain::Int && integers != Integers::Unbounded)
            {
                let (low, high) = domain.range().bounds();
                bounds.guards.extend([
                    scalar.clone().ge(Term::int(low)),
                    scalar.clone().le(Term::int(high)),
                ]);
            }
            row.push(scalar);
        }
        let start = self.application("input".into(), row.clone());
        self.clause(&bounds, Some(start.clone()));
        self.main(
            &row,
            Path {
                premises: vec![start],
                ..Path::default()
            },
        )
        .map(drop)
    }

    /// The outcomes of a call with all its recursion inlined. If that fails, it leaves no trace but its work.
    fn unroll(&mut self, group: NodeId, call: Call, path: &Path) -> Option<Outcomes> {
        let clauses = self.clauses.len();
        let vars = self.vars.len();
        let predicates = self.mode.predicates.len();
        let specialisations = self.mode.specialisations.clone();
        let caught = self.handlers.last().map(Vec::len);
        let max_work = self.max_work;
        self.max_work = max_work.min(self.work + UNROLLING_WORK);
        self.mode.unrolling.push((group, path.length()));
        let outcomes = self.enter(call, path.clone()).ok();
        self.mode.unrolling.pop();
        self.max_work = max_work;
        if outcomes.is_none() {
            self.clauses.truncate(clauses);
            self.vars.truncate(vars);
            self.mode.predicates.truncate(predicates);
            self.mode.specialisations = specialisations;
            self.handlers
                .last_mut()
                .into_iter()
                .zip(caught)
                .for_each(|(handler, count)| handler.truncate(count));
        }
        outcomes
    }

    fn summarise(&mut self, index: usize) -> Evaluated<()> {
        let Specialisation {
            key,
            has_tail_recursion,
            has_other_recursion,
            ..
        } = self.mode.specialisations[index].clone();
        let args = Term::vars(0, &key.shape.sorts);
        let mut path = Path::default();
        self.vars.clone_from(&key.shape.sorts);
        path.premises = vec![self.application(format!("called{index}"), args.clone())];
        let is_loop = has_tail_recursion && !has_other_recursion;
        let mut first = args.clone();
        if is_loop {
            let start = self.application(format!("reaches{index}"), [&args[..], &args].concat());
            self.clause(&path, Some(start));
            first = key
                .shape
                .sorts
                .iter()
                .map(|&sort| self.fresh(sort))
                .collect();
            path.premises =
                vec![self.application(format!("reaches{index}"), [&first[..], &args].concat())];
        }
        let mut contents = Contents {
            scalars: args,
            cells: Vec::new(),
        };
        let values = key.shape.filled(self, &mut contents, &mut path);
        self.mode.current = Some(Current {
            index,
            cells: contents.cells.clone(),
            first: is_loop.then(|| first.clone()),
        });
        self.handlers.extend(key.is_guarded.then(Vec::new));
        let returned = self.enter(
            Call {
                function: key.function,
                values: &values,
                tail: true,
            },
            path,
        )?;
        let raised = self.handlers.pop().unwrap_or_default();
        for (is_raised, outcomes) in [(false, returned), (true, raised)] {
            for (path, value) in outcomes {
                let (shape, results) =
                    Shape::split(self, (&[value], None), contents.cells.clone(), &path)?;
                let exit = position_or_push(
                    &mut self.mode.specialisations[index].exits,
                    (is_raised, shape),
                );
                if exit == MAX_EXITS {
                    return Err(DYNAMIC);
                }
                let head = self.application(
                    format!("returns{index}_{exit}"),
                    [first.clone(), results.scalars].concat(),
                );
                self.clause(&path, Some(head));
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        key: Key,
        contents: Contents,
        tail: bool,
        path: Path,
    ) -> Evaluated<Outcomes> {
        let specialisations = &mut self.mode.specialisations;
        let index = specialisations
            .iter()
            .position(|known| known.key == key)
            .unwrap_or(specialisations.len());
        if index == MAX_SPECIALISATIONS {
            return Err(DYNAMIC);
        } else if index == specialisations.len() {
            specialisations.push(Specialisation {
                key,
                exits: Vec::new(),
                has_tail_recursion: false,
                has_other_recursion: false,
            });
        }
        if let Some(current) = self
            .mode
            .current
            .clone()
            .filter(|current| current.index == index)
        {
            // The last turn of a loop must leave the references where the first found them.
            let own = &mut specialisations[index];
            let is_turn = tail && current.cells == contents.cells;
            *(if is_turn {
                &mut own.has_tail_recursion
            } else {
                &mut own.has_other_recursion
            }) = true;
            if let (Some(first), true) = (current.first, is_turn) {
                let next = self.application(
                    format!("reaches{index}"),
                    [first, contents.scalars].concat(),
                );
                self.clause(&path, Some(next));
                return Ok(Vec::new());
            }
        }
        self.exits(index, &contents, path)
    }

    /// Goes on from each way in which a specialisation can end.
    fn exits(
        &mut self,
        index: usize,
        Contents {
            scalars: args,
            cells,
        }: &Contents,
        path: Path,
    ) -> Evaluated<Outcomes> {
        let exits = self.mode.specialisations[index].exits.clone();
        let name = |exit: usize| format!("returns{index}_{exit}");
        // A call that the path has made before ends as it did then.
        let repeat = path
            .premises
            .iter()
            .filter(|premise| premise.args.starts_with(args))
            .find_map(|premise| {
                let exit = (0..exits.len())
                    .find(|&exit| self.mode.predicates[premise.predicate].name == name(exit))?;
                Some((exit, premise.args[args.len()..].to_vec()))
            });
        if repeat.is_none() {
            let called = self.application(format!("called{index}"), args.clone());
            self.clause(&path, Some(called));
        }
        let mut outcomes = Vec::new();
        for (exit, (is_raised, shape)) in exits.iter().enumerate() {
            let mut path = path.clone();
            let scalars = match &repeat {
                Some((earlier, _)) if *earlier != exit => continue,
                Some((_, results)) => results.clone(),
                None => {
                    let results: Vec<_> =
                        shape.sorts.iter().map(|&sort| self.fresh(sort)).collect();
                    path.premises
                        .push(self.application(name(exit), [&args[..], &results].concat()));
                    results
                }
            };
            let value = shape
                .filled(
                    self,
                    &mut Contents {
                        scalars,
                        cells: cells.clone(),
                    },
                    &mut path,
                )
                .remove(0);
            if *is_raised {
                self.raise(value, path)
            } else {
                outcomes.push((path, value))
            }
        }
        Ok(outcomes)
    }

    /// Declares the predicate at its first use.
    fn application(&mut self, name: String, args: Vec<Term>) -> Application {
        let predicate = Predicate {
            name,
            sorts: args.iter().map(Term::sort).collect(),
        };
        Application {
            predicate: position_or_push(&mut self.mode.predicates, predicate),
            args,
        }
    }
}

fn position_or_push<T: PartialEq>(all: &mut Vec<T>, one: T) -> usize {
    all.iter()
        .position(|other| *other == one)
        .unwrap_or_else(|| {
            all.push(one);
            all.len() - 1
        })
}
