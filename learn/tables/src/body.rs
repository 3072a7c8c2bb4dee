//! A rule while the searches here work on it: formulas and functions over [`Features`].

use graybox_core::expr::{Expr, Program};
use graybox_core::{Features, Formula, Outcomes, Points, Qualifier, Size};
use graybox_piecewise::Piecewise;

/// How a rule decides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Body {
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
    Number(Piecewise),
}

impl Body {
    /// Its conditions, from left to right.
    pub(crate) fn conditions(&self) -> Vec<&Formula> {
        match self {
            Self::Truth(formula) => vec![formula],
            Self::Classes { cases, .. } => cases.iter().map(|(condition, _)| condition).collect(),
            Self::Number(function) => function.conditions.iter().collect(),
        }
    }

    /// The same body with `change` applied to each condition.
    pub(crate) fn with_conditions(&self, mut change: impl FnMut(&Formula) -> Formula) -> Self {
        match self {
            Self::Truth(formula) => Self::Truth(change(formula)),
            Self::Classes { cases, otherwise } => Self::Classes {
                cases: cases
                    .iter()
                    .map(|(condition, class)| (change(condition), class.clone()))
                    .collect(),
                otherwise: otherwise.clone(),
            },
            Self::Number(function) => Self::Number(Piecewise {
                value: function.value.clone(),
                conditions: function.conditions.iter().map(change).collect(),
            }),
        }
    }

    /// Its tests from left to right, with repeats.
    pub(crate) fn qualifiers(&self) -> Vec<&Qualifier> {
        self.conditions()
            .into_iter()
            .flat_map(Formula::qualifiers)
            .collect()
    }

    /// Its description length.
    pub(crate) fn size(&self) -> Size {
        let own = match self {
            Self::Number(function) => function.value.size(),
            _ => 0,
        };
        let conditions = self.conditions().into_iter().map(Formula::size);
        conditions.fold(own, Size::saturating_add)
    }

    /// Its outcome in each of some rows. `points` has a column for each argument that it mentions.
    pub(crate) fn outcomes_in(&self, points: &Points, rows: &[u32]) -> Outcomes {
        match self {
            Self::Truth(formula) => Outcomes::Truths(formula.truth_in(points, rows)),
            Self::Number(function) => {
                let program = function.on_arguments(points.columns().len());
                Outcomes::Numbers(program.numbers(points, rows))
            }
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

    /// The same in the language of rules.
    pub(crate) fn program(&self, features: &Features) -> Program {
        let arguments = features.arguments();
        Program::from(match self {
            Self::Truth(formula) => arguments.formula(formula),
            Self::Number(function) => function.program(&arguments).result,
            Self::Classes { cases, otherwise } => {
                let last = Expr::text(otherwise);
                cases.iter().rfold(last, |rest, (condition, class)| {
                    Expr::choice(arguments.formula(condition), Expr::text(class), rest)
                })
            }
        })
    }
}
