//! Reading a table for a saved rule, which says what columns it needs and what they must hold.

use graybox_core::calendar::FIRST_TIMED;
use graybox_core::{Aspect, Derived, Input, Int, Qualifier, Rule, Term};

use super::columns::{Columns, Feed};
use super::kind::Kind;
use super::outcome::Evidence;
use super::{DateStyle, Remark};
use crate::Fault;
use crate::error::quoted;

/// The column that the rule is named after.
pub(super) fn label(rule: &Rule, columns: &Columns) -> Option<usize> {
    let name = rule.schema.name.as_str();
    let stems = name.match_indices("_is_").map(|(end, _)| &name[..end]);
    let is_input = |stem: &&str| rule.schema.inputs.iter().any(|input| input.name == *stem);
    [name]
        .into_iter()
        .chain(stems)
        .filter(|stem| !is_input(stem))
        .find_map(|stem| columns.named(stem).pop())
}

/// A column for each input, unless the rule does not use it: by name if all are found so, else by position. The
/// `taken` columns are no inputs.
fn matched(
    inputs: &[Input],
    used: &[bool],
    columns: &Columns,
    taken: &[usize],
) -> Result<Vec<Option<usize>>, Fault> {
    let by_name = |input: &Input| match columns.named(&input.name)[..] {
        [column] if !taken.contains(&column) => Some(column),
        _ => None,
    };
    let named: Vec<Option<usize>> = inputs.iter().map(by_name).collect();
    let Some(lost) = (0..inputs.len()).find(|&at| used[at] && named[at].is_none()) else {
        return Ok(named);
    };
    let free: Vec<Option<usize>> = columns
        .present
        .iter()
        .filter(|(column, _)| !taken.contains(column))
        .map(|(column, _)| Some(*column))
        .collect();
    if free.len() == inputs.len()
        && named
            .iter()
            .zip(&free)
            .all(|(named, free)| named.is_none() || named == free)
    {
        return Ok(free);
    }
    Err(Fault::new(format!(
        "the formula needs a column {}",
        quoted(&inputs[lost].name)
    )))
}

/// What a rule does with one input. SMT-LIB has only `Int` for numbers, dates and times, so this tells which it is.
#[derive(Clone, Copy, Default)]
struct Use {
    is_divided: bool,
    is_moment: bool,
    /// Whether it is compared with a key that has a time, if with any constant.
    is_timed: Option<bool>,
}

fn uses(Rule { schema, body }: &Rule) -> Vec<Use> {
    let mut uses = vec![Use::default(); schema.arity()];
    for derived in body
        .args()
        .into_iter()
        .filter_map(|arg| schema.derivation(arg))
    {
        derived.inputs().iter().for_each(|&input| {
            uses[input].is_moment |= !matches!(derived, Derived::Of(Aspect::Blank, _))
        });
    }
    for qualifier in body.qualifiers() {
        let Qualifier::Compare(comparison) = qualifier else {
            continue;
        };
        let is_timed = *comparison.bound.mantissa() >= Int::from(FIRST_TIMED);
        for (term, _) in &comparison.sum {
            for arg in term.args() {
                uses[arg].is_divided |= matches!(term, Term::Residue { .. });
                uses[arg].is_timed = uses[arg].is_timed.max(Some(is_timed));
            }
        }
    }
    uses
}

/// The rule's own inputs, in its order. Those that it does not use are ignored.
pub(super) fn feeds(
    rule: &Rule,
    evidence: &Evidence<'_>,
    taken: &[usize],
    remarks: &mut Vec<Remark>,
) -> Result<Vec<Feed>, Fault> {
    let (
        Evidence {
            columns,
            surveys,
            conventions,
            ..
        },
        inputs,
    ) = (evidence, &rule.schema.inputs);
    let (used, uses, mut feeds) = (rule.used(), uses(rule), Vec::new());
    for (arg, column) in matched(inputs, &used, columns, taken)?
        .into_iter()
        .enumerate()
    {
        let (input, usage) = (&inputs[arg], uses[arg]);
        let Some(column) = column.filter(|_| used[arg]) else {
            feeds.push(Feed {
                input: Input {
                    ignored: true,
                    ..input.clone()
                },
                column: 0,
                kind: Kind::Text,
            });
            continue;
        };
        let (survey, name) = (&surveys[column], columns.name(column));
        if !columns.named(&input.name).contains(&column) {
            remarks.push(Remark::Note(format!(
                "{} is taken to be column {}",
                quoted(&input.name),
                quoted(name)
            )));
        }
        let kind = match input.kind {
            graybox_core::Kind::Text => Kind::Text,
            graybox_core::Kind::Bool => Kind::Bool,
            graybox_core::Kind::Clock => Kind::Clock,
            graybox_core::Kind::Date(style) => conventions.date(survey, name, Some(style.order))?,
            _ if survey.clocks > survey.dates.max(survey.numbers) => Kind::Clock,
            _ if usage.is_moment || survey.dates > survey.numbers => {
                conventions.date(survey, name, None)?
            }
            _ => conventions.number(survey, name, remarks)?,
        };
        let kind = match kind {
            Kind::Date(style) => Kind::Date(DateStyle {
                timed: usage.is_timed.unwrap_or(style.timed),
                ..style
            }),
            Kind::Number {
                integral: false, ..
            } if usage.is_divided => {
                return Err(Fault::new(format!(
                    "column {} has decimals, but the formula takes its remainder",
                    quoted(name)
                )));
            }
            other => other,
        };
        let input = Input {
            name: name.into(),
            kind: kind.of_values(),
            ignored: false,
            has_blanks: survey.gaps > 0,
            notation: None,
            digits: None,
            position: None,
        };
        feeds.push(Feed {
            input,
            column,
            kind,
        });
    }
    Ok(feeds)
}
