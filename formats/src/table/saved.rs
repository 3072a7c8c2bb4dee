//! Reading a table for a saved formula, which says what columns it needs and what they must hold.

use graybox_core::{Formula, Int, Param, Predicate, Qualifier, Sort, Term};

use super::DateStyle;
use super::Remark;
use super::columns::{Columns, Feed};
use super::kind::{Conventions, Kind};
use super::survey::Survey;
use crate::Fault;
use crate::error::quoted;

/// A formula that a table is to be checked against.
#[derive(Clone, Copy, Debug)]
pub struct Saved<'a> {
    /// Its name and parameters.
    pub predicate: &'a Predicate,
    /// Its body.
    pub formula: &'a Formula,
}

impl Saved<'_> {
    /// The column that the predicate is named after.
    pub(super) fn label(&self, columns: &Columns) -> Option<usize> {
        let name = self.predicate.name.as_str();
        let stems = name.match_indices("_is_").map(|(end, _)| &name[..end]);
        let is_input = |stem: &&str| self.predicate.params.iter().any(|param| param.name == *stem);
        [name]
            .into_iter()
            .chain(stems)
            .filter(|stem| !is_input(stem))
            .find_map(|stem| columns.named(stem).pop())
    }

    /// A column for each parameter that the formula uses: by name if all are found so, else by position.
    fn columns(&self, columns: &Columns, label: usize, used: &[bool]) -> Result<Vec<usize>, Fault> {
        let params = &self.predicate.params;
        let by_name = |(param, used): (&Param, &bool)| match columns.named(&param.name).as_slice() {
            &[column] if column != label => Some(column),
            _ => (!used).then_some(label),
        };
        let named: Vec<Option<usize>> = params.iter().zip(used).map(by_name).collect();
        let Some(lost) = named.iter().position(Option::is_none) else {
            return Ok(named.into_iter().flatten().collect());
        };
        let inputs: Vec<usize> =
            columns.present.iter().map(|(column, _)| *column).filter(|&c| c != label).collect();
        let agrees =
            |(named, input): (&Option<usize>, &usize)| named.is_none_or(|c| c == label || c == *input);
        if inputs.len() == params.len() && named.iter().zip(&inputs).all(agrees) {
            return Ok(inputs);
        }
        Err(Fault::new(format!("the formula needs a column {}", quoted(&params[lost].name))))
    }

    /// The formula's own parameters, in its order. Those that it does not use are ignored.
    pub(super) fn feeds(
        &self,
        columns: &Columns,
        label: usize,
        surveys: &[Survey],
        conventions: &Conventions,
        remarks: &mut Vec<Remark>,
    ) -> Result<Vec<Feed>, Fault> {
        let count = self.predicate.params.len();
        let (mut used, mut divided, mut timed) = (vec![false; count], vec![false; count], vec![false; count]);
        for qualifier in self.formula.qualifiers() {
            qualifier.args().into_iter().for_each(|arg| used[arg] = true);
            let Qualifier::Compare(comparison) = qualifier else { continue };
            for (term, _) in &comparison.sum {
                for arg in term.args() {
                    divided[arg] |= matches!(term, Term::Residue { .. });
                    timed[arg] |= *comparison.bound.mantissa() >= Int::from(10).pow(13);
                }
            }
        }
        let mut feeds = Vec::new();
        for (arg, column) in self.columns(columns, label, &used)?.into_iter().enumerate() {
            let (param, survey, name) = (&self.predicate.params[arg], &surveys[column], columns.name(column));
            if used[arg] && !columns.named(&param.name).contains(&column) {
                remarks.push(Remark::Note(format!(
                    "{} is taken to be column {}",
                    quoted(&param.name),
                    quoted(name)
                )));
            }
            let kind = match param.sort {
                _ if !used[arg] => Kind::Text,
                Sort::Text => Kind::Text,
                Sort::Bool => Kind::Bool,
                _ if survey.dates > survey.numbers => conventions.date(survey, name)?,
                _ => conventions.number(survey, name, remarks)?,
            };
            let kind = match kind {
                Kind::Date(style) => Kind::Date(DateStyle { timed: timed[arg], ..style }),
                Kind::Number { integral: false, .. } if divided[arg] => {
                    return Err(Fault::new(format!(
                        "column {} has decimals, but the formula takes its remainder",
                        quoted(name)
                    )));
                }
                other => other,
            };
            feeds.push(Feed {
                param: Param { name: name.into(), sort: kind.sort(), ignored: !used[arg] },
                column,
                kind,
            });
        }
        Ok(feeds)
    }
}
