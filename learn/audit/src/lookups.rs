//! Columns that have one value for each value of another column, or of a part of a date.

use std::collections::BTreeMap;

use graybox_core::expr::{Axis, CalendarFunction, Case, Constant, Expr, Lookup, Program};
use graybox_core::{Budget, Outcomes};

use crate::choice::Chosen;
use crate::relation::{Relation, RelationKind};
use crate::sample::{Classes, Sample, constant};
use crate::tuning::{CHANCE_BITS, MOST_BROKEN_LOOKUPS, MOST_KEYS, MOST_UNMENDED, ROWS_A_KEY};

/// What a value may be looked up by.
struct Key {
    column: usize,
    expr: Expr,
    /// Its value in each row of the sample.
    classes: Classes,
}

/// Of two columns that determine each other, the later one is looked up.
pub(crate) fn add(sample: &Sample, chosen: &mut Chosen<'_>, budget: &Budget) {
    let keys = keys(sample);
    for &target in sample.active.iter().rev() {
        if chosen.explains(target) || budget.is_spent() {
            continue;
        }
        let free = chosen.free_inputs(sample, target);
        let usable = keys.iter().filter(|key| free.contains(&key.column));
        let fitting = usable.filter_map(|key| Some((mistakes(sample, target, key)?, key)));
        if let Some((_, key)) = fitting.min_by_key(|(mistakes, key)| (*mistakes, key.classes.len()))
            && let Some(relation) = tabulate(sample, chosen, target, key)
        {
            chosen.offer(relation, MOST_BROKEN_LOOKUPS);
        }
    }
}

fn keys(sample: &Sample) -> Vec<Key> {
    use CalendarFunction::{MonthNumber, Quarter, Weekday, Year};

    let mut keys = Vec::new();
    for &column in &sample.active {
        let input = Expr::Input(column);
        if sample.is_date(column) {
            for part in [Year, Quarter, MonthNumber, Weekday] {
                let expr = Expr::Calendar(part, vec![input.clone()]);
                let program = Program::from(expr.clone());
                let outcomes = program.outcomes(&sample.inputs, &sample.points, &sample.rows);
                let classes = Classes::new(&floats(&outcomes));
                keys.push(Key {
                    column,
                    expr,
                    classes,
                });
            }
        } else if !sample.is_moment(column) {
            let classes = Classes::new(&sample.cells[column]);
            keys.push(Key {
                column,
                expr: input,
                classes,
            });
        }
    }
    keys.retain(|key| key.classes.len() <= MOST_KEYS);
    keys
}

/// A float for each outcome, which tells it from the others.
fn floats(outcomes: &Outcomes) -> Vec<f64> {
    let code = |&code: &u32| {
        if code == Outcomes::NO_CLASS {
            f64::NAN
        } else {
            code.into()
        }
    };
    match outcomes {
        Outcomes::Truths(truths) => truths.iter().map(|&truth| truth.into()).collect(),
        Outcomes::Classes { codes, .. } => codes.iter().map(code).collect(),
        Outcomes::Numbers(numbers) => {
            let numbers = numbers.iter().map(Option::as_ref);
            numbers
                .map(|number| number.map_or(f64::NAN, |number| number.to_f64()))
                .collect()
        }
        Outcomes::Dates(keys) => keys
            .iter()
            .map(|key| key.map_or(f64::NAN, |key| key as f64))
            .collect(),
    }
}

/// For each key, its commonest value and how often it has that.
fn commonest(keys: &Classes, values: &Classes) -> BTreeMap<usize, (usize, usize)> {
    let pairs = keys.labels.iter().zip(&values.labels);
    let mut pairs = Vec::from_iter(pairs.filter_map(|(key, value)| key.zip(*value)));
    pairs.sort_unstable();
    let mut best = BTreeMap::new();
    for run in pairs.chunk_by(|one, other| one == other) {
        let (key, value) = run[0];
        let entry = best.entry(key).or_insert((value, 0));
        if run.len() > entry.1 {
            *entry = (value, run.len());
        }
    }
    best
}

/// How many rows of the sample break the look-up, if it holds and says something.
fn mistakes(sample: &Sample, target: usize, key: &Key) -> Option<usize> {
    let values = &sample.profiles[target].classes;
    if values.len() > 2 * key.classes.len() {
        return None;
    }
    let mut counts = vec![0; values.len()];
    let pairs = key.classes.labels.iter().zip(&values.labels);
    for (_, value) in pairs.filter_map(|(key, value)| key.zip(*value)) {
        counts[value] += 1;
    }
    let rows: usize = counts.iter().sum();
    let table = commonest(&key.classes, values);
    let mistakes = rows - table.values().map(|(_, count)| count).sum::<usize>();
    // The first row of each key only fills the table in. The others bear it out, by how rare their value is.
    let bits = |&(value, count): &(usize, usize)| {
        (count - 1) as f64 * (rows as f64 / counts[value] as f64).log2()
    };
    let evidence: f64 = table.values().map(bits).sum();
    let uncommon = rows - counts.iter().max()?;
    let holds = rows >= ROWS_A_KEY * table.len()
        && mistakes as f64 <= MOST_BROKEN_LOOKUPS * (rows - table.len()) as f64
        && (mistakes as f64) < MOST_UNMENDED * uncommon as f64
        && evidence > 2.0 * CHANCE_BITS + mistakes as f64 * (rows as f64).log2();
    holds.then_some(mistakes)
}

/// The look-up with the keys of all rows.
fn tabulate(sample: &Sample, chosen: &Chosen<'_>, target: usize, key: &Key) -> Option<Relation> {
    let columns = chosen.columns;
    let rows = columns.rows();
    let outcomes = Program::from(key.expr.clone()).outcomes(columns.inputs, columns.points, &rows);
    let mut key_cells = floats(&outcomes);
    for (row, cell) in key_cells.iter_mut().enumerate() {
        if columns.points.is_blank(key.column, row) {
            *cell = f64::NAN;
        }
    }
    let keys = Classes::new(&key_cells);
    if keys.len() > 2 * MOST_KEYS {
        return None;
    }
    let values = Classes::new(&columns.floats(target, &rows));
    let mut groups = BTreeMap::<usize, Vec<Constant>>::new();
    for (label, (value, _)) in commonest(&keys, &values) {
        let row = keys.examples[label];
        groups.entry(value).or_default().push(match &outcomes {
            Outcomes::Truths(truths) => Constant::Truth(truths[row]),
            Outcomes::Classes { .. } => Constant::Text(outcomes.class(row)?.into()),
            Outcomes::Numbers(numbers) => Constant::Number(numbers[row].clone()?),
            Outcomes::Dates(_) => return None,
        });
    }
    let cell = |&value: &usize| {
        let input = &columns.inputs[target];
        Expr::Constant(constant(
            columns.points,
            input,
            target,
            values.examples[value],
        ))
    };
    let lookup = Lookup {
        cells: groups.keys().map(cell).collect(),
        rows: Axis {
            key: key.expr.clone(),
            cases: groups.into_values().map(Case::OneOf).collect(),
        },
        columns: None,
    };
    let program = Program::from(Expr::Lookup(lookup.into()));
    program.check(columns.inputs).ok()?;
    // Names of months and weekdays are computed. A value for each year is only looked up.
    let kind = match key.expr {
        Expr::Input(_) | Expr::Calendar(CalendarFunction::Year, _) => RelationKind::Lookup,
        _ => RelationKind::Formula,
    };
    Some(Relation::new(
        columns,
        target,
        kind,
        program,
        &sample.sources,
    ))
}
