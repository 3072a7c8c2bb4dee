//! What formulas are learned from.

use graybox_core::{Budget, Constraint, Param};
use graybox_formats::{DateStyle, TableOptions, is_dat, read_dat, read_table};

use crate::value::{SORTS, unwrapped};
use crate::{Error, Sort, Value};

/// Names a predicate of the [`Examples`] that declared it, and of the models learned from those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate(pub(crate) usize);

/// A predicate applied to arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    predicate: usize,
    args: Vec<graybox_core::Value>,
}

impl Predicate {
    /// The predicate at one point.
    pub fn at(self, args: impl IntoIterator<Item = impl Into<Value>>) -> Atom {
        Atom {
            predicate: self.0,
            args: unwrapped(args),
        }
    }
}

/// Predicates, with labelled points and implications over them.
#[derive(Clone, Debug, Default)]
pub struct Examples {
    pub(crate) inner: graybox_core::Examples,
    /// How a table wrote the dates of each column.
    pub(crate) dates: Vec<Option<DateStyle>>,
}

impl Examples {
    /// No predicate and no example yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the `.dat` format, or a table whose last column holds labels such as 1/0 or yes/no. It leaves out
    /// table rows that lack a number, and keeps identifier columns out of formulas. A [`Table`](crate::Table) can do more.
    ///
    /// # Errors
    /// [`Error::Read`] with the line and the cause.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let budget = Budget::default();
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let read = if is_dat(&text) {
            read_dat(&text, &budget).map(|inner| Self {
                inner,
                dates: Vec::new(),
            })
        } else {
            read_table(&text, &TableOptions::default(), &budget).map(|table| Self {
                inner: table.examples,
                dates: table.dates,
            })
        };
        read.map_err(|error| Error::of_reading(error, &budget))
    }

    /// Declares a predicate with named parameters.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the name is taken.
    pub fn declare(
        &mut self,
        name: &str,
        params: impl IntoIterator<Item = (impl Into<String>, Sort)>,
    ) -> Result<Predicate, Error> {
        if self.find(name).is_some() {
            return Err(Error::invalid(format_args!("`{name}` is declared twice")));
        }
        let param = |(name, sort)| {
            SORTS
                .into_iter()
                .find(|(own, _)| *own == sort)
                .map(|(_, sort)| Param::new(name, sort))
        };
        let params = params.into_iter().filter_map(param).collect();
        Ok(Predicate(self.inner.add_predicate(
            graybox_core::Predicate {
                name: name.into(),
                params,
            },
        )))
    }

    /// The predicate of this name.
    pub fn find(&self, name: &str) -> Option<Predicate> {
        self.inner
            .predicates()
            .iter()
            .position(|predicate| predicate.name == name)
            .map(Predicate)
    }

    /// The predicates, in order of declaration.
    pub fn predicates(&self) -> impl ExactSizeIterator<Item = Predicate> + use<> {
        (0..self.inner.predicates().len()).map(Predicate)
    }

    /// The sorts of a predicate's parameters; none for a predicate of other examples.
    pub fn sorts(&self, predicate: Predicate) -> Vec<Sort> {
        self.inner
            .predicates()
            .get(predicate.0)
            .map(sorts_of)
            .unwrap_or_default()
    }

    /// Adds the example that `atom` holds, or that it does not.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the arguments don't fit the predicate. Nothing is added then.
    pub fn add(&mut self, atom: Atom, holds: bool) -> Result<(), Error> {
        self.add_clause(vec![(atom, holds)], None)
    }

    /// Adds the example that, if all `premises` hold, one of the `conclusions` does. Either may be empty.
    ///
    /// # Errors
    /// As [`Self::add`].
    pub fn add_implication(
        &mut self,
        premises: impl IntoIterator<Item = Atom>,
        conclusions: impl IntoIterator<Item = Atom>,
    ) -> Result<(), Error> {
        self.add_clause(literals(premises, conclusions), None)
    }

    /// Adds an implication that formulas may break to be smaller. A `weight` of 1 is worth about one comparison.
    ///
    /// # Errors
    /// As [`Self::add`], or if the weight is not positive and finite.
    pub fn add_soft(
        &mut self,
        weight: f32,
        premises: impl IntoIterator<Item = Atom>,
        conclusions: impl IntoIterator<Item = Atom>,
    ) -> Result<(), Error> {
        if !(weight.is_finite() && weight > 0.0) {
            return Err(Error::invalid("a weight must be positive and finite"));
        }
        self.add_clause(literals(premises, conclusions), Some(weight))
    }

    /// How many examples there are.
    pub fn len(&self) -> usize {
        self.inner.constraints().len()
    }

    /// Whether there is no example.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn add_clause(&mut self, clause: Vec<(Atom, bool)>, weight: Option<f32>) -> Result<(), Error> {
        for (atom, _) in &clause {
            let predicate = self
                .inner
                .predicates()
                .get(atom.predicate)
                .ok_or(Error::invalid("an undeclared predicate"))?;
            predicate.admits(&atom.args).map_err(Error::invalid)?;
        }
        let intern = |(atom, value): &(Atom, bool)| {
            Ok(self
                .inner
                .atom(atom.predicate, &atom.args)
                .map_err(Error::invalid)?
                .is(*value))
        };
        let literals = clause
            .iter()
            .map(intern)
            .collect::<Result<Vec<_>, Error>>()?;
        self.inner.add(Constraint {
            literals: &literals,
            weight,
            line: 0,
        });
        Ok(())
    }
}

pub(crate) fn sorts_of(predicate: &graybox_core::Predicate) -> Vec<Sort> {
    let sort = |param: &Param| {
        SORTS
            .into_iter()
            .find(|(_, inner)| *inner == param.sort)
            .map(|(sort, _)| sort)
    };
    predicate.params.iter().filter_map(sort).collect()
}

fn literals(
    premises: impl IntoIterator<Item = Atom>,
    conclusions: impl IntoIterator<Item = Atom>,
) -> Vec<(Atom, bool)> {
    premises
        .into_iter()
        .map(|atom| (atom, false))
        .chain(conclusions.into_iter().map(|atom| (atom, true)))
        .collect()
}
