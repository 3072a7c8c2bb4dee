//! An awkward table: large and negative numbers, halves, blanks, and hostile names and texts.

use graybox_core::calendar::{DateOrder, DateStyle, date_of, day_number, split};
use graybox_core::{Column, Decimal, Input, Kind, Points, Predicate, Schema, Value};
use rand::prelude::*;

pub const ROWS: usize = 48;

const DAY_FIRST: DateStyle = DateStyle {
    order: DateOrder::Dmy,
    timed: false,
    iso: false,
};
const TIMED: DateStyle = DateStyle {
    order: DateOrder::Mdy,
    timed: true,
    iso: false,
};

/// (name, kind, whether it has blanks).
pub const COLUMNS: [(&str, Kind, bool); 14] = [
    ("if", Kind::Int, false),
    ("a\"b *) */ coding: x\\", Kind::Int, true),
    ("exact", Kind::Int, false),
    ("身長", Kind::Real, false),
    ("round_up", Kind::Real, true),
    ("Net `(€)`", Kind::Real, false),
    ("not", Kind::Bool, false),
    ("2nd|é", Kind::Bool, true),
    ("str.len", Kind::Text, false),
    ("date_key", Kind::Date(DateStyle::ISO), false),
    ("year_of", Kind::Date(DAY_FIRST), true),
    ("min", Kind::Date(TIMED), false),
    ("it's", Kind::Date(TIMED), true),
    ("$0", Kind::Clock, true),
];

pub const TRUTH_WITH_BLANKS: usize = 7;

pub const TEXTS: [&str; 12] = [
    "",
    "ab",
    "AB",
    "ab ",
    "abba",
    "\"q\" 'r'",
    "??/ \\u{41}\\",
    "two\nlines",
    "é日本😀\u{202e}1",
    "*) {| */",
    "%s_",
    "$1",
];

/// Ends of months, leap days, and each day of a weekend.
pub const DATES: [i64; 12] = [
    20240131, 20240229, 20230228, 20240331, 20240105, 20240106, 20240107, 20240108, 20231231,
    20040229, 19600615, 20240430,
];
pub const CLOCKS: [i64; 6] = [0, 500, 93015, 120000, 183000, 235959];

pub struct Table {
    pub schema: Schema,
    pub points: Points,
    /// Row by row; `None` is a blank. Dates and times are keys.
    pub rows: Vec<Vec<Option<Value>>>,
}

fn cell(column: usize, rng: &mut StdRng) -> Value {
    let decimal = |digits: i64, scale| Value::Number(Decimal::new(digits.into(), scale));
    let date = |rng: &mut StdRng| {
        let shift = *[0, 0, 0, -1, 3, 30].choose(rng).unwrap();
        date_of(day_number(*DATES.choose(rng).unwrap()) + shift).unwrap()
    };
    match (column, COLUMNS[column].1) {
        (2, _) => rng.random_range(-999_999..999_999).into(),
        (3, _) => decimal(rng.random_range(-60..60) * 5, 2),
        (5, _) => decimal(rng.random_range(-9_999_999..9_999_999) * 50, 2),
        (_, Kind::Int) => rng.random_range(-9..=12).into(),
        (_, Kind::Real) => decimal(rng.random_range(-12..30), 1),
        (_, Kind::Bool) => rng.random::<bool>().into(),
        (_, Kind::Text) => Value::Text(TEXTS.choose(rng).unwrap().to_string()),
        (_, Kind::Date(TIMED)) => (date(rng) * 1_000_000 + CLOCKS.choose(rng).unwrap()).into(),
        (_, Kind::Date(_)) => date(rng).into(),
        (_, Kind::Clock) => (*CLOCKS.choose(rng).unwrap()).into(),
    }
}

/// A schema whose inputs are of some kinds, and as yet unmeasured.
pub fn schema(name: &str, columns: &[(&str, Kind)]) -> Schema {
    let sorts = Vec::from_iter(columns.iter().map(|(_, kind)| kind.sort()));
    let mut schema = Schema::from(&Predicate::with_sorts(name, &sorts));
    for (input, (name, kind)) in schema.inputs.iter_mut().zip(columns) {
        input.name = name.to_string();
        input.kind = *kind;
    }
    schema
}

impl Table {
    pub fn draw(rng: &mut StdRng) -> Self {
        let mut schema = schema("r", &COLUMNS.map(|(name, kind, _)| (name, kind)));
        let mut rows = vec![Vec::new(); ROWS];
        let mut columns = Vec::new();
        for (position, input) in schema.inputs.iter_mut().enumerate() {
            // Exports are also told of empty text in this way.
            input.has_blanks = COLUMNS[position].2 || input.kind == Kind::Text;
            let mut column = Column::new(&input.param());
            let mut blanks = Vec::new();
            for row in &mut rows {
                let value = cell(position, rng);
                let is_blank = COLUMNS[position].2 && rng.random_ratio(1, 5);
                column.push(&value);
                blanks.push(is_blank);
                row.push((!is_blank).then_some(value));
            }
            columns.push((column, blanks));
        }
        let points = Points::from_columns(ROWS, columns);
        schema.measure(&points);
        Self {
            schema,
            points,
            rows,
        }
    }

    /// Each row, with each cell spelled by `spell` and the cells joined by `separator`.
    pub fn spelled(
        &self,
        separator: &str,
        spell: impl Fn(&Input, Option<&Value>) -> String,
    ) -> Vec<String> {
        let line = |row: &Vec<Option<Value>>| {
            let cells = self.schema.inputs.iter().zip(row);
            Vec::from_iter(cells.map(|(input, cell)| spell(input, cell.as_ref()))).join(separator)
        };
        self.rows.iter().map(line).collect()
    }
}

/// The year, month, day, hour, minute and second of a key.
pub fn fields(key: &Value) -> [i64; 6] {
    let (date, time) = split(key.to_string().parse().unwrap());
    [
        date / 10_000,
        date / 100 % 100,
        date % 100,
        time / 10_000,
        time / 100 % 100,
        time % 100,
    ]
}

/// Text, a date or a time as the table writes it; `None` for any other cell.
pub fn written(kind: Kind, cell: &Value) -> Option<String> {
    if let Value::Text(text) = cell {
        return Some(text.clone());
    } else if !matches!(kind, Kind::Date(_) | Kind::Clock) {
        return None;
    }
    let [year, month, day, hour, minute, second] = fields(cell);
    let half = if hour < 12 { "AM" } else { "pm" };
    let clock = format!("{}:{minute:02}:{second:02} {half}", (hour + 11) % 12 + 1);
    Some(match kind {
        Kind::Date(DAY_FIRST) => format!("{day}.{month}.{year}"),
        Kind::Date(TIMED) => format!("{month}/{day}/{year} {clock}"),
        Kind::Clock => clock,
        _ => format!("{year}-{month:02}-{day:02}"),
    })
}
