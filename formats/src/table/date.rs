//! Dates as people write them. The exported code has a twin of [`Written::key`] in each language.

use graybox_core::calendar::DateOrder;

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

/// A cell that has the shape of a date, before the order of its fields is known.
pub(super) struct Written {
    /// (value, digits); a month's name has no digits.
    fields: [(i64, usize); 3],
    /// Like 93000.
    pub(super) time: i64,
    pub(super) dotted: bool,
    pub(super) iso: bool,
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

fn field(word: &str) -> Option<(i64, usize)> {
    let names = |month: &&str| {
        month
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    match word.parse() {
        Ok(value) => (word.len() <= 4).then_some((value, word.len())),
        Err(_) if word.len() >= 3 => MONTHS
            .iter()
            .position(names)
            .map(|month| (month as i64 + 1, 0)),
        Err(_) => None,
    }
}

/// `9:30`, `09:30:15.250+01:00` or `9:30 PM`, as written: fractions and zones are dropped.
fn time(text: &str) -> Option<i64> {
    let (clock, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != ':')
            .unwrap_or(text.len()),
    );
    let parts: Vec<i64> = clock
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let (hour, minute, second) = match parts[..] {
        [hour @ 0..24, minute @ 0..60] => (hour, minute, 0),
        [hour @ 0..24, minute @ 0..60, second @ 0..=60] => (hour, minute, second),
        _ => return None,
    };
    let is_extra = |c: char| parts.len() == 3 && (c.is_ascii_digit() || ".+-: ".contains(c));
    let hour = match rest
        .trim_start_matches(is_extra)
        .trim()
        .to_ascii_lowercase()
        .as_str()
    {
        "" | "z" | "utc" => hour,
        "am" => hour % 12,
        "pm" => hour % 12 + 12,
        _ => return None,
    };
    Some(hour * 10_000 + minute * 100 + second)
}

/// A time of day alone, such as `18:30`, `18:30:15` or `6:30 PM`, as its key.
pub(super) fn clock(cell: &str) -> Option<i64> {
    let digits = cell
        .trim_end_matches(['a', 'p', 'm', 'A', 'P', 'M'])
        .trim_end();
    let is_field = |(at, field): (usize, &str)| {
        (field.len() == 2 || at == 0) && field.bytes().all(|byte| byte.is_ascii_digit())
    };
    digits
        .split(':')
        .enumerate()
        .all(is_field)
        .then(|| time(cell))?
}

impl Written {
    pub(super) fn parse(cell: &str) -> Option<Self> {
        let (mut fields, mut marks, mut rest) = ([(0, 0); 3], [""; 3], cell);
        for (slot, mark) in fields.iter_mut().zip(&mut marks) {
            let (word, tail) = run(rest);
            *slot = field(word)?;
            rest = tail.trim_start_matches(['-', '/', '.', ',', ' ']);
            *mark = tail[..tail.len() - rest.len()].trim_end();
        }
        let is_named = fields.iter().any(|field| field.1 == 0);
        // Without a full year, 1.2.10 is a version.
        let is_version =
            marks[0] == "." && fields.iter().any(|f| f.1 == 1) && fields.iter().all(|f| f.1 < 4);
        if !is_named && (marks[0] != marks[1] || !["-", "/", "."].contains(&marks[0]) || is_version)
        {
            return None;
        }
        let time = if rest.is_empty() {
            0
        } else {
            time(rest.strip_prefix('T').unwrap_or(rest))?
        };
        let iso = cell.len() == 10 && marks[0] == "-" && fields.map(|field| field.1) == [4, 2, 2];
        Some(Self {
            fields,
            time,
            dotted: marks[0] == ".",
            iso,
        })
    }

    /// Whether the year can only be the first field.
    pub(super) fn opens_with_year(&self) -> bool {
        self.fields[0].1 == 4
    }

    /// Like 20240131, or 20240131093000 if `timed`. `None` where the calendar has no such day.
    pub(super) fn key(&self, order: DateOrder, timed: bool) -> Option<i64> {
        let [year, month, day] = order.positions().map(|at| self.fields[at]);
        let year = match year {
            (year @ 1000.., 4) => year,
            (year @ ..69, 2) => year + 2000,
            (year, 2) => year + 1900,
            _ => return None,
        };
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = match month {
            (2, ..=2) => 28 + i64::from(is_leap),
            (4 | 6 | 9 | 11, ..=2) => 30,
            (1..=12, ..=2) => 31,
            _ => return None,
        };
        let key = year * 10_000 + month.0 * 100 + day.0;
        let is_day = (1..=2).contains(&day.1) && (1..=days).contains(&day.0);
        is_day.then_some(if timed {
            key * 1_000_000 + self.time
        } else {
            key
        })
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
            assert_eq!(
                Written::parse(cell).and_then(|date| date.key(order, true)),
                key,
                "{cell}"
            );
        }
    }
}
