//! A table as the learners see it: with what is derived from its dates and blanks, and with no holes.

use std::borrow::Cow;

use graybox_core::{
    Aspect, Column, Decimal, Derived, Features, Kind, Points, Predicate, Schema, Sort, Unit, Value,
    calendar,
};
use graybox_formats::Frame;
use graybox_formats::print::text::Printer;

use crate::body::Body;
use crate::tuning::{FILL_ROWS, PAIRED_MOMENTS};

/// All that a formula for `frame` can speak of.
pub fn features(frame: &Frame) -> Features {
    derive(frame, frame.schema.clone())
}

/// Features as the learners take them. A day of the month or an hour has sort `Date`, which keeps it out of sums.
pub fn predicate(features: &Features) -> Predicate {
    let printer = Printer::of(&features.schema);
    let mut predicate = features.predicate();
    let params = &mut predicate.params[features.schema.inputs.len()..];
    for (param, derived) in params.iter_mut().zip(&features.derived) {
        param.name = printer.expr(&derived.to_expr());
        if matches!(derived, Derived::Of(Aspect::Day | Aspect::Hour, _)) {
            param.sort = Sort::Date;
        }
    }
    predicate
}

fn derive(frame: &Frame, schema: Schema) -> Features {
    let inputs = &schema.inputs;
    let mut derived = Vec::new();
    let used = (0..inputs.len()).filter(|&input| !inputs[input].ignored);
    for input in used.clone() {
        let kind = inputs[input].kind;
        let mut aspects = Vec::new();
        aspects.extend(inputs[input].has_blanks.then_some(Aspect::Blank));
        if let Kind::Date(style) = kind {
            aspects.extend([Aspect::Weekday, Aspect::Month, Aspect::Day]);
            aspects.extend(
                [Aspect::Hour, Aspect::Time]
                    .into_iter()
                    .filter(|_| style.timed),
            );
        }
        derived.extend(aspects.into_iter().map(|aspect| Derived::Of(aspect, input)));
    }
    let has_seconds = |input: usize| match &frame.points.columns()[input] {
        Column::Small { mantissas, .. } => mantissas
            .iter()
            .any(|&key| calendar::split(key).1 % 100 != 0),
        _ => false,
    };
    for is_clock in [false, true] {
        let is_kin = |&input: &usize| {
            inputs[input].kind.sort() == Sort::Date
                && (inputs[input].kind == Kind::Clock) == is_clock
        };
        let moments: Vec<usize> = used.clone().filter(is_kin).collect();
        let reach = if moments.len() <= PAIRED_MOMENTS {
            PAIRED_MOMENTS
        } else {
            1
        };
        for (at, &later) in moments.iter().enumerate() {
            for ends in moments[at.saturating_sub(reach)..at]
                .iter()
                .map(|&earlier| [later, earlier])
            {
                let ends = if mostly_precedes(&frame.points, ends) {
                    [ends[1], ends[0]]
                } else {
                    ends
                };
                let fine = if ends.into_iter().any(has_seconds) {
                    Unit::Seconds
                } else {
                    Unit::Minutes
                };
                let is_timed = ends.iter().any(|&end| inputs[end].kind.has_time());
                let units = [(!is_clock, Unit::Days), (is_timed, fine)]
                    .into_iter()
                    .filter(|(applies, _)| *applies);
                derived.extend(units.map(|(_, unit)| Derived::Duration(unit, ends)));
            }
        }
    }
    Features { schema, derived }
}

/// Whether the first moment is before the second in nearly all rows, so that a duration reads better turned round.
fn mostly_precedes(points: &Points, ends: [usize; 2]) -> bool {
    let [
        Column::Small { mantissas: a, .. },
        Column::Small { mantissas: b, .. },
    ] = ends.map(|end| &points.columns()[end])
    else {
        return false;
    };
    let known = (0..points.len())
        .filter(|&row| !ends.iter().any(|&end| points.is_blank(end, row)))
        .take(FILL_ROWS);
    let before = known
        .clone()
        .filter(|&row| calendar::second_number(a[row]) <= calendar::second_number(b[row]));
    10 * before.count() > 9 * known.count()
}

pub(crate) struct View<'a> {
    pub(crate) frame: &'a Frame,
    pub(crate) features: Features,
    pub(crate) predicate: Predicate,
    /// A column for each argument, with its blanks.
    pub(crate) points: Cow<'a, Points>,
}

/// For each argument that has blanks, the value that stands in for them.
pub(crate) type Fills = Vec<Option<Value>>;

impl<'a> View<'a> {
    /// The `hidden` inputs are left out.
    pub(crate) fn new(frame: &'a Frame, hidden: &[usize]) -> Self {
        let mut schema = frame.schema.clone();
        hidden
            .iter()
            .for_each(|&input| schema.inputs[input].ignored = true);
        Self::of(frame, derive(frame, schema))
    }

    pub(crate) fn of(frame: &'a Frame, features: Features) -> Self {
        let predicate = predicate(&features);
        let points = if features.derived.is_empty() {
            Cow::Borrowed(&frame.points)
        } else {
            Cow::Owned(features.extend(&frame.points, |_| true))
        };
        Self {
            frame,
            features,
            predicate,
            points,
        }
    }

    pub(crate) fn weight(&self, rows: &[u32]) -> f64 {
        rows.iter()
            .map(|&row| {
                self.frame
                    .weights
                    .get(row as usize)
                    .map_or(1.0, |&weight| weight.into())
            })
            .sum()
    }

    /// The weights of `rows` as the learners take them.
    pub(crate) fn weights(&self, rows: &[u32]) -> Vec<f32> {
        rows.iter()
            .filter_map(|&row| self.frame.weights.get(row as usize))
            .copied()
            .collect()
    }

    /// Those of `rows` that a rule gets wrong.
    pub(crate) fn mistakes(&self, body: &Body, rows: &[u32]) -> Vec<u32> {
        let wanted = crate::outcomes_of(self.frame, matches!(body, Body::Classes { .. }));
        let wrong = |block: &[u32]| -> Vec<u32> {
            body.outcomes_in(&self.points, block)
                .mistakes(wanted, block)
                .into_iter()
                .map(|at| block[at])
                .collect()
        };
        rows.chunks(1 << 16).flat_map(wrong).collect()
    }

    /// Writes the values of a row, with `fills` for its blanks.
    pub(crate) fn filled(&self, row: u32, fills: &Fills, values: &mut Vec<Value>) {
        let value = |(arg, column): (usize, &Column)| match &fills[arg] {
            Some(fill) if self.points.is_blank(arg, row as usize) => fill.clone(),
            _ => column.value(row as usize),
        };
        values.clear();
        values.extend(self.points.columns().iter().enumerate().map(value));
    }

    /// `number` gives the fill of a column that is no category.
    pub(crate) fn fills(&self, number: impl Fn(usize) -> Decimal) -> Fills {
        let fill = |arg: usize| match self.features.kind(arg) {
            _ if self.points.blanks(arg).is_empty() => None,
            Kind::Text => Some(Value::Text(String::new())),
            Kind::Bool => Some(Value::Bool(false)),
            _ => Some(Value::Number(number(arg))),
        };
        (0..self.features.arity()).map(fill).collect()
    }

    /// A value just outside a column's range, at the end whose rows are labelled most like its blanks. One
    /// threshold then often settles both.
    pub(crate) fn likely_end(&self, arg: usize, rows: &[u32], labels: &[bool]) -> Decimal {
        let mut known = Vec::new();
        let mut blanks = [0.0; 2];
        for (&row, &label) in rows
            .iter()
            .zip(labels)
            .step_by(rows.len().div_ceil(FILL_ROWS).max(1))
        {
            match self.points.columns()[arg].value(row as usize) {
                Value::Number(number) if !self.points.is_blank(arg, row as usize) => {
                    known.push((number, label))
                }
                _ => blanks[usize::from(label)] += 1.0,
            }
        }
        known.sort_by(|a, b| a.0.cmp(&b.0));
        let count = known.len() as f64;
        let positives = known.iter().filter(|(_, label)| *label).count() as f64;
        // The shares of positives below and above the cut that tells the labels apart best.
        let mut best = (0.0, 0.0, 0.0);
        let mut below = 0.0;
        for (at, pair) in known.windows(2).enumerate() {
            below += f64::from(pair[0].1);
            let size = (at + 1) as f64;
            let low = below / size;
            let high = (positives - below) / (count - size);
            let gain = size * (count - size) * (low - high).powi(2);
            if pair[0].0 != pair[1].0 && gain > best.0 {
                best = (gain, low, high);
            }
        }
        let share = blanks[1] / f64::max(1.0, blanks[0] + blanks[1]);
        let is_high = (share - best.2).abs() < (share - best.1).abs();
        let (Some((least, _)), Some((most, _))) = (known.first(), known.last()) else {
            return 0.into();
        };
        let step = Decimal::new(
            1.into(),
            known
                .iter()
                .map(|(number, _)| number.scale())
                .max()
                .unwrap_or(0),
        );
        if is_high { most + &step } else { least - &step }
    }
}
