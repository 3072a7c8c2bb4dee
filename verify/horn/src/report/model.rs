//! The way back for models: a formula over leaves as one over the declared arguments.

use graybox_logic::sexpr::quote;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::{Signature, is_fixed};
use crate::types::{Datatype, Structure, Type, applied};
use crate::{Op, Predicate, Sort, Term, Value};

/// The `define-fun` of one predicate.
pub(super) fn definition(predicate: &Predicate, signature: &Signature, formula: &Term) -> String {
    let parameters = parameter_names(signature);
    let arity = predicate.sorts.len();
    // What each variable is written as. A read of a compound argument becomes a further variable.
    let mut names = Vec::new();
    let mut places = FxHashMap::default();
    for (name, sort) in parameters.iter().zip(&signature.sorts) {
        for leaf in 0..sort.leaves().len() {
            if let Type::Compound(_) = sort {
                places.insert(names.len(), (sort, name, leaf, Vec::new()));
            }
            names.push(leaf_of(sort, name, leaf, &[], 0));
        }
    }
    let bound: Vec<_> = formula
        .variables()
        .into_iter()
        .filter(|&var| var >= arity)
        .collect();
    names.extend(
        (arity..bound.last().map_or(0, |last| last + 1)).map(|var| format!("?k{}", var - arity)),
    );
    let mut write = |formula: Term| {
        let formula = formula.fold(|term, args: Vec<Term>| {
            let place = args.first().and_then(|array| places.get(&array.as_var()?));
            let Some((sort, name, leaf, mut path)) =
                place.filter(|_| *term.op() == Op::Select).cloned()
            else {
                return term.with_args(args);
            };
            path.push(args[1].to_smt(&names));
            names.push(leaf_of(sort, name, leaf, &path, 0));
            places.insert(names.len() - 1, (sort, name, leaf, path));
            Term::var(names.len() - 1, term.sort())
        });
        formula.to_smt(&names)
    };
    let body = if bound.is_empty() {
        write(formula.clone())
    } else {
        let is_free = |part: &Term| part.variables().last().is_none_or(|&last| last < arity);
        let (free, quantified): (Vec<_>, Vec<_>) =
            formula.conjuncts().into_iter().partition(is_free);
        let binders: Vec<_> = bound
            .iter()
            .map(|var| format!("(?k{} Int)", var - arity))
            .collect();
        let all = format!(
            "(forall ({}) {})",
            binders.join(" "),
            write(Term::and(quantified))
        );
        if free.is_empty() {
            all
        } else {
            applied("and", free.into_iter().map(write).chain([all]))
        }
    };
    let binders = parameters
        .iter()
        .zip(&signature.sorts)
        .map(|(name, sort)| format!("({name} {sort})"));
    format!(
        "(define-fun {} ({}) Bool {body})",
        quote(&predicate.name),
        binders.collect::<Vec<_>>().join(" ")
    )
}

/// The user's names, unless one would be captured by a binder of the printer, or hide a function or another.
fn parameter_names(signature: &Signature) -> Vec<String> {
    let mut taken = FxHashSet::from_iter(["select", "store"]);
    signature
        .sorts
        .iter()
        .for_each(|sort| note_functions(sort, &mut taken));
    let is_usable = |name: &&String| {
        !name.starts_with('?')
            && !name.starts_with("bv")
            && !is_fixed(name)
            && !taken.contains(&name[..])
    };
    if signature
        .names
        .iter()
        .filter(is_usable)
        .collect::<FxHashSet<_>>()
        .len()
        == signature.sorts.len()
    {
        return signature
            .names
            .iter()
            .map(|name| quote(name).into_owned())
            .collect();
    }
    let unused = |index| {
        let mut name = format!("x{index}");
        while taken.contains(&name[..]) {
            name.push('_');
        }
        name
    };
    (0..signature.sorts.len()).map(unused).collect()
}

fn note_functions<'a>(sort: &'a Type, names: &mut FxHashSet<&'a str>) {
    match sort.structure() {
        Some(Structure::Array { index, element }) => [index, element]
            .iter()
            .for_each(|part| note_functions(part, names)),
        Some(Structure::Data(data)) => {
            names.extend(
                data.constructors
                    .iter()
                    .map(|constructor| &constructor.name[..]),
            );
            for (_, field) in data.fields() {
                names.insert(&field.name);
                note_functions(&field.sort, names);
            }
        }
        Some(Structure::Uninterpreted | Structure::Unsupported(_)) | None => {}
    }
}

/// One leaf of `value`, read at the indices in `path`. `depth` counts the lambdas around it.
fn leaf_of(sort: &Type, value: &str, leaf: usize, path: &[String], depth: usize) -> String {
    let element_of = |sort: Sort, _| sort.as_array().map_or(sort, |array| array.element);
    let zero = || Value::zero(path.iter().fold(sort.leaves()[leaf], element_of));
    match sort.structure() {
        None | Some(Structure::Uninterpreted | Structure::Unsupported(_)) => read(value, path),
        Some(Structure::Array { index, element }) => {
            match path.split_at_checked(index.leaves().len()) {
                Some((own, rest)) => {
                    let inner = leaf_of(
                        element,
                        &read(value, &[assembled(index, own, depth)]),
                        leaf,
                        rest,
                        depth,
                    );
                    match index.constants() {
                        Some(count) => {
                            format!("(ite (<= 0 {} {}) {inner} {})", own[0], count - 1, zero())
                        }
                        None => inner,
                    }
                }
                // The whole leaf is only ever compared with the same leaf of another such array.
                None if element.structure().is_none() => value.to_owned(),
                None => {
                    let bound = format!("?i{depth}");
                    let element = leaf_of(
                        element,
                        &read(value, std::slice::from_ref(&bound)),
                        leaf,
                        &[],
                        depth + 1,
                    );
                    format!("(lambda (({bound} {index})) {element})")
                }
            }
        }
        Some(Structure::Data(data)) => {
            let is = |constructor: usize| {
                format!(
                    "((_ is {}) {value})",
                    quote(&data.constructors[constructor].name)
                )
            };
            let Some((owner, field)) = data
                .fields()
                .find(|(_, field)| field.leaves.contains(&leaf))
            else {
                return match data.constructors.len() {
                    2 => is(1),
                    count => (1..count).rfold("0".to_owned(), |rest, at| {
                        format!("(ite {} {at} {rest})", is(at))
                    }),
                };
            };
            let inner = applied(&quote(&field.name), [value]);
            let inner = leaf_of(&field.sort, &inner, leaf - field.leaves.start, path, depth);
            if data.constructors.len() == 1 {
                inner
            } else {
                format!("(ite {} {inner} {})", is(owner), zero())
            }
        }
    }
}

fn read(array: &str, path: &[String]) -> String {
    path.iter().fold(array.to_owned(), |array, index| {
        format!("(select {array} {index})")
    })
}

/// The value of `sort` whose leaves are written thus.
pub(super) fn assembled(sort: &Type, leaves: &[String], depth: usize) -> String {
    match sort.structure() {
        None | Some(Structure::Uninterpreted | Structure::Unsupported(_)) => leaves.concat(),
        Some(Structure::Array { index, element }) => {
            let bound = format!("?j{depth}");
            let path: Vec<_> = (0..index.leaves().len())
                .map(|at| leaf_of(index, &bound, at, &[], depth + 1))
                .collect();
            let reads: Vec<_> = leaves.iter().map(|leaf| read(leaf, &path)).collect();
            format!(
                "(lambda (({bound} {index})) {})",
                assembled(element, &reads, depth + 1)
            )
        }
        Some(Structure::Data(data)) => {
            let made_by = |constructor: usize| {
                let fields = data.constructors[constructor].fields.iter();
                let fields = fields
                    .map(|field| assembled(&field.sort, &leaves[field.leaves.clone()], depth));
                constructed(sort, data, constructor, fields)
            };
            (1..data.constructors.len()).fold(made_by(0), |rest, at| {
                let tag = data.tag(at).map(|tag| tag.to_string()).unwrap_or_default();
                format!("(ite (= {} {tag}) {} {rest})", leaves[0], made_by(at))
            })
        }
    }
}

pub(super) fn constructed(
    sort: &Type,
    data: &Datatype,
    constructor: usize,
    fields: impl Iterator<Item = String>,
) -> String {
    let name = quote(&data.constructors[constructor].name);
    if data.parameters.is_empty() {
        applied(&name, fields)
    } else {
        applied(&format!("(as {name} {sort})"), fields)
    }
}
