//! A table whose names and cells are known, so that nothing about its layout needs detecting.

/// What a column is known to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Declared {
    /// Whatever its cells look like.
    #[default]
    Unknown,
    /// Numbers with a decimal point.
    Numbers,
    /// Categories, even if they look like numbers.
    Text,
    /// The same, and as outcomes each spelling is a class of its own, with only the empty one missing.
    Verbatim,
}

/// The cells of one column, in one buffer.
#[derive(Clone, Debug, Default)]
pub struct GridColumn {
    /// Its name.
    pub name: String,
    /// What it holds.
    pub declared: Declared,
    text: String,
    ends: Vec<usize>,
}

impl GridColumn {
    /// A column with no cell yet.
    pub fn new(name: impl Into<String>, declared: Declared) -> Self {
        Self {
            name: name.into(),
            declared,
            ..Self::default()
        }
    }

    /// Appends a cell; an empty one is a blank.
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    /// How many cells it has.
    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    /// One cell; past the last, a blank.
    pub fn cell(&self, row: usize) -> &str {
        let Some(&end) = self.ends.get(row) else {
            return "";
        };
        &self.text[row.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }
}

/// Named columns of cells.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// The columns.
    pub columns: Vec<GridColumn>,
    /// For each row, the number that messages give it.
    pub lines: Vec<u32>,
}
