//! Writing the rows and columns of look-up tables.

use graybox_core::expr::{Axis, Case, Constant, Expr};

use crate::cut::Cut;
use crate::digits::decimal;
use crate::features::{Category, Quantity, Scale};
use crate::levels::Levels;

/// The band below a cut.
pub(crate) fn band(end: Constant, is_start: bool) -> Case {
    if is_start {
        Case::Below(end)
    } else {
        Case::UpTo(end)
    }
}

/// The bands between ascending cuts. Where each but the last holds just one value, that value is named instead.
pub(crate) fn banded_axis(quantity: &Quantity, cuts: &[Cut]) -> Axis {
    let few = &quantity.few_values;
    let follows_one = |(at, cut): (usize, &Cut)| {
        few.iter().filter(|&&value| value < cut.boundary()).count() == at + 1
    };
    let mut cases: Vec<Case> = Vec::new();
    if quantity.scale == Scale::Number && cuts.iter().enumerate().all(follows_one) {
        let named = few[..cuts.len()]
            .iter()
            .map(|&value| Constant::Number(decimal(value)));
        cases.extend(named.map(|value| Case::OneOf(vec![value])));
    } else {
        let ends = cuts.iter().map(|cut| quantity.constant(*cut));
        cases.extend(ends.map(|(end, is_start)| band(end, is_start)));
    }
    cases.push(Case::Otherwise);
    let key = quantity.expr.clone();
    Axis { key, cases }
}

/// The group that is left to `otherwise`: one that cannot be named, or else the largest.
fn default_group(category: &Category, groups: &[Levels]) -> usize {
    let cost = |&group: &usize| {
        (
            category.constants(groups[group]).is_none(),
            groups[group].len(),
        )
    };
    (0..groups.len()).max_by_key(cost).unwrap_or(0)
}

/// An axis with a case for each group, and the groups in the order of the cases. `None` where a level is a pattern or
/// a blank, which no case can name.
pub(crate) fn grouped_axis(category: &Category, groups: &[Levels]) -> Option<(Axis, Vec<usize>)> {
    if category.place.is_some() || category.levels.contains(&None) {
        return None;
    }
    // Where each category has its own line, one that was never seen has no value.
    let default = Some(default_group(category, groups)).filter(|&group| groups[group].len() > 1);
    let mut order: Vec<usize> = (0..groups.len()).collect();
    order.sort_by_key(|&group| (Some(group) == default, groups[group].iter().next()));
    let case = |&group: &usize| {
        if Some(group) == default {
            Some(Case::Otherwise)
        } else {
            category.constants(groups[group]).map(Case::OneOf)
        }
    };
    let cases = order.iter().map(case).collect::<Option<_>>()?;
    let key = category.key.clone();
    Some((Axis { key, cases }, order))
}

/// A value for each group, as a chain of tests.
pub(crate) fn by_tests(category: &Category, groups: &[Levels], mut values: Vec<Expr>) -> Expr {
    let default = default_group(category, groups);
    let mut groups = groups.to_vec();
    groups.remove(default);
    let otherwise = values.remove(default);
    let cases = std::iter::zip(groups, values).rev();
    cases.fold(otherwise, |rest, (group, value)| {
        Expr::choice(category.test(group), value, rest)
    })
}
