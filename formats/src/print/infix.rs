//! The one walk over a formula that all infix notations share.

use std::marker::PhantomData;

use graybox_core::calendar::{MONTHS, WEEKDAYS};
use graybox_core::{
    Aspect, Comparison, Decimal, Derived, Formula, Int, Kind, Predicate, Qualifier, Relation,
    Schema, Term,
};

use super::syntax::{Expression, Level, Named, Syntax, key_of};
use super::{Sum, is_real, sides};

/// A formula wider than this is broken into a line for each clause.
pub(super) const WIDTH: usize = 100;

/// Prints the formulas of one schema. For a machine, they must be [`Schema::guarded`].
pub(super) struct Infix<'a, S> {
    pub(super) schema: &'a Schema,
    predicate: Predicate,
    /// One for each input.
    names: &'a [String],
    syntax: PhantomData<S>,
}

impl<'a, S: Syntax> Infix<'a, S> {
    pub(super) fn new(schema: &'a Schema, names: &'a [String]) -> Self {
        Self {
            schema,
            predicate: schema.predicate(),
            names,
            syntax: PhantomData,
        }
    }

    fn input(&self, input: usize) -> Named<'a> {
        Named {
            name: &self.names[input],
            input: &self.schema.inputs[input],
        }
    }

    fn inputs(&self, derived: Derived) -> Vec<Named<'a>> {
        derived
            .inputs()
            .iter()
            .map(|&input| self.input(input))
            .collect()
    }

    /// The value of an argument.
    pub(super) fn argument(&self, arg: usize) -> Expression {
        match self.schema.derivation(arg) {
            None => Expression::new(Level::Atom, S::value(self.input(arg))),
            Some(Derived::Of(Aspect::Blank, input)) => {
                Expression::new(Level::Sum, S::blank(self.input(input), true))
            }
            Some(derived) => S::derived(derived, &self.inputs(derived)),
        }
    }

    /// The formula on one line.
    pub(super) fn formula(&self, formula: &Formula) -> String {
        let (parts, connective) = self.clauses(formula);
        parts.join(&format!(" {connective} "))
    }

    /// One line if that fits after `indent` characters, else a line for each clause, led by its connective.
    pub(super) fn lines(&self, formula: &Formula, indent: usize) -> Vec<String> {
        let (mut parts, connective) = self.clauses(formula);
        let line = parts.join(&format!(" {connective} "));
        if indent + line.chars().count() <= WIDTH {
            return vec![line];
        }
        parts
            .iter_mut()
            .skip(1)
            .for_each(|part| *part = format!("{connective} {part}"));
        parts
    }

    fn clauses(&self, formula: &Formula) -> (Vec<String>, &'static str) {
        let nested = |part: &Formula| match part {
            Formula::Atom(qualifier) => self.qualifier(qualifier),
            _ => format!("({})", self.formula(part)),
        };
        if let Some(value) = formula.as_constant() {
            return (vec![S::constant(value)], S::AND);
        }
        match formula {
            Formula::Atom(qualifier) => (vec![self.qualifier(qualifier)], S::AND),
            Formula::And(parts) => (parts.iter().map(nested).collect(), S::AND),
            Formula::Or(parts) => (parts.iter().map(nested).collect(), S::OR),
        }
    }

    pub(super) fn qualifier(&self, qualifier: &Qualifier) -> String {
        match qualifier {
            Qualifier::Compare(comparison) => self.comparison(comparison),
            Qualifier::Flag { arg, value } => match self.schema.derivation(*arg) {
                Some(derived) => S::blank(self.inputs(derived)[0], *value),
                None => format!("{}{}", if *value { "" } else { S::NOT }, self.names[*arg]),
            },
            Qualifier::Member {
                arg,
                values,
                inside,
            } => {
                let mut values = values.clone();
                if self.schema.derivation(*arg).is_some() {
                    values.sort_by_key(|value| {
                        WEEKDAYS
                            .iter()
                            .chain(&MONTHS)
                            .position(|name| name == value)
                    });
                }
                S::member(&self.argument(*arg).at(Level::Atom), &values, *inside)
            }
        }
    }

    fn comparison(&self, comparison: &Comparison) -> String {
        let Comparison {
            sum,
            relation,
            bound,
        } = comparison;
        if sum.is_empty() {
            return S::constant(relation.accepts(Decimal::default().cmp(bound)));
        }
        if let ([(term, coefficient)], Some(bound)) = (sum.as_slice(), bound.as_int())
            && coefficient.is_one()
            && let Some(text) = self.idiom(term, *relation, bound)
        {
            return text;
        }
        let real = is_real(&self.predicate, comparison) && S::to_real("").is_some();
        let (left, right) = sides(comparison);
        let right = if right.is_empty() {
            literal(bound, real)
        } else {
            self.sum(&right, &Int::ZERO, real)
        };
        format!(
            "{} {} {right}",
            self.sum(&left, &Int::ZERO, real),
            symbol::<S>(*relation)
        )
    }

    /// `term relation bound`, for the terms that have a better spelling than arithmetic gives.
    fn idiom(&self, term: &Term, relation: Relation, bound: &Int) -> Option<String> {
        let (left, relation, right) = match term {
            Term::Arg(arg) => {
                let (left, right) = match (self.schema.derivation(*arg), self.schema.kind(*arg)) {
                    (None, Kind::Date(_) | Kind::Clock) => S::moments(self.input(*arg), bound),
                    (Some(_), Kind::Clock) => (self.argument(*arg).text, S::time_literal(bound)),
                    (Some(_), _) => (self.argument(*arg).text, bound.to_string()),
                    (None, _) => return None,
                };
                (left, relation, right)
            }
            // A test for divisibility does not care about the sign of the remainder.
            Term::Residue {
                sum,
                offset,
                modulus,
            } if matches!(relation, Relation::Eq | Relation::Ne)
                && (&Int::ZERO..modulus).contains(&bound) =>
            {
                let is_odd = *modulus == Int::from(2) && bound.is_one();
                let (relation, offset) = if is_odd {
                    (relation.negated(), offset.clone())
                } else {
                    (relation, offset - bound)
                };
                let operand = self.operand(sum, &offset);
                (
                    format!("{operand} {} {modulus}", S::TRUNCATING_REMAINDER?),
                    relation,
                    "0".into(),
                )
            }
            _ => return None,
        };
        Some(format!("{left} {} {right}", symbol::<S>(relation)))
    }

    fn sum(&self, sum: &Sum, constant: &Int, real: bool) -> String {
        let suffix = if real { S::REAL_SUFFIX } else { "" };
        let is_alone = sum.len() == 1 && sum[0].1.is_one() && constant.is_zero();
        let terms = sum
            .iter()
            .map(|(term, c)| (Some(self.term(term, is_alone, real)), c));
        let mut text = String::new();
        for (term, coefficient) in terms.chain((!constant.is_zero()).then_some((None, constant))) {
            let negative = *coefficient < Int::ZERO;
            text += &match (text.is_empty(), negative) {
                (true, false) => String::new(),
                (true, true) => format!("-{suffix}"),
                (false, _) => format!(" {}{suffix} ", if negative { '-' } else { '+' }),
            };
            let magnitude = if negative {
                -coefficient
            } else {
                coefficient.clone()
            };
            let factor =
                (!magnitude.is_one() || term.is_none()).then(|| literal(&magnitude.into(), real));
            text += &factor
                .into_iter()
                .chain(term)
                .collect::<Vec<_>>()
                .join(&times::<S>(real));
        }
        if text.is_empty() { "0".into() } else { text }
    }

    pub(super) fn term(&self, term: &Term, is_alone: bool, real: bool) -> String {
        let convert = |integer: String| {
            S::to_real(&integer)
                .filter(|_| real)
                .map_or(integer, |float| float.at(Level::Atom))
        };
        if let Term::Residue {
            sum,
            offset,
            modulus,
        } = term
        {
            let residue = S::residue(&self.operand(sum, offset), modulus);
            let is_call = !residue.contains(" mod ") && !residue.contains(" % ");
            return convert(if is_call || (is_alone && !real) {
                residue
            } else {
                format!("({residue})")
            });
        }
        let factor = |arg: usize| match self.schema.kind(arg) {
            Kind::Real => self.argument(arg).text,
            kind @ (Kind::Date(_) | Kind::Clock) if !S::IS_PROSE && arg < self.names.len() => {
                convert(key_of::<S>(self.input(arg), kind.has_time()).at(Level::Atom))
            }
            _ => convert(self.argument(arg).at(Level::Atom)),
        };
        term.args()
            .into_iter()
            .map(factor)
            .collect::<Vec<_>>()
            .join(&times::<S>(real))
    }

    /// The sum inside a residue, in parentheses unless it is one name.
    fn operand(&self, sum: &[(usize, Int)], offset: &Int) -> String {
        let terms = sum
            .iter()
            .map(|(arg, c)| (Term::Arg(*arg), c.clone()))
            .collect();
        let text = self.sum(&terms, offset, false);
        if matches!(sum, [(_, c)] if c.is_one() && offset.is_zero()) {
            text
        } else {
            format!("({text})")
        }
    }
}

pub(super) fn times<S: Syntax>(real: bool) -> String {
    S::TIMES.replace('*', &format!("*{}", if real { S::REAL_SUFFIX } else { "" }))
}

pub(super) fn literal(number: &Decimal, real: bool) -> String {
    if real && number.scale() == 0 {
        format!("{number}.0")
    } else {
        number.to_string()
    }
}

fn symbol<S: Syntax>(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Eq => S::EQUAL,
        Relation::Ne => S::UNEQUAL,
        Relation::Ge => ">=",
        Relation::Gt => ">",
    }
}
