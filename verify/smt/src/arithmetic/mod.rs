//! Linear integer arithmetic as a theory: Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)".
//!
//! Every atom is `column <= limit`, where the column is a leaf or the slack of a form over leaves with coprime
//! coefficients. Its negation is `column >= limit + 1`. Each conflict is a Farkas combination of such bounds.
//! Integrality needs no other rule, since it is only ever enforced by new atoms to split on.

mod branch;
mod form;
mod lattice;
mod number;
mod propagation;
mod simplex;
mod tableau;

use graybox_sat::{Lit, Sat, Var};
use rustc_hash::FxHashMap;

pub(crate) use self::form::{Affine, Column, Form};
pub(crate) use self::number::Number;
use self::tableau::{Place, Tableau};

/// True literals with positive factors, whose inequalities add up to a false one between constants.
pub(crate) type Farkas = Vec<(Lit, Number)>;

#[derive(Clone)]
struct Bound {
    value: Number,
    reason: Lit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Lower,
    Upper,
}

impl Side {
    /// The side that stops `coefficient * column` from falling.
    fn below(coefficient: &Number) -> Self {
        if coefficient.is_positive() {
            Self::Lower
        } else {
            Self::Upper
        }
    }

    fn opposite(self) -> Self {
        if self == Self::Lower {
            Self::Upper
        } else {
            Self::Lower
        }
    }

    /// How a value that breaks a bound on this side compares with it.
    fn beyond(self) -> std::cmp::Ordering {
        if self == Self::Lower {
            std::cmp::Ordering::Less
        } else {
            std::cmp::Ordering::Greater
        }
    }
}

#[derive(Default)]
struct Bounds {
    /// By side.
    asserted: [Option<Bound>; 2],
    /// The column's atoms, by ascending limit.
    atoms: Vec<(Number, Var)>,
}

impl Bounds {
    fn get(&self, side: Side) -> Option<&Bound> {
        self.asserted[side as usize].as_ref()
    }

    fn is_free(&self) -> bool {
        self.asserted.iter().all(Option::is_none)
    }

    fn is_fixed(&self) -> bool {
        matches!(&self.asserted, [Some(lower), Some(upper)] if lower.value == upper.value)
    }
}

/// How to undo the assertion of a bound.
struct Change {
    /// The position of its literal on the trail.
    position: usize,
    column: Column,
    side: Side,
    previous: Option<Bound>,
}

#[derive(Default)]
pub(crate) struct Arithmetic {
    tableau: Tableau,
    /// By column.
    bounds: Vec<Bounds>,
    slacks: FxHashMap<Form, Column>,
    /// By propositional variable.
    atoms: Vec<Option<(Column, Number)>>,
    changes: Vec<Change>,
    /// How much of the trail has been asserted, and how many of the changes the rows have propagated.
    asserted: usize,
    propagated: usize,
    /// Nonbasic columns that may lie outside their bounds.
    displaced: Vec<Column>,
    /// The length of the longest coefficient in the input.
    pub(crate) input_bits: usize,
    /// The latest conflict.
    pub(crate) farkas: Farkas,
}

impl Arithmetic {
    pub(crate) fn steps(&self) -> u64 {
        self.tableau.steps
    }

    pub(crate) fn start_query(&mut self) {
        self.tableau.query += 1;
    }

    pub(crate) fn new_leaf(&mut self) -> Column {
        self.bounds.push(Bounds::default());
        self.tableau.add_column(Form::default())
    }

    /// A column and a limit such that `form <= limit` says that the column is at most that (true) or above it
    /// (false). The form is over leaves, and has one at least.
    pub(crate) fn bound(&mut self, mut form: Form, limit: &Number) -> (Column, Number, bool) {
        let content = form.content(Number::ZERO);
        let is_upper = form.0[0].1.is_positive();
        let limit = limit.quotient(&content);
        form.divide(&if is_upper { content } else { -&content });
        (
            self.column_for(form),
            if is_upper {
                limit
            } else {
                &Number::NEG_ONE - &limit
            },
            is_upper,
        )
    }

    /// The column that equals a form over leaves with coprime coefficients, the first of them positive.
    fn column_for(&mut self, form: Form) -> Column {
        if let [(leaf, _)] = form.0[..] {
            return leaf;
        }
        *self.slacks.entry(form).or_insert_with_key(|form| {
            self.bounds.push(Bounds::default());
            self.tableau.add_column(form.clone())
        })
    }

    /// A column as a form over leaves.
    pub(crate) fn definition(&self, column: Column) -> impl Iterator<Item = (Column, &Number)> {
        let slack = &self.tableau.variable(column).definition.0;
        let leaf = slack.is_empty().then_some((column, &Number::ONE));
        slack
            .iter()
            .map(|(leaf, coefficient)| (*leaf, coefficient))
            .chain(leaf)
    }

    /// The variable for `column <= limit`, and whether it is new.
    pub(crate) fn atom(&mut self, column: Column, limit: Number, sat: &mut Sat) -> (Var, bool) {
        let atoms = &mut self.bounds[column as usize].atoms;
        match atoms.binary_search_by(|atom| atom.0.cmp(&limit)) {
            Ok(at) => (atoms[at].1, false),
            Err(at) => {
                let var = sat.new_var();
                atoms.insert(at, (limit.clone(), var));
                self.atoms.resize(var.index(), None);
                self.atoms.push(Some((column, limit)));
                (var, true)
            }
        }
    }

    /// The column and limit, if the variable is an atom.
    pub(crate) fn meaning(&self, var: Var) -> Option<&(Column, Number)> {
        self.atoms.get(var.index())?.as_ref()
    }

    /// The value of a column, rounded down.
    pub(crate) fn value(&self, column: Column) -> Number {
        self.tableau.floor(column)
    }

    /// Whether the variable, if it is an atom, holds at the present values. Deciding it so needs no pivot.
    pub(crate) fn phase(&self, var: Var) -> Option<bool> {
        self.meaning(var)
            .map(|(column, limit)| self.value(*column) <= *limit)
    }

    /// The one value that its bounds leave a column.
    pub(crate) fn fixed_value(&self, column: Column) -> Option<&Number> {
        let bounds = &self.bounds[column as usize];
        bounds
            .get(Side::Lower)
            .filter(|_| bounds.is_fixed())
            .map(|bound| &bound.value)
    }

    /// Asserts the bounds that are new on the trail, and assigns the weaker atoms of their columns. False on a conflict.
    pub(crate) fn assert_trail(&mut self, sat: &mut Sat) -> bool {
        while let Some(&lit) = sat.trail().get(self.asserted) {
            if !self.assert(lit, sat) {
                return false;
            }
            self.asserted += 1;
        }
        true
    }

    fn assert(&mut self, lit: Lit, sat: &mut Sat) -> bool {
        let Some(&(column, ref limit)) = self.atoms.get(lit.var().index()).and_then(Option::as_ref)
        else {
            return true;
        };
        let (side, value) = if lit.is_positive() {
            (Side::Upper, limit.clone())
        } else {
            (Side::Lower, limit + &Number::ONE)
        };
        let bounds = &mut self.bounds[column as usize];
        self.tableau.steps += 2;
        if bounds
            .get(side)
            .is_some_and(|old| old.value.cmp(&value) != side.beyond())
        {
            return true;
        }
        if let Some(other) = bounds
            .get(side.opposite())
            .filter(|other| other.value.cmp(&value) == side.beyond())
        {
            self.farkas = vec![(lit, Number::ONE), (other.reason, Number::ONE)];
            return false;
        }
        let previous = bounds.asserted[side as usize].replace(Bound { value, reason: lit });
        let at = bounds.atoms.partition_point(|atom| atom.0 < *limit);
        let mut imply = |(_, var): &(Number, Var)| {
            let weaker = var.is(lit.is_positive());
            let is_open = sat.value(weaker).is_none();
            if is_open {
                sat.imply(weaker, lit);
            }
            is_open
        };
        // An atom that has a value has passed it on to those beyond it, or soon will.
        match side {
            Side::Upper => bounds.atoms[at + 1..].iter().all(&mut imply),
            Side::Lower => bounds.atoms[..at].iter().rev().all(&mut imply),
        };
        self.changes.push(Change {
            position: self.asserted,
            column,
            side,
            previous,
        });
        self.tableau.variables[column as usize].needed_in = u64::MAX;
        match self.tableau.variable(column).place {
            Place::Basic(_) => self.tableau.suspect(column),
            Place::Nonbasic | Place::Dormant => self.displaced.push(column),
        }
        true
    }

    /// Retracts the bounds of the literals from this position of the trail on. The values stay.
    pub(crate) fn backtrack(&mut self, trail: usize) {
        while let Some(Change {
            column,
            side,
            previous,
            ..
        }) = self.changes.pop_if(|change| change.position >= trail)
        {
            let bounds = &mut self.bounds[column as usize];
            let variable = &mut self.tableau.variables[column as usize];
            bounds.asserted[side as usize] = previous;
            if bounds.is_free() && !variable.definition.0.is_empty() {
                variable.needed_in = self.tableau.query;
            }
        }
        self.asserted = self.asserted.min(trail);
        self.propagated = self.propagated.min(self.changes.len());
    }
}
