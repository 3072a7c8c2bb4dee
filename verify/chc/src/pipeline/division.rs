//! Division by zero, whose value is unspecified.

use crate::{Clause, Op, Term};

/// The clause where none of its variable divisors is zero.
pub(super) fn guarded(clause: &Clause) -> Clause {
    let divisions = clause
        .terms()
        .flat_map(Term::subterms)
        .filter(|term| matches!(term.op(), Op::Div | Op::Mod));
    let divisors = divisions
        .map(|division| &division.args()[1])
        .filter(|divisor| !divisor.is_ground());
    let guards = divisors.map(|divisor| !divisor.clone().equals(Term::int(0)));
    Clause {
        constraint: Term::and(guards.chain([clause.constraint.clone()])),
        ..clause.clone()
    }
}
