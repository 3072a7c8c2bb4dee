//! What the calendar's functions compute.

use super::CalendarFunction;
use crate::calendar::{self, day_number, second_number};

impl CalendarFunction {
    /// Its value on keys and counts; `second` is idle if it takes one argument. A month or a weekday comes as its
    /// position among the [names](Self::names). There is no value where a date would leave the years 1000 to 9999.
    pub fn apply(self, first: i64, second: i64) -> Option<i64> {
        let (date, time) = calendar::split(first);
        let month = date / 100 % 100;
        Some(match self {
            Self::Year => date / 10_000,
            Self::Quarter => (month + 2) / 3,
            Self::Month => (month - 1).rem_euclid(12),
            Self::MonthNumber => month,
            Self::Day => date % 100,
            Self::Weekday => day_number(first).rem_euclid(7),
            Self::Hour => time / 10_000,
            Self::Time => time,
            Self::Date => date,
            Self::Years => calendar::whole_months(first, second) / 12,
            Self::Months => calendar::whole_months(first, second),
            Self::Days => day_number(first) - day_number(second),
            Self::BusinessDays => calendar::business_days(first, second),
            Self::Minutes => second_number(first) / 60 - second_number(second) / 60,
            Self::Seconds => second_number(first) - second_number(second),
            Self::AddDays => calendar::date_of(day_number(first).checked_add(second)?)?,
            Self::AddMonths => calendar::add_months(date, second)?,
            Self::AddBusinessDays => calendar::add_business_days(date, second)?,
            Self::EndOfMonth => calendar::end_of_month(date),
        })
    }

    /// The texts that it gives, if it gives text.
    pub fn names(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Month => Some(&calendar::MONTHS),
            Self::Weekday => Some(&calendar::WEEKDAYS),
            _ => None,
        }
    }
}
