//! The one walk over a formula that all infix notations share.

use graybox_core::{Comparison, Decimal, Formula, Int, Predicate, Qualifier, Relation, Sort, Term};

use super::{Sum, is_real, sides};

/// A formula wider than this is broken into a line for each clause.
pub(super) const WIDTH: usize = 100;

/// Where a notation differs from the others. The defaults are those of C.
pub(super) trait Syntax {
    /// The built-in remainder, where it is negative for negative numbers.
    const TRUNCATING_REMAINDER: Option<&'static str> = None;
    const AND: &'static str = "&&";
    const OR: &'static str = "||";
    const NOT: &'static str = "!";
    const EQUAL: &'static str = "==";
    const UNEQUAL: &'static str = "!=";
    const TIMES: &'static str = " * ";
    /// What follows an arithmetic operator on floats.
    const REAL_SUFFIX: &'static str = "";

    fn constant(&self, value: bool) -> String {
        value.to_string()
    }

    /// `values` is not empty.
    fn member(&self, name: &str, values: &[String], inside: bool) -> String;

    /// The remainder in `0..modulus`, fit to be compared but not to be multiplied. `operand` is atomic.
    fn residue(&self, operand: &str, modulus: &Int) -> String;

    /// An atomic integer expression as an atomic float; `None` where the notation has one kind of number.
    fn to_real(&self, _operand: &str) -> Option<String> {
        None
    }

    /// A date argument and a date, as two operands that compare in the order of time.
    fn dates(&self, _arg: usize, name: &str, date: &Int) -> (String, String) {
        (name.into(), date.to_string())
    }
}

/// Prints the formulas of one predicate.
pub(super) struct Infix<'a, S> {
    pub(super) syntax: S,
    pub(super) predicate: &'a Predicate,
    /// One for each parameter.
    pub(super) names: &'a [String],
}

impl<S: Syntax> Infix<'_, S> {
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
        parts.iter_mut().skip(1).for_each(|part| *part = format!("{connective} {part}"));
        parts
    }

    fn clauses(&self, formula: &Formula) -> (Vec<String>, &'static str) {
        let nested = |part: &Formula| match part {
            Formula::Atom(qualifier) => self.qualifier(qualifier),
            _ => format!("({})", self.formula(part)),
        };
        match formula {
            _ if let Some(value) = formula.as_constant() => (vec![self.syntax.constant(value)], S::AND),
            Formula::Atom(qualifier) => (vec![self.qualifier(qualifier)], S::AND),
            Formula::And(parts) => (parts.iter().map(nested).collect(), S::AND),
            Formula::Or(parts) => (parts.iter().map(nested).collect(), S::OR),
        }
    }

    pub(super) fn qualifier(&self, qualifier: &Qualifier) -> String {
        match qualifier {
            Qualifier::Compare(comparison) => self.comparison(comparison),
            Qualifier::Flag { arg, value } => {
                format!("{}{}", if *value { "" } else { S::NOT }, self.names[*arg])
            }
            Qualifier::Member { arg, values, inside } => {
                self.syntax.member(&self.names[*arg], values, *inside)
            }
        }
    }

    fn comparison(&self, comparison: &Comparison) -> String {
        let Comparison { sum, relation, bound } = comparison;
        if sum.is_empty() {
            return self.syntax.constant(relation.accepts(Decimal::default().cmp(bound)));
        }
        if let ([(term, coefficient)], Some(bound)) = (sum.as_slice(), bound.as_int())
            && coefficient.is_one()
            && let Some(text) = self.idiom(term, *relation, bound)
        {
            return text;
        }
        let real = is_real(self.predicate, comparison) && self.syntax.to_real("").is_some();
        let (left, right) = sides(comparison);
        let right = if right.is_empty() { literal(bound, real) } else { self.sum(&right, &Int::ZERO, real) };
        format!("{} {} {right}", self.sum(&left, &Int::ZERO, real), symbol::<S>(*relation))
    }

    /// `term relation bound`, for the terms that have a better spelling than arithmetic gives.
    fn idiom(&self, term: &Term, relation: Relation, bound: &Int) -> Option<String> {
        let (left, relation, right) = match term {
            Term::Arg(arg) if self.predicate.params[*arg].sort == Sort::Date => {
                let (left, right) = self.syntax.dates(*arg, &self.names[*arg], bound);
                (left, relation, right)
            }
            // A test for divisibility does not care about the sign of the remainder.
            Term::Residue { sum, offset, modulus }
                if matches!(relation, Relation::Eq | Relation::Ne)
                    && (&Int::ZERO..modulus).contains(&bound) =>
            {
                let is_odd = *modulus == Int::from(2) && bound.is_one();
                let (relation, offset) =
                    if is_odd { (relation.negated(), offset.clone()) } else { (relation, offset - bound) };
                let operand = self.operand(sum, &offset);
                (format!("{operand} {} {modulus}", S::TRUNCATING_REMAINDER?), relation, "0".into())
            }
            _ => return None,
        };
        Some(format!("{left} {} {right}", symbol::<S>(relation)))
    }

    fn sum(&self, sum: &Sum, constant: &Int, real: bool) -> String {
        let suffix = if real { S::REAL_SUFFIX } else { "" };
        let is_alone = sum.len() == 1 && sum[0].1.is_one() && constant.is_zero();
        let terms = sum.iter().map(|(term, c)| (Some(self.term(term, is_alone, real)), c));
        let mut text = String::new();
        for (term, coefficient) in terms.chain((!constant.is_zero()).then_some((None, constant))) {
            let negative = *coefficient < Int::ZERO;
            text += &match (text.is_empty(), negative) {
                (true, false) => String::new(),
                (true, true) => format!("-{suffix}"),
                (false, _) => format!(" {}{suffix} ", if negative { '-' } else { '+' }),
            };
            let magnitude = if negative { -coefficient } else { coefficient.clone() };
            let factor = (!magnitude.is_one() || term.is_none()).then(|| literal(&magnitude.into(), real));
            text += &factor.into_iter().chain(term).collect::<Vec<_>>().join(&times::<S>(real));
        }
        if text.is_empty() { "0".into() } else { text }
    }

    pub(super) fn term(&self, term: &Term, is_alone: bool, real: bool) -> String {
        let convert = |integer: String| self.syntax.to_real(&integer).filter(|_| real).unwrap_or(integer);
        if let Term::Residue { sum, offset, modulus } = term {
            let residue = self.syntax.residue(&self.operand(sum, offset), modulus);
            let is_call = !residue.contains(" mod ") && !residue.contains(" % ");
            return convert(if is_call || (is_alone && !real) { residue } else { format!("({residue})") });
        }
        let factor = |arg: usize| match self.predicate.params[arg].sort {
            Sort::Real => self.names[arg].clone(),
            Sort::Date => convert(self.syntax.dates(arg, &self.names[arg], &Int::ZERO).0),
            _ => convert(self.names[arg].clone()),
        };
        term.args().into_iter().map(factor).collect::<Vec<_>>().join(&times::<S>(real))
    }

    /// The sum inside a residue, in parentheses unless it is one name.
    fn operand(&self, sum: &[(usize, Int)], offset: &Int) -> String {
        let terms = sum.iter().map(|(arg, c)| (Term::Arg(*arg), c.clone())).collect();
        let text = self.sum(&terms, offset, false);
        if matches!(sum, [(_, c)] if c.is_one() && offset.is_zero()) { text } else { format!("({text})") }
    }
}

fn times<S: Syntax>(real: bool) -> String {
    S::TIMES.replace('*', &format!("*{}", if real { S::REAL_SUFFIX } else { "" }))
}

fn literal(number: &Decimal, real: bool) -> String {
    if real && number.scale() == 0 { format!("{number}.0") } else { number.to_string() }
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
