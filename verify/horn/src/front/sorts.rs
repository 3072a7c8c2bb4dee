//! Sorts as they are written and declared. A declaration is given its meaning only where it is used.

use std::sync::{Arc, OnceLock};

use graybox_logic::sexpr::{Kind, Sexpr, quote};

use super::scope::{Scope, Symbol};
use super::{Fault, bit_vectors, invalid, items_of, name_of, unsupported};
use crate::types::{MOST_DEPTH, MOST_SIZE, Type, applied};

/// A sort that may mention parameters.
pub(super) struct Written {
    name: String,
    args: Vec<Written>,
}

/// The name of a constructor, and those of its fields with their sorts.
type WrittenConstructor = (String, Vec<(String, Written)>);

/// What a `define-sort`, `declare-sort` or `declare-datatypes` says of one name.
pub(super) struct Declaration {
    name: String,
    parameters: Vec<String>,
    body: Body,
    /// Its meaning, if it has no parameters and has been used.
    meaning: OnceLock<Type>,
}

enum Body {
    Alias(Written),
    Data(Vec<WrittenConstructor>),
    Codata,
    Uninterpreted { arity: usize },
}

impl Written {
    fn of(text: &Sexpr, depth: usize) -> Result<Self, Fault> {
        match (text.call(), &text.kind) {
            _ if depth > MOST_DEPTH => unsupported(text, "sorts of this size"),
            (Some((name, args)), _) => {
                let args = args
                    .iter()
                    .map(|arg| Self::of(arg, depth + 1))
                    .collect::<Result<_, _>>()?;
                Ok(Self {
                    name: name.to_owned(),
                    args,
                })
            }
            (_, Kind::Symbol(name) | Kind::Quoted(name)) => Ok(Self {
                name: name.clone(),
                args: Vec::new(),
            }),
            (_, Kind::Numeral(index)) if depth > 0 => Ok(Self {
                name: index.to_string(),
                args: Vec::new(),
            }),
            _ => invalid(text, "expected a sort"),
        }
    }

    /// Notes what `parameters` must be for this to be `actual`.
    fn unify(&self, actual: &Type, parameters: &[String], found: &mut [Option<Type>]) {
        if let Some(at) = parameters
            .iter()
            .position(|parameter| *parameter == self.name)
        {
            found[at].get_or_insert_with(|| actual.clone());
        } else if let Some((index, element)) = actual.as_array() {
            self.args
                .iter()
                .zip([index, element])
                .for_each(|(arg, own)| arg.unify(&own, parameters, found));
        } else if let Some(data) = actual.as_data() {
            self.args
                .iter()
                .zip(&data.parameters)
                .for_each(|(arg, own)| arg.unify(own, parameters, found));
        }
    }
}

impl Declaration {
    fn new(name: &Sexpr, parameters: &[Sexpr], body: Body) -> Result<Arc<Self>, Fault> {
        let parameters = parameters.iter().map(|name| Ok(name_of(name)?.to_owned()));
        let name = name_of(name)?.to_owned();
        let parameters = parameters.collect::<Result<_, _>>()?;
        Ok(Arc::new(Self {
            name,
            parameters,
            body,
            meaning: OnceLock::new(),
        }))
    }

    fn arity(&self) -> usize {
        if let Body::Uninterpreted { arity } = self.body {
            arity
        } else {
            self.parameters.len()
        }
    }

    fn constructors(&self) -> &[WrittenConstructor] {
        if let Body::Data(constructors) = &self.body {
            constructors
        } else {
            &[]
        }
    }
}

/// The work of giving one written sort its meaning.
struct Resolver<'a> {
    scope: &'a Scope,
    place: &'a Sexpr,
    /// The declarations that are being expanded.
    open: Vec<&'a str>,
    steps: usize,
}

impl<'a> Resolver<'a> {
    fn resolve(&mut self, sort: &Written, parameters: (&[String], &[Type])) -> Result<Type, Fault> {
        self.steps += 1;
        if self.steps > 2 * MOST_SIZE || self.open.len() > MOST_DEPTH {
            return unsupported(self.place, "sorts of this size");
        } else if let Some(at) = parameters
            .0
            .iter()
            .position(|parameter| *parameter == sort.name)
        {
            return Ok(parameters.1[at].clone());
        } else if matches!(&sort.name[..], "_" | "BitVec") {
            let text = applied(&sort.name, sort.args.iter().map(|arg| &arg.name));
            let width = match (&sort.name[..], &sort.args[..]) {
                ("_", [name, width]) if name.name == "BitVec" => width.name.parse().ok(),
                ("BitVec", [width]) => width.name.parse().ok(),
                _ => None,
            };
            return match width.map(|width| bit_vectors::sort(width, self.place)) {
                Some(Err(Fault::Unsupported(_))) => {
                    Ok(Type::unsupported(text, "bit-vectors of this width"))
                }
                Some(sort) => sort.map(Type::Plain),
                None => Ok(Type::unsupported(
                    text,
                    "floating-point numbers and other indexed sorts",
                )),
            };
        }
        let args = sort
            .args
            .iter()
            .map(|arg| self.resolve(arg, parameters))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(declaration) = self.scope.sort_declaration(&sort.name) {
            return self.instantiate(declaration, args);
        }
        let foreign = |what| Ok(Type::unsupported(applied(&sort.name, args.iter()), what));
        match (&sort.name[..], &args[..]) {
            ("Int", []) => Ok(Type::INT),
            ("Bool", []) => Ok(Type::BOOL),
            ("Array", [index, element]) => Ok(Type::array(index.clone(), element.clone())),
            ("Array", [_, _, _, ..]) => foreign("arrays with several indices"),
            ("Array", _) => invalid(self.place, "expected `(Array INDEX ELEMENT)`"),
            ("Real", _) => foreign("reals"),
            ("String" | "RegLan" | "Seq" | "Set" | "List", _) => foreign("strings and collections"),
            (name, _) if name.starts_with("Float") || name == "RoundingMode" => {
                foreign("floating-point numbers")
            }
            (name, _) => self.scope.undeclared(self.place, "sort", name),
        }
    }

    fn instantiate(
        &mut self,
        declaration: &'a Declaration,
        args: Vec<Type>,
    ) -> Result<Type, Fault> {
        let Declaration {
            name,
            parameters,
            body,
            meaning,
        } = declaration;
        if let Some(known) = meaning.get().filter(|_| args.is_empty()) {
            return Ok(known.clone());
        } else if self.open.contains(&&name[..]) {
            return Ok(Type::unsupported(
                quote(name).into_owned(),
                "recursive datatypes",
            ));
        } else if args.len() != declaration.arity() {
            let message = format!(
                "the sort `{name}` has {} parameters, not {}",
                declaration.arity(),
                args.len()
            );
            return invalid(self.place, message);
        }
        let text = applied(&quote(name), args.iter());
        if text.len() > 100 * MOST_SIZE {
            return unsupported(self.place, "sorts of this size");
        }
        self.open.push(name);
        let sort = match body {
            Body::Alias(sort) => {
                let sort = self.resolve(sort, (parameters, &args))?;
                sort.obstacle()
                    .map_or_else(|| sort.clone(), |what| Type::unsupported(text, what))
            }
            Body::Codata => Type::unsupported(text, "codatatypes"),
            Body::Uninterpreted { .. } => Type::uninterpreted(text),
            Body::Data(written) => {
                let mut constructors = Vec::new();
                for (name, fields) in written {
                    let field = |(name, sort): &(String, _)| {
                        Ok((name.clone(), self.resolve(sort, (parameters, &args))?))
                    };
                    constructors.push((
                        name.clone(),
                        fields.iter().map(field).collect::<Result<_, Fault>>()?,
                    ));
                }
                Type::data(text, args, constructors)
            }
        };
        self.open.pop();
        Ok(if declaration.arity() == 0 {
            meaning.get_or_init(|| sort).clone()
        } else {
            sort
        })
    }
}

impl Scope {
    fn resolver<'a>(&'a self, place: &'a Sexpr) -> Resolver<'a> {
        Resolver {
            scope: self,
            place,
            open: Vec::new(),
            steps: 0,
        }
    }

    /// A sort that is beyond us is no fault until a term has it.
    pub(super) fn sort(&self, text: &Sexpr) -> Result<Type, Fault> {
        match text.word() {
            Some("Int") => Ok(Type::INT),
            Some("Bool") => Ok(Type::BOOL),
            _ => self
                .resolver(text)
                .resolve(&Written::of(text, 0)?, (&[], &[])),
        }
    }

    /// The instance of a datatype whose constructor `name` takes arguments of the sorts `given`.
    pub(super) fn sort_made_by(
        &self,
        declaration: &Declaration,
        name: &str,
        given: impl Iterator<Item = Type>,
        place: &Sexpr,
    ) -> Result<Type, Fault> {
        let mut found = vec![None; declaration.arity()];
        let own = declaration
            .constructors()
            .iter()
            .filter(|constructor| constructor.0 == name);
        for ((_, sort), actual) in own.flat_map(|constructor| &constructor.1).zip(given) {
            sort.unify(&actual, &declaration.parameters, &mut found);
        }
        match found.into_iter().collect() {
            Some(args) => self.resolver(place).instantiate(declaration, args),
            None => invalid(
                place,
                format!("`{name}` could have several sorts: write `(as {name} SORT)`"),
            ),
        }
    }

    pub(super) fn define_sort(
        &mut self,
        name: &Sexpr,
        parameters: &Sexpr,
        sort: &Sexpr,
    ) -> Result<(), Fault> {
        let declaration = Declaration::new(
            name,
            items_of(parameters)?,
            Body::Alias(Written::of(sort, 0)?),
        )?;
        self.try_out(&declaration, sort)?;
        self.declare_sort(&declaration.name, name, declaration.clone())
    }

    pub(super) fn declare_uninterpreted(
        &mut self,
        name: &Sexpr,
        arity: Option<&Sexpr>,
    ) -> Result<(), Fault> {
        let Some(arity) = arity.map_or(Some(0), |arity| usize::try_from(arity.integer()?).ok())
        else {
            return invalid(name, "expected `(declare-sort NAME ARITY)`");
        };
        self.declare_sort(
            name_of(name)?,
            name,
            Declaration::new(name, &[], Body::Uninterpreted { arity })?,
        )
    }

    /// Finds the names that a declaration uses but nothing declares.
    fn try_out(&self, declaration: &Declaration, place: &Sexpr) -> Result<(), Fault> {
        match self
            .resolver(place)
            .instantiate(declaration, vec![Type::INT; declaration.arity()])
        {
            Ok(_) | Err(Fault::Unsupported(_)) => Ok(()),
            Err(fault) => Err(fault),
        }
    }

    /// `declare-datatypes`, as SMT-LIB 2.6 writes it or as Z3 did before.
    pub(super) fn declare_datatypes(
        &mut self,
        heads: &Sexpr,
        bodies: &Sexpr,
        is_co: bool,
    ) -> Result<(), Fault> {
        let heads = items_of(heads)?;
        let list = items_of(bodies)?;
        let is_standard = heads.first().is_some_and(|head| head.list().is_some());
        if is_standard && heads.len() != list.len() {
            return invalid(bodies, "expected a list of constructors for each sort");
        }
        let mut group = Vec::new();
        for (at, body) in list.iter().enumerate() {
            group.push(match (is_standard, items_of(body)?) {
                (true, _) => match items_of(&heads[at])? {
                    [name, _] => standard_datatype(name, body)?,
                    _ => return invalid(&heads[at], "expected `(NAME ARITY)`"),
                },
                (false, [name, constructors @ ..]) => (name, heads, constructors),
                (false, []) => return invalid(body, "expected `(NAME CONSTRUCTOR ...)`"),
            });
        }
        self.declare_group(&group, is_co)
    }

    pub(super) fn declare_datatype(&mut self, name: &Sexpr, body: &Sexpr) -> Result<(), Fault> {
        self.declare_group(&[standard_datatype(name, body)?], false)
    }

    fn declare_group(&mut self, group: &[Parts<'_>], is_co: bool) -> Result<(), Fault> {
        let mut declared = Vec::new();
        for &(name, parameters, constructors) in group {
            let written: Vec<_> = constructors
                .iter()
                .map(constructor)
                .collect::<Result<_, _>>()?;
            if written.is_empty() {
                return invalid(name, "a datatype needs a constructor");
            }
            let selectors = written
                .iter()
                .flat_map(|(_, fields)| fields)
                .map(|field| field.0.clone());
            let selectors: Vec<_> = selectors.collect();
            if let Some(twice) =
                (0..selectors.len()).find(|&at| selectors[..at].contains(&selectors[at]))
            {
                return invalid(name, format!("`{}` is already declared", selectors[twice]));
            }
            let makers: Vec<_> = written
                .iter()
                .map(|constructor| constructor.0.clone())
                .collect();
            let body = if is_co {
                Body::Codata
            } else {
                Body::Data(written)
            };
            let declaration = Declaration::new(name, parameters, body)?;
            self.declare_sort(&declaration.name, name, declaration.clone())?;
            for maker in makers {
                self.declare(&maker, name, Symbol::Constructor(declaration.clone()))?;
            }
            selectors
                .iter()
                .try_for_each(|selector| self.declare(selector, name, Symbol::Selector))?;
            declared.push((declaration, name));
        }
        declared
            .iter()
            .try_for_each(|(declaration, name)| self.try_out(declaration, name))
    }
}

/// The name of a datatype, its parameters and its constructors.
type Parts<'a> = (&'a Sexpr, &'a [Sexpr], &'a [Sexpr]);

fn standard_datatype<'a>(name: &'a Sexpr, body: &'a Sexpr) -> Result<Parts<'a>, Fault> {
    Ok(match items_of(body)? {
        [par, parameters, constructors] if par.word() == Some("par") => {
            (name, items_of(parameters)?, items_of(constructors)?)
        }
        constructors => (name, &[], constructors),
    })
}

fn constructor(text: &Sexpr) -> Result<WrittenConstructor, Fault> {
    let (name, fields) = text
        .call()
        .map_or_else(|| Ok::<_, Fault>((name_of(text)?, &[][..])), Ok)?;
    let field = |field: &Sexpr| match field.list() {
        Some([name, sort]) => Ok((name_of(name)?.to_owned(), Written::of(sort, 0)?)),
        _ => invalid(field, "expected `(selector Sort)`"),
    };
    Ok((
        name.to_owned(),
        fields.iter().map(field).collect::<Result<_, _>>()?,
    ))
}
