//! Visiting and rewriting the parts of expressions.

use super::{Expr, Lookup, Program, Step};

impl Expr {
    /// The expressions that it is directly made of, from left to right. A table's keys come before its cells.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Step(_) => Vec::new(),
            Self::Sum(parts)
            | Self::Product(parts)
            | Self::Min(parts)
            | Self::Max(parts)
            | Self::Count(parts)
            | Self::All(parts)
            | Self::Any(parts)
            | Self::Calendar(_, parts) => parts.iter().collect(),
            Self::Negative(part)
            | Self::Abs(part)
            | Self::IsBlank(part)
            | Self::Not(part)
            | Self::Remainder { value: part, .. }
            | Self::Round { value: part, .. }
            | Self::Brackets { amount: part, .. }
            | Self::Member { value: part, .. }
            | Self::Matches { text: part, .. } => vec![part],
            Self::Quotient { dividend, divisor } => vec![dividend, divisor],
            Self::Compare { left, right, .. } => vec![left, right],
            Self::If {
                condition,
                then,
                otherwise,
            } => vec![condition, then, otherwise],
            Self::Lookup(lookup) => {
                let keys = lookup.axes().map(|axis| &axis.key);
                keys.chain(&lookup.cells).collect()
            }
        }
    }

    /// The same [parts](Self::parts), to be changed.
    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Step(_) => Vec::new(),
            Self::Sum(parts)
            | Self::Product(parts)
            | Self::Min(parts)
            | Self::Max(parts)
            | Self::Count(parts)
            | Self::All(parts)
            | Self::Any(parts)
            | Self::Calendar(_, parts) => parts.iter_mut().collect(),
            Self::Negative(part)
            | Self::Abs(part)
            | Self::IsBlank(part)
            | Self::Not(part)
            | Self::Remainder { value: part, .. }
            | Self::Round { value: part, .. }
            | Self::Brackets { amount: part, .. }
            | Self::Member { value: part, .. }
            | Self::Matches { text: part, .. } => vec![part],
            Self::Quotient { dividend, divisor } => vec![dividend, divisor],
            Self::Compare { left, right, .. } => vec![left, right],
            Self::If {
                condition,
                then,
                otherwise,
            } => vec![condition, then, otherwise],
            Self::Lookup(lookup) => {
                let Lookup {
                    rows,
                    columns,
                    cells,
                } = lookup.as_mut();
                let axes = [rows].into_iter().chain(columns);
                axes.map(|axis| &mut axis.key).chain(cells).collect()
            }
        }
    }

    /// Itself and all that is inside it, each before its parts. Steps are not entered.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.parts().into_iter().rev());
            Some(node)
        })
    }

    /// Applies `change` to each node, after its parts.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self)) {
        for part in self.parts_mut() {
            part.rewrite(change);
        }
        change(self);
    }

    /// The inputs that it mentions, with repeats. Steps are not entered.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter_map(|node| match node {
            Self::Input(input) => Some(*input),
            _ => None,
        })
    }

    /// The chain `if a then x else if b then y else z` as its (condition, value) pairs and its last value. Any other
    /// expression is a chain without pairs.
    pub fn cases(&self) -> (Vec<(&Self, &Self)>, &Self) {
        let mut cases = Vec::new();
        let mut rest = self;
        while let Self::If {
            condition,
            then,
            otherwise,
        } = rest
        {
            cases.push((condition.as_ref(), then.as_ref()));
            rest = otherwise;
        }
        (cases, rest)
    }

    /// Whether it is a test that plainly fails wherever one of the inputs that it mentions is blank.
    pub fn is_strict_test(&self) -> bool {
        let may_hide_a_blank = |node: &Self| {
            matches!(
                node,
                Self::If { .. } | Self::Lookup(_) | Self::Count(_) | Self::Step(_)
            ) || matches!(node, Self::IsBlank(_) | Self::Not(_) | Self::Any(_))
        };
        let is_test = matches!(
            self,
            Self::Compare { .. } | Self::Member { .. } | Self::Matches { .. }
        );
        is_test && !self.nodes().any(may_hide_a_blank)
    }
}

impl Program {
    /// The value of each step, and then the result.
    pub fn roots(&self) -> impl Iterator<Item = &Expr> {
        let steps = self.steps.iter().map(|step| &step.value);
        steps.chain([&self.result])
    }

    /// All the nodes of its steps and its result.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        self.roots().flat_map(Expr::nodes)
    }

    /// The inputs that it mentions, with repeats.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.roots().flat_map(Expr::inputs)
    }

    /// Applies `change` to each node, after its parts.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        for step in &mut self.steps {
            step.value.rewrite(change);
        }
        self.result.rewrite(change);
    }

    /// The program that gives `result`, an expression over this one's steps, with only the steps that it needs.
    pub fn giving(&self, result: &Expr) -> Self {
        let mut is_needed = vec![false; self.steps.len()];
        mark_steps(result, &mut is_needed);
        for (position, step) in self.steps.iter().enumerate().rev() {
            if is_needed[position] {
                mark_steps(&step.value, &mut is_needed);
            }
        }

        let mut steps: Vec<Step> = Vec::new();
        let mut new_positions = Vec::new();
        for (step, is_needed) in self.steps.iter().zip(is_needed) {
            new_positions.push(steps.len());
            if is_needed {
                steps.push(step.clone());
            }
        }
        let result = result.clone();
        let mut program = Self { steps, result };
        program.rewrite(&mut |node| {
            if let Expr::Step(position) = node {
                *position = new_positions[*position];
            }
        });
        program
    }
}

fn mark_steps(expr: &Expr, is_needed: &mut [bool]) {
    for node in expr.nodes() {
        if let Expr::Step(position) = node {
            is_needed[*position] = true;
        }
    }
}
