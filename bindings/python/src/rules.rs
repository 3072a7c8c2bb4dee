//! Learning a rule, and using it.

use graybox::{Error, Format, Learner, Outcome};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::audits::Evidence;
use crate::errors::{exception, positions};
use crate::patience::{duration, interruptibly};
use crate::tables::{KINDS, Table};

/// Without a `tolerance`, the learner chooses.
#[pyfunction]
#[pyo3(signature = (table, *, tolerance, max_tests, degree, seed, jobs, timeout))]
pub(crate) fn learn(
    table: Bound<'_, Table>,
    tolerance: Option<f64>,
    max_tests: Option<usize>,
    degree: Option<u32>,
    seed: u64,
    jobs: usize,
    timeout: Option<f64>,
) -> PyResult<Fit> {
    let learner = Learner::new()
        .seed(seed)
        .jobs(jobs)
        .timeout(duration(timeout)?)
        .review(true)
        .auto_tolerance();
    let learner = tolerance.into_iter().fold(learner, Learner::tolerance);
    let learner = max_tests.into_iter().fold(learner, Learner::max_tests);
    let learner = degree.into_iter().fold(learner, Learner::degree);
    let py = table.py();
    let table = table.get().0.clone();
    interruptibly(py, move |cancel| {
        learner.cancel_with(cancel).learn_table(&table).map(Fit)
    })
}

/// A rule, with the table that it was learned from.
#[pyclass(frozen, module = "graybox._native")]
pub(crate) struct Fit(graybox::Fit);

#[pymethods]
impl Fit {
    fn rule(&self) -> Rule {
        Rule(self.0.rule.clone())
    }

    fn mistakes(&self) -> Vec<u32> {
        positions(&self.0.report.mistakes)
    }

    fn messages(&self) -> Vec<String> {
        self.0
            .report
            .messages
            .iter()
            .map(crate::wording::message)
            .collect()
    }

    fn warnings(&self) -> Vec<String> {
        let messages = self.0.report.messages.iter();
        let warnings = messages.filter(|message| message.is_warning());
        warnings.map(crate::wording::message).collect()
    }

    fn memorises(&self) -> bool {
        self.0.memorises
    }

    fn was_cut_short(&self) -> bool {
        self.0.was_cut_short
    }

    fn picture(&self, py: Python<'_>, axes: Vec<String>) -> PyResult<String> {
        py.detach(|| self.0.picture(&borrowed(&axes)))
            .map_err(exception)
    }
}

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// A formula, a decision list or a piecewise function.
#[pyclass(frozen, module = "graybox._native")]
pub(crate) struct Rule(pub(crate) graybox::Rule);

impl Rule {
    /// Runs `job` on a table, interruptibly.
    fn over<T: Send + 'static>(
        &self,
        table: &Bound<'_, Table>,
        job: impl FnOnce(&graybox::Rule, &graybox::Table) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let rule = self.0.clone();
        let cells = table.get().0.clone();
        interruptibly(table.py(), move |cancel| {
            job(&rule, &cells.cancel_with(cancel))
        })
    }
}

#[pymethods]
impl Rule {
    #[new]
    fn load(py: Python<'_>, text: String) -> PyResult<Self> {
        interruptibly(py, move |_| graybox::Rule::load(&text).map(Self))
    }

    fn save(&self) -> String {
        self.0.save()
    }

    /// Without the categories that were seen, which are the user's data.
    fn save_bare(&self) -> String {
        self.0.without_categories().save()
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn kind(&self) -> Option<&'static str> {
        KINDS
            .into_iter()
            .find(|(kind, _)| *kind == self.0.kind())
            .map(|(_, name)| name)
    }

    fn inputs(&self) -> Vec<&str> {
        self.0.inputs()
    }

    fn mentions(&self) -> Vec<usize> {
        self.0.mentions()
    }

    fn tests(&self) -> usize {
        self.0.tests()
    }

    /// The code and its warnings.
    fn export(&self, language: &str) -> PyResult<(String, Vec<String>)> {
        let format: Format = language.parse().map_err(exception)?;
        let code = self.0.print(format).map_err(exception)?;
        let warnings = self.0.export_warnings(format).map_err(exception)?;
        Ok((code, warnings.iter().map(crate::wording::message).collect()))
    }

    /// A quantity comes as its digits.
    fn predict<'py>(&self, table: Bound<'py, Table>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let py = table.py();
        let object = |outcome| match outcome {
            Outcome::Truth(truth) => truth.into_bound_py_any(py),
            Outcome::Class(text) | Outcome::Date(text) => text.into_bound_py_any(py),
            Outcome::Number(number) => number.to_string().into_bound_py_any(py),
            _ => Ok(py.None().into_bound(py)),
        };
        self.over(&table, graybox::Rule::predict)?
            .into_iter()
            .map(object)
            .collect()
    }

    fn evidence(&self, table: Bound<'_, Table>) -> PyResult<Evidence> {
        self.over(&table, graybox::Rule::evidence).map(Evidence)
    }

    fn mistakes(&self, table: Bound<'_, Table>) -> PyResult<Vec<u32>> {
        self.over(&table, graybox::Rule::check)
            .map(|report| positions(&report.mistakes))
    }

    fn picture(&self, table: Bound<'_, Table>, axes: Vec<String>) -> PyResult<String> {
        self.over(&table, move |rule, table| {
            rule.picture(table, &borrowed(&axes))
        })
    }
}
