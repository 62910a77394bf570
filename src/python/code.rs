//! `zxp.Code`, and flows.

use std::borrow::Cow;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::call;
use super::circuit::PyCircuit;
use super::diagram::PyDiagram;
use super::reading::{prime, read_text, reader_with};
use super::work::{limits, work};
use crate::api::{Code, Extraction, Flows, Scalar, Zp, counted};

/// A stabiliser code, which as a Diagram is the projector onto its code space. So `equals` says if two are one code.
///
/// The text is MatrixMarket or Pauli strings, with the options of `read`.
///
/// >>> code = zxp.Code("X(1) X(1) X(1)\nZ(1) Z(1) Z(1)", prime=3)
/// >>> code.equals(zxp.Code.from_check_matrix([[2, 2, 2, 0, 0, 0], [1, 1, 1, 1, 1, 1]], 3))
/// True
#[pyclass(name = "Code", module = "zxp", frozen, extends = PyDiagram)]
pub(super) struct PyCode(Arc<Code>);

impl PyCode {
    pub fn parts(code: Arc<Code>) -> PyClassInitializer<PyCode> {
        PyClassInitializer::from(PyDiagram::from(code.clone())).add_subclass(PyCode(code))
    }
}

#[pymethods]
impl PyCode {
    #[new]
    #[pyo3(signature = (text, **options))]
    fn new(
        py: Python<'_>,
        text: Cow<'_, str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyClassInitializer<PyCode>> {
        let reader = reader_with(options)?;
        Ok(PyCode::parts(Arc::new(read_text(py, &text, |text| reader.code(text))?)))
    }

    /// The code of a check matrix [X|Z] of integers, such as a numpy array or a scipy sparse one.
    ///
    /// A row (x, z) is the operator ω^(x·z/2) X^x Z^z. Rows may be dependent, and must commute.
    ///
    /// >>> zxp.Code.from_check_matrix([[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]], 3)
    /// <zxp.Code of 2 rows on 3 qudits, p = 3>
    #[staticmethod]
    fn from_check_matrix<'py>(matrix: &Bound<'py, PyAny>, prime: i64) -> PyResult<Bound<'py, PyCode>> {
        let (py, f) = (matrix.py(), self::prime(prime)?);
        let (qudits, rows): (usize, Vec<Vec<i64>>) = call(py, "_matrices", "rows", (matrix, prime))?.extract()?;
        Bound::new(py, PyCode::parts(Arc::new(work(py, || Code::from_check_matrix(f, qudits, &rows))?)))
    }

    /// The number of physical qudits.
    #[getter]
    fn qudits(&self) -> usize {
        self.0.qudits()
    }

    /// Its rows as [X|Z], in a numpy array.
    ///
    /// >>> zxp.Code("X(1) Z(2)", prime=3).check_matrix()
    /// array([[1, 0, 0, 2]])
    fn check_matrix<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let rows = work(py, || Ok(self.0.check_matrix()))?;
        let entries: Vec<u32> = rows.iter().flatten().map(|entry| entry.value()).collect();
        call(py, "_matrices", "integers", (entries, rows.len(), 2 * self.0.qudits()))
    }

    /// A Circuit that is an isometry onto the code space. Its inputs are the logical qudits, and come first.
    ///
    /// >>> code = zxp.Code("X(1) X(1) X(1)\nZ(1) Z(1) Z(1)", prime=3)
    /// >>> encoder = code.encoder()
    /// >>> len(encoder.inputs), encoder.adjoint().compose(encoder).equals(code)
    /// (1, True)
    fn encoder<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCircuit>> {
        let circuit = work(py, || self.0.encoder(limits()))?;
        PyCircuit::object(py, Arc::new(Extraction { circuit, factor: Scalar::ONE }))
    }

    /// The text of a MatrixMarket file, as QDistRnd writes one.
    ///
    /// >>> zxp.Code("X(1) Z(2)", prime=3).to_matrix_market().splitlines()[-1]
    /// '1 2 0 2'
    fn to_matrix_market(&self) -> String {
        self.0.to_matrix_market()
    }

    /// A row a line, as qLDPC writes them.
    ///
    /// >>> zxp.Code.from_check_matrix([[1, 0, 0, 2]], 3).to_pauli_strings().splitlines()[-1]
    /// 'X(1) Z(2)'
    fn to_pauli_strings(&self) -> String {
        self.0.to_pauli_strings()
    }

    fn __repr__(&self) -> String {
        let (rows, qudits) = (counted(self.0.rows().len(), "row"), counted(self.0.qudits(), "qudit"));
        format!("<zxp.Code of {rows} on {qudits}, p = {}>", self.0.prime())
    }
}

/// A list with a `Flow` for each generator.
pub(super) fn flow_list<'py>(py: Python<'py>, flows: &Flows) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let pauli = |powers: &[(usize, [Zp; 2])]| {
        powers.iter().map(|(wire, [x, z])| (*wire, (x.value(), z.value()))).collect::<indexmap::IndexMap<_, _>>()
    };
    let class = py.import("zxp._values")?.getattr("Flow")?;
    let made = flows.generators().iter().zip(flows.lines()).map(|(flow, text)| {
        let outcomes: indexmap::IndexMap<_, _> = flow.outcomes.iter().map(|(at, k)| (*at, k.value())).collect();
        class.call1((pauli(&flow.input), pauli(&flow.output), flow.omega.value(), outcomes, text))
    });
    made.collect()
}
