//! Cells to values, once it is settled what their column holds and how it is written.

use graybox_core::calendar::{self, TIME_DIGITS};
use graybox_core::{Column, Decimal, Kind, Notation, NumberError, Value};
use rustc_hash::FxHashMap;

use super::date::{Written, clock, elapsed};
use super::noise::{FEWEST_DIGITS, denoised};
use super::words::{is_error, is_gap, truth};
use super::{DateStyle, DecimalMark, number};
use crate::sheet::is_padded;
use crate::{Cell, Digits, Form, GridColumn};

/// How the cells of a column are read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Number(Amounts),
    Date {
        style: DateStyle,
        /// See [`Notation::zone`].
        zone: Option<i32>,
    },
    Clock,
    Bool,
    Text {
        /// The categories that a rule knows, sorted. A typed cell takes the spelling that is among them.
        known: Vec<String>,
    },
}

/// How numbers are read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Amounts {
    pub(super) mark: DecimalMark,
    /// The only unit that a cell may have.
    pub(super) unit: String,
    /// Whether a cell may lack it.
    pub(super) takes_bare: bool,
    /// Whether a workbook's `15%` is the 0.15 that it stores.
    pub(super) takes_fractions: bool,
}

/// Why a cell does not fit its column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Misfit {
    /// It is of another kind.
    Kind,
    Mark,
    Order,
    Unit,
    TooLong,
    Error,
    Formula,
}

/// What one cell gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Parsed {
    Blank,
    /// A number, a key, or 0 or 1 for a truth value.
    Small(Digits),
    Big(Box<Decimal>),
    /// A number that has lost the noise of floating point.
    Denoised(Box<Decimal>),
    Bad(Misfit),
}

/// The values of a column.
pub(super) struct Loaded {
    pub(super) column: Column,
    /// Whether each row is blank or bad; empty if none is.
    pub(super) blanks: Vec<bool>,
    /// The rows of the bad cells.
    pub(super) misfits: Vec<(usize, Misfit)>,
    /// How many numbers lost the noise of floating point.
    pub(super) denoised: usize,
}

impl Parsed {
    fn whole(mantissa: i64) -> Self {
        Self::Small(Digits { mantissa, scale: 0 })
    }

    fn of(number: Decimal) -> Self {
        if let Some(short) = denoised(&number) {
            return Self::Denoised(short.into());
        }
        small(&number).map_or_else(|| Self::Big(number.into()), Self::Small)
    }

    pub(super) fn number(&self) -> Option<Decimal> {
        match self {
            Self::Small(digits) => Some(digits.value()),
            Self::Big(number) | Self::Denoised(number) => Some((**number).clone()),
            Self::Blank | Self::Bad(_) => None,
        }
    }
}

fn small(number: &Decimal) -> Option<Digits> {
    Some(Digits {
        mantissa: number.mantissa().try_into().ok()?,
        scale: number.scale(),
    })
}

impl Reading {
    pub(super) const TEXT: Self = Self::Text { known: Vec::new() };

    /// What one cell gives. A category gives 0.
    #[inline]
    pub(super) fn read(&self, cell: Cell<'_>) -> Parsed {
        match (self, cell) {
            (_, Cell::Spelled(form, text)) => self.read_spelled(form, text),
            (Self::Text { .. }, _) => Parsed::whole(0),
            (_, Cell::Blank) => Parsed::Blank,
            (Self::Number(amounts), Cell::Number(digits)) => amounts.bare(digits),
            (Self::Number(amounts), Cell::Figure(digits, mark)) => amounts.figure(digits, mark),
            (Self::Date { style, .. }, Cell::Moment(key)) if key >= TIME_DIGITS => {
                Parsed::whole(match (style.timed, key >= calendar::FIRST_TIMED) {
                    (true, false) => key * TIME_DIGITS,
                    (false, true) => key / TIME_DIGITS,
                    _ => key,
                })
            }
            (Self::Bool, Cell::Truth(truth)) => Parsed::whole(truth.into()),
            (Self::Bool, Cell::Number(digits) | Cell::Figure(digits, DecimalMark::Point)) => {
                self.read_spelled(Form::Unknown, &digits.value().to_string())
            }
            _ => self.read_spelled(Form::Unknown, &cell.spelling()),
        }
    }

    fn read_spelled(&self, form: Form, text: &str) -> Parsed {
        if form == Form::Formula {
            return Parsed::Bad(Misfit::Formula);
        } else if is_error(Cell::Spelled(form, text)) {
            return Parsed::Bad(Misfit::Error);
        }
        let key = |key: Option<i64>| key.map_or(Parsed::Bad(Misfit::Kind), Parsed::whole);
        let parsed = match self {
            Self::Text { .. } => Parsed::whole(0),
            Self::Number(amounts) => amounts.spelled(form, text),
            Self::Clock => key(clock(text)),
            Self::Bool => key(truth(text).map(i64::from)),
            Self::Date { style, zone } => match Written::parse(text) {
                Some(date) => match date.moment(*style, *zone) {
                    Some(key) => Parsed::whole(key),
                    None if date.exists() => Parsed::Bad(Misfit::Order),
                    None => Parsed::Bad(Misfit::Kind),
                },
                None => Parsed::Bad(Misfit::Kind),
            },
        };
        match parsed {
            Parsed::Bad(_) if is_gap(text) => Parsed::Blank,
            other => other,
        }
    }

    /// What is wrong with a cell, as the end of a sentence about it.
    pub(super) fn complaint(&self, misfit: Misfit) -> String {
        match (misfit, self) {
            (Misfit::Unit, Self::Number(Amounts { unit, .. })) if !unit.is_empty() => {
                format!("has another unit than {}", crate::quoted(unit))
            }
            (Misfit::Unit, _) => "has a unit, which the rule's numbers had not".into(),
            (Misfit::Mark, _) => "has another decimal mark than other cells there".into(),
            (Misfit::Order, _) => "is in another order than other dates there".into(),
            (Misfit::TooLong, _) => format!("has more than {} digits", Decimal::MAX_DIGITS),
            (Misfit::Error, _) => "is the error of a formula".into(),
            (Misfit::Formula, _) => "has no stored value".into(),
            (Misfit::Kind, Self::Number(_)) => "is not a number".into(),
            (Misfit::Kind, Self::Date { .. }) => "is not a date".into(),
            (Misfit::Kind, Self::Clock) => "is not a time of day".into(),
            (Misfit::Kind, Self::Bool | Self::Text { .. }) => "is not true or false".into(),
        }
    }

    /// What the values in `column` are.
    pub(super) fn kind(&self, column: &Column) -> Kind {
        match (self, column) {
            (Self::Number(_), Column::Small { scale: 0, .. }) => Kind::Int,
            (Self::Number(_), Column::Big(all)) if all.iter().all(|one| one.scale() == 0) => {
                Kind::Int
            }
            (Self::Number(_), _) => Kind::Real,
            (Self::Date { style, .. }, _) => Kind::Date(*style),
            (Self::Clock, _) => Kind::Clock,
            (Self::Bool, _) => Kind::Bool,
            (Self::Text { .. }, _) => Kind::Text,
        }
    }

    pub(super) fn load(&self, cells: &GridColumn) -> Loaded {
        let mut loaded = Loaded {
            column: Column::Ignored,
            blanks: Vec::new(),
            misfits: Vec::new(),
            denoised: 0,
        };
        if let Self::Text { known } = self {
            loaded.column = categories(cells, known);
            loaded.misfits = self.misfits_among_text(cells);
            return loaded;
        }
        let mut numbers = Scaled::with_capacity(cells.rows());
        for (row, parsed) in cells.map(|cell| self.read(cell)).enumerate() {
            match parsed {
                Parsed::Small(digits) => numbers.push(digits),
                Parsed::Big(number) => numbers.push_any(&number),
                Parsed::Denoised(number) => {
                    loaded.denoised += 1;
                    numbers.push_any(&number);
                }
                Parsed::Blank | Parsed::Bad(_) => {
                    loaded.blanks.resize(cells.rows(), false);
                    loaded.blanks[row] = true;
                    numbers.push(Digits::default());
                    if let Parsed::Bad(misfit) = parsed {
                        loaded.misfits.push((row, misfit));
                    }
                }
            }
        }
        loaded.column = match (self, numbers.0) {
            (Self::Bool, Column::Small { mantissas, .. }) => {
                Column::Bool(mantissas.iter().map(|&bit| bit == 1).collect())
            }
            (_, column) => column,
        };
        loaded
    }

    /// Only a spelling can be no category, so most columns need no look at their rows.
    fn misfits_among_text(&self, cells: &GridColumn) -> Vec<(usize, Misfit)> {
        let misfit = |cell| match self.read(cell) {
            Parsed::Bad(misfit) => Some(misfit),
            _ => None,
        };
        if cells.spellings().all(|cell| misfit(cell).is_none()) {
            return Vec::new();
        }
        let rows = cells.map(misfit).enumerate();
        rows.filter_map(|(row, misfit)| Some((row, misfit?)))
            .collect()
    }
}

/// A column of numbers that is being filled.
struct Scaled(Column);

impl Scaled {
    fn with_capacity(rows: usize) -> Self {
        let mantissas = Vec::with_capacity(rows);
        Self(Column::Small {
            mantissas,
            scale: 0,
        })
    }

    /// Takes the usual number, which fits the column's scale, without making a [`Decimal`] of it.
    #[inline]
    fn push(&mut self, digits: Digits) {
        if let Column::Small { mantissas, scale } = &mut self.0 {
            if digits.scale == *scale {
                return mantissas.push(digits.mantissa);
            }
            let trimmed = digits.trimmed();
            if let Some(missing) = scale.checked_sub(trimmed.scale)
                && let Some(factor) = 10i64.checked_pow(missing)
                && let Some(mantissa) = trimmed.mantissa.checked_mul(factor)
            {
                return mantissas.push(mantissa);
            }
        }
        self.push_any(&digits.value());
    }

    #[cold]
    fn push_any(&mut self, number: &Decimal) {
        let room = |column: &Column| match column {
            Column::Small { mantissas, .. } => mantissas.capacity(),
            _ => 0,
        };
        let rows = room(&self.0);
        self.0.push(&Value::Number(number.clone()));
        // A change of scale makes a new list.
        if let Column::Small { mantissas, .. } = &mut self.0 {
            mantissas.reserve_exact(rows.saturating_sub(mantissas.len()));
        }
    }
}

impl Amounts {
    #[inline]
    fn bare(&self, digits: Digits) -> Parsed {
        if !self.takes_bare && digits.mantissa != 0 {
            Parsed::Bad(Misfit::Unit)
        } else if digits.scale > 0 && digits.mantissa.abs() >= 10i64.pow(FEWEST_DIGITS - 1) {
            Parsed::of(digits.value())
        } else {
            Parsed::Small(digits)
        }
    }

    #[inline]
    fn figure(&self, digits: Digits, mark: DecimalMark) -> Parsed {
        if mark == self.mark {
            self.bare(digits)
        } else if digits.could_be_grouped() {
            self.bare(Digits { scale: 0, ..digits })
        } else {
            Parsed::Bad(Misfit::Mark)
        }
    }

    fn spelled(&self, form: Form, text: &str) -> Parsed {
        if self.unit == Notation::ELAPSED
            && let Some(seconds) = elapsed(text)
        {
            return Parsed::whole(seconds);
        }
        let mark = match form {
            Form::Number | Form::Percent => DecimalMark::Point,
            _ => self.mark,
        };
        match number::read(text, mark) {
            Ok((percent, _)) if form == Form::Percent && self.takes_fractions => {
                Parsed::of(&percent * &Decimal::new(1.into(), 2))
            }
            Ok((value, unit)) if self.takes(unit) || value.is_zero() => Parsed::of(value),
            Ok(_) => Parsed::Bad(Misfit::Unit),
            Err(NumberError::TooLong) => Parsed::Bad(Misfit::TooLong),
            Err(_) if number::read(text, mark.other()).is_ok() => Parsed::Bad(Misfit::Mark),
            Err(_) => Parsed::Bad(Misfit::Kind),
        }
    }

    fn takes(&self, unit: &str) -> bool {
        match (self.unit.as_str(), unit) {
            (_, "") => self.takes_bare,
            // A workbook stores a price as a bare number, and saves it to CSV with its currency.
            ("", unit) => number::is_currency(unit),
            (ours, theirs) => number::is_same_unit(ours, theirs),
        }
    }
}

fn categories(cells: &GridColumn, known: &[String]) -> Column {
    let groups = cells.groups(usize::MAX).unwrap_or_default();
    let mut names = Vec::new();
    let mut index = FxHashMap::default();
    let mut code_of = |row: usize| {
        let name = category(cells.cell(row), known);
        *index.entry(name).or_insert_with_key(|name: &String| {
            names.push(name.clone());
            names.len() as u32 - 1
        })
    };
    let renumbered: Vec<u32> = groups.firsts.into_iter().map(&mut code_of).collect();
    let mut codes = groups.codes;
    for code in &mut codes {
        *code = renumbered[*code as usize];
    }
    Column::Text {
        codes,
        names,
        index,
    }
}

/// A truth value or a formatted number has several spellings, of which a rule may know one.
fn category(cell: Cell<'_>, known: &[String]) -> String {
    let shown = cell.spelling();
    let is_same = |name: &&String| match cell {
        Cell::Truth(_) => name.eq_ignore_ascii_case(&shown),
        Cell::Spelled(Form::Number, text) => {
            is_padded(text) && *name == text.trim_start_matches('0')
        }
        _ => false,
    };
    let is_typed = matches!(cell, Cell::Truth(_) | Cell::Spelled(Form::Number, _));
    if is_typed
        && !known.iter().any(|name| *name == shown)
        && let Some(name) = known.iter().find(is_same)
    {
        return name.clone();
    }
    shown.into_owned()
}
