//! The edits that one restart allows itself. With all of them, a curve or a staircase can imitate a table well enough
//! to lead the search astray; with few, the rules that need no more are found quickly and in their own form.

use super::edit::{Addend, Edit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repertoire {
    /// Points for bands and categories, added up.
    Points,
    /// Tables and cases whose values are constants, added or multiplied.
    Tables,
    /// Any edit, but only columns and their combinations as terms.
    Columns,
    /// Parts of the formula as terms too.
    All,
}

impl Repertoire {
    pub(super) fn has_edit(self, edit: &Edit) -> bool {
        let is_tabular = |addend: &Addend| {
            matches!(
                addend,
                Addend::Constant(_) | Addend::Step { .. } | Addend::Lookup { term: None, .. }
            )
        };
        match (self, edit) {
            (Self::Columns | Self::All, _) => true,
            (_, Edit::Add(addend)) | (Self::Tables, Edit::Scale(addend)) => is_tabular(addend),
            (_, Edit::Connect(..)) | (Self::Tables, Edit::Override { .. } | Edit::Cross(_)) => true,
            _ => false,
        }
    }

    /// Whether its formulas compute with columns. The others grow in small, sure steps, and need no beam.
    pub(crate) fn computes(self) -> bool {
        matches!(self, Self::Columns | Self::All)
    }
}
