//! `zxp.Proof`

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use pyo3::prelude::*;

use super::call;
use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::reading::prime;
use super::rewriting::library_or_built_in;
use super::scalar::{Factor, PyScalar};
use super::step::PySteps;
use super::work::{limits, reader, work};
use crate::api::{AnyProof, DrawOptions, Error, Stated, StepRange, counted, tikz_chain};

/// A longer proof is not put into a notebook unasked, since the notebook would have to keep it.
const SHOWN_UNASKED: usize = 20_000;

/// A proof that `left` is `factor` times `right`. There is no way to make one that the checker has not accepted.
///
/// `str` gives the text of a `.proof` file, and `Proof(text)` checks one. In a notebook it shows the viewer.
///
/// >>> proof = zxp.prove_run("fusion", zxp.Diagram("prime 5; u: Z(1, 0) -- v: Z(2, 0)"))
/// >>> zxp.Proof(str(proof))
/// <zxp.Proof of 1 step>
#[pyclass(name = "Proof", module = "zxp", frozen)]
pub(super) struct PyProof(Arc<AnyProof>);

impl PyProof {
    pub fn of(proof: impl Into<AnyProof>) -> PyProof {
        PyProof(Arc::new(proof.into()))
    }

    fn end(&self, case: usize, side: usize) -> Stated {
        let claim = &self.0.cases()[case];
        claim.within(|| self.0.stated(case, [&claim.left, &claim.right][side]))
    }

    fn claimed<'py>(&self, py: Python<'py>, side: usize) -> PyResult<Bound<'py, PyDiagram>> {
        match (self.0.diagrams().and_then(|diagrams| diagrams.get(side)), self.0.cases().len()) {
            (Some(diagram), _) => PyDiagram::from(diagram.clone()).into_own_class(py),
            (None, 1) => PyDiagram::stated(py, &self.end(0, side)),
            (None, _) => Err(Error::input("each of the proof's `cases` has a result of its own").into()),
        }
    }

    fn factor_in(&self, case: usize) -> Factor {
        let claim = &self.0.cases()[case];
        match self.0.diagrams() {
            Some(_) => Factor::Formula(claim.within(|| claim.factor.to_string())),
            None => Factor::Number(PyScalar(claim.factor, claim.left.prime())),
        }
    }
}

#[pymethods]
impl PyProof {
    #[new]
    fn new(py: Python<'_>, text: Cow<'_, str>) -> PyResult<PyProof> {
        work(py, || reader().any_proof(text.as_bytes()).map(PyProof::of))
    }

    /// Reads and checks a file. If it is readable and wrong, the Error's kind is "no".
    ///
    /// >>> _ = pathlib.Path("z.proof").write_text(str(zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z"))))
    /// >>> zxp.Proof.read("z.proof")
    /// <zxp.Proof of 1 step>
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<PyProof> {
        work(py, || reader().any_proof_file(&path).map(PyProof::of))
    }

    /// The Diagram that it starts from, or the first of an equality's two.
    #[getter]
    fn left<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDiagram>> {
        self.claimed(py, 0)
    }

    /// The Diagram that it reaches, or the second of an equality's two. An Error if each case reaches its own.
    #[getter]
    fn right<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDiagram>> {
        self.claimed(py, 1)
    }

    /// The Scalar in the claim, which is 1 unless the equality is up to a scalar.
    /// With symbols it is the text of a formula, or None if the cases differ in it.
    #[getter]
    fn factor(&self) -> Option<Factor> {
        Some(self.factor_in(0)).filter(|first| (1..self.0.cases().len()).all(|case| self.factor_in(case) == *first))
    }

    /// A new list with a Case for each. They cover every instance; without symbols there is one.
    #[getter]
    fn cases<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let cases = self.0.cases().iter().enumerate().map(|(case, claim)| {
            let [left, right] = [0, 1].map(|side| PyDiagram::stated(py, &self.end(case, side)));
            call(py, "_values", "Case", (claim.condition(), left?, right?, self.factor_in(case)))
        });
        cases.collect()
    }

    /// Its Steps, case by case. An equality has those from the left, then those from the right, to where they meet.
    #[getter]
    fn steps(&self) -> PySteps {
        PySteps::of(self.0.clone())
    }

    /// Of a proof with symbols, the one without, at this prime and these values.
    ///
    /// >>> proof = zxp.prove_normalise(zxp.Diagram("prime p; Z(a, b)"))
    /// >>> [case.guard for case in proof.cases]
    /// ['b != 0', 'b == 0 and a != 0', 'b == 0 and a == 0']
    /// >>> print(proof.instance(7, {"a": 0, "b": 0}).right.scalar)
    /// sqrt(p)^2
    #[pyo3(signature = (prime, values = None))]
    fn instance(&self, py: Python<'_>, prime: i64, values: Option<IndexMap<String, i64>>) -> PyResult<PyProof> {
        let values: Vec<_> = values.iter().flatten().map(|(name, &value)| (name.as_str(), value)).collect();
        work(py, || self.0.instance(self::prime(prime)?, &values, limits()).map(PyProof::of))
    }

    /// Whether the claim is about this diagram, or these two in this order.
    ///
    /// >>> diagram = zxp.Diagram("prime 3; Z -- Z")
    /// >>> zxp.prove_normalise(diagram).is_of(diagram)
    /// True
    #[pyo3(signature = (a, b = None))]
    fn is_of(&self, py: Python<'_>, a: &PyDiagram, b: Option<&PyDiagram>) -> PyResult<bool> {
        work(py, || self.0.is_of([a].into_iter().chain(b).map(PyDiagram::input).collect::<Result<_, _>>()?, limits()))
    }

    /// The proof of the same claim with each lemma replaced by its derivation, down to the axioms or for so
    /// many levels. With symbols, take an `instance` first.
    ///
    /// >>> proof = zxp.prove_normalise(zxp.Diagram("prime 3; inputs a; outputs b; a -- X -- X -- b"))
    /// >>> len(proof.expand().steps) > len(proof.steps)
    /// True
    #[pyo3(signature = (*, levels = None, library = None))]
    fn expand(&self, py: Python<'_>, levels: Option<u32>, library: Option<&PyLibrary>) -> PyResult<PyProof> {
        work(py, || self.0.expand(&library_or_built_in(library), levels, limits()).map(PyProof::of))
    }

    /// Raises an Error of kind "no" at the first step that is not by a built-in axiom or definition.
    ///
    /// >>> zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z")).check_axioms_only()
    fn check_axioms_only(&self, py: Python<'_>) -> PyResult<()> {
        work(py, || self.0.check_axioms_only())
    }

    /// The names of the library's axioms that it uses, through its lemmas. If a step is not derived from them, the
    /// Error's kind is "no".
    ///
    /// >>> zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z")).axioms_used()
    /// ['fusion']
    #[pyo3(signature = (library = None))]
    fn axioms_used(&self, py: Python<'_>, library: Option<&PyLibrary>) -> PyResult<Vec<String>> {
        work(py, || self.0.axioms_used(&library_or_built_in(library)))
    }

    /// One self-contained page that steps through the proof in pictures.
    ///
    /// >>> zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z")).to_html()[:15]
    /// '<!doctype html>'
    #[pyo3(signature = (title = "Proof"))]
    fn to_html(&self, py: Python<'_>, title: &str) -> PyResult<String> {
        work(py, || Ok(self.0.to_html(title)))
    }

    /// The steps from `first` to `last`, counted from 1, as a chain of equations in LaTeX.
    ///
    /// >>> "align*" in zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z")).to_tikz()
    /// True
    #[pyo3(signature = (first = None, last = None, *, standalone = false))]
    fn to_tikz(&self, py: Python<'_>, first: Option<usize>, last: Option<usize>, standalone: bool) -> PyResult<String> {
        work(py, || {
            let [first, last] = [first, last].map(|end| end.map_or(String::new(), |end| end.to_string()));
            let range: StepRange = format!("{first}..{last}").parse().map_err(Error::input)?;
            Ok(tikz_chain(self.0.checked(), range, standalone, &DrawOptions { names: false, limits: limits() })?)
        })
    }

    fn _repr_html_<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let page = (self.0.steps().len() <= SHOWN_UNASKED).then(|| self.to_html(py, "Proof")).transpose()?;
        page.map(|page| call(py, "_values", "frame", (page,))).transpose()
    }

    fn __str__(&self) -> String {
        self.0.text()
    }

    fn __repr__(&self) -> String {
        format!("<zxp.Proof of {}>", counted(self.0.steps().len(), "step"))
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.0.text(),)
    }
}
