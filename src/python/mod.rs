//! The Python module: objects in, objects out. The doc comments are its docstrings, and `python/zxp` has its stubs.
// Markdown takes the `>>>` of an example for a quotation.
#![allow(clippy::doc_lazy_continuation)]

mod circuit;
mod code;
mod diagram;
mod library;
mod proof;
mod reading;
mod reports;
mod rewriting;
mod scalar;
mod search;
mod session;
mod step;
mod symbolic;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _zxp {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::python::{
        circuit::{_assemble, PyCircuit},
        code::PyCode,
        diagram::{_with_entries, PyDiagram},
        library::{PyItem, PyLibrary},
        proof::PyProof,
        reading::read,
        reports::{CheckReport, SnapshotReport},
        rewriting::{PyComparison, prove_equal, prove_normalise, prove_run},
        scalar::PyScalar,
        search::{PySearchReport, search, search_rule},
        session::{PyMatch, PySession},
        step::{PyStep, PySteps},
        symbolic::PySymbolic,
        work::PyLimits,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn _run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crate::cli::run_with(arguments))
    }
}

/// Calls a function, or a class, of one of the package's own Python files.
fn call<'py>(
    py: Python<'py>,
    file: &str,
    name: &str,
    arguments: impl pyo3::call::PyCallArgs<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    py.import(format!("zxp.{file}"))?.getattr(name)?.call1(arguments)
}
