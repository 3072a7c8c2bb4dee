//! What the networks should satisfy.

/// The claim that one network is true, or false, at one of its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// The index of the network.
    pub network: u32,
    /// The row in that network's inputs.
    pub point: u32,
    /// Whether the network should be true there.
    pub positive: bool,
}

/// Weighted clauses. A clause holds if one of its literals does, so a labelled point is a clause
/// of one literal, and `a => b` is `!a` or `b`.
#[derive(Clone, Debug, Default)]
pub struct Clauses {
    pub(crate) list: ClauseList<Literal>,
    pub(crate) greatest_weight: f32,
}

impl Clauses {
    /// Adds a clause. Only the ratios of the weights matter.
    #[inline]
    pub fn push(&mut self, literals: &[Literal], weight: f32) {
        self.list.push(literals, weight);
        self.greatest_weight = self.greatest_weight.max(weight);
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.list.clauses.len()
    }

    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.list.clauses.is_empty()
    }
}

/// Weighted lists of `L`, end to end in one buffer.
#[derive(Clone, Debug)]
pub(crate) struct ClauseList<L> {
    literals: Vec<L>,
    /// The length and the weight of each.
    clauses: Vec<(usize, f32)>,
}

impl<L> Default for ClauseList<L> {
    fn default() -> Self {
        Self {
            literals: Vec::new(),
            clauses: Vec::new(),
        }
    }
}

impl<L: Copy> ClauseList<L> {
    pub fn push(&mut self, literals: &[L], weight: f32) {
        self.clauses.push((literals.len(), weight));
        self.literals.extend_from_slice(literals);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[L], f32)> {
        let mut rest = self.literals.as_slice();
        self.clauses.iter().map(move |&(len, weight)| {
            let (literals, tail) = rest.split_at(len);
            rest = tail;
            (literals, weight)
        })
    }
}
