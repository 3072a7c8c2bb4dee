//! Types as a union-find graph, with levels for generalisation.

use rustc_hash::FxHashMap;

pub(super) type TypeId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    /// Not yet known.
    Variable {
        /// It was made under this many `let`s, or is [`GENERIC`].
        level: u32,
        /// It is compared with `==`, so it may only become a type on which that means `=`.
        is_immediate: bool,
    },
    Link(TypeId),
    Built(Head, Vec<TypeId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Head {
    /// An index into [`Types::named`].
    Named(usize),
    Tuple,
    Arrow,
}

/// What unification and generalisation need to know of a declared type.
pub(super) struct Named {
    pub(super) name: String,
    /// Its values are not on the heap.
    pub(super) is_immediate: bool,
    /// Its parameters are neither mutable nor those of a function.
    pub(super) is_covariant: bool,
}

// The library's first declarations. For those without parameters this is also the type's own index.
pub(super) const INT: usize = 0;
pub(super) const BOOL: usize = 1;
pub(super) const UNIT: usize = 2;
pub(super) const CHAR: usize = 3;
pub(super) const STRING: usize = 4;
pub(super) const EXN: usize = 5;
pub(super) const ARRAY: usize = 6;
pub(super) const LIST: usize = 7;

/// The level of a variable that each use replaces with a fresh one.
pub(super) const GENERIC: u32 = u32::MAX;

/// A few lines of ML can have a type of astronomical size, so walks are bounded in depth and in total.
const MAX_DEPTH: usize = 2500;
const MAX_VISITS: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clash {
    Mismatch,
    NotImmediate,
    TooLarge,
}

pub(super) struct Types {
    nodes: Vec<Type>,
    visits: usize,
    pub(super) named: Vec<Named>,
}

impl Types {
    pub(super) fn new() -> Self {
        let nodes = (INT..=EXN)
            .map(|index| Type::Built(Head::Named(index), Vec::new()))
            .collect();
        Self {
            nodes,
            visits: 0,
            named: Vec::new(),
        }
    }

    pub(super) fn variable(&mut self, level: u32) -> TypeId {
        self.add(Type::Variable {
            level,
            is_immediate: false,
        })
    }

    pub(super) fn applied(&mut self, named: usize, args: Vec<TypeId>) -> TypeId {
        self.add(Type::Built(Head::Named(named), args))
    }

    pub(super) fn add(&mut self, node: Type) -> TypeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn arrow(&mut self, from: TypeId, to: TypeId) -> TypeId {
        self.add(Type::Built(Head::Arrow, vec![from, to]))
    }

    /// The representative of a type, which is no link.
    pub(super) fn find(&self, mut id: TypeId) -> (TypeId, Type) {
        while let Type::Link(next) = self.nodes[id] {
            id = next;
        }
        (id, self.nodes[id].clone())
    }

    /// [`Self::find`], as one step of a walk.
    pub(super) fn visit(&mut self, id: TypeId, depth: usize) -> Result<(TypeId, Type), Clash> {
        self.visits += 1;
        if depth > MAX_DEPTH || self.visits > MAX_VISITS {
            return Err(Clash::TooLarge);
        }
        let found = self.find(id);
        if found.0 != id {
            self.nodes[id] = Type::Link(found.0);
        }
        Ok(found)
    }

    pub(super) fn unify(&mut self, a: TypeId, b: TypeId, depth: usize) -> Result<(), Clash> {
        match (self.visit(a, depth)?, self.visit(b, depth)?) {
            ((a, _), (b, _)) if a == b => Ok(()),
            (
                (
                    variable,
                    Type::Variable {
                        level,
                        is_immediate,
                    },
                ),
                (other, _),
            )
            | (
                (other, _),
                (
                    variable,
                    Type::Variable {
                        level,
                        is_immediate,
                    },
                ),
            ) => {
                if is_immediate {
                    self.require_immediate(other)?;
                }
                self.relevel(other, level, level, Some(variable), depth)?;
                self.nodes[variable] = Type::Link(other);
                Ok(())
            }
            ((_, Type::Built(f, xs)), (_, Type::Built(g, ys)))
                if f == g && xs.len() == ys.len() =>
            {
                xs.into_iter()
                    .zip(ys)
                    .try_for_each(|(x, y)| self.unify(x, y, depth + 1))
            }
            _ => Err(Clash::Mismatch),
        }
    }

    pub(super) fn require_immediate(&mut self, id: TypeId) -> Result<(), Clash> {
        match self.find(id) {
            (id, Type::Variable { level, .. }) => {
                self.nodes[id] = Type::Variable {
                    level,
                    is_immediate: true,
                }
            }
            (_, Type::Built(Head::Named(index), _)) if self.named[index].is_immediate => {}
            _ => return Err(Clash::NotImmediate),
        }
        Ok(())
    }

    /// The relaxed value restriction (Garrigue, 2004): brings down to `level` the variables of `id` through which
    /// a value could be stored.
    pub(super) fn weaken(&mut self, id: TypeId, level: u32, depth: usize) -> Result<(), Clash> {
        let (_, Type::Built(head, parts)) = self.visit(id, depth)? else {
            return Ok(());
        };
        parts
            .into_iter()
            .enumerate()
            .try_for_each(|(position, part)| {
                let is_covariant = match head {
                    Head::Named(index) => self.named[index].is_covariant,
                    Head::Tuple => true,
                    Head::Arrow => position == 1,
                };
                match is_covariant {
                    true => self.weaken(part, level, depth + 1),
                    false => self.relevel(part, level, level, None, depth + 1),
                }
            })
    }

    /// Gives the level `new` to the variables of `id` that are deeper than `above`. Fails at `forbidden`.
    pub(super) fn relevel(
        &mut self,
        id: TypeId,
        above: u32,
        new: u32,
        forbidden: Option<TypeId>,
        depth: usize,
    ) -> Result<(), Clash> {
        match self.visit(id, depth)? {
            (id, _) if Some(id) == forbidden => return Err(Clash::Mismatch),
            (
                id,
                Type::Variable {
                    level,
                    is_immediate,
                },
            ) if level > above => {
                self.nodes[id] = Type::Variable {
                    level: new,
                    is_immediate,
                };
            }
            (_, Type::Built(_, parts)) => {
                parts
                    .into_iter()
                    .try_for_each(|part| self.relevel(part, above, new, forbidden, depth + 1))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// A copy in which the generic variables are those of `fresh`, or else new ones of `level`.
    pub(super) fn instantiate(
        &mut self,
        id: TypeId,
        level: u32,
        fresh: &mut FxHashMap<TypeId, TypeId>,
        depth: usize,
    ) -> Result<TypeId, Clash> {
        Ok(match self.visit(id, depth)? {
            (
                id,
                Type::Variable {
                    level: GENERIC,
                    is_immediate,
                },
            ) => *fresh.entry(id).or_insert_with(|| {
                self.add(Type::Variable {
                    level,
                    is_immediate,
                })
            }),
            (_, Type::Built(head, parts)) if !parts.is_empty() => {
                let parts = parts
                    .into_iter()
                    .map(|part| self.instantiate(part, level, fresh, depth + 1));
                let parts = parts.collect::<Result<_, _>>()?;
                self.add(Type::Built(head, parts))
            }
            (id, _) => id,
        })
    }

    /// The types as OCaml writes them, with one naming of their variables. Large ones are elided.
    pub(super) fn show<const N: usize>(&self, ids: [TypeId; N]) -> [String; N] {
        let mut variables = Vec::new();
        ids.map(|id| self.show_at(id, 0, &mut variables, &mut 60))
    }

    /// `tightness` is 1 left of an arrow and 2 inside a tuple.
    fn show_at(
        &self,
        id: TypeId,
        tightness: u8,
        variables: &mut Vec<TypeId>,
        room: &mut usize,
    ) -> String {
        let Some(left) = room.checked_sub(1) else {
            return "...".into();
        };
        *room = left;
        let mut show = |id, tightness| self.show_at(id, tightness, variables, room);
        let (text, own) = match self.find(id) {
            (_, Type::Built(Head::Named(index), args)) => {
                let args = match args[..] {
                    [] => String::new(),
                    [only] => show(only, 2) + " ",
                    _ => {
                        format!(
                            "({}) ",
                            args.iter()
                                .map(|&arg| show(arg, 0))
                                .collect::<Vec<_>>()
                                .join(", ")
                        )
                    }
                };
                (args + &self.named[index].name, 2)
            }
            (_, Type::Built(Head::Tuple, parts)) => (
                parts
                    .iter()
                    .map(|&part| show(part, 2))
                    .collect::<Vec<_>>()
                    .join(" * "),
                1,
            ),
            (_, Type::Built(Head::Arrow, parts)) => {
                (format!("{} -> {}", show(parts[0], 1), show(parts[1], 0)), 0)
            }
            (id, _) => {
                let index = variables
                    .iter()
                    .position(|&other| other == id)
                    .unwrap_or(variables.len());
                if index == variables.len() {
                    variables.push(id);
                }
                (
                    ('a'..='z')
                        .nth(index)
                        .map_or(format!("'t{index}"), |letter| format!("'{letter}")),
                    2,
                )
            }
        };
        if own < tightness {
            format!("({text})")
        } else {
            text
        }
    }
}
