//! The ways in which a formula grows at one node.

use graybox_core::expr::RoundingMode;

use crate::features::Features;
use crate::graph::{Axis, Connective, Extreme, Graph, Node, NodeId, Table, Test, Weight};
use crate::options::Part;

/// What is added to a node's value, or to the 1 that it is multiplied by.
#[derive(Clone, Debug)]
pub(super) enum Addend {
    Constant(f64),
    /// `factor * term`.
    Multiple {
        factor: f64,
        term: NodeId,
    },
    /// `height` where the test holds, and else zero.
    Step {
        height: f64,
        test: Test,
    },
    /// `slope * (term - at)` above `at` or below it, and else zero.
    Hinge {
        slope: f64,
        term: NodeId,
        at: f64,
        is_above: bool,
    },
    /// A value for each level of a category, times the term if there is one.
    Lookup {
        category: usize,
        cells: Vec<f64>,
        term: Option<NodeId>,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Edit {
    Add(Addend),
    /// Multiplies by one more than the addend.
    Scale(Addend),
    /// Adds or subtracts a term as it is.
    Join {
        term: NodeId,
        is_subtracted: bool,
    },
    /// Multiplies by `factor * term`.
    Multiply {
        factor: f64,
        term: NodeId,
    },
    /// Puts `factor * term` in the node's place.
    Replace {
        factor: f64,
        term: NodeId,
    },
    /// Bounds the value by `factor * term + offset`.
    Clamp {
        extreme: Extreme,
        term: Option<(Weight, NodeId)>,
        offset: Weight,
    },
    /// Changes the slope above `at`: of brackets, or of the value as a function of itself.
    Bend {
        at: f64,
        rise: f64,
    },
    /// Where the test holds, puts a constant in the node's place.
    Override {
        test: Test,
        value: Weight,
    },
    /// Where the test holds, puts a term in the node's place.
    Switch {
        test: Test,
        term: NodeId,
    },
    /// Gives the rows where the test holds a copy of the node, with weights of its own.
    Split(Test),
    /// Gives a table a second axis: that of a test, or all levels of a category.
    Cross(Key),
    /// Rounds the value times `factor`, and makes up for the factor and for the mean `shift`.
    Round {
        factor: f64,
        step: f64,
        mode: RoundingMode,
        shift: f64,
    },
    /// Rounds to a multiple of a term, such as the size of a pack.
    RoundToTerm {
        term: NodeId,
        mode: RoundingMode,
    },
    /// Joins a test to a condition.
    Connect(Connective, Test),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Key {
    Test(Test),
    Category(usize),
}

impl Addend {
    fn build(&self, graph: &mut Graph, features: &Features, base: f64) -> NodeId {
        let addend = match *self {
            Self::Constant(value) => return graph.free(base + value),
            Self::Step { height, test } => {
                let then = graph.free(base + height);
                let otherwise = graph.fixed(base);
                return graph.branch(test, then, otherwise);
            }
            Self::Multiple { factor, term } => graph.multiple(factor, term),
            Self::Hinge {
                slope,
                term,
                at,
                is_above,
            } => {
                let at = graph.free(at);
                let (excess, slope) = if is_above {
                    (graph.difference(term, at), slope)
                } else {
                    (graph.difference(at, term), -slope)
                };
                let zero = graph.fixed(0.0);
                let hinge = graph.extreme(Extreme::Max, excess, zero);
                graph.multiple(slope, hinge)
            }
            Self::Lookup {
                category,
                ref cells,
                term,
            } => {
                let axes = vec![Axis::of_category(graph, features, category)];
                let base = if term.is_none() { base } else { 0.0 };
                let cells = cells.iter().map(|cell| Weight::free(base + cell)).collect();
                let table = graph.add(Node::Table(Table { axes, cells }));
                let Some(term) = term else { return table };
                graph.product(table, term)
            }
        };
        let base = graph.fixed(base);
        graph.sum(base, addend)
    }
}

impl Edit {
    /// The family that it belongs to.
    pub(super) fn part(&self) -> Part {
        match self {
            Self::Add(addend) | Self::Scale(addend) => match addend {
                Addend::Constant(_) | Addend::Multiple { .. } => Part::Arithmetic,
                Addend::Step { .. } => Part::Conditions,
                Addend::Hinge { .. } => Part::Kinks,
                Addend::Lookup { .. } => Part::Lookups,
            },
            Self::Join { .. } | Self::Multiply { .. } | Self::Replace { .. } => Part::Arithmetic,
            Self::Clamp { .. } | Self::Bend { .. } => Part::Kinks,
            Self::Override { .. } | Self::Switch { .. } | Self::Split(_) | Self::Connect(..) => {
                Part::Conditions
            }
            Self::Cross(_) => Part::Lookups,
            Self::Round { .. } | Self::RoundToTerm { .. } => Part::Rounding,
        }
    }

    /// Edits of one kind tend to mend the same fault in the same way.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        use std::mem::discriminant;
        match (self, other) {
            (Self::Add(a), Self::Add(b)) | (Self::Scale(a), Self::Scale(b)) => {
                discriminant(a) == discriminant(b)
            }
            _ => discriminant(self) == discriminant(other),
        }
    }

    pub(super) fn apply(&self, graph: &Graph, site: NodeId, features: &Features) -> Graph {
        graph.replaced(site, |edited| self.build(edited, graph, site, features))
    }

    fn build(
        &self,
        graph: &mut Graph,
        original: &Graph,
        site: NodeId,
        features: &Features,
    ) -> NodeId {
        match *self {
            Self::Add(ref addend) => {
                let addend = addend.build(graph, features, 0.0);
                graph.sum(site, addend)
            }
            Self::Scale(ref addend) => {
                let factor = addend.build(graph, features, 1.0);
                graph.product(site, factor)
            }
            Self::Join {
                term,
                is_subtracted: true,
            } => graph.difference(site, term),
            Self::Join { term, .. } => graph.sum(site, term),
            Self::Multiply { factor, term } => {
                let multiple = graph.multiple(factor, term);
                graph.product(site, multiple)
            }
            Self::Replace { factor, term } => graph.multiple(factor, term),
            Self::Clamp {
                extreme,
                term,
                offset,
            } => {
                let mut bound = graph.constant(offset);
                if let Some((factor, term)) = term {
                    let factor = graph.constant(factor);
                    let multiple = graph.product(factor, term);
                    bound = graph.sum(multiple, bound);
                }
                graph.extreme(extreme, site, bound)
            }
            Self::Bend { at, rise } => graph.add(bent(original, site, at, rise)),
            Self::Override { test, value } => {
                let value = graph.constant(value);
                graph.branch(test, value, site)
            }
            Self::Switch { test, term } => graph.branch(test, term, site),
            Self::Split(test) => {
                let copy = graph.import(original, site);
                graph.branch(test, copy, site)
            }
            Self::Cross(key) => {
                let axis = match key {
                    Key::Test(test) => Axis::of_test(test).0,
                    Key::Category(category) => Axis::of_category(graph, features, category),
                };
                crossed(graph, site, axis).unwrap_or(site)
            }
            Self::Round {
                factor,
                step,
                mode,
                shift,
            } => {
                let scale = graph.fixed(factor);
                let value = graph.product(scale, site);
                let mut rounded = graph.add(Node::Round { value, step, mode });
                if factor != 1.0 {
                    rounded = graph.multiple(1.0 / factor, rounded);
                }
                if shift == 0.0 {
                    rounded
                } else {
                    graph.offset(rounded, -shift)
                }
            }
            Self::RoundToTerm { term, mode } => {
                let value = graph.quotient(site, term);
                let step = 1.0;
                let count = graph.add(Node::Round { value, step, mode });
                graph.product(count, term)
            }
            Self::Connect(connective, test) => {
                let test = graph.add(Node::Test(test));
                graph.add(Node::Junction(connective, vec![site, test]))
            }
        }
    }
}

fn bent(graph: &Graph, site: NodeId, at: f64, rise: f64) -> Node {
    let (amount, mut brackets) = match &graph.nodes[site] {
        Node::Brackets { amount, brackets } => (*amount, brackets.clone()),
        _ => (site, vec![[Weight::fixed(0.0), Weight::free(1.0)]]),
    };
    let position = brackets.partition_point(|[start, _]| start.value < at);
    let rate_before = position
        .checked_sub(1)
        .map_or(0.0, |before| brackets[before][1].value);
    brackets.insert(position, [Weight::free(at), Weight::free(rate_before)]);
    for [_, rate] in &mut brackets[position..] {
        *rate = Weight::free(rate.value + rise);
    }
    Node::Brackets { amount, brackets }
}

fn crossed(graph: &mut Graph, site: NodeId, axis: Axis) -> Option<NodeId> {
    let table = graph.as_table(site)?;
    let other = Table {
        axes: vec![axis],
        cells: Vec::new(),
    };
    let axes = Table::common_axes(&[&table, &other], graph);
    let cells = table.cells_on(&axes, graph).into_iter();
    let cells = cells.map(|cell| Weight::free(cell.value)).collect();
    (axes.len() <= 2).then(|| graph.add(Node::Table(Table { axes, cells })))
}
