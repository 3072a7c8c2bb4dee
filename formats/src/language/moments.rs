//! What sums and comparisons mean for dates and times.

use graybox_core::Relation;
use graybox_core::expr::{CalendarFunction, Expr, Type};

use super::meaning::{Scope, Typed};
use super::tree::{Form, Node, Unit};
use crate::Fault;

const SECONDS_A_DAY: i64 = 86_400;

impl Scope<'_> {
    /// `sent + 3 days`, or `closed - opened`, which counts days and may go on as any sum.
    pub(super) fn sum_from_moment(&self, first: Typed, rest: &[Node]) -> Result<Expr, Fault> {
        let mut date = first;
        for (position, summand) in rest.iter().enumerate() {
            let is_subtracted = matches!(*summand.form, Form::Negative);
            let (function, count) = match summand.unit() {
                Some(Unit::Days(days)) => (CalendarFunction::AddDays, self.count(summand, days)?),
                Some(Unit::Months(months)) => {
                    (CalendarFunction::AddMonths, self.count(summand, months)?)
                }
                Some(Unit::BusinessDays) => {
                    (CalendarFunction::AddBusinessDays, self.count(summand, 1)?)
                }
                Some(Unit::Seconds(_)) => {
                    let fault = summand
                        .at
                        .fault("only days, weeks, months and years can be added");
                    return Err(fault.help("compare a difference, as in `end - start > 2 hours`"));
                }
                None => {
                    let operand = self.typed(summand.unsigned())?;
                    if is_subtracted && operand.of.is_moment() {
                        let mut summands = vec![days_between(summand, date, operand)?];
                        summands.extend(self.each(&rest[position + 1..], Self::number)?);
                        return Ok(Expr::sum(summands));
                    }
                    let days = operand.into_number(summand)?;
                    let days = if is_subtracted { days.negative() } else { days };
                    (CalendarFunction::AddDays, days)
                }
            };
            date = self.checked(summand, Expr::Calendar(function, vec![date.expr, count]))?;
        }
        Ok(date.expr)
    }

    /// The signed number in an amount such as `-3 weeks`, times `factor`.
    fn count(&self, amount: &Node, factor: i64) -> Result<Expr, Fault> {
        let count = self.number(&amount.unsigned().operands[0])?;
        let count = match count.as_number() {
            Some(number) => Expr::number(number * &factor.into()),
            None if factor == 1 => count,
            None => count.times(&factor.into()),
        };
        let is_negative = matches!(*amount.form, Form::Negative);
        Ok(if is_negative { count.negative() } else { count })
    }

    /// `closed - opened > 30 days`. Where an end has a time of day, a day is 24 hours.
    pub(super) fn duration_test(
        &self,
        difference: &Node,
        relation: Relation,
        amount: &Node,
    ) -> Result<Expr, Fault> {
        let (Some([later, earlier]), Some(unit)) = (difference.as_difference(), amount.unit())
        else {
            let cause = "expected a difference of dates or times, as in `closed - opened > 3 days`";
            return Err(difference.at.fault(cause));
        };
        let later = self.typed(later)?;
        let earlier = self.typed(earlier)?;
        let are_dates = later.of == Type::Date && earlier.of == Type::Date;
        let (function, factor) = match unit {
            Unit::Days(days) if are_dates => (CalendarFunction::Days, days),
            Unit::Days(days) => (CalendarFunction::Seconds, days * SECONDS_A_DAY),
            Unit::Seconds(seconds) => (CalendarFunction::Seconds, seconds),
            Unit::BusinessDays => (CalendarFunction::BusinessDays, 1),
            // Only these two come out the same whether or not the part of a month is counted.
            Unit::Months(months) if matches!(relation, Relation::Ge | Relation::Lt) => {
                (CalendarFunction::Months, months)
            }
            Unit::Months(_) => {
                let fault = amount
                    .at
                    .fault("months and years are compared by `>=` or `<`");
                return Err(
                    fault.help("`years(later - earlier)` and `months(..)` count whole ones")
                );
            }
        };
        let duration = measure(function, [later.expr, earlier.expr]);
        Ok(Expr::compare(
            duration,
            relation,
            self.count(amount, factor)?,
        ))
    }
}

fn days_between(node: &Node, later: Typed, earlier: Typed) -> Result<Expr, Fault> {
    if later.of == Type::Date && earlier.of == Type::Date {
        return Ok(measure(CalendarFunction::Days, [later.expr, earlier.expr]));
    }
    let fault = node.at.fault("a difference of times needs a unit");
    Err(fault
        .help("write `minutes(end - start)` or `days(end - start)`, or compare it with `2 hours`"))
}

/// `Days` drops times by itself, and the printer only writes `date` to show it.
pub(super) fn measure(function: CalendarFunction, ends: [Expr; 2]) -> Expr {
    let bare = |end| match end {
        Expr::Calendar(CalendarFunction::Date, mut inner) if function == CalendarFunction::Days => {
            inner.remove(0)
        }
        other => other,
    };
    Expr::Calendar(function, ends.map(bare).into())
}

/// Against a date or a time that is written out, only that part of a moment counts. Against a column of dates, those
/// stand for their midnight.
pub(super) fn comparison(left: Typed, relation: Relation, right: Typed) -> Expr {
    let part = |function, moment: Typed| Expr::Calendar(function, vec![moment.expr]);
    let is_written = |side: &Typed| matches!(side.expr, Expr::Constant(_));
    match (left.of, right.of) {
        (Type::Date | Type::Clock, Type::Timestamp) => comparison(right, relation.mirrored(), left),
        (Type::Timestamp, Type::Clock) => {
            Expr::compare(part(CalendarFunction::Time, left), relation, right.expr)
        }
        (Type::Timestamp, Type::Date) if is_written(&right) => {
            Expr::compare(part(CalendarFunction::Date, left), relation, right.expr)
        }
        (Type::Timestamp, Type::Date) => {
            let seconds = measure(CalendarFunction::Seconds, [left.expr, right.expr]);
            Expr::compare(seconds, relation, Expr::number(0))
        }
        _ => Expr::compare(left.expr, relation, right.expr),
    }
}
