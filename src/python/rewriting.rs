//! Rewriters that outlive a call, comparisons, and the functions that prove.

use std::cell::RefCell;

use indexmap::IndexMap;
use pyo3::prelude::*;

use super::call;
use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::proof::PyProof;
use super::scalar::{Factor, PyScalar};
use super::work::{limits, reader, work};
use crate::api::{Comparison, Counterexample, Equality, Error, Library, Limits, Prime, Rewriter, Verdict};

/// Enough for a loop that goes between a few libraries.
const KEPT: usize = 4;

/// A rewriter compiles each rule once, so this thread keeps those that it used last.
pub(super) fn with_rewriter<T>(
    library: Option<&PyLibrary>,
    job: impl FnOnce(&mut Rewriter) -> Result<T, Error>,
) -> Result<T, Error> {
    type Key = (Option<u64>, Limits);
    thread_local!(static REWRITERS: RefCell<Vec<(Key, Rewriter)>> = const { RefCell::new(Vec::new()) });
    let key = (library.map(|library| library.id), limits());
    // It is taken out, so that one which is interrupted is never used again.
    let kept = REWRITERS.with_borrow_mut(|kept| kept.extract_if(.., |entry| entry.0 == key).next());
    let mut rewriter = kept.map_or_else(|| reader().rewriter(&library_or_built_in(library)), |entry| entry.1);
    let result = job(&mut rewriter);
    REWRITERS.with_borrow_mut(|kept| {
        kept.insert(0, (key, rewriter));
        kept.truncate(KEPT);
    });
    result
}

pub(super) fn rewriting<T>(
    py: Python<'_>,
    library: Option<&PyLibrary>,
    job: impl FnOnce(&mut Rewriter) -> Result<T, Error>,
) -> PyResult<T> {
    work(py, || with_rewriter(library, job))
}

pub(super) fn library_or_built_in(library: Option<&PyLibrary>) -> Library {
    library.map_or_else(Library::built_in, |library| library.library.clone())
}

pub(super) fn equality(up_to_scalar: bool, up_to_pauli: bool) -> Equality {
    match (up_to_pauli, up_to_scalar) {
        (true, _) => Equality::UpToPauli,
        (_, true) => Equality::UpToScalar,
        _ => Equality::Exact,
    }
}

/// Whether two diagrams are equal. It is true if they are, and prints as a sentence.
///
/// >>> a, b = zxp.Diagram("prime 5; scalar omega"), zxp.Diagram("prime 5")
/// >>> bool(a.compare(b)), str(a.compare(b, up_to_scalar=True).factor)
/// (False, 'omega')
#[pyclass(name = "Comparison", module = "zxp", frozen)]
pub(super) struct PyComparison {
    /// Whether they are equal in the sense asked for.
    #[pyo3(get)]
    pub is_equal: bool,
    /// If they are equal, the Scalar c for which the first is c times the second. It multiplies a channel by |c|².
    /// With symbols it is the text of a formula, or None if no one formula serves.
    #[pyo3(get)]
    factor: Option<Factor>,
    /// If they are equal only once a Pauli follows the second, the (x, z) of X^x·Z^z on each output.
    /// With symbols, only the sentence gives it.
    #[pyo3(get)]
    pauli: Option<Vec<(u32, u32)>>,
    /// If diagrams with symbols differ, a further assumption under which they are proved equal, if one was found.
    #[pyo3(get)]
    condition: Option<String>,
    counterexample: Option<(u32, IndexMap<String, u32>)>,
    text: String,
}

impl PyComparison {
    pub fn new(comparison: &Comparison, prime: Prime) -> PyComparison {
        PyComparison {
            is_equal: comparison.is_equal(),
            factor: comparison.factor().map(|factor| Factor::Number(PyScalar(factor, prime))),
            pauli: comparison.pauli().map(|pauli| pauli.iter().map(|[x, z]| (x.value(), z.value())).collect()),
            condition: None,
            counterexample: None,
            text: comparison.to_string(),
        }
    }

    pub fn of_verdict(verdict: &Verdict) -> Result<PyComparison, Error> {
        let instance = |found: Counterexample| {
            (found.prime.get(), found.values.into_iter().map(|(name, value)| (name, value.value())).collect())
        };
        Ok(PyComparison {
            is_equal: verdict.holds().ok_or_else(|| Error::past(verdict.limit(), verdict))?,
            factor: verdict.factor().map(|formula| Factor::Formula(formula.to_owned())),
            pauli: None,
            condition: verdict.condition(),
            counterexample: verdict.counterexample().map(instance),
            text: verdict.to_string(),
        })
    }
}

#[pymethods]
impl PyComparison {
    /// If diagrams with symbols differ, a Counterexample that the ordinary evaluator has confirmed.
    #[getter]
    fn counterexample<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.counterexample.clone().map(|found| call(py, "_values", "Counterexample", found)).transpose()
    }

    fn __bool__(&self) -> bool {
        self.is_equal
    }

    fn __repr__(&self) -> &str {
        &self.text
    }
}

/// A checked Proof that `a` is its `factor` times `b`. If they differ, the Error's kind is "no" and it says how.
///
/// With `up_to_pauli`, the proof's right end is `b` followed by the Pauli.
///
/// >>> thrice = zxp.Circuit("d 3\nCNOT 0 1\nCNOT 0 1\nCNOT 0 1")
/// >>> proof = zxp.prove_equal(thrice, zxp.Circuit("d 3 qudits=2"))
/// >>> len(proof.steps) > 0 and proof.factor == 1
/// True
#[pyfunction]
#[pyo3(signature = (a, b, *, up_to_scalar = false, up_to_pauli = false, library = None))]
pub(super) fn prove_equal(
    py: Python<'_>,
    a: &PyDiagram,
    b: &PyDiagram,
    up_to_scalar: bool,
    up_to_pauli: bool,
    library: Option<&PyLibrary>,
) -> PyResult<PyProof> {
    let sense = equality(up_to_scalar, up_to_pauli);
    rewriting(py, library, |rewriter| match a.symbols().or(b.symbols()) {
        Some(_) => rewriter.prove_equal_symbolic(&a.as_symbolic()?, &b.as_symbolic()?, sense).map(PyProof::of),
        None => rewriter.prove_equal(a.get()?, b.get()?, sense).map(PyProof::of),
    })
}

/// A checked Proof that the diagram equals its canonical form, which is the proof's `right`.
///
/// >>> diagram = zxp.Diagram("prime 3; inputs a; outputs b; a -- X -- X -- b")
/// >>> zxp.prove_normalise(diagram).right == diagram.normalise()
/// True
#[pyfunction]
#[pyo3(signature = (diagram, *, library = None))]
pub(super) fn prove_normalise(py: Python<'_>, diagram: &PyDiagram, library: Option<&PyLibrary>) -> PyResult<PyProof> {
    rewriting(py, library, |rewriter| match diagram.symbols() {
        Some(diagram) => rewriter.prove_normalise_symbolic(diagram).map(PyProof::of),
        None => rewriter.prove_normalise(diagram.get()?).map(PyProof::of),
    })
}

/// A checked Proof that the diagram equals what the strategy makes of it, which is the proof's `right`.
///
/// >>> [step.rule for step in zxp.prove_run("repeat fusion", zxp.Diagram("prime 3; Z -- Z -- Z")).steps]
/// ['fusion', 'fusion']
#[pyfunction]
#[pyo3(signature = (strategy, diagram, *, library = None))]
pub(super) fn prove_run(
    py: Python<'_>,
    strategy: &str,
    diagram: &PyDiagram,
    library: Option<&PyLibrary>,
) -> PyResult<PyProof> {
    rewriting(py, library, |rewriter| match diagram.symbols() {
        Some(diagram) => rewriter.prove_run_symbolic(strategy, diagram).map(PyProof::of),
        None => rewriter.prove_run(strategy, diagram.get()?).map(PyProof::of),
    })
}
