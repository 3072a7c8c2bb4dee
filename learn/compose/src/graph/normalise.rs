//! The normal form of a graph, which no edit needs to think of.
//!
//! Sums, products and junctions are flat, constants are folded, and what is looked up by the same key is one table.
//! That last rule is what makes bands: a step that is added beside a table of its key becomes one more cut of it.
//! A table of two cells is written as a choice, so that its test can be narrowed and widened.

use super::{Axis, Connective, Graph, Node, NodeId, Operand, Operator, Table, Test, Weight};

impl Graph {
    /// The same function in normal form, without spare nodes.
    pub(crate) fn normalised(&self) -> Self {
        let mut normaliser = Normaliser {
            source: self,
            uses: self.uses(),
            images: vec![None; self.nodes.len()],
            target: Self::default(),
            shared: Vec::new(),
        };
        normaliser.target.nodes.reserve(self.nodes.len());
        normaliser.target.root = normaliser.image(self.root);
        normaliser.target.compacted()
    }
}

struct Normaliser<'a> {
    source: &'a Graph,
    uses: Vec<u32>,
    /// For each node of the source, what it has become.
    images: Vec<Option<NodeId>>,
    target: Graph,
    /// The nodes of the target that are used more than once, and so must stay whole.
    shared: Vec<NodeId>,
}

impl Normaliser<'_> {
    fn image(&mut self, id: NodeId) -> NodeId {
        if let Some(image) = self.images[id] {
            return image;
        }
        let mut node = self.source.nodes[id].clone();
        node.map_children(|child| self.image(child));
        let image = self.add(node);
        if self.uses[id] > 1 && !self.target.nodes[image].is_leaf() {
            self.shared.push(image);
        }
        self.images[id] = Some(image);
        image
    }

    /// Adds a node whose children are normal.
    fn add(&mut self, node: Node) -> NodeId {
        match node {
            Node::Chain(operator, operands) => self.chain(operator, operands),
            Node::Table(table) => self.table(table),
            Node::Brackets { amount, brackets } => self.brackets(amount, brackets),
            Node::Junction(connective, parts) => self.junction(connective, parts),
            Node::If {
                condition,
                then,
                otherwise,
            } => self.choice(condition, then, otherwise),
            Node::Extreme(extreme, [a, b]) => {
                let pick = |a: Weight, b: Weight| {
                    if extreme.of(a.value, b.value) == a.value {
                        a
                    } else {
                        b
                    }
                };
                match self.combined(a, b, pick) {
                    Some(table) => self.table(table),
                    None => self.target.add(node),
                }
            }
            Node::Round { value, step, mode } => match self.target.as_constant(value) {
                Some(weight) => self
                    .target
                    .free(crate::train::round(weight.value, step, mode)),
                None => self.target.add(node),
            },
            Node::Constant(_) | Node::Column(_) | Node::Test(_) => self.target.add(node),
        }
    }

    fn as_table(&self, node: NodeId) -> Option<Table> {
        if self.shared.contains(&node) {
            return None;
        }
        self.target.as_table(node)
    }

    /// The common axes of some tables, if one of them has all the keys already.
    fn shared_axes(&self, tables: &[&Table]) -> Option<Vec<Axis>> {
        let axes = Table::common_axes(tables, &self.target);
        let has_all = tables.iter().any(|table| table.axes.len() == axes.len());
        has_all.then_some(axes)
    }

    /// One table for `operation` on two nodes, if they are tables that can share their axes.
    fn combined(
        &self,
        a: NodeId,
        b: NodeId,
        operation: impl Fn(Weight, Weight) -> Weight,
    ) -> Option<Table> {
        let a = self.as_table(a)?;
        let b = self.as_table(b)?;
        let axes = self.shared_axes(&[&a, &b])?;
        let pairs = std::iter::zip(
            a.cells_on(&axes, &self.target),
            b.cells_on(&axes, &self.target),
        );
        let cells = pairs.map(|(a, b)| operation(a, b)).collect();
        Some(Table { axes, cells })
    }

    fn chain(&mut self, operator: Operator, operands: Vec<Operand>) -> NodeId {
        let identity = operator.identity();
        let mut constant = Weight::fixed(identity);
        let mut kept: Vec<Operand> = Vec::with_capacity(operands.len() + 1);
        for operand in self.flattened(operator, operands) {
            match self.target.as_constant(operand.node) {
                Some(weight) => {
                    let apply = |total, value| operator.apply(total, value, operand.is_inverse);
                    constant = constant.combine(weight, apply);
                }
                None => self.merge_into(&mut kept, operator, operand),
            }
        }
        if operator == Operator::Product && constant.is_exactly(0.0) {
            kept.clear();
        }
        if !constant.is_exactly(identity) && !self.absorb(&mut kept, operator, constant) {
            kept.push(Operand::plain(self.target.constant(constant)));
        }
        match kept[..] {
            [] => self.target.fixed(identity),
            [only] if !only.is_inverse => only.node,
            _ => self.target.add(Node::Chain(operator, kept)),
        }
    }

    fn flattened(&self, operator: Operator, operands: Vec<Operand>) -> Vec<Operand> {
        let mut flat = Vec::with_capacity(operands.len() + 2);
        for operand in operands {
            match &self.target.nodes[operand.node] {
                Node::Chain(inner, parts)
                    if *inner == operator && !self.shared.contains(&operand.node) =>
                {
                    flat.extend(parts.iter().map(|part| Operand {
                        node: part.node,
                        is_inverse: part.is_inverse != operand.is_inverse,
                    }));
                }
                _ => flat.push(operand),
            }
        }
        flat
    }

    /// Adds an operand to a chain, unless it cancels another or joins another's table.
    fn merge_into(&mut self, kept: &mut Vec<Operand>, operator: Operator, operand: Operand) {
        for (at, &other) in kept.iter().enumerate() {
            let is_opposed = other.is_inverse != operand.is_inverse;
            if is_opposed && self.target.are_equal(other.node, operand.node) {
                kept.remove(at);
                return;
            }
            let apply = |a: Weight, b| a.combine(b, |a, b| operator.apply(a, b, is_opposed));
            if let Some(table) = self.combined(other.node, operand.node, apply) {
                kept[at].node = self.table(table);
                return;
            }
        }
        kept.push(operand);
    }

    /// Moves a chain's constant into an operand that has the weights to take it, and tells whether there is one.
    fn absorb(&mut self, kept: &mut [Operand], operator: Operator, constant: Weight) -> bool {
        if constant.is_fixed {
            return false;
        }
        let apply = |weight: &mut Weight| {
            weight.value = operator.apply(weight.value, constant.value, false)
        };
        for operand in kept.iter_mut().filter(|operand| !operand.is_inverse) {
            if let Some(mut table) = self.as_table(operand.node)
                && table.cells.iter().all(|cell| !cell.is_fixed)
            {
                table.cells.iter_mut().for_each(apply);
                operand.node = self.table(table);
                return true;
            }
            if operator == Operator::Product
                && !self.shared.contains(&operand.node)
                && let Node::Brackets { brackets, .. } = &mut self.target.nodes[operand.node]
            {
                for [_, rate] in brackets {
                    apply(rate);
                    rate.is_fixed = rate.is_exactly(0.0);
                }
                return true;
            }
        }
        false
    }

    fn table(&mut self, table: Table) -> NodeId {
        for (at, axis) in table.axes.iter().enumerate() {
            let are_equal = |&[first, second]: &[usize; 2]| {
                let mut pairs = table.line(at, first).zip(table.line(at, second));
                pairs.all(|(a, b)| a.is_fixed && a == b)
            };
            let has_fixed_pair = table.cells.iter().filter(|cell| cell.is_fixed).count() > 1;
            if has_fixed_pair && let Some(pair) = axis.mergeable().into_iter().find(are_equal) {
                return self.table(table.merged(at, pair));
            }
        }
        let test = match &table.axes[..] {
            [] => return self.target.constant(table.cells[0]),
            [Axis::Bands { key, cuts }] if cuts.len() == 1 => Test::Threshold {
                key: *key,
                cut: cuts[0],
                holds_above: true,
            },
            [Axis::Groups { category, groups }] if groups.len() == 2 => Test::Member {
                category: *category,
                levels: groups[1],
            },
            _ => return self.target.add(Node::Table(table)),
        };
        let otherwise = self.target.constant(table.cells[0]);
        let then = self.target.constant(table.cells[1]);
        self.target.branch(test, then, otherwise)
    }

    fn choice(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        let is_fixed = |node| {
            self.target
                .as_constant(node)
                .is_some_and(|weight| weight.is_fixed)
        };
        if then == otherwise || (is_fixed(then) && self.target.are_equal(then, otherwise)) {
            return then;
        }
        match self.tabulated_choice(condition, then, otherwise) {
            Some(table) => self.table(table),
            None => self.target.choice(condition, then, otherwise),
        }
    }

    /// One table for a choice between tables, where all are looked up by the same single key.
    fn tabulated_choice(
        &self,
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
    ) -> Option<Table> {
        let Node::Test(test) = self.target.nodes[condition] else {
            return None;
        };
        if self.target.nodes[then].is_leaf() && self.target.nodes[otherwise].is_leaf() {
            return None;
        }
        let then = self.as_table(then)?;
        let otherwise = self.as_table(otherwise)?;
        let (axis, holding) = Axis::of_test(test);
        let mut truth = Table {
            axes: vec![axis],
            cells: vec![Weight::fixed(0.0); 2],
        };
        truth.cells[holding].value = 1.0;
        let axes = Table::common_axes(&[&truth, &then, &otherwise], &self.target);
        if axes.len() > 1 {
            return None;
        }
        let [truth, then, otherwise] =
            [truth, then, otherwise].map(|table| table.cells_on(&axes, &self.target));
        let chosen = |cell: usize| {
            if truth[cell].value == 1.0 {
                then[cell]
            } else {
                otherwise[cell]
            }
        };
        let cells = (0..truth.len()).map(chosen).collect();
        Some(Table { axes, cells })
    }

    fn junction(&mut self, connective: Connective, parts: Vec<NodeId>) -> NodeId {
        let mut flat = Vec::new();
        for part in parts {
            match &self.target.nodes[part] {
                Node::Junction(inner, parts)
                    if *inner == connective && !self.shared.contains(&part) =>
                {
                    flat.extend(parts);
                }
                _ => flat.push(part),
            }
        }
        match flat[..] {
            [only] => only,
            _ => self.target.add(Node::Junction(connective, flat)),
        }
    }

    /// Training may move starts past each other. Each carries its change of rate with it.
    fn brackets(&mut self, amount: NodeId, mut brackets: Vec<[Weight; 2]>) -> NodeId {
        if !brackets.is_sorted_by_key(|[start, _]| start.value) {
            for at in (1..brackets.len()).rev() {
                brackets[at][1].value -= brackets[at - 1][1].value;
            }
            brackets.sort_by(|[a, _], [b, _]| a.value.total_cmp(&b.value));
            let mut total = 0.0;
            for [_, rate] in &mut brackets {
                total += rate.value;
                *rate = Weight::free(total);
            }
        }
        brackets.dedup_by(|[_, later], [_, earlier]| later.is_fixed && later == earlier);
        if brackets
            .first()
            .is_some_and(|[_, rate]| rate.is_exactly(0.0))
        {
            brackets.remove(0);
        }
        if brackets.len() > 1 {
            return self.target.add(Node::Brackets { amount, brackets });
        }
        let zero = self.target.fixed(0.0);
        let Some(&[start, rate]) = brackets.first() else {
            return zero;
        };
        let start = self.target.constant(start);
        let excess = self.chain(
            Operator::Sum,
            vec![Operand::plain(amount), Operand::inverse(start)],
        );
        let excess = self.target.extreme(super::Extreme::Max, excess, zero);
        let rate = self.target.constant(rate);
        self.chain(
            Operator::Product,
            vec![Operand::plain(rate), Operand::plain(excess)],
        )
    }
}
