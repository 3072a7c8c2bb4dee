//! The names of a table's columns, and how flags and rules find them.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::misfits::Source;
use super::words::folded;
use crate::error::quoted;
use crate::{Fault, Grid};

/// The most names that a message lists.
const LISTED: usize = 30;

/// The columns that hold a name or anything else; a trailing separator makes one that doesn't.
pub(super) struct Columns {
    pub(super) present: Vec<Named>,
}

pub(super) struct Named {
    /// Its place in the layout.
    pub(super) column: usize,
    pub(super) name: String,
}

impl Columns {
    /// Nameless columns are called as a `.dat` file's arguments are, and the last of a nameless table `pred`.
    pub(super) fn new(layout: &Layout<'_>) -> Self {
        let names = &layout.names;
        let kept: Vec<usize> = (0..names.len())
            .filter(|&column| !names[column].is_empty() || !layout.blank[column])
            .collect();
        let has_header = names.iter().any(|name| !name.is_empty());
        let named = |(position, &column): (usize, &usize)| {
            let name = match &names[column] {
                name if !name.is_empty() => name.clone(),
                _ if has_header => format!("column{}", position + 1),
                _ if position + 1 == kept.len() => "pred".into(),
                _ if kept.len() <= 4 => ["x", "y", "z"][position].into(),
                _ => format!("x{}", position + 1),
            };
            Named { column, name }
        };
        Self {
            present: kept.iter().enumerate().map(named).collect(),
        }
    }

    /// The columns but those `taken`, with `a_2` for a second `a`.
    pub(super) fn inputs(&self, taken: &[usize]) -> Self {
        let free = self
            .present
            .iter()
            .filter(|one| !taken.contains(&one.column));
        let written: FxHashSet<&str> = free.clone().map(|one| one.name.as_str()).collect();
        let mut given = FxHashSet::default();
        let mut repeats = 1;
        let distinct = |one: &Named| {
            let mut name = one.name.clone();
            while given.contains(&name) || (name != one.name && written.contains(name.as_str())) {
                repeats += 1;
                name = format!("{}_{repeats}", one.name);
            }
            // Counting on keeps thousands of equal names from taking quadratic time.
            if repeats < LISTED {
                repeats = 1;
            }
            given.insert(name.clone());
            let column = one.column;
            Named { column, name }
        };
        Self {
            present: free.map(distinct).collect(),
        }
    }

    pub(super) fn name(&self, column: usize) -> &str {
        let found = self.present.binary_search_by_key(&column, |one| one.column);
        found.map_or("", |at| &self.present[at].name)
    }

    pub(super) fn source<'a>(&'a self, column: usize, grid: &'a Grid) -> Source<'a> {
        Source {
            name: self.name(column),
            cells: &grid.columns[column],
            lines: &grid.lines,
        }
    }

    /// The columns whose names pass a test.
    pub(super) fn select(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let chosen = self.present.iter().filter(|one| test(&one.name));
        chosen.map(|one| one.column).collect()
    }

    /// The columns of this name or, failing that, of a name that differs in case or punctuation only. A name with
    /// signs needs the same signs, since `x+` is not `x-`; `rate` may stand for `Rate (%)`.
    pub(super) fn named(&self, wanted: &str) -> Vec<usize> {
        let exact = self.select(|name| name == wanted);
        let wanted = loose(wanted);
        if !exact.is_empty() || wanted.is_empty() {
            return exact;
        }
        match self.select(|name| loose(name) == wanted) {
            none if none.is_empty() => self
                .select(|name| loose(name).replace(|c: char| !c.is_alphanumeric(), "") == wanted),
            alike => alike,
        }
    }

    /// The column that a flag means, by its name or its number from 1.
    pub(super) fn resolve(&self, wanted: &str) -> Result<usize, Fault> {
        let number = wanted.parse::<usize>().ok();
        let numbered = number.and_then(|number| self.present.get(number.checked_sub(1)?));
        match (self.named(wanted).as_slice(), numbered) {
            (&[column], _) | ([], Some(&Named { column, .. })) => Ok(column),
            ([], None) => {
                let listed = self.present.iter().take(LISTED);
                let mut names: Vec<String> = listed.map(|one| quoted(&one.name)).collect();
                names.extend((self.present.len() > LISTED).then(|| "...".into()));
                let cause = format!(
                    "no column {}; there are {}",
                    quoted(wanted),
                    names.join(", ")
                );
                Err(Fault::new(cause))
            }
            _ => {
                let cause = format!("several columns are called {}", quoted(wanted));
                Err(Fault::new(cause).help("give the column's number"))
            }
        }
    }

    /// A name that no column has may be a list: `a,b`.
    pub(super) fn resolve_all(&self, names: &[String]) -> Result<Vec<usize>, Fault> {
        let mut columns = Vec::new();
        for name in names {
            if self.present.iter().any(|one| one.name == *name) {
                columns.push(self.resolve(name)?);
                continue;
            }
            for part in name.split(',') {
                columns.push(self.resolve(part)?);
            }
        }
        Ok(columns)
    }
}

/// A name without its letter case, accents and punctuation. Signs stay.
fn loose(name: &str) -> String {
    let name = folded(name);
    let is_kept = |&(at, c): &(usize, char)| {
        let is_minus = c == '-' && (at == 0 || at + 1 == name.len());
        c.is_alphanumeric() || "+<>=%".contains(c) || is_minus
    };
    name.char_indices()
        .filter(is_kept)
        .map(|(_, c)| c)
        .collect()
}
