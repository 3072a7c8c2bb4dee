//! Problems of the kinds that the engines ask, with known answers.

use crate::decide;
use graybox_check::Decision;
use graybox_logic::{Sort, Term};
use graybox_smt::{Satisfiability, Session, Solver, Work};

use crate::{EFFORT, patience};

fn integers<const N: usize>() -> [Term; N] {
    std::array::from_fn(|index| Term::var(index, Sort::Int))
}

fn n(value: i64) -> Term {
    Term::int(value)
}

fn times(a: &Term, b: &Term) -> Term {
    a.clone() * b.clone()
}

#[track_caller]
fn proves(premises: &[Term], conclusion: Term) {
    let formula = Term::and(premises.iter().cloned().chain([!conclusion]));
    let decision = decide(&formula, &Solver::builtin(), EFFORT, &patience());
    assert!(matches!(decision, Decision::Unsat(_)), "{decision:?}");
}

#[test]
fn parity_ends_without_bounds() {
    let [x, y, z] = integers();
    proves(&[x.clone().equals(n(2) * y)], !x.equals(n(2) * z + n(1)));
}

#[test]
fn a_thin_triangle_without_integer_points_is_refuted_though_unbounded() {
    let [x, y, z] = integers();
    let u = x - z.clone();
    let v = y - z;
    let first = (n(11) * u.clone() + n(13) * v.clone(), n(27), n(45));
    let second = (n(7) * u - n(9) * v, n(-10), n(4));
    let slabs =
        [first, second].map(|(sum, low, high)| Term::and([sum.clone().ge(low), sum.le(high)]));
    proves(&slabs, Term::bool(false));
}

#[test]
fn a_term_may_nest_deeper_than_the_stack() {
    let [x] = integers();
    let deep = (0..100_000).fold(x.clone(), |sum, _| sum + n(1));
    let decision = decide(&deep.le(x), &Solver::builtin(), EFFORT, &patience());
    assert!(matches!(decision, Decision::Unsat(_)), "{decision:?}");
}

#[test]
fn a_cubic_invariant_is_inductive() {
    let [i, x, y, z, next_i, next_x, next_y] = integers();
    let square = |i: &Term| n(3) * times(i, i) + n(3) * i.clone() + n(1);
    let cube = |i: &Term| times(i, i) * i.clone();
    let premises = [
        z.clone().equals(n(6) * i.clone() + n(6)),
        y.clone().equals(square(&i)),
        x.clone().equals(cube(&i)),
        next_i.clone().equals(i + n(1)),
        next_x.clone().equals(x + y.clone()),
        next_y.clone().equals(y + z),
    ];
    proves(
        &premises,
        Term::and([next_x.equals(cube(&next_i)), next_y.equals(square(&next_i))]),
    );
}

#[test]
fn halving_keeps_a_product() {
    let [x, y, z, total] = integers();
    let premises = [
        (z.clone() + times(&x, &y)).equals(total.clone()),
        !y.clone().modulo(n(2)).equals(n(0)),
    ];
    proves(
        &premises,
        (z + x.clone() + n(2) * x * y.quotient(n(2))).equals(total),
    );
}

#[test]
fn products_have_signs_and_are_monotonic() {
    let [x, y, z] = integers();
    proves(&[], times(&x, &x).ge(x.clone()));
    proves(
        &[],
        (times(&x, &x) + times(&y, &y)).ge(n(2) * times(&x, &y)),
    );
    proves(
        &[x.clone().le(y.clone()), z.clone().ge(n(0))],
        times(&x, &z).le(times(&y, &z)),
    );
    proves(
        &[n(0).le(x.clone()), x.clone().lt(y.clone())],
        times(&x, &x).lt(times(&y, &y)),
    );
    proves(
        &[n(0).le(x.clone()), x.clone().lt(y.clone())],
        x.clone().modulo(y.clone()).equals(x.clone()),
    );
    proves(
        &[y.clone().gt(n(0))],
        times(&x, &y).modulo(y.clone()).equals(n(0)),
    );
}

#[test]
fn a_square_of_a_sum_lies_above_its_tangents() {
    let [a, b] = integers();
    let sum = n(101) - a + n(10) * b;
    proves(&[], times(&sum, &sum).ge(n(2) * sum - n(1)));
}

#[test]
fn a_quotient_is_unique() {
    let [x, y, q, r] = integers();
    let premises = [
        x.clone().equals(times(&q, &y) + r.clone()),
        n(0).le(r.clone()),
        r.clone().lt(y.clone()),
    ];
    proves(
        &premises,
        Term::and([
            q.equals(x.clone().quotient(y.clone())),
            r.equals(x.modulo(y)),
        ]),
    );
}

#[test]
fn a_sum_has_its_closed_form_once_two_bounds_meet() {
    let [sum, i, last] = integers();
    let twice_the_sum_below = |end: Term| (n(2) * sum.clone()).equals(end.clone() * (end - n(1)));
    let premises = [
        twice_the_sum_below(i.clone()),
        i.clone().le(last.clone() + n(1)),
        i.gt(last.clone()),
    ];
    proves(&premises, twice_the_sum_below(last + n(1)));
}

#[test]
fn a_falling_counter_bounds_a_sum() {
    let [gain, z, start] = integers();
    let closed = times(&start, &start) + start.clone() - times(&z, &z) - z.clone();
    proves(
        &[(n(2) * gain.clone()).equals(closed), z.ge(n(0))],
        gain.le(times(&start, &start)),
    );
}

#[test]
fn equal_operands_have_equal_quotients() {
    let [a, b, c, d] = integers();
    let premises = [a.clone().equals(c.clone()), b.clone().equals(d.clone())];
    proves(
        &premises,
        a.clone().quotient(b).equals(c.clone().quotient(d)),
    );
    proves(&premises, a.modulo(n(0)).equals(c.modulo(n(0))));
}

#[test]
fn a_product_is_factored() {
    let [x, y] = integers();
    let mut session = Session::new(&Solver::builtin());
    session.assert(&Term::and([
        times(&x, &y).equals(n(91)),
        n(1).lt(x.clone()),
        x.clone().lt(y.clone()),
    ]));
    assert_eq!(session.check(&[], EFFORT, &patience()), Satisfiability::Sat);
    assert_eq!(session.values(&[x, y]), [7.into(), 13.into()]);
}

#[test]
fn different_constant_arrays_stay_different_after_any_stores() {
    let [i, j] = integers();
    let [zeros, ones] = [0, 1].map(|element| Term::const_array(Sort::Int, n(element)));
    proves(&[], !zeros.store(i, n(1)).equals(ones.store(j, n(0))));
}

#[test]
fn effort_and_cancellation_end_a_hard_query() {
    let pigeons: [Term; 12] = integers();
    let mut session = Session::new(&Solver::builtin());
    for (at, pigeon) in pigeons.iter().enumerate() {
        session.assert(&Term::and([
            n(1).le(pigeon.clone()),
            pigeon.clone().le(n(11)),
        ]));
        pigeons[..at]
            .iter()
            .for_each(|other| session.assert(&!pigeon.clone().equals(other.clone())));
    }
    assert_eq!(
        session.check(&[], 5_000, &patience()),
        Satisfiability::Unknown
    );
    assert!(session.is_out_of_effort() && (5_000..6_000).contains(&session.work()));
    let cancelled = patience();
    cancelled.cancel();
    assert_eq!(
        session.check(&[], Work::MAX, &cancelled),
        Satisfiability::Unknown
    );
}

#[test]
fn a_named_solver_gives_models_and_cores_too() {
    let [x] = integers();
    let array = Term::var(1, Sort::array(Sort::Int, Sort::Int));
    for name in ["z3", "cvc5"] {
        let mut session =
            Session::new(&Solver::find(Some(name.as_ref()), &patience()).expect(name));
        session.assert(&array.clone().select(n(3)).equals(x.clone()));
        let assumptions = [
            x.clone().le(n(-4)),
            Term::var(2, Sort::Bool),
            x.clone().ge(n(-4)),
            x.clone().ge(n(0)),
        ];
        assert_eq!(
            session.check(&assumptions[..3], EFFORT, &patience()),
            Satisfiability::Sat
        );
        assert_eq!(session.values(&[array.clone().select(n(3))]), [(-4).into()]);
        assert_eq!(
            session.check(&assumptions, EFFORT, &patience()),
            Satisfiability::Unsat
        );
        assert!(session.core().starts_with(&[0]) && session.core().ends_with(&[3]));
    }
}
