//! The checker accepts no proof of a formula that has a model, however the proof came about.

use crate::decide;
use graybox_check::proof::{Axiom, Literal, Proof, ProofError, Step};
use graybox_check::{Decision, Evidence, Prover};
use graybox_core::Int;
use graybox_logic::{Sort, Term};
use graybox_smt::BoundedProver;
use graybox_smt::Solver;
use rand::Rng;

use crate::random::{Generator, Kind};
use crate::{EFFORT, patience};

fn literal(atom: usize, is_positive: bool) -> Literal {
    Literal { atom, is_positive }
}

fn check(formula: &Term, atoms: &[Term], steps: &[Step]) -> Result<(), ProofError> {
    Proof {
        atoms: atoms.to_vec(),
        steps: steps.to_vec(),
    }
    .check(formula, &patience())
}

#[test]
fn a_farkas_step_needs_the_right_factors() {
    let [x, y] = [0, 1].map(|index| Term::var(index, Sort::Int));
    let atoms = [
        (x.clone() + Term::int(2) * y.clone()).le(Term::int(2)),
        x.ge(Term::int(1)),
        y.ge(Term::int(1)),
    ];
    let with = |factors: [i32; 3]| {
        let parts = (0..3)
            .map(|atom| (literal(atom, true), Int::from(factors[atom])))
            .collect();
        check(&Term::and(atoms.clone()), &atoms, &[Step::Farkas(parts)])
    };
    assert_eq!(with([1, 1, 2]), Ok(()));
    for wrong in [[1, 1, 1], [-1, -1, -2], [0, 0, 0]] {
        assert_eq!(with(wrong), Err(ProofError::Invalid(0)));
    }
}

#[test]
fn a_clause_must_follow_and_a_proof_must_end() {
    let atoms = [
        Term::var(0, Sort::Bool),
        Term::var(1, Sort::Bool),
        Term::var(2, Sort::Int),
    ];
    let either = Term::or(atoms[..2].to_vec());
    let implied = |atoms: &[usize]| {
        [Step::Implied(
            atoms.iter().map(|&atom| literal(atom, true)).collect(),
        )]
    };
    assert_eq!(
        check(&either, &atoms, &implied(&[0, 1])),
        Err(ProofError::Unfinished)
    );
    for wrong in [&[][..], &[0], &[2], &[7]] {
        assert_eq!(
            check(&either, &atoms, &implied(wrong)),
            Err(ProofError::Invalid(0))
        );
    }
}

#[test]
fn extensionality_needs_a_new_index_and_axioms_need_their_sorts() {
    let [left, right] = [0, 1].map(|index| Term::var(index, Sort::array(Sort::Int, Sort::Int)));
    let old = Term::var(2, Sort::Int);
    let alike = left
        .clone()
        .select(old.clone())
        .equals(right.clone().select(old.clone()));
    let formula = Term::and([!left.clone().equals(right.clone()), alike]);
    let differ = |index| Axiom::Extensionality {
        left: left.clone(),
        right: right.clone(),
        index,
    };
    assert_eq!(
        check(
            &formula,
            &[],
            &[Step::Axiom(differ(Term::var(3, Sort::Int)))]
        ),
        Err(ProofError::Unfinished)
    );
    let wrong = [
        differ(old.clone()),
        differ(Term::int(5)),
        differ(Term::var(3, Sort::Bool)),
        Axiom::ReadOverWrite {
            store: left.clone(),
            index: old.clone(),
        },
        Axiom::Product {
            left: left.clone(),
            right: old,
        },
    ];
    for axiom in wrong {
        assert_eq!(
            check(&formula, &[], &[Step::Axiom(axiom)]),
            Err(ProofError::Invalid(0))
        );
    }
}

fn damage(proof: &mut Proof, random: &mut Generator) {
    let step = random.rng.random_range(0..proof.steps.len());
    let atom = random.rng.random_range(0..proof.atoms.len());
    match (&mut proof.steps[step], random.rng.random_range(0..4)) {
        (_, 0) => proof.atoms[atom] = random.formula(0),
        (Step::Implied(clause), 1) => drop(clause.pop()),
        (Step::Implied(clause), _) => clause
            .iter_mut()
            .take(1)
            .for_each(|part| part.is_positive ^= true),
        (Step::Farkas(parts), 1) => drop(parts.pop()),
        (Step::Farkas(parts), _) => parts.iter_mut().take(1).for_each(|part| part.1 += 1),
        (Step::Axiom(_), _) => proof.steps[step] = Step::Implied(Vec::new()),
    }
}

#[test]
fn no_proof_passes_for_a_formula_with_a_model() {
    let mut tried = 0;
    let budget = patience();
    for (kind, seed) in [Kind::Mixed, Kind::Parity, Kind::Arrays, Kind::Products]
        .into_iter()
        .flat_map(|kind| (0..60).map(move |seed| (kind, seed)))
    {
        // The last conjunct is the one that leaves no model.
        let mut random = Generator::new(kind, seed);
        let mut satisfiable = Term::bool(true);
        let mut proof = loop {
            let longer = Term::and([satisfiable.clone(), random.formula(1)]);
            match decide(&longer, &Solver::builtin(), EFFORT, &budget) {
                Decision::Sat(_) => satisfiable = longer,
                _ => {
                    let prover = BoundedProver {
                        solver: &Solver::builtin(),
                        work: EFFORT,
                    };
                    match prover.examine(&longer, &budget) {
                        Evidence::Proof(proof) => break proof,
                        _ => break Proof::default(),
                    }
                }
            }
        };
        for _ in 0..proof.steps.len().min(8) {
            assert!(
                proof.check(&satisfiable, &budget).is_err(),
                "{kind:?} {seed}"
            );
            damage(&mut proof, &mut random);
            tried += 1;
        }
    }
    assert!(tried > 1000, "{tried}");
}
