//! What a column holds, decided from its survey, and how to read its cells.

use graybox_core::Value;

use super::cell::{boolean, is_gap, truth};
use super::date::{Written, clock};
use super::layout::Layout;
use super::survey::{FEW, Survey, Tally};
use super::{DateOrder, DateStyle, DecimalMark, Remark, TableOptions, number};
use crate::Fault;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number { mark: DecimalMark, integral: bool },
    Date(DateStyle),
    Clock,
    Bool,
    Text,
}

impl Kind {
    /// What its values are, however they are written.
    pub(super) fn of_values(self) -> graybox_core::Kind {
        match self {
            Self::Number { integral: true, .. } => graybox_core::Kind::Int,
            Self::Number { .. } => graybox_core::Kind::Real,
            Self::Date(style) => graybox_core::Kind::Date(style),
            Self::Clock => graybox_core::Kind::Clock,
            Self::Bool => graybox_core::Kind::Bool,
            Self::Text => graybox_core::Kind::Text,
        }
    }

    /// Stores the value of a cell, reusing the memory of `value`. False for a gap.
    pub(super) fn read(self, cell: &str, value: &mut Value) -> Result<bool, String> {
        let (read, expected) = match (self, &mut *value) {
            (Self::Number { mark, .. }, _) => {
                let any = || {
                    number::read(cell, mark)
                        .ok()
                        .map(|(number, _)| Value::Number(number))
                };
                (
                    number::small_integer(cell).map(Value::from).or_else(any),
                    "a number",
                )
            }
            (Self::Date(style), _) => (
                Written::parse(cell)
                    .and_then(|date| date.key(style.order, style.timed))
                    .map(Value::from),
                "a date",
            ),
            (Self::Clock, _) => (clock(cell).map(Value::from), "a time of day"),
            (Self::Bool, _) => (
                boolean(cell).or_else(|| truth(cell)).map(Value::Bool),
                "true or false",
            ),
            (Self::Text, Value::Text(text)) => {
                cell.clone_into(text);
                return Ok(true);
            }
            (Self::Text, _) => (Some(Value::Text(cell.into())), ""),
        };
        match read {
            Some(read) => *value = read,
            None if is_gap(cell) => return Ok(false),
            None => return Err(format!("{} is not {expected}", quoted(cell))),
        }
        Ok(true)
    }
}

/// What holds for the whole file. One column's `0,5` settles another's `1,234`.
pub(super) struct Conventions {
    mark: Option<DecimalMark>,
    order: Option<DateOrder>,
    forced_mark: Option<DecimalMark>,
    forced_order: Option<DateOrder>,
    /// Semicolons separate cells where commas mark decimals.
    semicolons: bool,
    clocks_are_text: bool,
}

fn only<T: Copy + PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}

fn fitting<T: Copy>(choices: &[T], misfits: &[Tally]) -> Vec<T> {
    choices
        .iter()
        .zip(misfits)
        .filter(|(_, misfits)| misfits.count == 0)
        .map(|(choice, _)| *choice)
        .collect()
}

fn fault_at(first: &Option<(u32, String)>, name: &str, complaint: &str) -> Fault {
    let (line, cell) = first.clone().unwrap_or_default();
    Fault::at(
        line,
        format!("{} in column {} {complaint}", quoted(&cell), quoted(name)),
    )
}

impl Conventions {
    pub(super) fn of(surveys: &[Survey], layout: &Layout<'_>, options: &TableOptions) -> Self {
        let clean = || surveys.iter().filter(|survey| survey.words.count == 0);
        let marks = clean()
            .filter_map(|survey| only(fitting(&DecimalMark::BOTH, &survey.misfits).into_iter()));
        let orders = clean().filter_map(|survey| {
            only(fitting(&DateOrder::ALL[1..], &survey.date_misfits[1..]).into_iter())
        });
        Self {
            mark: only(marks),
            order: only(orders),
            forced_mark: options
                .decimal
                .or(layout.is_workbook.then_some(DecimalMark::Point)),
            forced_order: options.dates,
            semicolons: layout.separator() == b';',
            clocks_are_text: options.clocks_are_text,
        }
    }

    /// The kind of a column, by its cells alone.
    pub(super) fn infer(
        &self,
        survey: &Survey,
        name: &str,
        remarks: &mut Vec<Remark>,
    ) -> Result<Kind, Fault> {
        let (known, values) = (survey.cells - survey.gaps, survey.numbers.max(survey.dates));
        if survey.is_text {
            return Ok(Kind::Text);
        } else if survey.too_long.count > 0 && survey.too_long.count == survey.words.count {
            return Err(fault_at(
                &survey.too_long.first,
                name,
                "has more than 1000 digits",
            ));
        } else if known > 0 && survey.booleans == known {
            // With gaps it has three values, so it is text.
            return Ok(if survey.gaps == 0 {
                Kind::Bool
            } else {
                Kind::Text
            });
        } else if known > 0 && survey.clocks == known && !self.clocks_are_text {
            return Ok(Kind::Clock);
        } else if 2 * values <= known {
            return Ok(Kind::Text);
        }
        let (strays, complaint) = match survey.dates {
            _ if survey.words.count > 0 && survey.numbers >= survey.dates => {
                (&survey.words, "is not a number")
            }
            _ if survey.words.count > 0 => (&survey.words, "is not a date"),
            dates if dates > survey.numbers => return self.date(survey, name, None),
            _ if survey.other_units.count > 0 => {
                (&survey.other_units, "has another unit than the cells above")
            }
            _ => return self.number(survey, name, remarks),
        };
        let fault = fault_at(&strays.first, name, complaint);
        // Among few codes, one that recurs is no slip: 2, 3, 4, 5more.
        if survey.distinct.len() <= FEW && strays.count >= 3 && 20 * strays.count >= known {
            remarks.push(Remark::Note(format!(
                "{fault}, so the column is read as categories"
            )));
            return Ok(Kind::Text);
        }
        Err(fault.help(
            "mend the cell, or read the column as categories with --text, or leave it out with --ignore",
        ))
    }

    pub(super) fn number(
        &self,
        survey: &Survey,
        name: &str,
        remarks: &mut Vec<Remark>,
    ) -> Result<Kind, Fault> {
        let mark = match (
            survey
                .is_numeric
                .then_some(DecimalMark::Point)
                .or(self.forced_mark),
            fitting(&DecimalMark::BOTH, &survey.misfits).as_slice(),
        ) {
            (Some(mark), _) | (None, &[mark]) => mark,
            (None, []) => {
                let rarer =
                    &survey.misfits[usize::from(survey.misfits[1].count < survey.misfits[0].count)];
                return Err(fault_at(
                    &rarer.first,
                    name,
                    "has another decimal mark than other cells there",
                ));
            }
            _ => self
                .mark
                .map_or_else(|| self.likely_mark(survey, name, remarks), Ok)?,
        };
        if !survey.unit.is_empty() {
            remarks.push(Remark::Note(format!(
                "column {} is read without its unit {}",
                quoted(name),
                quoted(&survey.unit)
            )));
        }
        Ok(Kind::Number {
            mark,
            integral: !survey.fractional[mark as usize],
        })
    }

    /// The mark of a column that both can read, in a file that gives no sign.
    fn likely_mark(
        &self,
        survey: &Survey,
        name: &str,
        remarks: &mut Vec<Remark>,
    ) -> Result<DecimalMark, Fault> {
        let Some((_, cell)) = &survey.two_faced.first else {
            return Ok(DecimalMark::Point);
        };
        let [written, other] = if cell.contains('.') {
            DecimalMark::BOTH
        } else {
            [DecimalMark::Comma, DecimalMark::Point]
        };
        // Decimals have either a fixed length or no final 0, so 250 beside 1,200 speaks for thousands.
        let groups = survey.padded && (1..1000).contains(&survey.largest_plain);
        if survey.largest_plain >= 1000
            || written == DecimalMark::Point && !self.semicolons && !groups
        {
            Ok(written)
        } else if groups && written == DecimalMark::Comma && !self.semicolons {
            let doubt = fault_at(
                &survey.two_faced.first,
                name,
                "is read as thousands; --decimal comma changes that",
            );
            remarks.push(Remark::Note(doubt.to_string()));
            Ok(other)
        } else {
            Err(fault_at(
                &survey.two_faced.first,
                name,
                "could hold a decimal mark or a thousands separator",
            )
            .help("name the decimal mark: --decimal point, or --decimal comma"))
        }
    }

    /// `usual` is the order to take if the file allows several.
    pub(super) fn date(
        &self,
        survey: &Survey,
        name: &str,
        usual: Option<DateOrder>,
    ) -> Result<Kind, Fault> {
        let orders = fitting(&DateOrder::ALL, &survey.date_misfits);
        let order = match (self.forced_order, orders.as_slice()) {
            _ if survey.year_first => DateOrder::Ymd,
            (Some(order), _) | (_, &[order]) => order,
            // A year of two digits comes last, unless the user says otherwise.
            (_, &[DateOrder::Ymd, order]) => order,
            (_, []) => {
                let fewest = survey
                    .date_misfits
                    .iter()
                    .min_by_key(|misfits| misfits.count);
                let first = fewest.map_or(&None, |misfits| &misfits.first);
                return Err(fault_at(
                    first,
                    name,
                    "is in another order than other dates there",
                ));
            }
            _ if survey.dates == 0 => DateOrder::Ymd,
            _ => self
                .order
                .or(usual.filter(|&order| order != DateOrder::Ymd))
                .or(survey.dotted.then_some(DateOrder::Dmy))
                .ok_or_else(|| {
                    fault_at(
                        &survey.first_date,
                        name,
                        "could have the day or the month first",
                    )
                    .help("name the order: --dates dmy, or --dates mdy")
                })?,
        };
        Ok(Kind::Date(DateStyle {
            order,
            timed: survey.timed,
            iso: !survey.irregular_dates,
        }))
    }
}
