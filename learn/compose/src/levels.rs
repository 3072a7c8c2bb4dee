//! Sets of the levels of one category.

/// The most levels that a category can have.
pub(crate) const MOST_LEVELS: usize = u128::BITS as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Levels {
    members: u128,
    /// How many levels the category has.
    total: u8,
}

impl Levels {
    pub(crate) fn of(levels: impl IntoIterator<Item = usize>, total: usize) -> Self {
        Self {
            members: levels
                .into_iter()
                .fold(0, |members, level| members | 1 << level),
            total: total as u8,
        }
    }

    pub(crate) fn contains(self, level: usize) -> bool {
        self.members >> level & 1 == 1
    }

    /// For each code, whether it is one of these. Looking that up is quicker than shifting.
    pub(crate) fn membership(self) -> [bool; 1 << u8::BITS] {
        let mut is_member = [false; 1 << u8::BITS];
        self.iter().for_each(|level| is_member[level] = true);
        is_member
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..usize::from(self.total)).filter(move |&level| self.contains(level))
    }

    pub(crate) fn len(self) -> usize {
        self.members.count_ones() as usize
    }

    pub(crate) fn is_empty(self) -> bool {
        self.members == 0
    }

    /// How many levels must be named: its own, or the others if those are fewer.
    pub(crate) fn named(self) -> usize {
        self.len().min(usize::from(self.total) - self.len())
    }

    pub(crate) fn complement(self) -> Self {
        let all = u128::MAX >> (MOST_LEVELS - usize::from(self.total));
        let members = all & !self.members;
        Self { members, ..self }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        let members = self.members | other.members;
        Self { members, ..self }
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        let members = self.members & other.members;
        Self { members, ..self }
    }
}
