//! JSON records: a list of objects, an object that holds one such list, or an object on each line.

use std::fmt;

use rustc_hash::FxHashMap;
use serde_core::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Declared, Grid, GridColumn, Shape, Sheet};
use crate::error::quoted;
use crate::{Fault, limits};

/// Objects within a record are followed this deep; `{"size": {"kg": 3}}` gives the column `size.kg`.
const DEPTH: usize = 8;

/// The fields of an object in their order, unparsed, so that numbers keep all their digits.
struct Fields<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Fields<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a record")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

fn records(text: &str) -> Result<Vec<&RawValue>, serde_json::Error> {
    let values: Vec<&RawValue> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect::<Result<_, _>>()?;
    let [only] = values[..] else {
        return Ok(values);
    };
    if only.get().starts_with('[') {
        return serde_json::from_str(only.get());
    }
    let Fields(fields) = serde_json::from_str(only.get())?;
    let is_list = |value: &&RawValue| {
        value
            .get()
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with('{'))
    };
    match fields
        .into_iter()
        .map(|(_, value)| value)
        .filter(is_list)
        .collect::<Vec<_>>()[..]
    {
        [list] => serde_json::from_str(list.get()),
        _ => Ok(values),
    }
}

#[derive(Default)]
struct Builder {
    grid: Grid,
    positions: FxHashMap<String, usize>,
    /// For each column, whether it has held a string.
    has_strings: Vec<bool>,
}

impl Builder {
    /// Adds the fields of an object to the last row.
    fn add(&mut self, object: &RawValue, prefix: &str, depth: usize) -> Result<(), String> {
        let Fields(fields) =
            serde_json::from_str(object.get()).map_err(|_| "expected a record in braces")?;
        for (name, value) in fields {
            let (name, text) = (prefix.to_owned() + &name, value.get());
            let cell = match text.as_bytes()[0] {
                b'{' if depth < DEPTH => {
                    self.add(value, &(name + "."), depth + 1)?;
                    continue;
                }
                b'{' | b'[' => {
                    return Err(format!("field {} holds more than one value", quoted(&name)));
                }
                b'"' => serde_json::from_str::<String>(text).map_err(|error| error.to_string())?,
                b'n' => String::new(),
                _ => text.into(),
            };
            let at = *self.positions.entry(name).or_insert_with_key(|name| {
                self.grid
                    .columns
                    .push(GridColumn::new(name, Declared::Unknown));
                self.has_strings.push(false);
                self.has_strings.len() - 1
            });
            let (column, row) = (&mut self.grid.columns[at], self.grid.lines.len() - 1);
            if at == limits::COLUMNS {
                return Err(format!("more than {} columns", limits::COLUMNS));
            } else if column.rows() > row {
                return Err(format!("field {} occurs twice", quoted(&column.name)));
            }
            (column.rows()..row).for_each(|_| column.push(""));
            column.push(cell.trim());
            self.has_strings[at] |= text.starts_with(['"', 't', 'f']);
        }
        Ok(())
    }
}

pub(super) fn read(sheet: Sheet) -> Result<Sheet, Fault> {
    let text = sheet.text.as_str();
    let records = records(text).map_err(|error| {
        let message = error.to_string();
        Fault::at(
            error.line() as u32,
            format!(
                "not valid JSON: {}",
                message.split(" at line ").next().unwrap_or_default()
            ),
        )
    })?;
    let (mut builder, mut line, mut seen) = (Builder::default(), 1, 0);
    for record in &records {
        let offset = record.get().as_ptr().addr() - text.as_ptr().addr();
        line += text[std::mem::replace(&mut seen, offset)..offset]
            .matches('\n')
            .count() as u32;
        builder.grid.lines.push(line);
        builder
            .add(record, "", 0)
            .map_err(|cause| Fault::at(line, cause))?;
        super::packed::admit_cells(builder.grid.lines.len(), builder.grid.columns.len())?;
    }
    let Builder {
        mut grid,
        has_strings,
        ..
    } = builder;
    for (column, _) in grid
        .columns
        .iter_mut()
        .zip(has_strings)
        .filter(|(_, has_strings)| !has_strings)
    {
        column.declared = Declared::Numbers;
    }
    // Where records share a line, its number would not tell them apart, so each counts as one.
    if grid.lines.windows(2).any(|pair| pair[0] == pair[1]) {
        grid.lines = (1..=records.len() as u32).collect();
        let text = records
            .iter()
            .map(|record| record.get().replace('\n', " ") + "\n")
            .collect();
        return Ok(Sheet {
            text,
            shape: Shape::Records(grid),
            guessed: sheet.guessed,
            remarks: Vec::new(),
        });
    }
    Ok(Sheet {
        shape: Shape::Records(grid),
        ..sheet
    })
}
