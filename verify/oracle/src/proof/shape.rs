//! Values and the mutable blocks that they reach, apart from their scalars. Predicates are over the scalars.

use std::rc::Rc;

use graybox_logic::{Sort, Term};

use crate::symbolic::{Evaluated, Evaluator, Mode, Path, Symbol};

/// Variable `i` stands for the `i`th scalar, and block `i` for the `i`th mutable block that is reached.
#[derive(Clone, PartialEq)]
pub(super) struct Shape {
    values: Vec<Symbol>,
    cells: Vec<Rc<[Symbol]>>,
    pub(super) sorts: Vec<Sort>,
}

/// What a [`Shape`] leaves out.
#[derive(Clone, Default)]
pub(super) struct Contents {
    pub(super) scalars: Vec<Term>,
    /// The numbers of the mutable blocks in the store.
    pub(super) cells: Vec<usize>,
}

pub(super) fn is_constant(term: &Term) -> bool {
    term.as_int().is_some() || term.as_bool().is_some()
}

impl Contents {
    fn take(&mut self, value: &Symbol, in_closure: bool, keeps_captured: bool) -> Symbol {
        value.map(in_closure, &mut |leaf, in_closure| match leaf {
            Symbol::Scalar(term) if !(keeps_captured && in_closure && is_constant(term)) => {
                self.scalars.push(term.clone());
                Symbol::Scalar(Term::var(self.scalars.len() - 1, term.sort()))
            }
            Symbol::Cells(cells) => Symbol::Cells(
                self.cells
                    .iter()
                    .position(|other| other == cells)
                    .unwrap_or_else(|| {
                        self.cells.push(*cells);
                        self.cells.len() - 1
                    }),
            ),
            _ => leaf.clone(),
        })
    }
}

impl Shape {
    /// Splits `values`, and the blocks `cells`, which come first. With `captures`, so many of the values are a
    /// function's captures, and captured constants are part of the shape, which keeps a product with one linear.
    pub(super) fn split<M: Mode>(
        evaluator: &mut Evaluator<M>,
        (values, captures): (&[Symbol], Option<usize>),
        cells: Vec<usize>,
        path: &Path,
    ) -> Evaluated<(Self, Contents)> {
        evaluator.walk(values)?;
        let mut contents = Contents {
            scalars: Vec::new(),
            cells,
        };
        let take = |(at, value)| contents.take(value, Some(at) < captures, captures.is_some());
        let values = values.iter().enumerate().map(take).collect();
        let mut cells = Vec::new();
        while let Some(fields) = contents
            .cells
            .get(cells.len())
            .and_then(|cells| path.store.get(cells))
        {
            evaluator.walk(fields.iter())?;
            cells.push(
                fields
                    .iter()
                    .map(|field| contents.take(field, false, false))
                    .collect(),
            );
        }
        Ok((
            Self {
                values,
                cells,
                sorts: contents.scalars.iter().map(Term::sort).collect(),
            },
            contents,
        ))
    }

    /// Its values with these contents. Its blocks go to the store of `path`, and those that `contents` lacks are
    /// added as new.
    pub(super) fn filled<M: Mode>(
        &self,
        evaluator: &mut Evaluator<M>,
        contents: &mut Contents,
        path: &mut Path,
    ) -> Vec<Symbol> {
        contents
            .cells
            .resize_with(self.cells.len(), || evaluator.fresh_cells());
        let fill = |value: &Symbol| {
            value.map(false, &mut |leaf, _| match leaf {
                Symbol::Scalar(term) => Symbol::Scalar(term.substitute(&contents.scalars)),
                Symbol::Cells(index) => Symbol::Cells(contents.cells[*index]),
                _ => leaf.clone(),
            })
        };
        let blocks = self
            .cells
            .iter()
            .map(|fields| fields.iter().map(fill).collect());
        path.store
            .extend(contents.cells.iter().copied().zip(blocks));
        self.values.iter().map(fill).collect()
    }
}
