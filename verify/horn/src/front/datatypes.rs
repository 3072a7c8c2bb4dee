//! The functions that a datatype brings: constructors, selectors, testers, updates and patterns.

use graybox_logic::sexpr::Sexpr;

use super::builtins::check_sorts;
use super::draft::Draft;
use super::flat::Flat;
use super::{Fault, invalid, name_of, unsupported};
use crate::Term;
use crate::types::{Field, Type};

pub(super) fn construct(
    sort: &Type,
    name: &str,
    call: &Sexpr,
    args: &[Flat],
) -> Result<Flat, Fault> {
    if let Some(what) = sort.obstacle() {
        return unsupported(call, what);
    }
    let Some((data, at)) = sort
        .as_data()
        .and_then(|data| Some((data, data.constructor(name)?)))
    else {
        return invalid(call, format!("`{name}` is no constructor of {sort}"));
    };
    let sorts: Vec<_> = data.constructors[at]
        .fields
        .iter()
        .map(|field| field.sort.clone())
        .collect();
    check_sorts(name, call, args, &sorts).map(|()| Flat::construct(sort, at, args))
}

/// The field `name` of `sort`, and whether `value` has it.
fn field_of<'a>(
    sort: &'a Type,
    name: &str,
    value: &Flat,
    call: &Sexpr,
) -> Result<(&'a Field, Term), Fault> {
    let found = sort.as_data().and_then(|data| {
        let (owner, field) = data.fields().find(|(_, field)| field.name == name)?;
        Some((field, data.is(owner, value.leaves())))
    });
    found.map_or_else(
        || invalid(call, format!("`{name}` is no selector of {sort}")),
        Ok,
    )
}

/// Of a value that another constructor made, the field is unspecified.
pub(super) fn select(
    name: &str,
    call: &Sexpr,
    args: &[Flat],
    draft: &mut Draft,
) -> Result<Flat, Fault> {
    let [value] = args else {
        return invalid(
            call,
            format!("`{name}` takes 1 argument, not {}", args.len()),
        );
    };
    let sort = value.sort();
    let (field, is_present) = field_of(&sort, name, value, call)?;
    if is_present.as_bool() == Some(true) {
        return Ok(value.field(field));
    }
    let selector = format!("{name} {sort}");
    let key: Vec<_> = value
        .leaves()
        .iter()
        .cloned()
        .chain(selector.bytes().map(Term::int))
        .collect();
    Ok(Flat::ite(
        &is_present,
        &value.field(field),
        &draft.unspecified(&field.sort, &key),
    ))
}

/// Z3's `((_ update-field name) value new)`, which leaves a value without that field as it is.
pub(super) fn update(name: &str, call: &Sexpr, args: &[Flat]) -> Result<Flat, Fault> {
    let [value, new] = args else {
        return invalid(call, "`update-field` takes 2 arguments");
    };
    let sort = value.sort();
    let (field, is_present) = field_of(&sort, name, value, call)?;
    check_sorts(
        "update-field",
        call,
        args,
        &[sort.clone(), field.sort.clone()],
    )?;
    Ok(Flat::ite(&is_present, &value.with_field(field, new), value))
}

/// `((_ is name) value)`
pub(super) fn test(name: &str, call: &Sexpr, args: &[Flat]) -> Result<Flat, Fault> {
    let [value] = args else {
        return invalid(call, format!("`is` takes 1 argument, not {}", args.len()));
    };
    let sort = value.sort();
    match sort
        .as_data()
        .and_then(|data| Some(data.is(data.constructor(name)?, value.leaves())))
    {
        Some(test) => Ok(Flat::Plain(test)),
        None => invalid(call, format!("`{name}` is no constructor of {sort}")),
    }
}

/// One case of a `match`.
pub(super) struct Case<'a> {
    pub(super) test: Term,
    pub(super) bindings: Vec<(&'a str, Flat)>,
    pub(super) body: &'a Sexpr,
}

/// The cases of `(match value (cases))`, which must leave out no constructor.
pub(super) fn cases<'a>(
    value: &Flat,
    cases: &'a [Sexpr],
    place: &Sexpr,
) -> Result<Vec<Case<'a>>, Fault> {
    let sort = value.sort();
    let Some(data) = sort.as_data() else {
        return invalid(place, format!("`match` cannot take {sort} apart"));
    };
    let mut found = Vec::new();
    let mut covered = vec![false; data.constructors.len()];
    for case in cases {
        let Some([pattern, body]) = case.list() else {
            return invalid(case, "expected `(pattern term)`");
        };
        let (name, names) = pattern
            .call()
            .map_or_else(|| Ok::<_, Fault>((name_of(pattern)?, &[][..])), Ok)?;
        found.push(match data.constructor(name) {
            Some(at) if data.constructors[at].fields.len() == names.len() => {
                covered[at] = true;
                let fields = names.iter().zip(&data.constructors[at].fields);
                let bindings = fields.map(|(name, field)| Ok((name_of(name)?, value.field(field))));
                Case {
                    test: data.is(at, value.leaves()),
                    bindings: bindings.collect::<Result<_, Fault>>()?,
                    body,
                }
            }
            None if pattern.list().is_none() => {
                covered.fill(true);
                Case {
                    test: Term::bool(true),
                    bindings: vec![(name, value.clone())],
                    body,
                }
            }
            _ => return invalid(pattern, format!("`{pattern}` is no pattern of {sort}")),
        });
    }
    match covered.iter().position(|is_covered| !is_covered) {
        Some(at) => invalid(
            place,
            format!("this `match` leaves out `{}`", data.constructors[at].name),
        ),
        None => Ok(found),
    }
}
