//! `graybox._native`: the library, in Python's terms. `graybox/_native.pyi` has its types, and the package around it
//! is what users see.

mod audits;
mod errors;
mod patience;
mod proving;
mod rules;
mod tables;
mod wording;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `graybox` command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| graybox::cli::run(&words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<audits::Audit>()?;
    module.add_class::<audits::Evidence>()?;
    module.add_class::<rules::Fit>()?;
    module.add_class::<rules::Rule>()?;
    module.add_class::<tables::Table>()?;
    module.add_function(wrap_pyfunction!(audits::audit, module)?)?;
    module.add_function(wrap_pyfunction!(audits::check_audit, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(proving::fill, module)?)?;
    module.add_function(wrap_pyfunction!(proving::solve, module)?)?;
    module.add_function(wrap_pyfunction!(rules::learn, module)?)
}
