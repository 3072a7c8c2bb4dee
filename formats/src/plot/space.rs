//! The quantities that a picture can have along its sides: a rule's inputs, and what it computes from them.
//!
//! A region is drawn from a [`Formula`], whose tests compare polynomials. Whatever else a condition holds, such as a
//! ratio or a weekday, becomes an argument of its own. So `debt / income <= 0.43` is drawn against that ratio.

use graybox_core::expr::{Arguments, Constant, Expr, Type, Typing};
use graybox_core::{
    Column, Comparison, Decimal, Formula, Int, Kind, Outcomes, Param, Points, Qualifier, Relation,
    Rule, Term, Value,
};

use crate::print::text::Printer;

/// The arguments of a picture: first the rule's inputs, then computed quantities.
pub(super) struct Space<'a> {
    pub(super) rule: &'a Rule,
    typing: Typing<'a>,
    computed: Vec<Expr>,
    /// A step is looked into only once, since steps that use each other can stand for a huge formula.
    is_entered: Vec<bool>,
}

/// (term, coefficient), where no term stands for the constant.
type Polynomial = Vec<(Option<Term>, Decimal)>;

impl<'a> Space<'a> {
    pub(super) fn new(rule: &'a Rule) -> Self {
        let inputs = &rule.schema.inputs;
        Self {
            rule,
            typing: Typing::of(inputs, &rule.program).unwrap_or(Typing::new(inputs)),
            computed: Vec::new(),
            is_entered: vec![false; rule.program.steps.len()],
        }
    }

    pub(super) fn arity(&self) -> usize {
        self.rule.schema.inputs.len() + self.computed.len()
    }

    /// The argument that stands for `expr`, which is added if it is new.
    pub(super) fn arg(&mut self, expr: &Expr) -> usize {
        if let Expr::Input(input) = expr {
            return *input;
        }
        let known = self.computed.iter().position(|known| known == expr);
        let position = known.unwrap_or_else(|| {
            self.computed.push(expr.clone());
            self.computed.len() - 1
        });
        self.rule.schema.inputs.len() + position
    }

    fn arguments(&self) -> Arguments<'_> {
        Arguments::new(&self.rule.schema.inputs, self.computed.clone())
    }

    pub(super) fn expr(&self, arg: usize) -> Expr {
        self.arguments().argument(arg)
    }

    pub(super) fn kind(&self, arg: usize) -> Kind {
        match arg.checked_sub(self.rule.schema.inputs.len()) {
            None => self.rule.schema.inputs[arg].kind,
            Some(position) => self.type_of(&self.computed[position]).into(),
        }
    }

    pub(super) fn type_of(&self, expr: &Expr) -> Type {
        self.typing.type_of(expr).unwrap_or(Type::Number)
    }

    pub(super) fn text(&self, expr: &Expr) -> String {
        Printer::of(&self.rule.schema).part(&self.rule.program, expr)
    }

    pub(super) fn name(&self, arg: usize) -> String {
        self.text(&self.expr(arg))
    }

    pub(super) fn condition(&self, test: &Qualifier) -> Expr {
        self.arguments().qualifier(test)
    }

    /// A column for each argument, from one for each input.
    pub(super) fn points(&self, inputs: &Points) -> Points {
        let rows = Vec::from_iter(0..inputs.len() as u32);
        let own = inputs.columns().iter().enumerate();
        let own = own.map(|(input, column)| (column.clone(), inputs.blanks(input).to_vec()));
        let computed = self.computed.iter().map(|expr| {
            let program = self.rule.program.giving(expr);
            column(&program.outcomes(&self.rule.schema.inputs, inputs, &rows))
        });
        Points::from_columns(inputs.len(), own.chain(computed))
    }

    /// The formula that holds where a condition does, at least in the rows without blanks.
    pub(super) fn formula(&mut self, condition: &Expr) -> Formula {
        match condition {
            Expr::Constant(Constant::Truth(truth)) => Formula::constant(*truth),
            Expr::All(parts) => Formula::all(parts.iter().map(|part| self.formula(part))),
            Expr::Any(parts) => Formula::any(parts.iter().map(|part| self.formula(part))),
            Expr::Not(part) => self.formula(part).negated(),
            Expr::Step(step) if !self.is_entered[*step] => {
                self.is_entered[*step] = true;
                self.formula(&self.rule.program.steps[*step].value)
            }
            Expr::Compare {
                left,
                relation,
                right,
            } => self.comparison(left, *relation, right),
            Expr::Member { value, set, inside } if self.type_of(value) == Type::Text => {
                let names = set.iter().filter_map(|member| match member {
                    Constant::Text(name) => Some(name.clone()),
                    _ => None,
                });
                Formula::from(Qualifier::Member {
                    arg: self.arg(value),
                    values: names.collect(),
                    inside: *inside,
                })
            }
            _ => Formula::from(Qualifier::Flag {
                arg: self.arg(condition),
                value: true,
            }),
        }
    }

    fn comparison(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Formula {
        let mut difference = self.polynomial(left, 1.into());
        difference.extend(self.polynomial(right, (-1).into()));

        let decimals = difference.iter().filter(|(term, _)| term.is_some());
        let decimals = decimals.map(|(_, coefficient)| coefficient.scale()).max();
        let factor = Decimal::from(Int::from(10).pow(decimals.unwrap_or(0) as usize));
        let mut bound = Decimal::default();
        let mut sum = Vec::new();
        for (term, coefficient) in difference {
            let scaled = &coefficient * &factor;
            match term {
                Some(term) => sum.push((term, scaled.scaled(0))),
                None => bound = &bound - &scaled,
            }
        }
        Qualifier::Compare(Comparison::new(sum, relation, bound)).into()
    }

    /// `factor * expr`.
    fn polynomial(&mut self, expr: &Expr, factor: Decimal) -> Polynomial {
        match expr {
            Expr::Constant(Constant::Number(number)) => vec![(None, number * &factor)],
            Expr::Constant(Constant::Moment(key)) => vec![(None, &factor * &(*key).into())],
            Expr::Negative(part) => self.polynomial(part, -&factor),
            Expr::Sum(parts) => {
                let parts = parts
                    .iter()
                    .flat_map(|part| self.polynomial(part, factor.clone()));
                parts.collect()
            }
            Expr::Product(parts) => {
                let mut coefficient = factor;
                let mut args = Vec::new();
                for part in parts {
                    match part.as_number() {
                        Some(number) => coefficient = &coefficient * number,
                        None => args.push(self.arg(part)),
                    }
                }
                args.sort_unstable();
                let term = match args[..] {
                    [] => None,
                    [arg] => Some(Term::Arg(arg)),
                    _ => Some(Term::Product(args)),
                };
                vec![(term, coefficient)]
            }
            _ => {
                let term = self
                    .residue(expr)
                    .unwrap_or_else(|| Term::Arg(self.arg(expr)));
                vec![(Some(term), factor)]
            }
        }
    }

    /// The remainder of a linear sum of integers, if `expr` is one.
    fn residue(&mut self, expr: &Expr) -> Option<Term> {
        let Expr::Remainder { value, modulus } = expr else {
            return None;
        };
        let modulus = modulus
            .as_int()
            .filter(|_| self.type_of(value) == Type::Integer)?;
        let mut sum = Vec::new();
        let mut offset = Int::ZERO;
        for (term, coefficient) in self.polynomial(value, 1.into()) {
            match term {
                Some(Term::Arg(arg)) => sum.push((arg, coefficient.scaled(0))),
                Some(_) => return None,
                None => offset += coefficient.scaled(0),
            }
        }
        Some(Term::Residue {
            sum,
            offset,
            modulus: modulus.clone(),
        })
    }
}

/// The tests of a formula, from the left. A test and its negation count as one.
pub(super) fn distinct_tests(formula: &Formula) -> Vec<&Qualifier> {
    let mut tests: Vec<&Qualifier> = Vec::new();
    for test in formula.qualifiers() {
        if !tests.contains(&test) && !tests.contains(&&test.negated()) {
            tests.push(test);
        }
    }
    tests
}

/// Outcomes as a column, and whether each row is blank.
pub(super) fn column(outcomes: &Outcomes) -> (Column, Vec<bool>) {
    let (kind, values): (Kind, Vec<Option<Value>>) = match outcomes {
        Outcomes::Truths(truths) => return (Column::Bool(truths.clone()), Vec::new()),
        Outcomes::Classes { codes, .. } => {
            let class = |row| outcomes.class(row).map(|class| Value::Text(class.into()));
            (Kind::Text, (0..codes.len()).map(class).collect())
        }
        Outcomes::Numbers(numbers) => {
            let numbers = numbers
                .iter()
                .map(|number| number.clone().map(Value::Number));
            (Kind::Real, numbers.collect())
        }
        Outcomes::Dates(keys) => (
            Kind::Int,
            keys.iter().map(|key| key.map(Value::from)).collect(),
        ),
    };
    let filler = match kind {
        Kind::Text => Value::Text(String::new()),
        _ => Value::from(0),
    };
    let mut column = Column::new(&Param::new("", kind.sort()));
    for value in &values {
        column.push(value.as_ref().unwrap_or(&filler));
    }
    (column, values.iter().map(Option::is_none).collect())
}
