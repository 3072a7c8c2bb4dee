//! Exact search for derivations, arrays and all, by unfolding the queries on demand (Lal, Qadeer and Lahiri's
//! stratified inlining).
//!
//! A *node* is a fact that may be needed. While it is *open*, no clause has been offered for it, and it is assumed not
//! to be needed. The open nodes in the core of a failed query are unfolded next.

use graybox_core::{Budget, Int};
use graybox_smt::{Satisfiability, Session};
use rustc_hash::FxHashMap;

use super::accesses::is_array;
use super::regions::Regions;
use crate::tuning::arrays::MOST_NODES;
use crate::{Clause, Run, Solver, Sort, System, Term, Value};
use graybox_logic::{Derivation, Step};

struct Node {
    predicate: Option<usize>,
    args: Vec<Term>,
    is_needed: Term,
    /// Its place in the tree of a derivation, which holds one fact. So alternatives share their premises.
    place: usize,
    /// For each clause that was offered, whether it is used, and the nodes of its premises.
    uses: Option<Vec<(Term, Vec<usize>)>>,
    run: Option<Run>,
}

/// What came of a search.
pub(super) enum Finding {
    Bug(Derivation),
    /// There is no derivation of the kind sought, because of what these regions hold.
    Refuted(Vec<usize>),
    Undecided,
}

pub(super) struct Unfolding<'a> {
    system: &'a System,
    regions: &'a Regions,
    /// The clauses that conclude each predicate, or false.
    definitions: FxHashMap<Option<usize>, Vec<&'a Clause>>,
    session: Session,
    variables: usize,
    /// The root, which stands for false, comes first.
    nodes: Vec<Node>,
    /// From a place and the position of a premise.
    places: FxHashMap<(usize, usize), usize>,
    /// From a place and a predicate.
    occupants: FxHashMap<(usize, usize), usize>,
    /// Regions, each with an assumption without which its contents do not pass from one step to the next.
    switches: Vec<(usize, Term)>,
}

impl<'a> Unfolding<'a> {
    /// A refutation can blame only the `suspects` among the regions.
    pub(super) fn new(
        system: &'a System,
        regions: &'a Regions,
        suspects: &[usize],
        solver: &Solver,
    ) -> Self {
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for clause in &system.clauses {
            definitions
                .entry(clause.head.as_ref().map(|head| head.predicate))
                .or_default()
                .push(clause);
        }
        Self {
            system,
            regions,
            definitions,
            session: Session::new(solver),
            variables: suspects.len(),
            nodes: vec![Node {
                predicate: None,
                args: Vec::new(),
                is_needed: Term::bool(true),
                place: 0,
                uses: None,
                run: None,
            }],
            places: FxHashMap::default(),
            occupants: FxHashMap::default(),
            switches: suspects
                .iter()
                .enumerate()
                .map(|(at, &region)| (region, Term::var(at, Sort::Bool)))
                .collect(),
        }
    }

    fn fresh(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        Term::var(self.variables - 1, sort)
    }

    /// Whether an argument is an array that is only passed on, so that one value will do throughout.
    fn is_idle(&self, predicate: usize, at: usize) -> bool {
        self.system.predicates[predicate].sorts[at]
            .as_array()
            .is_some()
            && self.regions.of[predicate][at].is_none()
    }

    fn premise(&mut self, parent: usize, position: usize, predicate: usize) -> usize {
        let next = self.places.len() + 1;
        let place = *self
            .places
            .entry((self.nodes[parent].place, position))
            .or_insert(next);
        let node = *self
            .occupants
            .entry((place, predicate))
            .or_insert(self.nodes.len());
        if node == self.nodes.len() {
            let sorts = self.system.predicates[predicate].sorts.iter().enumerate();
            let arg = |(at, &sort)| {
                if self.is_idle(predicate, at) {
                    Value::zero(sort).to_term()
                } else {
                    self.fresh(sort)
                }
            };
            let args = sorts.map(arg).collect();
            let is_needed = self.fresh(Sort::Bool);
            self.nodes.push(Node {
                predicate: Some(predicate),
                args,
                is_needed,
                place,
                uses: None,
                run: None,
            });
        }
        node
    }

    /// Offers the clauses that are `wanted` for an open node.
    fn unfold(&mut self, node: usize, wanted: impl Fn(&Clause) -> bool) {
        let clauses = self
            .definitions
            .get(&self.nodes[node].predicate)
            .cloned()
            .unwrap_or_default();
        let mut uses = Vec::new();
        for clause in clauses.into_iter().filter(|clause| wanted(clause)) {
            let body = clause.body.iter().enumerate();
            let premises: Vec<_> = body
                .map(|(position, atom)| self.premise(node, position, atom.predicate))
                .collect();
            let mut facts: Vec<_> = premises
                .iter()
                .map(|&premise| self.nodes[premise].is_needed.clone())
                .collect();
            let mut images = vec![None; clause.vars.len()];
            let mut links = Vec::new();
            for (position, (atom, &owner)) in clause
                .applications()
                .zip(premises.iter().chain([&node]))
                .enumerate()
            {
                for (at, (arg, own)) in atom.args.iter().zip(&self.nodes[owner].args).enumerate() {
                    let region =
                        self.regions.of[atom.predicate][at].filter(|_| position < premises.len());
                    let switch = self.switches.iter().find(|switch| Some(switch.0) == region);
                    match (arg.as_var().filter(|&var| images[var].is_none()), switch) {
                        _ if is_array(arg) && self.is_idle(atom.predicate, at) => {}
                        (Some(var), None) => images[var] = Some(own.clone()),
                        _ => links.push((
                            switch.map_or(Term::bool(true), |switch| switch.1.clone()),
                            own.clone(),
                            arg,
                        )),
                    }
                }
            }
            let mut copy = |term: &Term| {
                term.replace(|var, old| {
                    Some(
                        images[var]
                            .get_or_insert_with(|| self.fresh(old.sort()))
                            .clone(),
                    )
                })
            };
            facts.push(copy(&clause.constraint));
            facts.extend(
                links
                    .into_iter()
                    .map(|(switch, own, arg)| switch.implies(own.equals(copy(arg)))),
            );
            let is_used = self.fresh(Sort::Bool);
            self.session
                .assert(&is_used.clone().implies(Term::and(facts)));
            uses.push((is_used, premises));
        }
        let is_derived = Term::or(uses.iter().map(|(is_used, _)| is_used.clone()));
        self.session
            .assert(&self.nodes[node].is_needed.clone().implies(is_derived));
        self.nodes[node].uses = Some(uses);
    }

    /// Offers an abstract run for an open node, between `ends` that start with the scalars. The arrays stay as they
    /// are. That is a guess, which only the checker can confirm.
    fn leap(&mut self, node: usize, predicate: usize, ends: [&[Value]; 2], run: &Run) {
        let premise = self.premise(node, 0, predicate);
        let before = &self.nodes[premise].args;
        let after = &self.nodes[node].args;
        let mut facts = vec![self.nodes[premise].is_needed.clone()];
        for (args, values) in [before, after].into_iter().zip(ends) {
            let scalars = args.iter().filter(|arg| !is_array(arg));
            facts.extend(
                scalars
                    .zip(values)
                    .map(|(arg, value)| arg.clone().equals(value.to_term())),
            );
        }
        let arrays = before.iter().zip(after).filter(|(arg, _)| is_array(arg));
        facts.extend(arrays.map(|(before, after)| before.clone().equals(after.clone())));
        let widened = |stride: &Vec<Int>| {
            let mut scalars = stride.iter().cloned();
            after
                .iter()
                .map(|arg| if is_array(arg) { None } else { scalars.next() }.unwrap_or_default())
                .collect()
        };
        let run = Run {
            cycle: run.cycle.iter().map(widened).collect(),
            repeat: run.repeat.clone(),
        };
        self.session
            .assert(&self.nodes[node].is_needed.clone().implies(Term::and(facts)));
        self.nodes[node].uses = Some(vec![(Term::bool(true), vec![premise])]);
        self.nodes[node].run = Some(run);
    }

    /// Looks for a derivation with the predicates of `sketch`, at any arguments but those of its runs.
    pub(super) fn follow(mut self, sketch: &[Step], work: u64, budget: &Budget) -> Finding {
        let mut pending = vec![(0, sketch.len() - 1)];
        while let Some((node, step)) = pending.pop() {
            if self.nodes.len() > MOST_NODES || budget.is_spent() {
                return Finding::Undecided;
            }
            let from = &sketch[step].from;
            let predicates: Vec<_> = from
                .iter()
                .filter_map(|&earlier| sketch[earlier].predicate)
                .collect();
            match &sketch[step].run {
                Some(run) => self.leap(
                    node,
                    predicates[0],
                    [&sketch[from[0]].args, &sketch[step].args],
                    run,
                ),
                None => self.unfold(node, |clause| {
                    clause
                        .body
                        .iter()
                        .map(|atom| &atom.predicate)
                        .eq(&predicates)
                }),
            }
            for (position, (&earlier, predicate)) in from.iter().zip(predicates).enumerate() {
                pending.push((self.premise(node, position, predicate), earlier));
            }
        }
        let switches: Vec<_> = self
            .switches
            .iter()
            .map(|(_, switch)| switch.clone())
            .collect();
        match self.session.check(&switches, work, budget) {
            Satisfiability::Sat => self.derivation(),
            Satisfiability::Unsat => Finding::Refuted(
                self.session
                    .core()
                    .iter()
                    .map(|&at| self.switches[at].0)
                    .collect(),
            ),
            Satisfiability::Unknown => Finding::Undecided,
        }
    }

    /// Goes on looking for any derivation, for about `work`. Refuted also means that it can go no further.
    pub(super) fn deepen(&mut self, work: u64, budget: &Budget) -> Finding {
        let limit = self.session.work() + work;
        if self.nodes[0].uses.is_none() {
            self.unfold(0, |_| true);
        }
        while self.session.work() < limit && !budget.is_spent() {
            let open: Vec<_> = (0..self.nodes.len())
                .filter(|&node| self.nodes[node].uses.is_none())
                .collect();
            let unneeded: Vec<_> = open
                .iter()
                .map(|&node| !self.nodes[node].is_needed.clone())
                .collect();
            let core = match self.session.check(&unneeded, work, budget) {
                Satisfiability::Sat => return self.derivation(),
                Satisfiability::Unsat => self.session.core(),
                Satisfiability::Unknown => break,
            };
            if core.is_empty() || self.nodes.len() > MOST_NODES {
                return Finding::Refuted(Vec::new());
            }
            core.into_iter()
                .for_each(|at| self.unfold(open[at], |_| true));
        }
        Finding::Undecided
    }

    fn derivation(&mut self) -> Finding {
        // Each node of the tree with where its premises are listed, parents first.
        let mut tree = vec![0];
        let mut steps = Vec::new();
        while let Some(node) = tree.get(steps.len()).map(|&node| &self.nodes[node]) {
            let used = node
                .uses
                .iter()
                .flatten()
                .find(|(is_used, _)| self.session.bool(is_used));
            let Some((_, premises)) = used else {
                return Finding::Undecided;
            };
            let args = node
                .args
                .iter()
                .map(|arg| self.session.value(arg))
                .collect();
            let from = (tree.len()..tree.len() + premises.len()).collect();
            steps.push(Step {
                predicate: node.predicate,
                args,
                from,
                run: node.run.clone(),
            });
            tree.extend(premises);
        }
        steps.reverse();
        steps
            .iter_mut()
            .flat_map(|step: &mut Step| &mut step.from)
            .for_each(|at| *at = tree.len() - 1 - *at);
        Finding::Bug(Derivation { steps })
    }
}
