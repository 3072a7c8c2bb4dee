//! Truth tables, and cubes over them.

use graybox_core::Size;

use crate::Bits;

/// A test of a table, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    /// An index into the table.
    pub test: usize,
    /// The value that the test must have.
    pub value: bool,
}

/// A conjunction. A list of cubes stands for their disjunction.
pub type Cube = Vec<Literal>;

/// The rows on which a formula should hold and those on which it should fail. Other rows are free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Labels {
    /// It should hold here.
    pub positive: Bits,
    /// It should fail here.
    pub negative: Bits,
}

impl Labels {
    /// Labels for every row.
    pub fn total(positive: Bits) -> Self {
        Self {
            negative: !&positive,
            positive,
        }
    }

    /// The labels of the negated formula. A disjunction of cubes for them negates to a conjunctive normal form.
    pub fn swapped(&self) -> Self {
        Self {
            positive: self.negative.clone(),
            negative: self.positive.clone(),
        }
    }

    /// The labels of `rows` alone.
    pub fn within(&self, rows: &Bits) -> Self {
        Self {
            positive: &self.positive & rows,
            negative: &self.negative & rows,
        }
    }

    /// How many labels contradict `truth`.
    pub fn errors(&self, truth: &Bits) -> u32 {
        self.positive.count() - self.positive.count_in(truth) + self.negative.count_in(truth)
    }
}

/// For each test, the rows where it holds and its size.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    rows: usize,
    pub(crate) tests: Vec<(&'a Bits, Size)>,
}

impl<'a> Table<'a> {
    /// A table of `rows` rows.
    pub fn new(rows: usize, tests: impl IntoIterator<Item = (&'a Bits, Size)>) -> Self {
        Self {
            rows,
            tests: tests.into_iter().collect(),
        }
    }

    /// Those of `rows` where `literal` holds.
    pub(crate) fn restrict(&self, rows: &Bits, literal: Literal) -> Bits {
        let column = self.tests[literal.test].0;
        if literal.value {
            rows & column
        } else {
            rows - column
        }
    }

    /// The rows where `cube` holds.
    pub fn cube_truth(&self, cube: &[Literal]) -> Bits {
        cube.iter().fold(Bits::all(self.rows), |rows, &literal| {
            self.restrict(&rows, literal)
        })
    }

    /// The rows where one of `cubes` holds.
    pub fn truth<'c>(&self, cubes: impl IntoIterator<Item = &'c Cube>) -> Bits {
        cubes.into_iter().fold(Bits::none(self.rows), |rows, cube| {
            &rows | &self.cube_truth(cube)
        })
    }

    /// The sum of the sizes of the tests in `cube`.
    pub fn size(&self, cube: &[Literal]) -> Size {
        cube.iter().map(|literal| self.tests[literal.test].1).sum()
    }
}
