//! All derivations up to some shape, as one formula that grows.
//!
//! A node of the tree stands for one fact, of any predicate that can occur there. Its children stand for the
//! first, second and later premises of whichever clause derives it, so linear clauses make a chain. Leaves are
//! assumed to be unused, and those that the teacher blames are expanded next.

use std::collections::BTreeMap;

use graybox_core::Int;
use rand::Rng;
use rand::rngs::SmallRng;

use crate::engines::accelerate::Shortcut;
use crate::scalar::{Derivation, Step};
use crate::scheduler::Stop;
use crate::teacher::Teacher;
use crate::{Clause, Run, Sort, System, Term};

/// A fact of one predicate at one node.
#[derive(Clone)]
struct Fact {
    used: Term,
    args: Vec<Term>,
}

/// A use of a clause or a shortcut at one node.
struct Instance {
    rule: usize,
    chosen: Term,
    last_var: Option<Term>,
}

struct Node {
    /// True if any of its facts is used.
    used: Term,
    facts: BTreeMap<Option<usize>, Fact>,
    instances: Vec<Instance>,
    children: Vec<usize>,
    parent: Option<usize>,
}

pub(crate) struct Unrolling<'a> {
    system: &'a System,
    /// Tidy clauses, then the shortcuts.
    rules: Vec<(&'a Clause, Option<&'a Shortcut>)>,
    nodes: Vec<Node>,
    leaves: Vec<usize>,
    /// The leaves to expand next.
    blamed: Vec<usize>,
    vars: usize,
}

impl<'a> Unrolling<'a> {
    /// With `any_root`, the root may be any fact, as [`Self::reach`] needs; otherwise it is false.
    pub(crate) fn new(
        system: &'a System,
        clauses: &'a [Clause],
        shortcuts: &'a [Shortcut],
        any_root: bool,
    ) -> Self {
        let rules = clauses.iter().map(|clause| (clause, None)).chain(
            shortcuts
                .iter()
                .map(|shortcut| (&shortcut.clause, Some(shortcut))),
        );
        let mut this = Self {
            system,
            rules: rules.collect(),
            nodes: Vec::new(),
            leaves: Vec::new(),
            blamed: vec![0],
            vars: 0,
        };
        let root = this.add_node(None);
        for predicate in (0..system.predicates.len())
            .filter(|_| any_root)
            .map(Some)
            .chain([None])
        {
            this.fact(root, predicate);
        }
        this
    }

    fn fresh(&mut self, sorts: &[Sort]) -> Vec<Term> {
        self.vars += sorts.len();
        Term::vars(self.vars - sorts.len(), sorts)
    }

    fn flag(&mut self) -> Term {
        self.fresh(&[Sort::Bool]).remove(0)
    }

    fn add_node(&mut self, parent: Option<usize>) -> usize {
        let used = self.flag();
        self.leaves.push(self.nodes.len());
        self.nodes.push(Node {
            used,
            facts: BTreeMap::new(),
            instances: Vec::new(),
            children: Vec::new(),
            parent,
        });
        self.nodes.len() - 1
    }

    fn fact(&mut self, node: usize, predicate: Option<usize>) -> Fact {
        if !self.nodes[node].facts.contains_key(&predicate) {
            let sorts = predicate.map_or(&[][..], |predicate| {
                &self.system.predicates[predicate].sorts
            });
            let fact = Fact {
                used: self.flag(),
                args: self.fresh(sorts),
            };
            self.nodes[node].facts.insert(predicate, fact);
        }
        self.nodes[node].facts[&predicate].clone()
    }

    fn expand(&mut self, node: usize, teacher: &mut Teacher) -> Result<(), Stop> {
        self.leaves.retain(|&leaf| leaf != node);
        let mut ways = BTreeMap::<_, Vec<Term>>::new();
        for (rule, (clause, shortcut)) in self.rules.clone().into_iter().enumerate() {
            let predicate = clause.head.as_ref().map(|head| head.predicate);
            let Some(result) = self.nodes[node].facts.get(&predicate).cloned() else {
                continue;
            };
            let mut images = Vec::new();
            let mut demands = Vec::new();
            for (position, atom) in clause.body.iter().enumerate() {
                if position == self.nodes[node].children.len() {
                    let child = self.add_node(Some(node));
                    self.nodes[node].children.push(child);
                }
                let child = self.nodes[node].children[position];
                let premise = self.fact(child, Some(atom.predicate));
                images.extend(premise.args);
                demands.extend([premise.used, self.nodes[child].used.clone()]);
            }
            images.extend(self.fresh(&clause.vars[images.len()..]));
            let results = clause
                .head
                .iter()
                .flat_map(|head| &head.args)
                .zip(result.args);
            demands.extend(results.map(|(value, arg)| arg.equals(value.substitute(&images))));
            demands.push(clause.constraint.substitute(&images));
            // One shortcut does all that the same shortcut twice in a row can.
            let later = self.nodes[node]
                .parent
                .filter(|_| shortcut.is_some())
                .into_iter()
                .flat_map(|parent| &self.nodes[parent].instances);
            demands.extend(
                later
                    .filter(|later| later.rule == rule)
                    .map(|later| !later.chosen.clone()),
            );

            let chosen = self.flag();
            teacher.assert(&chosen.clone().implies(Term::and(demands)));
            teacher.task.spend(20)?;
            ways.entry(predicate).or_default().push(chosen.clone());
            self.nodes[node].instances.push(Instance {
                rule,
                chosen,
                last_var: images.pop(),
            });
        }
        for (predicate, fact) in &self.nodes[node].facts {
            teacher.assert(
                &fact
                    .used
                    .clone()
                    .implies(Term::or(ways.remove(predicate).unwrap_or_default())),
            );
        }
        Ok(())
    }

    fn unused_leaves(&self) -> Vec<Term> {
        self.leaves
            .iter()
            .map(|&leaf| !self.nodes[leaf].used.clone())
            .collect()
    }

    /// Grows the tree, and looks for a derivation of false in it. Gives up if no larger tree can hold one.
    pub(crate) fn deepen(&mut self, teacher: &mut Teacher) -> Result<Option<Derivation>, Stop> {
        if self.blamed.is_empty() {
            return Err(Stop::GaveUp);
        }
        std::mem::take(&mut self.blamed)
            .into_iter()
            .try_for_each(|leaf| self.expand(leaf, teacher))?;
        let assumptions = [
            self.unused_leaves(),
            vec![self.nodes[0].facts[&None].used.clone()],
        ]
        .concat();
        if teacher.is_sat(&assumptions)? {
            return Ok(Some(Derivation {
                steps: self.steps(None, teacher)?,
            }));
        }
        self.blamed = teacher
            .core()
            .into_iter()
            .filter_map(|at| self.leaves.get(at).copied())
            .collect();
        Ok(None)
    }

    /// The derivation of some fact: if possible a deep one that satisfies `wanted`, and with a large argument
    /// the more often the greater `magnitude` is.
    pub(crate) fn reach(
        &self,
        wanted: impl Fn(usize) -> Term,
        magnitude: usize,
        rng: &mut SmallRng,
        teacher: &mut Teacher,
    ) -> Result<Option<Vec<Step>>, Stop> {
        let facts: Vec<_> = self.nodes[0]
            .facts
            .iter()
            .filter_map(|(predicate, fact)| Some(((*predicate)?, fact)))
            .collect();
        let mut novel = Vec::new();
        let mut far = Vec::new();
        for (predicate, fact) in &facts {
            novel.push(
                fact.used
                    .clone()
                    .implies(wanted(*predicate).substitute(&fact.args)),
            );
            if let Some(arg) = fact
                .args
                .get(rng.random_range(0..=fact.args.len()))
                .filter(|arg| arg.sort() == Sort::Int)
            {
                let bits = rng.random_range(0..=(4 * magnitude).min(24));
                let bound = Term::int(rng.random_range(0..1i64 << bits));
                far.push(if rng.random_ratio(3, 4) {
                    bound.le(arg.clone())
                } else {
                    arg.clone().le(-bound)
                });
            }
        }
        let deepest = self
            .nodes
            .iter()
            .skip(1)
            .rfind(|node| !node.instances.is_empty());
        let wishes = [
            Term::and(novel),
            Term::and(deepest.map(|node| node.used.clone())),
            Term::and(far),
        ];
        teacher.scoped(|teacher| {
            teacher.assert(&Term::or(facts.iter().map(|(_, fact)| fact.used.clone())));
            let mut granted = Term::vars(self.vars, &[Sort::Bool; 3]);
            granted
                .iter()
                .zip(wishes)
                .for_each(|(switch, wish)| teacher.assert(&switch.clone().implies(wish)));
            while !teacher.is_sat(&[granted.clone(), self.unused_leaves()].concat())? {
                let Some(at) = teacher.core().into_iter().rfind(|&at| at < granted.len()) else {
                    return Ok(None);
                };
                granted.remove(at);
            }
            let used = teacher.values(
                &facts
                    .iter()
                    .map(|(_, fact)| fact.used.clone())
                    .collect::<Vec<_>>(),
            );
            let (predicate, _) = facts[used.iter().position(Int::is_one).ok_or(Stop::GaveUp)?];
            self.steps(Some(predicate), teacher).map(Some)
        })
    }

    /// Reads the derivation of the root's fact of `predicate` from the teacher's model.
    fn steps(&self, predicate: Option<usize>, teacher: &mut Teacher) -> Result<Vec<Step>, Stop> {
        // Parents first, with `from` as places in this list. Reversed, it is a derivation.
        let mut steps = Vec::new();
        let mut wanted = vec![(0, predicate)];
        while let Some(&(node, predicate)) = wanted.get(steps.len()) {
            let Node {
                facts,
                instances,
                children,
                ..
            } = &self.nodes[node];
            let concludes = |instance: &&Instance| {
                self.rules[instance.rule]
                    .0
                    .head
                    .as_ref()
                    .map(|head| head.predicate)
                    == predicate
            };
            let candidates: Vec<_> = instances.iter().filter(concludes).collect();
            let asked = candidates
                .iter()
                .map(|instance| &instance.chosen)
                .chain(&facts[&predicate].args);
            let mut chosen = teacher.values(&asked.cloned().collect::<Vec<_>>());
            let args = chosen.split_off(candidates.len());
            let instance = candidates[chosen.iter().position(Int::is_one).ok_or(Stop::GaveUp)?];
            let (clause, shortcut) = self.rules[instance.rule];
            let run = shortcut
                .zip(instance.last_var.clone())
                .map(|(shortcut, rounds)| Run {
                    cycle: shortcut.cycle.clone(),
                    repeat: teacher.values(&[rounds]).remove(0),
                });
            steps.push(Step {
                predicate,
                args,
                from: (wanted.len()..wanted.len() + clause.body.len()).collect(),
                run,
            });
            wanted.extend(
                children
                    .iter()
                    .zip(&clause.body)
                    .map(|(&child, atom)| (child, Some(atom.predicate))),
            );
        }
        let last = steps.len() - 1;
        steps
            .iter_mut()
            .flat_map(|step| &mut step.from)
            .for_each(|place| *place = last - *place);
        steps.reverse();
        Ok(steps)
    }
}
