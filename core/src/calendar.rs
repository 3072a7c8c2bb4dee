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
    let (year, month) = (months / 12, months % 12);
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date % 100 + 1
}

/// A count of seconds on the same scale.
pub fn second_number(key: i64) -> i64 {
    let (_, time) = split(key);
    day_number(key) * 86_400 + time / 10_000 * 3600 + time / 100 % 100 * 60 + time % 100
}

#[cfg(test)]
mod tests {
    use super::*;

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
