//! A learning problem: predicates, their points, and clauses over those.

use crate::{Formula, Points, Predicate, Sort, Value};

/// A predicate applied to one of its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    /// An index into [`Examples::predicates`].
    pub predicate: u32,
    /// A row of that predicate's [`Points`].
    pub point: u32,
}

/// The claim that an atom has a truth value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    /// The atom.
    pub atom: Atom,
    /// The value claimed.
    pub positive: bool,
}

impl Atom {
    /// The literal that holds where this atom is `value`.
    pub fn is(self, value: bool) -> Literal {
        Literal {
            atom: self,
            positive: value,
        }
    }
}

/// One example: at least one of its literals holds. A labelled point has one literal, and `a && b => c` is
/// `!a || !b || c`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constraint<'a> {
    /// The alternatives.
    pub literals: &'a [Literal],
    /// The positive weight of a soft example; `None` for a hard one.
    pub weight: Option<f32>,
    /// Where the user wrote it, for messages: a line number or the like.
    pub line: u32,
}

/// Why a point does not fit its predicate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum ExampleError {
    #[error("`{predicate}` takes {expected} argument(s), not {found}")]
    Arity {
        predicate: String,
        expected: usize,
        found: usize,
    },
    #[error("argument {} of `{predicate}` has sort {expected:?}, which {found} does not", position + 1)]
    Sort {
        predicate: String,
        position: usize,
        expected: Sort,
        found: Value,
    },
}

#[derive(Clone, Debug)]
struct Entry {
    /// One past its last literal.
    end: u32,
    weight: Option<f32>,
    line: u32,
}

/// Predicates, the points that the examples mention, and the examples. It only grows.
#[derive(Clone, Debug, Default)]
pub struct Examples {
    predicates: Vec<Predicate>,
    points: Vec<Points>,
    literals: Vec<Literal>,
    entries: Vec<Entry>,
}

impl Examples {
    /// Declares a predicate and returns its index.
    pub fn add_predicate(&mut self, predicate: Predicate) -> usize {
        self.points.push(Points::new(&predicate.params));
        self.predicates.push(predicate);
        self.predicates.len() - 1
    }

    /// The atom `predicate(values)`; equal values give equal atoms. An ignored parameter takes any value.
    pub fn atom(&mut self, predicate: usize, values: &[Value]) -> Result<Atom, ExampleError> {
        self.predicates[predicate].admits(values)?;
        Ok(Atom {
            predicate: predicate as u32,
            point: self.points[predicate].intern(values),
        })
    }

    /// Adds an example over atoms from [`Self::atom`].
    pub fn add(&mut self, constraint: Constraint<'_>) {
        self.literals.extend(constraint.literals);
        let Constraint { weight, line, .. } = constraint;
        self.entries.push(Entry {
            end: self.literals.len() as u32,
            weight,
            line,
        });
    }

    /// Adds a hard positive or negative example.
    pub fn add_point(
        &mut self,
        predicate: usize,
        values: &[Value],
        label: bool,
        line: u32,
    ) -> Result<(), ExampleError> {
        let literal = self.atom(predicate, values)?.is(label);
        self.add(Constraint {
            literals: &[literal],
            weight: None,
            line,
        });
        Ok(())
    }

    /// The predicates, in order of declaration.
    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    /// The points of one predicate.
    pub fn points(&self, predicate: usize) -> &Points {
        &self.points[predicate]
    }

    /// One example, by the order of adding.
    pub fn constraint(&self, index: usize) -> Constraint<'_> {
        let start = index
            .checked_sub(1)
            .map_or(0, |before| self.entries[before].end);
        let Entry { end, weight, line } = self.entries[index];
        Constraint {
            literals: &self.literals[start as usize..end as usize],
            weight,
            line,
        }
    }

    /// All examples, in the order of adding.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = Constraint<'_>> + Clone {
        (0..self.entries.len()).map(|index| self.constraint(index))
    }

    /// The indices of the examples, hard or soft, that `formulas` (one for each predicate) get wrong.
    pub fn mistakes(&self, formulas: &[Formula]) -> Vec<usize> {
        let truth: Vec<_> = formulas
            .iter()
            .zip(&self.points)
            .map(|(formula, points)| formula.truth(points))
            .collect();
        self.mistakes_of(&truth)
    }

    /// The same, from what each predicate's formula says at each of its points.
    pub fn mistakes_of(&self, truth: &[Vec<bool>]) -> Vec<usize> {
        let holds =
            |l: &Literal| truth[l.atom.predicate as usize][l.atom.point as usize] == l.positive;
        (0..self.entries.len())
            .filter(|&index| !self.constraint(index).literals.iter().any(holds))
            .collect()
    }
}

impl Predicate {
    /// Checks the number and the sorts of `values`.
    pub fn admits(&self, values: &[Value]) -> Result<(), ExampleError> {
        let predicate = || self.name.clone();
        if values.len() != self.params.len() {
            return Err(ExampleError::Arity {
                predicate: predicate(),
                expected: self.params.len(),
                found: values.len(),
            });
        }
        match self
            .params
            .iter()
            .zip(values)
            .position(|(param, value)| !param.ignored && !value.has_sort(param.sort))
        {
            None => Ok(()),
            Some(position) => Err(ExampleError::Sort {
                predicate: predicate(),
                position,
                expected: self.params[position].sort,
                found: values[position].clone(),
            }),
        }
    }
}
