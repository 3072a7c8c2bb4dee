//! The tests that programmers write: small sums of a hole's arguments, against the program's constants.

use graybox_core::{Comparison, Formula, Int, Predicate, Qualifier, Relation, Sort, Term};

use crate::Sketch;
use crate::syntax::{Expr, Literal, MAX_INT, MIN_INT, Pattern};
use crate::tuning::{CONSTANT_REACH, MAX_CONSTANTS, MAX_DEGREE, MAX_FACTORS, RICH_ARITY};

/// A constant from here on is taken for a way to write `max_int`.
const EXTREME: i64 = 1 << 60;

pub(super) type Sum = Vec<(Term, Int)>;

pub(crate) struct Vocabulary {
    /// The positive constants of the program, and the values of its top-level definitions.
    pub(crate) constants: Vec<i64>,
    /// Those that it multiplies or divides by, or steps in.
    factors: Vec<i64>,
    /// Whether it mentions `max_int`, `min_int` or a number about as large.
    pub(super) names_extremes: bool,
    /// The highest degree of its products, and at least 2.
    pub(super) degree: u32,
}

fn distinct(values: impl Iterator<Item = i64>, least: i64, most: usize) -> Vec<i64> {
    let mut kept = Vec::new();
    for value in values
        .map(i64::abs)
        .filter(|value| (least..EXTREME).contains(value))
    {
        if kept.len() < most && !kept.contains(&value) {
            kept.push(value);
        }
    }
    kept
}

impl Vocabulary {
    pub(super) fn new(sketch: &Sketch, top_level: Vec<i64>) -> Self {
        let ast = &sketch.ast;
        let literal = |expr: &Expr| {
            if let Expr::Literal(Literal::Int(value)) = expr {
                Some(*value)
            } else {
                None
            }
        };
        let is_among = |expr: &Expr, names: &[&str]| matches!(expr, Expr::Name(name) if names.contains(&name.as_str()));
        let operands = |operators: &'static [&str]| {
            let args = ast.own_exprs().filter_map(|expr| match expr {
                Expr::Apply(function, args) if is_among(ast.expr(*function), operators) => {
                    Some(args)
                }
                _ => None,
            });
            args.flatten().filter_map(|&arg| literal(ast.expr(arg)))
        };
        let factors = operands(&["*", "/", "mod"])
            .chain(operands(&["+", "-"]).filter(|step| step.abs() <= 12));
        let matched = ast.patterns.iter().filter_map(|node| match node.kind {
            Pattern::Literal(Literal::Int(value)) if !node.span.is_empty() => Some(value),
            _ => None,
        });
        let literals: Vec<_> = ast.own_exprs().filter_map(literal).chain(matched).collect();
        let is_extreme = |expr: &Expr| matches!(expr, Expr::Name(name) if matches!(name.rsplit('.').next(), Some("max_int" | "min_int")));
        let mut degrees: Vec<u32> = Vec::new();
        for node in &ast.exprs {
            degrees.push(match &node.kind {
                Expr::Apply(function, args) if is_among(ast.expr(*function), &["*"]) => args
                    .iter()
                    .map(|&arg| degrees[arg])
                    .sum::<u32>()
                    .min(MAX_DEGREE),
                other => literal(other).is_none().into(),
            });
        }
        Self {
            degree: degrees.into_iter().fold(2, u32::max),
            names_extremes: ast.own_exprs().any(is_extreme)
                || literals
                    .iter()
                    .chain(&top_level)
                    .any(|value| value.abs() >= EXTREME),
            constants: distinct(top_level.into_iter().chain(literals), 1, MAX_CONSTANTS),
            factors: distinct([2].into_iter().chain(factors), 2, MAX_FACTORS + 1),
        }
    }

    /// How far a loop may count for the sake of the program's constants.
    pub(crate) fn reach(&self) -> usize {
        self.constants
            .iter()
            .max()
            .map_or(0, |&constant| constant.min(CONSTANT_REACH) as usize)
    }

    /// The left sides of comparisons for a hole.
    pub(super) fn sums(&self, predicate: &Predicate) -> Vec<Sum> {
        let args: Vec<_> = (0..predicate.params.len())
            .filter(|&at| predicate.params[at].sort == Sort::Int)
            .collect();
        let is_rich = args.len() <= RICH_ARITY;
        let mut sums: Vec<Vec<(Term, i64)>> = Vec::new();
        let arg = Term::Arg;
        let product = |x: usize, y: usize| Term::Product(vec![x.min(y), x.max(y)]);
        let residue = |sum: &[(usize, i64)], modulus: i64| {
            let sum = sum.iter().map(|&(arg, c)| (arg, c.into())).collect();
            vec![(
                Term::Residue {
                    sum,
                    offset: Int::ZERO,
                    modulus: modulus.into(),
                },
                1,
            )]
        };
        for &x in &args {
            sums.extend([vec![(arg(x), 1)], vec![(product(x, x), 1)]]);
            sums.extend(
                self.factors
                    .iter()
                    .map(|&modulus| residue(&[(x, 1)], modulus)),
            );
            for &y in args.iter().filter(|&&y| y != x) {
                if x < y {
                    sums.extend([-1, 1].map(|sign| vec![(arg(x), 1), (arg(y), sign)]));
                }
                if !is_rich {
                    continue;
                }
                for &factor in &self.factors {
                    sums.extend([-1, 1].map(|sign| vec![(arg(x), factor), (arg(y), sign)]));
                    sums.extend((x < y).then(|| residue(&[(x, 1), (y, -1)], factor)));
                }
                sums.extend(
                    [2, 3].map(|power| vec![(Term::Product(vec![x; power]), 1), (arg(y), -1)]),
                );
                if x < y {
                    sums.push(vec![(product(x, y), 1)]);
                    sums.extend(
                        [-1, 1].map(|sign| vec![(product(x, x), 1), (product(y, y), sign)]),
                    );
                }
                for &z in args.iter().filter(|&&z| x < y && z != x && z != y) {
                    sums.push(vec![(arg(x), 1), (arg(y), 1), (arg(z), -1)]);
                    sums.push(vec![(product(x, y), 1), (arg(z), -1)]);
                    sums.extend((y < z).then(|| vec![(arg(x), 1), (arg(y), 1), (arg(z), 1)]));
                    for &w in args.iter().filter(|&&w| x < z && z < w && w != y) {
                        sums.push(vec![(arg(x), 1), (arg(y), 1), (arg(z), -1), (arg(w), -1)]);
                        sums.push(vec![(product(x, y), 1), (product(z, w), -1)]);
                    }
                }
            }
        }
        let normal = |sum: Vec<(Term, i64)>| {
            Comparison::new(
                sum.into_iter().map(|(t, c)| (t, c.into())),
                Relation::Eq,
                0.into(),
            )
            .sum
        };
        sums.into_iter().map(normal).collect()
    }

    /// How odd a bound looks: round numbers are best, then the program's own, then small ones.
    pub(super) fn oddness(&self, bound: &Int) -> (bool, bool, Int) {
        let magnitude = if *bound < Int::ZERO {
            -bound
        } else {
            bound.clone()
        };
        let is_own = self
            .constants
            .iter()
            .any(|&constant| Int::from(constant) == magnitude);
        let is_extreme = [MIN_INT, MAX_INT]
            .iter()
            .any(|&extreme| *bound == extreme.into());
        (
            !is_extreme && !(&magnitude % Int::from(10)).is_zero(),
            !is_own,
            magnitude,
        )
    }

    /// The same formula, with `x > 100` for `x >= 101`, and a lower bound before an upper one.
    pub(super) fn tidy(&self, formula: &Formula) -> Formula {
        let test = match formula {
            Formula::And(parts) => {
                let mut parts: Vec<_> = parts.iter().map(|part| self.tidy(part)).collect();
                if let [
                    Formula::Atom(Qualifier::Compare(first)),
                    Formula::Atom(Qualifier::Compare(second)),
                ] = &parts[..]
                    && first.sum == second.sum
                    && first.bound > second.bound
                {
                    parts.reverse();
                }
                return Formula::And(parts);
            }
            Formula::Or(parts) => {
                return Formula::Or(parts.iter().map(|part| self.tidy(part)).collect());
            }
            Formula::Atom(Qualifier::Compare(test)) => test,
            Formula::Atom(_) => return formula.clone(),
        };
        if let Some(equation) = as_equation(test) {
            return Qualifier::Compare(equation).into();
        }
        let (relation, shift) = match test.relation {
            Relation::Lt => (Relation::Le, -1),
            Relation::Le => (Relation::Lt, 1),
            Relation::Ge => (Relation::Gt, -1),
            Relation::Gt => (Relation::Ge, 1),
            Relation::Eq | Relation::Ne => return formula.clone(),
        };
        match test
            .bound
            .as_int()
            .map(|bound| (bound, bound + Int::from(shift)))
        {
            Some((bound, other)) if self.oddness(&other) < self.oddness(bound) => {
                Qualifier::Compare(Comparison {
                    sum: test.sum.clone(),
                    relation,
                    bound: other.into(),
                })
                .into()
            }
            _ => formula.clone(),
        }
    }
}

/// A comparison that singles out the least or the greatest residue, as a test for equality.
fn as_equation(test: &Comparison) -> Option<Comparison> {
    let [(Term::Residue { modulus, .. }, coefficient)] = &test.sum[..] else {
        return None;
    };
    let bound = test.bound.as_int().filter(|_| coefficient.is_one())?;
    // It tells the residues below `cut` from the others.
    let (cut, holds_below) = match test.relation {
        Relation::Lt => (bound.clone(), true),
        Relation::Le => (bound + 1, true),
        Relation::Ge => (bound.clone(), false),
        Relation::Gt => (bound + 1, false),
        Relation::Eq | Relation::Ne => return None,
    };
    let (residue, holds) = match cut.is_one() {
        true => (Int::ZERO, holds_below),
        false => (Some(cut).filter(|cut| cut + 1 == *modulus)?, !holds_below),
    };
    let relation = if holds { Relation::Eq } else { Relation::Ne };
    Some(Comparison {
        sum: test.sum.clone(),
        relation,
        bound: residue.into(),
    })
}
