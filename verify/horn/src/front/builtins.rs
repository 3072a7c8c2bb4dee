//! The functions of SMT-LIB's Core, Ints and ArraysEx theories, and a few spellings that Z3 adds.

use graybox_logic::sexpr::Sexpr;

use super::draft::{Draft, Slot};
use super::flat::Flat;
use super::{Fault, bit_vectors, invalid, unsupported};
use crate::Term;
use crate::types::Type;

/// `distinct` makes a term for each pair of operands.
const MOST_DISTINCT: usize = 1000;

/// Whether no declaration may take this name. Old files define `abs`, `iff` and the like for themselves.
pub(crate) fn is_fixed(name: &str) -> bool {
    "true false not and or xor => = distinct ite + - * div mod < <= > >="
        .split(' ')
        .any(|fixed| fixed == name)
}

/// Fails if `name` is a function of a theory that we lack.
pub(super) fn refuse_foreign(name: &str, place: &Sexpr) -> Result<(), Fault> {
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    match name {
        "/" | "to_real" | "to_int" | "is_int" => unsupported(place, "reals"),
        "^" | "**" => unsupported(place, "powers"),

        _ if starts_with(&["str.", "re.", "seq."]) => unsupported(place, "strings"),
        _ => Ok(()),
    }
}

/// Checks the operands of `call` against the sorts that `name` takes.
pub(super) fn check_sorts(
    name: &str,
    call: &Sexpr,
    args: &[Flat],
    sorts: &[Type],
) -> Result<(), Fault> {
    if args.len() != sorts.len() {
        let plural = if sorts.len() == 1 { "" } else { "s" };
        return invalid(
            call,
            format!(
                "`{name}` takes {} argument{plural}, not {}",
                sorts.len(),
                args.len()
            ),
        );
    }
    let Some(index) = args
        .iter()
        .zip(sorts)
        .position(|(arg, sort)| arg.sort() != *sort)
    else {
        return Ok(());
    };
    let place = call
        .list()
        .and_then(|items| items.get(index + 1))
        .unwrap_or(call);
    let wanted = &sorts[index];
    let given = args[index].sort();
    match wanted.obstacle() {
        Some(what) => unsupported(place, what),
        None => invalid(
            place,
            format!(
                "argument {} of `{name}` must be {wanted}, not {given}",
                index + 1
            ),
        ),
    }
}

/// The operands with 1 and 0 for the truth values that Z3 takes as integers there. `None` if there are none.
pub(super) fn coerced(name: &str, args: &[Flat]) -> Option<Vec<Flat>> {
    let has = |first: usize, sort: Type| args.iter().skip(first).any(|arg| arg.sort() == sort);
    let first = match name {
        "+" | "-" | "*" | "div" | "mod" | "rem" | "abs" | "<" | "<=" | ">" | ">=" => 0,
        "=" | "distinct" if has(0, Type::INT) => 0,
        "ite" | "if" if has(1, Type::INT) => 1,
        _ => return None,
    };
    let coerce = |(at, arg): (usize, &Flat)| match at >= first && arg.sort() == Type::BOOL {
        true => Flat::Plain(Term::ite(arg.term(), Term::int(1), Term::int(0))),
        false => arg.clone(),
    };
    has(first, Type::BOOL).then(|| args.iter().enumerate().map(coerce).collect())
}

/// The built-in function `name` at `args`; `None` if there is no such function.
pub(super) fn apply(
    name: &str,
    call: &Sexpr,
    args: &[Flat],
    draft: &mut Draft,
) -> Result<Option<Flat>, Fault> {
    let sort_of = |index: usize| args.get(index).map_or(Type::INT, Flat::sort);
    let at_least = |least: usize, sort| vec![sort; args.len().max(least)];
    let sorts = match name {
        "true" | "false" => Vec::new(),
        "not" => vec![Type::BOOL],
        "and" | "or" => at_least(0, Type::BOOL),
        "=>" | "implies" | "xor" | "iff" => at_least(2, Type::BOOL),
        "=" => at_least(2, sort_of(0)),
        "distinct" => at_least(1, sort_of(0)),
        "ite" | "if" => vec![Type::BOOL, sort_of(1), sort_of(1)],
        "+" | "-" | "*" => at_least(1, Type::INT),
        "<" | "<=" | ">" | ">=" | "div" => at_least(2, Type::INT),
        "mod" | "rem" => vec![Type::INT; 2],
        "abs" => vec![Type::INT],
        "select" | "store" => return access(name, call, args).map(Some),
        _ => return Ok(bit_vectors::apply(name, call, args)?.map(Flat::Plain)),
    };
    check_sorts(name, call, args, &sorts)?;
    let mut equal = |i: usize, j: usize| match (&args[i], args[i].equals(&args[j])) {
        (Flat::Compound(sort, _), equation) if sort.traits().is_ambiguous => {
            draft.add(Slot::Assumable(equation))
        }
        (_, equation) => equation,
    };
    let arg = |index: usize| args[index].term();
    let from = |first: usize| args[first..].iter().map(Flat::term);
    let chain = |relate: fn(Term, Term) -> Term| {
        Term::and((1..args.len()).map(|i| relate(arg(i - 1), arg(i))))
    };
    Ok(Some(Flat::Plain(match name {
        "true" | "false" => Term::bool(name == "true"),
        "not" => !arg(0),
        "and" => Term::and(from(0)),
        "or" => Term::or(from(0)),
        "=>" | "implies" => {
            Term::or((0..args.len()).map(|i| if i + 1 < args.len() { !arg(i) } else { arg(i) }))
        }
        "xor" => from(1).fold(arg(0), |left, right| !left.equals(right)),
        "=" | "iff" => Term::and((1..args.len()).map(|i| equal(i - 1, i))),
        "distinct" if args.len() > MOST_DISTINCT => {
            return unsupported(
                call,
                &format!("more than {MOST_DISTINCT} operands of `distinct`"),
            );
        }
        "distinct" => {
            let pairs = (0..args.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            Term::and(pairs.map(|(i, j)| !equal(i, j)))
        }
        "ite" | "if" => return Ok(Some(Flat::ite(&arg(0), &args[1], &args[2]))),
        "+" => Term::sum(from(0)),
        "-" if args.len() == 1 => -arg(0),
        "-" => Term::sum([arg(0)].into_iter().chain(from(1).map(|term| -term))),
        "*" => from(1).fold(arg(0), |left, right| left * right),
        "<" => chain(Term::lt),
        "<=" => chain(Term::le),
        ">" => chain(Term::gt),
        ">=" => chain(Term::ge),
        "div" => from(1).fold(arg(0), Term::quotient),
        "mod" => arg(0).modulo(arg(1)),
        "rem" => Term::ite(
            arg(1).ge(Term::int(0)),
            arg(0).modulo(arg(1)),
            -arg(0).modulo(arg(1)),
        ),
        _ => arg(0).abs(),
    })))
}

/// `select` or `store`.
fn access(name: &str, call: &Sexpr, args: &[Flat]) -> Result<Flat, Fault> {
    let Some((index, element)) = args.first().and_then(|array| array.sort().as_array()) else {
        return invalid(call, format!("argument 1 of `{name}` must be an array"));
    };
    let sorts = [args[0].sort(), index, element];
    if name == "select" {
        check_sorts(name, call, args, &sorts[..2]).map(|()| args[0].select(&args[1], &sorts[2]))
    } else {
        check_sorts(name, call, args, &sorts).map(|()| args[0].store(&args[1], &args[2]))
    }
}

/// `((as const sort) element)`
pub(super) fn constant_array(sort: &Type, call: &Sexpr, args: &[Flat]) -> Result<Flat, Fault> {
    let Some((index, element)) = sort.as_array() else {
        return invalid(call, format!("`const` makes an array, not {sort}"));
    };
    check_sorts("const", call, args, &[element])
        .map(|()| Flat::constant_array(sort, &index, &args[0]))
}
