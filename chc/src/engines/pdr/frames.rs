//! For each height, regions that no derivation of at most that height reaches.

use super::Cube;
use crate::knowledge::Knowledge;
use crate::portfolio::Stop;
use crate::teacher::Teacher;
use crate::{Model, Term};

struct Lemma {
    cube: Cube,
    /// The negation of the cube.
    formula: Term,
    /// It holds up to this height.
    level: usize,
}

/// The lemmas of each predicate.
pub(super) struct Frames(Vec<Vec<Lemma>>);

impl Frames {
    pub(super) fn new(predicates: usize) -> Self {
        Self((0..predicates).map(|_| Vec::new()).collect())
    }

    /// Holds of every fact with a derivation of height `level` or less.
    pub(super) fn at(&self, knowledge: &Knowledge<'_>, predicate: usize, level: usize) -> Term {
        let lemmas =
            self.0[predicate].iter().filter(|lemma| lemma.level >= level).map(|lemma| lemma.formula.clone());
        Term::and(
            [Term::bool(level > 0), knowledge.lemmas.formulas[predicate].clone()].into_iter().chain(lemmas),
        )
    }

    pub(super) fn block(&mut self, predicate: usize, cube: Cube, level: usize) {
        let is_subsumed =
            |lemma: &Lemma| lemma.level <= level && cube.iter().all(|literal| lemma.cube.contains(literal));
        self.0[predicate].retain(|lemma| !is_subsumed(lemma));
        let formula = Term::or(cube.iter().map(|literal| (!literal.clone()).normalised()));
        self.0[predicate].push(Lemma { cube, formula, level });
    }

    /// Raises each lemma below `height` as far as it goes. Returns a model once two neighbouring frames agree.
    pub(super) fn propagate(
        &mut self,
        knowledge: &Knowledge<'_>,
        height: usize,
        teacher: &mut Teacher,
    ) -> Result<Option<Model>, Stop> {
        for level in 1..height {
            let frame = Model {
                formulas: (0..self.0.len()).map(|predicate| self.at(knowledge, predicate, level)).collect(),
            };
            for (predicate, lemmas) in self.0.iter_mut().enumerate() {
                let mut rising: Vec<_> = lemmas.iter_mut().filter(|lemma| lemma.level == level).collect();
                for rule in &knowledge.rules.rules {
                    if rising.is_empty() || rule.head.as_ref().is_none_or(|head| head.predicate != predicate)
                    {
                        continue;
                    }
                    teacher.scoped(|teacher| {
                        teacher.assert(&rule.premises_under(&frame));
                        let escape = |rising: &[&mut Lemma]| {
                            !Term::and(rising.iter().map(|lemma| lemma.formula.clone()))
                        };
                        while let Some(values) =
                            teacher.find(&escape(&rising), &knowledge.rules.sorts[predicate])?
                        {
                            let count = rising.len();
                            rising.retain(|lemma| lemma.formula.holds(&values) == Some(true));
                            if rising.len() == count {
                                return Err(Stop::GaveUp);
                            }
                        }
                        Ok(())
                    })?;
                }
                rising.into_iter().for_each(|lemma| lemma.level += 1);
            }
            if self.0.iter().flatten().all(|lemma| lemma.level != level) {
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }
}
