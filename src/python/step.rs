//! The steps of a `zxp.Proof`.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice};

use super::call;
use super::diagram::PyDiagram;
use super::session::object;
use super::work::work;
use crate::api::{self, AnyProof, Direction, Side, Stated, Step, Steps, Zp, counted};

self_cell::self_cell!(
    struct Walk {
        owner: Arc<AnyProof>,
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
    proof: Arc<AnyProof>,
    /// It is taken out for a move, so that one which is interrupted is not used again.
    walk: Mutex<Option<Walk>>,
    count: usize,
}

impl PySteps {
    pub fn of(proof: Arc<AnyProof>) -> PySteps {
        let count = proof.steps().len();
        PySteps { proof, walk: Mutex::new(None), count }
    }

    fn at(&self, py: Python<'_>, index: isize) -> PyResult<PyStep> {
        let kept = || self.walk.lock().unwrap_or_else(PoisonError::into_inner);
        let step = work(py, || {
            let mut walk = kept().take().unwrap_or_else(|| Walk::new(self.proof.clone(), |proof| proof.steps()));
            let step = walk.with_dependent_mut(|proof, steps| {
                steps.at(usize::try_from(index).ok()?, |step, case| PyStep::of(&step, case, proof))
            });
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
    /// The place of its case among the proof's, from 0.
    #[pyo3(get)]
    case: usize,
    values: Vec<(String, api::Bound)>,
    /// Each of the rule's named vertices with its name in the diagram, or with one for each member of its family.
    #[pyo3(get)]
    vertices: IndexMap<String, Vec<String>>,
    before: Stated,
    after: Stated,
}

pub(super) fn side_name(side: Side) -> &'static str {
    if side == Side::Left { "left" } else { "right" }
}

impl PyStep {
    fn of(step: &Step<'_>, case: usize, proof: &AnyProof) -> PyStep {
        let labels = |(name, values): (&str, &[Zp])| {
            (name.to_owned(), api::Bound::List(values.iter().copied().map(api::Bound::label).collect()))
        };
        PyStep {
            case,
            rule: step.rule().map(str::to_owned),
            statement: step.statement().map(str::to_owned),
            direction: step.direction().map(|way| if way == Direction::Forward { "forward" } else { "backward" }),
            side: side_name(step.side()),
            values: step.values().into_iter().map(labels).collect(),
            vertices: step.vertices().into_iter().map(|(name, names)| (name.to_owned(), names)).collect(),
            before: proof.stated(case, step.before()),
            after: proof.stated(case, step.after()),
        }
    }
}

#[pymethods]
impl PyStep {
    /// Each of the rule's variables with its value, or with one for each member of its family. A value is a number,
    /// or the text of a formula.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<IndexMap<&str, Bound<'py, PyAny>>> {
        self.values.iter().map(|(name, values)| Ok((name.as_str(), object(py, values)?))).collect()
    }

    /// The Diagram before the step.
    #[getter]
    fn before<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDiagram>> {
        PyDiagram::stated(py, &self.before)
    }

    /// The Diagram after it.
    #[getter]
    fn after<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDiagram>> {
        PyDiagram::stated(py, &self.after)
    }

    fn __repr__(&self) -> String {
        let sign = if self.direction == Some("backward") { "~" } else { "" };
        format!("<zxp.Step {sign}{}>", self.rule.as_deref().unwrap_or("on wires"))
    }
}
