//! Weka's ARFF, dense or sparse.

use graybox_core::calendar::{MONTHS, TIME_DIGITS};

use super::cell::date_key;
use super::{Cell, Form, Grid, GridColumn};
use crate::error::quoted;
use crate::{Fault, limits};

/// What the header says that a column holds.
enum Declared {
    Numbers,
    Truths,
    Categories,
    /// With the pattern of Java's `SimpleDateFormat`, if one is given.
    Dates(String),
}

struct Attribute {
    declared: Declared,
    /// What a sparse row leaves out.
    omitted: String,
}

/// Splits off one word or quoted text. A bare word ends where `ends` says.
fn token(text: &str, ends: impl Fn(char) -> bool) -> Result<(String, &str), &'static str> {
    let text = text.trim_start();
    let Some(quote) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) else {
        let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        return Ok((word.trim_end().into(), rest));
    };
    let mut word = String::new();
    let mut rest = text[1..].chars();
    loop {
        match rest.next().ok_or("a quote is never closed")? {
            '\\' => word.extend(rest.next().map(|c| match c {
                'n' => '\n',
                't' => '\t',
                other => other,
            })),
            c if c == quote => return Ok((word, rest.as_str())),
            c => word.push(c),
        }
    }
}

/// How a list of values is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Listing {
    /// Between commas or tabs, so that a bare value may hold spaces.
    Commas,
    /// Between spaces too.
    Spaces,
    /// Each after the number of its column.
    Sparse,
}

/// The values of a row or of a nominal attribute, each with its column.
fn values(mut text: &str, listing: Listing) -> Result<Vec<(usize, String)>, &'static str> {
    let ends = |c| matches!(c, ',' | '\t' | '%') || (c == ' ' && listing == Listing::Spaces);
    let mut values = Vec::new();
    while !text.trim().is_empty() && !text.trim_start().starts_with('%') {
        let mut column = values.len();
        if listing == Listing::Sparse {
            let (number, rest) = token(text, char::is_whitespace)?;
            column = number
                .parse()
                .map_err(|_| "expected the number of a column")?;
            text = rest;
        }
        let (value, rest) = token(text, ends)?;
        values.push((column, value));
        text = rest.trim_start().strip_prefix(',').unwrap_or(rest);
    }
    Ok(values)
}

/// The values of a dense list of which at least `expected` are known to be there.
fn dense_values(text: &str, expected: usize) -> Result<Vec<(usize, String)>, &'static str> {
    match values(text, Listing::Commas)? {
        found if found.len() < expected => values(text, Listing::Spaces),
        found => Ok(found),
    }
}

impl Attribute {
    /// Reads what follows the name.
    fn new(declaration: &str) -> Result<Self, String> {
        if let Some(list) = declaration.trim().strip_prefix('{') {
            let (list, _) = list.rsplit_once('}').ok_or("a `{` is never closed")?;
            let classes = dense_values(list, 2)?;
            let is_truth = |class: &str| ["true", "false"].contains(&&*class.to_lowercase());
            let declared = if classes.iter().all(|(_, class)| is_truth(class)) {
                Declared::Truths
            } else {
                Declared::Categories
            };
            let (_, omitted) = classes.into_iter().next().unwrap_or_default();
            return Ok(Self { declared, omitted });
        }
        let (kind, rest) = token(declaration, char::is_whitespace)?;
        let (declared, omitted) = match kind.to_lowercase().as_str() {
            "numeric" | "real" | "integer" => (Declared::Numbers, "0"),
            "string" => (Declared::Categories, ""),
            "date" => (Declared::Dates(token(rest, |c| c == '%')?.0), ""),
            _ => {
                let kind = quoted(&kind);
                return Err(format!("attributes of type {kind} are not supported"));
            }
        };
        let omitted = omitted.into();
        Ok(Self { declared, omitted })
    }

    fn cell<'a>(&self, value: &'a str) -> Cell<'a> {
        match &self.declared {
            _ if value == "?" => Cell::written(value),
            Declared::Numbers => Cell::number(value),
            Declared::Truths => Cell::written(value),
            Declared::Categories => Cell::Spelled(Form::Text, value),
            Declared::Dates(pattern) => {
                moment(value, pattern).map_or(Cell::written(value), Cell::Moment)
            }
        }
    }
}

/// The key of a date in a pattern such as `yy-MM-dd HH:mm`. `None` also for rarer letters, such as those for a zone.
fn moment(mut text: &str, mut pattern: &str) -> Option<i64> {
    const LETTERS: &str = "yMdHms";
    let mut fields = [0, 1, 1, 0, 0, 0];
    while let Some(letter) = pattern.chars().next() {
        if let Some(rest) = pattern.strip_prefix('\'') {
            let (literal, rest) = rest.split_once('\'')?;
            text = text.strip_prefix(literal)?;
            pattern = rest;
            continue;
        } else if !letter.is_ascii_alphabetic() {
            text = text.strip_prefix(letter)?;
            pattern = &pattern[letter.len_utf8()..];
            continue;
        }
        let field = &mut fields[LETTERS.find(letter)?];
        let width = pattern.len() - pattern.trim_start_matches(letter).len();
        pattern = &pattern[width..];
        if letter == 'M' && width >= 3 {
            let start = text.get(..3)?;
            let is_named = |name: &&str| name.eq_ignore_ascii_case(start);
            *field = MONTHS.iter().position(is_named)? as i64 + 1;
            text = text.trim_start_matches(char::is_alphabetic);
            continue;
        }
        // A field that touches the next one has its full width.
        let length = if pattern.starts_with(|next: char| next.is_ascii_alphabetic()) {
            width
        } else {
            text.bytes().take_while(u8::is_ascii_digit).count()
        };
        let (digits, rest) = text.split_at_checked(length)?;
        *field = digits.parse::<u16>().ok()?.into();
        if letter == 'y' && length == 2 {
            *field = crate::table::full_year(*field);
        }
        text = rest;
    }
    let [year, month, day, hour, minute, second] = fields;
    let date = date_key(year, month, day)?;
    let time = hour * 10_000 + minute * 100 + second;
    let key = if time == 0 {
        date
    } else {
        date * TIME_DIGITS + time
    };
    (text.is_empty() && hour < 24 && minute < 60 && second < 60).then_some(key)
}

pub(super) fn read(text: &str) -> Result<Grid, Fault> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let mut lines = lines.filter(|(_, text)| !text.is_empty() && !text.starts_with('%'));
    let mut grid = Grid::default();
    let mut attributes = Vec::new();
    for (line, text) in lines.by_ref() {
        let (keyword, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match keyword.to_lowercase().as_str() {
            "@relation" => {}
            "@data" => break,
            "@attribute" if attributes.len() == limits::COLUMNS => {
                return Err(Fault::at(line, limits::too_many_columns()));
            }
            "@attribute" => {
                let (name, declaration) = token(rest, |c| c.is_whitespace() || c == '{')
                    .map_err(|cause| Fault::at(line, cause))?;
                grid.columns.push(GridColumn::new(name));
                attributes
                    .push(Attribute::new(declaration).map_err(|cause| Fault::at(line, cause))?);
            }
            _ => return Err(Fault::at(line, "expected @attribute or @data")),
        }
    }
    for (line, text) in lines {
        add_row(&mut grid, &attributes, text).map_err(|cause| Fault::at(line, cause))?;
        grid.lines.push(line);
        super::admit_cells(grid.lines.len(), attributes.len())?;
    }
    Ok(grid)
}

fn add_row(grid: &mut Grid, attributes: &[Attribute], text: &str) -> Result<(), String> {
    let width = attributes.len();
    let sparse = text
        .strip_prefix('{')
        .and_then(|inner| inner.strip_suffix('}'));
    let values = match sparse {
        Some(inner) => values(inner, Listing::Sparse)?,
        None => dense_values(text, width)?,
    };
    let ends = values.iter().map(|(column, _)| column.saturating_add(1));
    let found = ends.max().unwrap_or(0);
    if found > width || (sparse.is_none() && found < width) {
        return Err(format!(
            "the table has {width} columns, but this row has {found}"
        ));
    }
    let mut row: Vec<&str> = attributes.iter().map(|one| &*one.omitted).collect();
    for (column, value) in &values {
        row[*column] = value;
    }
    for ((column, attribute), value) in grid.columns.iter_mut().zip(attributes).zip(row) {
        column.push(attribute.cell(value));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::moment;

    #[test]
    fn dates_follow_their_declared_pattern() {
        assert_eq!(moment("24-01-15", "yy-MM-dd"), Some(20240115));
        assert_eq!(moment("20240115", "yyyyMMdd"), Some(20240115));
        assert_eq!(moment("3 May 99", "d MMM yy"), Some(19990503));
        let timed = moment("02/01/2024T9:30", "MM/dd/yyyy'T'H:mm");
        assert_eq!(timed, Some(20240201093000));
        assert_eq!(moment("24-13-15", "yy-MM-dd"), None);
    }
}
