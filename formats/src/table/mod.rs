//! Tables as people save them. One pass surveys the columns and a second reads the values, so no cell is kept.

mod cell;
mod columns;
mod date;
mod header;
mod kind;
mod label;
mod layout;
mod number;
mod saved;
mod scan;
mod separator;
mod survey;

pub use graybox_core::calendar::{DateOrder, DateStyle};
use graybox_core::{Budget, Column, Examples, Predicate, Value};
use rustc_hash::FxHashMap;

use self::columns::{Columns, Feed, names_an_identifier};
use self::kind::{Conventions, Kind};
use self::label::{Classes, Labels};
use self::layout::Layout;
pub use self::saved::Saved;
use self::survey::Survey;
use crate::error::{Pace, lines, quoted};
use crate::{Fault, ReadError};

/// What separates a number's fraction from its whole part. The other of the two may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// How to read a table. Whatever is unset is detected. A column is given by its name or its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TableOptions {
    /// The column of outcomes; by default the last.
    pub label: Option<String>,
    /// The outcomes that count as positive.
    pub positive: Vec<String>,
    /// Columns that no formula may use.
    pub ignore: Vec<String>,
    /// Columns to use even though they look like identifiers.
    pub keep: Vec<String>,
    /// Columns to read as categories even though they look like numbers.
    pub text: Vec<String>,
    /// An ASCII character; a space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    /// Whether a row names the columns.
    pub header: Option<bool>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// The order of dates that do not open with a year of four digits.
    pub dates: Option<DateOrder>,
}

/// Something that the user should know about how a file was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// A choice that was made for them.
    Note(String),
    /// Data was left out, or looks mistyped.
    Warning(String),
}

/// A table as a learning problem.
#[derive(Clone, Debug)]
pub struct Table {
    /// One predicate, and an example for each complete row, with its line number.
    pub examples: Examples,
    /// For each parameter, how its dates are written.
    pub dates: Vec<Option<DateStyle>>,
    /// The parameters whose values go up by one from row to row. They may be identifiers, or not.
    pub counters: Vec<usize>,
    /// For the user.
    pub remarks: Vec<Remark>,
}

/// Reads a table. With a `saved` formula, the predicate has that formula's parameters, in its order.
pub fn read_table(
    text: &str,
    options: &TableOptions,
    saved: Option<Saved<'_>>,
    budget: &Budget,
) -> Result<Table, ReadError> {
    let (mut remarks, mut pace) = (Vec::new(), Pace::new(budget));
    let layout = Layout::find(text, options, &mut remarks)?;
    let columns = Columns::new(&layout.names, |column| layout.blank[column]);
    let label = match (&options.label, saved.and_then(|saved| saved.label(&columns))) {
        (Some(name), _) => columns.resolve(name)?,
        (None, Some(column)) => column,
        (None, None) => columns.present.last().map_or(0, |(column, _)| *column),
    };

    let mut surveys = vec![Survey::default(); layout.names.len()];
    for (survey, name) in surveys.iter_mut().zip(&layout.names) {
        survey.counts_numbers = names_an_identifier(name);
    }
    // Data frames save their index first, without a name.
    surveys[0].counts_numbers |= layout.names[0].is_empty() && !layout.names[label].is_empty();
    let mut classes = Classes::default();
    layout.rows(&mut pace, |line, cells| {
        if classes.observe(line, &cells[label])? {
            let inputs = surveys.iter_mut().zip(cells).enumerate().filter(|(column, _)| *column != label);
            inputs.for_each(|(_, (survey, cell))| survey.observe(line, cell));
        }
        Ok(())
    })?;

    if let Some(only) = classes.sole().filter(|_| saved.is_none() && options.label.is_none()) {
        let (only, column) = (quoted(only), quoted(columns.name(label)));
        remarks.push(Remark::Warning(format!(
            "every row has {only} in column {column}; if that is not the label, use --label"
        )));
    }
    let name = saved.map(|saved| saved.predicate.name.as_str());
    let labels = classes.decide(columns.name(label), &options.positive, name)?;
    let conventions = Conventions::of(&surveys, layout.separator(), options);
    let feeds = match saved {
        Some(saved) => saved.feeds(&columns, label, &surveys, &conventions, &mut remarks)?,
        None => columns.feeds(label, &surveys, &conventions, options, &mut remarks)?,
    };
    let counts = |survey: &Survey| !survey.jumps && survey.cells > 2;
    let counters = (0..feeds.len()).filter(|&arg| counts(&surveys[feeds[arg].column])).collect();
    drop(surveys);

    let examples = load(&layout, (label, &labels), &feeds, &mut pace, &mut remarks)?;
    remarks.extend(feeds.iter().zip(examples.points(0).columns()).filter_map(near_duplicates));
    let dates = feeds.iter().map(|feed| if let Kind::Date(style) = feed.kind { Some(style) } else { None });
    Ok(Table { examples, dates: dates.collect(), counters, remarks })
}

fn load(
    layout: &Layout<'_>,
    (label, labels): (usize, &Labels),
    feeds: &[Feed],
    pace: &mut Pace<'_>,
    remarks: &mut Vec<Remark>,
) -> Result<Examples, ReadError> {
    let mut examples = Examples::default();
    let params = feeds.iter().map(|feed| feed.param.clone()).collect();
    examples.add_predicate(Predicate { name: labels.name.clone(), params });
    let mut values = vec![Value::Bool(false); feeds.len()];
    // The lines left out for a gap in each feed, and last those without a label.
    let mut gaps = vec![Vec::new(); feeds.len() + 1];
    layout.rows(pace, |line, cells| {
        let Some(&positive) = labels.meanings.get(&*cells[label]) else {
            gaps[feeds.len()].push(line);
            return Ok(());
        };
        for (arg, feed) in feeds.iter().enumerate().filter(|(_, feed)| !feed.param.ignored) {
            let fault = |cause| Fault::at(line, format!("in column {}, {cause}", quoted(&feed.param.name)));
            if !feed.kind.read(&cells[feed.column], &mut values[arg]).map_err(fault)? {
                gaps[arg].push(line);
                return Ok(());
            }
        }
        examples.add_point(0, &values, positive, line).map_err(|error| Fault::at(line, error.to_string()))
    })?;
    let describe = |(arg, numbers): (usize, &Vec<u32>)| {
        let what = feeds
            .get(arg)
            .map_or("a label".into(), |feed| format!("a value in column {}", quoted(&feed.param.name)));
        format!("left out for lack of {what}: {}", lines(numbers))
    };
    let mut warnings = gaps.iter().enumerate().filter(|(_, lines)| !lines.is_empty()).map(describe);
    if examples.constraints().len() == 0 {
        let cause = warnings
            .next()
            .map_or("there is no data row".into(), |first| format!("every row is incomplete; {first}"));
        return Err(Fault::new(format!("no examples: {cause}")).into());
    }
    remarks.extend(warnings.map(Remark::Warning));
    Ok(examples)
}

/// Categories are compared as written, here and in exported code, so two spellings of one deserve a warning.
fn near_duplicates((feed, column): (&Feed, &Column)) -> Option<Remark> {
    const LOOKED_AT: usize = 10_000;
    let Column::Text { names, .. } = column else { return None };
    let mut seen = FxHashMap::default();
    let mut words = names.iter().take(LOOKED_AT).filter(|name| name.chars().count() > 1);
    let (first, second) = words.find_map(|name| Some((seen.insert(cell::folded(name), name)?, name)))?;
    let (column, first, second) = (quoted(&feed.param.name), quoted(first), quoted(second));
    Some(Remark::Warning(format!(
        "column {column} spells {first} also as {second}; they count as different values"
    )))
}
