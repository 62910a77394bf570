//! `zxp.Circuit`

use std::borrow::Cow;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::call;
use super::diagram::PyDiagram;
use super::reading::{prime, read_text, reader_with, tool};
use super::scalar::PyScalar;
use super::work::{limits, warn, work};
use crate::api::{Circuit, Error, Extraction, Gate, Qudit, Scalar, counted};

/// A Diagram that remembers its gates, from text in sdim's, DiZX's or MQT's format. The options are those of `read`.
///
/// >>> bell = zxp.Circuit("d 3\nH 0\nCNOT 0 1", state=True)
/// >>> bell.qudits, bell.inputs, len(bell.gates())
/// (2, [], 2)
#[pyclass(name = "Circuit", module = "zxp", frozen, extends = PyDiagram)]
pub(super) struct PyCircuit(pub Arc<Extraction>);

impl PyCircuit {
    fn parts(parts: Arc<Extraction>) -> PyClassInitializer<PyCircuit> {
        PyClassInitializer::from(PyDiagram::from(parts.clone())).add_subclass(PyCircuit(parts))
    }

    pub fn object(py: Python<'_>, parts: Arc<Extraction>) -> PyResult<Bound<'_, PyCircuit>> {
        Bound::new(py, PyCircuit::parts(parts))
    }
}

#[pymethods]
impl PyCircuit {
    #[new]
    #[pyo3(signature = (text, **options))]
    fn new(
        py: Python<'_>,
        text: Cow<'_, str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyClassInitializer<PyCircuit>> {
        let reader = reader_with(options)?;
        let circuit = read_text(py, &text, |text| reader.circuit(text))?;
        Ok(PyCircuit::parts(Arc::new(Extraction { circuit, factor: Scalar::ONE })))
    }

    /// The number of lines. Those after the inputs start in |0⟩.
    #[getter]
    fn qudits(&self) -> usize {
        self.0.circuit.qudits()
    }

    /// The Scalar that the gates are multiplied by: a global phase, or what extraction left over.
    #[getter]
    fn factor(&self) -> PyScalar {
        PyScalar(self.0.factor, self.0.circuit.prime())
    }

    /// The number of gates on two qudits, a swap counting as three.
    #[getter]
    fn two_qudit_gates(&self) -> usize {
        self.0.circuit.two_qudit_gates()
    }

    /// A new list of its gates, free of any tool's conventions.
    ///
    /// >>> zxp.Circuit("d 5\nP 0\nCNOT_INV 0 1").gates()
    /// [Gate(name='phase', qudits=(0,), labels=(4, 1)), Gate(name='sum', qudits=(0, 1), labels=(4,))]
    fn gates<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut records = 0;
        let rows = self.0.circuit.gates().iter().map(|&gate| {
            let control = gate.control().map(|record| record.index(records) as u32);
            records += usize::from(gate.has_record());
            let (name, labels) = match gate {
                Gate::Phase(_, phase) => ("phase", vec![phase.a.value(), phase.b.value()]),
                Gate::Shift(_, a) => ("shift", vec![a.value()]),
                Gate::Fourier(_, power) => ("fourier", vec![u32::from(power % 4)]),
                Gate::Multiply(_, a) => ("multiply", vec![a.value()]),
                Gate::Cz(.., w) => ("cz", vec![w.value()]),
                Gate::Sum(.., w) => ("sum", vec![w.value()]),
                Gate::Swap(..) => ("swap", vec![]),
                Gate::Measure(_) => ("measure", vec![]),
                Gate::MeasureX(_) => ("measure_x", vec![]),
                Gate::Reset(_) => ("reset", vec![]),
                Gate::MeasureReset(_) => ("measure_reset", vec![]),
                Gate::ShiftBy(.., w) => ("shift_by", [w.value()].into_iter().chain(control).collect()),
                Gate::PhaseBy(.., w) => ("phase_by", [w.value()].into_iter().chain(control).collect()),
            };
            (name, gate.each_qudit().map(Qudit::index).collect::<Vec<_>>(), labels)
        });
        call(py, "_values", "gates", (rows.collect::<Vec<_>>(),))
    }

    /// The text of a file for "sdim", "dizx" or "mqt". Warnings say what that tool will not get from it.
    ///
    /// >>> zxp.Circuit("d 3\nH 0\nCNOT 0 1").export("mqt").splitlines()[-1]
    /// 'csum q[0], q[1];'
    #[pyo3(signature = (format = "sdim"))]
    fn export(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        work(py, || {
            let Extraction { circuit, factor } = &*self.0;
            let export = circuit.export(tool(format)?)?;
            export.warnings.iter().for_each(warn);
            let lost = factor.mul(export.factor, circuit.prime())?;
            if lost != Scalar::ONE {
                warn(format_args!("the original is this circuit times {lost}, which {format} cannot hold"));
            }
            Ok(export.text)
        })
    }

    /// A DetectorCheck for each detector and observable, in order. As in sdim, the circuit starts from |0…0⟩.
    ///
    /// >>> bell = zxp.Circuit('d 3\nH 0\nCNOT 0 1\nM 0\nM 1\nH 0\nDETECTOR expr="rec[-1] + rec[-2]"')
    /// >>> [(check.line, check.is_deterministic, check.suggestion) for check in bell.check_detectors()]
    /// [(7, False, 'rec[-1] - rec[-2]')]
    fn check_detectors<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let checks = work(py, || self.0.circuit.check_detectors(limits()))?;
        let class = py.import("zxp._values")?.getattr("DetectorCheck")?;
        let rows = checks.iter().map(|one| (one.line(), one.is_deterministic(), one.suggestion(), one.to_string()));
        rows.map(|row| class.call1(row)).collect()
    }

    /// One of its gates alone, on the qudits 0 and 1.
    fn _alone<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyCircuit>> {
        let gate = *self.0.circuit.gates().get(index).ok_or_else(|| Error::input("there is no such gate"))?;
        let alone = gate.moved(|qudit| Qudit::new(usize::from(qudit != gate.qudits().0)));
        let circuit = Circuit::from_gates(self.0.circuit.prime(), gate.each_qudit().count(), [alone])?;
        PyCircuit::object(py, Arc::new(Extraction { circuit, factor: Scalar::ONE }))
    }

    fn __repr__(&self) -> String {
        let circuit = &self.0.circuit;
        let (gates, qudits) = (counted(circuit.gates().len(), "gate"), counted(circuit.qudits(), "qudit"));
        format!("<zxp.Circuit of {gates} on {qudits}, p = {}>", circuit.prime())
    }
}

/// Small circuits, each on its lines in turn, times `factor`.
#[pyfunction]
pub(super) fn _assemble<'py>(
    py: Python<'py>,
    dimension: i64,
    qudits: usize,
    parts: Vec<(Bound<'py, PyCircuit>, Vec<usize>)>,
    factor: &PyScalar,
    state: bool,
    drop_final_measurements: bool,
) -> PyResult<Bound<'py, PyCircuit>> {
    let parts: Vec<_> = parts.iter().map(|(part, lines)| (&part.get().0, lines)).collect();
    let whole = work(py, || {
        let gates = parts.iter().flat_map(|(part, lines)| {
            let line = |qudit: Qudit| Qudit::new(lines.get(qudit.index()).copied().unwrap_or(usize::MAX));
            part.circuit.gates().iter().map(move |gate| gate.moved(line))
        });
        let mut circuit = Circuit::from_gates(prime(dimension)?, qudits, gates)?;
        let factor = parts.iter().try_fold(factor.0, |factor, part| factor.mul(part.0.factor, circuit.prime()))?;
        if drop_final_measurements {
            circuit.drop_final_measurements();
        }
        if state {
            circuit.start_from_zero();
        }
        Ok(Extraction { circuit, factor })
    })?;
    PyCircuit::object(py, Arc::new(whole))
}
