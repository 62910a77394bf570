//! `zxp.Proof` and its steps.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice};

use super::call;
use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::rewriting::library_or_built_in;
use super::scalar::PyScalar;
use super::work::{limits, reader, work};
use crate::api::{Direction, DrawOptions, Error, Proof, Side, Step, StepRange, Steps, Zp, counted, tikz_chain};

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
pub(super) struct PyProof(Arc<Proof>);

impl From<Proof> for PyProof {
    fn from(proof: Proof) -> PyProof {
        PyProof(Arc::new(proof))
    }
}

#[pymethods]
impl PyProof {
    #[new]
    fn new(py: Python<'_>, text: Cow<'_, str>) -> PyResult<PyProof> {
        work(py, || reader().proof(text.as_bytes()).map(PyProof::from))
    }

    /// Reads and checks a file. If it is readable and wrong, the Error's kind is "no".
    ///
    /// >>> _ = pathlib.Path("z.proof").write_text(str(zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z"))))
    /// >>> zxp.Proof.read("z.proof")
    /// <zxp.Proof of 1 step>
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<PyProof> {
        work(py, || reader().proof_file(path).map(PyProof::from))
    }

    /// The Diagram that it starts from, or the first of an equality's two.
    #[getter]
    fn left(&self) -> PyDiagram {
        self.0.left().clone().into()
    }

    /// The Diagram that it reaches, or the second of an equality's two.
    #[getter]
    fn right(&self) -> PyDiagram {
        self.0.right().clone().into()
    }

    /// The Scalar in the claim, which is 1 unless the equality is up to a scalar.
    #[getter]
    fn factor(&self) -> PyScalar {
        PyScalar(self.0.factor(), self.0.left().prime())
    }

    /// Its Steps. An equality has those from the left, then those from the right, to where they meet.
    #[getter]
    fn steps(&self) -> PySteps {
        PySteps { proof: self.0.clone(), walk: Mutex::new(None), count: self.0.steps().len() }
    }

    /// Whether the claim is about this diagram, or these two in this order.
    ///
    /// >>> diagram = zxp.Diagram("prime 3; Z -- Z")
    /// >>> zxp.prove_normalise(diagram).is_of(diagram)
    /// True
    #[pyo3(signature = (a, b = None))]
    fn is_of(&self, py: Python<'_>, a: &PyDiagram, b: Option<&PyDiagram>) -> PyResult<bool> {
        work(py, || {
            let subjects = [a].into_iter().chain(b).map(|subject| Ok((String::new(), subject.get()?.clone())));
            Ok(self.0.checked().report().claim.mismatch(&subjects.collect::<Result<Vec<_>, Error>>()?).is_none())
        })
    }

    /// The proof of the same claim with each lemma replaced by its derivation, down to the axioms or for so
    /// many levels.
    ///
    /// >>> proof = zxp.prove_normalise(zxp.Diagram("prime 3; inputs a; outputs b; a -- X -- X -- b"))
    /// >>> len(proof.expand().steps) > len(proof.steps)
    /// True
    #[pyo3(signature = (*, levels = None, library = None))]
    fn expand(&self, py: Python<'_>, levels: Option<u32>, library: Option<&PyLibrary>) -> PyResult<PyProof> {
        work(py, || self.0.expand_under(&library_or_built_in(library), levels, limits()).map(PyProof::from))
    }

    /// Raises an Error of kind "no" at the first step that is not by a built-in axiom or definition.
    ///
    /// >>> zxp.prove_run("fusion", zxp.Diagram("prime 3; Z -- Z")).check_axioms_only()
    fn check_axioms_only(&self, py: Python<'_>) -> PyResult<()> {
        work(py, || self.0.check_axioms_only())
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
            Ok(tikz_chain(self.0.checked(), range, None, standalone, &DrawOptions { names: false, limits: limits() })?)
        })
    }

    fn _repr_html_<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let page = (self.0.steps().len() <= SHOWN_UNASKED).then(|| self.to_html(py, "Proof")).transpose()?;
        page.map(|page| call(py, "_values", "frame", (page,))).transpose()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<zxp.Proof of {}>", counted(self.0.steps().len(), "step"))
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.0.to_string(),)
    }
}

self_cell::self_cell!(
    struct Walk {
        owner: Arc<Proof>,
        #[not_covariant]
        dependent: Steps,
    }
);

/// The steps of a Proof, as a sequence. Each is made when it is asked for, and neighbours are cheapest.
///
/// >>> steps = zxp.prove_run("repeat fusion", zxp.Diagram("prime 3; Z -- Z -- Z")).steps
/// >>> len(steps), steps[0].after == steps[-1].before, len(steps[1:])
/// (2, True, 1)
#[pyclass(name = "Steps", module = "zxp", frozen, sequence)]
pub(super) struct PySteps {
    proof: Arc<Proof>,
    /// It is taken out for a move, so that one which is interrupted is not used again.
    walk: Mutex<Option<Walk>>,
    count: usize,
}

impl PySteps {
    fn at(&self, py: Python<'_>, index: isize) -> PyResult<PyStep> {
        let kept = || self.walk.lock().unwrap_or_else(PoisonError::into_inner);
        let step = work(py, || {
            let mut walk = kept().take().unwrap_or_else(|| Walk::new(self.proof.clone(), |proof| proof.steps()));
            let step = walk.with_dependent_mut(|_, steps| steps.at(usize::try_from(index).ok()?).map(PyStep::from));
            *kept() = Some(walk);
            Ok(step)
        })?;
        step.ok_or_else(|| PyIndexError::new_err(format!("the proof has {}", counted(self.count, "step"))))
    }
}

#[pymethods]
impl PySteps {
    fn __len__(&self) -> usize {
        self.count
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, count) = (index.py(), self.count as isize);
        if let Ok(slice) = index.cast::<PySlice>() {
            let range = slice.indices(count)?;
            let steps = (0..range.slicelength as isize).map(|n| self.at(py, range.start + n * range.step));
            return Ok(PyList::new(py, steps.collect::<PyResult<Vec<_>>>()?)?.into_any());
        }
        let index: isize = index.extract()?;
        Ok(Bound::new(py, self.at(py, if index < 0 { index + count } else { index })?)?.into_any())
    }

    fn __iter__(this: Bound<'_, PySteps>) -> PyResult<Bound<'_, PyAny>> {
        call(this.py(), "_values", "each", (&this,))
    }

    fn __repr__(&self) -> String {
        format!("<zxp.Steps: {}>", self.count)
    }
}

/// One step of a Proof. A vertex has the same name before and after it.
///
/// >>> step = zxp.prove_run("fusion at u, v", zxp.Diagram("prime 5; u: Z(1, 0) -- v: Z(2, 0)")).steps[0]
/// >>> step.rule, step.direction, step.vertices, step.values["c"]
/// ('fusion', 'forward', {'u': ['u'], 'v': ['v']}, [2])
#[pyclass(name = "Step", module = "zxp", frozen)]
pub(super) struct PyStep {
    /// The rule's name, or None for a step that only puts points on wires or takes them away.
    #[pyo3(get)]
    rule: Option<String>,
    /// The rule as the proof states it.
    #[pyo3(get)]
    statement: Option<String>,
    /// "forward" or "backward".
    #[pyo3(get)]
    direction: Option<&'static str>,
    /// "left" or "right": the end of the claim that its chain sets out from.
    #[pyo3(get)]
    side: &'static str,
    /// Each of the rule's variables with its value, or with one for each member of its family.
    #[pyo3(get)]
    values: IndexMap<String, Vec<u32>>,
    /// Each of the rule's named vertices with its name in the diagram, or with one for each member of its family.
    #[pyo3(get)]
    vertices: IndexMap<String, Vec<String>>,
    /// The Diagram before the step.
    #[pyo3(get)]
    before: PyDiagram,
    /// The Diagram after it.
    #[pyo3(get)]
    after: PyDiagram,
}

pub(super) fn side_name(side: Side) -> &'static str {
    if side == Side::Left { "left" } else { "right" }
}

impl From<Step<'_>> for PyStep {
    fn from(step: Step<'_>) -> PyStep {
        let numbers = |(name, values): (&str, &[Zp])| (name.to_owned(), values.iter().map(|z| z.value()).collect());
        PyStep {
            rule: step.rule().map(str::to_owned),
            statement: step.statement().map(str::to_owned),
            direction: step.direction().map(|way| if way == Direction::Forward { "forward" } else { "backward" }),
            side: side_name(step.side()),
            values: step.values().into_iter().map(numbers).collect(),
            vertices: step.vertices().into_iter().map(|(name, names)| (name.to_owned(), names)).collect(),
            before: step.before().clone().into(),
            after: step.after().clone().into(),
        }
    }
}

#[pymethods]
impl PyStep {
    fn __repr__(&self) -> String {
        let sign = if self.direction == Some("backward") { "~" } else { "" };
        format!("<zxp.Step {sign}{}>", self.rule.as_deref().unwrap_or("on wires"))
    }
}
