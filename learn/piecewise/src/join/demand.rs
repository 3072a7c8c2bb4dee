//! What each row asks of a function, in terms of the pieces that would do.

use crate::function::Function;
use crate::piece::Piece;
use crate::tuning::{MOST_EXCEPTIONS, MOST_PIECES};

const _: () = assert!(MOST_PIECES + MOST_EXCEPTIONS < u64::BITS as usize);

/// A set of positions among the pieces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PieceSet(u64);

impl PieceSet {
    const ALL: Self = Self(u64::MAX);

    pub(super) fn of(piece: usize) -> Self {
        Self(1 << piece)
    }

    pub(super) fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn meets(self, other: Self) -> bool {
        !self.and(other).is_empty()
    }

    pub(super) fn is_within(self, other: Self) -> bool {
        self.without(other).is_empty()
    }

    pub(super) fn contains(self, piece: usize) -> bool {
        self.meets(Self::of(piece))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// In ascending order.
    pub(super) fn iter(self) -> impl Iterator<Item = usize> {
        let mut left = self;
        std::iter::from_fn(move || {
            let least = (!left.is_empty()).then(|| left.0.trailing_zeros() as usize)?;
            left = left.without(Self::of(least));
            Some(least)
        })
    }
}

impl FromIterator<usize> for PieceSet {
    fn from_iter<I: IntoIterator<Item = usize>>(pieces: I) -> Self {
        let singles = pieces.into_iter().map(Self::of);
        singles.fold(Self::default(), Self::or)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Extreme {
    Min,
    Max,
}

impl Extreme {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Min => Self::Max,
            Self::Max => Self::Min,
        }
    }

    /// That of one or more `parts`, the shortest first.
    pub(super) fn of(self, mut parts: Vec<Function>) -> Function {
        parts.sort_by_cached_key(|part| (part.size(), part.args()));
        match self {
            _ if parts.len() == 1 => parts.remove(0),
            Self::Min => Function::Min(parts),
            Self::Max => Function::Max(parts),
        }
    }
}

/// At the top, a row asks for its outcome. Below a `max` that gives it already, it asks only for no more than that.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub(super) row: usize,
    not_too_high: PieceSet,
    not_too_low: PieceSet,
}

impl Demand {
    pub(super) fn new(row: usize, pieces: &[Piece]) -> Self {
        let all = 0..pieces.len();
        let error = |piece: usize| pieces[piece].errors[row];
        Self {
            row,
            not_too_high: all.clone().filter(|&piece| error(piece) <= 0.0).collect(),
            not_too_low: all.filter(|&piece| error(piece) >= 0.0).collect(),
        }
    }

    /// The pieces that meet it.
    pub(super) fn fitting(&self) -> PieceSet {
        self.not_too_high.and(self.not_too_low)
    }

    pub(super) fn is_met_by(&self, pieces: PieceSet) -> bool {
        self.fitting().meets(pieces)
    }

    /// The piece that meets it, if just one of `pieces` does.
    pub(super) fn owner(&self, pieces: PieceSet) -> Option<usize> {
        let fitting = self.fitting().and(pieces);
        fitting.iter().next().filter(|_| fitting.len() == 1)
    }

    /// The pieces that may be an operand of this `extreme` here.
    pub(super) fn within(&self, extreme: Extreme) -> PieceSet {
        match extreme {
            Extreme::Min => self.not_too_low,
            Extreme::Max => self.not_too_high,
        }
    }

    /// What it asks of the last operand of an `extreme` whose others are `bounds`.
    pub(super) fn beside(mut self, bounds: PieceSet, extreme: Extreme) -> Self {
        let far_enough = match extreme {
            Extreme::Min => &mut self.not_too_high,
            Extreme::Max => &mut self.not_too_low,
        };
        if far_enough.meets(bounds) {
            *far_enough = PieceSet::ALL;
        }
        self
    }
}
