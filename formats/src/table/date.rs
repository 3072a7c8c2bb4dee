//! Dates as people write them. The exported code has a twin of [`Written::moment`] in each language.

use graybox_core::calendar::{DateOrder, DateStyle, TIME_DIGITS};

use crate::sheet::date_key;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

const MINUTES_A_DAY: i64 = 24 * 60;

/// A cell that has the shape of a date, before the order of its fields is known.
pub(super) struct Written {
    pub(super) fields: [Field; 3],
    pub(super) time: Time,
    pub(super) dotted: bool,
    pub(super) iso: bool,
}

/// A year, a month or a day.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub(super) value: i64,
    /// None for a month's name.
    pub(super) digits: usize,
}

/// A time of day, to the second.
#[derive(Clone, Copy, Default)]
pub(super) struct Time {
    /// Like 93000.
    pub(super) key: i64,
    /// In minutes east of UTC.
    pub(super) zone: Option<i32>,
}

/// Splits off the leading run of digits or of letters.
fn run(text: &str) -> (&str, &str) {
    let digits = text.starts_with(|c: char| c.is_ascii_digit());
    let belongs = |byte: u8| {
        if digits {
            byte.is_ascii_digit()
        } else {
            byte.is_ascii_alphabetic()
        }
    };
    text.split_at(text.bytes().take_while(|&byte| belongs(byte)).count())
}

fn field(word: &str) -> Option<Field> {
    if let Ok(value) = word.parse() {
        let digits = word.len();
        return (digits <= 4).then_some(Field { value, digits });
    }
    let is_named = |month: &&str| {
        let start = month.get(..word.len());
        word.len() >= 3 && start.is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let value = MONTHS.iter().position(is_named)? as i64 + 1;
    Some(Field { value, digits: 0 })
}

/// Splits off `9:30` or `27:30:15`, as hours, minutes and seconds.
fn clock_fields(text: &str) -> Option<([i64; 3], &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':');
    let mut parts = text[..text.len() - rest.len()].split(':');
    let mut next = |absent| parts.next().map_or(absent, |part| part.parse::<u32>().ok());
    let fields = [next(None)?, next(None)?, next(Some(0))?].map(i64::from);
    let fits = fields[1] < 60 && fields[2] <= 60 && parts.next().is_none();
    fits.then_some((fields, rest))
}

/// `+01:00`, `-0530` or `+09`, in minutes.
fn offset(text: &str) -> Option<i32> {
    let digits = text.strip_prefix(['+', '-'])?.replace(':', "");
    let number: i32 = digits.parse::<u16>().ok()?.into();
    let minutes = match digits.len() {
        ..=2 => number * 60,
        _ => number / 100 * 60 + number % 100,
    };
    let signed = if text.starts_with('-') {
        -minutes
    } else {
        minutes
    };
    (i64::from(minutes) < MINUTES_A_DAY).then_some(signed)
}

/// `9:30`, `09:30:15.250+01:00` or `9:30 PM`. Fractions of a second are dropped.
fn time(text: &str) -> Option<Time> {
    let ([hour, minute, second], mut rest) =
        clock_fields(text).filter(|(fields, _)| fields[0] < 24)?;
    if let Some(fraction) = rest.strip_prefix('.') {
        rest = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    let suffix = rest.trim().to_ascii_lowercase();
    let (hour, zone) = match suffix.as_str() {
        "" => (hour, None),
        "am" => (hour % 12, None),
        "pm" => (hour % 12 + 12, None),
        "z" | "utc" => (hour, Some(0)),
        other => (
            hour,
            Some(offset(other.trim_end_matches("utc").trim_end())?),
        ),
    };
    let key = hour * 10_000 + minute * 100 + second;
    Some(Time { key, zone })
}

/// Whether a text is digits with colons, in pairs but for the first.
fn has_clock_shape(text: &str) -> bool {
    let is_field = |(at, field): (usize, &str)| {
        (field.len() == 2 || at == 0) && field.bytes().all(|byte| byte.is_ascii_digit())
    };
    text.split(':').enumerate().all(is_field)
}

/// A duration such as `27:30` or `-0:05:10`, in seconds.
pub(super) fn elapsed(cell: &str) -> Option<i64> {
    let magnitude = cell.strip_prefix('-').unwrap_or(cell);
    let ([hours, minutes, seconds], _) =
        has_clock_shape(magnitude).then(|| clock_fields(magnitude))??;
    let total = hours * 3600 + minutes * 60 + seconds;
    Some(if cell.starts_with('-') { -total } else { total })
}

/// A year of two digits, from 1969 to 2068.
pub(crate) fn full_year(short: i64) -> i64 {
    short + if short < 69 { 2000 } else { 1900 }
}

/// The key of the day after `date`, or before it.
fn next_day(date: i64, is_forward: bool) -> Option<i64> {
    let [year, month, day] = [date / 10_000, date / 100 % 100, date % 100];
    if is_forward {
        date_key(year, month, day + 1)
            .or(date_key(year, month + 1, 1))
            .or(date_key(year + 1, 1, 1))
    } else {
        date_key(year, month, day - 1)
            .or((28..=31)
                .rev()
                .find_map(|last| date_key(year, month - 1, last)))
            .or(date_key(year - 1, 12, 31))
    }
}

/// A time of day alone, such as `18:30`, `18:30:15` or `6:30 PM`, as its key.
pub(super) fn clock(cell: &str) -> Option<i64> {
    let digits = cell
        .trim_end_matches(['a', 'p', 'm', 'A', 'P', 'M'])
        .trim_end();
    has_clock_shape(digits).then(|| Some(time(cell)?.key))?
}

impl Written {
    pub(super) fn parse(cell: &str) -> Option<Self> {
        let mut fields = [Field::default(); 3];
        let mut marks = [""; 3];
        let mut rest = cell;
        for (slot, mark) in fields.iter_mut().zip(&mut marks) {
            let (word, tail) = run(rest);
            *slot = field(word)?;
            rest = tail.trim_start_matches(['-', '/', '.', ',', ' ']);
            *mark = tail[..tail.len() - rest.len()].trim_end();
        }
        let digits = fields.map(|field| field.digits);
        let has_date_marks = marks[0] == marks[1] && ["-", "/", "."].contains(&marks[0]);
        // Without a full year, 1.2.10 is a version.
        let is_version = marks[0] == "." && digits.contains(&1) && !digits.contains(&4);
        if !digits.contains(&0) && (!has_date_marks || is_version) {
            return None;
        }
        let time = match rest {
            "" => Time::default(),
            _ => time(rest.strip_prefix('T').unwrap_or(rest))?,
        };
        Some(Self {
            fields,
            time,
            dotted: marks[0] == ".",
            iso: cell.len() == 10 && marks[0] == "-" && digits == [4, 2, 2],
        })
    }

    /// Like 20240131. `None` where the calendar has no such day.
    pub(super) fn key(&self, order: DateOrder) -> Option<i64> {
        let [year, month, day] = order.positions().map(|at| self.fields[at]);
        let year = match year.digits {
            4 => year.value,
            2 => full_year(year.value),
            _ => return None,
        };
        let fits = month.digits <= 2 && (1..=2).contains(&day.digits);
        date_key(year, month.value, day.value).filter(|_| fits)
    }

    /// Whether it is a date in any order.
    pub(super) fn exists(&self) -> bool {
        DateOrder::ALL
            .iter()
            .any(|&order| self.key(order).is_some())
    }

    /// Its key in a column of `style`. If it states its zone, it is converted to `zone`.
    pub(super) fn moment(&self, style: DateStyle, zone: Option<i32>) -> Option<i64> {
        let mut date = self.key(style.order)?;
        if !style.timed {
            return Some(date);
        }
        let time = self.time.key;
        let shift = zone.zip(self.time.zone).map_or(0, |(to, from)| to - from);
        let minutes = time / 10_000 * 60 + time / 100 % 100 + i64::from(shift);
        let days = minutes.div_euclid(MINUTES_A_DAY);
        for _ in 0..days.abs() {
            date = next_day(date, days > 0)?;
        }
        let minutes = minutes.rem_euclid(MINUTES_A_DAY);
        Some(date * TIME_DIGITS + minutes / 60 * 10_000 + minutes % 60 * 100 + time % 100)
    }
}

#[cfg(test)]
mod tests {
    use super::DateOrder::*;
    use super::*;

    #[test]
    fn each_spelling_has_its_key() {
        let cases = [
            ("2024-02-29", Ymd, Some(20240229000000)),
            ("2023-02-29", Ymd, None),
            ("31/01/2024", Dmy, Some(20240131000000)),
            ("31/01/2024", Mdy, None),
            ("Jan 5, 2024", Mdy, Some(20240105000000)),
            ("Jan 5, 2024", Dmy, None),
            ("5-Sept-99", Dmy, Some(19990905000000)),
            ("1/31/24 9:30 PM", Mdy, Some(20240131213000)),
            ("2024-01-31T09:30:15.25+01:00", Ymd, Some(20240131093015)),
            ("1.2.10", Dmy, None),
            ("1 2 2024", Dmy, None),
        ];
        for (cell, order, key) in cases {
            assert_eq!(moment(cell, order, None), key, "{cell}");
        }
    }

    #[test]
    fn a_zoned_time_is_an_instant() {
        let in_utc = |cell| moment(cell, Ymd, Some(0));
        assert_eq!(in_utc("2024-03-01T08:30+09:00"), Some(20240229233000));
        assert_eq!(in_utc("2024-01-01 00:10:05+0530"), Some(20231231184005));
        assert_eq!(in_utc("2024-12-31 20:00:00-05"), Some(20250101010000));
        assert_eq!(in_utc("2024-12-31 20:00:00"), Some(20241231200000));
    }

    fn moment(cell: &str, order: DateOrder, zone: Option<i32>) -> Option<i64> {
        let style = DateStyle {
            order,
            timed: true,
            iso: false,
        };
        Written::parse(cell)?.moment(style, zone)
    }
}
