//! Exact evaluation: at one point in unbounded decimals, and over columns in checked 128-bit integers that
//! fall back to the former.
//!
//! A formula must fit the predicate's sorts. An argument of another sort reads as zero, false or no category.

use crate::decimal::{modulo, power_of_ten};
use crate::{Column, Comparison, Decimal, Formula, Int, Points, Qualifier, Term, Value};

impl Term {
    /// Its value at a point.
    pub fn value(&self, point: &[Value]) -> Decimal {
        let number = |arg: usize| match &point[arg] {
            Value::Number(number) => number.clone(),
            _ => Decimal::default(),
        };
        match self {
            Self::Arg(arg) => number(*arg),
            Self::Product(args) => args
                .iter()
                .fold(1.into(), |product, &arg| &product * &number(arg)),
            Self::Residue {
                sum,
                offset,
                modulus,
            } => {
                let total = sum.iter().fold(offset.clone(), |total, (arg, c)| {
                    total + number(*arg).scaled(0) * c
                });
                modulo(&total, modulus).into()
            }
        }
    }

    /// Its values times `10^scale` in `rows`, and that scale; `None` where 128 bits don't suffice.
    pub fn scaled_values(&self, points: &Points, rows: &[u32]) -> Option<(Vec<i128>, u32)> {
        let small = |arg: usize| match &points.columns()[arg] {
            Column::Small { mantissas, scale } => Some((mantissas, *scale)),
            _ => None,
        };
        if let Self::Residue {
            sum,
            offset,
            modulus,
        } = self
        {
            let mut values = vec![i128::try_from(offset).ok()?; rows.len()];
            for (arg, coefficient) in sum {
                let (mantissas, _) = small(*arg).filter(|(_, scale)| *scale == 0)?;
                add_multiple(
                    &mut values,
                    rows.iter().map(|&row| mantissas[row as usize].into()),
                    coefficient,
                )?;
            }
            let modulus = i128::try_from(modulus).ok()?;
            values
                .iter_mut()
                .for_each(|value| *value = value.rem_euclid(modulus));
            return Some((values, 0));
        }
        let mut values = vec![1i128; rows.len()];
        let mut total_scale = 0;
        for arg in self.args() {
            let (mantissas, scale) = small(arg)?;
            for (value, &row) in values.iter_mut().zip(rows) {
                *value = value.checked_mul(mantissas[row as usize].into())?;
            }
            total_scale += scale;
        }
        Some((values, total_scale))
    }
}

fn add_multiple(
    totals: &mut [i128],
    values: impl Iterator<Item = i128>,
    factor: &Int,
) -> Option<()> {
    let factor = i128::try_from(factor).ok()?;
    for (total, value) in totals.iter_mut().zip(values) {
        *total = total.checked_add(value.checked_mul(factor)?)?;
    }
    Some(())
}

impl Comparison {
    /// The value of the left side at a point.
    pub fn sum_at(&self, point: &[Value]) -> Decimal {
        let add = |total: Decimal, (term, c): &(Term, Int)| {
            &total + &(&term.value(point) * &c.clone().into())
        };
        self.sum.iter().fold(Decimal::default(), add)
    }

    fn fast_truth(&self, points: &Points, rows: &[u32]) -> Option<Vec<bool>> {
        // Invariant: totals / 10^scale is the part of the sum seen so far, less the bound.
        let mut scale = self.bound.scale();
        let mut totals = vec![i128::try_from(-self.bound.mantissa()).ok()?; rows.len()];
        for (term, coefficient) in &self.sum {
            let (values, term_scale) = term.scaled_values(points, rows)?;
            if term_scale > scale {
                let factor = 10i128.checked_pow(term_scale - scale)?;
                totals = totals
                    .into_iter()
                    .map(|total| total.checked_mul(factor))
                    .collect::<Option<_>>()?;
                scale = term_scale;
            }
            add_multiple(
                &mut totals,
                values.into_iter(),
                &(coefficient * power_of_ten(scale - term_scale)),
            )?;
        }
        Some(
            totals
                .into_iter()
                .map(|total| self.relation.accepts(total.cmp(&0)))
                .collect(),
        )
    }
}

impl Qualifier {
    /// Whether it holds at a point.
    pub fn holds(&self, point: &[Value]) -> bool {
        match self {
            Self::Compare(c) => c.relation.accepts(c.sum_at(point).cmp(&c.bound)),
            Self::Flag { arg, value } => (point[*arg] == Value::Bool(true)) == *value,
            Self::Member {
                arg,
                values,
                inside,
            } => matches!(&point[*arg], Value::Text(text) if values.contains(text)) == *inside,
        }
    }

    /// Whether it holds, for each point.
    pub fn truth(&self, points: &Points) -> Vec<bool> {
        self.truth_in(points, &Vec::from_iter(0..points.len() as u32))
    }

    /// Whether it holds, for each of some points. It fails wherever one of its arguments is blank.
    pub fn truth_in(&self, points: &Points, rows: &[u32]) -> Vec<bool> {
        let columns = points.columns();
        let args = self.args();
        let mut truth = self.fast_truth(points, rows).unwrap_or_else(|| {
            let mut point = vec![Value::Bool(false); columns.len()];
            let holds_in = |&row: &u32| {
                args.iter()
                    .for_each(|&arg| point[arg] = columns[arg].value(row as usize));
                self.holds(&point)
            };
            rows.iter().map(holds_in).collect()
        });
        for blanks in args
            .iter()
            .map(|&arg| points.blanks(arg))
            .filter(|blanks| !blanks.is_empty())
        {
            truth
                .iter_mut()
                .zip(rows)
                .for_each(|(holds, &row)| *holds &= !blanks[row as usize]);
        }
        truth
    }

    fn fast_truth(&self, points: &Points, rows: &[u32]) -> Option<Vec<bool>> {
        match self {
            Self::Compare(comparison) => comparison.fast_truth(points, rows),
            Self::Flag { arg, value } => {
                let Column::Bool(flags) = &points.columns()[*arg] else {
                    return None;
                };
                Some(
                    rows.iter()
                        .map(|&row| flags[row as usize] == *value)
                        .collect(),
                )
            }
            Self::Member {
                arg,
                values,
                inside,
            } => {
                let Column::Text { codes, names, .. } = &points.columns()[*arg] else {
                    return None;
                };
                let by_code: Vec<bool> = names
                    .iter()
                    .map(|name| values.contains(name) == *inside)
                    .collect();
                Some(
                    rows.iter()
                        .map(|&row| by_code[codes[row as usize] as usize])
                        .collect(),
                )
            }
        }
    }
}

impl Formula {
    /// Whether it holds at a point.
    pub fn holds(&self, point: &[Value]) -> bool {
        match self {
            Self::Atom(qualifier) => qualifier.holds(point),
            Self::And(parts) => parts.iter().all(|part| part.holds(point)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(point)),
        }
    }

    /// Whether it holds, for each point.
    pub fn truth(&self, points: &Points) -> Vec<bool> {
        self.truth_in(points, &Vec::from_iter(0..points.len() as u32))
    }

    /// Whether it holds, for each of some points. Each part sees only
    /// the rows that are still undecided, so a tree costs its depth, not its size.
    pub fn truth_in(&self, points: &Points, rows: &[u32]) -> Vec<bool> {
        let (parts, conjunction) = match self {
            Self::Atom(qualifier) => return qualifier.truth_in(points, rows),
            Self::And(parts) => (parts, true),
            Self::Or(parts) => (parts, false),
        };
        let mut truth = vec![!conjunction; rows.len()];
        let mut open = rows.to_vec();
        let mut places = Vec::from_iter(0..rows.len() as u32);
        for part in parts {
            let mut kept = 0;
            for (index, holds) in part.truth_in(points, &open).into_iter().enumerate() {
                (open[kept], places[kept]) = (open[index], places[index]);
                kept += usize::from(holds == conjunction);
            }
            open.truncate(kept);
            places.truncate(kept);
            if kept == 0 {
                break;
            }
        }
        places
            .into_iter()
            .for_each(|place| truth[place as usize] = conjunction);
        truth
    }
}
