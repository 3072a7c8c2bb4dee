//! Drops the arguments that say nothing: those that no test depends on, and those that others determine.

use graybox_core::Int;
use rustc_hash::FxHashMap;

use super::lift::Origin;
use super::restore::Undo;
use super::{Traced, Workbench};
use crate::tidy::subterms;
use crate::{Application, Clause, Sort, Term};
use graybox_logic::{Linear, Rewriter};

/// An argument equals `offset` plus the argument at `base`, the first of its class; or just `offset`.
#[derive(Clone, PartialEq, Eq)]
struct Alias {
    base: Option<usize>,
    offset: Int,
}

impl Alias {
    fn value(&self, args: &[Term], sort: Sort) -> Term {
        match self.base {
            None => Term::constant(&self.offset, sort),
            Some(base) if self.offset.is_zero() => args[base].clone(),
            Some(base) => args[base].clone() + Term::int(self.offset.clone()),
        }
    }
}

/// Groups values that are a key plus an offset. A key of `None` makes a constant.
fn aliases<K: Eq + std::hash::Hash>(values: impl Iterator<Item = (Option<K>, Int)>) -> Vec<Alias> {
    let mut firsts = FxHashMap::default();
    let alias = |(at, (key, offset)): (usize, (Option<K>, Int))| match key {
        None => Alias { base: None, offset },
        Some(key) => {
            let (base, start) = firsts.entry(key).or_insert((at, offset.clone()));
            Alias {
                base: Some(*base),
                offset: offset - &*start,
            }
        }
    };
    values.enumerate().map(alias).collect()
}

/// The aliases among the arguments of the head, given those of the premises; `None` before these are derived.
fn consequences(
    clause: &Clause,
    head: &Application,
    known: &[Option<Vec<Alias>>],
) -> Option<Vec<Alias>> {
    let mut images = Vec::new();
    for atom in &clause.body {
        let aliases = known[atom.predicate].as_ref()?.iter().zip(&atom.args);
        images.extend(aliases.map(|(alias, arg)| alias.value(&atom.args, arg.sort())));
    }
    let mut rewriter = Rewriter::default();
    Some(aliases(
        head.args
            .iter()
            .map(|arg| rewriter.substitute(arg, &images))
            .map(|arg| match arg.as_bool() {
                Some(value) => (None, Int::from(value)),
                None if arg.sort() == Sort::Bool => (Some(vec![(arg, Int::ONE)]), Int::ZERO),
                None => {
                    let Linear { terms, constant } = Linear::of(&arg);
                    (Some(terms).filter(|terms| !terms.is_empty()), constant)
                }
            }),
    ))
}

/// What both lists say.
fn join(one: &[Alias], other: &[Alias], sorts: &[Sort]) -> Vec<Alias> {
    aliases(
        one.iter()
            .zip(other)
            .zip(sorts)
            .map(|((one, other), sort)| {
                let key = (one.base, other.base, &one.offset - &other.offset, *sort);
                (
                    Some(key).filter(|_| one.base.is_some() || one != other),
                    one.offset.clone(),
                )
            }),
    )
}

impl Workbench {
    /// Drops each argument that is constant, or an earlier one plus a constant, in every derivation.
    pub(super) fn drop_determined_arguments(&mut self) -> bool {
        let mut known: Vec<Option<Vec<Alias>>> = vec![None; self.predicates.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for Traced { clause, .. } in &self.clauses {
                if self.budget.is_spent() {
                    return false;
                }
                let Some(head) = &clause.head else { continue };
                let Some(new) = consequences(clause, head, &known) else {
                    continue;
                };
                let old = &mut known[head.predicate];
                let sorts = &self.predicates[head.predicate].sorts;
                let joined = Some(
                    old.as_ref()
                        .map_or_else(|| new.clone(), |old| join(old, &new, sorts)),
                );
                changed |= std::mem::replace(old, joined) != *old;
            }
        }
        let mut kept = Vec::new();
        let mut facts = Vec::new();
        for (aliases, predicate) in known.iter().zip(&self.predicates) {
            let args = Term::vars(0, &predicate.sorts);
            let value = |at: usize| {
                aliases.as_ref().map_or(args[at].clone(), |all| {
                    all[at].value(&args, args[at].sort())
                })
            };
            kept.push((0..args.len()).map(|at| value(at) == args[at]).collect());
            facts.push(Term::and(
                (0..args.len()).map(|at| args[at].clone().equals(value(at))),
            ));
        }
        self.narrow(&kept, &facts)
    }

    /// Drops each argument that flows into no constraint.
    pub(super) fn drop_idle_arguments(&mut self) -> bool {
        let mut kept: Vec<_> = self
            .predicates
            .iter()
            .map(|predicate| vec![false; predicate.sorts.len()])
            .collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for Traced { clause, .. } in self.clauses.iter().rev() {
                if self.budget.is_spent() {
                    return false;
                }
                let results = clause
                    .head
                    .iter()
                    .flat_map(|head| head.args.iter().zip(&kept[head.predicate]));
                let needed = results
                    .filter(|(_, kept)| **kept)
                    .map(|(arg, _)| arg)
                    .chain([&clause.constraint]);
                let needed: Vec<_> = subterms(needed).filter_map(Term::as_var).collect();
                let places = clause
                    .body
                    .iter()
                    .flat_map(|atom| (0..atom.args.len()).map(|at| (atom.predicate, at)));
                let places: Vec<_> = places.collect();
                for &(predicate, at) in needed.iter().filter_map(|&var| places.get(var)) {
                    changed |= !std::mem::replace(&mut kept[predicate][at], true);
                }
            }
        }
        self.narrow(&kept, &vec![Term::bool(true); kept.len()])
    }

    /// Leaves each predicate its `kept` arguments. Its entry in `facts` holds of all that it derives.
    fn narrow(&mut self, kept: &[Vec<bool>], facts: &[Term]) -> bool {
        let mut shrinks = vec![false; kept.len()];
        for atom in self
            .clauses
            .iter()
            .flat_map(|traced| traced.clause.applications())
        {
            shrinks[atom.predicate] = kept[atom.predicate].contains(&false);
        }
        let cut = |atom: &Application| Application {
            predicate: atom.predicate,
            args: select(&atom.args, &kept[atom.predicate]),
        };
        for traced in std::mem::take(&mut self.clauses) {
            let clause = &traced.clause;
            if !clause.applications().any(|atom| shrinks[atom.predicate]) {
                self.clauses.push(traced);
                continue;
            }
            let assumed = clause
                .body
                .iter()
                .map(|atom| facts[atom.predicate].substitute(&atom.args));
            let narrow = Clause {
                vars: clause.vars.clone(),
                body: clause.body.iter().map(cut).collect(),
                constraint: Term::and(assumed.chain([clause.constraint.clone()])),
                head: clause.head.as_ref().map(cut),
            };
            let columns = clause
                .body
                .iter()
                .map(|atom| self.columns[atom.predicate].clone())
                .collect();
            let narrow = self.trace(
                narrow,
                Origin::Narrowed {
                    of: traced.origin,
                    columns,
                },
            );
            self.add(narrow);
        }
        for predicate in (0..kept.len()).filter(|&predicate| shrinks[predicate]) {
            let sorts = &mut self.predicates[predicate].sorts;
            let kept = &kept[predicate];
            let args = select(&Term::vars(0, sorts), kept);
            self.undos.push(Undo::Narrowed {
                predicate,
                args,
                fact: facts[predicate].clone(),
            });
            *sorts = select(sorts, kept);
            self.columns[predicate] = select(&self.columns[predicate], kept);
            self.keeps_runs[predicate] = false;
        }
        shrinks.contains(&true)
    }
}

/// The items at which `kept` is true.
pub(super) fn select<T: Clone>(items: &[T], kept: &[bool]) -> Vec<T> {
    items
        .iter()
        .zip(kept)
        .filter(|(_, kept)| **kept)
        .map(|(item, _)| item.clone())
        .collect()
}
