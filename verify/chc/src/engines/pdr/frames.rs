//! For each level, regions that no derivation of at most that height reaches.

use graybox_core::Int;

use super::cube::Cube;
use crate::{Model, Term};

/// A bound on the height of derivations. Nothing has height 0.
pub(super) type Level = usize;

/// The level of what holds of every derivable fact.
pub(super) const INVARIANT: Level = Level::MAX;

/// Premises within a frame from which a clause leads into a lemma's cube. The lemma cannot rise while they stay
/// in that frame, which evaluation shows without a query.
pub(super) struct Obstacle {
    /// For each premise: its predicate, its arguments, and how much of that predicate's history they satisfy.
    pub(super) premises: Vec<(usize, Vec<Int>, usize)>,
}

pub(super) struct Lemma {
    pub(super) cube: Cube,
    /// The negation of the cube.
    pub(super) formula: Term,
    /// It holds up to this height.
    pub(super) level: Level,
    pub(super) obstacle: Option<Obstacle>,
}

#[derive(Default)]
struct Predicate {
    /// None follows plainly from another at its level or above.
    lemmas: Vec<Lemma>,
    /// Invariants that other engines proved.
    given: Vec<Term>,
    /// Each formula as it was added or raised, for the contexts to catch up with.
    history: Vec<(Term, Level)>,
}

pub(super) struct Frames(Vec<Predicate>);

impl Frames {
    pub(super) fn new(predicates: usize) -> Self {
        Self((0..predicates).map(|_| Predicate::default()).collect())
    }

    pub(super) fn lemmas(&self, predicate: usize) -> &[Lemma] {
        &self.0[predicate].lemmas
    }

    pub(super) fn history(&self, predicate: usize) -> &[(Term, Level)] {
        &self.0[predicate].history
    }

    /// All that is known of a predicate, each formula with its level.
    pub(super) fn formulas(&self, predicate: usize) -> impl Iterator<Item = (&Term, Level)> {
        let Predicate { lemmas, given, .. } = &self.0[predicate];
        let lemmas = lemmas.iter().map(|lemma| (&lemma.formula, lemma.level));
        given
            .iter()
            .map(|formula| (formula, INVARIANT))
            .chain(lemmas)
    }

    /// Holds of every fact with a derivation of height `level` or less, which is at least 1.
    pub(super) fn at(&self, predicate: usize, level: Level) -> Term {
        Term::and(
            self.formulas(predicate)
                .filter(|(_, own)| *own >= level)
                .map(|(formula, _)| formula.clone()),
        )
    }

    /// What is known to be invariant of the first `predicates`.
    pub(super) fn invariants(&self, predicates: usize) -> Model {
        Model {
            formulas: (0..predicates)
                .map(|predicate| self.at(predicate, INVARIANT))
                .collect(),
        }
    }

    /// The highest level at which one lemma plainly excludes all of `cube`; 0 if none does.
    pub(super) fn blocked_level(&self, predicate: usize, cube: &Cube) -> Level {
        let covering = self
            .lemmas(predicate)
            .iter()
            .filter(|lemma| cube.is_within(&lemma.cube));
        covering.map(|lemma| lemma.level).max().unwrap_or(0)
    }

    /// Adds the lemma that excludes `cube` up to `level`, in place of those that it implies.
    pub(super) fn block(
        &mut self,
        predicate: usize,
        cube: Cube,
        level: Level,
        obstacle: Option<Obstacle>,
    ) {
        let Predicate {
            lemmas, history, ..
        } = &mut self.0[predicate];
        lemmas.retain(|lemma| lemma.level > level || !lemma.cube.is_within(&cube));
        let formula = cube.negation();
        history.push((formula.clone(), level));
        lemmas.push(Lemma {
            cube,
            formula,
            level,
            obstacle,
        });
    }

    /// Adds an invariant from another engine.
    pub(super) fn assume(&mut self, predicate: usize, formula: Term) {
        let Predicate { given, history, .. } = &mut self.0[predicate];
        if !given.contains(&formula) {
            history.push((formula.clone(), INVARIANT));
            given.push(formula);
        }
    }

    /// Makes every lemma above `level` an invariant.
    pub(super) fn close_above(&mut self, level: Level) {
        for Predicate {
            lemmas, history, ..
        } in &mut self.0
        {
            for lemma in lemmas
                .iter_mut()
                .filter(|lemma| lemma.level > level && lemma.level != INVARIANT)
            {
                lemma.level = INVARIANT;
                history.push((lemma.formula.clone(), INVARIANT));
            }
        }
    }

    /// Notes why the lemma at position `at` cannot rise.
    pub(super) fn obstruct(&mut self, predicate: usize, at: usize, obstacle: Obstacle) {
        self.0[predicate].lemmas[at].obstacle = Some(obstacle);
    }

    /// Whether the obstacle of the lemma at position `at` is still in the lemma's frame.
    pub(super) fn is_obstructed(&mut self, predicate: usize, at: usize) -> bool {
        let lemma = &mut self.0[predicate].lemmas[at];
        let (level, Some(mut obstacle)) = (lemma.level, lemma.obstacle.take()) else {
            return false;
        };
        for (premise, state, seen) in &mut obstacle.premises {
            let history = self.history(*premise);
            let news = &history[std::mem::replace(seen, history.len())..];
            if news
                .iter()
                .any(|(formula, own)| *own >= level && formula.holds(state) != Some(true))
            {
                return false;
            }
        }
        self.obstruct(predicate, at, obstacle);
        true
    }
}
