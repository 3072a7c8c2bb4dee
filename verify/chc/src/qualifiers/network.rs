//! Qualifiers from the network: examples go out, and its boundaries come back as terms.

use graybox_core::{Atom, Constraint, Examples, Predicate, Qualifier, Relation, Value};
use graybox_learn::{Candidate, Proposer};

use super::{Columns, Lattice, Row, value_at};
use crate::normalised::Point;
use crate::scheduler::{Stop, Task, Work};
use crate::tuning::network::{BOUNDARIES, CALL_WORK, FEWEST_POINTS, POINT_WORK};
use crate::{Sort, Term};

/// One of these facts has the truth value beside it.
pub(crate) type Example<'a> = Vec<(usize, &'a Point, bool)>;

/// A network that keeps its weights from one call to the next.
pub(crate) struct Network {
    seed: u64,
    proposer: Proposer,
    /// Those of the last call.
    signatures: Vec<Predicate>,
    /// Whether to hide the arguments that an equality determines, which leaves the network the free directions.
    hides_determined: bool,
    /// The work of its calls so far.
    spent: Work,
}

impl Network {
    pub(crate) fn new(seed: u64, hides_determined: bool) -> Self {
        Self {
            seed,
            proposer: Proposer::new(seed),
            signatures: Vec::new(),
            hides_determined,
            spent: 0,
        }
    }

    /// The work of a call with so many examples.
    fn cost(examples: usize) -> Work {
        CALL_WORK + POINT_WORK * examples as Work
    }

    /// Whether a call with so many examples keeps it within one part in `handicap` of the task's work.
    pub(crate) fn is_affordable(&self, examples: usize, handicap: Work, task: &Task) -> bool {
        (self.spent + Self::cost(examples)) * handicap <= task.spent() + Self::cost(examples)
    }

    /// Whether it has anything to add to exact fitting: there are states on both sides, the `good` ones spread over
    /// several dimensions, and no bound on one argument, or on the sum or difference of two, parts them.
    pub(crate) fn is_needed(&self, sorts: &[Sort], good: &[&Point], bad: &[&Point]) -> bool {
        let columns = Columns::new(sorts, 1);
        let [good, bad] = [good, bad]
            .map(|points| Vec::from_iter(points.iter().filter_map(|point| columns.values(point))));
        if good.len().min(bad.len()) < FEWEST_POINTS {
            return false;
        }
        let hull =
            Lattice::through(good.iter().map(Vec::as_slice)).filter(|_| self.hides_determined);
        let parts = |row: &Row| {
            let [good, bad] =
                [&good, &bad].map(|side| side.iter().map(|values| value_at(row, values)));
            good.clone().max() < bad.clone().min() || bad.max() < good.min()
        };
        hull.is_none_or(|hull| hull.free_columns().len() > 1)
            && !columns.octagon(self.hides_determined).iter().any(parts)
    }

    /// For each predicate, tests that help to tell the examples apart, best first.
    pub(crate) fn propose(
        &mut self,
        sorts: &[Vec<Sort>],
        examples: &[Example<'_>],
        task: &mut Task,
    ) -> Result<Vec<Vec<Term>>, Stop> {
        let mut data = Examples::default();
        for (predicate, sorts) in sorts.iter().enumerate() {
            let points = examples
                .iter()
                .flatten()
                .filter(|(own, ..)| *own == predicate);
            data.add_predicate(self.signature(sorts, points.map(|(_, point, _)| *point)));
        }
        for example in examples {
            let literal = |&(predicate, point, holds): &(usize, &Point, bool)| {
                let value = |(&value, sort): (&i64, &Sort)| {
                    if *sort == Sort::Int {
                        value.into()
                    } else {
                        Value::Bool(value != 0)
                    }
                };
                let values: Vec<_> = point.iter().zip(&sorts[predicate]).map(value).collect();
                data.atom(predicate, &values)
                    .ok()
                    .map(|atom: Atom| atom.is(holds))
            };
            let literals: Vec<_> = example.iter().filter_map(literal).collect();
            data.add(Constraint {
                literals: &literals,
                weight: None,
                line: 0,
            });
        }
        if data.predicates() != self.signatures {
            // Weights for other inputs are no start.
            self.seed = self.seed.wrapping_add(1);
            self.proposer = Proposer::new(self.seed);
            self.signatures = data.predicates().to_vec();
        }
        let proposals = self.proposer.propose(&data, task.budget());
        self.spent += Self::cost(examples.len());
        task.spend(Self::cost(examples.len()))?;
        let terms = |candidates: Vec<Candidate>| {
            candidates
                .iter()
                .filter_map(|candidate| term_of(&candidate.qualifier))
                .take(BOUNDARIES)
                .collect()
        };
        Ok(proposals.into_iter().map(terms).collect())
    }

    fn signature<'a>(&self, sorts: &[Sort], points: impl Iterator<Item = &'a Point>) -> Predicate {
        let sort_of = |sort: &Sort| {
            if *sort == Sort::Int {
                graybox_core::Sort::Int
            } else {
                graybox_core::Sort::Bool
            }
        };
        let mut signature =
            Predicate::with_sorts("p", &sorts.iter().map(sort_of).collect::<Vec<_>>());
        if self.hides_determined {
            let columns = Columns::new(sorts, 1);
            let rows: Vec<_> = points.filter_map(|point| columns.values(point)).collect();
            let free = Lattice::through(rows.iter().map(Vec::as_slice))
                .map(|lattice| lattice.free_columns());
            for (column, arg) in columns.terms.iter().filter_map(Term::as_var).enumerate() {
                signature.params[arg].ignored =
                    free.as_ref().is_some_and(|free| !free.contains(&column));
            }
        }
        signature
    }
}

/// `None` for a test that is not about integers. Which of a test and its negation is returned does not matter.
fn term_of(qualifier: &Qualifier) -> Option<Term> {
    let Qualifier::Compare(comparison) = qualifier else {
        return None;
    };
    let arg = |index: usize| Term::var(index, Sort::Int);
    let summands = comparison.sum.iter().map(|(term, coefficient)| {
        Term::int(coefficient.clone())
            * match term {
                graybox_core::Term::Arg(index) => arg(*index),
                graybox_core::Term::Product(args) => args
                    .iter()
                    .fold(Term::int(1), |product, &index| product * arg(index)),
                graybox_core::Term::Residue {
                    sum,
                    offset,
                    modulus,
                } => {
                    let sum = Term::sum(
                        sum.iter()
                            .map(|(index, factor)| Term::int(factor.clone()) * arg(*index)),
                    );
                    (sum + Term::int(offset.clone())).modulo(Term::int(modulus.clone()))
                }
            }
    });
    let sum = Term::sum(summands);
    let bound = Term::int(comparison.bound.scaled(0));
    Some(match comparison.relation {
        Relation::Lt | Relation::Ge => sum.lt(bound),
        Relation::Le | Relation::Gt => sum.le(bound),
        Relation::Eq | Relation::Ne => sum.equals(bound),
    })
}
