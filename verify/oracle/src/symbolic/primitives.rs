//! The primitives on symbolic values, and the exceptions that they raise.

use std::rc::Rc;

use graybox_logic::Term;

use super::arithmetic::{arithmetic, comparison, word};
use super::{Evaluated, Evaluator, MAX_SYMBOL, Mode, Outcomes, Path, Symbol, TOO_LARGE};
use crate::layout::Layout;
use crate::program::{Operator, Primitive, tag};

const UNEVEN: &str = "it indexes an array whose elements differ in shape";

fn exception(tag: u16, argument: Option<Symbol>) -> Symbol {
    Symbol::Block(tag, argument.into_iter().collect())
}

fn invalid_argument(message: i64) -> Symbol {
    exception(
        tag::INVALID_ARGUMENT,
        Some(Symbol::Scalar(Term::int(message))),
    )
}

impl<M: Mode> Evaluator<'_, M> {
    pub(crate) fn raise(&mut self, exception: Symbol, path: Path) {
        match self.handlers.last_mut() {
            Some(caught) => caught.push((path, exception)),
            None => self.clause(&path, None),
        }
    }

    /// Raises `exception` unless `condition` holds. Returns the path that goes on, if one can.
    fn require(&mut self, condition: Term, exception: Symbol, path: Path) -> Option<Path> {
        if condition.as_bool() != Some(true) {
            self.raise(exception, path.clone().guarded(!condition.clone()));
        }
        (condition.as_bool() != Some(false)).then(|| path.guarded(condition))
    }

    fn allocate(&mut self, fields: Rc<[Symbol]>, path: &mut Path) -> Symbol {
        let cells = self.fresh_cells();
        path.store.insert(cells, fields);
        Symbol::Cells(cells)
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        args: Vec<Symbol>,
        mut path: Path,
    ) -> Evaluated<Outcomes> {
        let value = match primitive {
            Primitive::Binary(operator) => return self.binary(operator, &args, path),
            Primitive::Block(tag) => Symbol::Block(tag, args.into()),
            Primitive::Cells => self.allocate(args.into(), &mut path),
            Primitive::Is(tag) => Symbol::Scalar(Term::bool(
                matches!(args[0], Symbol::Block(own, _) if own == tag),
            )),
            Primitive::Field(index) => path.fields(&args[0])[index as usize].clone(),
            Primitive::SetField(index) => {
                return self.access(&args[0], Term::int(index), Some(&args[1]), path);
            }
            Primitive::Length => Symbol::Scalar(Term::int(path.fields(&args[0]).len())),
            Primitive::Get | Primitive::Set => {
                return self.access(&args[0], args[1].term(), args.get(2), path);
            }
            Primitive::Repeat => {
                let length =
                    word(&args[0].term()).ok_or("the length of an array depends on the input")?;
                let Ok(length) = usize::try_from(length) else {
                    self.raise(invalid_argument(self.program.messages.array_length), path);
                    return Ok(Vec::new());
                };
                let fields = (length <= MAX_SYMBOL)
                    .then(|| vec![args[1].clone(); length])
                    .ok_or(TOO_LARGE)?;
                self.allocate(fields.into(), &mut path)
            }
            Primitive::Assert => {
                let failure = exception(tag::ASSERT_FAILURE, Some(Symbol::unit()));
                let guards = path.guards.len();
                let Some(passed) = self.require(args[0].term(), failure, path) else {
                    return Ok(Vec::new());
                };
                path = passed;
                // Where nothing catches it, what follows a failure does not matter, and smaller guards are faster.
                if self.handlers.is_empty() {
                    path.guards.truncate(guards);
                }
                Symbol::unit()
            }
            Primitive::Raise => {
                self.raise(args[0].clone(), path);
                return Ok(Vec::new());
            }
            Primitive::Ask(hole) => {
                let mut scalars = Vec::new();
                args.iter().for_each(|arg| arg.add_scalars(&mut scalars));
                Symbol::Scalar(M::ask(self, hole as usize, scalars, &path)?)
            }
        };
        Ok(vec![(path, value)])
    }

    /// Reads the field of a mutable block at `index`, or writes `new` there.
    fn access(
        &mut self,
        block: &Symbol,
        index: Term,
        new: Option<&Symbol>,
        path: Path,
    ) -> Evaluated<Outcomes> {
        let mut fields = path.fields(block).to_vec();
        let is_inside = match fields.len() {
            0 => Term::bool(false),
            length => Term::and([
                index.clone().ge(Term::int(0)),
                index.clone().lt(Term::int(length)),
            ]),
        };
        let outside = invalid_argument(self.program.messages.out_of_bounds);
        let Some(mut path) = self.require(is_inside, outside, path) else {
            return Ok(Vec::new());
        };
        let is_at = |at: usize| index.clone().equals(Term::int(at));
        let known = word(&index);
        self.work += fields.len() / 8;
        if known.is_none() {
            self.walk(fields.iter().chain(new))?;
        }
        let value = match (new, known) {
            (None, Some(at)) => fields[at as usize].clone(),
            (None, None) => {
                let mut others = fields.iter().enumerate().skip(1);
                others
                    .try_fold(fields[0].clone(), |rest, (at, field)| {
                        field.merge(&is_at(at), &rest)
                    })
                    .ok_or(UNEVEN)?
            }
            (Some(new), Some(at)) => {
                fields[at as usize] = new.clone();
                Symbol::unit()
            }
            (Some(new), None) => {
                for (at, field) in fields.iter_mut().enumerate() {
                    *field = new.merge(&is_at(at), field).ok_or(UNEVEN)?;
                }
                Symbol::unit()
            }
        };
        if let (Symbol::Cells(cells), Some(_)) = (block, new) {
            path.store.insert(*cells, fields.into());
        }
        Ok(vec![(path, value)])
    }

    fn binary(
        &mut self,
        operator: Operator,
        sides: &[Symbol],
        mut path: Path,
    ) -> Evaluated<Outcomes> {
        if let Some(term) = comparison(operator, &self.deciding_pairs(sides, &path)?) {
            return Ok(vec![(path, Symbol::Scalar(term))]);
        } else if matches!(operator, Operator::Div | Operator::Mod) {
            let is_defined = !sides[1].term().equals(Term::int(0));
            let Some(defined) =
                self.require(is_defined, exception(tag::DIVISION_BY_ZERO, None), path)
            else {
                return Ok(Vec::new());
            };
            path = defined;
        }
        Ok(vec![(
            path,
            Symbol::Scalar(arithmetic(
                operator,
                sides[0].term(),
                sides[1].term(),
                self.overflow,
            )?),
        )])
    }

    /// The scalars that `compare` looks at in turn. Where the shapes first differ, two constants stand for them.
    fn deciding_pairs(&mut self, sides: &[Symbol], path: &Path) -> Evaluated<Vec<(Term, Term)>> {
        let mut pairs = Vec::new();
        let mut pending = vec![(sides[0].clone(), sides[1].clone())];
        for _ in 0..MAX_SYMBOL {
            self.work += 1;
            match pending.pop() {
                None => return Ok(pairs),
                Some((Symbol::Scalar(a), Symbol::Scalar(b))) => pairs.push((a, b)),
                Some((Symbol::Closure(..), _)) => return Err("it compares functions"),
                Some((a, b)) => {
                    let tag = |block: &Symbol| {
                        if let Symbol::Block(tag, _) = block {
                            *tag
                        } else {
                            0
                        }
                    };
                    let left = path.fields(&a);
                    let right = path.fields(&b);
                    let order = (tag(&a), left.len()).cmp(&(tag(&b), right.len()));
                    if order.is_ne() {
                        pairs.push((Term::int(order as i8), Term::int(0)));
                        return Ok(pairs);
                    }
                    pending.extend(left.iter().cloned().zip(right.iter().cloned()).rev());
                }
            }
        }
        Err(TOO_LARGE)
    }

    /// The values whose scalars start at the given places in `row`. A constructor that is not known forks the path.
    pub(super) fn inputs(
        &mut self,
        parts: &[(&Layout, usize)],
        row: &[Term],
        path: Path,
    ) -> Evaluated<Outcomes<Vec<Symbol>>> {
        parts
            .iter()
            .try_fold(vec![(path, Vec::new())], |outcomes, &(layout, start)| {
                self.then(outcomes, |this, path, earlier: Vec<Symbol>| {
                    let values = this.input(layout, start, row, path)?.into_iter();
                    Ok(values
                        .map(|(path, value)| (path, [&earlier[..], &[value]].concat()))
                        .collect())
                })
            })
    }

    fn input(
        &mut self,
        layout: &Layout,
        start: usize,
        row: &[Term],
        path: Path,
    ) -> Evaluated<Outcomes> {
        self.work += path.length() + 1;
        let choices = match (layout, row.get(start).and_then(word)) {
            _ if self.work > self.max_work => return Err(TOO_LARGE),
            (
                Layout::Int
                | Layout::Bool
                | Layout::Variant {
                    is_enumeration: true,
                    ..
                },
                _,
            ) => {
                return Ok(vec![(path, Symbol::Scalar(row[start].clone()))]);
            }
            (Layout::Tuple(_) | Layout::Record { .. }, _) => vec![(0, path)],
            (_, Some(choice)) => vec![(choice as usize, path)],
            (
                Layout::Variant {
                    is_whole: true,
                    alternatives,
                    ..
                },
                None,
            ) => {
                let is_chosen = |choice: usize| row[start].clone().equals(Term::int(choice));
                (0..alternatives.len())
                    .map(|choice| (choice, path.clone().guarded(is_chosen(choice))))
                    .collect()
            }
            _ => return Err("`main` takes data of unbounded size"),
        };
        let mut outcomes = Vec::new();
        for (choice, path) in choices {
            for (mut path, fields) in self.inputs(&layout.parts(start, choice), row, path)? {
                let value = match layout {
                    Layout::Variant { alternatives, .. } => {
                        Symbol::Block(alternatives[choice].tag, fields.into())
                    }
                    Layout::Sequence {
                        is_array: false, ..
                    } => {
                        let empty = Symbol::Block(tag::EMPTY_LIST, Rc::default());
                        fields.into_iter().rfold(empty, |tail, head| {
                            Symbol::Block(tag::CONS, [head, tail].into())
                        })
                    }
                    Layout::Record {
                        is_mutable: true, ..
                    }
                    | Layout::Sequence { .. } => self.allocate(fields.into(), &mut path),
                    _ => Symbol::Block(0, fields.into()),
                };
                outcomes.push((path, value));
            }
        }
        Ok(outcomes)
    }
}
