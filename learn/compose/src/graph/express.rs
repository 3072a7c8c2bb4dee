//! A graph with short weights as an expression of the rule language, in the order that a person would write it.

use graybox_core::expr::{self, Bracket, Case, Constant, Expr, Lookup};

use super::{
    Axis, Connective, Extreme, Graph, Node, NodeId, Operand, Operator, Table, Test, Weight,
};
use crate::cut::Cut;
use crate::digits::decimal;
use crate::features::{Category, Features, Quantity, threshold};
use crate::levels::Levels;
use crate::tables::{banded_axis, grouped_axis};

impl Graph {
    /// A shared node is written out at each use.
    pub(crate) fn express(&self, features: &Features) -> Expr {
        Writer {
            graph: self,
            features,
        }
        .node(self.root)
    }
}

struct Writer<'a> {
    graph: &'a Graph,
    features: &'a Features,
}

fn fraction(dividend: Expr, divisor: f64) -> Expr {
    if divisor == 1.0 {
        dividend
    } else {
        dividend.over(Expr::number(decimal(divisor)))
    }
}

fn number(weight: Weight) -> Expr {
    fraction(
        Expr::number(decimal(weight.value * weight.divisor)),
        weight.divisor,
    )
}

impl Writer<'_> {
    fn node(&self, id: NodeId) -> Expr {
        match &self.graph.nodes[id] {
            Node::Constant(weight) => number(*weight),
            Node::Column(quantity) => self.features.quantities[*quantity].expr.clone(),
            Node::Table(table) => self.table(table, 1.0),
            Node::Brackets { amount, brackets } => self.brackets(*amount, brackets, 1.0),
            Node::Chain(Operator::Sum, operands) => self.sum(operands),
            Node::Chain(Operator::Product, operands) => {
                let magnitude = self.product(operands);
                if self.is_negative(id) {
                    magnitude.negative()
                } else {
                    magnitude
                }
            }
            Node::Extreme(extreme, _) => {
                let mut sides = Vec::new();
                self.sides(id, *extreme, &mut sides);
                sides.sort_by_key(|side| side.as_number().is_none());
                match extreme {
                    Extreme::Min => Expr::Min(sides),
                    Extreme::Max => Expr::Max(sides),
                }
            }
            Node::Round { value, step, mode } => {
                self.counted(*value, *step).rounded(decimal(*step), *mode)
            }
            Node::If { .. } => self.choice(id, 1.0),
            Node::Test(test) => self.test(*test),
            Node::Junction(connective, parts) => {
                let parts = parts.iter().map(|&part| self.node(part));
                match connective {
                    Connective::All => Expr::all(parts),
                    Connective::Any => Expr::any(parts),
                }
            }
        }
    }

    /// What is rounded. A count of fives is `x / 5`, not `0.2*x`.
    fn counted(&self, value: NodeId, step: f64) -> Expr {
        let factors = self.graph.operands_under(Operator::Product, value);
        let divided = self
            .graph
            .as_multiple(&factors)
            .and_then(|(factor, counted)| {
                let divisor = decimal(1.0 / factor);
                let is_count = step == 1.0 && factor > 0.0 && divisor.as_int().is_some();
                is_count.then(|| self.node(counted).over(Expr::number(divisor)))
            });
        divided.unwrap_or_else(|| self.node(value))
    }

    /// Whether a node reads best as something that is subtracted.
    fn is_negative(&self, id: NodeId) -> bool {
        let are_negative = |weights: &mut dyn Iterator<Item = &Weight>| {
            let values: Vec<f64> = weights.map(|weight| weight.value).collect();
            values.iter().all(|&value| value <= 0.0) && values.iter().any(|&value| value < 0.0)
        };
        match &self.graph.nodes[id] {
            Node::Chain(Operator::Product, operands) => {
                let negatives = operands
                    .iter()
                    .filter(|operand| self.is_negative(operand.node));
                negatives.count() % 2 == 1
            }
            Node::Brackets { brackets, .. } => {
                are_negative(&mut brackets.iter().map(|[_, rate]| rate))
            }
            &Node::If {
                then, otherwise, ..
            } => {
                let is_zero = |node| {
                    self.graph
                        .as_constant(node)
                        .is_some_and(|weight| weight.value == 0.0)
                };
                [then, otherwise]
                    .iter()
                    .all(|&node| is_zero(node) || self.is_negative(node))
            }
            node => are_negative(&mut node.weights().iter()),
        }
    }

    /// The node, without its sign if it [is negative](Self::is_negative).
    fn magnitude(&self, id: NodeId) -> Expr {
        if !self.is_negative(id) {
            return self.node(id);
        }
        match &self.graph.nodes[id] {
            Node::Constant(weight) => number(Weight {
                value: -weight.value,
                ..*weight
            }),
            Node::Table(table) => self.table(table, -1.0),
            Node::Brackets { amount, brackets } => self.brackets(*amount, brackets, -1.0),
            Node::Chain(Operator::Product, operands) => self.product(operands),
            Node::If { .. } => self.choice(id, -1.0),
            _ => self.node(id).negative(),
        }
    }

    /// What is added comes before what is subtracted, and plain terms before cases.
    fn sum(&self, operands: &[Operand]) -> Expr {
        let is_subtracted =
            |operand: &Operand| operand.is_inverse != self.is_negative(operand.node);
        let mut operands = operands.to_vec();
        operands.sort_by_key(|operand| (is_subtracted(operand), self.rank(operand.node)));
        Expr::sum(operands.iter().map(|operand| {
            let magnitude = self.magnitude(operand.node);
            if is_subtracted(operand) {
                magnitude.negative()
            } else {
                magnitude
            }
        }))
    }

    /// Without its sign.
    fn product(&self, operands: &[Operand]) -> Expr {
        let mut operands = operands.to_vec();
        operands.sort_by_key(|operand| self.rank(operand.node));
        let mut factors = Vec::new();
        let mut divisors = Vec::new();
        for operand in operands {
            match self.magnitude(operand.node) {
                divisor if operand.is_inverse => divisors.push(divisor),
                Expr::Quotient { dividend, divisor } => {
                    factors.push(*dividend);
                    divisors.push(*divisor);
                }
                factor => factors.push(factor),
            }
        }
        let product = Expr::product(factors);
        if divisors.is_empty() {
            product
        } else {
            product.over(Expr::product(divisors))
        }
    }

    /// Where an operand stands among others: the plainer, the earlier.
    fn rank(&self, id: NodeId) -> (usize, Option<usize>) {
        let kind = match self.graph.nodes[id] {
            Node::Constant(_) => 0,
            Node::Column(_) => 1,
            Node::Table(_) => 3,
            Node::If { .. } => 4,
            _ => 2,
        };
        let mut part = Graph::default();
        part.import(self.graph, id);
        let column = |node: &Node| {
            if let Node::Column(quantity) = node {
                Some(*quantity)
            } else {
                None
            }
        };
        (kind, part.nodes.iter().filter_map(column).min())
    }

    fn sides(&self, id: NodeId, extreme: Extreme, sides: &mut Vec<Expr>) {
        match self.graph.nodes[id] {
            Node::Extreme(own, pair) if own == extreme => {
                pair.into_iter()
                    .for_each(|side| self.sides(side, extreme, sides));
            }
            _ => sides.push(self.node(id)),
        }
    }

    fn brackets(&self, amount: NodeId, brackets: &[[Weight; 2]], sign: f64) -> Expr {
        let bracket = |[start, rate]: &[Weight; 2]| Bracket {
            from: decimal(start.value),
            rate: decimal(sign * rate.value),
        };
        let mut brackets: Vec<Bracket> = brackets.iter().map(bracket).collect();
        // Of brackets with one start, only the last has any width.
        brackets.reverse();
        brackets.dedup_by(|a, b| a.from == b.from);
        brackets.reverse();
        let amount = self.node(amount).into();
        Expr::Brackets { amount, brackets }
    }

    fn quantity(&self, key: NodeId) -> Option<&Quantity> {
        match self.graph.nodes[key] {
            Node::Column(quantity) => Some(&self.features.quantities[quantity]),
            _ => None,
        }
    }

    fn test(&self, test: Test) -> Expr {
        match test {
            Test::Member { category, levels } => self.features.categories[category].test(levels),
            Test::Threshold {
                key,
                cut,
                holds_above,
            } => match self.quantity(key) {
                Some(quantity) => quantity.test(cut, holds_above),
                None => threshold(self.node(key), cut, holds_above),
            },
        }
    }

    /// With a `sign` of -1, the choice between the magnitudes.
    fn choice(&self, id: NodeId, sign: f64) -> Expr {
        let branch = |node: NodeId| {
            if sign < 0.0 {
                self.magnitude(node)
            } else {
                self.node(node)
            }
        };
        if let Some((category, cases)) = self.cases_by_category(id) {
            let groups: Vec<Levels> = cases.iter().map(|case| case.0).collect();
            if let Some((rows, order)) = grouped_axis(category, &groups) {
                let cells = order
                    .into_iter()
                    .map(|case| branch(cases[case].1))
                    .collect();
                return Expr::Lookup(
                    Lookup {
                        rows,
                        columns: None,
                        cells,
                    }
                    .into(),
                );
            }
        }
        let Node::If {
            condition,
            then,
            otherwise,
        } = self.graph.nodes[id]
        else {
            return branch(id);
        };
        if let Node::Test(test) = self.graph.nodes[condition]
            && self.reads_better_turned(test, then, otherwise)
        {
            return Expr::choice(self.test(test.negated()), branch(otherwise), branch(then));
        }
        Expr::choice(self.node(condition), branch(then), branch(otherwise))
    }

    /// Further cases go last, a category is tested for what it is, and an exception goes before the default.
    fn reads_better_turned(&self, test: Test, then: NodeId, otherwise: NodeId) -> bool {
        let is_choice = |node: NodeId| matches!(self.graph.nodes[node], Node::If { .. });
        if is_choice(then) != is_choice(otherwise) {
            return is_choice(then);
        }
        let constants = [then, otherwise].map(|node| self.graph.as_constant(node));
        match (test, constants) {
            (_, [Some(then), Some(otherwise)]) if then.is_neutral() != otherwise.is_neutral() => {
                then.is_neutral()
            }
            (Test::Member { category, levels }, _) => {
                !self.features.categories[category].names_inside(levels)
            }
            (_, [Some(then), Some(_)]) => then.value == 0.0,
            (_, [then, otherwise]) => then.is_none() && otherwise.is_some(),
        }
    }

    /// The branches of nested choices that all test one category, if there are more than two.
    fn cases_by_category(&self, id: NodeId) -> Option<(&Category, Vec<(Levels, NodeId)>)> {
        let tested = |id: NodeId| match self.graph.nodes[id] {
            Node::If {
                condition,
                then,
                otherwise,
            } => match self.graph.nodes[condition] {
                Node::Test(Test::Member { category, levels }) => {
                    Some((category, levels, [then, otherwise]))
                }
                _ => None,
            },
            _ => None,
        };
        let (category, first, _) = tested(id)?;
        let mut pending = vec![(first.union(first.complement()), id)];
        let mut cases = Vec::new();
        while let Some((open, node)) = pending.pop() {
            match tested(node) {
                _ if open.is_empty() => {}
                Some((own, levels, [then, otherwise])) if own == category => {
                    pending.push((open.intersection(levels.complement()), otherwise));
                    pending.push((open.intersection(levels), then));
                }
                _ => cases.push((open, node)),
            }
        }
        (cases.len() > 2).then_some((&self.features.categories[category], cases))
    }

    /// An axis, and for each of its cases the entry that it stands for. `None` for patterns, which no axis can hold.
    fn axis(&self, axis: &Axis) -> Option<(expr::Axis, Vec<usize>)> {
        match axis {
            Axis::Groups { category, groups } => {
                grouped_axis(&self.features.categories[*category], groups)
            }
            Axis::Bands { key, cuts } => {
                let bands = match self.quantity(*key) {
                    Some(quantity) => banded_axis(quantity, cuts),
                    None => {
                        let case = |cut: &Cut| {
                            crate::tables::band(Constant::Number(decimal(cut.at)), cut.is_start)
                        };
                        expr::Axis {
                            key: self.node(*key),
                            cases: cuts.iter().map(case).chain([Case::Otherwise]).collect(),
                        }
                    }
                };
                Some((bands, (0..axis.len()).collect()))
            }
        }
    }

    fn table(&self, table: &Table, sign: f64) -> Expr {
        let divisors = table
            .cells
            .iter()
            .filter(|cell| cell.value != 0.0)
            .map(|cell| cell.divisor);
        let divisor = divisors.fold(1.0, f64::max);
        let cells = table
            .cells
            .iter()
            .map(|cell| Expr::number(decimal(sign * cell.value * divisor)));
        fraction(
            self.lookup(&table.axes, &cells.collect::<Vec<_>>()),
            divisor,
        )
    }

    fn lookup(&self, axes: &[Axis], cells: &[Expr]) -> Expr {
        let [first, others @ ..] = axes else {
            return cells[0].clone();
        };
        let lines: Vec<&[Expr]> = cells.chunks(cells.len() / first.len()).collect();
        let Some((rows, row_order)) = self.axis(first) else {
            let Axis::Groups { category, groups } = first else {
                unreachable!("bands are an axis")
            };
            let values = lines.iter().map(|line| self.lookup(others, line)).collect();
            return crate::tables::by_tests(&self.features.categories[*category], groups, values);
        };
        let lookup = match others.first().and_then(|second| self.axis(second)) {
            Some((columns, column_order)) => {
                let cell = |row: usize, column: usize| lines[row][column].clone();
                // The longer axis runs down the page.
                if column_order.len() > row_order.len() {
                    let line =
                        |&column: &usize| row_order.iter().map(move |&row| cell(row, column));
                    let cells = column_order.iter().flat_map(line).collect();
                    Lookup {
                        rows: columns,
                        columns: Some(rows),
                        cells,
                    }
                } else {
                    let line =
                        |&row: &usize| column_order.iter().map(move |&column| cell(row, column));
                    let cells = row_order.iter().flat_map(line).collect();
                    Lookup {
                        rows,
                        columns: Some(columns),
                        cells,
                    }
                }
            }
            None => {
                let cells = row_order
                    .iter()
                    .map(|&row| self.lookup(others, lines[row]))
                    .collect();
                Lookup {
                    rows,
                    columns: None,
                    cells,
                }
            }
        };
        Expr::Lookup(lookup.into())
    }
}
