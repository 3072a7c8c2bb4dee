//! Tables in JSON. Numbers and truth values have their types. A string may be a date or an amount, for which JSON has
//! none, unless its column shows it to be a code.

mod orient;
mod syntax;

use rustc_hash::FxHashMap;
use serde_json::value::RawValue;

use self::orient::Record;
use self::syntax::{Field, fields, text};
use super::{Cell, Form, Grid, GridColumn, Shape, Sheet};
use crate::error::quoted;
use crate::{Fault, Remark, limits};

/// Objects within a record are followed this deep; `{"size": {"kg": 3}}` gives the column `size.kg`.
const DEPTH: usize = 8;

#[derive(Default)]
struct Column {
    cells: GridColumn,
    has_numbers: bool,
    has_strings: bool,
}

#[derive(Default)]
struct Builder {
    columns: Vec<Column>,
    positions: FxHashMap<String, usize>,
    /// Indices into `columns`, from left to right.
    order: Vec<usize>,
    /// The row that is being added.
    row: usize,
    /// The column of its latest field.
    latest: Option<usize>,
}

impl Builder {
    fn add_fields(
        &mut self,
        fields: &[Field<'_>],
        prefix: &str,
        depth: usize,
    ) -> Result<(), String> {
        for (name, value) in fields {
            let name = prefix.to_owned() + name;
            if value.get().starts_with('{') && depth < DEPTH {
                let inner = self::fields(value).unwrap_or_default();
                self.add_fields(&inner, &(name + "."), depth + 1)?;
            } else {
                self.add_value(name, value)?;
            }
        }
        Ok(())
    }

    fn add_value(&mut self, name: String, value: &RawValue) -> Result<(), String> {
        let row = self.row;
        let column = self.column(name)?;
        if column.cells.rows() > row {
            return Err(format!("field {} occurs twice", quoted(&column.cells.name)));
        }
        let string;
        let cell = match value.get().as_bytes()[0] {
            b'n' => Cell::Blank,
            b't' => Cell::Truth(true),
            b'f' => Cell::Truth(false),
            b'[' | b'{' => Cell::Spelled(Form::Unknown, value.get()),
            b'"' => {
                column.has_strings = true;
                string = text(value);
                Cell::written(string.trim())
            }
            _ => {
                column.has_numbers = true;
                Cell::number(value.get())
            }
        };
        column.cells.set(row, cell);
        Ok(())
    }

    /// A new column goes right after the field before it, so that a field that the first rows lack does not take the
    /// last place, which is the outcome's.
    fn column(&mut self, name: String) -> Result<&mut Column, String> {
        let position = match self.positions.get(&name) {
            Some(&position) => position,
            None if self.columns.len() == limits::COLUMNS => return Err(limits::too_many_columns()),
            None => {
                let position = self.columns.len();
                let before = self.order.iter().position(|&at| Some(at) == self.latest);
                self.order.insert(before.map_or(0, |at| at + 1), position);
                self.columns.push(Column {
                    cells: GridColumn::new(&name),
                    ..Column::default()
                });
                self.positions.insert(name, position);
                position
            }
        };
        self.latest = Some(position);
        Ok(&mut self.columns[position])
    }

    /// The columns from left to right, all of full length.
    fn finish(mut self, remarks: &mut Vec<Remark>) -> Vec<GridColumn> {
        let writes_numbers = self.columns.iter().any(|column| column.has_numbers);
        let mut finished = Vec::new();
        for &position in &self.order {
            let mut column = std::mem::take(&mut self.columns[position]);
            // `"size": null` stands for a blank in each of `size.kg` and `size.cm`.
            let prefix = format!("{}.", column.cells.name);
            let is_empty = column.cells.cells().all(|cell| cell == Cell::Blank);
            if is_empty && self.positions.keys().any(|name| name.starts_with(&prefix)) {
                continue;
            }
            if column.cells.rows() < self.row {
                column.cells.set(self.row - 1, Cell::Blank);
            }
            if column.has_strings && holds_codes(&column, writes_numbers) {
                let name = quoted(&column.cells.name);
                let note =
                    format!("column {name} has its digits in quotes, so they are categories");
                remarks.push(Remark::Note(note));
                column.cells = as_text(&column.cells);
            }
            finished.push(column.cells);
        }
        finished
    }
}

/// Whether digits in quotes are codes: some open with a zero, or they recur in a file that writes other numbers bare.
/// Many programs quote all numbers, or the long ones.
fn holds_codes(column: &Column, writes_numbers: bool) -> bool {
    let cells = &column.cells;
    let is_padded = |cell| matches!(cell, Cell::Spelled(_, text) if super::is_padded(text));
    let is_integer = |cell| matches!(cell, Cell::Number(_) | Cell::Blank);
    cells.cells().any(is_padded)
        || writes_numbers
            && !column.has_numbers
            && cells.cells().all(is_integer)
            && cells.cells().any(|cell| cell != Cell::Blank)
            && cells.groups(cells.rows() / 2).is_some()
}

fn as_text(column: &GridColumn) -> GridColumn {
    let mut text = GridColumn::new(&column.name);
    for cell in column.cells() {
        text.push(Cell::Spelled(Form::Text, &cell.spelling()));
    }
    text
}

fn invalid(error: &serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    Fault::at(error.line() as u32, format!("not valid JSON: {cause}"))
}

/// The line of each record, if each has one to itself.
fn own_lines(source: &str, records: &[Record<'_>]) -> Option<Vec<u32>> {
    let mut lines = Vec::new();
    let mut line = 1;
    let mut counted = 0;
    for record in records {
        let Record::Object(object) = record else {
            return None;
        };
        let offset = object.get().as_ptr().addr() - source.as_ptr().addr();
        line += source[counted..offset].matches('\n').count() as u32;
        counted = offset;
        if lines.last() == Some(&line) {
            return None;
        }
        lines.push(line);
    }
    Some(lines)
}

/// A record on one line, for messages.
fn shown(record: &Record<'_>) -> String {
    let text = match record {
        Record::Object(object) => object.get().to_owned(),
        Record::Gathered(fields) => {
            let values: Vec<&str> = fields.iter().map(|(_, value)| value.get()).collect();
            values.join(",")
        }
    };
    text.replace('\n', " ") + "\n"
}

pub(super) fn read(sheet: Sheet) -> Result<Sheet, Fault> {
    let source = syntax::without_nans(&sheet.text);
    let values: Vec<&RawValue> = serde_json::Deserializer::from_str(&source)
        .into_iter()
        .collect::<Result<_, _>>()
        .map_err(|error| invalid(&error))?;
    let rows = orient::rows(&values);
    // Where records share a line, its number would not tell them apart, so each counts as one.
    let (lines, text) = match own_lines(&source, &rows.records) {
        Some(lines) => (lines, None),
        None => {
            let numbers = (1..=rows.records.len() as u32).collect();
            (numbers, Some(rows.records.iter().map(shown).collect()))
        }
    };
    let mut builder = Builder::default();
    for (record, &line) in rows.records.iter().zip(&lines) {
        let added = match record {
            Record::Gathered(fields) => builder.add_fields(fields, "", 0),
            Record::Object(object) => match fields(object) {
                Some(fields) => builder.add_fields(&fields, "", 0),
                None => Err("expected a record in braces".into()),
            },
        };
        added.map_err(|cause| Fault::at(line, cause))?;
        builder.row += 1;
        builder.latest = None;
        super::admit_cells(builder.row, builder.columns.len())?;
    }
    let mut remarks = Vec::new();
    let mut columns = builder.finish(&mut remarks);
    columns.retain(|column| Some(column.name.as_str()) != rows.index);
    if rows.is_nameless {
        columns.iter_mut().for_each(|column| column.name.clear());
    }
    Ok(Sheet {
        text: text.unwrap_or(sheet.text),
        shape: Shape::Records(Grid { columns, lines }),
        guessed: sheet.guessed,
        remarks,
    })
}
