//! Builds arrays for the present values, over the weak equivalence graph (Christ and Hoenicke).
//!
//! True equations join arrays, and a store joins its result to its operand at every index but its own. What a
//! read, a store or a constant array says of one index spreads along these edges. Where two that meet disagree,
//! the axioms along the path between them refute the values.

use std::collections::BTreeMap;

use super::Context;
use crate::{Op, Sort, Term, Value};
use graybox_check::proof::Axiom;

/// A term that says which element an array has at an index.
struct Witness {
    node: usize,
    /// A `select`, a `store` or a constant array.
    term: Term,
    element: Value,
}

#[derive(Clone)]
struct Edge {
    to: usize,
    /// The store and the value of its index; `None` for an equation.
    store: Option<(Term, Value)>,
}

/// The arrays of one sort that matter.
#[derive(Default)]
struct Graph {
    /// By node.
    edges: Vec<Vec<Edge>>,
    /// By the value of the index: a term with that value, and the reads and stores there.
    groups: BTreeMap<Value, (Term, Vec<Witness>)>,
    constants: Vec<Witness>,
}

/// The nodes that one index's elements have reached.
#[derive(Default)]
struct Spread<'a> {
    /// By node: the witness whose element it has, and the edge back towards that.
    reached: Vec<Option<(&'a Witness, Option<Edge>)>>,
    nodes: Vec<usize>,
}

fn depth(sort: Sort) -> usize {
    sort.as_array()
        .map_or(0, |array| 1 + depth(array.index).max(depth(array.element)))
}

impl Graph {
    fn join(&mut self, [a, b]: [usize; 2], store: Option<(Term, Value)>) {
        self.edges[a].push(Edge {
            to: b,
            store: store.clone(),
        });
        self.edges[b].push(Edge { to: a, store });
    }

    /// Spreads the witnesses' elements at `index`, or at an index that nothing names. Returns each witness that
    /// disagrees with an earlier one, after that one.
    fn spread<'a>(
        &self,
        witnesses: impl Iterator<Item = &'a Witness>,
        index: Option<&Value>,
        spread: &mut Spread<'a>,
    ) -> Vec<[&'a Witness; 2]> {
        spread
            .nodes
            .drain(..)
            .for_each(|node| spread.reached[node] = None);
        let mut clashes = Vec::new();
        for witness in witnesses {
            if let Some((first, _)) = spread.reached[witness.node] {
                clashes.extend((first.element != witness.element).then_some([first, witness]));
                continue;
            }
            let mut next = spread.nodes.len();
            spread.reached[witness.node] = Some((witness, None));
            spread.nodes.push(witness.node);
            while let Some(&node) = spread.nodes.get(next) {
                next += 1;
                for Edge { to, store } in &self.edges[node] {
                    if spread.reached[*to].is_none()
                        && store.as_ref().is_none_or(|store| Some(&store.1) != index)
                    {
                        spread.reached[*to] = Some((
                            witness,
                            Some(Edge {
                                to: node,
                                store: store.clone(),
                            }),
                        ));
                        spread.nodes.push(*to);
                    }
                }
            }
        }
        clashes
    }
}

impl Spread<'_> {
    /// The steps from a node back to the witness that reached it.
    fn path(&self, node: usize) -> impl Iterator<Item = (usize, &Edge)> {
        let step = |node: usize| Some((node, self.reached[node].as_ref()?.1.as_ref()?));
        std::iter::successors(step(node), move |(_, edge)| step(edge.to))
    }
}

impl Context {
    /// Axioms that the present values break. If there are none, the nodes hold a model. `None` if something is
    /// wrong that no axiom can say.
    pub(in crate::context) fn array_lemmas(&mut self) -> Option<Vec<Axiom>> {
        let mut sorts = Vec::new();
        for node in &mut self.arrays.nodes {
            node.default = None;
            node.entries = Vec::new();
            sorts.extend(
                self.goals
                    .contains(node.need)
                    .then(|| (depth(node.term.sort()), node.term.sort())),
            );
        }
        // Arrays that are indices or elements need their values first.
        sorts.sort_unstable();
        sorts.dedup();
        for (_, sort) in sorts {
            let lemmas = self.build(sort)?;
            if !lemmas.is_empty() {
                return Some(lemmas);
            }
        }
        Some(Vec::new())
    }

    fn graph(&self, sort: Sort) -> Graph {
        let mut graph = Graph {
            edges: vec![Vec::new(); self.arrays.nodes.len()],
            ..Graph::default()
        };
        if sort
            .as_array()
            .is_some_and(|array| array.index == Sort::Bool)
        {
            graph
                .groups
                .extend([false, true].map(|index| (index.into(), (Term::bool(index), Vec::new()))));
        }
        let witness = |array: &Term, term: &Term, element: &Term| Witness {
            node: self.node_of(array),
            term: term.clone(),
            element: self.value(element),
        };
        for term in self.arrays.relevant_terms(&self.goals) {
            let (index, witness) = match (term.op(), term.args()) {
                (Op::Select, [array, index]) if array.sort() == sort => {
                    (index, witness(array, term, term))
                }
                (Op::Store, [array, index, element]) if array.sort() == sort => {
                    graph.join(
                        [self.node_of(term), self.node_of(array)],
                        Some((term.clone(), self.value(index))),
                    );
                    (index, witness(term, term, element))
                }
                (Op::ConstArray, [element]) if term.sort() == sort => {
                    graph.constants.push(witness(term, term, element));
                    continue;
                }
                _ => continue,
            };
            graph
                .groups
                .entry(self.value(index))
                .or_insert_with(|| (index.clone(), Vec::new()))
                .1
                .push(witness);
        }
        self.equalities(sort, true)
            .for_each(|(_, nodes)| graph.join(nodes, None));
        graph
    }

    /// The positions and nodes of the equations between arrays of `sort` that matter and have `value`.
    fn equalities(&self, sort: Sort, value: bool) -> impl Iterator<Item = (usize, [usize; 2])> {
        let all = self.arrays.equalities.iter().enumerate();
        all.filter(move |(_, equality)| {
            self.goals.contains(equality.var)
                && self.sat.value(equality.var.is(value)) == Some(true)
                && self.arrays.nodes[equality.nodes[0]].term.sort() == sort
        })
        .map(|(at, equality)| (at, equality.nodes))
    }

    /// Gives the arrays of one sort their values, and returns the axioms that stand in the way.
    fn build(&mut self, sort: Sort) -> Option<Vec<Axiom>> {
        let graph = self.graph(sort);
        let index_sort = sort.as_array()?.index;
        self.steps += 20 * (self.arrays.nodes.len() + self.arrays.reads.len()) as u64;
        let mut spread = Spread {
            reached: vec![None; graph.edges.len()],
            nodes: Vec::new(),
        };
        let mut lemmas = Vec::new();
        for (index, (term, witnesses)) in &graph.groups {
            for clash in graph.spread(
                witnesses.iter().chain(&graph.constants),
                Some(index),
                &mut spread,
            ) {
                let own_index = clash.iter().find_map(|witness| witness.term.args().get(1));
                self.explain(clash, own_index.unwrap_or(term), &spread, &mut lemmas);
            }
            self.steps += 10 * spread.nodes.len() as u64;
            for &node in &spread.nodes {
                let (witness, _) = spread.reached[node].as_ref()?;
                self.arrays.nodes[node]
                    .entries
                    .push((index.clone(), witness.element.clone()));
            }
        }
        if index_sort != Sort::Bool {
            for clash in graph.spread(graph.constants.iter(), None, &mut spread) {
                let stores = spread
                    .path(clash[1].node)
                    .filter_map(|(_, edge)| edge.store.as_ref());
                let index = unwritten_index(
                    stores.map(|(store, _)| &store.args()[1]).collect(),
                    index_sort,
                )?;
                self.explain(clash, &index, &spread, &mut lemmas);
            }
            for &node in &spread.nodes {
                self.arrays.nodes[node].default =
                    Some(spread.reached[node].as_ref()?.0.element.clone());
            }
        }
        if lemmas.is_empty() {
            let are_alike =
                |[left, right]: [usize; 2]| self.arrays.value(left) == self.arrays.value(right);
            lemmas.extend(
                self.equalities(sort, false)
                    .filter(|(_, nodes)| are_alike(*nodes))
                    .map(|(at, nodes)| {
                        let [left, right] = nodes.map(|node| self.arrays.nodes[node].term.clone());
                        // No input has variables with such indices, and the checker would notice if one had.
                        Axiom::Extensionality {
                            left,
                            right,
                            index: Term::var(usize::MAX - at, index_sort),
                        }
                    }),
            );
        }
        Some(lemmas)
    }

    /// Adds the axioms that carry the element at `index` from one witness to the other.
    fn explain(
        &self,
        clash: [&Witness; 2],
        index: &Term,
        spread: &Spread,
        lemmas: &mut Vec<Axiom>,
    ) {
        let term = |node: usize| self.arrays.nodes[node].term.clone();
        let over_write = |store: &Term| Axiom::ReadOverWrite {
            store: store.clone(),
            index: index.clone(),
        };
        lemmas.extend(
            spread
                .path(clash[1].node)
                .map(|(node, edge)| match &edge.store {
                    Some((store, _)) => over_write(store),
                    None => Axiom::Congruence {
                        arrays: [term(node.min(edge.to)), term(node.max(edge.to))],
                        indices: [index.clone(), index.clone()],
                    },
                }),
        );
        lemmas.extend(clash.into_iter().filter_map(|witness| {
            match (witness.term.op(), witness.term.args()) {
                (Op::Store, _) => Some(over_write(&witness.term)),
                (Op::Select, [array, own]) => Some(Axiom::Congruence {
                    arrays: [array.clone(), array.clone()],
                    indices: [own.clone(), index.clone()],
                }),
                _ => None,
            }
        }));
    }
}

/// A term that differs from all of these indices, whatever their values.
fn unwritten_index(written: Vec<&Term>, sort: Sort) -> Option<Term> {
    match sort {
        _ if written.is_empty() => Some(Value::zero(sort).to_term()),
        Sort::Int => Some(Term::sum(
            written
                .into_iter()
                .map(|index| index.clone().abs())
                .chain([Term::int(1)]),
        )),
        Sort::Bool | Sort::BitVec(_) | Sort::Array(_) => None,
    }
}
