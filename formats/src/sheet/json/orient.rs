//! Where the rows of a JSON file are. The names of the orientations are those of pandas.

use rustc_hash::FxHashMap;
use serde_json::value::RawValue;

use super::syntax::{Field, fields, items, text};

/// One row.
pub(super) enum Record<'a> {
    /// It is an object of its own.
    Object(&'a RawValue),
    /// Its fields were gathered from elsewhere.
    Gathered(Vec<Field<'a>>),
}

/// The rows of a file.
pub(super) struct Rows<'a> {
    pub(super) records: Vec<Record<'a>>,
    /// A field that only numbers the rows.
    pub(super) index: Option<&'static str>,
    /// The fields are named by their positions, for lack of names.
    pub(super) is_nameless: bool,
}

impl<'a> Rows<'a> {
    fn new(records: impl IntoIterator<Item = Record<'a>>) -> Self {
        Self {
            records: records.into_iter().collect(),
            index: None,
            is_nameless: false,
        }
    }

    fn of_objects(objects: impl IntoIterator<Item = &'a RawValue>) -> Self {
        Self::new(objects.into_iter().map(Record::Object))
    }
}

/// The rows in the top-level values of a file. Several values are a row each.
pub(super) fn rows<'a>(values: &[&'a RawValue]) -> Rows<'a> {
    let found = match values {
        [only] => match (items(only), fields(only)) {
            (Some(list), _) => by_values(&list).or(Some(Rows::of_objects(list))),
            (_, Some(fields)) => split(&fields)
                .or_else(|| wrapped(&fields))
                .or_else(|| by_lists(&fields))
                .or_else(|| by_keys(&fields)),
            _ => None,
        },
        _ => None,
    };
    found.unwrap_or_else(|| Rows::of_objects(values.iter().copied()))
}

fn member<'a>(fields: &[Field<'a>], wanted: &str) -> Option<&'a RawValue> {
    let (_, value) = fields.iter().find(|(name, _)| name == wanted)?;
    Some(value)
}

/// Lists of values under `names`.
fn listed<'a>(names: &[String], lists: &[&'a RawValue]) -> Option<Rows<'a>> {
    let record = |list: &&'a RawValue| {
        let values = items(list).filter(|values| values.len() == names.len())?;
        Some(Record::Gathered(
            names.iter().cloned().zip(values).collect(),
        ))
    };
    let records: Vec<Record<'a>> = lists.iter().map(record).collect::<Option<_>>()?;
    Some(Rows::new(records))
}

/// `[[1, 2], [3, 4]]`
fn by_values<'a>(lists: &[&'a RawValue]) -> Option<Rows<'a>> {
    let width = items(lists.first()?)?.len();
    let names: Vec<String> = (1..=width).map(|number| number.to_string()).collect();
    Some(Rows {
        is_nameless: true,
        ..listed(&names, lists)?
    })
}

/// `{"columns": ["a", "b"], "data": [[1, 2], [3, 4]]}`
fn split<'a>(fields: &[Field<'a>]) -> Option<Rows<'a>> {
    let names = items(member(fields, "columns")?)?;
    let names: Vec<String> = names.into_iter().map(text).collect();
    listed(&names, &items(member(fields, "data")?)?)
}

/// `{"rows": [{"a": 1}]}`, with anything but another list of records beside it.
fn wrapped<'a>(fields: &[Field<'a>]) -> Option<Rows<'a>> {
    let holds_records = |value: &&RawValue| {
        let inside = value.get().strip_prefix('[');
        inside.is_some_and(|inside| inside.trim_start().starts_with('{'))
    };
    let mut lists = fields.iter().map(|field| field.1).filter(holds_records);
    let (Some(list), None) = (lists.next(), lists.next()) else {
        return None;
    };
    let key = member(fields, "schema")
        .and_then(self::fields)
        .and_then(|schema| items(member(&schema, "primaryKey")?));
    let is_numbered = key.is_some_and(|key| key.iter().map(|name| text(name)).eq(["index"]));
    Some(Rows {
        index: is_numbered.then_some("index"),
        ..Rows::of_objects(items(list)?)
    })
}

/// `{"a": [1, 3], "b": [2, 4]}`
fn by_lists<'a>(fields: &[Field<'a>]) -> Option<Rows<'a>> {
    let mut rows: Vec<Vec<Field<'a>>> = Vec::new();
    for (name, list) in fields {
        let values = items(list).filter(|values| rows.is_empty() || values.len() == rows.len())?;
        rows.resize(values.len(), Vec::new());
        for (row, value) in rows.iter_mut().zip(values) {
            row.push((name.clone(), value));
        }
    }
    Some(Rows::new(rows.into_iter().map(Record::Gathered)))
}

/// `{"a": {"0": 1, "1": 3}, ...}` with a column for each outer key, or `{"0": {"a": 1, "b": 2}, ...}` with a row.
fn by_keys<'a>(outer: &[Field<'a>]) -> Option<Rows<'a>> {
    let inner: Vec<Vec<Field<'a>>> = outer
        .iter()
        .map(|(_, value)| fields(value))
        .collect::<Option<_>>()?;
    let mut positions = FxHashMap::default();
    let mut crossed: Vec<Vec<Field<'a>>> = Vec::new();
    for ((name, _), members) in outer.iter().zip(&inner) {
        for (key, value) in members {
            let position = *positions.entry(key).or_insert(crossed.len());
            if position == crossed.len() {
                crossed.push(Vec::new());
            }
            crossed[position].push((name.clone(), value));
        }
    }
    // Columns have names where rows have numbers, hold values of one type, and are fewer than rows.
    let is_numbered = |fields: &[Field<'_>]| {
        let opens_with_digit = |name: &str| name.starts_with(|c: char| c.is_ascii_digit());
        fields.iter().all(|(name, _)| opens_with_digit(name))
    };
    let evidence = |keys: &[Field<'_>], columns: &[Vec<Field<'_>>]| {
        let is_uniform = columns.iter().all(|column| has_one_type(column));
        (
            !is_numbered(keys),
            is_uniform,
            keys.len() < columns[0].len(),
        )
    };
    let first = inner.first().filter(|first| !first.is_empty())?;
    Some(if evidence(outer, &inner) >= evidence(first, &crossed) {
        Rows::new(crossed.into_iter().map(Record::Gathered))
    } else {
        Rows::of_objects(outer.iter().map(|field| field.1))
    })
}

fn has_one_type(column: &[Field<'_>]) -> bool {
    let mut types = column
        .iter()
        .filter_map(|(_, value)| match value.get().as_bytes()[0] {
            b'n' => None,
            b'f' => Some(b't'),
            b'-' | b'0'..=b'9' => Some(b'0'),
            opening => Some(opening),
        });
    let first = types.next();
    types.all(|other| Some(other) == first)
}
