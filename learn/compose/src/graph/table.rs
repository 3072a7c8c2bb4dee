//! Tables of constants, looked up by categories and by bands of numbers.

use super::{Graph, Node, NodeId, Test, Weight};
use crate::cut::Cut;
use crate::features::Features;
use crate::levels::Levels;

/// What chooses a row or a column of a table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Axis {
    /// Disjoint sets that cover the levels of a category.
    Groups {
        category: usize,
        groups: Vec<Levels>,
    },
    /// The bands between ascending cuts.
    Bands { key: NodeId, cuts: Vec<Cut> },
}

/// With no axis, a constant.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    pub(crate) axes: Vec<Axis>,
    /// The last axis varies fastest.
    pub(crate) cells: Vec<Weight>,
}

impl Axis {
    /// An entry for each level of a category. Levels that are numbers become bands.
    pub(crate) fn of_category(graph: &mut Graph, features: &Features, category: usize) -> Self {
        let described = &features.categories[category];
        match described.quantity {
            Some(quantity) => {
                let values = &features.quantities[quantity].few_values;
                let cuts = values.windows(2).map(|pair| Cut::between(pair[0], pair[1]));
                Self::Bands {
                    key: graph.add(Node::Column(quantity)),
                    cuts: cuts.collect(),
                }
            }
            None => {
                let count = described.levels.len();
                let groups = (0..count).map(|level| Levels::of([level], count)).collect();
                Self::Groups { category, groups }
            }
        }
    }

    /// The two entries that a test tells apart, and the one of them where it holds.
    pub(crate) fn of_test(test: Test) -> (Self, usize) {
        match test {
            Test::Threshold {
                key,
                cut,
                holds_above,
            } => {
                let cuts = vec![cut];
                (Self::Bands { key, cuts }, usize::from(holds_above))
            }
            Test::Member { category, levels } => {
                let groups = vec![levels.complement(), levels];
                (Self::Groups { category, groups }, 1)
            }
        }
    }

    pub(crate) fn key(&self) -> Option<NodeId> {
        match self {
            Self::Groups { .. } => None,
            Self::Bands { key, .. } => Some(*key),
        }
    }

    pub(super) fn key_mut(&mut self) -> Option<&mut NodeId> {
        match self {
            Self::Groups { .. } => None,
            Self::Bands { key, .. } => Some(key),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Groups { groups, .. } => groups.len(),
            Self::Bands { cuts, .. } => cuts.len() + 1,
        }
    }

    /// The pairs of entries that can become one, each in ascending order.
    pub(crate) fn mergeable(&self) -> Vec<[usize; 2]> {
        let seconds = 1..self.len();
        match self {
            Self::Bands { .. } => seconds.map(|second| [second - 1, second]).collect(),
            Self::Groups { .. } => seconds
                .flat_map(|second| (0..second).map(move |first| [first, second]))
                .collect(),
        }
    }

    fn has_key_of(&self, other: &Self, graph: &Graph) -> bool {
        match (self, other) {
            (Self::Groups { category: a, .. }, Self::Groups { category: b, .. }) => a == b,
            (Self::Bands { key: a, .. }, Self::Bands { key: b, .. }) => graph.are_equal(*a, *b),
            _ => false,
        }
    }

    /// Splits its entries by those of an axis with the same key.
    fn refine(&mut self, other: &Self) {
        match (self, other) {
            (Self::Groups { groups, .. }, Self::Groups { groups: others, .. }) => {
                let parts = groups
                    .iter()
                    .flat_map(|group| others.iter().map(|other| group.intersection(*other)));
                *groups = parts.filter(|part| !part.is_empty()).collect();
            }
            (Self::Bands { cuts, .. }, Self::Bands { cuts: others, .. }) => {
                cuts.extend(others);
                cuts.sort_by(|a, b| a.boundary().total_cmp(&b.boundary()));
                cuts.dedup();
            }
            _ => unreachable!("the axes have the same key"),
        }
    }

    /// Its entry that takes in an entry of a finer axis with the same key.
    fn entry_around(&self, finer: &Self, entry: usize) -> usize {
        match (self, finer) {
            (Self::Groups { groups, .. }, Self::Groups { groups: parts, .. }) => {
                let meets = |group: &Levels| !group.intersection(parts[entry]).is_empty();
                groups.iter().position(meets).unwrap_or(0)
            }
            (Self::Bands { cuts, .. }, Self::Bands { cuts: finer, .. }) => {
                let is_passed = |cut: &&Cut| finer[..entry].contains(cut);
                cuts.iter().filter(is_passed).count()
            }
            _ => unreachable!("the axes have the same key"),
        }
    }
}

impl Table {
    /// The axes that are at least as fine as those of each table.
    pub(crate) fn common_axes(tables: &[&Self], graph: &Graph) -> Vec<Axis> {
        let mut common: Vec<Axis> = Vec::new();
        for axis in tables.iter().flat_map(|table| &table.axes) {
            match common
                .iter_mut()
                .find(|known| known.has_key_of(axis, graph))
            {
                Some(known) => known.refine(axis),
                None => common.push(axis.clone()),
            }
        }
        common
    }

    /// Its values in the cells of finer `axes`.
    pub(crate) fn cells_on(&self, axes: &[Axis], graph: &Graph) -> Vec<Weight> {
        let mut sources = vec![0];
        for finer in axes {
            let own = self
                .axes
                .iter()
                .position(|axis| axis.has_key_of(finer, graph));
            let offset = |entry: usize| {
                own.map_or(0, |own| {
                    self.stride(own) * self.axes[own].entry_around(finer, entry)
                })
            };
            let offsets: Vec<usize> = (0..finer.len()).map(offset).collect();
            sources = sources
                .iter()
                .flat_map(|source| offsets.iter().map(move |offset| source + offset))
                .collect();
        }
        sources
            .into_iter()
            .map(|source| self.cells[source])
            .collect()
    }

    /// How far apart the cells of neighbouring entries of an axis are.
    fn stride(&self, axis: usize) -> usize {
        self.axes[axis + 1..].iter().map(Axis::len).product()
    }

    /// The entry of `axis` that a cell belongs to.
    pub(crate) fn entry_of(&self, cell: usize, axis: usize) -> usize {
        cell / self.stride(axis) % self.axes[axis].len()
    }

    /// The cells of one entry of an axis.
    pub(crate) fn line(&self, axis: usize, entry: usize) -> impl Iterator<Item = Weight> {
        (0..self.cells.len())
            .filter(move |&cell| self.entry_of(cell, axis) == entry)
            .map(|cell| self.cells[cell])
    }

    /// The table in which two [mergeable](Axis::mergeable) entries are one, with the cells of the first.
    pub(crate) fn merged(&self, axis: usize, [first, second]: [usize; 2]) -> Self {
        let kept = (0..self.cells.len()).filter(|&cell| self.entry_of(cell, axis) != second);
        let cells = kept.map(|cell| self.cells[cell]).collect();
        let mut axes = self.axes.clone();
        match &mut axes[axis] {
            Axis::Groups { groups, .. } => {
                let removed = groups.remove(second);
                groups[first] = groups[first].union(removed);
            }
            Axis::Bands { cuts, .. } => {
                cuts.remove(first);
            }
        }
        axes.retain(|axis| axis.len() > 1);
        Self { axes, cells }
    }

    /// The table of the other axes, with the means along `axis`.
    pub(crate) fn averaged(&self, axis: usize) -> Self {
        let count = self.axes[axis].len();
        let mut cells = vec![Weight::free(0.0); self.cells.len() / count];
        for entry in 0..count {
            for (mean, cell) in cells.iter_mut().zip(self.line(axis, entry)) {
                mean.value += cell.value / count as f64;
            }
        }
        let mut axes = self.axes.clone();
        axes.remove(axis);
        Self { axes, cells }
    }
}

impl Graph {
    /// The categories that it depends on, once for each mention. A number with few values is one too.
    pub(crate) fn categories(&self, features: &Features) -> Vec<usize> {
        let mut mentioned = Vec::new();
        for node in &self.nodes {
            match node {
                Node::Test(Test::Member { category, .. }) => mentioned.push(*category),
                Node::Column(quantity) => {
                    let mut categories = features.categories.iter();
                    mentioned.extend(
                        categories.position(|category| category.quantity == Some(*quantity)),
                    );
                }
                Node::Table(table) => {
                    for axis in &table.axes {
                        if let Axis::Groups { category, .. } = axis {
                            mentioned.push(*category);
                        }
                    }
                }
                _ => {}
            }
        }
        mentioned
    }

    /// A constant, a table, or a choice of two constants by one test, as a table.
    pub(crate) fn as_table(&self, node: NodeId) -> Option<Table> {
        match &self.nodes[node] {
            Node::Constant(weight) => Some(Table {
                axes: Vec::new(),
                cells: vec![*weight],
            }),
            Node::Table(table) => Some(table.clone()),
            Node::If {
                condition,
                then,
                otherwise,
            } => {
                let Node::Test(test) = self.nodes[*condition] else {
                    return None;
                };
                let then = self.as_constant(*then)?;
                let mut cells = vec![self.as_constant(*otherwise)?; 2];
                let (axis, holding) = Axis::of_test(test);
                cells[holding] = then;
                let axes = vec![axis];
                Some(Table { axes, cells })
            }
            _ => None,
        }
    }
}
