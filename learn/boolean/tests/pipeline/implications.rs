//! Clauses over several atoms and predicates, soft examples, and conflicts.

use graybox_core::{Budget, Examples, Formula, Sort};
use graybox_learn::{Error, Options, Proposer, Source, learn};
use proptest::prelude::*;
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use crate::plant::{
    assert_recovers, clause, config, declared, formula, grid, labelled, run, scatter, values,
};

fn exactly_one(examples: &mut Examples, a: (usize, &[i64]), b: (usize, &[i64])) {
    [true, false]
        .into_iter()
        .for_each(|value| clause(examples, &[(a.0, a.1, value), (b.0, b.1, value)], None));
}

#[test]
fn parity_from_no_labelled_point() {
    let mut examples = declared(&[&[Sort::Int]]);
    (-8..8).for_each(|n| exactly_one(&mut examples, (0, &[2 * n]), (0, &[2 * n + 1])));
    let found = formula(&examples);
    let is_even = found.holds(&values(&[0]));
    assert_recovers(
        &found,
        1,
        &Vec::from_iter((-99..99).map(|x| vec![x])),
        |p| (p[0] % 2 == 0) == is_even,
    );
}

#[test]
fn two_predicates_that_alternate() {
    let mut examples = declared(&[&[Sort::Int], &[Sort::Int]]);
    clause(&mut examples, &[(0, &[0], true)], None);
    (0..6).for_each(|n| exactly_one(&mut examples, (0, &[n]), (1, &[n])));
    (0..5).for_each(|n| {
        clause(
            &mut examples,
            &[
                (n as usize % 2, &[n], false),
                (1 - n as usize % 2, &[n + 1], true),
            ],
            None,
        )
    });
    let formulas = run(&examples, &Options::default()).answer.unwrap().formulas;
    for (formula, parity) in formulas.iter().zip([0, 1]) {
        assert_recovers(formula, 1, &Vec::from_iter((0..99).map(|x| vec![x])), |p| {
            p[0] % 2 == parity
        });
    }
}

#[test]
fn four_lines_from_pairs_that_agree_or_differ() {
    let rule = |p: &[i64]| {
        (3 * p[0] - p[1] > 4 && p[0] + 2 * p[1] < 9)
            || (p[0] - 4 * p[1] < -6 && 2 * p[0] + 3 * p[1] < -5)
    };
    let mut points = grid(20);
    points.shuffle(&mut SmallRng::seed_from_u64(0));
    let mut examples = labelled(&points[..85], rule);
    for pair in points[85..].chunks(2) {
        let agree = rule(&pair[0]) == rule(&pair[1]);
        [true, false].into_iter().for_each(|v| {
            clause(
                &mut examples,
                &[(0, &pair[0], v), (0, &pair[1], v != agree)],
                None,
            )
        });
    }
    assert_recovers(&formula(&examples), 4, &points, rule);
}

#[test]
fn a_soft_example_is_kept_only_if_it_outweighs_its_test() {
    for (weight, mistakes) in [(0.1, vec![21]), (5.0, vec![])] {
        let mut examples = labelled(&Vec::from_iter((-10..=10).map(|x| vec![x])), |p| p[0] > 2);
        clause(&mut examples, &[(0, &[50], false)], Some(weight));
        assert_eq!(
            run(&examples, &Options::default()).answer.unwrap().mistakes,
            mistakes
        );
    }
}

#[test]
fn a_conflict_names_just_the_examples_involved() {
    let conflict = |examples: &Examples| {
        learn(
            examples,
            &Options::default(),
            &Budget::default(),
            &mut |_| {},
        )
        .unwrap_err()
    };
    let mut chain = labelled(&[vec![0], vec![7], vec![2]], |p| p[0] != 2);
    (0..4).for_each(|n| clause(&mut chain, &[(0, &[n], false), (0, &[n + 1], true)], None));
    assert_eq!(
        conflict(&chain),
        Error::Conflict {
            examples: vec![0, 2, 3, 4]
        }
    );

    // Propagation settles nothing here: three values cannot all differ.
    let mut triangle = declared(&[&[Sort::Int]]);
    [(8, 9), (0, 1), (1, 2), (2, 0)]
        .into_iter()
        .for_each(|(a, b)| exactly_one(&mut triangle, (0, &[a]), (0, &[b])));
    assert_eq!(
        conflict(&triangle),
        Error::Conflict {
            examples: (2..8).collect()
        }
    );
}

#[test]
fn the_proposer_reads_a_slab_from_the_network_alone() {
    let near: Vec<_> = scatter(2, 300, 0)
        .iter()
        .zip(0..)
        .map(|(p, at)| vec![p[0], p[1], p[0] + 2 * p[1] + at % 2 * (at % 9 - 4)])
        .collect();
    let examples = labelled(&near, |p| p[0] + 2 * p[1] == p[2]);
    let mut proposer = Proposer::new(0);
    let proposed: Vec<_> = (0..3)
        .flat_map(|_| proposer.propose(&examples, &Budget::default()).remove(0))
        .collect();
    assert!(
        proposed
            .iter()
            .all(|candidate| matches!(candidate.source, Source::Network | Source::Refined))
    );
    let is_slab = |formula: Formula| examples.mistakes(&[formula]).is_empty();
    assert!(
        proposed
            .into_iter()
            .any(|candidate| is_slab(candidate.qualifier.into()))
    );
}

proptest! {
    #![proptest_config(config(48))]

    /// Over two predicates with four points each, all 256 labellings can be tried.
    #[test]
    fn an_answer_comes_exactly_when_a_labelling_exists(clauses in prop::collection::vec(prop::collection::vec((0usize..8, any::<bool>()), 1..4), 0..24)) {
        let points = [[0, 0], [0, 5], [3, -2], [9, 9]];
        let mut examples = declared(&[&[Sort::Int; 2], &[Sort::Int; 2]]);
        for literals in &clauses {
            clause(&mut examples, &Vec::from_iter(literals.iter().map(|&(atom, value)| (atom / 4, &points[atom % 4][..], value))), None);
        }
        let can_hold = |chosen: &[usize]| (0..256).any(|bits| chosen.iter().all(|&at| clauses[at].iter().any(|&(atom, value)| (bits >> atom & 1 == 1) == value)));
        match learn(&examples, &Options::default(), &Budget::default(), &mut |_| {}) {
            Ok(outcome) => prop_assert_eq!(examples.mistakes(&outcome.answer.unwrap().formulas), [0; 0]),
            Err(Error::Conflict { examples }) => prop_assert!(!can_hold(&examples)),
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}
