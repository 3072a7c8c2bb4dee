//! Rules: what is learned from a table. A rule gives a truth value, a class or a number for each row.
//!
//! A test on a blank is false, and so is its opposite: `x > 3` and `x <= 3` both fail. So [`Formula::negated`] does
//! not negate a formula over blanks, and notations that lack this reading get [`Schema::guarded`] formulas.

use crate::{
    Aspect, Decimal, Derived, Formula, Function, Points, Predicate, Qualifier, Schema, Size,
};

/// How a rule decides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// Yes or no.
    Truth(Formula),
    /// A decision list: the class of the first condition that holds.
    Classes {
        /// (condition, class).
        cases: Vec<(Formula, String)>,
        /// The class where none holds.
        otherwise: String,
    },
    /// A quantity.
    Number(Function),
}

/// A body, and what its arguments stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// Its name and arguments.
    pub schema: Schema,
    /// How it decides.
    pub body: Body,
}

/// An outcome for each row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcomes {
    /// Yes or no.
    Truths(Vec<bool>),
    /// Row `i` is of class `names[codes[i]]`.
    Classes {
        /// An index into `names` for each row, or [`Self::NO_CLASS`].
        codes: Vec<u32>,
        /// The classes, as the table writes them.
        names: Vec<String>,
    },
    /// Quantities; `None` is a blank.
    Numbers(Vec<Option<Decimal>>),
    /// Dates or times, as [keys](crate::calendar); `None` is a blank.
    Dates(Vec<Option<i64>>),
}

impl Body {
    /// Its conditions, from left to right.
    pub fn conditions(&self) -> Vec<&Formula> {
        match self {
            Self::Truth(formula) => vec![formula],
            Self::Classes { cases, .. } => cases.iter().map(|(condition, _)| condition).collect(),
            Self::Number(function) => function.conditions(),
        }
    }

    /// The same body with `change` applied to each condition.
    pub fn with_conditions(&self, mut change: impl FnMut(&Formula) -> Formula) -> Self {
        match self {
            Self::Truth(formula) => Self::Truth(change(formula)),
            Self::Classes { cases, otherwise } => Self::Classes {
                cases: cases
                    .iter()
                    .map(|(condition, class)| (change(condition), class.clone()))
                    .collect(),
                otherwise: otherwise.clone(),
            },
            Self::Number(function) => Self::Number(function.with_conditions(&mut change)),
        }
    }

    /// Its tests from left to right, with repeats.
    pub fn qualifiers(&self) -> Vec<&Qualifier> {
        self.conditions()
            .into_iter()
            .flat_map(Formula::qualifiers)
            .collect()
    }

    /// The arguments that it mentions, with repeats.
    pub fn args(&self) -> Vec<usize> {
        match self {
            Self::Number(function) => function.args(),
            _ => self
                .qualifiers()
                .into_iter()
                .flat_map(Qualifier::args)
                .collect(),
        }
    }

    /// Its description length.
    pub fn size(&self) -> Size {
        match self {
            Self::Number(function) => function.size(),
            _ => self
                .conditions()
                .into_iter()
                .map(Formula::size)
                .fold(0, Size::saturating_add),
        }
    }

    /// Its outcome in each of some rows. `points` has a column for each argument that it mentions.
    pub fn outcomes_in(&self, points: &Points, rows: &[u32]) -> Outcomes {
        match self {
            Self::Truth(formula) => Outcomes::Truths(formula.truth_in(points, rows)),
            Self::Number(function) => Outcomes::Numbers(function.values_in(points, rows)),
            Self::Classes { cases, otherwise } => {
                let mut codes = vec![cases.len() as u32; rows.len()];
                for (case, (condition, _)) in cases.iter().enumerate().rev() {
                    let holding = codes
                        .iter_mut()
                        .zip(condition.truth_in(points, rows))
                        .filter(|(_, holds)| *holds);
                    holding.for_each(|(code, _)| *code = case as u32);
                }
                let names = cases
                    .iter()
                    .map(|(_, class)| class)
                    .chain([otherwise])
                    .cloned()
                    .collect();
                Outcomes::Classes { codes, names }
            }
        }
    }
}

impl Rule {
    /// The rule that a predicate's formula is.
    pub fn of(predicate: &Predicate, formula: &Formula) -> Self {
        Self {
            schema: predicate.into(),
            body: Body::Truth(formula.clone()),
        }
    }

    /// For each input, whether the rule depends on it.
    pub fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.schema.inputs.len()];
        self.body
            .args()
            .into_iter()
            .flat_map(|arg| self.schema.sources(arg))
            .for_each(|input| used[input] = true);
        used
    }

    /// A column for each argument that it mentions, from one for each input.
    pub fn points(&self, inputs: &Points) -> Points {
        let args = self.body.args();
        self.schema.extend(inputs, |arg| args.contains(&arg))
    }

    /// Its outcome in each row of `inputs`.
    pub fn apply(&self, inputs: &Points) -> Outcomes {
        self.body.outcomes_in(
            &self.points(inputs),
            &Vec::from_iter(0..inputs.len() as u32),
        )
    }

    /// The same rule with [`Schema::guarded`] conditions.
    pub fn guarded(&self) -> Self {
        let mut schema = self.schema.clone();
        let body = self
            .body
            .with_conditions(|condition| schema.guarded(condition));
        Self { schema, body }
    }
}

impl Outcomes {
    /// The code of a row to which a rule gives no class.
    pub const NO_CLASS: u32 = u32::MAX;

    /// The places at which these outcomes are not those of `wanted` in `rows`.
    pub fn mistakes(&self, wanted: &Self, rows: &[u32]) -> Vec<usize> {
        let is_right = |at: usize, row: usize| match (self, wanted) {
            (Self::Truths(ours), Self::Truths(theirs)) => ours[at] == theirs[row],
            (Self::Numbers(ours), Self::Numbers(theirs)) => ours[at] == theirs[row],
            (Self::Dates(ours), Self::Dates(theirs)) => ours[at] == theirs[row],
            _ => self.class(at).is_some() && self.class(at) == wanted.class(row),
        };
        (0..rows.len())
            .filter(|&at| !is_right(at, rows[at] as usize))
            .collect()
    }

    /// The class in one row, if these are classes.
    pub fn class(&self, row: usize) -> Option<&str> {
        if let Self::Classes { codes, names } = self {
            names.get(codes[row] as usize).map(String::as_str)
        } else {
            None
        }
    }
}

impl Schema {
    /// The test that an input is blank, or that it is not.
    pub fn blank_test(&mut self, input: usize, value: bool) -> Formula {
        Qualifier::Flag {
            arg: self.add(Derived::Of(Aspect::Blank, input)),
            value,
        }
        .into()
    }

    /// The input that `formula` says is blank (`value`) or is not, if it is that one test.
    pub fn tested_blank(&self, formula: &Formula, value: bool) -> Option<usize> {
        let Formula::Atom(Qualifier::Flag {
            arg,
            value: claimed,
        }) = formula
        else {
            return None;
        };
        match self.derivation(*arg) {
            Some(Derived::Of(Aspect::Blank, input)) if *claimed == value => Some(input),
            _ => None,
        }
    }

    /// The same formula for a notation that evaluates from left to right and must not compare a blank: each test on
    /// an input with blanks comes after one that rules them out.
    pub fn guarded(&mut self, formula: &Formula) -> Formula {
        self.guard(formula, &mut Vec::new())
    }

    /// `known` holds the inputs that cannot be blank here. It gains those that are not blank if `formula` holds.
    fn guard(&mut self, formula: &Formula, known: &mut Vec<usize>) -> Formula {
        match formula {
            Formula::Atom(test) => {
                known.extend(self.tested_blank(formula, false));
                let mut open = self.blank_sources(test.args());
                open.retain(|input| !known.contains(input));
                known.extend(&open);
                let guards: Vec<Formula> = open
                    .into_iter()
                    .map(|input| self.blank_test(input, false))
                    .collect();
                Formula::all(guards.into_iter().chain([formula.clone()]))
            }
            Formula::And(parts) => Formula::all(parts.iter().map(|part| self.guard(part, known))),
            Formula::Or(parts) => {
                let mut known = known.clone();
                let alternative = |part| {
                    known.extend(self.tested_blank(part, true));
                    self.guard(part, &mut known.clone())
                };
                Formula::any(parts.iter().map(alternative))
            }
        }
    }

    /// The same formula without the tests for blanks that a comparison beside them implies.
    pub fn unguarded(&self, formula: &Formula) -> Formula {
        match formula {
            Formula::Atom(_) => formula.clone(),
            Formula::Or(parts) => Formula::any(parts.iter().map(|part| self.unguarded(part))),
            Formula::And(parts) => {
                let tests = parts.iter().filter_map(|part| match part {
                    Formula::Atom(test) => Some(test.args()),
                    _ => None,
                });
                let implied = self.blank_sources(tests.flatten());
                let is_needed = |part: &&Formula| {
                    self.tested_blank(part, false)
                        .is_none_or(|i| !implied.contains(&i))
                };
                Formula::all(
                    parts
                        .iter()
                        .filter(is_needed)
                        .map(|part| self.unguarded(part)),
                )
            }
        }
    }
}
