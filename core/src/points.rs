//! The points of one predicate or the rows of a table, stored by column.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

use crate::decimal::power_of_ten;
use crate::{Decimal, Param, Sort, Value};

/// The values of one parameter, a row for each point.
#[derive(Clone, Debug)]
pub enum Column {
    /// Numbers that all fit 64 bits at one scale: row `i` is `mantissas[i] / 10^scale`.
    Small {
        /// The scaled values.
        mantissas: Vec<i64>,
        /// The most decimals of any value.
        scale: u32,
    },
    /// Any other numbers.
    Big(Vec<Decimal>),
    /// Truth values.
    Bool(Vec<bool>),
    /// Categories: row `i` is `names[codes[i]]`.
    Text {
        /// An index into `names` for each row.
        codes: Vec<u32>,
        /// The distinct values, in order of appearance.
        names: Vec<String>,
        /// The inverse of `names`.
        index: FxHashMap<String, u32>,
    },
    /// The column of an ignored parameter.
    Ignored,
}

impl Column {
    /// An empty column for the values of `param`.
    pub fn new(param: &Param) -> Self {
        match param.sort {
            _ if param.ignored => Self::Ignored,
            Sort::Int | Sort::Real | Sort::Date => Self::Small {
                mantissas: Vec::new(),
                scale: 0,
            },
            Sort::Bool => Self::Bool(Vec::new()),
            Sort::Text => Self::Text {
                codes: Vec::new(),
                names: Vec::new(),
                index: FxHashMap::default(),
            },
        }
    }

    /// The value in `row`. An ignored column reads as zero.
    pub fn value(&self, row: usize) -> Value {
        match self {
            Self::Small { mantissas, scale } => {
                Value::Number(Decimal::new(mantissas[row].into(), *scale))
            }
            Self::Big(numbers) => Value::Number(numbers[row].clone()),
            Self::Bool(values) => Value::Bool(values[row]),
            Self::Text { codes, names, .. } => Value::Text(names[codes[row] as usize].clone()),
            Self::Ignored => 0.into(),
        }
    }

    /// Some of its rows. A column of text keeps only the names that those have.
    fn subset(&self, rows: &[u32]) -> Self {
        match self {
            Self::Small { mantissas, scale } => Self::Small {
                mantissas: gather(mantissas, rows),
                scale: *scale,
            },
            Self::Big(numbers) => Self::Big(gather(numbers, rows)),
            Self::Bool(values) => Self::Bool(gather(values, rows)),
            Self::Text { .. } => {
                let mut subset = Self::new(&Param::new("", Sort::Text));
                rows.iter()
                    .for_each(|&row| subset.push(&self.value(row as usize)));
                subset
            }
            Self::Ignored => Self::Ignored,
        }
    }

    /// Appends a value. The caller has checked its sort.
    pub fn push(&mut self, value: &Value) {
        match (&mut *self, value) {
            (Self::Small { mantissas, scale }, Value::Number(number)) => {
                if push_small(mantissas, scale, number).is_none() {
                    let old = mantissas
                        .iter()
                        .map(|&mantissa| Decimal::new(mantissa.into(), *scale));
                    *self = Self::Big(old.chain([number.clone()]).collect());
                }
            }
            (Self::Big(numbers), Value::Number(number)) => numbers.push(number.clone()),
            (Self::Bool(values), Value::Bool(value)) => values.push(*value),
            (
                Self::Text {
                    codes,
                    names,
                    index,
                },
                Value::Text(text),
            ) => {
                let code = index.get(text).copied().unwrap_or_else(|| {
                    index.insert(text.clone(), names.len() as u32);
                    names.push(text.clone());
                    names.len() as u32 - 1
                });
                codes.push(code);
            }
            _ => debug_assert!(matches!(self, Self::Ignored)),
        }
    }
}

pub(crate) fn gather<T: Clone>(values: &[T], rows: &[u32]) -> Vec<T> {
    rows.iter()
        .map(|&row| values[row as usize].clone())
        .collect()
}

/// Appends `number`, raising the scale if need be. On overflow the numbers stored keep their values.
fn push_small(mantissas: &mut Vec<i64>, scale: &mut u32, number: &Decimal) -> Option<()> {
    if number.scale() > *scale {
        let factor = i64::try_from(power_of_ten(number.scale() - *scale)).ok()?;
        *mantissas = mantissas
            .iter()
            .map(|mantissa| mantissa.checked_mul(factor))
            .collect::<Option<_>>()?;
        *scale = number.scale();
    }
    let mantissa = i64::try_from(number.mantissa()).ok()?;
    mantissas.push(mantissa.checked_mul(10i64.checked_pow(*scale - number.scale())?)?);
    Some(())
}

/// The distinct points of one predicate, numbered in order of appearance; or the rows of a table, which may repeat
/// and have blanks.
#[derive(Clone, Debug)]
pub struct Points {
    len: usize,
    columns: Vec<Column>,
    /// For each column, whether each row is blank there; empty if none is.
    blanks: Vec<Vec<bool>>,
    /// (hash, row). The hash is kept so that growing the table need not visit the columns.
    rows: HashTable<(u32, u32)>,
}

impl Points {
    /// No point yet.
    pub fn new(params: &[Param]) -> Self {
        Self::from_columns(
            0,
            params.iter().map(|param| (Column::new(param), Vec::new())),
        )
    }

    /// The `len` rows of a table. Each column comes with its [`Self::blanks`], and holds any value in those rows.
    pub fn from_columns(
        len: usize,
        columns: impl IntoIterator<Item = (Column, Vec<bool>)>,
    ) -> Self {
        let (columns, blanks) = columns.into_iter().unzip();
        Self {
            len,
            columns,
            blanks,
            rows: HashTable::new(),
        }
    }

    /// Some of its rows, in the order given.
    pub fn subset(&self, rows: &[u32]) -> Self {
        let column = |(column, blanks): (&Column, &Vec<bool>)| {
            let blanks = if blanks.is_empty() {
                Vec::new()
            } else {
                gather(blanks, rows)
            };
            (column.subset(rows), blanks)
        };
        Self::from_columns(
            rows.len(),
            self.columns.iter().zip(&self.blanks).map(column),
        )
    }

    /// Whether each row is blank in a column; empty if none is.
    pub fn blanks(&self, arg: usize) -> &[bool] {
        &self.blanks[arg]
    }

    /// Whether one cell is blank.
    pub fn is_blank(&self, arg: usize, row: usize) -> bool {
        self.blanks[arg].get(row) == Some(&true)
    }

    /// How many points there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// A column for each parameter.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The arguments of one point.
    pub fn row(&self, row: usize) -> Vec<Value> {
        self.columns
            .iter()
            .map(|column| column.value(row))
            .collect()
    }

    /// Appends a row without blanks, even if it is there already. The caller has checked its sorts.
    pub fn push(&mut self, values: &[Value]) {
        self.columns
            .iter_mut()
            .zip(values)
            .for_each(|(column, value)| column.push(value));
        self.len += 1;
    }

    /// The row of `values`, added if it is new. The caller has checked their number and sorts.
    pub(crate) fn intern(&mut self, values: &[Value]) -> u32 {
        let kept = || {
            self.columns
                .iter()
                .zip(values)
                .filter(|(column, _)| !matches!(column, Column::Ignored))
        };
        let mut hasher = FxHasher::default();
        for (_, value) in kept() {
            match value {
                Value::Number(number) => match i64::try_from(number.mantissa()) {
                    Ok(small) => (small, number.scale()).hash(&mut hasher),
                    Err(_) => number.hash(&mut hasher),
                },
                _ => value.hash(&mut hasher),
            }
        }
        let hash = (hasher.finish() ^ (hasher.finish() >> 32)) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let is_same = |&(other, row): &(u32, u32)| {
            other == hash && kept().all(|(column, value)| column.value(row as usize) == *value)
        };
        if let Some(&(_, row)) = self.rows.find(spread(hash), is_same) {
            return row;
        }
        let row = self.len as u32;
        self.rows
            .insert_unique(spread(hash), (hash, row), |&(hash, _)| spread(hash));
        self.push(values);
        row
    }
}
