//! Bad parameters and data are refused with their cause.

use graybox_nn::{Clauses, Data, Error, Literal, Network, Settings, Shape, Trainer};
use ndarray::array;

use crate::problem::literal;

#[test]
fn parameters_must_be_finite_and_fill_the_shape() {
    let shape = Shape::new(1, 1, None);
    assert_eq!(
        Network::from_params(shape, vec![0.0; 4]),
        Err(Error::ParamCount {
            expected: 3,
            found: 4
        })
    );
    assert_eq!(
        Network::from_params(shape, vec![0.0, f32::NAN, 0.0]),
        Err(Error::ParamNotFinite(1))
    );
    let vast = Shape::new(usize::MAX, 2, Some(usize::MAX));
    assert_eq!(
        Network::from_params(vast, vec![]),
        Err(Error::ParamCount {
            expected: usize::MAX,
            found: 0
        })
    );
}

#[test]
fn a_bad_clause_is_named() {
    let good = literal(1, true);
    let cases = [
        (vec![], 1.0, Error::EmptyClause(1)),
        (vec![good, literal(2, true)], 1.0, Error::UnknownPoint(1)),
        (
            vec![Literal { network: 1, ..good }],
            1.0,
            Error::UnknownPoint(1),
        ),
        (vec![good], -1.0, Error::BadWeight(1)),
        (vec![good], f32::NAN, Error::BadWeight(1)),
        (vec![good], f32::INFINITY, Error::BadWeight(1)),
    ];
    for (literals, weight, error) in cases {
        let mut clauses = Clauses::default();
        clauses.push(&[good], 1.0);
        clauses.push(&literals, weight);
        assert_eq!(
            Data::new(&[array![[0.0], [1.0]].view()], &clauses).unwrap_err(),
            error
        );
    }
}

#[test]
fn inputs_must_be_finite() {
    let good = array![[0.0]];
    let bad = array![[1.0, f32::INFINITY]];
    assert_eq!(
        Data::new(&[good.view(), bad.view()], &Clauses::default()).unwrap_err(),
        Error::InputNotFinite(1)
    );
}

#[test]
#[should_panic(expected = "a column for each input")]
fn data_of_another_width_is_not_misread() {
    let data = Data::new(&[array![[0.0, 1.0]].view()], &Clauses::default()).unwrap();
    Trainer::new(
        vec![Network::random(Shape::new(3, 2, None), 0)],
        &Settings::default(),
    )
    .run(&data, 1);
}
