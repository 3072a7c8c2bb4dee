//! Forward unrolling of clauses with one premise at most. Each layer holds the facts of one exact depth as terms
//! over the choices so far, so constants fold and a value that a step copies costs nothing.

use graybox_core::Int;
use graybox_logic::{Linear, Rewriter};

use crate::scalar::{Derivation, Step};
use crate::scheduler::{Stop, Work};
use crate::teacher::{Context, Teacher};
use crate::tuning::bmc::MAX_UNROLLED_TERMS;
use crate::{Clause, Sort, System, Term};

/// A use of a clause in one layer.
struct Instance {
    premise: Option<usize>,
    condition: Term,
    results: Vec<Term>,
}

/// The fact of one predicate in one layer.
struct Fact {
    /// Implies the condition of one of the instances.
    is_derived: Term,
    args: Vec<Term>,
    instances: Vec<Instance>,
}

struct Chain<'a> {
    /// Tidy.
    clauses: &'a [Clause],
    context: Context,
    vars: Vec<Sort>,
    /// The fact of each predicate that can occur there, and last that of false.
    layers: Vec<Vec<Option<Fact>>>,
}

/// Gives up once no longer chain can exist, or would fit in memory.
pub(super) fn search(
    system: &System,
    clauses: &[Clause],
    teacher: &mut Teacher,
) -> Result<Derivation, Stop> {
    let mut chain = Chain {
        clauses,
        context: teacher.context_with(&Term::bool(true)),
        vars: Vec::new(),
        layers: Vec::new(),
    };
    let size: usize = clauses
        .iter()
        .flat_map(Clause::terms)
        .map(|term| term.subterms().len())
        .sum();
    while chain.layers.len() * size < MAX_UNROLLED_TERMS {
        teacher.task.spend(1 + size as Work / 4)?;
        teacher.task.report_depth(chain.layers.len());
        let layer = chain.next_layer(system.predicates.len());
        let mut reached: Vec<_> = layer
            .iter()
            .map(|fact| {
                fact.as_ref()
                    .map_or(Term::bool(false), |fact| fact.is_derived.clone())
            })
            .collect();
        chain.layers.push(layer);
        let failure = reached.split_off(system.predicates.len());
        if chain.context.is_sat(&failure, &mut teacher.task)? {
            let values = chain.context.values(&Term::vars(0, &chain.vars));
            return chain.derivation(&values).ok_or(Stop::GaveUp);
        }
        // Every longer chain passes through this layer.
        let goes_on = Term::or(reached);
        if goes_on.as_bool() == Some(false) || chain.context.core().is_empty() {
            return Err(Stop::GaveUp);
        }
        chain.context.assert(&goes_on);
    }
    Err(Stop::GaveUp)
}

impl Chain<'_> {
    fn fresh(&mut self, sort: Sort) -> Term {
        self.vars.push(sort);
        Term::var(self.vars.len() - 1, sort)
    }

    fn next_layer(&mut self, predicates: usize) -> Vec<Option<Fact>> {
        let mut instances: Vec<Vec<Instance>> = (0..=predicates).map(|_| Vec::new()).collect();
        for clause in self.clauses {
            let premise = clause.body.first().map(|atom| atom.predicate);
            let (is_derived, mut images) = match (premise, self.layers.last()) {
                (None, None) => (Term::bool(true), Vec::new()),
                (Some(premise), Some(layer)) => match &layer[premise] {
                    Some(fact) => (fact.is_derived.clone(), fact.args.clone()),
                    None => continue,
                },
                _ => continue,
            };
            images.extend(
                clause.vars[images.len()..]
                    .iter()
                    .map(|&sort| self.fresh(sort)),
            );
            let mut rewriter = Rewriter::default();
            let condition =
                Term::and([is_derived, rewriter.substitute(&clause.constraint, &images)]);
            if condition.as_bool() != Some(false) {
                let results = clause
                    .head
                    .iter()
                    .flat_map(|head| &head.args)
                    .map(|arg| rewriter.substitute(arg, &images))
                    .collect();
                let head = clause
                    .head
                    .as_ref()
                    .map_or(predicates, |head| head.predicate);
                instances[head].push(Instance {
                    premise,
                    condition,
                    results,
                });
            }
        }
        instances
            .into_iter()
            .map(|instances| self.merge(instances))
            .collect()
    }

    fn merge(&mut self, mut instances: Vec<Instance>) -> Option<Fact> {
        let mut args = Vec::new();
        for (at, first) in instances.first()?.results.clone().into_iter().enumerate() {
            let is_common = instances
                .iter()
                .all(|instance| instance.results[at] == first);
            args.push(if is_common {
                self.named(first)
            } else {
                self.fresh(first.sort())
            });
            for instance in instances.iter_mut().filter(|_| !is_common) {
                let link = args[at].clone().equals(instance.results[at].clone());
                instance.condition = Term::and([instance.condition.clone(), link]);
            }
        }
        let is_derived = self.fresh(Sort::Bool);
        let ways = Term::or(instances.iter().map(|instance| instance.condition.clone()));
        self.context.assert(&is_derived.clone().implies(ways));
        Some(Fact {
            is_derived,
            args,
            instances,
        })
    }

    /// A term with the same value that does not grow from layer to layer.
    fn named(&mut self, term: Term) -> Term {
        let term = if term.sort() == Sort::Int {
            Linear::of(&term).to_term()
        } else {
            term
        };
        if term.tree_size() <= 3 {
            return term;
        }
        let name = self.fresh(term.sort());
        self.context.assert(&name.clone().equals(term));
        name
    }

    /// The chain that ends in false in the last layer.
    fn derivation(&self, values: &[Int]) -> Option<Derivation> {
        let mut steps = Vec::new();
        let mut predicate = None;
        for (depth, layer) in self.layers.iter().enumerate().rev() {
            let fact = layer[predicate.unwrap_or(layer.len() - 1)].as_ref()?;
            let args = fact
                .args
                .iter()
                .map(|arg| arg.value(values))
                .collect::<Option<_>>()?;
            steps.push(Step {
                predicate,
                args,
                from: Vec::from_iter(depth.checked_sub(1)),
                run: None,
            });
            predicate = fact
                .instances
                .iter()
                .find(|instance| instance.condition.holds(values) == Some(true))?
                .premise;
        }
        steps.reverse();
        Some(Derivation { steps })
    }
}
