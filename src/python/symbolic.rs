//! `zxp.SymbolicDiagram`

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexMap;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::diagram::PyDiagram;
use super::library::PyLibrary;
use super::reading::{prime, read_text, reader_with, settings};
use super::rewriting::rewriting;
use super::work::{limits, work};
use crate::api::{AnyInput, Error, SymbolicDiagram, SymbolicInput};

/// A Diagram with variables in its labels, or with `p` for its prime. `Diagram` and `read` give one for such a text.
///
/// `equals` and `compare` decide a claim for every instance. What needs numbers says which values it lacks.
///
/// >>> there = zxp.SymbolicDiagram("prime p; inputs x; outputs y; x -H(w)- wire -H(-w)- y")
/// >>> wire = zxp.Diagram("prime p; inputs x; outputs y; x -- y")
/// >>> found = there.compare(wire)
/// >>> found.counterexample, found.condition
/// (Counterexample(prime=3, values={'w': 0}), 'w != 0')
/// >>> there.assume("w != 0").compare(wire)
/// equal for every odd prime and all w with w != 0
#[pyclass(name = "SymbolicDiagram", module = "zxp", frozen, extends = PyDiagram)]
pub(super) struct PySymbolic(Arc<SymbolicInput>);

impl PySymbolic {
    pub fn parts(input: Arc<SymbolicInput>) -> PyClassInitializer<PySymbolic> {
        PyClassInitializer::from(PyDiagram::from(input.clone())).add_subclass(PySymbolic(input))
    }

    fn changed<'py>(
        &self,
        py: Python<'py>,
        change: impl FnOnce(SymbolicDiagram) -> Result<SymbolicDiagram, Error>,
    ) -> PyResult<Bound<'py, PySymbolic>> {
        let changed = work(py, || change(self.0.diagram.under(limits())))?;
        Bound::new(py, PySymbolic::parts(Arc::new(changed.into())))
    }
}

#[pymethods]
impl PySymbolic {
    #[new]
    #[pyo3(signature = (text, **options))]
    fn new(
        py: Python<'_>,
        text: Cow<'_, str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyClassInitializer<PySymbolic>> {
        let reader = reader_with(options)?;
        let input = read_text(py, &text, |text| match reader.any_input_text(text)? {
            AnyInput::Symbolic(input) => Ok(*input),
            plain => Ok(plain.into_symbolic(limits())?.into()),
        })?;
        Ok(PySymbolic::parts(Arc::new(input)))
    }

    /// The names of its variables, in order.
    #[getter]
    fn variables(&self) -> &[String] {
        self.0.diagram.variables()
    }

    /// Its `where` lines, with one for each factor of a divisor.
    #[getter]
    fn assumptions(&self) -> Vec<&str> {
        self.0.diagram.assumptions()
    }

    /// The same under one more assumption.
    ///
    /// >>> zxp.SymbolicDiagram("prime p; Z(a, 1/b)").assume("p % 4 == 3").assumptions
    /// ['b != 0', 'p % 4 == 3']
    fn assume<'py>(&self, py: Python<'py>, guard: &str) -> PyResult<Bound<'py, PySymbolic>> {
        self.changed(py, |diagram| diagram.assume(guard))
    }

    /// The same with a number or a formula in place of each variable that is named, in turn.
    ///
    /// >>> zxp.SymbolicDiagram("prime p; Z(a, b)").set(a=2, b="1/c").variables
    /// ['c']
    #[pyo3(signature = (**values))]
    fn set<'py>(&self, py: Python<'py>, values: Option<&Bound<'py, PyDict>>) -> PyResult<Bound<'py, PySymbolic>> {
        let values = values.map_or(Ok(Vec::new()), |values| settings(values))?;
        self.changed(py, |diagram| values.iter().try_fold(diagram, |diagram, (name, value)| diagram.set(name, value)))
    }

    /// The same at one prime.
    ///
    /// >>> zxp.SymbolicDiagram("prime p; Z(a, 0)").at_prime(7).prime
    /// 7
    fn at_prime<'py>(&self, py: Python<'py>, prime: i64) -> PyResult<Bound<'py, PySymbolic>> {
        self.changed(py, |diagram| diagram.at_prime(self::prime(prime)?))
    }

    /// The ordinary Diagram at this prime and these values. A Counterexample is a pair of such arguments.
    ///
    /// >>> zxp.SymbolicDiagram("prime p; u: Z(a, 1/b)").instance(7, {"a": 1, "b": 2}).vertices()
    /// [Vertex(name='u', kind='Z', phase=(1, 4))]
    #[pyo3(signature = (prime, values = None))]
    fn instance(&self, py: Python<'_>, prime: i64, values: Option<IndexMap<String, i64>>) -> PyResult<PyDiagram> {
        let values: Vec<_> = values.iter().flatten().map(|(name, &value)| (name.as_str(), value)).collect();
        work(py, || Ok(self.0.diagram.under(limits()).instance(self::prime(prime)?, &values)?.into()))
    }

    /// A list with the normal form in each case, which has that case among its assumptions.
    ///
    /// >>> [form.assumptions for form in zxp.SymbolicDiagram("prime p; Z(a, b)").normalise()]
    /// [['b != 0'], ['b == 0', 'a != 0'], ['b == 0', 'a == 0']]
    #[pyo3(signature = (*, library = None))]
    fn normalise<'py>(&self, py: Python<'py>, library: Option<&PyLibrary>) -> PyResult<Vec<Bound<'py, PyDiagram>>> {
        let forms = rewriting(py, library, |rewriter| rewriter.normalise_symbolic(&self.0.diagram))?;
        forms.into_iter().map(|form| PyDiagram::from(form).into_own_class(py)).collect()
    }

    /// The general entry of its matrix, case by case, as `zxp eval` prints it.
    ///
    /// >>> zxp.SymbolicDiagram("prime p; outputs o; Z(a, 0) -- o").closed_form().splitlines()[0]
    /// 'A linear map for every odd prime and all a'
    fn closed_form(&self, py: Python<'_>) -> PyResult<String> {
        work(py, || self.0.diagram.under(limits()).closed_form())
    }

    fn __repr__(&self) -> String {
        let SymbolicDiagram { shape, domain, .. } = &self.0.diagram;
        format!("<zxp.SymbolicDiagram {} → {} for {}>", shape.inputs().len(), shape.outputs().len(), domain.describe())
    }
}
