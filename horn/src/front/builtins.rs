//! The functions of SMT-LIB's Core and Ints theories, and a few spellings that Z3 adds.

use graybox_formats::sexpr::Sexpr;

use super::{Fault, invalid, unsupported};
use crate::{Sort, Term};

/// `distinct` makes a term for each pair of operands.
const MOST_DISTINCT: usize = 1000;

/// Whether no declaration may take this name. Old files define `abs`, `iff` and the like for themselves.
pub(super) fn is_fixed(name: &str) -> bool {
    "true false not and or xor => = distinct ite + - * div mod < <= > >="
        .split(' ')
        .any(|fixed| fixed == name)
}

/// Fails if `name` is a function of a theory that we lack.
pub(super) fn refuse_foreign(name: &str, place: &Sexpr) -> Result<(), Fault> {
    match name {
        "/" | "to_real" | "to_int" | "is_int" => unsupported(place, "reals"),
        "select" | "store" | "const" => unsupported(place, "arrays"),
        "^" | "**" => unsupported(place, "powers"),
        _ if ["str.", "re.", "seq."].iter().any(|prefix| name.starts_with(prefix)) => {
            unsupported(place, "strings")
        }
        _ => Ok(()),
    }
}

/// Checks the operands of `call` against the sorts that `name` takes.
pub(super) fn check_sorts(name: &str, call: &Sexpr, args: &[Term], sorts: &[Sort]) -> Result<(), Fault> {
    if args.len() != sorts.len() {
        let plural = if sorts.len() == 1 { "" } else { "s" };
        return invalid(call, format!("`{name}` takes {} argument{plural}, not {}", sorts.len(), args.len()));
    }
    let Some(index) = args.iter().zip(sorts).position(|(arg, sort)| arg.sort() != *sort) else {
        return Ok(());
    };
    let place = call.list().and_then(|items| items.get(index + 1)).unwrap_or(call);
    invalid(
        place,
        format!("argument {} of `{name}` must be {}, not {}", index + 1, sorts[index], args[index].sort()),
    )
}

/// The built-in function `name` at `args`; `None` if there is no such function.
pub(super) fn apply(name: &str, call: &Sexpr, args: Vec<Term>) -> Result<Option<Term>, Fault> {
    let sort_of = |index: usize| args.get(index).map_or(Sort::Int, Term::sort);
    let at_least = |least: usize, sort| vec![sort; args.len().max(least)];
    let sorts = match name {
        "true" | "false" => Vec::new(),
        "not" => vec![Sort::Bool],
        "and" | "or" => at_least(0, Sort::Bool),
        "=>" | "implies" | "xor" | "iff" => at_least(2, Sort::Bool),
        "=" | "distinct" => at_least(2, sort_of(0)),
        "ite" | "if" => vec![Sort::Bool, sort_of(1), sort_of(1)],
        "+" | "-" | "*" => at_least(1, Sort::Int),
        "<" | "<=" | ">" | ">=" | "div" => at_least(2, Sort::Int),
        "mod" | "rem" => vec![Sort::Int; 2],
        "abs" => vec![Sort::Int],
        _ => return Ok(None),
    };
    check_sorts(name, call, &args, &sorts)?;
    let arg = |index: usize| args[index].clone();
    let rest = || args[1..].iter().cloned();
    let chain =
        |relate: fn(Term, Term) -> Term| Term::and((1..args.len()).map(|i| relate(arg(i - 1), arg(i))));
    Ok(Some(match name {
        "true" | "false" => Term::bool(name == "true"),
        "not" => !arg(0),
        "and" => Term::and(args),
        "or" => Term::or(args),
        "=>" | "implies" => {
            Term::or((0..args.len()).map(|i| if i + 1 < args.len() { !arg(i) } else { arg(i) }))
        }
        "xor" => rest().fold(arg(0), |left, right| !left.equals(right)),
        "=" | "iff" => chain(Term::equals),
        "distinct" if args.len() > MOST_DISTINCT => {
            return unsupported(call, &format!("more than {MOST_DISTINCT} operands of `distinct`"));
        }
        "distinct" => Term::and((0..args.len()).flat_map(|j| (0..j).map(move |i| !arg(i).equals(arg(j))))),
        "ite" | "if" => Term::ite(arg(0), arg(1), arg(2)),
        "+" => Term::sum(args),
        "-" if args.len() == 1 => -arg(0),
        "-" => Term::sum([arg(0)].into_iter().chain(rest().map(|term| -term))),
        "*" => rest().fold(arg(0), |left, right| left * right),
        "<" => chain(Term::lt),
        "<=" => chain(Term::le),
        ">" => chain(Term::gt),
        ">=" => chain(Term::ge),
        "div" => rest().fold(arg(0), Term::quotient),
        "mod" => arg(0).modulo(arg(1)),
        "rem" => Term::ite(arg(1).ge(Term::int(0)), arg(0).modulo(arg(1)), -arg(0).modulo(arg(1))),
        _ => arg(0).abs(),
    }))
}
