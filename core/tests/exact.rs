//! Evaluation is exact at any magnitude, and the column path agrees with the pointwise one.

use graybox_core::{
    Comparison, Constraint, Decimal, Examples, Formula, Int, Predicate, Qualifier, Relation, Sort,
    Term, Value,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn number(text: &str) -> Value {
    Value::Number(text.parse().unwrap())
}

fn examples_of(sorts: &[Sort]) -> Examples {
    let mut examples = Examples::default();
    examples.add_predicate(Predicate::with_sorts("p", sorts));
    examples
}

#[test]
fn products_past_128_bits_do_not_wrap() {
    let mut examples = examples_of(&[Sort::Int]);
    examples.add_point(0, &[i64::MAX.into()], true, 1).unwrap();
    examples.add_point(0, &[i64::MIN.into()], false, 2).unwrap();
    let cube = Comparison::new(
        [(Term::Product(vec![0; 3]), Int::ONE)],
        Relation::Gt,
        0.into(),
    );
    let formula = Formula::from(Qualifier::Compare(cube));
    assert_eq!(examples.mistakes(&[formula.negated()]), [0, 1]);
    assert_eq!(examples.mistakes(&[formula]), [0; 0]);
}

#[test]
fn equal_points_share_an_atom_as_a_column_widens() {
    let mut examples = examples_of(&[Sort::Real]);
    let texts = ["2", "2.5", "9e17", "0.001", "1e40"];
    let atoms = texts.map(|text| examples.atom(0, &[number(text)]).unwrap());
    assert_eq!(examples.atom(0, &[number("2.50")]).unwrap(), atoms[1]);
    assert_eq!(examples.points(0).len(), 5);
    for (row, text) in texts.into_iter().enumerate() {
        assert_eq!(examples.points(0).row(row), [number(text)]);
    }
}

#[test]
fn an_implication_fails_only_where_all_its_literals_do() {
    let mut examples = examples_of(&[Sort::Bool]);
    let [no, yes] = [false, true].map(|value| examples.atom(0, &[value.into()]).unwrap());
    examples.add(Constraint {
        literals: &[no.is(false), yes.is(true)],
        weight: None,
        line: 1,
    });
    examples.add(Constraint {
        literals: &[yes.is(false), no.is(true)],
        weight: None,
        line: 2,
    });
    assert_eq!(
        examples.mistakes(&[Qualifier::Flag {
            arg: 0,
            value: true
        }
        .into()]),
        [1]
    );
}

#[test]
fn the_normal_form_is_primitive_and_leads_with_a_positive() {
    let sum = |a: i32, b: i32| vec![(Term::Arg(0), Int::from(a)), (Term::Arg(1), Int::from(b))];
    let normal = Comparison::new(sum(-4, 6), Relation::Gt, 10.into());
    assert_eq!(
        normal,
        Comparison {
            sum: sum(2, -3),
            relation: Relation::Lt,
            bound: (-5).into()
        }
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn columns_agree_with_points(
        rows in prop::collection::vec((prop_oneof![-9i64..9, any::<i64>()], -99i64..99, 0u32..3), 1..8),
        coefficients in prop::array::uniform4(prop_oneof![-3i64..3, any::<i64>()]),
        bound in -50i64..50,
    ) {
        let mut examples = examples_of(&[Sort::Int, Sort::Real]);
        for (x, y, scale) in rows {
            examples.atom(0, &[x.into(), Value::Number(Decimal::new(y.into(), scale))]).unwrap();
        }
        let residue = Term::Residue { sum: vec![(0, Int::NEG_ONE)], offset: 1.into(), modulus: 5.into() };
        let terms = [Term::Arg(0), Term::Arg(1), Term::Product(vec![0, 0, 1]), residue];
        let sum: Vec<_> = terms.into_iter().zip(coefficients.map(Int::from)).collect();
        let written = Comparison { sum, relation: Relation::Le, bound: Decimal::new(bound.into(), 1) };
        let normal = Qualifier::Compare(Comparison::new(written.sum.clone(), written.relation, written.bound.clone()));
        let written = Qualifier::Compare(written);
        let points = examples.points(0);
        let pointwise: Vec<bool> = (0..points.len()).map(|row| written.holds(&points.row(row))).collect();
        prop_assert_eq!(normal.truth(points), pointwise);
    }
}
