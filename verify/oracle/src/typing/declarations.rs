//! Declared types and exceptions, and the types that annotations stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::infer::{Checked, Inference, too_large};
use super::types::{ARRAY, CHAR, EXN, GENERIC, Head, Named, Type, TypeId};
use crate::SourceError;
use crate::syntax::{Annotation, Constructor, Declaration, Definition, MentionId};

/// OCaml's own limit on the constructors with arguments. Exceptions get the same.
const MAX_CONSTRUCTORS: usize = 246;
/// How many abbreviations may wait for each other.
const MAX_EXPANSIONS: usize = 16;

/// How the values of a declared type are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Representation {
    /// No constructor has arguments, so each is an integer.
    Enumeration,
    Variant,
    Record,
    /// Some field is mutable.
    MutableRecord,
}

/// A constructor or a field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) representation: Representation,
    /// The place of a field, or the rank of a constructor in the order of `compare`.
    pub(crate) position: usize,
    /// The arguments of a constructor, or the fields of a field's record.
    pub(crate) size: usize,
}

pub(super) struct Declared<'a> {
    pub(super) name: &'a str,
    pub(super) member: Member,
    /// Those of a constructor's arguments, or that of a field, over the parameters of the type.
    pub(super) types: Vec<TypeId>,
    pub(super) is_mutable: bool,
}

pub(super) enum Body<'a> {
    Members(Vec<Declared<'a>>),
    Abbreviation(TypeId),
    /// An abbreviation in the group being declared, which is expanded at its first use.
    Pending(&'a Declaration, &'a Annotation),
    Expanding,
}

/// The declarations so far. Types have the indices of [`Head::Named`].
#[derive(Default)]
pub(super) struct Declarations<'a> {
    /// The generic parameters and the body of each type.
    pub(super) types: Vec<(Vec<TypeId>, Body<'a>)>,
    type_names: FxHashMap<&'a str, usize>,
    /// The types that have a constructor or a field of each name, and its index there; the latest last.
    pub(super) members: FxHashMap<&'a str, Vec<(usize, usize)>>,
    expansions: usize,
}

impl<'a> Declarations<'a> {
    pub(super) fn members_of(&self, owner: usize) -> &[Declared<'a>] {
        if let Body::Members(members) = &self.types[owner].1 {
            members
        } else {
            &[]
        }
    }
}

/// The type variables of a declaration. Elsewhere there is `None`, and any may be used.
type Params<'p> = Option<(&'p [String], &'p [TypeId])>;

impl<'a> Inference<'a> {
    pub(super) fn fault(&self, mention: MentionId, what: &str) -> SourceError {
        let (name, span) = &self.ast.mentions[mention];
        SourceError::new(span.clone(), format!("`{name}` {what}"))
    }

    pub(super) fn check_distinct(
        &self,
        mut mentions: impl Iterator<Item = MentionId>,
    ) -> Checked<()> {
        let mut seen = FxHashSet::default();
        let repeated = mentions.find(|&mention| !seen.insert(&self.ast.mentions[mention].0));
        repeated.map_or(Ok(()), |mention| Err(self.fault(mention, "comes twice")))
    }

    pub(super) fn declare_types(&mut self, group: &'a [Declaration]) -> Checked<()> {
        self.check_distinct(group.iter().map(|declaration| declaration.name))?;
        let first = self.declarations.types.len();
        for (index, declaration) in (first..).zip(group) {
            if declaration.params.iter().collect::<FxHashSet<_>>().len() < declaration.params.len()
            {
                return Err(self.fault(declaration.name, "has a parameter twice"));
            }
            let (body, is_immediate) = match &declaration.definition {
                Definition::Abbreviation(annotation) => {
                    (Body::Pending(declaration, annotation), false)
                }
                Definition::Variant(all) => (
                    Body::Members(Vec::new()),
                    all.iter().all(|one| one.1.is_empty()),
                ),
                _ => (Body::Members(Vec::new()), index <= CHAR),
            };
            let name = &self.ast.mentions[declaration.name].0;
            let params = declaration
                .params
                .iter()
                .map(|_| self.types.variable(GENERIC))
                .collect();
            self.types.named.push(Named {
                name: name.clone(),
                is_immediate,
                is_covariant: index != ARRAY,
            });
            self.declarations.types.push((params, body));
            self.declarations.type_names.insert(name, index);
        }
        (first..)
            .zip(group)
            .try_for_each(|(index, declaration)| self.define(index, declaration))?;
        let mut members =
            (first..first + group.len()).flat_map(|index| self.declarations.members_of(index));
        if members.any(|member| {
            member.is_mutable || !member.types.iter().all(|&id| self.is_covariant(id, 0))
        }) {
            self.types.named[first..]
                .iter_mut()
                .for_each(|named| named.is_covariant = false);
        }
        Ok(())
    }

    /// Errs towards no, which only costs polymorphism.
    fn is_covariant(&self, id: TypeId, depth: usize) -> bool {
        let (_, Type::Built(head, parts)) = self.types.find(id) else {
            return true;
        };
        let is_plain = match head {
            Head::Named(index) => self.types.named[index].is_covariant,
            other => other == Head::Tuple,
        };
        is_plain
            && depth < 4
            && parts
                .into_iter()
                .all(|part| self.is_covariant(part, depth + 1))
    }

    fn define(&mut self, owner: usize, declaration: &'a Declaration) -> Checked<()> {
        let generics = self.declarations.types[owner].0.clone();
        let params = Some((&declaration.params[..], &generics[..]));
        match &declaration.definition {
            Definition::Abstract => Ok(()),
            Definition::Abbreviation(_) => self.expand(owner, declaration.name).map(drop),
            Definition::Variant(constructors) => {
                self.check_distinct(constructors.iter().map(|(name, _)| *name))?;
                let mut ranked: Vec<_> = constructors.iter().collect();
                ranked.sort_by_key(|(_, args)| !args.is_empty());
                ranked
                    .into_iter()
                    .try_for_each(|constructor| self.add_constructor(owner, constructor, params))
            }
            Definition::Record(fields) => {
                self.check_distinct(fields.iter().map(|(label, ..)| *label))?;
                let is_mutable = fields.iter().any(|(_, is_mutable, _)| *is_mutable);
                let representation = if is_mutable {
                    Representation::MutableRecord
                } else {
                    Representation::Record
                };
                for (position, (label, is_mutable, annotation)) in fields.iter().enumerate() {
                    let member = Member {
                        representation,
                        position,
                        size: fields.len(),
                    };
                    let types = vec![self.declared(annotation, params, *label)?];
                    let name = &self.ast.mentions[*label].0;
                    self.add_member(
                        owner,
                        Declared {
                            name,
                            member,
                            types,
                            is_mutable: *is_mutable,
                        },
                    );
                }
                Ok(())
            }
        }
    }

    pub(super) fn declare_exception(&mut self, constructor: &'a Constructor) -> Checked<()> {
        self.add_constructor(EXN, constructor, Some((&[], &[])))
    }

    fn add_constructor(
        &mut self,
        owner: usize,
        (name, args): &'a Constructor,
        params: Params,
    ) -> Checked<()> {
        let position = self.declarations.members_of(owner).len();
        let is_immediate = self.types.named[owner].is_immediate;
        if position == MAX_CONSTRUCTORS && !is_immediate {
            return Err(self.fault(
                *name,
                &format!("comes after {MAX_CONSTRUCTORS} other constructors"),
            ));
        }
        let representation = if is_immediate {
            Representation::Enumeration
        } else {
            Representation::Variant
        };
        let types = args
            .iter()
            .map(|arg| self.declared(arg, params, *name))
            .collect::<Checked<_>>()?;
        let member = Member {
            representation,
            position,
            size: args.len(),
        };
        self.add_member(
            owner,
            Declared {
                name: &self.ast.mentions[*name].0,
                member,
                types,
                is_mutable: false,
            },
        );
        Ok(())
    }

    fn add_member(&mut self, owner: usize, declared: Declared<'a>) {
        if let Body::Members(members) = &mut self.declarations.types[owner].1 {
            self.declarations
                .members
                .entry(declared.name)
                .or_default()
                .push((owner, members.len()));
            members.push(declared);
        }
    }

    /// What a type abbreviates, if anything, over its own parameters.
    fn expand(&mut self, index: usize, mention: MentionId) -> Checked<Option<TypeId>> {
        let (declaration, annotation) = match self.declarations.types[index].1 {
            Body::Members(_) => return Ok(None),
            Body::Abbreviation(id) => return Ok(Some(id)),
            Body::Expanding => return Err(self.fault(mention, "abbreviates itself")),
            Body::Pending(..) if self.declarations.expansions == MAX_EXPANSIONS => {
                return Err(too_large(&self.ast.mentions[mention].1));
            }
            Body::Pending(declaration, annotation) => (declaration, annotation),
        };
        let generics = self.declarations.types[index].0.clone();
        self.declarations.types[index].1 = Body::Expanding;
        self.declarations.expansions += 1;
        let id = self.declared(
            annotation,
            Some((&declaration.params, &generics)),
            declaration.name,
        )?;
        self.declarations.expansions -= 1;
        self.declarations.types[index].1 = Body::Abbreviation(id);
        Ok(Some(id))
    }

    /// `id`, which is over the parameters of the type `owner`, with `args` for those.
    pub(super) fn substituted(
        &mut self,
        id: TypeId,
        owner: usize,
        args: &[TypeId],
    ) -> Option<TypeId> {
        let mut images = self.declarations.types[owner]
            .0
            .iter()
            .copied()
            .zip(args.iter().copied())
            .collect();
        self.types.instantiate(id, self.level, &mut images, 0).ok()
    }

    /// The type of an annotation in an expression or a pattern.
    pub(super) fn written(&mut self, annotation: &'a Annotation) -> Checked<TypeId> {
        self.declared(annotation, None, 0)
    }

    /// The type of an annotation. With `params` it is part of the declaration of `subject`.
    fn declared(
        &mut self,
        annotation: &'a Annotation,
        params: Params,
        subject: MentionId,
    ) -> Checked<TypeId> {
        let mut all = |parts: &'a [Annotation]| {
            parts
                .iter()
                .map(|part| self.declared(part, params, subject))
                .collect::<Checked<Vec<_>>>()
        };
        Ok(match (annotation, params) {
            (Annotation::Any, None) => self.fresh(),
            (Annotation::Variable(name), None) => *self
                .type_variables
                .entry(name)
                .or_insert_with(|| self.types.variable(1)),
            (Annotation::Any, Some(_)) => return Err(self.fault(subject, "is declared with `_`")),
            (Annotation::Variable(name), Some((names, generics))) => {
                let unbound = || {
                    self.fault(
                        subject,
                        &format!("uses `{name}`, which is no parameter of its type"),
                    )
                };
                generics[names
                    .iter()
                    .position(|other| other == name)
                    .ok_or_else(unbound)?]
            }
            (Annotation::Tuple(parts), _) => {
                let parts = all(parts)?;
                self.types.add(Type::Built(Head::Tuple, parts))
            }
            (Annotation::Arrow(from, to), _) => {
                let from = self.declared(from, params, subject)?;
                let to = self.declared(to, params, subject)?;
                self.types.arrow(from, to)
            }
            (Annotation::Named(mention, args), _) => {
                let args = all(args)?;
                self.named_type(*mention, args)?
            }
        })
    }

    fn named_type(&mut self, mention: MentionId, args: Vec<TypeId>) -> Checked<TypeId> {
        let (name, span) = &self.ast.mentions[mention];
        let Some(&index) = self.declarations.type_names.get(name.as_str()) else {
            return Err(self.fault(
                mention,
                "is no type that is declared above or that sketches may use",
            ));
        };
        let wanted = self.declarations.types[index].0.len();
        if args.len() != wanted {
            return Err(self.fault(
                mention,
                &format!("takes {wanted} type(s), not {}", args.len()),
            ));
        }
        match self.expand(index, mention)? {
            Some(body) => self
                .substituted(body, index, &args)
                .ok_or_else(|| too_large(span)),
            None => Ok(self.types.applied(index, args)),
        }
    }
}
