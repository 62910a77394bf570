//! Looking for a chain of chosen rules.

use pyo3::prelude::*;

use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::proof::PyProof;
use super::reading::words;
use super::rewriting::library_or_built_in;
use super::work::{limits, work};
use crate::api::{Error, Library, Search, SearchReport, SearchStop};

/// What a search found. It is true if that is a chain, and prints as a sentence that says why it stopped.
///
/// >>> report = zxp.search(zxp.Diagram("prime 3; Z"), zxp.Diagram("prime 3; Z(1, 0)"))
/// >>> bool(report), report.stop
/// (False, 'different')
#[pyclass(name = "SearchReport", module = "zxp", frozen)]
pub(super) struct PySearchReport(pub SearchReport);

#[pymethods]
impl PySearchReport {
    /// "found", "different", "exhausted" or "limit".
    #[getter]
    fn stop(&self) -> &'static str {
        match self.0.stop() {
            SearchStop::Found => "found",
            SearchStop::Different => "different",
            SearchStop::Exhausted => "exhausted",
            SearchStop::Limit(_) => "limit",
        }
    }

    /// The chain as a strategy, if there is one.
    #[getter]
    fn strategy(&self) -> Option<String> {
        self.0.strategy()
    }

    /// For a rule: the text of a lemma with its statement, and the chain as its derivation.
    #[getter]
    fn lemma(&self) -> Option<&str> {
        self.0.lemma()
    }

    /// For two diagrams: the chain as a checked Proof.
    #[getter]
    fn proof(&self) -> Option<PyProof> {
        self.0.proof().cloned().map(PyProof::of).or_else(|| self.0.symbolic_proof().cloned().map(PyProof::of))
    }

    fn __bool__(&self) -> bool {
        self.0.stop() == SearchStop::Found
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }
}

fn searching(
    py: Python<'_>,
    using: Option<&Bound<'_, PyAny>>,
    library: Option<&PyLibrary>,
    job: impl FnOnce(&mut Search) -> Result<SearchReport, Error>,
) -> PyResult<PySearchReport> {
    let names = using.map(|_| words(using)).transpose()?;
    work(py, || job(&mut searcher(&library_or_built_in(library), names)?).map(PySearchReport))
}

pub(super) fn searcher(library: &Library, using: Option<Vec<String>>) -> Result<Search<'static>, Error> {
    let search = Search::new(library, limits());
    if let Some(names) = using { search.using(names) } else { Ok(search) }
}

/// Looks for a chain from `a` to `b` by the rules named in `using`, in either direction, or else by the axioms.
///
/// >>> a, b = zxp.Diagram("prime 5; Z(1, 0) -- Z(2, 0)"), zxp.Diagram("prime 5; Z(3, 0)")
/// >>> [step.rule for step in zxp.search(a, b, using=["fusion"]).proof.steps]
/// ['fusion']
#[pyfunction]
#[pyo3(signature = (a, b, *, using = None, library = None))]
pub(super) fn search(
    py: Python<'_>,
    a: &PyDiagram,
    b: &PyDiagram,
    using: Option<&Bound<'_, PyAny>>,
    library: Option<&PyLibrary>,
) -> PyResult<PySearchReport> {
    searching(py, using, library, |search| match a.symbols().or(b.symbols()) {
        Some(_) => search.between_symbolic(&a.as_symbolic()?, &b.as_symbolic()?),
        None => search.between(a.get()?, b.get()?),
    })
}

/// Looks for a derivation of a rule, for all its instances at once.
///
/// >>> library = zxp.Library("rule twice { x -- Z -- Z -- y = x -- y }")
/// >>> lemma = zxp.search_rule("twice", using=["g_elim"], library=library).lemma
/// >>> zxp.Library(lemma).check(require="derived").passed
/// True
#[pyfunction]
#[pyo3(signature = (name, *, using = None, library = None))]
pub(super) fn search_rule(
    py: Python<'_>,
    name: &str,
    using: Option<&Bound<'_, PyAny>>,
    library: Option<&PyLibrary>,
) -> PyResult<PySearchReport> {
    searching(py, using, library, |search| search.rule(name))
}
