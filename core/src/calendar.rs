//! Dates and times. A *key* holds one as an integer that sorts as time runs: 20240131 for a date, 20240131093000
//! for a date with its time, and 93000 for a time alone. The exported code has twins of these functions.

/// The names of the weekdays, from Monday.
pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// The names of the months.
pub const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
/// What a date's key is multiplied by to make room for a time.
pub const TIME_DIGITS: i64 = 1_000_000;
/// The least key of a date with its time, since years have four digits.
pub const FIRST_TIMED: i64 = 10_000_000 * TIME_DIGITS;

/// The order of the day, the month and the year in a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 2024-01-31.
    Ymd,
    /// 31/01/2024.
    Dmy,
    /// 1/31/2024.
    Mdy,
}

impl DateOrder {
    /// Each order.
    pub const ALL: [Self; 3] = [Self::Ymd, Self::Dmy, Self::Mdy];

    /// Where the year, the month and the day stand.
    pub fn positions(self) -> [usize; 3] {
        match self {
            Self::Ymd => [0, 1, 2],
            Self::Dmy => [2, 1, 0],
            Self::Mdy => [2, 0, 1],
        }
    }
}

/// How a column writes its dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateStyle {
    /// The order of the fields.
    pub order: DateOrder,
    /// Times of day count, so values are like 20240131093000.
    pub timed: bool,
    /// Every cell is like `2024-01-31`, so the texts sort as the dates do.
    pub iso: bool,
}

impl DateStyle {
    /// `2024-01-31`.
    pub const ISO: Self = Self {
        order: DateOrder::Ymd,
        timed: false,
        iso: true,
    };
}

/// A key's date and its time, each as a key; 0 for the one that it lacks.
pub fn split(key: i64) -> (i64, i64) {
    if (TIME_DIGITS..FIRST_TIMED).contains(&key) {
        (key, 0)
    } else {
        (key / TIME_DIGITS, key % TIME_DIGITS)
    }
}

/// A count of days in the Gregorian calendar that is a multiple of 7 on Mondays, and never negative.
pub fn day_number(key: i64) -> i64 {
    let (date, _) = split(key);
    // Years start in March, so that the leap day comes last.
    let months = (date / 10_000 + 400) * 12 + date / 100 % 100 - 3;
    let year = months / 12;
    let month = months % 12;
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date % 100 + 1
}

/// A count of seconds on the same scale.
pub fn second_number(key: i64) -> i64 {
    let (_, time) = split(key);
    day_number(key) * 86_400 + time / 10_000 * 3600 + time / 100 % 100 * 60 + time % 100
}

/// The date with this [`day_number`], if it lies in the years 1000 to 9999.
pub fn date_of(number: i64) -> Option<i64> {
    if !(day_number(10000101)..=day_number(99991231)).contains(&number) {
        return None;
    }
    // The calendar repeats after 400 years, which have this many days.
    const CYCLE: i64 = 146_097;
    let days = number - 2;
    let in_cycle = days % CYCLE;
    let leap_days = in_cycle / 1460 - in_cycle / 36_524 + in_cycle / (CYCLE - 1);
    let year = (in_cycle - leap_days) / 365;
    let in_year = in_cycle - (365 * year + year / 4 - year / 100);
    let since_march = (5 * in_year + 2) / 153;
    let day = in_year - (153 * since_march + 2) / 5 + 1;
    let months = ((days / CYCLE - 1) * 400 + year) * 12 + since_march + 2;
    Some(first_of_month(months) + day - 1)
}

/// Months since the January of year 0.
fn month_number(date: i64) -> i64 {
    date / 10_000 * 12 + date / 100 % 100 - 1
}

fn first_of_month(month_number: i64) -> i64 {
    month_number / 12 * 10_000 + (month_number % 12 + 1) * 100 + 1
}

/// The last day of a date's month.
pub fn end_of_month(date: i64) -> i64 {
    let month = month_number(date);
    let first = first_of_month(month);
    first - 1 + day_number(first_of_month(month + 1)) - day_number(first)
}

/// The whole months from `earlier` to `later`. A month is full once the day of the month is reached again.
pub fn whole_months(later: i64, earlier: i64) -> i64 {
    let (later, _) = split(later);
    let (earlier, _) = split(earlier);
    let months = month_number(later) - month_number(earlier);
    let days = later % 100 - earlier % 100;
    if months.signum() * days.signum() < 0 {
        months - months.signum()
    } else {
        months
    }
}

/// The same day of a later month, or that month's last day if it is shorter; within the years 1000 to 9999.
pub fn add_months(date: i64, months: i64) -> Option<i64> {
    let month = month_number(date).checked_add(months)?;
    if !(1000..=9999).contains(&(month / 12)) {
        return None;
    }
    let first = first_of_month(month);
    Some(end_of_month(first).min(first - 1 + date % 100))
}

/// A count of the days from Monday to Friday up to and including this one.
fn business_number(key: i64) -> i64 {
    let day = day_number(key);
    day / 7 * 5 + (day % 7 + 1).min(5)
}

/// The days from Monday to Friday after `earlier`, up to and including `later`.
pub fn business_days(later: i64, earlier: i64) -> i64 {
    business_number(later) - business_number(earlier)
}

/// The date that lies `count` days from Monday to Friday after this one, or before it if the count is negative.
pub fn add_business_days(date: i64, count: i64) -> Option<i64> {
    if count == 0 {
        return Some(date);
    }
    // A weekend has its Friday's number, but going back from it, that Friday is the first step.
    let leaves_weekend_backwards = count < 0 && day_number(date) % 7 >= 5;
    let start = business_number(date) - 1 + i64::from(leaves_weekend_backwards);
    let target = start.checked_add(count)?;
    date_of((target / 5).checked_mul(7)?.checked_add(target % 5)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_has_its_date() {
        let mut date = 18991231;
        for number in day_number(19000101)..day_number(24010101) {
            let is_last = date == end_of_month(date);
            date = if is_last {
                first_of_month(month_number(date) + 1)
            } else {
                date + 1
            };
            assert_eq!(date_of(number), Some(date));
        }
        assert_eq!(date_of(day_number(99991231) + 1), None);
    }

    #[test]
    fn months_are_full_on_the_same_day() {
        assert_eq!(whole_months(20240229, 20240131), 0);
        assert_eq!(whole_months(20240331, 20240131), 2);
        assert_eq!(whole_months(20220228, 20040229), 18 * 12 - 1);
        assert_eq!(whole_months(20240115, 20240314), -1);
        assert_eq!(add_months(20240131, 1), Some(20240229));
        assert_eq!(add_months(20240331, -13), Some(20230228));
        assert_eq!(add_months(20240331, i64::MAX), None);
    }

    #[test]
    fn business_days_skip_weekends() {
        let [friday, saturday, monday] = [20240105, 20240106, 20240108];
        assert_eq!(business_days(monday, friday), 1);
        assert_eq!(business_days(saturday, friday), 0);
        assert_eq!(business_days(friday, 20240119), -10);
        assert_eq!(add_business_days(friday, 1), Some(monday));
        assert_eq!(add_business_days(saturday, 1), Some(monday));
        assert_eq!(add_business_days(saturday, 0), Some(saturday));
        assert_eq!(add_business_days(saturday, -1), Some(friday));
        assert_eq!(add_business_days(monday, -6), Some(20231229));
    }

    #[test]
    fn days_are_counted_across_leap_years() {
        assert_eq!(day_number(20240301) - day_number(20240228), 2);
        assert_eq!(day_number(19000301) - day_number(19000228), 1);
        assert_eq!(day_number(20000101) - day_number(19700101), 10_957);
        assert_eq!(WEEKDAYS[(day_number(20240131235959) % 7) as usize], "Wed");
        assert_eq!(
            second_number(20240101000010) - second_number(20231231235900),
            70
        );
        assert_eq!(second_number(183000) - second_number(90000), 34_200);
    }
}
