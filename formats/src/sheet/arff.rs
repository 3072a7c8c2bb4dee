//! Weka's ARFF, dense or sparse.

use super::{Declared, Grid, GridColumn};
use crate::error::quoted;
use crate::{Fault, limits};

/// Splits off one word or quoted text. A bare word ends where `ends` says.
fn token(text: &str, ends: impl Fn(char) -> bool) -> Result<(String, &str), &'static str> {
    let text = text.trim_start();
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) else {
        let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        return Ok((word.trim_end().into(), rest));
    };
    let (mut word, mut rest) = (String::new(), text[1..].chars());
    loop {
        match rest.next().ok_or("a quote is never closed")? {
            '\\' => word.extend(rest.next().map(|c| {
                if c == 'n' {
                    '\n'
                } else if c == 't' {
                    '\t'
                } else {
                    c
                }
            })),
            c if c == quote => return Ok((word, rest.as_str())),
            c => word.push(c),
        }
    }
}

/// The values of a row, or of a nominal attribute. In a sparse row, each follows the number of its column.
fn values(mut text: &str, is_sparse: bool) -> Result<Vec<(usize, String)>, &'static str> {
    let mut values = Vec::new();
    while !text.trim().is_empty() && !text.trim_start().starts_with('%') {
        let mut column = values.len();
        if is_sparse {
            let (number, rest) = token(text, char::is_whitespace)?;
            (column, text) = (
                number
                    .parse()
                    .map_err(|_| "expected the number of a column")?,
                rest,
            );
        }
        let (value, rest) = token(text, |c| matches!(c, ',' | '\t' | '%'))?;
        values.push((column, value));
        text = rest.trim_start().strip_prefix(',').unwrap_or(rest);
    }
    Ok(values)
}

/// The column, and what a sparse row leaves out of it.
fn attribute(declaration: &str) -> Result<(GridColumn, String), String> {
    let (name, kind) = token(declaration, |c| c.is_whitespace() || c == '{')?;
    let (declared, omitted) = match kind.trim().strip_prefix('{') {
        Some(list) => {
            let list = values(
                list.rsplit_once('}').ok_or("a `{` is never closed")?.0,
                false,
            )?;
            let is_flag = list
                .iter()
                .all(|(_, value)| ["true", "false"].contains(&&*value.to_lowercase()));
            let first = list.into_iter().next().unwrap_or_default().1;
            (
                if is_flag {
                    Declared::Unknown
                } else {
                    Declared::Text
                },
                first,
            )
        }
        None => match kind
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .to_lowercase()
            .as_str()
        {
            "numeric" | "real" | "integer" => (Declared::Numbers, "0".into()),
            "string" => (Declared::Text, String::new()),
            "date" => (Declared::Unknown, String::new()),
            other => {
                return Err(format!(
                    "attributes of type {} are not supported",
                    quoted(other)
                ));
            }
        },
    };
    Ok((GridColumn::new(name, declared), omitted))
}

pub(super) fn read(text: &str) -> Result<Grid, Fault> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let mut lines = lines.filter(|(_, text)| !text.is_empty() && !text.starts_with('%'));
    let (mut grid, mut omitted) = (Grid::default(), Vec::new());
    for (line, text) in lines.by_ref() {
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match keyword.to_lowercase().as_str() {
            "@relation" => {}
            "@data" => break,
            "@attribute" if omitted.len() == limits::COLUMNS => {
                return Err(Fault::at(
                    line,
                    format!("more than {} columns", limits::COLUMNS),
                ));
            }
            "@attribute" => {
                let (column, zero) = attribute(rest).map_err(|cause| Fault::at(line, cause))?;
                grid.columns.push(column);
                omitted.push(zero);
            }
            _ => return Err(Fault::at(line, "expected @attribute or @data")),
        }
    }
    for (line, text) in lines {
        let sparse = text
            .strip_prefix('{')
            .and_then(|inner| inner.strip_suffix('}'));
        let values = values(sparse.unwrap_or(text), sparse.is_some())
            .map_err(|cause| Fault::at(line, cause))?;
        let (width, found) = (
            omitted.len(),
            values
                .iter()
                .map(|(column, _)| column.saturating_add(1))
                .max()
                .unwrap_or(0),
        );
        if found > width || (sparse.is_none() && found < width) {
            return Err(Fault::at(
                line,
                format!("the table has {width} columns, but this row has {found}"),
            ));
        }
        let mut cells: Vec<&str> = omitted.iter().map(String::as_str).collect();
        values
            .iter()
            .for_each(|(column, value)| cells[*column] = value);
        grid.columns
            .iter_mut()
            .zip(cells)
            .for_each(|(column, cell)| column.push(cell));
        grid.lines.push(line);
        super::packed::admit_cells(grid.lines.len(), width)?;
    }
    Ok(grid)
}
