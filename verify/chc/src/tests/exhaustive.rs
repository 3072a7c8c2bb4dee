//! On random bounded systems, the solver and each of its parts agree with exhaustive search.

use std::ops::Range;

use super::{ENGINES, check, decided, patience, random, solver, system, teacher};
use crate::engines::accelerate::accelerate;
use crate::engines::bmc::bmc;
use crate::engines::tabling::tabling;
use crate::normalised::Transfers;
use crate::scalar::Verdict;
use crate::simplify::Simplified;
use crate::{Application, Clause, Options, Part, Solver, Term};

fn agrees(seeds: Range<u64>, without: &[Part], solver: &Solver) {
    for seed in seeds {
        let (text, is_safe) = random::problem(seed);
        let options = Options {
            seed,
            jobs: 1,
            without: without.to_vec(),
            ..Options::default()
        };
        let verdict = decided(&system(&text), &options, solver);
        let is_right = if is_safe {
            matches!(verdict, Verdict::Safe(_))
        } else {
            matches!(verdict, Verdict::Unsafe(_))
        };
        assert!(
            is_right,
            "seed {seed} without {without:?}: {verdict:?}\n{text}"
        );
    }
}

#[test]
fn the_random_systems_are_a_fair_mix() {
    let safe = (0..200).filter(|&seed| random::problem(seed).1).count();
    assert!((60..140).contains(&safe), "{safe}");
}

#[test]
fn with_every_part() {
    agrees(0..200, &[], &solver());
}

#[test]
fn with_each_part_switched_off() {
    let solver = solver();
    for (first, part) in (100..).step_by(10).zip(Part::ALL) {
        agrees(first..first + 10, &[part], &solver);
    }
}

#[test]
fn regions_alone_on_plain_and_simplified_clauses() {
    let others: Vec<_> = ENGINES
        .into_iter()
        .filter(|&part| part != Part::Pdr)
        .collect();
    agrees(600..800, &others, &solver());
    agrees(
        800..1000,
        &[&others[..], &[Part::Simplify]].concat(),
        &solver(),
    );
}

#[test]
fn tabling_is_right_wherever_it_ends() {
    let solver = solver();
    let mut ended = 0;
    for seed in 1000..1200 {
        let (text, is_safe) = random::problem(seed);
        let system = system(&text);
        if let Ok(verdict) = tabling(&Transfers::of(&system, &patience()), &mut teacher(&solver)) {
            assert_eq!(matches!(verdict, Verdict::Safe(_)), is_safe, "{text}");
            assert_eq!(
                check(&system, &verdict, &solver, &patience()),
                Ok(()),
                "{text}"
            );
            ended += 1;
        }
    }
    assert!(ended > 50, "{ended}");
}

#[test]
fn every_certificate_of_a_split_system_has_a_way_back() {
    let solver = solver();
    let options = Options::default();
    let mut splits = 0;
    let plain = Options {
        jobs: 1,
        without: vec![Part::Simplify],
        ..Options::default()
    };
    for seed in 0..150 {
        let (text, is_safe) = random::machine(seed);
        let original = system(&text);
        let narrow = Simplified::new(&original, &options, &patience()).narrowed(&options, &solver);
        let split = narrow
            .split(&options, &mut teacher(&solver))
            .inspect(|_| splits += 1)
            .unwrap_or(narrow);
        let verdict = decided(&split.system, &plain, &solver);
        let restored = split.restore(verdict, &mut teacher(&solver)).expect(&text);
        assert_eq!(
            check(&original, &restored, &solver, &patience()),
            Ok(()),
            "seed {seed}\n{text}"
        );
        assert_eq!(matches!(restored, Verdict::Safe(_)), is_safe, "{text}");
        assert_eq!(matches!(restored, Verdict::Unsafe(_)), !is_safe, "{text}");
    }
    assert!(splits > 50, "{splits}");
}

#[test]
fn with_cvc5_as_the_teacher() {
    agrees(
        300..315,
        &[],
        &Solver::find(Some("cvc5".as_ref()), &patience()).expect("this test needs cvc5"),
    );
}

#[test]
fn every_certificate_of_a_simplified_system_has_a_way_back() {
    let solver = solver();
    let plain = Options {
        jobs: 1,
        without: vec![Part::Simplify],
        ..Options::default()
    };
    for seed in 400..460 {
        let (text, is_safe) = random::problem(seed);
        let original = system(&text);
        let options = Options::default();
        let simplified =
            Simplified::new(&original, &options, &patience()).narrowed(&options, &solver);
        let verdict = decided(&simplified.system, &plain, &solver);
        let restored = simplified
            .restore(verdict, &mut teacher(&solver))
            .expect(&text);
        assert_eq!(
            check(&original, &restored, &solver, &patience()),
            Ok(()),
            "seed {seed}\n{text}"
        );
        assert_eq!(
            (
                matches!(restored, Verdict::Safe(_)),
                matches!(restored, Verdict::Unsafe(_))
            ),
            (is_safe, !is_safe),
            "{text}"
        );
    }
}

#[test]
fn the_bug_finders_alone_find_every_bug_and_no_other() {
    let solver = solver();
    for seed in 500..540 {
        let (text, is_safe) = random::problem(seed);
        let mut system = system(&text);
        // Acceleration leaves a system without loops to the others, so each gets a loop that changes nothing.
        let vars = system.predicates[0].sorts.clone();
        let fact = Application {
            predicate: 0,
            args: Term::vars(0, &vars),
        };
        system.clauses.push(Clause {
            vars,
            body: vec![fact.clone()],
            constraint: Term::bool(true),
            head: Some(fact),
        });
        for accelerated in [false, true] {
            let mut teacher = teacher(&solver);
            teacher.task.allow(if is_safe { 20_000 } else { 5_000_000 });
            match if accelerated {
                accelerate(&system, seed, &mut teacher)
            } else {
                bmc(&system, &mut teacher)
            } {
                Ok(found) => assert_eq!(
                    check(&system, &Verdict::Unsafe(found), &solver, &patience()),
                    Ok(()),
                    "{text}"
                ),
                Err(_) => assert!(is_safe, "seed {seed}, accelerated: {accelerated}\n{text}"),
            }
        }
    }
}
