//! What the conjuncts of a constraint say about one another.

use graybox_core::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Clause, Op, Term};
use graybox_logic::{Linear, Rewriter};

/// The bounds that the conjuncts put on one sum of leaves.
#[derive(Default)]
struct Range {
    least: Option<Int>,
    most: Option<Int>,
}

type Sum = Vec<(Term, Int)>;

/// A comparison as a sum whose first coefficient is positive, and the range in which the comparison holds.
fn range_of(atom: &Term) -> Option<(Sum, Range)> {
    let form = Linear::of_comparison(atom)?;
    let rising = form.terms.first()?.1 > Int::ZERO;
    let form = if rising { form } else { form.negated() };
    let bound = |applies: bool| (applies || *atom.op() == Op::Eq).then(|| -&form.constant);
    let range = Range {
        least: bound(!rising),
        most: bound(rising),
    };
    Some((form.terms, range))
}

impl Range {
    fn meet(&mut self, other: Self) {
        self.least = self.least.take().max(other.least);
        self.most = [self.most.take(), other.most].into_iter().flatten().min();
    }

    /// Whether a value in this range lies in `other`, if that is the same for all.
    fn decides(&self, other: &Self) -> Option<bool> {
        let below = |a: &Option<Int>, b: &Option<Int>| {
            a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| a < b)
        };
        let capped = other.most.is_none() || (self.most.is_some() && self.most <= other.most);
        match below(&self.most, &other.least) || below(&other.most, &self.least) {
            true => Some(false),
            false => (capped && self.least >= other.least).then_some(true),
        }
    }

    fn to_term(&self, sum: &Sum) -> Term {
        let minus = |bound: &Int| Linear {
            terms: sum.clone(),
            constant: -bound,
        };
        match (&self.least, &self.most) {
            (Some(least), Some(most)) if least > most => Term::bool(false),
            (Some(least), Some(most)) if least == most => minus(least).is_zero(),
            (least, most) => {
                let lower = least
                    .iter()
                    .map(|least| minus(least).negated().at_most_zero());
                Term::and(lower.chain(most.iter().map(|most| minus(most).at_most_zero())))
            }
        }
    }
}

/// Merges the bounds on each sum, and decides the tests that the conjuncts decide. False if nothing changes.
pub(super) fn propagate(clause: &mut Clause) -> bool {
    let conjuncts = clause.constraint.conjuncts();
    if conjuncts.is_empty() {
        return false;
    }
    let mut ranges = FxHashMap::<Sum, Range>::default();
    let mut sums = Vec::new();
    let mut truths = FxHashMap::<&Term, bool>::default();
    let mut others = Vec::new();
    for fact in &conjuncts {
        if let Some((sum, range)) = range_of(fact) {
            sums.extend((!ranges.contains_key(&sum)).then(|| sum.clone()));
            ranges.entry(sum).or_default().meet(range);
            continue;
        }
        let (value, atom) = if *fact.op() == Op::Not {
            (false, &fact.args()[0])
        } else {
            (true, fact)
        };
        if truths.insert(atom, value).is_some() {
            clause.constraint = Term::bool(false);
            return true;
        }
        others.push((atom, value));
    }
    let by_range = |term: &Term| {
        let (sum, range) = Some(term)
            .filter(|_| !ranges.is_empty())
            .and_then(range_of)?;
        ranges.get(&sum)?.decides(&range)
    };
    let mut rewriter = Rewriter::default();
    let mut decide = |term: &Term| {
        rewriter.apply(term, |old, new| {
            truths
                .get(old)
                .copied()
                .or_else(|| by_range(old))
                .map_or(new, Term::bool)
        })
    };
    // A conjunct is only ever rewritten by bounds, which stay as they are, or by smaller conjuncts.
    let rest = others.iter().map(|&(atom, value)| {
        let inner = || atom.with_args(atom.args().iter().map(&mut decide).collect());
        by_range(atom)
            .map_or_else(inner, Term::bool)
            .equals(Term::bool(value))
    });
    let new = Term::and(sums.iter().map(|sum| ranges[sum].to_term(sum)).chain(rest)).conjuncts();
    let head = clause.head.as_ref().map(|head| head.map(&mut decide));
    let changed =
        head != clause.head || FxHashSet::from_iter(&new) != FxHashSet::from_iter(&conjuncts);
    clause.constraint = Term::and(new);
    clause.head = head;
    changed
}
