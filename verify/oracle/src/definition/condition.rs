//! Formulas as OCaml. A test for overflow is spelled so that it does not overflow itself.

use graybox_core::{Comparison, Formula, Predicate, Qualifier, Relation, Term};
use graybox_formats::export::ocaml_condition;

use crate::syntax::{MAX_INT, MIN_INT};

pub(crate) fn condition_text(predicate: &Predicate, formula: &Formula) -> String {
    let is_guard = |test: &&Qualifier| matches!(test, Qualifier::Compare(test) if guard(predicate, test).is_some());
    let joined = |parts: &[Formula], connective: &str| {
        parts
            .iter()
            .map(|part| format!("({})", condition_text(predicate, part)))
            .collect::<Vec<_>>()
            .join(connective)
    };
    match formula {
        Formula::Atom(Qualifier::Compare(test)) => guard(predicate, test),
        _ if !formula.qualifiers().iter().any(is_guard) => None,
        Formula::And(parts) => Some(joined(parts, " && ")),
        Formula::Or(parts) => Some(joined(parts, " || ")),
        Formula::Atom(_) => None,
    }
    .unwrap_or_else(|| {
        ocaml_condition(predicate, formula).expect("a learned formula is well typed")
    })
}

/// The text of a comparison of an argument, or of a sum, a difference or a product of two, with `max_int` or
/// `min_int`. That of a product is right for a positive second factor.
fn guard(predicate: &Predicate, test: &Comparison) -> Option<String> {
    let name = |arg: &usize| &predicate.params[*arg].name;
    let (limit, beyond, within) = match i64::try_from(test.bound.as_int()?).ok()? {
        MAX_INT => ("max_int", Relation::Gt, Relation::Le),
        MIN_INT => ("min_int", Relation::Lt, Relation::Ge),
        _ => return None,
    };
    let sum = test
        .sum
        .iter()
        .map(|(term, c)| Some((term, i64::try_from(c).ok()?)))
        .collect::<Option<Vec<_>>>()?;
    // The limit can be passed only if `y` lies on this side of 0.
    let (x, inverse, y, side) = match sum[..] {
        [(Term::Arg(x), 1)] => {
            return Some(format!("{} {} {limit}", name(x), symbol(test.relation)));
        }
        [(Term::Arg(x), 1), (Term::Arg(y), 1)] => (name(x), '-', name(y), beyond),
        [(Term::Arg(x), 1), (Term::Arg(y), -1)] => (name(x), '+', name(y), beyond.mirrored()),
        [(Term::Product(factors), 1)] if factors.len() == 2 => {
            (name(&factors[0]), '/', name(&factors[1]), Relation::Gt)
        }
        _ => return None,
    };
    let (side, connective) = match test.relation {
        relation if relation == beyond => (side, "&&"),
        relation if relation == within => (side.negated(), "||"),
        _ => return None,
    };
    Some(format!(
        "{y} {} 0 {connective} {x} {} {limit} {inverse} {y}",
        symbol(side),
        symbol(test.relation)
    ))
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Eq => "=",
        Relation::Ne => "<>",
        Relation::Ge => ">=",
        Relation::Gt => ">",
    }
}
