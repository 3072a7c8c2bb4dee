//! Values as rows of scalars: the inputs of `main` and the arguments of holes.
//!
//! A row has the same length for all values of a layout. A variant starts with the index of its alternative and a
//! sequence with its length; the scalars of the alternatives and the elements that are not there are 0.

use crate::Range;
use crate::syntax::{MAX_INT, MIN_INT};

/// The values that one scalar of a row takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// An `int`.
    Int,
    /// 0 for false and 1 for true.
    Bool,
    /// From 0 to this: a constructor's index or a length.
    Choice(i64),
}

impl Domain {
    pub(crate) fn range(self) -> Range {
        match self {
            Self::Int => Range {
                low: MIN_INT,
                high: MAX_INT,
            },
            Self::Bool => Range { low: 0, high: 1 },
            Self::Choice(most) => Range { low: 0, high: most },
        }
    }
}

/// A type without functions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Int,
    Bool,
    /// The unit has no fields.
    Tuple(Vec<Layout>),
    Record {
        is_mutable: bool,
        labels: Vec<String>,
        fields: Vec<Layout>,
    },
    Variant {
        is_enumeration: bool,
        /// Whether all constructors are there. A recursive type lacks some at its deepest level.
        is_whole: bool,
        alternatives: Vec<Alternative>,
    },
    /// A list or an array of at most `capacity` elements.
    Sequence {
        is_array: bool,
        element: Box<Layout>,
        capacity: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alternative {
    pub(crate) name: String,
    pub(crate) tag: u16,
    pub(crate) fields: Vec<Layout>,
}

/// A part of a value: its layout, and where its scalars start in the row.
pub(crate) type Part<'a> = (&'a Layout, usize);

/// `layouts` side by side from `start`.
pub(crate) fn placed<'a>(
    layouts: impl IntoIterator<Item = &'a Layout>,
    mut start: usize,
) -> Vec<Part<'a>> {
    let place = |layout: &'a Layout| {
        let own = start;
        start += layout.width();
        (layout, own)
    };
    layouts.into_iter().map(place).collect()
}

impl Layout {
    /// Whether it can be written as a pattern before any type is declared.
    pub(crate) fn is_plain(&self) -> bool {
        match self {
            Self::Tuple(fields) => fields.iter().all(Self::is_plain),
            _ => matches!(self, Self::Int | Self::Bool),
        }
    }

    /// Its number of scalars.
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Int | Self::Bool => 1,
            Self::Tuple(fields) | Self::Record { fields, .. } => {
                fields.iter().map(Self::width).sum()
            }
            Self::Variant { alternatives, .. } => {
                1 + alternatives
                    .iter()
                    .flat_map(|one| &one.fields)
                    .map(Self::width)
                    .sum::<usize>()
            }
            Self::Sequence {
                element, capacity, ..
            } => 1 + capacity * element.width(),
        }
    }

    /// The domains of the scalars of `layouts`, from left to right.
    pub(crate) fn domains(layouts: &[Self]) -> Vec<Domain> {
        let of_one = |layout: &Self| match layout {
            Self::Int => vec![Domain::Int],
            Self::Bool => vec![Domain::Bool],
            Self::Tuple(fields) | Self::Record { fields, .. } => Self::domains(fields),
            Self::Variant { alternatives, .. } => {
                let fields = alternatives
                    .iter()
                    .flat_map(|one| Self::domains(&one.fields));
                [Domain::Choice(alternatives.len() as i64 - 1)]
                    .into_iter()
                    .chain(fields)
                    .collect()
            }
            Self::Sequence {
                element, capacity, ..
            } => {
                let elements = Self::domains(std::slice::from_ref(element)).repeat(*capacity);
                [Domain::Choice(*capacity as i64)]
                    .into_iter()
                    .chain(elements)
                    .collect()
            }
        };
        layouts.iter().flat_map(of_one).collect()
    }

    /// The fields or the elements of a value whose scalars start at `start`, the first of them being `choice`.
    pub(crate) fn parts(&self, start: usize, choice: usize) -> Vec<Part<'_>> {
        match self {
            Self::Int | Self::Bool => Vec::new(),
            Self::Tuple(fields) | Self::Record { fields, .. } => placed(fields, start),
            Self::Variant { alternatives, .. } => {
                let before: usize = alternatives[..choice]
                    .iter()
                    .flat_map(|one| &one.fields)
                    .map(Self::width)
                    .sum();
                placed(&alternatives[choice].fields, start + 1 + before)
            }
            Self::Sequence { element, .. } => {
                placed(std::iter::repeat_n(&**element, choice), start + 1)
            }
        }
    }

    /// The scalar that chooses among its alternatives or lengths, brought into range; else 0.
    pub(crate) fn choice(&self, row: &[i64], start: usize) -> usize {
        let most = match self {
            Self::Variant { alternatives, .. } => alternatives.len() - 1,
            Self::Sequence { capacity, .. } => *capacity,
            _ => return 0,
        };
        row.get(start)
            .map_or(0, |&value| value.clamp(0, most as i64) as usize)
    }

    /// `row` with 0 for the scalars that its choices leave out, so that equal values have equal rows.
    pub(crate) fn canonical(layouts: &[Self], row: &[i64]) -> Vec<i64> {
        let mut kept = vec![0; row.len()];
        let mut pending = placed(layouts, 0);
        while let Some((layout, start)) = pending.pop() {
            if !matches!(layout, Self::Tuple(_) | Self::Record { .. }) {
                kept[start] = row[start];
            }
            pending.extend(layout.parts(start, layout.choice(row, start)));
        }
        kept
    }

    /// `head` and its curried arguments as OCaml text. `scalar` writes the integer or Boolean at a place.
    pub(crate) fn applied(
        head: &str,
        layouts: &[Self],
        row: &[i64],
        scalar: &dyn Fn(usize) -> String,
    ) -> String {
        let args = placed(layouts, 0)
            .into_iter()
            .map(|(layout, start)| layout.text(row, start, scalar));
        args.fold(head.into(), |text, arg| format!("{text} {arg}"))
    }

    fn text(&self, row: &[i64], start: usize, scalar: &dyn Fn(usize) -> String) -> String {
        let choice = self.choice(row, start);
        let parts = self
            .parts(start, choice)
            .into_iter()
            .map(|(part, start)| part.text(row, start, scalar));
        let parts: Vec<_> = parts.collect();
        match self {
            Self::Int | Self::Bool => scalar(start),
            Self::Tuple(_) => format!("({})", parts.join(", ")),
            Self::Record { labels, .. } => {
                let fields = labels
                    .iter()
                    .zip(parts)
                    .map(|(label, part)| format!("{label} = {part}"));
                format!("{{{}}}", fields.collect::<Vec<_>>().join("; "))
            }
            Self::Variant { alternatives, .. } => match (&alternatives[choice].name, &parts[..]) {
                (name, []) => name.clone(),
                (name, [only]) => format!("({name} {only})"),
                (name, _) => format!("({name} ({}))", parts.join(", ")),
            },
            Self::Sequence { is_array: true, .. } => format!("[|{}|]", parts.join("; ")),
            Self::Sequence { .. } => format!("[{}]", parts.join("; ")),
        }
    }
}
