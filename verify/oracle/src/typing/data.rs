//! The types of constructors, fields and patterns.

use std::ops::Range;

use super::expressions::literal_type;
use super::infer::{Bound, Checked, Inference, too_large};
use super::types::{CHAR, Head, Type, TypeId};
use crate::SourceError;
use crate::syntax::{MentionId, Pattern, PatternId};

impl Inference<'_> {
    /// The type that has all of these constructors or fields, which are resolved. As in OCaml it is `known` if
    /// that fits, and else the latest; with `is_whole`, one that has no others comes first.
    fn owner(&mut self, mentions: &[MentionId], known: TypeId, is_whole: bool) -> Checked<usize> {
        let owners = |mention: MentionId| {
            self.declarations
                .members
                .get(self.ast.mentions[mention].0.as_str())
                .map_or(&[][..], |all| all)
        };
        let index_in = |mention, owner| {
            owners(mention)
                .iter()
                .rfind(|found| found.0 == owner)
                .map(|found| found.1)
        };
        if let Some(&unknown) = mentions.iter().find(|&&mention| owners(mention).is_empty()) {
            return Err(self.fault(unknown, "is not declared above"));
        }
        let known = self.types.find(known).1;
        let candidates = owners(mentions[0]).iter().map(|(owner, _)| *owner);
        let fitting =
            candidates.filter(|&owner| mentions.iter().all(|&one| index_in(one, owner).is_some()));
        let rank = |&owner: &usize| {
            let is_known = matches!(known, Type::Built(Head::Named(index), _) if index == owner);
            (
                is_known,
                is_whole && self.declarations.members_of(owner).len() == mentions.len(),
            )
        };
        let owner = fitting
            .max_by_key(rank)
            .ok_or_else(|| self.fault(mentions[0], "is of another record"))?;
        for &mention in mentions {
            let member =
                self.declarations.members_of(owner)[index_in(mention, owner).unwrap_or(0)].member;
            self.resolution.members.insert(mention, member);
        }
        Ok(owner)
    }

    /// A fresh instance of the type `owner`, and `parts` of its declaration in that instance.
    fn instance(
        &mut self,
        owner: usize,
        parts: Vec<TypeId>,
        at: MentionId,
    ) -> Checked<(TypeId, Vec<TypeId>)> {
        let args: Vec<_> = (0..self.declarations.types[owner].0.len())
            .map(|_| self.fresh())
            .collect();
        let parts = parts
            .into_iter()
            .map(|part| self.substituted(part, owner, &args))
            .collect::<Option<_>>();
        Ok((
            self.types.applied(owner, args),
            parts.ok_or_else(|| too_large(&self.ast.mentions[at].1))?,
        ))
    }

    /// The type that a constructor builds, which is made `wanted`, and those of its arguments.
    pub(super) fn constructor(
        &mut self,
        name: MentionId,
        wanted: TypeId,
        span: &Range<usize>,
    ) -> Checked<(TypeId, Vec<TypeId>)> {
        let owner = self.owner(&[name], wanted, false)?;
        let args = self.declarations.members_of(owner)[self.resolution.members[&name].position]
            .types
            .clone();
        let (built, args) = self.instance(owner, args, name)?;
        self.unify(built, wanted, span).map(|()| (built, args))
    }

    pub(super) fn check_arity(&self, name: MentionId, wanted: usize, given: usize) -> Checked<()> {
        if wanted == given {
            Ok(())
        } else {
            Err(self.fault(name, &format!("takes {wanted} argument(s)")))
        }
    }

    /// The record type with these labels, and for all its fields their types and whether they are mutable.
    pub(super) fn labels(
        &mut self,
        labels: &[MentionId],
        known: TypeId,
        is_whole: bool,
    ) -> Checked<(TypeId, Vec<(TypeId, bool)>)> {
        self.check_distinct(labels.iter().copied())?;
        let owner = self.owner(labels, known, is_whole)?;
        let fields = self
            .declarations
            .members_of(owner)
            .iter()
            .map(|field| (field.types[0], field.is_mutable));
        let (types, mutabilities): (_, Vec<_>) = fields.unzip();
        let (built, types) = self.instance(owner, types, labels[0])?;
        Ok((built, types.into_iter().zip(mutabilities).collect()))
    }

    /// Checks a pattern against the type of what it matches. Its variables go to `bound`.
    pub(super) fn pattern(
        &mut self,
        id: PatternId,
        wanted: TypeId,
        bound: &mut Bound,
    ) -> Checked<()> {
        let node = &self.ast.patterns[id];
        self.annotate(wanted, &node.annotations, &node.span)?;
        let parts: Vec<(PatternId, TypeId)> = match &node.kind {
            Pattern::Name(_) => {
                bound.push((id, wanted));
                return Ok(());
            }
            Pattern::Any => return Ok(()),
            Pattern::Literal(literal) => {
                return self.unify(literal_type(literal), wanted, &node.span);
            }
            Pattern::Between(..) => return self.unify(CHAR, wanted, &node.span),
            Pattern::Or(alternatives) => return self.alternatives(alternatives, wanted, bound),
            Pattern::Alias(inner, name) => vec![(*inner, wanted), (*name, wanted)],
            Pattern::Tuple(parts) => {
                let types: Vec<_> = parts.iter().map(|_| self.fresh()).collect();
                let tuple = self.types.add(Type::Built(Head::Tuple, types.clone()));
                self.unify(tuple, wanted, &node.span)?;
                parts.iter().copied().zip(types).collect()
            }
            Pattern::Construct(name, argument) => {
                let (_, types) = self.constructor(*name, wanted, &node.span)?;
                let args = match argument.map(|argument| &self.ast.patterns[argument]) {
                    Some(inner)
                        if matches!(inner.kind, Pattern::Any) && inner.annotations.is_empty() =>
                    {
                        return Ok(());
                    }
                    Some(inner) if matches!(inner.kind, Pattern::Tuple(_)) && types.len() > 1 => {
                        inner.kind.children()
                    }
                    _ => node.kind.children(),
                };
                self.check_arity(*name, types.len(), args.len())?;
                args.into_iter().zip(types).collect()
            }
            Pattern::Record(given) => {
                let labels: Vec<_> = given.iter().map(|(label, _)| *label).collect();
                let (built, fields) = self.labels(&labels, wanted, false)?;
                self.unify(built, wanted, &node.span)?;
                given
                    .iter()
                    .map(|(label, part)| (*part, fields[self.resolution.members[label].position].0))
                    .collect()
            }
        };
        parts
            .into_iter()
            .try_for_each(|(part, id)| self.pattern(part, id, bound))
    }

    fn alternatives(
        &mut self,
        alternatives: &[PatternId],
        wanted: TypeId,
        bound: &mut Bound,
    ) -> Checked<()> {
        let ast = self.ast;
        let names = |all: &Bound| {
            all.iter()
                .map(|(variable, _)| ast.name(*variable))
                .collect::<Vec<_>>()
        };
        let mut first: Option<Bound> = None;
        for &alternative in alternatives {
            let mut own = Vec::new();
            let span = &ast.patterns[alternative].span;
            self.pattern(alternative, wanted, &mut own)?;
            own.sort_by_key(|(variable, _)| ast.name(*variable));
            let first = first.get_or_insert_with(|| own.clone());
            if names(first) != names(&own) {
                return Err(SourceError::new(
                    span.clone(),
                    "both sides of `|` must bind the same names",
                ));
            }
            own.iter()
                .zip(first)
                .try_for_each(|(this, that)| self.unify(this.1, that.1, span))?;
        }
        bound.extend(first.into_iter().flatten());
        Ok(())
    }
}
