//! Concrete runs, forward and backward.

use graybox_core::Int;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::{check, patience, rules, solver, teacher};
use crate::knowledge::Knowledge;
use crate::normalised::Rules;
use crate::sample::{Code, Samples};
use crate::scalar::{Derivation, Verdict};
use crate::{Options, Sort, System, Term};

/// The forward samples, the backward ones, and the derivation if a run reached false.
fn explore(system: &System) -> (Samples, Samples, Option<Derivation>) {
    let options = Options::default();
    let mut teacher = teacher(&solver());
    let mut knowledge =
        Knowledge::new(Rules::of(system).into(), &options, &mut teacher.task).unwrap();
    let derivation = knowledge.explore(10_000, &mut teacher).unwrap();
    let bad = knowledge.bad_states(10_000, &mut teacher.task).unwrap();
    (knowledge.reached, bad, derivation)
}

#[test]
fn compiled_terms_agree_with_exact_evaluation_or_say_nothing() {
    let [x, y] = [0, 1].map(|index| Term::var(index, Sort::Int));
    let condition = Term::or([
        x.clone().lt(y.clone()),
        x.clone().modulo(Term::int(-3)).equals(Term::int(2)),
    ]);
    let term = Term::ite(
        condition,
        x.clone() * y.clone(),
        x.quotient(y) + Term::int(1),
    );
    let code = Code::of(&term);
    let mut rng = SmallRng::seed_from_u64(0);
    for _ in 0..2000 {
        let point = [(); 2].map(|()| rng.random::<i64>() >> rng.random_range(0..64));
        let is_harmless = point[1] != 0 && point.iter().all(|value| value.unsigned_abs() < 1 << 30);
        match code.value(&point) {
            Some(value) => assert_eq!(term.value(&point.map(Int::from)), Some(value.into())),
            None => assert!(!is_harmless, "{point:?}"),
        }
    }
}

#[test]
fn runs_sample_both_sides_of_a_far_guard_and_both_ends_of_the_clauses() {
    let step = "(=> (P x y) (P (+ x 1) (ite (< x 700) y (+ y 2))))";
    let (reached, bad, _) = explore(&rules("P (Int Int)", &["(P 0 0)", step, "(not (P 705 9))"]));
    assert!(
        reached
            .points(0)
            .all(|point| point[1] == 2 * (point[0] - 700).max(0))
    );
    assert!(
        [[700, 0], [701, 2]]
            .iter()
            .all(|point| reached.find(0, &point.to_vec()).is_some())
    );
    assert!(
        bad.points(0)
            .all(|point| point[1] == 2 * (point[0] - 700).max(0) - 1)
    );
    assert!(bad.find(0, &vec![699, -1]).is_some());
}

#[test]
fn the_teacher_starts_runs_that_chance_cannot() {
    let start = "(=> (and (= (+ (* 1009 a) (* 1013 b)) 1) (> a 0)) (P a b 0))";
    let (reached, ..) = explore(&rules(
        "P (Int Int Int)",
        &[start, "(=> (P a b k) (P a b (+ k 1)))"],
    ));
    assert!(reached.points(0).len() > 10);
    assert!(
        reached
            .points(0)
            .all(|point| 1009 * point[0] + 1013 * point[1] == 1)
    );
}

#[test]
fn a_run_with_two_premises_leaves_a_derivation() {
    let clauses = [
        "(P 0 2)",
        "(P 1 1)",
        "(=> (and (P k a) (P (+ k 1) b)) (P (+ k 2) (+ a b)))",
        "(not (P 10 123))",
    ];
    let system = rules("P (Int Int)", &clauses);
    let verdict = Verdict::Unsafe(explore(&system).2.unwrap());
    assert_eq!(check(&system, &verdict, &solver(), &patience()), Ok(()));
}
